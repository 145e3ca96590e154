import type { Exception } from "../../../constraints/model.ts";
import { checkName, LATE } from "../../../support/edges.ts";
import type { Clock, TimingPath } from "../../../timing/types.ts";
import { checkOf, clockArrivalTime, pathDelayOf } from "../../reports/path-facts.ts";
import { type PathSearch, searchPaths, specificationOf, worstFirst } from "../../reports/path-search.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { isTimed } from "../census.ts";
import { outcomeOf } from "../exceptions.ts";
import { whyNoConnection, whyNoPaths } from "../no-path.ts";
import { type Statement, whyUntimed } from "../untimed.ts";
import { citeException, ns } from "../wording.ts";
import { type Advice, adviseOn } from "./advice.ts";
import { type BudgetTerm, budgetOf, dataDelays } from "./budget.ts";
import { constraintsOn } from "./constraints.ts";
import { defaultGapOf, explainEdges, onRealEdges, relationshipOf, siblingOf, TIME_EPSILON } from "./edges.ts";
import { supplyStatements } from "./supply.ts";

const MOST_OTHER_PATHS = 4;

export interface ClockShape {
  readonly name: string;
  readonly period: number;
  readonly waveform: readonly number[];
}

/** From a launching edge to a capturing one. `default` is where the check would be without its exceptions. */
export interface CheckArrow {
  readonly check: ReturnType<typeof checkOf> | "max delay" | "min delay";
  readonly role: "explained" | "other" | "default" | "cut";
  readonly launch: number;
  readonly capture: number;
}

export interface PathWaveform {
  readonly launch: ClockShape;
  readonly capture: ClockShape;
  readonly arrows: readonly CheckArrow[];
  /** From the launching edge to the arrival, in order; cells and wires are each summed. */
  readonly data: readonly {
    readonly kind: "clock" | "outside" | "cell" | "wire";
    readonly start: number;
    readonly end: number;
  }[];
  readonly arrival: number;
  readonly required?: number;
}

export interface PathExplanation {
  /** The finding, in a sentence. */
  readonly verdict: string;
  readonly scene: string;
  readonly startpoint?: string;
  readonly endpoint?: string;
  /** +Infinity if the path is not timed, or does not exist. */
  readonly slack: number;
  readonly whyNotTimed: readonly Statement[];
  readonly edges: readonly Statement[];
  /** Adds up to the slack. */
  readonly budget: readonly BudgetTerm[];
  readonly constraints: readonly Statement[];
  readonly exceptions: readonly Statement[];
  /** What the voltages of a rail result do to the path, if they have been applied. */
  readonly supply?: readonly Statement[];
  /** Those to the same endpoint that are not timed, and so might hide behind this one. */
  readonly otherPaths: readonly Statement[];
  readonly advice: readonly Advice[];
  readonly waveform?: PathWaveform;
}

function exceptionStatement(exception: Exception, path: TimingPath): Statement {
  const outcome = outcomeOf(exception, path);
  const { origin, effect } = exception;
  const say = (text: string): Statement => ({ text: `${citeException(exception)} ${text}`, origin });
  if (typeof outcome !== "string") return say(`matches, but loses to ${outcome.citation}: ${outcome.reason}.`);
  if (outcome === "moves_hold") return say("is for setup, but it moves the hold edge with it.");
  if (effect.kind === "group")
    return say(
      outcome === "decides"
        ? `puts the path in the group ${path.group}.`
        : "matches, but another group takes the path.",
    );
  if (outcome === "decides" && effect.kind === "path_delay" && !isTimed(path))
    return say("matches, and its -datapath_only drops the hold check.");
  if (outcome === "decides")
    return say(
      effect.kind === "false_path" ? "matches and wins: it cuts the path." : "matches and wins: it decides this check.",
    );
  const own = exception.side ?? (effect.kind === "multicycle" ? LATE : path.side);
  return say(
    own === path.side
      ? "matches, but the path has no check for it to change."
      : `matches, but it is for ${checkName(own)} only.`,
  );
}

function shapeOf({ name, period, waveform }: Clock): ClockShape {
  return { name, period, waveform };
}

function arrowsOf(scene: SceneDesign, path: TimingPath): CheckArrow[] {
  const { launch, capture, side } = path;
  if (!launch || !capture) return [];
  const arrow = (role: CheckArrow["role"], of: TimingPath, from: number, gap: number): CheckArrow => ({
    check:
      role === "default" || role === "cut" || !pathDelayOf(of)
        ? checkOf(of)
        : of.side === LATE
          ? "max delay"
          : "min delay",
    role,
    launch: from,
    capture: from + gap,
  });
  const pair = scene.timing.edgePair(launch.clock, launch.edge, capture.clock, capture.edge, side);
  if (!isTimed(path)) return [arrow("cut", path, pair.launch, pair.capture - pair.launch)];
  /** The same pair of edges comes round again whenever both clocks do: draw it from the path's launch if it can be. */
  const nearby = (start: number): number => {
    const cycles = (launch.time - start) / capture.clock.period;
    return Math.abs(cycles - Math.round(cycles)) < TIME_EPSILON ? launch.time : start;
  };
  const gapOf = (of: TimingPath): number => pathDelayOf(of)?.delay ?? relationshipOf(of);
  const arrows = [arrow("explained", path, launch.time, gapOf(path))];
  const defaultGap = defaultGapOf(scene, path);
  if (Math.abs(gapOf(path) - defaultGap) > TIME_EPSILON && !path.borrowing)
    arrows.push(arrow("default", path, nearby(pair.launch), defaultGap));
  const found = siblingOf(scene, path);
  const sibling = found && onRealEdges(found);
  if (sibling?.launch) arrows.push(arrow("other", sibling, nearby(sibling.launch.time), gapOf(sibling)));
  return arrows;
}

