import type { FloorplanMap, MapPath, MapTile } from "../../analysis/explore/floorplan.ts";
import type { SlackDistribution } from "../../analysis/explore/slack-distribution.ts";
import type { Box, Point } from "../../design/placement.ts";
import { centreOf } from "../../design/placement.ts";
import { appendTo } from "../../support/multimap.ts";
import { compact } from "../chart.ts";
import { formatNumber, shortenName } from "../format.ts";
import { escapeHtml } from "../html.ts";
import {
  axisTitles,
  drawnPoints,
  floorplanScale,
  landmarkColours,
  outlinePolygon,
  PATH_COLOUR,
  tileTicks,
  UNTIMED_COLOUR,
} from "../plots/floorplan.ts";
import { histogramSeries, slackDomain } from "../plots/slack-histogram.ts";
import { COLOURS, type ColourScale, colourAt } from "../theme.ts";
import type { JsonObject } from "../view.ts";
import type { Figure } from "./protocol.ts";

const axisTitle = (text: string): JsonObject => ({ text, standoff: 4, font: { size: 11 } });
const FRAME = { margin: { l: 52, r: 10, t: 8, b: 40 }, hoverlabel: { namelength: -1 } };
const SHADES = 24;

const round = (value: number): number => Math.round(value * 100) / 100;
/** Plotly reads a little HTML in its labels. */
const label = (name: string): string => escapeHtml(shortenName(name, 70));

export function histogramFigure(distribution: SlackDistribution, check: string): Figure {
  const data = histogramSeries(distribution).map(({ name, colour, bars }) => ({
    type: "bar",
    name: label(name),
    x: bars.map(({ from, to }) => (from + to) / 2),
    width: bars.map(({ from, to }) => 0.92 * (to - from)),
    y: bars.map(({ count }) => count),
    customdata: bars.map(({ from, to }) => [from, to]),
    marker: { color: colour },
    hovertemplate: "%{y:,} from %{customdata[0]} to %{customdata[1]} ns",
  }));
  const zero = {
    type: "line",
    x0: 0,
    x1: 0,
    yref: "paper",
    y0: 0,
    y1: 1,
    line: { color: COLOURS.muted, dash: "dash", width: 1.5 },
  };
  return {
    data,
    layout: {
      ...FRAME,
      barmode: "stack",
      dragmode: "select",
      selectdirection: "h",
      showlegend: true,
      legend: {
        orientation: "h",
        y: 1,
        yanchor: "bottom",
        traceorder: "normal",
        itemclick: false,
        itemdoubleclick: false,
      },
      xaxis: {
        title: axisTitle(`${check} slack (ns)`),
        showgrid: false,
        zeroline: false,
        range: slackDomain(distribution),
      },
      yaxis: { title: axisTitle("endpoints") },
      shapes: [zero],
    },
  };
}

function colouring({ quantity }: FloorplanMap, { domain, range }: ColourScale): JsonObject {
  const [cmin, cmax] = [domain[0], domain[domain.length - 1]];
  const colorbar = {
    title: { text: `${quantity.name} (${quantity.unit})`, side: "right", font: { size: 11 } },
    len: 0.8,
    thickness: 12,
    outlinewidth: 0,
  };
  return { cmin, cmax, colorbar, colorscale: domain.map((value, at) => [(value - cmin) / (cmax - cmin), range[at]]) };
}

function hoverText({ quantity }: FloorplanMap, { name, value, cells }: MapTile): string {
  const figure = Number.isFinite(value)
    ? `${formatNumber(value, quantity.scale === "slack" ? 3 : 1)} ${quantity.unit}`
    : (quantity.missing ?? "");
  return [name && label(name), cells === undefined ? figure : `${figure}; ${cells} cells`].filter(Boolean).join("<br>");
}

function binTraces(map: FloorplanMap, size: number): JsonObject[] {
  const { x1, y1, x2, y2 } = map.window;
  const grid = <Value>(valueAt: (tile: MapTile) => Value | null): (Value | null)[][] => {
    const rows = Array.from({ length: Math.ceil((y2 - y1) / size) }, () =>
      Array<Value | null>(Math.ceil((x2 - x1) / size)).fill(null),
    );
    for (const tile of map.tiles)
      rows[Math.round((tile.y1 - y1) / size)][Math.round((tile.x1 - x1) / size)] = valueAt(tile);
    return rows;
  };
  const gap = map.unit === "tile" ? 1 : 0;
  const place = {
    type: "heatmap",
    x0: x1 + size / 2,
    dx: size,
    y0: y1 + size / 2,
    dy: size,
    xgap: gap,
    ygap: gap,
    hoverongaps: false,
  };
  const grey = [0, 1].map((at) => [at, UNTIMED_COLOUR]);
  return [
    {
      ...place,
      z: grid(({ value }) => (Number.isFinite(value) ? null : 1)),
      colorscale: grey,
      showscale: false,
      hoverinfo: "skip",
      opacity: 0.45,
    },
    {
      ...place,
      z: grid(({ value }) => (Number.isFinite(value) ? compact(value) : null)),
      text: grid((tile) => (Number.isFinite(tile.value) ? hoverText(map, tile) : null)),
      coloraxis: "coloraxis",
      hoverinfo: "text",
    },
  ];
}

