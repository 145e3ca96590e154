import { type Bit, bitIndex, type JsonCell, type JsonModule, type JsonWire } from "../../formats/yosys/json.ts";
import { byRank, indexed, pathFinder, type RankedSignal, REGISTER, type Signal, signalsByBit } from "./signals.ts";

/** How a vendor's synthesis names things. Of several names, the first is shown and all can be asked for. */
export interface NamingStyle {
  register(signal: Signal): string[];
  logic(signal: Signal): string;
  /** The net between a port's buffer and the logic. */
  buffered(port: string): string;
}

const flat = ({ scope, name, index }: Signal): string =>
  scope + name.replace(/\[(\d+)\]$/, "_$1") + (index === undefined ? "" : `_${index}`);
export const GOWIN_NAMES: NamingStyle = {
  register: (signal) => [`${flat(signal)}_s0`],
  logic: (signal) => `${flat(signal)}_s0`,
  buffered: (port) => `${port}_d`,
};

/** Design Compiler's and Vivado's `count_reg[2]`; Synplify's `count[2]` and LSE's `count_i2` also answer. */
export const COMMON_NAMES: NamingStyle = {
  register: (signal) => [
    indexed(signal, "_reg"),
    indexed(signal),
    ...(signal.index === undefined ? [] : [`${signal.scope}${signal.name}_i${signal.index}`]),
  ],
  logic: (signal) => `${flat(signal)}_g`,
  buffered: (port) => `${port}_c`,
};

/** A cell's further names, parted by blanks. */
export const ALIASES = "aliases";

const PAD_BUFFER = /^(?:[TE]LVDS_)?(IBUF|OBUF|TBUF|IOBUF)$/;
const PAD_SUFFIX: Readonly<Record<string, string>> = { IBUF: "ibuf", OBUF: "obuf", TBUF: "obuf", IOBUF: "iobuf" };

/** A LUT that only feeds a register is named apart from it, so that a pattern for registers does not match it. */
export function passThroughName(register: string): string {
  return register.replace(/[^/]*$/, "into_$&_lut");
}

export function outputsOf(cell: JsonCell): Bit[] {
  return Object.entries(cell.connections).flatMap(([port, bits]) =>
    cell.port_directions?.[port] === "output" ? bits : [],
  );
}

export interface NamedNetlist {
  /** With one name for each net, so that nextpnr has no other to choose. */
  readonly module: JsonModule;
  /** By net, its other names. */
  readonly netAliases: Record<string, string[]>;
}

/**
 * Yosys names a cell after any neighbour, and its trailing numbers are not bit indices. This names each
 * cell after the RTL signal that it drives, as vendors do. `rtl` is the design before synthesis, flattened.
 */
export function nameNetlist(netlist: JsonModule, rtl: JsonModule, style: NamingStyle): NamedNetlist {
  const pathOf = pathFinder(rtl);
  const signals = signalsByBit(netlist, rtl, pathOf);
  const cells = Object.entries(netlist.cells).filter(([, cell]) => cell.type !== "$scopeinfo");
  const portBits = new Map<Bit, Signal>();
  for (const [name, port] of Object.entries(netlist.ports)) {
    for (const [position, bit] of port.bits.entries()) {
      if (!portBits.has(bit)) portBits.set(bit, { scope: "", name, index: bitIndex(port, position) });
    }
  }

  const wanted = new Map<JsonCell, string[]>();
  const scopes = new Map<JsonCell, string>();
  const netNames = new Map<Bit, string[]>([...portBits].map(([bit, port]) => [bit, [indexed(port)]]));
  const naming: Naming = { rtl, style, cells, signals, portBits, wanted, scopes, netNames };

  wishForBuffers(naming);
  wishForOtherCells(naming, pathOf);
  spreadScopes(
    cells.map(([, cell]) => cell),
    scopes,
  );
  const module: JsonModule = { attributes: netlist.attributes, ports: netlist.ports, cells: {}, netnames: {} };
  for (const [name, port] of Object.entries(netlist.ports))
    module.netnames[name] = { ...netlist.netnames[name], ...port };
  const fallbacks = nameCells(naming, module);
  return { module, netAliases: nameNets(naming, module, fallbacks) };
}

interface Naming {
  readonly rtl: JsonModule;
  readonly style: NamingStyle;
  /** With Yosys's names. */
  readonly cells: readonly (readonly [string, JsonCell])[];
  readonly signals: Map<Bit, RankedSignal[]>;
  readonly portBits: ReadonlyMap<Bit, Signal>;
  /** The names that a cell gets if no other has taken them, and the instance that it lies in. */
  readonly wanted: Map<JsonCell, string[]>;
  readonly scopes: Map<JsonCell, string>;
  /** Those that come before the names of the RTL. */
  readonly netNames: Map<Bit, string[]>;
}

function wishForBuffers({ rtl, style, cells, signals, portBits, wanted, scopes, netNames }: Naming): void {
  for (const [name, cell] of cells) {
    const kind = PAD_BUFFER.exec(cell.type)?.[1];
    const pad = Object.values(cell.connections).find(([bit]) => portBits.has(bit))?.[0];
    const port = portBits.get(pad ?? "x");
    if (!kind || !port || pad === undefined || Object.hasOwn(rtl.cells, name)) continue;
    wanted.set(cell, [`${flat(port)}_${PAD_SUFFIX[kind]}`]);
    scopes.set(cell, "");
    // The port's name went with the pad, so the logic behind the buffer takes it from there.
    const [inner] = cell.connections[kind === "IBUF" || kind === "IOBUF" ? "O" : "I"];
    if (kind === "OBUF") signals.set(inner, [...(signals.get(inner) ?? []), ...(signals.get(pad) ?? [])].sort(byRank));
    if (!netNames.has(inner)) netNames.set(inner, [indexed({ ...port, name: style.buffered(port.name) })]);
  }
}

