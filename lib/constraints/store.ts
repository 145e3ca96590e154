/** Collects the steps that undo changes, for whoever may have to withdraw them. */
export interface UndoLog {
  record(undo: () => void): void;
}

/** A map whose changes can be seen (by `version`) and withdrawn. Values are immutable: replace them. */
export class Store<Key, Value> {
  /** Grows with every change, an undoing included. */
  version = 0;
  private readonly items = new Map<Key, Value>();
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

  entries(): IterableIterator<[Key, Value]> {
    return this.items.entries();
  }

  values(): IterableIterator<Value> {
    return this.items.values();
  }

  /** `undefined` removes the key. */
  set(key: Key, value: Value | undefined): void {
    const before = this.items.get(key);
    if (before === value) return;
    this.log.record(() => this.write(key, before));
    this.write(key, value);
  }

  private write(key: Key, value: Value | undefined): void {
    if (value === undefined) this.items.delete(key);
    else this.items.set(key, value);
    this.version++;
  }
}