function waveformOf(scene: SceneDesign, path: TimingPath): PathWaveform | undefined {
  const { launch, capture, arrival } = path;
  if (!launch || !capture) return undefined;
  const points = path.points();
  const { wire } = dataDelays(points);
  const clocked = clockArrivalTime(launch);
  const ends = [launch.time, clocked, points[0].time, arrival - wire, arrival];
  const kinds = ["clock", "outside", "cell", "wire"] as const;
  const data = kinds.map((kind, index) => ({ kind, start: ends[index], end: ends[index + 1] }));
  return {
    launch: shapeOf(launch.clock),
    capture: shapeOf(capture.clock),
    arrows: arrowsOf(scene, path),
    data: isTimed(path) ? data.filter(({ start, end }) => Math.abs(end - start) > TIME_EPSILON) : [],
    arrival,
    required: isTimed(path) ? path.required : undefined,
  };
}

function describeOutcome(path: TimingPath): string {
  const { slack, borrowing } = path;
  const check = checkOf(path);
  if (!isTimed(path)) return `is not timed for ${check}`;
  if (slack < 0) return `fails ${check} by ${ns(-slack)}`;
  return borrowing?.borrowed
    ? `meets ${check} by borrowing ${ns(borrowing.borrowed)}`
    : `meets ${check} with ${ns(slack)} to spare`;
}

/** For each reason why other paths to the same end are not timed, one of them. */
function untimedBeside(scene: SceneDesign, path: TimingPath): Statement[] {
  const { netlist, timing } = scene;
  const told = new Set(isTimed(path) ? [] : whyUntimed(scene, path).map(({ text }) => text));
  const classes = timing.pathClasses(path.endpoint, path.side);
  const isTimedOtherwise = ({ startpoint, untimed }: TimingPath): boolean =>
    untimed?.kind === "no_check" ||
    (untimed?.kind === "no_launch_clock" && classes.some((each) => isTimed(each) && each.startpoint === startpoint));
  return classes
    .filter((other) => !isTimed(other) && !isTimedOtherwise(other))
    .flatMap((other) =>
      whyUntimed(scene, other)
        .filter(({ text }) => told.size < told.add(text).size)
        .map((why) => ({
          ...why,
          text: `The path from ${netlist.pinName(other.startpoint)} is not timed. ${why.text}`,
        })),
    )
    .slice(0, MOST_OTHER_PATHS);
}

export function explainPath(scene: SceneDesign, found: TimingPath): PathExplanation {
  const path = isTimed(found) ? onRealEdges(found) : found;
  const [startpoint, endpoint] = [path.startpoint, path.endpoint].map((pin) => scene.netlist.pinName(pin));
  const { slack } = path;
  const budget = isTimed(path) ? budgetOf(path) : [];
  return {
    verdict: `The path from ${startpoint} to ${endpoint} ${describeOutcome(path)}.`,
    scene: scene.name,
    startpoint,
    endpoint,
    slack,
    whyNotTimed: isTimed(path) ? [] : whyUntimed(scene, path),
    edges: isTimed(path) ? explainEdges(scene, path) : [],
    budget,
    constraints: constraintsOn(scene, path),
    supply: supplyStatements(scene, path),
    exceptions: path.matched().map((exception) => exceptionStatement(exception, path)),
    otherPaths: untimedBeside(scene, path),
    advice: isTimed(path) ? adviseOn(scene, path, budget) : [],
    waveform: waveformOf(scene, path),
  };
}

/** The worst `totalCount` paths of a search; if none is timed, the longest that is not, or else why there is none. */
export function explainSearch(scenes: readonly SceneDesign[], search: PathSearch): PathExplanation[] {
  const count = search.totalCount ?? 1;
  const find = (more: Partial<PathSearch>): PathExplanation[] =>
    search.sides.flatMap((side) =>
      searchPaths(scenes, { ...search, ...more, sides: [side], groupCount: count, totalCount: count })
        .sort(worstFirst)
        .map(({ scene, path }) => explainPath(scene, path)),
    );
  const timed = find({});
  if (timed.length > 0) return timed;
  const [scene] = scenes;
  const isFilteredOut = scene.timing.findPaths({ ...specificationOf(search), side: search.sides[0] }).length > 0;
  const untimed = isFilteredOut
    ? []
    : find({ includeUntimed: true, groups: undefined, minSlack: undefined, maxSlack: undefined });
  if (untimed.length > 0) return untimed;
  const isGeneral = isFilteredOut || !(search.from ?? search.to ?? search.throughs?.[0]);
  const whyNotTimed = isGeneral ? whyNoPaths(scene, search).map((text) => ({ text })) : whyNoConnection(scene, search);
  return [
    {
      verdict: "No such path is timed.",
      scene: scene.name,
      slack: Infinity,
      whyNotTimed,
      edges: [],
      budget: [],
      constraints: [],
      exceptions: [],
      otherPaths: [],
      advice: [],
    },
  ];
}
