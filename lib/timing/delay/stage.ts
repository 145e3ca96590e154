import type { Constraints, DrivingCell } from "../../constraints/model.ts";
import type { TimingRules } from "../../constraints/timing-rules.ts";
import type { Corner } from "../../design/corner.ts";
import type { Library } from "../../design/library/library.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { withRoom } from "../../support/columns.ts";
import { type Edge, FALL, LATE, RISE, type Side } from "../../support/edges.ts";
import { DRIVES, type Graph, IS_PORT, LOADS } from "../graph/graph.ts";
import type { LiveGraph } from "../graph/live-graph.ts";
import { type ArcTables, CornerCells } from "./corner-cells.ts";
import type { DriverModel } from "./driver-model.ts";
import { EffectiveCapacitance } from "./effective-capacitance.ts";
import { NetLoad } from "./net-load.ts";
import type { Overrides } from "./overrides.ts";
import { parallelShare } from "./parallel-drivers.ts";
import { delayToLoadThreshold, haveMixedThresholds, slewAtLoad } from "./thresholds.ts";

export interface DelayContext {
  readonly live: LiveGraph;
  readonly overrides: Overrides;
  readonly rules: TimingRules;
  /** NaN where no ideal clock arrives. */
  idealSlew(pin: number, edge: Edge, side: Side): number;
}

const DEFAULT_THRESHOLDS: Library["thresholds"] = {
  input: [0.5, 0.5],
  output: [0.5, 0.5],
  slewLower: [0.2, 0.2],
  slewUpper: [0.8, 0.8],
  slewDerate: 1,
};

/** Calculates one stage at a time: the arcs into a driver, its slew, and the wires to its loads. */
export class StageCalculator {
  /** By `graph.arcStart + arc`. */
  arcDelay = new Float32Array(0);
  /** By `driver * 2 + edge`. */
  driverSlew = new Float32Array(0);
  /** By `wire * 2 + edge`. An input port's own delay is part of its wires'. */
  wireDelay = new Float32Array(0);
  wireSlew = new Float32Array(0);
  /** What the last `calculate` changed. */
  delayChanged = false;
  slewChanged = false;
  readonly cells: CornerCells;
  readonly load: NetLoad;

  private context: DelayContext;
  private readonly graph: Graph;
  private readonly constraints: Constraints;
  private readonly corner: Corner;
  private readonly side: Side;
  /** Multiplying by it turns the worst of the side into the greatest. */
  private readonly sign: number;
  private readonly model: DriverModel = new EffectiveCapacitance();
  private readonly isLumped: boolean;
  private readonly portThresholds: Library["thresholds"];
  private readonly hasMixedThresholds: boolean;

  // The stage in hand, for one edge. Slews and the wires' figures are signed while they are merged.
  private worstSlew = 0;
  private portDelay = 0;
  private hasWires = false;
  private wireDelays = new Float64Array(64);
  private wireSlews = new Float64Array(64);
  private gateDelay = 0;

  constructor(graph: Graph, context: DelayContext, constraints: Constraints, corner: Corner, side: Side) {
    this.graph = graph;
    this.context = context;
    this.constraints = constraints;
    this.corner = corner;
    this.side = side;
    this.sign = side === LATE ? 1 : -1;
    this.isLumped = context.rules.delayCalculator === "lumped_cap";
    const libraries = [...corner.libraries[side], ...graph.netlist.libraries];
    this.portThresholds = libraries[0]?.thresholds ?? DEFAULT_THRESHOLDS;
    this.hasMixedThresholds = haveMixedThresholds(libraries);
    this.cells = new CornerCells(graph, corner.libraries[side], side);
    this.load = new NetLoad(graph, this.cells, constraints, corner.parasitics[side], side);
    this.adopt(context);
  }

