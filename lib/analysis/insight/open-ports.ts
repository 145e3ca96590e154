import type { Exception } from "../../constraints/model.ts";
import { pointsOf } from "../../constraints/path-points.ts";
import { EARLY, LATE, type Side } from "../../support/edges.ts";
import type { TimingPath } from "../../timing/types.ts";
import { isLiveLogic, PinMarks, sourcesOf, walk } from "../reports/cones.ts";
import { isRegisterClockPin } from "../reports/registers.ts";
import { cachedByRevision, type SceneDesign } from "../reports/scene.ts";
import { censusOf, isCut } from "./census.ts";
import { isCheckOff } from "./enables.ts";

export type Way = "input" | "output";

/** Each search from a port propagates its cone, so only this many ports get one; the rest go by what names them. */
const MOST_SEARCHES = 48;
const PATHS_PER_PORT = 64;

/** Whether an exception says what this side needs. One who bounds a path by a max delay has given up its hold check too. */
function settles({ effect, side: own }: Exception, side: Side): boolean {
  if (effect.kind === "path_delay") return own === LATE || side === EARLY;
  return effect.kind === "false_path" && (own ?? side) === side;
}

export function isDealtWithByException(path: TimingPath): boolean {
  return path.matched().some((exception) => settles(exception, path.side));
}

function isDealtWith(path: TimingPath): boolean {
  return isCut(path) || isDealtWithByException(path);
}

/** The ports that a false path or a delay limit takes care of, on this side, whatever else their paths touch. */
export function exemptPorts({ constraints }: SceneDesign, side: Side): Set<number> {
  const exceptions = [...constraints.exceptions.values()].filter((each) => settles(each, side));
  return new Set(
    exceptions.flatMap(({ from, throughs, to }) => {
      const given = [from, ...throughs, to].filter((points) => points !== undefined);
      return given.length === 1 ? given[0].pins : [];
    }),
  );
}

/** The pins from which live logic leads to an endpoint that checks data. */
const dataCone = cachedByRevision((scene): PinMarks => {
  const { netlist, timing } = scene;
  const { pin, count } = timing.endpoints(LATE);
  const marks = new PinMarks(netlist);
  walk(
    timing,
    pin.subarray(0, count).filter((each) => !isRegisterClockPin(netlist, each) && !isCheckOff(scene, each)),
    "fanin",
    isLiveLogic,
    marks,
  );
  return marks;
});

function hasExceptedInput(scene: SceneDesign): boolean {
  const isExcepted = (path: TimingPath): boolean => path.startKind === "input" && !path.launch && isDealtWith(path);
  return [...censusOf(scene).matches.values()].some((paths) => paths.some(isExcepted));
}

function pathsAt({ timing }: SceneDesign, pin: number, way: Way, side: Side): TimingPath[] {
  if (way === "output") return timing.pathClasses(pin, side);
  return timing.findPaths({
    side,
    from: pointsOf({ pins: [pin] }),
    includeUntimed: true,
    groupCount: PATHS_PER_PORT,
  });
}

/** Those of some ports that carry data which no exception takes care of, each with one of its paths if that was looked for. */
export function openPorts(
  scene: SceneDesign,
  pins: readonly number[],
  way: Way,
  side: Side,
): { pin: number; path?: TimingPath }[] {
  const exempt = exemptPorts(scene, side);
  const candidates = pins.filter(
    (pin) => !exempt.has(pin) && (way === "input" ? dataCone(scene).has(pin) : sourcesOf(scene, [pin]).length > 0),
  );
  const mostSearches = way === "output" ? Infinity : hasExceptedInput(scene) ? MOST_SEARCHES : 1;
  const named = new Set(
    [...scene.constraints.exceptions.values()].flatMap((each) => (settles(each, side) && each.from?.pins) || []),
  );
  return candidates.flatMap((pin, index) => {
    if (index >= mostSearches) return named.has(pin) ? [] : { pin };
    const paths = pathsAt(scene, pin, way, side);
    const path = paths.find((each) => !isDealtWith(each));
    return path || paths.length === 0 ? { pin, path } : [];
  });
}
