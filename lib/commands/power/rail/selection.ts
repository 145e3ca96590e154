import type { PinName } from "../../../analysis/rail/loads.ts";
import type { SupplyNetwork } from "../../../analysis/rail/supply-network.ts";
import { type Netlist, NONE, TOP } from "../../../design/netlist/netlist.ts";
import type { Call, Selection } from "../../framework/index.ts";
import { matcher } from "./shared.ts";

export function leavesWhere(netlist: Netlist, isWanted: (instance: number) => boolean): number[] {
  const leaves: number[] = [];
  for (let instance = TOP + 1; instance < netlist.instanceCount; instance++)
    if (netlist.instanceCell[instance] !== NONE && !netlist.scopes.has(instance) && isWanted(instance))
      leaves.push(instance);
  return leaves;
}

/** The leaves that are named, that lie in a module that is, or that are of a library cell that is. */
export function instancesOf({ instances, libraryCells }: Selection, { netlist }: Call): readonly number[] {
  if (libraryCells.length === 0 && !instances.some((instance) => netlist.scopes.has(instance))) return instances;
  const [named, cells] = [new Set(instances), new Set(libraryCells.map(({ name }) => name))];
  return leavesWhere(netlist, (instance) => {
    for (let at = instance; at !== TOP; at = netlist.instanceParent[at]) if (named.has(at)) return true;
    return cells.has(netlist.cellOf(instance).name);
  });
}

export function leavesNamed(netlist: Netlist, pattern: string): number[] {
  const exact = netlist.findInstance(pattern);
  if (exact !== NONE || !/[*?]/.test(pattern)) return exact === NONE || netlist.scopes.has(exact) ? [] : [exact];
  const matches = matcher([pattern]);
  return leavesWhere(netlist, (instance) => matches(netlist.instanceName(instance)));
}

/** The supply pins that `cell/pin` stands for. Either part may be a pattern. */
export function supplyPinsNamed({ supplies, session }: SupplyNetwork, pattern: string): PinName[] {
  const cut = pattern.lastIndexOf("/");
  const matches = matcher([pattern.slice(cut + 1)]);
  return leavesNamed(session.netlist, cut < 0 ? (pattern === "*" ? "*" : "") : pattern.slice(0, cut)).flatMap(
    (instance) => {
      const component = supplies.componentOf(instance);
      return component === NONE
        ? []
        : supplies.pinsOf(component).flatMap(({ name }) => (matches(name) ? { instance, pin: name } : []));
    },
  );
}
