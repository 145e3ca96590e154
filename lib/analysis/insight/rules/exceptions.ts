import type { Exception, PathPoints } from "../../../constraints/model.ts";
import { LATE } from "../../../support/edges.ts";
import type { Connection, TimingPath } from "../../../timing/types.ts";
import { farEnd, isLaunchArc, isLiveLogic, walk } from "../../reports/cones.ts";
import { isPort, isRegisterClockPin, referencePins } from "../../reports/registers.ts";
import { cachedByRevision, type SceneDesign } from "../../reports/scene.ts";
import { clockSourcePins } from "../../reports/setup-check.ts";
import { endpointsOf } from "../census.ts";
import { rootOf } from "../clock-relations.ts";
import { isResetSynchroniser } from "../crossings.ts";
import { type ExceptionCoverage, exceptionCoverage } from "../exceptions.ts";
import { isSensitizable } from "../simulation.ts";
import { exceptionSizes } from "../snapshot.ts";
import { pathOptionsText } from "../suggestions.ts";
import { pinsOfPoints, whyNoConnection } from "../untimed.ts";
import { commandOf, counted, listed, ns, timeWord, word } from "../wording.ts";
import { describePath, droppedCommands, evidence, pinNames, type Rule } from "./rule.ts";

/** The exceptions that the user wrote, each with what it does. */
export const writtenExceptions = cachedByRevision((scene): ExceptionCoverage[] =>
  exceptionCoverage(scene).filter(({ exception }) => !exception.origin.implied),
);

/** Each of these walks or simulates a cone, so a rule looks at this many exceptions or paths at most. */
const MOST_EXAMINED = 200;
const MOST_WITNESSES = 4;

function namedObjects({ netlist }: SceneDesign, { from, throughs, to }: Exception): string[] {
  const names = ({ pins, instances, nets, clocks }: PathPoints): string[] => [
    ...clocks,
    ...pins.map((pin) => netlist.pinName(pin)),
    ...instances.map((instance) => netlist.instanceName(instance)),
    ...nets.map((net) => netlist.netName(net)),
  ];
  return [from, ...throughs, to].flatMap((points) => (points ? names(points) : []));
}

/** The exception as a command again, on other points if they are given. */
function rewritten(scene: SceneDesign, exception: Exception, points: Partial<Exception> = {}): string {
  const { effect, side } = exception;
  const value =
    effect.kind === "multicycle"
      ? `${effect.multiplier} `
      : effect.kind === "path_delay"
        ? `${timeWord(scene, effect.delay)} `
        : "";
  const check = side === undefined || effect.kind === "path_delay" ? "" : side === LATE ? "-setup " : "-hold ";
  const counting = effect.kind === "multicycle" && effect.countedOn ? `-${effect.countedOn} ` : "";
  return `${commandOf(exception)} ${value}${check}${counting}${pathOptionsText(scene, { ...exception, ...points })}`;
}

