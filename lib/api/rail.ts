import type { ColumnTable } from "arquero";
import { type Grid, resistorBox } from "../analysis/rail/grid.ts";
import { pinResistances } from "../analysis/rail/resistance.ts";
import {
  chosenNets,
  directionOf,
  effectiveDrops,
  largestFirst,
  nodeDrop,
  type RailResult,
  requireLayout,
  resistorCurrent,
  type SolvedNet,
  solvedNets,
  summarizeNet,
} from "../analysis/rail/results.ts";
import { integrityResult } from "../analysis/rail/state.ts";
import { layerOfResistor } from "../analysis/rail/wire-map.ts";
import type { Shell } from "../commands/framework/index.ts";
import { electromigrationOf } from "../commands/power/rail/electromigration.ts";
import { effectiveResistanceRows, pathsOf } from "../commands/power/rail/resistance.ts";
import { checkedResult } from "../commands/power/rail/shared.ts";
import { resultTaps } from "../commands/power/rail/taps.ts";
import { railTimingOf } from "../commands/power/rail/timing.ts";
import { instanceCentre } from "../design/placement.ts";
import type { Side } from "../support/edges.ts";
import { checkOptions, sideOf } from "./options.ts";
import { tableByKeys, tableOf } from "./tables.ts";

export interface RailOptions {
  /** By default the current one. */
  readonly result?: string;
  /** By default all of the result's. */
  readonly nets?: readonly string[];
}

export interface RailCheckOptions {
  /** By default what `apply_rail_voltage` applied, or else the current result. */
  readonly result?: string;
  /** Default "setup". */
  readonly check?: "setup" | "hold";
}

/** What `calculate_rail_voltage` and its kin found, in V, A, Ω and µm. A drop on a ground net is its rise. */
export interface RailTables {
  /** Each net's worst and mean drop, and its load. */
  nets(options?: RailOptions): ColumnTable;
  /** Each cell's effective drop, the largest first, with its place. */
  cells(options?: RailOptions): ColumnTable;
  /** Each supply pin's place, voltage, drop, current and minimum path resistance. */
  pins(options?: RailOptions): ColumnTable;
  /** Each node's layer, place, voltage and drop. */
  nodes(options?: RailOptions): ColumnTable;
  /** Each wire segment and via, with its current and its current density. */
  resistors(options?: RailOptions): ColumnTable;
  taps(options?: RailOptions): ColumnTable;
  /** Each wire segment and via that has a limit, the nearest to it first. */
  electromigration(options?: RailOptions): ColumnTable;
  /** Of supply pins named by patterns, by default all, to the present taps. */
  effectiveResistances(options?: { readonly nets?: readonly string[]; readonly pins?: readonly string[] }): ColumnTable;
  /** The faults of an integrity result. */
  faults(options?: { readonly result?: string }): ColumnTable;
  /** Each endpoint's slack in ns, before and after the drop. */
  slacks(options?: RailCheckOptions): ColumnTable;
  /** Each cell of the worst path: its drop, its factor, and its delay before and after. */
  path(options?: RailCheckOptions): ColumnTable;
}

function each<Net>(nets: readonly Net[], countOf: (net: Net) => number): { net: Net; at: number }[] {
  return nets.flatMap((net) => Array.from({ length: countOf(net) }, (_, at) => ({ net, at })));
}

/** Of the first point at which it draws its current; undefined for an unplaced cell. */
function placeOfPin(grid: Grid, pin: number, axis: "x" | "y"): number | undefined {
  const { start, node } = grid.pins;
  return start[pin] < start[pin + 1] ? grid.places()[axis][node[start[pin]]] : undefined;
}

function nodesTable(nets: readonly SolvedNet[]): ColumnTable {
  return tableOf(
    each(nets, ({ circuit }) => circuit.grid.nodeCount),
    {
      name: ({ net, at }) => net.circuit.grid.nodeName(at),
      net: ({ net }) => net.circuit.grid.net,
      layer: ({ net, at }) => net.circuit.grid.places().layers[net.circuit.grid.places().layer[at]],
      x: ({ net, at }) => net.circuit.grid.places().x[at],
      y: ({ net, at }) => net.circuit.grid.places().y[at],
      volts: ({ net, at }) => net.solution.volts[at],
      drop: ({ net, at }) => nodeDrop(net, at),
    },
  );
}

function resistorsTable(nets: readonly SolvedNet[]): ColumnTable {
  const rows = each(nets, ({ circuit }) => circuit.grid.resistors.from.length).map(({ net, at }) => {
    const { grid } = net.circuit;
    const [amperes, size] = [Math.abs(resistorCurrent(net, at)), grid.shapes?.size[at]];
    const figures = {
      ohms: grid.resistors.ohms[at],
      cuts: grid.shapes?.cuts[at],
      size,
      amperes,
      density: size && amperes / size,
    };
    return { net: grid.net, layer: layerOfResistor(grid, at), ...resistorBox(grid, at), ...figures };
  });
  return tableByKeys(rows, ["net", "layer", "x1", "y1", "x2", "y2", "ohms", "cuts", "size", "amperes", "density"]);
}

