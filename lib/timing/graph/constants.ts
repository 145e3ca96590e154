import type { Constraints, Origin } from "../../constraints/model.ts";
import type { Cell } from "../../design/library/library.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { IntList } from "../../support/columns.ts";
import type { ConstantValue } from "../types.ts";
import { DRIVES, type Graph, LOADS } from "./graph.ts";
import { type PortValues, UNKNOWN, valueUnder } from "./logic.ts";

/** The pins that ties and case analysis hold still, carried through the cells' functions but not through storage. */
export class Constants {
  /** Leaf instances with at least one constant pin. */
  readonly instances = new Set<number>();
  /** By pin: the value plus one, so that zero is unknown. */
  private known: Uint8Array;
  private readonly forced = new Map<number, Origin>();
  private readonly contradicted = new Set<number>();
  private readonly pending = new IntList();
  private readonly outputsByInputs = new Map<string, number[]>();
  private readonly graph: Graph;

  constructor(graph: Graph, constraints: Constraints) {
    this.graph = graph;
    this.known = new Uint8Array(graph.pinCount);
    this.force(constraints);
    this.tie();
    while (this.pending.length > 0) this.spread(this.pending.pop());
  }

  get pinCount(): number {
    return this.known.length;
  }

  /** Takes in added pins, none of which is constant. */
  catchUp(): void {
    const known = new Uint8Array(this.graph.pinCount);
    known.set(this.known);
    this.known = known;
  }

  has(pin: number): boolean {
    return this.known[pin] !== 0;
  }

  at(pin: number): ConstantValue | undefined {
    if (!this.has(pin)) return undefined;
    const value = this.known[pin] === 1 ? 0 : 1;
    return { value, origin: this.forced.get(pin), isContradicted: this.contradicted.has(pin) };
  }

  valuesOf(instance: number): number[] {
    const first = this.graph.netlist.instanceFirstPin[instance];
    return this.graph.netlist
      .cellOf(instance)
      .ports.map((_, port) => (this.has(first + port) ? this.known[first + port] - 1 : UNKNOWN));
  }

  private force(constraints: Constraints): void {
    const { graph } = this;
    for (const [named, { value, origin }] of [
      ...constraints.caseValues.entries(),
      ...constraints.logicValues.entries(),
    ]) {
      if (value !== 0 && value !== 1) continue;
      const pins = graph.isHierarchical(named) ? graph.loadsThrough(named).map(({ load }) => load) : [];
      for (const pin of [named, ...pins]) {
        if (this.forced.has(pin)) continue;
        this.forced.set(pin, origin);
        this.assign(pin, value);
      }
    }
  }

  private tie(): void {
    const { graph } = this;
    const { netlist } = graph;
    for (let net = 0; net < netlist.netCount; net++) {
      const value = netlist.netConstant[net];
      if (value !== NONE && netlist.netRoot[net] === net) for (const pin of graph.pinsOn(net)) this.assign(pin, value);
    }
    const isTie = netlist.cells.map((cell) => cell.ports.some((port) => port.function?.op === "constant"));
    for (let instance = 1; instance < netlist.instanceCount; instance++) {
      if (isTie[netlist.instanceCell[instance]] === true) this.evaluate(instance);
    }
  }

  private assign(pin: number, value: number): void {
    if (!this.has(pin)) {
      this.known[pin] = value + 1;
      this.pending.push(pin);
    } else if (this.known[pin] !== value + 1) this.contradicted.add(pin);
  }

  private spread(pin: number): void {
    const { graph } = this;
    const role = graph.roleOf(pin);
    if (role === 0) return;
    if (role & DRIVES) {
      const value = this.known[pin];
      const pins = graph.pinsOn(graph.netOf(pin));
      // Where another driver can still move the net, its loads are not constant.
      if (pins.every((other) => (graph.roleOf(other) & DRIVES) === 0 || this.known[other] === value)) {
        for (const load of pins) if (graph.roleOf(load) & LOADS) this.assign(load, value - 1);
      }
    }
    const instance = graph.netlist.pinInstance[pin];
    if (instance === TOP) return;
    this.instances.add(instance);
    this.evaluate(instance);
  }

  private evaluate(instance: number): void {
    const { netlist } = this.graph;
    const values = this.valuesOf(instance);
    const key = `${netlist.instanceCell[instance]} ${values.join("")}`;
    let outputs = this.outputsByInputs.get(key);
    if (!outputs) {
      const cell = netlist.cellOf(instance);
      outputs = cell.ports.map((_, port) => outputValue(cell, port, values));
      this.outputsByInputs.set(key, outputs);
    }
    outputs.forEach((value, port) => {
      if (value !== UNKNOWN) this.assign(netlist.instanceFirstPin[instance] + port, value);
    });
  }
}

function outputValue(cell: Cell, index: number, values: PortValues): number {
  const port = cell.ports[index];
  if (port.direction === "input") return UNKNOWN;
  if (port.threeState && valueUnder(port.threeState, values) !== 0) return UNKNOWN;
  const value = port.function ? valueUnder(port.function, values) : UNKNOWN;
  if (value !== UNKNOWN || port.gatingRole !== "output") return value;
  // An integrated clock gate's function hides behind its latch, but with no clock or no enable it is idle.
  const valuesOf = (...roles: string[]): number[] =>
    cell.ports.flatMap(({ gatingRole }, at) => (gatingRole && roles.includes(gatingRole) ? [values[at]] : []));
  const enables = valuesOf("enable", "test");
  return valuesOf("clock").includes(0) || (enables.length > 0 && enables.every((enable) => enable === 0)) ? 0 : UNKNOWN;
}
