/** Collects the steps that undo changes, for whoever may have to withdraw them. */
export interface UndoLog {
  record(undo: () => void): void;
}

/** A map whose changes can be seen (by `version`) and withdrawn. Values are immutable: replace them. */
export class Store<Key, Value> {
  /** Grows with every change, an undoing included. */
  version = 0;
  private items = new Map<Key, Value>();
  /** Each key's place; kept only once a key has been removed. */
  private ranks: Map<Key, number> | undefined;
  private nextRank = 0;
  private isOutOfOrder = false;
  private readonly log: UndoLog;

  constructor(log: UndoLog) {
    this.log = log;
  }

  get size(): number {
    return this.items.size;
  }

  get(key: Key): Value | undefined {
    return this.items.get(key);
  }

  has(key: Key): boolean {
    return this.items.has(key);
  }

  /** In the order of first setting, which undoing restores too. */
  entries(): IterableIterator<[Key, Value]> {
    return this.ordered().entries();
  }

  keys(): IterableIterator<Key> {
    return this.ordered().keys();
  }

  values(): IterableIterator<Value> {
    return this.ordered().values();
  }

  /** `undefined` removes the key. */
  set(key: Key, value: Value | undefined): void {
    const before = this.items.get(key);
    if (before === value) return;
    if (value === undefined) {
      this.ranks ??= new Map([...this.items.keys()].map((each) => [each, this.nextRank++]));
      const rank = this.ranks.get(key);
      this.log.record(() => this.write(key, before, rank));
    } else this.log.record(() => this.write(key, before));
    this.write(key, value);
  }

  private write(key: Key, value: Value | undefined, restoredRank?: number): void {
    this.version++;
    if (value === undefined) {
      this.items.delete(key);
      this.ranks?.delete(key);
      return;
    }
    if (this.ranks && !this.items.has(key)) this.ranks.set(key, restoredRank ?? this.nextRank++);
    if (restoredRank !== undefined) this.isOutOfOrder = true;
    this.items.set(key, value);
  }

  private ordered(): Map<Key, Value> {
    if (this.isOutOfOrder) {
      const rank = ([key]: [Key, Value]): number => this.ranks?.get(key) ?? 0;
      this.items = new Map([...this.items].sort((a, b) => rank(a) - rank(b)));
      this.isOutOfOrder = false;
    }
    return this.items;
  }
}
