import { type Monitor, silentMonitor } from "../support/monitor.ts";
import { currentRestriction, liftRestriction, withRestriction } from "../support/restriction.ts";
import { someNames } from "../support/wording.ts";
import { BorrowedCommands } from "./borrowed-commands.ts";
import { installBuiltins } from "./builtins/index.ts";
import { CallSite } from "./call-site.ts";
import { fireCommandTraces } from "./command-traces.ts";
import { asTclError, TclError } from "./errors.ts";
import { invoke, nested, runScript } from "./evaluator.ts";
import { type Expression, parseExpression } from "./expression.ts";
import { readScriptFile } from "./file-system.ts";
import { attempt, CODES, Flow, type Outcome, strayFlow } from "./flow.ts";
import { LIMITS } from "./limits.ts";
import { Command, type CommandTrace, type Implementation, Namespace, splitName } from "./namespace.ts";
import { type ParsedCommand, parseScript, type Script, type Word } from "./parser.ts";
import { runStream } from "./script-stream.ts";
import { type Origin, Source } from "./source.ts";
import { Literal, toText, type Value } from "./values.ts";
import { Frame, tracingVariables } from "./variables.ts";

/** `args` leaves out the command's name. Throw a `TclError` or any `InputError` to fail. */
export type HostCommand = (args: readonly Value[], interpreter: Interpreter) => Value | undefined;

export interface Output {
  stdout(text: string): void;
  stderr(text: string): void;
}

export interface InterpreterOptions {
  readonly output?: Output;
  readonly monitor?: Monitor;
  /** Gives the text of a file for `source`, in chunks. By default files are UTF-8. */
  readonly readScript?: (path: string) => Iterable<string>;
  /** Asked about a command that does not exist; undefined declines, and the usual error follows. */
  readonly onUnknown?: (name: string, args: readonly Value[], interpreter: Interpreter) => Value | undefined;
}

export interface EvalOptions {
  readonly origin?: Origin;
  /** Receives each error, and evaluation goes on with the next top-level command. It may throw to stop. */
  readonly onError?: (error: TclError) => void;
}

const COMMANDS_PER_POLL = 16;
const MOST_CACHED_TEXTS = 1000;
const LONGEST_CACHED_TEXT = 20_000;

const processOutput: Output = {
  stdout: (text) => void process.stdout.write(text),
  stderr: (text) => void process.stderr.write(text),
};

/** A Tcl 8.6 interpreter. Members marked internal are for the built-in commands. */
export class Interpreter {
  output: Output;
  monitor: Monitor;
  readScript: (path: string) => Iterable<string>;
  onUnknown: InterpreterOptions["onUnknown"];
  /** What `info script` returns. */
  scriptPath = "";

  /** @internal */ readonly globalFrame = new Frame(new Namespace());
  /** @internal */ frame = this.globalFrame;
  /** @internal Replaced whenever a name may come to mean another command. */ epoch: object = {};
  /** @internal The commands being run, outermost first; the first `depth` are live. */
  readonly runningCommands: ParsedCommand[] = [];
  /** @internal */ readonly runningWords: (readonly Word[])[] = [];
  /** @internal */ depth = 0;
  /** @internal */ nesting = 0;
  /** @internal The depth at which a chain of tail calls is being run. */ tailCallDepth = -1;
  /** @internal */ recursionLimit: number = LIMITS.recursion;
  /** @internal */ commandCount = 0;
  /** @internal Command traces that are running, and so do not fire. */ readonly activeTraces = new Set<CommandTrace>();
  private outputBeforeRedirect: Output | undefined;
  private borrowed: BorrowedCommands | undefined;
  private readonly computedTexts = new Map<string, Literal>();
  private readonly states = new Map<unknown, unknown>();

  constructor(options: InterpreterOptions = {}) {
    this.output = options.output ?? processOutput;
    this.monitor = options.monitor ?? silentMonitor;
    this.readScript = options.readScript ?? readScriptFile;
    this.onUnknown = options.onUnknown;
    installBuiltins(this);
  }

