import { withRoom } from "./columns.ts";

/** FNV-1a. Scanners fold each byte in as they pass it: `hash = Math.imul(hash ^ byte, HASH_PRIME)`. */
export const HASH_SEED = 0x811c9dc5 | 0;
export const HASH_PRIME = 0x01000193;

export function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = HASH_SEED;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], HASH_PRIME);
  return hash;
}

/** Each distinct name once, as UTF-8, known by a dense integer: its symbol. Only ever appended to. */
export class NamePool {
  count = 0;
  /** Symbol `s` is `bytes[starts[s]]` up to `starts[s + 1]`. */
  bytes: Buffer = Buffer.allocUnsafeSlow(2 ** 12);
  starts = new Int32Array(256);
  /** Open addressing over pairs of a hash and its symbol plus one, so that a miss never touches the bytes. */
  private slots = new Int32Array(2 * 256);
  private shift = 24;
  private scratch = Buffer.allocUnsafeSlow(256);

  text(symbol: number): string {
    return this.bytes.toString("utf8", this.starts[symbol], this.starts[symbol + 1]);
  }

  intern(name: string): number {
    const length = this.encode(name);
    return this.internBytes(this.scratch, 0, length, hashBytes(this.scratch, 0, length));
  }

  /** -1 if the name is not in the pool. */
  find(name: string): number {
    const length = this.encode(name);
    return this.findBytes(this.scratch, 0, length, hashBytes(this.scratch, 0, length));
  }

  findBytes(source: Uint8Array, start: number, end: number, hash: number): number {
    return this.slots[this.slotOf(source, start, end, hash) + 1] - 1;
  }

  internBytes(source: Uint8Array, start: number, end: number, hash: number): number {
    const slot = this.slotOf(source, start, end, hash);
    const known = this.slots[slot + 1];
    return known !== 0 ? known - 1 : this.append(source, start, end, hash, slot);
  }

  private equals(symbol: number, source: Uint8Array, start: number, end: number): boolean {
    const { bytes, starts } = this;
    let own = starts[symbol];
    if (starts[symbol + 1] - own !== end - start) return false;
    for (let at = start; at < end; at++) if (bytes[own++] !== source[at]) return false;
    return true;
  }

  private slotOf(source: Uint8Array, start: number, end: number, hash: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = (Math.imul(hash, 0x9e3779b1) >>> this.shift) << 1;
    while (slots[slot + 1] !== 0 && (slots[slot] !== hash || !this.equals(slots[slot + 1] - 1, source, start, end))) {
      slot = (slot + 2) & mask;
    }
    return slot;
  }

  private append(source: Uint8Array, start: number, end: number, hash: number, slot: number): number {
    const symbol = this.count++;
    let used = this.starts[symbol];
    if (used + end - start > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(Math.min(2 ** 31 - 1, (used + end - start) * 2));
      this.bytes.copy(larger, 0, 0, used);
      this.bytes = larger;
    }
    const { bytes } = this;
    for (let at = start; at < end; at++) bytes[used++] = source[at];
    if (this.count === this.starts.length) this.starts = withRoom(this.starts, this.count * 2);
    this.starts[this.count] = used;
    this.slots[slot] = hash;
    this.slots[slot + 1] = symbol + 1;
    if (this.count * 3 > this.slots.length) this.growSlots();
    return symbol;
  }

  private growSlots(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 1;
    const shift = --this.shift;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (Math.imul(old[from], 0x9e3779b1) >>> shift) << 1;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }

  private encode(name: string): number {
    if (name.length * 3 > this.scratch.length) this.scratch = Buffer.allocUnsafeSlow(name.length * 6);
    const { scratch } = this;
    for (let at = 0; at < name.length; at++) {
      const code = name.charCodeAt(at);
      if (code > 127) return scratch.write(name);
      scratch[at] = code;
    }
    return name.length;
  }
}
