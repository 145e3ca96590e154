import { dirname, join } from "node:path";
import type { FileContext } from "../../formats/input/input-log.ts";
import { readText } from "../../formats/input/read.ts";
import { type JsonModule, parseYosysJson, textOf, topCandidates } from "../../formats/yosys/json.ts";
import { type Diagnostic, InputError, type SourceLocation } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { Staging } from "../rtl/staging.ts";
import { type NamedNetlist, nameNetlist, recoverWires } from "./naming.ts";
import type { BuildPlan } from "./plan.ts";
import { primitiveStubs } from "./primitive-stubs.ts";
import { runStep, type StepResult } from "./step.ts";
import { locateTool, runTool, YOSYS } from "./tools.ts";
import { translateVhdl } from "./vhdl.ts";
import {
  NETLIST_FILE,
  PRIMITIVES_FILE,
  READING_DONE,
  RTL_FILE,
  type ScriptInputs,
  UNMAPPED_FILE,
  yosysScript,
} from "./yosys-script.ts";

export interface Synthesis extends NamedNetlist {
  readonly top: string;
  readonly step: StepResult;
  /** The tool's name and version. */
  readonly tool: string;
}

const SCRIPT_FILE = "synthesis.ys";
const USUAL_WARNINGS = 8;
/** A run for an FPGA has about this many passes; it only scales the progress bar. */
const USUAL_PASSES = 50;
/** About Yosys's own scripts and libraries, or about ours. */
const UNINTERESTING =
  /^Selection |did not match any|limited support for tri-state|^Replacing memory|^Ignoring boxed|blackbox|full_case|parallel_case|translate_off|^ABC: /;

/** Maps the RTL to the target's cells with Yosys, and names the result after the RTL. */
export function synthesize(plan: BuildPlan, context: FileContext & { readonly monitor: Monitor }): Synthesis {
  const { monitor } = context;
  if (plan.sources.length === 0)
    throw new InputError("There is no RTL to synthesise.", { fix: "Add a Verilog file first." });
  const staging = new Staging(plan.searchPath, context);
  const files: ScriptInputs["files"][number][] = plan.sources
    .filter(({ language }) => language !== "vhdl")
    .map((source) => ({ name: staging.addSource(source), isSystemVerilog: source.language === "systemverilog" }));
  const text = [...staging.files.values()].join("\n");
  const inputs = new Map([...staging.files, ...Object.entries(plan.target.files ?? {})]);
  const vhdl = plan.sources.filter(({ language }) => language === "vhdl");
  for (const [index, translated] of translateVhdl(plan, vhdl, staging, text, monitor).entries()) {
    inputs.set(`vhdl${index}.v`, translated);
    files.push({ name: `vhdl${index}.v`, isSystemVerilog: false, yields: true });
  }
  staging.reportIgnoredAttributes();

  const attempt = (usesSlang: boolean): StepResult => runYosys(plan, { files, text, usesSlang }, inputs, monitor);
  let step = attempt(false);
  if (!step.isSuccess && !step.log.includes(READING_DONE)) {
    inputs.set(PRIMITIVES_FILE, primitiveStubs(plan, text, monitor));
    const [first, second] = [failure(step, staging), attempt(true)];
    if (!second.isSuccess) {
      // A fault at another place shows that the first was only beyond Yosys's own reader.
      const { line, file } = failure(second, staging).diagnostic.location ?? {};
      const isElsewhere =
        line !== undefined && (line !== first.diagnostic.location?.line || file !== first.diagnostic.location.file);
      if (isElsewhere || second.log.includes(READING_DONE)) step = second;
    } else {
      step = second;
      monitor.note({
        ...first.diagnostic,
        message: `${first.diagnostic.message}; its slang front end read the sources instead.`,
        fix: undefined,
      });
    }
  }
  if (!step.isSuccess) throw failure(step, staging);
  const folder = dirname(step.logFile);
  reportWarnings(step, staging, plan, monitor);

  const [top, netlist] = readTop(join(folder, NETLIST_FILE));
  const [, rtl] = readTop(join(folder, RTL_FILE));
  for (const { path, location } of plan.attributes ?? []) {
    if (path !== undefined && !isKnownPath(rtl, path))
      monitor.warn({ message: `Nothing in the design is named ${path}.`, location });
  }
  recoverWires(netlist, readTop(join(folder, UNMAPPED_FILE))[1]);
  const named = nameNetlist(netlist, rtl, plan.target.naming);
  for (const item of [named.module, ...Object.values(named.module.cells), ...Object.values(named.module.netnames)]) {
    const { src, hdlname: _, ...others } = item.attributes ?? {};
    const places = (textOf({ src: src ?? "" }, "src") ?? "")
      .split("|")
      .flatMap((place) => ownPlace(place, staging, plan.root));
    item.attributes = places.length > 0 ? { ...others, src: places[0] } : others;
  }
  return { ...named, top, step, tool: /^\s*(Yosys \d\S*)/m.exec(step.log)?.[1] ?? "Yosys" };
}