  /** Who restricted the running code, or undefined while it is full Tcl. */
  get restriction(): string | undefined {
    return currentRestriction();
  }

  /** Adds or replaces a command. A name with `::` makes its namespace. */
  define(name: string, command: HostCommand): void {
    const [qualifier, tail] = splitName(name);
    const namespace = this.globalFrame.namespace.ensure(qualifier);
    const run: Implementation = (interpreter, args) => command(args, interpreter) ?? "";
    withRestriction(undefined, () => this.addCommand(namespace, tail, run));
  }

  hasCommand(name: string): boolean {
    return this.frame.namespace.findCommand(name) !== undefined;
  }

  /** The full name of a procedure and the other two arguments of the `proc` that would define it again. */
  procedure(name: string): { name: string; parameters: Value; body: Value } | undefined {
    const command = this.globalFrame.namespace.findCommand(name);
    const procedure = command?.origin.procedure;
    return procedure && { name: command.fullName, parameters: procedure.signature, body: procedure.body };
  }

  /** Evaluates a cell or a main script at global level, after `recover`. Never call it from inside a command. */
  run(script: string, options: EvalOptions = {}): Value {
    this.recover();
    return this.evalChunks([script], options);
  }

  /** Forgets every evaluation in progress. Needed after a forced termination, which skips `finally` blocks. */
  recover(): void {
    this.frame = this.globalFrame;
    this.depth = this.nesting = this.runningCommands.length = this.runningWords.length = 0;
    this.tailCallDepth = -1;
    this.activeTraces.clear();
    liftRestriction();
    this.giveCommandsBack();
    this.scriptPath = "";
    this.output = this.outputBeforeRedirect ?? this.output;
    this.outputBeforeRedirect = undefined;
    for (const variable of tracingVariables.splice(0)) variable.tracing = false;
  }

  /** Evaluates a script in the current frame. Inside a host command, `break` and `return` act on its caller. */
  eval(script: Value, options?: EvalOptions): Value {
    if (options || this.depth === 0) return this.evalChunks([toText(script)], options);
    return this.enter(() => this.execute(script));
  }

  /** Evaluates text command by command as it arrives, in linear time and bounded memory. `return` ends it. */
  evalChunks(chunks: Iterable<string>, { origin, onError }: EvalOptions = {}): Value {
    const { scriptPath } = this;
    this.scriptPath = origin?.file ?? scriptPath;
    try {
      return this.enter(() => runStream(this, chunks, origin, onError));
    } finally {
      this.scriptPath = scriptPath;
    }
  }

  /** Evaluates a file in the current frame, as `source` does. */
  evalFile(path: string, { onError }: Pick<EvalOptions, "onError"> = {}): Value {
    try {
      return this.evalChunks(this.readScript(path), { origin: { file: path }, onError });
    } catch (thrown) {
      if (thrown instanceof TclError && thrown.recorded) {
        const { source, start } = thrown.recorded;
        thrown.leave(`file "${path}" line ${source.locate(start).line}`);
      }
      throw thrown;
    }
  }

  /** Runs the body of a host's loop command once. False means that it ran `break`. */
  evalLoopBody(body: Value): boolean {
    this.tick();
    const outcome = this.execute(body);
    if (!(outcome instanceof Flow) || outcome.visibleCode === CODES.continue) return true;
    if (outcome.visibleCode === CODES.break) return false;
    throw outcome;
  }

  /** Calls a command with ready values: nothing is substituted. */
  call(command: Value, ...args: Value[]): Value {
    return this.enter(() => invoke(this, command, args));
  }

  /** Runs `action` with the global variables in view, like `uplevel #0`. */
  atGlobalLevel<Result>(action: () => Result): Result {
    return nested(this, action, this.globalFrame);
  }

