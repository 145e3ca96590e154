import { withRoom } from "../../support/columns.ts";
import type { SpefHeader } from "./header.ts";
import {
  HAS_FLOATING_PARTS,
  HAS_INDUCTORS,
  HAS_LOOPS,
  IS_REDUCED,
  NET_NAME,
  NET_NAME_END,
  type NetBatch,
  NetBatchBuilder,
  PIN_FIELDS,
  PIN_NODE,
} from "./net-batch.ts";
import { RcNetwork } from "./rc-network.ts";
import { END, type Scanner, STAR } from "./scanner.ts";

const BATCH_NODES = 2 ** 15;
const [LETTER_I, LETTER_O, LETTER_B, LETTER_P] = [73, 79, 66, 80];

/** A keyword of up to four letters, or the first four of a longer one, as one number. */
function code(keyword: string): number {
  return [...keyword.slice(0, 4)].reduce((sum, letter) => (sum << 7) | letter.charCodeAt(0), 0);
}

const [D_NET, R_NET, D_PNET, R_PNET, END_NET] = ["D_NET", "R_NET", "D_PNET", "R_PNET", "END"].map(code);
const [CONN, CAP, RES, INDUC, PIN, PORT, SENSITIVITY] = ["CONN", "CAP", "RES", "INDUC", "I", "P", "SC"].map(code);
const [DRIVER, PI_MODEL, LOAD_DELAY] = ["DRIVER", "C2_R1_C1", "RC"].map(code);
/** Coordinates, pin loads, slews, driving cells and the like: the library and the netlist say these better. */
const REMARKS = new Set(["C", "L", "S", "D", "N", "V", "CELL", "LOADS", "Q", "K"].map(code));

/** The nodes of the net in hand by the hashes of their names. A slot counts only if it bears the net's stamp. */
class NodeTable {
  /** Stamp, hash, second hash, node. */
  private slots = new Int32Array(4 * 256);
  private stamp = 1;
  private count = 0;

  clear(): void {
    this.stamp++;
    this.count = 0;
  }

  /** -1 if there is none. */
  get(hash: number, second: number): number {
    const slot = this.slotOf(hash, second);
    return this.slots[slot] === this.stamp ? this.slots[slot + 3] : -1;
  }

  set(hash: number, second: number, node: number): void {
    const slot = this.slotOf(hash, second);
    const { slots, stamp } = this;
    slots[slot] = stamp;
    slots[slot + 1] = hash;
    slots[slot + 2] = second;
    slots[slot + 3] = node;
    if (++this.count * 8 < slots.length) return;
    this.slots = new Int32Array(slots.length * 2);
    this.count = 0;
    for (let at = 0; at < slots.length; at += 4)
      if (slots[at] === stamp) this.set(slots[at + 1], slots[at + 2], slots[at + 3]);
  }

  private slotOf(hash: number, second: number): number {
    const { slots, stamp } = this;
    const mask = slots.length - 1;
    let slot = ((hash ^ (hash >>> 15)) << 2) & mask;
    while (slots[slot] === stamp && (slots[slot + 1] !== hash || slots[slot + 2] !== second)) slot = (slot + 4) & mask;
    return slot;
  }
}

/** Reads the nets that follow a header. It knows nothing of the netlist, so any thread can run it on any run of nets. */
export class NetReader {
  private readonly scanner: Scanner;
  private readonly header: SpefHeader;
  private readonly couplingFactor: number;
  private readonly batch = new NetBatchBuilder();
  private readonly network = new RcNetwork();
  private readonly nodes = new NodeTable();
  private firstNetField = 0;
  private flags = 0;
  private driver = -1;
  private hasCapacitors = false;
  /** Which end of a coupling capacitor is ours may show only in the resistors: both ends' hashes, then its value. */
  private couplings = new Float64Array(5 * 16);
  private couplingCount = 0;

  constructor(scanner: Scanner, header: SpefHeader, couplingFactor: number) {
    this.scanner = scanner;
    this.header = header;
    this.couplingFactor = couplingFactor;
  }

