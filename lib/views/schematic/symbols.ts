import type { Part, PartPin } from "../../analysis/explore/schematic.ts";
import type { Point } from "../../design/placement.ts";
import type { Label, Stroke } from "../drawing.ts";
import { formatNumber, shortenName } from "../format.ts";
import { COLOURS } from "../theme.ts";

/** A part's picture, with the middle of its body at the origin. */
export interface Glyph {
  readonly width: number;
  /** How far it reaches above and below the origin, labels included. */
  readonly above: number;
  readonly below: number;
  /** Where the wires meet the body. */
  readonly inputs: readonly Point[];
  readonly outputs: readonly Point[];
  readonly strokes: readonly Stroke[];
  readonly labels: readonly Label[];
}

/** Pins lie on a grid of half this, so that wires between them run straight or turn by a visible step. */
export const PIN_PITCH = 16;
const CHARACTER_WIDTH = 5.9;
const NAME_LIMIT = 22;
const BUBBLE = 3.5;
const GATE_WIDTH = 36;

function curve(pointAt: (share: number) => Point, steps = 10): Point[] {
  return Array.from({ length: steps + 1 }, (_, step) => pointAt(step / steps));
}

const points = (...pairs: [number, number][]): Point[] => pairs.map(([x, y]) => ({ x, y }));

const bubble = (x: number, y: number): Point[] =>
  curve((t) => ({ x: x + BUBBLE * Math.cos(2 * Math.PI * t), y: y + BUBBLE * Math.sin(2 * Math.PI * t) }));

/** The value on each constant pin, and a cross on each input that is blocked. */
function pinStates(pins: readonly PartPin[], places: readonly Point[], outward: 1 | -1): Label[] {
  return pins.flatMap(({ constant, isBlocked }, index): Label[] => {
    const [x, y] = [places[index].x + 7 * outward, places[index].y];
    const style = { x, align: "center", colour: COLOURS.note } as const;
    if (constant !== undefined)
      return [{ ...style, y: y - 6, size: 11, text: `${constant}`, tooltip: `constant ${constant}` }];
    return isBlocked ? [{ ...style, y, size: 16, text: "×", tooltip: "no path goes on from this pin" }] : [];
  });
}

/** The hollow back of an OR gate at height `y`. */
const hollow = (y: number, half: number): number => 7 * (1 - (y / half) ** 2);

/** The body's outline, then any further lines. `side` and `half` are half its width and half its height. */
function outlines({ symbol }: Part, side: number, half: number): Point[][] {
  const back = (shift: number): Point[] =>
    curve((t) => ({ x: -side + shift + hollow(half * (1 - 2 * t), half), y: half * (1 - 2 * t) }));
  const flank = (sign: number): Point[] => curve((t) => ({ x: -side + 2 * side * t, y: sign * half * (1 - t ** 3) }));
  switch (symbol) {
    case "and":
      return [
        [
          ...points([-side, half], [-side, -half]),
          ...curve((t) => ({ x: side * Math.sin(Math.PI * t), y: -half * Math.cos(Math.PI * t) }), 16),
        ],
      ];
    case "or":
    case "xor":
      return [[...flank(-1), ...flank(1).reverse(), ...back(0)], ...(symbol === "xor" ? [back(-5)] : [])];
    case "buffer":
      return [points([-side, -half], [side, 0], [-side, half])];
    case "mux":
      return [points([-side, -half], [side, -half + 10], [side, half - 10], [-side, half])];
    case "input":
    case "output":
      return [points([-side, -half], [side - 6, -half], [side, 0], [side - 6, half], [-side, half])];
    case "box":
      return [points([-side, -half], [side, -half], [side, half], [-side, half])];
  }
}

function bodySize({ symbol, inputs, outputs }: Part): [number, number] {
  const longest = (pins: Part["inputs"]): number => Math.max(0, ...pins.map(({ name }) => name.length));
  const height = Math.max(inputs.length, outputs.length, symbol === "box" ? 1.5 : 2) * PIN_PITCH;
  if (symbol === "input" || symbol === "output") return [22, 12];
  if (symbol === "buffer") return [24, 26];
  if (symbol === "mux") return [26, height + 4];
  if (symbol === "box") return [Math.max(44, (longest(inputs) + longest(outputs)) * 5.6 + 22), height + 8];
  return [GATE_WIDTH, height];
}

