import { EARLY, EDGES, type Edge, FALL, LATE, RISE, SIDES, type Side } from "../support/edges.ts";
import type { Quad, Setting } from "./model.ts";

/** A command's flags. Of each pair, giving neither means both. */
export interface SlotFlags {
  readonly rise?: boolean;
  readonly fall?: boolean;
  readonly min?: boolean;
  readonly max?: boolean;
}

export function chosenEdges({ rise, fall }: SlotFlags): readonly Edge[] {
  return Boolean(rise) === Boolean(fall) ? EDGES : [rise ? RISE : FALL];
}

export function chosenSides(early: boolean | undefined, late: boolean | undefined): readonly Side[] {
  return Boolean(early) === Boolean(late) ? SIDES : [early ? EARLY : LATE];
}

/** Indices into a `Quad`. */
export function chosenSlots(flags: SlotFlags): number[] {
  return chosenSides(flags.min, flags.max).flatMap((side) => chosenEdges(flags).map((edge) => side * 2 + edge));
}

/** A copy of a `Quad` or `Pair` with these slots set, or cleared. */
export function withSlots<Value>(
  old: Quad<Value> | undefined,
  slots: readonly number[],
  setting: Setting<Value> | undefined,
): Quad<Value> {
  // Made at its final length: an array that grows keeps room for sixteen more, and there may be millions.
  const changed = new Array<Setting<Value> | undefined>(Math.max(old?.length ?? 0, Math.max(...slots) + 1));
  for (let slot = 0; slot < changed.length; slot++) changed[slot] = slots.includes(slot) ? setting : old?.[slot];
  return changed;
}

export function isUnset(settings: Quad<unknown> | undefined): boolean {
  return !settings?.some(Boolean);
}
