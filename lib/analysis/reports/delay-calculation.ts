import type { Cell } from "../../design/library/library.ts";
import type { Table } from "../../design/library/table.ts";
import { type Edge, opposite, type Side } from "../../support/edges.ts";
import { inCornerLibrary, type TimingEdge, timingEdges } from "./arcs.ts";
import type { SceneDesign } from "./scene.ts";

/** The corner of a table that a value is interpolated in, or extrapolated from. */
export interface Lookup {
  readonly x: number;
  readonly y: number;
  readonly xs: readonly number[];
  readonly ys: readonly number[];
  readonly values: readonly (readonly number[])[];
  readonly value: number;
  readonly isExtrapolated: boolean;
}

/** How the delay of one arc, or the margin of one check, comes about. */
export interface Calculation {
  readonly edge: TimingEdge;
  readonly cell: Cell;
  readonly fromEdge: Edge;
  readonly toEdge: Edge;
  readonly isCheck: boolean;
  readonly inputSlew: number;
  /** The load on an arc's output; the slew at a check's data pin. */
  readonly loadOrSlew: number;
  readonly delayTable?: Lookup;
  readonly slewTable?: Lookup;
  /** What the timer uses. It differs from the table's under parasitics or annotation. */
  readonly delay: number;
}

function around(axis: Float64Array, value: number): number[] {
  if (axis.length === 1) return [0];
  const above = axis.findIndex((point, index) => index > 0 && point >= value);
  const upper = above < 0 ? axis.length - 1 : above;
  return [upper - 1, upper];
}

function lookUp(table: Table | undefined, x: number, y: number): Lookup | undefined {
  if (!table) return undefined;
  const [rows, columns] = [around(table.xs, x), around(table.ys, y)];
  const isOutside = (axis: Float64Array, value: number): boolean =>
    axis.length > 1 && (value < axis[0] || value > axis[axis.length - 1]);
  return {
    x,
    y,
    xs: rows.map((row) => table.xs[row]),
    ys: columns.map((column) => table.ys[column]),
    values: rows.map((row) => columns.map((column) => table.values[row * table.ys.length + column])),
    value: table.lookup(x, y),
    isExtrapolated: isOutside(table.xs, x) || isOutside(table.ys, y),
  };
}

export function calculations(
  scene: SceneDesign,
  from: number | undefined,
  to: number | undefined,
  side: Side,
): Calculation[] {
  const { timing } = scene;
  return timingEdges(scene, from, to).flatMap((edge) =>
    edge.transitions.map((transition) => {
      const { fromEdge, toEdge, delays } = transition;
      const { cell, arc, check } = inCornerLibrary(scene, edge, transition, side);
      const isCheck = transition.check !== undefined;
      // A check's clock arrives on the other side from its data.
      const inputSlew = timing.slew(edge.from, fromEdge, isCheck ? opposite(side) : side);
      const loading = isCheck ? undefined : timing.loading(edge.role === "wire" ? edge.from : edge.to, toEdge, side);
      const loadOrSlew = loading
        ? loading.pinCapacitance + loading.wireCapacitance
        : timing.slew(edge.to, toEdge, side);
      const delayTable = lookUp(arc?.delay ?? check?.margin, inputSlew, loadOrSlew);
      const slewTable = lookUp(arc?.slew, inputSlew, loadOrSlew);
      return {
        edge,
        cell,
        fromEdge,
        toEdge,
        isCheck,
        inputSlew,
        loadOrSlew,
        delayTable,
        slewTable,
        delay: delays[side],
      };
    }),
  );
}
