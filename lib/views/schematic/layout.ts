import type { Schematic } from "../../analysis/explore/schematic.ts";
import { type Glyph, PIN_PITCH } from "./symbols.ts";

/** A place in a column: a part, or a lane by which a net passes the column. */
export interface Slot {
  readonly column: number;
  readonly glyph?: Glyph;
  y: number;
}

/** Where a net enters a channel. `x` and `y` count from the slot's middle. */
export interface Tap {
  readonly slot: Slot;
  readonly x: number;
  readonly y: number;
  /** Whether the highlighted path uses it. */
  readonly isOnPath: boolean;
}

/** One net's connections in the gap after a column. */
export interface Link {
  readonly net: number;
  readonly left: Tap[];
  readonly right: Tap[];
}

export interface Layout {
  readonly columns: readonly (readonly Slot[])[];
  /** By the column that they follow, from left to right. */
  readonly channels: readonly (readonly Link[])[];
}

const GRID = PIN_PITCH / 2;
const SWEEPS = 5;

export const tapY = ({ slot, y }: Tap): number => slot.y + y;

/** Signals flow to the right. Where they loop, the wire that runs back is one into a register, and not on the path. */
function assignColumns({ parts, nets }: Schematic): number[] {
  const successors = parts.map(() => new Set<number>());
  const reaches = (from: number, to: number): boolean => {
    const seen = new Set([from]);
    for (const part of seen) for (const next of successors[part]) seen.add(next);
    return seen.has(to);
  };
  const edges = nets.flatMap(({ driver, loads, isClock }) =>
    loads.map((load) => ({
      from: driver.part,
      to: load.part,
      rank: (load.isOnPath ? 0 : 2) + Number(parts[load.part].isRegister && !isClock),
    })),
  );
  for (const { from, to } of edges.sort((a, b) => a.rank - b.rank)) if (!reaches(to, from)) successors[from].add(to);
  // Column 0 stays empty, so that a wire can turn before the first parts.
  const columns = parts.map(() => 1);
  for (let hasMoved = true; hasMoved; ) {
    hasMoved = false;
    successors.forEach((next, from) => {
      for (const to of next) {
        hasMoved ||= columns[to] <= columns[from];
        columns[to] = Math.max(columns[to], columns[from] + 1);
      }
    });
  }
  // Each part then moves up to its first load, which shortens the wires from side inputs.
  for (const part of [...parts.keys()].sort((a, b) => columns[b] - columns[a])) {
    if (successors[part].size > 0) columns[part] = Math.min(...[...successors[part]].map((to) => columns[to])) - 1;
  }
  return columns;
}

function connect({ nets }: Schematic, slots: readonly Slot[], columns: Slot[][]): Link[][] {
  const channels: Link[][] = columns.map(() => []);
  nets.forEach(({ driver, loads }, net) => {
    const home = slots[driver.part].column;
    const channelOf = (load: { part: number }): number => slots[load.part].column - 1;
    const span = (ends: typeof loads): number[] => [
      Math.min(home, ...ends.map(channelOf)),
      Math.max(home, ...ends.map(channelOf)),
    ];
    const [first, last] = span(loads);
    const [pathFirst, pathLast] = span(loads.filter(({ isOnPath }) => isOnPath));
    const links = Array.from({ length: last - first + 1 }, (): Link => ({ net, left: [], right: [] }));
    const tap = (slot: Slot, at: { x: number; y: number } | undefined, isOnPath: boolean): Tap => ({
      slot,
      x: 0,
      y: 0,
      ...at,
      isOnPath,
    });
    const source = slots[driver.part];
    links[home - first].left.push(
      tap(
        source,
        source.glyph?.outputs[driver.pin],
        loads.some(({ isOnPath }) => isOnPath),
      ),
    );
    for (const load of loads)
      links[channelOf(load) - first].right.push(
        tap(slots[load.part], slots[load.part].glyph?.inputs[load.pin], load.isOnPath),
      );
    for (let column = first + 1; column <= last; column++) {
      const lane = tap({ column, y: 0 }, undefined, column > pathFirst && column <= pathLast);
      columns[column].push(lane.slot);
      links[column - 1 - first].right.push(lane);
      links[column - first].left.push(lane);
    }
    for (const [offset, link] of links.entries()) channels[first + offset].push(link);
  });
  return channels;
}

interface Wish {
  readonly y: number;
  readonly weight: number;
}

function weightedMedian(wishes: readonly Wish[]): number {
  let left = wishes.reduce((sum, { weight }) => sum + weight, 0) / 2;
  return [...wishes].sort((a, b) => a.y - b.y).find(({ weight }) => (left -= weight) <= 0)?.y ?? 0;
}

