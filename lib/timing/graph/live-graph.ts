import type { Constraints, DisabledTiming, Origin } from "../../constraints/model.ts";
import type { TimingRules } from "../../constraints/timing-rules.ts";
import type { Cell } from "../../design/library/library.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { appendTo } from "../../support/multimap.ts";
import { type ArcCut, CellModel, type OutputArcs } from "./cell-model.ts";
import { Constants } from "./constants.ts";
import type { Graph } from "./graph.ts";
import { findLoops, orderDrivers } from "./order.ts";

const NO_CELL: Cell = { name: "", kind: "black_box", ports: [], arcs: [], checks: [], storage: [], area: 0 };

/** The graph under one mode's constants and disabled arcs, with its loops cut and its drivers in order. */
export class LiveGraph {
  readonly graph: Graph;
  readonly constants: Constants;
  readonly models: CellModel[] = [];
  /** Index into `models`. Model 0 is empty: that of module instances and deleted ones. */
  instanceModel: Int32Array;
  /** The graph's own column, unless some wire is dead. */
  wireDriver: Int32Array;
  readonly disabledPins = new Map<number, Origin>();
  readonly disabledWires = new Map<number, Origin>();
  readonly loops: readonly (readonly number[])[] = [];
  /** Drivers, each after those that reach it through combinational arcs. */
  order: Int32Array = new Int32Array(0);
  /** By driver, its place in `order`. */
  rank: Int32Array = new Int32Array(0);

  private readonly rules: TimingRules;
  private readonly modelByKey = new Map<string, number>();
  private readonly plainModel: number[] = [];
  private readonly instanceCuts = new Map<number, (DisabledTiming | ArcCut)[]>();
  private readonly cellCuts = new Map<string, DisabledTiming[]>();

  constructor(graph: Graph, constraints: Constraints) {
    this.graph = graph;
    this.rules = constraints.rules;
    this.constants = new Constants(graph, constraints);
    this.wireDriver = graph.wireDriver;
    this.instanceModel = new Int32Array(graph.netlist.instanceCount);
    this.models.push(new CellModel(NO_CELL, undefined, [], this.rules));
    for (const disabled of constraints.disabledTiming.values()) this.disable(disabled);
    this.chooseModels();
    this.cutConstantWires();

    if (this.putInOrder()) return;
    this.loops = findLoops(this);
    this.cutLoops();
    if (!this.putInOrder()) throw new Error("A combinational loop survived its cut.");
  }

  modelOf(instance: number): CellModel {
    return this.models[this.instanceModel[instance]];
  }

  arcsInto(pin: number): OutputArcs | undefined {
    const { pinInstance, instanceFirstPin } = this.graph.netlist;
    const instance = pinInstance[pin];
    return this.modelOf(instance).outputs[pin - instanceFirstPin[instance]];
  }

  isClockPin(pin: number): boolean {
    const { pinInstance, instanceFirstPin } = this.graph.netlist;
    return this.modelOf(pinInstance[pin]).isClockPin[pin - instanceFirstPin[pinInstance[pin]]] === true;
  }

  isCheckedPin(pin: number): boolean {
    const { pinInstance, instanceFirstPin } = this.graph.netlist;
    return this.modelOf(pinInstance[pin]).isCheckedPin[pin - instanceFirstPin[pinInstance[pin]]] === true;
  }

  /** Whether no signal can start or end at the pin. */
  isDead(pin: number): boolean {
    return this.constants.has(pin) || (this.disabledPins.size > 0 && this.disabledPins.has(pin));
  }

  /** The drivers that the live arcs from a pin lead to. */
  forEachDependent(pin: number, visit: (driver: number) => void): void {
    const { netlist, driverOf } = this.graph;
    const instance = netlist.pinInstance[pin];
    const first = netlist.instanceFirstPin[instance];
    const ports = this.modelOf(instance).dependents[pin - first];
    if (ports === undefined) return;
    for (let at = 0; at < ports.length; at++)
      if (driverOf[first + ports[at]] !== NONE) visit(driverOf[first + ports[at]]);
  }

  /** The pins that read a driver: its live loads, and the pin itself if it is a plain output. */
  forEachReader(driver: number, visit: (pin: number) => void): void {
    const pin = this.graph.driverPin[driver];
    if (this.wireDriver[pin] === driver) visit(pin);
    this.graph.forEachLoad(driver, (load, wire) => {
      if (this.wireDriver[wire] !== NONE) visit(load);
    });
  }

