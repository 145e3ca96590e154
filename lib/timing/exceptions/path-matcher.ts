import type { PathPoints, PathSpecification } from "../../constraints/model.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { lowerBound } from "../../support/columns.ts";
import type { Edge } from "../../support/edges.ts";
import { appendTo } from "../../support/multimap.ts";
import { DRIVES, driverNode, type Graph, LOADS, loadNode } from "../graph/graph.ts";
import type { Clock } from "../types.ts";

/** One `-through` of one specification, as seen from a node. */
export interface Step {
  readonly specification: number;
  readonly index: number;
  readonly edge: Edge | undefined;
  /** If set, only the wires from these driver pins count. */
  readonly drivers?: ReadonlySet<number>;
}

/** The objects of a `-from` or `-to`, ready for lookup. */
export interface Ends {
  readonly pins: ReadonlySet<number>;
  readonly instances: ReadonlySet<number>;
  readonly clocks: ReadonlySet<number>;
  readonly edge: Edge | undefined;
}

/** The state of a path that has begun no specification. */
export const NO_PROGRESS = 0;

/**
 * Follows paths through a list of path specifications. A path's state is the interned, sorted list of
 * positions that it has reached; a position is a specification and the number of its `-through`s passed.
 *
 * Only what cannot be known later is in a state. A specification enters it at a `-from` pin or at its first
 * `-through`; one with neither is matched at the endpoint, from the clocks alone.
 */
export class PathMatcher {
  readonly specifications: readonly PathSpecification[];
  readonly steps = new Map<number, Step[]>();
  readonly states: (readonly number[])[] = [[]];
  readonly positionSpecification: number[] = [];
  readonly from: readonly (Ends | undefined)[];
  readonly to: readonly (Ends | undefined)[];
  /** Shortens a state by the positions that can no longer matter. */
  simplify: ((positions: number[]) => number[]) | undefined;

  private readonly firstPosition: number[] = [];
  private readonly stateByKey = new Map<string, number>([["", NO_PROGRESS]]);
  private readonly byStartPin = new Map<number, number[]>();
  private readonly byStartInstance = new Map<number, number[]>();
  /** Specifications that need no state, by what narrows them most. */
  private readonly byEndPin = new Map<number, number[]>();
  private readonly byEndInstance = new Map<number, number[]>();
  private readonly byCaptureClock = new Map<number, number[]>();
  private readonly anyEnd: number[] = [];
  private readonly graph: Graph;

  constructor(graph: Graph, clocks: readonly Clock[], specifications: readonly PathSpecification[]) {
    this.graph = graph;
    this.specifications = specifications;
    const clockIndex = new Map(clocks.map(({ name, index }) => [name, index]));
    this.from = specifications.map(({ from }) => from && this.resolveEnds(from, clockIndex, DRIVES));
    this.to = specifications.map(({ to }) => to && this.resolveEnds(to, clockIndex, LOADS));
    specifications.forEach(({ throughs }, specification) => {
      this.firstPosition.push(this.positionSpecification.length);
      for (let passed = 0; passed <= throughs.length; passed++) this.positionSpecification.push(specification);
      throughs.forEach((points, index) => {
        this.addThrough(points, { specification, index, edge: points.edge });
      });
      const from = this.from[specification];
      const to = this.to[specification];
      for (const pin of from?.pins ?? []) appendTo(this.byStartPin, pin, specification);
      for (const instance of from?.instances ?? []) appendTo(this.byStartInstance, instance, specification);
      if (throughs.length > 0 || (from && from.clocks.size === 0)) return;
      if (!to) this.anyEnd.push(specification);
      for (const pin of to?.pins ?? []) appendTo(this.byEndPin, pin, specification);
      for (const instance of to?.instances ?? []) appendTo(this.byEndInstance, instance, specification);
      for (const clock of to?.clocks ?? []) appendTo(this.byCaptureClock, clock, specification);
    });
  }

  /** How many specifications have a point to wait for after their first. */
  get waitingCount(): number {
    return this.specifications.filter(({ from, throughs, to }) => (from ? 1 : 0) + throughs.length + (to ? 1 : 0) > 1)
      .length;
  }

  positionOf(specification: number, passed: number): number {
    return this.firstPosition[specification] + passed;
  }

  isComplete(position: number): boolean {
    return this.positionSpecification[position + 1] !== this.positionSpecification[position];
  }

  /** The state of a path that starts with this edge at this pin. */
  start(pin: number, edge: Edge, state = NO_PROGRESS): number {
    if (this.byStartPin.size === 0 && this.byStartInstance.size === 0) return state;
    const positions = [...this.states[state]];
    for (const specification of this.named(pin, this.byStartPin, this.byStartInstance)) {
      if (fits(this.from[specification]?.edge, edge)) positions.push(this.firstPosition[specification]);
    }
    return positions.length === this.states[state].length ? state : this.intern(positions);
  }

  /** Whether some `-from` names this very pin. */
  startsAt(pin: number): boolean {
    return this.byStartPin.has(pin);
  }

  /** Whether the `-from` is satisfied without any pin: by its absence, or by the launching clock edge. */
  startsByClock(specification: number, launch: number): boolean {
    const from = this.from[specification];
    return !from || (launch !== NONE && from.clocks.has(launch >> 1) && fits(from.edge, launch & 1));
  }

