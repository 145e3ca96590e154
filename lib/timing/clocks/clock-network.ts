import { isDeepStrictEqual } from "node:util";
import type { ClockDefinition, ClockDerivation, Constraints, Origin, Quad, Setting } from "../../constraints/model.ts";
import type { TimingRules } from "../../constraints/timing-rules.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { EARLY, EDGES, type Edge, LATE, SIDES, type Side } from "../../support/edges.ts";
import type { Monitor } from "../../support/monitor.ts";
import { driverNode, loadNode } from "../graph/graph.ts";
import type { LiveGraph } from "../graph/live-graph.ts";
import type { Clock, Finding } from "../types.ts";
import { ClockEntries } from "./clock-entries.ts";
import { ClockMarks } from "./clock-marks.ts";
import { type ClockDelays, ClockSpread } from "./clock-spread.ts";
import { causingEdge, deriveWaveform, type Waveform } from "./waveform.ts";

export interface ClockNetworkOptions {
  readonly timing?: ClockDelays;
  /** By role, the side whose constraints (`-min`, `-max`) apply. */
  readonly sides: readonly Side[];
  readonly monitor: Monitor;
  /** Another network's of the same constraints, so that a clock is one object everywhere. */
  readonly clocks?: readonly Clock[];
}

/** Where every clock goes and when it gets there, early and late. */
export class ClockNetwork {
  readonly clocks: Clock[] = [];
  readonly entries: ClockEntries;
  readonly marks: ClockMarks;
  readonly findings: Finding[] = [];
  /** By clock edge, the entry that port delays refer to. */
  readonly portEntries: number[] = [];
  readonly timing: ClockDelays;
  private readonly knownClocks: readonly Clock[];
  private readonly live: LiveGraph;
  private readonly constraints: Constraints;
  private readonly rules: TimingRules;
  private readonly sides: readonly Side[];
  private readonly spread: ClockSpread;
  /** By clock, the range of its entries that are seeds. */
  private readonly seeds: (readonly [number, number])[] = [];
  /** By clock, then by `side * 2 + edge`. */
  private readonly slews: (readonly number[])[] = [];
  private readonly sourcePathPins = new Set<number>();
  private readonly latencies: (Quad | undefined)[] = [];

  constructor(live: LiveGraph, constraints: Constraints, { timing, sides, monitor, clocks = [] }: ClockNetworkOptions) {
    this.live = live;
    this.constraints = constraints;
    this.rules = constraints.rules;
    this.sides = sides;
    this.timing = timing;
    this.knownClocks = clocks;
    this.entries = new ClockEntries(live.graph.pinCount);
    this.marks = new ClockMarks(live.graph, constraints);
    this.spread = new ClockSpread(live, this.entries, this.marks, timing, this.rules);
    const waiting = new Map<ClockDefinition, ClockDerivation>();
    for (const definition of constraints.clocks.values()) {
      monitor.poll();
      if ("period" in definition.shape) this.add(definition, definition.shape);
      else waiting.set(definition, definition.shape);
    }
    // A generated clock may be the master of another, in any order of definition.
    for (let count = Number.POSITIVE_INFINITY; waiting.size < count; ) {
      count = waiting.size;
      for (const [definition, derivation] of waiting) {
        monitor.poll();
        if (this.generate(definition, derivation)) waiting.delete(definition);
      }
    }
    for (const [definition, { master, sourcePin }] of waiting) {
      const cause =
        master === undefined
          ? `no clock reaches its source ${live.graph.netlist.pinName(sourcePin)}`
          : `its master ${master} is not defined`;
      this.report(
        "no_master",
        definition,
        `Generated clock ${definition.name} is ignored, and what it clocks is not timed: ${cause}.`,
        "Define the master clock, or correct -source.",
      );
    }
  }

  get hasPropagatedClock(): boolean {
    return this.entries.traits.some(({ hasIdealSlew }) => !hasIdealSlew);
  }

  /** The first of a pin's entries; follow `entries.next` for the rest. */
  firstAt(pin: number): number {
    const load = this.entries.first(loadNode(pin));
    return load === NONE ? this.entries.first(driverNode(pin)) : load;
  }

