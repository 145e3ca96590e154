import { foldChains } from "../../analysis/explore/chains.ts";
import {
  delaySplit,
  type PathStage,
  type PathSummary,
  type PathTerm,
  sumOfTerms,
} from "../../analysis/explore/path-summary.ts";
import { plural } from "../../support/wording.ts";
import { chartView, labelMark } from "../chart.ts";
import { formatNumber, type Provenance, shortenName } from "../format.ts";
import { pathNames } from "../reports/path-table.ts";
import { tableView } from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { JsonObject, NoteLookup, View } from "../view.ts";

export interface ClockWave {
  readonly name: string;
  readonly period: number;
  /** Rise, fall, and so on. */
  readonly waveform: readonly number[];
}

export interface WaterfallOptions {
  readonly launchClock?: ClockWave;
  readonly captureClock?: ClockWave;
  readonly provenance?: Provenance;
}

type BarKind = "clock" | "cell" | "wire" | "constraint";

interface Step {
  readonly label: string;
  readonly bars: readonly { kind: BarKind; from: number; to: number }[];
}

const BAR_COLOURS: Record<BarKind, string> = {
  clock: COLOURS.clock,
  cell: COLOURS.cell,
  wire: COLOURS.wire,
  constraint: COLOURS.muted,
};
const ROW_HEIGHT = 17;
const WIDTH = 520;
/** The middle of a longer path becomes one row. */
const MAX_STAGES = 60;
/** Rows above the first step: two for each clock. */
const CLOCK_ROWS = 2;
const MAX_CYCLES = 200;

function termSteps(terms: readonly PathTerm[], role: "launch" | "capture"): Step[] {
  return terms.slice(1).map(({ label, delay }, index) => {
    const from = sumOfTerms(terms.slice(0, index + 1));
    const kind = /^clock (source|network)/.test(label) ? "clock" : "constraint";
    return { label: kind === "clock" ? `${role} ${label}` : label, bars: [{ kind, from, to: from + delay }] };
  });
}

function stageSteps({ stages }: PathSummary): Step[] {
  const shown = stages.filter((stage, index) => index > 0 || stage.cellDelay + stage.wireDelay !== 0);
  const likeness = ({ cell, pin, wireDelay }: PathStage): string | undefined =>
    wireDelay === 0 ? `${cell} ${pin.slice(pin.lastIndexOf("/"))}` : undefined;
  const steps = foldChains(shown, likeness).map((run): Step => {
    const [{ time, cellDelay, wireDelay }, last] = [run[0], run[run.length - 1]];
    const cell = last.cell ? `  ${last.cell.replace(/^\w+__/, "")}` : "";
    return {
      label: `${shortenName(last.pin, 36)}${cell}${run.length > 1 ? ` × ${run.length}` : ""}`,
      bars: [
        { kind: "wire", from: time - cellDelay - wireDelay, to: time - cellDelay },
        { kind: "cell", from: time - cellDelay, to: last.time },
      ],
    };
  });
  if (steps.length <= MAX_STAGES) return steps;
  const middle = steps.slice(MAX_STAGES / 2, -MAX_STAGES / 2);
  const bar = { kind: "cell", from: middle[0].bars[0].from, to: middle[middle.length - 1].bars[1].to } as const;
  return [
    ...steps.slice(0, MAX_STAGES / 2),
    { label: `${plural(middle.length, "more stage")}, cells and wires`, bars: [bar] },
    ...steps.slice(-MAX_STAGES / 2),
  ];
}

function wavePoints({ period, waveform }: ClockWave, [start, end]: number[], row: number): JsonObject[] {
  const firstCycle = Math.floor((start - waveform[0]) / period);
  const cycles = Math.min(MAX_CYCLES, Math.ceil((end - start) / period) + 2);
  return Array.from({ length: cycles }, (_, cycle) =>
    waveform.map((time, edge) => ({
      time: (firstCycle + cycle) * period + time,
      y: row + (edge % 2 === 0 ? -0.5 : 0.5),
      wave: row,
    })),
  ).flat();
}

