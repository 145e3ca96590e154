import type { Cell, Port } from "../library/library.ts";

export const NONE = -1;
/** The top module is instance 0, so the design's ports are that instance's pins. */
export const TOP = 0;

export type NetlistEdit =
  /** The new cell has the same ports in the same order, so every id stands. */
  | { readonly kind: "replace_cell"; readonly instance: number }
  | { readonly kind: "connect" | "disconnect"; readonly pin: number; readonly net: number }
  | { readonly kind: "add_instance" | "delete_instance"; readonly instance: number };

/**
 * A linked design as typed-array columns, which may be longer than their count. Ids are never reused.
 * Instances of modules keep their pins, but only pins of leaves and of the top take part in timing.
 * An instance's pins are consecutive and in the order of its cell's ports.
 */
export interface Netlist {
  /** Every cell that an instance uses or has used. Only ever appended to. */
  readonly cells: readonly Cell[];

  readonly instanceCount: number;
  /** Index into `cells`; NONE once the instance is deleted. */
  readonly instanceCell: Int32Array;
  readonly instanceParent: Int32Array;
  readonly instanceFirstPin: Int32Array;

  readonly pinCount: number;
  readonly pinInstance: Int32Array;
  /** The net as it is named where the pin is connected, or NONE. */
  readonly pinNet: Int32Array;

  /** Counts every name of a net: one for each scope that it runs through, and one for each alias. */
  readonly netCount: number;
  /** The one net that stands for all names of the same wire. A root is its own root. */
  readonly netRoot: Int32Array;
  /** On a root: 0 or 1 if the wire is tied (a literal, a supply), else NONE. */
  readonly netConstant: Int8Array;

  /** Every edit since linking, undoing included. Only ever appended to: readers keep their own place in it. */
  readonly edits: readonly NetlistEdit[];

  cellOf(instance: number): Cell;
  portOf(pin: number): Port;
  /** Full names, with `/` between levels. */
  instanceName(instance: number): string;
  pinName(pin: number): string;
  netName(net: number): string;
  /** The leaf and top pins on either side of a module instance's pin: each pair of a driver and a load across it is a wire through it. */
  pinsAcross(hierarchicalPin: number): { readonly inside: readonly number[]; readonly outside: readonly number[] };
}
