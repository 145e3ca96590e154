import type { Constraints } from "../../constraints/model.ts";
import type { Parasitics, ReducedNet } from "../../design/corner.ts";
import type { WireTree } from "../../design/library/library.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { withRoom } from "../../support/columns.ts";
import { type Edge, FALL, RISE, type Side } from "../../support/edges.ts";
import { DRIVES, type Graph, IS_PORT, LOADS } from "../graph/graph.ts";
import type { CornerCells } from "./corner-cells.ts";
import { estimateWire } from "./wire-load.ts";

/** What one driver sees of its net. `measure` fills the fields anew, so nothing is allocated per net. */
export class NetLoad {
  /** The net's other pins. */
  count = 0;
  pins = new Int32Array(64);
  fanout = 0;
  /** By edge. */
  readonly pinCapacitance = new Float64Array(2);
  readonly wireCapacitance = new Float64Array(2);
  /** Whether the wire has resistance, so that `reduce` has something to say. */
  isResistive = false;
  hasOtherDrivers = false;
  /** The part of the load that falls to this driver, where others drive in parallel. */
  share = 1;
  readonly reduced: ReducedNet = { nearCapacitance: 0, resistance: 0, farCapacitance: 0, elmore: new Float64Array(64) };

  private net = NONE;
  private driver = NONE;
  private isExtracted = false;
  private resistance = 0;
  private tree: WireTree = "balanced";
  private capacitances = new Float64Array(64);
  private readonly graph: Graph;
  private readonly cells: CornerCells;
  private readonly constraints: Constraints;
  private readonly parasitics: Parasitics | undefined;
  private readonly side: Side;

  constructor(
    graph: Graph,
    cells: CornerCells,
    constraints: Constraints,
    parasitics: Parasitics | undefined,
    side: Side,
  ) {
    this.graph = graph;
    this.cells = cells;
    this.constraints = constraints;
    this.parasitics = parasitics;
    this.side = side;
  }

  measure(driver: number): void {
    const { graph, constraints, pinCapacitance, wireCapacitance } = this;
    const { netPins, pinPort, portRole } = graph;
    const { capacitance } = this.cells;
    const net = graph.netOf(driver);
    let rise = capacitance[pinPort[driver] * 2];
    let fall = capacitance[pinPort[driver] * 2 + 1];
    let roles = portRole[pinPort[driver]] & IS_PORT;
    let count = 0;
    let fanout = 0;
    if (net !== NONE) {
      const start = graph.netStart[net];
      const end = graph.netStart[net + 1];
      if (end - start > this.pins.length) this.pins = withRoom(this.pins, end - start);
      const { pins } = this;
      for (let at = start; at < end; at++) {
        const pin = netPins[at];
        if (pin === driver) continue;
        const port = pinPort[pin];
        pins[count++] = pin;
        rise += capacitance[port * 2];
        fall += capacitance[port * 2 + 1];
        roles |= portRole[port];
        if (portRole[port] & LOADS) fanout++;
      }
    }
    this.net = net;
    this.driver = driver;
    this.count = count;
    this.fanout = fanout;
    this.hasOtherDrivers = (roles & DRIVES) !== 0;
    this.share = 1;
    pinCapacitance[RISE] = rise;
    pinCapacitance[FALL] = fall;
    wireCapacitance[RISE] = wireCapacitance[FALL] = 0;
    this.isResistive = this.isExtracted = false;
    if (roles & IS_PORT && constraints.portLoads.size > 0) this.addPortLoads();
    if (net === NONE) return;
    if (
      this.parasitics ||
      constraints.netLoads.size > 0 ||
      constraints.wireLoads.size > 0 ||
      constraints.netResistances.size > 0
    )
      this.addWire();
  }

  total(edge: Edge): number {
    return this.share * this.whole(edge);
  }

  /** Fills `reduced`, with an Elmore delay for each of `pins`. */
  reduce(edge: Edge): void {
    const { count, pins, reduced, graph } = this;
    if (count > this.capacitances.length) {
      this.capacitances = withRoom(this.capacitances, count);
      reduced.elmore = withRoom(reduced.elmore, count);
    }
    const { capacitances } = this;
    for (let at = 0; at < count; at++) {
      const port = graph.pinPort[pins[at]];
      capacitances[at] =
        graph.portRole[port] & IS_PORT ? this.portLoad(pins[at], "pin", edge) : this.cells.capacitance[port * 2 + edge];
    }
    if (this.isExtracted) this.parasitics?.reduce(this.net, this.driver, pins, capacitances, count, reduced);
    else this.reduceEstimate(edge);
    // What the tree does not hold, such as the driver's own capacitance, sits at the driver.
    reduced.nearCapacitance = this.share * Math.max(0, this.whole(edge) - reduced.farCapacitance);
    reduced.farCapacitance *= this.share;
    reduced.resistance /= this.share;
  }

