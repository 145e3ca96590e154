import { join } from "node:path";
import { readText } from "../../formats/input/read.ts";
import { type JsonModule, parseYosysJson, textOf, topCandidates } from "../../formats/yosys/json.ts";
import { InputError, type SourceLocation } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { Staging } from "../rtl/staging.ts";
import type { BuildPlan } from "./plan.ts";
import { declarePrimitives, mentionedPrimitives, type Primitives, restoreTextParameters } from "./primitives.ts";
import { runStep, type StepResult } from "./step.ts";
import { locateTool, runTool, type ToolRun, YOSYS } from "./tools.ts";
import { errorLine, reportYosysWarnings, yosysFailure } from "./yosys-log.ts";
import {
  type Concessions,
  NETLIST_FILE,
  PRIMITIVES_FILE,
  READING_DONE,
  RTL_FILE,
  type ScriptInputs,
  UNMAPPED_FILE,
  yosysScript,
} from "./yosys-script.ts";

export interface YosysResult {
  readonly step: StepResult;
  readonly top: string;
  /** The design, flattened: before synthesis, before its logic was mapped, and at the end. */
  readonly rtl: JsonModule;
  readonly unmapped: JsonModule;
  readonly netlist: JsonModule;
}

const SCRIPT_FILE = "synthesis.ys";
/** A run for an FPGA has about this many passes; it only scales the progress bar. */
const USUAL_PASSES = 50;

/** Runs Yosys until it succeeds, each time conceding one thing that it refuses and that the vendors' tools take. */
export class YosysRun {
  private readonly plan: BuildPlan;
  private readonly staging: Staging;
  private readonly script: ScriptInputs;
  private readonly inputs: Map<string, string>;
  private readonly monitor: Monitor;
  /** Why Yosys's own reader refused the sources, if it did. */
  private refusal: StepResult | undefined;

  /** `inputs` are all the files that the script names. */
  constructor(plan: BuildPlan, staging: Staging, script: ScriptInputs, inputs: Map<string, string>, monitor: Monitor) {
    this.plan = plan;
    this.staging = staging;
    this.script = script;
    this.inputs = inputs;
    this.monitor = monitor;
  }

  finish(): YosysResult {
    const { plan, staging, monitor } = this;
    let concessions: Concessions = {};
    let step = this.attempt(concessions, 1);
    for (let count = 2; !step.isSuccess; count++) {
      const further = this.concede(step, concessions);
      if (!further) throw yosysFailure(this.mostTelling(step), staging);
      concessions = { ...concessions, ...further };
      step = this.attempt(concessions, count);
    }
    if (this.refusal) {
      const { message, location } = yosysFailure(this.refusal, staging).diagnostic;
      monitor.note({
        message: `${message.replace(/\.$/, "")}; its slang front end read the sources instead.`,
        location,
      });
    }
    const [[top, netlist], [, rtl], [, unmapped]] = [NETLIST_FILE, RTL_FILE, UNMAPPED_FILE].map((name) =>
      readTop(step, name),
    );
    if (concessions.usesSlang || plan.sources.some(({ language }) => language === "vhdl"))
      restoreTextParameters(netlist, this.primitives());
    const placeOfWire = (name: string): SourceLocation | undefined => this.placeOfWire(rtl, name);
    reportYosysWarnings(step, staging, monitor, { showsAll: plan.showsAllWarnings, placeOfWire });
    return { step, top, rtl, unmapped, netlist };
  }

  private primitives(): Primitives {
    return mentionedPrimitives(this.plan, this.script.text, this.monitor);
  }

  /** Each attempt has its own folder, so that all of them are skipped the next time. */
  private attempt(concessions: Concessions, count: number): StepResult {
    const { plan, monitor } = this;
    const folder = join(plan.folder, count === 1 ? "yosys" : `yosys-${count}`);
    const inputs = new Map([...this.inputs, [SCRIPT_FILE, yosysScript(plan, { ...this.script, ...concessions })]]);
    const [program, args] = [locateTool(YOSYS, monitor), ["-s", SCRIPT_FILE]];
    // A crash, or trouble with a file, may not happen again.
    const isRepeatable = ({ isSuccess, log }: ToolRun): boolean =>
      this.staging.isComplete && (isSuccess || /^(?!.*\b(open|file|ABC)\b)./.test(errorLine(log) ?? ""));
    const outputs = [RTL_FILE, UNMAPPED_FILE, NETLIST_FILE];
    let passes = 0;
    return runStep({ folder, program, args, inputs, outputs, isRepeatable }, () =>
      runTool(program, args, folder, monitor, (line) => {
        const pass = /^\d+(?:\.\d+)?\. Executing (\w+)/.exec(line)?.[1];
        return pass === undefined
          ? undefined
          : [`Yosys: ${pass.toLowerCase()}`, 1 - Math.exp(-++passes / USUAL_PASSES)];
      }),
    );
  }

