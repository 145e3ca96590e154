import { type ModuleDefinition, NET_IS_BIT, NET_IS_LITERAL } from "../../formats/netlist/module.ts";
import type { SourceLocation } from "../../support/errors.ts";
import type { NamePool } from "../../support/name-pool.ts";
import type { Cell, Library, Port } from "../library/library.ts";
import { Lookup } from "./lookup.ts";
import { Wires } from "./wires.ts";

export const NONE = -1;
/** The top module is instance 0, so the design's ports are that instance's pins. */
export const TOP = 0;
/** Beside the flags of a module's nets. */
export const NET_IS_DELETED = 128;

export type NetlistEdit =
  /** The new cell has the same ports in the same order, so every id stands. */
  | { readonly kind: "replace_cell"; readonly instance: number }
  | { readonly kind: "connect" | "disconnect"; readonly pin: number; readonly net: number }
  | { readonly kind: "add_instance" | "delete_instance"; readonly instance: number }
  /** The net has no pins at the time. */
  | { readonly kind: "add_net" | "delete_net"; readonly net: number };

/** The inside of one instance of a module. Its linked children and nets are consecutive, in the module's order. */
export interface Scope {
  readonly module: ModuleDefinition;
  readonly firstChild: number;
  readonly firstNet: number;
  /** By port, the module's own number for the net inside, or NONE. */
  readonly portNets: Int32Array;
}

/**
 * A linked design as typed-array columns, which may be longer than their count. An id never passes to an object of
 * another name, but a deleted object may return under its id.
 * Instances of modules keep their pins, but only pins of leaves and of the top take part in timing.
 * An instance's pins are consecutive and in the order of its cell's ports.
 * Only the linker and `NetlistEditor` write to it.
 */
export class Netlist {
  /** Those that it was linked with, in the order read. Ports go by the thresholds of the first. */
  libraries: readonly Library[] = [];
  readonly names: NamePool;
  /** Every cell that an instance uses or has used. Only ever appended to. */
  readonly cells: Cell[] = [];
  /** By instance of a module, the top included. Parents come before their children. */
  readonly scopes = new Map<number, Scope>();

  instanceCount = 0;
  /** Index into `cells`; NONE once the instance is deleted. */
  instanceCell: Int32Array;
  /** NONE for the top. */
  instanceParent: Int32Array;
  instanceFirstPin: Int32Array;
  /** Its name within its parent, in `names`. */
  instanceSymbol: Int32Array;

  pinCount = 0;
  pinInstance: Int32Array;
  /** The net as it is named where the pin is connected, or NONE. */
  pinNet: Int32Array;

  /** Counts every name of a net: one for each scope that it runs through, and one for each alias. */
  netCount = 0;
  /** The one net that stands for all names of the same wire: the first in its highest scope. A root is its own root. */
  netRoot: Int32Array;
  /** On a root: 0 or 1 if the wire is tied (a literal, a supply), else NONE. */
  netConstant: Int8Array;
  netScope: Int32Array;
  netSymbol: Int32Array;
  netFlags: Uint8Array;

  /** Every edit since linking, undoing included. Only ever appended to: readers keep their own place in it. */
  readonly edits: NetlistEdit[] = [];
  /** What each deleted instance last was. */
  readonly formerCells = new Map<number, Cell>();

  /** Lookup by symbol, for readers that never make a string of a name. */
  readonly lookup: Lookup = new Lookup(this);
  private knownWires: Wires | undefined;
  private readonly cellIds = new Map<Cell, number>();

  constructor(names: NamePool, room: { readonly instances: number; readonly pins: number; readonly nets: number }) {
    this.names = names;
    this.instanceCell = new Int32Array(room.instances);
    this.instanceParent = new Int32Array(room.instances);
    this.instanceFirstPin = new Int32Array(room.instances);
    this.instanceSymbol = new Int32Array(room.instances);
    this.pinInstance = new Int32Array(room.pins);
    this.pinNet = new Int32Array(room.pins).fill(NONE);
    this.netRoot = new Int32Array(room.nets);
    this.netConstant = new Int8Array(room.nets).fill(NONE);
    this.netScope = new Int32Array(room.nets);
    this.netSymbol = new Int32Array(room.nets);
    this.netFlags = new Uint8Array(room.nets);
  }

