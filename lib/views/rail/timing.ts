import type { SaggedPath, SaggedStage } from "../../analysis/rail/rail-timing.ts";
import { plural } from "../../support/wording.ts";
import type { Totals } from "../../timing/types.ts";
import { CHART_WIDTH, chartView, compact } from "../chart.ts";
import { formatSlack, type Provenance, shortenName } from "../format.ts";
import { tableView } from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { View } from "../view.ts";

export interface SlackChange {
  readonly name: string;
  readonly before: number;
  readonly after: number;
}

export interface TotalsChange {
  readonly check: string;
  readonly before: Totals;
  readonly after: Totals;
}

const PICOSECONDS = 1e3;
const MOST_BARS = 40;

function describeCost(before: number, after: number): string {
  const cost = (before - after) * PICOSECONDS;
  return `${cost < 0 ? "gains" : "costs"} ${Math.abs(cost).toFixed(1)} ps`;
}

export function totalsChangeTable(rows: readonly TotalsChange[], provenance: Provenance): View {
  const [{ check, before, after }] = rows;
  const slack = { kind: "slack", unit: "ns" } as const;
  return tableView<TotalsChange>({
    title:
      after.constrained === 0
        ? `No endpoint has a ${check} constraint`
        : `The drop ${describeCost(before.worstSlack, after.worstSlack)} of ${check} slack: ${formatSlack(before.worstSlack)} → ${formatSlack(after.worstSlack)} ns, with ${plural(after.failing, "failing endpoint")}`,
    provenance,
    rows,
    columns: [
      { heading: "Check", value: (row) => row.check },
      { heading: "Worst, ideal", value: (row) => row.before.worstSlack, ...slack },
      { heading: "Worst, with drop", value: (row) => row.after.worstSlack, ...slack },
      { heading: "TNS, ideal", value: (row) => row.before.totalNegativeSlack, ...slack },
      { heading: "TNS, with drop", value: (row) => row.after.totalNegativeSlack, ...slack },
      { heading: "Failing, ideal", value: (row) => row.before.failing },
      { heading: "Failing, with drop", value: (row) => row.after.failing },
    ],
    notes: ["Wire delays and the margins of setup and hold checks are not scaled."],
  });
}

export function endpointChangeTable(rows: readonly SlackChange[], rowCount: number): View {
  return tableView<SlackChange>({
    rows,
    rowCount,
    empty: "No endpoint is constrained.",
    columns: [
      { heading: "Endpoint", value: ({ name }) => name, kind: "name" },
      { heading: "Ideal supply", value: ({ before }) => before, kind: "slack", unit: "ns" },
      { heading: "With drop", value: ({ after }) => after, kind: "slack", unit: "ns" },
      {
        heading: "Cost",
        unit: "ps",
        digits: 1,
        value: ({ before, after }) => (before - after) * PICOSECONDS,
        hasBar: true,
      },
    ],
    tone: ({ before, after }) => (before >= 0 && after < 0 ? "failing" : undefined),
  });
}

function pathTitle({ startpoint, endpoint, before, after }: SaggedPath): string {
  const ends = `${shortenName(startpoint, 32)} → ${shortenName(endpoint, 32)}`;
  return `The drop ${describeCost(before, after)} on ${ends}: slack ${formatSlack(before)} → ${formatSlack(after)} ns`;
}

export function saggedPathTable(path: SaggedPath, provenance?: Provenance): ReturnType<typeof tableView> {
  return tableView<SaggedStage>({
    title: pathTitle(path),
    provenance,
    rows: path.stages,
    empty: "The path has no cell.",
    columns: [
      { heading: "Pin", value: ({ pin }) => pin, kind: "name" },
      { heading: "Cell", value: ({ cell }) => cell },
      ...(path.stages.some(({ network }) => network !== "data")
        ? [{ heading: "On", value: ({ network }: SaggedStage) => network }]
        : []),
      { heading: "Drop", unit: "mV", digits: 2, value: ({ drop }) => drop * 1e3, hasBar: true },
      { heading: "Factor", digits: 4, value: ({ factor }) => factor },
      { heading: "Ideal delay", unit: "ns", digits: 4, value: ({ before }) => before },
      { heading: "With drop", unit: "ns", digits: 4, value: ({ after }) => after },
      { heading: "Added", unit: "ps", digits: 2, value: ({ before, after }) => (after - before) * PICOSECONDS },
    ],
  });
}

/** The drop at each cell of a path, beside the delay that it adds. A long path keeps the cells that lose most. */
export function saggedPathChart(path: SaggedPath, provenance: Provenance): View {
  const all = path.stages.map(({ pin, cell, drop, before, after }, step) => ({
    label: `${step + 1}. ${shortenName(pin, 36)}`,
    cell,
    drop: Number.isNaN(drop) ? null : compact(drop * 1e3),
    added: compact((after - before) * PICOSECONDS),
  }));
  const kept = new Set(all.toSorted((a, b) => b.added - a.added).slice(0, MOST_BARS));
  const panel = (field: string, title: string, color: string, hasLabels: boolean): object => ({
    width: CHART_WIDTH / 2 - 40,
    height: { step: 15 },
    mark: { type: "bar", color },
    encoding: {
      y: { field: "label", type: "nominal", sort: null, title: null, axis: hasLabels ? { ticks: false } : null },
      x: { field, type: "quantitative", title },
      tooltip: [{ field: "label", title: "pin" }, { field: "cell" }, { field, title }],
    },
  });
  const table = saggedPathTable(path);
  return chartView({
    title: pathTitle(path),
    notes: kept.size < all.length ? [`Only the ${kept.size} of ${all.length} cells that lose most are shown.`] : [],
    provenance,
    spec: () => ({
      data: { values: all.filter((row) => kept.has(row)) },
      hconcat: [
        panel("drop", "supply lost at the cell (mV)", COLOURS.wire, true),
        panel("added", "delay added (ps)", COLOURS.cell, false),
      ],
    }),
    text: () => table.text().replace(/^.*\n/, ""),
    table: table.table,
  });
}