function runYosys(
  plan: BuildPlan,
  script: Omit<ScriptInputs, "relaxed">,
  inputs: Map<string, string>,
  monitor: Monitor,
): StepResult {
  const folder = join(plan.folder, script.usesSlang ? "yosys-slang" : "yosys");
  const relaxed: string[] = [];
  for (;;) {
    inputs.set(SCRIPT_FILE, yosysScript(plan, { ...script, relaxed }));
    const [program, args] = [locateTool(YOSYS, monitor), ["-s", SCRIPT_FILE]];
    let passes = 0;
    const step = runStep({ folder, program, args, inputs, outputs: [RTL_FILE, UNMAPPED_FILE, NETLIST_FILE] }, () =>
      runTool(program, args, folder, monitor, (line) => {
        const pass = /^\d+(?:\.\d+)?\. Executing (\w+)/.exec(line)?.[1];
        return pass === undefined
          ? undefined
          : [`Yosys: ${pass.toLowerCase()}`, 1 - Math.exp(-++passes / USUAL_PASSES)];
      }),
    );
    // Where Yosys stops at a style that the device cannot give, the vendors' tools only warn.
    const memory = /ERROR: ?no valid mapping found for memory [^.\s]+\.(\S+)/.exec(step.log)?.[1];
    if (step.isSuccess || memory === undefined || relaxed.includes(memory)) return step;
    relaxed.push(memory);
    monitor.warn({ message: `The memory ${memory} cannot be built in the style asked for, so Yosys chooses one.` });
  }
}

function readTop(path: string): [string, JsonModule] {
  const design = parseYosysJson(readText(path), path);
  const [top] = topCandidates(design);
  if (top === undefined) throw new InputError("The sources hold no module with contents.");
  return [top, design.modules[top]];
}

function isKnownPath(rtl: JsonModule, path: string): boolean {
  const form = new RegExp(
    `^${path
      .replace(/[/.]/g, "\\.")
      .replace(/[[\]$]/g, "\\$&")
      .replaceAll("*", ".*")}(\\.|$)`,
  );
  return [rtl.netnames, rtl.cells, rtl.memories ?? {}].some((items) =>
    Object.keys(items).some((name) => form.test(name)),
  );
}

/** `file:line` of the user's; nothing for a place in Yosys's own libraries. */
function ownPlace(place: string, staging: Staging, root: string): string[] {
  const [, name = "", line] = /^(.*):(\d+)/.exec(place) ?? [];
  const location = staging.locate(name, Number(line));
  return location?.file === undefined ? [] : [`${staging.restoreNames(name, root)}:${location.line}`];
}

/** Yosys gives no place for some faults, but names an identifier whose first mention is the best guess. */
function describe(line: string, staging: Staging): Diagnostic {
  const [, name = "", number] = /\b(in\d+_[\w.]+):(\d+)/.exec(line) ?? [];
  const message = line
    .replace(/^.*?(ERROR|Warning|error): ?/, "")
    .replace(/[`']\\?([^\s`']+)'/g, "$1")
    .replace(/\$paramod\S*?\\(\w+)\S*/g, "$1");
  let location: SourceLocation | undefined = staging.locate(name, Number(number));
  const identifier =
    /\\(?:\w+\.)*(\w+)/.exec(line)?.[1] ?? /include file `([^']+)'/.exec(line)?.[1].replace(/\W/g, ".");
  for (const [file, text] of location || !identifier ? [] : staging.files) {
    const index = text.split("\n").findIndex((each) => new RegExp(`^(?:(?!//).)*\\b${identifier}\\b`).test(each));
    location ??= index < 0 ? undefined : staging.locate(file, index + 1);
  }
  return { message: `Yosys: ${staging.restoreNames(message).replace(/(^|[\s.])\\(?=\w)/g, "$1")}`, location };
}

function failure({ log, logFile }: StepResult, staging: Staging): InputError {
  const line = /^.*(ERROR:|\d: error: ).*/m.exec(log)?.[0] ?? `it stopped: ${log.trim().split("\n").at(-1)}`;
  const { message, location } = describe(line, staging);
  const advice = /is not part of the design/.test(line) ? "Add the file that defines that module. " : "";
  return new InputError(message, { location, fix: `${advice}The log is ${logFile}.` });
}

function reportWarnings({ log, logFile }: StepResult, staging: Staging, plan: BuildPlan, monitor: Monitor): void {
  const lines = [...log.matchAll(/^(?:\S+: )?Warning: (.*)/gm)].filter(([, text]) => !UNINTERESTING.test(text));
  const distinct = [...new Set(lines.map(([line]) => line))];
  const shown = plan.showsAllWarnings ? distinct : distinct.slice(0, USUAL_WARNINGS);
  for (const line of shown) monitor.warn(describe(line, staging));
  if (distinct.length > shown.length)
    monitor.note({ message: `Yosys gave ${distinct.length - shown.length} more warnings: see ${logFile}.` });
}
