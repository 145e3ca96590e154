/**
 * A conductance matrix as its network: resistors between unknowns, with node `size` standing for every fixed one.
 * It is symmetric, and positive definite if each unknown has a route to a fixed node.
 */
export interface Conductances {
  readonly size: number;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly siemens: Float64Array;
}

/** P·G·Pᵀ = L·D·Lᵀ, or nearly so. L has a unit diagonal and is stored by columns, in the order of elimination. */
export interface Factor {
  /** The unknown that is eliminated at each step. */
  readonly order: Int32Array;
  readonly start: Int32Array;
  readonly row: Int32Array;
  readonly value: Float64Array;
  readonly pivot: Float64Array;
}

export function inverseOf(order: Int32Array): Int32Array {
  const place = new Int32Array(order.length);
  for (let step = 0; step < order.length; step++) place[order[step]] = step;
  return place;
}

/** Solves L·D·Lᵀ·x = b in place. Both are in the order of elimination. */
export function substitute({ start, row, value, pivot }: Factor, x: Float64Array): void {
  const size = pivot.length;
  for (let column = 0; column < size; column++) {
    const known = x[column];
    if (known !== 0) for (let at = start[column]; at < start[column + 1]; at++) x[row[at]] -= value[at] * known;
  }
  for (let column = size - 1; column >= 0; column--) {
    let sum = x[column] / pivot[column];
    for (let at = start[column]; at < start[column + 1]; at++) sum -= value[at] * x[row[at]];
    x[column] = sum;
  }
}

/** Nodes in doubly linked lists by degree, for taking one of the least degree again and again. */
export class DegreeQueue {
  private readonly head: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly bucket: Int32Array;
  private least = 0;

  constructor(size: number) {
    [this.head, this.next, this.previous, this.bucket] = [0, 1, 2, 3].map(() => new Int32Array(size + 1).fill(-1));
  }

  /** Adds the node, or moves it. */
  set(node: number, degree: number): void {
    const bucket = Math.min(degree, this.head.length - 1);
    if (this.bucket[node] === bucket) return;
    this.remove(node);
    const first = this.head[bucket];
    this.bucket[node] = bucket;
    this.next[node] = first;
    this.previous[node] = -1;
    if (first >= 0) this.previous[first] = node;
    this.head[bucket] = node;
    if (bucket < this.least) this.least = bucket;
  }

  remove(node: number): void {
    if (this.bucket[node] < 0) return;
    const before = this.previous[node];
    const after = this.next[node];
    if (before >= 0) this.next[before] = after;
    else this.head[this.bucket[node]] = after;
    if (after >= 0) this.previous[after] = before;
    this.bucket[node] = -1;
  }

  /** The queue must not be empty. */
  take(): number {
    while (this.head[this.least] < 0) this.least++;
    const node = this.head[this.least];
    this.remove(node);
    return node;
  }
}