  canReplaceCell(instance: number): boolean {
    return behavesAlike(this.modelOf(instance).cell, this.graph.netlist.cellOf(instance));
  }

  /** Follows a `replace_cell` that it can. False if the new cell changes what depends on what, so that this object is of no more use. */
  replaceCell(instance: number): boolean {
    const before = this.modelOf(instance);
    this.graph.layOut(instance);
    this.instanceModel[instance] = this.chooseModel(instance);
    return shapeOf(before) === shapeOf(this.modelOf(instance));
  }

  /** Whether `rewire` may be tried: a cut wire or loop might lie elsewhere after an edit. */
  get isUncut(): boolean {
    return this.loops.length === 0 && this.wireDriver === this.graph.wireDriver;
  }

  /** Follows the rebuilt graph, if no constant came or went. False if it now has a loop, so that this object is of no more use. */
  rewire(added: readonly number[], deleted: readonly number[]): boolean {
    const instanceModel = new Int32Array(this.graph.netlist.instanceCount);
    instanceModel.set(this.instanceModel);
    this.instanceModel = instanceModel;
    this.wireDriver = this.graph.wireDriver;
    this.constants.catchUp();
    for (const instance of added) instanceModel[instance] = this.chooseModel(instance);
    for (const instance of deleted) instanceModel[instance] = 0;
    return this.putInOrder();
  }

  /** The drivers whose live arcs, or the live wires into those, differ from another live graph's of the same netlist. */
  forEachDifference(other: LiveGraph, visit: (driver: number) => void): void {
    const { graph } = this;
    const { instanceFirstPin } = graph.netlist;
    const isSame = new Map<number, boolean>();
    const timedOf = ({ cell, outputs }: CellModel): string =>
      `${cell.name} ${outputs.map(({ timed }) => timed.join()).join(";")}`;
    for (let instance = 1; instance < other.instanceModel.length; instance++) {
      const key = this.instanceModel[instance] * other.models.length + other.instanceModel[instance];
      if (!isSame.has(key)) isSame.set(key, timedOf(this.modelOf(instance)) === timedOf(other.modelOf(instance)));
      if (isSame.get(key)) continue;
      this.modelOf(instance).cell.ports.forEach((_, port) => {
        if (graph.driverOf[instanceFirstPin[instance] + port] !== NONE)
          visit(graph.driverOf[instanceFirstPin[instance] + port]);
      });
    }
    for (let pin = 0; pin < other.constants.pinCount; pin++)
      if (this.wireDriver[pin] !== other.wireDriver[pin] || graph.nextWire[pin] !== 0)
        this.forEachDependent(pin, visit);
  }

  private putInOrder(): boolean {
    const order = orderDrivers(this);
    if (!order) return false;
    this.order = order;
    this.rank = new Int32Array(order.length);
    for (let at = 0; at < order.length; at++) this.rank[order[at]] = at;
    return true;
  }

  private disable(disabled: DisabledTiming): void {
    const { graph } = this;
    const { pin, instance, cell, origin } = disabled;
    if (cell) appendTo(this.cellCuts, cell.name, disabled);
    else if (instance !== undefined) appendTo(this.instanceCuts, instance, disabled);
    else if (pin !== undefined && graph.isHierarchical(pin)) {
      for (const { load, drivers } of graph.loadsThrough(pin)) {
        for (const driver of drivers) this.disabledWires.set(graph.wireTo(graph.driverOf[driver], load), origin);
      }
      for (const wire of this.disabledWires.keys()) this.cutWire(wire);
    } else if (pin !== undefined) {
      this.disabledPins.set(pin, origin);
      const owner = graph.netlist.pinInstance[pin];
      const port = pin - graph.netlist.instanceFirstPin[owner];
      if (owner !== TOP)
        for (const cut of [
          { from: port, origin },
          { to: port, origin },
        ])
          appendTo(this.instanceCuts, owner, cut);
    }
  }

  private cutWire(wire: number): void {
    if (this.wireDriver === this.graph.wireDriver) this.wireDriver = this.wireDriver.slice();
    this.wireDriver[wire] = NONE;
  }

  /** A constant driver that shares its net must not lend its slew to the loads. */
  private cutConstantWires(): void {
    const { graph } = this;
    for (let wire = graph.pinCount; wire < graph.wireCount; wire++) {
      const driver = graph.wireDriver[wire];
      if (driver !== NONE && this.constants.has(graph.driverPin[driver])) this.cutWire(wire);
    }
    if (graph.wireCount === graph.pinCount) return;
    for (let load = 0; load < graph.pinCount; load++) {
      const driver = graph.wireDriver[load];
      if (graph.nextWire[load] !== 0 && driver !== NONE && this.constants.has(graph.driverPin[driver]))
        this.cutWire(load);
    }
  }

