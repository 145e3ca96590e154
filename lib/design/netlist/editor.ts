import { NET_TIED_HIGH, NET_TIED_LOW } from "../../formats/netlist/module.ts";
import { withRoom } from "../../support/columns.ts";
import { InputError } from "../../support/errors.ts";
import type { Cell } from "../library/library.ts";
import { NET_IS_DELETED, type Netlist, NONE, TOP } from "./netlist.ts";

/**
 * Changes a netlist and hands over the undoing of each step, to be run in reverse order. What is made again under
 * its old name gets its old id, so that running an edit many times leaves the columns as long as running it once.
 */
export class NetlistEditor {
  private readonly netlist: Netlist;
  private readonly onUndo: (undo: () => void) => void;

  constructor(netlist: Netlist, onUndo: (undo: () => void) => void = () => {}) {
    this.netlist = netlist;
    this.onUndo = onUndo;
  }

  /** The new cell must have the same ports; their directions and its arcs may differ. */
  replaceCell(instance: number, cell: Cell): void {
    this.replaceCells([instance], () => cell);
  }

  replaceCells(instances: ArrayLike<number>, cellFor: (instance: number) => Cell): void {
    const { netlist } = this;
    const ids = Int32Array.from(instances);
    const cells = ids.map((instance) => {
      const [old, cell] = [netlist.cellOf(instance), cellFor(instance)];
      const name = (): string => netlist.instanceName(instance);
      if (old.kind === "module") throw new InputError(`${name()} is an instance of a module, not of a cell.`);
      if (!haveSamePorts(old, cell)) {
        throw new InputError(`${cell.name} cannot replace ${old.name} at ${name()}: their ports differ.`, {
          fix: `${old.name} has ${portList(old)}; ${cell.name} has ${portList(cell)}.`,
        });
      }
      return netlist.cellId(cell);
    });
    const assign = (to: Int32Array): void => {
      ids.forEach((instance, at) => {
        if (netlist.instanceCell[instance] === to[at]) return;
        netlist.instanceCell[instance] = to[at];
        netlist.edits.push({ kind: "replace_cell", instance });
      });
    };
    const before = ids.map((instance) => netlist.instanceCell[instance]);
    assign(cells);
    this.onUndo(() => assign(before));
  }

  makeInstance(scope: number, name: string, cell: Cell): number {
    const { netlist } = this;
    const symbol = netlist.names.intern(name);
    const old = netlist.lookup.anyInstance(scope, symbol);
    if (old !== NONE && netlist.instanceCell[old] !== NONE) {
      throw new InputError(`There is already an instance named ${netlist.instanceName(old)}.`, {
        fix: "Choose another name.",
      });
    }
    const former = netlist.formerCells.get(old);
    const isReused = former !== undefined && haveSamePorts(former, cell) && netlist.sourceOf(old) === undefined;
    const instance = isReused ? old : this.appendInstance(scope, symbol, cell);
    this.revive(instance, cell, !isReused);
    this.onUndo(() => this.bury(instance));
    return instance;
  }

  /** With everything inside it, if it is an instance of a module. */
  deleteInstance(root: number): void {
    const { netlist } = this;
    if (root === TOP) throw new InputError("The top module cannot be deleted.");
    const doomed = [root];
    for (const instance of doomed) {
      if (netlist.scopes.has(instance)) for (const child of netlist.childrenOf(instance)) doomed.push(child);
    }
    for (const instance of doomed.reverse()) {
      const cell = netlist.cellOf(instance);
      for (const pin of netlist.pinsOf(instance)) this.disconnect(pin);
      if (cell.kind === "module") for (const net of netlist.netsIn(instance)) this.hideNet(net);
      this.bury(instance);
      this.onUndo(() => this.revive(instance, cell, false));
    }
  }

  makeNet(scope: number, name: string): number {
    const { netlist } = this;
    const symbol = netlist.names.intern(name);
    const existing = netlist.lookup.net(scope, symbol);
    if (existing !== NONE) {
      throw new InputError(`There is already a net named ${netlist.netName(existing)}.`, {
        fix: "Choose another name.",
      });
    }
    const old = netlist.lookup.anyNet(scope, symbol, false);
    const isReused = old !== NONE && (netlist.netFlags[old] & (NET_TIED_LOW | NET_TIED_HIGH)) === 0;
    const net = isReused ? old : this.appendNet(scope, symbol);
    this.setNetDeleted(net, false);
    this.onUndo(() => this.setNetDeleted(net, true));
    return net;
  }

