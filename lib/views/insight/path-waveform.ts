import type { CheckArrow, PathExplanation, PathWaveform } from "../../analysis/insight/explain/explain.ts";
import { ns } from "../../analysis/insight/wording.ts";
import { CHART_WIDTH, chartView, labelMark } from "../chart.ts";
import { type Provenance, shortenName } from "../format.ts";
import { COLOURS } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";
import { clockLayers, pixels, timeAxis, traceText, WAVE_HEIGHT } from "./waveforms.ts";

const LAUNCH_BASELINE = 34;
const CAPTURE_BASELINE = 150;
const DATA_TOP = 184;
const DATA_HEIGHT = 16;
/** In pixels between two arrowheads. */
const LABEL_ROOM = 170;
const TEXT_COLUMNS = 61;

const DATA_KINDS = {
  clock: ["clock latency", COLOURS.clock],
  outside: ["input delay or borrowing", COLOURS.note],
  cell: ["cells", COLOURS.cell],
  wire: ["wires", COLOURS.wire],
} as const;

function windowOf({ launch, capture, arrows, data, arrival, required }: PathWaveform): [number, number] {
  const times = [
    ...arrows.flatMap((arrow) => [arrow.launch, arrow.capture]),
    ...data.map(({ start }) => start),
    ...(required === undefined ? [] : [arrival, required]),
  ];
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const margin = Math.max(0.12 * (last - first), 0.3 * Math.min(launch.period, capture.period));
  const short = Math.max(0, Math.min(launch.period, capture.period) - (last - first));
  return [first - margin, last + margin + short];
}

function arrowLabel({ check, role, launch, capture }: CheckArrow): string {
  const gap = ns(capture - launch);
  return role === "cut"
    ? `${check}, not timed`
    : role === "default"
      ? `${check} by default, ${gap}`
      : `${check}, ${gap}`;
}

function arrowLayers({ arrows }: PathWaveform, slack: number, [start, end]: readonly number[]): JsonObject[] {
  const [top, bottom] = [LAUNCH_BASELINE + 3, CAPTURE_BASELINE - WAVE_HEIGHT - 6];
  const x = (field: string): JsonObject => timeAxis(field, start, end);
  return arrows.flatMap((arrow) => {
    const { role, launch, capture } = arrow;
    const own = slack < 0 ? COLOURS.failing : COLOURS.passing;
    const color = role === "explained" ? own : role === "other" ? COLOURS.note : COLOURS.muted;
    // Arrows fan out from one edge: the labels go low, where they are furthest apart, and on the side with more room.
    const gaps = arrows
      .filter((other) => other !== arrow && other.launch === launch)
      .map((other) => other.capture - capture);
    const [left, right] = [-1, 1].map((way) => Math.min(...gaps.map((gap) => gap * way).filter((gap) => gap > 1e-6)));
    const isSqueezed = right < left && right * CHART_WIDTH < LABEL_ROOM * (end - start);
    const share = right === Infinity && left < Infinity ? 0.55 : 0.78;
    const run = (CHART_WIDTH * (capture - launch)) / (end - start);
    const data = {
      values: [
        { launch, capture, top, bottom, at: launch + share * (capture - launch), y: top + share * (bottom - top) },
      ],
    };
    const strokeDash = role === "default" || role === "cut" ? [5, 4] : [1, 0];
    const isCovered =
      role === "default" && arrows.some((other) => other !== arrow && Math.abs(other.capture - capture) < 1e-6);
    const lean = Math.abs(run) < 20 ? 0 : Math.sign(run);
    const placing =
      isCovered || isSqueezed ? { align: "right", dx: -9, dy: 7 * lean } : { align: "left", dx: 9, dy: -7 * lean };
    const angle = (180 + (Math.atan2(-run, bottom - top) * 180) / Math.PI + 360) % 360;
    return [
      {
        data,
        mark: { type: "rule", color, strokeWidth: role === "explained" ? 2.5 : 1.5, strokeDash },
        encoding: { x: x("launch"), x2: { field: "capture" }, y: pixels("top"), y2: { field: "bottom" } },
      },
      {
        data,
        mark: { type: "point", shape: "triangle", filled: true, opacity: 1, size: 90, color, angle },
        encoding: { x: x("capture"), y: pixels("bottom") },
      },
      {
        data,
        mark: labelMark({
          fill: color,
          fontSize: 12,
          fontWeight: role === "explained" ? "bold" : "normal",
          text: arrowLabel(arrow),
          ...placing,
        }),
        encoding: { x: x("at"), y: pixels("y") },
      },
    ];
  });
}

