import { FALL, RISE } from "../../../support/edges.ts";
import type { Figure } from "../device-data.ts";
import { combine, type Primitive, type PrimitiveBuilder, type Sense, sum, times } from "./builder.ts";

/**
 * The router gives a cell's inputs to whichever physical pins it likes, so before routing a pin's
 * delay is unknown: the slow corner takes their mean and the fast corner the least.
 */
function anyPin(builder: PrimitiveBuilder, keys: readonly string[]): Figure {
  const figures = keys.map((key) => builder.figure(key));
  const least = combine(Math.min, ...figures);
  const mean = times(sum(...figures), 1 / figures.length);
  return [least[0], least[1], mean[2], mean[3]];
}

const lookup = (builder: PrimitiveBuilder): Figure => anyPin(builder, ["lut.a_f", "lut.b_f", "lut.c_f", "lut.d_f"]);

/** The first multiplexer after a pair of LUTs is tabulated together with them. */
function firstMultiplexer(builder: PrimitiveBuilder): Figure {
  return combine((through, to) => through - to, builder.figure("lut.a_ofx"), builder.figure("lut.a_f"));
}

/** A clock keeps its sense through a gate only if the truth table says so. */
export function inputSense(truthTable: number, inputs: number, input: number): Sense {
  let rises = false;
  let falls = false;
  for (let row = 0; row < 1 << inputs; row++) {
    if (row & (1 << input)) continue;
    const change = ((truthTable >> (row | (1 << input))) & 1) - ((truthTable >> row) & 1);
    rises ||= change > 0;
    falls ||= change < 0;
  }
  if (rises === falls) return "either";
  return rises ? "positive" : "negative";
}

function describeLookupTable(builder: PrimitiveBuilder): void {
  const inputs = Number(builder.type.at(-1));
  if (inputs <= 4) {
    const truthTable = builder.number("INIT");
    for (let input = 0; input < inputs; input++) {
      builder.path(`I${input}`, "F", lookup(builder), inputSense(truthTable, inputs, input));
    }
    return;
  }
  // Four-input tables feed a tree of multiplexers, one level for each further input.
  const levelsAfter = (input: number): Figure => times(builder.figure("lut.fx_ofx1"), inputs - 1 - input);
  builder.path(/^I[0-3]$/, "F", sum(lookup(builder), firstMultiplexer(builder), levelsAfter(4)));
  for (let input = 4; input < inputs; input++) {
    builder.path(
      `I${input}`,
      "F",
      sum(builder.figure(input === 4 ? "lut.m0_ofx0" : "lut.m1_ofx1"), levelsAfter(input)),
    );
  }
}

function describeMultiplexer(builder: PrimitiveBuilder): void {
  if (builder.type.startsWith("MUX2_")) {
    const isFirst = builder.type === "MUX2_LUT5";
    builder.path("I", "O", isFirst ? firstMultiplexer(builder) : builder.figure("lut.fx_ofx1"), "positive");
    builder.path("S", "O", builder.figure(isFirst ? "lut.m0_ofx0" : "lut.m1_ofx1"));
    return;
  }
  // A free-standing multiplexer starts in LUTs.
  const levels = builder.find("S").length - 1;
  const delay = sum(lookup(builder), times(builder.figure("lut.fx_ofx1"), levels));
  builder.path("I", "O", delay, "positive");
  builder.path("S", "O", delay);
}

function describeArithmetic(builder: PrimitiveBuilder): void {
  builder.path(/^I[013]$/, "SUM", anyPin(builder, ["alu.a_f", "alu.b_f", "alu.d_f"]));
  builder.path(/^I[013]$/, "COUT", anyPin(builder, ["alu.a0_fco", "alu.b0_fco", "alu.d0_fco"]));
  builder.path("CIN", "SUM", builder.figure("alu.fci_f0"));
  builder.path("CIN", "COUT", builder.figure("alu.fci_fco"));
}

/** Like the vendor's tool, this times a latch as a flip-flop on its closing edge, with no transparency. */
function describeRegister(builder: PrimitiveBuilder): void {
  const isLatch = builder.type.startsWith("DL");
  const isInverted = /^(DFF|DL)N/.test(builder.type);
  const active = isInverted === isLatch ? RISE : FALL;
  const clock = /^(CLK|G)$/;
  const figure = (arc: string): Figure => builder.figure(`${isLatch ? "dl" : "dff"}.${arc}`);
  const edge = isInverted ? "neg" : "pos";
  const enableSetup = isLatch || !isInverted ? `ce_clkset${edge}` : "ce_clksteneg";

  builder.launch(clock, active, "Q", figure(`clk_q${edge}`));
  builder.setupHold("D", clock, active, figure(`di_clkset${edge}`), figure(`di_clkhold${edge}`));
  builder.setupHold("CE", clock, active, figure(enableSetup), figure(`ce_clkhold${edge}`));
  if (!isLatch) {
    builder.setupHold(/^(RE)?SET$/, clock, active, figure(`lsr_clkset${edge}_syn`), figure(`lsr_clkhold${edge}_syn`));
  }
  const forcing = /^(CLEAR|PRESET)$/;
  builder.recoveryRemoval(forcing, clock, active, figure(`lsr_clkset${edge}_asyn`), figure(`lsr_clkhold${edge}_asyn`));
  builder.launch(forcing, RISE, "Q", figure("lsr_q"), "preset_clear");
  builder.pulseWidth(clock, builder.figure("dff.clk_clk"));
}

export const LOGIC: readonly Primitive[] = [
  { group: "LUT", names: /^LUT[1-8]$/, describe: describeLookupTable },
  { group: "LUT", names: /^INV$/, describe: (builder) => builder.path("I", "O", lookup(builder), "negative") },
  { group: "LUT", names: /^ROM16$/, describe: (builder) => builder.path("AD", "DO", lookup(builder)) },
  { group: "MUX", names: /^MUX(2|4|8|16|32|2_LUT[5-8]|2_MUX(8|16|32))$/, describe: describeMultiplexer },
  { group: "ALU", names: /^ALU$/, describe: describeArithmetic },
  { group: "Flip-flop", names: /^DFFN?[SRPC]?E?$/, describe: describeRegister },
  { group: "Latch", names: /^DLN?[PC]?E?$/, describe: describeRegister },
  {
    group: "Constant",
    names: /^(GOWIN_)?(GND|VCC)$/,
    describe: (builder) =>
      builder.set(/^[GV]$/, { function: { op: "constant", value: /VCC/.test(builder.type) ? 1 : 0 } }),
  },
  { group: "Configuration", names: /^(GSR|BANDGAP|PINCFG)$/, describe() {} },
];
