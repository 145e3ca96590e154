import { NONE, TOP } from "../design/netlist/netlist.ts";
import { DRIVES } from "./graph/graph.ts";
import type { LiveGraph } from "./graph/live-graph.ts";
import type { Blockage, Connection } from "./types.ts";

export function faninOf(live: LiveGraph, pin: number): Connection[] {
  const { graph } = live;
  const found = arcsAt(live, pin, "to");
  if (graph.roleOf(pin) === 0) return found;
  let wire = pin;
  do {
    const driver = graph.wireDriver[wire];
    if (driver !== NONE && graph.driverPin[driver] !== pin)
      found.push(wireOf(live, graph.driverPin[driver], pin, wire));
    wire = graph.nextWire[wire];
  } while (wire !== 0);
  return found;
}

export function fanoutOf(live: LiveGraph, pin: number): Connection[] {
  const { graph } = live;
  const found = arcsAt(live, pin, "from");
  if (graph.roleOf(pin) & DRIVES)
    graph.forEachLoad(graph.driverOf[pin], (load, wire) => found.push(wireOf(live, pin, load, wire)));
  return found;
}

function wireOf(live: LiveGraph, from: number, to: number, wire: number): Connection {
  const origin = live.disabledWires.get(wire) ?? live.disabledPins.get(from) ?? live.disabledPins.get(to);
  const constant = [from, to].find((pin) => live.constants.has(pin));
  if (origin) return { from, to, blockage: { kind: "disabled", origin } };
  return constant === undefined ? { from, to } : { from, to, blockage: { kind: "constant", pin: constant } };
}

function arcsAt(live: LiveGraph, pin: number, role: "from" | "to"): Connection[] {
  const { netlist } = live.graph;
  const instance = netlist.pinInstance[pin];
  if (instance === TOP) return [];
  const first = netlist.instanceFirstPin[instance];
  const { cell, blockages } = live.modelOf(instance);
  const found: Connection[] = [];
  cell.arcs.forEach((arc, index) => {
    if (first + arc[role] !== pin) return;
    const own = blockages[index];
    const blockage: Blockage | undefined = own?.kind === "constant" ? { kind: "constant", pin: first + own.port } : own;
    found.push({ from: first + arc.from, to: first + arc.to, arc, blockage });
  });
  return found;
}
