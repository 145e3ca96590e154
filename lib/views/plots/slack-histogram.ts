import type { SlackDistribution } from "../../analysis/explore/slack-distribution.ts";
import { formatCount, plural } from "../../support/wording.ts";
import { CHART_WIDTH, chartView, labelMark, zeroRule } from "../chart.ts";
import { formatNumber, type Provenance } from "../format.ts";
import { CATEGORIES, COLOURS, FAILING_SHADES } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";

/** A slack to point out, such as that of an annotated endpoint. */
export interface SlackFlag {
  readonly slack: number;
  readonly label: string;
}

export interface HistogramOptions {
  /** "setup" or "hold". */
  readonly check: string;
  /** What is counted; default "endpoint". */
  readonly noun?: string;
  /** What the groups are; default "clock". */
  readonly groupedBy?: string;
  readonly provenance?: Provenance;
  readonly notes?: readonly string[];
  readonly flags?: readonly SlackFlag[];
}

export interface HistogramSeries {
  readonly name: string;
  readonly colour: string;
  readonly bars: readonly { from: number; to: number; count: number; base: number }[];
}

const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);

/** Each group's failing part and its passing part, stacked. */
export function histogramSeries({ groups, bins }: SlackDistribution): HistogramSeries[] {
  // Not by rank, or two clocks would swap colours as a slider moves.
  const byName = groups.toSorted();
  const part = (isFailing: boolean): HistogramSeries[] =>
    groups.map((group, index) => ({
      name: isFailing ? `${group}, failing` : group,
      colour: isFailing ? FAILING_SHADES[index] : CATEGORIES[byName.indexOf(group)],
      bars: bins
        .filter(({ from, counts }) => from < 0 === isFailing && counts[index] > 0)
        .map(({ from, to, counts }) => ({ from, to, count: counts[index], base: sum(counts.slice(0, index)) })),
    }));
  return [...part(true), ...part(false)].filter(({ bars }) => bars.length > 0);
}

const binWidth = ({ bins }: SlackDistribution): number => (bins.length > 0 ? bins[0].to - bins[0].from : 1);

/** The bins and zero, with a bin's room on either side. */
export function slackDomain(distribution: SlackDistribution): [number, number] {
  const [{ bins }, margin] = [distribution, binWidth(distribution)];
  return [Math.min(0, bins[0]?.from ?? 0) - margin, Math.max(0, bins.at(-1)?.to ?? 0) + margin];
}

export function describeSlacks(distribution: SlackDistribution, check: string, noun = "endpoint"): string {
  const { failing, constrained, worstSlack, totalNegativeSlack } = distribution;
  if (constrained === 0) return `No ${noun} has a ${check} constraint`;
  const [all, worst] = [plural(constrained, noun), `worst slack ${formatNumber(worstSlack)} ns`];
  if (failing === 0)
    return `${constrained === 1 ? "The one constrained" : "All"} ${constrained === 1 ? `${noun} meets` : `${all} meet`} ${check}: ${worst}`;
  return `${formatCount(failing)} of ${all} ${failing === 1 ? "fails" : "fail"} ${check}: ${worst}, total ${formatNumber(totalNegativeSlack)} ns`;
}

function histogramText({ bins }: SlackDistribution): string {
  const tallest = Math.max(...bins.map(({ counts }) => sum(counts)));
  const digits = Math.max(3, ...bins.map(({ from }) => (String(from).split(".")[1] ?? "").length));
  return bins
    .filter(({ counts }) => sum(counts) > 0)
    .map(({ from, to, counts }) => {
      const range = [from, to].map((bound) => formatNumber(bound, digits).padStart(digits + 5)).join(" to ");
      const marks = (from < 0 ? "!" : "#").repeat(Math.ceil((40 * sum(counts)) / tallest));
      return `${range} ${formatCount(sum(counts)).padStart(8)} ${marks}`;
    })
    .join("\n");
}

