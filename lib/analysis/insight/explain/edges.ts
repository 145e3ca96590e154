import type { Exception } from "../../../constraints/model.ts";
import { NONE } from "../../../design/netlist/netlist.ts";
import { LATE, opposite, type Side } from "../../../support/edges.ts";
import type { ClockEvent, TimingPath } from "../../../timing/types.ts";
import { pathPoints } from "../../reports/min-period.ts";
import { checkOf, pathDelayOf } from "../../reports/path-facts.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { isTimed } from "../census.ts";
import { haveUnrelatedRoots } from "../clock-relations.ts";
import type { Statement } from "../untimed.ts";
import { citeException, counted, edgeWord, ns } from "../wording.ts";

export const TIME_EPSILON = 1e-6;
const MOST_SIBLINGS = 32;

export function relationshipOf({ launch, capture, borrowing }: TimingPath): number {
  return launch && capture ? (borrowing?.opening ?? capture).time - launch.time : Number.NaN;
}

/** The clock whose periods a multicycle counts on this path. */
export function countedClock(
  { constraints }: SceneDesign,
  exception: Exception,
  path: TimingPath,
): ClockEvent | undefined {
  if (exception.effect.kind !== "multicycle") return undefined;
  const end =
    exception.effect.countedOn ?? ((exception.side ?? LATE) === LATE ? "end" : constraints.rules.holdCountedOn);
  return end === "start" ? path.launch : path.capture;
}

export function multiplierOf(exception: Exception | undefined): number | undefined {
  return exception?.effect.kind === "multicycle" ? exception.effect.multiplier : undefined;
}

/** The check of the other side along the same pins and between the same clocks: hold for a setup path. */
export function siblingOf({ timing }: SceneDesign, path: TimingPath): TimingPath | undefined {
  const points = path.points();
  const siblings = timing.findPaths({
    side: opposite(path.side),
    from: path.startKind === "latch_data" ? undefined : pathPoints({ pins: [path.startpoint] }),
    throughs: points.slice(1, -1).flatMap(({ via, pin }) => (via === "cell" ? pathPoints({ pins: [pin] }) : [])),
    to: pathPoints({ pins: [path.endpoint] }),
    groupCount: MOST_SIBLINGS,
    endpointCount: MOST_SIBLINGS,
  });
  return siblings.find(
    ({ launch, capture }) =>
      launch?.clock === path.launch?.clock &&
      launch?.edge === path.launch?.edge &&
      capture?.clock === path.capture?.clock,
  );
}

function describeEdge({ clock, edge, time }: ClockEvent): string {
  return `the ${edgeWord(edge)} edge of ${clock.name} at ${ns(time)}`;
}

function inversion({ netlist }: SceneDesign, event: ClockEvent): string {
  if (event.pin === NONE || event.edge === event.pinEdge) return "";
  return ` The clock is inverted on its way, so ${netlist.pinName(event.pin)} sees a ${edgeWord(event.pinEdge)} edge.`;
}

function launchStatement(scene: SceneDesign, path: TimingPath, launch: ClockEvent): Statement {
  const start = scene.netlist.pinName(path.startpoint);
  const texts = {
    register: `${start} launches the data on ${describeEdge(launch)}.`,
    input: `The data reaches ${start} ${ns(path.inputDelay?.value ?? 0)} after ${describeEdge(launch)}.`,
    clock: `The clock itself is the data: the path starts with ${describeEdge(launch)}.`,
    latch_data: `The latch opened on ${describeEdge(launch)}, but its data reached ${start} ${ns(path.timeGiven ?? 0)} later and flows straight through: this path starts that late.`,
    internal: `The path starts at ${start}, counted from ${describeEdge(launch)}.`,
  };
  return { text: texts[path.startKind] + inversion(scene, launch) };
}

function captureStatement(scene: SceneDesign, path: TimingPath, capture: ClockEvent): Statement {
  const { borrowing, side, kind } = path;
  const end = scene.netlist.pinName(path.endpoint);
  const edge = describeEdge(capture);
  const margin = ns(Math.abs(path.margin));
  const before = `${margin} ${path.margin >= 0 ? "before" : "after"}`;
  const after = `${margin} ${path.margin >= 0 ? "after" : "before"}`;
  if (borrowing) {
    const borrowed =
      borrowing.borrowed > 0 ? `borrows ${ns(borrowing.borrowed)} from the next stage` : "is there before it opens";
    const text = `The latch at ${end} opens on ${describeEdge(borrowing.opening)} and closes at ${ns(capture.time)}. The data ${borrowed}; the most that it may borrow is ${ns(borrowing.limit)}.`;
    return { text };
  }
  const related = capture.pin === NONE ? "" : scene.netlist.pinName(capture.pin);
  const texts: Partial<Record<typeof kind, readonly [string, string]>> = {
    output: [
      `The receiver outside needs ${end} to stay until ${after} ${edge}.`,
      `The receiver outside needs the data at ${end} ${before} ${edge}.`,
    ],
    asynchronous: [
      `${end} may not be released until ${after} ${edge} (removal).`,
      `${end} must be released ${before} ${edge} (recovery).`,
    ],
    gating: [
      `The enable ${end} may not change until ${after} ${edge}, or it would clip the clock's pulse.`,
      `The enable ${end} must be steady ${before} ${edge}, or it would clip the clock's pulse.`,
    ],
    data: [
      `${end} may not change until ${after} ${related} does, which ${edge} launches.`,
      `${end} must be steady ${before} ${related} changes, which ${edge} launches.`,
    ],
  };
  const plain = [
    `It may not reach ${end} until ${after} ${edge}, which is still capturing the data before it.`,
    `It must reach ${end} ${before} ${edge}, which captures it.`,
  ];
  return { text: (texts[kind] ?? plain)[side] + (kind === "data" ? "" : inversion(scene, capture)) };
}