  adopt(context: DelayContext): void {
    const { graph } = this;
    this.context = context;
    this.cells.catchUp();
    this.arcDelay = withRoom(this.arcDelay, graph.arcCount);
    this.driverSlew = withRoom(this.driverSlew, graph.driverCount * 2);
    this.wireDelay = withRoom(this.wireDelay, graph.wireCount * 2);
    this.wireSlew = withRoom(this.wireSlew, graph.wireCount * 2);
  }

  loadSlew(pin: number, edge: number): number {
    const { wireDriver } = this.context.live;
    const { nextWire } = this.graph;
    if (nextWire[pin] === 0) return wireDriver[pin] === NONE ? 0 : this.wireSlew[pin * 2 + edge];
    let worst = Number.NEGATIVE_INFINITY;
    let wire = pin;
    do {
      if (wireDriver[wire] !== NONE && this.shapesSlew(wireDriver[wire]))
        worst = Math.max(worst, this.sign * this.wireSlew[wire * 2 + edge]);
      wire = nextWire[wire];
    } while (wire !== 0);
    return Number.isFinite(worst) ? this.sign * worst : 0;
  }

  /** On a net that cells drive too, OpenSTA leaves out the slew of a bidirectional port. */
  private shapesSlew(driver: number): boolean {
    const { graph } = this;
    return (
      this.context.rules.strictChecks ||
      graph.portRole[graph.pinPort[graph.driverPin[driver]]] !== (IS_PORT | DRIVES | LOADS)
    );
  }

  /** The slew that a register's clock pin works with. */
  clockSlew(pin: number, edge: Edge): number {
    const ideal = this.context.idealSlew(pin, edge, this.side);
    return Number.isNaN(ideal) ? this.loadSlew(pin, edge) : ideal;
  }

  calculate(driver: number): void {
    const { graph, load } = this;
    const pin = graph.driverPin[driver];
    const instance = graph.netlist.pinInstance[pin];
    this.delayChanged = this.slewChanged = false;
    if ((graph.roleOf(pin) & DRIVES) === 0) return;
    const { overrides } = this.context;
    const isOverridden = overrides.drivers.size > 0 && overrides.drivers.has(driver);
    this.prepare(pin, isOverridden);
    const timed = instance === TOP ? undefined : this.context.live.arcsInto(pin)?.timed;
    const isPlain = !load.isResistive && !isOverridden && !this.corner.annotations && !this.corner.delayScale;
    let next = 0;
    for (let edge: Edge = RISE; edge <= FALL; edge++) {
      this.beginEdge(edge as Edge);
      if (timed === undefined) this.drivePort(pin, edge as Edge, isOverridden);
      else if (isPlain) next = this.driveLumped(instance, timed, next, edge as Edge);
      else next = this.driveAny(instance, pin, timed, next, edge as Edge, isOverridden);
      this.finishEdge(driver, pin, edge as Edge, isOverridden);
    }
  }

  /** The part of an input port's wire delays that its drive causes. */
  delayOfPort(pin: number, edge: Edge): number {
    this.prepare(pin, true);
    this.beginEdge(edge);
    this.drivePort(pin, edge, true);
    return this.portDelay;
  }

  /** The delay of an arc that no path takes, and that `calculate` therefore leaves out. */
  delayOfDeadArc(instance: number, index: number): number {
    const { netlist } = this.graph;
    const { to, toEdge } = netlist.cellOf(instance).arcs[index];
    const pin = netlist.instanceFirstPin[instance] + to;
    this.prepare(pin, true);
    this.beginEdge(toEdge);
    return this.delayOf(instance, pin, index, true);
  }

  private prepare(pin: number, isOverridden: boolean): void {
    const { load } = this;
    load.measure(pin);
    if (load.hasOtherDrivers) load.share = parallelShare(this.context.live, this.cells, pin);
    if (this.isLumped) load.isResistive = false;
    if (isOverridden && this.context.overrides.isIdeal(pin)) {
      load.isResistive = false;
      load.pinCapacitance.fill(0);
      load.wireCapacitance.fill(0);
    }
  }

