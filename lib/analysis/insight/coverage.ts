import type { Side } from "../../support/edges.ts";
import { groupBy } from "../../support/multimap.ts";
import type { Clock, TimingPath } from "../../timing/types.ts";
import { sourcesOf } from "../reports/cones.ts";
import { pathDelayOf } from "../reports/path-facts.ts";
import { isPort, referencePins } from "../reports/registers.ts";
import type { SceneDesign } from "../reports/scene.ts";
import { clockSourcePins } from "../reports/setup-check.ts";
import { censusOf, isCut } from "./census.ts";
import { haveUnrelatedRoots, isImpossiblePair, separatingGroups } from "./clock-relations.ts";
import { findCrossings, isUnsafe } from "./crossings.ts";
import { isCheckOff } from "./enables.ts";

const ENDPOINT_STATES = [
  "met",
  "failing",
  "cut by a false path",
  "cut by clock groups",
  "constant",
  "check switched off",
  "carries a clock",
  "no capturing clock",
  "no output delay",
  "no launching clock or input delay",
  "no path",
] as const;
export type EndpointState = (typeof ENDPOINT_STATES)[number];

/** Those that mean a constraint is missing. */
export function isGap(state: EndpointState): boolean {
  return state.startsWith("no ") && state !== "no path";
}

export interface Coverage {
  readonly endpoints: number;
  readonly timed: number;
  /** The endpoints of each state that occurs, in the order of ENDPOINT_STATES. */
  readonly states: readonly { readonly state: EndpointState; readonly pins: readonly number[] }[];
}

function isMeantToBeCut(path: TimingPath): boolean {
  return (
    isCut(path) ||
    path.matched().some(({ effect, side }) => effect.kind === "false_path" && (side ?? path.side) === path.side)
  );
}

function whyNoSlack(scene: SceneDesign, pin: number, side: Side): EndpointState {
  const { netlist, timing, constraints } = scene;
  if (timing.constantAt(pin)) return "constant";
  if (isCheckOff(scene, pin)) return "check switched off";
  if (isPort(netlist, pin) && clockSourcePins(scene).has(pin)) return "carries a clock";
  const paths = timing.pathClasses(pin, side);
  if (paths.length > 0 && paths.every(isMeantToBeCut)) {
    return paths.some(({ untimed }) => untimed?.kind === "clock_groups" || untimed?.kind === "unrelated_clocks")
      ? "cut by clock groups"
      : "cut by a false path";
  }
  const references = isPort(netlist, pin) ? [] : referencePins(netlist, pin);
  if (references.length > 0 && references.every((each) => timing.constantAt(each))) return "constant";
  if (references.length > 0 && references.every((each) => timing.clocksAt(each).length === 0))
    return "no capturing clock";
  const sources = paths.length > 0 || sourcesOf(scene, [pin]).length > 0;
  if (!sources) return "no path";
  const hasDelay = constraints.outputDelays.get(pin)?.some(({ delays }) => delays[side * 2] ?? delays[side * 2 + 1]);
  return isPort(netlist, pin) && !hasDelay ? "no output delay" : "no launching clock or input delay";
}

/** The state of every endpoint for one side. */
export function endpointCoverage(scene: SceneDesign, side: Side): Coverage {
  const { pin, slack, count } = scene.timing.endpoints(side);
  const pins = new Map<EndpointState, number[]>(ENDPOINT_STATES.map((state) => [state, []]));
  for (let row = 0; row < count; row++) {
    if (slack[row] === Infinity) scene.monitor?.poll();
    pins
      .get(slack[row] < 0 ? "failing" : slack[row] < Infinity ? "met" : whyNoSlack(scene, pin[row], side))
      ?.push(pin[row]);
  }
  return {
    endpoints: count,
    timed: scene.timing.totals(side).constrained,
    states: [...pins].filter(([, found]) => found.length > 0).map(([state, found]) => ({ state, pins: found })),
  };
}

/** The setup paths from one clock to another. `unsafe`: timed although unrelated, or crossing with no synchroniser. */
export interface ClockInteraction {
  readonly launch: Clock;
  readonly capture: Clock;
  readonly status: "timed" | "cut" | "partly cut" | "unsafe";
  readonly reason: string;
  readonly timedEndpoints: number;
  readonly cutEndpoints: number;
  /** +Infinity if no path is timed. */
  readonly worstSlack: number;
  /** Capture edge minus launch edge on the worst path. */
  readonly relationship?: number;
}

/** A path between registers whose slack rests on a phase that nothing in the design fixes. */
export function isTimedBlindly(scene: SceneDesign, path: TimingPath): boolean {
  const { launch, capture } = path;
  if (!launch || !capture || path.slack === Infinity || pathDelayOf(path)) return false;
  const { netlist } = scene;
  if (path.startKind === "input" || isPort(netlist, path.endpoint)) return false;
  // A divider that feeds itself is no crossing, whatever clock has been put on its output.
  if (path.startKind === "clock" && netlist.pinInstance[path.startpoint] === netlist.pinInstance[path.endpoint])
    return false;
  return (
    haveUnrelatedRoots(scene, launch.clock, capture.clock) &&
    !separatingGroups(scene, launch.clock, capture.clock) &&
    !isImpossiblePair(scene, path)
  );
}

export function clockInteractions(scene: SceneDesign): ClockInteraction[] {
  const { pairs, crossings } = censusOf(scene);
  const keyOf = (launch?: Clock, capture?: Clock): string => `${launch?.index} ${capture?.index}`;
  const paths = groupBy(crossings, ({ launch, capture }) => keyOf(launch?.clock, capture?.clock));
  const unsafe = groupBy(findCrossings(scene).filter(isUnsafe), ({ launch, capture }) => keyOf(launch, capture));
  return pairs.map(({ launch, capture, timed, cut, worst }) => {
    const key = keyOf(launch, capture);
    const isBlind = paths.get(key)?.some((path) => isTimedBlindly(scene, path));
    const danger = isBlind
      ? "timed, though the clocks have unrelated roots"
      : unsafe.has(key)
        ? "crosses with no synchroniser"
        : "";
    const groups = separatingGroups(scene, launch, capture);
    const cutBy = groups && !groups.allowPaths ? `${groups.kind.replace("_", " ")} clock groups` : "false paths";
    return {
      launch,
      capture,
      status: danger ? "unsafe" : cut === 0 ? "timed" : timed === 0 ? "cut" : "partly cut",
      reason: danger || (cut > 0 ? cutBy : worst && pathDelayOf(worst) ? "max delay" : ""),
      timedEndpoints: timed,
      cutEndpoints: cut,
      worstSlack: worst?.slack ?? Infinity,
      relationship: worst && (pathDelayOf(worst)?.delay ?? (worst.capture?.time ?? 0) - (worst.launch?.time ?? 0)),
    };
  });
}
