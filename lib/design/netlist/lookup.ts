import { NET_IS_BIT, NET_IS_LITERAL } from "../../formats/netlist/module.ts";
import { findPort } from "../library/ports.ts";
import { Chains } from "./chains.ts";
import { NameIndex } from "./name-index.ts";
import { NET_IS_DELETED, type Netlist, NONE, TOP } from "./netlist.ts";

/** Drops each backslash that quotes the character after it. */
export function unescapeName(name: string): string {
  return name.includes("\\") ? name.replace(/\\(.)/gs, "$1") : name;
}

/** Finds a netlist's objects by name and by scope. Each index is built when it is first needed. */
export class Lookup {
  private readonly netlist: Netlist;
  private instanceIndex: NameIndex | undefined;
  private netIndex: NameIndex | undefined;
  private childChains: Chains | undefined;
  private netChains: Chains | undefined;

  constructor(netlist: Netlist) {
    this.netlist = netlist;
  }

  /** The instance that has, or last had, this name. */
  anyInstance(scope: number, symbol: number): number {
    return (this.instanceIndex ?? this.indexInstances()).get(scope, symbol);
  }

  instance(scope: number, symbol: number): number {
    const instance = this.anyInstance(scope, symbol);
    return instance !== NONE && this.netlist.instanceCell[instance] !== NONE ? instance : NONE;
  }

  /** The net that has, or last had, this name. A bit of a bus and a net that is only named like one may coexist. */
  anyNet(scope: number, symbol: number, isBit: boolean): number {
    return (this.netIndex ?? this.indexNets()).get(isBit ? ~scope : scope, symbol);
  }

  net(scope: number, symbol: number, prefersBit = true): number {
    const preferred = this.liveNet(this.anyNet(scope, symbol, prefersBit));
    return preferred === NONE ? this.liveNet(this.anyNet(scope, symbol, !prefersBit)) : preferred;
  }

  instanceAt(path: string, scope: number): number {
    return this.descend(path, scope, (parent, name) => this.instance(parent, this.symbolOf(name)));
  }

  netAt(path: string, scope: number): number {
    return this.descend(path, scope, (parent, name) => this.net(parent, this.symbolOf(name), !name.endsWith("\\]")));
  }

  pinAt(path: string, scope: number): number {
    const { netlist } = this;
    for (let cut = path.lastIndexOf("/"); cut > 0; cut = path.lastIndexOf("/", cut - 1)) {
      const instance = path[cut - 1] === "\\" ? NONE : this.instanceAt(path.slice(0, cut), scope);
      const pin = instance === NONE ? NONE : netlist.pinOf(instance, path.slice(cut + 1));
      if (pin !== NONE) return pin;
    }
    return NONE;
  }

  port(instance: number, name: string): number {
    const cell = this.netlist.cellOf(instance);
    const exact = findPort(cell, name);
    if (exact !== NONE || !name.includes("\\")) return exact;
    const plain = unescapeName(name);
    const literal = cell.ports.findIndex((port) => port.name === plain && port.bus === undefined);
    return literal === NONE ? findPort(cell, plain) : literal;
  }

  children(scope: number): number[] {
    const { netlist } = this;
    const { instanceCount } = netlist;
    this.childChains ??= new Chains(instanceCount, instanceCount, (instance) => netlist.instanceParent[instance]);
    return this.childChains.members(scope).filter((instance) => netlist.instanceCell[instance] !== NONE);
  }

  nets(scope: number): number[] {
    const { netlist } = this;
    this.netChains ??= new Chains(netlist.instanceCount, netlist.netCount, (net) => netlist.netScope[net]);
    return this.netChains.members(scope).filter((net) => netlist.isNamedNet(net));
  }

  /** Gives the instance its name. Deleted objects stay listed, and are filtered out when asked for. */
  nameInstance(instance: number, isNew: boolean): void {
    const { instanceParent, instanceSymbol } = this.netlist;
    this.instanceIndex?.set(instanceParent[instance], instanceSymbol[instance], instance);
    if (isNew) this.childChains?.add(instanceParent[instance], instance);
  }

  nameNet(net: number, isNew: boolean): void {
    const { netScope, netSymbol, netFlags } = this.netlist;
    this.netIndex?.set(netFlags[net] & NET_IS_BIT ? ~netScope[net] : netScope[net], netSymbol[net], net);
    if (isNew) this.netChains?.add(netScope[net], net);
  }

  private liveNet(net: number): number {
    return net !== NONE && (this.netlist.netFlags[net] & NET_IS_DELETED) === 0 ? net : NONE;
  }

  /** Some generated names hold backslashes of their own. */
  private symbolOf(name: string): number {
    const { names } = this.netlist;
    const symbol = names.find(unescapeName(name));
    return symbol === NONE && name.includes("\\") ? names.find(name) : symbol;
  }

  /** A bare `/` may be a level or a part of a name: each reading is tried, levels first. */
  private descend(path: string, scope: number, last: (scope: number, name: string) => number): number {
    const { netlist } = this;
    if (netlist.scopes.size === 1) return last(scope, path);
    const pending = [{ scope, start: 0, cut: path.indexOf("/") }];
    for (let step = pending.pop(); step; step = pending.pop()) {
      const { start, cut } = step;
      if (cut < 0) {
        const found = last(step.scope, path.slice(start));
        if (found !== NONE) return found;
        continue;
      }
      const nextCut = path.indexOf("/", cut + 1);
      pending.push({ scope: step.scope, start, cut: nextCut });
      const child = path[cut - 1] === "\\" ? NONE : this.instance(step.scope, this.symbolOf(path.slice(start, cut)));
      if (netlist.scopes.has(child)) pending.push({ scope: child, start: cut + 1, cut: nextCut });
    }
    return NONE;
  }

  private indexInstances(): NameIndex {
    const { names, instanceCount, instanceCell } = this.netlist;
    this.instanceIndex = new NameIndex(names.count);
    for (let instance = TOP + 1; instance < instanceCount; instance++) {
      if (instanceCell[instance] !== NONE) this.nameInstance(instance, false);
    }
    return this.instanceIndex;
  }

  private indexNets(): NameIndex {
    const { names, netCount, netFlags } = this.netlist;
    this.netIndex = new NameIndex(names.count);
    for (let net = 0; net < netCount; net++) {
      if ((netFlags[net] & (NET_IS_LITERAL | NET_IS_DELETED)) === 0) this.nameNet(net, false);
    }
    return this.netIndex;
  }
}