function defaultPairing(path: TimingPath, launch: ClockEvent, capture: ClockEvent): string {
  const gap = ns(path.defaultRelationship);
  const periods = `${launch.clock.name} (${ns(launch.clock.period)}) and ${capture.clock.name} (${ns(capture.clock.period)})`;
  const isOnePeriod = Math.abs(launch.clock.period - capture.clock.period) < TIME_EPSILON;
  if (path.kind === "data") return "A data check compares two signals of the same cycle.";
  if (path.borrowing) return "Data is meant for the first opening of the latch that is not before its launch.";
  if (path.side !== LATE) {
    if (path.kind === "gating")
      return `The enable must outlast the pulse that it was not meant for, which ends ${gap} after the launch.`;
    const over = isOnePeriod ? "" : ` over the common period of ${periods}`;
    return `New data must not catch the capturing edge before the one that it is meant for. The closest such pair${over} has capture − launch = ${gap}.`;
  }
  if (!isOnePeriod)
    return `The periods of ${periods} differ. Of all pairs of a launch and the next capture, the closest are ${gap} apart, and setup must hold for them.`;
  const share = path.defaultRelationship / capture.clock.period;
  const size =
    Math.abs(share - 1) < TIME_EPSILON
      ? "one period"
      : Math.abs(share - 0.5) < TIME_EPSILON
        ? "only half a period"
        : "only part of a period";
  return `Data is meant for the first capturing edge after its launch: ${size}, ${gap}.`;
}

function multicycleStatement(scene: SceneDesign, path: TimingPath, exception: Exception, role: Side): Statement {
  const multiplier = multiplierOf(exception) ?? 1;
  const basis = countedClock(scene, exception, path);
  const cycles = role === LATE ? multiplier - 1 : -multiplier;
  const amount = `${counted(Math.abs(cycles), "period")} of ${basis?.clock.name} (${ns(Math.abs(cycles) * (basis?.clock.period ?? 0))})`;
  const move = `${cycles >= 0 ? "adds" : "takes"} ${amount} ${cycles >= 0 ? "to" : "off"}`;
  const text =
    role === path.side
      ? `${citeException(exception)}, with multiplier ${multiplier}, ${move} that.`
      : `The hold check follows the setup edge, so ${citeException(exception)}, a setup multicycle of ${multiplier}, ${move} that too.`;
  return { text, origin: exception.origin };
}

/** Why the check lies between these two edges. */
export function explainEdges(scene: SceneDesign, path: TimingPath): Statement[] {
  const { launch, capture, exception, setupMulticycle } = path;
  const limit = pathDelayOf(path);
  if (limit && exception) {
    const latency = limit.ignoresLatency ? "Clock latencies are ignored" : "Clock latencies still count";
    const text = `No pair of edges applies: ${citeException(exception)} says that the path takes at ${path.side === LATE ? "most" : "least"} ${ns(limit.delay)}. ${latency}; port delays and the ${checkOf(path)} time count against the limit.`;
    return [{ text, origin: exception.origin }];
  }
  if (!launch) return [];
  if (!capture || !isTimed(path)) return [launchStatement(scene, path, launch)];
  const moves = [
    ...(setupMulticycle ? [multicycleStatement(scene, path, setupMulticycle, LATE)] : []),
    ...(exception && multiplierOf(exception) !== undefined
      ? [multicycleStatement(scene, path, exception, path.side)]
      : []),
  ];
  const outcome = moves.length > 0 ? [{ text: `So capture − launch = ${ns(relationshipOf(path))}.` }] : [];
  const caution = haveUnrelatedRoots(launch.clock, capture.clock)
    ? [
        {
          text: `${launch.clock.name} and ${capture.clock.name} come from different sources. This pairing is true only if they are locked in phase outside the design.`,
        },
      ]
    : [];
  return [
    launchStatement(scene, path, launch),
    captureStatement(scene, path, capture),
    { text: defaultPairing(path, launch, capture) },
    ...moves,
    ...outcome,
    ...caution,
  ];
}
