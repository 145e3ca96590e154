import { NONE, TOP } from "../../design/netlist/netlist.ts";
import type { Activity } from "./activity.ts";
import { type ActivityOrigin, ORIGINS, USER } from "./origins.ts";

const DRIVER_KINDS = ["input port", "register", "combinational", "three-state", "memory", "black box"] as const;
export type DriverKind = (typeof DRIVER_KINDS)[number];

export interface NetActivity {
  readonly net: string;
  readonly driver: DriverKind;
  readonly origin: ActivityOrigin;
  readonly clock?: string;
  /** Per ns. */
  readonly toggleRate: number;
  readonly glitchRate: number;
  readonly probability: number;
}

function driverKind({ scene: { netlist }, signals }: Activity, net: number): DriverKind {
  const pin = signals.driver[net];
  const cell = netlist.cellOf(netlist.pinInstance[pin]);
  if (netlist.pinInstance[pin] === TOP) return "input port";
  if (cell.kind === "black_box") return "black box";
  if (cell.isMacro) return "memory";
  if (netlist.portOf(pin).threeState) return "three-state";
  return cell.storage.length > 0 ? "register" : "combinational";
}

export function drivenNets({ signals }: Activity): Int32Array {
  return signals.driver.map((pin, net) => (pin === NONE ? NONE : net)).filter((net) => net !== NONE);
}

export function isAnnotated({ origin }: Activity, signal: number): boolean {
  return origin[signal] >= USER;
}

export function netActivity(activity: Activity, net: number): NetActivity {
  const { scene, domains, origin, rate, glitchRate, probability } = activity;
  return {
    net: scene.netlist.netName(net),
    driver: driverKind(activity, net),
    origin: ORIGINS[origin[net]],
    clock: domains.clocks[domains.ofSignal[net]]?.name,
    toggleRate: rate[net],
    glitchRate: glitchRate[net],
    probability: probability[net],
  };
}

export interface OriginTally {
  readonly driver: DriverKind | "all";
  /** By index into ORIGINS. */
  readonly counts: number[];
}

/** Nets by the kind of their driver and the origin of their activity. The last row sums the others. */
export function tallyNets(activity: Activity): OriginTally[] {
  const rows = [...DRIVER_KINDS, "all" as const].map((driver) => ({ driver, counts: ORIGINS.map(() => 0) }));
  for (const net of drivenNets(activity)) {
    rows[DRIVER_KINDS.indexOf(driverKind(activity, net))].counts[activity.origin[net]]++;
    rows[DRIVER_KINDS.length].counts[activity.origin[net]]++;
  }
  return rows.filter(({ counts }) => counts.some(Boolean));
}

/** The ports, and the pins of leaves. */
export function activePins({ scene: { netlist }, signals }: Activity): number[] {
  return [TOP, ...signals.order.toSorted()].flatMap((instance) => netlist.pinsOf(instance));
}