  /** What more to concede after a failure; nothing if it is the user's to mend. */
  private concede(step: StepResult, made: Concessions): Concessions | undefined {
    const { monitor } = this;
    const error = errorLine(step.log) ?? "";
    if (!step.log.includes(READING_DONE)) {
      if (made.usesSlang) return undefined;
      this.inputs.set(PRIMITIVES_FILE, declarePrimitives(this.primitives()));
      // An array of instances needs the widths of the ports.
      if (!made.declaresPrimitives && /of unknown type/.test(error)) return { declaresPrimitives: true };
      this.refusal = step;
      return { usesSlang: true };
    }
    const memory = /no valid mapping found for memory [^.\s]+\.(\S+)/.exec(error)?.[1];
    if (memory !== undefined && !made.unstyled?.includes(memory)) {
      monitor.warn({ message: `The memory ${memory} cannot be built in the style asked for, so Yosys chooses one.` });
      return { unstyled: [...(made.unstyled ?? []), memory] };
    }
    if (/initial value and async (re)?set/.test(error) && !made.uninitialised) {
      const [, rtl] = readTop(step, RTL_FILE);
      const uninitialised = startingApartFromReset(rtl);
      // The words of an array are told of once.
      for (const [name, word] of new Map(uninitialised.map((each) => [each.replace(/\[\d+\]$/, ""), each]))) {
        const message = `The first value of ${name} is dropped: on this device a register starts at its asynchronous reset's value.`;
        monitor.warn({ message, location: this.placeOfWire(rtl, word) });
      }
      return { uninitialised };
    }
    if (/check -assert/.test(error) && /latch/i.test(step.log) && !made.allowsLatches) {
      monitor.warn({
        message:
          "Latches are built of LUTs that feed themselves, so they are timed as logic with a loop, and have no checks.",
        fix: "If none is meant, assign each signal of a combinational block in every branch.",
      });
      return { allowsLatches: true };
    }
    return undefined;
  }

  /** Where slang fails at another place than Yosys's own reader, the first fault was only beyond that reader. */
  private mostTelling(step: StepResult): StepResult {
    const { refusal, staging } = this;
    if (!refusal || step.log.includes(READING_DONE)) return step;
    const [first, second] = [refusal, step].map((each) => yosysFailure(each, staging).diagnostic.location);
    return second?.line !== undefined && (second.line !== first?.line || second.file !== first.file) ? step : refusal;
  }

  private placeOfWire({ netnames }: JsonModule, name: string): SourceLocation | undefined {
    const place = Object.hasOwn(netnames, name) ? textOf(netnames[name].attributes, "src") : undefined;
    const [, file = "", line] = /([^|]*):(\d+)[^|]*$/.exec(place ?? "") ?? [];
    return this.staging.locate(file, Number(line));
  }
}

function readTop({ folder }: StepResult, name: string): [string, JsonModule] {
  const path = join(folder, name);
  const design = parseYosysJson(readText(path), path);
  const [top] = topCandidates(design);
  if (top === undefined) throw new InputError("The sources hold no module with contents.");
  return [top, design.modules[top]];
}

/** The registers with a bit whose first value is not the one that its asynchronous reset gives it. */
function startingApartFromReset({ cells, netnames }: JsonModule): string[] {
  const digit = (value: unknown, position: number): string => String(value ?? "").at(-1 - position) ?? "x";
  const resetValues = new Map(
    Object.values(cells).flatMap(({ parameters, connections }) =>
      (connections.Q ?? []).map(
        (bit, position) => [bit, connections.AD?.[position] ?? digit(parameters?.ARST_VALUE, position)] as const,
      ),
    ),
  );
  return Object.entries(netnames)
    .filter(([, { bits, attributes }]) =>
      bits.some((bit, position) => /^(01|10)$/.test(digit(attributes?.init, position) + resetValues.get(bit))),
    )
    .map(([name]) => name);
}
