import { NONE } from "../../design/netlist/netlist.ts";
import { groupBy } from "../../support/multimap.ts";
import { rootOf } from "../../timing/clocks/relations.ts";
import type { Clock, TimingPath } from "../../timing/types.ts";
import { isLiveLogic, PinMarks, sourcesOf, walk } from "../reports/cones.ts";
import { pathDelayOf } from "../reports/path-facts.ts";
import { clockingOf, isPort, isRegisterClockPin, referencePins } from "../reports/registers.ts";
import { cachedByRevision, type SceneDesign } from "../reports/scene.ts";
import { censusOf, isTimed, worstOf } from "./census.ts";
import { clocksOn, haveUnrelatedRoots, isImpossiblePair, separatingGroups } from "./clock-relations.ts";
import { canHold, enablePins, isScanPin } from "./enables.ts";

/**
 * `qualified`: data that the receiver takes under a control which a synchroniser of the same way can affect,
 * as in a handshake or a FIFO. That the control really waits for the synchroniser is not proved.
 */
export type CrossingScheme = "synchroniser" | "reset synchroniser" | "qualified" | "logic before synchroniser" | "none";

/** One endpoint that receives data from a clock with no fixed phase to its own. */
export interface Crossing {
  readonly launch: Clock;
  readonly capture: Clock;
  readonly path: TimingPath;
  readonly scheme: CrossingScheme;
  /** The flip-flops in the receiving chain. */
  readonly stages: number;
  /** `bounded`: by a max delay. `timed`: as if the clocks were synchronous. */
  readonly constraint: "cut" | "bounded" | "timed";
}

const MOST_STAGES = 8;

/** The endpoints that a register's outputs reach, but for the scan chain. */
function receiversOf(scene: SceneDesign, instance: number): number[] {
  const { netlist, timing } = scene;
  const outputs = clockingOf(netlist.cellOf(instance)).outputs.map((port) => netlist.instanceFirstPin[instance] + port);
  return [
    ...walk(timing, outputs, "fanout", isLiveLogic).filter((pin) => timing.isEndpoint(pin) && !isScanPin(scene, pin)),
  ];
}

/**
 * The length of the chain that starts at a data pin: each stage feeds the next and nothing else. Between stages only
 * `shared` may join in, the sources that the first stage has in its own domain, as a synchronous reset does.
 */
function chainLength(scene: SceneDesign, dataPin: number, clock: Clock, shared: readonly number[]): number {
  const { netlist } = scene;
  let stages = 1;
  for (let pin = dataPin; stages < MOST_STAGES; stages++) {
    const instance = netlist.pinInstance[pin];
    const [next, another] = receiversOf(scene, instance);
    if (next === undefined || another !== undefined || isPort(netlist, next) || netlist.pinInstance[next] === instance)
      break;
    if (!referencePins(netlist, next).some((reference) => clocksOn(scene, reference).includes(clock))) break;
    const others = sourcesOf(scene, [next]).filter((source) => netlist.pinInstance[source] !== instance);
    if (others.length !== shared.length || !others.every((source) => shared.includes(source))) break;
    // A register that is loaded on an enable, and that another merely follows, holds a word: it is no synchroniser.
    const [mine, its] = [pin, next].map((each) => sourcesOf(scene, enablePins(scene, each)).sort().join());
    if (mine !== its) break;
    pin = next;
  }
  return stages;
}

/**
 * Whether an asynchronous pin belongs to a reset synchroniser: a chain of flip-flops on one reset whose first shifts
 * in a constant. Its release may break recovery and removal, since the chain lets the outcome settle.
 */
export function isResetSynchroniser(scene: SceneDesign, resetPin: number): boolean {
  const { netlist, timing } = scene;
  const driverOf = (pin: number): number | undefined => sourcesOf(scene, [pin])[0];
  const reset = driverOf(resetPin);
  const isOnReset = (instance: number): boolean =>
    netlist
      .cellOf(instance)
      .checks.some(
        ({ role, data }) => role === "recovery" && driverOf(netlist.instanceFirstPin[instance] + data) === reset,
      );
  let instance = netlist.pinInstance[resetPin];
  for (let stage = 0; stage < MOST_STAGES; stage++) {
    const first = netlist.instanceFirstPin[instance];
    const inputs = clockingOf(netlist.cellOf(instance)).data.map((port) => first + port);
    const sources = sourcesOf(
      scene,
      inputs.filter((pin) => !timing.constantAt(pin) && !isScanPin(scene, pin)),
    ).filter((source) => source !== reset);
    if (sources.length === 0) {
      const [next, another] = receiversOf(scene, instance);
      return (
        stage > 0 ||
        (next !== undefined && another === undefined && !isPort(netlist, next) && isOnReset(netlist.pinInstance[next]))
      );
    }
    const before = netlist.pinInstance[sources[0]];
    if (
      sources.length > 1 ||
      isPort(netlist, sources[0]) ||
      !isOnReset(before) ||
      receiversOf(scene, before).length > 1
    )
      return false;
    instance = before;
  }
  return false;
}

