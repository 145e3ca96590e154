import { type Bit, decodeValue, type JsonCell, type JsonModule, lastBitOf } from "../../formats/yosys/json.ts";
import { outputsOf, passThroughName } from "../build/naming.ts";

/** nextpnr times no path through some of Gowin's LUTs, so it neither optimises nor reports it. These changes avoid them. */

/** nextpnr has delays for LUT4 alone. */
export function widenLookupTables({ cells }: JsonModule): void {
  for (const cell of Object.values(cells)) {
    const inputs = /^LUT([1-3])$/.exec(cell.type)?.[1];
    if (!inputs) continue;
    const rows = 2 ** Number(inputs);
    const table = BigInt(decodeValue(cell.parameters?.INIT) ?? 0)
      .toString(2)
      .padStart(rows, "0")
      .slice(-rows);
    cell.type = "LUT4";
    cell.parameters = { ...cell.parameters, INIT: table.repeat(16 / rows) };
  }
}

/**
 * A register's data comes through the LUT beside it. Where that LUT is not the driver, nextpnr adds one after
 * placement, and leaves it out of its timing. Adding them beforehand takes more sites, so it is done only while
 * at most `room` LUTs are then in use. `packsPads` leaves the registers next to input pads free to move into them.
 */
export function addPassThroughs({ cells, netnames }: JsonModule, room: number, packsPads: boolean): void {
  const drivers = new Map<Bit, JsonCell>();
  const uses = new Map<Bit, number>();
  let lastBit = lastBitOf({ netnames });
  for (const cell of Object.values(cells)) {
    for (const bit of outputsOf(cell)) drivers.set(bit, cell);
    for (const bit of Object.values(cell.connections).flat()) uses.set(bit, (uses.get(bit) ?? 0) + 1);
  }
  const registers = Object.entries(cells).filter(([, { type, connections }]) => {
    const [data] = type.startsWith("DFF") ? (connections.D ?? []) : [];
    const driver = drivers.get(data)?.type ?? "GND";
    const isPaired = driver === "LUT4" && uses.get(data) === 2;
    return !isPaired && !/^(GND|VCC)$/.test(driver) && !(packsPads && driver.endsWith("BUF"));
  });
  if (registers.length + Object.values(cells).filter(({ type }) => /^(LUT4|ALU)$/.test(type)).length > room) return;
  for (const [name, register] of registers) {
    const lut = passThroughName(name);
    cells[lut] = {
      type: "LUT4",
      parameters: { INIT: "1111111100000000" },
      port_directions: { I3: "input", F: "output" },
      connections: { I3: register.connections.D, F: [++lastBit] },
    };
    register.connections.D = [lastBit];
    netnames[`${lut}_0`] = { bits: [lastBit] };
  }
}
