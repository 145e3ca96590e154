import { IntList, withRoom } from "../../support/columns.ts";
import type { NamePool } from "../../support/name-pool.ts";

export interface Property {
  readonly name: string;
  /** Text without its quotes, or a number as its source wrote it, such as `4'h6`. */
  readonly value: string;
  readonly isText: boolean;
}

/** The attributes, or the parameters, of numbered objects. Each object chains its records, newest first. */
export class Properties {
  private readonly names: NamePool;
  /** A record's index plus one, so that zero ends a chain. */
  private head = new Int32Array(0);
  private readonly next = new IntList();
  private readonly keys = new IntList();
  /** Complemented where the value is not text. */
  private readonly values = new IntList();

  constructor(names: NamePool) {
    this.names = names;
  }

  set(owner: number, name: string, value: string, isText = true): void {
    this.head = withRoom(this.head, owner + 1);
    this.next.push(this.head[owner]);
    this.keys.push(this.names.intern(name));
    this.values.push(isText ? this.names.intern(value) : ~this.names.intern(value));
    this.head[owner] = this.next.length;
  }

  /** In the order of their source. Of two with one name, the later wins. */
  list(owner: number): Property[] {
    const found = new Map<number, Property>();
    for (let link = this.head[owner] ?? 0; link !== 0; link = this.next.values[link - 1]) {
      const key = this.keys.values[link - 1];
      const value = this.values.values[link - 1];
      if (found.has(key)) continue;
      found.set(key, {
        name: this.names.text(key),
        value: this.names.text(value < 0 ? ~value : value),
        isText: value >= 0,
      });
    }
    return [...found.values()].reverse();
  }

  of(owner: number): Map<string, string> {
    return new Map(this.list(owner).map(({ name, value }) => [name, value]));
  }
}
