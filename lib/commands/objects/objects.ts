import type { Cell, Library } from "../../design/library/library.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { HostList, HostObject, type Interpreter, TclError, type Value } from "../../tcl/index.ts";
import type { Call } from "../framework/call.ts";
import type { Question } from "../framework/kept-words.ts";

export interface LibraryPin {
  readonly cell: Cell;
  readonly port: number;
}

/** What stands for an object of each kind, named as SDC's queries are. Ports are pin ids; cells are instance ids. */
export interface Items {
  port: number;
  pin: number;
  cell: number;
  net: number;
  /** Always TOP. */
  design: number;
  clock: string;
  lib: Library;
  lib_cell: Cell;
  lib_pin: LibraryPin;
}

export type ObjectKind = keyof Items;
export type Item = Items[ObjectKind];

export function fullName(kind: ObjectKind, item: Item, netlist: Netlist | undefined): string {
  if (typeof item === "string") return item;
  if (typeof item === "number") {
    const linked = netlist as Netlist;
    if (kind === "design") return linked.cellOf(item).name;
    return kind === "cell" ? linked.instanceName(item) : kind === "net" ? linked.netName(item) : linked.pinName(item);
  }
  if ("port" in item) return `${fullName("lib_cell", item.cell, netlist)}/${item.cell.ports[item.port].name}`;
  return "ports" in item && item.library ? `${item.library.name}/${item.name}` : item.name;
}

/** Equal for the same object of one kind. */
export function identity(item: Item): unknown {
  return typeof item === "object" && "port" in item ? item.cell.ports[item.port] : item;
}

/** An object that is no part of the design, such as a timing path, and that answers `get_property` itself. */
export abstract class PropertyHolder extends HostObject {
  abstract readonly propertyNames: readonly string[];
  /** Undefined for a name that it does not have. */
  abstract property(name: string, call: Call): Value | undefined;
}

/** Serves `$clock period`, as OpenSTA's scripts write `get_property $clock period`. */
export const objectMethods = new WeakMap<Interpreter, (object: DesignObject, args: readonly Value[]) => Value>();

/** One object in Tcl. Its text is its full name. */
export class DesignObject<Kind extends ObjectKind = ObjectKind> extends HostObject {
  readonly kind: Kind;
  readonly item: Items[Kind];
  /** The netlist that an id belongs to. */
  readonly netlist: Netlist | undefined;

  constructor(kind: Kind, item: Items[Kind], netlist: Netlist | undefined) {
    super();
    this.kind = kind;
    this.item = item;
    this.netlist = netlist;
  }

  toString(): string {
    return fullName(this.kind, this.item, this.netlist);
  }

  override invoke(args: readonly Value[], interpreter: Interpreter): Value | undefined {
    return objectMethods.get(interpreter)?.(this, args);
  }
}

/** Objects of one kind, as a Tcl list that makes no element until one is asked for. */
export class ObjectList<Kind extends ObjectKind = ObjectKind> extends HostList {
  readonly kind: Kind;
  readonly items: readonly Items[Kind][];
  readonly netlist: Netlist | undefined;
  /** The query that made it. */
  readonly question: Question | undefined;

  constructor(kind: Kind, items: readonly Items[Kind][], netlist: Netlist | undefined, question?: Question) {
    super();
    this.kind = kind;
    this.items = items;
    this.netlist = netlist;
    this.question = question;
  }

  get length(): number {
    return this.items.length;
  }

  at(index: number): DesignObject<Kind> {
    return new DesignObject(this.kind, this.items[index], this.netlist);
  }

  askedBy(question: Question | undefined): ObjectList<Kind> {
    return new ObjectList(this.kind, this.items, this.netlist, question);
  }

  override invoke(args: readonly Value[], interpreter: Interpreter): Value | undefined {
    if (this.length !== 1) throw new TclError(`a method needs one object, but there are ${this.length}`);
    return this.at(0).invoke(args, interpreter);
  }
}

const NOTHING: readonly never[] = Object.freeze([]);

/** The objects that an argument names, by kind, each once and in the order given. */
export class Selection {
  private readonly byKind: { readonly [Kind in ObjectKind]?: readonly Items[Kind][] };

  constructor(byKind: Selection["byKind"] = {}) {
    this.byKind = byKind;
  }

  of<Kind extends ObjectKind>(kind: Kind): readonly Items[Kind][] {
    return this.byKind[kind] ?? NOTHING;
  }

  get kinds(): ObjectKind[] {
    return (Object.keys(this.byKind) as ObjectKind[]).filter((kind) => this.of(kind).length > 0);
  }

  get isEmpty(): boolean {
    return this.kinds.length === 0;
  }

  get ports(): readonly number[] {
    return this.of("port");
  }

  get pins(): readonly number[] {
    return this.of("pin");
  }

  /** Both as pin ids. */
  get portsAndPins(): readonly number[] {
    const { ports, pins } = this;
    return ports.length === 0 ? pins : pins.length === 0 ? ports : ports.concat(pins);
  }

  get instances(): readonly number[] {
    return this.of("cell");
  }

  /** As named: `netlist.netRoot` gives the wire. */
  get nets(): readonly number[] {
    return this.of("net");
  }

  get clocks(): readonly string[] {
    return this.of("clock");
  }

  get libraryCells(): readonly Cell[] {
    return this.of("lib_cell");
  }
}
