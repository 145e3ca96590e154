import type { NamePool } from "../../support/name-pool.ts";
import type { ModuleDefinition } from "../netlist/module.ts";
import { ModuleBuilder } from "../netlist/module-builder.ts";
import type { Properties } from "../netlist/properties.ts";
import {
  type Bit,
  bitIndex,
  decodeValue,
  isInterfaceOnly,
  type JsonDesign,
  type JsonModule,
  type JsonValues,
  type JsonWire,
} from "./json.ts";

/** Yosys's and nextpnr's own bookkeeping. */
const INTERNAL_ATTRIBUTE = /^(module_not_derived|BEL_STRENGTH|force_downto|unused_bits|abc9_\w+|edgewise_\w+)$/;

/** An FPGA netlist declares every primitive of its family; only those that are used are kept. */
export function jsonModules({ modules }: JsonDesign, names: NamePool, file: string): ModuleDefinition[] {
  const used = new Set<string>();
  for (const module of Object.values(modules)) {
    if (!isInterfaceOnly(module)) for (const { type } of Object.values(module.cells)) used.add(type);
  }
  return Object.entries(modules)
    .filter(([name, module]) => used.has(name) || !isInterfaceOnly(module))
    .map(([name, module]) => {
      const contents = isInterfaceOnly(module) ? { ports: separated(module.ports), cells: {}, netnames: {} } : module;
      return buildModule(new ModuleBuilder(names, name, { file }), contents);
    });
}

/** A model's ports may share a wire, which would give an interface contents. */
function separated(ports: JsonModule["ports"]): JsonModule["ports"] {
  let next = 0;
  return Object.fromEntries(
    Object.entries(ports).map(([name, port]) => [name, { ...port, bits: port.bits.map(() => next++) }]),
  );
}

function buildModule(builder: ModuleBuilder, module: JsonModule): ModuleDefinition {
  const nets = new Map<number, number>();
  const netOf = (bit: Bit): number => {
    if (typeof bit === "string") return bit === "0" || bit === "1" ? builder.constant(bit === "1" ? 1 : 0) : -1;
    let net = nets.get(bit);
    if (net === undefined) nets.set(bit, (net = builder.net(`$${bit}`)));
    return net;
  };
  const addWire = (name: string, wire: JsonWire): number[] =>
    wire.bits.map((bit, position) => {
      // Synthesis leaves many hidden names on wires that have a better one.
      if (wire.hide_name && (typeof bit === "string" || nets.has(bit))) return -1;
      const index = bitIndex(wire, position);
      // nextpnr lists each bit of a bus as a net of its own.
      const [, bus, digits] = (index === undefined && /^(.+)\[(\d{1,9})\]$/.exec(name)) || [];
      const net = bus
        ? builder.bit(bus, Number(digits))
        : index === undefined
          ? builder.net(name)
          : builder.bit(name, index);
      if (typeof bit === "number" && !nets.has(bit)) nets.set(bit, net);
      else builder.alias(net, netOf(bit));
      copy(wire.attributes, builder.netAttributes, net);
      return net;
    });

  for (const [name, port] of Object.entries(module.ports)) {
    const indices = port.bits.map((_, position) => bitIndex(port, position) ?? 0).reverse();
    const isBus = bitIndex(port, 0) !== undefined;
    const portNets = addWire(name, { ...port, hide_name: 0 }).reverse();
    builder.port({ name, direction: port.direction, indices: isBus ? indices : undefined, nets: portNets });
  }
  for (const isHidden of [false, true]) {
    for (const [name, wire] of Object.entries(module.netnames))
      if (Boolean(wire.hide_name) === isHidden) addWire(name, wire);
  }
  for (const [name, cell] of Object.entries(module.cells)) {
    if (cell.type === "$scopeinfo") continue;
    const instance = builder.instance(cell.type, name);
    for (const [port, bits] of Object.entries(cell.connections)) {
      if (bits.length > 0) builder.connectBus(instance, port, bits.map(netOf).reverse());
    }
    copy(cell.parameters, builder.instanceParameters, instance);
    copy(cell.attributes, builder.instanceAttributes, instance);
  }
  for (const [name, value] of Object.entries(module.attributes ?? {}))
    builder.attributes.set(name, String(decodeValue(value)));
  return builder.finish();
}

function copy(values: JsonValues | undefined, properties: Properties, owner: number): void {
  for (const [name, value] of Object.entries(values ?? {})) {
    if (INTERNAL_ATTRIBUTE.test(name)) continue;
    const decoded = decodeValue(value) ?? "";
    if (typeof decoded === "string") properties.set(owner, name, decoded);
    else if (typeof value === "number" || value.length === 32) properties.set(owner, name, String(decoded), false);
    else properties.set(owner, name, `${value.length}'h${decoded.toString(16)}`, false);
  }
}
