import { type Netlist, TOP } from "../../../design/netlist/netlist.ts";
import { firstDataStep, type ReportPath, type ReportStep } from "../../../formats/gowin/timing-report.ts";
import { type Edge, LATE, RISE } from "../../../support/edges.ts";
import type { ClockEvent, PathPoint, Timing, TimingPath } from "../../../timing/types.ts";

/** What a report is made from. */
export interface ReportedDesign {
  readonly netlist: Netlist;
  readonly timing: Timing;
  siteOf(instance: number): string | undefined;
}

const letter = (edge: Edge): string => (edge === RISE ? "R" : "F");

/** Builds the rows of one side of a path, keeping the running sum. */
export class StepList {
  readonly steps: ReportStep[] = [];
  private readonly design: ReportedDesign;

  constructor(design: ReportedDesign) {
    this.design = design;
  }

  add(delay: number, type: string, node: string, fields: Partial<ReportStep> = {}): void {
    const time = (this.steps.at(-1)?.time ?? 0) + delay;
    this.steps.push({ time, delay, type, edges: "", site: "", node, ...fields });
  }

  siteOf(pin: number): string {
    return this.design.siteOf(this.design.netlist.pinInstance[pin]) ?? "UNPLACE";
  }

  addPin(delay: number, type: string, point: PathPoint, edgeIn: Edge): void {
    const fields = {
      edges: letter(edgeIn) + letter(point.edge),
      fanout: point.fanout ?? 1,
      site: this.siteOf(point.pin),
    };
    this.add(delay, type, this.design.netlist.pinName(point.pin), fields);
  }

  /** From the second point on. A node inside a cell is no pin, so its delay goes to the row after it. */
  addPoints(points: readonly PathPoint[]): void {
    let [previous] = points;
    let carried = 0;
    for (const point of points.slice(1)) {
      carried += point.delay;
      if (this.design.netlist.portOf(point.pin).direction === "internal") continue;
      const isLaunch = point.arc?.role === "register" || point.arc?.role === "latch_enable";
      this.addPin(carried, point.via === "wire" ? "tNET" : isLaunch ? "tC2Q" : "tINS", point, previous.edge);
      [previous, carried] = [point, 0];
    }
  }

  /** The vendor starts a path at the input buffer and not at the port. */
  pastPort(points: readonly PathPoint[]): readonly PathPoint[] {
    return points[1]?.delay === 0 && this.design.netlist.pinInstance[points[0].pin] === TOP ? points.slice(1) : points;
  }

  addClock(event: ClockEvent, time = event.time, points = event.points()): void {
    this.add(time, "", "active clock edge time");
    this.add(0, "", event.clock.name);
    const path = this.pastPort(points);
    const latency = event.sourceLatency + event.networkLatency;
    if (path.length === 0) {
      if (latency !== 0) this.add(latency, "tCL", event.clock.name);
      return;
    }
    this.addPin(latency - (path[path.length - 1].time - path[0].time), "tCL", path[0], path[0].edge);
    this.addPoints(path);
  }
}

const latencyOf = (event: ClockEvent | undefined): number => (event ? event.sourceLatency + event.networkLatency : 0);
const clockEdge = (event: ClockEvent | undefined): string =>
  event ? `${event.clock.name}:[${letter(event.edge)}]` : "";

function arrivalSteps(design: ReportedDesign, path: TimingPath, points: readonly PathPoint[]): ReportStep[] {
  const list = new StepList(design);
  if (path.startKind === "register") {
    if (path.launch) list.addClock(path.launch);
    list.addPoints(points);
    return list.steps;
  }
  const [start, ...rest] = list.pastPort(points);
  if (path.launch) list.addClock({ ...path.launch, sourceLatency: 0, networkLatency: 0 }, path.launch.time, []);
  const offset = start.time - (path.launch?.time ?? 0);
  const inputDelay = path.inputDelay?.value ?? 0;
  if (path.startKind === "clock") list.addPin(offset, "tCL", start, start.edge);
  else {
    if (Math.abs(offset - inputDelay) > 1e-6) list.add(offset - inputDelay, "tCL", path.launch?.clock.name ?? "");
    list.addPin(inputDelay, "tIn", start, start.edge);
  }
  list.addPoints([start, ...rest]);
  return list.steps;
}

function requiredSteps(design: ReportedDesign, path: TimingPath, edgeTime: number): ReportStep[] {
  const { netlist } = design;
  const list = new StepList(design);
  const instance = netlist.pinInstance[path.endpoint];
  const node = instance === TOP ? netlist.pinName(path.endpoint) : netlist.instanceName(instance);
  const sign = path.side === LATE ? -1 : 1;
  if (path.capture) list.addClock(path.capture, edgeTime);
  else list.add(edgeTime, "", "active clock edge time");
  if (path.credit !== 0) list.add(-sign * path.credit, "tCRPR", node);
  if (path.uncertainty !== 0) list.add(sign * path.uncertainty, "tUnc", node);
  const type = path.kind === "output" ? "tOut" : path.side === LATE ? "tSu" : "tHld";
  list.add(sign * path.margin, type, node, { fanout: 1, site: list.siteOf(path.endpoint) });
  return list.steps;
}

/**
 * The cells on the data path, and one. The vendor's count is undocumented; as in its reports, a folded inverter and a
 * multiplexer that joins LUTs add nothing, and a carry chain adds at most two.
 */
function logicLevel(steps: readonly ReportStep[]): number {
  const data = steps.slice(firstDataStep(steps));
  const followsCarry = (index: number): boolean =>
    data[index - 2]?.node.endsWith("/COUT") && data[index - 1].node.endsWith("/CIN");
  const joinsLookups = (index: number): boolean =>
    /\/I[01]$/.test(data[index - 1]?.node) && data[index].node.endsWith("/O");
  const isFree = (index: number): boolean => joinsLookups(index) || (followsCarry(index) && followsCarry(index - 2));
  return data.filter(({ type, delay }, index) => type === "tINS" && delay !== 0 && !isFree(index)).length + 1;
}

/** The time at which the check is made, before latency, uncertainty and margin. A max or min delay moves it. */
export function captureEdgeTime({ exception, launch, capture }: TimingPath): number {
  return exception?.effect.kind === "path_delay" ? (launch?.time ?? 0) + exception.effect.delay : (capture?.time ?? 0);
}

export function describePath(design: ReportedDesign, path: TimingPath): ReportPath {
  const { launch, capture, slack, arrival, required } = path;
  const steps = arrivalSteps(design, path, path.points());
  const data = steps.slice(firstDataStep(steps));
  const edgeTime = captureEdgeTime(path);
  return {
    slack,
    from: data[0]?.node ?? design.netlist.pinName(path.startpoint),
    to: design.netlist.pinName(path.endpoint),
    fromClock: clockEdge(launch),
    toClock: clockEdge(capture),
    relation: edgeTime - (launch?.time ?? 0),
    skew: latencyOf(launch) - latencyOf(capture),
    dataDelay: data.reduce((total, { type, delay }) => total + (type === "tIn" ? 0 : delay), 0),
    arrival,
    required,
    logicLevel: logicLevel(steps),
    arrivalSteps: steps,
    requiredSteps: requiredSteps(design, path, edgeTime),
  };
}
