import type { Annotations } from "./annotations.ts";
import type { Library } from "./library/library.ts";

/** What a driver sees of its net, as a pi model, and the Elmore delay to each load. Reused from net to net. */
export interface ReducedNet {
  nearCapacitance: number;
  resistance: number;
  farCapacitance: number;
  /** In the order of the loads that were asked for; at least as long. */
  elmore: Float64Array;
}

/** The resistance and capacitance of wires. Does not change once a corner has it. */
export interface Parasitics {
  /** For the reader of a result: "SPEF top.spef", "estimated from placement". */
  readonly description: string;
  /** Loads that the extraction of their net leaves out, each with that root net: they add no capacitance to it. */
  readonly omittedPins?: ReadonlyMap<number, number>;
  /** Without pins. NaN if the root net has no parasitics. */
  wireCapacitance(net: number): number;
  /** Fills `into` for a root net that has parasitics, pin capacitances included. */
  reduce(
    net: number,
    driver: number,
    loads: Int32Array,
    capacitances: Float64Array,
    count: number,
    into: ReducedNet,
  ): void;
}

/**
 * One source of delays. Pairs are indexed by side. Change a corner by assigning a new value to a
 * field, never by changing a value in place: the timer compares identities to see what is stale.
 */
export interface Corner {
  readonly name: string;
  /** Searched in order for a cell of the linked cell's name; the linked cell serves if none has it. */
  libraries: readonly [readonly Library[], readonly Library[]];
  parasitics: readonly [Parasitics | undefined, Parasitics | undefined];
  annotations?: Annotations;
  /** By instance, a factor on its arcs' delays and slews, as from a sagging supply. 1 past the column's end. */
  delayScale?: {
    readonly description: string;
    readonly factors: readonly [Float32Array, Float32Array];
    /** By instance, the volts that it lacks. */
    readonly drops?: Float32Array;
    /** What has changed since the voltages were worked out, if anything has. */
    changes?(): string | undefined;
  };
}
