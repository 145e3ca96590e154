import type { Monitor } from "../../../support/monitor.ts";
import { type Conductances, DegreeQueue } from "./factor.ts";

const NOTHING: number[] = [];

/**
 * An order of elimination that makes little fill: approximate minimum degree (Amestoy, Davis and Duff).
 * An eliminated node becomes an element, which stands for the clique of its members without listing its edges.
 */
export function minimumDegreeOrder(matrix: Conductances, monitor: Monitor): Int32Array {
  return new QuotientGraph(matrix).eliminateAll(monitor);
}

class QuotientGraph {
  private readonly size: number;
  /** Of a variable, its neighbours; of an element, its members. */
  private readonly variables: number[][];
  private readonly elements: number[][];
  /** How many nodes a variable stands for; 0 once it is eliminated or merged into another. */
  private readonly weight: Int32Array;
  /** The weight of an element's members; 0 once it is absorbed. */
  private readonly elementWeight: Int32Array;
  /** For the current pivot, the weight of an element's members that lie outside the pivot's. */
  private readonly outside: Int32Array;
  private readonly seenAt: Int32Array;
  private readonly mergedInto = new Map<number, number[]>();
  private readonly queue: DegreeQueue;

  constructor({ size, from, to }: Conductances) {
    this.size = size;
    this.variables = Array.from({ length: size }, () => []);
    this.elements = Array.from({ length: size }, () => []);
    this.weight = new Int32Array(size).fill(1);
    [this.elementWeight, this.outside] = [new Int32Array(size), new Int32Array(size)];
    this.seenAt = new Int32Array(size).fill(-1);
    this.queue = new DegreeQueue(size);
    for (let edge = 0; edge < from.length; edge++) {
      if (from[edge] === size || to[edge] === size) continue;
      this.variables[from[edge]].push(to[edge]);
      this.variables[to[edge]].push(from[edge]);
    }
    for (let node = 0; node < size; node++) this.queue.set(node, this.variables[node].length);
  }

  eliminateAll(monitor: Monitor): Int32Array {
    const order = new Int32Array(this.size);
    for (let done = 0, steps = 0; done < this.size; steps++) {
      if ((steps & 0x3ff) === 0) monitor.poll();
      const pivot = this.queue.take();
      const nodes = [pivot];
      for (const node of nodes) {
        order[done++] = node;
        for (const merged of this.mergedInto.get(node) ?? NOTHING) nodes.push(merged);
      }
      this.formElement(pivot);
      this.updateMembers(pivot);
    }
    return order;
  }

  private formElement(pivot: number): void {
    const { variables, weight, seenAt, elementWeight } = this;
    const members: number[] = [];
    weight[pivot] = 0;
    for (const source of [pivot, ...this.elements[pivot]]) {
      for (const node of variables[source]) {
        if (weight[node] === 0 || seenAt[node] === pivot) continue;
        seenAt[node] = pivot;
        members.push(node);
      }
      variables[source] = NOTHING;
      elementWeight[source] = 0;
    }
    variables[pivot] = members;
    this.elements[pivot] = NOTHING;
    for (const node of members) elementWeight[pivot] += weight[node];
  }

  private updateMembers(pivot: number): void {
    const { variables, elements, weight, seenAt, elementWeight, outside } = this;
    const members = variables[pivot];
    for (const node of members) {
      for (const element of elements[node]) {
        if (seenAt[element] !== pivot) outside[element] = elementWeight[element];
        seenAt[element] = pivot;
        outside[element] -= weight[node];
      }
    }
    const byHash = new Map<number, number>();
    const external = members.map((node) => {
      elements[node] = elements[node].filter((element) => outside[element] > 0);
      variables[node] = variables[node].filter((other) => weight[other] > 0 && seenAt[other] !== pivot);
      let [degree, hash] = [0, 0];
      for (const element of elements[node]) {
        degree += outside[element];
        hash += element;
      }
      for (const other of variables[node]) {
        degree += weight[other];
        hash += other;
      }
      elements[node].push(pivot);
      const twin = byHash.get(hash);
      if (twin !== undefined && this.areAlike(twin, node)) this.merge(node, twin);
      else byHash.set(hash, node);
      return degree;
    });
    members.forEach((node, at) => {
      if (weight[node] > 0) this.queue.set(node, external[at] + elementWeight[pivot] - weight[node]);
    });
  }

  /** Elements are listed in the order of their making, so equal sets of them are equal lists. */
  private areAlike(one: number, other: number): boolean {
    const [a, b] = [this.elements[one], this.elements[other]];
    const [c, d] = [this.variables[one], this.variables[other]];
    if (a.length !== b.length || c.length !== d.length) return false;
    return a.every((element, at) => element === b[at]) && c.every((node) => d.includes(node));
  }

  /** Nodes with the same neighbours are eliminated together, so one can stand for both. */
  private merge(node: number, twin: number): void {
    this.weight[twin] += this.weight[node];
    this.weight[node] = 0;
    this.queue.remove(node);
    this.variables[node] = this.elements[node] = NOTHING;
    if (!this.mergedInto.get(twin)?.push(node)) this.mergedInto.set(twin, [node]);
  }
}
