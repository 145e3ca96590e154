import type { AssignedDelay, Constraints } from "../../constraints/model.ts";
import type { Check } from "../../design/library/library.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import type { Edge, Side } from "../../support/edges.ts";
import { appendTo } from "../../support/multimap.ts";
import { DRIVES } from "../graph/graph.ts";
import type { LiveGraph } from "../graph/live-graph.ts";

/** Delays and slews that constraints dictate: assigned ones and those of ideal networks. NaN means none. */
export class Overrides {
  /** The drivers whose arcs, slew or wires have any. */
  readonly drivers = new Set<number>();
  private readonly assigned = new Map<number, AssignedDelay[]>();
  /** For each driver pin of an ideal network, the pin whose ideal transition it carries. */
  private readonly ideal = new Map<number, number>();
  private readonly constraints: Constraints;

  constructor(live: LiveGraph, constraints: Constraints, corner: string) {
    this.constraints = constraints;
    const { graph } = live;
    const touch = (pin: number): void => {
      for (const other of [pin, ...graph.pinsOn(graph.netOf(pin))])
        if (graph.roleOf(other) & DRIVES) this.drivers.add(graph.driverOf[other]);
    };
    for (const delay of constraints.assignedDelays.values()) {
      if (delay.corner !== undefined && delay.corner !== corner) continue;
      appendTo(this.assigned, delay.to, delay);
      touch(delay.to);
    }
    for (const [pin] of constraints.assignedSlews.entries()) touch(pin);
    this.spreadIdealNetworks(live);
    for (const pin of this.ideal.keys()) touch(pin);
  }

  arcDelay(from: number, to: number, edge: Edge, side: Side): number {
    const isInside = this.ideal.has(to) && !this.constraints.idealNetworks.has(to);
    const latency = this.ideal.has(to) ? this.constraints.idealLatencies.get(to)?.[side * 2 + edge]?.value : undefined;
    return this.find("cell", from, to, edge, side) ?? latency ?? (isInside ? 0 : Number.NaN);
  }

  wireDelay(from: number, to: number, edge: Edge, side: Side): number {
    const assigned = this.find("net", from, to, edge, side);
    if (assigned !== undefined || !this.ideal.has(from)) return assigned ?? Number.NaN;
    return this.constraints.idealLatencies.get(to)?.[side * 2 + edge]?.value ?? 0;
  }

  /** The latency of an ideal network whose source is an input port. */
  portDelay(pin: number, edge: Edge, side: Side): number {
    return this.ideal.has(pin) ? (this.constraints.idealLatencies.get(pin)?.[side * 2 + edge]?.value ?? 0) : 0;
  }

  slew(driver: number, pin: number, edge: Edge, side: Side): number {
    const { assignedSlews, idealSlews } = this.constraints;
    const assigned = assignedSlews.get(pin)?.[side * 2 + edge]?.value;
    const source = this.ideal.get(driver);
    if (assigned !== undefined || source === undefined) return assigned ?? Number.NaN;
    return (idealSlews.get(pin) ?? idealSlews.get(source))?.[side * 2 + edge]?.value ?? 0;
  }

  isIdeal(driverPin: number): boolean {
    return this.ideal.has(driverPin);
  }

  margin(check: Check, firstPin: number, side: Side): number {
    if (this.assigned.size === 0) return Number.NaN;
    return this.find(check.role, firstPin + check.reference, firstPin + check.data, check.dataEdge, side) ?? Number.NaN;
  }

  private find(kind: string, from: number, to: number, edge: Edge, side: Side): number | undefined {
    const values = this.assigned
      .get(to)
      ?.filter((delay) => delay.kind === kind && delay.from === from)
      .map(({ delays }) => delays[side * 2 + edge]?.value);
    return values?.findLast((value) => value !== undefined);
  }

  /** A gate is ideal once all of its live inputs are; a register ends the network. */
  private spreadIdealNetworks(live: LiveGraph): void {
    const { graph } = live;
    const spreading = new Set<number>();
    for (const [named, { value: spreads }] of this.constraints.idealNetworks.entries()) {
      const drivers =
        graph.roleOf(named) & DRIVES
          ? [named]
          : graph.pinsOn(graph.netOf(named)).filter((pin) => graph.roleOf(pin) & DRIVES);
      for (const pin of drivers) {
        this.ideal.set(pin, named);
        if (spreads) spreading.add(graph.driverOf[pin]);
      }
    }
    for (const driver of spreading) {
      const source = this.ideal.get(graph.driverPin[driver]) ?? NONE;
      live.forEachReader(driver, (load) =>
        live.forEachDependent(load, (next) => {
          const pin = graph.driverPin[next];
          const arcs = live.arcsInto(pin);
          const first = graph.netlist.instanceFirstPin[graph.netlist.pinInstance[pin]];
          if (!arcs || arcs.launching.length > 0 || this.ideal.has(pin)) return;
          if (!arcs.inputs.every((port) => spreading.has(live.wireDriver[first + port]))) return;
          this.ideal.set(pin, this.constraints.idealSlews.has(pin) ? pin : source);
          spreading.add(next);
        }),
      );
    }
  }
}
