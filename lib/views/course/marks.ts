import { CHART_WIDTH, compact, labelMark } from "../chart.ts";
import { pixels, timeAxis } from "../insight/waveforms.ts";
import type { JsonObject } from "../view.ts";

interface Span {
  readonly from: number;
  readonly to: number;
  readonly top: number;
  readonly bottom: number;
}

interface Caption {
  readonly at: number;
  readonly y: number;
  readonly text: string;
}

const CHARACTER_WIDTH = 6.2;

/** Layers of a chart whose x is time and whose y is in pixels from the top. */
export class TimeMarks {
  readonly start: number;
  readonly end: number;

  constructor(start: number, end: number) {
    this.start = start;
    this.end = end;
  }

  widthOf(from: number, to: number): number {
    return (CHART_WIDTH * Math.abs(to - from)) / (this.end - this.start);
  }

  fits(text: string, from: number, to: number): boolean {
    return text.length * CHARACTER_WIDTH <= this.widthOf(from, to);
  }

  /** Rectangles, or rules from one corner to the other. */
  spans(type: "rect" | "rule", spans: readonly Span[], mark: JsonObject, encoding: JsonObject = {}): JsonObject {
    const within = (time: number): number => compact(Math.min(this.end, Math.max(this.start, time)));
    return {
      data: { values: spans.map((span) => ({ ...span, from: within(span.from), to: within(span.to) })) },
      mark: { type, ...mark },
      encoding: { x: this.x("from"), x2: { field: "to" }, y: pixels("top"), y2: { field: "bottom" }, ...encoding },
    };
  }

  captions(captions: readonly Caption[], mark: JsonObject = {}): JsonObject {
    return {
      data: { values: captions.map((caption) => ({ ...caption, at: compact(caption.at) })) },
      mark: labelMark(mark),
      encoding: { x: this.x("at"), y: pixels("y"), text: { field: "text" } },
    };
  }

  /** To the left of the chart. */
  laneNames(names: readonly Omit<Caption, "at">[], mark: JsonObject = {}): JsonObject {
    const captions = names.map((name) => ({ ...name, at: this.start }));
    return this.captions(captions, { align: "right", dx: -8, fontSize: 12, ...mark });
  }

  private x(field: string): JsonObject {
    return timeAxis(field, this.start, this.end);
  }
}
