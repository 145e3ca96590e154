import type { Cell, Port } from "../../design/library/library.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import { withRoom } from "../../support/columns.ts";

export const DRIVES = 1;
export const LOADS = 2;
export const IS_PORT = 4;

/** A pin in one of its two roles: a bidirectional pin is both, with different arrivals. */
export function loadNode(pin: number): number {
  return pin * 2;
}

export function driverNode(pin: number): number {
  return pin * 2 + 1;
}

/**
 * Who drives whom, whatever the constraints. Cell arcs are not stored: they are the cell's, offset by
 * the instance's first pin. Timing data lives on drivers, and a load reads its driver's through a wire.
 *
 * The wire into a load has the load's pin id. Further wires into it (a net with several drivers)
 * are consecutive, lie past the pins, and are chained by `nextWire`. An output pin's own wire comes
 * from itself, so an arc that starts at an output needs no special case.
 *
 * Driver ids and arc slots stay put across edits, so calculated delays outlive them.
 */
export class Graph {
  readonly netlist: Netlist;
  pinCount = 0;
  netCount = 0;

  /** The ports of all cells in one list, so that a pin finds its capacitance in one step. */
  readonly ports: Port[] = [];
  readonly portCell: number[] = [];
  portRole = new Uint8Array(0);
  pinPort = new Int32Array(0);

  driverCount = 0;
  driverOf = new Int32Array(0);
  driverPin = new Int32Array(0);
  /** A driver's place among those of its net. */
  private driverSlot = new Int32Array(0);

  arcCount = 0;
  /** By instance, the slot of its cell's first arc. */
  arcStart = new Int32Array(0);
  /** By instance, the cell that the columns were laid out for. */
  instanceCell = new Int32Array(0);

  /** The pins of root net `n` are `netPins[netStart[n]]` up to `netStart[n + 1]`. */
  netStart = new Int32Array(1);
  netPins = new Int32Array(0);

  wireCount = 0;
  wireDriver = new Int32Array(0);
  /** Zero ends a chain: wire 0 is never a further wire. */
  nextWire = new Int32Array(0);

  private readonly firstPort: number[] = [];

  constructor(netlist: Netlist) {
    this.netlist = netlist;
    this.rebuild();
  }

  /** Catches up with edits of any kind. */
  rebuild(): void {
    const { netlist } = this;
    this.pinCount = netlist.pinCount;
    this.netCount = netlist.netCount;
    this.pinPort = withRoom(this.pinPort, this.pinCount);
    this.driverOf = withRoom(this.driverOf, this.pinCount, NONE);
    this.arcStart = withRoom(this.arcStart, netlist.instanceCount);
    this.instanceCell = withRoom(this.instanceCell, netlist.instanceCount, NONE);
    this.driverPin = withRoom(this.driverPin, netlist.instanceCount);
    for (let instance = 0; instance < netlist.instanceCount; instance++) {
      if (netlist.instanceCell[instance] !== this.instanceCell[instance]) this.layOut(instance);
    }
    this.collectNets();
    this.connect();
  }

  /** Enough by itself after a cell was replaced by one whose ports have the same directions. */
  layOut(instance: number): void {
    const { netlist } = this;
    const cellId = netlist.instanceCell[instance];
    const before = this.instanceCell[instance];
    this.instanceCell[instance] = cellId;
    if (cellId === NONE) return;
    const cell = netlist.cells[cellId];
    const firstPort = this.firstPort[cellId] ?? this.addCell(cellId, instance === TOP);
    const firstPin = netlist.instanceFirstPin[instance];
    for (let port = 0; port < cell.ports.length; port++) {
      const pin = firstPin + port;
      this.pinPort[pin] = firstPort + port;
      if ((this.portRole[firstPort + port] & DRIVES) === 0 || this.driverOf[pin] !== NONE) continue;
      if (this.driverCount === this.driverPin.length) this.driverPin = withRoom(this.driverPin, this.driverCount + 1);
      this.driverPin[this.driverCount] = pin;
      this.driverOf[pin] = this.driverCount++;
    }
    if (before !== NONE && netlist.cells[before].arcs.length >= cell.arcs.length) return;
    this.arcStart[instance] = this.arcCount;
    this.arcCount += cell.arcs.length;
  }

  roleOf(pin: number): number {
    return this.instanceCell[this.netlist.pinInstance[pin]] === NONE ? 0 : this.portRole[this.pinPort[pin]];
  }

  isHierarchical(pin: number): boolean {
    const instance = this.netlist.pinInstance[pin];
    return instance !== TOP && this.instanceCell[instance] !== NONE && this.netlist.cellOf(instance).kind === "module";
  }

  netOf(pin: number): number {
    const net = this.netlist.pinNet[pin];
    return net === NONE ? NONE : this.netlist.netRoot[net];
  }

  pinsOn(net: number): Int32Array {
    return net === NONE
      ? this.netPins.subarray(0, 0)
      : this.netPins.subarray(this.netStart[net], this.netStart[net + 1]);
  }

  /** The wire from a driver to a load of its net. */
  wireTo(driver: number, load: number): number {
    const slot = this.driverSlot[driver];
    return slot === 0 ? load : this.nextWire[load] + slot - 1;
  }

  forEachLoad(driver: number, visit: (load: number, wire: number) => void): void {
    const pin = this.driverPin[driver];
    const net = this.netOf(pin);
    if (net === NONE || (this.roleOf(pin) & DRIVES) === 0) return;
    for (let at = this.netStart[net], end = this.netStart[net + 1]; at < end; at++) {
      const load = this.netPins[at];
      if (load !== pin && this.portRole[this.pinPort[load]] & LOADS) visit(load, this.wireTo(driver, load));
    }
  }

