import { NONE } from "../../design/netlist/netlist.ts";
import { InputError, type SourceLocation } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { DisjointSets } from "./disjoint-sets.ts";
import { describeNode, type Grid, reachedFrom, type Source } from "./grid.ts";
import type { Conductances } from "./solver/factor.ts";
import { Solver } from "./solver/solver.ts";

const VOLTS_APART = 1e-9;
/** Below this a resistor is a link: beside real wires it would only cost the solver its precision. */
const LEAST_OHMS = 1e-9;

/** The nodes that conduct to each other. */
export function islandsOf({ nodeCount, resistors: { from, to }, offsets = [] }: Grid): DisjointSets {
  const islands = new DisjointSets(nodeCount);
  for (let at = 0; at < from.length; at++) islands.join(from[at], to[at]);
  for (const offset of offsets) islands.join(offset.from, offset.to);
  return islands;
}

/**
 * A grid with its sources, ready to be solved for any load. Linked nodes are merged, those of ideal sources are
 * eliminated, and islands with no source are left out. The unknowns are the departures from the nominal voltage.
 */
export class Circuit {
  readonly grid: Grid;
  readonly sources: readonly Source[];
  /** That of the source furthest from zero. */
  readonly nominal: number;
  /** By node: 1 if a source feeds it. */
  readonly isFed: Uint8Array;
  /** By node: its unknown; `size` if it is fixed; NONE if it floats. */
  private readonly unknown: Int32Array;
  /** By node: its voltage if no unknown departed from nominal. */
  private readonly base: Float64Array;
  private readonly size: number;
  private readonly links: DisjointSets;
  private readonly monitor: Monitor;
  private knownSolver: Solver | undefined;

  constructor(grid: Grid, sources: readonly Source[], monitor: Monitor) {
    const { nodeCount } = grid;
    this.grid = grid;
    this.sources = sources;
    this.monitor = monitor;
    this.nominal = sources.reduce((most, { volts }) => (Math.abs(volts) > Math.abs(most) ? volts : most), 0);
    this.isFed = reachedFrom(
      islandsOf(grid),
      nodeCount,
      sources.map(({ node }) => node),
    );
    this.links = this.joinLinks();
    const fixed = this.fixedVoltages();
    this.unknown = new Int32Array(nodeCount).fill(NONE);
    this.base = new Float64Array(nodeCount).fill(Number.NaN);
    let size = 0;
    for (let node = 0; node < nodeCount; node++)
      if (this.isFed[node] && this.links.find(node) === node && !fixed.has(node)) this.unknown[node] = size++;
    this.size = size;
    for (let node = 0; node < nodeCount; node++) {
      if (!this.isFed[node]) continue;
      const root = this.links.find(node);
      const held = this.unknown[root] === NONE || this.unknown[root] === size ? fixed.get(root)?.volts : undefined;
      this.unknown[node] = held === undefined ? this.unknown[root] : size;
      this.base[node] = (held ?? this.nominal) + this.links.offsetOf(node);
    }
  }

  get solver(): Solver {
    this.knownSolver ??= new Solver(this.conductances(), this.monitor);
    return this.knownSolver;
  }

  /** By node, its voltage when `drawn` amperes leave each; NaN where it floats. */
  voltages(drawn: Float64Array): Float64Array {
    const { unknown, base } = this;
    const { from, to, ohms } = this.grid.resistors;
    const injected = new Float64Array(this.size + 1);
    for (let node = 0; node < drawn.length; node++) if (unknown[node] !== NONE) injected[unknown[node]] -= drawn[node];
    for (let at = 0; at < from.length; at++) {
      if (unknown[from[at]] === unknown[to[at]]) continue;
      const current = (base[from[at]] - base[to[at]]) / ohms[at];
      injected[unknown[from[at]]] -= current;
      injected[unknown[to[at]]] += current;
    }
    for (const { node, volts, ohms: series } of this.sources)
      if (series >= LEAST_OHMS) injected[unknown[node]] += (volts - base[node]) / series;
    const departures = this.solver.solve(injected);
    return base.map((volts, node) => (unknown[node] === NONE ? volts : volts + departures[unknown[node]]));
  }

