import { NO_PARENT, RcTrees } from "../../formats/spef/rc-network.ts";
import { withRoom } from "../../support/columns.ts";
import type { Parasitics, ReducedNet } from "../corner.ts";
import { type Netlist, NONE } from "../netlist/netlist.ts";

/**
 * An RC tree for each of some nets. A pin that its net's tree does not have, as after an edit, counts as lying at the
 * driver; a driver that it does not have, as lying at the tree's root. So does any part that no resistor reaches.
 */
export class RcParasitics implements Parasitics {
  readonly description: string;
  omittedPins: ReadonlyMap<number, number> | undefined;
  readonly trees: RcTrees;
  /** By root net. A net with no nodes has no parasitics. */
  readonly firstNode: Int32Array;
  readonly nodeCount: Int32Array;
  private readonly capacitance: Float32Array;
  /** By pin, its node in `trees`. It counts only if that lies in the tree of the pin's net. */
  readonly pinNode: Int32Array;

  /** By node: the first three moments of the admittance below it; the first is its capacitance. */
  private moments = new Float64Array(3 * 64);
  private readonly turned = new RcTrees();
  private turnedPlace = new Int32Array(0);

  /** Starts as a copy of `base`. */
  constructor(netlist: Netlist, description: string, expectedNodes = 0, base?: RcParasitics) {
    this.description = description;
    this.trees = new RcTrees(expectedNodes + (base?.trees.count ?? 0));
    this.firstNode = new Int32Array(netlist.netCount);
    this.nodeCount = new Int32Array(netlist.netCount);
    this.capacitance = new Float32Array(netlist.netCount);
    this.pinNode = new Int32Array(netlist.pinCount).fill(NONE);
    if (!base) return;
    this.trees.append(base.trees);
    for (const column of ["firstNode", "nodeCount", "pinNode"] as const) this[column].set(base[column]);
    this.capacitance.set(base.capacitance);
  }

  /** Gives a root net some nodes of `trees`, in place of any that it had. */
  assign(net: number, first: number, count: number): void {
    let total = 0;
    for (let node = first; node < first + count; node++) total += this.trees.capacitance[node];
    this.firstNode[net] = first;
    this.nodeCount[net] = count;
    this.capacitance[net] = Math.max(0, total);
  }

  has(net: number): boolean {
    return net < this.nodeCount.length && this.nodeCount[net] > 0;
  }

  /** The pin's place in the net's tree, or NONE. */
  placeOf(net: number, pin: number): number {
    const place = pin < this.pinNode.length ? this.pinNode[pin] - this.firstNode[net] : NONE;
    return place >= 0 && place < this.nodeCount[net] ? place : NONE;
  }

  /** The pins that the tree lacks, or that no resistors join to its root. A net with no resistors at all is one node. */
  unreached(net: number, pins: readonly number[]): number[] {
    const first = this.firstNode[net];
    const { parent } = this.trees;
    // Parts are stored one after another, so the root's ends where the second starts.
    let joined = 1;
    while (joined < this.nodeCount[net] && parent[first + joined] !== NO_PARENT) joined++;
    const isLumped =
      joined === 1 && parent.subarray(first, first + this.nodeCount[net]).every((each) => each === NO_PARENT);
    return pins.filter((pin) => this.placeOf(net, pin) === NONE || (this.placeOf(net, pin) >= joined && !isLumped));
  }

  wireCapacitance(net: number): number {
    return this.has(net) ? this.capacitance[net] : Number.NaN;
  }

  /** O'Brien and Savarino's pi model, which matches three moments of the tree's admittance. */
  reduce(
    net: number,
    driver: number,
    loads: Int32Array,
    capacitances: Float64Array,
    count: number,
    into: ReducedNet,
  ): void {
    const nodes = this.nodeCount[net];
    const driverPlace = this.placeOf(net, driver);
    const isTurned = driverPlace > 0;
    if (isTurned) this.turn(net, driverPlace);
    const { parent, resistance, capacitance } = isTurned ? this.turned : this.trees;
    const first = isTurned ? 0 : this.firstNode[net];
    if (nodes * 3 > this.moments.length) this.moments = new Float64Array(nodes * 6);
    const { moments, turnedPlace } = this;
    for (let node = 0; node < nodes; node++) {
      moments[node * 3] = capacitance[first + node];
      moments[node * 3 + 1] = moments[node * 3 + 2] = 0;
    }
    for (let at = 0; at < count; at++) {
      const place = this.placeOf(net, loads[at]);
      if (place === NONE && this.omittedPins?.get(loads[at]) === net) continue;
      moments[(place === NONE ? 0 : isTurned ? turnedPlace[place] : place) * 3] += capacitances[at];
    }
    for (let node = nodes - 1; node > 0; node--) {
      const up = Math.max(0, parent[first + node]) * 3;
      const r = resistance[first + node];
      const y1 = moments[node * 3];
      const y2 = moments[node * 3 + 1];
      moments[up] += y1;
      moments[up + 1] += y2 - r * y1 * y1;
      moments[up + 2] += moments[node * 3 + 2] - 2 * r * y1 * y2 + r * r * y1 * y1 * y1;
    }
    const y2 = moments[1];
    const y3 = moments[2];
    const isResistive = y2 < 0 && y3 > 0;
    into.farCapacitance = isResistive ? (y2 * y2) / y3 : 0;
    into.nearCapacitance = Math.max(0, moments[0] - into.farCapacitance);
    into.resistance = isResistive ? -(y3 * y3) / (y2 * y2 * y2) : 0;

    // The second moments have served: their slots now take the Elmore delays.
    moments[1] = 0;
    for (let node = 1; node < nodes; node++) {
      moments[node * 3 + 1] =
        moments[Math.max(0, parent[first + node]) * 3 + 1] + resistance[first + node] * moments[node * 3];
    }
    for (let at = 0; at < count; at++) {
      const place = this.placeOf(net, loads[at]);
      into.elmore[at] = place === NONE ? 0 : Math.max(0, moments[(isTurned ? turnedPlace[place] : place) * 3 + 1]);
    }
  }

  /** Copies a tree into `turned` with another root: first the path up from that node, then the rest in order. */
  private turn(net: number, root: number): void {
    const { trees, turned } = this;
    const [first, nodes] = [this.firstNode[net], this.nodeCount[net]];
    turned.reserve(nodes);
    const place = (this.turnedPlace = withRoom(this.turnedPlace, nodes).fill(NONE, 0, nodes));
    let placed = 0;
    const put = (node: number, parent: number, resistance: number): void => {
      turned.parent[placed] = parent;
      turned.resistance[placed] = resistance;
      turned.capacitance[placed] = trees.capacitance[first + node];
      place[node] = placed++;
    };
    const parentOf = (node: number): number => Math.max(0, trees.parent[first + node]);
    put(root, NO_PARENT, 0);
    for (let node = root; node !== 0; node = parentOf(node))
      put(parentOf(node), place[node], trees.resistance[first + node]);
    for (let node = 1; node < nodes; node++)
      if (place[node] === NONE) put(node, place[parentOf(node)], trees.resistance[first + node]);
  }
}
