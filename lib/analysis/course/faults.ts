import type { Constraints, Origin } from "../../constraints/model.ts";
import { pinPoints } from "../../constraints/path-points.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { EARLY, LATE, type Side } from "../../support/edges.ts";
import { Timer } from "../../timing/timer.ts";
import type { Timing, TimingPath } from "../../timing/types.ts";
import { circuitPins, pathPins, pathSchematic, type Schematic, schematicOf } from "../explore/schematic.ts";
import { foldCircuit } from "../explore/schematic-chains.ts";
import { type Bench, compareConstraints, DEFAULT_TOLERANCE, type Difference } from "../managing/compare.ts";

export type CheckName = "setup" | "hold";

/** What an answer is held to. */
export interface Standard {
  /** `same`: every path has the solution's slack. `met`: the same paths are timed, and none fails. */
  readonly goal: "same" | "met";
  /** In ns. */
  readonly tolerance?: number;
  /** By default both. */
  readonly only?: CheckName;
  /** Each register must also get the solution's clock edges, which a path within one clock cannot tell. */
  readonly waveforms?: boolean;
}

export interface PathFault {
  /** `untimed`: only the solution times the path. `timed`: only the answer does. */
  readonly kind: "untimed" | "timed" | "slack" | "failing";
  readonly check: CheckName;
  readonly pins: readonly string[];
  /** Under the answer and under the solution; +Infinity where the path is not timed. */
  readonly slack: number;
  readonly expected?: number;
  readonly cause?: string;
  /** The answer's constraint that is behind it. The solution's is never given. */
  readonly origin?: Origin;
}

export interface WaveformFault {
  readonly kind: "waveform";
  readonly pin: string;
  /** The period, then the times of the rises and of the falls within it, of each clock that arrives. */
  readonly found: readonly EdgeTimes[];
}

export interface EdgeTimes {
  readonly period: number;
  readonly rises: readonly number[];
  readonly falls: readonly number[];
}

export type Fault = PathFault | WaveformFault | { readonly kind: "other"; readonly message: string };

const SIDE_OF: Readonly<Record<CheckName, Side>> = { setup: LATE, hold: EARLY };
const NAMES = ["the solution", "your answer"] as const;
/** A path that is lost matters most, as it looks like success. */
const ORDER: readonly Fault["kind"][] = ["untimed", "waveform", "timed", "failing", "slack", "other"];
const MOST_PARTS_DRAWN_WHOLE = 40;

export function timerFor({ netlist, corner, monitor }: Bench, constraints: Constraints): Timing {
  return new Timer(netlist, constraints, corner, monitor);
}

function faultOf({ check, summary, origins, witness }: Difference): Fault {
  if (!witness || check === "limit") return { kind: "other", message: `${summary} from the solution's.` };
  const [expected, slack] = witness.slacks;
  const kind = !Number.isFinite(slack) ? "untimed" : Number.isFinite(expected) ? "slack" : "timed";
  // Why the solution leaves a path untimed would be the answer.
  const cause = kind === "timed" ? undefined : summary.replace(`not timed in ${NAMES[1]}: `, "");
  return { kind, check, pins: witness.points.map(({ pin }) => pin), slack, expected, cause, origin: origins[1] };
}

function edgesAt(timing: Timing, pin: number): EdgeTimes[] {
  const arrivals = timing.clocksAt(pin);
  const round = (time: number): number => Number(time.toFixed(6));
  return [...new Set(arrivals.map(({ clock }) => clock))].map((clock) => {
    const { period, waveform } = clock;
    const [rises, falls] = [0, 1].map((wanted) =>
      arrivals
        .filter((arrival) => arrival.clock === clock && arrival.pinEdge === wanted)
        .flatMap(({ edge }) => waveform.filter((_, at) => at % 2 === edge))
        .map((time) => round(((time % period) + period) % period) % round(period))
        .sort((a, b) => a - b),
    );
    return { period: round(period), rises, falls };
  });
}

function waveformFaults(bench: Bench, solution: Constraints, answer: Constraints): Fault[] {
  const { netlist } = bench;
  const timings = [solution, answer].map((constraints) => timerFor(bench, constraints));
  const key = (clocks: readonly EdgeTimes[]): string =>
    [...new Set(clocks.map((clock) => JSON.stringify(clock)))].sort().join();
  for (const pin of timings[0].startpoints()) {
    if (netlist.pinInstance[pin] === TOP) continue;
    const [expected, found] = timings.map((timing) => edgesAt(timing, pin));
    if (key(expected) !== key(found)) return [{ kind: "waveform", pin: netlist.pinName(pin), found }];
  }
  return [];
}

function failingPaths(bench: Bench, answer: Constraints, { only, tolerance = DEFAULT_TOLERANCE }: Standard): Fault[] {
  const timing = timerFor(bench, answer);
  return (only ? [only] : (["setup", "hold"] as const)).flatMap((check) =>
    timing.findPaths({ side: SIDE_OF[check], totalCount: 1, maxSlack: -tolerance }).map(
      (path): Fault => ({
        kind: "failing",
        check,
        pins: path.points().map(({ pin }) => bench.netlist.pinName(pin)),
        slack: path.slack,
      }),
    ),
  );
}

/** How an answer falls short of a solution, the gravest first; none if it is as good. */
export function findFaults(bench: Bench, solution: Constraints, answer: Constraints, standard: Standard): Fault[] {
  const { goal, tolerance, only, waveforms } = standard;
  const differing = compareConstraints(bench, solution, answer, { names: NAMES, tolerance })
    .differences.filter(({ check }) => only === undefined || check === only || check === "limit")
    .map(faultOf);
  const faults = [
    ...differing.filter(({ kind }) => goal === "same" || kind !== "slack"),
    ...(goal === "met" ? failingPaths(bench, answer, standard) : []),
    ...(waveforms ? waveformFaults(bench, solution, answer) : []),
  ];
  // Within a kind, the path that is easiest to understand: one of data rather than a clock used as data, then setup.
  const sources = [...solution.clocks.values()].flatMap(({ pins }) => pins.map((pin) => bench.netlist.pinName(pin)));
  const obscurity = (fault: Fault): number =>
    "pins" in fault ? 2 * Number(sources.includes(fault.pins[0])) + Number(fault.check === "hold") : 0;
  const rank = (fault: Fault): number => 4 * ORDER.indexOf(fault.kind) + obscurity(fault);
  return faults.sort((a, b) => rank(a) - rank(b));
}

/** The circuit with a fault's path picked out, under constraints that time it. */
export function faultSchematic(
  bench: Bench,
  constraints: Constraints,
  { pins, check }: PathFault,
): Schematic | undefined {
  const { netlist } = bench;
  const timing = timerFor(bench, constraints);
  const points = pins.map((name) => {
    const pin = netlist.findPin(name);
    return pinPoints([pin === NONE ? netlist.findPort(name) : pin]);
  });
  const query = { from: points[0], throughs: points.slice(1, -1), to: points.at(-1) };
  const path: TimingPath | undefined = timing.findPaths({ ...query, side: SIDE_OF[check], totalCount: 1 }).at(0);
  if (!path) return undefined;
  const whole = circuitPins(netlist, MOST_PARTS_DRAWN_WHOLE);
  return whole
    ? foldCircuit(schematicOf(netlist, timing, whole, { path }))
    : pathSchematic(netlist, timing, path, pathPins(path, false));
}
