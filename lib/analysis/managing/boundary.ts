import { partsOf } from "../../constraints/exceptions.ts";
import type { Constraints, Exception, PathPoints } from "../../constraints/model.ts";
import { clockPoints, pinPoints } from "../../constraints/path-points.ts";
import { EDGES, type Edge, SIDES, type Side } from "../../support/edges.ts";
import { Timer } from "../../timing/timer.ts";
import type { PathPoint, Timing, TimingPath } from "../../timing/types.ts";
import type { Block } from "./block.ts";

/** A stretch of a path. */
export interface Stretch {
  readonly delay: number;
  readonly cells: number;
}

/** The worst path through one pin of a block, for one edge there and one clock edge outside. */
export interface Crossing {
  readonly pin: number;
  readonly way: "input" | "output";
  readonly side: Side;
  readonly edge: Edge;
  /** The launching clock edge for an input, the capturing one for an output. */
  readonly clock: string;
  readonly clockEdge: Edge;
  readonly slack: number;
  /** From the launching edge to the leaf pin just inside. */
  readonly arrival: number;
  readonly slew: number;
  /** From the launching edge to the capturing one: as the block alone will have it, and what an exception outside adds. */
  readonly relationship: number;
  readonly extra: number;
  /** Pessimism removed between a register outside and one inside, which the block alone cannot know. */
  readonly credit: number;
  readonly before: Stretch;
  readonly inside: Stretch;
  readonly after: Stretch;
}

/** Each pin that is followed at once multiplies the arrivals behind it. */
const PINS_AT_ONCE = 16;

function stretchOf(points: readonly PathPoint[], from: number, to: number): Stretch {
  const steps = points.slice(from + 1, to + 1);
  return { delay: points[to].time - points[from].time, cells: steps.filter(({ via }) => via === "cell").length };
}

function namesOutside(block: Block, { pins, instances, nets }: PathPoints): boolean {
  const { netlist } = block.top;
  const isWithin = (instance: number): boolean => instance === block.instance || block.holdsInstance(instance);
  return ![
    ...pins.map((pin) => netlist.pinInstance[pin]),
    ...instances,
    ...nets.map((net) => netlist.netScope[net]),
  ].every(isWithin);
}

/** Whether the block alone has this exception for this path. */
function isCarried(block: Block, { from, throughs, to }: Exception, path: TimingPath): boolean {
  return (
    (!from || !namesOutside(block, from) || block.holdsPin(path.startpoint)) &&
    (!to || !namesOutside(block, to) || block.holdsPin(path.endpoint)) &&
    !throughs.some((through) => namesOutside(block, through))
  );
}

function describe(
  block: Block,
  timing: Timing,
  path: TimingPath,
  pin: number,
  way: Crossing["way"],
): Crossing | undefined {
  const { launch, capture, exception, side } = path;
  const points = path.points();
  const across = block.top.netlist.pinsAcross(pin);
  const step = way === "input" ? -1 : 1;
  const at = points.findIndex(
    (point, index) => across.inside.includes(point.pin) && across.outside.includes(points[index + step]?.pin),
  );
  if (!launch || !capture || at < 0) return undefined;
  let far = at;
  while (points[far - step] && block.holdsPin(points[far - step].pin)) far -= step;
  const [first, last] = way === "input" ? [at, far] : [far, at];
  const pair = timing.edgePair(launch.clock, launch.edge, capture.clock, capture.edge, side);
  const actual = exception?.effect.kind === "path_delay" ? exception.effect.delay : capture.time - launch.time;
  const deciding = [exception, path.setupMulticycle].flatMap((each) => each ?? []);
  const isInBlock =
    deciding.length > 0 ? deciding.every((each) => isCarried(block, each, path)) : block.holdsPin(path.endpoint);
  const relationship = isInBlock ? actual : pair.capture - pair.launch;
  const event = way === "input" ? launch : capture;
  return {
    pin,
    way,
    side,
    edge: points[at].edge,
    clock: event.clock.name,
    clockEdge: event.edge,
    slack: path.slack,
    arrival: points[at].time - launch.time,
    slew: points[at].slew,
    relationship,
    extra: actual - relationship,
    credit: block.holdsPin(path.endpoint) ? path.credit : 0,
    before: stretchOf(points, 0, first),
    inside: stretchOf(points, first, last),
    after: stretchOf(points, last, points.length - 1),
  };
}

function crossingsUnder(
  block: Block,
  original: Constraints,
  pins: readonly number[],
  way: Crossing["way"],
): Crossing[] {
  const { netlist, corner, monitor } = block.top;
  const constraints = original.copy();
  for (const [key, { effect }] of original.exceptions.entries())
    if (effect.kind === "group") constraints.exceptions.set(key, undefined);
  const timing = new Timer(netlist, constraints, corner, monitor);
  const clockEdges = timing.clocks().flatMap(({ name }) => EDGES.map((edge) => clockPoints(name, edge)));
  const crossings: Crossing[] = [];
  for (let start = 0; start < pins.length; start += PINS_AT_ONCE) {
    monitor.progress(`Following the ${way}s of ${block.name}`, start / pins.length);
    // The timer finds each path group's worst path in one pass; a path through two of these pins counts for one.
    const groups = new Map<string, number>();
    for (const pin of pins.slice(start, start + PINS_AT_ONCE)) {
      for (const [edge, ends] of EDGES.flatMap((each) => clockEdges.map((clockEdge) => [each, clockEdge] as const))) {
        const name = `crossing ${groups.size}`;
        groups.set(name, pin);
        const paths = { [way === "input" ? "from" : "to"]: ends, throughs: [pinPoints([pin], edge)] };
        constraints.exceptions.set(name, {
          ...paths,
          effect: { kind: "group", name },
          origin: { location: {}, text: name },
        });
      }
    }
    for (const path of SIDES.flatMap((side) => timing.findPaths({ side, groups: [...groups.keys()] }))) {
      const crossing = describe(block, timing, path, groups.get(path.group) as number, way);
      if (crossing) crossings.push(crossing);
    }
    for (const name of groups.keys()) constraints.exceptions.set(name, undefined);
  }
  return crossings;
}

/**
 * The worst paths through a block's pins. An exception that names something outside is folded into the delay at the
 * port, which then holds for every path there; so the worst paths without any such exception are found too.
 */
export function findCrossings(
  block: Block,
  constraints: Constraints,
  pins: readonly number[],
  way: Crossing["way"],
): Crossing[] {
  const plain = constraints.copy();
  const { version } = plain.exceptions;
  for (const [key, exception] of constraints.exceptions.entries()) {
    const movesEdges = exception.effect.kind === "multicycle" || exception.effect.kind === "path_delay";
    if (!movesEdges || !partsOf(exception).some((part) => namesOutside(block, part))) continue;
    plain.exceptions.set(key, { ...exception, side: undefined, effect: { kind: "false_path" } });
  }
  const sets = plain.exceptions.version === version ? [constraints] : [constraints, plain];
  return sets.flatMap((each) => crossingsUnder(block, each, pins, way));
}