  readAll(take: (batch: NetBatch) => void): void {
    const { scanner, batch } = this;
    while (scanner.peek() !== END) {
      const keyword = this.keyword("*D_NET");
      if (keyword === D_NET || keyword === R_NET) this.readNet();
      else if (keyword === D_PNET || keyword === R_PNET) while (scanner.text() !== "*END");
      else throw this.misplaced("*D_NET");
      if (batch.trees.count >= BATCH_NODES) take(batch.take());
    }
    take(batch.take());
  }

  private keyword(wanted: string): number {
    const { scanner } = this;
    if (scanner.peek() !== STAR) throw scanner.unexpected(wanted);
    scanner.skipWord();
    const { bytes, start } = scanner;
    let sum = 0;
    for (let at = start + 1, end = Math.min(scanner.at, start + 5); at < end; at++) sum = (sum << 7) | bytes[at];
    return sum;
  }

  private misplaced(wanted: string): Error {
    this.scanner.at = this.scanner.start;
    return this.scanner.unexpected(wanted);
  }

  private readNet(): void {
    const { scanner, batch, network } = this;
    const firstPinField = batch.pins.length;
    this.firstNetField = batch.nets.length;
    this.flags = this.couplingCount = 0;
    this.driver = -1;
    this.hasCapacitors = false;
    network.clear();
    this.nodes.clear();
    scanner.word();
    batch.addName(batch.nets, scanner.bytes, scanner.start, scanner.at);
    batch.nets.push(scanner.line);
    scanner.expectNumber("the net's total capacitance");
    const total = scanner.value[0] * this.header.capacitanceUnit;
    this.readSections();

    this.groundCouplings();
    const root = this.driver >= 0 ? this.driver : network.nodeCount > 0 ? 0 : network.addNode();
    if (!this.hasCapacitors) network.capacitance[root] += total;
    network.writeTree(root, batch.trees);
    const pins = batch.pins.values;
    for (let at = firstPinField + PIN_NODE; at < batch.pins.length; at += PIN_FIELDS)
      pins[at] = network.place[pins[at]];
    if (network.loopCount > 0) this.flags |= HAS_LOOPS;
    if (network.partCount > 1 && network.resistorCount > 0) this.flags |= HAS_FLOATING_PARTS;
    batch.nets.push(this.flags);
    batch.nets.push(batch.trees.count);
    batch.nets.push(batch.pins.length);
  }

  private readSections(): void {
    const { scanner, network } = this;
    let farNode = -1;
    for (let keyword = this.keyword("*END"); keyword !== END_NET; keyword = this.keyword("*END")) {
      if (keyword === PIN || keyword === PORT) this.readConnection();
      else if (keyword === CAP) this.readCapacitors();
      else if (keyword === RES) this.readResistors(this.header.resistanceUnit);
      else if (keyword === INDUC) {
        this.flags |= HAS_INDUCTORS;
        this.readResistors(0);
      } else if (keyword === DRIVER) this.driver = this.readPin();
      else if (keyword === PI_MODEL && this.driver >= 0) farNode = this.readPiModel();
      else if (keyword === LOAD_DELAY && farNode >= 0) {
        network.addResistor(farNode, this.readPin(), 0);
        scanner.expectNumber("a delay");
      } else if (REMARKS.has(keyword)) this.skipRemark();
      else if (keyword !== CONN) throw this.misplaced("*END");
    }
  }

  private skipRemark(): void {
    const { scanner } = this;
    while (scanner.peek() !== END && !scanner.isAtKeyword()) scanner.skipWord();
  }

  /** A missing direction costs nothing: the tree is turned to whichever pin the netlist says drives it. */
  private readConnection(): void {
    const { scanner } = this;
    const drivingDirection = scanner.bytes[scanner.at - 1] === LETTER_P ? LETTER_I : LETTER_O;
    const node = this.readPin();
    const direction = scanner.peek();
    if (direction !== LETTER_I && direction !== LETTER_O && direction !== LETTER_B) return;
    scanner.skipWord();
    if (direction === drivingDirection && this.driver < 0) this.driver = node;
  }

  private readPin(): number {
    const { scanner, batch } = this;
    const node = this.readNode();
    batch.addName(batch.pins, scanner.bytes, scanner.start, scanner.at);
    batch.pins.push(node);
    return node;
  }

