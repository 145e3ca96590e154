import { closeSync, constants, openSync } from "node:fs";
import { delimiter } from "node:path";
import { Pipeline, type ProcessExit, type Program, SpawnError } from "../../support/process.ts";
import { type Channel, Channels, type Device, FileDevice } from "../channel.ts";
import { leadingOptions } from "../choices.ts";
import { TclError, wrongArguments } from "../errors.ts";
import { isAccessible, nativePath, posixError, statsOf, system } from "../file-system.ts";
import type { Interpreter } from "../interpreter.ts";
import { list, toText, type Value } from "../values.ts";
import { joinPath } from "./paths.ts";
import type { Builtins } from "./table.ts";

/** An open file, or a channel that output is copied to. */
type Sink = number | Channel;

/** A command line in the syntax of `exec`. */
interface Plan {
  readonly stages: { words: string[]; pipesErrors: boolean }[];
  input?: string | number;
  stdout?: Sink;
  stderr?: Sink | "stdout";
}

const REDIRECTION = /^(<<|<@|<|2>@|2>>|2>|>>&|>>|>&@|>&|>@|>)(.*)$/s;

function redirect(interpreter: Interpreter, plan: Plan, operator: string, target: string, opened: number[]): void {
  const channels = interpreter.state(Channels);
  const open = (verb: string, flags: string): number => {
    opened.push(system(`couldn't ${verb} file "${target}"`, () => openSync(nativePath(target), flags)));
    return opened[opened.length - 1];
  };
  if (operator === "<<") plan.input = target;
  else if (operator === "<@") plan.input = channels.find(target, "reading").read();
  else if (operator === "<") plan.input = open("read", "r");
  else if (operator === "2>@" && target === "1") plan.stderr = "stdout";
  else {
    const sink = operator.endsWith("@")
      ? channels.find(target, "writing")
      : open("write", operator.includes(">>") ? "a" : "w");
    if (!operator.startsWith("2")) plan.stdout = sink;
    if (operator.startsWith("2") || operator.includes("&")) plan.stderr = sink;
  }
}

function readPlan(interpreter: Interpreter, words: readonly string[], opened: number[]): Plan {
  const plan: Plan = { stages: [{ words: [], pipesErrors: false }] };
  for (let at = 0; at < words.length; at++) {
    const stage = plan.stages[plan.stages.length - 1];
    const [, operator, attached] = REDIRECTION.exec(words[at]) ?? [];
    if (operator) {
      const target = attached || words[++at];
      if (target === undefined) throw new TclError(`can't specify "${operator}" as last word in command`);
      redirect(interpreter, plan, operator, target, opened);
    } else if (words[at] === "|" || words[at] === "|&") {
      stage.pipesErrors = words[at] === "|&";
      plan.stages.push({ words: [], pipesErrors: false });
    } else stage.words.push(words[at]);
  }
  if (plan.stages.some((stage) => stage.words.length === 0)) throw new TclError("illegal use of | or |& in command");
  return plan;
}

function start(interpreter: Interpreter, words: readonly string[], background = false): [Pipeline, Plan] {
  interpreter.requireUnrestricted("running a program");
  const opened: number[] = [];
  try {
    const plan = readPlan(interpreter, words, opened);
    // Nothing copies the output of a background program, so it gets real files: the host's log for stdout and stderr.
    const fileOf = (sink: Sink | undefined): number | undefined => {
      if (typeof sink === "number") return sink;
      return background ? (sink?.device instanceof FileDevice ? sink.device.descriptor : 2) : undefined;
    };
    const programs = plan.stages.map(({ words: [command, ...args], pipesErrors }, index): Program => {
      const last = index === plan.stages.length - 1;
      const stdin = index === 0 && typeof plan.input === "number" ? plan.input : undefined;
      const merged = pipesErrors || (last && plan.stderr === "stdout");
      const stderr = merged ? "stdout" : fileOf(plan.stderr === "stdout" ? plan.stdout : plan.stderr);
      return { command: nativePath(command), args, stdin, stdout: last ? fileOf(plan.stdout) : undefined, stderr };
    });
    const pipeline = new Pipeline(programs, { monitor: interpreter.monitor });
    if (typeof plan.input === "string") pipeline.write(plan.input);
    return [pipeline, plan];
  } catch (thrown) {
    throw thrown instanceof SpawnError ? posixError(`couldn't execute "${thrown.command}"`, thrown.code) : thrown;
  } finally {
    for (const descriptor of opened) closeSync(descriptor);
  }
}

