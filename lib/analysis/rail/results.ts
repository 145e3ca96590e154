import type { Layout } from "../../design/layout.ts";
import { type Netlist, NONE } from "../../design/netlist/netlist.ts";
import { InputError } from "../../support/errors.ts";
import type { Basis } from "./basis.ts";
import type { Circuit } from "./circuit.ts";
import { pinFigures } from "./grid.ts";
import type { LeastPaths } from "./resistance.ts";
import type { Tap } from "./taps.ts";

/** One net under its static load. Drops count from the sources: downwards on a power net, upwards on a ground net. */
export interface NetSolution {
  /** By node; NaN where it floats. */
  readonly volts: Float64Array;
  /** By node, the current that leaves the grid there. */
  readonly drawn: Float64Array;
  /** By pin. A pin that floats has no drop, and its current is left out of the solve. */
  readonly pinDrops: Float64Array;
  readonly pinAmperes: Float64Array;
  /** By source, what it supplies to a power net or takes from a ground net. */
  readonly sourceAmperes: readonly number[];
  /** Of the pins that are fed. */
  readonly load: number;
}

export interface NetResult {
  readonly circuit: Circuit;
  readonly solution?: NetSolution;
  readonly paths?: LeastPaths;
}

export interface SolvedNet extends NetResult {
  readonly solution: NetSolution;
}

/** A snapshot: later changes to the taps, the loads or the design leave it as it is. */
export interface RailResult {
  readonly name: string;
  readonly nets: readonly NetResult[];
  readonly taps: readonly Tap[];
  /** Absent for a deck. */
  readonly layout?: Layout;
  readonly scene?: string;
  /** Where the loads came from, as a phrase. */
  readonly loads?: string;
  readonly basis: Basis;
}

/** +1 where a load raises the voltage. */
export function directionOf({ grid }: Circuit): number {
  return grid.kind === "power" ? -1 : 1;
}

export function nodeDrop({ circuit, solution }: SolvedNet, node: number): number {
  return directionOf(circuit) * (solution.volts[node] - circuit.nominal) + 0;
}

/** From `from` to `to`. NaN in a link, whose current the solve does not find. */
export function resistorCurrent({ circuit: { grid }, solution: { volts } }: SolvedNet, resistor: number): number {
  const { from, to, ohms } = grid.resistors;
  return ohms[resistor] > 0 ? (volts[from[resistor]] - volts[to[resistor]]) / ohms[resistor] : Number.NaN;
}

/** Each pin's current is shared among those of its points that are fed. */
export function solveNet(circuit: Circuit, pinAmperes: Float64Array): NetSolution {
  const { grid, isFed, nominal } = circuit;
  const { count, start, node, weight } = grid.pins;
  const direction = directionOf(circuit);
  const drawn = new Float64Array(grid.nodeCount);
  let load = 0;
  for (let pin = 0; pin < count; pin++) {
    let weights = 0;
    for (let at = start[pin]; at < start[pin + 1]; at++) weights += isFed[node[at]] * weight[at];
    if (!(weights > 0)) continue;
    load += pinAmperes[pin];
    for (let at = start[pin]; at < start[pin + 1]; at++)
      drawn[node[at]] -= (direction * pinAmperes[pin] * isFed[node[at]] * weight[at]) / weights;
  }
  const volts = circuit.voltages(drawn);
  return {
    volts,
    drawn,
    pinAmperes,
    pinDrops: pinFigures(grid, (at) => direction * (volts[at] - nominal) + 0),
    sourceAmperes: circuit.sourceCurrents(volts, drawn).map((amperes) => 0 - direction * amperes),
    load,
  };
}

/** The result's nets that have voltages: those named, else all. */
export function solvedNets(result: RailResult, names?: readonly string[]): SolvedNet[] {
  const solved = chosenNets(result, names).filter((net): net is SolvedNet => net.solution !== undefined);
  if (solved.length > 0) return solved;
  throw new InputError(`Result ${result.name} has no voltages`, { fix: "Run calculate_rail_voltage -static." });
}

export function chosenNets({ name, nets }: RailResult, names?: readonly string[]): readonly NetResult[] {
  return (
    names?.map((wanted) => {
      const found = nets.find(({ circuit }) => circuit.grid.net === wanted);
      if (found) return found;
      throw new InputError(`Result ${name} has no net ${wanted}`, {
        fix: `It has ${nets.map(({ circuit }) => circuit.grid.net).join(", ")}.`,
      });
    }) ?? nets
  );
}

