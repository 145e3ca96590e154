import { NANOSECONDS } from "../../support/units.ts";

/** Takes what a simulation recorded, scope by scope. `Signal` is how the receiver knows one bit. */
export interface ActivityReceiver<Signal> {
  /** Names come without escapes. */
  enter(scope: string): void;
  leave(): void;
  /** One bit of the current scope, such as `data[3]`. Undefined if it is of no interest. */
  find(name: string): Signal | undefined;
  record(signal: Signal, counts: BitCounts): void;
}

export interface BitCounts {
  /** Rises and falls. */
  readonly toggles: number;
  readonly glitches: number;
  /** In ns. */
  readonly timeHigh: number;
}

/** The length in ns of a time scale such as `10ps`; NaN if it is none. */
export function parseTimescale(text: string): number {
  const [, factor, unit] = /^(\d+\.?\d*)([munpf]?s)$/.exec(text.toLowerCase()) ?? [];
  return Number(factor) * NANOSECONDS[unit] || Number.NaN;
}

export function withoutEscapes(name: string): string {
  return name.includes("\\") ? name.replaceAll("\\", "") : name;
}
