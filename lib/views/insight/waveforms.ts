import type { ClockShape } from "../../analysis/insight/explain/explain.ts";
import { COLOURS } from "../theme.ts";
import type { JsonObject } from "../view.ts";

/** More cycles than this in one picture are a blur, and are drawn as a band. */
const MOST_CYCLES = 120;

function levelAt({ period, waveform }: ClockShape, time: number): 0 | 1 {
  const phase = waveform[0] + ((((time - waveform[0]) % period) + period) % period);
  return waveform.filter((edge) => edge <= phase).length % 2 === 1 ? 1 : 0;
}

/** The corners of a clock's trace between two times; none if it is too fast to draw. */
export function traceOf(clock: ClockShape, start: number, end: number): { time: number; level: number }[] {
  const { period, waveform } = clock;
  if ((end - start) / period > MOST_CYCLES) return [];
  const corners = [{ time: start, level: levelAt(clock, start) as number }];
  for (let cycle = Math.floor((start - waveform[0]) / period); cycle * period + waveform[0] < end; cycle++) {
    waveform.forEach((edge, index) => {
      const time = cycle * period + edge;
      if (time > start && time < end) corners.push({ time, level: index % 2 }, { time, level: 1 - (index % 2) });
    });
  }
  return [...corners, { time: end, level: corners[corners.length - 1].level }];
}

export interface Lane {
  readonly clock: ClockShape;
  /** Of the low level, in pixels from the top. */
  readonly baseline: number;
  readonly colour?: string;
}

export const WAVE_HEIGHT = 26;

export function pixels(field: string): JsonObject {
  return { field, type: "quantitative", scale: null, axis: null };
}

export function timeAxis(field: string, start: number, end: number): JsonObject {
  return {
    field,
    type: "quantitative",
    title: "Time (ns)",
    scale: { domain: [start, end], nice: false, zero: false },
    axis: { tickCount: 10 },
  };
}

/** Vega-Lite layers whose x is time and whose y is in pixels. */
export function clockLayers(lanes: readonly Lane[], start: number, end: number): JsonObject[] {
  const traces = lanes.map(({ clock, baseline, colour = COLOURS.clock }, lane) => ({
    lane,
    baseline,
    colour,
    corners: traceOf(clock, start, end),
  }));
  const color = { field: "colour", type: "nominal", scale: null };
  const points = traces.flatMap(({ lane, baseline, colour, corners }) =>
    corners.map(({ time, level }, order) => ({
      time: Number(time.toPrecision(8)),
      y: baseline - level * WAVE_HEIGHT,
      lane,
      order,
      colour,
    })),
  );
  const bands = traces.flatMap(({ baseline, colour, corners }) =>
    corners.length > 0 ? [] : { time: start, until: end, y: baseline, top: baseline - WAVE_HEIGHT, colour },
  );
  const x = timeAxis("time", start, end);
  return [
    {
      data: { values: points },
      mark: { type: "line", strokeWidth: 2, aria: false },
      encoding: { x, y: pixels("y"), detail: { field: "lane" }, order: { field: "order" }, color },
    },
    {
      data: { values: bands },
      mark: { type: "rect", opacity: 0.45 },
      encoding: { x, x2: { field: "until" }, y: pixels("y"), y2: { field: "top" }, color },
    },
  ];
}

/** A clock as one line of text, `columns` wide. */
export function traceText(clock: ClockShape, start: number, end: number, columns: number): string {
  const step = (end - start) / (columns - 1);
  if (clock.period < 3 * step) return "#".repeat(columns);
  return Array.from({ length: columns }, (_, column) => {
    const [before, after] = [-0.5, 0.5].map((side) => levelAt(clock, start + (column + side) * step));
    return before === after ? "_-"[after] : after ? "/" : "\\";
  }).join("");
}