/** Tcl's rule: a program fails if it exits abnormally or writes to a standard error that is not redirected. */
function requireSuccess(exits: readonly ProcessExit[], output: string, errors: string): void {
  const failed = exits.findLast(
    ({ status, signal }, index) => status !== 0 && !(signal === "SIGPIPE" && index < exits.length - 1),
  );
  if (!failed && errors === "") return;
  const reason =
    errors.replace(/\n$/, "") ||
    (failed?.signal ? `child killed: ${failed.signal}` : "child process exited abnormally");
  const code =
    failed &&
    (failed.signal
      ? ["CHILDKILLED", failed.pid, failed.signal, failed.signal]
      : ["CHILDSTATUS", failed.pid, failed.status]);
  throw new TclError(output + reason, { errorCode: code && list(code) });
}

function exec(interpreter: Interpreter, args: readonly Value[], name: string): Value {
  const [options, rest] = leadingOptions(args, ["-ignorestderr", "-keepnewline", "--"], { exact: true });
  const words = rest.map(toText);
  if (words.length === 0) throw wrongArguments(`${name} ?-option ...? arg ?arg ...?`);
  if (words.at(-1) === "&") {
    const [pipeline] = start(interpreter, words.slice(0, -1), true);
    pipeline.endInput();
    return list([...pipeline.pids]);
  }
  const [pipeline, plan] = start(interpreter, words);
  const collected = { stdout: "", stderr: "" };
  const listener = (stream: "stdout" | "stderr") => (text: string) => {
    const sink = plan[stream];
    if (typeof sink === "object") sink.write(text);
    else if (sink === "stdout") collected.stdout += text;
    else if (stream === "stderr" && options.has("-ignorestderr")) interpreter.output.stderr(text);
    else collected[stream] += text;
  };
  pipeline.finish({ onStdout: listener("stdout"), onStderr: listener("stderr") });
  const output = collected.stdout.replaceAll("\r\n", "\n");
  requireSuccess(pipeline.exits ?? [], output, collected.stderr);
  return options.has("-keepnewline") ? output : output.replace(/\n$/, "");
}

/** The device of `open |command`. */
export class PipeDevice implements Device {
  readonly pipeline: Pipeline;
  private readonly plan: Plan;
  private readonly interpreter: Interpreter;
  private readonly readable: boolean;
  private errors = "";

  constructor(interpreter: Interpreter, words: readonly string[], access: { readable: boolean; writable: boolean }) {
    [this.pipeline, this.plan] = start(interpreter, words);
    this.interpreter = interpreter;
    this.readable = access.readable;
    if (!access.writable) this.pipeline.endInput();
  }

  read(): Buffer {
    for (let output = this.pipeline.read(); output; output = this.pipeline.read()) {
      const sink = this.plan[output.stream];
      if (typeof sink === "object") sink.write(output.bytes.toString());
      else if (output.stream === "stdout" || sink === "stdout") return output.bytes;
      else this.errors += output.bytes.toString();
    }
    return Buffer.alloc(0);
  }

  write(bytes: Buffer): void {
    this.pipeline.write(Uint8Array.from(bytes));
  }

  close(): void {
    this.pipeline.endInput();
    let unread = 0;
    for (let bytes = this.read(); bytes.length > 0; bytes = this.read()) {
      if (!this.readable) this.interpreter.output.stdout(bytes.toString());
      // More than a pipe holds is unread: under tclsh the program would have died of SIGPIPE by now.
      else if ((unread += bytes.length) > 1 << 16) this.pipeline.stop();
    }
    requireSuccess(this.pipeline.exits ?? [], "", this.errors);
  }
}

function findProgram(name: string): Value {
  const folders = /[\\/]/.test(name) ? [""] : (process.env.PATH ?? "").split(delimiter);
  const endings = process.platform === "win32" ? ["", ".exe", ".com", ".bat", ".cmd"] : [""];
  const candidates = folders.flatMap((folder) => endings.map((ending) => joinPath([folder, name + ending])));
  return list(candidates.filter((path) => statsOf(path)?.isFile() && isAccessible(path, constants.X_OK)).slice(0, 1));
}

export const execCommands: Builtins = {
  "auto_execok name": (_, [name]) => findProgram(toText(name)),
  "exec ?-option ...? arg ?arg ...?": exec,
  "pid ?channelId?": (interpreter, [name]) => {
    if (name === undefined) return process.pid;
    const { device } = interpreter.state(Channels).find(name);
    return list(device instanceof PipeDevice ? [...device.pipeline.pids] : []);
  },
};
