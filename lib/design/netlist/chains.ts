import { withRoom } from "../../support/columns.ts";

const END = -1;

/** Members grouped by owner, as linked lists in ascending order, so that an edit costs no rebuilding. */
export class Chains {
  private head: Int32Array;
  private tail: Int32Array;
  private next: Int32Array;

  /** A member whose owner is negative is in no list. */
  constructor(ownerCount: number, memberCount: number, ownerOf: (member: number) => number) {
    this.head = new Int32Array(ownerCount).fill(END);
    this.tail = new Int32Array(ownerCount).fill(END);
    this.next = new Int32Array(memberCount);
    for (let member = 0; member < memberCount; member++) {
      const owner = ownerOf(member);
      if (owner >= 0) this.link(owner, this.tail[owner], member);
    }
  }

  members(owner: number, into: number[] = []): number[] {
    for (let member = this.head[owner] ?? END; member !== END; member = this.next[member]) into.push(member);
    return into;
  }

  add(owner: number, member: number): void {
    this.head = withRoom(this.head, owner + 1, END);
    this.tail = withRoom(this.tail, owner + 1, END);
    this.next = withRoom(this.next, member + 1);
    this.link(owner, this.tail[owner] < member ? this.tail[owner] : this.before(owner, member), member);
  }

  remove(owner: number, member: number): void {
    const previous = this.before(owner, member);
    if (previous === END) this.head[owner] = this.next[member];
    else this.next[previous] = this.next[member];
    if (this.tail[owner] === member) this.tail[owner] = previous;
  }

  private before(owner: number, member: number): number {
    let previous = END;
    for (let at = this.head[owner]; at !== END && at < member; at = this.next[at]) previous = at;
    return previous;
  }

  private link(owner: number, previous: number, member: number): void {
    this.next[member] = previous === END ? this.head[owner] : this.next[previous];
    if (previous === END) this.head[owner] = member;
    else this.next[previous] = member;
    if (this.next[member] === END) this.tail[owner] = member;
  }
}
