import type { Exception, PortDelay } from "../../constraints/model.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { type Edge, opposite, type Side } from "../../support/edges.ts";
import { referenceLatency } from "../arrivals/launches.ts";
import type { Tags } from "../arrivals/tags.ts";
import { launchTimeOf } from "../checks/endpoint-table.ts";
import { groupOf } from "../checks/path-ends.ts";
import type { Scorer } from "../checks/slack.ts";
import { compareStrength, rule } from "../exceptions/precedence.ts";
import { driverNode, loadNode } from "../graph/graph.ts";
import type { SideContext } from "../side-context.ts";
import type { Borrowing, ClockEvent, PathPoint, TimingPath } from "../types.ts";
import { clockPoints, dataPoints } from "./points.ts";
import { kindOf } from "./query.ts";
import type { FoundPath, Step } from "./search.ts";

export interface Describing {
  readonly context: SideContext;
  readonly scorer: Scorer;
  /** Tags that keep every exception. */
  allTags(): Tags;
  /** Throws if the design or its constraints have changed since the path was found. */
  assertCurrent(): void;
}

/** Where an event's arrival lies, for `Timing.sharedPessimism`. */
export const eventEntries = new WeakMap<ClockEvent, { readonly check: Side; readonly entry: number }>();

export function clockEvent(
  { context, assertCurrent }: Describing,
  entry: number,
  role: Side,
  time: number,
  portDelay?: PortDelay,
): ClockEvent {
  const { network, live, derates } = context;
  const { entries } = network;
  const latency = portDelay ? referenceLatency(network, entry, portDelay, role) : network.latency(entry, role);
  const omitsSource = portDelay?.sourceLatencyIncluded && portDelay.referencePin === undefined;
  const sourceLatency = omitsSource ? 0 : entries.sourceLatency[entry * 2 + role];
  return {
    clock: network.clockOf(entry),
    edge: (entries.clockEdge[entry] & 1) as Edge,
    time,
    sourceLatency,
    networkLatency: latency - sourceLatency,
    isPropagated: entries.traitsOf(entry).isPropagated,
    pin: entries.pinOf(entry),
    pinEdge: entries.pinEdge[entry] as Edge,
    origins: network.origins(entry, role),
    points: once(assertCurrent, () => clockPoints(live.graph, network, derates, entry, role, time)),
  };
}

/** Turns a search's result into plain figures. The costly parts are worked out when first read. */
export function describePath(describing: Describing, found: FoundPath): TimingPath {
  const { context, scorer, assertCurrent } = describing;
  const { side } = context;
  const { arrivals, end, launch, credit } = found;
  const { requirement, relation, untimed } = end;
  const { sign } = arrivals;
  const launchTime = launchTimeOf(arrivals, end);
  const arrival = launchTime + sign * found.arrival;
  const slack = scorer.slack(end, found.score);
  const inputDelay = launch.portDelay?.delays[side * 2 + launch.edge];
  const matched = once(assertCurrent, () => matchedExceptions(describing.allTags(), found));
  const mayStandIn = arrivals.tags.standIns.size > 0 && (end.ruling.winner || end.ruling.setupMulticycle);
  const ruling = mayStandIn ? rule(matched(), side) : end.ruling;
  return {
    side,
    kind: kindOf(end),
    group: groupOf(context, end),
    startpoint: launch.pin,
    startKind: launch.kind,
    endpoint: end.pin,
    endEdge: end.edge,
    slack,
    arrival,
    required: untimed ? sign * Number.POSITIVE_INFINITY : arrival + sign * slack,
    launch: launch.clockEntry === NONE ? undefined : launchEvent(describing, found, launchTime),
    capture: captureEvent(describing, found, launchTime + end.allowance),
    inputDelay: inputDelay && launch.portDelay && { ...inputDelay, delay: launch.portDelay },
    timeGiven: launch.kind === "latch_data" ? launch.pinTime - launch.latency : undefined,
    margin: requirement.margin,
    check: requirement.check,
    marginOrigin: requirement.marginOrigin,
    uncertainty: end.uncertainty.value,
    uncertaintyOrigin: end.uncertainty.origin,
    isInterClockUncertainty: end.uncertainty.isInterClock,
    credit: end.ignoresLatency ? 0 : credit.value,
    commonPin: credit.commonPin,
    defaultRelationship:
      relation && launch.clockEntry !== NONE ? relation.pair.capture - relation.pair.launch : Number.NaN,
    borrowing: borrowingOf(describing, found, launchTime),
    exception: ruling.winner,
    setupMulticycle: ruling.winner && ruling.winner.effect.kind !== "multicycle" ? undefined : ruling.setupMulticycle,
    matched,
    untimed,
    points: once(assertCurrent, () => dataPoints(found, launchTime)),
  };
}