  get wires(): Wires {
    this.knownWires ??= new Wires(this);
    return this.knownWires;
  }

  /** The cell's place in `cells`, which it joins if it is new. */
  cellId(cell: Cell): number {
    if (!this.cellIds.has(cell)) this.cellIds.set(cell, this.cells.push(cell) - 1);
    return this.cellIds.get(cell) ?? NONE;
  }

  /** For a deleted instance, the cell that it last had, so that its pins can still be named. */
  cellOf(instance: number): Cell {
    const cell = this.instanceCell[instance];
    return cell === NONE ? (this.formerCells.get(instance) as Cell) : this.cells[cell];
  }

  portOf(pin: number): Port {
    const instance = this.pinInstance[pin];
    return this.cellOf(instance).ports[pin - this.instanceFirstPin[instance]];
  }

  /** Not deleted, and not the stand-in for a literal such as `1'b0`. */
  isNamedNet(net: number): boolean {
    return (this.netFlags[net] & (NET_IS_LITERAL | NET_IS_DELETED)) === 0;
  }

  /** A pin of an instance of a module other than the top. */
  isHierarchicalPin(pin: number): boolean {
    const instance = this.pinInstance[pin];
    return instance !== TOP && this.cellOf(instance).kind === "module";
  }

  localInstanceName(instance: number): string {
    return this.names.text(this.instanceSymbol[instance]);
  }

  localNetName(net: number): string {
    return this.names.text(this.netSymbol[net]);
  }

  /** The name of the bus that the net is a bit of, if any. */
  netBus(net: number): string | undefined {
    if ((this.netFlags[net] & NET_IS_BIT) === 0) return undefined;
    const name = this.localNetName(net);
    return name.slice(0, name.lastIndexOf("["));
  }

  /**
   * Full names, with `/` between levels; the top's is empty. If `escaped`, a backslash marks each `/` and bracket
   * that is only a part of a name, so that the `find` methods give back this very object.
   */
  instanceName(instance: number, escaped = false): string {
    let path = "";
    for (let at = instance; at !== TOP; at = this.instanceParent[at]) {
      const name = spell(this.localInstanceName(at), escaped, false);
      path = at === instance ? name : `${name}/${path}`;
    }
    return path;
  }

  pinName(pin: number, escaped = false): string {
    const instance = this.pinInstance[pin];
    const port = this.portOf(pin);
    return this.within(instance, spell(port.name, escaped, port.bus !== undefined), escaped);
  }

  netName(net: number, escaped = false): string {
    const name = spell(this.localNetName(net), escaped, (this.netFlags[net] & NET_IS_BIT) !== 0);
    return this.within(this.netScope[net], name, escaped);
  }

  /** By exact path from a scope, with or without escapes; NONE if there is none. */
  findInstance(path: string, scope: number = TOP): number {
    return this.lookup.instanceAt(path, scope);
  }

  findNet(path: string, scope: number = TOP): number {
    return this.lookup.netAt(path, scope);
  }

  /** `instance/port`. The design's own ports are found by `findPort`. */
  findPin(path: string, scope: number = TOP): number {
    return this.lookup.pinAt(path, scope);
  }

  findPort(name: string): number {
    return this.pinOf(TOP, name);
  }

  pinOf(instance: number, portName: string): number {
    const port = this.lookup.port(instance, portName);
    return port === NONE ? NONE : this.instanceFirstPin[instance] + port;
  }

  pinsOf(instance: number): number[] {
    return this.cellOf(instance).ports.map((_, port) => this.instanceFirstPin[instance] + port);
  }

  childrenOf(scope: number): number[] {
    return this.lookup.children(scope);
  }

  netsIn(scope: number): number[] {
    return this.lookup.nets(scope);
  }

