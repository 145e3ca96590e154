import type { Constraints, Derate, DeratedDelay } from "../../constraints/model.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import type { Edge, Side } from "../../support/edges.ts";
import { appendTo } from "../../support/multimap.ts";

/** Timing derates. The most specific factor wins (net, instance, library cell, enclosing module, design); increments add to it. */
export class Derates {
  readonly isActive: boolean;
  /** False if every instance and net has the design's factors. */
  readonly isSpecific: boolean;
  private readonly global: Derate[] = [];
  private readonly byInstance = new Map<number, Derate[]>();
  private readonly byCell = new Map<string, Derate[]>();
  private readonly byNet = new Map<number, Derate[]>();
  /** The design's factors, by `isClock * 4 + role * 2 + edge`. */
  private readonly plain: Record<DeratedDelay, number[]>;
  private readonly netlist: Netlist;
  private readonly soleRole: Side | undefined;

  /** With `soleRole`, its factors apply to early and late paths alike. */
  constructor(netlist: Netlist, constraints: Constraints, soleRole?: Side) {
    this.netlist = netlist;
    this.soleRole = soleRole;
    for (const derate of constraints.derates.values()) {
      if (derate.net !== undefined) appendTo(this.byNet, netlist.netRoot[derate.net], derate);
      else if (derate.cell) appendTo(this.byCell, derate.cell.name, derate);
      else if (derate.instance !== undefined && derate.instance !== TOP)
        appendTo(this.byInstance, derate.instance, derate);
      else this.global.push(derate);
    }
    this.isActive = constraints.derates.size > 0;
    this.isSpecific = this.global.length < constraints.derates.size;
    const factors = (kind: DeratedDelay): number[] =>
      Array.from({ length: 8 }, (_, slot) =>
        combine(this.global, kind, slot >= 4, this.slotOf((slot >> 1) & 1, slot & 1)),
      );
    this.plain = {
      cell_delay: factors("cell_delay"),
      cell_check: factors("cell_check"),
      net_delay: factors("net_delay"),
    };
  }

  /** As in OpenSTA, `-rise` and `-fall` choose a cell's arcs by the edge at their input. */
  cell(instance: number, isClock: boolean, edge: Edge, role: Side): number {
    if (!this.isSpecific) return this.plain.cell_delay[(isClock ? 4 : 0) + role * 2 + edge];
    return combine(this.around(instance, true), "cell_delay", isClock, this.slotOf(role, edge));
  }

  check(instance: number, edge: Edge, role: Side): number {
    if (!this.isSpecific) return this.plain.cell_check[role * 2 + edge];
    return combine(this.around(instance, true), "cell_check", false, this.slotOf(role, edge));
  }

  wire(load: number, isClock: boolean, edge: Edge, role: Side): number {
    if (!this.isSpecific) return this.plain.net_delay[(isClock ? 4 : 0) + role * 2 + edge];
    const { pinNet, netRoot, pinInstance } = this.netlist;
    const own = pinNet[load] === NONE ? undefined : this.byNet.get(netRoot[pinNet[load]]);
    return combine(
      [...(own ?? []), ...this.around(pinInstance[load], false)],
      "net_delay",
      isClock,
      this.slotOf(role, edge),
    );
  }

  private slotOf(role: number, edge: number): number {
    return (this.soleRole ?? role) * 2 + edge;
  }

  private around(instance: number, withLeaf: boolean): readonly Derate[] {
    const { netlist } = this;
    let found: readonly Derate[] = [];
    for (let scope = instance; scope !== TOP; scope = netlist.instanceParent[scope]) {
      if (scope === instance && !withLeaf) continue;
      const own = this.byInstance.get(scope);
      const ofCell =
        scope === instance && this.byCell.size > 0 ? this.byCell.get(netlist.cellOf(instance).name) : undefined;
      if (own || ofCell) found = [...found, ...(own ?? []), ...(ofCell ?? [])];
    }
    return found.length === 0 ? this.global : [...found, ...this.global];
  }
}

/** `derates` runs from the most specific to the least. */
function combine(derates: readonly Derate[], kind: DeratedDelay, isClock: boolean, slot: number): number {
  let factor: number | undefined;
  let increment: number | undefined;
  for (const { factors, isIncrement } of derates) {
    const value = factors[kind]?.[isClock ? "clock" : "data"][slot]?.value;
    if (isIncrement) increment ??= value;
    else factor ??= value;
  }
  return (factor ?? 1) + (increment ?? 0);
}
