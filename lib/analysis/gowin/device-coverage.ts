import { groupOf, modelPrimitive, portLookup, primitiveNames, UNMODELLED } from "../../design/gowin/catalogue.ts";
import { leafInstances } from "../../design/gowin/cells.ts";
import { type Device, delayTables, describeCorner, gradesOf } from "../../design/gowin/device.ts";
import { blocksOf } from "../../design/gowin/grid.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";

/** Primitives of one group whose delays have the same standing. */
export interface Coverage {
  readonly group: string;
  readonly primitives: readonly string[];
  readonly standing: "device data" | "estimate" | "none";
  readonly reason?: string;
  /** How many instances the design has. */
  readonly used?: number;
}

export interface DeviceDescription {
  readonly device: Device;
  readonly facts: readonly (readonly [label: string, value: string])[];
  readonly coverage: readonly Coverage[];
}

function coverageOf(device: Device, netlist: Netlist | undefined): Coverage[] {
  const tables = delayTables(device);
  const portsOf = portLookup(device.family);
  const types = netlist && [...leafInstances(netlist)].map((instance) => netlist.cellOf(instance).name);
  const rows = new Map<string, Coverage>();
  for (const type of new Set([...primitiveNames(device.family), ...(types ?? [])])) {
    const group = groupOf(type) ?? "Other";
    const reason = modelPrimitive(type, portsOf(type) ?? [], () => undefined, tables).cell.estimate ?? tables.estimate;
    const standing = reason === UNMODELLED ? "none" : reason ? "estimate" : "device data";
    const known = rows.get(group + reason);
    const used = types && (known?.used ?? 0) + types.filter((name) => name === type).length;
    rows.set(group + reason, { group, standing, reason, used, primitives: [...(known?.primitives ?? []), type] });
  }
  const rank = ({ standing }: Coverage): number => ["device data", "estimate", "none"].indexOf(standing);
  return [...rows.values()].sort((a, b) => rank(a) - rank(b) || a.group.localeCompare(b.group));
}

export function describeDevice(device: Device, netlist?: Netlist): DeviceDescription {
  const { die, pins, family, packageName } = device;
  const banks = [...new Set([...(pins?.values() ?? [])].map(({ bank }) => bank))].sort((a, b) => a - b);
  const blocks =
    die && (["BSRAM", "DSP", "PLL"] as const).map((kind) => `${blocksOf(die, kind).length} ${kind}`).join(", ");
  // A second pad that is bonded to a ball is listed as BALL_PAD.
  const pinCount = [...(pins?.keys() ?? [])].filter((name) => !name.includes("_")).length;
  const logic = die?.tiles.join("").replace(/[^L]/g, "").length ?? 0;
  const facts: [string, string][] = [
    ["Grid", die ? `${die.tiles.length} rows by ${die.tiles[0].length} columns (die ${die.name})` : "not in the data"],
    ["Sites in the data", die ? `${logic * 8} LUT4, ${blocks}` : "none"],
    ["Package", pins ? `${packageName}: ${pinCount} user I/O pins in banks ${banks.join(", ")}` : "not in the data"],
    ["Setup corner", describeCorner(device, "slow")],
    [
      "Hold corner",
      describeCorner(device, "fast") + (family === "GW5A" ? " (an estimate, scaled from the slow corner)" : ""),
    ],
    ["Speed grades", gradesOf(family, die).join(", ")],
    ["Wires", "an estimate, unless an SDF gives them"],
  ];
  return { device, facts, coverage: coverageOf(device, netlist) };
}
