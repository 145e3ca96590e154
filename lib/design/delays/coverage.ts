import { EDGES, SIDES } from "../../support/edges.ts";
import type { Annotations } from "../annotations.ts";
import type { Arc, Cell, Check, CheckRole } from "../library/library.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";
import { formatCondition } from "./conditions.ts";
import { WireList } from "./wire-list.ts";

export type CoverageKind = "cell" | "net" | "from_input" | "to_output" | CheckRole;

export interface CoveredArc {
  readonly kind: CoverageKind;
  readonly from: number;
  readonly to: number;
  readonly condition?: string;
}

export interface Coverage {
  readonly counts: ReadonlyMap<CoverageKind, { total: number; annotated: number; constant: number }>;
  /** The first of each, up to the limit. */
  readonly annotated: readonly CoveredArc[];
  readonly unannotated: readonly CoveredArc[];
}

export interface CoverageQuery {
  readonly kinds: readonly CoverageKind[];
  readonly limit: number;
  /** If given, arcs at a constant pin that have no annotation are counted apart. */
  isConstant?(pin: number): boolean;
}

/** The arcs of one timing group, or the checks of one role between two pins: they are counted as one. */
interface Unit {
  readonly kind: CoverageKind;
  readonly from: number;
  readonly to: number;
  readonly condition?: string;
  readonly indices: number[];
}

function unitsOf(cell: Cell): Unit[] {
  const units = new Map<string, Unit>();
  const add = (kind: CoverageKind, from: number, to: number, item: Arc | Check, group: number, index: number): void => {
    const condition = formatCondition(cell, item);
    const key = `${kind} ${from} ${to} ${group} ${condition}`;
    if (!units.has(key)) units.set(key, { kind, from, to, condition, indices: [] });
    units.get(key)?.indices.push(index);
  };
  for (const [index, arc] of cell.arcs.entries()) add("cell", arc.from, arc.to, arc, arc.group, index);
  for (const [index, check] of cell.checks.entries())
    add(check.role, check.reference, check.data, check, check.referenceEdge, index);
  return [...units.values()];
}

/** How much of the design's timing comes from annotation. An arc counts only if all of its figures do. */
export function annotationCoverage(
  netlist: Netlist,
  annotations: Annotations | undefined,
  query: CoverageQuery,
): Coverage {
  const counts = new Map(query.kinds.map((kind) => [kind, { total: 0, annotated: 0, constant: 0 }]));
  const [annotated, unannotated]: CoveredArc[][] = [[], []];
  const count = (kind: CoverageKind, from: number, to: number, isAnnotated: boolean, condition?: string): void => {
    const tally = counts.get(kind);
    if (!tally) return;
    tally.total++;
    if (isAnnotated) tally.annotated++;
    else if (query.isConstant?.(from) || query.isConstant?.(to)) {
      tally.constant++;
      return;
    }
    const list = isAnnotated ? annotated : unannotated;
    if (list.length < query.limit) list.push({ kind, from, to, condition });
  };

  new WireList(netlist).forEach((driver, load) => {
    const kind =
      netlist.pinInstance[driver] === TOP ? "from_input" : netlist.pinInstance[load] === TOP ? "to_output" : "net";
    const isAnnotated = SIDES.every((side) =>
      EDGES.every((edge) => Number.isFinite(annotations?.wires.get(driver, load, side, edge))),
    );
    count(kind, driver, load, isAnnotated);
  });
  const units = netlist.cells.map(unitsOf);
  for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
    if (netlist.instanceCell[instance] === NONE) continue;
    const first = netlist.instanceFirstPin[instance];
    for (const { kind, from, to, condition, indices } of units[netlist.instanceCell[instance]]) {
      const values = kind === "cell" ? annotations?.arcs : annotations?.checks;
      const isAnnotated = indices.every((index) =>
        SIDES.every((side) => Number.isFinite(values?.get(instance, index, side))),
      );
      count(kind, first + from, first + to, isAnnotated, condition);
    }
  }
  return { counts, annotated, unannotated };
}
