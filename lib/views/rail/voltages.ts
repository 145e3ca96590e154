import { roundStep } from "../../analysis/explore/slack-distribution.ts";
import type { NetSummary, PinDrop } from "../../analysis/rail/results.ts";
import { formatCount, plural } from "../../support/wording.ts";
import { CHART_WIDTH, chartView, compact } from "../chart.ts";
import { shortenName } from "../format.ts";
import { quantity, quantityColumn } from "../power/quantities.ts";
import { tableView } from "../table.ts";
import { CATEGORIES } from "../theme.ts";
import type { View } from "../view.ts";
import { dropWord } from "./context.ts";

/** Two decimals, or more for a small drop. */
function millivolts(volts: number): string {
  return (volts * 1e3).toFixed(Math.abs(volts) < 0.01 ? 4 : 2);
}

export function* pinDropLines(title: string, rows: readonly PinDrop[]): Iterable<string> {
  yield title;
  for (const [at, { drop, name, cell }] of rows.entries())
    yield `${at + 1}: ${millivolts(drop)} (mV) at ${name}${cell ? ` (${cell})` : ""}`;
}

export function summaryLines({ net, kind, nominal, worst, mean, load, sources, nodes }: NetSummary): string[] {
  const figures = Number.isNaN(worst)
    ? "no load"
    : `largest ${dropWord(kind)} ${millivolts(worst)} mV, mean ${millivolts(mean)} mV`;
  return [
    `Net ${net} at ${nominal} V: ${figures}; ${quantity(load, "A")} through ${plural(sources, "tap")}, ${plural(nodes, "node")}`,
  ];
}

export function summaryTable(rows: readonly NetSummary[], supply: number, notes: readonly string[]): View {
  const findings = rows
    .filter(({ worst }) => !Number.isNaN(worst))
    .map(({ net, kind, worst }) => `${net} ${dropWord(kind)}s by up to ${quantity(worst, "V")}`);
  return tableView<NetSummary>({
    title: findings.join("; ") || "Nothing draws on the grid",
    rows,
    columns: [
      { heading: "Net", value: ({ net }) => net },
      { heading: "Taps at", unit: "V", value: ({ nominal }) => nominal },
      { heading: "Worst", unit: "mV", value: ({ worst }) => worst * 1e3 },
      {
        heading: "Of the supply",
        unit: "%",
        digits: 2,
        value: ({ worst }) => (supply > 0 ? (100 * worst) / supply : undefined),
      },
      { heading: "At", value: ({ worstAt }) => worstAt, kind: "name" },
      { heading: "Mean", unit: "mV", value: ({ mean }) => mean * 1e3 },
      quantityColumn("Load", "A", rows, ({ load }) => load),
      { heading: "Taps", value: ({ sources }) => sources },
      { heading: "Nodes", value: ({ nodes }) => nodes },
      ...(rows.some((row) => row.floatingPins > 0)
        ? [{ heading: "Floating pins", value: (row: NetSummary) => row.floatingPins }]
        : []),
    ],
    tone: ({ floatingPins }) => (floatingPins > 0 ? "failing" : undefined),
    notes,
  });
}

export function pinDropTable(title: string, rows: readonly PinDrop[], notes: readonly string[]): View {
  return tableView<PinDrop>({
    title,
    rows,
    columns: [
      { heading: "Drop or rise", unit: "mV", value: ({ drop }) => drop * 1e3, hasBar: true },
      { heading: "At", value: ({ name }) => name, kind: "name" },
      { heading: "Net", value: ({ net }) => net },
      ...(rows.some(({ cell }) => cell) ? [{ heading: "Cell", value: ({ cell }: PinDrop) => cell }] : []),
      { heading: "Voltage", unit: "V", digits: 4, value: ({ volts }) => volts },
      quantityColumn("Current", "A", rows, ({ amperes }) => amperes),
    ],
    notes,
  });
}

export interface DropSeries {
  readonly name: string;
  /** In volts. */
  readonly drops: Float64Array;
}

/** How many cells or pins have each drop, for one result or two. */
export function dropHistogram(
  series: readonly DropSeries[],
  subject: string,
  noun: string,
  bins: number,
  notes: readonly string[],
): View {
  const worst = series.map(({ drops }) => drops.reduce((most, drop) => Math.max(most, drop), 0));
  const step = roundStep((Math.max(...worst) * 1e3 || 1) / bins);
  const rows = series.flatMap(({ name, drops }) => {
    const counts = new Map<number, number>();
    for (const drop of drops)
      counts.set(Math.floor((drop * 1e3) / step), (counts.get(Math.floor((drop * 1e3) / step)) ?? 0) + 1);
    return [...counts]
      .sort(([a], [b]) => a - b)
      .map(([bin, count]) => ({ result: name, from: compact(bin * step), to: compact((bin + 1) * step), count }));
  });
  const findings = series.map(
    ({ name }, at) => `${quantity(worst[at], "V")}${series.length > 1 ? ` in ${shortenName(name)}` : ""}`,
  );
  const scale = { domain: series.map(({ name }) => name), range: [CATEGORIES[0], CATEGORIES[4]] };
  return chartView({
    title: `The largest ${subject} is ${findings.join(", against ")}`,
    notes,
    spec: () => ({
      width: CHART_WIDTH,
      height: 220,
      data: { values: rows },
      mark: { type: "bar", opacity: series.length > 1 ? 0.65 : 1 },
      encoding: {
        x: {
          field: "from",
          type: "quantitative",
          bin: { binned: true },
          title: `${subject} (mV)`,
          scale: { zero: true },
        },
        x2: { field: "to" },
        y: { field: "count", type: "quantitative", title: noun, stack: null },
        color: {
          field: "result",
          type: "nominal",
          scale,
          legend: series.length > 1 ? { orient: "top", title: null } : null,
        },
        tooltip: [{ field: "from" }, { field: "to" }, { field: "count", title: noun }],
      },
    }),
    text: () =>
      rows.map(({ result, from, to, count }) => `  ${result}: ${from} to ${to} mV: ${formatCount(count)}`).join("\n"),
    table: () => ({
      columns: ["Result", "From (mV)", "To (mV)", "Count"],
      rows: rows.map((row) => Object.values(row)),
    }),
  });
}
