import { roundStep } from "../../analysis/explore/slack-distribution.ts";
import {
  type EndpointChange,
  isFixed,
  isHidden,
  isNewFailure,
  type TimingComparison,
} from "../../analysis/insight/snapshot.ts";
import { checkName } from "../../support/edges.ts";
import { formatCount, plural } from "../../support/wording.ts";
import { CHART_WIDTH, chartView, compact, zeroRule } from "../chart.ts";
import { formatNumber, formatSlack, type Provenance } from "../format.ts";
import { type TableColumn, tableView } from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";

const BINS = 50;

function provenanceOf({ before, after }: TimingComparison): Provenance {
  const [old, now] = [before, after].map(({ delaySources }) => delaySources.join(", "));
  return {
    units: "ns",
    scene: before.scene === after.scene ? after.scene : `${before.scene}, then ${after.scene}`,
    delaySources: old === now ? after.delaySources : [`${old}; then ${now}`],
  };
}

function totalsSentence({ before, after, side }: TimingComparison): string {
  const [old, now] = [before, after].map(({ sides }) => sides[side].totals);
  const worst = `${formatSlack(old.worstSlack)} → ${formatSlack(now.worstSlack)}`;
  const total = `${formatNumber(old.totalNegativeSlack)} → ${formatNumber(now.totalNegativeSlack)}`;
  return `Worst ${checkName(side)} slack ${worst}, total negative ${total}, failing ${formatCount(old.failing)} → ${formatCount(now.failing)}`;
}

function histogramSpec({ before, after, side }: TimingComparison): JsonObject {
  const series = [before, after].map(({ sides }) => sides[side].slacks.filter(Number.isFinite));
  const least = series.reduce((sum, slacks) => slacks.reduce((a, b) => Math.min(a, b), sum), 0);
  const most = series.reduce((sum, slacks) => slacks.reduce((a, b) => Math.max(a, b), sum), 0);
  const step = roundStep(Math.max(most - least, 1e-3) / BINS);
  const first = Math.floor(least / step);
  const [old, now] = series.map((slacks) => {
    const counts = new Array<number>(Math.floor(most / step) - first + 1).fill(0);
    for (const slack of slacks) counts[Math.floor(slack / step) - first]++;
    return counts.map((endpoints, bin) => ({
      from: compact((first + bin) * step),
      to: compact((first + bin + 1) * step),
      endpoints,
    }));
  });
  const names = [before.name, `${after.name}: meets`, `${after.name}: fails`];
  const color = {
    field: "series",
    type: "nominal",
    title: null,
    legend: { orient: "bottom", symbolOpacity: 0.75 },
    scale: { domain: names, range: [COLOURS.muted, COLOURS.passing, COLOURS.failing] },
  };
  const x = { field: "from", type: "quantitative", title: "Slack (ns)", scale: { nice: false } };
  const y = { field: "endpoints", type: "quantitative", title: "Endpoints", axis: { tickMinStep: 1 } };
  const outline = [{ ...old[0], endpoints: 0 }, ...old, { from: old[old.length - 1].to, endpoints: 0 }];
  const tooltip = ["series", "from", "to", "endpoints"].map((field) => ({ field }));
  const bars = (values: readonly object[], opacity: number): JsonObject => ({
    data: { values },
    mark: { type: "rect", opacity },
    encoding: { x, x2: { field: "to" }, y, y2: { datum: 0 }, color, tooltip },
  });
  return {
    width: CHART_WIDTH,
    height: 220,
    layer: [
      bars(
        old.map((bin) => ({ ...bin, series: names[0] })),
        0.25,
      ),
      bars(
        now.map((bin) => ({ ...bin, series: names[bin.from < 0 ? 2 : 1] })),
        0.75,
      ),
      {
        data: { values: outline.map((bin, order) => ({ ...bin, order, series: names[0] })) },
        mark: { type: "line", interpolate: "step-after", strokeWidth: 2 },
        encoding: { x, y, color, order: { field: "order" } },
      },
      zeroRule("x"),
    ],
  };
}

export function comparisonChart(comparison: TimingComparison): View {
  const { before, after } = comparison;
  return chartView({
    title: totalsSentence(comparison),
    notes: [`From ${before.name} to ${after.name}.`],
    provenance: provenanceOf(comparison),
    spec: () => histogramSpec(comparison),
  });
}

function describeChange(row: EndpointChange): string {
  if (row.change === "vanished")
    return `${row.after === undefined ? "deleted" : "no longer timed"}${isHidden(row) ? "; was failing" : ""}`;
  const what = row.change === "appeared" ? (row.before === undefined ? "new" : "now timed") : row.change;
  return `${what}${isNewFailure(row) ? "; now fails" : isFixed(row) ? "; now meets" : ""}`;
}

export function comparisonTable(
  comparison: TimingComparison,
  { digits, maxRows }: { readonly digits?: number; readonly maxRows: number },
): View {
  const { changes, unchanged } = comparison;
  const counts = (["better", "worse", "appeared", "vanished"] as const).flatMap((kind) => {
    const count = changes.filter(({ change }) => change === kind).length;
    return count > 0 ? `${formatCount(count)} ${kind}` : [];
  });
  const hidden = changes.filter(isHidden).length;
  const slack = (heading: string, value: (row: EndpointChange) => number | undefined): TableColumn<EndpointChange> => ({
    heading,
    value,
    kind: "slack",
    unit: "ns",
    digits,
  });
  const difference = ({ before = Infinity, after = Infinity }: EndpointChange): number | undefined =>
    Number.isFinite(after - before) ? after - before : undefined;
  return tableView<EndpointChange>({
    title:
      changes.length === 0
        ? `None of the ${plural(unchanged, "timed endpoint")} moved`
        : `Endpoints: ${[...counts, `${formatCount(unchanged)} unchanged`].join(", ")}`,
    rows: changes,
    maxRows,
    tone: (row) => (isNewFailure(row) ? "failing" : isHidden(row) ? "warning" : undefined),
    columns: [
      { heading: "Endpoint", value: ({ pin }) => pin, kind: "name" },
      slack("Before", ({ before }) => before),
      slack("After", ({ after }) => after),
      { heading: "Change", value: difference, unit: "ns", digits, hasBar: true },
      { heading: "Outcome", value: describeChange },
    ],
    notes:
      hidden > 0
        ? [
            `${plural(hidden, "failing endpoint is", "failing endpoints are")} no longer timed: that removes the check, and makes nothing faster.`,
          ]
        : [],
  });
}
