import type { Device } from "../../design/gowin/device.ts";
import { boxOf } from "../../design/gowin/grid.ts";
import { centreOf } from "../../design/placement.ts";
import { parseSite } from "../../formats/gowin/sites.ts";
import {
  clockOf,
  firstDataStep,
  instanceOf,
  type ReportCheck,
  type ReportPath,
  type ReportStep,
  type TimingReport,
} from "../../formats/gowin/timing-report.ts";
import type { PathStage, PathSummary, PathTerm } from "../explore/path-summary.ts";

/** Every path of one check that the report lists, once, worst first. */
export function listedPaths({ paths }: TimingReport, check: ReportCheck): ReportPath[] {
  const rows = paths.filter((listing) => listing.check === check).flatMap((listing) => listing.rows);
  const distinct = new Map(rows.map((path) => [`${path.from} ${path.to} ${path.toClock} ${path.slack}`, path]));
  return [...distinct.values()].sort((a, b) => a.slack - b.slack);
}

const TERM_LABELS: Readonly<Record<string, string>> = {
  tCL: "clock source latency",
  tINS: "clock network (propagated)",
  tNET: "clock network (propagated)",
  tUnc: "clock uncertainty",
  tOut: "output delay",
};

function termsOf(steps: readonly ReportStep[], clock: string, check: string): PathTerm[] {
  const edge = `clock ${clockOf(clock)} ${clock.endsWith("[F]") ? "falls" : "rises"}`;
  const terms = new Map([[edge, 0]]);
  for (const { type, delay } of steps) {
    const label = type === "" ? edge : (TERM_LABELS[type] ?? `${check} time`);
    if (delay !== 0) terms.set(label, (terms.get(label) ?? 0) + delay);
  }
  return [...terms].map(([label, delay]) => ({ label, delay }));
}

/** A path of the vendor's in the form that our own path table and floorplan draw. */
export function summarizeReportPath(path: ReportPath, check: ReportCheck, device: Device | undefined): PathSummary {
  const split = firstDataStep(path.arrivalSteps);
  const data = path.arrivalSteps.slice(split);
  const stages = data.flatMap((step, index): PathStage[] => {
    const isWire = step.type === "tNET";
    if (isWire && index < data.length - 1) return [];
    const wire = isWire ? step : data[index - 1]?.type === "tNET" ? data[index - 1] : undefined;
    const box = device && boxOf(device, parseSite(step.site));
    return [
      {
        pin: step.node,
        inputPin: isWire ? undefined : wire?.node,
        edge: step.edges.endsWith("F") ? "fall" : "rise",
        wireDelay: wire?.delay ?? 0,
        cellDelay: isWire ? 0 : step.delay,
        time: step.time,
        fanout: isWire ? undefined : step.fanout,
        site: step.site,
        position: box && centreOf(box),
      },
    ];
  });
  return {
    startpoint: path.from,
    endpoint: path.to,
    check,
    launchClock: clockOf(path.fromClock),
    captureClock: clockOf(path.toClock),
    slack: path.slack,
    arrival: path.arrival,
    required: path.required,
    levels: data.filter(({ type }) => type === "tINS").length,
    launch: termsOf(path.arrivalSteps.slice(0, split), path.fromClock, check),
    stages,
    capture: termsOf(path.requiredSteps, path.toClock, check),
  };
}

/** By instance, the worst slack of the listed paths through it, and its site. */
export function slacksAlong(paths: readonly ReportPath[]): Map<string, { site: string; slack: number }> {
  const instances = new Map<string, { site: string; slack: number }>();
  for (const { arrivalSteps, slack } of paths) {
    for (const { node, site } of arrivalSteps.slice(firstDataStep(arrivalSteps))) {
      const name = instanceOf(node);
      if (slack < (instances.get(name)?.slack ?? Infinity)) instances.set(name, { site, slack });
    }
  }
  return instances;
}
