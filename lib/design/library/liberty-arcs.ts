import { INPUT_LIMITS } from "../../formats/input/limits.ts";
import type { Group } from "../../formats/liberty/group.ts";
import { EDGES, type Edge, FALL, opposite, RISE } from "../../support/edges.ts";
import type { LibertyContext } from "./liberty-context.ts";
import { type Layer, layerWith, type PinSet } from "./liberty-pins.ts";
import type { TableReader } from "./liberty-tables.ts";
import type { Arc, ArcRole, Check, CheckRole, Logic, Port, Storage } from "./library.ts";
import { invertSense, NEGATIVE, NON_UNATE, POSITIVE, senseOf, statesOf } from "./logic-syntax.ts";
import { Table } from "./table.ts";

const EDGE_NAMES = ["rise", "fall"] as const;
const SENSES = new Map([
  ["positive_unate", POSITIVE],
  ["negative_unate", NEGATIVE],
  ["non_unate", NON_UNATE],
]);
const CHECK_ROLES = new Map<string, CheckRole>([
  ["setup", "setup"],
  ["hold", "hold"],
  ["recovery", "recovery"],
  ["removal", "removal"],
  ["skew", "skew"],
  ["non_seq_setup", "non_sequential_setup"],
  ["non_seq_hold", "non_sequential_hold"],
]);

/** What a timing group is between two ports: its role, and the pairs of edges that it joins. */
interface ArcShape {
  readonly role: ArcRole;
  readonly joins: (fromEdge: Edge, toEdge: Edge) => boolean;
}

export interface CellParts {
  readonly context: LibertyContext;
  readonly tables: TableReader;
  readonly pins: PinSet;
  readonly ports: readonly Port[];
  readonly storage: readonly Storage[];
  /** Says what is wrong with a part of the cell, which then goes without it. */
  complain(problem: string, group: Group): void;
}

/** Turns the timing groups of one cell into arcs and checks. */
export class ArcReader {
  readonly arcs: Arc[] = [];
  readonly checks: Check[] = [];
  private readonly parts: CellParts;
  /** The bits of a bus share their tables. Null where a table is unusable. */
  private readonly tables = new Map<Group, Table | null>();
  private groupCount = 0;

  constructor(parts: CellParts) {
    this.parts = parts;
    parts.pins.pins.forEach((pin, port) => {
      for (const layer of pin.layers)
        for (const timing of layer.group.groupsOf("timing")) this.readTiming(timing, port, layer);
      this.readPinLimits(port);
    });
  }

  private readTiming(timing: Group, to: number, layer: Layer): void {
    const type = timing.text("timing_type") ?? "combinational";
    // These describe a macro's inner clock tree to the tools that build the outer one.
    if (type.endsWith("_clock_tree_path")) return;
    const label = (): string =>
      `the ${type} arc from ${timing.text("related_pin") ?? timing.text("related_bus_pins") ?? "no pin"} to ${this.parts.ports[to].name}`;
    const whenText = timing.text("when");
    const when = whenText === undefined ? undefined : this.parts.pins.logic(whenText, layer);
    if (whenText && !when)
      this.parts.complain(`${label()} always applies: its condition "${whenText}" cannot be read`, timing);
    const condition = { when, sdfCondition: timing.text("sdf_cond") };

    if (type === "min_pulse_width" || type === "minimum_period") {
      const role = type === "minimum_period" ? "period" : "pulse_width";
      this.addChecks(timing, { role, reference: to, data: to, ...condition }, undefined, label);
      return;
    }
    const related = this.relatedPorts(timing, layer, label);
    // Every bit of a bus will have as many as this one.
    if (Math.max(this.groupCount + this.checks.length, related.length * layer.width) > INPUT_LIMITS.arcsPerCell) {
      throw this.parts.context.fault(`The cell has more than ${INPUT_LIMITS.arcsPerCell} arcs and checks.`, timing);
    }
    const [, checkName, checkEdge] = /^(.*)_(rising|falling)$/.exec(type) ?? [];
    const role = CHECK_ROLES.get(checkName);
    for (const from of related) {
      if (role)
        this.addChecks(
          timing,
          { role, reference: from, data: to, ...condition },
          checkEdge === "rising" ? RISE : FALL,
          label,
        );
      else this.addArcs(timing, type, { from, to, ...condition }, label);
    }
  }