  /** Disconnects its pins first. */
  deleteNet(net: number): void {
    const { netlist } = this;
    const { wires } = netlist;
    const [, alias] = wires.segment(net);
    const [exit] = wires.exitsOf(net);
    if (alias !== undefined || exit !== undefined) {
      const tie =
        exit === undefined
          ? `an assign joins it to ${netlist.netName(alias)}`
          : `it is the inside of ${netlist.pinName(exit)}`;
      throw new InputError(`Net ${netlist.netName(net)} cannot be deleted: ${tie}.`, {
        fix: "Disconnect its pins instead.",
      });
    }
    for (const pin of netlist.pinsOnNet(net)) this.disconnect(pin);
    this.hideNet(net);
  }

  /** A pin that is on another net leaves it. */
  connect(pin: number, net: number): void {
    const { netlist } = this;
    const instance = netlist.pinInstance[pin];
    const scope = instance === TOP ? TOP : netlist.instanceParent[instance];
    if (netlist.netScope[net] !== scope) {
      throw new InputError(`Pin ${netlist.pinName(pin)} and net ${netlist.netName(net)} are in different modules.`, {
        fix: `Use a net of ${scope === TOP ? "the top module" : netlist.instanceName(scope)}.`,
      });
    }
    if (netlist.pinNet[pin] === net) return;
    this.disconnect(pin);
    this.attach(pin, net);
    this.onUndo(() => this.detach(pin));
  }

  disconnect(pin: number): void {
    const net = this.netlist.pinNet[pin];
    if (net === NONE) return;
    this.detach(pin);
    this.onUndo(() => this.attach(pin, net));
  }

  private attach(pin: number, net: number): void {
    this.netlist.setPinNet(pin, net);
    this.netlist.edits.push({ kind: "connect", pin, net });
  }

  private detach(pin: number): void {
    const net = this.netlist.pinNet[pin];
    this.netlist.setPinNet(pin, NONE);
    this.netlist.edits.push({ kind: "disconnect", pin, net });
  }

  private revive(instance: number, cell: Cell, isNew: boolean): void {
    const { netlist } = this;
    netlist.instanceCell[instance] = netlist.cellId(cell);
    netlist.formerCells.delete(instance);
    netlist.lookup.nameInstance(instance, isNew);
    netlist.edits.push({ kind: "add_instance", instance });
  }

  private bury(instance: number): void {
    const { netlist } = this;
    netlist.formerCells.set(instance, netlist.cellOf(instance));
    netlist.instanceCell[instance] = NONE;
    netlist.edits.push({ kind: "delete_instance", instance });
  }

  private hideNet(net: number): void {
    this.setNetDeleted(net, true);
    this.onUndo(() => this.setNetDeleted(net, false));
  }

  private setNetDeleted(net: number, isDeleted: boolean): void {
    const { netlist } = this;
    netlist.netFlags[net] = (netlist.netFlags[net] & ~NET_IS_DELETED) | (isDeleted ? NET_IS_DELETED : 0);
    if (!isDeleted) netlist.lookup.nameNet(net, false);
    netlist.edits.push({ kind: isDeleted ? "delete_net" : "add_net", net });
  }

  private appendInstance(scope: number, symbol: number, cell: Cell): number {
    const { netlist } = this;
    const instance = netlist.instanceCount++;
    const firstPin = netlist.pinCount;
    netlist.pinCount += cell.ports.length;
    for (const column of ["instanceCell", "instanceParent", "instanceFirstPin", "instanceSymbol"] as const) {
      netlist[column] = withRoom(netlist[column], netlist.instanceCount);
    }
    netlist.pinInstance = withRoom(netlist.pinInstance, netlist.pinCount).fill(instance, firstPin, netlist.pinCount);
    netlist.pinNet = withRoom(netlist.pinNet, netlist.pinCount, NONE);
    netlist.instanceParent[instance] = scope;
    netlist.instanceFirstPin[instance] = firstPin;
    netlist.instanceSymbol[instance] = symbol;
    return instance;
  }

  private appendNet(scope: number, symbol: number): number {
    const { netlist } = this;
    const net = netlist.netCount++;
    for (const column of ["netRoot", "netScope", "netSymbol"] as const) {
      netlist[column] = withRoom(netlist[column], netlist.netCount);
    }
    netlist.netFlags = withRoom(netlist.netFlags, netlist.netCount);
    netlist.netConstant = withRoom(netlist.netConstant, netlist.netCount, NONE);
    netlist.netRoot[net] = net;
    netlist.netScope[net] = scope;
    netlist.netSymbol[net] = symbol;
    netlist.lookup.nameNet(net, true);
    return net;
  }
}

function haveSamePorts(a: Cell, b: Cell): boolean {
  return a.ports.length === b.ports.length && a.ports.every((port, index) => port.name === b.ports[index].name);
}

function portList({ ports }: Cell): string {
  return [...new Set(ports.map((port) => port.bus ?? port.name))].join(", ") || "none";
}