export function glyphOf(part: Part, pathColour: string, note?: string): Glyph {
  const [width, height] = bodySize(part);
  const [side, half] = [width / 2, height / 2];
  const colour = part.isLit ? COLOURS.wire : part.isOnPath ? pathColour : COLOURS.muted;
  const pinY = (index: number, count: number): number => (index - (count - 1) / 2) * PIN_PITCH;
  const isHollow = part.symbol === "or" || part.symbol === "xor";
  const inputs = part.inputs.map(({ isActiveLow }, index) => {
    const y = pinY(index, part.inputs.length);
    if (isActiveLow) return { x: -side - 2 * BUBBLE, y };
    return { x: -side + (isHollow ? hollow(y, half) : 0) - (part.symbol === "xor" ? 5 : 0), y };
  });
  // A register's output lies level with its data input, so that a pipeline is a straight line.
  const outputRows = part.isRegister ? Math.max(part.inputs.length, part.outputs.length) : part.outputs.length;
  const outputs = part.outputs.map((_, index) => ({
    x: side + (part.isInverting ? 2 * BUBBLE : 0),
    y: pinY(index, outputRows),
  }));

  const strokes: Stroke[] = outlines(part, side, half).map((line, index) => ({
    points: line,
    colour,
    width: 1.5,
    isClosed: index === 0,
    isDashed: part.isOutside,
  }));
  if (part.isInverting) strokes.push({ points: bubble(side + BUBBLE, 0), colour, width: 1.5 });
  for (const [at, { isLit }] of (part.cell ? [...part.inputs, ...part.outputs] : []).entries()) {
    const { x, y } = [...inputs, ...outputs][at];
    if (isLit) strokes.push({ points: points([x, y], [x + Math.sign(x) * 6, y]), colour: COLOURS.wire, width: 7 });
  }
  const labels = [...pinStates(part.inputs, inputs, -1), ...pinStates(part.outputs, outputs, 1)];
  if (part.symbol === "box" || part.symbol === "mux") {
    part.inputs.forEach(({ name, isClock, isActiveLow }, index) => {
      const { y } = inputs[index];
      if (isActiveLow) strokes.push({ points: bubble(-side - BUBBLE, y), colour, width: 1.5 });
      if (isClock) strokes.push({ points: points([-side, y - 4], [-side + 6, y], [-side, y + 4]), colour, width: 1.5 });
      labels.push({ x: -side + (isClock ? 8 : 3), y, text: name, size: 9, align: "left" });
    });
  }
  if (part.symbol === "box") {
    for (const [index, { name }] of part.outputs.entries())
      labels.push({ x: side - 3, y: outputs[index].y, text: name, size: 9, align: "right" });
  }
  const caption = { x: 0, align: "center", size: 10 } as const;
  const under = [
    ...(part.cell
      ? [
          {
            text:
              shortenName(part.cell.replace(/^\w+__/, ""), NAME_LIMIT) +
              (part.followers ? ` × ${part.followers.length + 1}` : ""),
            colour: COLOURS.muted,
            tooltip: part.cell,
          },
        ]
      : []),
    ...(part.delay === undefined ? [] : [{ text: `${formatNumber(part.delay)} ns`, colour: pathColour }]),
    ...((part.wireDelay ?? 0) >= 5e-4
      ? [{ text: `wire ${formatNumber(part.wireDelay ?? 0)}`, colour: COLOURS.warning }]
      : []),
    ...(note
      ? [
          {
            text: `✎ ${note.length > NAME_LIMIT ? `${note.slice(0, NAME_LIMIT - 1)}…` : note}`,
            colour: COLOURS.note,
            tooltip: note,
          },
        ]
      : []),
  ];
  const captions = [
    {
      ...caption,
      y: -half - 9,
      text: shortenName(part.name, NAME_LIMIT),
      tooltip: part.followers ? `${part.name} to ${part.followers.at(-1)}` : part.name,
    },
    ...under.map((label, line) => ({ ...caption, y: half + 10 + 12 * line, ...label })),
  ];
  return {
    width: Math.ceil(Math.max(width + 30, ...captions.map(({ text }) => text.length * CHARACTER_WIDTH))),
    above: half + 18,
    below: half + 6 + 12 * under.length,
    inputs,
    outputs,
    strokes,
    labels: [...labels, ...captions],
  };
}
