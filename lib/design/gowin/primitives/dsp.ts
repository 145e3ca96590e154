import { RISE } from "../../../support/edges.ts";
import type { Logic } from "../../library/library.ts";
import type { Figure } from "../device-data.ts";
import { type PortPattern, type Primitive, type PrimitiveBuilder, sum, ZERO } from "./builder.ts";

type Stage = "multiply" | "add" | "accumulate";

/** One thing that a value inside the block depends on, and the arithmetic since then. */
interface Source {
  /** Absent for a register. */
  readonly input?: PortPattern;
  /** The input's name in the multiplier's delay table. */
  readonly key?: string;
  readonly when?: Logic;
  readonly stages: readonly Stage[];
}

type Signal = readonly Source[];

/** Follows signals through a block whose registers are present or bypassed, and emits the arcs that result. */
class Datapath {
  private readonly builder: PrimitiveBuilder;
  private readonly table: string;
  private hasRegister = false;
  private readonly registeredOutputs: string[] = [];

  constructor(builder: PrimitiveBuilder) {
    this.builder = builder;
    this.table = builder.type === "MULT36X36" ? "mult36x36" : "mult";
  }

  input(input: PortPattern, key = "mdia"): Signal {
    return [{ input, key, stages: [] }];
  }

  /** A constant on the select cuts the other leg. */
  choose(select: PortPattern, parallel: Signal, shifted: Signal, key: string): Signal {
    const leg = (signal: Signal, isHigh: boolean): Signal =>
      signal.map((source) => ({ ...source, when: both(source.when, this.builder.level(select, isHigh)) }));
    return [...leg(parallel, false), ...leg(shifted, true), ...this.input(select, key)];
  }

  through(stage: Stage, ...signals: Signal[]): Signal {
    return signals.flat().map((source) => ({ ...source, stages: [...new Set([...source.stages, stage])] }));
  }

  register(parameter: string, signal: Signal): Signal {
    if (this.builder.number(parameter) !== 1) return signal;
    this.hasRegister = true;
    for (const { input, stages, when } of signal) {
      if (input === undefined) {
        this.builder.estimate("paths between a DSP block's own registers unchecked");
        continue;
      }
      // The tables have one figure for a pin that is registered at once, and one for a pin that is not.
      const column = stages.length === 0 ? 1 : 0;
      const setup = sum(this.figure(`clk_mdias_${column}`), this.adders(stages));
      this.builder.setupHold(input, "CLK", RISE, setup, this.figure(`clk_mdiah_${column}`), when);
    }
    return [{ stages: [] }];
  }

  registered(parameter: string, input: PortPattern, key?: string): Signal {
    return this.register(parameter, this.input(input, key));
  }

  /** The pipeline register lies inside the multiplier, so there is multiplying on both sides of it. */
  product(pipeline: string, ...operands: Signal[]): Signal {
    return this.through("multiply", this.register(pipeline, this.through("multiply", ...operands)));
  }

  /** Every input bit reaches every output bit through one node, which keeps the arcs linear in the width. */
  arithmetic(outputs: readonly string[], signal: Signal): void {
    const { builder } = this;
    for (const output of outputs) this.launch(output, signal);
    const direct = signal.filter((source) => source.input !== undefined);
    if (direct.length === 0) return;
    const bits = outputs.flatMap((output) => builder.find(output));
    const node = builder.addNode("result");
    for (const { input = "", key, stages, when } of direct) {
      const multiplying = stages.includes("multiply") ? this.figure(`${key}_mout`) : ZERO;
      const delay = sum(multiplying, this.adders(stages));
      for (const from of builder.find(input)) builder.link(from, node, delay, "either", when);
    }
    for (const bit of bits) builder.link(node, bit, ZERO, "positive");
  }

  /** Bit to bit, but a select reaches every bit. */
  shift(output: string, signal: Signal): void {
    const { builder } = this;
    this.launch(output, signal, builder.figure("mult.clk_sdoa"));
    for (const { input, when } of signal) {
      const bits = input === undefined ? [] : builder.find(input);
      for (const [index, to] of builder.find(output).entries()) {
        const from = bits.length === 1 ? bits[0] : bits[index];
        if (from === undefined) continue;
        builder.link(from, to, builder.figure("mult.mdia_sdoa"), bits.length === 1 ? "either" : "positive", when);
      }
    }
  }

