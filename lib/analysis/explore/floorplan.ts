import { type Box, boundingBox, type Landmark, type Placement, type Point } from "../../design/placement.ts";
import { appendTo } from "../../support/multimap.ts";
import type { PathSummary } from "./path-summary.ts";

export interface Quantity {
  /** As a legend says it: "worst setup slack". */
  readonly name: string;
  readonly unit: string;
  /** `slack`: negative fails. `severity`: more is worse. `amount`: neither. */
  readonly scale: "slack" | "severity" | "amount";
  /** What to call the places that have cells but no value. */
  readonly missing?: string;
}

/** A figure for each instance, to colour a floorplan by. */
export interface FloorplanLayer {
  readonly quantity: Quantity;
  /** By instance; NaN where there is none. */
  readonly values: ArrayLike<number>;
  /** How a bin sums up its instances. `per_area` shares each value out over the bins that the instance covers. */
  readonly combine: "min" | "max" | "mean" | "sum" | "per_area";
}

/** A bin, or one cell. */
export interface MapTile extends Box {
  /** NaN if there is none. */
  readonly value: number;
  /** The cell, or the one that gives a bin its value. */
  readonly name?: string;
  readonly cells?: number;
}

export interface MapPath {
  readonly startpoint: string;
  readonly endpoint: string;
  readonly slack: number;
  readonly points: readonly (Point & { readonly name: string })[];
}

export interface FloorplanMap {
  readonly unit: "um" | "tile";
  readonly outline: readonly Point[];
  readonly rowsFromTop?: boolean;
  /** The part of the die that is shown. */
  readonly window: Box;
  readonly quantity: Quantity;
  readonly tiles: readonly MapTile[];
  /** Absent if each tile is one cell. */
  readonly binSize?: number;
  /** What the tiles are, in a sentence, if they are neither cells nor bins. */
  readonly grain?: string;
  /** For a map whose lengths are not in micrometres. */
  readonly lengthUnit?: string;
  readonly paths?: readonly MapPath[];
  readonly landmarks?: readonly Landmark[];
}

export interface MapOptions {
  readonly window?: Box;
  /** Along the longer side. By default 64, or single cells if few enough are in the window. */
  readonly bins?: number;
  readonly maxCells?: number;
  nameOf(instance: number): string;
}

const DEFAULT_BINS = 64;
const DEFAULT_MAX_CELLS = 2500;
/** Fewer cells than this to a bin make a map of density mere noise. */
const CELLS_PER_DENSITY_BIN = 6;
/** Along the longer side; with more, a cell would be a few pixels. */
const MAX_TILES_WITH_CELLS = 20;
const TILE_MARGIN = 0.06;

function instancesIn({ x, y, width, height }: Placement, window: Box): Int32Array {
  const found = new Int32Array(x.length);
  let count = 0;
  for (let at = 0; at < x.length; at++) {
    const isInside =
      x[at] <= window.x2 && x[at] + width[at] >= window.x1 && y[at] <= window.y2 && y[at] + height[at] >= window.y1;
    if (isInside) found[count++] = at;
  }
  return found.subarray(0, count);
}

