import type { ColumnTable } from "arquero";
import { logicLevels } from "../analysis/explore/path-summary.ts";
import { worstEndpoints } from "../analysis/explore/timed-design.ts";
import { dataDelays } from "../analysis/insight/explain/budget.ts";
import { checkOf, latencyOf } from "../analysis/reports/path-facts.ts";
import type { FoundPath, PathSearch } from "../analysis/reports/path-search.ts";
import { isPort } from "../analysis/reports/registers.ts";
import type { SceneDesign } from "../analysis/reports/scene.ts";
import { Call } from "../commands/framework/call.ts";
import { type ObjectKind, pathPoints, type Shell } from "../commands/framework/index.ts";
import { END_KINDS, THROUGH_KINDS } from "../commands/framework/path-options.ts";
import type { PathPoints } from "../constraints/model.ts";
import { NONE } from "../design/netlist/netlist.ts";
import { checkName, edgeName, LATE, type Side } from "../support/edges.ts";
import { list } from "../tcl/index.ts";
import { CHECK_KINDS } from "../timing/types.ts";
import { type CheckOptions, type ObjectNames, type PathChoice, requireCount, sideOf } from "./options.ts";
import { tableOf } from "./tables.ts";

export interface PathOptions extends CheckOptions, PathChoice {
  /** The most paths in all. */
  readonly count?: number;
  /** The most paths for each endpoint; default 1. */
  readonly perEndpoint?: number;
  readonly slackMax?: number;
  readonly slackMin?: number;
  readonly groups?: readonly string[];
  /** Also paths that are cut or have no clock. */
  readonly unconstrained?: boolean;
}

export function searchOf(shell: Shell, options: PathOptions, count: number): PathSearch {
  const call = new Call(shell, { name: "timing" });
  const points = (names: ObjectNames, kinds: readonly ObjectKind[]): PathPoints =>
    pathPoints(call.select(list([names].flat()), kinds));
  const { from, through = [], to } = options;
  requireCount("count", count);
  requireCount("perEndpoint", options.perEndpoint);
  return {
    sides: [sideOf(options)],
    from: from === undefined ? undefined : points(from, END_KINDS),
    throughs: (typeof through === "string" ? [through] : through).map((names) => points(names, THROUGH_KINDS)),
    to: to === undefined ? undefined : points(to, END_KINDS),
    groupCount: count,
    totalCount: count,
    endpointCount: options.perEndpoint,
    minSlack: options.slackMin,
    maxSlack: options.slackMax,
    groups: options.groups,
    includeUntimed: options.unconstrained,
    sortsBySlack: true,
  };
}

export function endpointsTable(scenes: readonly SceneDesign[], side: Side): ColumnTable {
  const { netlist } = scenes[0];
  const worst = worstEndpoints({ netlist, scenes, side });
  const lists = scenes.map(({ timing }) => timing.endpoints(side));
  const rowsOfPins = lists.map(({ pin, count }) => {
    const rows = new Int32Array(netlist.pinCount);
    for (let row = 0; row < count; row++) rows[pin[row]] = row;
    return rows;
  });
  const own = (row: number, column: "arrival" | "kind" | "launchClock" | "captureClock"): number =>
    lists[worst.scene[row]][column][rowsOfPins[worst.scene[row]][worst.pin[row]]];
  const clocks = scenes.map(({ timing }) => timing.clocks());
  const clockName = (row: number, index: number): string | undefined =>
    index === NONE ? undefined : clocks[worst.scene[row]][index].name;
  const order = Array.from(worst.pin.keys()).sort((a, b) => worst.slack[a] - worst.slack[b] || a - b);
  return tableOf(order, {
    pin: (row) => netlist.pinName(worst.pin[row]),
    slack: (row) => worst.slack[row],
    arrival: (row) => (worst.slack[row] < Infinity ? own(row, "arrival") : undefined),
    required: (row) => own(row, "arrival") + (side === LATE ? 1 : -1) * worst.slack[row],
    clock: (row) => clockName(row, own(row, "captureClock")),
    launchClock: (row) => clockName(row, own(row, "launchClock")),
    check: () => checkName(side),
    kind: (row) => CHECK_KINDS[own(row, "kind")],
    scene: (row) => scenes[worst.scene[row]].name,
  });
}

export function pathsTable(found: readonly FoundPath[]): ColumnTable {
  const rows = found.map((each) => ({ ...each, delays: dataDelays(each.path.points()) }));
  return tableOf(rows, {
    startpoint: ({ scene, path }) => scene.netlist.pinName(path.startpoint),
    endpoint: ({ scene, path }) => scene.netlist.pinName(path.endpoint),
    slack: ({ path }) => path.slack,
    arrival: ({ path }) => path.arrival,
    required: ({ path }) => path.required,
    clock: ({ path }) => path.capture?.clock.name,
    launchClock: ({ path }) => path.launch?.clock.name,
    group: ({ path }) => path.group,
    check: ({ path }) => checkOf(path),
    levels: ({ path }) => logicLevels(path),
    cellDelay: ({ delays }) => delays.launch + delays.logic,
    wireDelay: ({ delays }) => delays.wire,
    skew: ({ path: { launch, capture } }) => launch && capture && latencyOf(capture) - latencyOf(launch),
    scene: ({ scene }) => scene.name,
  });
}

export function pointsTable(found: readonly FoundPath[]): ColumnTable {
  const rows = found.flatMap(({ scene: { netlist }, path }, index) =>
    path.points().map((point) => ({ ...point, netlist, index })),
  );
  return tableOf(rows, {
    path: ({ index }) => index,
    pin: ({ netlist, pin }) => netlist.pinName(pin),
    cell: ({ netlist, pin }) => (isPort(netlist, pin) ? undefined : netlist.cellOf(netlist.pinInstance[pin]).name),
    via: ({ via }) => via,
    edge: ({ edge }) => edgeName(edge),
    delay: ({ delay }) => delay,
    arrival: ({ time }) => time,
    slew: ({ slew }) => slew,
    load: ({ load }) => load,
    fanout: ({ fanout }) => fanout,
  });
}
