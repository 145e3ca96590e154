import type { Cell } from "../library/library.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";

/** The driver-to-load connections of a netlist. `cellOf` may give cells that are not yet in it. */
export class WireList {
  private readonly netlist: Netlist;
  private readonly cellOf: (instance: number) => Cell | undefined;
  /** By root net, and by driver: chains of the net's drivers. */
  private readonly firstDriver: Int32Array;
  private readonly nextDriver: Int32Array;

  constructor(netlist: Netlist, cellOf = (instance: number): Cell | undefined => netlist.cellOf(instance)) {
    this.netlist = netlist;
    this.cellOf = cellOf;
    this.firstDriver = new Int32Array(netlist.netCount).fill(NONE);
    this.nextDriver = new Int32Array(netlist.pinCount);
    for (let pin = netlist.pinCount - 1; pin >= 0; pin--) {
      if (!this.faces(pin, "output")) continue;
      const root = netlist.netRoot[netlist.pinNet[pin]];
      this.nextDriver[pin] = this.firstDriver[root];
      this.firstDriver[root] = pin;
    }
  }

  forEachDriver(load: number, visit: (driver: number, load: number) => void): void {
    if (!this.faces(load, "input")) return;
    const root = this.netlist.netRoot[this.netlist.pinNet[load]];
    for (let driver = this.firstDriver[root]; driver !== NONE; driver = this.nextDriver[driver]) {
      if (driver !== load) visit(driver, load);
    }
  }

  forEach(visit: (driver: number, load: number) => void): void {
    for (let load = 0; load < this.netlist.pinCount; load++) this.forEachDriver(load, visit);
  }

  /** As the net sees it: the design's input port is an output. */
  private faces(pin: number, way: "input" | "output"): boolean {
    const { pinNet, pinInstance, instanceFirstPin } = this.netlist;
    const instance = pinInstance[pin];
    const cell = this.cellOf(instance);
    if (pinNet[pin] === NONE || !cell || (instance !== TOP && cell.kind === "module")) return false;
    const { direction } = cell.ports[pin - instanceFirstPin[instance]];
    if (direction === "inout") return instance === TOP || cell.kind === "leaf";
    return direction !== "internal" && (direction === way) !== (instance === TOP);
  }
}
