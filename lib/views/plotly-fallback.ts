/** A user's Plotly figure as a plain chart of the same data, for the front ends that cannot draw Plotly. */
import { CHART_WIDTH, chartView } from "./chart.ts";
import { AMOUNT_RAMP } from "./theme.ts";
import type { JsonObject } from "./view.ts";

type Axis = "x" | "y";
type Title = string | { readonly text?: string };

interface Trace extends Partial<Record<Axis, readonly unknown[]>> {
  readonly type?: string;
  readonly name?: string;
  readonly mode?: string;
  readonly orientation?: string;
  readonly z?: readonly (readonly unknown[])[];
  readonly xaxis?: string;
  readonly yaxis?: string;
}

export interface PlotlyFigure {
  readonly data: readonly Trace[];
  readonly layout?: { readonly title?: Title; readonly barmode?: string } & Partial<
    Record<`${Axis}axis`, { readonly title?: Title; readonly type?: string }>
  >;
}

/** The data goes into the notebook a second time, so a larger figure has no stand-in. */
const MAX_POINTS = 5000;
/** Plotly's own rule for a scatter trace with no mode. */
const MOST_MARKED_POINTS = 20;

const textOf = (title: Title | undefined): string | undefined => (typeof title === "string" ? title : title?.text);
const countOf = ({ x, y, z }: Trace): number => z?.flat().length ?? Math.max(x?.length ?? 0, y?.length ?? 0);

function rowsOf(trace: Trace, name: string): JsonObject[] {
  const at = (axis: Axis, index: number): unknown => (trace[axis] ? trace[axis][index] : index);
  if (trace.z) return trace.z.flatMap((row, y) => row.map((z, x) => ({ x: at("x", x), y: at("y", y), z })));
  return Array.from({ length: countOf(trace) }, (_, step) => ({ x: at("x", step), y: at("y", step), step, name }));
}

function layerOf(trace: Trace, name: string, { data, layout }: PlotlyFigure): JsonObject | undefined {
  const { type = "scatter", mode = countOf(trace) < MOST_MARKED_POINTS ? "lines+markers" : "lines" } = trace;
  const values = rowsOf(trace, name);
  const place = (field: Axis, isDiscrete = false): JsonObject => {
    const { title, type: scale } = layout?.[`${field}axis`] ?? {};
    const named = { field, title: textOf(title) ?? null };
    if (isDiscrete || values.some((row) => typeof row[field] === "string"))
      return { ...named, type: "nominal", sort: null };
    return { ...named, type: "quantitative", scale: scale === "log" ? { type: "log" } : { zero: type === "bar" } };
  };
  const color = { field: "name", type: "nominal", title: null, legend: data.length > 1 ? {} : null };
  const layer = (mark: JsonObject, encoding: JsonObject): JsonObject => ({ data: { values }, mark, encoding });
  const opacity = data.length > 1 ? 0.6 : 1;
  const [along, across]: Axis[] =
    trace.orientation === "h" || (type === "histogram" && !trace.x) ? ["y", "x"] : ["x", "y"];
  if (type === "scatter" || type === "scattergl") {
    const encoding = { x: place("x"), y: place("y"), color };
    return mode.includes("lines")
      ? layer({ type: "line", point: mode.includes("markers") }, { ...encoding, order: { field: "step" } })
      : layer({ type: "circle" }, encoding);
  }
  // Each trace is a layer of its own, which cannot be stacked on another.
  if (data.length > 1 && /stack|relative/.test(layout?.barmode ?? "")) return undefined;
  if (type === "bar")
    return layer({ type: "bar", opacity }, { [along]: place(along, true), [across]: place(across), color });
  if (type === "histogram" && !trace[across]) {
    const bins = { ...place(along), ...(place(along).type === "quantitative" ? { bin: { maxbins: 40 } } : {}) };
    return layer({ type: "bar", opacity }, { [along]: bins, [across]: { aggregate: "count", title: "count" }, color });
  }
  if (type !== "heatmap" || !trace.z) return undefined;
  const shade = { field: "z", type: "quantitative", title: null, scale: { range: AMOUNT_RAMP } };
  return layer(
    { type: "rect" },
    { x: place("x", true), y: { ...place("y", true), scale: { reverse: true } }, color: shade },
  );
}

/** Undefined unless every trace can be shown: a chart that lacked some would mislead. */
export function plotlyAsVegaLite(figure: PlotlyFigure): JsonObject | undefined {
  const { data, layout } = figure;
  const isPlain = ({ x = [], y = [], z = [], xaxis = "x", yaxis = "y" }: Trace): boolean =>
    [x, y, z].every(Array.isArray) && z.every(Array.isArray) && xaxis === "x" && yaxis === "y";
  if (!data.every(isPlain) || data.reduce((sum, trace) => sum + countOf(trace), 0) > MAX_POINTS) return undefined;
  const layer = data.map((trace, index) => layerOf(trace, trace.name ?? `trace ${index}`, figure));
  if (layer.length === 0 || layer.includes(undefined)) return undefined;
  return chartView({
    title: textOf(layout?.title) ?? "",
    notes: ["A plain form of a Plotly figure, which JupyterLab draws with the Edgewise extension."],
    spec: () => ({ width: CHART_WIDTH, height: 300, layer }),
  }).vegaLite?.();
}
