import type { PathPoints } from "../../constraints/model.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { listed } from "../../support/wording.ts";
import type { Blockage, Connection } from "../../timing/types.ts";
import { farEnd, isLaunchArc, type WalkDirection, walk } from "../reports/cones.ts";
import { type PathSearch, specificationOf } from "../reports/path-search.ts";
import { isPort, isRegisterClockPin, referencePins } from "../reports/registers.ts";
import type { SceneDesign } from "../reports/scene.ts";
import { describeBlockage, describeConstant, noClockAt, type Statement, whyUntimed } from "./untimed.ts";
import { citeException, clockQuery, ns, pinQuery } from "./wording.ts";

const MOST_REASONS = 3;

/** A connection is blocked only if every arc between its two pins is. */
function isSevered(scene: SceneDesign, { from, to, blockage }: Connection): boolean {
  return blockage !== undefined && scene.timing.fanin(to).every((other) => other.from !== from || other.blockage);
}

export function pinsOfPoints(netlist: Netlist, { pins, instances, nets }: PathPoints): number[] {
  const named = [...pins, ...instances.flatMap((instance) => netlist.pinsOf(instance))];
  return [
    ...named.flatMap((pin) => (netlist.isHierarchicalPin(pin) ? netlist.pinsAcross(pin).inside : pin)),
    ...nets.flatMap((net) => netlist.pinsOnWire(net)),
  ];
}

/** The pins joined to the seeds by wires and arcs, blocked or not, without passing a further register. */
function structuralCone(scene: SceneDesign, seeds: readonly number[], direction: WalkDirection): Set<number> {
  const isSeed = new Set(seeds);
  const follows = (connection: Connection): boolean => {
    if (connection.arc?.role === "latch_data" || connection.blockage?.kind === "preset_clear")
      return isSeed.has(connection.from);
    if (direction === "fanout") return !isLaunchArc(connection) || isSeed.has(connection.from);
    return !isRegisterClockPin(scene.netlist, connection.to);
  };
  return new Set(walk(scene.timing, seeds, direction, follows));
}

/** What blocks every way from one set of pins to the next; nothing if a way is open. */
function whyBlocked(
  scene: SceneDesign,
  from: readonly number[] | undefined,
  to: readonly number[] | undefined,
): Statement[] {
  const { netlist, timing } = scene;
  const names = (pins: readonly number[]): string => listed(pins.map((pin) => netlist.pinName(pin)));
  const [seeds, direction] = to ? [to, "fanin" as const] : [from ?? [], "fanout" as const];
  const region = from && to ? structuralCone(scene, from, "fanout") : undefined;
  if (region && from && !seeds.some((pin) => region.has(pin))) {
    return [{ text: `No logic leads from ${names(from)} to ${names(seeds)} without passing a register.` }];
  }
  const cuts: Connection[] = [];
  const reached = walk(timing, seeds, direction, (connection) => {
    if (region && !region.has(farEnd(connection, direction))) return false;
    if (direction === "fanin" && isRegisterClockPin(netlist, connection.to)) return false;
    const isKnown = cuts.at(-1)?.from === connection.from && cuts.at(-1)?.to === connection.to;
    if (!isKnown && cuts.length < MOST_REASONS && isSevered(scene, connection)) cuts.push(connection);
    return !connection.blockage;
  });
  const named = new Set(from);
  const launches = (pin: number): boolean =>
    timing.isStartpoint(pin) && (isPort(netlist, pin) || timing.clocksAt(pin).length > 0);
  const isGoal = (pin: number): boolean => (!to ? timing.isEndpoint(pin) : from ? named.has(pin) : launches(pin));
  if (reached.some((pin) => isGoal(pin) && !timing.constantAt(pin))) return [];
  const unclocked =
    direction === "fanin"
      ? reached.filter((pin) => isRegisterClockPin(netlist, pin) && timing.clocksAt(pin).length === 0)
      : [];
  return [
    ...cuts.map((cut) => describeBlockage(scene, cut, cut.blockage as Blockage)),
    ...[...unclocked].slice(0, MOST_REASONS).map((pin) => noClockAt(scene, pin)),
  ];
}

function misplacedPoints(scene: SceneDesign, { from, to }: Omit<PathSearch, "sides">): Statement[] {
  const { netlist, timing } = scene;
  const wrong = (points: PathPoints | undefined, isValid: (pin: number) => boolean, text: string): Statement[] =>
    points && points.pins.length > 0 && !points.pins.some(isValid)
      ? [
          {
            text: `${listed(points.pins.map((pin) => netlist.pinName(pin)))} ${text}: use -through.`,
            command: `explain_path -through ${pinQuery(netlist, points.pins.slice(0, 1))}`,
          },
        ]
      : [];
  return [
    ...wrong(
      from,
      (pin) => timing.isStartpoint(pin) || timing.fanin(pin).some(isLaunchArc),
      "starts no path (paths start at inputs and at registers)",
    ),
    ...wrong(to, (pin) => timing.isEndpoint(pin), "ends no path (paths end at outputs and at pins with a check)"),
  ];
}

