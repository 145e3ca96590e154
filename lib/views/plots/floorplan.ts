import type { FloorplanMap, MapPath, MapTile } from "../../analysis/explore/floorplan.ts";
import { roundStep } from "../../analysis/explore/slack-distribution.ts";
import { type Box, boundingBox, type Landmark, type Point } from "../../design/placement.ts";
import { plural } from "../../support/wording.ts";
import { CHART_WIDTH, chartView, compact, gradientLegend, vegaScale } from "../chart.ts";
import { formatNumber, formatSlack, type Provenance, shortenName } from "../format.ts";
import { AMOUNT_RAMP, COLOURS, type ColourScale, channelsAt, evenScale, SEVERITY_RAMP, slackScale } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";

export interface FloorplanOptions {
  /** By default, the extreme value and where it is. */
  readonly title?: string;
  readonly notes?: readonly string[];
  readonly provenance?: Provenance;
}

/** Landmarks of this kind are the user's notes. */
export const NOTE_LANDMARK = "note";
export const UNTIMED_COLOUR = "#a8a8a8";
/** A path is dark on a light casing, whatever the theme, because it lies on the map's own colours. */
export const PATH_COLOUR = "#1a1a1a";
const LANDMARK_COLOURS = [COLOURS.clock, "#6a5acd", "#c9b922", "#17becf", "#8c6d5a", COLOURS.muted];
const MAX_HEIGHT = 520;
/** Only the worst tiles carry a name, which is most of a tile's size. */
const NAMED_TILES = 2500;
const NAME_SIZE = 10;
const MAX_LANDMARKS = 600;
const MAX_PATH_POINTS = 1500;

/** The tiles that have a value, worst first. */
function ranked({ tiles, quantity }: FloorplanMap): MapTile[] {
  const sign = quantity.scale === "slack" ? 1 : -1;
  return tiles.filter(({ value }) => Number.isFinite(value)).sort((a, b) => sign * (a.value - b.value));
}

export function floorplanScale(map: FloorplanMap): ColourScale {
  const values = ranked(map).map(({ value }) => value);
  const [worst = 0, best = 0] = [values[0], values.at(-1)];
  // A few very slack cells would otherwise wash out the rest.
  if (map.quantity.scale === "slack")
    return slackScale(
      worst,
      best < 0 ? best : Math.max(0, values[Math.floor(values.length * 0.95)] ?? 0, Math.min(best, -worst)),
    );
  return evenScale(Math.min(0, best), worst, map.quantity.scale === "severity" ? SEVERITY_RAMP : AMOUNT_RAMP);
}

/** Closed: the last point is the first. */
export function outlinePolygon(outline: readonly Point[]): Point[] {
  if (outline.length > 2) return [...outline, outline[0]];
  const { x1, y1, x2, y2 } = boundingBox(outline);
  return outlinePolygon([
    { x: x1, y: y1 },
    { x: x2, y: y1 },
    { x: x2, y: y2 },
    { x: x1, y: y2 },
  ]);
}

export function landmarkColours(landmarks: readonly Pick<Landmark, "kind">[]): Map<string, string> {
  const kinds = [...new Set(landmarks.map(({ kind }) => kind))];
  return new Map(
    kinds.map((kind, at) => [
      kind,
      kind === NOTE_LANDMARK ? COLOURS.note : LANDMARK_COLOURS[at % LANDMARK_COLOURS.length],
    ]),
  );
}

export function axisTitles({ unit, lengthUnit = "µm" }: FloorplanMap): [string, string] {
  return unit === "um" ? [`x (${lengthUnit})`, `y (${lengthUnit})`] : ["column", "row"];
}

function placeOf({ unit, lengthUnit = "µm" }: FloorplanMap, { x1, y1, x2, y2 }: Box): string {
  if (unit === "tile") return `row ${Math.floor(y1)}, column ${Math.floor(x1)}`;
  return `(${formatNumber((x1 + x2) / 2, 1)}, ${formatNumber((y1 + y2) / 2, 1)}) ${lengthUnit}`;
}

function formatValue({ quantity }: FloorplanMap, value: number): string {
  return `${quantity.scale === "slack" ? formatNumber(value) : Number(value.toPrecision(3))} ${quantity.unit}`;
}

