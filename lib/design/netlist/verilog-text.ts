import { NET_IS_LITERAL, NET_TIED_HIGH, NET_TIED_LOW } from "../../formats/netlist/module.ts";
import type { Property } from "../../formats/netlist/properties.ts";
import { reservedWords } from "../../formats/verilog/keywords.ts";
import type { Cell } from "../library/library.ts";
import { bitIndex, byPortName, portIndex } from "../library/ports.ts";
import { type Netlist, NONE, type Scope, TOP } from "./netlist.ts";

export interface VerilogOptions {
  /** By name, not in the order of the netlist. */
  readonly sortsInstances?: boolean;
  /** The names of cells whose instances are left out. */
  readonly omittedCells?: ReadonlySet<string>;
}

/** A port or a bus of a cell, with its bits from the left. */
interface PortGroup {
  readonly name: string;
  readonly isBus: boolean;
  readonly ports: readonly number[];
}

/** The netlist as structural Verilog, in pieces. Instances of one module that edits have made unlike get a module each. */
export function verilogText(netlist: Netlist, options: VerilogOptions = {}): Iterable<string> {
  return new VerilogWriter(netlist, options).file();
}

class VerilogWriter {
  private readonly netlist: Netlist;
  private readonly options: VerilogOptions;
  private readonly reserved = new Set(reservedWords());
  private readonly moduleNames = new Map<number, string>();
  private readonly groups = new Map<Cell, PortGroup[]>();
  /** Nets that share a name with a port which they are not on. */
  private readonly renamed = new Map<number, string>();

  constructor(netlist: Netlist, options: VerilogOptions) {
    this.netlist = netlist;
    this.options = options;
  }

  *file(): Generator<string> {
    const { netlist } = this;
    const variants = new Map<string, Map<string, string>>();
    const taken = new Set(netlist.cells.map(({ name }) => name));
    for (const [instance, scope] of [...netlist.scopes].reverse()) {
      if (netlist.instanceCell[instance] === NONE) continue;
      const { name } = scope.module;
      if (instance === TOP) {
        yield `module ${this.spell(name)}`;
        yield* this.body(instance, scope);
        continue;
      }
      const body = [...this.body(instance, scope)].join("");
      const known = variants.get(name) ?? new Map<string, string>();
      variants.set(name, known);
      if (!known.has(body)) {
        let own = name;
        for (let suffix = known.size; known.size > 0 && taken.has(own); suffix++) own = `${name}_${suffix}`;
        taken.add(own);
        known.set(body, own);
        yield `module ${this.spell(own)}${body}\n`;
      }
      this.moduleNames.set(instance, known.get(body) ?? name);
    }
  }

  private *body(instance: number, scope: Scope): Generator<string> {
    const { netlist } = this;
    const cell = netlist.cellOf(instance);
    const groups = this.groupsOf(cell);
    yield ` (\n${groups.map(({ name }) => `  ${this.spell(name)}`).join(",\n")}\n);\n`;
    for (const { name, isBus, ports } of groups) {
      const range = isBus
        ? `[${bitIndex(cell.ports[ports[0]].name)}:${bitIndex(cell.ports[ports[ports.length - 1]].name)}] `
        : "";
      yield `  ${cell.ports[ports[0]].direction} ${range}${this.spell(name)};\n`;
    }
    const nets = netlist.netsIn(instance);
    const portAssigns = this.joinPorts(instance, cell, nets, new Set(groups.map(({ name }) => name)));
    yield* this.wires(nets, new Set(groups.map(({ name }) => name)));
    yield* portAssigns;
    const { aliases } = scope.module;
    for (let at = 0; at < aliases.length; at += 2) {
      yield `  assign ${this.net(scope.firstNet + aliases[at])} = ${this.net(scope.firstNet + aliases[at + 1])};\n`;
    }
    for (const net of nets) {
      if (netlist.netFlags[net] & NET_TIED_LOW) yield `  assign ${this.net(net)} = 1'b0;\n`;
      if (netlist.netFlags[net] & NET_TIED_HIGH) yield `  assign ${this.net(net)} = 1'b1;\n`;
    }
    let children = netlist
      .childrenOf(instance)
      .filter((child) => !this.options.omittedCells?.has(netlist.cellOf(child).name));
    if (this.options.sortsInstances) {
      children = children
        .map((child) => ({ child, name: netlist.localInstanceName(child) }))
        .sort(byPortName)
        .map(({ child }) => child);
    }
    for (const child of children) yield this.instance(child);
    yield "endmodule\n";
  }