  entriesAt(pin: number): number[] {
    const found = [];
    for (let entry = this.firstAt(pin); entry !== NONE; entry = this.entries.next[entry]) found.push(entry);
    return found.reverse();
  }

  clockOf(entry: number): Clock {
    return this.clocks[this.entries.clockEdge[entry] >> 1];
  }

  /** The time from the clock's edge to the entry's pin. */
  latency(entry: number, role: Side): number {
    const { entries } = this;
    if (entries.traitsOf(entry).isPropagated) return entries.time[entry * 2 + role];
    return entries.sourceLatency[entry * 2 + role] + (this.idealLatency(entry, role)?.value ?? 0);
  }

  /** The latency constraints behind `latency`. */
  origins(entry: number, role: Side): Origin[] {
    const { definition } = this.clockOf(entry);
    const source = this.sourceLatency(
      definition,
      definition.pins[0],
      (this.entries.clockEdge[entry] & 1) as Edge,
      role,
    );
    const network = this.entries.traitsOf(entry).isPropagated ? undefined : this.idealLatency(entry, role);
    return [source, network].flatMap((setting) => (setting ? [setting.origin] : []));
  }

  /** The worst `set_clock_transition` (zero without one) of the ideal clocks at a pin; NaN if there are none. */
  readonly idealSlew = (pin: number, edge: Edge, side: Side): number => {
    const { entries } = this;
    let worst = Number.NaN;
    for (let entry = entries.first(loadNode(pin)); entry !== NONE; entry = entries.next[entry]) {
      if (!entries.traitsOf(entry).hasIdealSlew) continue;
      const slew = this.slews[entries.clockEdge[entry] >> 1][side * 2 + edge];
      if (Number.isNaN(worst) || slew > worst === (side === LATE)) worst = slew;
    }
    return worst;
  };

  /** The registers' clock pins whose ideal slew is another in the other network. */
  pinsWithOtherSlews(other: ClockNetwork): number[] {
    const isIdeal = !this.hasPropagatedClock && !other.hasPropagatedClock;
    if (isIdeal && isDeepStrictEqual(this.slews, other.slews) && this.arrivesLike(other)) return [];
    const differs = (pin: number): boolean =>
      SIDES.some((side) =>
        EDGES.some((edge) => !Object.is(this.idealSlew(pin, edge, side), other.idealSlew(pin, edge, side))),
      );
    const nodes = new Set([this, other].flatMap(({ entries }) => [...entries.node.subarray(0, entries.count)]));
    return [...nodes].flatMap((node) =>
      node !== NONE && this.live.isClockPin(node >> 1) && differs(node >> 1) ? node >> 1 : [],
    );
  }

  /** Whether the same clocks start at the same pins and reach the same ones with the same latencies. */
  arrivesLike(other: ClockNetwork): boolean {
    const sourcesOf = ({ clocks }: ClockNetwork): string =>
      JSON.stringify(clocks.map(({ name, definition }) => [name, definition.pins]));
    const [own, others] = [this.entries, other.entries];
    if (own.count !== others.count || sourcesOf(this) !== sourcesOf(other)) return false;
    // An ignored generated clock has no entries, but it still stops data at its pin.
    if (this.findings.length + other.findings.length > 0) return false;
    for (let entry = 0; entry < own.count; entry++) {
      if (own.node[entry] !== others.node[entry] || own.pinEdge[entry] !== others.pinEdge[entry]) return false;
      if (own.clockEdge[entry] !== others.clockEdge[entry]) return false;
      for (const role of SIDES) {
        if (own.sourceLatency[entry * 2 + role] !== others.sourceLatency[entry * 2 + role]) return false;
        if (this.latency(entry, role) !== other.latency(entry, role)) return false;
      }
    }
    return true;
  }

  /** Whether the pin lies between a master and a clock generated from it. */
  isOnSourcePath(pin: number): boolean {
    return this.sourcePathPins.has(pin);
  }