/** Gives each slot the height that it wishes for, as nearly as the order allows (pooling adjacent violators). */
function stack(column: readonly Slot[], wishesOf: (slot: Slot) => Wish[]): void {
  const offsets = [0];
  for (let at = 1; at < column.length; at++) {
    const room = (column[at - 1].glyph?.below ?? GRID / 2) + (column[at].glyph?.above ?? GRID / 2);
    offsets.push(offsets[at - 1] + Math.ceil((room + 2) / GRID) * GRID);
  }
  const pools: { count: number; wishes: Wish[] }[] = [];
  column.forEach((slot, at) => {
    let pool = { count: 1, wishes: wishesOf(slot).map(({ y, weight }) => ({ y: y - offsets[at], weight })) };
    for (
      let last = pools.at(-1);
      last && weightedMedian(last.wishes) > weightedMedian(pool.wishes);
      last = pools.at(-1)
    ) {
      pool = { count: last.count + pool.count, wishes: [...last.wishes, ...pool.wishes] };
      pools.pop();
    }
    pools.push(pool);
  });
  let at = 0;
  for (const { count, wishes } of pools) {
    for (const end = at + count; at < end; at++) column[at].y = weightedMedian(wishes) + offsets[at];
  }
}

/** Orders and aligns each column by its neighbour on one side, sweeping to and fro. */
function arrange(columns: Slot[][], channels: readonly Link[][], isClock: (net: number) => boolean): void {
  const sweep = (isForward: boolean, reorders: boolean): void => {
    for (const index of isForward ? [...columns.keys()] : [...columns.keys()].reverse()) {
      const wishes = new Map<Slot, Wish[]>(columns[index].map((slot) => [slot, []]));
      for (const link of channels[isForward ? index - 1 : index] ?? []) {
        const [own, others] = isForward ? [link.right, link.left] : [link.left, link.right];
        for (const tap of own) {
          for (const other of others) {
            const weight = tap.isOnPath && other.isOnPath ? 20 : isClock(link.net) ? 0.5 : tap.slot.glyph ? 1 : 2;
            // A lane keeps clear of the parts that its net also feeds: below them for a clock, else above.
            const bias = reorders && !tap.slot.glyph && own.length > 1 ? (isClock(link.net) ? 24 : -24) : 0;
            wishes.get(tap.slot)?.push({ y: tapY(other) - tap.y + bias, weight });
          }
        }
      }
      const wishesOf = (slot: Slot): Wish[] =>
        wishes.get(slot)?.length ? (wishes.get(slot) ?? []) : [{ y: slot.y, weight: 0.1 }];
      const mean = (list: Wish[]): number =>
        list.reduce((sum, { y, weight }) => sum + y * weight, 0) / list.reduce((sum, { weight }) => sum + weight, 0);
      if (reorders) columns[index].sort((a, b) => mean(wishesOf(a)) - mean(wishesOf(b)));
      stack(columns[index], wishesOf);
    }
  };
  for (const column of columns) stack(column, () => [{ y: 0, weight: 1 }]);
  for (let round = 0; round < SWEEPS; round++) sweep(round % 2 === 0, true);
  // Finding the order spreads the rows apart, so aligning starts again from tight columns.
  for (const column of columns) stack(column, () => [{ y: 0, weight: 1 }]);
  for (const isForward of [false, true]) sweep(isForward, false);
}

export function extentOf({ left, right }: Link): [number, number] {
  const heights = [...left, ...right].map(tapY);
  return [Math.min(...heights), Math.max(...heights)];
}

/** What it costs to give `first` a track to the left of `second`'s: crossings, and far worse, overlaps. */
function orderCost(first: Link, second: Link): number {
  const crossings = (taps: readonly Tap[], [top, bottom]: number[]): number =>
    taps.filter((tap) => tapY(tap) >= top && tapY(tap) <= bottom).length;
  const overlaps = first.right.some((tap) => second.left.some((other) => tapY(tap) === tapY(other)));
  return crossings(first.right, extentOf(second)) + crossings(second.left, extentOf(first)) + (overlaps ? 100 : 0);
}

function orderTracks(links: readonly Link[]): Link[] {
  const ordered: Link[] = [];
  for (const link of [...links, ...links]) {
    if (ordered.includes(link)) ordered.splice(ordered.indexOf(link), 1);
    let [cost, least, best] = [0, 0, 0];
    ordered.forEach((other, at) => {
      cost += orderCost(other, link) - orderCost(link, other);
      if (cost < least) [least, best] = [cost, at + 1];
    });
    ordered.splice(best, 0, link);
  }
  return ordered;
}

/** A layered layout, after Sugiyama: columns by depth, rows by barycentre, and a vertical track for each net between columns. */
export function layOutSchematic(schematic: Schematic, glyphs: readonly Glyph[]): Layout {
  const slots = assignColumns(schematic).map((column, part): Slot => ({ column, glyph: glyphs[part], y: 0 }));
  const columns = Array.from({ length: Math.max(0, ...slots.map(({ column }) => column)) + 1 }, (_, index) =>
    slots.filter(({ column }) => column === index),
  );
  const channels = connect(schematic, slots, columns);
  // A wire to a clock pin belongs under the registers, whether or not a clock has been declared on it.
  const clockWires = schematic.nets.map(
    ({ isClock, loads }) => isClock || loads.some(({ part, pin }) => schematic.parts[part].inputs[pin].isClock),
  );
  arrange(columns, channels, (net) => clockWires[net]);
  return { columns, channels: channels.map(orderTracks) };
}