function waterfallSpec(path: PathSummary, { launchClock, captureClock }: WaterfallOptions): JsonObject {
  const clocks = [
    { role: "launch", clock: launchClock, edge: path.launch[0] },
    { role: "capture", clock: captureClock, edge: path.capture[0] },
  ].flatMap(({ role, clock, edge }) => (clock ? [{ role, clock, edge }] : []));
  const data = [...termSteps(path.launch, "launch"), ...stageSteps(path)];
  const steps = [...data, ...termSteps(path.capture, "capture")];
  const isTimed = Number.isFinite(path.slack);
  const times = [
    path.arrival,
    ...[path.launch, path.capture].flatMap((terms) => terms.map((_, at) => sumOfTerms(terms.slice(0, at + 1)))),
  ];
  const span = Math.max(Math.max(...times) - Math.min(...times), 1e-3);
  const domain = [Math.min(...times) - 0.09 * span, Math.max(...times) + 0.14 * span];
  const clockRow = (index: number): number => (index - clocks.length) * CLOCK_ROWS;
  const [top, bottom] = [clockRow(0) - 1, steps.length + 1.6];
  const x = {
    type: "quantitative",
    title: "time (ns)",
    scale: { domain, nice: false, zero: false },
    axis: { tickCount: 9 },
  };
  const y = {
    field: "y",
    type: "quantitative",
    scale: { domain: [bottom, top], nice: false, zero: false },
    axis: null,
  };
  const at = { x: { field: "time", ...x }, y };
  const text = { text: { field: "text" } };
  const bars = steps.flatMap(({ label, bars }, row) =>
    bars
      .filter(({ from, to }) => from !== to)
      .map((bar) => ({ ...bar, label, y: row - 0.36, y2: row + 0.36, delay: formatNumber(bar.to - bar.from) })),
  );
  const kinds = Object.keys(BAR_COLOURS).filter((kind) => bars.some((bar) => bar.kind === kind)) as BarKind[];
  const amounts = steps.map(({ bars }, row) => {
    const [from, to] = [bars[0].from, bars[bars.length - 1].to];
    return { time: Math.max(from, to), y: row, text: to === from ? "" : formatNumber(to - from) };
  });
  const slackRow = steps.length + 0.6;
  const slackColour = path.slack < 0 ? COLOURS.failing : COLOURS.passing;
  const names = [
    ...clocks.map(({ role, clock }, index) => ({
      y: clockRow(index),
      text: `${role} clock ${shortenName(clock.name, 30)}`,
    })),
    ...steps.map(({ label }, row) => ({ y: row, text: label })),
  ];
  const rules = [
    ...clocks.flatMap(({ role, edge }, index) => {
      const y2 = role === "launch" ? 0 : data.length;
      return edge ? [{ time: edge.delay, y: clockRow(index) - 0.5, y2, colour: COLOURS.clock }] : [];
    }),
    { time: path.arrival, y: data.length - 1, y2: slackRow, colour: COLOURS.muted },
    ...(isTimed
      ? [{ time: path.required, y: Math.max(data.length, steps.length - 1), y2: slackRow, colour: COLOURS.muted }]
      : []),
  ];
  const slackLayers = [
    {
      data: { values: [{ time: path.arrival, end: path.required, y: slackRow }] },
      // A dimension line: as a bar it would read as one more delay.
      layer: [
        { mark: { type: "rule", color: slackColour, strokeWidth: 2 }, encoding: { ...at, x2: { field: "end" } } },
        ...["time", "end"].map((field) => ({
          mark: { type: "tick", orient: "vertical", color: slackColour, thickness: 2, size: 12, opacity: 1 },
          encoding: { x: { field, ...x }, y },
        })),
        {
          transform: [{ calculate: "min(datum.time, datum.end)", as: "left" }],
          mark: { type: "text", text: "slack", align: "right", dx: -5, color: slackColour, fontWeight: "bold" },
          encoding: { x: { field: "left", ...x }, y },
        },
      ],
    },
    {
      data: {
        values: [
          {
            y: slackRow,
            text: `arrival ${formatNumber(path.arrival)}, required ${formatNumber(path.required)}: slack ${formatNumber(path.slack)}`,
          },
        ],
      },
      mark: { type: "text", x: -8, align: "right", color: slackColour, fontWeight: "bold" },
      encoding: { y, ...text },
    },
  ];
  return {
    width: WIDTH,
    height: (bottom - top) * ROW_HEIGHT,
    layer: [
      {
        data: { values: clocks.flatMap(({ clock }, index) => wavePoints(clock, domain, clockRow(index))) },
        mark: { type: "line", interpolate: "step-after", color: COLOURS.clock, strokeWidth: 1.5, clip: true },
        encoding: { ...at, detail: { field: "wave" } },
      },
      {
        data: { values: rules },
        mark: { type: "rule", strokeDash: [4, 3], strokeWidth: 1.2 },
        encoding: { ...at, y2: { field: "y2" }, stroke: { field: "colour", type: "nominal", scale: null } },
      },
      {
        data: { values: bars },
        mark: "rect",
        encoding: {
          x: { field: "from", ...x },
          x2: { field: "to" },
          y,
          y2: { field: "y2" },
          color: {
            field: "kind",
            type: "nominal",
            title: null,
            scale: { domain: kinds, range: kinds.map((kind) => BAR_COLOURS[kind]) },
            legend: { orient: "bottom" },
          },
          tooltip: [{ field: "label", title: "stage" }, { field: "kind" }, { field: "delay", title: "delay (ns)" }],
        },
      },
      {
        data: { values: amounts },
        mark: labelMark({ align: "left", dx: 4, fontSize: 10 }),
        encoding: { ...at, ...text },
      },
      { data: { values: names }, mark: labelMark({ x: -8, align: "right" }), encoding: { y, ...text } },
      ...(isTimed ? slackLayers : []),
    ],
  };
}

