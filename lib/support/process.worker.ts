import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { PassThrough, type Readable } from "node:stream";
import { finished } from "node:stream/promises";
import { parentPort } from "node:worker_threads";
import type { ProcessEvent, ProcessOrder, ProcessRequest } from "./process-protocol.ts";

/** Chunks of output that may wait unread before the programs are held up. */
const MOST_UNREAD = 64;

/**
 * The programs stay in our process group, so whatever ends the kernel's group ends them too. Ending one of them
 * with its descendants therefore takes a walk of the process tree.
 */
function endTrees(children: readonly ChildProcess[]): void {
  const pids = children.flatMap(({ pid, exitCode, signalCode }) =>
    pid && exitCode === null && !signalCode ? [pid] : [],
  );
  if (pids.length === 0) return;
  if (process.platform === "win32") {
    for (const pid of pids) spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"]);
    return;
  }
  const table = spawnSync("ps", ["-A", "-o", "pid=", "-o", "ppid="], { encoding: "utf8" }).stdout ?? "";
  const rows = table.split("\n").map((row) => row.trim().split(/\s+/).map(Number));
  for (const pid of pids) {
    pids.push(...rows.filter(([, parent]) => parent === pid).map(([child]) => child));
    try {
      process.kill(pid, "SIGKILL");
    } catch {
      // It has ended by itself meanwhile.
    }
  }
}

/** One stream of all that the given ones carry. */
function merge(streams: readonly Readable[]): Readable {
  if (streams.length === 1) return streams[0];
  const merged = new PassThrough();
  for (const stream of streams) stream.pipe(merged, { end: false });
  void Promise.allSettled(streams.map((stream) => once(stream, "close"))).then(() => merged.end());
  merged.on("close", () => {
    for (const stream of streams) stream.destroy();
  });
  return merged;
}

async function serve({ programs, cwd, env, port, posted }: ProcessRequest): Promise<void> {
  const post = (event: ProcessEvent): void => {
    port.postMessage(event);
    Atomics.add(posted, 0, 1);
    Atomics.notify(posted, 0);
  };
  const children: ChildProcess[] = [];
  const exits: Promise<{ code: number | null; signal: NodeJS.Signals | null }>[] = [];
  const outputs: ["stdout" | "stderr", Readable][] = [];
  let upstream: Readable | undefined;
  for (const { command, args, stdin, stdout, stderr } of programs) {
    let child: ChildProcess;
    try {
      const stdio = [stdin, stdout, stderr === "stdout" ? stdout : stderr].map((file) => file ?? "pipe");
      child = spawn(command, args, { cwd, env, stdio, windowsHide: true });
      await once(child, "spawn");
    } catch (thrown) {
      endTrees(children);
      post({ kind: "failed", command, code: (thrown as NodeJS.ErrnoException).code ?? "EINVAL" });
      return;
    }
    children.push(child);
    exits.push(new Promise((resolve) => child.on("exit", (code, signal) => resolve({ code, signal }))));
    const feeding = upstream;
    // A reader that stops early, such as head, must stop its writer too.
    child.stdin?.on("error", () => undefined).on("close", () => feeding?.destroy());
    if (child.stdin) feeding?.pipe(child.stdin);
    upstream = merge([child.stdout, stderr === "stdout" ? child.stderr : null].filter((stream) => stream !== null));
    if (child.stderr && stderr !== "stdout") outputs.push(["stderr", child.stderr]);
  }
  if (upstream) outputs.push(["stdout", upstream]);
  post({ kind: "started", pids: children.map(({ pid }) => pid ?? 0) });

  let unread = 0;
  for (const [stream, readable] of outputs) {
    readable.on("data", (bytes: Buffer) => {
      post({ kind: "output", stream, bytes: Uint8Array.from(bytes) });
      if (++unread > MOST_UNREAD) readable.pause();
    });
  }
  port.on("message", (order: ProcessOrder) => {
    if (order.kind === "input") children[0].stdin?.write(order.input);
    else if (order.kind === "end input") children[0].stdin?.end();
    else if (order.kind === "stop") {
      endTrees(children);
      for (const [, readable] of outputs) readable.destroy();
    } else if (--unread <= MOST_UNREAD) for (const [, readable] of outputs) readable.resume();
  });
  await Promise.allSettled(outputs.map(([, readable]) => finished(readable, { writable: false })));
  post({ kind: "ended", exits: await Promise.all(exits) });
}

parentPort?.on("message", (request: ProcessRequest) => void serve(request));
