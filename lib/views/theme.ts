/**
 * The one set of colours. They derive from Okabe and Ito's palette, which the common kinds of colour blindness
 * can tell apart, and are mid-tones, so that they read on white and on black. Vermilion means failing and nothing else.
 */
export const COLOURS = {
  failing: "#d55e00",
  passing: "#2b83ba",
  warning: "#b8860b",
  muted: "#858585",
  cell: "#2b83ba",
  wire: "#e6ab02",
  clock: "#009e73",
  note: "#b565a7",
  /** Translucent, to lie on either background. */
  failingTint: "rgba(213,94,0,0.12)",
  neutralTint: "rgba(128,128,128,0.14)",
  rule: "rgba(128,128,128,0.4)",
} as const;

/** For clocks, groups and other kinds. None can be mistaken for `failing`. */
export const CATEGORIES = ["#2b83ba", "#009e73", "#b565a7", "#7cc3ea", "#c9b922", "#6a5acd", "#7fcdb0", "#999999"];

/** For kinds that all fail. */
export const FAILING_SHADES = [
  COLOURS.failing,
  "#f5a65b",
  "#8c2d04",
  "#fdd0a2",
  "#b5651d",
  "#ee7f2d",
  "#5e2605",
  "#d9a982",
];

/** For an amount that is neither good nor bad, from least to most. */
export const AMOUNT_RAMP = ["#e3eef6", "#9ecae1", "#4f9bcb", "#2166ac", "#3b2f80"];
/** For an amount of which more is worse. */
export const SEVERITY_RAMP = ["#fdf3d0", "#f7d070", "#eb9a3c", COLOURS.failing, "#8c2d04"];

export interface ColourScale {
  readonly domain: readonly number[];
  readonly range: readonly string[];
}

/** Oranges below zero and blues above, with a step at zero so that a near miss cannot pass for a near pass. */
export function slackScale(worst: number, best: number): ColourScale {
  const passing = ["#cfe3f1", "#6baed6", "#2166ac"];
  const top = Math.max(best, 1e-3);
  if (worst >= 0) return { domain: [0, top / 2, top], range: passing };
  const failing = { domain: [worst, worst / 2, worst * 1e-6], range: ["#a63603", COLOURS.failing, "#f5a65b"] };
  if (best < 0) return failing;
  return { domain: [...failing.domain, 0, top / 2, top], range: [...failing.range, ...passing] };
}

/** Spreads `range` evenly from `least` to `most`. */
export function evenScale(least: number, most: number, range: readonly string[]): ColourScale {
  const span = most > least ? most - least : 1;
  return { domain: range.map((_, index) => least + (span * index) / (range.length - 1)), range };
}

/** Red, green and blue from 0 to 255, clamped at the ends of the scale. */
export function channelsAt({ domain, range }: ColourScale, value: number): number[] {
  let upper = 1;
  while (upper < domain.length - 1 && domain[upper] < value) upper++;
  const share = Math.min(1, Math.max(0, (value - domain[upper - 1]) / (domain[upper] - domain[upper - 1])));
  return [1, 3, 5].map((at) => {
    const [from, to] = [range[upper - 1], range[upper]].map((colour) => Number.parseInt(colour.slice(at, at + 2), 16));
    return Math.round(from + (to - from) * share);
  });
}

export function colourAt(scale: ColourScale, value: number): string {
  return `#${channelsAt(scale, value)
    .map((channel) => channel.toString(16).padStart(2, "0"))
    .join("")}`;
}
