import { checkOf, clockArrivalTime, latencyOf, pathDelayOf, timeOrigin } from "../../analysis/reports/path-facts.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { edgeName, LATE } from "../../support/edges.ts";
import type { Borrowing, ClockEvent, PathPoint, TimingPath } from "../../timing/types.ts";
import { clockLabel, pathHeading } from "./path-heading.ts";
import { PathLines, type PathTextContext, type PathTextStyle, pinLabel } from "./path-lines.ts";
import {
  DESCRIPTION_WIDTH,
  dashes,
  describedRow,
  fieldWidth,
  type TextStyle,
  timeText,
  verdict,
} from "./text-style.ts";

export interface FullPathStyle extends PathTextStyle {
  readonly format: "full" | "full_clock" | "full_clock_expanded" | "short";
  readonly splitsLines: boolean;
}

function networkLabel({ isPropagated }: ClockEvent): string {
  return `clock network delay (${isPropagated ? "propagated" : "ideal"})`;
}

function sourceEdgeLabel({ clock, edge }: ClockEvent): string {
  return `clock ${clock.name} (${edgeName(edge)} edge)`;
}

function edgeLabel(event: ClockEvent): string {
  return `clock ${clockLabel(event)} (${edgeName(event.pinEdge)} edge)`;
}

/** The pins of a propagated clock that the format asks for: `full_clock` starts at a generated clock's own pin. */
function clockPoints(event: ClockEvent, { format }: FullPathStyle): PathPoint[] {
  if (format === "full" || event.pin === NONE || !event.isPropagated) return [];
  const points = event.points();
  if (format === "full_clock_expanded") return points;
  const source = points.findIndex(({ pin }) => event.clock.definition.pins.includes(pin));
  return points.slice(Math.max(source, 0));
}

/** Source latency, then each pin of the clock's path. */
function writeClockPoints(body: PathLines, event: ClockEvent, points: readonly PathPoint[], arrival: number): void {
  const offset = arrival - points[points.length - 1].time;
  const [first] = points;
  const driveDelay = first.via === "start" ? first.delay : 0;
  const isOwnSource = event.clock.master === undefined;
  body.add("clock source latency", isOwnSource ? event.sourceLatency : first.time + offset - driveDelay - body.time);
  body.points(points, offset);
}

function writeLaunchClock(body: PathLines, path: TimingPath, launch: ClockEvent, style: FullPathStyle): PathPoint[] {
  const { startKind } = path;
  const limit = pathDelayOf(path);
  const points = path.points();
  if (limit?.ignoresLatency) return points;
  const clockPath = startKind === "input" ? [] : clockPoints(launch, style);
  const isExpanded = clockPath.length > (startKind === "clock" ? 1 : 0);
  if (!limit || isExpanded) {
    const slew = launch.isPropagated || startKind !== "register" ? undefined : points[0].slew;
    const isAtSource = startKind === "clock" || startKind === "input";
    body.start(isAtSource ? sourceEdgeLabel(launch) : edgeLabel(launch), limit ? 0 : launch.time, slew);
  }
  const latency = latencyOf(launch);
  if (isExpanded) {
    writeClockPoints(body, launch, clockPath, body.time + latency);
    return startKind === "latch_data" ? points : points.slice(1);
  }
  if (startKind === "clock") {
    if (latency !== 0) body.add("clock source latency", latency);
  } else if (latency !== 0 || !limit) body.add(networkLabel(launch), latency);
  return points;
}

function writeLaunch(body: PathLines, path: TimingPath, style: FullPathStyle): void {
  const { launch, startKind } = path;
  const offset = -timeOrigin(path);
  const points = launch ? writeLaunchClock(body, path, launch, style) : path.points();
  if (startKind === "input") body.add("input external delay", path.inputDelay?.value ?? 0, { edge: points[0].edge });
  if (startKind === "latch_data") body.add("time given to startpoint", points[0].time + offset - body.time);
  body.points(points, offset);
}

function writeUncertaintyAndCredit(body: PathLines, path: TimingPath, credit: number): void {
  const sign = path.side === LATE ? -1 : 1;
  if (path.uncertainty !== 0) {
    body.add(path.isInterClockUncertainty ? "inter-clock uncertainty" : "clock uncertainty", sign * path.uncertainty);
  }
  body.add("clock reconvergence pessimism", -sign * credit);
}

function marginLabel(path: TimingPath): string {
  if (path.kind === "data") return `data check ${checkOf(path)} time`;
  if (path.check) return `library ${checkOf(path)} time`;
  return path.kind === "gating" ? `clock gating ${checkOf(path)} time` : "output external delay";
}

