import { checkName, LATE } from "../../support/edges.ts";
import type { ClockEvent, PathPoint, TimingPath } from "../../timing/types.ts";

export function checkOf({ kind, side }: TimingPath): "setup" | "hold" | "recovery" | "removal" {
  if (kind === "asynchronous") return side === LATE ? "recovery" : "removal";
  return checkName(side);
}

/** When the edge reaches its pin. */
export function clockArrivalTime({ time, sourceLatency, networkLatency }: ClockEvent): number {
  return time + sourceLatency + networkLatency;
}

export function latencyOf({ sourceLatency, networkLatency }: ClockEvent): number {
  return sourceLatency + networkLatency;
}

/** The max or min delay that stands for the clock edges of this path, if one does. */
export function pathDelayOf({ exception }: TimingPath): { delay: number; ignoresLatency: boolean } | undefined {
  if (exception?.effect.kind !== "path_delay") return undefined;
  const { delay, ignoreClockLatency, datapathOnly } = exception.effect;
  return { delay, ignoresLatency: Boolean(ignoreClockLatency || datapathOnly) };
}

/** The points from where the data itself starts: a register's output, not its clock pin. */
export function dataPoints(path: TimingPath): PathPoint[] {
  const points = path.points();
  const startsInCell = path.startKind === "register" || path.startKind === "latch_data";
  return startsInCell && points.length > 1 ? points.slice(1) : points;
}

/** Ascending, and safe for two infinite slacks. */
export function bySlack(a: { readonly slack: number }, b: { readonly slack: number }): number {
  return a.slack - b.slack || 0;
}

/** Where a report's times count from: under a max or min delay the launching edge, or its arrival if latency is ignored. */
export function timeOrigin(path: TimingPath): number {
  const limit = pathDelayOf(path);
  if (!path.launch || !limit) return 0;
  return limit.ignoresLatency ? clockArrivalTime(path.launch) : path.launch.time;
}
