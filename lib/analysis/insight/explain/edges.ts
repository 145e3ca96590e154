import { derivationOf } from "../../../constraints/clocks.ts";
import type { Exception } from "../../../constraints/model.ts";
import { pointsOf } from "../../../constraints/path-points.ts";
import { NONE } from "../../../design/netlist/netlist.ts";
import { edgeWord, LATE, opposite, type Side } from "../../../support/edges.ts";
import { listed, plural } from "../../../support/wording.ts";
import type { ClockEvent, TimingPath } from "../../../timing/types.ts";
import { checkOf, pathDelayOf } from "../../reports/path-facts.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { isTimed } from "../census.ts";
import { haveUnrelatedRoots } from "../clock-relations.ts";
import type { Statement } from "../untimed.ts";
import { citeException, ns } from "../wording.ts";

export const TIME_EPSILON = 1e-6;
const MOST_SIBLINGS = 32;
const MOST_SHIFTS = 1000;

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

/** How far a multicycle moves this path's check. `role` is the side that it was written for. */
function moveOf(scene: SceneDesign, path: TimingPath, exception: Exception | undefined, role: Side): number {
  const multiplier = multiplierOf(exception);
  if (!exception || multiplier === undefined) return 0;
  return (role === LATE ? multiplier - 1 : -multiplier) * (countedClock(scene, exception, path)?.clock.period ?? 0);
}

/** Capture − launch as it would be with no exception. */
export function defaultGapOf(scene: SceneDesign, path: TimingPath): number {
  if (pathDelayOf(path)) return path.defaultRelationship;
  const moved = moveOf(scene, path, path.setupMulticycle, LATE) + moveOf(scene, path, path.exception, path.side);
  return relationshipOf(path) - moved;
}

function isEdgeOf({ clock, edge }: ClockEvent, time: number): boolean {
  return clock.waveform.some((at, index) => {
    const cycles = (time - at) / clock.period;
    return index % 2 === edge && Math.abs(cycles - Math.round(cycles)) < TIME_EPSILON;
  });
}

/**
 * The same path, later by as much as puts it on edges that exist. The timer counts a max or min delay from zero, and it
 * adds every multicycle to the capture time, so one that counts launch periods leaves that time between two edges.
 */
export function onRealEdges(path: TimingPath): TimingPath {
  const { launch, capture, borrowing } = path;
  if (!launch || !capture || !(path.exception ?? path.setupMulticycle)) return path;
  const shifts = Array.from({ length: MOST_SHIFTS }, (_, cycles) => cycles * launch.clock.period);
  const shift = pathDelayOf(path)
    ? launch.clock.waveform[launch.edge] - launch.time
    : shifts.find((each) => isEdgeOf(capture, capture.time + each));
  if (!shift) return path;
  const later = (event: ClockEvent): ClockEvent => overlaid(event, { time: event.time + shift });
  return overlaid(path, {
    launch: later(launch),
    capture: later(capture),
    borrowing: borrowing && { ...borrowing, opening: later(borrowing.opening) },
    arrival: path.arrival + shift,
    required: path.required + shift,
    points: () => path.points().map((point) => ({ ...point, time: point.time + shift })),
  });
}

/** Unlike a spread, it keeps the methods and getters of a class. */
function overlaid<Value extends object>(value: Value, changes: Partial<Value>): Value {
  return Object.create(value, Object.getOwnPropertyDescriptors(changes));
}