  private beginEdge(edge: Edge): void {
    const { load } = this;
    this.worstSlew = Number.NEGATIVE_INFINITY;
    this.portDelay = 0;
    this.hasWires = false;
    if (!load.isResistive) return;
    load.reduce(edge);
    if (load.count <= this.wireDelays.length) return;
    this.wireDelays = withRoom(this.wireDelays, load.count);
    this.wireSlews = withRoom(this.wireSlews, load.count);
  }

  private storeArc(slot: number, delay: number): void {
    const rounded = Math.fround(delay);
    if (this.arcDelay[slot] === rounded) return;
    this.arcDelay[slot] = rounded;
    this.delayChanged = true;
  }

  /** The common case, a bare capacitance, with the table lookups written out. Returns where the next edge's arcs start. */
  private driveLumped(instance: number, timed: Int32Array, start: number, edge: Edge): number {
    const { graph, sign } = this;
    const { arcs } = this.cells.of(graph.instanceCell[instance]);
    const firstPin = graph.netlist.instanceFirstPin[instance];
    const firstArc = graph.arcStart[instance];
    const load = this.load.total(edge);
    let worst = Number.NEGATIVE_INFINITY;
    let input = NONE;
    let inputSlew = 0;
    let xs: Float64Array | undefined;
    let ys: Float64Array | undefined;
    let row = 0;
    let column = 0;
    let u = 0;
    let v = 0;
    let at = start;
    for (; at < timed.length; at++) {
      const arc = arcs[timed[at]];
      if (arc.toEdge !== edge) break;
      const nextInput = arc.from * 4 + arc.fromEdge * 2 + (arc.isClocked ? 1 : 0);
      if (nextInput !== input) {
        input = nextInput;
        inputSlew = this.inputSlew(firstPin, arc);
        xs = undefined;
      }
      const { axes, delay, slew } = arc;
      if (axes === undefined || delay === undefined || slew === undefined) {
        this.storeArc(firstArc + timed[at], delay ? delay.lookup(inputSlew, load) : 0);
        if (slew) worst = Math.max(worst, sign * slew.lookup(inputSlew, load));
        continue;
      }
      if (axes.xs !== xs) {
        xs = axes.xs;
        for (row = 0; row < xs.length - 2 && inputSlew > xs[row + 1]; ) row++;
        u = (inputSlew - xs[row]) / (xs[row + 1] - xs[row]);
      }
      if (axes.ys !== ys) {
        ys = axes.ys;
        for (column = 0; column < ys.length - 2 && load > ys[column + 1]; ) column++;
        v = (load - ys[column]) / (ys[column + 1] - ys[column]);
      }
      const near = row * axes.ys.length + column;
      const far = near + axes.ys.length;
      this.storeArc(firstArc + timed[at], interpolate(delay.values, near, far, u, v));
      const signedSlew = sign * interpolate(slew.values, near, far, u, v);
      if (signedSlew > worst) worst = signedSlew;
    }
    this.worstSlew = worst;
    return at;
  }

  private driveAny(
    instance: number,
    pin: number,
    timed: Int32Array,
    start: number,
    edge: Edge,
    isOverridden: boolean,
  ): number {
    const { arcs } = this.cells.of(this.graph.instanceCell[instance]);
    let at = start;
    for (; at < timed.length && arcs[timed[at]].toEdge === edge; at++) {
      this.storeArc(this.graph.arcStart[instance] + timed[at], this.delayOf(instance, pin, timed[at], isOverridden));
    }
    return at;
  }

  private inputSlew(firstPin: number, arc: ArcTables): number {
    return arc.isClocked
      ? this.clockSlew(firstPin + arc.from, arc.fromEdge as Edge)
      : this.loadSlew(firstPin + arc.from, arc.fromEdge);
  }