function isAsynchronous(scene: SceneDesign, path: TimingPath): boolean {
  const { launch, capture } = path;
  if (!launch || !capture || launch.pin === NONE || capture.pin === NONE || path.startKind === "clock") return false;
  const groups = separatingGroups(scene, launch.clock, capture.clock);
  if (groups ? groups.kind !== "asynchronous" : !haveUnrelatedRoots(scene, launch.clock, capture.clock)) return false;
  return !isImpossiblePair(scene, path);
}

function classify(
  scene: SceneDesign,
  paths: readonly TimingPath[],
  launch: Clock,
  capture: Clock,
): Crossing & { hasControl: boolean } {
  const path = worstOf(paths);
  const isBounded = paths.some((each) => isTimed(each) && pathDelayOf(each));
  const constraint = paths.some((each) => isTimed(each) && !pathDelayOf(each))
    ? "timed"
    : isBounded
      ? "bounded"
      : "cut";
  const known = { launch, capture, path, constraint } as const;
  if (path.kind === "asynchronous") {
    const isSafe = isResetSynchroniser(scene, path.endpoint);
    return { ...known, scheme: isSafe ? "reset synchroniser" : "none", stages: isSafe ? 2 : 1, hasControl: false };
  }
  const sources = sourcesOf(scene, [path.endpoint]);
  const own = sources.filter(
    (pin) => isPort(scene.netlist, pin) || (clocksOn(scene, pin).includes(capture) && pin !== path.launch?.pin),
  );
  const stages = path.kind === "register" ? chainLength(scene, path.endpoint, capture, own) : 1;
  const scheme = stages < 2 ? "none" : sources.length - own.length > 1 ? "logic before synchroniser" : "synchroniser";
  const hasControl =
    scheme === "none"
      ? own.some((pin) => !isPort(scene.netlist, pin)) || canHold(scene, path.endpoint)
      : enablePins(scene, path.endpoint).length > 0;
  return { ...known, scheme, stages, hasControl };
}

/** The registers of the receiving domain that these synchronisers can affect, in any number of cycles. */
function reachOf(scene: SceneDesign, synchronisers: readonly Crossing[]): Set<number> {
  const { netlist, timing } = scene;
  const domain = rootOf(synchronisers[0].capture);
  const isInDomain = (pin: number): boolean => clocksOn(scene, pin).some((clock) => rootOf(clock) === domain);
  const seen = new PinMarks(netlist);
  const reached = new Set(synchronisers.map(({ path }) => netlist.pinInstance[path.endpoint]));
  // The loop also visits what is added to the set as it runs.
  for (const instance of reached) {
    scene.monitor?.poll();
    const outputs = netlist.pinsOf(instance).filter((pin) => netlist.portOf(pin).direction === "output");
    for (const pin of walk(timing, outputs, "fanout", isLiveLogic, seen)) {
      const clockPins = isRegisterClockPin(netlist, pin) ? [pin] : referencePins(netlist, pin);
      if (clockPins.some(isInDomain)) reached.add(netlist.pinInstance[pin]);
    }
  }
  return reached;
}

/** The crossings between clocks that are declared asynchronous, or that have unrelated roots and are in no group. */
export const findCrossings = cachedByRevision((scene): Crossing[] => {
  const paths = censusOf(scene).crossings.filter((path) => isAsynchronous(scene, path));
  const byEndpoint = groupBy(
    paths,
    ({ launch, capture, endpoint }) => `${launch?.clock.index} ${capture?.clock.index} ${endpoint}`,
  );
  const crossings = [...byEndpoint.values()].flatMap((group) => {
    scene.monitor?.poll();
    const [{ launch, capture }] = group;
    return launch && capture ? classify(scene, group, launch.clock, capture.clock) : [];
  });
  const pairOf = ({ launch, capture }: Crossing): string => `${rootOf(launch).index} ${rootOf(capture).index}`;
  const qualified = new Set<TimingPath>();
  for (const group of groupBy(crossings, pairOf).values()) {
    const synchronisers = group.filter(({ scheme }) => scheme === "synchroniser");
    // A chain that loads on an enable holds a word if a free-running one steers it, and else is all there is.
    const free = synchronisers.filter(({ hasControl }) => !hasControl);
    const isSteered = (each: (typeof group)[number]): boolean => each.scheme !== "synchroniser" || free.length > 0;
    const seeds = free.length > 0 ? free : synchronisers;
    if (seeds.length === 0 || !group.some((each) => each.hasControl && isSteered(each))) continue;
    const reach = reachOf(scene, seeds);
    for (const each of group.filter(
      ({ hasControl, path }) => hasControl && reach.has(scene.netlist.pinInstance[path.endpoint]),
    ))
      if (isSteered(each)) qualified.add(each.path);
  }
  return crossings.map(({ hasControl, ...crossing }) =>
    qualified.has(crossing.path) ? { ...crossing, scheme: "qualified" } : crossing,
  );
});

export function isUnsafe({ scheme }: Crossing): boolean {
  return scheme === "none" || scheme === "logic before synchroniser";
}
