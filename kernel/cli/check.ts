import { ParserApi } from "../../lib/commands/checker/parser-api.ts";
import { toVersion } from "../../lib/commands/checker/versions.ts";
import { commandRegistry } from "../../lib/commands/index.ts";
import { canonicalPath, InputLog } from "../../lib/formats/input/input-log.ts";
import { readText, readTextChunks } from "../../lib/formats/input/read.ts";
import { type Diagnostic, InputError } from "../../lib/support/errors.ts";
import { silentMonitor } from "../../lib/support/monitor.ts";
import { Interpreter, TclError, TclExit } from "../../lib/tcl/index.ts";
import { print } from "./standard-streams.ts";
import { parseArguments, type Subcommand, usageError } from "./subcommand.ts";

const USAGE = `Usage: edgewise check [OPTIONS] FILE...

  -v, --sdc-version VERSION  The SDC version, 1.1 to 2.1, of files that do not set sdc_version.
      --dialect NAME         A vendor's SDC. By default the ending of each file decides.
      --device PART          The FPGA that pin assignments (.cst) are checked against.
  -d, --debug LEVEL          0 prints nothing, 1 a line for each finding, 2 (the default) also the source and a fix.
  -l, --log FILE             Writes the messages to a file as well.
  -f FILE                    Reads further arguments from a file.
  -eda, --eda FILE           Runs this Tcl first; it may register a callback and declare commands.
      --trusted              Lets the checked files run programs and write files.

The exit status is 1 if any file has an error.`;

const OPTIONS = {
  "sdc-version": { type: "string", short: "v" },
  dialect: { type: "string" },
  device: { type: "string" },
  debug: { type: "string", short: "d" },
  log: { type: "string", short: "l" },
  eda: { type: "string" },
  trusted: { type: "boolean" },
} as const;

/** Puts the words of each `-f FILE` in its place. Double quotes group words, and lines that start with # are comments. */
function expandArguments(args: readonly string[], within: readonly string[] = []): string[] {
  const expanded: string[] = [];
  for (let at = 0; at < args.length; at++) {
    if (args[at] !== "-f") {
      expanded.push(args[at] === "-eda" ? "--eda" : args[at]);
      continue;
    }
    const path = args[++at];
    if (path === undefined) throw usageError("-f needs a file of arguments.", USAGE);
    if (within.includes(canonicalPath(path))) throw new InputError(`The argument file ${path} names itself.`);
    const words = [
      ...readText(path)
        .replace(/^[ \t]*#.*/gm, "")
        .matchAll(/"([^"]*)"|\S+/g),
    ].map(([word, quoted]) => quoted ?? word);
    expanded.push(...expandArguments(words, [...within, canonicalPath(path)]));
  }
  return expanded;
}

function check(args: string[]): number {
  const { values, positionals: paths } = parseArguments(expandArguments(args), OPTIONS, USAGE);
  const { dialect, device, log, eda, trusted: isTrusted } = values;
  if (paths.length === 0 && eda === undefined) throw usageError("Name the files to check.", USAGE);
  if (log !== undefined && paths.some((path) => canonicalPath(path) === canonicalPath(log))) {
    throw usageError(`The log ${log} is one of the files to check.`, USAGE);
  }
  const registry = commandRegistry();
  registry.dialectFor(dialect);
  const note = (message: Diagnostic): void => api.note(message);
  const files = { inputs: new InputLog(), monitor: { ...silentMonitor, note, warn: note } };
  const interpreter = new Interpreter({
    output: { stdout: (text) => print("stdout", text), stderr: (text) => print("stderr", text) },
    readScript: (path) => readTextChunks(path, files),
  });
  const api: ParserApi = new ParserApi(interpreter, registry, () => files);
  if (values["sdc-version"] !== undefined) api.version = toVersion(values["sdc-version"]);
  if (values.debug !== undefined) api.setLevel(values.debug);
  if (log !== undefined) api.setLogFile(log);
  if (eda !== undefined) interpreter.evalFile(eda);
  return paths.map((path) => api.parseFile(path, { dialect, device, isTrusted })).some(({ errors }) => errors > 0)
    ? 1
    : 0;
}

export const subcommand: Subcommand = {
  usage: USAGE,
  run(args) {
    try {
      return check(args);
    } catch (error) {
      if (error instanceof TclExit) return error.status;
      throw error instanceof TclError ? new InputError(error.describe()) : error;
    }
  },
};
