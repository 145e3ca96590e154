import { pointsOf } from "../../constraints/path-points.ts";
import { EDGES, type Edge, LATE } from "../../support/edges.ts";
import type { CheckKind, Clock, PathQuery, TimingPath } from "../../timing/types.ts";
import { pathDelayOf } from "./path-facts.ts";
import { registerClockPins, triggersOf } from "./registers.ts";
import type { SceneDesign } from "./scene.ts";

export interface MinimumPeriod {
  readonly clock: Clock;
  /** In ns; 0 if no path lies within the clock. */
  readonly minPeriod: number;
  /** In MHz; +Infinity if no path lies within the clock. */
  readonly fmax: number;
  /** The path that sets it. */
  readonly path?: TimingPath;
}

/** Capture edge minus launch edge; 0 where the period has no bearing on the path. */
function relationshipOf(path: TimingPath): number {
  if (!path.launch || !path.capture || pathDelayOf(path)) return 0;
  return path.capture.time - path.launch.time;
}

/** The factor on the period that brings the slack to zero: the relationship scales with it, and no delay does. */
function stretchOf(path: TimingPath): number {
  const relationship = relationshipOf(path);
  return relationship > 0 ? 1 - path.slack / relationship : -Infinity;
}

function candidates(scene: SceneDesign, clock: Clock, edges: readonly Edge[], includePorts: boolean): TimingPath[] {
  const { timing, constraints } = scene;
  const [from, to] = edges.map((edge) => pointsOf({ clocks: [clock.name], edge }));
  const kinds: CheckKind[] = ["register", "asynchronous", "gating", ...(includePorts ? ["output" as const] : [])];
  // Exceptions give paths different relationships, and then the worst slack need not need the longest period.
  const hasExceptions = [...constraints.exceptions.values()].some(
    ({ effect }) => effect.kind === "multicycle" || effect.kind === "path_delay",
  );
  const query: PathQuery = { side: LATE, from, to, kinds, groupCount: hasExceptions ? Infinity : 1 };
  let paths = timing.findPaths(query);
  if (!includePorts && paths.some(({ startKind }) => startKind === "input")) {
    const pins = [...registerClockPins(scene)].filter((pin) =>
      triggersOf(scene, pin).some((trigger) => trigger.clock === clock && trigger.edge === edges[0]),
    );
    paths = pins.length === 0 ? [] : timing.findPaths({ ...query, from: pointsOf({ pins }) });
  }
  if (hasExceptions) paths = paths.flatMap((path) => [path, ...timing.pathClasses(path.endpoint, LATE)]);
  return paths.filter(
    (path) =>
      path.launch?.clock === clock &&
      path.capture?.clock === clock &&
      kinds.includes(path.kind) &&
      (includePorts || path.startKind !== "input"),
  );
}

/**
 * The shortest period at which the paths within a clock meet setup, at the same duty cycle.
 * Half-cycle and multicycle paths count in proportion. Paths into latches do not count.
 */
export function minimumPeriod(scene: SceneDesign, clock: Clock, includePorts = false): MinimumPeriod {
  let worst: TimingPath | undefined;
  for (const launch of EDGES) {
    for (const capture of EDGES) {
      for (const path of candidates(scene, clock, [launch, capture], includePorts)) {
        if (stretchOf(path) > (worst ? stretchOf(worst) : 0)) worst = path;
      }
    }
  }
  const minPeriod = worst ? clock.period * stretchOf(worst) : 0;
  return { clock, minPeriod, fmax: 1000 / minPeriod, path: worst };
}
