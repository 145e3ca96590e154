import { InputError } from "./errors.ts";

/** Each quantity's SI symbol, and our own unit of it as a power of ten. */
const QUANTITIES = {
  time: ["s", -9],
  capacitance: ["F", -12],
  resistance: ["ohm", 3],
  voltage: ["V", 0],
  current: ["A", 0],
  power: ["W", 0],
} as const;

export type UnitKind = keyof typeof QUANTITIES;
export const UNIT_KINDS = Object.keys(QUANTITIES) as UnitKind[];

const PREFIXES: Readonly<Record<string, number>> = {
  a: -18,
  f: -15,
  p: -12,
  n: -9,
  u: -6,
  m: -3,
  "": 0,
  k: 3,
  M: 6,
  G: 9,
};

/** The name of a unit whose size is given in ours: a time of 0.001 is "ps", and one of 0.1 is "100ps". */
export function unitName(kind: UnitKind, size: number): string {
  const [symbol, ownPower] = QUANTITIES[kind];
  const power = Math.min(9, Math.max(-18, Math.floor((Math.log10(size) + ownPower + 1e-9) / 3) * 3));
  const factor = Number((size * 10 ** (ownPower - power)).toPrecision(6));
  return `${factor === 1 ? "" : factor}${Object.keys(PREFIXES).find((prefix) => PREFIXES[prefix] === power)}${symbol}`;
}

/** The size in our units of a unit such as "ns", "1.0ps" or "kOhm". A bare number is in SI units, but a bare 1 or more is in ours. */
export function parseUnit(kind: UnitKind, text: string): number {
  const [symbol, ownPower] = QUANTITIES[kind];
  const [, digits, rest] = /^\s*((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)?\s*(.*?)\s*$/is.exec(text) ?? [];
  const factor = Number(digits ?? 1);
  const prefix = rest.replace(new RegExp(`${symbol}$`, "i"), "").replace("µ", "u");
  const power = PREFIXES[prefix === "M" && kind !== "resistance" ? "m" : prefix] ?? PREFIXES[prefix.toLowerCase()];
  if (typeof power !== "number" || !(factor > 0) || text.trim() === "") {
    throw new InputError(`"${text}" is not a unit of ${kind}`, { fix: `Write it like ${unitName(kind, 1)}.` });
  }
  return rest === "" && factor >= 1 ? factor : Number((factor * 10 ** (power - ownPower)).toPrecision(12));
}

/** The length of each unit of time that a file's time scale may name. */
export const NANOSECONDS: Readonly<Record<string, number>> = { s: 1e9, ms: 1e6, us: 1e3, ns: 1, ps: 1e-3, fs: 1e-6 };
