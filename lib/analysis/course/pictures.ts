/** The figures behind the pictures that show one idea of timing each. Times are in ns. */
import type { PathSpecification } from "../../constraints/model.ts";
import { pinPoints } from "../../constraints/path-points.ts";
import type { Table } from "../../design/library/table.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { blockOf } from "../../design/teaching/grid-placement.ts";
import { EARLY, type Edge, LATE, RISE, type Side } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import { commonCycles } from "../../timing/clocks/edge-pairs.ts";
import type { Clock, TimingPath, UntimedReason } from "../../timing/types.ts";
import { feedersOf } from "../insight/clock-relations.ts";
import { simulateClock } from "../insight/clock-simulation.ts";
import { inCornerLibrary } from "../reports/arcs.ts";
import { calculations } from "../reports/delay-calculation.ts";
import type { SceneDesign } from "../reports/scene.ts";

export type Waveform = Pick<Clock, "name" | "period" | "waveform">;

const MOST_EDGE_PAIRS = 40;
/** Below the femtosecond in which edges are compared. */
const SAME_TIME = 5e-7;

export interface EdgePairs {
  readonly launch: Waveform;
  readonly capture: Waveform;
  /** After which the edges line up as they did; undefined if they never do. */
  readonly commonPeriod?: number;
  /** Each rising edge of the launching clock, with the next of the capturing one. */
  readonly pairs: readonly { readonly launch: number; readonly capture: number }[];
  /** What the timer allows a path: the least of the gaps. */
  readonly gap: number;
  /** False if there were too many to list, and `pairs` are those around the closest. */
  readonly isComplete: boolean;
}

function risesBetween({ period, waveform }: Waveform, start: number, end: number): number[] {
  const first = Math.floor((start - waveform[waveform.length - 1]) / period);
  const cycles = Array.from({ length: Math.ceil(end / period) - first + 1 }, (_, index) => first + index);
  return cycles
    .flatMap((cycle) => waveform.flatMap((time, at) => (at % 2 === 0 ? cycle * period + time : [])))
    .filter((time) => time > start - SAME_TIME && time < end - SAME_TIME);
}

export function edgePairs({ timing }: SceneDesign, launch: Clock, capture: Clock): EdgePairs {
  const closest = timing.edgePair(launch, RISE, capture, RISE, LATE);
  const cycles = commonCycles(launch.period, capture.period);
  const commonPeriod = cycles && cycles[0] * Math.max(launch.period, capture.period);
  const longest = MOST_EDGE_PAIRS * launch.period;
  const isComplete = commonPeriod !== undefined && commonPeriod <= longest;
  const start = isComplete ? 0 : Math.max(0, closest.launch - longest / 8);
  const pairs = risesBetween(launch, start, isComplete ? commonPeriod : start + longest / 4).map((time) => {
    const after = time + 3 * SAME_TIME;
    return { launch: time, capture: risesBetween(capture, after, after + 2 * capture.period)[0] };
  });
  return { launch, capture, commonPeriod, pairs, gap: closest.capture - closest.launch, isComplete };
}

export interface Divider {
  readonly master: Waveform;
  readonly declared: Waveform;
  /** What the logic makes; undefined if it cannot be simulated. */
  readonly actual?: Waveform;
  readonly agrees: boolean;
}

function isSameWaveform(a: Waveform, b: Waveform): boolean {
  const [one, other] = [a, b].map(({ period, waveform }) => [period, ...waveform]);
  return one.length === other.length && one.every((time, at) => Math.abs(time - other[at]) < SAME_TIME);
}

export function dividerOf(scene: SceneDesign, declared: Clock): Divider {
  const { master, definition } = declared;
  if (!master)
    throw new InputError(`${declared.name} is not a generated clock`, { fix: "plot_clocks draws any clock." });
  const [pin = definition.pins[0]] = feedersOf(scene, definition.pins[0]);
  const simulated = master.waveform.length === 2 ? simulateClock(scene, master, pin) : undefined;
  const timeOf = (edge: number): number => Math.floor(edge / 2) * master.period + master.waveform[edge % 2];
  const candidates = (simulated?.waveforms ?? []).map(({ period, rise, fall }): Waveform => {
    // A divider may start in any state, so its waveform is known only to a whole cycle of the master.
    const shift = Math.round((declared.waveform[0] - timeOf(rise)) / master.period) * master.period;
    const waveform = [rise, fall].map((edge) => timeOf(edge) + shift);
    return { name: scene.netlist.pinName(pin), period: (period / 2) * master.period, waveform };
  });
  // Where ports choose among several ratios, the declaration needs to be one of them.
  const match = candidates.find((candidate) => isSameWaveform(candidate, declared));
  return { master, declared, actual: match ?? candidates.at(0), agrees: match !== undefined };
}

/** One side of an endpoint's window, in the time of the setup check's launch. */
export interface WindowSide {
  readonly arrival: number;
  readonly required: number;
  /** The capturing edge, at the clock's source. */
  readonly edge: number;
  readonly slack: number;
}

export interface DataWindow {
  readonly endpoint: string;
  /** The one that launches, then the one that captures if it is another. */
  readonly clocks: readonly Waveform[];
  readonly launch: number;
  readonly setup: WindowSide;
  readonly hold: WindowSide;
}

