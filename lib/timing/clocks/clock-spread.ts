import type { ClockDefinition } from "../../constraints/model.ts";
import type { TimingRules } from "../../constraints/timing-rules.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { IntList } from "../../support/columns.ts";
import { type Edge, FALL, RISE, SIDES, type Side } from "../../support/edges.ts";
import type { Delays } from "../delay/delays.ts";
import type { Derates } from "../delay/derates.ts";
import { driverNode, loadNode } from "../graph/graph.ts";
import type { LiveGraph } from "../graph/live-graph.ts";
import type { ClockEntries } from "./clock-entries.ts";
import type { ClockMark, ClockMarks } from "./clock-marks.ts";

/** By role. Absent where only the reach of the clocks is wanted. */
export type ClockDelays = { readonly delays: readonly Delays[]; readonly derates: Derates } | undefined;

/** Carries one clock's entries from its sources through the graph. */
export class ClockSpread {
  private readonly live: LiveGraph;
  private readonly entries: ClockEntries;
  private readonly marks: ClockMarks;
  private readonly timing: ClockDelays;
  private readonly rules: TimingRules;
  private readonly seen: Int32Array;
  private run = 0;

  // The clock in hand.
  private name = "";
  private since = 0;
  private throughRegisters = false;

  constructor(live: LiveGraph, entries: ClockEntries, marks: ClockMarks, timing: ClockDelays, rules: TimingRules) {
    this.live = live;
    this.entries = entries;
    this.marks = marks;
    this.timing = timing;
    this.rules = rules;
    this.seen = new Int32Array(live.graph.pinCount * 2);
  }

  /** Through all combinational logic, up to the sources of other clocks. The entries from `since` on are the seeds. */
  everywhere(clock: ClockDefinition, sources: readonly number[], since: number): void {
    const { live, seen } = this;
    const { graph } = live;
    this.begin(clock, since, false);
    const ranks = new IntList();
    const reach = (driver: number): void => {
      const node = driverNode(graph.driverPin[driver]);
      if (seen[node] === this.run || (this.isSource(node) && !sources.includes(node))) return;
      seen[node] = this.run;
      ranks.push(live.rank[driver]);
    };
    const passOn = (pin: number): void => {
      const port = pin - graph.netlist.instanceFirstPin[graph.netlist.pinInstance[pin]];
      live.forEachDependent(pin, (driver) => {
        if (live.arcsInto(graph.driverPin[driver])?.inputs.includes(port)) reach(driver);
      });
    };
    for (const node of sources) {
      if (node & 1) reach(graph.driverOf[node >> 1]);
      else passOn(node >> 1);
    }
    for (let at = 0; at < ranks.length; at++) live.forEachReader(live.order[ranks.values[at]], passOn);
    for (const rank of ranks.view().sort()) {
      const driver = live.order[rank];
      const node = driverNode(graph.driverPin[driver]);
      if (!this.isSource(node)) this.pullDriver(node >> 1);
      if (this.entries.first(node) < since) continue;
      live.forEachReader(driver, (pin) => {
        if (!this.isSource(loadNode(pin))) this.pullLoad(pin);
      });
    }
  }

