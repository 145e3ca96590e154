import { RISE } from "../../../support/edges.ts";
import type { Primitive, PrimitiveBuilder } from "./builder.ts";

function describeLookupMemory(builder: PrimitiveBuilder): void {
  const check = (pins: string | RegExp, key: string): void =>
    builder.setupHold(pins, "CLK", RISE, builder.figure(`sram.clk_${key}_set`), builder.figure(`sram.clk_${key}_hold`));
  builder.path(/^R?AD\[?\d/, "DO", builder.figure("sram.rad0_do"));
  builder.launch("CLK", RISE, "DO", builder.figure("sram.clk_do"));
  check(/^W?AD\[?\d/, "wad0");
  check("DI", "di");
  check("WRE", "wre");
  builder.pulseWidth("CLK", builder.figure("dff.clk_clk"));
}

/** `port` is A, B or, on a single-port memory, empty. The tables name a check by its clock and its pin. */
function describeInputs(builder: PrimitiveBuilder, port: string, pins: readonly string[]): void {
  const clock = `CLK${port}`;
  const figures = (key: string, suffix = "") =>
    [
      builder.figure(`bram.${clock}_${key}_set${suffix}`.toLowerCase()),
      builder.figure(`bram.${clock}_${key}_hold${suffix}`.toLowerCase()),
    ] as const;
  for (const pin of pins) builder.setupHold(pin, clock, RISE, ...figures(pin.startsWith("BLKSEL") ? "BLKSEL" : pin));
  const isAsynchronous = builder.text("RESET_MODE", "SYNC") === "ASYNC";
  // Arora V's semi-dual port has one RESET, on the read side.
  const reset = port === "B" && !builder.has("RESETB") ? "RESET" : `RESET${port}`;
  builder.reset(reset, clock, isAsynchronous, ...figures(`RESET${port}`, isAsynchronous ? "" : "_syn"));
  builder.pulseWidth(clock, builder.figure("bram.clk_clk"));
}

function describeOutput(builder: PrimitiveBuilder, clock: string, output: string, readMode: string): void {
  const key = `bram.${clock}_${output}${builder.number(readMode) === 1 ? "" : "_bypass"}`;
  builder.launch(clock, RISE, output, builder.figure(key.toLowerCase()));
}

function describeSinglePort(builder: PrimitiveBuilder): void {
  describeInputs(builder, "", ["CE", "OCE", "WRE", "AD", "DI", "BLKSEL"]);
  describeOutput(builder, "CLK", "DO", "READ_MODE");
  // nextpnr wires a wide memory, and a ROM, through the block's two physical ports.
  for (const port of ["A", "B"]) {
    if (!builder.has(`CLK${port}`)) continue;
    describeInputs(
      builder,
      port,
      ["CE", "OCE", "WRE", "AD", "BLKSEL"].map((pin) => pin + port),
    );
    const key = `bram.clk_do${builder.number("READ_MODE") === 1 ? "" : "_bypass"}`;
    builder.launch(`CLK${port}`, RISE, "DO", builder.figure(key));
  }
}

function describeSemiDualPort(builder: PrimitiveBuilder): void {
  describeInputs(builder, "A", ["CEA", "WREA", "ADA", "DI", "BLKSELA", "BLKSEL"]);
  describeInputs(builder, "B", ["CEB", "OCE", "WREB", "ADB", "BLKSELB"]);
  describeOutput(builder, "CLKB", "DO", "READ_MODE");
}

function describeDualPort(builder: PrimitiveBuilder): void {
  for (const [index, port] of ["A", "B"].entries()) {
    describeInputs(builder, port, [...["CE", "OCE", "WRE", "AD", "DI", "BLKSEL"].map((pin) => pin + port), "BLKSEL"]);
    describeOutput(builder, `CLK${port}`, `DO${port}`, `READ_MODE${index}`);
  }
}

export const MEMORIES: readonly Primitive[] = [
  { group: "LUT RAM", names: /^RAM16S(DP)?[124]$/, describe: describeLookupMemory },
  { group: "BSRAM", names: /^(SP|p?ROM)(X9)?$/, describe: describeSinglePort },
  { group: "BSRAM", names: /^SDP(X9)?B?$/, describe: describeSemiDualPort },
  { group: "BSRAM", names: /^DP(X9)?B?$/, describe: describeDualPort },
];
