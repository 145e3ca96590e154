import type { Constraints } from "../../constraints/model.ts";
import type { Corner } from "../../design/corner.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { IntList } from "../../support/columns.ts";
import type { Edge, Side } from "../../support/edges.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { Graph } from "../graph/graph.ts";
import type { LiveGraph } from "../graph/live-graph.ts";
import { type DelayContext, StageCalculator } from "./stage.ts";

/** Slews around a register or latch that feeds its own clock or data settle in a few sweeps. */
const MOST_SWEEPS = 50;
const POLL_MASK = 0x3fff;

/** One side's delays and slews, and which of them are stale. */
export class Delays {
  readonly side: Side;
  readonly stage: StageCalculator;
  /** The drivers whose arcs, wires or slews changed, since whoever reads this last emptied it. */
  readonly changed = new IntList();
  /** Nothing has been calculated yet. */
  isFresh = true;
  /** By rank. */
  private stale = new Uint8Array(0);
  private firstStale = Number.POSITIVE_INFINITY;
  private live: LiveGraph;

  constructor(graph: Graph, context: DelayContext, constraints: Constraints, corner: Corner, side: Side) {
    this.side = side;
    this.live = context.live;
    this.stage = new StageCalculator(graph, context, constraints, corner, side);
    this.stale = new Uint8Array(graph.driverCount);
  }

  /** Carries the figures over to a changed graph or clock network. The caller says which drivers that makes stale. */
  adopt(context: DelayContext): void {
    const before = this.live;
    this.live = context.live;
    this.stage.adopt(context);
    if (before === context.live) return;
    const stale = this.stale;
    this.stale = new Uint8Array(context.live.order.length);
    this.firstStale = Number.POSITIVE_INFINITY;
    for (let rank = stale.indexOf(1); rank >= 0; rank = stale.indexOf(1, rank + 1)) this.invalidate(before.order[rank]);
  }

  readonly invalidate = (driver: number): void => {
    if (driver === NONE) return;
    const rank = this.live.rank[driver];
    this.stale[rank] = 1;
    if (rank < this.firstStale) this.firstStale = rank;
  };

  private readonly invalidateAfter = (pin: number): void => this.live.forEachDependent(pin, this.invalidate);

  update(monitor: Monitor): void {
    if (this.isFresh) this.calculateAll(monitor);
    const { live, stale, stage } = this;
    for (let sweep = 0; sweep < MOST_SWEEPS && this.firstStale < stale.length; sweep++) {
      let steps = 0;
      for (let rank = stale.indexOf(1, this.firstStale); rank >= 0; rank = stale.indexOf(1, rank + 1)) {
        if ((++steps & POLL_MASK) === 0) monitor.poll();
        stale[rank] = 0;
        const driver = live.order[rank];
        stage.calculate(driver);
        if (stage.delayChanged || stage.slewChanged) this.changed.push(driver);
        if (stage.slewChanged) live.forEachReader(driver, this.invalidateAfter);
      }
      const next = stale.indexOf(1, this.firstStale);
      this.firstStale = next < 0 ? Number.POSITIVE_INFINITY : next;
    }
    if (this.isFresh) this.changed.length = 0;
    this.isFresh = false;
  }

  /** The worst slew among the wires into a pin. */
  loadSlew(pin: number, edge: Edge): number {
    return this.stage.loadSlew(pin, edge);
  }

  private calculateAll(monitor: Monitor): void {
    const { live, stage } = this;
    const { order, rank, wireDriver, graph } = live;
    const { pinInstance, instanceFirstPin } = graph.netlist;
    this.stale.fill(0);
    this.firstStale = Number.POSITIVE_INFINITY;
    for (let at = 0; at < order.length; at++) {
      if ((at & POLL_MASK) === 0) {
        monitor.poll();
        monitor.progress("Calculating delays", at / order.length);
      }
      const driver = order[at];
      stage.calculate(driver);
      const pin = graph.driverPin[driver];
      const arcs = live.arcsInto(pin);
      if (arcs === undefined || arcs.launching.length === 0) continue;
      // The order does not bind a register's arcs: come back to one whose input was not yet known.
      const instance = pinInstance[pin];
      const cellArcs = live.modelOf(instance).cell.arcs;
      for (const arc of arcs.timed) {
        const input = instanceFirstPin[instance] + cellArcs[arc].from;
        if (graph.nextWire[input] !== 0 || (wireDriver[input] !== NONE && rank[wireDriver[input]] >= at))
          this.invalidate(driver);
      }
    }
  }
}