function outlines(boxes: readonly Box[]): JsonObject {
  return {
    mode: "lines",
    x: boxes.flatMap(({ x1, x2 }) => [...[x1, x2, x2, x1, x1].map(round), null]),
    y: boxes.flatMap(({ y1, y2 }) => [...[y1, y1, y2, y2, y1].map(round), null]),
    hoverinfo: "skip",
  };
}

function markers(points: readonly (Point & { text: string })[], marker: JsonObject): JsonObject {
  return {
    mode: "markers",
    x: points.map(({ x }) => round(x)),
    y: points.map(({ y }) => round(y)),
    text: points.map(({ text }) => text),
    hoverinfo: "text",
    marker,
  };
}

/** One filled trace for each shade, since a trace has one fill, and unseen markers to carry the names. */
function cellTraces(map: FloorplanMap, scale: ColourScale): JsonObject[] {
  const step = (scale.domain[scale.domain.length - 1] - scale.domain[0]) / SHADES;
  const byColour = new Map<string, MapTile[]>();
  for (const tile of map.tiles) {
    const shade = (Math.floor(tile.value / step) + 0.5) * step;
    appendTo(byColour, Number.isFinite(tile.value) ? colourAt(scale, shade) : `${UNTIMED_COLOUR}73`, tile);
  }
  const names = map.tiles.map((tile) => ({ ...centreOf(tile), text: hoverText(map, tile) }));
  const color = map.tiles.map(({ value }) => (Number.isFinite(value) ? compact(value) : null));
  return [
    ...[...byColour].map(([fillcolor, tiles]) => ({
      ...outlines(tiles),
      fill: "toself",
      fillcolor,
      line: { width: 0.5, color: COLOURS.rule },
    })),
    markers(names, { opacity: 0, color, coloraxis: "coloraxis" }),
  ];
}

function pathTraces(path: MapPath): JsonObject[] {
  const points = drawnPoints(path);
  const last = points.length - 1;
  const dots = markers(
    points.map((point) => ({ ...point, text: label(point.name) })),
    {
      color: PATH_COLOUR,
      opacity: 1,
      line: { color: "white", width: 1 },
      size: points.map((_, at) => (at % last === 0 ? 11 : 6)),
      symbol: points.map((_, at) => (at === 0 ? "square" : "circle")),
    },
  );
  return [
    { x: dots.x, y: dots.y, mode: "lines", line: { color: "white", width: 4 }, hoverinfo: "skip" },
    { ...dots, name: "path", mode: "lines+markers", line: { color: PATH_COLOUR, width: 1.6 } },
  ];
}

/** `scaleFrom` is the map of the whole die, so that a colour keeps its meaning through zooming and brushing. */
export function floorplanFigure(
  map: FloorplanMap,
  scaleFrom: FloorplanMap,
  endpoints: readonly (Point & { name: string })[] = [],
): Figure {
  const scale = floorplanScale(scaleFrom);
  const { x1, y1, x2, y2 } = map.window;
  const die = outlinePolygon(map.outline);
  const landmarks = [...landmarkColours(map.landmarks ?? [])].flatMap(([kind, color]) => {
    const some = (map.landmarks ?? []).filter((landmark) => landmark.kind === kind);
    const names = some.map(({ box, label: name = kind }) => ({ ...centreOf(box), text: escapeHtml(name) }));
    const symbol = {
      symbol: "diamond-open",
      color,
      size: some.map(({ box }) => (box.x1 === box.x2 ? 12 : 0)),
      line: { width: 2.5 },
    };
    return [
      { ...outlines(some.map(({ box }) => box)), line: { color, width: 1.5 }, name: label(kind), showlegend: true },
      markers(names, symbol),
    ];
  });
  const [xTitle, yTitle] = axisTitles(map);
  const ticks = (...range: number[]): JsonObject =>
    map.unit === "tile"
      ? { tickvals: tileTicks(range).map((tile) => tile + 0.5), ticktext: tileTicks(range).map(String) }
      : {};
  const axis = { showgrid: false, zeroline: false, constrain: "domain" };
  return {
    data: [
      {
        x: die.map(({ x }) => x),
        y: die.map(({ y }) => y),
        mode: "lines",
        line: { color: COLOURS.muted, width: 1.5 },
        hoverinfo: "skip",
      },
      ...(map.binSize === undefined ? cellTraces(map, scale) : binTraces(map, map.binSize)),
      ...landmarks,
      markers(
        endpoints.map((point) => ({ ...point, text: label(point.name) })),
        { size: 5, color: "white", line: { color: PATH_COLOUR, width: 1 } },
      ),
      ...(map.paths ?? []).flatMap(pathTraces),
    ].map((trace) => ({ showlegend: false, ...trace })),
    layout: {
      ...FRAME,
      showlegend: landmarks.length > 0,
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
      hovermode: "closest",
      coloraxis: colouring(map, scale),
      xaxis: { ...axis, ...ticks(x1, x2), title: axisTitle(xTitle), range: [x1, x2] },
      yaxis: {
        ...axis,
        ...ticks(y1, y2),
        title: axisTitle(yTitle),
        range: map.rowsFromTop ? [y2, y1] : [y1, y2],
        scaleanchor: "x",
      },
    },
  };
}