function histogramSpec(distribution: SlackDistribution, options: HistogramOptions): JsonObject {
  const { check, noun = "endpoint", groupedBy = "clock", flags = [] } = options;
  const { bins } = distribution;
  const series = histogramSeries(distribution);
  const domain = slackDomain(distribution);
  const tallest = Math.max(1, ...bins.map(({ counts }) => sum(counts)));
  const x = {
    type: "quantitative",
    title: `${check} slack (ns)`,
    scale: { domain, nice: false },
    axis: { grid: false, tickCount: 10 },
  };
  const y = { type: "quantitative", title: `${noun}s`, axis: { format: ",d", tickCount: Math.min(6, tallest) } };
  // A few failures among many passes make a bar too low to see, so it gets its count.
  const lowFailures = bins
    .map(({ from, to, counts }) => ({ at: (from + to) / 2, count: sum(counts) }))
    .filter(({ at, count }) => at < 0 && count > 0 && count < tallest / 50);
  const failingSide = {
    data: { values: [{ from: domain[0], to: 0 }] },
    mark: { type: "rect", color: COLOURS.failing, opacity: 0.07 },
    encoding: { x: { field: "from", ...x }, x2: { field: "to" } },
  };
  const bars = {
    data: {
      values: series.flatMap(({ name, bars }) => bars.map((bar) => ({ ...bar, top: bar.base + bar.count, name }))),
    },
    mark: { type: "rect", xOffset: 0.5, x2Offset: -0.5 },
    encoding: {
      x: { field: "from", ...x },
      x2: { field: "to" },
      y: { field: "top", ...y },
      y2: { field: "base" },
      color: {
        field: "name",
        type: "nominal",
        title: groupedBy,
        scale: { domain: series.map(({ name }) => name), range: series.map(({ colour }) => colour) },
        legend: series.length > 0 ? { symbolType: "square" } : null,
      },
      tooltip: [
        { field: "name", title: groupedBy },
        { field: "from", title: "slack from (ns)" },
        { field: "to", title: "to (ns)" },
        { field: "count", title: `${noun}s` },
      ],
    },
  };
  const barWidth = (CHART_WIDTH * binWidth(distribution)) / (domain[1] - domain[0]);
  const fitsUpright = lowFailures.every(({ count }) => 6 * `${count}`.length <= barWidth);
  const counts = {
    data: { values: lowFailures },
    mark: {
      type: "text",
      color: COLOURS.failing,
      fontSize: 9,
      ...(fitsUpright ? { dy: -6 } : { angle: 270, align: "left", dx: 4 }),
    },
    encoding: { x: { field: "at", ...x }, y: { field: "count", ...y }, text: { field: "count" } },
  };
  const flagged = flags
    .map((flag, index) => ({ ...flag, mark: `▼${index + 1}` }))
    .filter(({ slack }) => slack >= domain[0] && slack <= domain[1]);
  const flagLayer = {
    data: { values: flagged },
    mark: labelMark({ color: COLOURS.note, y: 6, align: "left", dx: -4 }),
    encoding: { x: { field: "slack", ...x }, text: { field: "mark" }, tooltip: { field: "label" } },
  };
  return { width: CHART_WIDTH, height: 260, layer: [failingSide, bars, zeroRule("x"), counts, flagLayer] };
}

export function slackHistogramView(distribution: SlackDistribution, options: HistogramOptions): View {
  const { check, noun = "endpoint", provenance, flags = [] } = options;
  const { unconstrained, beyondRange, bins, groups } = distribution;
  return chartView({
    title: describeSlacks(distribution, check, noun),
    notes: [
      unconstrained > 0 ? `Not shown: ${plural(unconstrained, `unconstrained or cut ${noun}`)}.` : "",
      distribution.constrained === 0
        ? "create_clock and read_sdc constrain a design; check_constraints finds what is missing."
        : "",
      beyondRange > 0 ? `Not shown: ${plural(beyondRange, noun)} with more slack than the limit.` : "",
      ...flags.map(({ label }, index) => `▼${index + 1} ${label}`),
      ...(options.notes ?? []),
    ],
    provenance,
    spec: () => histogramSpec(distribution, options),
    text: () => histogramText(distribution),
    table: () => ({
      columns: ["Slack from (ns)", "Slack to (ns)", ...groups],
      rows: bins.map(({ from, to, counts }) => [from, to, ...counts]),
    }),
  });
}
