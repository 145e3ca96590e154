import {
  type ClockDefinition,
  type ClockLatency,
  type ClockSense,
  type Constraints,
  scopeKey,
} from "../../constraints/model.ts";
import { appendTo } from "../../support/multimap.ts";
import { DRIVES, driverNode, type Graph, LOADS, loadNode } from "../graph/graph.ts";

/** The constraints that act on a clock as it passes one node. `pin` is the pin that the constraint named. */
export interface ClockMark {
  readonly sources: ClockDefinition[];
  readonly senses: ClockSense[];
  latencyPin?: number;
  uncertaintyPin?: number;
  isPropagated?: boolean;
}

/** The clock constraints, found by node. */
export class ClockMarks {
  readonly byNode = new Map<number, ClockMark>();
  private readonly latencies = new Map<number | string | undefined, ClockLatency[]>();
  private readonly graph: Graph;
  private readonly constraints: Constraints;

  constructor(graph: Graph, constraints: Constraints) {
    this.graph = graph;
    this.constraints = constraints;
    for (const clock of constraints.clocks.values())
      for (const pin of clock.pins) for (const mark of this.marksOn(pin)) mark.sources.push(clock);
    for (const sense of constraints.clockSenses.values())
      for (const mark of this.marksOn(sense.pin)) mark.senses.push(sense);
    for (const latency of constraints.clockLatencies.values()) {
      appendTo(this.latencies, latency.pin ?? latency.clock, latency);
      if (latency.pin !== undefined && latency.network.some(Boolean))
        for (const mark of this.marksOn(latency.pin)) mark.latencyPin = latency.pin;
    }
    for (const { scope } of constraints.uncertainties.values())
      for (const mark of this.marksOn(scope.pin)) mark.uncertaintyPin = scope.pin;
    for (const { scope } of constraints.propagated.values())
      for (const mark of this.marksOn(scope.pin)) mark.isPropagated = true;
  }

  /** A leaf's or the top's pin is one node; a module instance's pin stands for the loads behind it. */
  nodesOf(pin: number): number[] {
    const { graph } = this;
    if (graph.isHierarchical(pin)) {
      const loads = graph.loadsThrough(pin).map(({ load }) => load);
      if (loads.length > 0) return loads.map(loadNode);
      // With no driver, as from a black box, the pin's own direction tells which side it feeds.
      const { inside, outside } = graph.netlist.pinsAcross(pin);
      return (graph.netlist.portOf(pin).direction === "output" ? outside : inside)
        .filter((load) => graph.roleOf(load) & LOADS)
        .map(loadNode);
    }
    const role = graph.roleOf(pin);
    return role === 0 ? [] : [role & DRIVES ? driverNode(pin) : loadNode(pin)];
  }

  /** On a pin (with this clock, then with any), or on the clock if there is no pin. */
  latenciesOf(clock: string, pin?: number): ClockLatency[] {
    const all = this.latencies.get(pin ?? clock) ?? [];
    return [
      ...all.filter((latency) => latency.clock === clock),
      ...all.filter((latency) => latency.clock === undefined),
    ];
  }

  isPropagated({ name, pins }: ClockDefinition, all: boolean): boolean {
    const { propagated } = this.constraints;
    return (
      propagated.has(scopeKey({ clock: name })) ||
      (pins.length > 0 && (all || pins.every((pin) => propagated.has(scopeKey({ pin })))))
    );
  }

  private marksOn(pin: number | undefined): ClockMark[] {
    return (pin === undefined ? [] : this.nodesOf(pin)).map((node) => {
      const mark = this.byNode.get(node) ?? { sources: [], senses: [] };
      this.byNode.set(node, mark);
      return mark;
    });
  }
}
