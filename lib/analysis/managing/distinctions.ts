import { isDeepStrictEqual } from "node:util";
import type { Constraints, PathSpecification } from "../../constraints/model.ts";
import { pinPoints, pointsOf } from "../../constraints/path-points.ts";
import type { Store } from "../../constraints/store.ts";
import { registerPorts } from "../../design/library/register-ports.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import { EDGES, type Edge, SIDES } from "../../support/edges.ts";
import type { Monitor } from "../../support/monitor.ts";
import { appendTo } from "../../support/multimap.ts";
import type { Connection, Timing } from "../../timing/types.ts";

/*
 * Two sets of constraints can treat two paths to one endpoint differently only if something along them differs: an
 * exception's points, how their starts are launched, an arc that only one set blocks, or a delay. A distinction is a
 * path specification that tells such paths apart. Among the paths that match the same distinctions, going from one set
 * to the other moves every slack alike, so the worst path of each such class speaks for all of it.
 */

export interface Subject {
  readonly constraints: Constraints;
  readonly timing: Timing;
}

export interface Distinctions {
  readonly specifications: PathSpecification[];
  /** Where the classes may still hold paths that move differently. */
  readonly caveats: string[];
}

/** Starts that differ only in latency fall into at most so many groups for each set of clocks. */
const MOST_LATENCY_GROUPS = 32;
/** In ns: above the rounding of single-precision delays. */
const SAME_DELAY = 1e-6;

/** Without origins, and with library objects by name. */
function meaning(value: unknown): string {
  return (
    JSON.stringify(value, (key, part) =>
      key === "origin" ? undefined : key === "cell" && part?.ports ? part.name : part,
    ) ?? ""
  );
}

function changedKeys<Key, Value>(a: Store<Key, Value>, b: Store<Key, Value>): Key[] {
  return [...new Set([...a.keys(), ...b.keys()])].filter(
    (key) => a.get(key) !== b.get(key) && meaning(a.get(key)) !== meaning(b.get(key)),
  );
}

function fromExceptions({ exceptions, inputDelays, outputDelays }: Constraints, netlist: Netlist): PathSpecification[] {
  const found: PathSpecification[] = [];
  const breaks = [...inputDelays.keys(), ...outputDelays.keys()].filter((pin) => netlist.pinInstance[pin] !== TOP);
  for (const { effect, from, throughs, to } of exceptions.values()) {
    if (effect.kind === "group") continue;
    if (from && from.pins.length + from.instances.length + from.nets.length > 0)
      found.push({ from: { ...from, clocks: [] }, throughs: [] });
    if (throughs.length > 0) found.push({ throughs });
    if (effect.kind === "path_delay") for (const pin of [...(from?.pins ?? []), ...(to?.pins ?? [])]) breaks.push(pin);
  }
  const inner = breaks.filter((pin) => netlist.pinInstance[pin] !== TOP);
  return inner.length > 0 ? [...found, { throughs: [pinPoints(inner)] }] : found;
}

/** How a start is launched: by which clock edges, and how late each is against the first. */
function launchOf(pin: number, subjects: readonly Subject[], netlist: Netlist): { kind: string; offsets: number[] } {
  const instance = netlist.pinInstance[pin];
  const port = pin - netlist.instanceFirstPin[instance];
  const active = registerPorts(netlist.cellOf(instance))?.clocks.filter((clock) => clock.port === port) ?? [];
  const arrivals = subjects.map(({ timing }) =>
    timing.clocksAt(pin).filter(({ pinEdge }) => instance === TOP || active.some(({ edge }) => edge === pinEdge)),
  );
  const delays = subjects.map(({ constraints }) => [
    constraints.inputDelays.get(pin),
    instance === TOP && constraints.portDrives.get(pin),
  ]);
  const offsets = SIDES.flatMap((side) => {
    const latencies = arrivals
      .flat()
      .map(({ event }) => event(side, side))
      .map((each) => each.sourceLatency + each.networkLatency);
    return latencies.map((latency) => Math.round((latency - latencies[0]) / SAME_DELAY));
  });
  const edges = arrivals.map((some) => some.map(({ clock, edge, pinEdge }) => [clock.name, edge, pinEdge]));
  // A single delay that both sets give alike moves nothing.
  const isPlain =
    meaning(delays[0]) === meaning(delays[1]) && (subjects[0].constraints.inputDelays.get(pin)?.length ?? 0) < 2;
  const references = subjects.map(({ constraints }) =>
    constraints.inputDelays
      .get(pin)
      ?.map((delay) => ({ ...delay, delays: [0, 1, 2, 3].map((slot) => !delay.delays[slot]) })),
  );
  return { kind: meaning([instance === TOP, edges, isPlain ? references : delays]), offsets };
}