function findingOf(map: FloorplanMap): string {
  const { name, scale, missing = "without a value" } = map.quantity;
  const [worst] = ranked(map);
  if (!worst) return map.tiles.length === 0 ? "No cell is placed here" : `Every placed cell is ${missing}`;
  const subject = scale === "slack" ? name[0].toUpperCase() + name.slice(1) : `Highest ${name}`;
  return `${subject} is ${formatValue(map, worst.value)}, at ${placeOf(map, worst)}`;
}

export function describeResolution(map: FloorplanMap): string {
  const { binSize, unit, tiles, quantity, lengthUnit = "µm" } = map;
  const usual =
    binSize === undefined
      ? `Each box is one cell${unit === "tile" ? ", in the order of its tile's sites" : ""}.`
      : unit === "um"
        ? `Bins of ${Number(binSize.toPrecision(3))} ${lengthUnit}.`
        : `Each square is ${binSize === 1 ? "one tile" : `${binSize} by ${binSize} tiles`}.`;
  const grain = map.grain ?? usual;
  const hasGrey = tiles.some(({ value }) => !Number.isFinite(value));
  return hasGrey ? `${grain} Grey: ${quantity.missing ?? "no value"}.` : grain;
}

type Axes = Record<"x" | "y", JsonObject> & { readonly clip: boolean };

function boxEncoding({ x, y }: Axes): JsonObject {
  return { x: { field: "x", ...x }, x2: { field: "X" }, y: { field: "y", ...y }, y2: { field: "Y" } };
}

function pointEncoding({ x, y }: Axes): JsonObject {
  return { x: { field: "x", ...x }, y: { field: "y", ...y } };
}

function boxDatum({ x1, y1, x2, y2 }: Box): JsonObject {
  const round = (value: number): number => Math.round(value * 100) / 100;
  return { x: round(x1), X: round(x2), y: round(y1), Y: round(y2) };
}

function tileLayers(map: FloorplanMap, axes: Axes, height: number): JsonObject[] {
  const { quantity, tiles, binSize, unit } = map;
  const { clip } = axes;
  const title = `${quantity.name} (${quantity.unit})`;
  const valued = ranked(map).map((tile, rank) => ({
    ...boxDatum(tile),
    v: compact(tile.value),
    n: rank < NAMED_TILES && tile.name ? shortenName(tile.name, 60) : "",
  }));
  // Bins overlap by a hair, or antialiasing would draw seams between them; cells and FPGA tiles keep a gap.
  const inset = binSize !== undefined && unit === "um" ? -0.3 : 0.25;
  const upwards = map.rowsFromTop ? -1 : 1;
  const mark = {
    type: "rect",
    clip,
    aria: false,
    xOffset: inset,
    x2Offset: -inset,
    yOffset: -upwards * inset,
    y2Offset: upwards * inset,
  };
  const untimed = {
    data: { values: tiles.filter(({ value }) => !Number.isFinite(value)).map(boxDatum) },
    mark: { ...mark, color: UNTIMED_COLOUR, opacity: 0.55 },
    encoding: boxEncoding(axes),
  };
  if (valued.length === 0) return [untimed];
  const scale = floorplanScale(map);
  const legend = gradientLegend(scale, Math.max(100, Math.min(320, height - 10)));
  return [
    untimed,
    {
      data: { values: valued.reverse() },
      mark,
      encoding: {
        ...boxEncoding(axes),
        color: { field: "v", type: "quantitative", title, scale: vegaScale(scale), legend },
        tooltip: [{ field: "v", title }, ...(valued.some(({ n }) => n) ? [{ field: "n", title: "cell" }] : [])],
      },
    },
  ];
}

/** Each cell that has room for its name. `pixels` is the scale of the map. */
function nameLayers(map: FloorplanMap, axes: Axes, pixels: number): JsonObject[] {
  if (map.binSize !== undefined) return [];
  const roomy = map.tiles.filter(
    ({ x1, y1, x2, y2, name }) =>
      name && (x2 - x1) * pixels >= 0.6 * NAME_SIZE * name.length && (y2 - y1) * pixels >= 2 * NAME_SIZE,
  );
  if (roomy.length === 0) return [];
  const scale = floorplanScale(map);
  const isDark = (value: number): boolean => {
    const [red, green, blue] = channelsAt(scale, value);
    return 0.3 * red + 0.59 * green + 0.11 * blue < 130;
  };
  const values = roomy.map(({ x1, y1, x2, y2, name, value }) => ({
    x: compact((x1 + x2) / 2),
    y: compact(map.rowsFromTop ? y1 : y2),
    name,
    ink: Number.isFinite(value) && isDark(value) ? "white" : "black",
  }));
  const color = { field: "ink", type: "nominal", scale: null };
  return [
    {
      data: { values },
      mark: { type: "text", fontSize: NAME_SIZE, baseline: "top", dy: 2, clip: axes.clip, aria: false },
      encoding: { ...pointEncoding(axes), text: { field: "name" }, fill: color },
    },
  ];
}

