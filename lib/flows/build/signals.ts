import { type Bit, bitIndex, isSet, type JsonModule, type JsonWire, textOf } from "../../formats/yosys/json.ts";
import { appendTo } from "../../support/multimap.ts";

/** One bit of a signal of the RTL. */
export interface Signal {
  /** The instance that declares it, ending in `/`; empty in the top. */
  readonly scope: string;
  readonly name: string;
  readonly index?: number;
}

export const indexed = ({ scope, name, index }: Signal, infix = ""): string =>
  scope + name + infix + (index === undefined ? "" : `[${index}]`);

/** The marks that the synthesis script leaves on the RTL before flattening. */
export const REGISTER_MARK = "edgewise_register";
export const INPUT_MARK = "edgewise_input";
/** Best first. */
export const REGISTER = 0;
const [WIRE, INPUT] = [1, 2];

export interface RankedSignal extends Signal {
  readonly rank: number;
  readonly attributes?: JsonWire["attributes"];
}

/** Among equals the deepest comes first: it is nearest to the driver. */
export function byRank(a: RankedSignal, b: RankedSignal): number {
  const depth = (signal: Signal): number => signal.scope.split("/").length;
  return a.rank - b.rank || depth(b) - depth(a) || (indexed(a) < indexed(b) ? -1 : 1);
}

/** Gives a netlist the wires that it had before its logic was mapped, where they reach a cell that both have. */
export function recoverWires(netlist: JsonModule, unmapped: JsonModule): void {
  const bits = new Map<Bit, Bit>();
  for (const [name, { type, connections }] of Object.entries(unmapped.cells)) {
    const now = Object.hasOwn(netlist.cells, name) ? netlist.cells[name] : undefined;
    for (const [port, before] of now?.type === type ? Object.entries(connections) : []) {
      for (const [position, bit] of before.entries()) bits.set(bit, now?.connections[port]?.[position] ?? "x");
    }
  }
  for (const [name, wire] of Object.entries(unmapped.netnames)) {
    if (Object.hasOwn(netlist.netnames, name)) continue;
    netlist.netnames[name] = {
      ...wire,
      bits: wire.bits.map((bit) => (typeof bit === "number" && bits.get(bit)) || "x"),
    };
  }
}

/** Flattening joins levels with dots, which names of generate blocks also hold; `hdlname` tells them apart. */
export function pathFinder(rtl: JsonModule): (name: string) => Signal {
  const scopes = new Map<string, string>();
  for (const { attributes } of [...Object.values(rtl.netnames), ...Object.values(rtl.cells)]) {
    const levels = textOf(attributes, "hdlname")?.split(" ").slice(0, -1) ?? [];
    if (levels.length > 0) scopes.set(levels.join("."), `${levels.join("/")}/`);
  }
  return (name) => {
    for (let dot = name.lastIndexOf("."); dot > 0; dot = name.lastIndexOf(".", dot - 1)) {
      const scope = scopes.get(name.slice(0, dot));
      if (scope) return { scope, name: name.slice(dot + 1) };
    }
    return { scope: "", name };
  };
}

/** Synthesis keeps only some names of each wire; the RTL tells which others went with them. */
export function signalsByBit(
  netlist: JsonModule,
  rtl: JsonModule,
  pathOf: (name: string) => Signal,
): Map<Bit, RankedSignal[]> {
  const originals = new Map<string, { readonly signal: RankedSignal; readonly bit: Bit }>();
  for (const [name, wire] of Object.entries(rtl.netnames)) {
    const { attributes } = wire;
    const rank = isSet(attributes, REGISTER_MARK) ? REGISTER : isSet(attributes, INPUT_MARK) ? INPUT : WIRE;
    for (const [position, bit] of name.includes("$") ? [] : wire.bits.entries()) {
      const index = bitIndex(wire, position);
      originals.set(`${name} ${index ?? 0}`, { signal: { ...pathOf(name), index, rank, attributes }, bit });
    }
  }

  const signals = new Map<Bit, RankedSignal[]>();
  const add = (bit: Bit, signal: RankedSignal): void => appendTo(signals, bit, signal);
  const survivors = new Set<string>();
  const mapped = new Map<Bit, Bit>();
  for (const [name, wire] of Object.entries(netlist.netnames)) {
    const isMemoryWord = name.endsWith("]") && Object.hasOwn(rtl.memories ?? {}, name.replace(/\[\d+\]$/, ""));
    for (const [position, bit] of wire.bits.entries()) {
      const index = bitIndex(wire, position);
      const original = originals.get(`${name} ${index ?? 0}`);
      if (typeof bit !== "number") continue;
      survivors.add(`${name} ${index ?? 0}`);
      if (original) add(bit, original.signal);
      // A state machine that was recoded has bits that the RTL lacks.
      else if (isMemoryWord || (Object.hasOwn(rtl.netnames, name) && !name.includes("$")))
        add(bit, { ...pathOf(name), index, rank: REGISTER });
      if (original && typeof original.bit === "number") mapped.set(original.bit, bit);
    }
  }
  for (const [key, { signal, bit }] of originals) {
    const now = mapped.get(bit);
    if (now !== undefined && !survivors.has(key)) add(now, signal);
  }
  for (const list of signals.values()) list.sort(byRank);
  return signals;
}