function fromStarts(
  subjects: readonly Subject[],
  netlist: Netlist,
  caveats: string[],
  monitor: Monitor,
): PathSpecification[] {
  const starts = new Set([
    ...subjects[0].timing.startpoints(),
    ...subjects.flatMap(({ constraints }) => [...constraints.inputDelays.keys()]),
  ]);
  const byKind = new Map<string, Map<string, number[]>>();
  for (const pin of starts) {
    monitor.poll();
    const { kind, offsets } = launchOf(pin, subjects, netlist);
    if (!byKind.has(kind)) byKind.set(kind, new Map());
    appendTo(byKind.get(kind) as Map<string, number[]>, offsets.join(), pin);
  }
  const groups = [...byKind.values()].flatMap((byOffsets) => {
    if (byOffsets.size <= MOST_LATENCY_GROUPS) return [...byOffsets.values()];
    caveats.push(
      "Clock latencies differ from register to register, so registers with nearly the same difference were compared together.",
    );
    const sum = (offsets: string): number => offsets.split(",").reduce((total, offset) => total + Number(offset), 0);
    const sorted = [...byOffsets].sort(([a], [b]) => sum(a) - sum(b));
    const pooled = new Map<string, number[]>();
    for (const [index, [offsets, pins]] of sorted.entries()) {
      for (const pin of pins)
        appendTo(
          pooled,
          `${Math.sign(sum(offsets))} ${Math.floor((index * MOST_LATENCY_GROUPS) / sorted.length)}`,
          pin,
        );
    }
    return [...pooled.values()];
  });
  return groups.flatMap((pins) => EDGES.map((edge) => ({ from: pinPoints(pins, edge), throughs: [] })));
}

/** Pins with an edge, gathered under a label; each label and edge becomes one distinction. */
class PinSets {
  private readonly sets = new Map<string, { readonly edge: Edge; readonly pins: Set<number> }>();

  add(label: string, pin: number, edge: Edge): void {
    const key = `${label} ${edge}`;
    if (!this.sets.has(key)) this.sets.set(key, { edge, pins: new Set() });
    this.sets.get(key)?.pins.add(pin);
  }

  has(label: string): boolean {
    return EDGES.some((edge) => this.sets.has(`${label} ${edge}`));
  }

  get specifications(): PathSpecification[] {
    return [...this.sets.values()].map(({ edge, pins }) => ({ throughs: [pinPoints([...pins], edge)] }));
  }
}

/** By the pin and edges that it leads to, each live step from a pin with its early and late delay. */
function stepsFrom(pin: number, { timing, constraints }: Subject, netlist: Netlist): Map<number, number[]> {
  const steps = new Map<number, number[]>();
  const instance = netlist.pinInstance[pin];
  const passes = (at: number, edge: Edge): boolean =>
    constraints.caseValues.get(at)?.value !== (edge ? "rise" : "fall");
  const note = ({ to, arc }: Connection, fromEdge: Edge, toEdge: Edge): void => {
    if (!passes(pin, fromEdge) || !passes(to, toEdge)) return;
    const [early, late] = SIDES.map((side) =>
      arc
        ? timing.arcDelay(instance, netlist.cellOf(instance).arcs.indexOf(arc), side)
        : timing.wireDelay(pin, to, toEdge, side),
    );
    const key = to * 4 + fromEdge * 2 + toEdge;
    const [least = early, most = late] = steps.get(key) ?? [];
    steps.set(key, [Math.min(least, early), Math.max(most, late)]);
  };
  for (const connection of timing.fanout(pin)) {
    if (connection.blockage) continue;
    if (connection.arc) note(connection, connection.arc.fromEdge, connection.arc.toEdge);
    else for (const edge of EDGES) note(connection, edge, edge);
  }
  return steps;
}

