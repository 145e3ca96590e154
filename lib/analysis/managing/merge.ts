import type { Constraints } from "../../constraints/model.ts";
import { pointsOf } from "../../constraints/path-points.ts";
import { clocks, type Statement } from "../../constraints/writing/statement.ts";
import { statementsOf } from "../../constraints/writing/write-sdc.ts";
import { SIDES } from "../../support/edges.ts";
import { Timer } from "../../timing/timer.ts";
import type { Timing } from "../../timing/types.ts";
import { type Comparison, compareConstraints } from "./compare.ts";
import { MergedClocks, type ModeToMerge } from "./merge-clocks.ts";
import { StatementMerger } from "./merge-statements.ts";
import { type Decision, pinReference, type Target } from "./rewriting.ts";

export interface Merge {
  readonly statements: readonly Statement[];
  readonly constraints: Constraints;
  readonly decisions: readonly Decision[];
  /** The merged set against each mode. */
  readonly checks: readonly Comparison[];
  /** True if no path is looser than in any mode. */
  readonly isSafe: boolean;
  /** True if sharing clocks between modes would have loosened something, so that each mode has its own. */
  readonly hasSeparateClocks: boolean;
}

/** In ns. Without a mode's constants the worst slew at a pin changes, which can ease a check by a hair. */
const MERGE_TOLERANCE = 1e-3;
/** Each pair of clocks costs a path search in every mode. */
const MOST_CLOCKS_TO_PAIR = 16;

function timesBetween(timing: Timing, one: string, other: string): boolean {
  const hasPath = (from: string, to: string): boolean =>
    SIDES.some(
      (side) =>
        timing.findPaths({
          side,
          from: pointsOf({ clocks: [from] }),
          to: pointsOf({ clocks: [to] }),
          totalCount: 1,
        }).length > 0,
    );
  return hasPath(one, other) || hasPath(other, one);
}

/** Without its constants, a mode's own clocks reach endpoints that it never timed, such as scan inputs. */
function cutsFor(mode: ModeToMerge, own: readonly string[], merged: Timing, { netlist }: Target): Statement[] {
  if (own.length === 0) return [];
  const [early, late] = SIDES.map((side) => {
    const { pin, slack, count } = mode.timing.endpoints(side);
    const timed = new Set(pin.subarray(0, count).filter((_, row) => Number.isFinite(slack[row])));
    const reached = merged.findPaths({ side, from: pointsOf({ clocks: own }), groupCount: Number.POSITIVE_INFINITY });
    return new Set(reached.map(({ endpoint }) => endpoint).filter((endpoint) => !timed.has(endpoint)));
  });
  const cut = (pins: number[], ...check: string[]): Statement[] => {
    const objects = pins.sort((a, b) => a - b).map((pin) => pinReference(netlist, pin));
    const options = [
      ...check.map((name) => [name] as const),
      ["from", clocks(own)] as const,
      ["to", { objects }] as const,
    ];
    return pins.length > 0 ? [{ command: "set_false_path", options, operands: [] }] : [];
  };
  return [
    ...cut([...late].filter((pin) => early.has(pin))),
    ...cut(
      [...late].filter((pin) => !early.has(pin)),
      "setup",
    ),
    ...cut(
      [...early].filter((pin) => !late.has(pin)),
      "hold",
    ),
  ];
}

function attempt(
  target: Target,
  modes: readonly ModeToMerge[],
  hasSeparateClocks: boolean,
  name: string,
  tolerance: number,
): Merge {
  const { netlist, corner, monitor } = target;
  const decisions: Decision[] = [];
  const mergedClocks = new MergedClocks(netlist, modes, hasSeparateClocks, decisions);
  const merger = new StatementMerger(netlist, modes, mergedClocks, decisions);
  const common = [...mergedClocks.statements, ...merger.merged];
  let groups = mergedClocks.groups(() => false);
  let cuts: Statement[] = [];
  if (merger.hasDroppedConstants) {
    const draft = new Timer(netlist, target.load([...common, ...groups]), corner, monitor);
    const known = new Map<string, boolean>();
    const neverMeet = (one: string, other: string): boolean => {
      const key = JSON.stringify([one, other].sort());
      const meetIn = (mode: ModeToMerge): boolean => {
        const [a, b] = [one, other].map((clock) => mergedClocks.members.get(clock)?.get(mode));
        return a !== undefined && b !== undefined && timesBetween(mode.timing, a, b);
      };
      if (!known.has(key)) known.set(key, timesBetween(draft, one, other) && !modes.some(meetIn));
      return known.get(key) as boolean;
    };
    if (mergedClocks.members.size <= MOST_CLOCKS_TO_PAIR) groups = mergedClocks.groups(neverMeet);
    cuts = modes.flatMap((mode) => cutsFor(mode, mergedClocks.privateTo([mode]), draft, target));
  }
  for (const statement of groups)
    decisions.push({ action: "added", reason: "no mode times a path between these clocks", statement });
  for (const statement of cuts)
    decisions.push({ action: "added", reason: "the mode of these clocks times no path to these ends", statement });

  const statements = [...statementsOf(netlist, target.load([...common, ...groups, ...cuts]))].map((each) => ({
    ...each,
    origin: undefined,
  }));
  const merged = target.load(statements);
  const checks = modes.map((mode) =>
    compareConstraints(target, mode.constraints, merged, { names: [mode.name, name], tolerance }),
  );
  const isSafe = checks.every(({ verdict }) => verdict === "equal" || verdict === "tighter");
  return { statements, constraints: merged, decisions, checks, isSafe, hasSeparateClocks };
}

/** One set of constraints that demands of every path at least what each mode does, checked by comparing it with each. */
export function mergeModes(
  target: Target,
  sets: readonly { readonly name: string; readonly constraints: Constraints }[],
  { name = "merged", tolerance = MERGE_TOLERANCE } = {},
): Merge {
  const { netlist, corner, monitor } = target;
  const modes = sets.map(({ name, constraints }) => ({
    name,
    constraints,
    timing: new Timer(netlist, constraints, corner, monitor),
    statements: [...statementsOf(netlist, constraints, true)],
  }));
  const shared = attempt(target, modes, false, name, tolerance);
  if (shared.isSafe) return shared;
  const separate = attempt(target, modes, true, name, tolerance);
  const loosened = ({ checks }: Merge): number =>
    checks
      .flatMap(({ differences }) => differences)
      .reduce((sum, each) => sum + (each.direction === "looser" ? each.endpointCount : 0), 0);
  return loosened(separate) < loosened(shared) ? separate : shared;
}
