import type { Device, PackagePin } from "../../design/gowin/device.ts";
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
    // Of a pair's two pins nextpnr would take the negative one, which gets a statement of its own.
    if (ports.has(name))
      return [
        keyword === "IO_LOC" ? { ...statement, name, sites: statement.sites.slice(0, 1) } : { ...statement, name },
      ];
    const [message, fix] = [`The design has no port ${statement.name}.`, didYouMean(statement.name, ports.keys())];
    if (isStrict)
      throw new InputError(message, { location, fix: fix ?? "set_option -cst_warn_to_error 0 makes this a warning." });
    monitor.warn({ message, location, fix });
    return [];
  });
}

/** The bits of the two ports of each differential buffer. */
function differentialPairs({ cells }: JsonModule): { positive: Bit; negative: Bit; isTrue: boolean }[] {
  // Yosys puts a plain buffer between such a primitive and its port.
  const outer = new Map<Bit, Bit>();
  for (const { type, connections } of Object.values(cells)) {
    const [pad] = connections[{ IBUF: "I", OBUF: "O", IOBUF: "IO" }[type] ?? ""] ?? [];
    for (const [bit] of pad === undefined ? [] : Object.values(connections)) outer.set(bit, pad);
  }
  return Object.values(cells).flatMap(({ type, connections }) => {
    const pin = type.includes("LVDS") ? ["I", "O", "IO"].find((each) => connections[`${each}B`]) : undefined;
    if (pin === undefined) return [];
    const [positive, negative] = [pin, `${pin}B`].map(
      (each) => outer.get(connections[each]?.[0]) ?? connections[each]?.[0],
    );
    return { positive, negative, isTrue: type.startsWith("T") };
  });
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
  const pins = [...(device.pins?.values() ?? [])];
  const located = statements.flatMap((statement) => (statement.keyword === "IO_LOC" ? [statement] : []));
  const taken = new Set(located.flatMap(({ sites }) => sites));
  const isFree = (pin: PackagePin | undefined): pin is PackagePin =>
    pin !== undefined &&
    !taken.has(pin.name) &&
    !taken.has(pin.site) &&
    !pin.functions.some((role) => CONFIGURATION_PIN.test(role));
  const partnerOf = (pin: PackagePin | undefined): PackagePin | undefined =>
    pins.find(({ site }) => pin?.site.endsWith("A") && site === pin.site.replace(/A$/, "B"));
  const pinOfPort = new Map(
    located.map(({ name, sites: [first] }) => [
      ports.get(name),
      pins.find((pin) => pin.name === first || pin.site === first),
    ]),
  );
  const added: Statement[] = [];
  const chosen: string[] = [];
  const assign = (bit: Bit, choose: () => PackagePin | undefined, isChosen: boolean): void => {
    const [name] = [...ports].find(([, each]) => each === bit) ?? [];
    if (name === undefined || pinOfPort.has(bit) || INTERNAL_PORT.test(name)) return;
    const pin = choose();
    if (!pin) {
      throw new InputError(`${device.part} has no pin left that suits the port ${name}.`, {
        fix: "Choose a larger package, or give the top module fewer ports.",
      });
    }
    pinOfPort.set(bit, pin);
    taken.add(pin.name);
    added.push({ keyword: "IO_LOC", name, sites: [pin.name], isExclusive: false });
    if (isChosen) chosen.push(name);
  };

  // Pairs and clocks need particular pins, so they choose first.
  for (const { positive, negative, isTrue } of differentialPairs(netlist)) {
    const suits = (pin: PackagePin): boolean =>
      Boolean(isTrue ? pin.isTrueLvds : pin.isDifferential && !pin.isTrueLvds);
    assign(positive, () => pins.find((pin) => isFree(pin) && suits(pin) && isFree(partnerOf(pin))), true);
    assign(negative, () => partnerOf(pinOfPort.get(positive)), false);
  }
  for (const bit of clockPads(netlist)) {
    const isForClock = (pin: PackagePin): boolean => pin.functions.some((role) => role.startsWith("GCLKT"));
    assign(bit, () => pins.filter(isFree).find(isForClock) ?? pins.find(isFree), true);
  }
  for (const bit of ports.values()) assign(bit, () => pins.find(isFree), true);
  if (chosen.length > 0)
    monitor.note({ message: `Ports with no IO_LOC were given free pins: ${chosen.length}, such as ${chosen[0]}.` });
  return added;
}