function fromGraph(
  subjects: readonly Subject[],
  netlist: Netlist,
  caveats: string[],
  monitor: Monitor,
): PathSpecification[] {
  const sets = new PinSets();
  const pairs: PathSpecification[] = [];
  for (let pin = 0; pin < netlist.pinCount; pin++) {
    if (netlist.instanceCell[netlist.pinInstance[pin]] === NONE || netlist.isHierarchicalPin(pin)) continue;
    if (pin % 256 === 0) monitor.poll();
    const steps = subjects.map((subject) => stepsFrom(pin, subject, netlist));
    const isRegisterClock = subjects[0].timing.isStartpoint(pin) && netlist.pinInstance[pin] !== TOP;
    for (const [own, ownSteps] of steps.entries()) {
      const others = steps[1 - own];
      for (const [key, delays] of ownSteps) {
        const [to, fromEdge, toEdge] = [Math.floor(key / 4), ((key % 4) >> 1) as Edge, (key % 2) as Edge];
        const isWire = netlist.portOf(to).direction === "input" || netlist.pinInstance[to] === TOP;
        const [place, edge] = isWire || isRegisterClock ? [to, toEdge] : [pin, fromEdge];
        const other = others.get(key);
        if (other) {
          const moves = own === 0 ? SIDES.filter((side) => Math.abs(other[side] - delays[side]) > SAME_DELAY) : [];
          for (const side of moves)
            sets.add(`${other[side] > delays[side] ? "slower" : "faster"} ${side}`, place, edge);
        } else if (place === to || ![...others.keys()].some((each) => (each % 4) >> 1 === fromEdge))
          sets.add(`only ${own}`, place, edge);
        else pairs.push({ throughs: [pinPoints([pin], fromEdge), pinPoints([to], toEdge)] });
      }
    }
  }
  if (SIDES.some((side) => sets.has(`slower ${side}`) && sets.has(`faster ${side}`))) {
    caveats.push(
      "Some delays grow and others shrink; of the paths that have both, only each endpoint's worst were compared.",
    );
  }
  return [...sets.specifications, ...pairs];
}

function fromDerates([a, b]: readonly Subject[], netlist: Netlist): PathSpecification[] {
  const keys = changedKeys(a.constraints.derates, b.constraints.derates);
  const changed = keys.flatMap((key) => a.constraints.derates.get(key) ?? b.constraints.derates.get(key) ?? []);
  const instances: number[] = [];
  const [named, cells] = [
    new Set(changed.map(({ instance }) => instance)),
    new Set(changed.map(({ cell }) => cell?.name)),
  ];
  for (let instance = TOP + 1; changed.length > 0 && instance < netlist.instanceCount; instance++) {
    if (named.has(netlist.instanceParent[instance])) named.add(instance);
    if (named.has(instance) || cells.has(netlist.cellOf(instance).name)) instances.push(instance);
  }
  const nets = changed.flatMap(({ net }) => net ?? []);
  return instances.length + nets.length > 0 ? [{ throughs: [pointsOf({ instances, nets })] }] : [];
}

/** The stores that arcs and their delays depend on. */
const GRAPH_STORES = [
  "caseValues",
  "logicValues",
  "disabledTiming",
  "portDrives",
  "portLoads",
  "netLoads",
  "netResistances",
  "wireLoads",
  "wireLoadMode",
  "operatingConditions",
  "idealNetworks",
  "idealLatencies",
  "idealSlews",
  "assignedDelays",
  "assignedSlews",
  "clockSlews",
  "clockSenses",
] as const;

export function findDistinctions(
  subjects: readonly [Subject, Subject],
  netlist: Netlist,
  monitor: Monitor,
): Distinctions {
  const [a, b] = subjects.map(({ constraints }) => constraints);
  const caveats: string[] = [];
  const clockNetwork = ({ clocks, propagated }: Constraints): string =>
    meaning([[...clocks.values()].map(({ name, pins }) => [name, pins]), [...propagated.keys()]]);
  const isSameGraph =
    isDeepStrictEqual(a.rules, b.rules) &&
    clockNetwork(a) === clockNetwork(b) &&
    GRAPH_STORES.every((name) => changedKeys<unknown, unknown>(a[name], b[name]).length === 0);
  const all = [
    ...fromExceptions(a, netlist),
    ...fromExceptions(b, netlist),
    ...fromStarts(subjects, netlist, caveats, monitor),
    ...(isSameGraph ? [] : fromGraph(subjects, netlist, caveats, monitor)),
    ...fromDerates(subjects, netlist),
  ];
  if (a.rules.removePessimism !== b.rules.removePessimism || a.rules.pessimismMode !== b.rules.pessimismMode) {
    caveats.push(
      "The sets remove clock pessimism differently; for that, only the worst path of each class was compared.",
    );
  }
  if (changedKeys(a.derates, b.derates).length > 0) {
    caveats.push("The sets derate differently; for that, only the worst path of each class was compared.");
  }
  return {
    specifications: [...new Map(all.map((each) => [meaning(each), each])).values()],
    caveats: [...new Set(caveats)],
  };
}