  /** The net inside a module that one of its instance's pins leads to; NONE for any other pin. */
  innerNet(pin: number): number {
    const instance = this.pinInstance[pin];
    const scope = this.isHierarchicalPin(pin) ? this.scopes.get(instance) : undefined;
    const net = scope?.portNets[pin - this.instanceFirstPin[instance]] ?? NONE;
    return scope && net !== NONE ? scope.firstNet + net : NONE;
  }

  /** The pins that are connected to this very name, those of module instances in its scope included. */
  pinsOnNet(net: number): number[] {
    return this.wires.pins.members(net);
  }

  /** The leaf and top pins of the whole wire, under any of its names. */
  pinsOnWire(net: number): number[] {
    return this.wires.timedPins(this.wires.reach(net));
  }

  /** Every name of the wire, in any scope, this one first. */
  namesOfWire(net: number): number[] {
    return this.wires.reach(net);
  }

  /** The leaf and top pins on either side of a module instance's pin: each pair of a driver and a load across it is a wire through it. */
  pinsAcross(hierarchicalPin: number): { readonly inside: readonly number[]; readonly outside: readonly number[] } {
    const { wires } = this;
    const seen = new Set<number>();
    const outer = this.pinNet[hierarchicalPin];
    seen.add(outer);
    const inside = wires.timedPins(wires.reach(this.innerNet(hierarchicalPin), seen, hierarchicalPin));
    seen.delete(outer);
    return { inside, outside: wires.timedPins(wires.reach(outer, seen, hierarchicalPin)) };
  }

  /**
   * The leaf and top pins of the whole wire, by the branch on which they hang off this net and its aliases.
   * A connection runs along the net if its driver and its load are in different branches.
   */
  branchesOf(net: number): number[][] {
    return this.wires.branches(net);
  }

  /** Text without its quotes; numbers as their source wrote them, such as `4'h6`. */
  parametersOf(instance: number): ReadonlyMap<string, string> {
    const source = this.sourceOf(instance);
    return source?.module.instanceParameters.of(source.index) ?? new Map();
  }

  /** Synthesis leaves the place in the RTL in `src`. */
  attributesOf(instance: number): ReadonlyMap<string, string> {
    const source = this.sourceOf(instance);
    if (source) return source.module.instanceAttributes.of(source.index);
    return this.scopes.get(instance)?.module.attributes ?? new Map();
  }

  netAttributesOf(net: number): ReadonlyMap<string, string> {
    const scope = this.scopes.get(this.netScope[net]);
    return scope?.module.netAttributes.of(net - scope.firstNet) ?? new Map();
  }

  /** Where the netlist file instantiates it. */
  locationOf(instance: number): SourceLocation | undefined {
    const source = this.sourceOf(instance);
    return source && { file: source.module.location.file, line: source.module.instanceLine[source.index] || undefined };
  }

  /** The instance as its module defines it; undefined for the top and for one that an edit made. */
  sourceOf(instance: number): { readonly module: ModuleDefinition; readonly index: number } | undefined {
    const scope = this.scopes.get(this.instanceParent[instance]);
    if (!scope || instance - scope.firstChild >= scope.module.instanceName.length) return undefined;
    return { module: scope.module, index: instance - scope.firstChild };
  }

  /** Moves a pin to a net, or to NONE, and keeps the roots true. */
  setPinNet(pin: number, net: number): void {
    const before = this.pinNet[pin];
    const inner = this.innerNet(pin);
    const wires = inner === NONE ? this.knownWires : this.wires;
    if (before !== NONE) wires?.pins.remove(before, pin);
    if (net !== NONE) wires?.pins.add(net, pin);
    this.pinNet[pin] = net;
    if (inner === NONE) return;
    wires?.reroot(before);
    wires?.reroot(inner);
  }

  private within(scope: number, name: string, escaped: boolean): string {
    return scope === TOP ? name : `${this.instanceName(scope, escaped)}/${name}`;
  }
}

function spell(name: string, escaped: boolean, isBit: boolean): string {
  if (!escaped) return name;
  const end = isBit ? name.lastIndexOf("[") : name.length;
  return name.slice(0, end).replace(/[\\/[\]]/g, "\\$&") + name.slice(end);
}