/** A clock's port in -from stands for the clock as data, where its author nearly always meant the clock. */
function clockPortAsStart({ netlist, timing }: SceneDesign, from: PathPoints | undefined): Statement[] {
  const clock = timing.clocks().find(({ definition }) => from?.pins.some((pin) => definition.pins.includes(pin)));
  if (!from || !clock || from.pins.length + from.instances.length > 1) return [];
  const text = `-from ${netlist.pinName(from.pins[0])} takes only the paths on which that pin's signal is data. For those that the clock launches, use ${clockQuery(clock.name)}.`;
  return [{ text }];
}

/** The max and min delays that end every path to some pins early, or start anew every path from them. */
function splitPaths(scene: SceneDesign, pins: readonly number[] | undefined, direction: WalkDirection): Statement[] {
  const { netlist, timing, constraints } = scene;
  const limits = [...constraints.exceptions.values()].filter(
    ({ effect }) => effect.kind === "path_delay" && !effect.isProbe,
  );
  const cone = limits.length > 0 && pins ? structuralCone(scene, pins, direction) : undefined;
  return limits.flatMap((limit) => {
    const pin = [...(limit.from?.pins ?? []), ...(limit.to?.pins ?? [])].find(
      (each) =>
        cone?.has(each) &&
        !pins?.includes(each) &&
        !timing.isStartpoint(each) &&
        !isPort(netlist, each) &&
        referencePins(netlist, each).length === 0,
    );
    if (pin === undefined) return [];
    const text = `${citeException(limit)} names ${netlist.pinName(pin)}, in the middle of the path, and so splits it there. With -through it would not.`;
    return { text, origin: limit.origin };
  });
}

/** Why no path at all, timed or not, fits the specification. */
export function whyNoConnection(scene: SceneDesign, search: Omit<PathSearch, "sides">): Statement[] {
  const { netlist, timing } = scene;
  const given = [search.from, ...(search.throughs ?? []), search.to];
  if (
    given.some(
      (points) =>
        points && points.pins.length + points.instances.length + points.nets.length + points.clocks.length === 0,
    )
  ) {
    return [{ text: "One of -from, -through and -to names no object." }];
  }
  const misplaced = misplacedPoints(scene, search);
  if (misplaced.length > 0) return misplaced;
  const stops = given.map((points) =>
    points && points.clocks.length === 0 ? pinsOfPoints(netlist, points) : undefined,
  );
  const last = stops.length - 1;
  const starts = stops[0]?.filter((pin) => timing.isStartpoint(pin) || isRegisterClockPin(netlist, pin));
  const ends = stops[last]?.filter((pin) => timing.isEndpoint(pin) || referencePins(netlist, pin).length > 0);
  if (starts?.length === 0 || ends?.length === 0)
    return [{ text: "-from and -to take registers; for other cells use -through." }];
  const chain = [starts, ...stops.slice(1, last), ends];
  const constant = chain.find((pins) => pins?.length && pins.every((pin) => timing.constantAt(pin)));
  if (constant) return [describeConstant(scene, constant[0])];
  const unclocked =
    starts?.filter((pin) => isRegisterClockPin(netlist, pin) && timing.clocksAt(pin).length === 0) ?? [];
  if (unclocked.length > 0 && unclocked.length === starts?.length) return [noClockAt(scene, unclocked[0])];
  const reasons = chain
    .slice(1)
    .flatMap((to, index) => (to || chain[index] ? whyBlocked(scene, chain[index], to) : []));
  if (reasons.length > 0) return reasons;
  const idle = [
    ...clockPortAsStart(scene, search.from),
    ...splitPaths(scene, ends ?? starts, ends ? "fanin" : "fanout"),
  ];
  if (idle.length > 0) return idle.slice(0, MOST_REASONS);
  const floating = ends?.find((pin) => timing.fanin(pin).length === 0);
  if (floating !== undefined) return [{ text: `Nothing drives ${netlist.pinName(floating)}.` }];
  if (!search.to && starts) return [{ text: "The logic from there reaches no output and no pin with a check." }];
  return [{ text: "No path in the design fits these points, edges and clocks." }];
}

/** Why a search found nothing, in sentences. */
export function whyNoPaths(scene: SceneDesign, search: PathSearch): string[] {
  const { netlist, timing } = scene;
  const query = { ...specificationOf(search), side: search.sides[search.sides.length - 1], totalCount: 1 };
  const [timed] = timing.findPaths(query);
  if (timed) {
    return [
      `Paths exist, but none has the slack or group asked for: the worst has slack ${ns(timed.slack)}, in the group ${timed.group}.`,
    ];
  }
  if (timing.clocks().length === 0) return ["No clock is defined: use create_clock or read_sdc."];
  const [untimed] = timing.findPaths({ ...query, includeUntimed: true });
  if (!untimed) return whyNoConnection(scene, search).map(({ text }) => text);
  const ends = `${netlist.pinName(untimed.startpoint)} to ${netlist.pinName(untimed.endpoint)}`;
  return [`The path from ${ends} is not timed.`, ...whyUntimed(scene, untimed).map(({ text }) => text)];
}
