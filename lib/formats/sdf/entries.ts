import type { Edge } from "../../support/edges.ts";

export interface SdfHeader {
  design?: string;
  vendor?: string;
  program?: string;
  /** Separates levels of hierarchy, and an instance from its pin. */
  divider: string;
}

/** A port as the file spells it, escapes included, relative to the current cell. */
export interface SdfPort {
  name: string;
  edge: Edge | undefined;
  condition: string | undefined;
}

export const MINIMUM = 0;
export const TYPICAL = 1;
export const MAXIMUM = 2;
export type TripleField = typeof MINIMUM | typeof TYPICAL | typeof MAXIMUM;

/** The value lists of one entry, in ns. An empty field is NaN: it leaves the delay as it was. */
export interface SdfValues {
  count: number;
  /** At `index * 3 + field`. */
  readonly fields: Float64Array;
  isIncrement: boolean;
}

export type SdfCheckKind = "setup" | "hold" | "recovery" | "removal" | "pulse_width" | "period" | "skew";

/** Receives a file's entries in order. The objects are reused from call to call. */
export interface SdfSink {
  /** `instance` is empty for the top, and `*` for every instance of the type. */
  cell(type: string, instance: string, header: SdfHeader, line: number): void;
  /** `isDefault` is CONDELSE: the arcs that no condition covers. */
  path(from: SdfPort, to: string, isDefault: boolean, values: SdfValues, line: number): void;
  /** DEVICE: every arc to the output, or to all outputs. */
  device(to: string | undefined, values: SdfValues, line: number): void;
  /** With no driver (PORT), from every driver of the load. */
  wire(driver: string | undefined, load: string, values: SdfValues, line: number): void;
  /** The margin is list `index` of the values. */
  check(kind: SdfCheckKind, data: SdfPort, reference: SdfPort, values: SdfValues, index: number, line: number): void;
  /** An entry that is valid but has no meaning in static timing, or that is not applied. */
  skipped(keyword: string, line: number): void;
}

export function unescapeSdfName(name: string): string {
  return name.includes("\\") ? name.replace(/\\(.)/gs, "$1") : name;
}

/** The place of the last divider that is not escaped, or -1. */
export function lastDivider(name: string, divider: string): number {
  for (let index = name.lastIndexOf(divider); index > 0; index = name.lastIndexOf(divider, index - 1)) {
    let backslashes = 0;
    while (name[index - 1 - backslashes] === "\\") backslashes++;
    if (backslashes % 2 === 0) return index;
  }
  return -1;
}

/** One level's name. With `keepsIndex`, a final `[3]` stays a bit of a bus. */
export function escapeSdfName(name: string, keepsIndex = false): string {
  const index = keepsIndex ? (/\[-?\d+\]$/.exec(name)?.[0] ?? "") : "";
  return name.slice(0, name.length - index.length).replace(/[^\w\u0080-\uffff]/g, "\\$&") + index;
}
