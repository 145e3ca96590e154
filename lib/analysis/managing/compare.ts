import { isDeepStrictEqual } from "node:util";
import {
  type Constraints,
  type Exception,
  type LimitKind,
  limitKey,
  type Origin,
  type PathSpecification,
  type Setting,
} from "../../constraints/model.ts";
import type { Corner } from "../../design/corner.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { checkName, EARLY, edgeName, LATE, type Side } from "../../support/edges.ts";
import { describeLocation } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { Timer } from "../../timing/timer.ts";
import type { Clock, Timing, TimingPath } from "../../timing/types.ts";
import { haveOneWaveform } from "../insight/clock-relations.ts";
import type { SceneDesign } from "../reports/scene.ts";
import { type Cause, whyOnlyOneTimes, whySlackMoves, withOrigins } from "./cause.ts";
import { findDistinctions, type Subject } from "./distinctions.ts";

/** What both sets of constraints are applied to. */
export interface Bench {
  readonly netlist: Netlist;
  readonly corner: Corner;
  readonly monitor: Monitor;
}

export interface CompareOptions {
  /** What the two sets are called in causes; by default A and B. */
  readonly names?: readonly [string, string];
  /** In ns: slacks that differ by no more are equal. */
  readonly tolerance?: number;
  /** Paths that match any of these are left out. They may not name clocks. */
  readonly ignoring?: readonly PathSpecification[];
}

export type Direction = "tighter" | "looser";
export type Verdict = "equal" | Direction | "mixed";

/** A path that really has another slack in the second set than in the first. */
export interface Witness {
  readonly startpoint: string;
  readonly endpoint: string;
  readonly launchClock?: string;
  readonly captureClock?: string;
  /** In the first set and in the second; +Infinity where it is not timed. For a latch, the time to its last deadline. */
  readonly slacks: readonly [number, number];
  readonly points: readonly { readonly pin: string; readonly edge: "rise" | "fall" }[];
}

/** All that differs in one direction for one reason. */
export interface Difference extends Cause {
  readonly direction: Direction;
  readonly check: "setup" | "hold" | "limit";
  readonly endpointCount: number;
  /** The path that moves most; a limit has none. */
  readonly witness?: Witness;
}

export interface Comparison {
  /** Of the second set against the first: `tighter` if no path is looser and some are tighter. */
  readonly verdict: Verdict;
  readonly names: readonly [string, string];
  /** Looser ones first, then the most endpoints first. */
  readonly differences: readonly Difference[];
  readonly endpointCount: number;
  readonly classCount: number;
  /** Every difference is real; these say where one could have been missed. */
  readonly caveats: readonly string[];
}

export const DEFAULT_TOLERANCE = 1e-4;
const MARKER_ORIGIN: Origin = { location: {}, text: "a class of paths", implied: "derived" };

/** A borrowing latch shows zero slack however late its data is, so the time that is left to borrow counts too. */
function roomOf(path: TimingPath | undefined): number {
  if (!path) return Number.POSITIVE_INFINITY;
  return path.slack + (path.borrowing ? path.borrowing.limit - path.borrowing.borrowed : 0);
}

interface Finding {
  readonly direction: Direction;
  readonly side: Side;
  readonly cause: Cause;
  readonly endpoints: Set<number>;
  /** The witness in each set that has it, and in the one where it is tighter. */
  paths: readonly (TimingPath | undefined)[];
  path: TimingPath;
  slacks: readonly [number, number];
}

class Comparer {
  readonly findings = new Map<string, Finding>();
  classCount = 0;
  private readonly timings: readonly Timing[];
  private readonly markers: ReadonlyMap<Exception, number>;
  private readonly settings: Required<CompareOptions> & Bench;

  constructor(timings: readonly Timing[], markers: readonly Exception[], settings: Comparer["settings"]) {
    this.timings = timings;
    this.markers = new Map(markers.map((marker, index) => [marker, index]));
    this.settings = settings;
  }

