import type { Shape, Via } from "./model.ts";
import type { Scanner } from "./scanner.ts";

/** DEF's names, in the order of their codes. F mirrors about the y axis after turning; W turns a quarter to the left. */
export const ORIENTATIONS = ["N", "W", "S", "E", "FN", "FW", "FS", "FE"] as const;

/** More cuts than any real via has, and more copies than any real array. */
export const MAX_REPEATS = 100_000;

/** Whether an orientation exchanges width and height. */
export const isSideways = (orientation: number): boolean => orientation % 2 === 1;

export function rectangle(layer: string, xa: number, ya: number, xb: number, yb: number): Shape {
  return { layer, x1: Math.min(xa, xb), y1: Math.min(ya, yb), x2: Math.max(xa, xb), y2: Math.max(ya, yb) };
}

/** Turns a shape about the origin, then moves it. */
export function transform({ layer, x1, y1, x2, y2 }: Shape, x: number, y: number, orientation = 0): Shape {
  const [cosine, sine] = [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ][orientation % 4];
  const mirror = orientation < 4 ? 1 : -1;
  const place = (px: number, py: number): [number, number] => [
    x + mirror * (cosine * px - sine * py),
    y + sine * px + cosine * py,
  ];
  return rectangle(layer, ...place(x1, y1), ...place(x2, y2));
}

/** A shape of a macro, where a component puts it: (x, y) is the lower left corner of the turned macro. */
export function placeMacroShape(
  shape: Shape,
  macro: { width: number; height: number },
  x: number,
  y: number,
  orientation: number,
): Shape {
  const outline = transform(rectangle("", 0, 0, macro.width, macro.height), 0, 0, orientation);
  return transform(shape, x - outline.x1, y - outline.y1, orientation);
}

/** Cuts a polygon, given as x, y, x, y..., into horizontal slabs. A slanted edge counts as upright at its middle. */
export function polygonShapes(layer: string, coordinates: readonly number[]): Shape[] {
  const count = coordinates.length >> 1;
  const corners = Array.from({ length: count }, (_, at) => ({ x: coordinates[2 * at], y: coordinates[2 * at + 1] }));
  const heights = [...new Set(corners.map(({ y }) => y))].sort((a, b) => a - b);
  return heights.slice(1).flatMap((top, slab) => {
    const middle = (heights[slab] + top) / 2;
    const crossings = corners
      .flatMap((from, at) => {
        const to = corners[(at + 1) % count];
        return from.y < middle === to.y < middle
          ? []
          : [from.x + ((to.x - from.x) * (middle - from.y)) / (to.y - from.y)];
      })
      .sort((a, b) => a - b);
    return crossings.flatMap((x, at) =>
      at % 2 === 0 ? [rectangle(layer, x, heights[slab], crossings[at + 1], top)] : [],
    );
  });
}

/** The parameters of a generated via, which LEF and DEF spell alike. */
export class ViaParameters {
  private rule: string | undefined;
  private layers: string[] = [];
  private readonly figures: Record<string, number[]> = { ROWCOL: [1, 1], ORIGIN: [0, 0], OFFSET: [0, 0, 0, 0] };
  private static readonly COUNTS: Record<string, number> = {
    CUTSIZE: 2,
    CUTSPACING: 2,
    ENCLOSURE: 4,
    ROWCOL: 2,
    ORIGIN: 2,
    OFFSET: 4,
  };

  /** Reads what follows `keyword`, if that is one of its own. `unit` is the micrometres in one of the file's units. */
  read(keyword: string, scanner: Scanner, unit: number): boolean {
    if (keyword === "VIARULE") this.rule = scanner.word();
    else if (keyword === "LAYERS") this.layers = [scanner.word(), scanner.word(), scanner.word()];
    else if (Object.hasOwn(ViaParameters.COUNTS, keyword)) {
      this.figures[keyword] = Array.from(
        { length: ViaParameters.COUNTS[keyword] },
        () => scanner.number() * (keyword === "ROWCOL" ? 1 : unit),
      );
    } else return false;
    return true;
  }

  /** The via, with `shapes` if it has no rule. */
  toVia(name: string, shapes: readonly Shape[], scanner: Scanner): Via {
    const { rule, layers } = this;
    if (rule === undefined) return { name, shapes };
    const {
      CUTSIZE: size,
      CUTSPACING: gap,
      ENCLOSURE: enclosure,
      ROWCOL: counts,
      ORIGIN: origin,
      OFFSET: offset,
    } = this.figures;
    if (!size || !gap || !enclosure || layers.length === 0)
      scanner.fail(`Via ${name} needs CUTSIZE, LAYERS, CUTSPACING and ENCLOSURE beside its VIARULE.`);
    const [rows, columns] = counts;
    if (!counts.every((count) => Number.isInteger(count) && count >= 1) || rows * columns > MAX_REPEATS) {
      scanner.fail(`Via ${name} cannot have ${rows} by ${columns} cuts.`);
    }
    scanner.expand(rows * columns);
    const [halfWidth, halfHeight] = [columns, rows].map(
      (count, axis) => (count * (size[axis] + gap[axis]) - gap[axis]) / 2,
    );
    const metal = (layer: string, at: number): Shape => {
      const [x, y] = [halfWidth + enclosure[at], halfHeight + enclosure[at + 1]];
      return transform(rectangle(layer, -x, -y, x, y), offset[at], offset[at + 1]);
    };
    const cuts = Array.from({ length: rows * columns }, (_, cut) => {
      const [x, y] = [
        (cut % columns) * (size[0] + gap[0]) - halfWidth,
        Math.floor(cut / columns) * (size[1] + gap[1]) - halfHeight,
      ];
      return rectangle(layers[1], x, y, x + size[0], y + size[1]);
    });
    const all = [metal(layers[0], 0), ...cuts, metal(layers[2], 2)];
    return { name, rule, shapes: all.map((shape) => transform(shape, origin[0], origin[1])) };
  }
}