function binTiles(
  placement: Placement,
  layer: FloorplanLayer,
  instances: Int32Array,
  { window, size, nameOf }: { window: Box; size: number; nameOf(instance: number): string },
): MapTile[] {
  const columns = Math.max(1, Math.ceil((window.x2 - window.x1) / size - 1e-6));
  const rows = Math.max(1, Math.ceil((window.y2 - window.y1) / size - 1e-6));
  const [total, weight] = [new Float64Array(columns * rows), new Float64Array(columns * rows)];
  const [cells, decider] = [new Int32Array(columns * rows), new Int32Array(columns * rows).fill(-1)];
  const isCovered = new Uint8Array(columns * rows);
  const { x, y, width, height } = placement;
  const { values, combine } = layer;
  const sign = combine === "min" ? -1 : 1;
  const isExtreme = combine === "min" || combine === "max";
  const binAt = (offset: number, count: number): number => {
    const bin = offset / size;
    return bin >= count ? count - 1 : bin > 0 ? bin | 0 : 0;
  };

  for (let at = 0; at < instances.length; at++) {
    const instance = instances[at];
    const left = x[instance] - window.x1;
    const bottom = y[instance] - window.y1;
    const wide = width[instance];
    const high = height[instance];
    const value = values[instance] ?? Number.NaN;
    const home = binAt(bottom + high / 2, rows) * columns + binAt(left + wide / 2, columns);
    cells[home]++;
    // A cell that ends on a bin's edge does not reach into the next.
    const lastRow = binAt(bottom + high * 0.999, rows);
    const lastColumn = binAt(left + wide * 0.999, columns);
    for (let row = binAt(bottom + high * 0.001, rows); row <= lastRow; row++) {
      for (let column = binAt(left + wide * 0.001, columns); column <= lastColumn; column++) {
        const bin = row * columns + column;
        isCovered[bin] = 1;
        if (Number.isNaN(value) || (combine === "sum" && bin !== home)) continue;
        if (isExtreme) {
          if (weight[bin] === 0 || sign * value > sign * total[bin]) {
            total[bin] = value;
            decider[bin] = instance;
          }
        } else if (combine === "per_area" && wide * high > 0) {
          const across =
            Math.min(left + wide, (column + 1) * size, window.x2 - window.x1) - Math.max(left, column * size);
          const up = Math.min(bottom + high, (row + 1) * size, window.y2 - window.y1) - Math.max(bottom, row * size);
          total[bin] += (value * Math.max(0, across) * Math.max(0, up)) / (wide * high);
        } else total[bin] += value;
        weight[bin]++;
      }
    }
  }

  const tiles: MapTile[] = [];
  isCovered.forEach((covered, bin) => {
    if (!covered) return;
    const x1 = window.x1 + (bin % columns) * size;
    const y1 = window.y1 + Math.floor(bin / columns) * size;
    const [x2, y2] = [Math.min(x1 + size, window.x2), Math.min(y1 + size, window.y2)];
    const divisor = combine === "per_area" ? (x2 - x1) * (y2 - y1) : combine === "mean" ? weight[bin] : 1;
    const value = weight[bin] > 0 ? total[bin] / divisor : Number.NaN;
    tiles.push({ x1, y1, x2, y2, value, cells: cells[bin], name: decider[bin] < 0 ? undefined : nameOf(decider[bin]) });
  });
  return tiles;
}

/** An FPGA's cells have no place within their tile, so each tile becomes a small grid, in the order of its sites. */
function cellsInTiles(
  placement: Placement,
  { values }: FloorplanLayer,
  instances: Int32Array,
  { window, nameOf }: { window: Box; nameOf(instance: number): string },
): MapTile[] {
  const byTile = new Map<string, { at: number; x: number; y: number; site?: string }[]>();
  for (const at of instances) {
    const [x, y] = [Math.floor(placement.x[at]), Math.floor(placement.y[at])];
    const isInside = x >= window.x1 && x < window.x2 && y >= window.y1 && y < window.y2;
    if (isInside) appendTo(byTile, `${x} ${y}`, { at, x, y, site: placement.siteName?.(at) });
  }
  const across = Math.ceil(Math.sqrt(Math.max(1, ...[...byTile.values()].map(({ length }) => length))));
  const size = (1 - 2 * TILE_MARGIN) / across;
  return [...byTile.values()].flatMap((cells) =>
    cells
      .sort((a, b) => (a.site ?? "").localeCompare(b.site ?? "", "en", { numeric: true }))
      .map(({ at, x, y, site }, place) => {
        const [x1, y1] = [
          x + TILE_MARGIN + (place % across) * size,
          y + TILE_MARGIN + Math.floor(place / across) * size,
        ];
        const name = site ? `${nameOf(at)} at ${site.slice(site.lastIndexOf("/") + 1)}` : nameOf(at);
        return { x1, y1, x2: x1 + size, y2: y1 + size, value: values[at] ?? Number.NaN, name };
      }),
  );
}

