import { endsOfWire } from "../../design/gowin/cells.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";

/** The pins that feed a pin over a wire, or through logic alone. */
function feeders(netlist: Netlist, pin: number): number[] {
  const instance = netlist.pinInstance[pin];
  if (instance === TOP) return [];
  const first = netlist.instanceFirstPin[instance];
  if (netlist.portOf(pin).direction !== "output")
    return endsOfWire(netlist, netlist.pinNet[pin]).drivers.filter((driver) => driver !== pin);
  const arcs = netlist.cellOf(instance).arcs.filter(({ to, role }) => role === "combinational" && first + to === pin);
  return [...new Set(arcs.map(({ from }) => first + from))].filter((input) => netlist.pinNet[input] !== NONE);
}

/** All that reaches a pin without passing a register, nearest first. */
export function upstreamOf(netlist: Netlist, pin: number): Set<number> {
  const pins = new Set([pin]);
  for (const each of pins) for (const feeder of feeders(netlist, each)) pins.add(feeder);
  return pins;
}

/** The first pin in front of the buffers that lead to a clock pin. */
export function sourceOf(netlist: Netlist, sink: number): number {
  const seen = new Set<number>();
  let pin = sink;
  for (let next = feeders(netlist, pin); next.length === 1 && !seen.has(next[0]); next = feeders(netlist, pin))
    seen.add((pin = next[0]));
  return pin;
}