  /** With no register, the clock, the enable and the reset have no arcs. */
  finish(resetMode: string): void {
    if (!this.hasRegister) return;
    const { builder } = this;
    const isAsynchronous = builder.text(resetMode, "SYNC") === "ASYNC";
    builder.setupHold("CE", "CLK", RISE, this.figure("clk_ces"), this.figure("clk_ceh"));
    builder.reset("RESET", "CLK", isAsynchronous, this.figure("clk_resets"), this.figure("clk_reseth"));
    if (!isAsynchronous) return;
    for (const output of this.registeredOutputs) {
      builder.launch("RESET", RISE, output, this.figure("clk_mout_0"), "preset_clear");
    }
  }

  private launch(output: string, signal: Signal, fixed?: Figure): void {
    const registers = signal.filter((source) => source.input === undefined);
    if (registers.length === 0) return;
    const delays = registers.map(({ stages }) =>
      sum(this.figure(stages.includes("multiply") ? "clk_mout_0" : "clk_mout_1"), this.adders(stages)),
    );
    const least = delays.reduce((a, b) => (a[0] < b[0] ? a : b));
    const most = delays.reduce((a, b) => (a[2] > b[2] ? a : b));
    this.builder.launch("CLK", RISE, output, fixed ?? [least[0], least[1], most[2], most[3]]);
    this.registeredOutputs.push(output);
  }

  private adders(stages: readonly Stage[]): Figure {
    return sum(
      stages.includes("add") ? this.builder.figure("padd.pdib_pout") : ZERO,
      stages.includes("accumulate") ? this.builder.figure("alu54.md0_dout") : ZERO,
    );
  }

  private figure(arc: string): Figure {
    return this.builder.figure(`${this.table}.${arc}`);
  }
}

function both(left: Logic | undefined, right: Logic | undefined): Logic | undefined {
  return left && right ? { op: "and", left, right } : (left ?? right);
}

const COMPOSED = "DSP adders estimated as sums of their stages";

function signs(path: Datapath): Signal[] {
  return [path.registered("ASIGN_REG", "ASIGN", "asign"), path.registered("BSIGN_REG", "BSIGN", "bsign")];
}

function describeMultiplier(builder: PrimitiveBuilder): void {
  const path = new Datapath(builder);
  const a = path.register("AREG", path.choose("ASEL", path.input("A"), path.input("SIA", "sdia"), "asel"));
  const b = path.register("BREG", path.choose("BSEL", path.input("B", "mdib"), path.input("SIB", "sdib"), "bsel"));
  path.arithmetic(["DOUT"], path.register("OUT_REG", path.product("PIPE_REG", a, b, ...signs(path))));
  path.shift("SOA", path.register("SOA_REG", a));
  path.shift("SOB", b);
  path.finish("MULT_RESET_MODE");
}

function describeWideMultiplier(builder: PrimitiveBuilder): void {
  const path = new Datapath(builder);
  const operands = [path.registered("AREG", "A"), path.registered("BREG", "B", "mdib"), ...signs(path)];
  path.arithmetic(
    ["DOUT"],
    path.register("OUT1_REG", path.register("OUT0_REG", path.product("PIPE_REG", ...operands))),
  );
  path.finish("MULT_RESET_MODE");
}

/** By primitive: the parameters that hold its mode, and the modes that feed the result back. */
const ACCUMULATORS: Readonly<Record<string, { readonly names: readonly string[]; readonly modes: readonly number[] }>> =
  {
    ALU54D: { names: ["ALUD_MODE", "ALUMODE"], modes: [0, 1] },
    MULTALU36X18: { names: ["MULTALU36X18_MODE"], modes: [1] },
    MULTALU18X18: { names: ["MULTALU18X18_MODE"], modes: [0, 1] },
    MULTADDALU18X18: { names: ["MULTADDALU18X18_MODE"], modes: [1] },
  };

function modeOf(type: string, number: (name: string) => number): number {
  return Math.max(...ACCUMULATORS[type].names.map(number));
}

/** True if the result feeds back with no register in the way, whenever ACCLOAD is high. The arcs leave that loop out. */
export function accumulatesUnregistered(type: string, number: (name: string) => number): boolean {
  if (!Object.hasOwn(ACCUMULATORS, type)) return false;
  return ACCUMULATORS[type].modes.includes(modeOf(type, number)) && number("OUT_REG") !== 1;
}

