import type { Box } from "../../design/placement.ts";
import type { FloorplanMap, MapTile } from "../explore/floorplan.ts";
import { middleX, middleY, touches } from "./extraction/box-index.ts";
import { type Grid, resistorBox } from "./grid.ts";

/** A figure on the metal of one net. */
export interface WireFigures {
  readonly grid: Grid;
  /** At each end of a resistor; NaN where there is none. */
  valuesOf(resistor: number): readonly [from: number, to: number];
  omits?(resistor: number): boolean;
}

export interface WireMapOptions {
  readonly window: Box;
  readonly layer?: string;
  /** Asks for square bins, this many along the longer side. */
  readonly bins?: number;
}

const MOST_TILES = 5000;
const STRETCHES = 48;
const DEFAULT_BINS = 64;
/** Of the window: a thinner wire would vanish between two pixels. */
const LEAST_THICKNESS = 1 / 220;

/** The part of the plane that the grids' nodes cover, with a margin. Undefined if they have no places. */
export function extentOf(grids: readonly Grid[]): Box | undefined {
  let [x1, y1, x2, y2] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of grids.map((grid) => grid.places())) {
    for (let node = 0; node < x.length; node++) {
      if (Number.isNaN(x[node] + y[node])) continue;
      [x1, y1, x2, y2] = [Math.min(x1, x[node]), Math.min(y1, y[node]), Math.max(x2, x[node]), Math.max(y2, y[node])];
    }
  }
  const margin = Math.max(x2 - x1, y2 - y1) / 50;
  return margin > 0 ? { x1: x1 - margin, y1: y1 - margin, x2: x2 + margin, y2: y2 + margin } : undefined;
}

export function layerOfResistor(grid: Grid, resistor: number): string {
  const { layer, layers } = grid.places();
  return layers[grid.shapes ? grid.shapes.layer[resistor] : layer[grid.resistors.from[resistor]]];
}

/** Cuts each wire at the borders of the bins along it, and keeps the highest figure for each key. False if the wires are too many to draw. */
function collect(
  nets: readonly WireFigures[],
  { window, layer }: WireMapOptions,
  size: number,
  isBinned: boolean,
  tiles: Map<string | number, MapTile>,
): boolean {
  const least = Math.max(window.x2 - window.x1, window.y2 - window.y1) * LEAST_THICKNESS;
  for (const { grid, valuesOf, omits } of nets) {
    const { x, y } = grid.places();
    const { from, to } = grid.resistors;
    for (let resistor = 0; resistor < from.length; resistor++) {
      const own = layerOfResistor(grid, resistor);
      const box = resistorBox(grid, resistor);
      if ((layer !== undefined && own !== layer) || omits?.(resistor) || !touches(box, window)) continue;
      const [start, end] = valuesOf(resistor);
      const [a, b] = [from[resistor], to[resistor]];
      const isVertical = Math.abs(y[a] - y[b]) > Math.abs(x[a] - x[b]);
      const [along, across, low, high] = isVertical
        ? [y, middleX(box), window.y1, window.y2]
        : [x, middleY(box), window.x1, window.x2];
      const isPoint = Boolean(grid.shapes?.cuts[resistor]) || along[a] === along[b];
      const half = Math.max(least, isVertical ? box.x2 - box.x1 : box.y2 - box.y1) / 2;
      const middle = isVertical ? middleY(box) : middleX(box);
      const first = Math.max(low, isPoint ? middle - half : Math.min(along[a], along[b]));
      const last = Math.min(high, isPoint ? middle + half : Math.max(along[a], along[b]));
      const valueAt = (place: number): number =>
        isPoint ? Math.max(start, end) : start + ((end - start) * (place - along[a])) / (along[b] - along[a]);
      for (let bin = Math.floor((first - low) / size); low + bin * size < last; bin++) {
        const track = Math.floor((across - (isVertical ? window.x1 : window.y1)) / size);
        const [column, row] = isVertical ? [track, bin] : [bin, track];
        const key = isBinned
          ? row * 4096 + column
          : `${grid.net} ${own} ${isVertical} ${across} ${isPoint ? middle : bin}`;
        const [p, q] = isPoint
          ? [first, last]
          : [Math.max(first, low + bin * size), Math.min(last, low + (bin + 1) * size)];
        const known = tiles.get(key);
        const fresh = Math.max(valueAt(p), valueAt(q));
        const isHigher = !known || fresh > known.value || Number.isNaN(known.value);
        if (isBinned && !isHigher) continue;
        const [left, bottom] = [window.x1 + column * size, window.y1 + row * size];
        const shape = isBinned
          ? { x1: left, y1: bottom, x2: Math.min(left + size, window.x2), y2: Math.min(bottom + size, window.y2) }
          : isVertical
            ? { x1: across - half, x2: across + half, y1: Math.min(p, known?.y1 ?? p), y2: Math.max(q, known?.y2 ?? q) }
            : {
                y1: across - half,
                y2: across + half,
                x1: Math.min(p, known?.x1 ?? p),
                x2: Math.max(q, known?.x2 ?? q),
              };
        tiles.set(key, { ...shape, value: isHigher ? fresh : known.value, name: `${grid.net} on ${own}` });
        if (!isBinned && tiles.size > MOST_TILES) return false;
      }
    }
  }
  return true;
}

/** The wires themselves, in short stretches, if few enough are in view; else square bins. Each has its highest figure. */
export function wireTiles(
  nets: readonly WireFigures[],
  options: WireMapOptions,
): Pick<FloorplanMap, "tiles" | "binSize" | "grain"> {
  const { window, bins } = options;
  const span = Math.max(window.x2 - window.x1, window.y2 - window.y1);
  const tiles = new Map<string | number, MapTile>();
  if (bins === undefined && collect(nets, options, span / STRETCHES, false, tiles))
    return { tiles: [...tiles.values()], binSize: span / STRETCHES, grain: "Thin wires are drawn wider." };
  tiles.clear();
  const binSize = span / (bins ?? DEFAULT_BINS);
  collect(nets, options, binSize, true, tiles);
  return { tiles: [...tiles.values()], binSize };
}
