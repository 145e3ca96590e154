import type { PortDelay } from "../../constraints/model.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { EDGES, type Edge, type Side } from "../../support/edges.ts";
import type { ClockNetwork } from "../clocks/clock-network.ts";
import { loadNode } from "../graph/graph.ts";
import type { SideContext } from "../side-context.ts";
import type { TimingPath } from "../types.ts";
import { CLOCK_AS_DATA, DROPPED, FROM_CLOCK, FROM_ZERO, type Tags, UNCLOCKED } from "./tags.ts";

/** The start of a path. Times count from the launching clock edge. */
export interface Launch {
  readonly kind: TimingPath["startKind"];
  readonly tag: number;
  /** The startpoint, and the time and edge there. */
  readonly pin: number;
  readonly pinEdge: Edge;
  readonly pinTime: number;
  /** The same at the node that the launch seeds: past `arc`, if there is one. */
  readonly edge: Edge;
  readonly time: number;
  readonly arc: number;
  readonly clockEntry: number;
  /** The part of `pinTime` that is the clock's latency. */
  readonly latency: number;
  readonly portDelay: PortDelay | undefined;
}

/** Data that reaches a latch after it has opened, and so passes straight through. */
export interface Borrow {
  /** The clock entry that opens the latch. */
  readonly opening: number;
  readonly edge: Edge;
  /** From the opening clock edge to the data's arrival. */
  readonly time: number;
}

/** The clock entries that a port delay counts from: those at its reference pin, or the clock's own. */
export function referenceEntries(network: ClockNetwork, { clock, clockEdge, referencePin }: PortDelay): number[] {
  if (referencePin === undefined)
    return network.clocks
      .filter(({ name }) => name === clock)
      .map(({ index }) => network.portEntries[index * 2 + clockEdge]);
  const atPin = network.entriesAt(referencePin);
  return atPin.filter(
    (entry) =>
      network.entries.pinEdge[entry] === clockEdge && (clock === undefined || network.clockOf(entry).name === clock),
  );
}

/** The clock's latency, less the parts that the port delay says it includes. */
export function referenceLatency(network: ClockNetwork, entry: number, delay: PortDelay, role: Side): number {
  const total = network.latency(entry, role);
  if (delay.referencePin !== undefined) return total;
  const source = network.entries.sourceLatency[entry * 2 + role];
  return (delay.sourceLatencyIncluded ? 0 : source) + (delay.networkLatencyIncluded ? 0 : total - source);
}

/** Finds the paths that start at a node. */
export class Launches {
  /** By a latch's data pin. */
  borrows: ReadonlyMap<number, readonly Borrow[]> = new Map();
  private readonly context: SideContext;
  private readonly tags: Tags;
  private readonly includesUnclocked: boolean;
  private found: Launch[] = [];

  constructor(context: SideContext, tags: Tags, keepsAll: boolean) {
    this.context = context;
    this.tags = tags;
    this.includesUnclocked = keepsAll || context.breaks.hasPathDelays;
  }

  at(node: number): Launch[] {
    const { live, network, breaks, constraints, rules } = this.context;
    const pin = node >> 1;
    this.found = [];
    if (live.isDead(pin)) return this.found;
    const isDriver = (node & 1) === 1;
    const isPort = live.graph.netlist.pinInstance[pin] === TOP;
    const isClockSource = (network.marks.byNode.get(node)?.sources.length ?? 0) > 0;
    // A bidirectional pin's input delay belongs to its driving role.
    const delays = isDriver || live.graph.driverOf[pin] === NONE ? constraints.inputDelays.get(pin) : undefined;
    if (isClockSource) this.fromClockSource(node);
    for (const delay of delays ?? []) this.fromInputDelay(node, delay);
    if (breaks.starts.has(node)) this.withoutClock("internal", UNCLOCKED, pin);
    if (!isDriver || isClockSource || breaks.cutStarts.has(node)) return this.found;
    if (!isPort) {
      if (!delays) this.fromRegister(pin);
    } else if (!delays && rules.inputsTimedFromZero) this.withoutClock("input", FROM_ZERO, pin);
    else if (this.found.length === 0 && this.includesUnclocked) this.withoutClock("input", UNCLOCKED, pin);
    return this.found;
  }

  private add(
    kind: Launch["kind"],
    tag: number,
    pin: number,
    edge: Edge,
    time: number,
    clockEntry = NONE,
    latency = 0,
    portDelay?: PortDelay,
  ): void {
    if (tag !== DROPPED)
      this.found.push({
        kind,
        tag,
        pin,
        pinEdge: edge,
        pinTime: time,
        edge,
        time,
        arc: NONE,
        clockEntry,
        latency,
        portDelay,
      });
  }

