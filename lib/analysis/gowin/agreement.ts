import { clockPoints, pinPoints } from "../../constraints/path-points.ts";
import { untimedBlocks } from "../../design/gowin/cells.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import {
  clockOf,
  REPORT_CHECKS,
  type ReportCheck,
  type ReportClock,
  type ReportFrequency,
  type ReportPath,
  type TimingReport,
} from "../../formats/gowin/timing-report.ts";
import { FALL, RISE } from "../../support/edges.ts";
import { queryFor } from "./report/paths.ts";
import { describePath, type ReportedDesign } from "./report/steps.ts";
import { listedPaths } from "./vendor-report.ts";

export interface ClockComparison {
  readonly name: string;
  readonly vendor?: ReportClock;
  readonly ours?: ReportClock;
  /** Both have it, with the same type, master, period and edges. */
  readonly isSame: boolean;
  /** In MHz. */
  readonly vendorFrequency?: number;
  readonly ourFrequency?: number;
  /** The types of the untimed blocks that it drives: our Fmax leaves their paths out. */
  readonly untimed: readonly string[];
}

export interface PathComparison {
  readonly check: ReportCheck;
  readonly isCrossing: boolean;
  readonly vendor: ReportPath;
  /** Our worst path between the same pins and clock edges; absent if we time none. */
  readonly ours?: ReportPath;
  /** Our slack minus the vendor's, and the parts that it is the sum of. NaN without a path of ours. */
  readonly difference: number;
  readonly fromRelation: number;
  readonly fromSkew: number;
  readonly fromData: number;
  /** Uncertainty, the setup or hold time, and port delays. */
  readonly fromMargins: number;
}

/** What merging rise and fall in the SDF can account for, in ns. */
export function isWithinTolerance({ check, difference }: PathComparison): boolean {
  return Math.abs(difference) <= (check === "setup" || check === "recovery" ? 0.3 : 0.05);
}

/** The vendor prints three decimals, and carries its rounding through a clock's ratio. */
const isClose = (a: number, b: number, period: number): boolean => Math.abs(a - b) <= 0.0015 + period * 1e-6;

/** By clock, the types of the untimed blocks that it reaches. */
export function untimedByClock({ netlist, timing }: ReportedDesign): Map<string, Set<string>> {
  const types = new Map<string, Set<string>>();
  for (const instance of untimedBlocks(netlist)) {
    for (const { clock } of netlist.pinsOf(instance).flatMap((pin) => timing.clocksAt(pin)))
      types.set(clock.name, (types.get(clock.name) ?? new Set()).add(netlist.cellOf(instance).name));
  }
  return types;
}

export function compareClocks(
  report: Pick<TimingReport, "clocks" | "frequencies"> = { clocks: [], frequencies: [] },
  clocks: readonly ReportClock[],
  frequencies: readonly ReportFrequency[],
  untimed: ReadonlyMap<string, ReadonlySet<string>> = new Map(),
): ClockComparison[] {
  const achieved = (list: readonly ReportFrequency[], name: string): number | undefined =>
    list.find(({ clock, entity }) => clock === name && entity === "TOP")?.achieved;
  return [...new Set([...report.clocks, ...clocks].map(({ name }) => name))].map((name) => {
    const [vendor, ours] = [report.clocks, clocks].map((list) => list.find((clock) => clock.name === name));
    const isSame =
      !!vendor &&
      !!ours &&
      vendor.type.startsWith(ours.type) &&
      vendor.master === ours.master &&
      (["period", "rise", "fall"] as const).every((field) => isClose(vendor[field], ours[field], ours.period));
    return {
      name,
      vendor,
      ours,
      isSame,
      vendorFrequency: achieved(report.frequencies, name),
      ourFrequency: achieved(frequencies, name),
      untimed: [...(untimed.get(name) ?? [])],
    };
  });
}

function ourPath(
  design: ReportedDesign,
  check: ReportCheck,
  { from, to, fromClock, toClock }: ReportPath,
): ReportPath | undefined {
  const { netlist, timing } = design;
  // An inverter of the synthesis netlist is a LUT1 in the report.
  const [start, end] = [from, to].map((name) =>
    Math.max(netlist.findPin(name), netlist.findPort(name), netlist.findPin(name.replace(/\/I0$/, "/I"))),
  );
  if (start === NONE || end === NONE) return undefined;
  const launch = clockPoints(clockOf(fromClock), fromClock.endsWith("[F]") ? FALL : RISE);
  const { side, kinds } = queryFor(check);
  return timing
    .pathClasses(end, side, { from: launch, throughs: [pinPoints([start])] })
    .filter(({ kind, slack }) => kinds?.includes(kind) && Number.isFinite(slack))
    .map((path) => describePath(design, path))
    .filter((path) => path.toClock === toClock)
    .sort((a, b) => a.slack - b.slack)[0];
}

/** Every path in the report's slack tables, against ours. */
export function comparePaths(design: ReportedDesign, report: TimingReport): PathComparison[] {
  return REPORT_CHECKS.flatMap((check) =>
    listedPaths(report, check).map((vendor) => {
      const ours = ourPath(design, check, vendor);
      const change = (field: "slack" | "relation" | "skew" | "dataDelay"): number =>
        (ours?.[field] ?? Number.NaN) - vendor[field];
      const sign = check === "setup" || check === "recovery" ? 1 : -1;
      const [fromRelation, fromSkew, fromData] = [
        sign * change("relation"),
        -sign * change("skew"),
        -sign * change("dataDelay"),
      ];
      const difference = change("slack");
      const isCrossing = clockOf(vendor.fromClock) !== clockOf(vendor.toClock);
      return {
        check,
        isCrossing,
        vendor,
        ours,
        difference,
        fromRelation,
        fromSkew,
        fromData,
        fromMargins: difference - fromRelation - fromSkew - fromData,
      };
    }),
  );
}

/** The report's failing paths that pass in our timing, or that we do not time. */
export function missedFailures(design: ReportedDesign, report: TimingReport): ReportPath[] {
  return REPORT_CHECKS.flatMap((check) =>
    listedPaths(report, check).filter((path) => path.slack < 0 && (ourPath(design, check, path)?.slack ?? 0) >= 0),
  );
}
