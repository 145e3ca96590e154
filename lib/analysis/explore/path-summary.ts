import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import type { Point } from "../../design/placement.ts";
import { edgeName, LATE, RISE } from "../../support/edges.ts";
import type { ClockEvent, PathPoint, TimingPath } from "../../timing/types.ts";
import { checkOf } from "../reports/path-facts.ts";
import { registerName } from "./modules.ts";
import { type PathContext, pinPosition, type RtlSource } from "./timed-design.ts";

/** A wire and the cell that it leads into, up to that cell's output. The last stage of a path is a wire alone. */
export interface PathStage {
  /** Where the stage ends. */
  readonly pin: string;
  /** Where the wire enters the cell. */
  readonly inputPin?: string;
  readonly cell?: string;
  readonly edge?: "rise" | "fall";
  readonly wireDelay: number;
  readonly cellDelay: number;
  readonly time: number;
  readonly fanout?: number;
  readonly slew?: number;
  readonly site?: string;
  readonly position?: Point;
}

/** One line in the sum for an arrival or a required time. */
export interface PathTerm {
  readonly label: string;
  readonly delay: number;
}

/** A path as names and numbers, whether it comes from the timer or from a vendor's report. */
export interface PathSummary {
  readonly startpoint: string;
  readonly endpoint: string;
  /** "setup", "hold", "recovery" or "removal". */
  readonly check: string;
  readonly scene?: string;
  readonly launchClock?: string;
  readonly captureClock?: string;
  /** +Infinity if the path is not timed. */
  readonly slack: number;
  readonly arrival: number;
  readonly required: number;
  /** The cells between the startpoint and the endpoint. */
  readonly levels: number;
  /** They add up to the time at which the first stage begins. The first is the clock edge, if there is a clock. */
  readonly launch: readonly PathTerm[];
  readonly stages: readonly PathStage[];
  /** They add up to `required`. The first is the clock edge, or what stands for it. */
  readonly capture: readonly PathTerm[];
  /** The names that the designer gave the two ends, if synthesis has numbered either. */
  readonly registers?: readonly [start: string, end: string];
  readonly startSource?: RtlSource;
  readonly endSource?: RtlSource;
}

/** Below this, in ns, what is left of a sum is rounding. */
const NEGLIGIBLE = 1e-5;

export function sumOfTerms(terms: readonly PathTerm[]): number {
  return terms.reduce((sum, { delay }) => sum + delay, 0);
}

export function delaySplit({ stages }: PathSummary): { cell: number; wire: number } {
  return {
    cell: stages.reduce((sum, stage) => sum + stage.cellDelay, 0),
    wire: stages.reduce((sum, stage) => sum + stage.wireDelay, 0),
  };
}

/** The outputs of the cells that a path runs through, without the register that launches it. */
export function logicOutputs(path: TimingPath, points: readonly PathPoint[]): PathPoint[] {
  const isLaunch = (index: number): boolean =>
    index === 1 && (path.startKind === "register" || path.startKind === "latch_data");
  return points.filter((point, index) => index > 0 && point.via === "cell" && !isLaunch(index));
}

export function logicLevels(path: TimingPath, points: readonly PathPoint[] = path.points()): number {
  return logicOutputs(path, points).length;
}

function clockTerms(event: ClockEvent): PathTerm[] {
  return [
    { label: `clock ${event.clock.name} ${event.edge === RISE ? "rises" : "falls"}`, delay: event.time },
    { label: "clock source latency", delay: event.sourceLatency },
    { label: `clock network (${event.isPropagated ? "propagated" : "ideal"})`, delay: event.networkLatency },
  ];
}

/** Drops the terms that are zero, and names whatever they leave unexplained of `total`. */
function balanced(terms: readonly PathTerm[], total: number, remainder: string): PathTerm[] {
  const all = [...terms, { label: remainder, delay: total - sumOfTerms(terms) }];
  return all.filter(({ delay }, index) => (index === 0 && terms.length > 0) || Math.abs(delay) > NEGLIGIBLE);
}

