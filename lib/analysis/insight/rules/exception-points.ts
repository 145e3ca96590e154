import { partsOf } from "../../../constraints/exceptions.ts";
import type { Exception, PathPoints } from "../../../constraints/model.ts";
import { pinPoints } from "../../../constraints/path-points.ts";
import { LATE } from "../../../support/edges.ts";
import { listed } from "../../../support/wording.ts";
import type { Connection } from "../../../timing/types.ts";
import { farEnd, isLaunchArc, isLiveLogic, walk } from "../../reports/cones.ts";
import { isPort, isRegisterClockPin, referencePins } from "../../reports/registers.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { clockSourcePins } from "../../reports/setup-check.ts";
import { onlyClocks, writtenExceptions } from "../exceptions.ts";
import { pinsOfPoints, whyNoConnection } from "../no-path.ts";
import { exceptionCommand, pathOptionsText } from "../suggestions.ts";
import { commandOf } from "../wording.ts";
import { describePath, droppedCommands, isAboutClock, isAboutPortClock, pinNames, type Rule } from "./rule.ts";

/** Each of these walks a cone, so a rule looks at this many exceptions at most. */
const MOST_EXAMINED = 200;

function namedObjects({ netlist }: SceneDesign, { from, throughs, to }: Exception): string[] {
  const names = ({ pins, instances, nets, clocks }: PathPoints): string[] => [
    ...clocks,
    ...pins.map((pin) => netlist.pinName(pin)),
    ...instances.map((instance) => netlist.instanceName(instance)),
    ...nets.map((net) => netlist.netName(net)),
  ];
  return [from, ...throughs, to].flatMap((points) => (points ? names(points) : []));
}

interface MidPathPoints {
  /** Pins in -from at which no path starts of itself, and in -to at which none ends. */
  readonly starts: readonly number[];
  readonly ends: readonly number[];
}

function midPathPins(scene: SceneDesign, { from, to }: Exception): MidPathPoints {
  const { netlist, timing, constraints } = scene;
  const isStart = (pin: number): boolean =>
    timing.isStartpoint(pin) ||
    constraints.inputDelays.has(pin) ||
    clockSourcePins(scene).has(pin) ||
    timing.fanout(pin).some(({ arc }) => arc?.role === "latch_data");
  const isEnd = (pin: number): boolean =>
    isPort(netlist, pin)
      ? netlist.portOf(pin).direction !== "input"
      : constraints.outputDelays.has(pin) ||
        referencePins(netlist, pin).length > 0 ||
        timing.pathClasses(pin, LATE).some(({ kind }) => kind === "gating" || kind === "data");
  return {
    starts: from?.pins.filter((pin) => netlist.isHierarchicalPin(pin) || !isStart(pin)) ?? [],
    ends: to?.pins.filter((pin) => netlist.isHierarchicalPin(pin) || !isEnd(pin)) ?? [],
  };
}

function isGate({ netlist, timing }: SceneDesign, instance: number): boolean {
  const endsPaths = (pin: number): boolean => timing.isEndpoint(pin) || isRegisterClockPin(netlist, pin);
  return netlist.cellOf(instance).kind === "leaf" && !netlist.pinsOf(instance).some(endsPaths);
}

/**
 * The points that an exception ignores: gates, by their outputs, and pins, unless a max or min delay splits paths there.
 * `isWhole` if that leaves nothing in -from or nothing in -to.
 */
function ignoredPoints(scene: SceneDesign, exception: Exception): MidPathPoints & { readonly isWhole: boolean } {
  const { netlist } = scene;
  const wrong = exception.effect.kind === "path_delay" ? { starts: [], ends: [] } : midPathPins(scene, exception);
  const ignored = (points: PathPoints | undefined, pins: readonly number[]): { pins: number[]; isWhole: boolean } => {
    const gates = points?.instances.filter((instance) => isGate(scene, instance)) ?? [];
    const count = pins.length + gates.length;
    const isWhole =
      points !== undefined &&
      count > 0 &&
      count === points.pins.length + points.instances.length + points.clocks.length;
    // A pattern for registers takes in the gates that synthesis named after them, and does no harm by it.
    const named = isWhole || !isPattern(exception) ? gates : [];
    const outputs = named.flatMap((gate) =>
      netlist.pinsOf(gate).filter((pin) => netlist.portOf(pin).direction === "output"),
    );
    return { pins: [...pins, ...outputs], isWhole };
  };
  const [from, to] = [ignored(exception.from, wrong.starts), ignored(exception.to, wrong.ends)];
  return { starts: from.pins, ends: to.pins, isWhole: from.isWhole || to.isWhole };
}

