import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import { IntList } from "../../support/columns.ts";
import { behaviourOf, type CellBehaviour } from "./cell-behaviour.ts";

/**
 * The things that have an activity, as dense ids. A root net's signal is its own id. After the nets come the
 * unconnected pins, the pins that stand apart from their net, and the states of registers.
 */
export class Signals {
  readonly netlist: Netlist;
  readonly count: number;
  readonly ofPin: Int32Array;
  /** By instance, the signal of its first stored state. */
  readonly firstState: Int32Array;
  /** By root net, the pin that drives it, or the first of several; NONE if there is none. */
  readonly driver: Int32Array;
  /** The drivers of each net that has several. Each has a signal of its own. */
  readonly sharedNets = new Map<number, number[]>();
  /** By cell id; absent for modules. */
  readonly behaviours: readonly (CellBehaviour | undefined)[];
  /** The leaves, each after those that reach it through logic. A loop is cut where it is met. */
  readonly order: Int32Array;

  /** `apart`: load pins whose activity is not their net's. */
  constructor(netlist: Netlist, apart: Iterable<number>) {
    const { instanceCount, instanceCell, instanceFirstPin, pinNet, netRoot, netCount, pinCount } = netlist;
    this.netlist = netlist;
    this.behaviours = netlist.cells.map((cell) => (cell.kind === "module" ? undefined : behaviourOf(cell)));
    this.ofPin = new Int32Array(pinCount);
    this.firstState = new Int32Array(instanceCount);
    this.driver = new Int32Array(netCount).fill(NONE);
    let count = netCount;
    for (let pin = 0; pin < pinCount; pin++) this.ofPin[pin] = pinNet[pin] === NONE ? count++ : netRoot[pinNet[pin]];
    for (let instance = 1; instance < instanceCount; instance++) {
      const behaviour = this.behaviours[instanceCell[instance]];
      if (!behaviour) continue;
      for (const { port } of behaviour.outputs) this.addDriver(instanceFirstPin[instance] + port);
      this.firstState[instance] = count;
      count += behaviour.states.length;
    }
    for (const pin of netlist.pinsOf(TOP)) if (netlist.portOf(pin).direction !== "output") this.addDriver(pin);
    for (const pins of this.sharedNets.values()) for (const pin of pins) this.ofPin[pin] = count++;
    for (const pin of apart)
      if (this.ofPin[pin] < netCount && this.driver[this.ofPin[pin]] !== pin) this.ofPin[pin] = count++;
    this.count = count;
    this.order = this.sortLeaves();
  }

  behaviourOf(instance: number): CellBehaviour | undefined {
    return this.behaviours[this.netlist.instanceCell[instance]];
  }

  /** The root net, whether or not the pin stands apart from it. */
  netOf(pin: number): number {
    const { pinNet, netRoot } = this.netlist;
    return pinNet[pin] === NONE ? NONE : netRoot[pinNet[pin]];
  }

  private addDriver(pin: number): void {
    const net = this.netOf(pin);
    if (net === NONE) return;
    if (this.driver[net] === NONE) this.driver[net] = pin;
    else if (this.sharedNets.has(net)) this.sharedNets.get(net)?.push(pin);
    else this.sharedNets.set(net, [this.driver[net], pin]);
  }

  /** Depth first with a stack of its own; `~instance` on it means that the instance's fanin is done. */
  private sortLeaves(): Int32Array {
    const { instanceCount, instanceFirstPin, pinInstance } = this.netlist;
    const isSeen = new Uint8Array(instanceCount).fill(1, TOP, TOP + 1);
    const [order, stack] = [new IntList(), new IntList()];
    for (let root = 1; root < instanceCount; root++) {
      for (stack.push(root); stack.length > 0; ) {
        const instance = stack.pop();
        if (instance < 0) order.push(~instance);
        const behaviour = instance < 0 || isSeen[instance] ? undefined : this.behaviourOf(instance);
        if (!behaviour) continue;
        isSeen[instance] = 1;
        stack.push(~instance);
        for (const port of behaviour.inputs) {
          const net = this.netOf(instanceFirstPin[instance] + port);
          if (net === NONE || this.driver[net] === NONE) continue;
          const shared = this.sharedNets.size > 0 ? this.sharedNets.get(net) : undefined;
          if (shared) for (const pin of shared) stack.push(pinInstance[pin]);
          else stack.push(pinInstance[this.driver[net]]);
        }
      }
    }
    return order.view();
  }
}
