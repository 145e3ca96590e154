import { randomUUID } from "node:crypto";
import type { JsonObject } from "../../lib/views/view.ts";

export const PROTOCOL_VERSION = "5.3";
export const KERNEL_NAME = "edgewise";

export const VEGA_LITE_TYPE = "application/vnd.vegalite.v5+json";
/** In the metadata of a progress bar, which is no result and need not be saved. */
export const PROGRESS_MARK = "edgewise/progress";

/** The channels on which a client asks. */
export type RequestChannel = "shell" | "control";
export type OutgoingChannel = RequestChannel | "iopub";

export interface Header {
  readonly msg_id: string;
  readonly msg_type: string;
  readonly session: string;
  readonly username: string;
  readonly date: string;
  readonly version: string;
}

export interface Message {
  /** ZeroMQ's routing prefix, which a reply must repeat. */
  readonly identities: readonly Buffer[];
  readonly header: Header;
  readonly parent_header: Partial<Header>;
  readonly metadata: JsonObject;
  readonly content: JsonObject;
}

export interface MessageOptions {
  readonly session: string;
  readonly parent?: Message;
  readonly metadata?: JsonObject;
}

export function createMessage(type: string, content: JsonObject, options: MessageOptions): Message {
  const { session, parent, metadata = {} } = options;
  const date = new Date().toISOString();
  return {
    identities: parent?.identities ?? [],
    header: { msg_id: randomUUID(), msg_type: type, session, username: KERNEL_NAME, date, version: PROTOCOL_VERSION },
    parent_header: parent?.header ?? {},
    metadata,
    content,
  };
}

/** The content of an `error` message, and of a reply that failed. */
export type Failure = { readonly ename: string; readonly evalue: string; readonly traceback: readonly string[] };

export function plainFailure(ename: string, evalue: string): Failure {
  return { ename, evalue, traceback: [evalue] };
}

/** The protocol counts the cursor in code points; JavaScript indexes UTF-16 units. */
export function toStringIndex(text: string, codePoints: number): number {
  return [...text].slice(0, codePoints).join("").length;
}

export function toCodePoints(text: string, index: number): number {
  return [...text.slice(0, index)].length;
}
