import type { Cell } from "../../design/library/library.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import { IntList } from "../../support/columns.ts";
import type { Edge } from "../../support/edges.ts";
import type { ClockArrival } from "../../timing/types.ts";
import { cachedByRevision, type SceneDesign } from "./scene.ts";

/** What a cell's clocks act on, by port index. Unlike `registerPorts`, it covers cells that only capture, such as clock gates. */
export interface Clocking {
  /** A bit for each edge at which the port launches data or is the reference of a setup check. */
  readonly activeEdges: Uint8Array;
  /** Ports with a setup check. */
  readonly data: readonly number[];
  /** Ports that a clock edge drives. */
  readonly outputs: readonly number[];
}

const clockings = new WeakMap<Cell, Clocking>();

export function clockingOf(cell: Cell): Clocking {
  const known = clockings.get(cell);
  if (known) return known;
  const activeEdges = new Uint8Array(cell.ports.length);
  const launches = cell.arcs.filter(({ role }) => role === "register" || role === "latch_enable");
  const setups = cell.checks.filter(({ role }) => role === "setup");
  for (const { from, fromEdge } of launches) activeEdges[from] |= 1 << fromEdge;
  for (const { reference, referenceEdge } of setups) {
    if (!launches.some(({ from }) => from === reference)) activeEdges[reference] |= 1 << referenceEdge;
  }
  const ports = {
    activeEdges,
    data: [...new Set(setups.map(({ data }) => data))],
    outputs: [...new Set(launches.map(({ to }) => to))],
  };
  clockings.set(cell, ports);
  return ports;
}

export function portIndex(netlist: Netlist, pin: number): number {
  return pin - netlist.instanceFirstPin[netlist.pinInstance[pin]];
}

export function isPort(netlist: Netlist, pin: number): boolean {
  return netlist.pinInstance[pin] === TOP;
}

export function forEachLeaf(netlist: Netlist, visit: (instance: number, cell: Cell, firstPin: number) => void): void {
  for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
    const index = netlist.instanceCell[instance];
    if (index !== NONE && netlist.cells[index].kind === "leaf") {
      visit(instance, netlist.cells[index], netlist.instanceFirstPin[instance]);
    }
  }
}

function isActiveEdge(netlist: Netlist, pin: number, edge: Edge): boolean {
  const { activeEdges } = clockingOf(netlist.cellOf(netlist.pinInstance[pin]));
  return (activeEdges[portIndex(netlist, pin)] & (1 << edge)) !== 0;
}

export function isRegisterClockPin(netlist: Netlist, pin: number): boolean {
  return clockingOf(netlist.cellOf(netlist.pinInstance[pin])).activeEdges[portIndex(netlist, pin)] !== 0;
}

/** The clock pins of flip-flops, latches, memories and clock gates. */
export const registerClockPins = cachedByRevision(({ netlist }): Int32Array => {
  const pins = new IntList();
  forEachLeaf(netlist, (_, cell, firstPin) => {
    const { activeEdges } = clockingOf(cell);
    for (let port = 0; port < activeEdges.length; port++) if (activeEdges[port] !== 0) pins.push(firstPin + port);
  });
  return pins.view();
});

/** The clock edges that trigger a register's clock pin. */
export function triggersOf({ netlist, timing }: SceneDesign, pin: number): ClockArrival[] {
  return timing.clocksAt(pin).filter(({ pinEdge }) => isActiveEdge(netlist, pin, pinEdge));
}

/** The clock pins against which a data pin is checked. */
export function referencePins(netlist: Netlist, pin: number): number[] {
  const port = portIndex(netlist, pin);
  const checks = netlist.cellOf(netlist.pinInstance[pin]).checks;
  const references = checks.filter(({ data, reference }) => data === port && reference !== port);
  return [...new Set(references.map(({ reference }) => pin - port + reference))];
}
