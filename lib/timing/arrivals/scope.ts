import { NONE } from "../../design/netlist/netlist.ts";
import { IntList } from "../../support/columns.ts";
import type { PathMatcher } from "../exceptions/path-matcher.ts";
import type { LiveGraph } from "../graph/live-graph.ts";

/** The part of the graph that a query's paths can touch. It may hold more than they do, and never less. */
export interface Scope {
  /** The drivers' places in the order, ascending. */
  readonly ranks: Int32Array;
  /** The pins at which the paths may end, in any order and perhaps repeated. */
  readonly pins: Int32Array;
}

const AFTER = 1;
const BEFORE = 2;

/** The fanout of a filter's `-from` pins, or else both cones of its first `-through`. Undefined if it has neither. */
export function scopeOf(live: LiveGraph, filter: PathMatcher): Scope | undefined {
  const { graph, wireDriver } = live;
  const { pinInstance, instanceFirstPin } = graph.netlist;
  const starts = startPins(live, filter);
  if (!starts && filter.specifications[0].throughs.length === 0) return undefined;
  const anchors =
    starts ?? [...filter.steps].flatMap(([node, steps]) => (steps.some(({ index }) => index === 0) ? node >> 1 : []));

  const seen = new Uint8Array(graph.driverCount);
  const [ranks, pins, pending] = [new IntList(), new IntList(), new IntList()];
  let cone = AFTER;
  const add = (driver: number): void => {
    if (driver === NONE || seen[driver] & cone) return;
    if (seen[driver] === 0) ranks.push(live.rank[driver]);
    seen[driver] |= cone;
    pending.push(driver);
  };
  const passOn = (pin: number): void => {
    pins.push(pin);
    const port = pin - instanceFirstPin[pinInstance[pin]];
    live.forEachDependent(pin, (driver) => {
      if (live.arcsInto(graph.driverPin[driver])?.inputs.includes(port)) add(driver);
    });
  };
  const addSources = (load: number): void => {
    let wire = load;
    do add(wireDriver[wire]);
    while ((wire = graph.nextWire[wire]) !== 0);
  };

  // An anchor may be a register's clock pin or a latch's data pin, so there every arc counts.
  for (const pin of anchors) {
    pins.push(pin);
    add(graph.driverOf[pin]);
    live.forEachDependent(pin, add);
  }
  while (pending.length > 0) live.forEachReader(pending.pop(), passOn);

  cone = BEFORE;
  for (const pin of starts ? [] : anchors) {
    add(graph.driverOf[pin]);
    addSources(pin);
  }
  while (pending.length > 0) {
    const pin = graph.driverPin[pending.pop()];
    for (const port of live.arcsInto(pin)?.inputs ?? []) addSources(instanceFirstPin[pinInstance[pin]] + port);
  }
  return { ranks: ranks.view().sort(), pins: pins.view() };
}

/** Undefined if paths may start elsewhere: anywhere, at a clock's registers, or inside a module. */
function startPins({ graph: { netlist } }: LiveGraph, { from: [from] }: PathMatcher): number[] | undefined {
  if (!from || from.clocks.size > 0) return undefined;
  const instances = [...from.instances].filter((instance) => netlist.instanceCell[instance] !== NONE);
  if (instances.some((instance) => netlist.cellOf(instance).kind === "module")) return undefined;
  return [...from.pins, ...instances.flatMap((instance) => netlist.pinsOf(instance))];
}
