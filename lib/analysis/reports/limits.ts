import { type Limit, type LimitKind, limitKey, type Scope } from "../../constraints/model.ts";
import type { Port } from "../../design/library/library.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import { EARLY, EDGES, type Edge, LATE } from "../../support/edges.ts";
import { bySlack } from "./path-facts.ts";
import { forEachLeaf, isPort } from "./registers.ts";
import type { SceneDesign } from "./scene.ts";

/** One pin against its tightest limit, on its worse edge. */
export interface LimitCheck {
  readonly kind: LimitKind;
  readonly pin: number;
  readonly edge?: Edge;
  readonly limit: number;
  readonly actual: number;
  readonly slack: number;
}

export interface LimitQuery {
  /** Every pin that breaks its limit, and no other. */
  readonly violatorsOnly?: boolean;
  /** The most pins to return; by default one, or all violators. */
  readonly count?: number;
  /** By default every pin. */
  readonly pins?: readonly number[];
}

const LIBRARY_LIMITS = {
  max_transition: "maxTransition",
  max_capacitance: "maxCapacitance",
  min_capacitance: "minCapacitance",
  max_fanout: "maxFanout",
} as const satisfies Record<LimitKind, keyof Port>;

function isDriver({ netlist }: SceneDesign, pin: number): boolean {
  return netlist.portOf(pin).direction !== (isPort(netlist, pin) ? "output" : "input");
}

/** What an ideal clock's network will be is not known yet, and a constant never switches. */
function isExempt({ timing }: SceneDesign, pin: number): boolean {
  if (timing.constantAt(pin)) return true;
  const clocks = timing.clocksAt(pin);
  return clocks.length > 0 && clocks.every(({ event }) => !event(LATE).isPropagated);
}

function actualAt(scene: SceneDesign, kind: LimitKind, pin: number, edge: Edge): number {
  const { netlist, timing, constraints } = scene;
  if (kind === "max_transition") return timing.slew(pin, edge, LATE);
  if (kind !== "max_fanout") {
    const { pinCapacitance, wireCapacitance } = timing.loading(pin, edge, kind === "min_capacitance" ? EARLY : LATE);
    return pinCapacitance + wireCapacitance;
  }
  const loadOf = (load: number): number =>
    isPort(netlist, load) ? (constraints.fanoutLoads.get(load)?.value ?? 1) : (netlist.portOf(load).fanoutLoad ?? 1);
  return timing.fanout(pin).reduce((sum, { arc, to }) => sum + (arc ? 0 : loadOf(to)), 0);
}

/** Makes the function that gives a pin's tightest limit, or `sign` times infinity. */
function limitFinder(scene: SceneDesign, kind: LimitKind, sign: number): (pin: number, edge: Edge) => number {
  const { netlist, timing, constraints } = scene;
  const given = [...constraints.limits.values()].filter((limit) => limit.kind === kind);
  const has = (field: keyof Scope): boolean => given.some(({ scope }) => scope[field] !== undefined);
  const [hasPins, hasInstances, hasClocks] = [has("pin"), has("instance"), has("clock")];
  const set = (scope: Scope, more: Pick<Limit, "path" | "edge"> = {}): number | undefined =>
    constraints.limits.get(limitKey({ kind, scope, ...more }))?.value;
  const design = set({}) ?? set({ instance: TOP });
  return (pin, edge) => {
    const driving = isPort(netlist, pin) ? constraints.portDrives.get(pin)?.cell?.[LATE * 2 + edge]?.value : undefined;
    const port =
      driving?.cell.ports.find(({ name, direction }) => (driving.to ? name === driving.to : direction === "output")) ??
      netlist.portOf(pin);
    const limits = [design, port[LIBRARY_LIMITS[kind]], hasPins ? set({ pin }) : undefined];
    for (let at = netlist.pinInstance[pin]; hasInstances && at !== TOP; at = netlist.instanceParent[at])
      limits.push(set({ instance: at }));
    if (hasClocks) {
      for (const { clock } of timing.clocksAt(pin)) limits.push(set({ clock: clock.name }, { path: "clock", edge }));
      for (const { clock } of timing.arrivals(pin, LATE))
        if (clock) limits.push(set({ clock: clock.name }, { path: "data", edge }));
    }
    return sign * Math.min(...limits.map((limit) => (limit === undefined ? Infinity : sign * limit)));
  };
}

/** Worst first. The limits are the library's and the constraints', whichever is tighter. */
export function limitChecks(scene: SceneDesign, kind: LimitKind, query: LimitQuery = {}): LimitCheck[] {
  const { netlist } = scene;
  const sign = kind === "min_capacitance" ? -1 : 1;
  const limitAt = limitFinder(scene, kind, sign);
  const count = query.count ?? (query.violatorsOnly ? Infinity : 1);
  const edges = kind === "max_fanout" ? EDGES.slice(0, 1) : EDGES;
  let kept: LimitCheck[] = [];
  let threshold = query.violatorsOnly ? 0 : Infinity;
  const checkPin = (pin: number): void => {
    if ((pin & 0xfff) === 0) scene.monitor?.poll();
    if (kind !== "max_transition" && !isDriver(scene, pin)) return;
    let worst: LimitCheck | undefined;
    for (const edge of edges) {
      const limit = limitAt(pin, edge);
      if (!Number.isFinite(limit)) continue;
      const actual = actualAt(scene, kind, pin, edge);
      const slack = sign * (limit - actual);
      if (slack < (worst?.slack ?? threshold))
        worst = { kind, pin, edge: kind === "max_fanout" ? undefined : edge, limit, actual, slack };
    }
    if (!worst || isExempt(scene, pin) || kept.push(worst) < 2 * count) return;
    kept = kept.sort(bySlack).slice(0, count);
    threshold = kept[count - 1].slack;
  };
  (query.pins ?? netlist.pinsOf(TOP)).forEach(checkPin);
  if (!query.pins) {
    forEachLeaf(netlist, (_, { ports }, firstPin) => {
      for (let port = 0; port < ports.length; port++)
        if (ports[port].direction !== "internal") checkPin(firstPin + port);
    });
  }
  return kept.sort(bySlack).slice(0, count);
}
