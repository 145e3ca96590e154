import { withRoom } from "../../support/columns.ts";

const STAR = 42;
/** Indices up to this go in a column; the rare larger ones in a map. */
const DENSE_INDICES = 2 ** 26;

/** Plain data, which can cross threads. */
export interface NameMapContents {
  count: number;
  /** Entry `e` is `text[starts[e]]` up to `starts[e + 1]`. */
  text: Uint8Array;
  starts: Int32Array;
  /** By index, the entry plus one. */
  dense: Int32Array;
  readonly sparse: Map<number, number>;
}

/** The `*12 name` entries of a file. */
export class NameMap {
  readonly contents: NameMapContents;

  constructor(contents?: NameMapContents) {
    this.contents = contents ?? {
      count: 0,
      text: new Uint8Array(0),
      starts: new Int32Array(1),
      dense: new Int32Array(0),
      sparse: new Map(),
    };
  }

  add(index: number, bytes: Uint8Array, start: number, end: number): void {
    const { contents } = this;
    const entry = contents.count++;
    let length = contents.starts[entry];
    const text = (contents.text = withRoom(contents.text, length + end - start));
    for (let at = start; at < end; at++) text[length++] = bytes[at];
    (contents.starts = withRoom(contents.starts, entry + 2))[entry + 1] = length;
    if (!Number.isInteger(index) || index < 0 || index >= DENSE_INDICES) contents.sparse.set(index, entry);
    else (contents.dense = withRoom(contents.dense, index + 1))[index] = entry + 1;
  }

  /** The entry that a name such as `*12` stands for; -1 for any other name. */
  entryOf(bytes: Uint8Array, start: number, end: number): number {
    if (bytes[start] !== STAR) return -1;
    const { dense, sparse } = this.contents;
    let index = 0;
    for (let at = start + 1; at < end; at++) {
      if (bytes[at] < 48 || bytes[at] > 57) return -1;
      index = index * 10 + bytes[at] - 48;
    }
    return index < DENSE_INDICES ? (dense[index] ?? 0) - 1 : (sparse.get(index) ?? -1);
  }

  nameOf(entry: number): Uint8Array {
    const { text, starts } = this.contents;
    return text.subarray(starts[entry], starts[entry + 1]);
  }
}