function dataLayers(
  { data, arrival, required }: PathWaveform,
  slack: number,
  [start, end]: readonly number[],
): JsonObject[] {
  if (required === undefined) return [];
  const x = (field: string): JsonObject => timeAxis(field, start, end);
  const color = slack < 0 ? COLOURS.failing : COLOURS.passing;
  const bottom = DATA_TOP + DATA_HEIGHT;
  const kinds = data.map(({ kind }) => DATA_KINDS[kind]);
  const values = data.map((part) => ({
    ...part,
    kind: DATA_KINDS[part.kind][0],
    top: DATA_TOP,
    bottom,
    ns: Number((part.end - part.start).toFixed(3)),
  }));
  const marks = {
    values: [
      {
        arrival,
        required,
        middle: (arrival + required) / 2,
        top: DATA_TOP - 8,
        bottom: bottom + 9,
        above: DATA_TOP - 15,
        below: bottom + 21,
      },
    ],
  };
  const label = (text: string, at: string, y: string, more: JsonObject = {}): JsonObject => ({
    data: marks,
    mark: labelMark({ text, ...more }),
    encoding: { x: x(at), y: pixels(y) },
  });
  return [
    {
      data: { values },
      mark: "rect",
      encoding: {
        x: x("start"),
        x2: { field: "end" },
        y: pixels("top"),
        y2: { field: "bottom" },
        fill: {
          field: "kind",
          type: "nominal",
          title: null,
          legend: { orient: "bottom" },
          scale: { domain: kinds.map(([name]) => name), range: kinds.map(([, colour]) => colour) },
        },
        tooltip: [{ field: "kind" }, { field: "ns" }],
      },
    },
    {
      data: marks,
      mark: { type: "rule", color: COLOURS.muted, strokeWidth: 2 },
      encoding: { x: x("required"), y: pixels("top"), y2: { field: "bottom" } },
    },
    {
      data: marks,
      mark: { type: "rule", color, strokeWidth: 4 },
      encoding: { x: x("arrival"), x2: { field: "required" }, y: pixels("bottom") },
    },
    label(`required ${ns(required)}`, "required", "above"),
    label(`arrives ${ns(arrival)}: slack ${ns(slack)}`, "middle", "below", { fill: color, fontWeight: "bold" }),
  ];
}

function waveformSpec(waveform: PathWaveform, slack: number): JsonObject {
  const window = windowOf(waveform);
  const hasData = waveform.required !== undefined;
  const names = [
    { y: LAUNCH_BASELINE - WAVE_HEIGHT / 2, text: `launch: ${shortenName(waveform.launch.name, 22)}` },
    { y: CAPTURE_BASELINE - WAVE_HEIGHT / 2, text: `capture: ${shortenName(waveform.capture.name, 22)}` },
    ...(hasData ? [{ y: DATA_TOP + DATA_HEIGHT / 2, text: "data" }] : []),
  ];
  const lanes = [
    { clock: waveform.launch, baseline: LAUNCH_BASELINE },
    { clock: waveform.capture, baseline: CAPTURE_BASELINE },
  ];
  return {
    width: CHART_WIDTH,
    height: hasData ? DATA_TOP + DATA_HEIGHT + 32 : CAPTURE_BASELINE + 10,
    layer: [
      ...clockLayers(lanes, ...window),
      {
        data: { values: names },
        mark: labelMark({ align: "right", x: -8, fontSize: 12 }),
        encoding: { y: pixels("y"), text: { field: "text" } },
      },
      ...arrowLayers(waveform, slack, window),
      ...dataLayers(waveform, slack, window),
    ],
  };
}

/** Both clocks, with a line for each check that runs from its launching edge (L) to its capturing edge (C). */
export function waveformLines(waveform: PathWaveform): string[] {
  const [start, end] = windowOf(waveform);
  const columnOf = (time: number): number => Math.round(((time - start) / (end - start)) * (TEXT_COLUMNS - 1));
  const arrowText = (arrow: CheckArrow): string => {
    const [from, to] = [columnOf(arrow.launch), columnOf(arrow.capture)];
    const shaft = (arrow.role === "default" || arrow.role === "cut" ? "." : "=").repeat(
      Math.max(0, Math.abs(to - from) - 1),
    );
    const drawn = from === to ? "|" : from < to ? `L${shaft}C` : `C${shaft}L`;
    return `${" ".repeat(Math.min(from, to))}${drawn} ${arrowLabel(arrow)}`;
  };
  const names = [waveform.launch, waveform.capture].map(({ name }) => shortenName(name, 16));
  const row = (name: string, text: string): string =>
    `  ${name.padEnd(Math.max(...names.map(({ length }) => length)))} ${text}`;
  return [
    row(names[0], traceText(waveform.launch, start, end, TEXT_COLUMNS)),
    ...waveform.arrows.map((arrow) => row("", arrowText(arrow))),
    row(names[1], traceText(waveform.capture, start, end, TEXT_COLUMNS)),
  ];
}

export function pathWaveformView(
  { verdict, slack }: PathExplanation,
  waveform: PathWaveform,
  provenance: Provenance,
): View {
  return chartView({
    title: verdict,
    provenance,
    spec: () => waveformSpec(waveform, slack),
    text: () => waveformLines(waveform).join("\n"),
  });
}
