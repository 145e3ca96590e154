import { NONE } from "../../design/netlist/netlist.ts";
import { Heap } from "../../support/heap.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { Circuit } from "./circuit.ts";
import { describeNode, type Grid, pinFigures } from "./grid.ts";

/** For every node, the least resistive single route to any source. */
export interface LeastPaths {
  /** +Infinity where there is none. */
  readonly ohms: Float64Array;
  /** The next node towards the source; NONE at the source. */
  readonly towards: Int32Array;
}

/** Dijkstra's search, from all sources at once. */
export function leastPaths({ grid, sources }: Circuit, monitor: Monitor): LeastPaths {
  const { nodeCount, resistors, offsets = [] } = grid;
  const ends = new Int32Array((resistors.from.length + offsets.length) * 2);
  resistors.from.forEach((from, at) => void ends.set([from, resistors.to[at]], at * 2));
  offsets.forEach(({ from, to }, at) => void ends.set([from, to], (resistors.from.length + at) * 2));
  const [first, next] = [new Int32Array(nodeCount).fill(NONE), new Int32Array(ends.length)];
  ends.forEach((node, end) => {
    next[end] = first[node];
    first[node] = end;
  });
  const [ohms, towards] = [new Float64Array(nodeCount).fill(Infinity), new Int32Array(nodeCount).fill(NONE)];
  const heap = new Heap<{ readonly score: number; readonly node: number }>();
  const reach = (node: number, score: number, from: number): void => {
    if (score >= ohms[node]) return;
    ohms[node] = score;
    towards[node] = from;
    heap.push({ score, node });
  };
  for (const source of sources) reach(source.node, source.ohms, NONE);
  for (let item = heap.pop(), steps = 0; item; item = heap.pop(), steps++) {
    if ((steps & 0xffff) === 0) monitor.poll();
    const { node, score } = item;
    if (score > ohms[node]) continue;
    for (let end = first[node]; end !== NONE; end = next[end])
      reach(ends[end ^ 1], score + (resistors.ohms[end >> 1] ?? 0), node);
  }
  return { ohms, towards };
}

/** A pin with several points is as near as its nearest. */
export function pinResistances(grid: Grid, byNode: Float64Array): Float64Array {
  return pinFigures(grid, (node) => byNode[node], Math.min);
}

export interface RouteStep {
  readonly place: string;
  /** From here to the source. */
  readonly ohms: number;
}

/** From a pin to its source, with a step wherever the layer changes. Empty for a pin that floats. */
export function routeOf(grid: Grid, { ohms, towards }: LeastPaths, pin: number): RouteStep[] {
  const [start] = grid.pins.node
    .slice(grid.pins.start[pin], grid.pins.start[pin + 1])
    .sort((a, b) => ohms[a] - ohms[b] || 0);
  const nodes: number[] = [];
  for (let node = ohms[start] < Infinity ? start : NONE; node !== NONE; node = towards[node]) nodes.push(node);
  const { layer } = grid.places();
  return nodes
    .filter((node, at) => !grid.shapes || layer[node] !== layer[nodes[at - 1]] || layer[node] !== layer[nodes[at + 1]])
    .map((node) => ({ place: describeNode(grid, node), ohms: ohms[node] }));
}

/** One solve for each point is quicker than the inverse's diagonal only for a few. */
const MOST_SINGLE_SOLVES = 20;

/** By pin of `pins`, the resistance to all sources together; NaN for one that floats. */
export function effectiveResistances(circuit: Circuit, pins: readonly number[]): number[] {
  const { start, node } = circuit.grid.pins;
  const points = pins.reduce((count, pin) => count + start[pin + 1] - start[pin], 0);
  const all = points > MOST_SINGLE_SOLVES ? circuit.allResistances() : undefined;
  return pins.map((pin) => {
    const figures = Array.from(
      node.subarray(start[pin], start[pin + 1]),
      (at) => all?.[at] ?? circuit.resistanceAt(at),
    );
    return figures.reduce((least, ohms) => (least <= ohms || Number.isNaN(ohms) ? least : ohms), Number.NaN);
  });
}
