import type { FileContext } from "../../formats/input/input-log.ts";
import { writeOutput } from "../../formats/input/write.ts";
import type { Diagnostic } from "../../support/errors.ts";
import { withRestriction } from "../../support/restriction.ts";
import { didYouMean } from "../../support/suggest.ts";
import { type Interpreter, listLength, TclError, toList, toText, type Value } from "../../tcl/index.ts";
import type { SdcVersion } from "../framework/argument.ts";
import type { Command } from "../framework/index.ts";
import type { Word } from "../framework/parse.ts";
import type { Registry } from "../framework/registry.ts";
import { callbackEntries } from "./callback-keys.ts";
import { declaredCommand } from "./declarations.ts";
import { describeFinding, describeTotals, type Totals } from "./findings.ts";
import { checkedWords, type ParserOptions, parseFile } from "./parser.ts";
import { LATEST_VERSION, toVersion, versionErrors } from "./versions.ts";

/** The commands of the `sdc::` namespace in one interpreter, and their settings. `edgewise check` drives them too. */
export class ParserApi {
  version: SdcVersion | undefined;
  /** 0 is silent, 1 gives a line for each finding, and 2 adds the source line and the fix. */
  level = 2;
  private readonly interpreter: Interpreter;
  private readonly registry: Registry;
  private readonly files: () => FileContext;
  private readonly declared = new Map<SdcVersion, Map<string, Command>>();
  private callback: readonly Value[] = [];
  private log: { readonly path: string; text: string } | undefined;
  private callbackDepth = 0;

  constructor(interpreter: Interpreter, registry: Registry, files: () => FileContext) {
    this.interpreter = interpreter;
    this.registry = registry;
    this.files = files;
    this.define("parse_file fileName", 1, 1, ([path]) => this.parseFile(toText(path)).errors);
    this.define("parse_command version commandName ?arg ...?", 2, Infinity, ([version, name, ...args]) =>
      this.parseCommand(toVersion(toText(version)), toText(name), args),
    );
    this.define("declare commandName arguments ?condition?", 2, 3, ([name, descriptions, condition = ""]) => {
      interpreter.requireUnrestricted("sdc::declare");
      const since = this.version ?? LATEST_VERSION;
      const command = declaredCommand(toText(name), descriptions, toText(condition).trim() || "1", interpreter);
      this.declared.set(since, new Map(this.declared.get(since)).set(command.name, { ...command, since }));
    });
    this.define("register_callback procName", 1, 1, ([callback]) => {
      interpreter.requireUnrestricted("sdc::register_callback");
      this.callback = toList(callback);
    });
    this.define("set_version version", 1, 1, ([version]) => void (this.version = toVersion(toText(version))));
    this.define("set_debug_level level", 1, 1, ([level]) => this.setLevel(toText(level)));
    this.define("set_log_file fileName", 1, 1, ([path]) => this.setLogFile(toText(path)));
    this.define("out_message message", 1, 1, ([message]) => {
      this.say(toText(message));
      if (this.callbackDepth === 0) this.saveLog();
    });
    interpreter.call("namespace", "eval", "::sdc", "namespace export *");
  }

  setLevel(level: string): undefined {
    if (!/^[012]$/.test(level)) throw new TclError(`expected a debug level of 0, 1 or 2 but got "${level}"`);
    this.level = Number(level);
  }

  /** Messages also go to this file from now on; an empty name ends that. */
  setLogFile(path: string): undefined {
    this.interpreter.requireUnrestricted("writing a log file");
    this.log = path === "" ? undefined : { path, text: "" };
  }

  parseFile(path: string, options: Pick<ParserOptions, "dialect" | "device" | "isTrusted"> = {}): Totals {
    const { interpreter, registry, declared } = this;
    // The callback is the user's own, and keeps the user's rights while the file is restricted.
    const { restriction } = interpreter;
    const totals = parseFile(path, {
      ...options,
      registry,
      declared,
      files: this.files(),
      defaultVersion: this.version,
      host: interpreter,
      output: this.level > 0 ? interpreter.output : undefined,
      onCommand: (command, words) => withRestriction(restriction, () => this.callBack(command, words)),
      report: (finding) => this.level > 0 && this.say(describeFinding(finding, this.level > 1)),
    });
    if (this.level > 0) this.say(describeTotals(path, totals));
    this.saveLog();
    return totals;
  }

  note(note: Diagnostic): void {
    if (this.level > 0) this.say(describeFinding({ ...note, severity: "note" }, this.level > 1));
  }

  private parseCommand(version: SdcVersion, name: string, args: readonly Value[]): Value | undefined {
    const command = this.declared.get(version)?.get(name) ?? this.registry.find(name);
    if (!command)
      throw new TclError(`invalid command name "${name}"`, { argument: 1, fix: didYouMean(name, this.registry.names) });
    // The arguments may also come as one list; a query's one list is its patterns, unless it holds an option.
    const isOneList =
      args.length === 1 &&
      listLength(args[0]) !== 1 &&
      (command.role !== "query" || /(?:^|\s)-[a-z]|^$/.test(toText(args[0])));
    const words = checkedWords(command, isOneList ? toList(args[0]) : args);
    const [error] = versionErrors(command, words, version);
    if (error) throw error;
    const result = this.callBack(command, words);
    this.saveLog();
    return result;
  }

  private callBack(command: Command, words: readonly Word[]): Value | undefined {
    const { interpreter } = this;
    const [head, ...prefix] = this.callback;
    if (head === undefined) return undefined;
    const array = `sdc_arguments_${++this.callbackDepth}`;
    try {
      const isStandard = this.registry.variants(command.name).includes(command);
      interpreter.call("array", "set", array, callbackEntries(command, words, isStandard));
      return interpreter.call(head, ...prefix, command.name, array);
    } finally {
      interpreter.unsetVariable(array);
      this.callbackDepth--;
    }
  }

  private say(message: string): void {
    this.interpreter.output.stdout(`${message}\n`);
    if (this.log) this.log.text += `${message}\n`;
  }

  private saveLog(): void {
    if (this.log) writeOutput(this.log.path, this.log.text, this.files());
  }

  private define(usage: string, least: number, most: number, run: (args: readonly Value[]) => Value | undefined): void {
    this.interpreter.define(`sdc::${usage.split(" ")[0]}`, (args) => {
      if (args.length < least || args.length > most) throw new TclError(`wrong # args: should be "sdc::${usage}"`);
      return run(args);
    });
  }
}