  /** One arc's delay, by whatever decides it; its slew and wires join the stage's. */
  private delayOf(instance: number, pin: number, index: number, isOverridden: boolean): number {
    const { graph, corner, side } = this;
    const { cell, arcs } = this.cells.of(graph.instanceCell[instance]);
    const arc = arcs[index];
    const firstPin = graph.netlist.instanceFirstPin[instance];
    const scale = corner.delayScale?.factors[side][instance] ?? 1;
    this.drive(arc, this.inputSlew(firstPin, arc), cell.library?.thresholds ?? DEFAULT_THRESHOLDS, scale);
    const dictated = isOverridden
      ? this.context.overrides.arcDelay(firstPin + arc.from, pin, arc.toEdge as Edge, side)
      : Number.NaN;
    if (!Number.isNaN(dictated)) return dictated;
    const annotated = corner.annotations ? corner.annotations.arcs.get(instance, index, side) : Number.NaN;
    return scale * (Number.isNaN(annotated) ? this.gateDelay : annotated);
  }

  private drive(arc: ArcTables, inputSlew: number, thresholds: Library["thresholds"], scale: number): void {
    const { load, model } = this;
    const edge = arc.toEdge as Edge;
    let slew: number | undefined;
    if (load.isResistive && arc.delay && arc.slew) {
      model.drive(arc.delay, arc.slew, inputSlew, load.reduced, edge, thresholds);
      this.gateDelay = model.gateDelay;
      slew = model.driverSlew;
      this.reachLoads(scale);
    } else {
      this.gateDelay = arc.delay?.lookup(inputSlew, load.total(edge)) ?? 0;
      slew = arc.slew?.lookup(inputSlew, load.total(edge));
    }
    if (slew !== undefined) this.worstSlew = Math.max(this.worstSlew, this.sign * slew * scale);
  }

  private reachLoads(scale: number): void {
    const { model, sign, wireDelays, wireSlews, hasWires } = this;
    const { count, reduced } = this.load;
    for (let at = 0; at < count; at++) {
      model.reach(reduced.elmore[at]);
      const delay = sign * model.wireDelay;
      const slew = sign * model.loadSlew * scale;
      if (!hasWires || delay > wireDelays[at]) wireDelays[at] = delay;
      if (!hasWires || slew > wireSlews[at]) wireSlews[at] = slew;
    }
    this.hasWires = true;
  }

  private drivePort(pin: number, edge: Edge, isOverridden: boolean): void {
    const slot = this.side * 2 + edge;
    const drive = this.constraints.portDrives.get(pin);
    const cell = drive?.cell?.[slot]?.value;
    if (cell) this.driveFromCell(cell, edge);
    else {
      const resistance = drive?.resistance?.[slot]?.value;
      this.portDelay = (resistance ?? 0) * this.load.total(edge);
      this.worstSlew = this.sign * (resistance === undefined ? (drive?.slew?.[slot]?.value ?? 0) : this.portDelay);
    }
    if (isOverridden) this.portDelay += this.context.overrides.portDelay(pin, edge, this.side);
  }

  /** The port's delay is only what the load adds to the cell's: the rest is the input delay's business. */
  private driveFromCell({ cell, from, to, inputSlews, multiplyBy = 1 }: DrivingCell, edge: Edge): void {
    const tables = this.cells.for(cell);
    const usable = cell.arcs.filter((arc) => arc.role !== "preset_clear" && arc.role !== "tristate_disable");
    const output = to ?? cell.ports[usable[0]?.to]?.name;
    const toOutput = usable.filter((arc) => cell.ports[arc.to].name === output);
    const input = from ?? cell.ports[toOutput[0]?.from]?.name;
    let worst = Number.NEGATIVE_INFINITY;
    for (const arc of toOutput) {
      if (arc.toEdge !== edge || cell.ports[arc.from].name !== input) continue;
      const own = tables.arcs[cell.arcs.indexOf(arc)];
      const slew = inputSlews[arc.fromEdge] ?? 0;
      this.drive(own, slew, tables.cell.library?.thresholds ?? DEFAULT_THRESHOLDS, multiplyBy);
      worst = Math.max(worst, this.sign * (this.gateDelay - (own.delay?.lookup(slew, 0) ?? 0)));
    }
    this.portDelay = Number.isFinite(worst) ? this.sign * worst * multiplyBy : 0;
  }

