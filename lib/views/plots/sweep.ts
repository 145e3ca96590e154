import { CHART_WIDTH, chartView, colourBySign, zeroRule } from "../chart.ts";
import type { Provenance } from "../format.ts";
import { tableView } from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";

export interface SweepPoint {
  readonly value: number | string;
  /** By the name of the measure. */
  readonly results: Readonly<Record<string, number>>;
}

export interface Sweep {
  readonly parameter: string;
  readonly points: readonly SweepPoint[];
}

const MAX_PANELS = 6;

const measuresOf = ({ points }: Sweep): string[] => [...new Set(points.flatMap(({ results }) => Object.keys(results)))];
const isSlack = (measure: string): boolean => /slack|^[wt]ns$/i.test(measure);
const brief = (value: number): string => String(Number(value.toPrecision(4)));

function findingOf(sweep: Sweep): string {
  const { parameter } = sweep;
  const [measure] = measuresOf(sweep);
  const points = sweep.points.filter(({ results }) => Number.isFinite(results[measure]));
  const subject = isSlack(measure) ? measure[0].toUpperCase() + measure.slice(1) : measure;
  if (points.length === 0) return `${subject} has no finite value at any ${parameter}`;
  const results = points.map((point) => point.results[measure]);
  const turn = results.findIndex((result, at) => at > 0 && result < 0 !== results[at - 1] < 0);
  if (turn < 0 || !isSlack(measure))
    return `${subject} runs from ${brief(Math.min(...results))} to ${brief(Math.max(...results))} over ${parameter}`;
  const [before, after] = [points[turn - 1].value, points[turn].value];
  // Between whole numbers that are one apart, such as counts of cycles, there may be no value to interpolate.
  if (
    typeof before !== "number" ||
    typeof after !== "number" ||
    (Number.isInteger(before) && Math.abs(after - before) === 1)
  )
    return `${subject} changes sign between ${parameter} = ${before} and ${after}`;
  const share = results[turn - 1] / (results[turn - 1] - results[turn]);
  return `${subject} crosses zero at ${parameter} ≈ ${Number((before + share * (after - before)).toPrecision(3))}`;
}

function panel(
  { parameter, points }: Sweep,
  measure: string,
  unit: string | undefined,
  place: number,
  count: number,
): JsonObject {
  const [height, isLast] = [place === 0 || count === 2 ? 200 : 120, place === count - 1];
  const isNumeric = points.every(({ value }) => typeof value === "number");
  const isWhole = points.every(({ value }) => Number.isInteger(value));
  const values = points.map(({ value, results }) => ({
    value,
    result: Number.isFinite(results[measure]) ? results[measure] : null,
  }));
  const title = isLast ? parameter : null;
  const x = isNumeric
    ? {
        field: "value",
        type: "quantitative",
        title,
        scale: { zero: false, nice: false, padding: 12 },
        axis: isWhole ? { tickMinStep: 1, format: "d" } : {},
      }
    : { field: "value", type: "nominal", title, sort: null, axis: { labelAngle: points.length > 8 ? -40 : 0 } };
  const encoding = {
    x,
    y: {
      field: "result",
      type: "quantitative",
      title: unit ? `${measure} (${unit})` : measure,
      axis: { tickCount: Math.round(height / 40) },
    },
  };
  const tooltip = [
    { field: "value", title: parameter },
    { field: "result", title: measure },
  ];
  const color = isSlack(measure) ? colourBySign("result") : { value: COLOURS.passing };
  const line = isNumeric ? [{ mark: { type: "line", color: COLOURS.muted }, encoding }] : [];
  const marks = {
    mark: isNumeric ? { type: "circle", size: 55, opacity: 1 } : "bar",
    encoding: { ...encoding, color, tooltip },
  };
  return {
    width: CHART_WIDTH,
    height,
    data: { values },
    layer: [...line, marks, ...(isSlack(measure) ? [zeroRule("y")] : [])],
  };
}

/** A chart with a panel for each measure, and the table of its figures. */
export function sweepViews(sweep: Sweep, provenance?: Provenance): [View, View] {
  const measures = measuresOf(sweep);
  const table = tableView<SweepPoint>({
    rows: sweep.points,
    columns: [
      { heading: sweep.parameter, value: ({ value }) => value },
      ...measures.map((measure) => ({
        heading: measure,
        unit: provenance?.units,
        kind: isSlack(measure) ? ("slack" as const) : undefined,
        value: ({ results }: SweepPoint) => results[measure],
      })),
    ],
  });
  const drawn = measures.slice(0, MAX_PANELS);
  const chart = chartView({
    title: findingOf(sweep),
    notes: measures.length > drawn.length ? [`The first ${MAX_PANELS} of ${measures.length} measures.`] : [],
    provenance,
    spec: () => ({
      spacing: 10,
      vconcat: drawn.map((measure, at) => panel(sweep, measure, provenance?.units, at, drawn.length)),
    }),
    table: table.table,
  });
  return [chart, table];
}
