import { type ChildProcess, spawn } from "node:child_process";
import { totalmem } from "node:os";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import type { CellIdentity } from "../../lib/session/journal.ts";
import { workerPath } from "../../lib/support/worker-path.ts";
import type { JsonObject } from "../../lib/views/view.ts";
import { EVENT_DESCRIPTOR, REQUEST_DESCRIPTOR, type SessionEvent, type ToSession } from "../cells/link.ts";
import { HAS_PROCESS_GROUPS, signalGroup } from "../cells/process-group.ts";
import { plainFailure } from "../protocol/messages.ts";

export const SESSION_LOST = "SessionLost";

/** Milliseconds to wait for the last output of a process that has ended. */
const LAST_WORDS = 50;

export interface SessionListener {
  publish(type: string, content: JsonObject, metadata?: JsonObject): void;
  /** The process has ended by itself. */
  lost(explanation: string): void;
}

/** The child process that holds the design and runs the cells. */
export class SessionProcess {
  private readonly child: ChildProcess;
  private readonly listener: SessionListener;
  private serial = 0;
  private answer: ((content: JsonObject) => void) | undefined;
  private hasEnded = false;

  constructor(listener: SessionListener) {
    this.listener = listener;
    const heapMegabytes = Math.floor((0.75 * Math.min(totalmem(), process.constrainedMemory() || Infinity)) / 2 ** 20);
    // Without the first flag, stopping a cell by force inside a timer's callback ends the whole process.
    const flags = ["--no-force-async-hooks-checks", `--max-old-space-size=${heapMegabytes}`];
    this.child = spawn(process.execPath, [...flags, workerPath("kernel/cells/session.worker.ts")], {
      stdio: ["ignore", "pipe", "pipe", "pipe", "pipe"],
      detached: HAS_PROCESS_GROUPS,
      windowsHide: true,
    });
    for (const name of ["stdout", "stderr"] as const) this.forward(name);
    createInterface({ input: this.child.stdio[EVENT_DESCRIPTOR] as Readable }).on("line", (line) => this.hear(line));
    // A broken pipe means that the process has ended, which `exit` reports.
    this.child.stdio[REQUEST_DESCRIPTOR]?.on("error", () => {});
    this.child.on("error", (error) => this.lose(error.message));
    this.child.on("exit", (status, signal) => setTimeout(() => this.lose(describeExit(status, signal)), LAST_WORDS));
  }

  request(type: string, content: JsonObject, cell?: CellIdentity): Promise<JsonObject> {
    return new Promise((resolve) => {
      this.answer = resolve;
      this.send({ kind: "request", serial: ++this.serial, type, content, cell });
    });
  }

  interrupt(): void {
    if (this.answer) this.send({ kind: "interrupt", serial: this.serial });
  }

  /** Ends the process and every program that it started. */
  end(): void {
    if (!this.hasEnded && this.child.pid !== undefined) signalGroup(this.child.pid, "SIGKILL");
    this.hasEnded = true;
  }

  private send(message: ToSession): void {
    (this.child.stdio[REQUEST_DESCRIPTOR] as Writable).write(`${JSON.stringify(message)}\n`);
  }

  /** What bypasses the session's front end: programs that inherit its streams, and Node's own last message. */
  private forward(name: "stdout" | "stderr"): void {
    this.child[name]?.setEncoding("utf8").on("data", (text: string) => this.listener.publish("stream", { name, text }));
  }

  private hear(line: string): void {
    const event = parseEvent(line);
    if (event?.kind === "publish") this.listener.publish(event.type, event.content, event.metadata);
    else if (event?.serial === this.serial) this.settle(event.content);
  }

  private settle(content: JsonObject): void {
    this.answer?.(content);
    this.answer = undefined;
  }

  private lose(cause: string): void {
    if (this.hasEnded) return;
    this.end();
    const explanation =
      `The session process ended (${cause}), and the design and all variables went with it. ` +
      "A new session is ready: run the cells again from the top.";
    this.listener.lost(explanation);
    this.settle({ status: "error", ...plainFailure(SESSION_LOST, explanation) });
  }
}

/** Undefined for an empty line, and for one that a forced termination cut short. */
function parseEvent(line: string): SessionEvent | undefined {
  try {
    return line === "" ? undefined : (JSON.parse(line) as SessionEvent);
  } catch {
    return undefined;
  }
}

function describeExit(status: number | null, signal: NodeJS.Signals | null): string {
  if (signal === "SIGKILL" || signal === "SIGABRT") return `${signal}: it may have run out of memory`;
  return signal ?? `exit status ${status}`;
}
