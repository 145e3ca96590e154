import { withRoom } from "../../support/columns.ts";

const ABSENT = -1;

/**
 * Finds objects by a scope and a key, which is a symbol. The first object of each key is one step away, which
 * serves all of a flat design; the others are hashed.
 */
export class NameIndex {
  /** Pairs of a scope and an id plus one. */
  private first: Int32Array;
  /** Triples of a scope, a key and an id plus one. */
  private others = new Int32Array(3 * 16);
  private otherCount = 0;

  constructor(keyCount: number) {
    this.first = new Int32Array(keyCount * 2);
  }

  get(scope: number, key: number): number {
    if (key < 0 || key * 2 >= this.first.length || this.first[key * 2 + 1] === 0) return ABSENT;
    if (this.first[key * 2] === scope) return this.first[key * 2 + 1] - 1;
    return this.others[this.slotOf(scope, key) + 2] - 1;
  }

  set(scope: number, key: number, id: number): void {
    if (key * 2 >= this.first.length) this.first = withRoom(this.first, key * 2 + 2);
    if (this.first[key * 2 + 1] === 0 || this.first[key * 2] === scope) {
      this.first[key * 2] = scope;
      this.first[key * 2 + 1] = id + 1;
      return;
    }
    this.setOther(scope, key, id + 1);
    if (++this.otherCount * 4.5 < this.others.length) return;
    const old = this.others;
    this.others = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += 3) if (old[at + 2] !== 0) this.setOther(old[at], old[at + 1], old[at + 2]);
  }

  private setOther(scope: number, key: number, entry: number): void {
    const slot = this.slotOf(scope, key);
    this.others[slot] = scope;
    this.others[slot + 1] = key;
    this.others[slot + 2] = entry;
  }

  private slotOf(scope: number, key: number): number {
    const { others } = this;
    const mask = others.length / 3 - 1;
    const mixed = Math.imul(Math.imul(scope, 0x85ebca6b) ^ key, 0x9e3779b1);
    for (let at = (mixed ^ (mixed >>> 15)) & mask; ; at = (at + 1) & mask) {
      if (others[at * 3 + 2] === 0 || (others[at * 3] === scope && others[at * 3 + 1] === key)) return at * 3;
    }
  }
}
