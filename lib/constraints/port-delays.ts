import { LATE } from "../support/edges.ts";
import type { PortDelay, Setting } from "./model.ts";
import { isUnset, withSlots } from "./slots.ts";

export type DelayReference = Omit<PortDelay, "delays">;

function isSameReference(a: DelayReference, b: DelayReference): boolean {
  return a.clock === b.clock && a.clockEdge === b.clockEdge && a.referencePin === b.referencePin;
}

/** Without `isAdded`, the port's delays against other clock edges go. With it, each slot keeps the worse figure. */
export function withPortDelay(
  old: readonly PortDelay[] | undefined,
  reference: DelayReference,
  slots: readonly number[],
  setting: Setting,
  isAdded: boolean,
): readonly PortDelay[] {
  const same = old?.find((delay) => isSameReference(delay, reference));
  const isWorse = (slot: number): boolean => {
    const before = same?.delays[slot]?.value;
    return before === undefined || (slot >> 1 === LATE ? setting.value >= before : setting.value <= before);
  };
  const delay = { ...reference, delays: withSlots(same?.delays, isAdded ? slots.filter(isWorse) : slots, setting) };
  if (!isAdded || !old) return [delay];
  return same ? old.map((each) => (each === same ? delay : each)) : [...old, delay];
}

/** Undefined if no delay is left. */
export function withoutPortDelays(
  old: readonly PortDelay[],
  isChosen: (delay: PortDelay) => boolean,
  slots: readonly number[] = [0, 1, 2, 3],
): readonly PortDelay[] | undefined {
  if (!old.some(isChosen)) return old;
  const left = old
    .map((delay) => (isChosen(delay) ? { ...delay, delays: withSlots(delay.delays, slots, undefined) } : delay))
    .filter((delay) => !isUnset(delay.delays));
  return left.length > 0 ? left : undefined;
}
