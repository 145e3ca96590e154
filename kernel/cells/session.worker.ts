/** The session process: it holds the design and runs the cells, as the kernel asks. */
import { Worker } from "node:worker_threads";
import { Interrupted } from "../../lib/support/errors.ts";
import { workerPath } from "../../lib/support/worker-path.ts";
import { writeFully } from "../../lib/support/write-fully.ts";
import type { JsonObject } from "../../lib/views/view.ts";
import { captureProcessOutput } from "./capture-output.ts";
import { EVENT_DESCRIPTOR, type FromWatchdog, type SessionEvent, type SessionRequest, SLOT } from "./link.ts";
import { NotebookFrontEnd } from "./notebook-front-end.ts";
import { NotebookSession } from "./notebook-session.ts";

const shared = new Int32Array(new SharedArrayBuffer(8));
const watchdog = new Worker(workerPath("kernel/cells/watchdog.worker.ts"), { workerData: shared });
let current: SessionRequest | undefined;

/** The leading line feed parts this event from one that a forced termination cut short. */
function send(event: SessionEvent): void {
  writeFully(EVENT_DESCRIPTOR, `\n${JSON.stringify(event)}\n`);
}

const frontEnd = new NotebookFrontEnd({
  publish: (type, content, metadata) => send({ kind: "publish", type, content, metadata }),
  isInterrupted: () => current !== undefined && Atomics.load(shared, SLOT.interrupted) === current.serial,
});
const session = new NotebookSession(frontEnd);

function reply(request: SessionRequest, content: JsonObject): void {
  if (request !== current) return;
  frontEnd.clearProgress();
  send({ kind: "reply", serial: request.serial, content });
  Atomics.store(shared, SLOT.finished, request.serial);
  current = undefined;
}

async function serve(request: SessionRequest): Promise<void> {
  current = request;
  frontEnd.beginWork();
  reply(request, await session.answer(request));
}

watchdog.on("message", (message: FromWatchdog) => {
  if (message.kind === "request") void serve(message);
  else if (message.kind === "interrupt") session.stopWaiting();
  else {
    // The request's promise will never settle: its stack was unwound without running a handler.
    session.recover();
    if (current) reply(current, session.failed(current, new Interrupted()));
  }
});

captureProcessOutput(frontEnd);
// The watchdog sends it to the whole process group, for the sake of the programs that a cell runs.
process.on("SIGINT", () => {});
process.on("uncaughtException", (error) => session.reportStray(error));
process.on("unhandledRejection", (error) => session.reportStray(error));
