import type { Constraints } from "../../constraints/model.ts";
import type { Corner } from "../../design/corner.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { IntList } from "../../support/columns.ts";
import type { Edge, Side } from "../../support/edges.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { Graph } from "../graph/graph.ts";
import type { LiveGraph } from "../graph/live-graph.ts";
import { StaleDrivers } from "../graph/stale-drivers.ts";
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
  private readonly stale: StaleDrivers;
  private live: LiveGraph;

  constructor(graph: Graph, context: DelayContext, constraints: Constraints, corner: Corner, side: Side) {
    this.side = side;
    this.live = context.live;
    this.stage = new StageCalculator(graph, context, constraints, corner, side);
    this.stale = new StaleDrivers(context.live);
  }

  /** Carries the figures over to a changed graph or clock network. The caller says which drivers that makes stale. */
  adopt(context: DelayContext): void {
    this.live = context.live;
    this.stage.adopt(context);
    this.stale.follow(context.live);
  }

  invalidate(driver: number): void {
    this.stale.add(driver);
  }

  private readonly invalidateAfter = (pin: number): void => this.live.forEachDependent(pin, this.stale.add);

  private readonly recalculate = (driver: number): void => {
    const { stage } = this;
    stage.calculate(driver);
    if (stage.delayChanged || stage.slewChanged) this.changed.push(driver);
    if (stage.slewChanged) this.live.forEachReader(driver, this.invalidateAfter);
  };

  update(monitor: Monitor): void {
    if (this.isFresh) this.calculateAll(monitor);
    for (let sweep = 0; sweep < MOST_SWEEPS && !this.stale.isEmpty; sweep++)
      this.stale.sweep(this.recalculate, monitor);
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
    this.stale.sweep(() => {});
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
