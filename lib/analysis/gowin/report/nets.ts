import {
  type CongestionRequest,
  type FanoutRequest,
  isWithin,
  type PulseRequest,
} from "../../../constraints/gowin/requests.ts";
import { isFoldedInverter, leafInstances } from "../../../design/gowin/cells.ts";
import { NONE, TOP } from "../../../design/netlist/netlist.ts";
import { parseSite } from "../../../formats/gowin/sites.ts";
import type { ReportCongestion, ReportNet, ReportPulse, ReportStep } from "../../../formats/gowin/timing-report.ts";
import { EARLY, EDGES, LATE, RISE } from "../../../support/edges.ts";
import type { ClockEvent } from "../../../timing/types.ts";
import { clockArrivalTime } from "../../reports/path-facts.ts";
import { type ReportedDesign, StepList } from "./steps.ts";

/** The nets on timed paths. A clock net takes the slack of the paths that it launches. */
export function listFanouts({ netlist, timing }: ReportedDesign, request: FanoutRequest): ReportNet[] {
  const slacks = timing.pinSlacks(LATE);
  const isWanted = (pin: number): boolean => {
    const { isClock, name } = netlist.portOf(pin);
    return request.loads?.some((kind) => (kind === "clock" ? isClock : /^(P?RESET|SET$|CLEAR)/.test(name))) ?? true;
  };
  const nets: { driver: number; fanout: number; worstSlack: number }[] = [];
  // The vendor's netlist has no folded inverters: their loads are on the net before them.
  const loadsOf = (driver: number): number[] =>
    timing.fanout(driver).flatMap(({ to, arc }) => {
      const instance = netlist.pinInstance[to];
      return arc ? [] : isFoldedInverter(netlist, instance) ? loadsOf(netlist.pinOf(instance, "O")) : [to];
    });
  for (const instance of [TOP, ...leafInstances(netlist)]) {
    if (isFoldedInverter(netlist, instance)) continue;
    for (const [port, { direction }] of netlist.cellOf(instance).ports.entries()) {
      const driver = netlist.instanceFirstPin[instance] + port;
      if (direction !== (instance === TOP ? "input" : "output") || netlist.pinNet[driver] === NONE) continue;
      const loads = loadsOf(driver);
      const worstSlack = loads.reduce((worst, load) => Math.min(worst, slacks[load]), Infinity);
      if (worstSlack < Infinity && isWithin(loads.length, request.fanout) && loads.some(isWanted)) {
        nets.push({ driver, fanout: loads.length, worstSlack });
      }
    }
  }
  const longestWire = (driver: number): number =>
    timing.fanout(driver).reduce((most, { to, arc }) => {
      if (arc) return most;
      const instance = netlist.pinInstance[to];
      const beyond = isFoldedInverter(netlist, instance) ? longestWire(netlist.pinOf(instance, "O")) : 0;
      return Math.max(most, ...EDGES.map((edge) => timing.wireDelay(driver, to, edge, LATE) + beyond));
    }, 0);
  return nets
    .sort((a, b) => (request.isAscending ? a.fanout - b.fanout : b.fanout - a.fanout))
    .slice(0, request.count)
    .map(({ driver, fanout, worstSlack }) => ({
      fanout,
      name: netlist.netName(netlist.netRoot[netlist.pinNet[driver]]),
      worstSlack,
      maxDelay: longestWire(driver),
    }));
}

/** The one check that mixes corners: the opening edge is slow and the closing edge fast. */
export function listPulses(design: ReportedDesign, request: PulseRequest): ReportPulse[] {
  const { netlist, timing } = design;
  const pulses: {
    instance: number;
    opening: ClockEvent;
    closing: ClockEvent;
    shift: number;
    actual: number;
    required: number;
  }[] = [];
  for (const instance of request.instances ?? leafInstances(netlist)) {
    for (const [index, { role, data, dataEdge }] of netlist.cellOf(instance).checks.entries()) {
      if (role !== "pulse_width") continue;
      const required = timing.checkMargin(instance, index, LATE);
      const arrivals = Number.isNaN(required) ? [] : timing.clocksAt(netlist.instanceFirstPin[instance] + data);
      for (const first of arrivals.filter(({ pinEdge }) => pinEdge === dataEdge)) {
        const second = arrivals.find(
          ({ clock, edge, pinEdge }) => clock === first.clock && edge !== first.edge && pinEdge !== dataEdge,
        );
        if (!second) continue;
        const [opening, closing] = [first.event(LATE, LATE), second.event(EARLY, EARLY)];
        const shift = closing.time > opening.time ? 0 : first.clock.period;
        const actual = clockArrivalTime(closing) + shift - clockArrivalTime(opening);
        if (isWithin(actual, request.width)) pulses.push({ instance, opening, closing, shift, actual, required });
      }
    }
  }
  const stepsOf = (event: ClockEvent, shift: number): ReportStep[] => {
    const list = new StepList(design);
    if (request.hasDetail) list.addClock(event, event.time + shift);
    return list.steps;
  };
  return pulses
    .sort((a, b) => a.actual - a.required - (b.actual - b.required) || b.opening.pinEdge - a.opening.pinEdge)
    .slice(0, request.count)
    .map(({ instance, opening, closing, shift, actual, required }) => ({
      slack: actual - required,
      actual,
      required,
      type: opening.pinEdge === RISE ? "High Pulse Width" : "Low Pulse Width",
      clock: opening.clock.name,
      object: netlist.instanceName(instance),
      lateSteps: stepsOf(opening, 0),
      earlySteps: stepsOf(closing, shift),
    }));
}

export function listCongestion(
  grids: readonly ReportCongestion[],
  { count, congestion, region }: CongestionRequest,
): ReportCongestion[] {
  const isInRegion = (text: string): boolean => {
    const site = parseSite(text);
    if (!region || site?.kind !== "grid") return !region;
    return (["rows", "columns"] as const).every((axis) =>
      isWithin(site[axis][0], { least: region[axis][0], most: region[axis][1] }),
    );
  };
  return grids
    .filter((grid) => isWithin(grid.congestion, congestion) && isInRegion(grid.site))
    .sort((a, b) => b.congestion - a.congestion)
    .slice(0, count);
}
