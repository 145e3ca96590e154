import { constants } from "node:os";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { InputError } from "./errors.ts";
import { type Monitor, silentMonitor } from "./monitor.ts";
import type { ProcessEvent, ProcessRequest, Program } from "./process-protocol.ts";
import { requireUnrestricted } from "./restriction.ts";
import { workerPath } from "./worker-path.ts";

export type { Program } from "./process-protocol.ts";

export interface ProcessOptions {
  readonly cwd?: string;
  /** The whole environment; by default this process's. */
  readonly env?: NodeJS.ProcessEnv;
  /** Standard input; without it the program reads nothing. */
  readonly input?: string | Uint8Array;
  /** Polled while waiting. If it or a listener throws, the programs and their children are ended. */
  readonly monitor?: Monitor;
  /** Receives output as it comes; a stream with a listener is not collected in the result. */
  readonly onStdout?: (text: string) => void;
  readonly onStderr?: (text: string) => void;
}

export interface ProcessExit {
  readonly pid: number;
  /** The exit code; after a signal, 128 plus its number, as in a shell. */
  readonly status: number;
  readonly signal: NodeJS.Signals | undefined;
}

export interface ProcessResult extends ProcessExit {
  readonly stdout: string;
  readonly stderr: string;
}

/** A program that could not be started. `code` is the system's, such as ENOENT. */
export class SpawnError extends InputError {
  readonly command: string;
  readonly code: string;

  constructor(command: string, code: string) {
    const missing = code === "ENOENT";
    super(`cannot run ${command}: ${missing ? "no such program" : code}`, {
      fix: missing ? "Install it, or add its folder to PATH." : undefined,
    });
    this.command = command;
    this.code = code;
  }
}

const POLL_MILLISECONDS = 20;
const WORKER_START_LIMIT_MILLISECONDS = 60_000;

/** Blocks for a time, and can be interrupted meanwhile. */
export function sleep(milliseconds: number, monitor: Monitor): void {
  const never = new Int32Array(new SharedArrayBuffer(4));
  for (const end = performance.now() + milliseconds; performance.now() < end; ) {
    monitor.poll();
    Atomics.wait(never, 0, 0, Math.min(POLL_MILLISECONDS, end - performance.now()));
  }
}

/** This thread blocks while a program runs, so a worker, whose event loop still turns, tends the programs. */
let worker: Worker | undefined;

function submit(request: ProcessRequest): void {
  if (!worker) {
    worker = new Worker(workerPath("lib/support/process.worker.ts"));
    worker.unref();
  }
  worker.postMessage(request, [request.port]);
}

/** Programs joined by pipes, running while the caller reads their output at its own pace. No shell is involved. */
export class Pipeline {
  readonly pids: readonly number[];
  /** Set once every program has ended and all output has been read. */
  exits: readonly ProcessExit[] | undefined;
  private readonly port;
  private readonly posted = new Int32Array(new SharedArrayBuffer(4));
  private readonly monitor: Monitor;

  constructor(programs: readonly Program[], { cwd, env = process.env, monitor = silentMonitor }: ProcessOptions = {}) {
    requireUnrestricted("Running a program");
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    this.monitor = monitor;
    submit({ programs, cwd, env: { ...env }, port: port2, posted: this.posted });
    const event = this.receive(performance.now() + WORKER_START_LIMIT_MILLISECONDS);
    if (event.kind === "failed") {
      this.stop();
      throw new SpawnError(event.command, event.code);
    }
    this.pids = event.kind === "started" ? event.pids : [];
  }

  write(input: string | Uint8Array): void {
    this.port.postMessage({ kind: "input", input });
  }

  endInput(): void {
    this.port.postMessage({ kind: "end input" });
  }

  /** Waits for the next output; undefined once the programs have ended. */
  read(): { stream: "stdout" | "stderr"; bytes: Buffer } | undefined {
    const event = this.exits ? undefined : this.receive();
    if (event?.kind === "output") {
      this.port.postMessage({ kind: "read" });
      return { stream: event.stream, bytes: Buffer.from(event.bytes) };
    }
    if (event?.kind === "ended") {
      this.exits = event.exits.map(({ code, signal }, index) => ({
        pid: this.pids[index],
        status: signal ? 128 + constants.signals[signal] : (code ?? 1),
        signal: signal ?? undefined,
      }));
      this.port.close();
    }
    return undefined;
  }

  /** Ends the programs and their children, if they still run. */
  stop(): void {
    this.port.postMessage({ kind: "stop" });
    this.port.close();
    this.exits ??= [];
  }

  /** Closes standard input and passes on all output until the programs end. */
  finish({ input, onStdout, onStderr }: ProcessOptions = {}): ProcessResult {
    const collected = { stdout: "", stderr: "" };
    const listeners = { stdout: onStdout, stderr: onStderr };
    const decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };
    try {
      if (input !== undefined) this.write(input);
      this.endInput();
      for (let output = this.read(); output; output = this.read()) {
        const { stream, bytes } = output;
        const text = decoders[stream].decode(bytes, { stream: true });
        if (listeners[stream]) listeners[stream](text);
        else collected[stream] += text;
      }
    } catch (thrown) {
      this.stop();
      throw thrown;
    }
    const exits = this.exits ?? [];
    return { ...(exits.findLast((exit) => exit.status !== 0) ?? exits[exits.length - 1]), ...collected };
  }

  private receive(deadline = Infinity): ProcessEvent {
    try {
      while (performance.now() < deadline) {
        const posted = Atomics.load(this.posted, 0);
        this.monitor.poll();
        const received = receiveMessageOnPort(this.port);
        if (received) return received.message;
        Atomics.wait(this.posted, 0, posted, POLL_MILLISECONDS);
      }
      throw new Error("The worker that runs programs did not start.");
    } catch (thrown) {
      this.stop();
      throw thrown;
    }
  }
}

/** Runs a program to its end, synchronously yet interruptibly. A non-zero status is for the caller to judge. */
export function runProcess(command: string, args: readonly string[], options: ProcessOptions = {}): ProcessResult {
  return new Pipeline([{ command, args }], options).finish(options);
}
