import { statSync } from "node:fs";
import type { FileContext } from "../../formats/input/input-log.ts";
import { readText, readTextChunks } from "../../formats/input/read.ts";
import { type Dialect, STANDARD_DIALECT } from "../../session/dialect.ts";
import { type Diagnostic, describeLocation } from "../../support/errors.ts";
import { type Monitor, silentMonitor } from "../../support/monitor.ts";
import { didYouMean } from "../../support/suggest.ts";
import { asTclError, Interpreter, list, type Output, TclError, toList, toText, type Value } from "../../tcl/index.ts";
import type { Converter, SdcVersion } from "../framework/argument.ts";
import { type Command, Selection } from "../framework/index.ts";
import { convertWords, parseWords, type Word } from "../framework/parse.ts";
import type { Registry } from "../framework/registry.ts";
import { type Finding, findingOf, type Totals } from "./findings.ts";
import { CHECKED_FORMATS } from "./formats.ts";
import { extensionsUsed, LATEST_VERSION, toVersion, versionErrors } from "./versions.ts";

export interface ParserOptions {
  readonly registry: Registry;
  readonly files?: FileContext;
  /** By default the file's ending decides, and then `usualDialect`. */
  readonly dialect?: string;
  readonly usualDialect?: Dialect;
  /** Holds whatever the file says of itself. */
  readonly version?: SdcVersion;
  /** Holds until the file sets `sdc_version`. */
  readonly defaultVersion?: SdcVersion;
  /** Receives what the file prints. */
  readonly output?: Output;
  /** The file sees copies of this interpreter's global variables and procedures, and can change neither. */
  readonly host?: Interpreter;
  /** The part that physical constraints are checked against. */
  readonly device?: string;
  /** Lets the file run programs and write files. */
  readonly isTrusted?: boolean;
  /** Commands that replace or add to the standard ones, by version and name. */
  readonly declared?: ReadonlyMap<SdcVersion, ReadonlyMap<string, Command>>;
  /** Sees each well-formed command, and may give its result. */
  onCommand?(command: Command, words: readonly Word[]): Value | undefined;
  report(finding: Finding): void;
}

const MOST_FINDINGS = 10_000;
const RESTRICTION =
  "A constraint file is checked without running programs or changing files; edgewise check --trusted allows both.";

const noDesign: Converter = {
  units: { time: 1, capacitance: 1, resistance: 1, voltage: 1, current: 1, power: 1 },
  select(value) {
    toList(value);
    return new Selection();
  },
};

/** The words of a command, once they have passed every check that needs no design. */
export function checkedWords(command: Command, args: readonly Value[]): readonly Word[] {
  const { words } = parseWords(command, args);
  convertWords(command, words, noDesign);
  return words;
}

/** Ends the check of a file from within its script, where `catch` must not stop it. */
class TooManyFindings extends Error {}

/** Evaluates a constraint file in an interpreter of its own, in which every command only checks its arguments. */
class FileParser {
  readonly totals: Totals = { errors: 0, warnings: 0 };
  readonly files: FileContext;
  private readonly options: ParserOptions;
  private readonly interpreter: Interpreter;
  private readonly reported = new Set<string>();
  private dialect = STANDARD_DIALECT;
  private version: SdcVersion | undefined;

  constructor(options: ParserOptions) {
    const { files, registry, declared, host } = options;
    const outer = files?.monitor ?? silentMonitor;
    const monitor: Monitor = {
      poll: () => outer.poll(),
      progress: (task, fraction) => outer.progress(task, fraction),
      note: (note) => outer.note(note),
      warn: (warning) => this.report({ ...warning, severity: "warning" }),
    };
    this.options = options;
    this.files = { ...files, monitor };
    this.version = options.version ?? options.defaultVersion;
    this.interpreter = new Interpreter({
      monitor,
      output: options.output ?? { stdout() {}, stderr() {} },
      readScript: (path) => this.read(path),
      onUnknown: (name, args) => this.unknown(name, args),
    });
    for (const name of [...registry.names, ...[...(declared?.values() ?? [])].flatMap((table) => [...table.keys()])]) {
      this.interpreter.define(name, (args) => this.command(name, args));
    }
    this.interpreter.define("source", (args) => this.include(args.at(-1) ?? "", undefined));
    if (host) copyVariables(host, this.interpreter);
    this.interpreter.watchVariable("sdc_version", (value) => {
      const version = toVersion(toText(value));
      this.version = options.version ?? version;
    });
  }

  parse(path: string): void {
    const { interpreter, options } = this;
    this.dialect = options.registry.dialectFor(options.dialect, path) ?? this.dialectByText(path);
    if (options.isTrusted) this.include(path, undefined);
    else interpreter.restricted(RESTRICTION, () => this.include(path, undefined));
  }

  /** A fault in a loop is told once. */
  report(finding: Finding): void {
    const key = finding.location?.line ? `${describeLocation(finding.location)} ${finding.message}` : finding.message;
    if (this.reported.has(key)) return;
    if (this.reported.add(key).size > MOST_FINDINGS) throw new TooManyFindings();
    if (finding.severity !== "note") this.totals[finding.severity === "error" ? "errors" : "warnings"]++;
    this.options.report(finding);
  }