function wishForOtherCells(
  { rtl, style, cells, signals, wanted, scopes }: Naming,
  pathOf: (name: string) => Signal,
): void {
  for (const [name, cell] of cells) {
    if (wanted.has(cell)) continue;
    const memory = /^(.*)\.(\d+)\.(\d+)(?:_\w+)?$/.exec(name);
    const driven = outputsOf(cell).flatMap((bit) => signals.get(bit) ?? []);
    const [best] = driven.sort(byRank);
    if (Object.hasOwn(rtl.cells, name) && !name.startsWith("$")) {
      const path = pathOf(name);
      wanted.set(cell, [indexed(path)]);
      scopes.set(cell, path.scope);
    } else if (memory && Object.hasOwn(rtl.memories ?? {}, memory[1]) && /RAM|DP|SP|ROM/.test(cell.type)) {
      const path = pathOf(memory[1]);
      wanted.set(cell, [style.logic({ ...path, name: `${path.name}_${memory[2]}_${memory[3]}` })]);
      scopes.set(cell, path.scope);
    } else if (best && !/^(GND|VCC|VLO|VHI)$/.test(cell.type)) {
      const isRegister = outputsOf(cell).length <= 2 && (best.rank === REGISTER || /FF|^DL/i.test(cell.type));
      const registers = driven.filter((signal) => signal === best || signal.rank === REGISTER);
      wanted.set(cell, isRegister ? registers.flatMap(style.register) : [style.logic(best)]);
      scopes.set(cell, best.scope);
      if (isRegister) cell.attributes = { ...userAttributes(best), ...cell.attributes };
    }
  }
}

/** Returns a name for each net that a cell drives, for when the RTL has none. */
function nameCells({ style, cells, wanted, scopes }: Naming, named: JsonModule): Map<Bit, string> {
  const takenCells = new Set([...wanted.values()].flat());
  const counts = new Map<string, number>();
  const anonymous = (scope: string): Signal => {
    counts.set(scope, (counts.get(scope) ?? 0) + 1);
    // Not `n12`, as the vendors have it: a constraint on their cell of that name would find an unrelated one.
    return { scope, name: `logic${counts.get(scope)}` };
  };
  const fallbacks = new Map<Bit, string>();
  for (const [, cell] of cells) {
    let [name, ...aliases] = wanted.get(cell) ?? [];
    let stem: Signal | undefined;
    while (name === undefined || Object.hasOwn(named.cells, name) || (stem && takenCells.has(name))) {
      stem = anonymous(scopes.get(cell) ?? "");
      name = style.logic(stem);
    }
    named.cells[name] = cell;
    if (aliases.length > 0) cell.attributes = { ...cell.attributes, [ALIASES]: aliases.join(" ") };
    for (const [position, bit] of outputsOf(cell).entries()) {
      fallbacks.set(bit, `${stem ? flat(stem) : name.replace(/[[\]]/g, "_")}_${position}`);
    }
  }
  return fallbacks;
}

/** Returns the nets' other names. */
function nameNets(
  { cells, signals, portBits, netNames }: Naming,
  named: JsonModule,
  fallbacks: ReadonlyMap<Bit, string>,
): Record<string, string[]> {
  const netAliases: Record<string, string[]> = {};
  const takenNets = new Set([...portBits.values()].map((port) => indexed(port)));
  for (const bit of new Set([
    ...portBits.keys(),
    ...cells.flatMap(([, cell]) => Object.values(cell.connections).flat()),
  ])) {
    if (typeof bit !== "number") continue;
    const own = (signals.get(bit) ?? []).map((signal) => indexed(signal));
    const free = [...new Set([...(netNames.get(bit) ?? []), ...own])].filter((name) => !takenNets.has(name));
    for (const name of free) takenNets.add(name);
    let name = portBits.has(bit) ? netNames.get(bit)?.[0] : free.shift();
    if (name === undefined) {
      name = fallbacks.get(bit) ?? `undriven_${bit}`;
      while (takenNets.has(name)) name += "_";
      takenNets.add(name);
    }
    if (!portBits.has(bit)) named.netnames[name] = { bits: [bit] };
    if (free.length > 0) netAliases[name] = free;
  }
  return netAliases;
}

/** Such as ASYNC_REG and syn_useioff, which are written on the signal and meant for its register. */
function userAttributes({ attributes = {} }: RankedSignal): JsonWire["attributes"] {
  return Object.fromEntries(
    Object.entries(attributes).filter(([name]) => !/^(edgewise_|hdlname|src|init|keep)/.test(name)),
  );
}

/** A cell that drives no signal of the RTL belongs to the module of the nearest cell that it feeds. */
function spreadScopes(cells: readonly JsonCell[], scopes: Map<JsonCell, string>): void {
  const drivers = new Map(cells.flatMap((cell) => outputsOf(cell).map((bit) => [bit, cell] as const)));
  // A Map's iterator also visits what is added on the way, which makes this a breadth-first search.
  for (const [cell, scope] of scopes) {
    for (const bit of Object.values(cell.connections).flat()) {
      const driver = drivers.get(bit);
      if (driver && !scopes.has(driver)) scopes.set(driver, /^(GND|VCC|VLO|VHI)$/.test(driver.type) ? "" : scope);
    }
  }
}
