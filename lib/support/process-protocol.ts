import type { MessagePort } from "node:worker_threads";

/** One program of a pipeline. A number is an open file to use in place of the pipe. */
export interface Program {
  readonly command: string;
  readonly args: readonly string[];
  readonly stdin?: number;
  readonly stdout?: number;
  /** "stdout" sends it wherever this program's standard output goes. */
  readonly stderr?: number | "stdout";
}

export interface ProcessRequest {
  readonly programs: readonly Program[];
  readonly cwd: string | undefined;
  readonly env: NodeJS.ProcessEnv;
  readonly port: MessagePort;
  /** Counts the events posted to the port, for the blocked thread to wait on. */
  readonly posted: Int32Array;
}

export type ProcessOrder =
  { readonly kind: "input"; readonly input: string | Uint8Array } | { readonly kind: "end input" | "read" | "stop" };

export type ProcessEvent =
  | { readonly kind: "started"; readonly pids: readonly number[] }
  | { readonly kind: "failed"; readonly command: string; readonly code: string }
  | { readonly kind: "output"; readonly stream: "stdout" | "stderr"; readonly bytes: Uint8Array }
  | { readonly kind: "ended"; readonly exits: readonly { code: number | null; signal: NodeJS.Signals | null }[] };
