import type { Origin } from "../../constraints/model.ts";
import { readTextChunks } from "../../formats/input/read.ts";
import { isFirstMention } from "../../session/mentions.ts";
import type { Session } from "../../session/session.ts";
import type { Diagnostic, SourceLocation } from "../../support/errors.ts";
import { plural } from "../../support/wording.ts";
import { Interpreter, type Output, type Value } from "../../tcl/index.ts";
import type { Display, FrontEnd, View } from "../../views/view.ts";
import { ObjectList } from "../objects/objects.ts";
import type { SdcVersion } from "./argument.ts";
import { Call } from "./call.ts";
import type { Command } from "./command.ts";
import { CommandChange } from "./command-change.ts";
import { Question } from "./kept-words.ts";
import { asksForHelp, convertWords, parseWords, type Word } from "./parse.ts";
import { type Redirection, redirect } from "./redirect.ts";
import type { Registry } from "./registry.ts";
import { helpText } from "./usage.ts";

const MOST_WARNINGS_OF_A_KIND = 20;

/** Says whether to show a warning now. One that it holds back, it may `show` later. */
type WarningFilter = (text: string, show: () => void) => boolean;

export interface Sink {
  show(view: View): void;
  write(text: string): void;
}

/** A Tcl interpreter whose commands act on one session. */
export class Shell {
  readonly session: Session;
  readonly frontEnd: FrontEnd;
  readonly registry: Registry;
  readonly interpreter: Interpreter;
  cellLabel: string | undefined;
  /** Set while `read_sdc` reads a file. */
  constraintFile: { readonly path: string; version?: SdcVersion } | undefined;
  /** A copy of the output, for `log_begin`. */
  log: { readonly file: string; readonly pieces: string[] } | undefined;
  /** Output that is held back from the screen, between `sta::redirect_file_begin` or its kin and their `_end`. */
  held: { readonly redirection?: Redirection; readonly pieces: string[] } | undefined;
  /** Run when a cell has ended, whether it failed or not. */
  readonly afterCell: (() => void)[] = [];
  /** Applied to every view before it is shown. */
  prepareView: (view: View) => View = (view) => view;
  private readonly screen: Output;
  private isStandardOnly = false;
  private sink: Sink | undefined;
  /** While a change runs: sees each warning. */
  private warningFilter: WarningFilter | undefined;
  private readonly warningCounts = new Map<string, number>();

  constructor(session: Session, frontEnd: FrontEnd, registry: Registry) {
    this.session = session;
    this.frontEnd = frontEnd;
    this.registry = registry;
    this.screen = {
      stdout: (text) => {
        if (this.held) return void this.held.pieces.push(text);
        this.log?.pieces.push(text);
        if (this.sink) this.sink.write(text);
        else frontEnd.write("stdout", text);
      },
      stderr: (text) => frontEnd.write("stderr", text),
    };
    this.interpreter = new Interpreter({
      output: this.screen,
      monitor: frontEnd,
      readScript: (path) => readTextChunks(path, session.files),
    });
    for (const name of registry.names) {
      const run = (args: readonly Value[]): Value =>
        this.invoke(registry.find(name, this.isStandardOnly ? undefined : session.dialect) as Command, args);
      this.interpreter.define(name, run);
      // OpenSTA keeps its commands in a namespace, and scripts call them by either name.
      if (!name.includes("::")) this.interpreter.define(`sta::${name}`, run);
    }
    for (const group of registry.groups) group.install?.(this);
  }

  get isDrawing(): boolean {
    return (this.frontEnd.isNotebook || this.sink !== undefined) && this.reachesScreen;
  }

  private get reachesScreen(): boolean {
    return this.interpreter.output === this.screen && !this.held;
  }

  show(given: View): Display {
    const view = this.prepareView(given);
    const lines = (): string => view.text().replace(/(?<=[^\n])$/, "\n");
    if (!this.reachesScreen) this.interpreter.output.stdout(lines());
    else if (this.sink) this.sink.show(view);
    else {
      this.log?.pieces.push(lines());
      return this.frontEnd.show(view);
    }
    return { update() {} };
  }

  /** While `action` runs, what would reach the screen goes to `sink`. */
  divert<Result>(sink: Sink, action: () => Result): Result {
    const outer = this.sink;
    this.sink = sink;
    try {
      return action();
    } finally {
      this.sink = outer;
    }
  }

  /** While `action` runs, each command is the standard one, whatever the dialect: for text that we wrote ourselves. */
  asStandardSdc<Result>(action: () => Result): Result {
    const outer = this.isStandardOnly;
    this.isStandardOnly = true;
    try {
      return action();
    } finally {
      this.isStandardOnly = outer;
    }
  }

