import { basename } from "node:path";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { type Diagnostic, InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { workerPath } from "../../support/worker-path.ts";
import type { SpefHeader } from "./header.ts";
import { NameMap, type NameMapContents } from "./name-map.ts";
import type { NetBatch } from "./net-batch.ts";
import type { SpefSettings, SpefSink } from "./reader.ts";

/** Indices into the shared counters of messages. */
export const [POSTED, TAKEN] = [0, 1];
export const BATCHES_AHEAD = 16;
const POLL_MILLISECONDS = 50;
const START_MILLISECONDS = 5000;

export interface Job {
  readonly path: string;
  readonly settings: SpefSettings;
  readonly port: MessagePort;
  readonly counters: Int32Array;
}

export type Message =
  | { readonly kind: "started" }
  | { readonly kind: "header"; readonly header: SpefHeader; readonly map: NameMapContents }
  | { readonly kind: "nets"; readonly batch: NetBatch; readonly fraction: number }
  | { readonly kind: "end"; readonly hasTriplets: boolean }
  | { readonly kind: "refusal"; readonly diagnostic: Diagnostic }
  | { readonly kind: "failure"; readonly error: unknown };

/**
 * `parseSpef` with the parsing in a second thread, while this one runs the sink: the sink gets the very same calls.
 * Undefined, with nothing done, if the thread does not start.
 */
export function parseSpefThreaded(
  path: string,
  sink: SpefSink,
  settings: SpefSettings,
  monitor?: Monitor,
): boolean | undefined {
  const { port1: inbox, port2: port } = new MessageChannel();
  const counters = new Int32Array(new SharedArrayBuffer(8));
  const job: Job = { path, settings, port, counters };
  const worker = new Worker(workerPath("lib/formats/spef/spef-nets.worker.ts"), {
    workerData: job,
    transferList: [port],
    execArgv: [],
  });
  worker.on("error", () => {}).unref();
  const deadline = performance.now() + START_MILLISECONDS;
  try {
    for (let taken = 0; ; ) {
      monitor?.poll();
      if (Atomics.wait(counters, POSTED, taken, POLL_MILLISECONDS) === "timed-out") {
        if (taken === 0 && performance.now() > deadline) return undefined;
        continue;
      }
      const message = receiveMessageOnPort(inbox)?.message as Message | undefined;
      if (!message) continue;
      Atomics.store(counters, TAKEN, ++taken);
      Atomics.notify(counters, TAKEN);
      if (message.kind === "end") return message.hasTriplets;
      if (message.kind === "refusal") throw new InputError(message.diagnostic.message, message.diagnostic);
      if (message.kind === "failure") throw message.error;
      if (message.kind === "header") sink.begin(message.header, new NameMap(message.map));
      if (message.kind !== "nets") continue;
      monitor?.progress(`Reading ${basename(path)}`, message.fraction);
      sink.addNets(message.batch);
    }
  } finally {
    inbox.close();
    void worker.terminate();
  }
}
