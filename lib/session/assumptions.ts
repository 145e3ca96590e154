import type { Diagnostic } from "../support/errors.ts";
import type { Monitor } from "../support/monitor.ts";
import { defineSlot } from "./slot.ts";

/**
 * What the dialects have assumed, such as default clocks. They assume anew for every query, so a warning waits for
 * timing: by then the `create_clock` around the query has run. It is not repeated while its assumption lasts.
 */
class Assumptions {
  private untold: readonly Diagnostic[] | undefined;
  private told: ReadonlySet<string> = new Set();

  update(assumptions: readonly Diagnostic[]): void {
    this.untold = assumptions;
  }

  tell(monitor: Monitor): void {
    if (!this.untold) return;
    const current = new Map(this.untold.map((assumption) => [assumption.message, assumption]));
    this.untold = undefined;
    for (const [message, assumption] of current) if (!this.told.has(message)) monitor.warn(assumption);
    this.told = new Set(current.keys());
  }
}

export const assumptionsSlot = defineSlot("design", () => new Assumptions());
