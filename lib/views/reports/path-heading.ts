import { type Netlist, TOP } from "../../design/netlist/netlist.ts";
import { boundName, type Edge, edgeWord, LATE, opposite, RISE } from "../../support/edges.ts";
import type { ClockEvent, PathPoint, TimingPath } from "../../timing/types.ts";

const LINE_LIMIT = 80;

/** A prime marks a clock that reaches its pin inverted. */
export function clockLabel({ clock, edge, pinEdge }: ClockEvent): string {
  return edge === pinEdge ? clock.name : `${clock.name}'`;
}

function clockedBy(event: ClockEvent | undefined): string {
  return event ? ` clocked by ${clockLabel(event)}` : "";
}

function latch(openingEdge: Edge): string {
  return `${openingEdge === RISE ? "positive" : "negative"} level-sensitive latch`;
}

function ownerName(netlist: Netlist, pin: number): string {
  const instance = netlist.pinInstance[pin];
  return instance === TOP ? netlist.pinName(pin) : netlist.instanceName(instance);
}

function startOf(netlist: Netlist, path: TimingPath, points: readonly PathPoint[]): [string, string] {
  const { startpoint, launch } = path;
  const [pin, owner] = [netlist.pinName(startpoint), ownerName(netlist, startpoint)];
  switch (path.startKind) {
    case "clock":
      return [pin, `clock source '${launch?.clock.name}'`];
    case "input": {
      const kind = netlist.pinInstance[startpoint] === TOP ? "input port" : "internal path startpoint";
      return [pin, `${kind}${launch ? ` clocked by ${launch.clock.name}` : ""}`];
    }
    case "internal":
      return [pin, "internal pin"];
    case "latch_data":
      return [owner, `${latch(launch?.pinEdge ?? RISE)}${clockedBy(launch)}`];
    case "register": {
      const { edge } = points[0];
      const kind = points[1]?.arc?.role === "latch_enable" ? latch(edge) : `${edgeWord(edge)} edge-triggered flip-flop`;
      return [owner, `${kind}${clockedBy(launch)}`];
    }
  }
}

function endOf(netlist: Netlist, path: TimingPath): [string, string] {
  const { endpoint, capture, check, side } = path;
  const instance = netlist.pinInstance[endpoint];
  const [pin, owner] = [netlist.pinName(endpoint), ownerName(netlist, endpoint)];
  const edge = capture?.pinEdge ?? check?.referenceEdge ?? RISE;
  if (instance === TOP) {
    const isClocked = capture && path.exception?.effect.kind !== "path_delay" && Number.isFinite(path.slack);
    return [pin, `output port${isClocked ? ` clocked by ${capture.clock.name}` : ""}`];
  }
  const gating = (activeEdge: Edge): string => `${edgeWord(activeEdge)} clock gating-check end-point`;
  switch (path.kind) {
    case "asynchronous": {
      const against = capture ? ` clock ${clockLabel(capture)}` : "";
      return [owner, `${side === LATE ? "recovery" : "removal"} check against ${edgeWord(edge)}-edge${against}`];
    }
    case "gating":
      return [owner, `${gating(side === LATE || check ? edge : opposite(edge))}${clockedBy(capture)}`];
    case "data":
      return [owner, `${edgeWord(edge)} edge-triggered data to data check clocked by ${capture?.clock.name}`];
    case "output":
      return [pin, `internal path endpoint${clockedBy(capture)}`];
  }
  if (!check) return [pin, Number.isFinite(path.slack) ? "internal path endpoint" : "internal pin"];
  const cell = netlist.cellOf(instance);
  if (cell.isClockGate) return [owner, `${gating(edge)}${clockedBy(capture)}`];
  const isLatch = cell.arcs.some(({ role, from }) => role === "latch_data" && from === check.data);
  return [
    owner,
    `${isLatch ? latch(opposite(edge)) : `${edgeWord(edge)} edge-triggered flip-flop`}${clockedBy(path.untimed ? undefined : capture)}`,
  ];
}

function labelled(label: string, [name, reason]: [string, string], splitsLines: boolean): string[] {
  const whole = `${label}: ${name} (${reason})`;
  if (!splitsLines || whole.length <= LINE_LIMIT) return [whole];
  return [`${label}: ${name}`, `${" ".repeat(label.length + 2)}(${reason})`];
}

/** The lines that say where a path starts and ends, and what kind of place each is. */
export function pathHeading(
  netlist: Netlist,
  path: TimingPath,
  points: readonly PathPoint[],
  splitsLines: boolean,
): string[] {
  return [
    ...labelled("Startpoint", startOf(netlist, path, points), splitsLines),
    ...labelled("Endpoint", endOf(netlist, path), splitsLines),
    `Path Group: ${path.group}`,
    `Path Type: ${boundName(path.side)}`,
  ];
}
