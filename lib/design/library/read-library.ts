import type { FileContext } from "../../formats/input/input-log.ts";
import { readBytes } from "../../formats/input/read.ts";
import { LibertyFile } from "../../formats/liberty/file.ts";
import type { Group } from "../../formats/liberty/group.ts";
import { LazyMap } from "../../support/lazy-map.ts";
import type { Monitor } from "../../support/monitor.ts";
import { readCell } from "./liberty-cell.ts";
import { LibertyContext } from "./liberty-context.ts";
import { TableReader } from "./liberty-tables.ts";
import type { Cell, Library, OperatingConditions, WireLoad, WireLoadSelection, WireTree } from "./library.ts";

const WIRE_TREES: readonly WireTree[] = ["worst_case", "best_case", "balanced"];
const WIRE_LOAD_MODES = ["top", "enclosed", "segmented"] as const;

export function readLibrary(path: string, files: FileContext = {}): Library {
  return parseLibrary(readBytes(path, files), path, files.monitor);
}

/** A cell is built, and what is wrong with it is said, when it is first asked for. */
export function parseLibrary(text: Buffer | string, path: string, monitor?: Monitor): Library {
  const file = new LibertyFile(typeof text === "string" ? Buffer.from(text) : text, path);
  const header = file.library;
  const context = new LibertyContext(file);
  const tables = new TableReader(context);
  const named = <Item>(type: string, read: (group: Group) => Item): Map<string, Item> =>
    new Map(header.groupsOf(type).map((group) => [group.name, read(group)]));
  const wireLoads = named("wire_load", (group) => readWireLoad(group, context));
  const wireLoadSelections = named("wire_load_selection", (group) => readSelection(group, wireLoads, context));
  const operatingConditions = named("operating_conditions", (group) => readConditions(group, context));
  const library: Library = {
    name: header.name,
    file: path,
    source: file,
    units: context.units,
    cells: new LazyMap(file.cellOffsets, (name): Cell => readCell(name, library, context, tables, monitor)),
    wireLoads,
    wireLoadSelections,
    defaultWireLoad: wireLoads.get(header.text("default_wire_load") ?? ""),
    defaultWireLoadSelection: wireLoadSelections.get(header.text("default_wire_load_selection") ?? ""),
    defaultWireLoadMode: WIRE_LOAD_MODES.find((mode) => mode === header.text("default_wire_load_mode")),
    operatingConditions,
    defaultConditions: operatingConditions.get(header.text("default_operating_conditions") ?? ""),
    nominal: {
      process: context.number(header, "nom_process"),
      voltage: context.number(header, "nom_voltage", context.units.voltage),
      temperature: context.number(header, "nom_temperature"),
    },
    thresholds: readThresholds(context),
  };
  warnOfOmissions(file, library, monitor);
  return library;
}

function readThresholds(context: LibertyContext): Library["thresholds"] {
  const header = context.file.library;
  const fractions = (name: string, fallback: number): number[] =>
    ["rise", "fall"].map((edge) => (context.number(header, `${name}_threshold_pct_${edge}`) ?? fallback) / 100);
  const [slewLower, slewUpper] = [fractions("slew_lower", 20), fractions("slew_upper", 80)];
  const slewDerate = context.number(header, "slew_derate_from_library") ?? 1;
  if (slewDerate <= 0 || slewLower.some((lower, edge) => lower >= slewUpper[edge])) {
    throw context.fault(
      "The slew thresholds make no sense.",
      header,
      "Each lower threshold must lie below the upper, and the derate above zero.",
    );
  }
  return { input: fractions("input", 50), output: fractions("output", 50), slewLower, slewUpper, slewDerate };
}

function readWireLoad(group: Group, context: LibertyContext): WireLoad {
  return {
    name: group.name,
    capacitance: context.number(group, "capacitance", context.units.capacitance) ?? 0,
    resistance: context.number(group, "resistance", context.units.resistance) ?? 0,
    slope: context.number(group, "slope") ?? 0,
    lengths: group.attributes
      .filter(({ name }) => name === "fanout_length")
      .map((entry) => ({ fanout: context.numberAt(entry, 0), length: context.numberAt(entry, 1) }))
      .sort((a, b) => a.fanout - b.fanout),
  };
}

function readSelection(
  group: Group,
  wireLoads: ReadonlyMap<string, WireLoad>,
  context: LibertyContext,
): WireLoadSelection {
  const ranges = group.attributes
    .filter(({ name }) => name === "wire_load_from_area")
    .flatMap((entry) => {
      const wireLoad = wireLoads.get(entry.values[2]);
      return wireLoad ? [{ minArea: context.numberAt(entry, 0), maxArea: context.numberAt(entry, 1), wireLoad }] : [];
    });
  return { name: group.name, ranges };
}

function readConditions(group: Group, context: LibertyContext): OperatingConditions {
  return {
    name: group.name,
    process: context.number(group, "process"),
    voltage: context.number(group, "voltage", context.units.voltage),
    temperature: context.number(group, "temperature"),
    wireTree: WIRE_TREES.find((tree) => `${tree}_tree` === group.text("tree_type")),
  };
}

function warnOfOmissions(
  file: LibertyFile,
  { nominal, defaultConditions }: Library,
  monitor: Monitor | undefined,
): void {
  const header = file.library;
  const warn = (where: { readonly offset: number } | undefined, message: string, fix: string): void => {
    if (where) monitor?.warn({ message, location: file.locate(where.offset), fix });
  };
  warn(header.attribute("include_file"), "include_file is not followed.", "Paste that file's text in its place.");
  warn(
    header.group("wire_load_table"),
    "wire_load_table models are left out.",
    "Use a wire_load model, or parasitics.",
  );
  warn(
    header.group("scaled_cell"),
    "scaled_cell groups are left out: each cell has its plain delays at all operating conditions.",
    "Use a library characterized at the conditions that you need.",
  );
  const repeated = header.groupsOf("cell").find(({ name, offset }) => file.cellOffsets.get(name) !== offset);
  warn(
    repeated,
    `Cell ${repeated?.name} is defined again further on, and the later one is used.`,
    "Remove one of them.",
  );
  const isScaled = (key: "process" | "voltage" | "temperature"): boolean =>
    (defaultConditions?.[key] ?? nominal?.[key]) !== nominal?.[key];
  if (!(["process", "voltage", "temperature"] as const).some(isScaled)) return;
  const factor = header.attributes.find(({ name, values }) => name.startsWith("k_") && Number(values[0]) !== 0);
  warn(
    factor,
    "Scaling factors are not applied: delays are those of the nominal conditions.",
    "Use a library characterized at the conditions that you need.",
  );
}
