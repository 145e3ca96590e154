import type { Point } from "../design/placement.ts";
import { groupBy } from "../support/multimap.ts";
import { byBackground, labelMark } from "./chart.ts";
import { escapeHtml } from "./html.ts";
import { COLOURS } from "./theme.ts";
import type { JsonObject } from "./view.ts";

export interface Stroke {
  readonly points: readonly Point[];
  readonly colour: string;
  readonly width: number;
  /** Closes the outline and tints the inside. */
  readonly isClosed?: boolean;
  readonly isDashed?: boolean;
}

export interface Label extends Point {
  readonly text: string;
  readonly size: number;
  readonly align: "left" | "center" | "right";
  /** By default the theme's colour for text. */
  readonly colour?: string;
  readonly tooltip?: string;
}

/** A picture in pixels, with y downwards, that can become a chart or SVG. */
export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly strokes: readonly Stroke[];
  readonly dots: readonly (Point & { readonly colour: string })[];
  readonly labels: readonly Label[];
}

const TINT = 0.12;
const DASH = [3, 4];
const round = (value: number): number => Math.round(value * 10) / 10;

/** Grey is a mid-tone that lines can bear on either background, but small text cannot. */
const inkOf = (colour: string): unknown => (colour === COLOURS.muted ? byBackground("#666666", "#bbbbbb") : colour);

/** Vega-Lite, unlike SVG, comes with a PNG for an untrusted notebook, and follows the theme. */
export function drawingSpec({ width, height, strokes, dots, labels }: Drawing): JsonObject {
  const pixels = (field: string): JsonObject => ({ field, type: "quantitative", scale: null, axis: null });
  const at = { x: pixels("x"), y: pixels("y") };
  const strokeLayers = [
    ...groupBy(strokes, (stroke) => `${stroke.colour} ${stroke.width} ${stroke.isClosed} ${stroke.isDashed}`).values(),
  ]
    .sort(([a], [b]) => a.width - b.width)
    .map((group) => {
      const { colour, width, isClosed, isDashed } = group[0];
      const inside = isClosed ? { interpolate: "linear-closed", fill: colour, fillOpacity: TINT } : {};
      return {
        data: {
          values: group.flatMap(({ points }, s) => points.map(({ x, y }, i) => ({ x: round(x), y: round(y), s, i }))),
        },
        mark: {
          type: "line",
          stroke: colour,
          strokeWidth: width,
          strokeJoin: "round",
          strokeCap: "round",
          aria: false,
          ...inside,
          ...(isDashed ? { strokeDash: DASH } : {}),
        },
        encoding: { ...at, detail: { field: "s" }, order: { field: "i" } },
      };
    });
  const dotLayer = {
    data: { values: dots },
    mark: { type: "circle", size: 34, opacity: 1, aria: false },
    encoding: { ...at, color: { field: "colour", type: "nominal", scale: null } },
  };
  const labelLayers = [...groupBy(labels, (label) => `${label.colour} ${label.size} ${label.align}`).values()].map(
    (group) => {
      const { colour, size, align } = group[0];
      return {
        data: {
          values: group.map(({ x, y, text, tooltip }) => ({
            x: round(x),
            y: round(y),
            text,
            tooltip: tooltip ?? text,
          })),
        },
        mark: labelMark({ fontSize: size, align, ...(colour ? { color: inkOf(colour) } : {}) }),
        encoding: { ...at, text: { field: "text" }, tooltip: { field: "tooltip" } },
      };
    },
  );
  return { width, height, layer: [...strokeLayers, dotLayer, ...labelLayers] };
}

export function drawingSvg({ width, height, strokes, dots, labels }: Drawing): string {
  const anchors = { left: "start", center: "middle", right: "end" };
  const shapes = [
    ...[...strokes]
      .sort((a, b) => a.width - b.width)
      .map(({ points, colour, width, isClosed, isDashed }) => {
        const list = points.map(({ x, y }) => `${round(x)},${round(y)}`).join(" ");
        return `<${isClosed ? "polygon" : "polyline"} points="${list}" stroke="${colour}" stroke-width="${width}" fill="${isClosed ? colour : "none"}" fill-opacity="${TINT}"${isDashed ? ` stroke-dasharray="${DASH}"` : ""}/>`;
      }),
    ...dots.map(({ x, y, colour }) => `<circle cx="${x}" cy="${y}" r="3" fill="${colour}"/>`),
    ...labels.map(
      ({ x, y, text, size, align, colour, tooltip }) =>
        `<text x="${round(x)}" y="${round(y + size / 3)}" font-size="${size}" text-anchor="${anchors[align]}" fill="${colour ?? "currentColor"}">${escapeHtml(text)}<title>${escapeHtml(tooltip ?? text)}</title></text>`,
    ),
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" stroke-linejoin="round">${shapes.join("")}</svg>`;
}
