import { IntList } from "../../support/columns.ts";
import { RcTrees } from "./rc-network.ts";

/** What had to be approximated in a net. */
export const HAS_LOOPS = 1;
export const HAS_FLOATING_PARTS = 2;
export const HAS_INDUCTORS = 4;
export const IS_REDUCED = 8;

/** The fields of a net in `NetBatch.nets`. */
export const [NET_NAME, NET_NAME_END, NET_LINE, NET_FLAGS, NET_NODES_END, NET_PINS_END, NET_FIELDS] = [
  0, 1, 2, 3, 4, 5, 6,
];
/** The fields of a pin in `NetBatch.pins`. Its node counts from its net's first. */
export const [PIN_NAME, PIN_NAME_END, PIN_NODE, PIN_FIELDS] = [0, 1, 2, 3];

/** Some nets of a file, each reduced to a tree, with names still as the file spells them. It can cross threads. */
export interface NetBatch {
  readonly text: Uint8Array;
  /** A net's nodes and pins start where those of the net before it end. */
  readonly nets: Int32Array;
  readonly pins: Int32Array;
  readonly trees: Pick<RcTrees, "count" | "parent" | "resistance" | "capacitance">;
}

export class NetBatchBuilder {
  readonly nets = new IntList();
  readonly pins = new IntList();
  readonly trees = new RcTrees();
  text: Uint8Array = new Uint8Array(2 ** 12);
  textLength = 0;

  /** Appends a name to the text, and its start and end to `list`. */
  addName(list: IntList, bytes: Uint8Array, start: number, end: number): void {
    let length = this.textLength;
    if (length + end - start > this.text.length) {
      const larger = new Uint8Array((length + end - start) * 2);
      larger.set(this.text);
      this.text = larger;
    }
    const { text } = this;
    list.push(length);
    for (let at = start; at < end; at++) text[length++] = bytes[at];
    list.push(length);
    this.textLength = length;
  }

  /** Valid until the next net is added. */
  take(): NetBatch {
    const { count, parent, resistance, capacitance } = this.trees;
    const trees = { count, parent, resistance, capacitance };
    const batch = {
      text: this.text.subarray(0, this.textLength),
      nets: this.nets.view(),
      pins: this.pins.view(),
      trees,
    };
    this.nets.length = this.pins.length = this.trees.count = this.textLength = 0;
    return batch;
  }
}
