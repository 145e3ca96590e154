import { basename } from "node:path";
import { type Deck, Elements, GROUND_NODE } from "../../formats/spice/deck.ts";
import { IntList } from "../../support/columns.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { someNames } from "../../support/wording.ts";
import { DisjointSets } from "./disjoint-sets.ts";
import type { Grid, NodePlaces, Source } from "./grid.ts";

/** A net of a deck, which brings its own sources and loads. */
export interface DeckNet {
  readonly grid: Grid;
  readonly sources: readonly Source[];
  /** By pin, what it draws from a power net or returns to a ground net. */
  readonly amperes: Float64Array;
}

/** Whatever ties a node to ground is a source: a resistor is one of 0 V behind that resistance. */
function sourcesOf(deck: Deck): Source[] {
  const { from, to, value, count } = deck.resistors;
  const sources = deck.voltages.flatMap(({ name, from: high, to: low, volts, location }): Source[] => {
    if (high === low && volts !== 0)
      throw new InputError(`The grid is singular: ${name} has both ends on one node.`, { location });
    if ((high === GROUND_NODE) === (low === GROUND_NODE)) return [];
    return [{ name, node: high + low, volts: low === GROUND_NODE ? volts : 0 - volts, ohms: 0 }];
  });
  for (let at = 0; at < count; at++) {
    if ((from.values[at] === GROUND_NODE) === (to.values[at] === GROUND_NODE)) continue;
    const node = from.values[at] + to.values[at];
    sources.push({ name: `${deck.nodeName(node)} to ground`, node, volts: 0, ohms: value[at] });
  }
  return sources;
}

function isInner(from: number, to: number): boolean {
  return from !== GROUND_NODE && to !== GROUND_NODE;
}

/** By node, the voltage of the source furthest from zero on its island; NaN if the island has none. */
function nominalVoltages(deck: Deck, sources: readonly Source[]): Float64Array {
  const { from, to, count } = deck.resistors;
  const islands = new DisjointSets(deck.nodeCount);
  for (let at = 0; at < count; at++)
    if (isInner(from.values[at], to.values[at])) islands.join(from.values[at], to.values[at]);
  for (const source of deck.voltages) if (isInner(source.from, source.to)) islands.join(source.from, source.to);
  const nominal = new Float64Array(deck.nodeCount).fill(Number.NaN);
  for (const { node, volts } of sources)
    if (!(Math.abs(nominal[islands.find(node)]) >= Math.abs(volts))) nominal[islands.find(node)] = volts;
  return nominal.map((_, node) => nominal[islands.find(node)]);
}

/** Names such as `n1_2400_383` and `Node_metal1_20330_22400` give a layer and a place, in the deck's own units. */
function placesOf(count: number, nameOf: (node: number) => string): NodePlaces {
  const [x, y, layer] = [new Float64Array(count), new Float64Array(count), new Int32Array(count)];
  const layers = new Map<string, number>();
  for (let node = 0; node < count; node++) {
    const [, name = "", left, up] = /([^_]+)_(-?[\d.]+)_(-?[\d.]+)$/.exec(nameOf(node)) ?? [];
    if (!layers.has(name)) layers.set(name, layers.size);
    [x[node], y[node], layer[node]] = [Number(left), Number(up), layers.get(name) ?? 0];
  }
  return { x, y, layer, layers: [...layers.keys()] };
}

function checkFloating(deck: Deck, nominal: Float64Array, drawn: Float64Array, monitor: Monitor): void {
  const floating = new IntList();
  for (let node = 1; node < deck.nodeCount; node++) if (Number.isNaN(nominal[node])) floating.push(node);
  const list = (nodes: Int32Array): string => someNames(nodes, deck.nodeName, 5);
  const loaded = floating.view().filter((node) => drawn[node] !== 0);
  const location = deck.locate(loaded[0] ?? floating.view()[0] ?? GROUND_NODE);
  if (loaded.length > 0 || floating.length === deck.nodeCount - 1)
    throw new InputError(
      `The grid is singular: no voltage source feeds ${list(loaded.length > 0 ? loaded : floating.view())}.`,
      {
        location,
        fix: "Connect these nodes to the rest of the grid, or give them a source to ground.",
      },
    );
  if (floating.length > 0)
    monitor.warn({
      message: `Nodes with no load and no route to a source are left out: ${list(floating.view())}.`,
      location,
    });
}

