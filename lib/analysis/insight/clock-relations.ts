import type { ClockGroups } from "../../constraints/model.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import type { Clock, TimingPath } from "../../timing/types.ts";
import { isLiveLogic, PinMarks, walk } from "../reports/cones.ts";
import { registerClockPins } from "../reports/registers.ts";
import { cachedByRevision, type SceneDesign } from "../reports/scene.ts";

/** The clock, its master, and so on. */
export function lineage(clock: Clock): Clock[] {
  const clocks = [clock];
  for (let { master } = clock; master; master = master.master) clocks.push(master);
  return clocks;
}

export function rootOf(clock: Clock): Clock {
  return lineage(clock).at(-1) ?? clock;
}

export function isVirtual(clock: Clock): boolean {
  return rootOf(clock).definition.pins.length === 0;
}

/** Nothing in the design ties their phases together. A virtual clock stands for whatever its author says. */
export function haveUnrelatedRoots(a: Clock, b: Clock): boolean {
  return rootOf(a) !== rootOf(b) && !isVirtual(a) && !isVirtual(b);
}

/** They, or masters of theirs, are defined on one pin, which can carry only one at a time. */
export function shareSource(a: Clock, b: Clock): boolean {
  const others = lineage(b);
  return lineage(a).some((mine) =>
    others.some((other) => other !== mine && other.definition.pins.some((pin) => mine.definition.pins.includes(pin))),
  );
}

/** One period is a whole number of the other. */
export function isHarmonic(a: Clock, b: Clock): boolean {
  const ratio = Math.max(a.period, b.period) / Math.min(a.period, b.period);
  return Math.abs(ratio - Math.round(ratio)) < 1e-6;
}

export function groupIndexOf({ groups }: ClockGroups, { name }: Clock): number {
  return groups.findIndex((group) => group.includes(name));
}

/** The `set_clock_groups` that puts two clocks apart, whether or not it allows their paths. */
export function separatingGroups({ constraints }: SceneDesign, a: Clock, b: Clock): ClockGroups | undefined {
  return [...constraints.clockGroups.values()].find((groups) => {
    const [first, second] = [groupIndexOf(groups, a), groupIndexOf(groups, b)];
    return first !== second && (groups.groups.length === 1 || (first !== NONE && second !== NONE));
  });
}

export function clocksOn({ timing }: SceneDesign, pin: number): Clock[] {
  return [...new Set(timing.clocksAt(pin).map(({ clock }) => clock))];
}

/** The furthest pin upstream that still carries both clocks: the output of their mux, or their common source. */
function meetingPin(scene: SceneDesign, pin: number, clocks: readonly Clock[]): number | undefined {
  const hasAll = (at: number): boolean => clocks.every((clock) => clocksOn(scene, at).includes(clock));
  return hasAll(pin)
    ? walk(scene.timing, [pin], "fanin", (each) => isLiveLogic(each) && hasAll(each.from)).at(-1)
    : undefined;
}

/** The path's two clocks cannot both be running at its registers: they share a source, or one mux chooses for both. */
export function isImpossiblePair(scene: SceneDesign, { launch, capture }: TimingPath): boolean {
  if (!launch || !capture || launch.clock === capture.clock) return false;
  if (shareSource(launch.clock, capture.clock)) return true;
  if (launch.pin === NONE || capture.pin === NONE) return false;
  const clocks = [launch.clock, capture.clock];
  const meeting = meetingPin(scene, launch.pin, clocks);
  return meeting !== undefined && meeting === meetingPin(scene, capture.pin, clocks);
}

/** The pins that carry a clock towards a register; not those that only carry it as data. */
export const clockNetwork = cachedByRevision((scene): Int32Array => {
  const { timing, netlist } = scene;
  const isClocked = (pin: number): boolean => timing.clocksAt(pin).length > 0;
  const sinks = registerClockPins(scene).filter(isClocked);
  return walk(timing, sinks, "fanin", (each) => isLiveLogic(each) && isClocked(each.from), new PinMarks(netlist));
});

/** The inputs of a cell whose signals can change this output. */
export function liveInputs({ timing }: SceneDesign, output: number): number[] {
  return [...new Set(timing.fanin(output).flatMap((each) => (each.arc && isLiveLogic(each) ? each.from : [])))];
}