  private finishEdge(driver: number, pin: number, edge: Edge, isOverridden: boolean): void {
    const { graph, load, sign, side, portDelay } = this;
    const { overrides } = this.context;
    const { annotations } = this.corner;
    let slew = this.worstSlew === Number.NEGATIVE_INFINITY ? 0 : sign * this.worstSlew;
    const dictated = isOverridden ? overrides.slew(pin, pin, edge, side) : Number.NaN;
    if (!Number.isNaN(dictated)) slew = dictated;
    if (load.isResistive && (!this.hasWires || !Number.isNaN(dictated))) {
      this.hasWires = false;
      this.model.driveRamp(slew, edge, this.portThresholds);
      this.reachLoads(1);
    }
    this.driverSlew[driver * 2 + edge] = slew;
    if (graph.wireDriver[pin] === driver) this.storeWire(pin * 2 + edge, 0, slew);
    const { pins, count } = load;
    const { hasWires } = this;
    const own = this.hasMixedThresholds ? this.driverThresholds(pin, edge) : undefined;
    for (let at = 0; at < count; at++) {
      const loadPin = pins[at];
      if ((graph.portRole[graph.pinPort[loadPin]] & LOADS) === 0) continue;
      let delay = hasWires ? portDelay + sign * this.wireDelays[at] : portDelay;
      let loadSlew = hasWires ? sign * this.wireSlews[at] : slew;
      const theirs = own && this.thresholdsAt(loadPin);
      if (own && theirs && theirs !== own) {
        delay += delayToLoadThreshold(loadSlew, edge, own, theirs);
        loadSlew = slewAtLoad(loadSlew, edge, own, theirs);
      }
      if (annotations) delay = orElse(annotations.wires.get(pin, loadPin, side, edge), delay);
      if (isOverridden) {
        delay = orElse(portDelay + overrides.wireDelay(pin, loadPin, edge, side), delay);
        loadSlew = orElse(overrides.slew(pin, loadPin, edge, side), loadSlew);
      }
      this.storeWire(graph.wireTo(driver, loadPin) * 2 + edge, delay, loadSlew);
    }
  }

  private thresholdsAt(pin: number): Library["thresholds"] | undefined {
    const { graph } = this;
    const instance = graph.netlist.pinInstance[pin];
    if (instance === TOP) return this.portThresholds;
    return this.cells.of(graph.instanceCell[instance]).cell.library?.thresholds;
  }

  private driverThresholds(pin: number, edge: Edge): Library["thresholds"] | undefined {
    const driving = this.constraints.portDrives.get(pin)?.cell?.[this.side * 2 + edge]?.value;
    return driving ? this.cells.for(driving.cell).cell.library?.thresholds : this.thresholdsAt(pin);
  }

  /** Writes only what differs, so that a column of zeros never takes up memory. */
  private storeWire(slot: number, delay: number, slew: number): void {
    if (this.wireDelay[slot] !== Math.fround(delay)) {
      this.wireDelay[slot] = delay;
      this.delayChanged = true;
    }
    if (this.wireSlew[slot] !== Math.fround(slew)) {
      this.wireSlew[slot] = slew;
      this.slewChanged = true;
    }
  }
}

function interpolate(values: Float64Array, near: number, far: number, u: number, v: number): number {
  const low = values[near] + v * (values[near + 1] - values[near]);
  const high = values[far] + v * (values[far + 1] - values[far]);
  return low + u * (high - low);
}

function orElse(value: number, fallback: number): number {
  return Number.isNaN(value) ? fallback : value;
}
