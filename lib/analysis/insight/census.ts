import type { Exception } from "../../constraints/model.ts";
import { LATE, SIDES, type Side } from "../../support/edges.ts";
import { type Monitor, silentMonitor } from "../../support/monitor.ts";
import { appendTo } from "../../support/multimap.ts";
import type { Clock, TimingPath } from "../../timing/types.ts";
import { isPort } from "../reports/registers.ts";
import { cachedByRevision, type SceneDesign } from "../reports/scene.ts";

/** The setup paths from one clock to another. */
export interface ClockPair {
  readonly launch: Clock;
  readonly capture: Clock;
  /** Endpoints with a timed path, and with a cut one; one may be both. */
  timed: number;
  cut: number;
  worst?: TimingPath;
}

/** The worst path of every class at every endpoint, sorted into what the checks and the coverage reports ask for. */
interface Census {
  readonly pairs: readonly ClockPair[];
  /** The setup paths between two different clocks, timed or cut. */
  readonly crossings: readonly TimingPath[];
  /** The paths, of either side, that each exception matches. */
  readonly matches: ReadonlyMap<Exception, readonly TimingPath[]>;
  /** The timed setup paths that start or end at a port. */
  readonly portPaths: readonly TimingPath[];
}

const POLL_EVERY = 256;

export function isCut({ untimed }: TimingPath): boolean {
  return untimed?.kind === "false_path" || untimed?.kind === "clock_groups" || untimed?.kind === "unrelated_clocks";
}

export function isTimed({ slack }: TimingPath): boolean {
  return slack < Infinity;
}

export function endpointsOf(paths: readonly TimingPath[]): number[] {
  return [...new Set(paths.map(({ endpoint }) => endpoint))];
}

export function worstOf(paths: readonly TimingPath[]): TimingPath {
  return paths.reduce((worst, path) => (path.slack < worst.slack ? path : worst));
}

function takeCensus(scene: SceneDesign, monitor: Monitor): Census {
  const { netlist, timing, constraints } = scene;
  const pairs = new Map<number, ClockPair>();
  const matches = new Map<Exception, TimingPath[]>();
  const [crossings, portPaths]: TimingPath[][] = [[], []];
  const clockCount = timing.clocks().length;
  const countPairs = (paths: readonly TimingPath[]): void => {
    const [timed, cut] = [new Set<ClockPair>(), new Set<ClockPair>()];
    for (const path of paths) {
      if (isTimed(path) && (path.startKind === "input" || isPort(netlist, path.endpoint))) portPaths.push(path);
      if (!path.launch || !path.capture || !(isTimed(path) || isCut(path))) continue;
      const [launch, capture] = [path.launch.clock, path.capture.clock];
      const key = launch.index * clockCount + capture.index;
      const pair = pairs.get(key) ?? { launch, capture, timed: 0, cut: 0 };
      pairs.set(key, pair);
      (isTimed(path) ? timed : cut).add(pair);
      if (path.slack < (pair.worst?.slack ?? Infinity)) pair.worst = path;
      if (launch !== capture) crossings.push(path);
    }
    for (const pair of timed) pair.timed++;
    for (const pair of cut) pair.cut++;
  };
  // Hold paths add nothing but their exceptions.
  const sides: readonly Side[] = constraints.exceptions.size > 0 ? SIDES : [LATE];
  for (const side of sides) {
    const { pin, count } = timing.endpoints(side);
    for (let row = 0; row < count; row++) {
      if (row % POLL_EVERY === 0) {
        monitor.poll();
        monitor.progress("Sorting paths by clock and exception", row / count);
      }
      const paths = timing.pathClasses(pin[row], side);
      if (side === LATE) countPairs(paths);
      for (const path of paths) for (const exception of path.matched()) appendTo(matches, exception, path);
    }
  }
  return { pairs: [...pairs].sort(([a], [b]) => a - b).map(([, pair]) => pair), crossings, matches, portPaths };
}

export const censusOf = cachedByRevision((scene) => takeCensus(scene, scene.monitor ?? silentMonitor));
