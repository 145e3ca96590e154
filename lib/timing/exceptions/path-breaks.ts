import type { Constraints } from "../../constraints/model.ts";
import { DRIVES, driverNode, IS_PORT, LOADS, loadNode } from "../graph/graph.ts";
import type { LiveGraph } from "../graph/live-graph.ts";

/** A max or min delay from or to a pin in the middle of a path splits the path there. */
export class PathBreaks {
  readonly hasPathDelays: boolean = false;
  /** Nodes where paths start anew, and pins where they end. */
  readonly starts = new Set<number>();
  readonly ends = new Set<number>();
  /** Those of them that cut the paths passing there, which a probe does not. */
  readonly cutStarts = new Set<number>();
  readonly cutEnds = new Set<number>();

  constructor(live: LiveGraph, constraints: Constraints) {
    const { graph } = live;
    const leaves = (pins: readonly number[] = []): number[] =>
      pins
        .flatMap((pin) => (graph.isHierarchical(pin) ? graph.loadsThrough(pin).map(({ load }) => load) : [pin]))
        .filter((pin) => graph.roleOf(pin) !== 0);
    for (const { effect, from, to } of constraints.exceptions.values()) {
      if (effect.kind !== "path_delay") continue;
      this.hasPathDelays = true;
      for (const pin of leaves(from?.pins)) {
        const role = graph.roleOf(pin);
        const isStartpoint = (role & IS_PORT && role & DRIVES) || live.isClockPin(pin) || this.isLatchData(live, pin);
        if (isStartpoint) continue;
        const node = role & DRIVES ? driverNode(pin) : loadNode(pin);
        this.starts.add(node);
        if (!effect.isProbe) this.cutStarts.add(node);
      }
      for (const pin of leaves(to?.pins)) {
        const role = graph.roleOf(pin);
        if ((role & IS_PORT && role & LOADS) || live.isCheckedPin(pin)) continue;
        this.ends.add(pin);
        if (!effect.isProbe) this.cutEnds.add(pin);
      }
    }
  }

  private isLatchData({ graph: { netlist } }: LiveGraph, pin: number): boolean {
    const instance = netlist.pinInstance[pin];
    return netlist
      .cellOf(instance)
      .arcs.some((arc) => arc.role === "latch_data" && arc.from === pin - netlist.instanceFirstPin[instance]);
  }
}
