import type { Constraints } from "../../constraints/model.ts";
import type { WireLoad } from "../../design/library/library.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import type { Side } from "../../support/edges.ts";

export interface EstimatedWire {
  readonly capacitance: number;
  readonly resistance: number;
}

/** A wire by the wire load models; undefined if none covers it. The mode counts only once a module has its own model. */
export function estimateWire(
  netlist: Netlist,
  { wireLoads, wireLoadMode }: Constraints,
  side: Side,
  net: number,
  fanout: number,
): EstimatedWire | undefined {
  const mode = wireLoads.size === 1 && wireLoads.has(TOP) ? "top" : (wireLoadMode.get("mode")?.value ?? "top");
  const wireIn = (scope: number, loads: number): EstimatedWire | undefined => {
    for (let at = scope; at !== NONE; at = netlist.instanceParent[at]) {
      const model = wireLoads.get(at)?.[side]?.value;
      if (!model) continue;
      const length = wireLength(model, loads);
      return { capacitance: length * model.capacitance, resistance: length * model.resistance };
    }
    return undefined;
  };
  if (mode === "top") return wireIn(TOP, fanout);
  if (mode === "enclosed") return wireIn(enclosingScope(netlist, net), fanout);
  const ends = segmentEnds(netlist, net);
  const segments = [...ends].flatMap(([scope, count]) => wireIn(scope, ends.size === 1 ? fanout : count - 1) ?? []);
  if (segments.length === 0) return undefined;
  return segments.reduce((sum, { capacitance, resistance }) => ({
    capacitance: sum.capacitance + capacitance,
    resistance: sum.resistance + resistance,
  }));
}

/** The smallest module that holds all pins of the wire. */
function enclosingScope(netlist: Netlist, net: number): number {
  const { instanceParent, pinInstance } = netlist;
  const around = (pin: number): number[] => {
    const scopes = [];
    for (let at = pinInstance[pin]; at !== TOP; at = instanceParent[at]) scopes.push(instanceParent[at]);
    return scopes;
  };
  const [first = [], ...others] = netlist.pinsOnWire(net).map(around);
  return first.find((scope) => others.every((scopes) => scopes.includes(scope))) ?? TOP;
}

/** By module that the wire runs in, how many pins and boundaries it joins there. */
function segmentEnds(netlist: Netlist, net: number): Map<number, number> {
  const ends = new Map<number, number>();
  for (const name of netlist.namesOfWire(net)) {
    const scope = netlist.netScope[name];
    const exits = netlist.wires.exitsOf(name).filter((pin) => netlist.pinNet[pin] !== NONE);
    ends.set(scope, (ends.get(scope) ?? 0) + netlist.pinsOnNet(name).length + exits.length);
  }
  return ends;
}

function wireLength({ lengths, slope }: WireLoad, fanout: number): number {
  if (lengths.length === 0 || fanout === 0) return fanout * slope;
  const above = lengths.findIndex((entry) => entry.fanout >= fanout);
  if (above <= 0) {
    const nearest = lengths[above === 0 ? 0 : lengths.length - 1];
    return Math.max(0, nearest.length + (fanout - nearest.fanout) * slope);
  }
  const [low, high] = [lengths[above - 1], lengths[above]];
  return low.length + ((high.length - low.length) * (fanout - low.fanout)) / (high.fanout - low.fanout);
}