/** Single cells if the window holds few enough, else square bins; on an FPGA, whole tiles unless it is zoomed in. */
export function mapFloorplan(placement: Placement, layer: FloorplanLayer, options: MapOptions): FloorplanMap {
  const { unit, outline, rowsFromTop, landmarks, x, y, width, height } = placement;
  const asked = options.window ?? boundingBox(outline);
  const window =
    unit === "tile"
      ? { x1: Math.floor(asked.x1), y1: Math.floor(asked.y1), x2: Math.ceil(asked.x2), y2: Math.ceil(asked.y2) }
      : asked;
  const frame = { unit, outline, rowsFromTop, landmarks, window, quantity: layer.quantity };
  const instances = instancesIn(placement, window);
  const isAdditive = layer.combine === "per_area" || layer.combine === "sum";
  const isFew = instances.length <= (options.maxCells ?? DEFAULT_MAX_CELLS);
  const allowsCells = isFew && !isAdditive && options.bins === undefined;
  const span = Math.max(window.x2 - window.x1, window.y2 - window.y1);
  if (unit === "tile" && allowsCells && options.window && span <= MAX_TILES_WITH_CELLS)
    return { ...frame, tiles: cellsInTiles(placement, layer, instances, { window, nameOf: options.nameOf }) };
  if (unit === "um" && allowsCells) {
    const tiles = Array.from(instances, (at) => ({
      x1: x[at],
      y1: y[at],
      x2: x[at] + width[at],
      y2: y[at] + height[at],
      value: layer.values[at] ?? Number.NaN,
      name: options.nameOf(at),
    }));
    return { ...frame, tiles };
  }
  const sensible = Math.max(8, Math.round(Math.sqrt(instances.length / CELLS_PER_DENSITY_BIN)));
  const bins = options.bins ?? (unit === "um" && isAdditive ? Math.min(DEFAULT_BINS, sensible) : DEFAULT_BINS);
  const exact = span / bins;
  const size = unit === "tile" ? Math.ceil(exact) : exact;
  return {
    ...frame,
    binSize: size,
    tiles: binTiles(placement, layer, instances, { window, size, nameOf: options.nameOf }),
  };
}

/** The share of the area that cells cover; on an FPGA, the cells in each tile. */
export function densityLayer({ unit, width, height }: Placement): FloorplanLayer {
  if (unit === "tile") {
    const quantity = { name: "density", unit: "cells per tile", scale: "amount" } as const;
    return { quantity, values: new Uint8Array(width.length).fill(1), combine: "per_area" };
  }
  const quantity = { name: "density", unit: "%", scale: "amount" } as const;
  return { quantity, values: width.map((wide, at) => 100 * wide * height[at]), combine: "per_area" };
}

export function slackLayer(slacks: ArrayLike<number>, check: string): FloorplanLayer {
  const quantity = { name: `worst ${check} slack`, unit: "ns", scale: "slack", missing: "not timed" } as const;
  return { quantity, values: slacks, combine: "min" };
}

export function clockArrivalLayer(arrivals: ArrayLike<number>): FloorplanLayer {
  const quantity = { name: "clock arrival", unit: "ns", scale: "amount", missing: "not a clocked register" } as const;
  return { quantity, values: arrivals, combine: "mean" };
}

/** The placed part of a path. */
export function mapPath({ startpoint, endpoint, slack, stages }: PathSummary): MapPath {
  const points = stages.flatMap(({ pin, position }) => (position ? [{ ...position, name: pin }] : []));
  return { startpoint, endpoint, slack, points };
}
