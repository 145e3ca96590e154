import type { Group } from "../../formats/liberty/group.ts";
import type { Monitor } from "../../support/monitor.ts";
import { ArcReader, type CellParts } from "./liberty-arcs.ts";
import type { LibertyContext } from "./liberty-context.ts";
import { type Layer, layerWith, PinSet, type PinSource } from "./liberty-pins.ts";
import type { TableReader } from "./liberty-tables.ts";
import type { Cell, Direction, Library, Logic, Port, Storage } from "./library.ts";

const STORAGE_GROUPS = ["ff", "latch", "ff_bank", "latch_bank"];
/** Every other group of a cell (power, noise, current sources, the test view) is passed over unparsed. */
const TIMING_GROUPS = new Set([
  ...STORAGE_GROUPS,
  ...["pin", "bus", "bundle", "type", "timing", "min_pulse_width", "minimum_period"],
  ...["cell_rise", "cell_fall", "rise_transition", "fall_transition", "rise_constraint", "fall_constraint"],
]);
const DIRECTIONS: readonly Direction[] = ["input", "output", "inout", "internal"];
const GATING_ROLES = [
  ["clock", "clock_gate_clock_pin"],
  ["enable", "clock_gate_enable_pin"],
  ["test", "clock_gate_test_pin"],
  ["output", "clock_gate_out_pin"],
] as const;

type PinParts = Pick<CellParts, "context" | "pins" | "complain">;

/** Builds one cell, and warns once of all that it had to leave out. */
export function readCell(
  name: string,
  library: Library,
  context: LibertyContext,
  tables: TableReader,
  monitor?: Monitor,
): Cell {
  const group = context.file.cell(name, (type) => TIMING_GROUPS.has(type)) as Group;
  const nested = group.group("cell");
  if (nested)
    throw context.fault(`Cell ${nested.name} lies inside cell ${name}.`, nested, 'A "}" is missing before it.');
  const problems = new Map<Group, string>();
  const pins = new PinSet(context, group);
  const parts: PinParts = {
    context,
    pins,
    complain: (problem, where) => void (problems.has(where) || problems.set(where, problem)),
  };
  declareStates(group, pins);
  const storage = group.groups
    .filter(({ type }) => STORAGE_GROUPS.includes(type))
    .flatMap((each) => readStorage(each, parts));
  const ports = pins.pins.map((pin) => readPort(pin, parts));
  const { arcs, checks } = new ArcReader({ ...parts, tables, ports, storage });

  const [first] = problems;
  const estimate =
    first && `in cell ${name}, ${first[1]}${problems.size > 1 ? ` (and ${problems.size - 1} more faults)` : ""}`;
  if (first && estimate) {
    monitor?.warn({
      message: `I${estimate.slice(1)}.`,
      location: context.file.locate(first[0].offset),
      fix: "Correct the library.",
    });
  }
  return {
    name,
    kind: "leaf",
    library,
    ports,
    arcs,
    checks,
    storage,
    area: context.number(group, "area") ?? 0,
    portOrder: pins.order,
    supplyPins: pins.supplies,
    footprint: group.text("cell_footprint"),
    dontUse: group.isTrue("dont_use"),
    isClockGate: group.text("clock_gating_integrated_cell") !== undefined,
    isMacro: group.isTrue("is_macro_cell") || group.isTrue("interface_timing") || group.group("memory") !== undefined,
    isPad: group.isTrue("pad_cell") || group.isTrue("is_pad"),
    estimate,
  };
}

function bankWidth({ type, names }: Group): number {
  const width = type.endsWith("_bank") ? Number(names.at(-1)) : 1;
  return Number.isInteger(width) && width >= 1 && width <= 4096 ? width : 1;
}

function declareStates(cell: Group, pins: PinSet): void {
  for (const group of cell.groups) {
    if (STORAGE_GROUPS.includes(group.type))
      for (const name of group.names.slice(0, 2)) pins.states.set(name, bankWidth(group));
    if (group.type !== "statetable") continue;
    for (const name of group.names[1]?.match(/\S+/g) ?? []) if (!pins.find(name)) pins.states.set(name, 1);
  }
}

function readLogic(layer: Layer | undefined, attribute: string, { pins, complain }: PinParts): Logic | undefined {
  const text = layer?.group.text(attribute);
  if (!layer || !text?.trim()) return undefined;
  const logic = pins.logic(text, layer);
  if (!logic)
    complain(
      `the ${attribute} "${text.slice(0, 80)}" of ${layer.group.name} is malformed or names no pin of the cell`,
      layer.group,
    );
  return logic;
}

function readStorage(group: Group, parts: PinParts): Storage[] {
  const width = bankWidth(group);
  const isLatch = group.type.startsWith("latch");
  return Array.from({ length: width }, (_, place) => {
    const [state, invertedState] = group.names.slice(0, 2).map((name) => (width > 1 ? `${name}[${place}]` : name));
    const logic = (attribute: string): Logic | undefined => readLogic({ group, place, width }, attribute, parts);
    return {
      kind: isLatch ? "latch" : "flip_flop",
      state,
      invertedState,
      clock: logic(isLatch ? "enable" : "clocked_on"),
      data: logic(isLatch ? "data_in" : "next_state"),
      clear: logic("clear"),
      preset: logic("preset"),
    };
  });
}

function readPort(pin: PinSource, parts: PinParts): Port {
  const { context } = parts;
  const { units, file } = context;
  const isTrue = (attribute: string): boolean => layerWith(pin, attribute)?.group.isTrue(attribute) ?? false;
  const number = (attribute: string, scale: number, fallback?: string | false): number | undefined => {
    const layer = layerWith(pin, attribute);
    return layer
      ? context.number(layer.group, attribute, scale)
      : fallback
        ? context.number(file.library, fallback, scale)
        : undefined;
  };
  const stated = layerWith(pin, "direction")?.group.text("direction");
  const logic = readLogic(layerWith(pin, "function"), "function", parts);
  const direction = DIRECTIONS.find((each) => each === stated) ?? (logic ? "output" : "input");
  if (direction !== stated)
    parts.complain(`pin ${pin.name} has no valid direction, and is taken for an ${direction}`, pin.layers[0].group);

  const plain = number("capacitance", units.capacitance, `default_${direction}_pin_cap`) ?? 0;
  const capacitance = [0, 1].flatMap((side) =>
    ["rise", "fall"].map((edge) => {
      const range = layerWith(pin, `${edge}_capacitance_range`)?.group.attribute(`${edge}_capacitance_range`);
      return range
        ? context.numberAt(range, side) * units.capacitance
        : (number(`${edge}_capacitance`, units.capacitance) ?? plain);
    }),
  );
  if (direction === "input" && plain < 0)
    parts.complain(`pin ${pin.name} has a capacitance below zero`, pin.layers[0].group);
  const drives = direction === "output" || direction === "inout";
  return {
    name: pin.name,
    bus: pin.bus,
    busOffset: pin.busOffset,
    direction,
    capacitance,
    function: logic,
    threeState: readLogic(layerWith(pin, "three_state"), "three_state", parts),
    isClock: isTrue("clock"),
    gatingRole: GATING_ROLES.find(([, attribute]) => isTrue(attribute))?.[0],
    fanoutLoad: number("fanout_load", 1, direction !== "output" && "default_fanout_load"),
    maxTransition: number("max_transition", units.time, "default_max_transition"),
    maxCapacitance: number("max_capacitance", units.capacitance, drives && "default_max_capacitance"),
    minCapacitance: number("min_capacitance", units.capacitance),
    maxFanout: number("max_fanout", 1, drives && "default_max_fanout"),
  };
}
