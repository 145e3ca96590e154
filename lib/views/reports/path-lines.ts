import type { PathContext } from "../../analysis/explore/timed-design.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import type { Edge } from "../../support/edges.ts";
import type { PathPoint } from "../../timing/types.ts";
import { capacitanceText, dashes, edgeMark, fieldWidth, type TextStyle, timeText } from "./text-style.ts";

export const PATH_FIELDS = [
  "capacitance",
  "slew",
  "fanout",
  "input_pins",
  "hierarchical_pins",
  "nets",
  "src_attr",
] as const;
export type PathField = (typeof PATH_FIELDS)[number];

export interface PathTextContext extends PathContext {
  /** The pins of module instances that a wire from `driver` to `load` crosses, in order. */
  hierarchicalPins?(driver: number, load: number): readonly number[];
}

export interface PathTextStyle extends TextStyle {
  readonly fields: readonly PathField[];
}

interface Line {
  readonly fanout?: number;
  readonly load?: number;
  readonly slew?: number;
  readonly delay?: number;
  readonly time?: number;
  readonly edge?: Edge;
}

const FANOUT_WIDTH = 6;
const DESCRIPTION_RULE = 43;
const PORT_KINDS = { input: "in", output: "out", inout: "inout", internal: "internal" };

/** `name (cell)`, or `name (in)` for a port. */
export function pinLabel({ netlist }: PathContext, pin: number): string {
  const instance = netlist.pinInstance[pin];
  const kind = instance === TOP ? PORT_KINDS[netlist.portOf(pin).direction] : netlist.cellOf(instance).name;
  return `${netlist.pinName(pin)} (${kind})`;
}

/** The body of a full path report: columns of figures, a description, and a running time. */
export class PathLines {
  readonly lines: string[] = [];
  /** The time on the last line that had one. */
  time = 0;
  private readonly context: PathTextContext;
  private readonly style: PathTextStyle;

  constructor(context: PathTextContext, style: PathTextStyle) {
    this.context = context;
    this.style = style;
  }

  heading(): void {
    this.lines.push(this.layOut(["Fanout", "Cap", "Slew", "Delay", "Time"], " ", "Description"));
    this.rule();
  }

  rule(): void {
    const columns = 2 + Number(this.has("capacitance")) + Number(this.has("slew"));
    const fanout = this.has("fanout") ? FANOUT_WIDTH : 0;
    this.lines.push(dashes(fanout + columns * fieldWidth(this.style) + DESCRIPTION_RULE));
  }

  blank(): void {
    this.lines.push("");
  }

  /** Starts a new sum, at a clock edge or a delay limit. */
  start(description: string, time: number, slew?: number): void {
    this.time = 0;
    this.add(description, time, { slew });
  }

  add(description: string, delay: number, more: Line = {}): void {
    this.time += delay;
    this.line(description, { ...more, delay, time: this.time });
  }

  total(description: string, time: number, edge?: Edge): void {
    this.line(description, { time, edge });
  }

  /** Each pin's delay is whatever brings the running time to its own, so the column always adds up. */
  points(points: readonly PathPoint[], offset = 0): void {
    const { netlist } = this.context;
    points.forEach((point, index) => {
      const next = points[index + 1];
      const isClockPin = next?.arc?.role === "register" || next?.arc?.role === "latch_enable";
      const isPassedOver = next !== undefined && point.via === "wire" && !isClockPin;
      if (isPassedOver && !this.has("input_pins")) return;
      const { pin, fanout, load, slew, edge } = point;
      const label = pinLabel(this.context, pin) + (point.via === "cell" ? this.sourceNote(pin) : "");
      this.add(label, point.time + offset - this.time, { fanout, load, slew, edge });
      if (next?.via !== "wire") return;
      if (this.has("nets") && netlist.pinNet[pin] !== NONE) {
        this.line(`${netlist.netName(netlist.pinNet[pin])} (net)`, {});
      }
      if (!this.has("hierarchical_pins")) return;
      for (const crossed of this.context.hierarchicalPins?.(pin, next.pin) ?? []) {
        this.line(pinLabel(this.context, crossed), { edge });
      }
    });
  }

  private sourceNote(pin: number): string {
    const source = this.has("src_attr") && this.context.sourceOf?.(this.context.netlist.pinInstance[pin]);
    return source ? ` ${source.file}:${source.line}` : "";
  }

  private has(field: PathField): boolean {
    return this.style.fields.includes(field);
  }

  private line(description: string, { fanout, load, slew, delay, time, edge }: Line): void {
    const times = [slew, delay, time].map((value) => (value === undefined ? "" : timeText(this.style, value)));
    const figures = [String(fanout ?? ""), load === undefined ? "" : capacitanceText(this.style, load), ...times];
    this.lines.push(this.layOut(figures, edge === undefined ? " " : edgeMark(edge), description));
  }

  private layOut([fanout, load, slew, delay, time]: readonly string[], mark: string, description: string): string {
    const optional = [...(this.has("capacitance") ? [load] : []), ...(this.has("slew") ? [slew] : [])];
    const figures = [...optional, delay, time].map((text) => text.padStart(fieldWidth(this.style)));
    return [...(this.has("fanout") ? [fanout.padStart(FANOUT_WIDTH)] : []), ...figures, mark, description].join(" ");
  }
}
