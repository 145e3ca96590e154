import { IntList, withRoom } from "../../support/columns.ts";
import { InputError, type SourceLocation } from "../../support/errors.ts";
import type { NamePool } from "../../support/name-pool.ts";
import { INPUT_LIMITS } from "../input/limits.ts";
import {
  type ModuleDefinition,
  type ModulePort,
  NET_IS_BIT,
  NET_IS_LITERAL,
  NET_TIED_HIGH,
  NET_TIED_LOW,
  type PortDirection,
  type Terminal,
} from "./module.ts";
import { Properties } from "./properties.ts";

/** A name with no escapes left in it, or its symbol. */
export type Name = string | number;

const ABSENT = -1;
const PAGE_BITS = 10;
const PAGE_MASK = 2 ** PAGE_BITS - 1;

/** From symbols to ids, in pages, so that a small module pays little for a large pool. */
class SymbolMap {
  private readonly pages: (Int32Array | undefined)[] = [];

  get(symbol: number): number {
    const index = symbol >> PAGE_BITS;
    const page = index < this.pages.length ? this.pages[index] : undefined;
    return page === undefined ? ABSENT : page[symbol & PAGE_MASK] - 1;
  }

  set(symbol: number, id: number): void {
    const index = symbol >> PAGE_BITS;
    while (this.pages.length <= index) this.pages.push(undefined);
    const page = (this.pages[index] ??= new Int32Array(PAGE_MASK + 1));
    page[symbol & PAGE_MASK] = id + 1;
  }
}

/** What every netlist reader feeds. Nets and instances are numbered from zero within the module; -1 is no net. */
export class ModuleBuilder {
  readonly attributes = new Map<string, string>();
  readonly instanceAttributes: Properties;
  readonly instanceParameters: Properties;
  readonly netAttributes: Properties;
  opaque: ModuleDefinition["opaque"];

  private readonly names: NamePool;
  private readonly name: string;
  private readonly location: SourceLocation;
  private readonly ports: ModulePort[] = [];
  private readonly busPorts = new Map<string, { indices: number[]; nets: number[] }>();

  private readonly scalars = new SymbolMap();
  private readonly bits = new SymbolMap();
  private readonly literals = [ABSENT, ABSENT];
  private readonly netName = new IntList();
  private netFlags = new Uint8Array(16);
  private readonly aliases = new IntList();

  private readonly instances = new SymbolMap();
  private readonly instanceName = new IntList();
  private readonly instanceType = new IntList();
  private readonly instanceLine = new IntList();
  private readonly firstConnection = new IntList();
  private readonly connectionPort = new IntList();
  private readonly connectionNet = new IntList();
  /** Triples of an instance, a port and a net, for connections made to an instance other than the newest. */
  private readonly lateConnections = new IntList();
  private readonly terminals: Terminal[] = [];
  private readonly firstTerminal = new Map<number, number>();

  constructor(names: NamePool, name: string, location: SourceLocation = {}) {
    this.names = names;
    this.name = name;
    this.location = location;
    this.instanceAttributes = new Properties(names);
    this.instanceParameters = new Properties(names);
    this.netAttributes = new Properties(names);
  }

  /** The net of this very name, made at its first mention. */
  net(name: Name): number {
    const symbol = this.symbol(name);
    const known = this.scalars.get(symbol);
    return known === ABSENT ? this.addNet(symbol, 0, this.scalars) : known;
  }

  findNet(symbol: number): number {
    return this.scalars.get(symbol);
  }

  /** One bit of a bus, made at its first mention. Buses may be sparse. */
  bit(bus: string, index: number): number {
    const symbol = this.names.intern(`${bus}[${index}]`);
    const known = this.bits.get(symbol);
    return known === ABSENT ? this.addNet(symbol, NET_IS_BIT, this.bits) : known;
  }

  constant(value: 0 | 1): number {
    if (this.literals[value] === ABSENT) {
      const flags = NET_IS_LITERAL | (value ? NET_TIED_HIGH : NET_TIED_LOW);
      this.literals[value] = this.addNet(this.names.intern(`1'b${value}`), flags);
    }
    return this.literals[value];
  }

  tie(net: number, value: 0 | 1): void {
    this.netFlags[net] |= value ? NET_TIED_HIGH : NET_TIED_LOW;
  }

  /** `assign target = source`. A constant only ties its target, so that all tied nets do not become one. */
  alias(target: number, source: number): void {
    if (target === ABSENT || source === ABSENT || target === source || this.netFlags[target] & NET_IS_LITERAL) return;
    if (this.netFlags[source] & NET_IS_LITERAL) this.tie(target, source === this.literals[1] ? 1 : 0);
    else {
      this.aliases.push(target);
      this.aliases.push(source);
    }
  }

  /** Ports keep the order of these calls. */
  port(port: ModulePort): void {
    this.ports.push(port);
  }

