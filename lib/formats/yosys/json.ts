import { InputError } from "../../support/errors.ts";
import { isJsonObject } from "../../support/json.ts";
import { lineAt, parseJson } from "../input/json.ts";

/** A number names a wire within its module; a string is a constant. */
export type Bit = number | "0" | "1" | "x" | "z";
export type JsonDirection = "input" | "output" | "inout";
export type JsonValues = Record<string, string | number>;

export interface JsonWire {
  /** Least significant first. */
  bits: Bit[];
  offset?: number;
  /** 1 where the declaration counts upwards, as `[0:7]` does. */
  upto?: number;
  hide_name?: number;
  attributes?: JsonValues;
}

export interface JsonPort extends JsonWire {
  direction: JsonDirection;
}

export interface JsonCell {
  type: string;
  parameters?: JsonValues;
  attributes?: JsonValues;
  port_directions?: Record<string, JsonDirection>;
  connections: Record<string, Bit[]>;
}

export interface JsonModule {
  attributes?: JsonValues;
  parameter_default_values?: JsonValues;
  /** From nextpnr only. */
  settings?: JsonValues;
  ports: Record<string, JsonPort>;
  cells: Record<string, JsonCell>;
  netnames: Record<string, JsonWire>;
  memories?: Record<string, { attributes?: JsonValues }>;
}

/** What Yosys's `write_json` and nextpnr's `--write` give. */
export interface JsonDesign {
  creator?: string;
  modules: Record<string, JsonModule>;
}

/** Yosys writes numbers as strings of bits, and adds a space to text that would look like one. */
export function decodeValue(value: string | number | undefined): string | bigint | undefined {
  if (typeof value === "number") return BigInt(Math.trunc(value));
  if (value === undefined) return undefined;
  if (/^[01xz]+$/.test(value)) return BigInt(`0b${value.replace(/[xz]/g, "0")}`);
  return /^[01xz]* +$/.test(value) ? value.slice(0, -1) : value;
}

export function textOf(values: JsonValues | undefined, name: string): string | undefined {
  return values && Object.hasOwn(values, name) ? decodeValue(values[name])?.toString() : undefined;
}

export function isSet(values: JsonValues | undefined, name: string): boolean {
  return (textOf(values, name) ?? "0") !== "0";
}

/** The index that the source gives the bit at `position`; undefined for a scalar. */
export function bitIndex({ bits, offset = 0, upto }: JsonWire, position: number): number | undefined {
  if (bits.length === 1 && offset === 0) return undefined;
  return offset + (upto ? bits.length - 1 - position : position);
}

export function bitName(name: string, wire: JsonWire, position: number): string {
  const index = bitIndex(wire, position);
  return index === undefined ? name : `${name}[${index}]`;
}

/** The highest number of a wire; those above it are free. */
export function lastBitOf({ netnames }: Pick<JsonModule, "netnames">): number {
  let last = 0;
  for (const { bits } of Object.values(netnames)) for (const bit of bits) last = Math.max(last, Number(bit) || 0);
  return last;
}

export function isInterfaceOnly(module: JsonModule): boolean {
  return isSet(module.attributes, "blackbox") || isSet(module.attributes, "whitebox");
}

/** The modules that could be the top: the marked one, else those that nothing instantiates. */
export function topCandidates({ modules }: JsonDesign): string[] {
  const names = Object.keys(modules).filter((name) => !isInterfaceOnly(modules[name]));
  const marked = names.filter((name) => isSet(modules[name].attributes, "top"));
  if (marked.length > 0) return marked;
  const used = new Set(names.flatMap((name) => Object.values(modules[name].cells).map((cell) => cell.type)));
  return names.filter((name) => !used.has(name));
}

type Unknown = Record<string, unknown>;
const isDirection = (value: unknown): boolean => value === "input" || value === "output" || value === "inout";
const isBits = (bits: unknown): boolean =>
  Array.isArray(bits) &&
  bits.every((bit) => (Number.isInteger(bit) && bit >= 0) || /^"[01xz]"$/.test(JSON.stringify(bit)));
const isValues = (values: unknown): boolean =>
  values === undefined ||
  (isJsonObject(values) && Object.values(values).every((value) => typeof value === "string" || Number.isFinite(value)));
const isWire = (wire: Unknown): boolean =>
  isBits(wire.bits) && Number.isSafeInteger(wire.offset ?? 0) && isValues(wire.attributes);

const SECTIONS: Readonly<Record<string, { readonly needs: string; isSound(entry: Unknown): boolean }>> = {
  ports: { needs: "a direction and a list of bits", isSound: (port) => isDirection(port.direction) && isWire(port) },
  netnames: { needs: "a list of bits", isSound: isWire },
  cells: {
    needs: "a type, and connections that are lists of bits",
    isSound: ({ type, connections, port_directions: directions = {}, parameters, attributes }) =>
      typeof type === "string" &&
      isJsonObject(connections) &&
      Object.values(connections).every(isBits) &&
      isJsonObject(directions) &&
      Object.values(directions).every(isDirection) &&
      isValues(parameters) &&
      isValues(attributes),
  },
};

export function parseYosysJson(text: string, file: string): JsonDesign {
  const fail = (message: string, offset: number, fix?: string): InputError =>
    new InputError(message, { location: { file, line: lineAt(text, offset) }, fix });
  const design = parseJson(text, file);
  if (!isJsonObject(design) || !isJsonObject(design.modules)) {
    throw fail(
      'This JSON has no "modules", so it is not a netlist.',
      0,
      "Use Yosys's write_json or nextpnr's --write.",
    );
  }
  for (const [name, module] of Object.entries(design.modules)) {
    const find = (key: string): number => text.indexOf(`${JSON.stringify(key)}:`, text.indexOf(JSON.stringify(name)));
    if (!isJsonObject(module) || !isValues(module.attributes) || !isValues(module.settings)) {
      throw fail(`The module ${name} is malformed.`, find(name));
    }
    for (const [section, { needs, isSound }] of Object.entries(SECTIONS)) {
      const entries = (module[section] ??= {});
      if (!isJsonObject(entries)) throw fail(`The ${section} of ${name} are malformed.`, find(section));
      for (const [key, entry] of Object.entries(entries)) {
        if (!isJsonObject(entry) || !isSound(entry)) throw fail(`${key} in ${name} needs ${needs}.`, find(key));
      }
    }
  }
  return design as unknown as JsonDesign;
}