  /** Only to `target`, and through registers too: the way from a master to the clock generated from it. */
  toward(
    master: ClockDefinition,
    sources: readonly number[],
    target: number,
    throughRegisters: boolean,
    since: number,
  ): void {
    this.begin(master, since, throughRegisters);
    const { seen, live } = this;
    const { graph } = live;
    const stack = [target];
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (node < 0) {
        if (~node & 1) this.pullDriver(~node >> 1);
        else this.pullLoad(~node >> 1);
        continue;
      }
      if (seen[node] === this.run || sources.includes(node)) continue;
      seen[node] = this.run;
      const isPrimarySource = this.marks.byNode.get(node)?.sources.some(({ shape }) => "period" in shape);
      if (isPrimarySource && node !== target) continue;
      stack.push(~node);
      const pin = node >> 1;
      if (node & 1) {
        const first = graph.netlist.instanceFirstPin[graph.netlist.pinInstance[pin]];
        const { arcs } = live.modelOf(graph.netlist.pinInstance[pin]).cell;
        for (const port of live.arcsInto(pin)?.inputs ?? []) stack.push(loadNode(first + port));
        if (throughRegisters)
          for (const arc of live.arcsInto(pin)?.launching ?? []) stack.push(loadNode(first + arcs[arc].from));
        continue;
      }
      let wire = pin;
      do {
        if (live.wireDriver[wire] !== NONE) stack.push(driverNode(graph.driverPin[live.wireDriver[wire]]));
        wire = graph.nextWire[wire];
      } while (wire !== 0);
    }
  }

  /** The traits that a clock has after a marked node. A latency there makes it ideal again. */
  traitsAfter(name: string, clockEdge: Edge, traitsId: number, mark: ClockMark | undefined): number {
    if (!mark) return traitsId;
    const traits = this.entries.traits[traitsId];
    const given = mark.latencyPin === undefined ? [] : this.marks.latenciesOf(name, mark.latencyPin);
    const latencies = SIDES.map((side) => given.map(({ network }) => network[side * 2 + clockEdge]).find(Boolean));
    return this.entries.intern({
      isPropagated: !latencies.some(Boolean) && (traits.isPropagated || mark.isPropagated === true),
      hasIdealSlew: traits.hasIdealSlew && !mark.isPropagated,
      latencies: SIDES.map((side) => latencies[side] ?? traits.latencies[side]),
      uncertaintyPin: mark.uncertaintyPin ?? traits.uncertaintyPin,
    });
  }

  private begin(clock: ClockDefinition, since: number, throughRegisters: boolean): void {
    this.name = clock.name;
    this.since = since;
    this.throughRegisters = throughRegisters;
    this.run++;
  }

  private isSource(node: number): boolean {
    return (this.marks.byNode.get(node)?.sources.length ?? 0) > 0;
  }

  private senseAt(mark: ClockMark | undefined): string | undefined {
    if (!mark || mark.senses.length === 0) return undefined;
    return (
      mark.senses.find(({ clock }) => clock === this.name) ?? mark.senses.find(({ clock }) => clock === undefined)
    )?.sense;
  }

  private pullLoad(pin: number): void {
    const { live, entries } = this;
    const { graph } = live;
    if (live.isDead(pin)) return;
    let wire = pin;
    do {
      const driver = live.wireDriver[wire];
      const from = driver === NONE ? NONE : driverNode(graph.driverPin[driver]);
      if (from !== NONE && this.senseAt(this.marks.byNode.get(from)) !== "leaf") {
        for (let entry = entries.first(from); entry >= this.since; entry = entries.next[entry]) {
          this.arrive(entry, loadNode(pin), entries.pinEdge[entry] as Edge, NONE, wire);
        }
      }
      wire = graph.nextWire[wire];
    } while (wire !== 0);
  }

  private pullDriver(pin: number): void {
    const { live, entries } = this;
    const instance = live.graph.netlist.pinInstance[pin];
    const first = live.graph.netlist.instanceFirstPin[instance];
    const { cell, blockages } = live.modelOf(instance);
    const into = live.arcsInto(pin);
    for (const index of into?.timed ?? []) {
      const arc = cell.arcs[index];
      if (blockages[index] || into?.latchData.includes(index)) continue;
      if (into?.launching.includes(index) && !this.throughRegisters) continue;
      if (arc.role === "preset_clear" || (arc.role.startsWith("tristate") && !this.rules.clockThroughTristate))
        continue;
      const from = loadNode(first + arc.from);
      if (this.senseAt(this.marks.byNode.get(from)) === "leaf") continue;
      for (let entry = entries.first(from); entry >= this.since; entry = entries.next[entry]) {
        if (entries.pinEdge[entry] === arc.fromEdge) this.arrive(entry, driverNode(pin), arc.toEdge, index, NONE);
      }
    }
  }

  private arrive(from: number, node: number, edge: Edge, arc: number, wire: number): void {
    const { entries } = this;
    const mark = this.marks.byNode.get(node);
    const clockEdge = entries.clockEdge[from];
    const traits = this.traitsAfter(this.name, (clockEdge & 1) as Edge, entries.traitsId[from], mark);
    for (const pinEdge of edgesAfter(this.senseAt(mark), (clockEdge & 1) as Edge, edge)) {
      const entry = entries.findOrAdd(node, clockEdge, pinEdge, traits, this.since);
      for (const role of SIDES) {
        const time =
          entries.time[from * 2 + role] + this.delay(node >> 1, entries.pinEdge[from] as Edge, arc, wire, role);
        entries.offer(entry, role, time, entries.sourceLatency[from * 2 + role], from, arc);
      }
    }
  }

  private delay(pin: number, edge: Edge, arc: number, wire: number, role: Side): number {
    if (!this.timing) return 0;
    const { stage } = this.timing.delays[role];
    const { graph } = this.live;
    if (arc === NONE) return stage.wireDelay[wire * 2 + edge] * this.timing.derates.wire(pin, true, edge, role);
    const instance = graph.netlist.pinInstance[pin];
    return stage.arcDelay[graph.arcStart[instance] + arc] * this.timing.derates.cell(instance, true, edge, role);
  }
}

const ONLY: readonly (readonly Edge[])[] = [[RISE], [FALL]];

/** The transitions that a pin with this sense makes of one that arrives. */
function edgesAfter(sense: string | undefined, sourceEdge: Edge, edge: Edge): readonly Edge[] {
  if (sense === undefined || sense === "leaf" || sense === "stop_data") return ONLY[edge];
  if (sense === "stop") return [];
  if (sense === "positive" || sense === "negative")
    return (sourceEdge === edge) === (sense === "positive") ? ONLY[edge] : [];
  // A pulse generator makes both of its transitions from the one edge that triggers it.
  return sourceEdge === (sense.startsWith("rise") ? RISE : FALL) ? [RISE, FALL] : [];
}