  /** The usual one, unless that is standard SDC, no version is asked for, and the start of the file can only be a vendor's. */
  private dialectByText(path: string): Dialect {
    const { registry, usualDialect = STANDARD_DIALECT } = this.options;
    if (usualDialect !== STANDARD_DIALECT || this.version) return usualDialect;
    // A pipe can be read only once.
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return usualDialect;
    const [start = ""] = readTextChunks(path, this.files);
    const dialect = registry.dialects.find(({ signature }) => signature?.test(start));
    if (!dialect || /^\s*set\s+sdc_version\b/m.test(start)) return usualDialect;
    this.report({
      severity: "note",
      message: `Checked as ${dialect.title}, to judge by its text.`,
      location: { file: path },
      fix: `Read it with read_sdc -dialect ${dialect.name}; --dialect ${usualDialect.name} checks it as standard SDC.`,
    });
    return dialect;
  }

  private read(path: string): Iterable<string> {
    const { dialect, files } = this;
    if (!dialect.preprocess) return readTextChunks(path, files);
    const warn = (warning: Diagnostic): void => this.report({ ...warning, severity: "warning" });
    return [dialect.preprocess(readText(path, files), { place: (line) => ({ file: path, line }), warn })];
  }

  private include(path: Value, dialect: Dialect | undefined): Value {
    const outer = this.dialect;
    this.dialect = dialect ?? outer;
    try {
      const onError = this.isCaught ? undefined : (error: TclError): void => this.report(findingOf(error));
      return this.interpreter.evalFile(toText(path), { onError });
    } finally {
      this.dialect = outer;
    }
  }

  /** Whether the script itself handles an error of the running command. */
  private get isCaught(): boolean {
    return this.interpreter.callStack().some((site) => /^(?:catch|try)\s/.test(site.text));
  }

  /** Reports in place of throwing, so that the rest of a loop or procedure is checked too. */
  private fault(error: TclError, severity: Finding["severity"] = "error"): void {
    if (severity === "error" && this.isCaught) throw error;
    this.report(findingOf(this.interpreter.callSite?.place(error) ?? error, severity));
  }

  private unknown(name: string, args: readonly Value[]): Value | undefined {
    const { interpreter, options } = this;
    if (options.host && copyProcedure(options.host, interpreter, name)) return interpreter.call(name, ...args);
    // For what does not look like a command at all, the interpreter has better advice.
    if (!/^\w+$/.test(name)) return undefined;
    this.fault(new TclError(`invalid command name "${name}"`, { fix: didYouMean(name, interpreter.commandNames()) }));
    return "*";
  }

  private command(name: string, args: readonly Value[]): Value {
    const { interpreter, options } = this;
    const version = this.version ?? LATEST_VERSION;
    const command = options.declared?.get(version)?.get(name) ?? options.registry.find(name, this.dialect);
    let words: readonly Word[];
    try {
      if (!command) throw new TclError(`${name} is not declared for SDC ${version}`);
      if (command.isPrivileged) interpreter.requireUnrestricted(name);
      words = checkedWords(command, args);
    } catch (thrown) {
      const error = asTclError(thrown);
      if (!error) throw thrown;
      this.fault(error);
      return "*";
    }
    for (const error of this.version ? versionErrors(command, words, version) : []) this.fault(error);
    for (const error of this.version ? extensionsUsed(command, words) : []) this.fault(error, "warning");
    for (const { message, fix } of this.dialect.review?.(
      command,
      words.map((word) => word.name),
      true,
    ) ?? []) {
      this.fault(new TclError(message, { fix }), "warning");
    }
    return options.onCommand?.(command, words) ?? this.standIn(command, words);
  }

  /** What a command gives with no design: a query finds its patterns, and any other question has the answer 1. */
  private standIn(command: Command, words: readonly Word[]): Value {
    const { interpreter, options } = this;
    const positionals = words.filter((word) => !word.isOption).map((word) => word.value);
    if (command.role === "query") return positionals.length > 0 ? list(positionals.flatMap(toList)) : "*";
    if (command.name === "read_sdc") {
      const dialect = words.find((word) => word.name === "dialect")?.value;
      for (const path of positionals)
        this.include(path, options.registry.dialectFor(dialect?.toString(), toText(path)));
    } else if (command.name === "redirect") interpreter.eval(positionals[1]);
    else if (command.name === "foreach_in_collection") {
      const [variable, collection, body] = positionals;
      interpreter.setVariable(toText(variable), toList(collection)[0] ?? "*");
      interpreter.evalLoopBody(body);
    }
    return 1;
  }
}

function copyVariables(from: Interpreter, to: Interpreter): void {
  for (const name of from
    .variableNames()
    .filter((each) => each !== "env")
    .map((each) => `::${each}`)) {
    to.call("namespace", "eval", to.call("namespace", "qualifiers", name), "");
    const value = from.getVariable(name);
    if (value !== undefined) to.setVariable(name, value);
    else to.call("array", "set", name, from.call("array", "get", name));
  }
}

function copyProcedure(from: Interpreter, to: Interpreter, name: string): boolean {
  const definition = from.procedure(name);
  if (!definition) return false;
  to.call("namespace", "eval", to.call("namespace", "qualifiers", definition.name), "");
  to.call("proc", definition.name, definition.parameters, definition.body);
  return true;
}

/** Checks one file of any known format, going on after each error. */
export function parseFile(path: string, options: ParserOptions): Totals {
  const parser = new FileParser(options);
  const bare = path.toLowerCase().replace(/\.gz$/, "");
  const format = CHECKED_FORMATS.find(({ extensions }) => extensions.some((ending) => bare.endsWith(ending)));
  try {
    if (format)
      format.check(path, { files: parser.files, device: options.device, report: (finding) => parser.report(finding) });
    else parser.parse(path);
  } catch (thrown) {
    const error =
      thrown instanceof TooManyFindings ? new TclError(`gave up after ${MOST_FINDINGS} findings`) : asTclError(thrown);
    if (!error) throw thrown;
    parser.totals.errors++;
    options.report(findingOf(error));
  }
  return parser.totals;
}
