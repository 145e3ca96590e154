import { roundStep } from "../analysis/explore/slack-distribution.ts";
import { describeProvenance, type Provenance, wrapWords } from "./format.ts";
import { CATEGORIES, COLOURS, type ColourScale } from "./theme.ts";
import type { JsonObject, TableData, View } from "./view.ts";

export const CHART_WIDTH = 640;
const LABEL_HEIGHT = 14;

/** One colour on a light background and another on a dark one, chosen where the chart is drawn. */
export function byBackground(onLight: string, onDark: string): JsonObject {
  return { expr: `background && luminance(background) < 0.2 ? '${onDark}' : '${onLight}'` };
}

/**
 * It sets no colour for text or background. JupyterLab supplies those for its dark theme,
 * and everywhere else they are black on white.
 */
const CONFIG: JsonObject = {
  font: "sans-serif",
  padding: 12,
  view: { stroke: null },
  title: {
    anchor: "start",
    fontSize: 14,
    subtitleFontSize: 11,
    subtitleColor: byBackground("#666666", "#bbbbbb"),
    offset: 12,
  },
  axis: {
    labelFontSize: 11,
    titleFontSize: 11,
    titleFontWeight: "normal",
    labelLimit: 340,
    gridColor: COLOURS.muted,
    gridOpacity: 0.2,
    domainColor: COLOURS.muted,
    tickColor: COLOURS.muted,
  },
  legend: { labelFontSize: 11, titleFontSize: 11, titleFontWeight: "normal", labelLimit: 220 },
  range: { category: CATEGORIES },
  mark: { color: COLOURS.passing },
};

export interface ChartOptions {
  /** The finding, in a sentence. */
  readonly title: string;
  /** Further lines under the title. */
  readonly notes?: readonly string[];
  readonly provenance?: Provenance;
  /** Vega-Lite v5 without title or theme. Called only if the chart is drawn. */
  spec(): JsonObject;
  /** The same result for a terminal, without the title. */
  text?(): string;
  /** The figures behind the picture, for saving. */
  table?(): TableData;
}

export function chartView({ title, notes = [], provenance, spec, text, table }: ChartOptions): View {
  const lines = [...notes, provenance ? describeProvenance(provenance) : ""].filter(Boolean);
  return {
    text: () => `${[title, ...lines, text?.().trimEnd()].filter(Boolean).join("\n")}\n`,
    vegaLite: () => ({
      $schema: "https://vega.github.io/schema/vega-lite/v5.json",
      description: title,
      title: { text: wrapWords(title, 96), subtitle: lines.flatMap((line) => wrapWords(line, 136)) },
      config: CONFIG,
      ...spec(),
    }),
    table,
  };
}

/** A text mark in the colour of the axis labels, which follows the theme. */
export function labelMark(properties: JsonObject = {}): JsonObject {
  return { type: "text", color: byBackground("black", "white"), fontSize: 11, ...properties };
}

/** A layer that marks zero, or another value, on one axis. */
export function zeroRule(channel: "x" | "y", value = 0): JsonObject {
  return {
    data: { values: [{}] },
    mark: { type: "rule", color: COLOURS.muted, strokeWidth: 1.5, strokeDash: [4, 3] },
    encoding: { [channel]: { datum: value, type: "quantitative" } },
  };
}

/** The `scale` of a quantitative colour encoding. */
export function vegaScale({ domain, range }: ColourScale): JsonObject {
  return { type: "linear", domain, range, interpolate: "rgb", clamp: true };
}

/** The `legend` of a scale that crosses zero. Round ticks alone would leave a short failing end without a figure. */
export function gradientLegend({ domain }: ColourScale, gradientLength: number): JsonObject {
  const [least, most] = [domain[0], domain[domain.length - 1]];
  const legend = { gradientLength, titleOrient: "right", tickCount: 7 };
  if (!(least < 0 && most > 0)) return legend;
  const step = roundStep((most - least) / 7);
  const first = Math.ceil(least / step);
  const ticks = Array.from({ length: Math.floor(most / step) - first + 1 }, (_, at) => compact((first + at) * step));
  const hasRoom = first === 0 && (-least / (most - least)) * gradientLength > LABEL_HEIGHT;
  return hasRoom ? { ...legend, values: [least, ...ticks], format: ".2~r" } : legend;
}

/** A colour encoding that tells failing from passing by the sign of a field. */
export function colourBySign(field: string): JsonObject {
  return { condition: { test: `datum[${JSON.stringify(field)}] < 0`, value: COLOURS.failing }, value: COLOURS.passing };
}

/** Five significant digits are more than a picture shows, and keep its data small. */
export function compact(value: number): number {
  return Number(value.toPrecision(5));
}
