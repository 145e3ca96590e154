import type { Parasitics } from "../corner.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";
import { RcParasitics } from "./rc-parasitics.ts";

/** Of the wires that have both a driver and a load, and are not tied. */
export interface ParasiticCoverage {
  readonly annotatedCount: number;
  /** The wires with no parasitics. */
  readonly missed: readonly { readonly net: number; readonly driver: number }[];
  /** The wires with pins that their parasitics do not reach. */
  readonly partial: readonly { readonly net: number; readonly driver: number; readonly pins: readonly number[] }[];
}

export function parasiticCoverage(netlist: Netlist, parasitics: Parasitics | undefined): ParasiticCoverage {
  const missed: { net: number; driver: number }[] = [];
  const partial: { net: number; driver: number; pins: number[] }[] = [];
  let annotatedCount = 0;
  for (let net = 0; net < netlist.netCount; net++) {
    if (netlist.netRoot[net] !== net || netlist.netConstant[net] !== NONE) continue;
    const pins = netlist.pinsOnWire(net);
    const driver = pins.find((pin) => mayDrive(netlist, pin));
    if (driver === undefined || pins.length < 2) continue;
    if (Number.isNaN(parasitics?.wireCapacitance(net) ?? Number.NaN)) {
      missed.push({ net, driver });
      continue;
    }
    const unreached = parasitics instanceof RcParasitics ? parasitics.unreached(net, pins) : [];
    if (unreached.length > 0) partial.push({ net, driver, pins: unreached });
    else annotatedCount++;
  }
  return { annotatedCount, missed, partial };
}

/** How many of those wires have no parasitics: quick enough to ask after every read. */
export function countMissedWires(netlist: Netlist, parasitics: RcParasitics): number {
  const { pinNet, netRoot, netConstant } = netlist;
  const [HAS_DRIVER, HAS_ONE_PIN, HAS_TWO_PINS] = [1, 2, 4];
  const seen = new Uint8Array(netlist.netCount);
  let count = 0;
  for (let pin = 0; pin < netlist.pinCount; pin++) {
    const net = pinNet[pin] === NONE ? NONE : netRoot[pinNet[pin]];
    if (net === NONE || parasitics.has(net) || netConstant[net] !== NONE || netlist.isHierarchicalPin(pin)) continue;
    const before = seen[net];
    seen[net] |= (before & HAS_ONE_PIN ? HAS_TWO_PINS : HAS_ONE_PIN) | (mayDrive(netlist, pin) ? HAS_DRIVER : 0);
    if (seen[net] !== before && seen[net] === (HAS_DRIVER | HAS_ONE_PIN | HAS_TWO_PINS)) count++;
  }
  return count;
}

function mayDrive(netlist: Netlist, pin: number): boolean {
  return netlist.portOf(pin).direction !== (netlist.pinInstance[pin] === TOP ? "output" : "input");
}
