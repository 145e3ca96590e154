import type { JsonObject } from "../../lib/views/view.ts";

export type OutputListener = (type: string, content: JsonObject) => void;

export interface ExecuteRequest {
  readonly code: string;
  readonly cellId?: string;
  readonly silent?: boolean;
  readonly userExpressions?: Readonly<Record<string, string>>;
}

/** A running kernel, here or on a server. */
export interface KernelClient {
  /** Gives the reply once all output has arrived. Rejects with `KernelLost`. */
  execute(request: ExecuteRequest, onOutput: OutputListener): Promise<JsonObject>;
  close(): Promise<void>;
}

/** The kernel died or cannot be reached. Unlike an error in a cell, it may not happen a second time. */
export class KernelLost extends Error {}

export function executeContent({
  code,
  silent = false,
  userExpressions = {},
}: ExecuteRequest): JsonObject & { code: string } {
  return {
    code,
    silent,
    store_history: !silent,
    user_expressions: userExpressions,
    allow_stdin: false,
    stop_on_error: false,
  };
}