  private withoutClock(kind: Launch["kind"], tagKind: number, pin: number): void {
    for (const edge of EDGES) this.add(kind, this.tags.start(NONE, tagKind, pin, edge), pin, edge, 0);
  }

  private fromClockSource(node: number): void {
    const { network, side } = this.context;
    const { entries } = network;
    for (let entry = entries.first(node); entry !== NONE; entry = entries.next[entry]) {
      const edge = entries.pinEdge[entry] as Edge;
      const latency = entries.sourceLatency[entry * 2 + side];
      this.add(
        "clock",
        this.tags.start(entries.clockEdge[entry], CLOCK_AS_DATA, node >> 1, edge),
        node >> 1,
        edge,
        latency,
        entry,
        latency,
      );
    }
  }

  private fromInputDelay(node: number, delay: PortDelay): void {
    const { network, side, rules } = this.context;
    const pin = node >> 1;
    const clockless = rules.inputsTimedFromZero || rules.strictChecks ? FROM_ZERO : UNCLOCKED;
    // A clock has no delay against itself.
    if (network.marks.byNode.get(node)?.sources.some(({ name }) => name === delay.clock)) return;
    const hasClock = delay.clock !== undefined || delay.referencePin !== undefined;
    for (const edge of EDGES) {
      const value = delay.delays[side * 2 + edge]?.value;
      if (value === undefined) continue;
      if (!hasClock) this.add("input", this.tags.start(NONE, clockless, pin, edge), pin, edge, value, NONE, 0, delay);
      for (const entry of hasClock ? referenceEntries(network, delay) : []) {
        const latency = referenceLatency(network, entry, delay, side);
        this.add(
          "input",
          this.tags.start(network.entries.clockEdge[entry], FROM_CLOCK, pin, edge),
          pin,
          edge,
          latency + value,
          entry,
          latency,
          delay,
        );
      }
    }
  }

  private fromRegister(output: number): void {
    const { live, network, side, derates, delays } = this.context;
    const { entries } = network;
    const { tags } = this;
    const into = live.arcsInto(output);
    if (!into) return;
    const instance = live.graph.netlist.pinInstance[output];
    const first = live.graph.netlist.instanceFirstPin[instance];
    const { arcs } = live.modelOf(instance).cell;
    const through = (
      kind: Launch["kind"],
      started: number,
      arc: number,
      pinTime: number,
      clockEntry: number,
      latency: number,
    ): void => {
      const { from, fromEdge, toEdge } = arcs[arc];
      const tag = tags.pass(started, loadNode(first + from), fromEdge, NONE);
      if (tag === DROPPED) return;
      const delay =
        delays.stage.arcDelay[live.graph.arcStart[instance] + arc] * derates.cell(instance, false, fromEdge, side);
      this.found.push({
        kind,
        tag,
        pin: first + from,
        pinEdge: fromEdge,
        pinTime,
        edge: toEdge,
        time: pinTime + delay,
        arc,
        clockEntry,
        latency,
        portDelay: undefined,
      });
    };
    for (const arc of into.launching) {
      const pin = first + arcs[arc].from;
      const edge = arcs[arc].fromEdge;
      const head = entries.first(loadNode(pin));
      const at = tags.filter && { pin: output, edge: arcs[arc].toEdge };
      if (head === NONE && this.includesUnclocked)
        through("register", tags.start(NONE, UNCLOCKED, pin, edge, undefined, at), arc, 0, NONE, 0);
      for (let entry = head; entry !== NONE; entry = entries.next[entry]) {
        if (entries.pinEdge[entry] !== edge) continue;
        const latency = network.latency(entry, side);
        const tag = tags.start(entries.clockEdge[entry], FROM_CLOCK, pin, edge, undefined, at);
        through("register", tag, arc, latency, entry, latency);
      }
    }
    for (const arc of into.latchData) {
      const pin = first + arcs[arc].from;
      for (const { opening, edge, time } of this.borrows.get(pin) ?? []) {
        if (edge !== arcs[arc].fromEdge) continue;
        const tag = tags.start(
          entries.clockEdge[opening],
          FROM_CLOCK,
          entries.pinOf(opening),
          entries.pinEdge[opening] as Edge,
          { pin, edge },
          { pin: output, edge: arcs[arc].toEdge },
        );
        through("latch_data", tag, arc, time, opening, network.latency(opening, (1 - side) as Side));
      }
    }
  }
}
