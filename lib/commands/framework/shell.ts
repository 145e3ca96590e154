import type { Origin } from "../../constraints/model.ts";
import { readTextChunks } from "../../formats/input/read.ts";
import type { Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import type { Diagnostic } from "../../support/errors.ts";
import { Interpreter, type Output, type Value } from "../../tcl/index.ts";
import { plural } from "../../views/format.ts";
import type { Display, FrontEnd, View } from "../../views/view.ts";
import { ObjectList } from "../objects/objects.ts";
import { refreshed } from "../objects/select.ts";
import type { SdcVersion } from "./argument.ts";
import { Call } from "./call.ts";
import type { Command } from "./command.ts";
import { convertWords, parseWords, type Word } from "./parse.ts";
import { redirect } from "./redirect.ts";
import type { Registry } from "./registry.ts";

const MOST_WARNINGS_OF_A_KIND = 20;
const mentioned = defineSlot("design", () => new Set<string>());

/** A Tcl interpreter whose commands act on one session. */
export class Shell {
  readonly session: Session;
  readonly frontEnd: FrontEnd;
  readonly registry: Registry;
  readonly interpreter: Interpreter;
  cellLabel: string | undefined;
  /** Set while `read_sdc` reads a file. */
  constraintFile: { readonly path: string; version?: SdcVersion } | undefined;
  private readonly screen: Output;
  private readonly warningCounts = new Map<string, number>();

  constructor(session: Session, frontEnd: FrontEnd, registry: Registry) {
    this.session = session;
    this.frontEnd = frontEnd;
    this.registry = registry;
    this.screen = {
      stdout: (text) => frontEnd.write("stdout", text),
      stderr: (text) => frontEnd.write("stderr", text),
    };
    this.interpreter = new Interpreter({
      output: this.screen,
      monitor: frontEnd,
      readScript: (path) => readTextChunks(path, session.files),
    });
    for (const name of registry.names) {
      this.interpreter.define(name, (args) => this.invoke(registry.find(name, session.dialect) as Command, args));
    }
    for (const group of registry.groups) group.install?.(this);
  }

  get isDrawing(): boolean {
    return this.frontEnd.isNotebook && this.interpreter.output === this.screen;
  }

  show(view: View): Display {
    if (this.interpreter.output === this.screen) return this.frontEnd.show(view);
    const text = view.text();
    this.interpreter.output.stdout(text === "" || text.endsWith("\n") ? text : `${text}\n`);
    return { update() {} };
  }

  /** Shows the first few warnings of a kind in each cell, and counts the rest. */
  warn(kind: string, describe: () => Diagnostic): void {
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
    const said = this.session.get(mentioned);
    return !said.has(text) && Boolean(said.add(text));
  }

  /** Runs a declaration on words as Tcl gives them. */
  invoke(command: Command, args: readonly Value[]): Value {
    const { journal } = this.session;
    const { words, redirection } = parseWords(command, args);
    if (command.isPrivileged) this.interpreter.requireUnrestricted(command.name);
    if (command.role === "change") return this.change(command, words);
    if (command.role === "query") return journal.hold(() => this.query(command, words));
    if (command.role !== "script") journal.settle();
    if (!redirection) return this.run(command, words);
    return redirect(this, redirection, () => this.run(command, words));
  }

  private run(command: Command, words: readonly Word[], origin?: Origin): Value {
    const call = new Call(this, command, origin);
    const { args, sequence } = convertWords(command, words, call);
    call.sequence = sequence;
    for (const { name, argument } of words) {
      if (argument.traits.noEffect) call.note(`-${name} has no effect: ${argument.traits.noEffect}`);
    }
    const result = command.run(args, call);
    return typeof result === "boolean" ? Number(result) : (result ?? "");
  }

  private query(command: Command, words: readonly Word[], origin?: Origin): Value {
    const result = this.run(command, words, origin);
    if (!(result instanceof ObjectList)) return result;
    const { session } = this;
    const { instancePath, separator } = session.context;
    return result.askedBy((call) => {
      const { context } = session;
      if (context.instancePath !== instancePath || context.separator !== separator) return undefined;
      return this.query(command, refreshedWords(words, call), call.origin);
    });
  }

  private change(command: Command, given: readonly Word[]): Value {
    const { origin } = new Call(this, command);
    let words = given;
    let result: Value = "";
    this.session.journal.change({
      describe: () => ({ name: command.name, location: origin.location }),
      apply: (isReplay) => {
        if (isReplay) {
          this.frontEnd.poll();
          words = refreshedWords(words, new Call(this, command, origin));
        }
        result = this.run(command, words, origin);
      },
    });
    return result;
  }
}

function refreshedWords(words: readonly Word[], call: Call): Word[] {
  return words.map((word) => ({ ...word, value: refreshed(word.value, call) }));
}
