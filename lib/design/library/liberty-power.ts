import type { LibertyFile } from "../../formats/liberty/file.ts";
import type { Group } from "../../formats/liberty/group.ts";
import { LibertyContext } from "./liberty-context.ts";
import { type Layer, layerWith, PinSet } from "./liberty-pins.ts";
import { TableReader } from "./liberty-tables.ts";
import type { Cell, Logic } from "./library.ts";
import type { Table } from "./table.ts";

/** The energy that a cell spends inside itself when one of its ports switches. */
export interface InternalEnergy {
  readonly port: number;
  /** The input whose change caused it. */
  readonly related?: number;
  readonly when?: Logic;
  readonly whenText?: string;
  readonly supply?: string;
  /** In pJ, by the port's edge, over the input slew and the output load. */
  readonly tables: readonly (Table | undefined)[];
}

export interface Leakage {
  readonly when?: Logic;
  readonly whenText?: string;
  readonly supply?: string;
  readonly watts: number;
}

export interface SupplyPin {
  readonly name: string;
  /** `other`: a well, or a supply that the cell makes itself. No rail current flows there. */
  readonly kind: "power" | "ground" | "other";
  readonly isPrimary: boolean;
  readonly voltage?: number;
}

/** What a library says of a cell's power. Ports are numbered as the cell's. */
export interface CellPower {
  readonly internal: readonly InternalEnergy[];
  readonly leakages: readonly Leakage[];
  /** `cell_leakage_power`, or the library's default for it. */
  readonly meanLeakage?: number;
  readonly supplies: readonly SupplyPin[];
  /** By port, its `related_power_pin`. */
  readonly portSupplies: readonly (string | undefined)[];
  /** What had to be left out, each as a clause. */
  readonly problems: readonly string[];
}

const POWER_GROUPS = new Set([
  ...["pin", "bus", "bundle", "type", "pg_pin", "ff", "latch", "ff_bank", "latch_bank", "statetable"],
  ...["leakage_power", "internal_power", "rise_power", "fall_power", "power"],
]);
const NO_POWER: CellPower = { internal: [], leakages: [], supplies: [], portSupplies: [], problems: [] };

interface FileReaders {
  readonly context: LibertyContext;
  readonly tables: TableReader;
}

const readers = new WeakMap<LibertyFile, FileReaders>();
const known = new WeakMap<Cell, CellPower>();

/** Parsed on first use, so that a run that asks for no power pays nothing. */
export function cellPower(cell: Cell): CellPower {
  const power = known.get(cell) ?? readPower(cell);
  known.set(cell, power);
  return power;
}

function readersOf(file: LibertyFile): FileReaders {
  const found = readers.get(file);
  if (found) return found;
  const context = new LibertyContext(file);
  const made = { context, tables: new TableReader(context, "power_lut_template") };
  readers.set(file, made);
  return made;
}

function readPower(cell: Cell): CellPower {
  const file = cell.library?.source;
  const group = file?.cell(cell.name, (type) => POWER_GROUPS.has(type));
  if (!file || !group) return NO_POWER;
  const { context, tables } = readersOf(file);
  const pins = new PinSet(context, group);
  for (const { state, invertedState } of cell.storage)
    for (const name of invertedState ? [state, invertedState] : [state]) pins.states.set(name, 1);
  for (const table of group.groupsOf("statetable"))
    for (const name of table.names[1]?.match(/\S+/g) ?? []) if (!pins.find(name)) pins.states.set(name, 1);
  const problems = new Set<string>();

  /** Undefined for a group whose condition cannot be read. */
  const conditionOf = (layer: Layer): Pick<Leakage, "when" | "whenText" | "supply"> | undefined => {
    const whenText = layer.group.text("when")?.trim() || undefined;
    const when = whenText === undefined ? undefined : pins.logic(whenText, layer);
    if (when || whenText === undefined) return { when, whenText, supply: layer.group.text("related_pg_pin") };
    problems.add(`the condition "${whenText.slice(0, 80)}" is malformed or names no pin of the cell`);
    return undefined;
  };
  const parsed = new Map<Group, Table | undefined>();
  const tableOf = (source: Group | undefined): Table | undefined => {
    if (source && !parsed.has(source)) {
      const { table, problem } = tables.read(source, "energy");
      if (!table) problems.add(`a ${source.type} table ${problem}`);
      parsed.set(source, table);
    }
    return source && parsed.get(source);
  };
  const energiesOf = (port: number, layer: Layer): InternalEnergy[] => {
    const { group: source, place, width } = layer;
    const condition = conditionOf(layer);
    if (!condition) return [];
    const edges = ["rise_power", "fall_power"].map((type) => tableOf(source.group(type) ?? source.group("power")));
    const names = (source.text("related_pin") ?? source.text("related_bus_pins"))?.match(/\S+/g) ?? [];
    const related = names.flatMap((name) => {
      const ports = pins.find(name);
      if (!ports) problems.add(`the related_pin ${name} of an internal_power group is no pin of the cell`);
      return ports?.length === width ? [ports[place]] : (ports ?? []);
    });
    const energy = { port, ...condition, tables: edges };
    // The energy of an input is spent once for each of its own edges, whatever pins it is related to.
    if (related.length === 0 || cell.ports[port].direction === "input") return [energy];
    return related.map((from) => ({ ...energy, related: from }));
  };

  const internal = pins.pins.flatMap(({ layers }, port) => {
    const layer = layers.findLast((each) => each.group.group("internal_power"));
    return layer?.group.groupsOf("internal_power").flatMap((each) => energiesOf(port, { ...layer, group: each })) ?? [];
  });
  const { power } = context.units;
  const leakages = group.groupsOf("leakage_power").flatMap((each): Leakage[] => {
    const condition = conditionOf({ group: each, place: 0, width: 1 });
    return condition ? [{ ...condition, watts: context.number(each, "value", power) ?? 0 }] : [];
  });
  return {
    internal,
    leakages,
    meanLeakage:
      context.number(group, "cell_leakage_power", power) ??
      (context.number(file.library, "default_cell_leakage_power", power) || undefined),
    supplies: group.groupsOf("pg_pin").map((pin) => readSupply(pin, context)),
    portSupplies: pins.pins.map((pin) => layerWith(pin, "related_power_pin")?.group.text("related_power_pin")),
    problems: [...problems],
  };
}

function readSupply(pin: Group, context: LibertyContext): SupplyPin {
  const [, rank, kind] = /^(primary|backup)_(power|ground)$/.exec(pin.text("pg_type") ?? "") ?? [];
  const entry = context.file.library.attributes.findLast(
    ({ name, values }) => name === "voltage_map" && values[0] === pin.text("voltage_name"),
  );
  return {
    name: pin.name,
    kind: kind === "power" || kind === "ground" ? kind : "other",
    isPrimary: rank === "primary",
    voltage: entry && context.numberAt(entry, 1) * context.units.voltage,
  };
}
