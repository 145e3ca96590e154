import { isProcessRunning } from "../../lib/support/process-id.ts";
import { Kernel } from "../host/kernel.ts";
import { readConnectionFile, Sockets } from "../protocol/sockets.ts";
import { type Subcommand, usageError } from "./subcommand.ts";

const USAGE = "Usage: edgewise kernel CONNECTION_FILE";

/** Milliseconds between looks at whether Jupyter is still there. */
const PARENT_CHECK_INTERVAL = 500;
/** Milliseconds for ZeroMQ's own thread to put the last reply on the wire. */
const LAST_REPLY_TIME = 50;

/** Jupyter sets JPY_PARENT_PID unless it means the kernel to outlive it. On Windows the value is a handle. */
function watchParent(onGone: () => void): void {
  if (!process.env.JPY_PARENT_PID) return;
  const parent = process.ppid;
  const jupyter = (process.platform !== "win32" && Number(process.env.JPY_PARENT_PID)) || parent;
  const watched = isProcessRunning(jupyter) ? jupyter : parent;
  setInterval(() => (process.ppid !== parent || !isProcessRunning(watched)) && onGone(), PARENT_CHECK_INTERVAL);
}

async function run([path]: string[]): Promise<number> {
  // Further arguments are ignored, as by every kernel: `jupyter run` and others append their own.
  if (path === undefined) throw usageError("The connection file is missing.", USAGE);
  const connection = readConnectionFile(path);
  let stop = (): void => {};
  const stopped = new Promise<void>((resolve) => (stop = resolve));
  // The kernel comes first, so that its session process starts while ZeroMQ loads.
  const kernel = new Kernel({ transmit: (channel, message) => sockets.send(channel, message), onShutdown: stop });
  const sockets = new Sockets(connection);
  process.on("SIGINT", () => kernel.interrupt());
  process.on("SIGTERM", stop).on("SIGHUP", stop);
  watchParent(stop);
  await sockets.listen((channel, message) => kernel.receive(channel, message));

  await stopped;
  kernel.close();
  await sockets.close();
  await new Promise((resolve) => setTimeout(resolve, LAST_REPLY_TIME));
  return 0;
}

export const subcommand: Subcommand = { usage: USAGE, run };