  /** In Verilog a port is the net of its name; any other net is joined to it by an assign. */
  private joinPorts(instance: number, cell: Cell, nets: readonly number[], portNames: ReadonlySet<string>): string[] {
    const { netlist } = this;
    const inner = cell.ports.map((_, port) => {
      const pin = netlist.instanceFirstPin[instance] + port;
      return instance === TOP ? netlist.pinNet[pin] : netlist.innerNet(pin);
    });
    const { byName } = portIndex(cell);
    for (const net of nets) {
      const [name, bus] = [netlist.localNetName(net), netlist.netBus(net)];
      const port = byName.get(name) ?? NONE;
      if (!portNames.has(bus ?? name) || (inner[port] === net && cell.ports[port].bus === bus)) continue;
      let other = `${name}_net`;
      while (netlist.lookup.net(instance, netlist.names.find(other)) !== NONE) other += "_";
      this.renamed.set(net, other);
    }
    return cell.ports.flatMap(({ name, bus, direction }, port) => {
      const own = bus === undefined ? this.spell(name) : `${this.spell(bus)}[${bitIndex(name)}]`;
      const net = inner[port] === NONE ? own : this.net(inner[port]);
      if (net === own) return [];
      return direction === "input" ? `  assign ${net} = ${own};\n` : `  assign ${own} = ${net};\n`;
    });
  }

  private *wires(nets: readonly number[], portNames: ReadonlySet<string>): Generator<string> {
    const { netlist } = this;
    const buses = new Map<string, { low: number; high: number }>();
    for (const net of nets) {
      const name = this.renamed.get(net) ?? netlist.localNetName(net);
      const bus = this.renamed.has(net) ? undefined : netlist.netBus(net);
      if (portNames.has(bus ?? name)) continue;
      if (bus === undefined) yield `  wire ${this.spell(name)};\n`;
      else {
        const index = bitIndex(name);
        const { low, high } = buses.get(bus) ?? { low: index, high: index };
        buses.set(bus, { low: Math.min(low, index), high: Math.max(high, index) });
      }
    }
    for (const [bus, { low, high }] of buses) yield `  wire [${high}:${low}] ${this.spell(bus)};\n`;
  }

  private instance(instance: number): string {
    const { netlist } = this;
    const cell = netlist.cellOf(instance);
    const source = netlist.sourceOf(instance);
    const attributes =
      source?.module.instanceAttributes
        .list(source.index)
        .map((each) => `${this.spell(each.name)} = ${valueText(each)}`) ?? [];
    const parameters = (source?.module.instanceParameters.list(source.index) ?? []).map((each) =>
      /^\d+$/.test(each.name) ? valueText(each) : `.${this.spell(each.name)}(${valueText(each)})`,
    );
    const connections = this.groupsOf(cell).flatMap(({ name, ports }) => {
      const nets = ports.map((port) => netlist.pinNet[netlist.instanceFirstPin[instance] + port]);
      if (nets.every((net) => net === NONE)) return [];
      const bits = nets.map((net) => (net === NONE ? "1'bz" : this.net(net)));
      return `.${this.spell(name)}(${bits.length === 1 ? bits[0] : `{${bits.join(", ")}}`})`;
    });
    const before = attributes.length > 0 ? `  (* ${attributes.join(", ")} *)\n` : "";
    const type =
      this.spell(this.moduleNames.get(instance) ?? cell.name) +
      (parameters.length > 0 ? ` #(${parameters.join(", ")})` : "");
    return `${before}  ${type} ${this.spell(netlist.localInstanceName(instance))} (${connections.join(", ")});\n`;
  }

  private net(net: number): string {
    const { netlist } = this;
    const name = this.renamed.get(net) ?? netlist.localNetName(net);
    if (netlist.netFlags[net] & NET_IS_LITERAL) return name;
    const bus = this.renamed.has(net) ? undefined : netlist.netBus(net);
    return bus === undefined ? this.spell(name) : this.spell(bus) + name.slice(bus.length);
  }

  private groupsOf(cell: Cell): PortGroup[] {
    const known = this.groups.get(cell);
    if (known) return known;
    const { buses } = portIndex(cell);
    const groups = new Map<string, PortGroup>();
    cell.ports.forEach(({ name, bus }, port) => {
      const key = bus === undefined ? name : `${bus} `;
      if (!groups.has(key))
        groups.set(key, {
          name: bus ?? name,
          isBus: bus !== undefined,
          ports: bus === undefined ? [port] : (buses.get(bus) ?? []).toReversed(),
        });
    });
    this.groups.set(cell, [...groups.values()]);
    return [...groups.values()];
  }

  /** White space would end an escaped name, and let the rest of it be read as Verilog. */
  private spell(name: string): string {
    return /^[A-Za-z_][\w$]*$/.test(name) && !this.reserved.has(name)
      ? name
      : `\\${name.replace(/[^!-\uffff]/g, "_")} `;
  }
}

function valueText({ value, isText }: Property): string {
  return isText ? `"${value.replace(/["\\]/g, "\\$&").replace(/\r?\n/g, "\\n")}"` : value;
}
