import { defineSlot } from "./slot.ts";

/** Further full names under which queries find instances: a register that synthesis merged has one for each signal. */
export const instanceAliasesSlot = defineSlot<ReadonlyMap<string, number>>("design", () => new Map());
