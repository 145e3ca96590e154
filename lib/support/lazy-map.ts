/** A map whose keys are known at once, and whose values are each made when first asked for. */
export class LazyMap<Key, Value> implements ReadonlyMap<Key, Value> {
  private readonly known: ReadonlyMap<Key, unknown>;
  private readonly make: (key: Key) => Value;
  private readonly made = new Map<Key, Value>();

  /** Only the keys of `known` are used. */
  constructor(known: ReadonlyMap<Key, unknown>, make: (key: Key) => Value) {
    this.known = known;
    this.make = make;
  }

  get size(): number {
    return this.known.size;
  }

  has(key: Key): boolean {
    return this.known.has(key);
  }

  get(key: Key): Value | undefined {
    if (!this.made.has(key) && this.known.has(key)) this.made.set(key, this.make(key));
    return this.made.get(key);
  }

  keys(): MapIterator<Key> {
    return this.known.keys();
  }

  *values(): MapIterator<Value> {
    for (const key of this.keys()) yield this.get(key) as Value;
  }

  *entries(): MapIterator<[Key, Value]> {
    for (const key of this.keys()) yield [key, this.get(key) as Value];
  }

  [Symbol.iterator](): MapIterator<[Key, Value]> {
    return this.entries();
  }

  forEach(visit: (value: Value, key: Key, map: ReadonlyMap<Key, Value>) => void): void {
    for (const [key, value] of this) visit(value, key, this);
  }
}
