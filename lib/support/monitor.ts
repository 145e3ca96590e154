import type { Diagnostic } from "./errors.ts";

/** How long work talks to whoever waits for it. */
export interface Monitor {
  /** Throws `Interrupted` if the user asked to stop. Call it every few milliseconds, where state is consistent. */
  poll(): void;
  /** Cheap to call often: the receiver throttles it, and shows nothing for work that lasts under a second. */
  progress(task: string, fraction?: number): void;
  /** Something that may make a result wrong or incomplete. */
  warn(warning: Diagnostic): void;
  /** Something worth knowing that needs no action. */
  note(note: Diagnostic): void;
}

export const silentMonitor: Monitor = { poll() {}, progress() {}, warn() {}, note() {} };
