import type { Arc, Cell, Check, Library } from "../../design/library/library.ts";
import type { Table } from "../../design/library/table.ts";
import { withRoom } from "../../support/columns.ts";
import type { Side } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import type { Graph } from "../graph/graph.ts";

/** A linked cell's arc with the tables of one corner. */
export interface ArcTables {
  readonly from: number;
  readonly fromEdge: number;
  readonly toEdge: number;
  readonly isClocked: boolean;
  readonly delay: Table | undefined;
  readonly slew: Table | undefined;
  /**
   * Set if both tables are two-dimensional over the same axes. Equal axes are one object, so a run of
   * arcs finds its place on them once.
   */
  readonly axes: { readonly xs: Float64Array; readonly ys: Float64Array } | undefined;
}

/** The lists follow the linked cell's arcs and checks. */
export interface CornerCell {
  readonly cell: Cell;
  readonly arcs: readonly ArcTables[];
  readonly margins: readonly (Table | undefined)[];
}

/** The netlist's cells as one side of one corner's libraries describes them. */
export class CornerCells {
  /** By `graph.pinPort * 2 + edge`. */
  capacitance = new Float64Array(0);
  /** Linked cells that the corner's libraries lack, and that therefore keep their own tables. */
  readonly missing = new Set<string>();
  private readonly byCell = new Map<Cell, CornerCell>();
  private readonly byId: CornerCell[] = [];
  private readonly axes = new Map<string, Float64Array>();
  private knownPorts = 0;
  private readonly graph: Graph;
  private readonly libraries: readonly Library[];
  private readonly side: Side;

  constructor(graph: Graph, libraries: readonly Library[], side: Side) {
    this.graph = graph;
    this.libraries = libraries;
    this.side = side;
  }

  /** Takes in the cells that edits have added. */
  catchUp(): void {
    const { ports, portCell, netlist } = this.graph;
    this.capacitance = withRoom(this.capacitance, ports.length * 2);
    for (let index = 0; this.knownPorts < ports.length; this.knownPorts++) {
      const at = this.knownPorts;
      index = at > 0 && portCell[at - 1] === portCell[at] ? index + 1 : 0;
      if (netlist.cells[portCell[at]].kind !== "leaf") continue;
      const { ports: own } = this.of(portCell[at]).cell;
      const port =
        own[index]?.name === ports[at].name
          ? own[index]
          : (own.find(({ name }) => name === ports[at].name) ?? ports[at]);
      this.capacitance[at * 2] = port.capacitance[this.side * 2];
      this.capacitance[at * 2 + 1] = port.capacitance[this.side * 2 + 1];
    }
  }

  of(cellId: number): CornerCell {
    this.byId[cellId] ??= this.for(this.graph.netlist.cells[cellId]);
    return this.byId[cellId];
  }

  for(linked: Cell): CornerCell {
    const known = this.byCell.get(linked) ?? this.translate(linked);
    this.byCell.set(linked, known);
    return known;
  }

  private translate(linked: Cell): CornerCell {
    const isOwn = linked.library !== undefined && this.libraries.includes(linked.library);
    const found = isOwn ? linked : this.libraries.find(({ cells }) => cells.has(linked.name))?.cells.get(linked.name);
    if (!found && linked.library && this.libraries.length > 0) this.missing.add(linked.name);
    const cell = found ?? linked;
    const arcs = cell === linked ? cell.arcs : counterparts(linked, cell, linked.arcs, cell.arcs, arcKey);
    const checks = cell === linked ? cell.checks : counterparts(linked, cell, linked.checks, cell.checks, checkKey);
    return {
      cell,
      arcs: linked.arcs.map(({ from, fromEdge, toEdge, role }, index) => {
        const { delay, slew } = arcs[index];
        return {
          from,
          fromEdge,
          toEdge,
          isClocked: role === "register" || role === "latch_enable",
          delay,
          slew,
          axes: this.sharedAxes(delay, slew),
        };
      }),
      margins: checks.map(({ margin }) => margin),
    };
  }

  private sharedAxes(delay: Table | undefined, slew: Table | undefined): ArcTables["axes"] {
    if (!delay || !slew || delay.xs.length < 2 || delay.ys.length < 2) return undefined;
    const xs = this.intern(delay.xs);
    const ys = this.intern(delay.ys);
    return xs === this.intern(slew.xs) && ys === this.intern(slew.ys) ? { xs, ys } : undefined;
  }

  private intern(axis: Float64Array): Float64Array {
    const key = `${axis.length} ${axis[0]} ${axis[axis.length - 1]}`;
    const known = this.axes.get(key);
    if (known?.every((point, at) => point === axis[at])) return known;
    this.axes.set(key, axis);
    return axis;
  }
}

function arcKey(cell: Cell, arc: Arc): string {
  return `${arc.role} arc from ${cell.ports[arc.from].name} (${arc.fromEdge ? "fall" : "rise"}) to ${cell.ports[arc.to].name} (${arc.toEdge ? "fall" : "rise"})`;
}

function checkKey(cell: Cell, check: Check): string {
  const { role, data, dataEdge, reference, referenceEdge } = check;
  return `${role} check of ${cell.ports[data].name} (${dataEdge ? "fall" : "rise"}) against ${cell.ports[reference].name} (${referenceEdge ? "fall" : "rise"})`;
}

/** Pairs by pins and edges, then by condition, then by order. */
function counterparts<Item extends Arc | Check>(
  linked: Cell,
  cell: Cell,
  wanted: readonly Item[],
  offered: readonly Item[],
  keyOf: (cell: Cell, item: Item) => string,
): Item[] {
  const keys = offered.map((item) => keyOf(cell, item));
  const seen = new Map<string, number>();
  return wanted.map((item) => {
    const key = keyOf(linked, item);
    const alike = offered.filter((_, at) => keys[at] === key);
    if (alike.length === 0) {
      throw new InputError(
        `Cell ${cell.name} has a ${key} in library ${linked.library?.name} but none in ${cell.library?.name}.`,
        {
          fix: "Use libraries of one family for all corners, so that their cells have the same arcs.",
        },
      );
    }
    const condition = JSON.stringify(item.when);
    const same = alike.filter(({ when }) => JSON.stringify(when) === condition);
    const [pool, poolKey] = same.length > 0 ? [same, key + condition] : [alike, key];
    const place = seen.get(poolKey) ?? 0;
    seen.set(poolKey, place + 1);
    return pool[Math.min(place, pool.length - 1)];
  });
}
