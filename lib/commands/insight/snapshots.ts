import {
  compareSnapshots,
  type Snapshot,
  type TimingComparison,
  takeSnapshot,
} from "../../analysis/insight/snapshot.ts";
import { defineSlot } from "../../session/slot.ts";
import { EARLY, LATE, type Side } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import { plural } from "../../support/wording.ts";
import { formatSlack } from "../../views/format.ts";
import { comparisonChart, comparisonTable } from "../../views/insight/comparison.ts";
import { arg, defineCommand, type Shell, sceneOptions } from "../framework/index.ts";
import { digitsOption, scenesOf } from "../reports/reporting.ts";

interface Kept extends Snapshot {
  /** The scenes that it was asked of, which the present is then asked of too. */
  readonly sceneNames?: readonly string[];
}

/** In the order taken. They outlive the design, so that two netlists can be compared. */
export const snapshotsSlot = defineSlot("session", () => new Map<string, Kept>());

/** Half a picosecond: less does not show in three decimals. */
const DEFAULT_TOLERANCE = 5e-4;

function capture(shell: Shell, name: string, sceneNames: readonly string[] | undefined): Kept {
  const scenes = scenesOf({ scenes: sceneNames }, { shell });
  return { ...takeSnapshot(name, shell.session.netlist, scenes), sceneNames };
}

export function keepSnapshot(shell: Shell, name: string, sceneNames?: readonly string[]): Snapshot {
  const snapshots = shell.session.get(snapshotsSlot);
  const snapshot = capture(shell, name, sceneNames);
  snapshots.delete(name);
  snapshots.set(name, snapshot);
  return snapshot;
}

function findSnapshot({ session }: Shell, name: string | undefined): Kept {
  const snapshots = session.get(snapshotsSlot);
  const names = [...snapshots.keys()];
  const found = snapshots.get(name ?? names.at(-1) ?? "");
  if (found) return found;
  if (names.length === 0)
    throw new InputError("There is no snapshot to compare with", { fix: "Run snapshot NAME before the change." });
  throw new InputError(`There is no snapshot "${name}"`, {
    fix: didYouMean(name ?? "", names) ?? `Taken: ${names.join(", ")}.`,
  });
}

export interface ComparisonRequest {
  readonly before?: string;
  readonly after?: string;
  readonly tolerance?: number;
  readonly scenes?: readonly string[];
}

export function compareTiming(shell: Shell, request: ComparisonRequest, side: Side): TimingComparison {
  const before = findSnapshot(shell, request.before);
  const after =
    request.after === undefined
      ? capture(shell, "now", request.scenes ?? before.sceneNames)
      : findSnapshot(shell, request.after);
  return compareSnapshots(before, after, side, request.tolerance ?? DEFAULT_TOLERANCE);
}

export const snapshotCommands = [
  defineCommand({
    name: "snapshot",
    summary: "Keeps the slack of every endpoint under a name, for compare_timing.",
    details:
      "A snapshot goes by the endpoints' names, and lasts through edits and through loading another netlist. Using a name again replaces it.",
    example: "snapshot before",
    options: sceneOptions,
    positionals: { name: arg.text("What to call it").required() },
    run({ name, scenes }, call) {
      const { worstSlack, constrained } = keepSnapshot(call.shell, name, scenes).sides[LATE].totals;
      const worst = constrained > 0 ? `, worst setup slack ${formatSlack(worstSlack)} ns` : "";
      call.print(`Snapshot ${name}: ${plural(constrained, "timed endpoint")}${worst}.`);
    },
  }),
  defineCommand({
    name: "compare_timing",
    summary:
      "Compares two snapshots, or one with the present: overlaid histograms, and the endpoints that moved, appeared or vanished.",
    example: "snapshot before\nset_clock_uncertainty 0.05 [all_clocks]\ncompare_timing before",
    options: {
      path_delay: arg.choice(["max", "min"], "max for setup, min for hold").default("max").alias("delay_type"),
      tolerance: arg.time("Smaller changes of slack count as none; by default half a picosecond", { min: 0 }),
      max_rows: arg.integer("The most endpoints to list", { min: 0 }).default(100),
      ...sceneOptions,
      ...digitsOption,
    },
    positionals: {
      before: arg.text("A snapshot; by default the last"),
      after: arg.text("Another; by default the present"),
    },
    exclusive: [["after", "scenes"]],
    run(args, call) {
      const comparison = compareTiming(call.shell, args, args.path_delay === "min" ? EARLY : LATE);
      call.show(comparisonChart(comparison));
      call.show(comparisonTable(comparison, { digits: args.digits, maxRows: args.max_rows }));
    },
  }),
];