  /** A variable or `array(element)` of the current frame; start the name with `::` for a global. */
  getVariable(name: string): Value | undefined {
    return this.frame.peek(name);
  }

  setVariable(name: string, value: Value): void {
    this.frame.set(name, value);
  }

  unsetVariable(name: string): void {
    this.frame.unset(name, false);
  }

  /** Calls `listener` whenever the scalar is set. It may throw a `TclError` to make that `set` fail. */
  watchVariable(name: string, listener: (value: Value) => void): void {
    const variable = this.frame.ensure(name);
    const fire = (): void => listener(variable.value ?? "");
    variable.traces = [...(variable.traces ?? []), { operations: ["write"], fire }];
  }

  /** The running command; if it was computed at run time, the nearest one around it that a file or cell holds. */
  get callSite(): CallSite | undefined {
    for (let depth = this.depth - 1; depth >= 0; depth--) {
      const command = this.runningCommands[depth];
      if (command.source.origin) return new CallSite(command, depth === this.depth - 1 ? this.runningWords[depth] : []);
    }
    return undefined;
  }

  /** Every running command that a file or cell holds, innermost first. */
  callStack(): CallSite[] {
    const sites = this.runningCommands.slice(0, this.depth).filter((command) => command.source.origin);
    return sites.reverse().map((command) => new CallSite(command, command.words));
  }

  /** Sends standard output to `write` while `action` runs. */
  redirect<Result>(write: (text: string) => void, action: () => Result): Result {
    const { output, outputBeforeRedirect } = this;
    this.outputBeforeRedirect ??= output;
    this.output = { stdout: write, stderr: (text) => output.stderr(text) };
    try {
      return action();
    } finally {
      this.output = output;
      this.outputBeforeRedirect = outputBeforeRedirect;
    }
  }

  /** What `action` prints to standard output. */
  capture(action: () => void): string {
    let captured = "";
    this.redirect((text) => (captured += text), action);
    return captured;
  }

  /**
   * Runs `action` with no right to run programs, change files, the directory or the environment, or exit. Procedures,
   * aliases and traces that it makes stay restricted, and what it does to existing commands and to `auto_path` ends
   * with it. `reason` is shown as the fix: say who restricts, and how to allow.
   */
  restricted<Result>(reason: string, action: () => Result): Result {
    if (this.borrowed) return withRestriction(reason, action);
    const packageFolders = toText(this.globalFrame.ensure("auto_path").value ?? "");
    this.borrowed = new BorrowedCommands();
    try {
      return withRestriction(reason, action);
    } finally {
      // A later `package require` would run, with all rights, the index of any folder that was added.
      const variable = this.globalFrame.ensure("auto_path");
      if (!variable.elements) variable.value = packageFolders;
      const names = this.giveCommandsBack();
      if (names.length > 0) {
        const shown = someNames(names, String, 5);
        const message = `What the file did to ${shown} ends with it: a restricted file changes commands only for itself.`;
        this.monitor.note({ message, location: this.callSite?.location, fix: "To keep its definitions, source it." });
      }
    }
  }

  private giveCommandsBack(): string[] {
    const names = this.borrowed?.giveBack() ?? [];
    if (this.borrowed?.isEmpty === false) this.epoch = {};
    this.borrowed = undefined;
    return names;
  }

  /** @internal Call it before changing a command, so that a change by restricted code is undone. */
  willChange(command: Command): void {
    if (this.restriction !== undefined && command.restriction === undefined) this.borrowed?.add(command);
  }

  /** Fails in restricted code. Host commands that write files or run programs call it too. */
  requireUnrestricted(what: string): void {
    if (this.restriction === undefined) return;
    throw new TclError(`${what} is not allowed here`, { fix: this.restriction, errorCode: "TCL RESTRICTED" });
  }

