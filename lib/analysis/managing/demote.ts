import type { Constraints } from "../../constraints/model.ts";
import {
  clocks,
  mapReferences,
  objects,
  options,
  type Reference,
  referencesIn,
  referencesOf,
  type Statement,
  time,
} from "../../constraints/writing/statement.ts";
import { statementsOf } from "../../constraints/writing/write-sdc.ts";
import { EDGES, RISE, SIDES } from "../../support/edges.ts";
import { appendTo } from "../../support/multimap.ts";
import type { Clock, ClockArrival, Timing } from "../../timing/types.ts";
import type { Block } from "./block.ts";
import {
  CLOCK_COMMANDS,
  clockReferences,
  type Decision,
  EXCEPTION_COMMANDS,
  isClock,
  nameOf,
  unusedName,
  withOptions,
  withoutOptions,
} from "./rewriting.ts";

/** Commands on a clock that also hold for the virtual clock that stands for it outside. */
const ALSO_OUTSIDE = [...EXCEPTION_COMMANDS, "set_clock_groups", "group_path"];
/** For a clock that enters at a port, these are worked out from its arrival there. */
const AT_ENTRY = ["set_clock_latency", "set_propagated_clock"];

export function boundAndEdge(side: number, edge: number): Record<string, boolean> {
  return { [side ? "max" : "min"]: true, [edge ? "fall" : "rise"]: true };
}

/** The design's constraints as the module alone sees them: its clocks, its constants, and all that names its inside. */
export class Demotion {
  readonly decisions: Decision[] = [];
  /** The block's pins that a clock enters at. */
  readonly clockPins = new Set<number>();
  private readonly definitions: Statement[] = [];
  /** By the design's name for a clock. */
  private readonly entering = new Map<string, { readonly name: string; readonly port: Reference }[]>();
  private readonly inner = new Set<string>();
  private readonly outer = new Map<string, string>();
  private readonly taken = new Set<string>();
  private readonly block: Block;
  private readonly constraints: Constraints;
  private readonly timing: Timing;

  constructor(block: Block, constraints: Constraints, timing: Timing) {
    this.block = block;
    this.constraints = constraints;
    this.timing = timing;
    for (const { name, definition } of timing.clocks()) {
      const isOwn = (pin: number): boolean => block.holdsPin(pin) || block.pins("output").includes(pin);
      if (!definition.pins.some(isOwn)) continue;
      this.inner.add(name);
      this.taken.add(name);
    }
    for (const pin of block.pins("input")) {
      const arrivals = timing.clocksAt(pin);
      for (const rise of arrivals.filter(({ pinEdge }) => pinEdge === RISE)) this.enterClock(pin, rise, arrivals);
    }
  }

  /** The virtual clock that stands for one of the design's at the registers outside. */
  outside(clock: Clock): string {
    let name = this.outer.get(clock.name);
    if (name === undefined) {
      this.outer.set(clock.name, (name = this.newName(`${clock.name}_outside`)));
      this.definitions.push({
        command: "create_clock",
        options: options({ name, period: time(clock.period), waveform: time(...clock.waveform) }),
        operands: [],
      });
    }
    return name;
  }

  /** Call it after every `outside`. */
  statements(): Statement[] {
    const { block, timing } = this;
    const { netlist } = block.top;
    const constants = block.pins("input").flatMap((pin): Statement[] => {
      const value = timing.constantAt(netlist.pinsAcross(pin).inside[0] ?? pin)?.value;
      return value === undefined
        ? []
        : [{ command: "set_case_analysis", options: [], operands: [value, objects(block.portFor(pin))] }];
    });
    const carried = [...statementsOf(netlist, this.constraints)].flatMap((statement) => this.carry(statement) ?? []);
    return [...this.definitions, ...carried, ...constants];
  }

  private newName(wanted: string): string {
    const name = unusedName(wanted, (each) => this.taken.has(each));
    this.taken.add(name);
    return name;
  }

