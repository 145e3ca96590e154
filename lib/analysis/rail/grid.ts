/** Rail analysis works in volts, amperes, ohms, watts and micrometres. */
import type { Box } from "../../design/placement.ts";
import type { SourceLocation } from "../../support/errors.ts";

export type SupplyKind = "power" | "ground";

/** An ideal source of a net's voltage, behind a resistance. */
export interface Source {
  readonly name: string;
  readonly node: number;
  readonly volts: number;
  readonly ohms: number;
}

/** By node. A deck's nodes have a place only if their names end in one; else it is NaN. */
export interface NodePlaces {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Index into `layers`. */
  readonly layer: Int32Array;
  readonly layers: readonly string[];
}

export interface Resistors {
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** Zero joins the two nodes. */
  readonly ohms: Float64Array;
}

/** By resistor, the metal that it stands for. */
export interface ResistorShapes {
  readonly layer: Int32Array;
  /** A wire's width, or the area of all of a via's cuts. Zero for a link inside a cell. */
  readonly size: Float32Array;
  /** Zero for a wire. */
  readonly cuts: Int32Array;
}

/** Where current leaves or enters a grid: supply pins of cells, or the loaded nodes of a deck. */
export interface GridPins {
  readonly count: number;
  /** Pin p has the points `start[p]` up to `start[p + 1]`, which share its current by their weights. */
  readonly start: Int32Array;
  readonly node: Int32Array;
  readonly weight: Float32Array;
  /** "u1/VDD". */
  nameOf(pin: number): string;
  /** Only in an extracted grid: by pin, the row of the DEF's component, and the pin's name on it. */
  readonly owners?: { readonly component: Int32Array; pinName(pin: number): string; cellName(pin: number): string };
}

/** One supply net as resistors. */
export interface Grid {
  readonly net: string;
  readonly kind: SupplyKind;
  /** "extracted from LEF and DEF", "SPICE deck grid.sp". */
  readonly description: string;
  readonly nodeCount: number;
  readonly resistors: Resistors;
  readonly shapes?: ResistorShapes;
  /** A deck's voltage sources between two nodes: `from` lies `volts` above `to`. */
  readonly offsets?: readonly {
    readonly from: number;
    readonly to: number;
    readonly volts: number;
    readonly location: SourceLocation;
  }[];
  readonly pins: GridPins;
  places(): NodePlaces;
  nodeName(node: number): string;
}

export function formatPoint(x: number, y: number): string {
  return `(${x.toFixed(3)}, ${y.toFixed(3)})`;
}

export function formatBox({ x1, y1, x2, y2 }: Box): string {
  return `${formatPoint(x1, y1)} - ${formatPoint(x2, y2)}`;
}

/** "metal1 (10.000, 12.500)", or a deck's own name for the node. */
export function describeNode(grid: Grid, node: number): string {
  if (!grid.shapes) return grid.nodeName(node);
  const { x, y, layer, layers } = grid.places();
  return `${layers[layer[node]]} ${formatPoint(x[node], y[node])}`;
}

/** The outline of a wire, or a square of the area of a via's cuts. A deck's resistors have no width. */
export function resistorBox(grid: Grid, resistor: number): Box {
  const { x, y } = grid.places();
  const [a, b] = [grid.resistors.from[resistor], grid.resistors.to[resistor]];
  const size = grid.shapes?.size[resistor] ?? 0;
  if (grid.shapes?.cuts[resistor]) {
    // Each end lies on the middle line of its wire; the via is where the two lines come closest.
    const [half, middleX, middleY] = [Math.sqrt(size) / 2, (x[a] + x[b]) / 2, (y[a] + y[b]) / 2];
    return { x1: middleX - half, y1: middleY - half, x2: middleX + half, y2: middleY + half };
  }
  const [acrossX, acrossY] = Math.abs(x[a] - x[b]) >= Math.abs(y[a] - y[b]) ? [0, size / 2] : [size / 2, 0];
  return {
    x1: Math.min(x[a], x[b]) - acrossX,
    y1: Math.min(y[a], y[b]) - acrossY,
    x2: Math.max(x[a], x[b]) + acrossX,
    y2: Math.max(y[a], y[b]) + acrossY,
  };
}

/** By pin, the largest or the least of a figure over its points; NaN where no point has one. */
export function pinFigures({ pins }: Grid, ofNode: (node: number) => number, pick = Math.max): Float64Array {
  const figures = new Float64Array(pins.count).fill(Number.NaN);
  for (let pin = 0; pin < pins.count; pin++) {
    for (let point = pins.start[pin]; point < pins.start[pin + 1]; point++) {
      const value = ofNode(pins.node[point]);
      if (Number.isFinite(value)) figures[pin] = Number.isNaN(figures[pin]) ? value : pick(figures[pin], value);
    }
  }
  return figures;
}

/** By node, whether resistors lead from it to one of `nodes`. */
export function reachedFrom(
  groups: { find(node: number): number },
  nodeCount: number,
  nodes: readonly number[],
): Uint8Array {
  const isReached = new Uint8Array(nodeCount);
  for (const node of nodes) isReached[groups.find(node)] = 1;
  return isReached.map((_, node) => isReached[groups.find(node)]);
}
