import type { ClockTreeNode } from "../../analysis/insight/clock-tree.ts";
import { ns } from "../../analysis/insight/wording.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { plural } from "../../support/wording.ts";
import type { Clock } from "../../timing/types.ts";
import { CHART_WIDTH, chartView, compact, labelMark } from "../chart.ts";
import { type Provenance, shortenName } from "../format.ts";
import { CATEGORIES, COLOURS } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";
import { clockLayers, pixels, traceText, WAVE_HEIGHT } from "./waveforms.ts";

const LANE_HEIGHT = 44;
const MOST_LANES = 24;
/** By default the picture spans two periods of the slowest clock, but no more than this many of the fastest. */
const MOST_FAST_CYCLES = 40;
const TEXT_COLUMNS = 64;

/** The place in the order of definition picks the colour, so that a clock has the same one in both pictures. */
function colourOf(index: number): string {
  return CATEGORIES[index % CATEGORIES.length];
}

function describeClock({ period, master, definition }: Clock): string {
  const kind = master ? `, from ${shortenName(master.name, 20)}` : definition.pins.length === 0 ? ", virtual" : "";
  return `${ns(period)}, ${Number((1000 / period).toPrecision(5))} MHz${kind}`;
}

export function clockWaveformsView(all: readonly Clock[], until: number | undefined, provenance: Provenance): View {
  const clocks = all.slice(0, MOST_LANES);
  const periods = clocks.map(({ period }) => period);
  const [fastest, slowest] = [Math.min(...periods), Math.max(...periods)];
  const end = until ?? Math.min(2 * slowest, MOST_FAST_CYCLES * fastest);
  const start = -end / 50;
  const lanes = clocks.map((clock, lane) => ({
    clock,
    baseline: (lane + 1) * LANE_HEIGHT - 9,
    colour: colourOf(clock.index),
  }));
  const labels = (text: (clock: Clock) => string, mark: JsonObject): JsonObject => ({
    data: { values: lanes.map(({ clock, baseline }) => ({ y: baseline - WAVE_HEIGHT / 2, text: text(clock) })) },
    mark: labelMark({ align: "right", x: -8, ...mark }),
    encoding: { y: pixels("y"), text: { field: "text" } },
  });
  const width = Math.max(...clocks.map(({ name }) => name.length));
  return chartView({
    title:
      clocks.length === 1
        ? `One clock, ${clocks[0].name}`
        : `${plural(all.length, "clock")}, with periods from ${ns(fastest)} to ${ns(slowest)}`,
    notes: [
      "Ideal waveforms at each clock's source.",
      ...(all.length > MOST_LANES ? [`Only the first ${MOST_LANES} are drawn: name the others.`] : []),
    ],
    provenance,
    spec: () => ({
      width: CHART_WIDTH,
      height: lanes.length * LANE_HEIGHT,
      layer: [
        ...clockLayers(lanes, start, end),
        labels(({ name }) => shortenName(name, 32), { dy: -7, fontSize: 12, fontWeight: "bold" }),
        labels(describeClock, { dy: 8, fontSize: 10, fill: COLOURS.muted }),
      ],
    }),
    text: () =>
      clocks
        .map(
          (clock) =>
            `${clock.name.padEnd(width)} ${traceText(clock, start, end, TEXT_COLUMNS)} ${describeClock(clock)}`,
        )
        .join("\n"),
  });
}

/** A tree with more drivers than this shows only its upper levels; the registers below are counted at their last driver shown. */
const MOST_NODES = 600;
const MOST_LABELLED_ROWS = 40;
const ROW_HEIGHT = 20;
const MOST_TREE_HEIGHT = 640;

interface PlacedNode extends ClockTreeNode {
  readonly depth: number;
  readonly row: number;
}

/** Keeps the levels that fit, and gives each node a row: depth first, a driver with one branch and no registers sharing that branch's row. */
function placeNodes(nodes: readonly ClockTreeNode[]): {
  placed: (PlacedNode | undefined)[];
  order: number[];
  rows: number;
} {
  const depths: number[] = [];
  for (const { parent, role } of nodes) depths.push(parent === NONE || role === "source" ? 0 : depths[parent] + 1);
  const deepest = nodes.length > MOST_NODES ? Math.max(0, depths.toSorted((a, b) => a - b)[MOST_NODES] - 1) : Infinity;
  const merged = nodes.map((node) => ({ ...node }));
  const children: number[][] = nodes.map(() => []);
  const roots: number[] = [];
  for (let index = nodes.length - 1; index >= 0; index--) {
    const node = merged[index];
    if (depths[index] <= deepest)
      (node.parent === NONE || depths[node.parent] > deepest ? roots : children[node.parent]).push(index);
    else {
      const parent = merged[node.parent];
      parent.registers += node.registers;
      parent.earliest = Math.min(parent.earliest, node.earliest);
      parent.latest = Math.max(parent.latest, node.latest);
    }
  }
  const placed: (PlacedNode | undefined)[] = [];
  const order: number[] = [];
  let rows = 0;
  for (let index = roots.pop(); index !== undefined; index = roots.pop()) {
    const parent = placed[merged[index].parent];
    placed[index] = { ...merged[index], depth: parent ? parent.depth + 1 : 0, row: rows };
    order.push(index);
    if (merged[index].registers > 0 || children[index].length === 0) rows++;
    roots.push(...children[index]);
  }
  return { placed, order, rows };
}

const ROLE_SYMBOLS: Record<ClockTreeNode["role"], string> = {
  source: "circle",
  buffer: "triangle-right",
  gate: "square",
};

