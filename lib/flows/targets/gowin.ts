import { type Device, findDevice } from "../../design/gowin/device.ts";
import { formatStatement, type Statement } from "../../formats/gowin/cst.ts";
import { type Bit, bitName, type JsonModule } from "../../formats/yosys/json.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { didYouMean } from "../../support/suggest.ts";
import { GOWIN_NAMES } from "../build/naming.ts";
import type { Target } from "../build/plan.ts";
import { nextpnr } from "../build/tools.ts";
import { fpgaSynthesis } from "../build/yosys-script.ts";
import { addPassThroughs, widenLookupTables } from "./gowin-luts.ts";

export interface GowinSettings {
  readonly device: Device;
  readonly physical: readonly Statement[];
  /** Further options of synth_gowin and of nextpnr. */
  readonly synthesisOptions: readonly string[];
  readonly routerOptions: readonly string[];
  /** A physical constraint that names no port is an error, not a warning. */
  readonly isStrict: boolean;
}

/** Pins that configure the chip are not taken unless the user asks for them. */
const CONFIGURATION_PIN =
  /^(TCK|TMS|TDI|TDO|JTAGSEL_N|RECONFIG_N|READY|DONE|MODE\d|MCLK|MCS_N|MI|MO|SCLK|SSPI_CS_N|SI|SO|SCL|SDA|FASTRD_N|CLKHOLD_N|DIN|DOUT|WE_N)$/;

/** Revisions of a die share their part numbers. */
export function deviceOf(part: string, revision?: string, name?: string): Device {
  const device = findDevice({ part, name });
  if (revision === undefined || name !== undefined) return device;
  return findDevice({
    part,
    name: device.name.replace(/(?<=\d)[A-Z]$/, "") + revision.toUpperCase().replace(/^NA$/, ""),
  });
}

const LUTS_PER_TILE = 8;
/** Of the device's LUTs; fuller than this, placement gets hard. */
const COMFORTABLE_SHARE = 0.6;

export function gowinTarget(settings: GowinSettings, monitor: Monitor): Target {
  const { device, synthesisOptions, routerOptions } = settings;
  return {
    description: device.part,
    naming: GOWIN_NAMES,
    primitives: `read_verilog -specify -lib +/gowin/cells_sim.v +/gowin/cells_xtra_${device.family.toLowerCase()}.v`,
    synthesis: fpgaSynthesis(["synth_gowin", "-family", device.family.toLowerCase(), ...synthesisOptions].join(" ")),
    router: {
      tool: nextpnr("himbaechel-gowin"),
      clockNet: GOWIN_NAMES.buffered,
      prepare(netlist) {
        if (!device.die || !device.pins) {
          throw new InputError(`The open tools cannot place and route for ${device.part}.`, {
            fix: "Give a full part number that report_device -list shows; run syn works for any.",
          });
        }
        widenLookupTables(netlist);
        const sites = device.die.tiles.join("").replace(/[^L]/g, "").length * LUTS_PER_TILE;
        addPassThroughs(
          netlist,
          sites * COMFORTABLE_SHARE,
          routerOptions.some((option) => option.endsWith("_in_iob")),
        );
        const pins = pinStatements(netlist, settings, monitor).map(formatStatement);
        return {
          args: [
            "--device",
            device.part,
            "--vopt",
            `family=${device.die.name}`,
            "--vopt",
            "cst=pins.cst",
            ...routerOptions,
          ],
          files: { "pins.cst": `${pins.join("\n")}\n` },
        };
      },
    },
  };
}

/** The user's constraints that nextpnr knows, and a free pin for each port that has none, since it insists on one. */
function pinStatements(
  netlist: JsonModule,
  { device, physical, isStrict }: GowinSettings,
  monitor: Monitor,
): Statement[] {
  const ports = new Map<string, Bit>(
    Object.entries(netlist.ports).flatMap(([name, port]) =>
      port.bits.map((bit, at) => [bitName(name, port, at), bit] as const),
    ),
  );
  const statements = physical.flatMap((statement): Statement[] => {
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

  const located = statements.flatMap((statement) => (statement.keyword === "IO_LOC" ? [statement] : []));
  const taken = new Set(located.flatMap(({ sites }) => sites));
  const cells = Object.values(netlist.cells);
  const negativeSides = new Set(
    cells.flatMap(({ type, connections: { IB = [], OB = [], IOB = [] } }) =>
      type.includes("LVDS") ? [...IB, ...OB, ...IOB] : [],
    ),
  );
  const clockNets = new Set(
    cells.flatMap(({ connections }) =>
      Object.entries(connections).flatMap(([pin, bits]) => (/^CLK/.test(pin) ? bits : [])),
    ),
  );
  const clockPads = new Set(
    cells.flatMap(({ type, connections }) =>
      type === "IBUF" && clockNets.has(connections.O?.[0]) ? connections.I : [],
    ),
  );
  const free = [...(device.pins?.values() ?? [])].filter(
    ({ name, site, functions }) =>
      !taken.has(name) && !taken.has(site) && !functions.some((role) => CONFIGURATION_PIN.test(role)),
  );
  // Memory inside the package has ports with fixed names and no pins.
  const isInternal = (name: string): boolean => /^(O|IO)_(sdram|psram|hpram)_/.test(name);
  const unplaced = [...ports]
    .filter(
      ([name, bit]) => !located.some((each) => each.name === name) && !negativeSides.has(bit) && !isInternal(name),
    )
    .sort(([, a], [, b]) => Number(clockPads.has(b)) - Number(clockPads.has(a)));
  if (unplaced.length > free.length) {
    throw new InputError(`${unplaced.length} ports have no pin, and ${device.part} has only ${free.length} free.`, {
      fix: "Choose a larger package, or give the top module fewer ports.",
    });
  }
  for (const [name, bit] of unplaced) {
    const clockPin = clockPads.has(bit)
      ? free.findIndex(({ functions }) => functions.some((role) => role.startsWith("GCLKT")))
      : 0;
    const [pin] = free.splice(Math.max(0, clockPin), 1);
    statements.push({ keyword: "IO_LOC", name, sites: [pin.name], isExclusive: false });
  }
  if (unplaced.length > 0) {
    monitor.note({
      message: `Ports with no IO_LOC were given free pins: ${unplaced.length}, such as ${unplaced[0][0]}.`,
    });
  }
  return statements;
}