  /** The commands in view, and those of other namespaces (but for Tcl's own) by their qualified names. */
  commandNames(): string[] {
    const names = new Set(this.frame.namespace.commands.keys());
    for (const [prefix, namespace] of this.namespaces())
      for (const name of namespace.commands.keys()) names.add(prefix + name);
    return [...names];
  }

  /** Global and namespace variables that are set. */
  variableNames(): string[] {
    return this.namespaces().flatMap(([prefix, { variables }]) =>
      [...variables].filter(([, variable]) => variable.target.exists).map(([name]) => prefix + name),
    );
  }

  private namespaces(): [prefix: string, namespace: Namespace][] {
    const found: [string, Namespace][] = [["", this.globalFrame.namespace]];
    for (const [prefix, { children }] of found) {
      for (const [name, child] of children) if (child.fullName !== "::tcl") found.push([`${prefix}${name}::`, child]);
    }
    return found;
  }

  /** The way in from the host. At top level, it settles stray `break`s and sets `errorInfo`. */
  private enter(action: () => Outcome): Value {
    try {
      const outcome = nested(this, action);
      if (!(outcome instanceof Flow)) return outcome;
      throw this.depth > 0 ? outcome : strayFlow(outcome);
    } catch (thrown) {
      const error = asTclError(thrown);
      if (error && this.depth === 0) this.publishError(error);
      throw error ?? thrown;
    }
  }

  /** @internal Sets `errorInfo` and `errorCode`. */
  publishError(error: TclError): void {
    attempt(() => this.globalFrame.set("errorInfo", error.errorInfo));
    attempt(() => this.globalFrame.set("errorCode", error.errorCode));
  }

  /** @internal Counts a step of work, and now and then lets the user interrupt. */
  tick(): void {
    if (++this.commandCount % COMMANDS_PER_POLL === 0) this.monitor.poll();
  }

  /** @internal */
  execute(script: Value): Outcome {
    return runScript(this, this.compile(script));
  }

  /** @internal */
  compile(script: Value): Script {
    const literal = this.literal(script);
    return (literal.script ??= parseScript(literal));
  }

  /** @internal */
  compileExpression(expression: Value): Expression {
    const literal = this.literal(expression);
    return (literal.expression ??= parseExpression(literal));
  }

  /** @internal The holder of a value's parsed forms. */
  literal(value: Value): Literal {
    if (value instanceof Literal) return value;
    const text = toText(value);
    let literal = this.computedTexts.get(text);
    if (!literal) {
      literal = new Literal(text, new Source(text), 0, text.length);
      if (this.computedTexts.size >= MOST_CACHED_TEXTS) this.computedTexts.clear();
      if (text.length <= LONGEST_CACHED_TEXT) this.computedTexts.set(text, literal);
    }
    return literal;
  }

  /** @internal This interpreter's one instance of a class that a group of commands keeps its state in. */
  state<State>(kind: new (interpreter: Interpreter) => State): State {
    if (!this.states.has(kind)) this.states.set(kind, new kind(this));
    return this.states.get(kind) as State;
  }

  /** @internal */
  addCommand(namespace: Namespace, name: string, run: Implementation): Command {
    const command = new Command(name, namespace, run);
    command.restriction = this.restriction;
    const old = namespace.commands.get(name);
    if (old) {
      this.willChange(old);
      // Imports of a redefined command follow the new definition.
      command.importers = old.importers;
      for (const importer of old.importers ?? []) importer.imported = command;
      old.importers = undefined;
      this.removeCommand(old);
    }
    namespace.commands.set(name, command);
    this.epoch = {};
    return command;
  }

  /** @internal */
  removeCommand(command: Command): void {
    this.willChange(command);
    if (command.traces) attempt(() => fireCommandTraces(this, command, "delete", [command.fullName, ""]));
    if (command.namespace.commands.get(command.name) === command) command.namespace.commands.delete(command.name);
    for (const importer of command.importers?.splice(0) ?? []) this.removeCommand(importer);
    this.epoch = {};
  }
}