  /** The loads that a module instance's pin leads to, each with the test for the drivers whose wires cross it. */
  loadsThrough(hierarchicalPin: number): { readonly load: number; readonly drivers: ReadonlySet<number> }[] {
    const { inside, outside } = this.netlist.pinsAcross(hierarchicalPin);
    return this.loadsAcross([inside, outside]);
  }

  /** Each load with the driver pins that lie on another branch than its own. */
  loadsAcross(
    branches: readonly (readonly number[])[],
  ): { readonly load: number; readonly drivers: ReadonlySet<number> }[] {
    const all = new Set(branches.flat().filter((pin) => this.roleOf(pin) & DRIVES));
    return branches.flatMap((branch) => {
      const own = new Set(branch.filter((pin) => all.has(pin)));
      const drivers = own.size === 0 ? all : new Set([...all].filter((pin) => !own.has(pin)));
      if (drivers.size === 0) return [];
      return branch.filter((pin) => this.roleOf(pin) & LOADS).map((load) => ({ load, drivers }));
    });
  }

  private addCell(cellId: number, isTop: boolean): number {
    const cell = this.netlist.cells[cellId];
    const first = this.ports.length;
    this.firstPort[cellId] = first;
    this.portRole = withRoom(this.portRole, first + cell.ports.length);
    cell.ports.forEach((port, index) => {
      this.ports.push(port);
      this.portCell.push(cellId);
      this.portRole[first + index] = isTop ? topPortRole(port) : cellPortRole(cell, index);
    });
    return first;
  }

  /** A counting sort of the pins by root net. */
  private collectNets(): void {
    const { netCount, pinNet, netRoot, pinInstance } = this.netlist;
    const { pinCount, portRole, pinPort, instanceCell } = this;
    const start = new Int32Array(netCount + 2);
    const takesPart = (pin: number): boolean =>
      pinNet[pin] !== NONE && instanceCell[pinInstance[pin]] !== NONE && portRole[pinPort[pin]] !== 0;
    for (let pin = 0; pin < pinCount; pin++) if (takesPart(pin)) start[netRoot[pinNet[pin]] + 2]++;
    for (let net = 0; net < netCount; net++) start[net + 2] += start[net + 1];
    const pins = new Int32Array(start[netCount + 1]);
    for (let pin = 0; pin < pinCount; pin++) if (takesPart(pin)) pins[start[netRoot[pinNet[pin]] + 1]++] = pin;
    this.netStart = start;
    this.netPins = pins;
  }

  private connect(): void {
    const { pinCount, netStart, netPins, portRole, pinPort, driverOf, driverPin } = this;
    const wireDriver = new Int32Array(pinCount).fill(NONE);
    const driverSlot = new Int32Array(this.driverCount);
    for (let driver = 0; driver < this.driverCount; driver++) {
      if (portRole[pinPort[driverPin[driver]]] === DRIVES) wireDriver[driverPin[driver]] = driver;
    }
    const shared: number[] = [];
    let wireCount = pinCount;
    for (let net = 0; net < this.netlist.netCount; net++) {
      const end = netStart[net + 1];
      let first = NONE;
      let drivers = 0;
      for (let at = netStart[net]; at < end; at++) {
        if ((portRole[pinPort[netPins[at]]] & DRIVES) === 0) continue;
        if (drivers === 0) first = driverOf[netPins[at]];
        else driverSlot[driverOf[netPins[at]]] = drivers;
        drivers++;
      }
      if (drivers === 0) continue;
      if (drivers > 1) shared.push(net);
      for (let at = netStart[net]; at < end; at++) {
        const pin = netPins[at];
        if ((portRole[pinPort[pin]] & LOADS) === 0) continue;
        if (pin !== driverPin[first]) wireDriver[pin] = first;
        wireCount += drivers - 1;
      }
    }
    this.driverSlot = driverSlot;
    this.wireCount = wireCount;
    this.wireDriver = wireDriver;
    if (wireCount > pinCount) {
      this.wireDriver = new Int32Array(wireCount);
      this.wireDriver.set(wireDriver);
    }
    this.nextWire = new Int32Array(wireCount);
    this.addFurtherWires(shared);
  }

  private addFurtherWires(nets: readonly number[]): void {
    let wire = this.pinCount;
    for (const net of nets) {
      const pins = this.pinsOn(net);
      const further = pins.filter((pin) => this.roleOf(pin) & DRIVES).subarray(1);
      for (const load of pins.filter((pin) => this.roleOf(pin) & LOADS)) {
        let last = load;
        for (const pin of further) {
          this.wireDriver[wire] = pin === load ? NONE : this.driverOf[pin];
          this.nextWire[last] = wire;
          last = wire++;
        }
      }
    }
  }
}

function topPortRole({ direction }: Port): number {
  return IS_PORT | (direction === "output" ? 0 : DRIVES) | (direction === "input" ? 0 : LOADS);
}

function cellPortRole(cell: Cell, port: number): number {
  if (cell.kind === "module") return 0;
  const { direction } = cell.ports[port];
  if (direction === "input") return LOADS;
  if (direction !== "inout") return DRIVES;
  // Supply pins are often plain inouts: as drivers they would join every cell to every other.
  return cell.arcs.some((arc) => arc.to === port) ? DRIVES | LOADS : LOADS;
}