  /** A path's slack under a set is its worst under any pair of clocks, so the clocks' names do not matter. */
  compareAt(endpoint: number, side: Side): void {
    const classes = new Map<string, (TimingPath | undefined)[]>();
    for (const [index, timing] of this.timings.entries()) {
      for (const path of timing.pathClasses(endpoint, side)) {
        const matched = path
          .matched()
          .flatMap((exception) => this.markers.get(exception) ?? [])
          .sort((a, b) => a - b);
        if (matched[0] < this.settings.ignoring.length) continue;
        const key = `${path.endEdge} ${path.kind === "data" && path.capture?.pin} ${matched}`;
        const worst = classes.get(key) ?? [undefined, undefined];
        classes.set(key, worst);
        if (!worst[index] || roomOf(path) < roomOf(worst[index])) worst[index] = path;
      }
    }
    for (const paths of classes.values()) {
      const slacks = [roomOf(paths[0]), roomOf(paths[1])] as const;
      if (slacks.some(Number.isFinite)) this.classCount++;
      if (Math.abs(slacks[1] - slacks[0]) > this.settings.tolerance) this.note(paths, slacks, side);
    }
  }

  /** The worst path on the tighter side is a true witness: on the other side, even the class's worst has more slack. */
  private note(paths: readonly (TimingPath | undefined)[], slacks: readonly [number, number], side: Side): void {
    const { names, netlist } = this.settings;
    const tighter = slacks[1] < slacks[0] ? 1 : 0;
    const direction = tighter === 1 ? "tighter" : "looser";
    const path = paths[tighter] as TimingPath;
    const other = { untimed: paths[1 - tighter]?.untimed, timing: this.timings[1 - tighter], name: names[1 - tighter] };
    const cause = slacks.every(Number.isFinite)
      ? whySlackMoves(paths as [TimingPath, TimingPath], names)
      : whyOnlyOneTimes(path, tighter, other, netlist);
    const key = [
      direction,
      side,
      cause.summary,
      ...cause.origins.map((origin) => origin && describeLocation(origin.location) + origin.text),
    ].join("\n");
    const finding = this.findings.get(key) ?? { direction, side, cause, endpoints: new Set(), paths, path, slacks };
    this.findings.set(key, finding);
    finding.endpoints.add(path.endpoint);
    const moves = (pair: readonly number[]): number => Math.round(Math.abs(pair[1] - pair[0]) * 1e5);
    const isClearer =
      moves(slacks) === moves(finding.slacks)
        ? slacks[tighter] < finding.slacks[tighter]
        : moves(slacks) > moves(finding.slacks);
    if (isClearer) Object.assign(finding, { paths, path, slacks });
  }
}

function differenceOf(finding: Finding, scenes: readonly SceneDesign[]): Difference {
  const { direction, side, endpoints, paths, path, slacks } = finding;
  const [{ netlist }] = scenes;
  const cause = withOrigins(finding.cause, paths, scenes);
  const witness = {
    startpoint: netlist.pinName(path.startpoint),
    endpoint: netlist.pinName(path.endpoint),
    launchClock: path.launch?.clock.name,
    captureClock: path.capture?.clock.name,
    slacks,
    points: path.points().map(({ pin, edge }) => ({ pin: netlist.pinName(pin), edge: edgeName(edge) })),
  };
  return { ...cause, direction, check: checkName(side), endpointCount: endpoints.size, witness };
}

/** Design rules and pulse widths belong to no path; they are compared object by object. */
function limitDifferences(sets: readonly Constraints[]): Difference[] {
  const limits = sets.map(({ limits, minPulseWidths }) => {
    const widths = [...minPulseWidths.entries()].flatMap(([scope, { value }]) =>
      value.flatMap((width, edge): [string, Setting][] => (width ? [[`min_pulse_width ${scope} ${edge}`, width]] : [])),
    );
    return new Map<string, Setting>([...limits.entries(), ...widths]);
  });
  const found = new Map<string, Difference>();
  for (const key of new Set(limits.flatMap((some) => [...some.keys()]))) {
    const [kind] = key.split(" ");
    const sign = kind.startsWith("max") ? 1 : -1;
    // The limit of the whole design holds too, so a laxer one on a part of it changes nothing.
    const [a, b] = limits.map((some) => {
      const whole = kind === "min_pulse_width" ? undefined : some.get(limitKey({ kind: kind as LimitKind, scope: {} }));
      const own = some.get(key);
      return own && whole && sign * own.value < sign * whole.value ? own : (whole ?? own);
    });
    const [before, after] = [a, b].map((limit) => (limit ? limit.value * sign : Number.POSITIVE_INFINITY));
    if (!(Math.abs(after - before) > 1e-12)) continue;
    const direction = after < before ? "tighter" : "looser";
    const known = found.get(kind + direction);
    const first = {
      direction,
      check: "limit",
      summary: `set_${kind} differs`,
      origins: [a?.origin, b?.origin],
    } as const;
    found.set(kind + direction, { ...(known ?? first), endpointCount: (known?.endpointCount ?? 0) + 1 });
  }
  return [...found.values()];
}

