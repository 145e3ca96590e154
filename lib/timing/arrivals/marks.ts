import { NONE } from "../../design/netlist/netlist.ts";
import { type Edge, FALL, RISE } from "../../support/edges.ts";
import { DRIVES, driverNode, loadNode } from "../graph/graph.ts";
import type { SideContext } from "../side-context.ts";
import { CLOCK_AS_DATA, DROPPED, type Tags } from "./tags.ts";

/** Tags may change here. */
export const PASSES = 1;
/** What arrives from upstream goes no further. */
export const BLOCKS = 2;
/** Paths may start here, though it is no register's output or port. */
export const SEEDS = 4;
/** Paths end at this load, and do not enter its cell. */
export const ENDS = 8;

/** Flags the few nodes where a path does more than add a delay, so that all others take the quick way. */
export class NodeMarks {
  flags: Uint8Array;
  private readonly onlyEdge = new Map<number, Edge>();
  private readonly context: SideContext;
  private readonly tags: Tags;

  constructor(context: SideContext, tags: Tags) {
    const { live, network, breaks, constraints } = context;
    const { graph } = live;
    this.context = context;
    this.tags = tags;
    const flags = new Uint8Array(graph.pinCount * 2);
    this.flags = flags;
    for (const matcher of [tags.matcher, tags.filter])
      for (const node of matcher?.steps.keys() ?? []) flags[node] |= PASSES;
    for (const [node, { sources, senses }] of network.marks.byNode) {
      if (sources.length > 0) flags[node] |= BLOCKS | SEEDS;
      if (senses.some(({ sense }) => sense === "stop_data")) flags[node] |= PASSES;
    }
    for (const node of breaks.starts) flags[node] |= SEEDS;
    for (const node of breaks.cutStarts) flags[node] |= BLOCKS;
    for (const pin of breaks.cutEnds) {
      if (graph.roleOf(pin) & DRIVES)
        for (const other of graph.pinsOn(graph.netOf(pin))) flags[loadNode(other)] |= other === pin ? 0 : BLOCKS;
      flags[loadNode(pin)] |= ENDS;
    }
    for (const [pin] of constraints.inputDelays.entries()) {
      // Inside the design, an input delay stands in for the paths that lead there.
      if (graph.roleOf(pin) !== 0)
        flags[graph.driverOf[pin] === NONE ? loadNode(pin) : driverNode(pin)] |= BLOCKS | SEEDS;
    }
    for (const [pin, { value }] of constraints.caseValues.entries()) {
      if (value !== "rise" && value !== "fall") continue;
      for (const node of network.marks.nodesOf(pin)) {
        flags[node] |= PASSES;
        this.onlyEdge.set(node, value === "rise" ? RISE : FALL);
      }
    }
  }

  /** The tag after a node flagged PASSES. */
  pass(tag: number, node: number, edge: Edge, driverPin: number): number {
    if ((this.onlyEdge.get(node) ?? edge) !== edge) return DROPPED;
    if (this.tags.kind[tag] === CLOCK_AS_DATA) {
      const { network } = this.context;
      const { name } = network.clocks[this.tags.launch[tag] >> 1];
      if (
        network.marks.byNode
          .get(node)
          ?.senses.some(({ sense, clock }) => sense === "stop_data" && (clock ?? name) === name)
      )
        return DROPPED;
    }
    return this.tags.pass(tag, node, edge, driverPin);
  }
}
