import { RISE } from "../../../support/edges.ts";
import { type Primitive, type PrimitiveBuilder, ZERO } from "./builder.ts";

/** Each output starts a clock of its own, which stops the input clock; these arcs are the clock's insertion delay. */
function describeLoop(builder: PrimitiveBuilder): void {
  builder.path("CLKIN", "CLKOUT", builder.figure("pll.clkin_clkout"), "positive");
  for (const output of ["CLKOUTP", "CLKOUTD", "CLKOUTD3"]) {
    builder.path("CLKIN", output, builder.figure(`pll.clkin_${output.toLowerCase()}`), "positive");
  }
}

function describeDivider(builder: PrimitiveBuilder): void {
  const input = /^H?CLKIN$/;
  const figure = (key: string) => builder.figure(`clkdiv.hclkin_${key}`);
  builder.path(input, "CLKOUT", figure("clkout"), "positive");
  builder.setupHold("CALIB", input, RISE, figure("sel35_set"), figure("sel35_hold"));
  builder.recoveryRemoval("RESETN", input, RISE, figure("resetn_rec"), figure("resetn_rem"), RISE);
}

function describeGate(builder: PrimitiveBuilder): void {
  builder.estimate("clock buffers estimated at no delay, with their enables unchecked");
  builder.path(/^(CLK(IN)?\d?|I)$/, /^(CLKOUT|O)$/, ZERO, "positive");
  builder.path("CLKIN", "CLKOUTN", ZERO, "negative");
}

export const CLOCKING: readonly Primitive[] = [
  { group: "PLL", names: /^(r?PLL|PLLVR|PLLA|PLLO)$/, describe: describeLoop },
  { group: "Clock divider", names: /^CLKDIV[2G]?$/, describe: describeDivider },
  { group: "Clock buffer", names: /^(BUF[GS]|DQ?CE|DCS|DHCE(NC?)?)$/, describe: describeGate },
  { group: "Oscillator", names: /^OSC[A-Z]?$/, describe() {} },
];
