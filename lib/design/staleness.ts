import type { Netlist } from "./netlist/netlist.ts";

/** Kept beside the netlist and outside any cell's changes: the mark is made by a cell that then fails. */
const reasons = new WeakMap<Netlist, string>();

export function markStale(netlist: Netlist, reason: string): void {
  reasons.set(netlist, reason);
}

/** Why the netlist no longer matches its sources, if it does not. Results repeat it. */
export function staleReason(netlist: Netlist): string | undefined {
  return reasons.get(netlist);
}