function treeSpec(nodes: readonly ClockTreeNode[], clocks: readonly Clock[], isIdeal: boolean): JsonObject {
  const { placed, order, rows } = placeNodes(nodes);
  const shown = order.map((index) => placed[index] as PlacedNode);
  const rowHeight = Math.min(ROW_HEIGHT, MOST_TREE_HEIGHT / rows);
  const xOf = (node: PlacedNode): number => (isIdeal ? node.depth : compact(node.latency));
  const yOf = ({ row }: PlacedNode): number => compact((row + 0.5) * rowHeight);
  const x = {
    field: "x",
    type: "quantitative",
    title: isIdeal ? "Cells from the source" : "Latency (ns)",
    axis: isIdeal ? { tickMinStep: 1, format: "d" } : { tickCount: 8 },
  };
  const used = clocks.filter(({ name }) => shown.some(({ clock }) => clock === name));
  const color = {
    field: "clock",
    type: "nominal",
    title: null,
    legend: { orient: "bottom", symbolOpacity: 1 },
    scale: { domain: used.map(({ name }) => name), range: used.map(({ index }) => colourOf(index)) },
  };
  const links = shown.flatMap((node) => {
    const parent = placed[node.parent];
    if (!parent) return [];
    const { clock } = node;
    return [
      { clock, x: xOf(parent), y: yOf(parent), x2: xOf(parent), y2: yOf(node) },
      { clock, x: xOf(parent), y: yOf(node), x2: xOf(node), y2: yOf(node) },
    ];
  });
  const sinks = shown
    .filter(({ registers }) => registers > 0)
    .map((node) => ({
      clock: node.clock,
      x: isIdeal ? node.depth : compact(node.earliest),
      x2: isIdeal ? node.depth : compact(node.latest),
      y: yOf(node),
      text: `${node.registers === 1 && node.register ? shortenName(node.register, 24) : plural(node.registers, "register")} on ${shortenName(node.pin, 30)}`,
    }));
  const drivers = shown.map((node) => ({
    clock: node.clock,
    pin: node.pin,
    cell: node.cell,
    role: node.role,
    registers: node.registers,
    x: xOf(node),
    y: yOf(node),
  }));
  const roles = Object.entries(ROLE_SYMBOLS).filter(([role]) => shown.some((node) => node.role === role));
  const shape = {
    field: "role",
    type: "nominal",
    title: null,
    legend: { orient: "bottom", symbolFillColor: COLOURS.muted },
    scale: { domain: roles.map(([role]) => role), range: roles.map(([, symbol]) => symbol) },
  };
  const y = pixels("y");
  const isLabelled = rows <= MOST_LABELLED_ROWS;
  return {
    width: CHART_WIDTH,
    height: Math.max(rows * rowHeight, ROW_HEIGHT),
    layer: [
      {
        data: { values: links },
        mark: { type: "rule", strokeWidth: isLabelled ? 1.5 : 0.7, aria: false },
        encoding: { x, y, x2: { field: "x2" }, y2: { field: "y2" }, color },
      },
      {
        data: { values: sinks },
        mark: { type: "rule", strokeWidth: Math.min(8, rowHeight), strokeCap: "square", opacity: 0.4 },
        encoding: { x, y, x2: { field: "x2" }, color },
      },
      {
        data: { values: drivers },
        mark: { type: "point", filled: true, opacity: 1, size: isLabelled ? 80 : 18 },
        encoding: { x, y, color, shape, tooltip: ["pin", "cell", "registers"].map((field) => ({ field })) },
      },
      ...(isLabelled
        ? [
            {
              data: { values: sinks },
              mark: labelMark({ align: "left", dx: 10 }),
              encoding: { x: { ...x, field: "x2" }, y, text: { field: "text" } },
            },
          ]
        : []),
    ],
  };
}

function treeText(nodes: readonly ClockTreeNode[]): string {
  const { placed, order } = placeNodes(nodes);
  const line = ({ depth, pin, cell, role, clock, latency, registers }: PlacedNode): string =>
    `${"  ".repeat(depth)}${pin} (${cell})${role === "source" ? ` clock ${clock}` : ""} at ${ns(latency)}${registers > 0 ? `: ${plural(registers, "register")}` : ""}`;
  return order.map((index) => line(placed[index] as PlacedNode)).join("\n");
}

export function clockTreeView(nodes: readonly ClockTreeNode[], clocks: readonly Clock[], provenance: Provenance): View {
  const registers = nodes.reduce((sum, node) => sum + node.registers, 0);
  const cells = new Set(nodes.filter(({ role }) => role !== "source").map(({ pin }) => pin)).size;
  const earliest = nodes.reduce((least, node) => Math.min(least, node.earliest), Infinity);
  const latest = nodes.reduce((most, node) => Math.max(most, node.latest), -Infinity);
  const isIdeal = clocks.every(({ isPropagated }) => !isPropagated);
  const reach = `${plural(registers, "register pin")} through ${plural(cells, "cell")}`;
  const columns = ["clock", "pin", "cell", "role", "latency", "registers"] as const;
  return chartView({
    title:
      isIdeal || registers === 0
        ? `The clocks reach ${reach}`
        : `The clocks reach ${reach}, after ${ns(earliest)} to ${ns(latest)}`,
    notes: [
      ...(isIdeal ? ["The clocks are ideal, so these cells add no delay: see set_propagated_clock."] : []),
      ...(nodes.length > MOST_NODES ? ["Only the upper levels are drawn; each bar spans the registers below it."] : []),
    ],
    provenance,
    spec: () => treeSpec(nodes, clocks, isIdeal),
    text: () => treeText(nodes),
    table: () => ({ columns, rows: nodes.map((node) => columns.map((column) => node[column])) }),
  });
}