function launchEvent(describing: Describing, { launch }: FoundPath, time: number): ClockEvent {
  const { side } = describing.context;
  const event = clockEvent(
    describing,
    launch.clockEntry,
    launch.kind === "latch_data" ? opposite(side) : side,
    time,
    launch.portDelay,
  );
  // A clock used as data takes its real way from the source, even if it is ideal.
  return launch.kind === "clock" ? { ...event, networkLatency: 0 } : event;
}

function captureEvent(describing: Describing, { end }: FoundPath, time: number): ClockEvent | undefined {
  const { capture, portDelay, related, latency } = end.requirement;
  if (capture === NONE) return undefined;
  const event = clockEvent(describing, capture, opposite(describing.context.side), time, portDelay);
  if (!related) return event;
  const points = once(describing.assertCurrent, (): PathPoint[] => dataPoints(related, time));
  return {
    ...event,
    networkLatency: latency - event.sourceLatency,
    pin: related.end.pin,
    pinEdge: related.end.edge,
    points,
  };
}

function borrowingOf(
  describing: Describing,
  { end, arrival, credit }: FoundPath,
  launchTime: number,
): Borrowing | undefined {
  const { window, requirement } = end;
  if (!window || requirement.opening === undefined || end.untimed) return undefined;
  const limit = describing.scorer.borrowLimit(end, credit);
  return {
    opening: clockEvent(
      describing,
      requirement.opening,
      opposite(describing.context.side),
      launchTime + window.allowance,
    ),
    borrowed: Math.min(Math.max(0, arrival - window.required - credit.opening), Math.max(0, limit)),
    limit,
    limitOrigin: window.limit?.value === limit ? window.limit.origin : undefined,
    openingCredit: credit.opening,
  };
}

/** Replays the path against all exceptions: the search's own tags forget those that cannot win on its side. */
function matchedExceptions(tags: Tags, { arrivals, first, launch, end }: FoundPath): Exception[] {
  const { live, network } = arrivals.context;
  const { entries } = network;
  const [clockEdge, kind] = [arrivals.tags.launch[launch.tag], arrivals.tags.kind[launch.tag]];
  let tag =
    launch.kind === "latch_data"
      ? tags.start(clockEdge, kind, entries.pinOf(launch.clockEntry), entries.pinEdge[launch.clockEntry] as Edge, {
          pin: launch.pin,
          edge: launch.pinEdge,
        })
      : tags.start(clockEdge, kind, launch.pin, launch.pinEdge);
  if (launch.arc !== NONE) tag = tags.pass(tag, loadNode(launch.pin), launch.pinEdge, NONE);
  for (let step: Step | undefined = first; step; step = step.next) {
    const driver = step.wire === NONE ? NONE : live.graph.driverPin[live.wireDriver[step.wire]];
    if (driver !== NONE) tag = tags.pass(tag, driverNode(driver), step.edge, NONE);
    if (step.load !== NONE) tag = tags.pass(tag, loadNode(step.load), step.edge, driver);
  }
  return tags.matched(tag, end.pin, end.edge, end.captureEdge).sort(compareStrength);
}

function once<Value>(assertCurrent: () => void, work: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    if (value === undefined) assertCurrent();
    value ??= work();
    return value;
  };
}