  private enterClock(pin: number, rise: ClockArrival, arrivals: readonly ClockArrival[]): void {
    const { clock } = rise;
    const isInverted = rise.edge !== RISE;
    const port = this.block.portFor(pin);
    const name = this.newName(isInverted ? `${clock.name}_inverted` : clock.name);
    const waveform = isInverted ? [...clock.waveform.slice(1), clock.waveform[0] + clock.period] : clock.waveform;
    const add = (command: string, given: Parameters<typeof options>[0], ...operands: Statement["operands"]): void => {
      this.definitions.push({ command, options: options(given), operands });
    };
    this.clockPins.add(pin);
    appendTo(this.entering, clock.name, { name, port });
    add("create_clock", { name, period: time(clock.period), waveform: time(...waveform), add: true }, objects(port));
    const [load] = this.block.top.netlist.pinsAcross(pin).inside;
    const isPropagated = rise.event(0).isPropagated;
    if (isPropagated) add("set_propagated_clock", {}, clocks([name]));
    for (const edge of EDGES) {
      const arrival = arrivals.find(
        (each) => each.clock === clock && each.pinEdge === edge && (each.edge !== edge) === isInverted,
      );
      for (const side of arrival ? SIDES : []) {
        const flags = boundAndEdge(side, edge);
        for (const role of SIDES) {
          const { sourceLatency, networkLatency } = (arrival as ClockArrival).event(role, side);
          const latency = rounded(sourceLatency + (isPropagated ? networkLatency : 0));
          if (latency !== 0)
            add(
              "set_clock_latency",
              { source: true, [role ? "late" : "early"]: true, ...flags },
              time(latency),
              clocks([name]),
            );
          if (!isPropagated && role === side && networkLatency !== 0)
            add("set_clock_latency", flags, time(rounded(networkLatency)), clocks([name]));
        }
        if (isPropagated && load !== undefined)
          add("set_input_transition", flags, time(rounded(this.timing.slew(load, edge, side))), objects(port));
      }
    }
  }

  private clocksFor(name: string, { command }: Statement, option: string | undefined): string[] {
    const entering = AT_ENTRY.includes(command) && option === undefined ? [] : (this.entering.get(name) ?? []);
    const isOutsideToo =
      ALSO_OUTSIDE.includes(command) || (command === "set_clock_uncertainty" && option?.endsWith("from"));
    const outer = isOutsideToo ? this.outer.get(name) : undefined;
    return [
      ...(this.inner.has(name) ? [name] : []),
      ...entering.map((each) => each.name),
      ...(outer === undefined ? [] : [outer]),
    ];
  }

  private carry(statement: Statement): Statement | undefined {
    const { block } = this;
    const { command } = statement;
    if (CLOCK_COMMANDS.includes(command))
      return this.inner.has(nameOf(statement)) ? this.carryClock(statement) : undefined;
    const isPaths = EXCEPTION_COMMANDS.includes(command) || command === "group_path";
    const carried = mapReferences(statement, (reference, option): readonly Reference[] => {
      const { kind, name } = reference;
      if (kind === "clock") return clockReferences(this.clocksFor(name, statement, option));
      if (kind === "design" || kind.startsWith("lib")) return [reference];
      if (kind !== "cell" || !`${block.path}/`.startsWith(`${name}/`)) return [block.inward(reference) ?? []].flat();
      if (!isPaths) return [{ kind: "design", name: "" }];
      return option?.endsWith("through")
        ? name === block.path
          ? block.pins("output").map((pin) => block.portFor(pin))
          : []
        : block.registers();
    });
    const inside = referencesOf(statement).filter((each) => block.inward(each));
    const outside = referencesOf(statement).filter((each) => !isClock(each) && !block.inward(each));
    if (inside.length > 0) {
      const reason = !carried
        ? "it names objects outside the block; the port delays allow for it"
        : outside.length > 0
          ? "only its part inside the block is kept"
          : "it lies inside the block";
      this.decisions.push({
        action: !carried ? "dropped" : outside.length > 0 ? "rewritten" : "kept",
        reason,
        statement: carried ?? statement,
        origin: statement.origin,
      });
    }
    return carried && withoutOptions(carried, "corner");
  }

  /** A source outside the block moves to the port where the master enters. */
  private carryClock(statement: Statement): Statement | undefined {
    const { block } = this;
    const master = this.timing.clocks().find(({ name }) => name === nameOf(statement))?.master?.name ?? "";
    const [entry] = this.entering.get(master) ?? [];
    const [source] = referencesIn(statement.options.find(([name]) => name === "source")?.[1]);
    const moved = mapReferences(withoutOptions(statement, "source", "master_clock"), (each) =>
      [block.inward(each) ?? []].flat(),
    );
    const place = source && (block.inward(source) ?? entry?.port);
    if (!moved || !source) return moved;
    if (place && (entry || this.inner.has(master))) {
      return withOptions(
        moved,
        ["source", objects(place)],
        ["master_clock", clocks([this.inner.has(master) ? master : entry.name])],
      );
    }
    const { period, waveform } = this.timing.clocks().find(({ name }) => name === nameOf(statement)) as Clock;
    const given = options({ name: nameOf(statement), period: time(period), waveform: time(...waveform), add: true });
    return { ...moved, command: "create_clock", options: given };
  }
}

/** To a femtosecond, past the noise of single-precision delays. */
export function rounded(value: number): number {
  return Math.round(value * 1e6) / 1e6 + 0;
}
