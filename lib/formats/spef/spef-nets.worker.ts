import { workerData } from "node:worker_threads";
import { InputError } from "../../support/errors.ts";
import { InputFile } from "../input/input-file.ts";
import { parseSpef } from "./reader.ts";
import { BATCHES_AHEAD, type Job, type Message, POSTED, TAKEN } from "./threaded.ts";

const { path, settings, port, counters } = workerData as Job;

function post(message: Message): void {
  const batch = message.kind === "nets" ? message.batch : undefined;
  const columns = batch
    ? [batch.text, batch.nets, batch.pins, batch.trees.parent, batch.trees.resistance, batch.trees.capacitance]
    : [];
  port.postMessage(
    message,
    columns.map(({ buffer }) => buffer as ArrayBuffer),
  );
  const posted = Atomics.add(counters, POSTED, 1) + 1;
  Atomics.notify(counters, POSTED);
  for (let taken = 0; posted - (taken = Atomics.load(counters, TAKEN)) > BATCHES_AHEAD; )
    Atomics.wait(counters, TAKEN, taken);
}

try {
  post({ kind: "started" });
  const hasTriplets = InputFile.with(path, {}, (file) =>
    parseSpef(
      file,
      {
        begin: (header, map) => post({ kind: "header", header, map: map.contents }),
        addNets: ({ text, nets, pins, trees }) => {
          // The reader reuses its columns, so it is copies that are handed over.
          const { count, parent, resistance, capacitance } = trees;
          const cut = {
            count,
            parent: parent.slice(0, count),
            resistance: resistance.slice(0, count),
            capacitance: capacitance.slice(0, count),
          };
          post({
            kind: "nets",
            batch: { text: text.slice(), nets: nets.slice(), pins: pins.slice(), trees: cut },
            fraction: file.fractionRead,
          });
        },
      },
      settings,
    ),
  );
  post({ kind: "end", hasTriplets });
} catch (error) {
  post(error instanceof InputError ? { kind: "refusal", diagnostic: error.diagnostic } : { kind: "failure", error });
}