function landmarkLayers(all: readonly Landmark[], axes: Axes): JsonObject[] {
  if (all.length === 0) return [];
  const { clip } = axes;
  const notes = all.filter(({ kind }) => kind === NOTE_LANDMARK);
  const landmarks = [...all.filter(({ kind }) => kind !== NOTE_LANDMARK).slice(0, MAX_LANDMARKS), ...notes];
  const colours = landmarkColours(landmarks);
  const scale = { domain: [...colours.keys()], range: [...colours.values()] };
  const stroke = {
    field: "kind",
    type: "nominal",
    title: null,
    scale,
    legend: { orient: "bottom", symbolType: "square" },
  };
  const data = (isMarker: boolean): JsonObject => ({
    values: landmarks
      .filter(({ box }) => (box.x1 === box.x2 && box.y1 === box.y2) === isMarker)
      .map(({ kind, label, box }) => ({ ...boxDatum(box), kind, label: label ?? kind })),
  });
  const tooltip = { field: "label" };
  return [
    {
      data: data(false),
      mark: { type: "rect", filled: false, strokeWidth: 1.5, clip },
      encoding: { ...boxEncoding(axes), stroke, tooltip },
    },
    {
      data: data(true),
      mark: { type: "point", shape: "diamond", fill: "white", size: 110, strokeWidth: 2.5, opacity: 1, clip },
      encoding: { ...pointEncoding(axes), stroke, tooltip },
    },
    {
      data: { values: notes.map(({ box }, index) => ({ x: box.x2, y: box.y2, text: `▼${index + 1}` })) },
      mark: { type: "text", color: COLOURS.note, fontWeight: "bold", align: "left", dx: 7, dy: -7, clip },
      encoding: { ...pointEncoding(axes), text: { field: "text" } },
    },
  ];
}

/** All of a path's points, or an even sample with both ends if `pathCount` such paths would be too many. */
export function drawnPoints({ points }: MapPath, pathCount = 1): MapPath["points"] {
  const stride = Math.ceil((points.length * pathCount) / MAX_PATH_POINTS);
  return points.filter((_, at) => at % stride === 0 || at === points.length - 1);
}

function pathLayers({ paths = [], window }: FloorplanMap, axes: Axes): JsonObject[] {
  if (paths.length === 0) return [];
  const { clip } = axes;
  const values = paths.flatMap((path, index) =>
    drawnPoints(path, paths.length).map(({ x, y, name }, step) => ({
      x: compact(x),
      y: compact(y),
      name,
      step,
      path: index + 1,
    })),
  );
  const at = pointEncoding(axes);
  const along = { ...at, detail: { field: "path" }, order: { field: "step" } };
  const line = { type: "line", clip, strokeJoin: "round" };
  const dot = {
    type: "point",
    filled: true,
    opacity: 1,
    clip,
    color: PATH_COLOUR,
    stroke: "white",
    strokeWidth: 1,
  };
  const pin = { ...at, tooltip: [{ field: "path" }, { field: "name", title: "pin" }] };
  const ends = new Map<string, Point & { text: string }>();
  paths.forEach(({ points }, index) => {
    const { x = Number.NaN, y = Number.NaN } = points.at(-1) ?? {};
    const earlier = ends.get(`${x} ${y}`);
    if (earlier) earlier.text = `${Number.parseInt(earlier.text, 10)}+`;
    else if (x >= window.x1 && x <= window.x2 && y >= window.y1 && y <= window.y2)
      ends.set(`${x} ${y}`, { x, y, text: `${index + 1}` });
  });
  return [
    {
      data: { values },
      layer: [
        { mark: { ...line, color: "white", strokeWidth: 3.5, opacity: 0.85 }, encoding: along },
        { mark: { ...line, color: PATH_COLOUR, strokeWidth: 1.4 }, encoding: along },
        { mark: { ...dot, size: 24 }, encoding: pin },
        { transform: [{ filter: "datum.step == 0" }], mark: { ...dot, shape: "square", size: 90 }, encoding: pin },
      ],
    },
    {
      data: { values: [...ends.values()] },
      layer: [
        { mark: { ...dot, size: 260, clip: false }, encoding: at },
        {
          mark: { type: "text", color: "white", fontSize: 10, fontWeight: "bold" },
          encoding: { ...at, text: { field: "text" } },
        },
      ],
    },
  ];
}

