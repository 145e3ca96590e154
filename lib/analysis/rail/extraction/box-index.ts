import type { Box } from "../../../design/placement.ts";

/** In micrometres: far below any manufacturing grid, and far above rounding. */
export const HAIR = 1e-6;

export function touches(a: Box, b: Box): boolean {
  return a.x1 <= b.x2 + HAIR && b.x1 <= a.x2 + HAIR && a.y1 <= b.y2 + HAIR && b.y1 <= a.y2 + HAIR;
}

export function contains(outer: Box, inner: Box): boolean {
  return (
    outer.x1 <= inner.x1 + HAIR &&
    outer.y1 <= inner.y1 + HAIR &&
    outer.x2 >= inner.x2 - HAIR &&
    outer.y2 >= inner.y2 - HAIR
  );
}

/** Of boxes that do not touch, it is inside out: it then spans the gap between them. */
export function overlapOf(a: Box, b: Box): Box {
  return { x1: Math.max(a.x1, b.x1), y1: Math.max(a.y1, b.y1), x2: Math.min(a.x2, b.x2), y2: Math.min(a.y2, b.y2) };
}

export function unionOf(a: Box, b: Box): Box {
  return { x1: Math.min(a.x1, b.x1), y1: Math.min(a.y1, b.y1), x2: Math.max(a.x2, b.x2), y2: Math.max(a.y2, b.y2) };
}

export function grown({ x1, y1, x2, y2 }: Box, margin: number): Box {
  return { x1: x1 - margin, y1: y1 - margin, x2: x2 + margin, y2: y2 + margin };
}

export function moved({ x1, y1, x2, y2 }: Box, x: number, y: number): Box {
  return { x1: x1 + x, y1: y1 + y, x2: x2 + x, y2: y2 + y };
}

export const pointBox = (x: number, y: number): Box => ({ x1: x, y1: y, x2: x, y2: y });
export const areaOf = ({ x1, y1, x2, y2 }: Box): number => (x2 - x1) * (y2 - y1);
export const middleX = ({ x1, x2 }: Box): number => (x1 + x2) / 2;
export const middleY = ({ y1, y2 }: Box): number => (y1 + y2) / 2;

const MOST_BINS_A_SIDE = 1024;

/** Finds the boxes that touch a box, through square bins. */
export class BoxIndex<Item extends Box> {
  readonly items: readonly Item[];
  private readonly extent: Box;
  private readonly side: number;
  private readonly start: Int32Array;
  private readonly members: Int32Array;
  /** By item, the last search that met it. */
  private readonly metIn: Int32Array;
  private searches = 0;

  constructor(items: readonly Item[]) {
    this.items = items;
    this.extent = grown(items.reduce(unionOf, items[0] ?? pointBox(0, 0)), 1);
    this.side = Math.min(MOST_BINS_A_SIDE, Math.ceil(2 * Math.sqrt(items.length + 1)));
    this.metIn = new Int32Array(items.length);
    const start = new Int32Array(this.side ** 2 + 2);
    for (const item of items) this.forEachBin(item, (bin) => start[bin + 2]++);
    for (let bin = 2; bin < start.length; bin++) start[bin] += start[bin - 1];
    this.members = new Int32Array(start[start.length - 1]);
    items.forEach((item, id) => void this.forEachBin(item, (bin) => (this.members[start[bin + 1]++] = id)));
    this.start = start;
  }

  touching(box: Box): Item[] {
    const { start, members, metIn, items } = this;
    const found: Item[] = [];
    const search = ++this.searches;
    this.forEachBin(box, (bin) => {
      for (let at = start[bin]; at < start[bin + 1]; at++) {
        const id = members[at];
        if (metIn[id] !== search && touches(items[id], box)) found.push(items[id]);
        metIn[id] = search;
      }
    });
    return found;
  }

  private forEachBin({ x1, y1, x2, y2 }: Box, visit: (bin: number) => void): void {
    const { extent, side } = this;
    const left = this.binOf(x1 - HAIR, extent.x1, extent.x2);
    const right = this.binOf(x2 + HAIR, extent.x1, extent.x2);
    const top = this.binOf(y2 + HAIR, extent.y1, extent.y2);
    for (let row = this.binOf(y1 - HAIR, extent.y1, extent.y2); row <= top; row++)
      for (let column = left; column <= right; column++) visit(row * side + column);
  }

  private binOf(value: number, least: number, most: number): number {
    return Math.max(0, Math.min(this.side - 1, Math.floor(((value - least) / (most - least)) * this.side)));
  }
}
