/** What the kernel and its session process say to each other: one JSON value a line, on a pipe each way. */
import type { CellIdentity } from "../../lib/session/journal.ts";
import type { JsonObject } from "../../lib/views/view.ts";

export const REQUEST_DESCRIPTOR = 3;
export const EVENT_DESCRIPTOR = 4;

/** A Jupyter request that needs the session. They are numbered from 1, and sent one at a time. */
export interface SessionRequest {
  readonly kind: "request";
  readonly serial: number;
  readonly type: string;
  readonly content: JsonObject;
  /** For an `execute_request`. */
  readonly cell?: CellIdentity;
}

export type ToSession = SessionRequest | { readonly kind: "interrupt"; readonly serial: number };

export type SessionEvent =
  | { readonly kind: "publish"; readonly type: string; readonly content: JsonObject; readonly metadata?: JsonObject }
  | { readonly kind: "reply"; readonly serial: number; readonly content: JsonObject };

/** What the watchdog thread passes on to the session's main thread. */
export type FromWatchdog = ToSession | { readonly kind: "terminated" };

/** Places in the memory that the two threads share; each holds a request's serial number. */
export const SLOT = { interrupted: 0, finished: 1 } as const;