/** A data check's related signal, where a register launches it: that register's clock, then the way from there. */
function writeRelatedPath(context: PathTextContext, body: PathLines, path: TimingPath, event: ClockEvent): void {
  const [start, ...rest] = event.points();
  body.start(edgeLabel({ ...event, pinEdge: start.edge }), event.time);
  body.add(networkLabel(event), start.time - event.time);
  writeUncertaintyAndCredit(body, path, path.credit);
  body.total(pinLabel(context, start.pin), body.time, start.edge);
  body.points(rest, body.time - start.time);
}

function writeCaptureClock(context: PathTextContext, body: PathLines, path: TimingPath, style: FullPathStyle): void {
  const event = path.borrowing?.opening ?? path.capture;
  if (!event) return;
  const limit = pathDelayOf(path);
  const isPort = path.kind === "output";
  const isData = path.kind === "data";
  const points = limit?.ignoresLatency ? [] : isData ? event.points() : clockPoints(event, style);
  if (isData && !limit && points[1]?.via === "cell") {
    writeRelatedPath(context, body, path, event);
    return;
  }
  const label = isPort || isData ? sourceEdgeLabel(event) : edgeLabel(event);
  if (!limit) body.start(label, event.time);
  else if (points.length > 0) body.add(label, 0);
  const latency = latencyOf(event);
  if (points.length > 0) writeClockPoints(body, event, points, body.time + latency);
  else if (!limit || (latency !== 0 && !limit.ignoresLatency)) body.add(networkLabel(event), latency);
  if (!(limit && (isPort || limit.ignoresLatency)) || path.credit !== 0 || path.uncertainty !== 0) {
    writeUncertaintyAndCredit(body, path, path.borrowing?.openingCredit ?? path.credit);
  }
  if (points.length === 0 && event.pin !== NONE && !limit && !isPort) {
    body.total(pinLabel(context, event.pin), body.time, event.pinEdge);
  }
}

function borrowingLines(path: TimingPath, borrowing: Borrowing, style: TextStyle): string[] {
  const { opening, borrowed, limit, limitOrigin, openingCredit } = borrowing;
  const closing = path.capture ?? opening;
  const rule = dashes(DESCRIPTION_WIDTH + fieldWidth(style) + 1);
  const row = (label: string, time: number): string => describedRow(style, label, [timeText(style, time)]);
  const rowUnlessZero = (label: string, time: number): string[] => (time === 0 ? [] : [row(label, time)]);
  const width = closing.time - opening.time;
  const latencyDifference = clockArrivalTime(closing) - clockArrivalTime(opening) - width;
  const window = limitOrigin
    ? [row("user max time borrow", limit)]
    : [
        row(`${opening.clock.name} ${opening.isPropagated ? "nominal " : ""}pulse width`, width),
        ...(opening.isPropagated || Math.abs(latencyDifference) > 1e-9
          ? [row("clock latency difference", latencyDifference)]
          : []),
        ...rowUnlessZero("CRPR difference", path.credit - openingCredit),
        row("library setup time", -path.margin),
        rule,
        row("max time borrow", limit),
      ];
  const adjustments = [
    ...rowUnlessZero("open edge uncertainty", -path.uncertainty),
    ...rowUnlessZero("open edge CRPR", openingCredit),
  ];
  const actual = row("actual time borrow", borrowed);
  const given = row("time given to startpoint", borrowed - path.uncertainty + openingCredit);
  const outcome = adjustments.length > 0 && borrowed > 0 ? [rule, actual, ...adjustments, rule, given] : [actual];
  return ["Time Borrowing Information", rule, ...window, ...outcome, rule, ""];
}

/** One path in OpenSTA's layout. `sceneLines` name the scene where there are several. */
export function fullPathLines(
  context: PathTextContext,
  path: TimingPath,
  style: FullPathStyle,
  sceneLines: readonly string[] = [],
): string[] {
  const points = path.points();
  const heading = [...pathHeading(context.netlist, path, points, style.splitsLines), ...sceneLines, ""];
  if (style.format === "short") return [...heading, ""];
  const body = new PathLines(context, style);
  body.heading();
  writeLaunch(body, path, style);
  const arrival = body.time;
  body.total("data arrival time", arrival);
  if (!Number.isFinite(path.slack)) {
    body.rule();
    return [...heading, ...body.lines, "(Path is unconstrained)", "", ""];
  }
  body.blank();
  const limit = pathDelayOf(path);
  const sign = path.side === LATE ? -1 : 1;
  const required = arrival - sign * path.slack;
  if (limit) body.start(path.side === LATE ? "max_delay" : "min_delay", limit.delay);
  writeCaptureClock(context, body, path, style);
  if (path.borrowing) body.add("time borrowed from endpoint", path.borrowing.borrowed);
  else body.add(marginLabel(path), sign * path.margin);
  body.total("data required time", required);
  body.rule();
  body.total("data required time", required);
  body.total("data arrival time", -arrival);
  body.rule();
  body.total(`slack ${verdict(path.slack)}`, path.slack);
  return [...heading, ...body.lines, "", ...(path.borrowing ? borrowingLines(path, path.borrowing, style) : []), ""];
}
