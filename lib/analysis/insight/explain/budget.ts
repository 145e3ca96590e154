import { LATE } from "../../../support/edges.ts";
import { plural } from "../../../support/wording.ts";
import type { PathPoint, TimingPath } from "../../../timing/types.ts";
import { logicLevels } from "../../explore/path-summary.ts";
import { checkOf, clockArrivalTime, latencyOf, pathDelayOf } from "../../reports/path-facts.ts";
import { relationshipOf } from "./edges.ts";

export type BudgetItem =
  | "relationship"
  | "input"
  | "launch"
  | "logic"
  | "wire"
  | "skew"
  | "pessimism"
  | "uncertainty"
  | "check"
  | "borrowing"
  | "other";

/** One term of the slack: positive helps. */
export interface BudgetTerm {
  readonly item: BudgetItem;
  readonly label: string;
  readonly time: number;
}

const NEGLIGIBLE = 1e-5;

function isLaunch({ arc }: PathPoint): boolean {
  return arc?.role === "register" || arc?.role === "latch_enable" || arc?.role === "latch_data";
}

export interface DataDelays {
  /** From the clock, or a latch's data, to the register's output. */
  readonly launch: number;
  readonly logic: number;
  readonly wire: number;
}

export function dataDelays(points: readonly PathPoint[]): DataDelays {
  const sum = (counts: (point: PathPoint) => boolean): number =>
    points.slice(1).reduce((total, point) => total + (counts(point) ? point.delay : 0), 0);
  return {
    launch: sum(isLaunch),
    logic: sum((point) => point.via === "cell" && !isLaunch(point)),
    wire: sum(({ via }) => via === "wire"),
  };
}

/** The terms that add up to a timed path's slack. */
export function budgetOf(path: TimingPath): BudgetTerm[] {
  const { launch, borrowing, inputDelay, startKind } = path;
  const points = path.points();
  const capture = borrowing?.opening ?? path.capture;
  const limit = pathDelayOf(path);
  /** What delay on the data's side does to the slack. */
  const sign = path.side === LATE ? -1 : 1;
  const delays = dataDelays(points);
  const [early, late] = [launch, capture].map((event) => (event && !limit?.ignoresLatency ? latencyOf(event) : 0));
  const driver =
    startKind === "input" ? points[0].time - (launch ? clockArrivalTime(launch) : 0) - (inputDelay?.value ?? 0) : 0;
  const relationshipLabel = limit ? `${sign < 0 ? "max" : "min"} delay` : "between the clock edges";
  const terms: [BudgetItem, string, number][] = [
    ["relationship", relationshipLabel, -sign * (limit?.delay ?? relationshipOf(path))],
    [
      "skew",
      path.kind === "data" ? "arrival of the related pin, less the clock's" : "clock skew",
      sign * (early - late),
    ],
    ["pessimism", "clock pessimism removed", borrowing?.openingCredit ?? path.credit],
    ["uncertainty", "clock uncertainty", -path.uncertainty],
    ["input", "input delay", sign * (inputDelay?.value ?? 0)],
    ["input", "external driver", sign * driver],
    ["borrowing", "borrowed by the stage before", sign * (path.timeGiven ?? 0)],
    ["launch", startKind === "latch_data" ? "through the latch" : "clock to output", sign * delays.launch],
    ["logic", `logic, ${plural(logicLevels(path, points), "level")}`, sign * delays.logic],
    ["wire", "wires", sign * delays.wire],
    borrowing
      ? ["borrowing", "borrowed from the next stage", borrowing.borrowed]
      : ["check", path.kind === "output" ? "output delay" : `${checkOf(path)} time`, -path.margin],
  ];
  terms.push(["other", "other", path.slack - terms.reduce((sum, [, , time]) => sum + time, 0)]);
  return terms
    .filter(([item, , time]) => item === "relationship" || Math.abs(time) > NEGLIGIBLE)
    .map(([item, label, time]) => ({ item, label, time: time + 0 }));
}
