import type { ClockDefinition, ClockGroups } from "../../constraints/model.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { rootOf } from "../../timing/clocks/relations.ts";
import type { Clock, ClockEvent, Connection, TimingPath } from "../../timing/types.ts";
import { isLaunchArc, isLiveLogic, PinMarks, walk } from "../reports/cones.ts";
import { isPort, registerClockPins } from "../reports/registers.ts";
import { cachedByRevision, type SceneDesign } from "../reports/scene.ts";

/** A gate, or a divider from its clock to its output. */
export function passesClock(connection: Connection): boolean {
  return isLiveLogic(connection) || (isLaunchArc(connection) && !connection.blockage);
}

/** The clock, its master, and so on. */
export function lineage(clock: Clock): Clock[] {
  const clocks = [clock];
  for (let { master } = clock; master; master = master.master) clocks.push(master);
  return clocks;
}

export function isVirtual(clock: Clock): boolean {
  return rootOf(clock).definition.pins.length === 0;
}

/** The pins that drive a clock's source pin from outside its definition. */
export function feedersOf({ netlist }: SceneDesign, pin: number): number[] {
  if (!netlist.isHierarchicalPin(pin)) return [pin];
  const { inside, outside } = netlist.pinsAcross(pin);
  return [...inside, ...outside].filter(
    (each) => netlist.portOf(each).direction !== (isPort(netlist, each) ? "output" : "input"),
  );
}

/** The nearest pin in front of a clock's source that carries another clock. */
export function upstreamClock(
  scene: SceneDesign,
  { name, pins }: ClockDefinition,
  follow: (connection: Connection) => boolean,
): { pin: number; clock: Clock } | undefined {
  const otherAt = (pin: number): Clock | undefined =>
    clocksOn(scene, pin).find(
      (clock) => clock.name !== name && !clock.definition.pins.some((each) => pins.includes(each)),
    );
  const seeds = pins
    .filter((pin) => !isPort(scene.netlist, pin) || scene.netlist.portOf(pin).direction === "output")
    .flatMap((pin) => feedersOf(scene, pin));
  const cone = walk(scene.timing, seeds, "fanin", (connection) => follow(connection) && !otherAt(connection.to));
  const pin = cone.find((each) => otherAt(each) !== undefined);
  const clock = pin === undefined ? undefined : otherAt(pin);
  return pin !== undefined && clock ? { pin, clock } : undefined;
}

/** For each primary clock that another drives in the circuit, though no constraint says so, that other. */
const undeclaredMasters = cachedByRevision((scene): Map<Clock, Clock> => {
  const primaries = scene.timing.clocks().filter(({ master }) => !master);
  return new Map(
    primaries.flatMap((clock) => {
      const upstream = upstreamClock(scene, clock.definition, passesClock);
      return upstream ? [[clock, upstream.clock] as const] : [];
    }),
  );
});

/** Nothing in the design ties their phases together. A virtual clock stands for whatever its author says. */
export function haveUnrelatedRoots(scene: SceneDesign, a: Clock, b: Clock): boolean {
  if (rootOf(a) === rootOf(b) || isVirtual(a) || isVirtual(b)) return false;
  const [mine, theirs] = [a, b].map((clock) => {
    const roots = new Set([rootOf(clock)]);
    for (const root of roots) roots.add(rootOf(undeclaredMasters(scene).get(root) ?? root));
    return roots;
  });
  return ![...mine].some((root) => theirs.has(root));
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

type Shape = Pick<Clock, "period" | "waveform">;

/** Their edges fall together; with `isInverted`, once `other` has passed an inverter. */
export function haveOneWaveform(one: Shape, other: Shape, isInverted = false): boolean {
  const waveform = isInverted ? [...other.waveform.slice(1), other.waveform[0] + other.period] : other.waveform;
  const isSameEdge = (edge: number, index: number): boolean => {
    const cycles = (edge - waveform[index]) / one.period;
    return Math.abs(cycles - Math.round(cycles)) < 1e-6;
  };
  return (
    Math.abs(one.period - other.period) < 1e-6 &&
    one.waveform.length === waveform.length &&
    one.waveform.every(isSameEdge)
  );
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

type Carrier = Pick<ClockEvent, "clock" | "pin">;

/** For each generated clock, its master and the pin at which the master enters the logic that makes it. */
const masterEntries = cachedByRevision((scene): Map<Clock, Carrier> => {
  const entries = new Map<Clock, Carrier>();
  for (const clock of scene.timing.clocks()) {
    const { master, definition } = clock;
    if (!master) continue;
    const hasMaster = (pin: number): boolean => clocksOn(scene, pin).includes(master);
    const cone = walk(scene.timing, definition.pins, "fanin", (each) => passesClock(each) && !hasMaster(each.to));
    const pin = cone.find(hasMaster);
    if (pin !== undefined) entries.set(clock, { clock: master, pin });
  }
  return entries;
});

/** A clock at a register, then its master where that enters the divider, and so on. */
function carriersOf(scene: SceneDesign, event: Carrier): Carrier[] {
  const carriers = [event];
  const entries = masterEntries(scene);
  for (let entry = entries.get(event.clock); entry; entry = entries.get(entry.clock)) carriers.push(entry);
  return carriers;
}

/**
 * The path's two clocks cannot both be running at its registers: they share a source, or one mux chooses between them,
 * or between their masters, for both.
 */
export function isImpossiblePair(scene: SceneDesign, { launch, capture }: TimingPath): boolean {
  if (!launch || !capture || launch.clock === capture.clock) return false;
  if (shareSource(launch.clock, capture.clock)) return true;
  if (launch.pin === NONE || capture.pin === NONE) return false;
  const shareMux = (one: Carrier, other: Carrier): boolean => {
    if (one.clock === other.clock) return false;
    const clocks = [one.clock, other.clock];
    const meeting = meetingPin(scene, one.pin, clocks);
    return meeting !== undefined && meeting === meetingPin(scene, other.pin, clocks);
  };
  const others = carriersOf(scene, capture);
  return carriersOf(scene, launch).some((one) => others.some((other) => shareMux(one, other)));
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