/** The numbers of tiles, to be marked at their middles. */
export function tileTicks([least, most]: readonly number[]): number[] {
  const step = Math.ceil(roundStep((most - least) / 10));
  const first = Math.ceil(least / step);
  return Array.from({ length: Math.ceil(most / step) - first }, (_, at) => (first + at) * step);
}

function floorplanSpec(map: FloorplanMap): JsonObject {
  const { x1, y1, x2, y2 } = map.window;
  const pixels = Math.min(CHART_WIDTH / (x2 - x1), MAX_HEIGHT / (y2 - y1));
  const [width, height] = [Math.round((x2 - x1) * pixels), Math.round((y2 - y1) * pixels)];
  const [xTitle, yTitle] = axisTitles(map);
  const axis = (title: string, domain: number[], reverse: boolean): JsonObject => ({
    type: "quantitative",
    title,
    scale: { domain, nice: false, zero: false, reverse },
    axis: {
      grid: false,
      tickCount: 8,
      ...(map.unit === "tile"
        ? { values: tileTicks(domain).map((tile) => tile + 0.5), labelExpr: "floor(datum.value)" }
        : {}),
    },
  });
  // Each clipped layer is drawn off screen first, which doubles the time of a PNG, and the whole die needs none.
  const boxes = [boundingBox(map.outline), ...(map.landmarks ?? []).map(({ box }) => box)];
  const clip = boxes.some((box) => box.x1 < x1 || box.y1 < y1 || box.x2 > x2 || box.y2 > y2);
  const axes = { x: axis(xTitle, [x1, x2], false), y: axis(yTitle, [y1, y2], map.rowsFromTop === true), clip };
  const die = {
    data: { values: outlinePolygon(map.outline).map((point, step) => ({ ...point, step })) },
    mark: { type: "line", stroke: COLOURS.muted, strokeWidth: 1.5, fill: COLOURS.muted, fillOpacity: 0.1, clip },
    encoding: { ...pointEncoding(axes), order: { field: "step" } },
  };
  const layer = [
    die,
    ...tileLayers(map, axes, height),
    ...landmarkLayers(map.landmarks ?? [], axes),
    ...pathLayers(map, axes),
    ...nameLayers(map, axes, pixels),
  ];
  return { width, height, layer };
}

const LISTED_PATHS = 5;

function pathNotes({ paths = [] }: FloorplanMap): string[] {
  const lines = paths
    .slice(0, LISTED_PATHS)
    .map(
      ({ startpoint, endpoint, slack, points }, index) =>
        `Path ${index + 1}: ■ ${shortenName(startpoint, 38)} → ● ${shortenName(endpoint, 38)}, slack ${formatSlack(slack)}${points.length === 0 ? " (not placed)" : ""}`,
    );
  return paths.length > LISTED_PATHS ? [...lines, `and ${plural(paths.length - LISTED_PATHS, "more path")}`] : lines;
}

/** A heatmap at the die's true aspect ratio, with paths and landmarks drawn on it. */
export function floorplanView(map: FloorplanMap, { title, notes = [], provenance }: FloorplanOptions = {}): View {
  const userNotes = (map.landmarks ?? []).filter(({ kind }) => kind === NOTE_LANDMARK);
  return chartView({
    title: title ?? findingOf(map),
    notes: [
      ...pathNotes(map),
      ...userNotes.map(({ label }, index) => `▼${index + 1} ${label}`),
      [describeResolution(map), ...notes].join(" "),
    ],
    provenance,
    spec: () => floorplanSpec(map),
    text: () =>
      ranked(map)
        .slice(0, 5)
        .map((tile) => `  ${formatValue(map, tile.value)} at ${placeOf(map, tile)}${tile.name ? `: ${tile.name}` : ""}`)
        .join("\n"),
    table: () => ({
      columns: ["x1", "y1", "x2", "y2", `${map.quantity.name} (${map.quantity.unit})`, "Cell"],
      rows: map.tiles.map(({ x1, y1, x2, y2, value, name }) => [x1, y1, x2, y2, value, name]),
    }),
  });
}
