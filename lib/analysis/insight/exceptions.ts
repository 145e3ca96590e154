import type { Exception, Origin, PathPoints } from "../../constraints/model.ts";
import { LATE, type Side } from "../../support/edges.ts";
import type { TimingPath } from "../../timing/types.ts";
import { cachedByRevision, type SceneDesign } from "../reports/scene.ts";
import { censusOf, endpointsOf, isCut, isTimed } from "./census.ts";
import { cite, citeException, EXCEPTION_NOUNS } from "./wording.ts";

/** What stands in the place of an exception on a path, and by which rule. */
export interface Overrider {
  readonly origin?: Origin;
  readonly citation: string;
  readonly reason: string;
}

/** `idle`: the exception is about the other side, or the path has no check for it to change. */
export type Outcome = "decides" | "moves_hold" | "idle" | Overrider;

function sidesOf({ side, effect }: Exception): (side: Side) => boolean {
  const own = side ?? (effect.kind === "multicycle" ? LATE : undefined);
  return (asked) => own === undefined || own === asked;
}

function namesObjects(points: PathPoints | undefined): boolean {
  return points !== undefined && points.pins.length + points.instances.length + points.nets.length > 0;
}

/** Within one kind, the first of these that only one of two exceptions has decides between them. */
const SPECIFICITY: readonly [string, (exception: Exception) => boolean][] = [
  ["its startpoint", ({ from }) => namesObjects(from)],
  ["its endpoint", ({ to }) => namesObjects(to)],
  ["a point that the path goes through", ({ throughs }) => throughs.length > 0],
  ["the launching clock", ({ from }) => Boolean(from?.clocks.length)],
  ["the capturing clock", ({ to }) => Boolean(to?.clocks.length)],
];

function whyBeats(winner: Exception, loser: Exception): string {
  if (winner.effect.kind !== loser.effect.kind)
    return `${EXCEPTION_NOUNS[winner.effect.kind]} beats ${EXCEPTION_NOUNS[loser.effect.kind]}`;
  const [what] = SPECIFICITY.find(([, has]) => has(winner) && !has(loser)) ?? [];
  if (what) return `it is more specific: it names ${what}`;
  return winner.effect.kind === "false_path"
    ? "both cut the path, and one is enough"
    : "they are equally specific, and it is the tighter";
}

export function winnerOf(path: TimingPath): Exception | undefined {
  if (path.untimed?.kind === "false_path") return path.untimed.exception;
  return isCut(path) ? undefined : path.exception;
}

/** What an exception that matches a path does to it. */
export function outcomeOf(exception: Exception, path: TimingPath): Outcome {
  const { effect } = exception;
  if (effect.kind === "group") return effect.name === undefined || effect.name === path.group ? "decides" : "idle";
  const winner = winnerOf(path);
  if (winner === exception) return "decides";
  if (path.setupMulticycle === exception && isTimed(path)) return "moves_hold";
  if (!sidesOf(exception)(path.side)) return "idle";
  if (path.untimed?.kind === "clock_groups") {
    const { origin } = path.untimed.groups;
    return {
      origin,
      citation: cite(origin, "set_clock_groups"),
      reason: "clock groups cut a path before any exception is looked at",
    };
  }
  if (winner) return { origin: winner.origin, citation: citeException(winner), reason: whyBeats(winner, exception) };
  if (isCut(path)) return { citation: "the dialect's rule", reason: "it does not time paths between unrelated clocks" };
  // A false path from a port with no delay still says what its author meant: the port is not to be timed.
  return effect.kind === "false_path" ? "decides" : "idle";
}

export interface ExceptionCoverage {
  readonly exception: Exception;
  readonly status: "active" | "partly overridden" | "overridden" | "matches nothing" | "no timed path";
  /** The endpoints at which it decides a path, and those at which another constraint does. */
  readonly endpoints: readonly number[];
  readonly overriddenEndpoints: readonly number[];
  readonly overriders: readonly Overrider[];
  readonly decided: readonly TimingPath[];
  readonly overridden: readonly TimingPath[];
  /** Among the paths that it decides; +Infinity if it cuts them. */
  readonly worstSlack: number;
}

function coverageOf(exception: Exception, paths: readonly TimingPath[]): ExceptionCoverage {
  const [decided, overridden]: TimingPath[][] = [[], []];
  const overriders = new Map<string, Overrider>();
  for (const path of paths) {
    const outcome = outcomeOf(exception, path);
    if (outcome === "decides") decided.push(path);
    if (typeof outcome === "string") continue;
    overridden.push(path);
    overriders.set(outcome.citation, outcome);
  }
  const whenDeciding = overridden.length > 0 ? "partly overridden" : "active";
  const otherwise = overridden.length > 0 ? "overridden" : paths.length > 0 ? "no timed path" : "matches nothing";
  return {
    exception,
    status: decided.length > 0 ? whenDeciding : otherwise,
    endpoints: endpointsOf(decided),
    overriddenEndpoints: endpointsOf(overridden),
    overriders: [...overriders.values()],
    decided,
    overridden,
    worstSlack: decided.reduce((worst, { slack }) => Math.min(worst, slack), Infinity),
  };
}

/** Every exception but `group_path`, in the order written. */
export function exceptionCoverage(scene: SceneDesign): ExceptionCoverage[] {
  const { matches } = censusOf(scene);
  return [...scene.constraints.exceptions.values()]
    .filter(({ effect }) => effect.kind !== "group")
    .map((exception) => coverageOf(exception, matches.get(exception) ?? []));
}

/** The exceptions that the user wrote, each with what it does. */
export const writtenExceptions = cachedByRevision((scene): ExceptionCoverage[] =>
  exceptionCoverage(scene).filter(({ exception }) => !exception.origin.implied),
);

/** The clocks of a list that has nothing else. */
export function onlyClocks(points: PathPoints | undefined): readonly string[] {
  return points && points.edge === undefined && points.pins.length + points.instances.length + points.nets.length === 0
    ? points.clocks
    : [];
}