/** The places of the finite figures, the largest first; at most `limit` unless that is 0. */
export function largestFirst(figures: ArrayLike<number>, limit = 0): Int32Array {
  const places = new Int32Array(figures.length).map((_, at) => at).filter((at) => Number.isFinite(figures[at]));
  // Sorting the bare numbers is much quicker, and leaves few places to sort.
  const least =
    limit > 0 && limit < places.length
      ? Float64Array.from(places, (at) => figures[at]).sort()[places.length - limit]
      : -Infinity;
  const kept = places.filter((at) => figures[at] >= least).sort((a, b) => figures[b] - figures[a] || a - b);
  return limit > 0 ? kept.subarray(0, limit) : kept;
}

/** By instance, the largest of a figure over its pins on some nets; NaN where it has none. */
export function byInstance<Net extends NetResult>(
  layout: Layout,
  nets: readonly Net[],
  ofPins: (net: Net) => ArrayLike<number>,
): Float64Array {
  const figures = new Float64Array(layout.placement.x.length).fill(Number.NaN);
  for (const net of nets) {
    const values = ofPins(net);
    net.circuit.grid.pins.owners?.component.forEach((component, pin) => {
      const instance = layout.instanceOf[component];
      if (instance !== NONE && Number.isFinite(values[pin]) && !(figures[instance] >= values[pin]))
        figures[instance] = values[pin];
    });
  }
  return figures;
}

export function requireLayout({ name, layout }: RailResult): Layout {
  if (layout) return layout;
  throw new InputError(`Result ${name} is of a SPICE deck, which has no cells`, {
    fix: "Extract the grid from LEF and DEF with extract_supply_parasitics.",
  });
}

/** By instance, the drop of its power plus the rise of its ground, as far as those nets are among `nets`. */
export function effectiveDrops(layout: Layout, nets: readonly SolvedNet[]): Float64Array {
  const parts = (["power", "ground"] as const)
    .map((kind) => nets.filter(({ circuit }) => circuit.grid.kind === kind))
    .filter((some) => some.length > 0)
    .map((some) => byInstance(layout, some, ({ solution }) => solution.pinDrops));
  return parts.reduce((sum, part) => sum.map((drop, instance) => drop + part[instance]));
}

/** A fill cell at the end of a rail has the drop of the last cell that draws current: name that one first. */
function worstPins({ pinDrops, pinAmperes }: NetSolution, limit: number): Int32Array {
  return largestFirst(
    pinDrops.map((drop, pin) => Math.abs(drop) * (pinAmperes[pin] === 0 ? 1 - 1e-6 : 1)),
    limit,
  );
}

export interface NetSummary {
  readonly net: string;
  readonly kind: "power" | "ground";
  readonly nominal: number;
  /** Over the pins; for a net with none, NaN. */
  readonly worst: number;
  readonly worstAt?: string;
  readonly mean: number;
  readonly load: number;
  readonly sources: number;
  readonly nodes: number;
  readonly floatingPins: number;
}

export function summarizeNet({ circuit, solution }: SolvedNet): NetSummary {
  const { grid, nominal, sources } = circuit;
  const drops = solution.pinDrops.filter(Number.isFinite);
  const [worst] = worstPins(solution, 1);
  return {
    net: grid.net,
    kind: grid.kind,
    nominal,
    worst: solution.pinDrops[worst] ?? Number.NaN,
    worstAt: worst === undefined ? undefined : grid.pins.nameOf(worst),
    mean: drops.reduce((sum, drop) => sum + drop, 0) / drops.length,
    load: solution.load,
    sources: sources.length,
    nodes: grid.nodeCount,
    floatingPins: grid.pins.count - drops.length,
  };
}

/** A supply pin, a loaded node of a deck, or for an effective drop a cell. */
export interface PinDrop {
  readonly name: string;
  readonly net: string;
  readonly cell?: string;
  readonly drop: number;
  readonly volts?: number;
  readonly amperes?: number;
}

/** The largest first; at most `limit` unless that is 0. */
export function pinDrops({ circuit, solution }: SolvedNet, limit: number): PinDrop[] {
  const { net, pins } = circuit.grid;
  return Array.from(worstPins(solution, limit), (pin) => ({
    name: pins.nameOf(pin),
    net,
    cell: pins.owners?.cellName(pin),
    drop: solution.pinDrops[pin],
    volts: circuit.nominal + directionOf(circuit) * solution.pinDrops[pin],
    amperes: solution.pinAmperes[pin],
  }));
}

export function cellDrops(layout: Layout, netlist: Netlist, nets: readonly SolvedNet[], limit: number): PinDrop[] {
  const drops = effectiveDrops(layout, nets);
  const net = nets.map(({ circuit }) => circuit.grid.net).join(" + ");
  return Array.from(largestFirst(drops, limit), (instance) => ({
    name: netlist.instanceName(instance),
    net,
    cell: netlist.cellOf(instance).name,
    drop: drops[instance],
  }));
}
