/** A thread of the session process that stays awake while a cell runs: it reads the kernel's pipe and stops cells. */
import { Session } from "node:inspector";
import { Socket } from "node:net";
import { createInterface } from "node:readline";
import { parentPort, workerData } from "node:worker_threads";
import { type FromWatchdog, REQUEST_DESCRIPTOR, SLOT, type ToSession } from "./link.ts";
import { signalGroup } from "./process-group.ts";

/** Milliseconds that a cell has to stop by itself, at a consistent point, before it is stopped by force. */
const PATIENCE = 600;

const shared = workerData as Int32Array;
let forcing: NodeJS.Timeout | undefined;

function tell(message: FromWatchdog): void {
  parentPort?.postMessage(message);
}

function force(serial: number): void {
  forcing = undefined;
  if (Atomics.load(shared, SLOT.finished) >= serial) return;
  const inspector = new Session();
  inspector.connectToMainThread();
  inspector.post("Runtime.terminateExecution", () => {
    inspector.disconnect();
    tell({ kind: "terminated" });
  });
  // Termination waits for a native call to return, and the call may be waiting for a program.
  signalGroup(process.pid, "SIGINT");
}

createInterface({ input: new Socket({ fd: REQUEST_DESCRIPTOR, writable: false }) })
  .on("line", (line) => {
    const message = JSON.parse(line) as ToSession;
    if (message.kind === "interrupt") {
      Atomics.store(shared, SLOT.interrupted, message.serial);
      forcing ??= setTimeout(force, PATIENCE, message.serial);
    } else {
      clearTimeout(forcing);
      forcing = undefined;
    }
    tell(message);
  })
  .on("close", () => {
    signalGroup(process.pid, "SIGKILL");
    process.kill(process.pid, "SIGKILL");
  });
