import { cellPower } from "../../design/library/liberty-power.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { ruleFor } from "./electromigration.ts";
import type { SupplyNetwork } from "./supply-network.ts";
import { tapFault } from "./taps.ts";

/** Something that would make a rail analysis fail or leave load out. */
export interface RailCheck {
  readonly check: string;
  readonly objects: readonly string[];
}

export function railChecks(network: SupplyNetwork): RailCheck[] {
  const { session, supplies, stack, state } = network;
  const { netlist } = session;
  const [absent, pinless, unconnected, powerless] = [0, 1, 2, 3].map(() => new Set<string>());
  for (let instance = 1; instance < netlist.instanceCount; instance++) {
    if (netlist.instanceCell[instance] === NONE || netlist.scopes.has(instance)) continue;
    const [cell, component] = [netlist.cellOf(instance), supplies.componentOf(instance)];
    const { internal, leakages, meanLeakage } = cellPower(cell);
    if (cell.ports.length > 0 && internal.length + leakages.length === 0 && meanLeakage === undefined)
      powerless.add(cell.name);
    if (component === NONE || Number.isNaN(network.layout.def.components.x[component])) {
      absent.add(netlist.instanceName(instance));
      continue;
    }
    const pins = supplies.pinsOf(component);
    if (!["power", "ground"].every((kind) => pins.some(({ use }) => use === kind))) pinless.add(cell.name);
    for (const { name, ports } of pins) {
      const hasMetal = (): boolean => ports.flat().some(({ layer }) => stack.conducts(stack.indexOf(layer)));
      if (!supplies.netOf(component, name) && hasMetal()) unconnected.add(`${netlist.instanceName(instance)}/${name}`);
    }
  }
  const nets = network.nets();
  const faultsOf = (net: (typeof nets)[number]): string[] =>
    network.tapsOf(net).flatMap((tap) => (tapFault(network.metalOf(net), tap) ? tap.name : []));
  const used = new Set<number>();
  const unresisting = new Set<number>();
  for (const net of nets) {
    const { shapes, resistors } = network.extractionOf(net).grid;
    shapes?.layer.forEach((layer, at) => {
      used.add(layer);
      if (Number.isNaN(resistors.ohms[at])) unresisting.add(layer);
    });
  }
  const layerNames = (layers: Iterable<number>): string[] =>
    [...layers].sort((a, b) => a - b).map((layer) => stack.names[layer]);
  return [
    { check: "Cells that the DEF does not place", objects: [...absent] },
    { check: "Library cells whose LEF lacks a power or a ground pin", objects: [...pinless] },
    { check: "Supply pins on no supply net", objects: [...unconnected] },
    { check: "Library cells with no power data", objects: [...powerless] },
    { check: "Nets with no voltage", objects: nets.filter((net) => !network.voltageOf(net)).map(({ name }) => name) },
    {
      check: "Nets with no valid tap",
      objects: nets.filter((net) => faultsOf(net).length === network.tapsOf(net).length).map(({ name }) => name),
    },
    { check: "Taps off the metal", objects: nets.flatMap(faultsOf) },
    { check: "Layers with no resistance", objects: layerNames(unresisting) },
    {
      check: "Layers with no electromigration rule",
      objects: layerNames([...used].filter((layer) => !ruleFor(stack.layers[layer], "average", state.em))),
    },
  ];
}
