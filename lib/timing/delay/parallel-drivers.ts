import { TOP } from "../../design/netlist/netlist.ts";
import { DRIVES } from "../graph/graph.ts";
import type { LiveGraph } from "../graph/live-graph.ts";
import type { CornerCells } from "./corner-cells.ts";

/**
 * The part of a net's load that one of several gates in parallel drives: its part of their conductance.
 * Three-state outputs and ports take turns instead, so each drives the whole.
 */
export function parallelShare(live: LiveGraph, cells: CornerCells, driver: number): number {
  const { graph } = live;
  const own = conductance(live, cells, driver);
  if (own === 0) return 1;
  let total = 0;
  for (const pin of graph.pinsOn(graph.netOf(driver)))
    if (graph.roleOf(pin) & DRIVES) total += conductance(live, cells, pin);
  return total > own ? own / total : 1;
}

/** The inverse of the mean slope of the output's delay tables against load; zero if it takes no part. */
function conductance({ graph: { netlist } }: LiveGraph, cells: CornerCells, pin: number): number {
  const instance = netlist.pinInstance[pin];
  if (instance === TOP || netlist.portOf(pin).direction !== "output" || netlist.portOf(pin).threeState) return 0;
  const port = pin - netlist.instanceFirstPin[instance];
  const { arcs } = cells.of(netlist.instanceCell[instance]);
  const slopes = netlist.cellOf(instance).arcs.flatMap(({ to }, index) => {
    const { delay } = arcs[index];
    const load = delay?.ys.at(-1);
    return to === port && delay && load ? (delay.lookup(0, load) - delay.lookup(0, 0)) / load : [];
  });
  const sum = slopes.reduce((a, b) => a + b, 0);
  return sum > 0 ? slopes.length / sum : 0;
}
