/** Union-find over dense ids. Each member may lie at a known offset from its set's root, as voltages do. */
export class DisjointSets {
  private readonly parent: Int32Array;
  private offsets: Float64Array | undefined;

  constructor(size: number) {
    this.parent = new Int32Array(size).map((_, id) => id);
  }

  find(member: number): number {
    const { parent, offsets } = this;
    let at = member;
    while (parent[at] !== at) {
      if (offsets) offsets[at] += offsets[parent[at]];
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }

  offsetOf(member: number): number {
    const { parent, offsets } = this;
    if (!offsets) return 0;
    this.find(member);
    let sum = 0;
    for (let at = member; parent[at] !== at; at = parent[at]) sum += offsets[at];
    return sum;
  }

  /** Puts `one` at `offset` above `other`. Returns by how much that is wrong if they were in one set already. */
  join(one: number, other: number, offset = 0): number {
    const a = this.find(one);
    const b = this.find(other);
    const gap = offset - this.offsetOf(one) + this.offsetOf(other);
    if (a === b) return gap;
    this.parent[Math.max(a, b)] = Math.min(a, b);
    if (gap !== 0) (this.offsets ??= new Float64Array(this.parent.length))[Math.max(a, b)] = a > b ? gap : -gap;
    return 0;
  }
}
