import type { Constraints } from "../../constraints/model.ts";
import type { Parasitics, ReducedNet } from "../../design/corner.ts";
import type { WireLoad, WireTree } from "../../design/library/library.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { withRoom } from "../../support/columns.ts";
import { type Edge, FALL, RISE, type Side } from "../../support/edges.ts";
import { type Graph, IS_PORT, LOADS } from "../graph/graph.ts";
import type { CornerCells } from "./corner-cells.ts";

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
    let roles = portRole[pinPort[driver]];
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
    return this.pinCapacitance[edge] + this.wireCapacitance[edge];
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
    reduced.nearCapacitance = Math.max(0, this.total(edge) - reduced.farCapacitance);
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
      const model = this.wireLoadModel();
      const length = model ? wireLength(model, this.fanout) : 0;
      capacitance = length * (model?.capacitance ?? 0);
      if (model && resistance === undefined) {
        this.resistance = length * model.resistance;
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

  /** The top's model, or else that of the smallest module around the net that has one. */
  private wireLoadModel(): WireLoad | undefined {
    const { wireLoads, wireLoadMode } = this.constraints;
    const { instanceParent, pinInstance } = this.graph.netlist;
    const isTopOnly =
      (wireLoadMode.get("mode")?.value ?? "top") === "top" || (wireLoads.size === 1 && wireLoads.has(TOP));
    let scopes = [TOP];
    if (!isTopOnly) {
      const around = (pin: number): number[] => {
        const modules = [];
        for (let at = pinInstance[pin]; at !== TOP; at = instanceParent[at]) modules.push(instanceParent[at]);
        return modules.length > 0 ? modules : [TOP];
      };
      scopes = around(this.driver);
      for (const pin of this.pins.subarray(0, this.count))
        scopes = scopes.filter((scope) => around(pin).includes(scope));
    }
    for (const scope of scopes) {
      const model = wireLoads.get(scope)?.[this.side]?.value;
      if (model) return model;
    }
    return undefined;
  }

  /** Worst case: all of the load behind all of the resistance. Balanced: each pin behind an equal share of the wire. */
  private reduceEstimate(edge: Edge): void {
    const { count, reduced, capacitances } = this;
    if (this.tree === "worst_case") {
      reduced.resistance = this.resistance;
      reduced.farCapacitance = this.total(edge);
      reduced.elmore.fill(this.resistance * this.total(edge), 0, count);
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

function wireLength({ lengths, slope }: WireLoad, fanout: number): number {
  if (lengths.length === 0 || fanout === 0) return fanout * slope;
  const above = lengths.findIndex((entry) => entry.fanout >= fanout);
  if (above <= 0) {
    const nearest = lengths[above === 0 ? 0 : lengths.length - 1];
    return Math.max(0, nearest.length + (fanout - nearest.fanout) * slope);
  }
  const [low, high] = [lengths[above - 1], lengths[above]];
  return low.length + ((high.length - low.length) * (fanout - low.fanout)) / (high.fanout - low.fanout);
}