/** Whether its objects may have come from a wildcard, at once or by way of a variable. */
function isPattern({ origin }: Exception): boolean {
  return /[*?$]/.test(origin.text);
}

function asThroughs(scene: SceneDesign, exception: Exception, { starts, ends }: MidPathPoints): string {
  const { from, throughs, to } = exception;
  const moved = (pins: readonly number[]): PathPoints[] => (pins.length > 0 ? [pinPoints(pins)] : []);
  return exceptionCommand(scene, exception, {
    from: starts.length > 0 ? undefined : from,
    throughs: [...moved(starts), ...throughs, ...moved(ends)],
    to: ends.length > 0 ? undefined : to,
  });
}

/** Why an exception that matches no path may still be as its author meant. */
function excuseFor({ timing }: SceneDesign, exception: Exception): string | undefined {
  const { from, throughs, to, endEdge } = exception;
  if (exception.effect.kind === "false_path" && onlyClocks(from).length > 0 && onlyClocks(to).length > 0)
    return "No data crosses that way yet.";
  if (endEdge === undefined && partsOf(exception).every(({ edge }) => edge === undefined)) return undefined;
  const anyEdge = (points: PathPoints): PathPoints => ({ ...points, edge: undefined });
  const paths = { from: from && anyEdge(from), throughs: throughs.map(anyEdge), to: to && anyEdge(to) };
  const [other] = timing.findPaths({ ...paths, side: LATE, includeUntimed: true, totalCount: 1 });
  return other?.kind === "asynchronous" ? "Only the release of a reset is checked, and that stays." : undefined;
}

const exceptionEmpty: Rule = {
  name: "exception-empty",
  summary: "An exception matches no path, or a constraint names no object.",
  *check(context) {
    yield* droppedCommands(context, (slip) => !isAboutClock(slip) && !isAboutPortClock(slip), "warning");
    const empty = writtenExceptions(context).filter(({ status }) => status === "matches nothing");
    for (const [index, { exception }] of empty.entries()) {
      // exception-point has the cause.
      if (ignoredPoints(context, exception).isWhole) continue;
      const excuse = index < MOST_EXAMINED ? excuseFor(context, exception) : undefined;
      const [reason] = index < MOST_EXAMINED && !excuse ? whyNoConnection(context, exception) : [];
      const objects = namedObjects(context, exception);
      yield {
        // Constraints are often shared between modes, in some of which a case analysis leaves them idle.
        severity: excuse || reason?.origin ? "info" : "warning",
        message:
          `This ${commandOf(exception)} matches no path, so it does nothing. ${excuse ?? reason?.text ?? ""}`.trim(),
        origin: exception.origin,
        objects,
        command: objects.length > 0 ? `explain_path ${pathOptionsText(context, exception)}` : undefined,
      };
    }
  },
};

const exceptionPoint: Rule = {
  name: "exception-point",
  summary: "An exception names, in -from or -to, a pin or a gate at which no path starts or ends.",
  *check(scene) {
    for (const { exception } of writtenExceptions(scene)) {
      const wrong = ignoredPoints(scene, exception);
      if (wrong.starts.length + wrong.ends.length === 0) continue;
      // A pattern such as reg/* takes in every pin of a register, and the right ones do the work.
      const isSweptIn = !wrong.isWhole && isPattern(exception);
      yield {
        severity: isSweptIn ? "info" : "warning",
        message: (names) =>
          `No path ${wrong.starts.length === 0 ? "ends" : wrong.ends.length === 0 ? "starts" : "starts or ends"} at ${listed(names)}, so this ${commandOf(exception)} ignores ${names.length === 1 ? "it" : "them"}.`,
        origin: exception.origin,
        objects: pinNames(scene, [...wrong.starts, ...wrong.ends]),
        command: asThroughs(scene, exception, wrong),
      };
    }
  },
};

