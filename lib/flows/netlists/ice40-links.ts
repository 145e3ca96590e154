import { type Bit, isSet, type JsonCell, type JsonModule, lastBitOf, textOf } from "../../formats/yosys/json.ts";

/** By the end of a global buffer's name, the output that feeds it. */
const OUTPUTS: Readonly<Record<string, string>> = {
  pllout_a: "PLLOUT_A_GLOBAL",
  pllout_b: "PLLOUT_B_GLOBAL",
  hfosc: "CLKHF",
  lfosc: "CLKLF",
};

function connect(cell: JsonCell, port: string, direction: "input" | "output", bit: Bit): void {
  cell.connections[port] = [bit];
  cell.port_directions = { ...cell.port_directions, [port]: direction };
}

/**
 * nextpnr leaves an iCE40's fixed wires out of its netlist: from a pad into a PLL, and from a pad, a PLL or an
 * oscillator into a global buffer. Without them, a clock on a port would reach no register.
 */
export function restoreFixedWires({ cells, netnames }: JsonModule): void {
  let lastBit = lastBitOf({ netnames });
  const padAt = (site: string): Bit | undefined =>
    Object.values(cells).find(({ attributes }) => textOf(attributes, "NEXTPNR_BEL") === site)?.connections
      .PACKAGE_PIN?.[0];

  for (const [name, cell] of Object.entries(cells)) {
    const padSite = textOf(cell.attributes, "BEL_PAD_INPUT");
    const pad = padSite === undefined ? undefined : padAt(padSite);
    if (pad !== undefined) connect(cell, "PACKAGEPIN", "input", pad);
    if (cell.type !== "SB_GB" || !isSet(cell.attributes, "FOR_PAD_IN")) continue;

    const [, owner, role] = /^\$?gbuf_(.*)_(io|pllout_[ab]|[hl]fosc)$/.exec(name) ?? [];
    const sourceName = [owner, `${owner}_PLL`, `${owner}_OSC`].find((each) => Object.hasOwn(cells, each));
    if (sourceName === undefined) continue;
    const source = cells[sourceName];
    const bit = role === "io" ? source.connections.PACKAGE_PIN?.[0] : ++lastBit;
    if (bit === undefined) continue;
    connect(cell, "USER_SIGNAL_TO_GLOBAL_BUFFER", "input", bit);
    if (role === "io") continue;
    connect(source, OUTPUTS[role], "output", bit);
    netnames[`${owner}_${role}`] = { bits: [bit] };
  }
}
