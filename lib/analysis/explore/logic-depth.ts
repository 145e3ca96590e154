import type { Monitor } from "../../support/monitor.ts";
import { logicLevels } from "./path-summary.ts";
import { pathToEndpoint, rowsBySlack, type TimedDesign, worstEndpoints } from "./timed-design.ts";

export interface DepthPoint {
  readonly endpoint: string;
  readonly clock: string;
  readonly levels: number;
  readonly slack: number;
}

export interface DepthSurvey {
  /** Worst first. */
  readonly points: readonly DepthPoint[];
  readonly constrained: number;
}

/** The depth of the worst path to each endpoint. Of more than `limit`, it takes the worst and an even sample of the rest. */
export function surveyDepths(design: TimedDesign, limit: number, monitor: Monitor): DepthSurvey {
  const endpoints = worstEndpoints(design);
  const rows = rowsBySlack(endpoints);
  const count = Math.min(limit, rows.length);
  const worst = Math.ceil(count / 2);
  const stride = (rows.length - worst) / Math.max(1, count - worst);
  const points = Array.from({ length: count }, (_, index) => {
    monitor.poll();
    const row = rows[index < worst ? index : worst + Math.floor((index - worst) * stride)];
    return {
      endpoint: design.netlist.pinName(endpoints.pin[row]),
      clock: endpoints.clockNames[endpoints.clock[row]],
      levels: logicLevels(pathToEndpoint(design, endpoints, row).path),
      slack: endpoints.slack[row],
    };
  });
  return { points, constrained: rows.length };
}