export function dataWindow({ netlist, timing }: SceneDesign, paths: PathSpecification): DataWindow {
  const late = timing.findPaths({ ...paths, side: LATE, totalCount: 1 }).at(0);
  if (!late?.launch) throw new InputError("No such path has a setup check", { fix: "explain_path says why." });
  const endpoint = netlist.pinName(late.endpoint);
  const early = timing.findPaths({ ...paths, to: pinPoints([late.endpoint]), side: EARLY, totalCount: 1 }).at(0);
  if (!early?.launch) {
    const fix = "A port needs a -min delay as well as a -max. explain_path -path_delay min says why.";
    throw new InputError(`No such path to ${endpoint} has a hold check`, { fix });
  }
  const { clock, time } = late.launch;
  const sideOf = ({ launch, capture, arrival, required, slack }: TimingPath): WindowSide => {
    const shift = time - (launch?.time ?? 0);
    return { arrival: arrival + shift, required: required + shift, edge: (capture?.time ?? required) + shift, slack };
  };
  const clocks = [...new Set([clock, late.capture?.clock ?? clock])];
  return { endpoint, clocks, launch: time, setup: sideOf(late), hold: sideOf(early) };
}

export interface RouteStep {
  readonly name: string;
  readonly kind: "clock latency" | "input delay" | "register" | "gate" | "wire";
  /** The instance of a module, directly under the top, that holds it. */
  readonly block?: string;
  readonly start: number;
  readonly end: number;
}

/** A path as a row of delays, in time since its launching edge. */
export interface Route {
  readonly startpoint: string;
  readonly endpoint: string;
  /** The one that launches and the one that captures. */
  readonly clocks: readonly Waveform[];
  /** When the launching edge comes. */
  readonly launch: number;
  readonly steps: readonly RouteStep[];
  readonly arrival: number;
  readonly required?: number;
  readonly slack: number;
  readonly untimed?: UntimedReason["kind"];
}

function routeOf(netlist: Netlist, path: TimingPath): Route {
  const { launch, capture, untimed, slack } = path;
  const zero = launch?.time ?? 0;
  const points = path.points();
  const latency = launch ? launch.sourceLatency + launch.networkLatency : 0;
  const before: RouteStep[] = [
    { name: "clock", kind: "clock latency", start: 0, end: latency },
    { name: "outside", kind: "input delay", start: latency, end: points[0].time - zero },
  ];
  const steps = points.slice(1).map(({ pin, time, delay, via, arc }): RouteStep => {
    const instance = netlist.pinInstance[pin];
    const kind = via === "wire" ? "wire" : arc?.role === "combinational" ? "gate" : "register";
    const name = kind === "wire" ? "" : netlist.instanceName(instance);
    return { name, kind, block: blockOf(netlist, instance), start: time - delay - zero, end: time - zero };
  });
  return {
    startpoint: netlist.pinName(path.startpoint),
    endpoint: netlist.pinName(path.endpoint),
    clocks: [launch, capture].flatMap((event) => event?.clock ?? []),
    launch: zero,
    steps: [...before, ...steps].filter(({ start, end }) => Math.abs(end - start) > SAME_TIME),
    arrival: path.arrival - zero,
    required: untimed ? undefined : path.required - zero,
    slack,
    untimed: untimed?.kind,
  };
}

/** The worst paths through different pins, timed or not. Their order is not by slack, so that each keeps its row when one is cut. */
export function routesOf(
  { netlist, timing }: SceneDesign,
  paths: PathSpecification,
  side: Side,
  count: number,
): Route[] {
  const query = { ...paths, side, groupCount: count, endpointCount: count, totalCount: count, unique: "pins" } as const;
  const found = [...timing.findPaths(query), ...timing.findPaths({ ...query, includeUntimed: true })];
  const byPins = new Map<string, TimingPath>();
  for (const path of found) {
    const key = String(path.points().map(({ pin }) => pin));
    if (!byPins.has(key) && byPins.size < count) byPins.set(key, path);
  }
  const routes = [...byPins].map(([key, path]) => ({ key, route: routeOf(netlist, path) }));
  const entry = ({ steps }: Route): number => steps.find(({ kind }) => kind === "input delay")?.end ?? 0;
  routes.sort(
    (a, b) => entry(a.route) - entry(b.route) || b.route.arrival - a.route.arrival || a.key.localeCompare(b.key),
  );
  return routes.map(({ route }) => route);
}

/** Where a cell's slowest arc stands in its delay table. */
export interface OperatingPoint {
  readonly instance: string;
  readonly cell: string;
  readonly from: string;
  readonly to: string;
  readonly toEdge: Edge;
  readonly table: Table;
  readonly slew: number;
  /** In pF. */
  readonly load: number;
  /** The table's, and the timer's; they differ under parasitics or annotation. */
  readonly tableDelay: number;
  readonly delay: number;
  readonly isExtrapolated: boolean;
}

export function operatingPoint(scene: SceneDesign, instance: number, side: Side): OperatingPoint {
  const { netlist } = scene;
  const [slowest] = netlist
    .pinsOf(instance)
    .filter((pin) => netlist.portOf(pin).direction !== "input")
    .flatMap((pin) => calculations(scene, undefined, pin, side))
    .filter(({ isCheck, delayTable }) => !isCheck && delayTable)
    .sort((a, b) => b.delay - a.delay);
  const name = netlist.instanceName(instance);
  const transition = slowest?.edge.transitions.find(
    ({ fromEdge, toEdge }) => fromEdge === slowest.fromEdge && toEdge === slowest.toEdge,
  );
  const table = transition && inCornerLibrary(scene, slowest.edge, transition, side).arc?.delay;
  if (!table) throw new InputError(`${name} has no delay table`, { fix: "Name a leaf cell of a Liberty library." });
  const { edge, cell, toEdge, inputSlew: slew, loadOrSlew: load, delay, delayTable } = slowest;
  const [from, to] = [edge.from, edge.to].map((pin) => netlist.portOf(pin).name);
  const point = { slew, load, delay, tableDelay: table.lookup(slew, load) };
  return {
    instance: name,
    cell: cell.name,
    from,
    to,
    toEdge,
    table,
    ...point,
    isExtrapolated: delayTable?.isExtrapolated === true,
  };
}
