import type { SourceLocation } from "../../support/errors.ts";
import type { Properties } from "./properties.ts";

/** A net is a bit of a bus, as opposed to one whose name merely ends in brackets. */
export const NET_IS_BIT = 1;
/** A net stands for a literal such as `1'b0`, and has no name of the user's. */
export const NET_IS_LITERAL = 2;
export const NET_TIED_LOW = 4;
export const NET_TIED_HIGH = 8;

export type PortDirection = "input" | "output" | "inout";

export interface ModulePort {
  readonly name: string;
  readonly direction: PortDirection;
  /** For a bus, the index of each bit, from left to right. */
  readonly indices?: readonly number[];
  /** From left to right; -1 where nothing is connected inside. */
  readonly nets: readonly number[];
}

/** One bit of a connection that is wider than a bit, or is made by position. */
export interface Terminal {
  /** A symbol, or the complement of a position. */
  readonly port: number;
  /** From the right-hand end. */
  readonly offset: number;
  readonly width: number;
}

/** A module as any netlist format gives it, before linking. Names are symbols of one `NamePool`. */
export interface ModuleDefinition {
  readonly name: string;
  readonly location: SourceLocation;
  readonly ports: readonly ModulePort[];
  /** Why its contents are unknown, if they are. */
  readonly opaque?: { readonly kind: "encrypted" | "behavioural"; readonly cause: string; readonly line: number };

  readonly netName: Int32Array;
  readonly netFlags: Uint8Array;
  /** Pairs of nets that are one wire, the assigned one first. */
  readonly aliases: Int32Array;

  readonly instanceName: Int32Array;
  readonly instanceType: Int32Array;
  /** Zero if unknown. */
  readonly instanceLine: Int32Array;
  /** The connections of instance `i` run from `firstConnection[i]` to `firstConnection[i + 1]`. */
  readonly firstConnection: Int32Array;
  /** The symbol of a port that is given one bit, or the complement of an index into `terminals`. */
  readonly connectionPort: Int32Array;
  readonly connectionNet: Int32Array;
  readonly terminals: readonly Terminal[];

  readonly attributes: ReadonlyMap<string, string>;
  readonly instanceAttributes: Properties;
  readonly instanceParameters: Properties;
  readonly netAttributes: Properties;
}
