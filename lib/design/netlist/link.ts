import { INPUT_LIMITS } from "../../formats/input/limits.ts";
import { type ModuleDefinition, NET_TIED_HIGH, NET_TIED_LOW } from "../../formats/netlist/module.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { NamePool } from "../../support/name-pool.ts";
import type { Cell } from "../library/library.ts";
import { Binder } from "./binding.ts";
import { CellChoice, type CellSources } from "./cell-choice.ts";
import { Netlist, NONE, TOP } from "./netlist.ts";
import { constantOfFlags } from "./wires.ts";

interface Size {
  instances: number;
  pins: number;
  nets: number;
}

/** What is worked out once for a module, however many instances it has. */
interface Plan {
  readonly module: ModuleDefinition;
  /** By instance, an index into the linker's cells. */
  readonly instanceCell: Int32Array;
  /** How many instances it has of each cell. */
  readonly uses: Map<number, number>;
  readonly portNets: Int32Array;
}

/** Expands the hierarchy under a module, breadth first, so that a wire's lowest net id is in its highest scope. */
export function link(top: ModuleDefinition, sources: CellSources, monitor: Monitor): Netlist {
  return new Linker(sources, monitor).link(top);
}

class Linker {
  private readonly names: NamePool;
  private readonly monitor: Monitor;
  private readonly choice: CellChoice;
  private readonly binder: Binder;
  private readonly cellIds = new Map<Cell, number>();
  private readonly cells: Cell[] = [];
  /** By cell; absent for a leaf. */
  private readonly plans: (Plan | undefined)[] = [];
  /** By cell, from the symbol of a port to its index. */
  private readonly bindings: Map<number, number>[] = [];

  constructor(sources: CellSources, monitor: Monitor) {
    this.names = sources.names;
    this.monitor = monitor;
    this.choice = new CellChoice(sources);
    this.binder = new Binder(sources.names);
  }

  link(top: ModuleDefinition): Netlist {
    this.idOf(this.choice.forModule(top));
    for (let id = 0; id < this.cells.length; id++) {
      const module = this.choice.definitions.get(this.cells[id]);
      this.plans.push(module && this.plan(module));
    }
    this.choice.completeBlackBoxes();
    const netlist = new Netlist(this.names, this.measure());
    for (const cell of this.cells) netlist.cellId(cell);
    this.addInstance(netlist, 0, NONE, this.names.intern(top.name));
    for (let instance = TOP; instance < netlist.instanceCount; instance++) {
      const plan = this.plans[netlist.instanceCell[instance]];
      if (plan) this.expand(netlist, instance, plan);
    }
    settleRoots(netlist);
    this.choice.report(this.monitor);
    this.binder.warnings.flush(this.monitor);
    return netlist;
  }

  private idOf(cell: Cell): number {
    let id = this.cellIds.get(cell);
    if (id === undefined) {
      id = this.cells.push(cell) - 1;
      this.cellIds.set(cell, id);
      this.bindings.push(new Map());
    }
    return id;
  }

  private plan(module: ModuleDefinition): Plan {
    const { instanceType } = module;
    const instanceCell = new Int32Array(instanceType.length);
    const byType = new Map<number, number>();
    const counts: number[] = [];
    for (let instance = 0; instance < instanceType.length; instance++) {
      let id = byType.get(instanceType[instance]);
      if (id === undefined) {
        if ((instance & 1023) === 0) this.monitor.poll();
        const common = this.choice.forType(instanceType[instance]);
        id = this.idOf(common ?? this.choice.forInstance(module, instance));
        if (common) byType.set(instanceType[instance], id);
        counts[id] ??= 0;
      }
      instanceCell[instance] = id;
      counts[id]++;
    }
    const uses = new Map<number, number>();
    counts.forEach((count, id) => void uses.set(id, count));
    return { module, instanceCell, uses, portNets: Int32Array.from(module.ports.flatMap((port) => port.nets)) };
  }

  /** The size of the expanded design. Modules are visited depth first, on a stack of our own. */
  private measure(): Size {
    const sizes = new Map<number, Size>();
    const open = new Set<number>();
    const stack = [0];
    while (stack.length > 0) {
      const id = stack[stack.length - 1];
      const plan = this.plans[id];
      if (plan && !open.has(id) && !sizes.has(id)) {
        open.add(id);
        for (const child of plan.uses.keys()) {
          if (open.has(child)) throw selfContaining(this.cells[child].name, plan.module);
          if (!sizes.has(child)) stack.push(child);
        }
        continue;
      }
      const size = { instances: 1, pins: this.cells[id].ports.length, nets: plan?.module.netName.length ?? 0 };
      for (const [child, count] of plan?.uses ?? []) {
        for (const key of ["instances", "pins", "nets"] as const) size[key] += count * (sizes.get(child)?.[key] ?? 0);
      }
      if (Math.max(size.instances, size.pins, size.nets) > INPUT_LIMITS.pins) {
        throw new InputError(
          `Module ${this.cells[id].name} expands to more than ${INPUT_LIMITS.pins} pins, nets or instances.`,
          {
            location: plan?.module.location,
            fix: "Link one of its blocks instead.",
          },
        );
      }
      sizes.set(id, size);
      open.delete(id);
      stack.pop();
    }
    return sizes.get(0) as Size;
  }

