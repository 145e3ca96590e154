import type { Recording } from "./recording.ts";

/** A rate of toggles, rises and falls alike. */
export type ToggleRate =
  | { readonly perNanosecond: number }
  /** Of a named clock; of each net's own (`*`); or, with no clock, of the fastest of the design. */
  | { readonly perCycle: number; readonly clock?: string };

export const NET_TYPES = [
  "registers",
  "non_clock_network",
  "inputs",
  "outputs",
  "inout",
  "ports",
  "nets",
  "black_boxes",
  "memory",
  "three_states",
  "clock_gating_cells",
] as const;
export type NetType = (typeof NET_TYPES)[number];

export type ActivityTarget =
  /** `pins` stand for their nets. Of `lonePins`, a load stands for itself alone. */
  | { readonly nets?: readonly number[]; readonly pins?: readonly number[]; readonly lonePins?: readonly number[] }
  | {
      readonly types: readonly NetType[];
      /** Only nets of these clocks, and only nets driven from inside these instances. */
      readonly clocks?: readonly string[];
      readonly within?: readonly number[];
    }
  /** The activity of the inputs that have no other, or of every net outside the clock networks. */
  | { readonly fallback: "inputs" | "all" };

export interface ActivitySetting {
  readonly target: ActivityTarget;
  /** With neither figure, the setting withdraws earlier ones. */
  readonly rate?: ToggleRate;
  readonly probability?: number;
  readonly glitchRate?: ToggleRate;
}

/** What commands have said, latest first. A history shares its tail, so adding to it and undoing that are cheap. */
export interface History<Entry> {
  readonly entry: Entry;
  readonly earlier?: History<Entry>;
}

export type ActivityEntry = ActivitySetting | Recording;

export function inOrder<Entry>(latest: History<Entry> | undefined): Entry[] {
  const entries: Entry[] = [];
  for (let link = latest; link; link = link.earlier) entries.push(link.entry);
  return entries.reverse();
}
