import { type ClockComparison, isWithinTolerance, type PathComparison } from "../../analysis/gowin/agreement.ts";
import { REPORT_CHECKS, type ReportClock } from "../../formats/gowin/timing-report.ts";
import { plural } from "../../support/wording.ts";
import type { Provenance } from "../format.ts";
import { headingHtml, notesHtml, stackViews, type TableColumn, tableView } from "../table.ts";
import type { View } from "../view.ts";

export function openedView(heading: string, notes: readonly string[]): View {
  return {
    text: () => `${[heading, ...notes].join("\n")}\n`,
    html: () => headingHtml(heading, undefined) + notesHtml(notes),
  };
}

function agreementOf({ vendor, ours, isSame }: ClockComparison): string {
  if (!vendor || !ours) return vendor ? "only the vendor has it" : "only we have it";
  return isSame ? "same" : `the vendor's is ${vendor.period} {${vendor.rise} ${vendor.fall}}`;
}

/** Each clock against its Fmax: ours, the vendor's or both. */
export function clockTableView(
  rows: readonly ClockComparison[],
  provenance: Provenance,
  { isCompared = false, isStale = false } = {},
): View {
  const hasOurs = rows.some(({ ours }) => ours);
  const untimed = [...new Set(rows.flatMap((row) => row.untimed))];
  const clock = ({ ours, vendor }: ClockComparison): ReportClock => (ours ?? vendor) as ReportClock;
  const target = (row: ClockComparison): number => 1000 / clock(row).period;
  const isTooSlow = (row: ClockComparison): boolean =>
    ((row.ours ? row.ourFrequency : row.vendorFrequency) ?? Infinity) < target(row);
  const columns: (TableColumn<ClockComparison> | false)[] = [
    { heading: "Clock", value: ({ name }) => name, kind: "name" },
    { heading: "Kind", value: (row) => clock(row).implied ?? clock(row).type.toLowerCase() },
    { heading: "Period", unit: "ns", value: (row) => clock(row).period },
    { heading: "Target", unit: "MHz", value: target },
    hasOurs && { heading: "Fmax", unit: "MHz", value: ({ ourFrequency }) => ourFrequency },
    rows.some(({ vendor }) => vendor) && {
      heading: !hasOurs ? "Vendor's Fmax" : isStale ? "Vendor's, stale" : "Vendor's",
      unit: "MHz",
      value: ({ vendorFrequency }) => vendorFrequency,
    },
    untimed.length > 0 && { heading: "Partial", value: (row) => (row.untimed.length > 0 ? "yes" : "") },
    isCompared && { heading: "Waveform", value: agreementOf },
  ];
  const title = isCompared
    ? `${rows.filter(({ isSame }) => isSame).length} of ${plural(rows.length, "clock")} match the vendor's`
    : undefined;
  return tableView({
    title,
    provenance,
    rows,
    columns: columns.filter((column) => column !== false),
    empty: "There are no clocks.",
    tone: (row) =>
      isTooSlow(row) ? "failing" : clock(row).implied === "default" || row.untimed.length > 0 ? "warning" : undefined,
    notes: [
      "Fmax counts only a clock's paths to itself; it is blank if there are none.",
      ...(untimed.length > 0
        ? [
            `A partial clock also drives blocks that are not timed, so our Fmax may be far too high: ${untimed.join(", ")}.`,
          ]
        : []),
    ],
  });
}

/** To the vendor's three decimals, so that no remainder prints as -0.000. */
const rounded = (time: number): number => Math.round(time * 1000) / 1000 + 0;

export function agreementView(paths: readonly PathComparison[], listsAll: boolean): View {
  const groups = REPORT_CHECKS.flatMap((check) =>
    [false, true].map((isCrossing) => paths.filter((path) => path.check === check && path.isCrossing === isCrossing)),
  ).filter((group) => group.length > 0);
  const extreme = (group: PathComparison[], pick: typeof Math.min): number | undefined => {
    const differences = group.map(({ difference }) => difference).filter(Number.isFinite);
    return differences.length > 0 ? pick(...differences) : undefined;
  };
  const outside = paths.filter((path) => !isWithinTolerance(path));
  const summary = tableView({
    title: `${paths.length - outside.length} of the report's ${plural(paths.length, "path")} agree within 0.3 ns (setup, recovery) or 0.05 ns (hold, removal)`,
    rows: groups,
    columns: [
      { heading: "Check", value: ([{ check }]) => check },
      { heading: "Clocks", value: ([{ isCrossing }]) => (isCrossing ? "crossing" : "same") },
      { heading: "Paths", value: (group) => group.length },
      { heading: "Agree", value: (group) => group.filter(isWithinTolerance).length },
      { heading: "Least difference", unit: "ns", value: (group) => extreme(group, Math.min) },
      { heading: "Most difference", unit: "ns", value: (group) => extreme(group, Math.max) },
    ],
    notes: ["A difference is our slack minus the vendor's, so a negative one is on the safe side."],
  });
  const rows = listsAll ? paths : outside;
  const details = tableView({
    rows,
    columns: [
      { heading: "Check", value: ({ check }) => check },
      { heading: "Vendor's", value: ({ vendor }) => vendor.slack, kind: "slack" },
      { heading: "Ours", value: ({ ours }) => ours?.slack ?? "not timed", kind: "slack" },
      { heading: "Edges", digits: 3, value: ({ fromRelation }) => rounded(fromRelation) },
      { heading: "Skew", digits: 3, value: ({ fromSkew }) => rounded(fromSkew) },
      { heading: "Data", digits: 3, value: ({ fromData }) => rounded(fromData) },
      { heading: "Margins", digits: 3, value: ({ fromMargins }) => rounded(fromMargins) },
      { heading: "To", value: ({ vendor }) => vendor.to, kind: "name" },
      { heading: "From", value: ({ vendor }) => vendor.from, kind: "name" },
      { heading: "Launch", value: ({ vendor }) => vendor.fromClock, kind: "name" },
      { heading: "Capture", value: ({ vendor }) => vendor.toClock, kind: "name" },
    ],
    notes: ["Edges, skew, data and margins are the parts of the difference, in ns."],
  });
  return stackViews(rows.length > 0 ? [summary, details] : [summary]);
}
