import type { ModuleSlack } from "../../analysis/explore/modules.ts";
import type { Box } from "../../design/placement.ts";
import { formatCount, plural } from "../../support/wording.ts";
import { CHART_WIDTH, chartView, compact, gradientLegend, labelMark, vegaScale } from "../chart.ts";
import { formatNumber, type Provenance, shortenName } from "../format.ts";
import { type TableView, tableView } from "../table.ts";
import { channelsAt, slackScale } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";

const HEIGHT = 400;
const HEADER = 16;
const CHARACTER_WIDTH = 6.2;
const MAX_CHILDREN = 80;
/** In square pixels; a smaller module is not opened. */
const LEAST_OPEN_AREA = 2500;

/** Divides a box in proportion to `sizes`, largest first, into pieces that are nearly square (Bruls, Huizing and van Wijk). */
export function squarify(sizes: readonly number[], box: Box): Box[] {
  const boxes: Box[] = [];
  let { x1, y1 } = box;
  const scale = ((box.x2 - x1) * (box.y2 - y1)) / sizes.reduce((sum, size) => sum + size, 0);
  while (boxes.length < sizes.length) {
    const isColumn = box.x2 - x1 >= box.y2 - y1;
    const length = isColumn ? box.y2 - y1 : box.x2 - x1;
    const first = boxes.length;
    let [end, thickness, worstRatio] = [first, 0, Infinity];
    for (; end < sizes.length; end++) {
      const thicker = thickness + (sizes[end] * scale) / length;
      const ratio = Math.max((sizes[first] * scale) / thicker ** 2, thicker ** 2 / (sizes[end] * scale));
      if (end > first && ratio > worstRatio) break;
      [thickness, worstRatio] = [thicker, ratio];
    }
    let along = isColumn ? y1 : x1;
    for (const size of sizes.slice(first, end)) {
      const next = along + (size * scale) / thickness;
      boxes.push(
        isColumn ? { x1, x2: x1 + thickness, y1: along, y2: next } : { x1: along, x2: next, y1, y2: y1 + thickness },
      );
      along = next;
    }
    if (isColumn) x1 += thickness;
    else y1 += thickness;
  }
  return boxes;
}

/** Largest first, with the long tail as one, which keeps the tail's worst slack. */
function childrenOf(module: ModuleSlack): ModuleSlack[] {
  const children = [...module.children.values()].sort((a, b) => b.endpoints - a.endpoints);
  if (children.length <= MAX_CHILDREN) return children;
  const rest = children.slice(MAX_CHILDREN - 1);
  const total = (field: "endpoints" | "failing" | "totalNegativeSlack"): number =>
    rest.reduce((sum, child) => sum + child[field], 0);
  const others = {
    name: `${module.name && `${module.name}/`}(${plural(rest.length, "other")})`,
    endpoints: total("endpoints"),
    failing: total("failing"),
    totalNegativeSlack: total("totalNegativeSlack"),
    worstSlack: rest.reduce((least, child) => Math.min(least, child.worstSlack), Infinity),
    notes: new Set(rest.flatMap(({ notes }) => [...notes])),
    children: new Map(),
  };
  return [...children.slice(0, MAX_CHILDREN - 1), others].sort((a, b) => b.endpoints - a.endpoints);
}

interface Tile extends Box {
  readonly module: ModuleSlack;
  readonly label: string;
  readonly isOpen: boolean;
}

function tilesOf(parent: ModuleSlack, box: Box): Tile[] {
  const children = childrenOf(parent);
  return squarify(
    children.map(({ endpoints }) => endpoints),
    box,
  ).flatMap((piece, index) => {
    const module = children[index];
    const [width, height] = [piece.x2 - piece.x1, piece.y2 - piece.y1];
    const isOpen = module.children.size > 0 && width * height > LEAST_OPEN_AREA && width > 30 && height > 2.5 * HEADER;
    const tile = { ...piece, module, isOpen, label: module.name.slice(parent.name ? parent.name.length + 1 : 0) };
    return isOpen
      ? [tile, ...tilesOf(module, { x1: piece.x1 + 3, y1: piece.y1 + HEADER, x2: piece.x2 - 3, y2: piece.y2 - 3 })]
      : [tile];
  });
}