  /** `related_pin` pairs two buses of one width bit by bit; `related_bus_pins` joins every bit to every bit. */
  private relatedPorts(timing: Group, { place, width }: Layer, label: () => string): number[] {
    const related = ["related_pin", "related_bus_pins"].flatMap((attribute) =>
      (timing.text(attribute)?.match(/[^\s,]+/g) ?? []).map((name) => ({
        name,
        isPaired: attribute === "related_pin",
      })),
    );
    if (related.length === 0) this.parts.complain(`${label()} is untimed: it has no related_pin`, timing);
    return related.flatMap(({ name, isPaired }) => {
      const ports = this.parts.pins.find(name);
      if (!ports) this.parts.complain(`${label()} is untimed: the cell has no pin ${name}`, timing);
      return ports && isPaired && width > 1 && ports.length === width ? [ports[place]] : (ports ?? []);
    });
  }

  private addChecks(
    timing: Group,
    check: Omit<Check, "referenceEdge" | "dataEdge">,
    referenceEdge: Edge | undefined,
    label: () => string,
  ): void {
    const margins = EDGES.map(
      (edge) => this.table(timing, `${EDGE_NAMES[edge]}_constraint`, "check", label) ?? this.linearTable(timing, edge),
    );
    if (timing.groups.length === 0 && !margins.some(Boolean))
      this.parts.complain(`${label()} is untimed: it has no table`, timing);
    for (const dataEdge of EDGES) {
      const margin = margins[dataEdge];
      const closingEdge = check.role === "period" ? dataEdge : opposite(dataEdge);
      if (margin) this.checks.push({ ...check, referenceEdge: referenceEdge ?? closingEdge, dataEdge, margin });
    }
  }

  private addArcs(
    timing: Group,
    type: string,
    ends: Pick<Arc, "from" | "to" | "when" | "sdfCondition">,
    label: () => string,
  ): void {
    const [, kind, onlyEdge] = /^(.*?)(?:_(rise|fall))?$/s.exec(type) ?? [];
    const sense = timing.text("timing_sense");
    if (sense && !SENSES.has(sense))
      this.parts.complain(`${label()} goes by the pin's function: "${sense}" is no timing_sense`, timing);
    const shape = this.shapeOf(kind, SENSES.get(sense ?? ""), ends.from, ends.to);
    if (!shape) {
      this.parts.complain(`${label()} is untimed: its timing_type is not supported`, timing);
      return;
    }
    const group = this.groupCount++;
    const delays = EDGES.map(
      (edge) => this.table(timing, `cell_${EDGE_NAMES[edge]}`, "delay", label) ?? this.linearTable(timing, edge),
    );
    const slews = EDGES.map((edge) => this.table(timing, `${EDGE_NAMES[edge]}_transition`, "delay", label));
    if (!delays.some(Boolean) && !timing.group("cell_rise") && !timing.group("cell_fall")) {
      this.parts.complain(`${label()} is untimed: it has no cell_rise or cell_fall table`, timing);
    }
    for (const fromEdge of EDGES) {
      for (const toEdge of EDGES) {
        if (!delays[toEdge] || !shape.joins(fromEdge, toEdge) || (onlyEdge && onlyEdge !== EDGE_NAMES[toEdge]))
          continue;
        const { from, to, when, sdfCondition } = ends;
        this.arcs.push({
          from,
          fromEdge,
          to,
          toEdge,
          role: shape.role,
          group,
          when,
          sdfCondition,
          delay: delays[toEdge],
          slew: slews[toEdge],
        });
      }
    }
  }