function launchTerms(path: TimingPath, start: number): PathTerm[] {
  const clock = path.launch ? clockTerms(path.launch) : [{ label: "no clock", delay: 0 }];
  const input = path.inputDelay ? [{ label: "input delay", delay: path.inputDelay.value }] : [];
  return balanced([...clock, ...input], start, path.timeGiven ? "time given to the startpoint" : "external driver");
}

function captureTerms(path: TimingPath): PathTerm[] {
  if (!Number.isFinite(path.slack)) return [];
  if (path.borrowing) {
    const borrowed = { label: "time borrowed", delay: path.borrowing.borrowed };
    return balanced([...clockTerms(path.borrowing.opening), borrowed], path.required, "uncertainty and pessimism");
  }
  const sign = path.side === LATE ? -1 : 1;
  const latencies = path.capture ? clockTerms(path.capture).slice(1) : [];
  const adjustments = [
    ...latencies,
    { label: "clock uncertainty", delay: sign * path.uncertainty },
    { label: "clock pessimism removed", delay: -sign * path.credit },
    { label: path.kind === "output" ? "output delay" : `${checkOf(path)} time`, delay: sign * path.margin },
  ];
  // Under a max or min delay no clock edge stands behind the time that the adjustments start from.
  const time = path.required - sumOfTerms(adjustments);
  const isEdge = path.capture !== undefined && Math.abs(time - path.capture.time) < NEGLIGIBLE;
  const label = path.capture && isEdge ? clockTerms(path.capture)[0].label : `${sign < 0 ? "max" : "min"} delay`;
  return balanced([{ label, delay: time }, ...adjustments], path.required, "rounding");
}

function stagesOf(context: PathContext, points: readonly PathPoint[]): PathStage[] {
  const { netlist, placement } = context;
  const stages: PathStage[] = [];
  points.forEach((point, index) => {
    if (point.via === "wire" && points[index + 1]?.via === "cell") return;
    const before = point.via === "cell" && points[index - 1]?.via === "wire" ? points[index - 1] : undefined;
    const instance = netlist.pinInstance[point.pin];
    const delay = index === 0 ? 0 : point.delay;
    stages.push({
      pin: netlist.pinName(point.pin),
      inputPin: before && netlist.pinName(before.pin),
      cell: instance === TOP ? "port" : netlist.cellOf(instance).name,
      edge: edgeName(point.edge),
      wireDelay: point.via === "wire" ? delay : (before?.delay ?? 0),
      cellDelay: point.via === "wire" ? 0 : delay,
      time: point.time,
      fanout: point.fanout,
      slew: point.slew,
      site: instance === TOP ? undefined : placement?.siteName?.(instance),
      position: pinPosition(context, point.pin),
    });
  });
  return stages;
}

function designersNames(netlist: Netlist, { startpoint, endpoint }: TimingPath): PathSummary["registers"] {
  const names = [registerName(netlist, startpoint), registerName(netlist, endpoint)] as const;
  const isNews = [startpoint, endpoint].some((pin, at) => !netlist.pinName(pin).startsWith(names[at]));
  return isNews ? names : undefined;
}

export function summarizePath(context: PathContext, path: TimingPath, scene?: string): PathSummary {
  const { netlist } = context;
  const points = path.points();
  const sourceAt = (pin: number): RtlSource | undefined =>
    pin === NONE ? undefined : context.sourceOf?.(netlist.pinInstance[pin]);
  return {
    startpoint: netlist.pinName(path.startpoint),
    endpoint: netlist.pinName(path.endpoint),
    check: checkOf(path),
    scene,
    launchClock: path.launch?.clock.name,
    captureClock: path.capture?.clock.name,
    slack: path.slack,
    arrival: path.arrival,
    required: path.required,
    levels: logicLevels(path, points),
    launch: launchTerms(path, points[0]?.time ?? path.arrival),
    stages: stagesOf(context, points),
    capture: captureTerms(path),
    registers: designersNames(netlist, path),
    startSource: sourceAt(path.startpoint),
    endSource: sourceAt(path.endpoint),
  };
}