  private whole(edge: Edge): number {
    return this.pinCapacitance[edge] + this.wireCapacitance[edge];
  }

  private portLoad(pin: number, kind: "pin" | "wire", edge: Edge): number {
    return this.constraints.portLoads.get(pin)?.[kind]?.[this.side * 2 + edge]?.value ?? 0;
  }

  private addPortLoads(): void {
    for (let at = -1; at < this.count; at++) {
      const pin = at < 0 ? this.driver : this.pins[at];
      if ((this.graph.roleOf(pin) & IS_PORT) === 0) continue;
      this.fanout += this.constraints.portLoads.get(pin)?.fanout?.[this.side]?.value ?? 0;
      for (const edge of [RISE, FALL] as const) {
        this.pinCapacitance[edge] += this.portLoad(pin, "pin", edge);
        this.wireCapacitance[edge] += this.portLoad(pin, "wire", edge);
      }
    }
  }

  /** A load set on the net beats parasitics, which beat a wire load model. */
  private addWire(): void {
    const { constraints, net, side, wireCapacitance, pinCapacitance } = this;
    const assigned = constraints.netLoads.size > 0 ? constraints.netLoads.get(net)?.[side]?.value : undefined;
    const resistance =
      constraints.netResistances.size > 0 ? constraints.netResistances.get(net)?.[side]?.value : undefined;
    let capacitance = assigned ? assigned.capacitance : (this.parasitics?.wireCapacitance(net) ?? Number.NaN);
    this.isExtracted = !assigned && !Number.isNaN(capacitance) && resistance === undefined;
    if (this.isExtracted && this.parasitics?.omittedPins) this.dropOmittedPins(this.parasitics.omittedPins);
    this.resistance = resistance ?? 0;
    this.tree = "worst_case";
    if (Number.isNaN(capacitance)) {
      const wire =
        constraints.wireLoads.size > 0
          ? estimateWire(this.graph.netlist, constraints, side, net, this.fanout)
          : undefined;
      capacitance = wire?.capacitance ?? 0;
      if (wire && resistance === undefined) {
        this.resistance = wire.resistance;
        const library = this.graph.netlist.cellOf(this.graph.netlist.pinInstance[this.driver]).library;
        this.tree =
          (constraints.operatingConditions.get(side)?.value ?? library?.defaultConditions)?.wireTree ?? "balanced";
      }
    }
    this.isResistive = this.count > 0 && (this.isExtracted || (this.resistance > 0 && this.tree !== "best_case"));
    const subtracts = assigned?.subtractPinLoad === true;
    wireCapacitance[RISE] += subtracts ? Math.max(0, capacitance - pinCapacitance[RISE]) : capacitance;
    wireCapacitance[FALL] += subtracts ? Math.max(0, capacitance - pinCapacitance[FALL]) : capacitance;
  }

  private dropOmittedPins(omitted: ReadonlyMap<number, number>): void {
    for (let at = 0; at < this.count; at++) {
      if (omitted.get(this.pins[at]) !== this.net) continue;
      const port = this.graph.pinPort[this.pins[at]];
      this.pinCapacitance[RISE] -= this.cells.capacitance[port * 2];
      this.pinCapacitance[FALL] -= this.cells.capacitance[port * 2 + 1];
    }
  }

  /** Worst case: all of the load behind all of the resistance. Balanced: each pin behind an equal share of the wire. */
  private reduceEstimate(edge: Edge): void {
    const { count, reduced, capacitances } = this;
    if (this.tree === "worst_case") {
      reduced.resistance = this.resistance;
      reduced.farCapacitance = this.whole(edge);
      reduced.elmore.fill(this.resistance * this.whole(edge), 0, count);
      return;
    }
    // The first moments of the admittance of `count` parallel RC branches give the pi model.
    const resistance = this.resistance / count;
    let second = 0;
    let third = 0;
    for (let at = 0; at < count; at++) {
      const capacitance = capacitances[at] + this.wireCapacitance[edge] / count;
      reduced.elmore[at] = resistance * capacitance;
      second += resistance * capacitance ** 2;
      third += resistance ** 2 * capacitance ** 3;
    }
    reduced.farCapacitance = third > 0 ? second ** 2 / third : 0;
    reduced.resistance = third > 0 ? third ** 2 / second ** 3 : 0;
  }
}