/** A duty cycle that no path feels still decides the pulse-width checks of the library. */
function pulseCaveats([first, second]: readonly Timing[]): string[] {
  const highTime = ({ waveform }: Clock): number => waveform[1] - waveform[0];
  const isReshaped = (clock: Clock, other: Clock): boolean =>
    other.definition.pins.some((pin) => clock.definition.pins.includes(pin)) &&
    Math.abs(other.period - clock.period) < DEFAULT_TOLERANCE &&
    Math.abs(highTime(other) - highTime(clock)) > DEFAULT_TOLERANCE;
  const isKept = (clock: Clock): boolean =>
    first
      .clocks()
      .some(
        (other) => isDeepStrictEqual(other.definition.pins, clock.definition.pins) && haveOneWaveform(other, clock),
      );
  return second
    .clocks()
    .filter((clock) => !isKept(clock) && first.clocks().some((other) => isReshaped(clock, other)))
    .map(
      ({ name }) =>
        `The duty cycle of ${name} differs. That also changes its pulse-width checks, which are no part of this answer.`,
    );
}

/** Compares two sets of constraints by what they demand of every path, whatever their text and their clocks' names. */
export function compareConstraints(
  bench: Bench,
  first: Constraints,
  second: Constraints,
  options: CompareOptions = {},
): Comparison {
  const { netlist, corner, monitor } = bench;
  const { names = ["A", "B"], tolerance = DEFAULT_TOLERANCE, ignoring = [] } = options;
  const subjectOf = (original: Constraints): Subject => {
    const constraints = original.copy();
    return { constraints, timing: new Timer(netlist, constraints, corner, monitor) };
  };
  const subjects = [subjectOf(first), subjectOf(second)] as const;
  const { specifications, caveats } = findDistinctions(subjects, netlist, monitor);
  // A path group changes no slack, but the timer keeps the paths that it matches apart.
  const markers = [...ignoring, ...specifications].map(
    (paths): Exception => ({ ...paths, effect: { kind: "group" }, origin: MARKER_ORIGIN }),
  );
  for (const { constraints } of subjects)
    for (const [index, marker] of markers.entries()) constraints.exceptions.set(`class ${index}`, marker);

  const timings = subjects.map(({ timing }) => timing);
  const comparer = new Comparer(timings, markers, { ...bench, names, tolerance, ignoring });
  const compared = new Set<number>();
  for (const [pass, side] of ([LATE, EARLY] as const).entries()) {
    const timed = timings
      .map((timing) => timing.endpoints(side))
      .flatMap(({ pin, slack, count }) => [...pin.subarray(0, count)].filter((_, row) => Number.isFinite(slack[row])));
    const endpoints = [...new Set(timed)];
    for (const [index, endpoint] of endpoints.entries()) {
      monitor.poll();
      monitor.progress("Comparing constraints", (pass + index / endpoints.length) / 2);
      comparer.compareAt(endpoint, side);
      compared.add(endpoint);
    }
  }
  const scenes = subjects.map((subject, index) => ({ ...subject, name: names[index], netlist, corner }));
  const differences = [
    ...[...comparer.findings.values()].map((finding) => differenceOf(finding, scenes)),
    ...(ignoring.length > 0 ? [] : limitDifferences([first, second])),
  ];
  differences.sort((a, b) => a.direction.localeCompare(b.direction) || b.endpointCount - a.endpointCount);
  const directions = [...new Set(differences.map(({ direction }) => direction))];
  const verdict = directions.length > 1 ? "mixed" : (directions[0] ?? "equal");
  return {
    verdict,
    names,
    differences,
    endpointCount: compared.size,
    classCount: comparer.classCount,
    caveats: [...caveats, ...pulseCaveats(timings)],
  };
}
