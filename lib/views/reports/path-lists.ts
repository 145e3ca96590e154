import type { PathContext } from "../../analysis/explore/timed-design.ts";
import { dataPoints, timeOrigin } from "../../analysis/reports/path-facts.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { boundName, edgeName, LATE } from "../../support/edges.ts";
import type { CheckKind, ClockEvent, PathPoint, TimingPath } from "../../timing/types.ts";
import {
  DESCRIPTION_WIDTH,
  dashes,
  describedRow,
  fieldWidth,
  ruleUnder,
  type TextStyle,
  timeText,
  verdict,
} from "./text-style.ts";

function pinAndCell({ netlist }: PathContext, pin: number): string {
  const instance = netlist.pinInstance[pin];
  return `${netlist.pinName(pin)} (${instance === TOP ? netlist.portOf(pin).direction : netlist.cellOf(instance).name})`;
}

function runsOfOneGroup(paths: readonly TimingPath[]): TimingPath[][] {
  const runs: TimingPath[][] = [];
  paths.forEach((path, index) => {
    const before = paths[index - 1];
    if (before?.group === path.group && before.side === path.side) runs[runs.length - 1].push(path);
    else runs.push([path]);
  });
  return runs;
}

export function endpointLines(context: PathContext, paths: readonly TimingPath[], style: TextStyle): string[] {
  return runsOfOneGroup(paths).flatMap((run) => [
    `${run[0].side === LATE ? "max_delay/setup" : "min_delay/hold"} group ${run[0].group}`,
    "",
    describedRow(style, "", ["Required", "Actual"]),
    describedRow(style, "Endpoint", ["Delay", "Delay", "Slack"]),
    ruleUnder(style, 3),
    ...run.map((path) => {
      const { endpoint, required, arrival, slack } = path;
      const times = [required - timeOrigin(path), arrival - timeOrigin(path), slack].map((time) =>
        timeText(style, time),
      );
      const row = describedRow(style, pinAndCell(context, endpoint), times);
      return Number.isFinite(slack) ? `${row} ${verdict(slack)}` : row;
    }),
    "",
  ]);
}

export function summaryLines(context: PathContext, paths: readonly TimingPath[], style: TextStyle): string[] {
  const row = (start: string, end: string, slack: string): string =>
    `${start.padEnd(DESCRIPTION_WIDTH)} ${describedRow(style, end, [slack])}`;
  return [
    row("Startpoint", "Endpoint", "Slack"),
    dashes(2 * DESCRIPTION_WIDTH + fieldWidth(style) + 1),
    ...paths.map((path) =>
      row(
        pinAndCell(context, dataPoints(path)[0].pin),
        pinAndCell(context, path.endpoint),
        timeText(style, path.slack),
      ),
    ),
    "",
  ];
}

export function slackOnlyLines(paths: readonly TimingPath[], style: TextStyle): string[] {
  const rows = paths.map(({ group, slack }) => describedRow(style, group, [timeText(style, slack)]));
  return [describedRow(style, "Group", ["Slack"]), ruleUnder(style, 1), ...rows, ""];
}

const JSON_TYPES: Record<CheckKind, string> = {
  register: "check",
  latch: "latch_check",
  asynchronous: "check",
  output: "output_delay",
  gating: "gated_clk",
  data: "data_check",
  path_delay: "path_delay",
  none: "unconstrained",
};

/** OpenSTA's JSON is in seconds and farads, whatever the user's units. */
function inBaseUnits(value: number, unit: number): number | undefined {
  return Number.isFinite(value) ? Number((value * unit).toPrecision(7)) : undefined;
}

function seconds(time: number): number | undefined {
  return inBaseUnits(time, 1e-9);
}

function pointsJson({ netlist, sourceOf }: PathContext, points: readonly PathPoint[]): object[] {
  return points.map(({ pin, time, load, slew }) => {
    const instance = netlist.pinInstance[pin];
    const source = sourceOf?.(instance);
    return {
      instance: instance === TOP ? "" : netlist.instanceName(instance),
      cell: netlist.cellOf(instance).name,
      verilog_src: source ? `${source.file}:${source.line}` : "",
      pin: netlist.pinName(pin),
      net: netlist.pinNet[pin] === NONE ? undefined : netlist.netName(netlist.pinNet[pin]),
      arrival: seconds(time),
      capacitance: load === undefined ? undefined : inBaseUnits(load, 1e-12),
      slew: seconds(slew),
    };
  });
}

function pathJson(context: PathContext, path: TimingPath): object {
  const points = dataPoints(path);
  const isTimed = Number.isFinite(path.slack);
  const clock = (role: string, event: ClockEvent | undefined): object =>
    event
      ? {
          [`${role}_clock`]: event.clock.name,
          [`${role}_clock_edge`]: edgeName(event.edge),
          [`${role}_clock_path`]: pointsJson(context, event.points()),
        }
      : {};
  const check = {
    crpr: seconds(path.credit),
    margin: seconds(path.margin),
    required_time: seconds(path.required),
    slack: seconds(path.slack),
  };
  return {
    type: JSON_TYPES[!isTimed ? "none" : path.exception?.effect.kind === "path_delay" ? "path_delay" : path.kind],
    path_group: path.group,
    path_type: boundName(path.side),
    startpoint: context.netlist.pinName(points[0].pin),
    endpoint: context.netlist.pinName(path.endpoint),
    ...clock("source", path.launch),
    source_path: pointsJson(context, points),
    ...clock("target", path.capture),
    data_arrival_time: seconds(path.arrival),
    ...(isTimed ? check : {}),
  };
}

export function jsonLines(context: PathContext, paths: readonly TimingPath[]): string[] {
  return [JSON.stringify({ checks: paths.map((path) => pathJson(context, path)) }, undefined, 2)];
}