/** A load that is a resistor joins a supply to its ground, and then they cannot be told apart. */
function checkJoinedGround(sources: readonly Source[], nominal: Float64Array, monitor: Monitor): void {
  const ground = sources.find(({ node, volts, ohms }) => volts === 0 && ohms === 0 && nominal[node] !== 0);
  if (ground)
    monitor.warn({
      message: `Resistors join the 0 V source ${ground.name} to one of ${nominal[ground.node]} V, so both are taken for one net: node voltages are right, but all drops count from ${nominal[ground.node]} V.`,
      fix: "For the drop and the rise apart, write the loads as current sources.",
    });
}

/** Parts a deck into nets by the voltage of their sources: VDD is the highest, VSS is 0 V, others are named like VDD_0.9. */
export function deckNets(deck: Deck, file: string, monitor: Monitor): DeckNet[] {
  const { resistors, currents, nodeCount } = deck;
  const sources = sourcesOf(deck);
  const nominal = nominalVoltages(deck, sources);
  const drawn = new Float64Array(nodeCount);
  for (let at = 0; at < currents.count; at++) {
    drawn[currents.from.values[at]] += currents.value[at];
    drawn[currents.to.values[at]] -= currents.value[at];
  }
  checkFloating(deck, nominal, drawn, monitor);
  checkJoinedGround(sources, nominal, monitor);
  const levels = [...new Set(sources.map(({ node }) => nominal[node]))].sort((a, b) => b - a);
  const local = new Int32Array(nodeCount);
  return levels.map((level, rank) => {
    const members = new IntList();
    for (let node = 1; node < nodeCount; node++) {
      if (nominal[node] !== level) continue;
      local[node] = members.length;
      members.push(node);
    }
    const nodes = members.view();
    const own = new Elements();
    const isOwn = (from: number, to: number): boolean => nominal[from] === level && nominal[to] === level;
    for (let at = 0; at < resistors.count; at++) {
      const [from, to] = [resistors.from.values[at], resistors.to.values[at]];
      if (isOwn(from, to)) own.add(local[from], local[to], resistors.value[at]);
    }
    const loaded = nodes.filter((node) => drawn[node] !== 0);
    const nodeName = (node: number): string => deck.nodeName(nodes[node]);
    const kind = level > 0 ? "power" : "ground";
    let places: NodePlaces | undefined;
    const grid: Grid = {
      net: level === 0 ? "VSS" : level < 0 ? `VSS_${level}` : rank === 0 ? "VDD" : `VDD_${level}`,
      kind,
      description: `SPICE deck ${basename(file)}`,
      nodeCount: nodes.length,
      resistors: { from: own.from.view(), to: own.to.view(), ohms: own.value.subarray(0, own.count) },
      offsets: deck.voltages
        .filter(({ from, to }) => isOwn(from, to))
        .map((source) => ({ ...source, from: local[source.from], to: local[source.to] })),
      pins: {
        count: loaded.length,
        start: new Int32Array(loaded.length + 1).map((_, pin) => pin),
        node: loaded.map((node) => local[node]),
        weight: new Float32Array(loaded.length).fill(1),
        nameOf: (pin) => deck.nodeName(loaded[pin]),
      },
      places: () => (places ??= placesOf(nodes.length, nodeName)),
      nodeName,
    };
    return {
      grid,
      sources: sources
        .filter(({ node }) => nominal[node] === level)
        .map((source) => ({ ...source, node: local[source.node] })),
      amperes: Float64Array.from(loaded, (node) => (kind === "power" ? drawn[node] : -drawn[node])),
    };
  });
}