  private idealLatency(entry: number, role: Side): Setting | undefined {
    const { entries } = this;
    const clockEdge = entries.clockEdge[entry];
    return (
      entries.traitsOf(entry).latencies[this.sides[role]] ??
      this.latencies[clockEdge >> 1]?.[this.sides[role] * 2 + (clockEdge & 1)]
    );
  }

  private sourceLatency(
    { name }: ClockDefinition,
    pin: number | undefined,
    edge: Edge,
    role: Side,
  ): Setting | undefined {
    const latencies = [
      ...(pin === undefined ? [] : this.marks.latenciesOf(name, pin)),
      ...this.marks.latenciesOf(name),
    ];
    return latencies.map(({ source }) => source[role][this.sides[role] * 2 + edge]).find(Boolean);
  }

  private generate(definition: ClockDefinition, derivation: ClockDerivation): boolean {
    const candidates =
      derivation.master === undefined
        ? this.clocksReaching(derivation.sourcePin)
        : this.clocks.filter(({ name }) => name === derivation.master);
    const [master] = candidates;
    if (!master) return false;
    if (candidates.length > 1) {
      const names = candidates.map(({ name }) => name).join(", ");
      this.report(
        "ambiguous_master",
        definition,
        `Clocks ${names} all reach the source of generated clock ${definition.name}; ${master.name} is taken as its master.`,
        "Name one with -master_clock.",
      );
    }
    const shape = deriveWaveform(master, derivation, this.rules.invertShifts);
    const times = [...shape.waveform, shape.waveform[0] + shape.period];
    if (times.every((time, at) => at === 0 || time > times[at - 1])) this.add(definition, shape, master, derivation);
    else
      this.report(
        "bad_waveform",
        definition,
        `Generated clock ${definition.name} is ignored, and what it clocks is not timed: its edges (${times.join(", ")} ns) are out of order.`,
        "Correct -edges, -edge_shift or -duty_cycle.",
      );
    return true;
  }

  /** At a pin where a clock is yet to be generated, the clocks that would arrive there count. */
  private clocksReaching(pin: number): Clock[] {
    const { entries, live } = this;
    const nodes = this.marks.nodesOf(pin);
    const found = new Set<Clock>();
    for (const node of nodes)
      for (let entry = entries.first(node); entry !== NONE; entry = entries.next[entry]) found.add(this.clockOf(entry));
    if (found.size === 0 && live.graph.isHierarchical(pin)) {
      for (const other of live.graph.pinsOn(live.graph.netOf(pin))) {
        for (let entry = entries.first(driverNode(other)); entry !== NONE; entry = entries.next[entry])
          found.add(this.clockOf(entry));
      }
    }
    return [...found].sort((a, b) => a.index - b.index);
  }

