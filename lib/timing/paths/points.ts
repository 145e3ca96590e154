import type { Arc } from "../../design/library/library.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import type { Edge, Side } from "../../support/edges.ts";
import { CLOCK_AS_DATA } from "../arrivals/tags.ts";
import type { ClockNetwork } from "../clocks/clock-network.ts";
import type { Delays } from "../delay/delays.ts";
import type { Derates } from "../delay/derates.ts";
import { DRIVES, type Graph } from "../graph/graph.ts";
import type { PathPoint } from "../types.ts";
import type { FoundPath, Step } from "./search.ts";

/** Writes a path out pin by pin. */
class PointList {
  readonly points: PathPoint[] = [];
  private time: number;
  private readonly graph: Graph;
  private readonly delays: Delays;

  constructor(graph: Graph, delays: Delays, time: number) {
    this.graph = graph;
    this.delays = delays;
    this.time = time;
  }

  add(
    pin: number,
    isDriver: boolean,
    edge: Edge,
    via: PathPoint["via"],
    delay: number,
    derate: number,
    arc?: Arc,
  ): void {
    const { stage } = this.delays;
    // An output's wire to itself is no stage.
    if (via === "wire" && this.points.at(-1)?.pin === pin) return;
    const before = this.points.at(-1);
    const isFromPort =
      before && via === "wire" && this.points.length === 1 && this.graph.netlist.pinInstance[before.pin] === TOP;
    // The engine keeps the delay of a port's drive on its wires; a reader expects it at the port.
    const atPort = isFromPort ? Math.fround(stage.delayOfPort(before.pin, edge)) * derate : 0;
    if (before && atPort !== 0) this.points[0] = { ...before, delay: atPort, time: before.time + atPort };
    this.time += delay;
    const point = { pin, edge, time: this.time, delay: delay - atPort, via, arc, derate };
    if (!isDriver) {
      this.points.push({ ...point, slew: via === "start" ? stage.clockSlew(pin, edge) : stage.loadSlew(pin, edge) });
      return;
    }
    stage.load.measure(pin);
    this.points.push({
      ...point,
      slew: stage.driverSlew[this.graph.driverOf[pin] * 2 + edge],
      load: stage.load.total(edge),
      fanout: stage.load.fanout,
    });
  }
}

export function dataPoints({ arrivals, first, launch }: FoundPath, launchTime: number): PathPoint[] {
  const { live, delays, derates, side } = arrivals.context;
  const { graph } = live;
  const { netlist } = graph;
  const isClock = arrivals.tags.kind[launch.tag] === CLOCK_AS_DATA;
  const list = new PointList(graph, delays, launchTime + launch.pinTime);
  const throughArc = (from: number, index: number): void => {
    const instance = netlist.pinInstance[from];
    const arc = netlist.cellOf(instance).arcs[index];
    const derate = derates.cell(instance, isClock, arc.fromEdge, side);
    list.add(
      netlist.instanceFirstPin[instance] + arc.to,
      true,
      arc.toEdge,
      "cell",
      delays.stage.arcDelay[graph.arcStart[instance] + index] * derate,
      derate,
      arc,
    );
  };
  const startsAtDriver = launch.arc === NONE && first.load === NONE && (graph.roleOf(launch.pin) & DRIVES) !== 0;
  list.add(launch.pin, startsAtDriver, launch.pinEdge, "start", 0, 1);
  if (launch.arc !== NONE) throughArc(launch.pin, launch.arc);
  for (let step: Step | undefined = first; step; step = step.next) {
    if (step.wire !== NONE) {
      const derate = derates.wire(step.load, isClock, step.edge, side);
      list.add(step.load, false, step.edge, "wire", delays.stage.wireDelay[step.wire * 2 + step.edge] * derate, derate);
    }
    if (step.arc !== NONE) throughArc(step.load, step.arc);
  }
  return list.points;
}

export function clockPoints(
  graph: Graph,
  network: ClockNetwork,
  derates: Derates,
  last: number,
  role: Side,
  edgeTime: number,
): PathPoint[] {
  const { entries, timing } = network;
  if (!timing || !entries.traitsOf(last).isPropagated) return [];
  const chain: number[] = [];
  for (let entry = last; entry !== NONE; entry = entries.previous[entry * 2 + role])
    if (entries.node[entry] !== NONE) chain.push(entry);
  chain.reverse();
  const timeOf = (entry: number): number => entries.time[entry * 2 + role];
  const list = new PointList(graph, timing.delays[role], edgeTime + (chain.length > 0 ? timeOf(chain[0]) : 0));
  chain.forEach((entry, at) => {
    const pin = entries.pinOf(entry);
    const edge = entries.pinEdge[entry] as Edge;
    const isDriver = (entries.node[entry] & 1) === 1;
    const instance = graph.netlist.pinInstance[pin];
    const arc = entries.arc[entry * 2 + role];
    const delay = at === 0 ? 0 : timeOf(entry) - timeOf(chain[at - 1]);
    if (at === 0) list.add(pin, isDriver, edge, "start", 0, 1);
    else if (arc === NONE) list.add(pin, isDriver, edge, "wire", delay, derates.wire(pin, true, edge, role));
    else
      list.add(
        pin,
        isDriver,
        edge,
        "cell",
        delay,
        derates.cell(instance, true, entries.pinEdge[chain[at - 1]] as Edge, role),
        graph.netlist.cellOf(instance).arcs[arc],
      );
  });
  return list.points;
}