  private readNode(): number {
    this.scanner.word();
    return this.nodeOf(this.scanner.hash, this.scanner.secondHash);
  }

  private nodeOf(hash: number, second: number): number {
    const known = this.nodes.get(hash, second);
    if (known >= 0) return known;
    const node = this.network.addNode();
    this.nodes.set(hash, second, node);
    return node;
  }

  /** Passes an entry's number. False at the end of the section. */
  private startEntry(): boolean {
    const { scanner } = this;
    for (;;) {
      const byte = scanner.peek();
      if (byte >= 48 && byte <= 57) {
        scanner.skipWord();
        return true;
      }
      if (byte !== STAR) throw scanner.unexpected("the number of an entry, or *END");
      if (this.keyword("*END") !== SENSITIVITY) {
        scanner.at = scanner.start;
        return false;
      }
      scanner.restOfLine();
    }
  }

  private readCapacitors(): void {
    const { scanner, network } = this;
    const unit = this.header.capacitanceUnit;
    while (this.startEntry()) {
      this.hasCapacitors = true;
      scanner.word();
      const { hash, secondHash } = scanner;
      if (scanner.acceptNumber()) {
        const node = this.nodeOf(hash, secondHash);
        network.capacitance[node] += scanner.value[0] * unit;
        continue;
      }
      scanner.word();
      if (this.isOwnInnerNode()) this.nodeOf(scanner.hash, scanner.secondHash);
      const at = this.couplingCount++ * 5;
      const couplings = (this.couplings = withRoom(this.couplings, at + 5));
      couplings[at] = hash;
      couplings[at + 1] = secondHash;
      couplings[at + 2] = scanner.hash;
      couplings[at + 3] = scanner.secondHash;
      scanner.expectNumber("a capacitance");
      couplings[at + 4] = scanner.value[0] * unit;
    }
  }

  /** Whether the last word is the net's own name, the delimiter and a number. */
  private isOwnInnerNode(): boolean {
    const { bytes, start, at } = this.scanner;
    const { text, nets } = this.batch;
    const name = nets.values[this.firstNetField + NET_NAME];
    const length = nets.values[this.firstNetField + NET_NAME_END] - name;
    if (start + length + 1 >= at || bytes[start + length] !== this.header.delimiter || bytes[start + length + 1] > 57)
      return false;
    for (let offset = 0; offset < length; offset++) if (bytes[start + offset] !== text[name + offset]) return false;
    return true;
  }

  private groundCouplings(): void {
    const { couplings, nodes, network } = this;
    for (let at = 0; at < this.couplingCount * 5; at += 5) {
      const first = nodes.get(couplings[at] | 0, couplings[at + 1] | 0);
      const second = nodes.get(couplings[at + 2] | 0, couplings[at + 3] | 0);
      const node = first >= 0 ? first : second >= 0 ? second : this.nodeOf(couplings[at] | 0, couplings[at + 1] | 0);
      network.capacitance[node] += couplings[at + 4] * this.couplingFactor;
    }
  }

  private readResistors(unit: number): void {
    const { scanner, network } = this;
    while (this.startEntry()) {
      const from = this.readNode();
      const to = this.readNode();
      scanner.expectNumber("a resistance");
      network.addResistor(from, to, Math.max(0, scanner.value[0] * unit));
    }
  }

  /** Returns the far node. Of several drivers' models, the first stands for the net. */
  private readPiModel(): number {
    const { scanner, network, header } = this;
    const [near, resistance, far] = [header.capacitanceUnit, header.resistanceUnit, header.capacitanceUnit].map(
      (unit) => {
        scanner.expectNumber("a figure of the pi model");
        return Math.max(0, scanner.value[0] * unit);
      },
    );
    const farNode = network.addNode();
    network.addResistor(this.driver, farNode, resistance);
    if (!this.hasCapacitors) {
      network.capacitance[this.driver] = near;
      network.capacitance[farNode] = far;
    }
    this.hasCapacitors = true;
    this.flags |= IS_REDUCED;
    return farNode;
  }
}