  /** After a forced termination, which skips `finally` blocks. */
  recover(): void {
    this.interpreter.recover();
    this.constraintFile = this.sink = this.warningFilter = this.held = undefined;
    this.isStandardOnly = false;
    this.session.recover();
  }

  endCell(): void {
    this.flushWarnings();
    for (const action of this.afterCell) action();
  }

  /** A file or a cell of the current dialect, as Tcl. */
  inPlainTcl(text: string, origin: SourceLocation): string {
    const place = (line: number): SourceLocation => ({ ...origin, line });
    return this.session.dialect.preprocess?.(text, { place, warn: (warning) => this.frontEnd.warn(warning) }) ?? text;
  }

  /** Shows the first few warnings of a kind in each cell, and counts the rest. */
  warn(text: string, describe: () => Diagnostic): void {
    if (this.warningFilter?.(text, () => this.warn(text, describe)) === false) return;
    const kind = text.replace(/"[^"]*"/g, '"..."');
    const count = (this.warningCounts.get(kind) ?? 0) + 1;
    this.warningCounts.set(kind, count);
    if (count <= MOST_WARNINGS_OF_A_KIND) this.frontEnd.warn(describe());
  }

  flushWarnings(): void {
    for (const [kind, count] of this.warningCounts) {
      const hidden = count - MOST_WARNINGS_OF_A_KIND;
      if (hidden > 0) this.frontEnd.warn({ message: `${plural(hidden, "more warning")} of the form: ${kind}` });
    }
    this.warningCounts.clear();
  }

  isFirstMention(text: string): boolean {
    return isFirstMention(this.session, text);
  }

  /** Runs a declaration on words as Tcl gives them. */
  invoke(command: Command, args: readonly Value[]): Value {
    const { journal } = this.session;
    if (asksForHelp(command, args)) {
      this.interpreter.output.stdout(`${helpText(command)}\n`);
      return "";
    }
    const { words, redirection } = parseWords(command, args);
    const remarks = (this.isStandardOnly ? undefined : this.session.dialect)?.review?.(
      command,
      words.map(({ name }) => name),
      this.constraintFile !== undefined,
    );
    for (const { message, fix } of remarks ?? []) new Call(this, command).warn(message, fix);
    if (this.constraintFile?.version) this.checkVersion(command, words, this.constraintFile.version);
    if (command.isPrivileged) this.interpreter.requireUnrestricted(command.name);
    if (command.role === "change") return this.change(command, args, words);
    if (command.role === "query") return this.query(command, args, words);
    if (command.role !== "script") journal.settle();
    if (!redirection) return this.run(command, words);
    return redirect(this, redirection, () => this.run(command, words));
  }

  /** Runs a declaration as it is, whatever its role. */
  run(command: Command, words: readonly Word[], origin?: Origin): Value {
    const call = new Call(this, command, origin);
    const { args, sequence } = convertWords(command, words, call);
    call.sequence = sequence;
    for (const { name, argument } of words) {
      if (argument.traits.noEffect) call.note(`-${name} has no effect: ${argument.traits.noEffect}`);
    }
    const result = command.run(args, call);
    return typeof result === "boolean" ? Number(result) : (result ?? "");
  }

  /** What a later version added is applied all the same; another tool may refuse it. */
  private checkVersion(command: Command, words: readonly Word[], version: SdcVersion): void {
    const isLater = (since: string | undefined): boolean => Number(since) > Number(version);
    const option = words.find(({ argument }) => isLater(argument.traits.since));
    const what = isLater(command.since) ? "the command" : option && `-${option.name}`;
    if (what)
      new Call(this, command).note(
        `${what} is not in SDC ${version}, which the file asks for; it is applied all the same`,
      );
  }

  private query(command: Command, args: readonly Value[], words: readonly Word[]): Value {
    const answer = this.session.journal.hold(() => this.run(command, words));
    return answer instanceof ObjectList ? answer.askedBy(new Question(command, args, answer, this.session)) : answer;
  }

  private change(command: Command, args: readonly Value[], words: readonly Word[]): Value {
    const change = new CommandChange(this, command, args, words, new Call(this, command).origin);
    this.session.journal.change(change);
    return change.result;
  }

  /** While `action` runs, only the warnings that `filter` accepts are shown. */
  filterWarnings<Result>(filter: WarningFilter, action: () => Result): Result {
    const outer = this.warningFilter;
    this.warningFilter = filter;
    try {
      return action();
    } finally {
      this.warningFilter = outer;
    }
  }
}