  private chooseModels(): void {
    const { instanceCount, instanceCell } = this.graph.netlist;
    for (let instance = 1; instance < instanceCount; instance++) {
      if (instanceCell[instance] !== NONE) this.instanceModel[instance] = this.plainModelOf(instanceCell[instance]);
    }
    for (const instance of [...this.constants.instances, ...this.instanceCuts.keys()]) {
      if (instanceCell[instance] !== NONE) this.instanceModel[instance] = this.chooseModel(instance);
    }
  }

  private plainModelOf(cellId: number): number {
    const known = this.plainModel[cellId];
    if (known !== undefined) return known;
    const cell = this.graph.netlist.cells[cellId];
    const model =
      cell.kind === "module"
        ? 0
        : this.models.push(new CellModel(cell, undefined, this.cutsOf(cell, []), this.rules)) - 1;
    this.plainModel[cellId] = model;
    return model;
  }

  private chooseModel(instance: number): number {
    const { netlist } = this.graph;
    const cellId = netlist.instanceCell[instance];
    const cell = netlist.cells[cellId];
    const own = this.instanceCuts.get(instance);
    const values = this.constants.instances.has(instance) ? this.constants.valuesOf(instance) : undefined;
    if (cell.kind === "module" || (!own && !values)) return this.plainModelOf(cellId);
    const cuts = this.cutsOf(cell, own ?? []);
    const cutKeys = cuts.map(({ from, to, origin }) => `${from}>${to}${origin ? JSON.stringify(origin.location) : ""}`);
    const key = `${cellId} ${values?.join("")} ${cutKeys}`;
    const model = this.modelByKey.get(key) ?? this.models.push(new CellModel(cell, values, cuts, this.rules)) - 1;
    this.modelByKey.set(key, model);
    return model;
  }

  private cutsOf(cell: Cell, own: readonly (DisabledTiming | ArcCut)[]): ArcCut[] {
    // A bus's name stands for all of its bits.
    const portsNamed = (name: string | number | undefined): (number | undefined)[] =>
      typeof name === "string"
        ? cell.ports.flatMap((port, index) => (port.name === name || port.bus === name ? [index] : []))
        : [name];
    return [...(this.cellCuts.get(cell.name) ?? []), ...own].flatMap((cut): ArcCut[] => {
      const { origin } = cut;
      if ("port" in cut && cut.port !== undefined)
        return portsNamed(cut.port).flatMap((port) => [
          { from: port, origin },
          { to: port, origin },
        ]);
      return portsNamed(cut.from).flatMap((from) => portsNamed(cut.to).map((to) => ({ from, to, origin })));
    });
  }

  private cutLoops(): void {
    const { pinInstance, instanceFirstPin } = this.graph.netlist;
    for (const loop of this.loops) {
      const instance = pinInstance[loop[0]];
      const first = instanceFirstPin[instance];
      appendTo(this.instanceCuts, instance, { from: loop[loop.length - 1] - first, to: loop[0] - first });
      this.instanceModel[instance] = this.chooseModel(instance);
    }
  }
}

const behaviours = new WeakMap<Cell, string>();
const shapes = new WeakMap<CellModel, string>();

function behavesAlike(one: Cell, other: Cell): boolean {
  const [a, b] = [one, other].map((cell) => {
    const behaviour =
      behaviours.get(cell) ??
      JSON.stringify(
        cell.ports.map((port, index) => [
          port.direction,
          port.function,
          port.threeState,
          port.gatingRole,
          cell.arcs.some((arc) => arc.to === index),
        ]),
      );
    behaviours.set(cell, behaviour);
    return behaviour;
  });
  return a === b;
}

/** Everything about a model that the order, the clock network, the tags and the endpoints depend on. */
function shapeOf(model: CellModel): string {
  let shape = shapes.get(model);
  if (shape === undefined) {
    const live = model.cell.arcs.filter((_, index) => !model.blockages[index]);
    const arcs = new Set(live.map((arc) => `${arc.role} ${arc.from} ${arc.fromEdge} ${arc.to} ${arc.toEdge}`));
    shape = JSON.stringify([
      [...arcs].sort(),
      model.dependents.map((ports) => ports.toSorted()),
      model.isClockPin,
      model.isCheckedPin,
    ]);
    shapes.set(model, shape);
  }
  return shape;
}
