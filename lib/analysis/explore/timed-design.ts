import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import { instanceCentre, type Placement, type Point } from "../../design/placement.ts";
import { staleReason } from "../../design/staleness.ts";
import type { Side } from "../../support/edges.ts";
import { LATE } from "../../support/edges.ts";
import type { PathQuery, Timing, TimingPath } from "../../timing/types.ts";

export interface TimedScene {
  readonly name: string;
  readonly timing: Timing;
}

/** A place in the RTL. */
export interface RtlSource {
  readonly file: string;
  readonly line: number;
  /** A relative URL of the file, if it is at hand. */
  readonly link?: string;
}

/** The objects that a path runs through. */
export interface PathContext {
  readonly netlist: Netlist;
  readonly placement?: Placement;
  sourceOf?(instance: number): RtlSource | undefined;
}

/** What a picture is drawn from: one side of one scene, or the worst of several. */
export interface TimedDesign extends PathContext {
  readonly scenes: readonly TimedScene[];
  readonly side: Side;
}

/** The units, the scene and the sources of the delays. */
export function provenanceOf({ scenes, netlist }: Pick<TimedDesign, "scenes"> & { readonly netlist?: Netlist }): {
  units: string;
  scene: string;
  delaySources: string[];
} {
  const names = scenes.map(({ name }) => name).join(", ");
  const stale = netlist && staleReason(netlist);
  return {
    units: "ns",
    scene: scenes.length > 1 ? `worst of ${names}` : names,
    delaySources: [...(stale ? [stale] : []), ...new Set(scenes.flatMap(({ timing }) => timing.delaySources()))],
  };
}

export function pinPosition({ netlist, placement }: PathContext, pin: number): Point | undefined {
  const instance = netlist.pinInstance[pin];
  return placement && (instance === TOP ? placement.ports.get(pin) : instanceCentre(placement, instance));
}

/** Each endpoint in the scene where it is worst. */
export interface WorstEndpoints {
  readonly count: number;
  readonly pin: Int32Array;
  readonly slack: Float64Array;
  readonly scene: Uint16Array;
  /** Index into `clockNames`. */
  readonly clock: Int32Array;
  readonly clockNames: readonly string[];
}

export function worstEndpoints({ netlist, scenes, side }: TimedDesign): WorstEndpoints {
  const lists = scenes.map(({ timing }) => timing.endpoints(side));
  const room = lists.reduce((sum, list) => sum + list.count, 0);
  const [pin, clock] = [new Int32Array(room), new Int32Array(room)];
  const [slack, scene] = [new Float64Array(room), new Uint16Array(room)];
  const rowOfPin = scenes.length > 1 ? new Int32Array(netlist.pinCount).fill(NONE) : undefined;
  const namesByScene = scenes.map(({ timing }) => timing.clocks().map(({ name }) => name));
  const clockNames = [...new Set(namesByScene.flat()), "no clock"];
  let count = 0;
  lists.forEach((list, sceneIndex) => {
    const clockOf = namesByScene[sceneIndex].map((name) => clockNames.indexOf(name));
    for (let at = 0; at < list.count; at++) {
      let row = rowOfPin ? rowOfPin[list.pin[at]] : NONE;
      if (row === NONE) row = count++;
      else if (slack[row] <= list.slack[at]) continue;
      if (rowOfPin) rowOfPin[list.pin[at]] = row;
      pin[row] = list.pin[at];
      slack[row] = list.slack[at];
      scene[row] = sceneIndex;
      clock[row] = list.captureClock[at] === NONE ? clockNames.length - 1 : clockOf[list.captureClock[at]];
    }
  });
  return { count, pin: pin.subarray(0, count), slack: slack.subarray(0, count), scene, clock, clockNames };
}

export interface ScenePath {
  readonly scene: TimedScene;
  readonly path: TimingPath;
}

/** The `count` worst paths over all scenes, one for each endpoint. */
export function worstPaths(design: TimedDesign, count: number, query: Partial<PathQuery> = {}): ScenePath[] {
  if (count === 0) return [];
  const seen = new Set<number>();
  return design.scenes
    .flatMap((scene) =>
      scene.timing
        .findPaths({ ...query, side: design.side, groupCount: count, totalCount: count })
        .map((path) => ({ scene, path })),
    )
    .sort((a, b) => a.path.slack - b.path.slack || 0)
    .filter(({ path }) => !seen.has(path.endpoint) && seen.add(path.endpoint))
    .slice(0, count);
}

/** The worst path to a constrained row of `worstEndpoints`. */
export function pathToEndpoint(design: TimedDesign, endpoints: WorstEndpoints, row: number): ScenePath {
  const scene = design.scenes[endpoints.scene[row]];
  const classes = scene.timing.pathClasses(endpoints.pin[row], design.side);
  return { scene, path: classes.reduce((worst, path) => (path.slack < worst.slack ? path : worst)) };
}

/** The rows whose slack is at least `least` and under `most`, worst first. */
export function rowsBySlack({ count, slack }: WorstEndpoints, least = -Infinity, most = Infinity): Int32Array {
  const rows = new Int32Array(count);
  let kept = 0;
  for (let row = 0; row < count; row++) if (slack[row] >= least && slack[row] < most) rows[kept++] = row;
  return rows.subarray(0, kept).sort((a, b) => slack[a] - slack[b] || a - b);
}

/** By instance, how long after its edge a clock reaches a register: the latest for setup, the earliest for hold. NaN if none does. */
export function clockArrivals({ netlist, scenes, side }: TimedDesign): Float32Array {
  const arrivals = new Float32Array(netlist.instanceCount).fill(Number.NaN);
  const extreme = side === LATE ? Math.max : Math.min;
  for (const { timing } of scenes) {
    for (const pin of timing.startpoints()) {
      const instance = netlist.pinInstance[pin];
      if (instance === TOP) continue;
      for (const arrival of timing.clocksAt(pin)) {
        const { sourceLatency, networkLatency } = arrival.event(side, side);
        const [known, latency] = [arrivals[instance], sourceLatency + networkLatency];
        arrivals[instance] = Number.isNaN(known) ? latency : extreme(known, latency);
      }
    }
  }
  return arrivals;
}

/** By instance, the worst slack of the paths through it; NaN if none is timed. */
export function instanceSlacks({ netlist, scenes, side }: TimedDesign): Float32Array {
  const slacks = new Float32Array(netlist.instanceCount).fill(Number.NaN);
  const { pinInstance, pinCount } = netlist;
  for (const { timing } of scenes) {
    const byPin = timing.pinSlacks(side);
    for (let pin = 0; pin < pinCount; pin++) {
      const slack = byPin[pin];
      if (slack < Infinity && !(slacks[pinInstance[pin]] <= slack)) slacks[pinInstance[pin]] = slack;
    }
  }
  return slacks;
}
