import type { Device } from "../../design/gowin/device.ts";
import { parsePhysicalConstraints, type Statement } from "../../formats/gowin/cst.ts";
import type { FileContext } from "../../formats/input/input-log.ts";
import { readText } from "../../formats/input/read.ts";
import { type Bit, bitName, type JsonModule } from "../../formats/yosys/json.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { didYouMean } from "../../support/suggest.ts";

export interface PinSettings {
  readonly device: Device;
  readonly physical: readonly Statement[];
  /** A physical constraint that names no port is an error, not a warning. */
  readonly isStrict: boolean;
}

/** Pins that configure the chip are not taken unless the user asks for them. */
const CONFIGURATION_PIN =
  /^(TCK|TMS|TDI|TDO|JTAGSEL_N|RECONFIG_N|READY|DONE|MODE\d|MCLK|MCS_N|MI|MO|SCLK|SSPI_CS_N|SI|SO|SCL|SDA|FASTRD_N|CLKHOLD_N|DIN|DOUT|WE_N)$/;

/** Memory inside the package has ports with fixed names and no pins. */
const INTERNAL_PORT = /^(O|IO)_(sdram|psram|hpram)_/;

export function readPhysicalStatements(paths: readonly string[], context: FileContext): Statement[] {
  return paths.flatMap((path) => {
    const { statements, warnings } = parsePhysicalConstraints(readText(path, context), path);
    for (const warning of warnings) context.monitor?.warn(warning);
    return statements;
  });
}

/** The user's constraints that nextpnr knows, and a free pin for each port that has none, since it insists on one. */
export function pinStatements(netlist: JsonModule, settings: PinSettings, monitor: Monitor): Statement[] {
  const ports = new Map<string, Bit>(
    Object.entries(netlist.ports).flatMap(([name, port]) =>
      port.bits.map((bit, at) => [bitName(name, port, at), bit] as const),
    ),
  );
  const statements = applicable(netlist, ports, settings, monitor);
  return [...statements, ...freePins(netlist, ports, statements, settings.device, monitor)];
}

function applicable(
  netlist: JsonModule,
  ports: ReadonlyMap<string, Bit>,
  { physical, isStrict }: PinSettings,
  monitor: Monitor,
): Statement[] {
  return physical.flatMap((statement): Statement[] => {
    const { keyword, location } = statement;
    if (keyword !== "IO_LOC" && keyword !== "IO_PORT") {
      const isKnown =
        keyword === "CLOCK_LOC" || (keyword === "INS_LOC" && Object.hasOwn(netlist.cells, statement.name));
      if (!isKnown)
        monitor.warn({ message: `${keyword} has no effect: nextpnr cannot apply it to this netlist.`, location });
      return isKnown ? [statement] : [];
    }
    // A bus of one bit is a scalar to Yosys.
    const name = ports.has(statement.name) ? statement.name : statement.name.replace(/\[0\]$/, "");
    if (ports.has(name)) return [{ ...statement, name }];
    const [message, fix] = [`The design has no port ${statement.name}.`, didYouMean(statement.name, ports.keys())];
    if (isStrict)
      throw new InputError(message, { location, fix: fix ?? "set_option -cst_warn_to_error 0 makes this a warning." });
    monitor.warn({ message, location, fix });
    return [];
  });
}

/** The bits of the ports that are the negative side of a pair, which goes where its positive side does. */
function negativeSides({ cells }: JsonModule): Set<Bit> {
  const bits = new Set(
    Object.values(cells).flatMap(({ type, connections: { IB = [], OB = [], IOB = [] } }) =>
      type.includes("LVDS") ? [...IB, ...OB, ...IOB] : [],
    ),
  );
  // Yosys puts a plain buffer between such a primitive and its port.
  for (const { type, connections } of Object.values(cells)) {
    const joined = /^(I|O|IO)BUF$/.test(type)
      ? [connections.I, connections.O, connections.IO].flat().filter(Number.isInteger)
      : [];
    if (joined.some((bit) => bits.has(bit))) for (const bit of joined) bits.add(bit);
  }
  return bits;
}

function clockPads({ cells }: JsonModule): Set<Bit> {
  const clockNets = new Set(
    Object.values(cells).flatMap(({ connections }) =>
      Object.entries(connections).flatMap(([pin, bits]) => (/^CLK/.test(pin) ? bits : [])),
    ),
  );
  return new Set(
    Object.values(cells).flatMap(({ type, connections }) =>
      type === "IBUF" && clockNets.has(connections.O?.[0]) ? connections.I : [],
    ),
  );
}

function freePins(
  netlist: JsonModule,
  ports: ReadonlyMap<string, Bit>,
  statements: readonly Statement[],
  device: Device,
  monitor: Monitor,
): Statement[] {
  const located = statements.flatMap((statement) => (statement.keyword === "IO_LOC" ? [statement] : []));
  const taken = new Set(located.flatMap(({ sites }) => sites));
  const [negative, clocks] = [negativeSides(netlist), clockPads(netlist)];
  const free = [...(device.pins?.values() ?? [])].filter(
    ({ name, site, functions }) =>
      !taken.has(name) && !taken.has(site) && !functions.some((role) => CONFIGURATION_PIN.test(role)),
  );
  const unplaced = [...ports]
    .filter(
      ([name, bit]) => !located.some((each) => each.name === name) && !negative.has(bit) && !INTERNAL_PORT.test(name),
    )
    .sort(([, a], [, b]) => Number(clocks.has(b)) - Number(clocks.has(a)));
  if (unplaced.length > free.length) {
    throw new InputError(`${unplaced.length} ports have no pin, and ${device.part} has only ${free.length} free.`, {
      fix: "Choose a larger package, or give the top module fewer ports.",
    });
  }
  if (unplaced.length > 0)
    monitor.note({
      message: `Ports with no IO_LOC were given free pins: ${unplaced.length}, such as ${unplaced[0][0]}.`,
    });
  return unplaced.map(([name, bit]) => {
    const clockPin = free.findIndex(
      ({ functions }) => clocks.has(bit) && functions.some((role) => role.startsWith("GCLKT")),
    );
    const [pin] = free.splice(Math.max(0, clockPin), 1);
    return { keyword: "IO_LOC", name, sites: [pin.name], isExclusive: false };
  });
}
