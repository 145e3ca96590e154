import { EDGES, FALL, RISE } from "../../../support/edges.ts";
import type { Family, Figure } from "../device-data.ts";
import { type PortPattern, type Primitive, type PrimitiveBuilder, sum } from "./builder.ts";

const BUFFER_ESTIMATE = "I/O buffers estimated at a typical standard and drive";

/** The device data has no buffers. These are what the vendor's reports and SDF files show for LVCMOS and LVDS pads. */
const INPUT_BUFFER: Record<Family, Figure> = {
  GW1N: [0.844, 0.847, 2.088, 2.314],
  GW2A: [1.392, 1.542, 2.088, 2.314],
  GW5A: [0.675, 0.675, 0.683, 0.688],
};
const OUTPUT_BUFFER: Figure = [2.669, 2.669, 2.781, 2.781];
const DIFFERENTIAL_OUTPUT_BUFFER: Figure = [2.183, 2.183, 3.684, 3.684];

/** The typical delay of one tap of IODELAY; the device data has none. */
const DELAY_STEP: Record<Family, number> = { GW1N: 0.03, GW2A: 0.018, GW5A: 0.0125 };

function describeInputBuffer(builder: PrimitiveBuilder, pad = "I", complement = "IB"): void {
  const delay = builder.observed(INPUT_BUFFER[builder.tables.family], BUFFER_ESTIMATE);
  builder.path(pad, /^O[HL]?$/, delay, "positive");
  builder.path(complement, /^OH?$/, delay, "negative");
}

function describeOutputBuffer(builder: PrimitiveBuilder, pad = "O", complement = "OB"): void {
  const delay = builder.observed(builder.has(complement) ? DIFFERENTIAL_OUTPUT_BUFFER : OUTPUT_BUFFER, BUFFER_ESTIMATE);
  builder.path("I", pad, delay, "positive");
  builder.path("I", complement, delay, "negative");
  for (const output of [pad, complement]) {
    builder.launch("OEN", FALL, output, delay, "tristate_enable");
    builder.launch("OEN", RISE, output, delay, "tristate_disable");
  }
}

function describeBidirectionalBuffer(builder: PrimitiveBuilder): void {
  describeInputBuffer(builder, "IO", "IOB");
  describeOutputBuffer(builder, "IO", "IOB");
}

function firstPresent(builder: PrimitiveBuilder, ...names: string[]): string {
  return names.find((name) => builder.has(name)) ?? names[0];
}

function describeReset(builder: PrimitiveBuilder, clock: string, outputs: PortPattern, side: "i" | "o"): void {
  const reset = /^(RESET|CLEAR)$/;
  const figure = (key: string): Figure => builder.figure(`iddroddr.${key}`);
  const [recovery, removal] = side === "i" ? ["iclk_srs_a_p", "iclk_srh_a_p"] : ["oclk_srs_p_a", "oclk_srh_p_a"];
  for (const edge of EDGES) builder.recoveryRemoval(reset, clock, edge, figure(recovery), figure(removal));
  builder.launch(reset, RISE, outputs, figure(side === "i" ? "isr_q0" : "osr_q_p"), "preset_clear");
}

/** Samples on both edges of the fast clock, and hands words over on the parallel clock. */
function describeDeserializer(builder: PrimitiveBuilder): void {
  const figure = (key: string): Figure => builder.figure(`iddroddr.${key}`);
  const serial = firstPresent(builder, "ICLK", "FCLK", "CLK");
  const parallel = firstPresent(builder, "PCLK", "CLK");
  builder.setupHold("D", serial, RISE, figure("iclk_dis_p"), figure("iclk_dih_p"));
  builder.setupHold("D", serial, FALL, figure("iclk_dis_n"), figure("iclk_dih_n"));
  builder.setupHold("CALIB", serial, RISE, figure("clk_ces_p"), figure("clk_ceh_p"));
  builder.launch(parallel, RISE, /^Q\d*[02468]$/, figure("iclk_q0"));
  builder.launch(parallel, RISE, /^Q\d*[13579]$/, figure("iclk_q1"));
  describeReset(builder, serial, "Q", "i");
}

function describeSerializer(builder: PrimitiveBuilder): void {
  const figure = (key: string): Figure => builder.figure(`iddroddr.${key}`);
  const serial = firstPresent(builder, "TCLK", "FCLK", "CLK");
  const parallel = firstPresent(builder, "PCLK", "CLK");
  builder.setupHold("D", parallel, RISE, figure("clk_oposs"), figure("clk_oposh"));
  builder.setupHold("TX", parallel, RISE, figure("tclk_tss"), figure("tclk_tsh"));
  builder.launch(serial, RISE, /^Q0?$/, figure("oclk_q_p"));
  builder.launch(serial, FALL, /^Q0?$/, figure("oclk_q_n"));
  builder.launch(serial, RISE, "Q1", figure("tclk_q"));
  describeReset(builder, serial, /^Q0?$/, "o");
}

function describeDelay(builder: PrimitiveBuilder): void {
  const taps = builder.number("C_STATIC_DLY") * DELAY_STEP[builder.tables.family];
  builder.estimate("IODELAY estimated from its static taps at a typical step");
  builder.path("DI", "DO", sum(builder.figure("iodelay.GI_DO"), [taps, taps, taps, taps]), "positive");
}

function describeTestPort(builder: PrimitiveBuilder): void {
  const delay = builder.observed([0.844, 0.847, 0.982, 0.984], "JTAG port estimated as two buffers");
  builder.path("tck_pad_i", "tck_o", delay, "positive");
  builder.path("tdi_pad_i", "tdi_o", delay, "positive");
}

export const INPUT_OUTPUT: readonly Primitive[] = [
  { group: "I/O buffer", names: /^(([TE]LVDS_)?IBUF(_R|_MIPI)?|MIPI_IBUF_(HS|LP))$/, describe: describeInputBuffer },
  { group: "I/O buffer", names: /^(([TE]LVDS_)?[OT]BUF|MIPI_OBUF(_A)?)$/, describe: describeOutputBuffer },
  { group: "I/O buffer", names: /^(([TE]LVDS_|I3C_)?IOBUF(_R)?|MIPI_IBUF)$/, describe: describeBidirectionalBuffer },
  { group: "I/O logic", names: /^(IDDRC?|IDES\d+|IVIDEO)(_MEM)?$/, describe: describeDeserializer },
  { group: "I/O logic", names: /^(ODDRC?|OSER\d+|OVIDEO)(_MEM)?$/, describe: describeSerializer },
  { group: "I/O logic", names: /^IODELAY[ABC]?$/, describe: describeDelay },
  { group: "Configuration", names: /^GW_JTAG$/, describe: describeTestPort },
];
