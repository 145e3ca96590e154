import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import type { ObjectKind, Selection } from "./objects.ts";

/** The leaf outputs and the design's inputs on a net's whole wire; failing those, its bidirectional pins. */
export function driversOf(netlist: Netlist, net: number): number[] {
  const pins = netlist.pinsOnWire(net);
  const drivers = pins.filter(
    (pin) => netlist.portOf(pin).direction === (netlist.pinInstance[pin] === TOP ? "input" : "output"),
  );
  return drivers.length > 0 ? drivers : pins.filter((pin) => netlist.portOf(pin).direction === "inout");
}

/** The pins on a net and on the names that an assign gives it; with `isLeaf`, the leaf pins of its whole wire. */
function pinsOn(netlist: Netlist, net: number, isLeaf: boolean): number[] {
  return isLeaf ? netlist.pinsOnWire(net) : netlist.wires.segment(net).flatMap((name) => netlist.pinsOnNet(name));
}

/** The cells, pins, ports or nets next to some objects, for `-of_objects`. */
export function relatedObjects(netlist: Netlist, kind: ObjectKind, objects: Selection, isLeaf = false): number[] {
  const pins = [
    ...objects.portsAndPins,
    ...[...objects.instances, ...objects.of("design")].flatMap((instance) => netlist.pinsOf(instance)),
    ...objects.nets.flatMap((net) => pinsOn(netlist, net, isLeaf || kind === "port")),
  ];
  const isPort = (pin: number): boolean => netlist.pinInstance[pin] === TOP;
  const netsOf = (some: readonly number[]): number[] =>
    some.map((pin) => netlist.pinNet[pin]).filter((net) => net !== NONE && netlist.isNamedNet(net));
  if (kind === "net") return [...new Set(netsOf(pins))];
  if (kind === "port") return [...new Set(pins.filter(isPort))];
  const behindPorts = netsOf(objects.ports).flatMap((net) => pinsOn(netlist, net, isLeaf));
  const inner = [...pins, ...behindPorts].filter((pin) => !isPort(pin));
  return [...new Set(kind === "pin" ? inner : inner.map((pin) => netlist.pinInstance[pin]))];
}

/** The leaf and top pins that drive the signal at a module instance's pin, or that it goes on to. */
export function leafPinsAt(netlist: Netlist, modulePin: number, role: "drivers" | "loads"): number[] {
  const { inside, outside } = netlist.pinsAcross(modulePin);
  const isInside = (netlist.portOf(modulePin).direction === "input") === (role === "loads");
  return (isInside ? inside : outside).filter((pin) => playsRole(netlist, pin, role));
}

export function playsRole(netlist: Netlist, pin: number, role: "drivers" | "loads"): boolean {
  const { direction } = netlist.portOf(pin);
  const drives = direction === (netlist.pinInstance[pin] === TOP ? "input" : "output");
  return direction === "inout" || drives === (role === "drivers");
}