/** The check of the other side along the same pins and between the same clocks: hold for a setup path. */
export function siblingOf({ timing }: SceneDesign, path: TimingPath): TimingPath | undefined {
  const points = path.points();
  const siblings = timing.findPaths({
    side: opposite(path.side),
    from: path.startKind === "latch_data" ? undefined : pointsOf({ pins: [path.startpoint] }),
    throughs: points.slice(1, -1).flatMap(({ via, pin }) => (via === "cell" ? pointsOf({ pins: [pin] }) : [])),
    to: pointsOf({ pins: [path.endpoint] }),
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
    input: `The input ${start} changes ${ns(path.inputDelay?.value ?? 0)} after ${describeEdge(launch)}.`,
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
  const isExact = Math.abs(path.margin) < TIME_EPSILON;
  const before = isExact ? "by" : `${margin} ${path.margin >= 0 ? "before" : "after"}`;
  const until = isExact ? "until" : `until ${margin} ${path.margin >= 0 ? "after" : "before"}`;
  if (borrowing) {
    const [limit, needed] = [ns(borrowing.limit), ns(borrowing.borrowed - Math.min(0, path.slack))];
    const borrowed =
      path.slack < 0
        ? `would have to borrow ${needed} from the next stage, but may borrow only ${limit}`
        : `${borrowing.borrowed > 0 ? `borrows ${needed} from the next stage` : "is there before it opens"}; the most that it may borrow is ${limit}`;
    const text = `The latch at ${end} opens on ${describeEdge(borrowing.opening)} and closes at ${ns(capture.time)}. The data ${borrowed}.`;
    return { text: text + inversion(scene, borrowing.opening) };
  }
  const related = capture.pin === NONE ? "" : scene.netlist.pinName(capture.pin);
  const texts: Partial<Record<typeof kind, readonly [string, string]>> = {
    output: [
      `The receiver outside needs ${end} to stay ${until} ${edge}.`,
      `The receiver outside needs the data at ${end} ${before} ${edge}.`,
    ],
    latch: [
      `The data may not reach ${end} ${until} ${edge}, which closes the latch on the value before.`,
      `The data must reach ${end} ${before} ${edge}, which closes the latch.`,
    ],
    asynchronous: [
      `${end} may not be released ${until} ${edge} (removal).`,
      `${end} must be released ${before} ${edge} (recovery).`,
    ],
    gating: [
      `The enable ${end} may not change ${until} ${edge}, or it would clip the clock's pulse.`,
      `The enable ${end} must be steady ${before} ${edge}, or it would clip the clock's pulse.`,
    ],
    data: [
      `${end} may not change ${until} ${related} does, which ${edge} launches.`,
      `${end} must be steady ${before} ${related} changes, which ${edge} launches.`,
    ],
  };
  const plain = [
    `The data may not reach ${end} ${until} ${edge}, which is still capturing the value before.`,
    `The data must reach ${end} ${before} ${edge}, which captures it.`,
  ];
  return { text: (texts[kind] ?? plain)[side] + (kind === "data" ? "" : inversion(scene, capture)) };
}

function defaultPairing(scene: SceneDesign, path: TimingPath, launch: ClockEvent, capture: ClockEvent): string {
  const defaultGap = defaultGapOf(scene, path);
  const gap = ns(defaultGap);
  const periods = `${launch.clock.name} (${ns(launch.clock.period)}) and ${capture.clock.name} (${ns(capture.clock.period)})`;
  const isOnePeriod = Math.abs(launch.clock.period - capture.clock.period) < TIME_EPSILON;
  if (path.kind === "data") return "A data check compares two signals of the same cycle.";
  if (path.borrowing) {
    const atOnce =
      Math.abs(defaultGap) < TIME_EPSILON
        ? " Here that is the launching edge itself, so all of the path's delay is borrowed."
        : "";
    return `Data is meant for the first opening of the latch that is not before its launch.${atOnce}`;
  }
  if (path.side !== LATE) {
    if (path.kind === "gating")
      return defaultGap > TIME_EPSILON
        ? `The enable is launched as a pulse passes the gate, and must outlast it: that pulse ends ${gap} later.`
        : `The enable must outlast the pulse before the one that it is meant for: capture − launch = ${gap}.`;
    const over = isOnePeriod ? "" : ` over the common period of ${periods}`;
    return `New data must not catch the capturing edge before the one that it is meant for. The closest such pair${over} has capture − launch = ${gap}.`;
  }
  if (!isOnePeriod)
    return `The periods of ${periods} differ. Of all pairs of a launch and the next capture, the closest are ${gap} apart, and setup must hold for them.`;
  const share = defaultGap / capture.clock.period;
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
  const amount = `${plural(Math.abs(cycles), "period")} of ${basis?.clock.name} (${ns(Math.abs(cycles) * (basis?.clock.period ?? 0))})`;
  const move = cycles === 0 ? "changes nothing in" : cycles > 0 ? `adds ${amount} to` : `takes ${amount} off`;
  const text =
    role === path.side
      ? `${citeException(exception)}, with multiplier ${multiplier}, ${move} that.`
      : `The hold check follows the setup edge, so ${citeException(exception)}, a setup multicycle of ${multiplier}, ${move} that too.`;
  return { text, origin: exception.origin };
}

/** Where a generated clock's edges come from, and whether it gets its master's delay. */
function derivation({ clock, isPropagated, sourceLatency }: ClockEvent): Statement[] {
  const { master, definition, name, period, waveform } = clock;
  const shape = derivationOf(definition);
  if (!master || !shape) return [];
  const steps = [
    (shape.divideBy ?? 1) > 1 && `divided by ${shape.divideBy}`,
    (shape.multiplyBy ?? 1) > 1 && `multiplied by ${shape.multiplyBy}`,
    shape.edges && `taken at its edges ${listed(shape.edges.map(String), Infinity)}`,
    (shape.edgeShifts?.some(Boolean) || shape.phase || shape.offset) && "shifted",
    shape.invert && "inverted",
  ].filter((step) => typeof step === "string");
  const latency = isPropagated
    ? ` It starts with a source latency of ${ns(sourceLatency)}.`
    : ` It is ideal, so it has none of the delay of ${master.name} or of the logic that makes it.`;
  const text = `${name} is ${master.name} ${listed(steps) || "passed on unchanged"}: it rises at ${ns(waveform[0])} and falls at ${ns(waveform[1])}, every ${ns(period)}.`;
  return [{ text: text + (isPropagated && sourceLatency === 0 ? "" : latency), origin: definition.origin }];
}

/** Why the check lies between these two edges. */
export function explainEdges(scene: SceneDesign, path: TimingPath): Statement[] {
  const { launch, capture, exception, setupMulticycle } = path;
  const limit = pathDelayOf(path);
  if (limit && exception) {
    const latency = limit.ignoresLatency ? "Clock latencies are ignored" : "Clock latencies still count";
    const parts = [
      path.inputDelay && "the input delay",
      path.margin !== 0 && (path.kind === "output" ? "the output delay" : `the ${checkOf(path)} time`),
    ].filter((part) => typeof part === "string");
    const alsoCounted = parts.length > 0 ? `, and the limit takes in ${listed(parts)}` : "";
    const text = `No pair of edges applies: ${citeException(exception)} says that the path takes at ${path.side === LATE ? "most" : "least"} ${ns(limit.delay)}. ${latency}${alsoCounted}.`;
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
  const pairing = defaultPairing(scene, path, launch, capture);
  const outcome = moves.length > 0 ? [{ text: `So capture − launch = ${ns(relationshipOf(path))}.` }] : [];
  const caution = haveUnrelatedRoots(scene, launch.clock, capture.clock)
    ? [
        {
          text: `${launch.clock.name} and ${capture.clock.name} come from different sources. This pairing is true only if they are locked in phase outside the design.`,
        },
      ]
    : [];
  return [
    ...derivation(launch),
    ...(capture.clock === launch.clock ? [] : derivation(capture)),
    launchStatement(scene, path, launch),
    captureStatement(scene, path, capture),
    { text: moves.length > 0 ? `By default, ${pairing[0].toLowerCase()}${pairing.slice(1)}` : pairing },
    ...moves,
    ...outcome,
    ...caution,
  ];
}
