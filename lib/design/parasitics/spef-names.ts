import { decodeText } from "../../formats/input/encoding.ts";
import type { SpefHeader } from "../../formats/spef/header.ts";
import type { NameMap } from "../../formats/spef/name-map.ts";
import { withRoom } from "../../support/columns.ts";
import { HASH_PRIME, HASH_SEED } from "../../support/name-pool.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";

const [SLASH, OPEN_BRACKET, BACKSLASH, CLOSE_BRACKET] = [47, 91, 92, 93];
const UNKNOWN = -2;

/** Finds the objects that a SPEF file names. Plain names never become strings; the odd ones take the slow way. */
export class SpefNames {
  private readonly netlist: Netlist;
  private readonly scope: number;
  private readonly header: SpefHeader;
  private readonly map: NameMap;
  private readonly mappedInstances: Int32Array;
  /** By cell, from the symbol of a port's name to its index. */
  private readonly ports: Map<number, number>[];
  private readonly isSpecial = new Uint8Array(256);
  private plain = new Uint8Array(256);

  constructor(netlist: Netlist, scope: number, header: SpefHeader, map: NameMap) {
    this.netlist = netlist;
    this.scope = scope;
    this.header = header;
    this.map = map;
    this.mappedInstances = new Int32Array(map.contents.count).fill(UNKNOWN);
    this.ports = netlist.cells.map(() => new Map());
    for (const byte of [BACKSLASH, header.divider, header.busOpen, header.busClose]) this.isSpecial[byte] = 1;
  }

  /** `instance:pin`, or a port of the scope. */
  pin(bytes: Uint8Array, start: number, end: number): number {
    const { delimiter } = this.header;
    let cut = end - 1;
    while (cut > start && (bytes[cut] !== delimiter || bytes[cut - 1] === BACKSLASH)) cut--;
    const instance = cut > start ? this.instance(bytes, start, cut) : NONE;
    const pin = instance === NONE ? NONE : this.pinOf(instance, bytes, cut + 1, end);
    return pin === NONE ? this.pinOf(this.scope, bytes, start, end) : pin;
  }

  net(bytes: Uint8Array, start: number, end: number): number {
    return orOneBit(this.spell(bytes, start, end), (path) => this.netlist.findNet(path, this.scope));
  }

  /** The name as the netlist's `find` methods take it: mapped parts filled in, and with our divider and brackets. */
  spell(bytes: Uint8Array, start: number, end: number): string {
    const { map, header } = this;
    const mapped = decodeText(bytes.subarray(start, end)).replace(/(?<![\\\w])\*\d+/g, (reference) => {
      const entry = map.entryOf(Buffer.from(reference), 0, reference.length);
      return entry === NONE ? reference : decodeText(map.nameOf(entry));
    });
    const [divider, open, close] = [header.divider, header.busOpen, header.busClose].map((byte) =>
      byte ? `\\x${byte.toString(16).padStart(2, "0")}` : "",
    );
    const marks = new RegExp(`\\\\.|${open}(-?\\d+)${close}(?=$|${close ? "|" : ""}${divider})|${divider}`, "g");
    return mapped
      .replace(marks, (mark, index) => (mark[0] === "\\" ? mark : index === undefined ? "/" : `[${index}]`))
      .replace(/^\//, "");
  }

  private instance(bytes: Uint8Array, start: number, end: number): number {
    const { map, mappedInstances } = this;
    const entry = map.entryOf(bytes, start, end);
    if (entry === NONE) return this.instanceNamed(bytes, start, end);
    if (mappedInstances[entry] === UNKNOWN) {
      const { text, starts } = map.contents;
      mappedInstances[entry] = this.instanceNamed(text, starts[entry], starts[entry + 1]);
    }
    return mappedInstances[entry];
  }

  private instanceNamed(bytes: Uint8Array, start: number, end: number): number {
    const { netlist } = this;
    const symbol = this.symbolIfPlain(bytes, start, end);
    const found = symbol === UNKNOWN ? this.walk(bytes, start, end) : netlist.lookup.instance(this.scope, symbol);
    return found === NONE ? netlist.findInstance(this.spell(bytes, start, end), this.scope) : found;
  }

  private symbolIfPlain(bytes: Uint8Array, start: number, end: number): number {
    const { isSpecial } = this;
    let hash = HASH_SEED;
    let special = 0;
    for (let at = start; at < end; at++) {
      hash = Math.imul(hash ^ bytes[at], HASH_PRIME);
      special |= isSpecial[bytes[at]];
    }
    return special === 0 ? this.netlist.names.findBytes(bytes, start, end, hash) : UNKNOWN;
  }

  /** Drops escapes, and goes down a level at each divider that follows the name of a module's instance. */
  private walk(bytes: Uint8Array, start: number, end: number): number {
    const { netlist, header } = this;
    const plain = (this.plain = withRoom(this.plain, end - start));
    let { scope } = this;
    let [length, hash] = [0, HASH_SEED];
    for (let at = start; at < end; at++) {
      let byte = bytes[at];
      if (byte === BACKSLASH) byte = bytes[++at];
      else if (byte === header.busOpen) byte = OPEN_BRACKET;
      else if (byte === header.busClose) byte = CLOSE_BRACKET;
      else if (byte === header.divider) {
        const child =
          netlist.scopes.size > 1
            ? netlist.lookup.instance(scope, netlist.names.findBytes(plain, 0, length, hash))
            : NONE;
        byte = SLASH;
        if (netlist.scopes.has(child)) {
          [scope, length, hash] = [child, 0, HASH_SEED];
          continue;
        }
      }
      plain[length++] = byte;
      hash = Math.imul(hash ^ byte, HASH_PRIME);
    }
    return netlist.lookup.instance(scope, netlist.names.findBytes(plain, 0, length, hash));
  }

  private pinOf(instance: number, bytes: Uint8Array, start: number, end: number): number {
    const { netlist } = this;
    const symbol = instance === TOP ? UNKNOWN : this.symbolIfPlain(bytes, start, end);
    const known = this.ports[netlist.instanceCell[instance]];
    let port = known.get(symbol);
    if (port === undefined) {
      port = orOneBit(this.spell(bytes, start, end), (name) => netlist.lookup.port(instance, name));
      if (symbol >= 0) known.set(symbol, port);
    }
    return port === NONE ? NONE : netlist.instanceFirstPin[instance] + port;
  }
}

/** Tools disagree on whether a bus of one bit has an index. */
function orOneBit(name: string, find: (name: string) => number): number {
  const found = find(name);
  return found === NONE ? find(name.endsWith("[0]") ? name.slice(0, -3) : `${name}[0]`) : found;
}