  private add(
    definition: ClockDefinition,
    { period, waveform }: Waveform,
    master?: Clock,
    derivation?: ClockDerivation,
  ): void {
    const { entries, marks } = this;
    const { name } = definition;
    const isPropagated = marks.isPropagated(definition, this.rules.propagateAllClocks);
    const clock: Clock = this.knownClocks[this.clocks.length] ?? {
      index: this.clocks.length,
      name,
      period,
      waveform,
      master,
      isPropagated,
      definition,
    };
    this.clocks.push(clock);
    this.latencies.push(marks.latenciesOf(name).find(({ network }) => network.some(Boolean))?.network);
    this.slews.push(Array.from({ length: 4 }, (_, slot) => this.constraints.clockSlews.get(name)?.[slot]?.value ?? 0));
    const sources = definition.pins
      .flatMap((pin) => marks.nodesOf(pin).map((node) => ({ pin, node })))
      .filter(({ node }) => !this.live.isDead(node >> 1));
    const inherits = master?.isPropagated && derivation && this.rules.generatedClockLatency;
    if (
      master &&
      isPropagated &&
      !master.isPropagated &&
      !this.sourceLatency(definition, definition.pins[0], 0, LATE)
    ) {
      this.report(
        "ideal_master",
        definition,
        `Generated clock ${name} is propagated but its master ${master.name} is ideal, so it starts with no latency.`,
        `set_propagated_clock ${master.name}, or give the delay with set_clock_latency -source.`,
      );
    }
    const paths = sources.map(({ node }) => (inherits ? this.sourcePaths(clock, master, derivation, node) : []));

    const traits = entries.intern({ isPropagated, hasIdealSlew: !isPropagated, latencies: [], uncertaintyPin: NONE });
    const seed = (
      node: number,
      pin: number | undefined,
      edge: Edge,
      path: readonly number[],
      since: number,
    ): number => {
      const entry = entries.findOrAdd(
        node,
        clock.index * 2 + edge,
        edge,
        this.spread.traitsAfter(name, edge, traits, marks.byNode.get(node)),
        since,
      );
      for (const role of SIDES) {
        const given = this.sourceLatency(definition, pin, edge, role);
        const previous = given ? NONE : (path[edge * 2 + role] ?? NONE);
        const latency = given?.value ?? (previous === NONE ? 0 : entries.time[previous * 2 + role]);
        entries.offer(entry, role, latency, latency, previous, NONE);
      }
      return entry;
    };
    for (const edge of EDGES)
      this.portEntries.push(seed(NONE, definition.pins[0], edge, paths[0] ?? [], entries.count));
    const since = entries.count;
    sources.forEach(({ node, pin }, at) => {
      for (const edge of EDGES) seed(node, pin, edge, paths[at], since);
    });
    this.seeds.push([since, entries.count]);
    this.spread.everywhere(
      definition,
      sources.map(({ node }) => node),
      since,
    );
  }

  /** By `edge * 2 + role`, the end of the worst path from the master that makes that edge at `target`. */
  private sourcePaths(clock: Clock, master: Clock, derivation: ClockDerivation, target: number): number[] {
    const { entries } = this;
    const since = entries.count;
    const sources = [];
    for (let seed = this.seeds[master.index][0]; seed < this.seeds[master.index][1]; seed++) {
      const copy = entries.findOrAdd(
        entries.node[seed],
        entries.clockEdge[seed],
        entries.pinEdge[seed],
        entries.traitsId[seed],
        since,
      );
      for (const role of SIDES)
        entries.offer(
          copy,
          role,
          entries.time[seed * 2 + role],
          entries.sourceLatency[seed * 2 + role],
          entries.previous[seed * 2 + role],
          NONE,
        );
      sources.push(entries.node[seed]);
    }
    this.spread.toward(master.definition, sources, target, !derivation.combinational, since);
    const ends = [NONE, NONE, NONE, NONE];
    for (let entry = entries.first(target); entry >= since; entry = entries.next[entry]) {
      const edge = entries.pinEdge[entry] as Edge;
      const cause = causingEdge(derivation, edge);
      if (cause !== undefined && cause !== (entries.clockEdge[entry] & 1)) continue;
      for (const role of SIDES) {
        const best = ends[edge * 2 + role];
        if (best === NONE || entries.time[entry * 2 + role] < entries.time[best * 2 + role] === (role === EARLY))
          ends[edge * 2 + role] = entry;
      }
    }
    for (let entry = since; entry < entries.count; entry++) this.sourcePathPins.add(entries.pinOf(entry));
    entries.detach(since);
    if (ends.includes(NONE) && !this.sourceLatency(clock.definition, target >> 1, 0, LATE)) {
      const which = ends.every((end) => end === NONE)
        ? ""
        : ` that makes its ${ends[0] === NONE ? "rising" : "falling"} edge`;
      const message = `No path leads from ${master.name} to generated clock ${clock.name}${which}, so it starts with no latency.`;
      this.report(
        "no_source_path",
        clock.definition,
        message,
        "Check -source and the edges, or give the delay with set_clock_latency -source.",
      );
    }
    return ends;
  }

  private report(kind: string, { name, origin }: ClockDefinition, message: string, fix: string): void {
    if (!this.findings.some((finding) => finding.message === message))
      this.findings.push({ kind, clocks: [name], message, fix, location: origin.location });
  }
}