  /** By source, what flows out of it. Ideal sources on one node share its current equally. */
  sourceCurrents(volts: Float64Array, drawn: Float64Array): number[] {
    const { links, sources } = this;
    const { from, to, ohms } = this.grid.resistors;
    const [leaving, sharers] = [new Float64Array(volts.length), new Int32Array(volts.length)];
    for (let node = 0; node < volts.length; node++) leaving[links.find(node)] += drawn[node];
    for (let at = 0; at < from.length; at++) {
      if (ohms[at] < LEAST_OHMS) continue;
      const current = (volts[from[at]] - volts[to[at]]) / ohms[at];
      leaving[links.find(from[at])] += current;
      leaving[links.find(to[at])] -= current;
    }
    const behindResistance = sources.map(({ node, volts: ideal, ohms: series }) => {
      const current = series < LEAST_OHMS ? undefined : (ideal - volts[node]) / series;
      if (current === undefined) sharers[links.find(node)]++;
      else leaving[links.find(node)] -= current;
      return current;
    });
    return sources.map(({ node }, at) => behindResistance[at] ?? leaving[links.find(node)] / sharers[links.find(node)]);
  }

  /** Between one node and all the sources together. NaN if it floats. */
  resistanceAt(node: number): number {
    const unknown = this.unknown[node];
    if (unknown === NONE) return Number.NaN;
    return this.solver.solve(new Float64Array(this.size + 1).fill(1, unknown, unknown + 1))[unknown];
  }

  /** The same for every node, at about the cost of a few factorings. */
  allResistances(): Float64Array {
    const byUnknown = this.solver.selfResistances();
    return Float64Array.from(this.unknown, (unknown) => (unknown === NONE ? Number.NaN : (byUnknown[unknown] ?? 0)));
  }

  private joinLinks(): DisjointSets {
    const { grid } = this;
    const { from, to, ohms } = grid.resistors;
    const links = new DisjointSets(grid.nodeCount);
    for (let at = 0; at < from.length; at++) if (ohms[at] < LEAST_OHMS) links.join(from[at], to[at]);
    for (const { from: high, to: low, volts, location } of grid.offsets ?? []) {
      if (Math.abs(links.join(high, low, volts)) > VOLTS_APART)
        throw singular(
          `voltage sources and links form a loop through ${describeNode(grid, high)} that does not add up to zero`,
          location,
        );
    }
    return links;
  }

  /** By the root of each group of linked nodes that has an ideal source. */
  private fixedVoltages(): Map<number, { readonly volts: number; readonly source: Source }> {
    const fixed = new Map<number, { readonly volts: number; readonly source: Source }>();
    for (const source of this.sources.filter(({ ohms }) => ohms < LEAST_OHMS)) {
      const [root, volts] = [this.links.find(source.node), source.volts - this.links.offsetOf(source.node)];
      const other = fixed.get(root);
      if (other && Math.abs(other.volts - volts) > VOLTS_APART) {
        const [one, two] = [other.source, source].map(({ name, volts: own }) => `${name} (${own} V)`);
        throw singular(`${one} and ${two} are shorted together at ${describeNode(this.grid, source.node)}`);
      }
      fixed.set(root, { volts, source });
    }
    return fixed;
  }

  private conductances(): Conductances {
    const { unknown, size, sources } = this;
    const { resistors } = this.grid;
    const room = resistors.from.length + sources.length;
    const [from, to, siemens] = [new Int32Array(room), new Int32Array(room), new Float64Array(room)];
    let count = 0;
    const add = (one: number, other: number, ohms: number): void => {
      if (one === other) return;
      from[count] = one;
      to[count] = other;
      siemens[count++] = 1 / ohms;
    };
    for (let at = 0; at < resistors.from.length; at++)
      add(unknown[resistors.from[at]], unknown[resistors.to[at]], resistors.ohms[at]);
    for (const { node, ohms } of sources) add(unknown[node], size, ohms);
    return { size, from: from.subarray(0, count), to: to.subarray(0, count), siemens: siemens.subarray(0, count) };
  }
}

function singular(cause: string, location?: SourceLocation): InputError {
  return new InputError(`The grid is singular: ${cause}.`, {
    location,
    fix: "Put a resistance between them, or make their voltages agree.",
  });
}