export function railTables({ session }: Shell): RailTables {
  const accepting =
    <Options>(keys: readonly string[], make: (options: Options) => ColumnTable) =>
    (options = {} as Options): ColumnTable => {
      checkOptions(options, keys);
      session.journal.settle();
      return make(options);
    };
  const ofResult = (make: (result: RailResult, nets: RailOptions["nets"]) => ColumnTable) =>
    accepting<RailOptions>(["result", "nets"], ({ result, nets }) => make(checkedResult(session, result), nets));
  const ofTiming = (make: (timing: ReturnType<typeof railTimingOf>, side: Side) => ColumnTable) =>
    accepting<RailCheckOptions>(["result", "check"], (options) =>
      make(railTimingOf(session, session.scene, options.result, {}), sideOf(options)),
    );
  return {
    nets: ofResult((result, names) =>
      tableByKeys(solvedNets(result, names).map(summarizeNet), [
        "net",
        "kind",
        "nominal",
        "worst",
        "worstAt",
        "mean",
        "load",
        "sources",
        "nodes",
        "floatingPins",
      ]),
    ),
    cells: ofResult((result, names) => {
      const layout = requireLayout(result);
      const drops = effectiveDrops(layout, solvedNets(result, names));
      return tableOf([...largestFirst(drops)], {
        name: (instance) => session.netlist.instanceName(instance),
        cell: (instance) => session.netlist.cellOf(instance).name,
        drop: (instance) => drops[instance],
        x: (instance) => instanceCentre(layout.placement, instance)?.x,
        y: (instance) => instanceCentre(layout.placement, instance)?.y,
      });
    }),
    pins: ofResult((result, names) => {
      const nets = chosenNets(result, names).map((net) => ({
        ...net,
        ohms: pinResistances(net.circuit.grid, pathsOf(net, session).ohms),
      }));
      return tableOf(
        each(nets, ({ circuit }) => circuit.grid.pins.count),
        {
          name: ({ net, at }) => net.circuit.grid.pins.nameOf(at),
          net: ({ net }) => net.circuit.grid.net,
          cell: ({ net, at }) => net.circuit.grid.pins.owners?.cellName(at),
          x: ({ net, at }) => placeOfPin(net.circuit.grid, at, "x"),
          y: ({ net, at }) => placeOfPin(net.circuit.grid, at, "y"),
          volts: ({ net: { circuit, solution }, at }) =>
            solution && circuit.nominal + directionOf(circuit) * solution.pinDrops[at],
          drop: ({ net, at }) => net.solution?.pinDrops[at],
          amperes: ({ net, at }) => net.solution?.pinAmperes[at],
          pathResistance: ({ net, at }) => net.ohms[at],
        },
      );
    }),
    nodes: ofResult((result, names) => nodesTable(solvedNets(result, names))),
    resistors: ofResult((result, names) => resistorsTable(solvedNets(result, names))),
    taps: ofResult((result, names) =>
      tableByKeys(resultTaps({ ...result, nets: chosenNets(result, names) }), [
        "name",
        "net",
        "layer",
        "x",
        "y",
        "ohms",
        "amperes",
      ]),
    ),
    electromigration: ofResult((result, names) => {
      const checks = electromigrationOf(session, result, names).flatMap((net) =>
        Array.from(largestFirst(net.ratios), (at) => net.checkOf(at)),
      );
      const rows = checks.sort((a, b) => b.ratio - a.ratio).map((check) => ({ ...check, ...check.box }));
      return tableByKeys(rows, [
        "net",
        "layer",
        "amperes",
        "limit",
        "ratio",
        "size",
        "recommendedSize",
        "x1",
        "y1",
        "x2",
        "y2",
      ]);
    }),
    effectiveResistances: accepting<{ nets?: readonly string[]; pins?: readonly string[] }>(
      ["nets", "pins"],
      ({ nets, pins = ["*"] }) => tableByKeys(effectiveResistanceRows(session, nets, pins), ["name", "net", "ohms"]),
    ),
    faults: accepting<{ result?: string }>(["result"], ({ result }) => {
      const rows = integrityResult(session, result).faults.map((fault) => ({
        ...fault,
        ...fault.box,
        layers: fault.layers.join(" "),
      }));
      return tableByKeys(rows, ["kind", "net", "layers", "x1", "y1", "x2", "y2", "detail"]);
    }),
    slacks: ofTiming((timing, side) =>
      tableOf(timing.endpoints(side), {
        pin: ({ pin }) => session.netlist.pinName(pin),
        before: ({ before }) => before,
        after: ({ after }) => after,
        cost: ({ before, after }) => before - after,
      }),
    ),
    path: ofTiming((timing, side) =>
      tableByKeys(timing.paths({ side, totalCount: 1 })[0]?.stages ?? [], [
        "pin",
        "cell",
        "network",
        "drop",
        "factor",
        "before",
        "after",
      ]),
    ),
  };
}
