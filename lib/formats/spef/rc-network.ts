import { withRoom } from "../../support/columns.ts";

/** The parent of a tree's first node, and of the first node of each part that no resistor joins to it. */
export const NO_PARENT = -1;

/** RC trees end to end. Within a tree, nodes count from zero and each comes after its parent. */
export class RcTrees {
  count = 0;
  parent: Int32Array;
  /** To the parent. */
  resistance: Float32Array;
  capacitance: Float32Array;

  constructor(room = 0) {
    this.parent = new Int32Array(room);
    this.resistance = new Float32Array(room);
    this.capacitance = new Float32Array(room);
  }

  reserve(more: number): void {
    if (this.count + more <= this.parent.length) return;
    this.parent = withRoom(this.parent, this.count + more);
    this.resistance = withRoom(this.resistance, this.count + more);
    this.capacitance = withRoom(this.capacitance, this.count + more);
  }

  append({
    count,
    parent,
    resistance,
    capacitance,
  }: Pick<RcTrees, "count" | "parent" | "resistance" | "capacitance">): void {
    this.reserve(count);
    this.parent.set(parent.subarray(0, count), this.count);
    this.resistance.set(resistance.subarray(0, count), this.count);
    this.capacitance.set(capacitance.subarray(0, count), this.count);
    this.count += count;
  }
}

/** One net's resistors and grounded capacitors, in any order. Reused from net to net. */
export class RcNetwork {
  nodeCount = 0;
  resistorCount = 0;
  capacitance = new Float64Array(64);
  /** After `writeTree`: each node's place in the tree, how many parts it has, and how many resistors closed a loop. */
  place = new Int32Array(64);
  partCount = 0;
  loopCount = 0;

  /** Each node chains the ends of resistors that lead away from it; resistor `r` has the ends `2r` and `2r + 1`. */
  private firstEnd = new Int32Array(64);
  private nextEnd = new Int32Array(128);
  private target = new Int32Array(128);
  private resistance = new Float64Array(64);
  private order = new Int32Array(64);

  clear(): void {
    this.nodeCount = this.resistorCount = 0;
  }

  addNode(): number {
    const node = this.nodeCount++;
    if (node === this.place.length) this.growNodes();
    this.capacitance[node] = 0;
    this.firstEnd[node] = this.place[node] = -1;
    return node;
  }

  addResistor(from: number, to: number, resistance: number): void {
    if (from === to) return;
    const resistor = this.resistorCount++;
    if (resistor === this.resistance.length) this.growResistors();
    const end = resistor * 2;
    this.resistance[resistor] = resistance;
    this.target[end] = to;
    this.nextEnd[end] = this.firstEnd[from];
    this.firstEnd[from] = end;
    this.target[end + 1] = from;
    this.nextEnd[end + 1] = this.firstEnd[to];
    this.firstEnd[to] = end + 1;
  }

  /** Breadth first from `root`, leaving out each resistor that would close a loop. */
  writeTree(root: number, trees: RcTrees): void {
    const { nodeCount, place, order, firstEnd, nextEnd, target } = this;
    trees.reserve(nodeCount);
    const { parent, resistance, capacitance, count: base } = trees;
    let placed = 0;
    let unplaced = 0;
    this.partCount = 0;
    for (let at = 0; at < nodeCount; at++) {
      if (at === placed) {
        while (at > 0 && place[unplaced] >= 0) unplaced++;
        order[at] = at === 0 ? root : unplaced;
        place[order[at]] = placed++;
        parent[base + at] = NO_PARENT;
        resistance[base + at] = 0;
        this.partCount++;
      }
      capacitance[base + at] = this.capacitance[order[at]];
      for (let end = firstEnd[order[at]]; end >= 0; end = nextEnd[end]) {
        if (place[target[end]] >= 0) continue;
        parent[base + placed] = at;
        resistance[base + placed] = this.resistance[end >> 1];
        order[placed] = target[end];
        place[target[end]] = placed++;
      }
    }
    trees.count += nodeCount;
    this.loopCount = this.resistorCount - (nodeCount - this.partCount);
  }

  private growNodes(): void {
    const room = this.place.length * 2;
    this.capacitance = withRoom(this.capacitance, room);
    this.place = withRoom(this.place, room);
    this.firstEnd = withRoom(this.firstEnd, room);
    this.order = withRoom(this.order, room);
  }

  private growResistors(): void {
    const room = this.resistance.length * 2;
    this.resistance = withRoom(this.resistance, room);
    this.nextEnd = withRoom(this.nextEnd, room * 2);
    this.target = withRoom(this.target, room * 2);
  }
}