/** `operands` gives what the mode adds up, beside the accumulator. */
function describeAccumulator(builder: PrimitiveBuilder, operands: (path: Datapath, mode: number) => Signal[]): void {
  builder.estimate(COMPOSED);
  const path = new Datapath(builder);
  const mode = modeOf(builder.type, (name) => builder.number(name));
  const terms = operands(path, mode);
  if (ACCUMULATORS[builder.type].modes.includes(mode)) {
    const load = path.register("ACCLOAD_REG0", path.registered("ACCLOAD_REG", "ACCLOAD"));
    terms.push(path.register("ACCLOAD_REG1", load));
    if (builder.number("OUT_REG") === 1) terms.push([{ stages: [] }]);
  }
  path.arithmetic(["DOUT", "CASO"], path.register("OUT_REG", path.through("accumulate", ...terms)));
  path.finish(builder.type === "ALU54D" ? "ALU_RESET_MODE" : "MULT_RESET_MODE");
}

function adderOperands(path: Datapath, mode: number): Signal[] {
  const terms = [path.registered("BREG", "B"), path.registered("BSIGN_REG", "BSIGN")];
  if (mode !== 1) terms.push(path.registered("AREG", "A"), path.registered("ASIGN_REG", "ASIGN"));
  if (mode !== 0) terms.push(path.input("CASI"));
  return terms;
}

function productOperands(path: Datapath, mode: number, isNarrow: boolean): Signal[] {
  const terms = [
    path.product("PIPE_REG", path.registered("AREG", "A"), path.registered("BREG", "B", "mdib"), ...signs(path)),
  ];
  if (mode === 0) terms.push(path.registered("CREG", "C"));
  if (mode === 2 || (isNarrow && mode === 1)) terms.push(path.input("CASI"));
  if (mode === 2 && isNarrow) terms.push(path.registered("DREG", "D"), path.registered("DSIGN_REG", "DSIGN"));
  return terms;
}

function twoProductOperands(path: Datapath, mode: number): Signal[] {
  const terms: Signal[] = [];
  let a = path.input("SIA", "sdia");
  let b = path.input("SIB", "sdib");
  for (const index of [0, 1]) {
    const bit = (bus: string): RegExp => new RegExp(`^${bus}\\[?${index}\\]?$`);
    a = path.register(`A${index}REG`, path.choose(bit("ASEL"), path.input(`A${index}`), a, "asel"));
    b = path.register(`B${index}REG`, path.choose(bit("BSEL"), path.input(`B${index}`, "mdib"), b, "bsel"));
    const aSign = path.registered(`ASIGN${index}_REG`, bit("ASIGN"), "asign");
    const bSign = path.registered(`BSIGN${index}_REG`, bit("BSIGN"), "bsign");
    terms.push(path.product(`PIPE${index}_REG`, a, b, aSign, bSign));
  }
  path.shift("SOA", path.register("SOA_REG", a));
  path.shift("SOB", b);
  if (mode === 0) terms.push(path.registered("CREG", "C"));
  if (mode === 2) terms.push(path.input("CASI"));
  return terms;
}

function describePreAdder(builder: PrimitiveBuilder): void {
  builder.estimate(COMPOSED);
  const path = new Datapath(builder);
  const a = path.register("AREG", path.choose("ASEL", path.input("A"), path.input("SI"), "asel"));
  const b = path.registered("BREG", builder.number("BSEL_MODE", 1) === 1 ? "SBI" : "B");
  path.arithmetic(["DOUT"], path.through("add", a, b));
  path.shift("SO", path.register("SOREG", a));
  path.shift("SBO", b);
  path.finish("PADD_RESET_MODE");
}

export const DSP: readonly Primitive[] = [
  { group: "DSP", names: /^MULT(9X9|18X18)$/, describe: describeMultiplier },
  { group: "DSP", names: /^MULT36X36$/, describe: describeWideMultiplier },
  { group: "DSP", names: /^ALU54D$/, describe: (builder) => describeAccumulator(builder, adderOperands) },
  {
    group: "DSP",
    names: /^MULTALU(18|36)X18$/,
    describe: (builder) =>
      describeAccumulator(builder, (path, mode) => productOperands(path, mode, builder.type === "MULTALU18X18")),
  },
  { group: "DSP", names: /^MULTADDALU18X18$/, describe: (builder) => describeAccumulator(builder, twoProductOperands) },
  { group: "DSP", names: /^PADD(9|18)$/, describe: describePreAdder },
];