/** The pins in -from at which no path starts of itself, and those in -to at which none ends. */
function midPathPins(scene: SceneDesign, { from, to }: Exception): { starts: number[]; ends: number[] } {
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

function asThroughs(
  scene: SceneDesign,
  exception: Exception,
  { starts, ends }: ReturnType<typeof midPathPins>,
): string {
  const { from, throughs, to } = exception;
  const moved = (pins: readonly number[]): PathPoints[] =>
    pins.length > 0 ? [{ pins, instances: [], nets: [], clocks: [] }] : [];
  return rewritten(scene, exception, {
    from: starts.length > 0 ? undefined : from,
    throughs: [...moved(starts), ...throughs, ...moved(ends)],
    to: ends.length > 0 ? undefined : to,
  });
}

const exceptionEmpty: Rule = {
  name: "exception-empty",
  summary: "An exception matches no object or no path.",
  *check(context) {
    yield* droppedCommands(context, /^set_(false_path|multicycle_path|m(in|ax)_delay)$/, "warning");
    const empty = writtenExceptions(context).filter(({ status }) => status === "matches nothing");
    for (const [index, { exception }] of empty.entries()) {
      const [reason] = index < MOST_EXAMINED ? whyNoConnection(context, exception) : [];
      yield {
        // Constraints are often shared between modes, in some of which a case analysis leaves them idle.
        severity: reason?.origin ? "info" : "warning",
        message: `This ${commandOf(exception)} matches no path, so it does nothing. ${reason?.text ?? ""}`.trim(),
        origin: exception.origin,
        objects: namedObjects(context, exception),
        command:
          namedObjects(context, exception).length > 0
            ? `explain_path ${pathOptionsText(context, exception)}`
            : undefined,
      };
    }
  },
};

const exceptionPoint: Rule = {
  name: "exception-point",
  summary: "A false path or multicycle names, in -from or -to, a pin at which no path starts or ends.",
  *check(scene) {
    for (const { exception, status } of writtenExceptions(scene).filter(
      (each) => each.exception.effect.kind !== "path_delay",
    )) {
      const wrong = midPathPins(scene, exception);
      if (wrong.starts.length + wrong.ends.length === 0) continue;
      // A pattern such as reg/* takes in every pin of a register, and the right ones do the work.
      const isSweptIn = status !== "matches nothing" && /\*/.test(exception.origin.text);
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
      (each) => each.exception.effect.kind === "path_delay",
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

function isSynchronous({ launch, capture, startKind, kind }: TimingPath): boolean {
  return (
    startKind === "register" &&
    (kind === "register" || kind === "latch") &&
    launch !== undefined &&
    capture !== undefined &&
    rootOf(launch.clock) === rootOf(capture.clock)
  );
}

const exceptionWide: Rule = {
  name: "exception-wide",
  summary: "An exception uses a wildcard, or names more objects than at the last snapshot.",
  *check(context) {
    const { baseline, timing } = context;
    const sizes = baseline && exceptionSizes(context.modes);
    for (const { exception, decided } of writtenExceptions(context).filter((each) => each.decided.length > 0)) {
      const { origin, effect } = exception;
      const [before, now] = [baseline?.exceptionSizes.get(origin.text), sizes?.get(origin.text)];
      const found = { origin, ...evidence(context, decided), command: rewritten(context, exception) };
      if (before !== undefined && now !== undefined && now > before) {
        yield {
          ...found,
          severity: "warning",
          message: `This ${commandOf(exception)} names ${counted(now, "object")}; at the snapshot ${baseline?.name} it named ${before}.`,
        };
        continue;
      }
      // Only a star in a name counts: not all bits of a bus, nor a product in an expression.
      if (effect.kind === "path_delay" || !/[*?]/.test(origin.text.replace(/\[\*\]|\\\[\*\\\]|\[expr[^\]]*\]/g, "")))
        continue;
      const cut = endpointsOf(decided.filter(isSynchronous)).length;
      const isSweeping =
        effect.kind === "false_path" &&
        (2 * cut > timing.totals(LATE).endpoints || (cut > 0 && /[\s{"]\*[\s}\]"]/.test(`${origin.text} `)));
      yield {
        ...found,
        severity: isSweeping ? "warning" : "info",
        message: (names) =>
          `A wildcard lets this ${commandOf(exception)} reach ${counted(names.length, "endpoint")}${cut > 0 ? `, ${cut} of them on synchronous paths` : ""}. It will also take in whatever is named alike later.`,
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
        command: rewritten(scene, exception, { throughs: exception.throughs.toSpliced(index, 1) }),
      };
    }
  },
};

const exceptionOverlap: Rule = {
  name: "exception-overlap",
  summary: "Another exception, or a clock group, masks an exception on some or all of its paths.",
  *check(scene) {
    for (const { exception, status, overridden, overriders } of writtenExceptions(scene).filter(
      (each) => each.overridden.length > 0,
    )) {
      const isWhole = status === "overridden";
      const [{ citation, reason }] = overriders;
      const { objects, witness } = evidence(scene, overridden);
      yield {
        severity: isWhole && exception.effect.kind !== "false_path" ? "warning" : "info",
        message: (names) =>
          `This ${commandOf(exception)} ${isWhole ? "never takes effect. It" : `is masked at ${counted(names.length, "endpoint")}, where it`} loses to ${citation}: ${reason}.`,
        origin: exception.origin,
        objects,
        witness,
        command: `explain_path -from ${word(scene.netlist.pinName(overridden[0].startpoint))} -to ${word(objects[0])}`,
      };
    }
  },
};

function falsePaths(scene: SceneDesign): ExceptionCoverage[] {
  return writtenExceptions(scene).filter(({ exception }) => exception.effect.kind === "false_path");
}

const falseButLive: Rule = {
  name: "false-but-live",
  summary: "A false path cuts a synchronous path along which a change can travel, as a simulation shows.",
  *check(scene) {
    for (const { exception, decided } of falsePaths(scene).slice(0, MOST_EXAMINED)) {
      const paths = decided.filter((path) => isSynchronous(path) && path.launch?.clock === path.capture?.clock);
      const live = paths.slice(0, MOST_WITNESSES).find((path) => isSensitizable(scene, path));
      if (!live) continue;
      // Points along the way claim that the logic blocks the path; ends alone may mean that the source never changes.
      const claimsLogic = exception.throughs.length > 1;
      yield {
        severity: claimsLogic ? "warning" : "info",
        message: `This false path cuts a path within ${live.launch?.clock.name} that the logic does not block. It is safe only if ${scene.netlist.pinName(live.startpoint)} is steady, or those values never occur, whenever the data is used.`,
        origin: exception.origin,
        objects: pinNames(scene, [live.endpoint]),
        witness: `${describePath(scene, live)}, which takes ${ns(live.arrival - (live.launch?.time ?? 0))}`,
        command: `set_multicycle_path <cycles> ${pathOptionsText(scene, exception)}`,
      };
    }
  },
};

const resetCut: Rule = {
  name: "reset-cut",
  summary: "A false path removes the recovery and removal checks of a register that is no reset synchroniser.",
  *check(scene) {
    for (const { exception, decided } of falsePaths(scene)) {
      const resets = decided.filter(({ kind, capture }) => kind === "asynchronous" && capture);
      const exposed = new Set(endpointsOf(resets).filter((pin) => !isResetSynchroniser(scene, pin)));
      if (exposed.size === 0) continue;
      yield {
        severity: "warning",
        message: (names) =>
          `This false path also cuts the release of the reset at ${counted(names.length, "register")}, which may then leave reset in different cycles. Release it through a synchroniser, and cut only the path into that.`,
        origin: exception.origin,
        ...evidence(
          scene,
          resets.filter(({ endpoint }) => exposed.has(endpoint)),
        ),
        command: "set_false_path -to <the reset pins of the synchroniser>",
      };
    }
  },
};

const delayEaten: Rule = {
  name: "delay-eaten",
  summary: "Port delays count against a max or min delay.",
  *check(scene) {
    const outside = (path: TimingPath): number =>
      (path.inputDelay?.value ?? 0) + (path.kind === "output" ? (path.side === LATE ? path.margin : -path.margin) : 0);
    for (const { exception, decided } of writtenExceptions(scene)) {
      const { effect, origin } = exception;
      const paths = decided.filter((path) => outside(path) !== 0);
      if (effect.kind !== "path_delay" || paths.length === 0) continue;
      yield {
        severity: "warning",
        message: `Port delays of ${ns(outside(paths[0]))} count against this ${commandOf(exception)} of ${ns(effect.delay)}, which leaves ${ns(effect.delay - outside(paths[0]))} for the design.`,
        origin,
        ...evidence(scene, paths),
        command: `${commandOf(exception)} ${timeWord(scene, effect.delay + outside(paths[0]))} ${pathOptionsText(scene, exception)}`,
      };
    }
  },
};

export const exceptionRules = [
  exceptionEmpty,
  exceptionPoint,
  exceptionWide,
  throughRedundant,
  exceptionOverlap,
  falseButLive,
  resetCut,
  delayEaten,
  pathBroken,
];