  private addInstance(netlist: Netlist, cell: number, parent: number, symbol: number): number {
    const instance = netlist.instanceCount++;
    const firstPin = netlist.pinCount;
    netlist.instanceCell[instance] = cell;
    netlist.instanceParent[instance] = parent;
    netlist.instanceSymbol[instance] = symbol;
    netlist.instanceFirstPin[instance] = firstPin;
    const end = (netlist.pinCount += this.cells[cell].ports.length);
    for (let pin = firstPin; pin < end; pin++) netlist.pinInstance[pin] = instance;
    return firstPin;
  }

  private expand(netlist: Netlist, scope: number, plan: Plan): void {
    const { module, portNets } = plan;
    const { netRoot, pinNet } = netlist;
    const firstNet = netlist.netCount;
    netlist.netCount += module.netName.length;
    netlist.scopes.set(scope, { module, firstChild: netlist.instanceCount, firstNet, portNets });
    netlist.netSymbol.set(module.netName, firstNet);
    netlist.netFlags.set(module.netFlags, firstNet);
    netlist.netScope.fill(scope, firstNet, netlist.netCount);
    for (let net = firstNet; net < netlist.netCount; net++) netRoot[net] = net;
    for (let at = 0; at < module.aliases.length; at += 2) {
      join(netRoot, firstNet + module.aliases[at], firstNet + module.aliases[at + 1]);
    }
    for (let port = 0; port < portNets.length; port++) {
      const pin = netlist.instanceFirstPin[scope] + port;
      if (portNets[port] === NONE) continue;
      if (scope === TOP) pinNet[pin] = firstNet + portNets[port];
      else if (pinNet[pin] !== NONE) join(netRoot, pinNet[pin], firstNet + portNets[port]);
    }
    this.addChildren(netlist, scope, plan, firstNet);
  }

  private addChildren(netlist: Netlist, scope: number, { module, instanceCell }: Plan, firstNet: number): void {
    const { instanceName, firstConnection, connectionPort, connectionNet } = module;
    const { pinNet } = netlist;
    for (let instance = 0; instance < instanceCell.length; instance++) {
      if ((netlist.instanceCount & 0x3fff) === 0) {
        this.monitor.poll();
        this.monitor.progress("Linking", netlist.instanceCount / netlist.instanceCell.length);
      }
      const cell = instanceCell[instance];
      const firstPin = this.addInstance(netlist, cell, scope, instanceName[instance]);
      const bindings = this.bindings[cell];
      for (let at = firstConnection[instance], end = firstConnection[instance + 1]; at < end; at++) {
        const port = bindings.get(connectionPort[at]) ?? this.bind(cell, module, instance, at);
        if (port === NONE) continue;
        if (pinNet[firstPin + port] !== NONE)
          throw this.connectedTwice(module, instance, this.cells[cell].ports[port].name);
        pinNet[firstPin + port] = firstNet + connectionNet[at];
      }
    }
  }

  private bind(cell: number, module: ModuleDefinition, instance: number, connection: number): number {
    const { port, isClean } = this.binder.bind(this.cells[cell], module, instance, connection);
    // Terminals are numbered by each module for itself, so only symbols can be remembered.
    if (isClean && module.connectionPort[connection] >= 0)
      this.bindings[cell].set(module.connectionPort[connection], port);
    return port;
  }

  private connectedTwice(module: ModuleDefinition, instance: number, port: string): InputError {
    return new InputError(`Instance ${this.names.text(module.instanceName[instance])} connects ${port} twice.`, {
      location: { file: module.location.file, line: module.instanceLine[instance] || undefined },
      fix: "Remove one of the connections.",
    });
  }
}

function selfContaining(name: string, parent: ModuleDefinition): InputError {
  return new InputError(`Module ${name} contains itself, through an instance in ${parent.name}.`, {
    location: parent.location,
    fix: "If it stands for a cell of the same name, read that cell's library first.",
  });
}

/** Union-find in which a net always points to a lower id. */
function join(parent: Int32Array, first: number, second: number): void {
  const [a, b] = [findRoot(parent, first), findRoot(parent, second)];
  parent[Math.max(a, b)] = Math.min(a, b);
}

function findRoot(parent: Int32Array, net: number): number {
  let at = net;
  while (parent[at] !== at) at = parent[at] = parent[parent[at]];
  return at;
}

function settleRoots({ netCount, netRoot, netFlags, netConstant }: Netlist): void {
  const ties = new Map<number, number>();
  for (let net = 0; net < netCount; net++) {
    const root = (netRoot[net] = netRoot[netRoot[net]]);
    if (netFlags[net] & (NET_TIED_LOW | NET_TIED_HIGH)) ties.set(root, (ties.get(root) ?? 0) | netFlags[net]);
  }
  for (const [root, flags] of ties) netConstant[root] = constantOfFlags(flags);
}
