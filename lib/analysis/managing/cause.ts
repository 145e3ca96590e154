import type { Exception, Origin } from "../../constraints/model.ts";
import { type Netlist, TOP } from "../../design/netlist/netlist.ts";
import type { ClockEvent, Timing, TimingPath, UntimedReason } from "../../timing/types.ts";
import { isTimed } from "../insight/census.ts";
import { haveOneWaveform } from "../insight/clock-relations.ts";
import { constraintsOn } from "../insight/explain/constraints.ts";
import { constantSource } from "../insight/untimed.ts";
import { EXCEPTION_NOUNS } from "../insight/wording.ts";
import { latencyOf } from "../reports/path-facts.ts";
import type { SceneDesign } from "../reports/scene.ts";

/** Why a path's slack differs, with the constraints behind it in each set. */
export interface Cause {
  readonly summary: string;
  readonly origins: readonly [Origin | undefined, Origin | undefined];
}

const SETS_DELAYS =
  /^\s*set_(load|driv|resistance|port_fanout|\w+_transition|timing_derate|wire_load|ideal_|assigned_|propagated|case_)/;

const UNTIMED: Readonly<Record<UntimedReason["kind"], string>> = {
  false_path: "a false path cuts it",
  clock_groups: "clock groups cut it",
  unrelated_clocks: "its clocks are unrelated",
  no_launch_clock: "no clock or input delay launches it",
  no_capture_clock: "no clock captures it",
  no_check: "nothing checks its end",
};

function untimedOrigin(reason: UntimedReason): Origin | undefined {
  return reason.kind === "false_path"
    ? reason.exception.origin
    : reason.kind === "clock_groups"
      ? reason.groups.origin
      : undefined;
}

/** Why the other set has no such path at all. */
function blockage(path: TimingPath, other: Timing, netlist: Netlist): { summary: string; origin?: Origin } {
  const points = path.points();
  for (const [index, { pin, edge }] of points.entries()) {
    const steps =
      index === 0
        ? []
        : other
            .fanin(pin)
            .filter(
              ({ from, arc }) =>
                from === points[index - 1].pin &&
                (!arc || (arc.toEdge === edge && arc.fromEdge === points[index - 1].edge)),
            );
    if (steps.length === 0 || steps.some((step) => !step.blockage)) continue;
    const { blockage: why } = steps[0];
    if (why?.kind === "disabled") return { summary: "an arc of it is disabled", origin: why.origin };
    const { origin } = constantSource({ timing: other }, why?.kind === "constant" ? why.pin : pin);
    return {
      summary: why?.kind === "constant" || why?.kind === "condition" ? "a constant blocks it" : "an arc of it is cut",
      origin,
    };
  }
  const isOnPath = (pin: number): boolean => points.some((point, index) => index > 0 && point.pin === pin);
  const clock = other.clocks().find(({ definition }) => definition.pins.some(isOnPath));
  if (clock) return { summary: "a clock starts on it, and stops the data", origin: clock.definition.origin };
  const isPort = netlist.pinInstance[path.startpoint] === TOP;
  return { summary: isPort && path.startKind === "input" ? UNTIMED.no_launch_clock : "it has no such path or check" };
}

/** One set times `path`; in the other, `untimed` stands for it, if anything does. `timedIn` is 0 or 1. */
export function whyOnlyOneTimes(
  path: TimingPath,
  timedIn: number,
  { untimed, timing, name }: { readonly untimed?: UntimedReason; readonly timing: Timing; readonly name: string },
  netlist: Netlist,
): Cause {
  const { summary, origin } = untimed
    ? { summary: UNTIMED[untimed.kind], origin: untimedOrigin(untimed) }
    : blockage(path, timing, netlist);
  return {
    summary: `not timed in ${name}: ${summary}`,
    origins: timedIn === 0 ? [undefined, origin] : [origin, undefined],
  };
}

function deciding(path: TimingPath): Exception | undefined {
  return path.exception ?? path.setupMulticycle;
}

function relationship({ exception, launch, capture }: TimingPath): number {
  return exception?.effect.kind === "path_delay" ? exception.effect.delay : (capture?.time ?? 0) - (launch?.time ?? 0);
}

function latency(event: ClockEvent | undefined): number {
  return event ? latencyOf(event) : 0;
}

/** Of the terms of the slack, the one that moves most. */
export function whySlackMoves(paths: readonly [TimingPath, TimingPath], names: readonly string[]): Cause {
  const hasException = paths.map((path) => deciding(path) !== undefined);
  const exception = paths.map(deciding).find(Boolean);
  const where = hasException[0] === hasException[1] ? "differs" : `applies only in ${names[hasException[0] ? 0 : 1]}`;
  const [before, after] = paths.map(({ capture }) => capture?.clock);
  const changedEnd = before && after && haveOneWaveform(before, after) ? "launch" : "capture";
  const terms: [string, (path: TimingPath) => number, (path: TimingPath) => Origin | undefined][] = [
    exception
      ? [`${EXCEPTION_NOUNS[exception.effect.kind]} ${where}`, relationship, (path) => deciding(path)?.origin]
      : ["the clock edges differ", relationship, (path) => path[changedEnd]?.clock.definition.origin],
    ["the input delay differs", ({ inputDelay }) => inputDelay?.value ?? 0, ({ inputDelay }) => inputDelay?.origin],
    [
      paths[0].kind === "output" || paths[1].kind === "output"
        ? "the output delay differs"
        : "the check's margin differs",
      ({ margin }) => margin,
      (path) => path.marginOrigin,
    ],
    ["the uncertainty differs", ({ uncertainty }) => uncertainty, (path) => path.uncertaintyOrigin],
    [
      "the clock latency differs",
      ({ launch, capture }) => latency(capture) - latency(launch),
      ({ launch, capture }) => capture?.origins[0] ?? launch?.origins[0],
    ],
    ["the pessimism removed differs", ({ credit }) => credit, () => undefined],
    [
      "the limit on borrowing differs",
      ({ borrowing }) => (borrowing?.limitOrigin ? borrowing.limit : 0),
      ({ borrowing }) => borrowing?.limitOrigin,
    ],
    [
      "the delays differ, through a drive, a load, a slew or a derate",
      ({ arrival, launch, inputDelay }) => arrival - (launch?.time ?? 0) - latency(launch) - (inputDelay?.value ?? 0),
      () => undefined,
    ],
  ];
  const size = ([, value]: (typeof terms)[number]): number => Math.abs(value(paths[1]) - value(paths[0]));
  const [summary, , originOf] = terms.reduce((best, term) => (size(term) > size(best) + 1e-9 ? term : best));
  return { summary, origins: [originOf(paths[0]), originOf(paths[1])] };
}

/** Delays have no one origin, so a cause without any gets the constraints on the witness that only one set has. */
export function withOrigins(
  cause: Cause,
  paths: readonly (TimingPath | undefined)[],
  scenes: readonly SceneDesign[],
): Cause {
  const [first, second] = paths;
  if (cause.origins.some(Boolean) || !first || !second || !isTimed(first) || !isTimed(second)) return cause;
  const touching = [first, second].map((path, index) =>
    constraintsOn(scenes[index], path).flatMap(({ origin }) => (origin && SETS_DELAYS.test(origin.text) ? origin : [])),
  );
  const ownOf = (index: number): Origin | undefined =>
    touching[index].findLast(({ text }) => !touching[1 - index].some((other) => other.text === text));
  return { ...cause, origins: [ownOf(0), ownOf(1)] };
}
