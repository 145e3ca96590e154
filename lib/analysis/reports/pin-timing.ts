import { pointsOf } from "../../constraints/path-points.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { EDGES, type Edge, LATE, SIDES, type Side } from "../../support/edges.ts";
import type { Clock, PathQuery, TimingPath } from "../../timing/types.ts";
import { latencyOf } from "./path-facts.ts";
import { isPort } from "./registers.ts";
import type { SceneDesign } from "./scene.ts";

/** The times at a pin that come from one clock edge, each by `side * 2 + edge`; NaN where there is none. */
export interface PinTimes {
  readonly clock?: Clock;
  readonly clockEdge: Edge;
  readonly arrival: number[];
  readonly required: number[];
  readonly slack: number[];
}

function worstPathThrough(
  scene: SceneDesign,
  pin: number,
  edge: Edge | undefined,
  query: Omit<PathQuery, "throughs">,
): TimingPath | undefined {
  return scene.timing.findPaths({ ...query, throughs: [pointsOf({ pins: [pin], edge })], totalCount: 1 })[0];
}

export function pinSlack(scene: SceneDesign, pin: number, side: Side, edge?: Edge): number {
  if (edge === undefined && !scene.netlist.isHierarchicalPin(pin)) return scene.timing.pinSlacks(side)[pin];
  return worstPathThrough(scene, pin, edge, { side })?.slack ?? Infinity;
}

/** The worst over the scenes. `withSlacks` adds required times and slacks, which take a search for each entry. */
export function pinTimes(scenes: readonly SceneDesign[], pin: number, withSlacks: boolean): PinTimes[] {
  const rows = new Map<string, PinTimes>();
  for (const row of scenes.flatMap((scene) => timesIn(scene, pin, withSlacks))) {
    const key = `${row.clockEdge} ${row.clock?.name}`;
    const worst = rows.get(key) ?? row;
    rows.set(key, worst);
    row.arrival.forEach((arrival, slot) => {
      const sign = slot >> 1 === LATE ? 1 : -1;
      if (Number.isNaN(arrival)) return;
      if (!(sign * worst.arrival[slot] >= sign * arrival)) worst.arrival[slot] = arrival;
      if (worst.slack[slot] <= row.slack[slot]) return;
      worst.slack[slot] = row.slack[slot];
      worst.required[slot] = row.required[slot];
    });
  }
  return [...rows.values()];
}

/** The largest late slew, or the smallest early one, over the scenes. */
export function worstSlew(scenes: readonly SceneDesign[], pin: number, edge: Edge, side: Side): number {
  return (side === LATE ? Math.max : Math.min)(...scenes.map(({ timing }) => timing.slew(pin, edge, side)));
}

function clocklessStarts({ timing, constraints }: SceneDesign): number[] {
  const inMidPath = [...constraints.exceptions.values()].flatMap(({ effect, from }) =>
    effect.kind === "path_delay" ? (from?.pins ?? []) : [],
  );
  return [...timing.startpoints(), ...inMidPath].filter(
    (pin) => timing.clocksAt(pin).length === 0 && !constraints.inputDelays.get(pin)?.some(({ clock }) => clock),
  );
}

function timesIn(scene: SceneDesign, pin: number, withSlacks: boolean): PinTimes[] {
  const rows = new Map<number, PinTimes>();
  const note = (clock: Clock | undefined, clockEdge: Edge, side: Side, edge: Edge, time: number): void => {
    const key = clock ? clock.index * 2 + clockEdge : NONE;
    const unset = (): number[] => new Array(4).fill(Number.NaN);
    const row = rows.get(key) ?? { clock, clockEdge, arrival: unset(), required: unset(), slack: unset() };
    const known = row.arrival[side * 2 + edge];
    if (!(side === LATE ? known >= time : known <= time)) row.arrival[side * 2 + edge] = time;
    rows.set(key, row);
  };
  for (const side of SIDES) {
    for (const { clock, clockEdge, edge, time } of scene.timing.arrivals(pin, side))
      note(clock, clockEdge, side, edge, time);
    for (const { clock, edge, pinEdge, event } of scene.timing.clocksAt(pin)) {
      note(clock, edge, side, pinEdge, clock.waveform[edge] + latencyOf(event(side, side)));
    }
  }
  for (const { clock, clockEdge, arrival, required, slack } of withSlacks ? rows.values() : []) {
    const from = pointsOf(clock ? { clocks: [clock.name], edge: clockEdge } : { pins: clocklessStarts(scene) });
    for (const side of SIDES) {
      for (const edge of EDGES) {
        const slot = side * 2 + edge;
        if (Number.isNaN(arrival[slot])) continue;
        slack[slot] = worstPathThrough(scene, pin, edge, { side, from })?.slack ?? Infinity;
        required[slot] = arrival[slot] + (side === LATE ? slack[slot] : -slack[slot]);
      }
    }
  }
  return [...rows].sort(([a], [b]) => a - b).map(([, row]) => row);
}

export interface NetSummary {
  readonly net: number;
  readonly drivers: readonly number[];
  readonly loads: readonly number[];
  readonly pinCount: number;
  /** The least and the most, over sides and edges. */
  readonly pinCapacitance: readonly number[];
  readonly wireCapacitance: readonly number[];
  readonly totalCapacitance: readonly number[];
}

export function summarizeNet({ netlist, timing }: SceneDesign, net: number): NetSummary {
  const pins = netlist.pinsOnWire(net);
  const withRole = (inside: string, outside: string): number[] =>
    pins.filter((pin) => ["inout", isPort(netlist, pin) ? outside : inside].includes(netlist.portOf(pin).direction));
  const [drivers, loads] = [withRole("output", "input"), withRole("input", "output")];
  const loadings = SIDES.flatMap((side) =>
    EDGES.map((edge) => {
      if (drivers.length > 0) return timing.loading(drivers[0], edge, side);
      const pinCapacitance = loads.reduce((sum, pin) => sum + netlist.portOf(pin).capacitance[side * 2 + edge], 0);
      return { pinCapacitance, wireCapacitance: 0 };
    }),
  );
  const range = (values: number[]): number[] => [Math.min(...values), Math.max(...values)];
  return {
    net,
    drivers,
    loads,
    pinCount: pins.length,
    pinCapacitance: range(loadings.map((each) => each.pinCapacitance)),
    wireCapacitance: range(loadings.map((each) => each.wireCapacitance)),
    totalCapacitance: range(loadings.map((each) => each.pinCapacitance + each.wireCapacitance)),
  };
}