  /** The state after a node. `driverPin` is the driver that a load was reached from. */
  pass(state: number, node: number, edge: Edge, launch: number, driverPin: number): number {
    const steps = this.steps.get(node);
    if (!steps) return state;
    const before = this.states[state];
    let after: number[] | undefined;
    for (const { specification, index, edge: wanted, drivers } of steps) {
      if (!fits(wanted, edge) || (drivers && !drivers.has(driverPin))) continue;
      const first = this.firstPosition[specification];
      const at = lowerBound(before, first);
      const hasBegun = at < before.length && this.positionSpecification[before[at]] === specification;
      if (hasBegun ? before[at] !== first + index : index > 0 || !this.startsByClock(specification, launch)) continue;
      after ??= [...before];
      if (hasBegun) after[at] = first + index + 1;
      else after.push(first + 1);
    }
    return after ? this.intern(after) : state;
  }

  /** The specifications that a path in this state has met in full when it ends here. */
  finish(state: number, launch: number, pin: number, edge: Edge, capture: number): number[] {
    const found: number[] = [];
    const consider = (specification: number): void => {
      if (!found.includes(specification) && this.endsHere(specification, pin, edge, capture)) found.push(specification);
    };
    for (const position of this.states[state])
      if (this.isComplete(position)) consider(this.positionSpecification[position]);
    const ofClock = capture === NONE ? undefined : this.byCaptureClock.get(capture >> 1);
    for (const stateless of [this.named(pin, this.byEndPin, this.byEndInstance), ofClock ?? [], this.anyEnd]) {
      for (const specification of stateless) if (this.startsByClock(specification, launch)) consider(specification);
    }
    return found;
  }

  /** Whether the `-to` could accept this endpoint under some capture clock. */
  mayEndAt(specification: number, pin: number): boolean {
    const to = this.to[specification];
    return !to || to.clocks.size > 0 || this.holds(to, pin);
  }

  intern(positions: number[]): number {
    const kept = [...new Set(this.simplify?.(positions) ?? positions)].sort((a, b) => a - b);
    const key = kept.join();
    const state = this.stateByKey.get(key) ?? this.states.push(kept) - 1;
    this.stateByKey.set(key, state);
    return state;
  }

  private endsHere(specification: number, pin: number, edge: Edge, capture: number): boolean {
    if (!fits(this.specifications[specification].endEdge, edge)) return false;
    const to = this.to[specification];
    if (!to || (fits(to.edge, edge) && this.holds(to, pin))) return true;
    return capture !== NONE && to.clocks.has(capture >> 1) && fits(to.edge, capture & 1);
  }

  private holds({ pins, instances }: Ends, pin: number): boolean {
    if (pins.has(pin)) return true;
    const { pinInstance, instanceParent } = this.graph.netlist;
    if (instances.size > 0)
      for (let at = pinInstance[pin]; at !== TOP; at = instanceParent[at]) if (instances.has(at)) return true;
    return false;
  }

  private named(pin: number, byPin: Map<number, number[]>, byInstance: Map<number, number[]>): readonly number[] {
    let found = byPin.get(pin) ?? [];
    if (byInstance.size === 0) return found;
    const { pinInstance, instanceParent } = this.graph.netlist;
    for (let at = pinInstance[pin]; at !== TOP; at = instanceParent[at]) {
      const more = byInstance.get(at);
      if (more) found = found.concat(more);
    }
    return found;
  }

  /** A net or a module instance's pin stands for its drivers at a path's start, and for its loads at the end. */
  private resolveEnds(
    { pins, instances, nets, clocks, edge }: PathPoints,
    clockIndex: Map<string, number>,
    role: number,
  ): Ends {
    const { graph } = this;
    const leafPins = pins.flatMap((pin) =>
      graph.isHierarchical(pin) ? graph.loadsThrough(pin).map(({ load }) => load) : [pin],
    );
    const netPins = nets.flatMap((net) =>
      [...graph.pinsOn(graph.netlist.netRoot[net])].filter((pin) => graph.roleOf(pin) & role),
    );
    return {
      pins: new Set([...leafPins, ...netPins]),
      instances: new Set(instances),
      clocks: new Set(clocks.flatMap((name) => clockIndex.get(name) ?? [])),
      edge,
    };
  }

  private addThrough({ pins, instances, nets }: PathPoints, step: Step): void {
    const { graph } = this;
    const { netlist } = graph;
    const addWires = (loads: readonly { load: number; drivers: ReadonlySet<number> }[]): void => {
      for (const { load, drivers } of loads) appendTo(this.steps, loadNode(load), { ...step, drivers });
    };
    const addPin = (pin: number): void => {
      if (graph.isHierarchical(pin)) addWires(graph.loadsThrough(pin));
      if (graph.roleOf(pin) & DRIVES) appendTo(this.steps, driverNode(pin), step);
      if (graph.roleOf(pin) & LOADS) appendTo(this.steps, loadNode(pin), step);
    };
    for (const pin of pins) addPin(pin);
    for (const net of nets) addWires(graph.loadsAcross(netlist.branchesOf(net)));
    for (const instance of instances) {
      if (netlist.instanceCell[instance] === NONE) continue;
      const { kind, ports } = netlist.cellOf(instance);
      // A path that ends inside a module has come through it; one that ends at a register has not.
      ports.forEach(({ direction }, port) => {
        if (direction !== "input" || kind === "module") addPin(netlist.instanceFirstPin[instance] + port);
      });
    }
  }
}

function fits(wanted: Edge | undefined, edge: number): boolean {
  return wanted === undefined || wanted === edge;
}