const pathBroken: Rule = {
  name: "path-broken",
  summary: "A max or min delay starts or ends in the middle of a path, which leaves the rest of it untimed.",
  *check(scene) {
    for (const { exception, decided } of writtenExceptions(scene).filter(
      ({ exception: { effect } }) => effect.kind === "path_delay" && !effect.isProbe,
    )) {
      const { starts, ends } = midPathPins(scene, exception);
      const wrong = {
        starts: starts.filter((pin) => scene.timing.fanin(pin).length > 0),
        ends: ends.filter((pin) => scene.timing.fanout(pin).length > 0),
      };
      if (wrong.starts.length + wrong.ends.length === 0) continue;
      yield {
        severity: "warning",
        message: (names) =>
          `This ${commandOf(exception)} splits every path through ${listed(names)}: what lies on the other side loses its clock and is no longer timed.`,
        origin: exception.origin,
        objects: pinNames(scene, [...wrong.starts, ...wrong.ends]),
        witness: decided[0] && describePath(scene, decided[0]),
        command: asThroughs(scene, exception, wrong),
      };
    }
  },
};

/** Whether every path between the points before and after a -through passes it anyway. */
function isRedundant(scene: SceneDesign, { from, throughs, to }: Exception, index: number): boolean {
  const { netlist, timing } = scene;
  const stops = [from, ...throughs, to];
  const [before, own, after] = stops.slice(index, index + 3);
  const isPlain = (points: PathPoints | undefined): points is PathPoints =>
    points !== undefined &&
    points.clocks.length === 0 &&
    !points.pins.some((pin) => netlist.isHierarchicalPin(pin)) &&
    !points.instances.some((instance) => netlist.scopes.has(instance)) &&
    points.nets.every((net) => netlist.namesOfWire(net).length === 1);
  if (!isPlain(own) || own.edge !== undefined || !(isPlain(before) || isPlain(after))) return false;
  const barred = new Set(pinsOfPoints(netlist, own));
  const direction = isPlain(after) ? "fanin" : "fanout";
  const seeds = pinsOfPoints(netlist, (isPlain(after) ? after : before) as PathPoints).filter((pin) => {
    const isEndOfPath = isPlain(after) ? after === to : before === from;
    return (
      !barred.has(pin) && (!isEndOfPath || (direction === "fanin" ? timing.isEndpoint(pin) : timing.isStartpoint(pin)))
    );
  });
  const isSeed = new Set(seeds);
  const follows = (each: Connection): boolean => {
    if (barred.has(farEnd(each, direction)) || each.blockage) return false;
    if (direction === "fanin") return !isRegisterClockPin(netlist, each.to) && each.arc?.role !== "latch_data";
    return isLiveLogic(each) || (isLaunchArc(each) && isSeed.has(each.from));
  };
  const goals = direction === "fanin" && isPlain(before) ? new Set(pinsOfPoints(netlist, before)) : undefined;
  const isGoal = (pin: number): boolean =>
    goals?.has(pin) ?? (direction === "fanin" ? timing.isStartpoint(pin) : timing.isEndpoint(pin));
  return !walk(timing, seeds, direction, follows).some(isGoal);
}

const throughRedundant: Rule = {
  name: "through-redundant",
  summary: "An exception would match the same paths without one of its -through points.",
  *check(scene) {
    const candidates = writtenExceptions(scene).filter(
      ({ exception, decided }) => exception.throughs.length > 0 && decided.length > 0,
    );
    for (const { exception, decided } of candidates.slice(0, MOST_EXAMINED)) {
      const index = exception.throughs.findIndex((_, at) => isRedundant(scene, exception, at));
      if (index < 0) continue;
      yield {
        severity: "info",
        message: (names) =>
          `Every path between the other points of this ${commandOf(exception)} passes ${listed(names)} anyway. Naming it only keeps an optimiser from changing it.`,
        origin: exception.origin,
        objects: namedObjects(scene, {
          ...exception,
          from: undefined,
          to: undefined,
          throughs: [exception.throughs[index]],
        }),
        witness: describePath(scene, decided[0]),
        command: exceptionCommand(scene, exception, { throughs: exception.throughs.toSpliced(index, 1) }),
      };
    }
  },
};

export const exceptionPointRules = [exceptionEmpty, exceptionPoint, pathBroken, throughRedundant];
