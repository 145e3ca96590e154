import { EARLY, LATE } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import { roundStep } from "../explore/slack-distribution.ts";
import type { SceneDesign } from "../reports/scene.ts";
import type { CheckName } from "./faults.ts";

const MOST_BINS = 40;

export interface CheckHistogram {
  readonly check: CheckName;
  /** +Infinity if no endpoint has the check. */
  readonly worst: number;
  readonly failing: number;
  /** Those that are not empty. A bin holds its lower bound, so zero slack passes. */
  readonly bins: readonly { readonly from: number; readonly to: number; readonly count: number }[];
}

/** The endpoints' setup and hold slacks, in ns and in the same bins. */
export interface SlackBalance {
  /** Holds zero and every bin. */
  readonly range: readonly [number, number];
  readonly histograms: readonly CheckHistogram[];
}

export function slackBalance({ timing }: SceneDesign, covered: readonly number[] = []): SlackBalance {
  const [setup, hold] = ([LATE, EARLY] as const).map((side) => {
    const { slack, count } = timing.endpoints(side);
    return slack.subarray(0, count).filter(Number.isFinite).sort();
  });
  if (setup.length + hold.length === 0)
    throw new InputError("No endpoint is timed", { fix: "check_constraints finds what is missing." });
  const extremes = [0, ...covered, ...[setup, hold].flatMap((slacks) => [slacks.at(0) ?? 0, slacks.at(-1) ?? 0])];
  const [least, most] = [Math.min(...extremes), Math.max(...extremes)];
  const step = roundStep(Math.max(most - least, 1e-3) / MOST_BINS);
  const bound = (bin: number): number => Number((bin * step).toPrecision(12));
  // A round slack that the timer has a hair too low stays in its own bin, but no failure is rounded up to zero.
  const binOf = (slack: number): number => Math.min(Math.floor(slack / step + 1e-3), slack < 0 ? -1 : Infinity);
  const histogramOf = (check: CheckName, slacks: typeof setup): CheckHistogram => {
    const counts = new Map<number, number>();
    for (const slack of slacks) {
      const bin = binOf(slack);
      counts.set(bin, (counts.get(bin) ?? 0) + 1);
    }
    return {
      check,
      worst: slacks.at(0) ?? Infinity,
      failing: slacks.filter((slack) => slack < 0).length,
      bins: [...counts].map(([bin, count]) => ({ from: bound(bin), to: bound(bin + 1), count })),
    };
  };
  return {
    range: [bound(binOf(least)), bound(binOf(most) + 1)],
    histograms: [histogramOf("setup", setup), histogramOf("hold", hold)],
  };
}
