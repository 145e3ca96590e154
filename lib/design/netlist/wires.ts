import { NET_TIED_HIGH, NET_TIED_LOW } from "../../formats/netlist/module.ts";
import { Chains } from "./chains.ts";
import { type Netlist, NONE, TOP } from "./netlist.ts";

/** A wire that is tied both ways has no known value. */
export function constantOfFlags(flags: number): number {
  const ties = flags & (NET_TIED_LOW | NET_TIED_HIGH);
  return ties === NET_TIED_LOW ? 0 : ties === NET_TIED_HIGH ? 1 : NONE;
}

/** Follows wires through aliases and levels of hierarchy. A segment is a net with its aliases in one scope. */
export class Wires {
  private readonly netlist: Netlist;
  /** The pins that each net is connected to from outside; for the top's pins, from inside. */
  readonly pins: Chains;
  private readonly aliases = new Map<number, number[]>();
  /** For a net that a port of its module is on, the pins of that module's instance. */
  private readonly exits = new Map<number, number[]>();

  constructor(netlist: Netlist) {
    this.netlist = netlist;
    this.pins = new Chains(netlist.netCount, netlist.pinCount, (pin) => netlist.pinNet[pin]);
    for (const [instance, { module, firstNet, portNets }] of netlist.scopes) {
      for (let at = 0; at < module.aliases.length; at++) {
        append(this.aliases, firstNet + module.aliases[at], firstNet + module.aliases[at ^ 1]);
      }
      if (instance === TOP) continue;
      portNets.forEach((net, port) => {
        if (net !== NONE) append(this.exits, firstNet + net, netlist.instanceFirstPin[instance] + port);
      });
    }
  }

  /** The net first, then its aliases. */
  segment(net: number): number[] {
    if (!this.aliases.has(net)) return [net];
    const found = new Set([net]);
    for (const member of found) for (const alias of this.aliases.get(member) ?? []) found.add(alias);
    return [...found];
  }

  /** The pins of the module around the net through which it leaves. */
  exitsOf(net: number): readonly number[] {
    return this.exits.get(net) ?? [];
  }

  /** Every name that is reached from `start` without entering the nets in `seen`, to which they are added. */
  reach(start: number, seen: Set<number> = new Set(), barrier: number = NONE): number[] {
    const { netlist } = this;
    const found: number[] = [];
    const enter = (net: number): void => {
      if (net === NONE || seen.has(net)) return;
      seen.add(net);
      found.push(net);
    };
    enter(start);
    for (const net of found) {
      for (const alias of this.aliases.get(net) ?? []) enter(alias);
      if (netlist.scopes.size === 1) continue;
      for (const pin of this.exitsOf(net)) if (pin !== barrier) enter(netlist.pinNet[pin]);
      for (const pin of this.pins.members(net)) if (pin !== barrier) enter(netlist.innerNet(pin));
    }
    return found;
  }

  /** The pins of leaves and of the top on some nets. */
  timedPins(nets: readonly number[]): number[] {
    const pins: number[] = [];
    for (const net of nets) this.pins.members(net, pins);
    return this.netlist.scopes.size === 1 ? pins : pins.filter((pin) => !this.netlist.isHierarchicalPin(pin));
  }

  branches(net: number): number[][] {
    const { netlist } = this;
    const segment = this.segment(net);
    const seen = new Set(segment);
    const branches: number[][] = [];
    for (const member of segment) {
      for (const pin of this.pins.members(member)) {
        branches.push(netlist.isHierarchicalPin(pin) ? this.timedPins(this.reach(netlist.innerNet(pin), seen)) : [pin]);
      }
      for (const pin of this.exitsOf(member)) branches.push(this.timedPins(this.reach(netlist.pinNet[pin], seen)));
    }
    return branches.filter((branch) => branch.length > 0);
  }

  /** Finds the root of a net's wire again, after a module's pin has joined or left it. */
  reroot(net: number): void {
    const { netRoot, netConstant, netFlags } = this.netlist;
    const names = this.reach(net);
    const root = names.reduce((least, name) => Math.min(least, name), net);
    let flags = 0;
    for (const name of names) {
      netRoot[name] = root;
      netConstant[name] = NONE;
      flags |= netFlags[name];
    }
    if (root !== NONE) netConstant[root] = constantOfFlags(flags);
  }
}

function append(lists: Map<number, number[]>, key: number, value: number): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