export function describePath({ startpoint, endpoint, registers, check, slack }: PathSummary): string {
  const known = registers ? ` (${registers.map((name) => shortenName(name, 24)).join(" → ")})` : "";
  const route = `${shortenName(startpoint, 40)} → ${shortenName(endpoint, 40)}${known}`;
  if (!Number.isFinite(slack)) return `${route} is unconstrained`;
  return slack < 0
    ? `${route} fails ${check} by ${formatNumber(-slack)} ns`
    : `${route} meets ${check} with ${formatNumber(slack)} ns to spare`;
}

/** The delays of one path end to end, under the waveforms of its clocks. */
export function pathWaterfallView(path: PathSummary, options: WaterfallOptions = {}, lookUp?: NoteLookup): View {
  const { cell, wire } = delaySplit(path);
  const steps = tableView({
    columns: [
      { heading: "Stage", value: ({ label }: Step) => label },
      { heading: "Delay", unit: "ns", value: ({ bars }) => bars[bars.length - 1].to - bars[0].from },
      { heading: "Time", unit: "ns", value: ({ bars }) => bars[bars.length - 1].to },
    ],
    rows: [...termSteps(path.launch, "launch"), ...stageSteps(path), ...termSteps(path.capture, "capture")],
  });
  const view = chartView({
    title: describePath(path),
    notes: [
      `${plural(path.levels, "level")} of logic; ${formatNumber(cell)} ns in cells and ${formatNumber(wire)} ns in wires.`,
      ...(lookUp?.(pathNames(path)) ?? []).map((note) => `✎ ${note}`),
    ],
    provenance: options.provenance,
    spec: () => waterfallSpec(path, options),
    text: steps.text,
    table: steps.table,
  });
  return { ...view, withNotes: (notes) => pathWaterfallView(path, options, notes) };
}
