import { withRoom } from "../../../support/columns.ts";
import type { Monitor } from "../../../support/monitor.ts";
import { type Conductances, DegreeQueue, type Factor, inverseOf } from "./factor.ts";

/**
 * An approximate factor with no more than a few entries for each node (Kyng and Sachdeva). Eliminating a node
 * joins all of its neighbours; this keeps a random tree of those edges, weighted to be right on average. The
 * random numbers are the same in every run.
 */
export function sampledFactor(matrix: Conductances, monitor: Monitor): Factor {
  return new SampledElimination(matrix).run(monitor);
}

class SampledElimination {
  private readonly size: number;
  /** Edge e has the halves 2e and 2e + 1, each in the list of the node that it leaves. A dead edge has no conductance. */
  private readonly siemens: Float64Array;
  private readonly target: Int32Array;
  private readonly next: Int32Array;
  private readonly head: Int32Array;
  private readonly degree: Int32Array;
  private readonly queue: DegreeQueue;
  /** By neighbour of the node that is being eliminated, the half that leads to it. */
  private readonly halfTo: Int32Array;
  private readonly halves: number[] = [];
  private seed = 0x2545f491;

  constructor({ size, from, to, siemens }: Conductances) {
    this.size = size;
    this.siemens = siemens.slice();
    [this.target, this.next] = [new Int32Array(from.length * 2), new Int32Array(from.length * 2)];
    [this.head, this.halfTo] = [new Int32Array(size + 1).fill(-1), new Int32Array(size + 1).fill(-1)];
    this.degree = new Int32Array(size + 1);
    for (let edge = 0; edge < from.length; edge++) {
      this.attach(edge * 2, from[edge], to[edge]);
      this.attach(edge * 2 + 1, to[edge], from[edge]);
    }
    this.queue = new DegreeQueue(size);
    for (let node = 0; node < size; node++) this.queue.set(node, this.degree[node]);
  }

  run(monitor: Monitor): Factor {
    const { size, halves, target, siemens, degree } = this;
    const [order, start, pivot] = [new Int32Array(size), new Int32Array(size + 1), new Float64Array(size)];
    let [row, value] = [new Int32Array(siemens.length * 2), new Float64Array(siemens.length * 2)];
    let entries = 0;
    for (let step = 0; step < size; step++) {
      if ((step & 0xffff) === 0) {
        monitor.poll();
        monitor.progress("Factoring the grid", step / size);
      }
      order[step] = this.queue.take();
      const total = this.gather(order[step]);
      const first = entries;
      row = withRoom(row, entries + halves.length);
      value = withRoom(value, entries + halves.length);
      for (const half of halves) {
        if (target[half] === size) continue;
        row[entries] = target[half];
        value[entries++] = -siemens[half >> 1] / total;
      }
      pivot[step] = total;
      start[step + 1] = entries;
      this.joinNeighbours(total);
      for (let at = first; at < entries; at++) this.queue.set(row[at], degree[row[at]]);
    }
    const place = inverseOf(order);
    for (let at = 0; at < entries; at++) row[at] = place[row[at]];
    return { order, start, row, value, pivot };
  }

  private attach(half: number, node: number, target: number): void {
    this.target[half] = target;
    this.next[half] = this.head[node];
    this.head[node] = half;
    this.degree[node]++;
  }

  /** Fills `halves` with one half for each neighbour, the weakest first, and returns their total conductance. */
  private gather(node: number): number {
    const { halves, halfTo, target, siemens } = this;
    let total = 0;
    halves.length = 0;
    for (let half = this.head[node]; half >= 0; half = this.next[half]) {
      if (siemens[half >> 1] === 0) continue;
      const neighbour = target[half];
      total += siemens[half >> 1];
      if (halfTo[neighbour] < 0) {
        halfTo[neighbour] = half;
        halves.push(half);
      } else {
        siemens[halfTo[neighbour] >> 1] += siemens[half >> 1];
        siemens[half >> 1] = 0;
        this.degree[neighbour]--;
      }
    }
    for (let at = 0; at < halves.length; at++) {
      const half = halves[at];
      let place = at;
      for (; place > 0 && siemens[halves[place - 1] >> 1] > siemens[half >> 1]; place--)
        halves[place] = halves[place - 1];
      halves[place] = half;
      halfTo[target[half]] = -1;
    }
    return total;
  }

  /** Each neighbour's edge is turned towards one of the stronger neighbours, drawn by their conductances. */
  private joinNeighbours(total: number): void {
    const { halves, target, siemens } = this;
    const last = halves.length - 1;
    let stronger = total;
    for (let at = 0; at < last; at++) {
      const half = halves[at];
      const own = siemens[half >> 1];
      stronger -= own;
      let chosen = last;
      for (let left = this.random() * stronger; chosen > at + 1; chosen--) {
        left -= siemens[halves[chosen] >> 1];
        if (left <= 0) break;
      }
      const partner = target[halves[chosen]];
      siemens[half >> 1] = (own * stronger) / total;
      target[half ^ 1] = partner;
      this.attach(half, partner, target[half]);
    }
    siemens[halves[last] >> 1] = 0;
    this.degree[target[halves[last]]]--;
  }

  private random(): number {
    this.seed ^= this.seed << 13;
    this.seed ^= this.seed >>> 17;
    this.seed ^= this.seed << 5;
    return (this.seed >>> 0) / 2 ** 32;
  }
}