  /** For formats that list the bits of a port one by one, in any order. */
  portBit(bus: string, index: number, direction: PortDirection, net: number): void {
    let port = this.busPorts.get(`${direction} ${bus}`);
    if (!port) {
      port = { indices: [], nets: [] };
      this.busPorts.set(`${direction} ${bus}`, port);
      this.ports.push({ name: bus, direction, ...port });
    }
    let at = 0;
    while (at < port.indices.length && port.indices[at] > index) at++;
    port.indices.splice(at, 0, index);
    port.nets.splice(at, 0, net);
  }

  instance(type: Name, name: Name, line = 0): number {
    const symbol = this.symbol(name);
    const instance = this.instanceName.length;
    if (this.instances.get(symbol) !== ABSENT) {
      throw new InputError(`Module ${this.name} has two instances named ${this.names.text(symbol)}.`, {
        location: { ...this.location, line: line || this.location.line },
        fix: "Rename one of them.",
      });
    }
    this.instances.set(symbol, instance);
    this.instanceName.push(symbol);
    this.instanceType.push(this.symbol(type));
    this.instanceLine.push(line);
    this.firstConnection.push(this.connectionNet.length);
    return instance;
  }

  /** -1 if there is none yet. */
  findInstance(name: Name): number {
    const symbol = typeof name === "number" ? name : this.names.find(name);
    return symbol === ABSENT ? ABSENT : this.instances.get(symbol);
  }

  /** One bit. The port may be a bit of a bus, as in `DI[3]`. Instances may be connected in any order. */
  connect(instance: number, port: Name, net: number): void {
    if (net !== ABSENT) this.addConnection(instance, this.symbol(port), net);
  }

  /** A port of any width, by name or by position. The nets run from left to right, the most significant first. */
  connectBus(instance: number, port: Name | { readonly position: number }, nets: ArrayLike<number>): void {
    const width = nets.length;
    const key = typeof port === "object" ? ~port.position : this.symbol(port);
    if (width === 1 && key >= 0) {
      this.connect(instance, key, nets[0]);
      return;
    }
    const shape = key * (INPUT_LIMITS.busBits + 1) + width;
    let first = this.firstTerminal.get(shape);
    if (first === undefined) {
      first = this.terminals.length;
      this.firstTerminal.set(shape, first);
      for (let at = 0; at < width; at++) this.terminals.push({ port: key, offset: width - 1 - at, width });
    }
    for (let at = 0; at < width; at++) if (nets[at] !== ABSENT) this.addConnection(instance, ~(first + at), nets[at]);
  }

  finish(): ModuleDefinition {
    this.firstConnection.push(this.connectionNet.length);
    return {
      name: this.name,
      location: this.location,
      ports: this.ports,
      opaque: this.opaque,
      netName: this.netName.view(),
      netFlags: this.netFlags.subarray(0, this.netName.length),
      aliases: this.aliases.view(),
      instanceName: this.instanceName.view(),
      instanceType: this.instanceType.view(),
      instanceLine: this.instanceLine.view(),
      ...this.mergedConnections(),
      terminals: this.terminals,
      attributes: this.attributes,
      instanceAttributes: this.instanceAttributes,
      instanceParameters: this.instanceParameters,
      netAttributes: this.netAttributes,
    };
  }

  private symbol(name: Name): number {
    return typeof name === "number" ? name : this.names.intern(name);
  }

  private addNet(symbol: number, flags: number, index?: SymbolMap): number {
    const net = this.netName.length;
    this.netName.push(symbol);
    if (net === this.netFlags.length) this.netFlags = withRoom(this.netFlags, net + 1);
    this.netFlags[net] = flags;
    index?.set(symbol, net);
    return net;
  }

  private addConnection(instance: number, port: number, net: number): void {
    if (instance === this.instanceName.length - 1) {
      this.connectionPort.push(port);
      this.connectionNet.push(net);
    } else {
      this.lateConnections.push(instance);
      this.lateConnections.push(port);
      this.lateConnections.push(net);
    }
  }

  /** A counting sort of the late connections into the others. */
  private mergedConnections(): Pick<ModuleDefinition, "firstConnection" | "connectionPort" | "connectionNet"> {
    const [first, ports, nets] = [this.firstConnection.view(), this.connectionPort.view(), this.connectionNet.view()];
    const late = this.lateConnections.view();
    if (late.length === 0) return { firstConnection: first, connectionPort: ports, connectionNet: nets };
    const firstConnection = new Int32Array(first.length);
    for (let at = 0; at < late.length; at += 3) firstConnection[late[at] + 1]++;
    for (let at = 1; at < first.length; at++)
      firstConnection[at] += firstConnection[at - 1] + first[at] - first[at - 1];
    const connectionPort = new Int32Array(nets.length + late.length / 3);
    const connectionNet = new Int32Array(connectionPort.length);
    const next = firstConnection.slice();
    const place = (instance: number, port: number, net: number): void => {
      connectionPort[next[instance]] = port;
      connectionNet[next[instance]++] = net;
    };
    for (let instance = 0; instance + 1 < first.length; instance++) {
      for (let at = first[instance]; at < first[instance + 1]; at++) place(instance, ports[at], nets[at]);
    }
    for (let at = 0; at < late.length; at += 3) place(late[at], late[at + 1], late[at + 2]);
    return { firstConnection, connectionPort, connectionNet };
  }
}