  private shapeOf(kind: string, stated: number | undefined, from: number, to: number): ArcShape | undefined {
    const port = this.parts.ports[to];
    const states = statesOf(port.function);
    const stores = this.parts.storage.filter(({ state, invertedState }) =>
      states.some((name) => name === state || name === invertedState),
    );
    const senseIn = (pick: (store: Storage) => Logic | undefined, kinds?: Storage["kind"]): number =>
      stores.reduce((sense, store) => (kinds && store.kind !== kinds ? sense : sense | senseOf(pick(store), from)), 0);
    const follows = (role: ArcRole, sense: number, only?: Edge): ArcShape => ({
      role,
      joins: (fromEdge, toEdge) =>
        (only ?? toEdge) === toEdge && (sense & (fromEdge === toEdge ? POSITIVE : NEGATIVE)) !== 0,
    });
    // Here the sense names the edge that triggers: positive for a rise.
    const triggers = (role: ArcRole, sense: number): ArcShape => ({
      role,
      joins: (fromEdge) => (sense & (fromEdge === RISE ? POSITIVE : NEGATIVE)) !== 0,
    });
    const clockRole = senseIn((store) => store.clock, "latch") ? "latch_enable" : "register";
    const floats = senseOf(port.threeState, from) || NON_UNATE;

    switch (kind) {
      case "rising_edge":
      case "falling_edge":
        return triggers(clockRole, kind === "rising_edge" ? POSITIVE : NEGATIVE);
      case "preset":
      case "clear":
        return follows("preset_clear", stated ?? NON_UNATE, kind === "preset" ? RISE : FALL);
      case "three_state_enable":
        return triggers("tristate_enable", stated ?? invertSense(floats));
      case "three_state_disable":
        return triggers("tristate_disable", stated ?? floats);
      case "combinational": {
        const direct = senseOf(port.function, from);
        if (direct) return follows("combinational", stated ?? direct);
        if (senseIn((store) => store.data, "latch")) return follows("latch_data", stated ?? NON_UNATE);
        const clockSense = senseIn((store) => store.clock);
        if (clockSense) return triggers(clockRole, clockSense);
        const isForced = senseIn((store) => store.clear) | senseIn((store) => store.preset);
        return follows(
          isForced ? "preset_clear" : "combinational",
          stated ?? (this.stateFunctionSense(from, to) || NON_UNATE),
        );
      }
      default:
        return undefined;
    }
  }

  private stateFunctionSense(from: number, to: number): number {
    const { pins } = this.parts;
    const layer = layerWith(pins.pins[to], "state_function");
    return senseOf(layer && pins.logic(layer.group.text("state_function") ?? "", layer), from);
  }

  private table(timing: Group, type: string, kind: "delay" | "check", label: () => string): Table | undefined {
    const group = timing.group(type);
    if (!group) return undefined;
    if (!this.tables.has(group)) {
      const { table, problem } = this.parts.tables.read(group, kind);
      const effect = table ? "is approximate" : type.endsWith("transition") ? "gives no slew" : "is untimed";
      if (problem) this.parts.complain(`${label()} ${effect}: its ${type} ${problem}`, group);
      this.tables.set(group, table ?? null);
    }
    return this.tables.get(group) ?? undefined;
  }

  /** The model of libraries from before tables: an intrinsic delay, plus a resistance times the load. */
  private linearTable(timing: Group, edge: Edge): Table | undefined {
    const { context } = this.parts;
    const { time, capacitance } = context.units;
    const intrinsic = context.number(timing, `intrinsic_${EDGE_NAMES[edge]}`, time);
    if (intrinsic === undefined) return undefined;
    const perLoad = context.number(timing, `${EDGE_NAMES[edge]}_resistance`, time / capacitance) ?? 0;
    return new Table(Float64Array.of(0), Float64Array.of(0, 1), Float64Array.of(intrinsic, intrinsic + perLoad));
  }

  /** Plain limits on a pin count only where no timing group gives the same check. */
  private readPinLimits(port: number): void {
    const { context, pins } = this.parts;
    const groups = pins.pins[port].layers.map(({ group }) => group);
    const add = (role: CheckRole, dataEdge: Edge, attribute: string, groupType: string, inner: string): void => {
      const limits = groups
        .flatMap((group) => [
          context.number(group, attribute),
          ...group.groupsOf(groupType).map((each) => context.number(each, inner)),
        ])
        .filter((limit) => limit !== undefined);
      if (limits.length === 0) return;
      if (
        this.checks.some(
          (check) => check.role === role && check.data === port && (role === "period" || check.dataEdge === dataEdge),
        )
      )
        return;
      const margin = Table.scalar(Math.max(...limits) * context.units.time);
      this.checks.push({
        role,
        reference: port,
        referenceEdge: role === "period" ? dataEdge : opposite(dataEdge),
        data: port,
        dataEdge,
        margin,
      });
    };
    add("pulse_width", RISE, "min_pulse_width_high", "min_pulse_width", "constraint_high");
    add("pulse_width", FALL, "min_pulse_width_low", "min_pulse_width", "constraint_low");
    add("period", RISE, "min_period", "minimum_period", "constraint");
  }
}
