import type { Monitor } from "../../../support/monitor.ts";
import { type Conductances, type Factor, inverseOf } from "./factor.ts";
import { minimumDegreeOrder } from "./ordering.ts";

/** The reordered matrix: its diagonal, and for each row the conductances to earlier columns. */
interface LowerRows {
  readonly diagonal: Float64Array;
  readonly start: Int32Array;
  readonly column: Int32Array;
  readonly siemens: Float64Array;
}

function lowerRows({ size, from, to, siemens }: Conductances, place: Int32Array): LowerRows {
  const diagonal = new Float64Array(size);
  const start = new Int32Array(size + 2);
  const isInner = (edge: number): boolean => from[edge] < size && to[edge] < size;
  for (let edge = 0; edge < from.length; edge++) {
    if (from[edge] < size) diagonal[place[from[edge]]] += siemens[edge];
    if (to[edge] < size) diagonal[place[to[edge]]] += siemens[edge];
    if (isInner(edge)) start[Math.max(place[from[edge]], place[to[edge]]) + 2]++;
  }
  for (let row = 0; row < size; row++) start[row + 2] += start[row + 1];
  const rows = { diagonal, start, column: new Int32Array(start[size + 1]), siemens: new Float64Array(start[size + 1]) };
  for (let edge = 0; edge < from.length; edge++) {
    if (!isInner(edge)) continue;
    const at = start[Math.max(place[from[edge]], place[to[edge]]) + 1]++;
    rows.column[at] = Math.min(place[from[edge]], place[to[edge]]);
    rows.siemens[at] = siemens[edge];
  }
  return rows;
}

/** Row k of L has an entry in each column on the elimination tree's paths from the matrix's own entries up to k. */
function forEachInRow(
  rows: LowerRows,
  k: number,
  parent: Int32Array,
  mark: Int32Array,
  visit: (column: number) => void,
): void {
  mark[k] = k;
  for (let at = rows.start[k]; at < rows.start[k + 1]; at++) {
    for (let column = rows.column[at]; mark[column] !== k; column = parent[column]) {
      if (parent[column] < 0) parent[column] = k;
      mark[column] = k;
      visit(column);
    }
  }
}

/** The exact factor, row by row; undefined if it would have more than `mostEntries`. */
export function choleskyFactor(matrix: Conductances, mostEntries: number, monitor: Monitor): Factor | undefined {
  const { size } = matrix;
  const order = minimumDegreeOrder(matrix, monitor);
  const rows = lowerRows(matrix, inverseOf(order));
  const [parent, mark] = [new Int32Array(size).fill(-1), new Int32Array(size).fill(-1)];
  const start = new Int32Array(size + 1);
  let entries = 0;
  const count = (column: number): void => {
    start[column + 1]++;
    entries++;
  };
  for (let k = 0; k < size && entries <= mostEntries; k++) forEachInRow(rows, k, parent, mark, count);
  if (entries > mostEntries) return undefined;
  for (let column = 0; column < size; column++) start[column + 1] += start[column];

  const [row, value, pivot] = [new Int32Array(entries), new Float64Array(entries), rows.diagonal];
  const [end, pattern, work] = [start.slice(), new Int32Array(size), new Float64Array(size)];
  let length = 0;
  const collect = (column: number): void => void (pattern[length++] = column);
  mark.fill(-1);
  for (let k = 0; k < size; k++) {
    if ((k & 0xff) === 0) monitor.poll();
    length = 0;
    forEachInRow(rows, k, parent, mark, collect);
    if (length > 1) pattern.subarray(0, length).sort();
    for (let at = rows.start[k]; at < rows.start[k + 1]; at++) work[rows.column[at]] -= rows.siemens[at];
    for (let step = 0; step < length; step++) {
      const column = pattern[step];
      const entry = work[column];
      const last = end[column]++;
      work[column] = 0;
      for (let at = start[column]; at < last; at++) work[row[at]] -= value[at] * entry;
      row[last] = k;
      value[last] = entry / pivot[column];
      pivot[k] -= value[last] * entry;
    }
  }
  return { order, start, row, value, pivot };
}

/**
 * The diagonal of the inverse, in the order of elimination. Takahashi's recurrence, Z = D⁻¹L⁻¹ + (I − Lᵀ)Z,
 * needs only the entries of Z where an exact L has them.
 */
export function inverseDiagonal({ start, row, value, pivot }: Factor, monitor: Monitor): Float64Array {
  const size = pivot.length;
  const [diagonal, inverse] = [new Float64Array(size), new Float64Array(value.length)];
  for (let column = size - 1; column >= 0; column--) {
    if ((column & 0xff) === 0) monitor.poll();
    const end = start[column + 1];
    diagonal[column] = 1 / pivot[column];
    for (let own = start[column]; own < end; own++) {
      const k = row[own];
      inverse[own] -= value[own] * diagonal[k];
      // The later rows of this column are all among the rows of column k, and both lists rise.
      for (let other = own + 1, at = start[k]; other < end; other++) {
        while (row[at] < row[other]) at++;
        inverse[other] -= value[own] * inverse[at];
        inverse[own] -= value[other] * inverse[at];
      }
      diagonal[column] -= value[own] * inverse[own];
    }
  }
  return diagonal;
}