function treemapSpec(top: ModuleSlack, check: string): JsonObject {
  const tiles = tilesOf(top, { x1: 0, y1: 0, x2: CHART_WIDTH, y2: HEIGHT });
  const scale = slackScale(top.worstSlack, Math.max(...tiles.map(({ module }) => module.worstSlack)));
  const datum = ({ x1, y1, x2, y2, module, label, isOpen }: Tile): JsonObject => {
    const room = Math.floor((x2 - x1 - 8) / CHARACTER_WIDTH);
    const name = module.notes.size > 0 && !isOpen ? `✎ ${label}` : label;
    const lines = room < 4 || y2 - y1 < HEADER ? [] : [name.length > room ? `${name.slice(0, room - 1)}…` : name];
    if (!isOpen && room >= 6 && y2 - y1 >= 2 * HEADER) lines.push(formatNumber(module.worstSlack));
    // One failure colours a whole tile, however many of its endpoints pass.
    const failures = `${formatCount(module.failing)} of ${formatCount(module.endpoints)} fail`;
    if (lines.length === 2 && module.failing > 0 && room >= failures.length && y2 - y1 >= 3 * HEADER)
      lines.push(failures);
    const [red, green, blue] = channelsAt(scale, module.worstSlack);
    return {
      x: compact(x1 + 0.5),
      y: compact(y1 + 0.5),
      x2: compact(Math.max(x1 + 1, x2 - 0.5)),
      y2: compact(Math.max(y1 + 1, y2 - 0.5)),
      lines,
      ink: 0.3 * red + 0.59 * green + 0.11 * blue > 140 ? "#111111" : "#ffffff",
      name: shortenName(module.name, 70),
      slack: compact(module.worstSlack),
      endpoints: module.endpoints,
      failing: module.failing,
    };
  };
  const pixels = (field: string): JsonObject => ({ field, type: "quantitative", scale: null, axis: null });
  const tooltip = [
    { field: "name" },
    { field: "slack", title: "worst slack (ns)" },
    { field: "endpoints" },
    { field: "failing" },
  ];
  const corner = { x: pixels("x"), y: pixels("y"), tooltip };
  const box = { ...corner, x2: { field: "x2" }, y2: { field: "y2" } };
  const label = { align: "left", baseline: "top", dx: 4, dy: 2 };
  const text = { ...corner, text: { field: "lines" } };
  const color = {
    field: "slack",
    type: "quantitative",
    title: `worst ${check} slack (ns)`,
    scale: vegaScale(scale),
    legend: gradientLegend(scale, 320),
  };
  const data = (isOpen: boolean): JsonObject => ({ values: tiles.filter((tile) => tile.isOpen === isOpen).map(datum) });
  const open = [
    { mark: { type: "rect", color: "#858585", opacity: 0.2, aria: false }, encoding: box },
    { mark: labelMark({ ...label, fontWeight: "bold" }), encoding: text },
  ];
  const closed = [
    { mark: { type: "rect", aria: false }, encoding: { ...box, color } },
    {
      mark: { type: "text", ...label, aria: false },
      encoding: { ...text, fill: { field: "ink", type: "nominal", scale: null } },
    },
  ];
  return {
    width: CHART_WIDTH,
    height: HEIGHT,
    layer: [{ data: data(true), layer: open }, ...(tiles.length > 0 ? [{ data: data(false), layer: closed }] : [])],
  };
}

/** Area is the number of endpoints, and colour their worst slack. */
export function treemapView(top: ModuleSlack, options: { check: string; provenance?: Provenance }): View {
  const { check } = options;
  const worstFirst = [...top.children.values()].sort((a, b) => b.failing - a.failing || a.worstSlack - b.worstSlack);
  const descendants = (modules: ModuleSlack[]): ModuleSlack[] =>
    modules.flatMap((module) => [module, ...descendants([...module.children.values()])]);
  const listing = (rows: ModuleSlack[]): TableView =>
    tableView({
      rows,
      maxRows: 20,
      columns: [
        { heading: "Module", kind: "name", value: ({ name }) => name },
        { heading: "Endpoints", value: ({ endpoints }) => endpoints },
        { heading: "Failing", value: ({ failing }) => failing },
        { heading: "Worst slack", kind: "slack", value: ({ worstSlack }) => worstSlack },
        { heading: "Total slack", kind: "slack", value: ({ totalNegativeSlack }) => totalNegativeSlack },
      ],
    });

  const [worst] = worstFirst;
  const failing = plural(top.failing, "endpoint");
  const share =
    top.failing === 1
      ? "the one endpoint"
      : worst?.failing === top.failing
        ? `all ${failing}`
        : `${formatCount(worst?.failing ?? 0)} of the ${failing}`;
  const title = !worst
    ? `No endpoint has a ${check} constraint`
    : top.failing > 0
      ? `${shortenName(worst.name)} holds ${share} failing ${check}`
      : `Every module meets ${check}; the tightest is ${shortenName(worst.name)}, with ${formatNumber(worst.worstSlack)} ns`;
  const noted = descendants(worstFirst)
    .filter(({ notes, children }) => notes.size > 0 && children.size === 0)
    .slice(0, 5);
  return chartView({
    title,
    notes: [
      `Area is the number of constrained endpoints: ${formatCount(top.endpoints)} in all.`,
      ...noted.map((module) => `✎ ${shortenName(module.name)}: ${[...module.notes].slice(0, 3).join("; ")}`),
    ],
    provenance: options.provenance,
    spec: () => treemapSpec(top, check),
    text: listing(worstFirst).text,
    table: () => listing(descendants(worstFirst)).table(),
  });
}
