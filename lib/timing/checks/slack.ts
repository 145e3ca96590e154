import { NONE } from "../../design/netlist/netlist.ts";
import { LATE, SIDES } from "../../support/edges.ts";
import type { Launch } from "../arrivals/launches.ts";
import type { SideContext } from "../side-context.ts";
import type { PathEnd } from "./path-ends.ts";

/** What a path's own start adds to its slack: pessimism removed, or a launch latency that a max delay ignores. */
export interface Credit {
  readonly value: number;
  /** At a latch's opening edge. */
  readonly opening: number;
  readonly commonPin: number;
}

export const NO_CREDIT: Credit = { value: 0, opening: 0, commonPin: NONE };

/** Borrowing paths all have zero slack; this much per unit borrowed puts the latest first. */
const TIE_BREAK = 1e-10;
/** A slack closer to zero than a femtosecond is the rounding of one that is zero. */
const ROUNDING = 5e-7;

/** Scores paths. A score orders paths as their slack does, and also orders those with equal or no slack. */
export class Scorer {
  private readonly context: SideContext;
  private readonly sign: number;
  private leastLatency: Credit | undefined;

  constructor(context: SideContext) {
    this.context = context;
    this.sign = context.side === LATE ? 1 : -1;
  }

  /** Whether paths with the same arrival can differ in slack, so that the longest need not be the worst. */
  dependsOnStart(end: PathEnd): boolean {
    return (
      !end.untimed && (end.ignoresLatency || (this.context.pessimism.greatest > 0 && end.requirement.capture !== NONE))
    );
  }

  /** No path of the end with this signed arrival scores lower. */
  bound(end: PathEnd, arrival: number): number {
    return this.score(end, arrival, end.ignoresLatency ? this.leastIgnoredLatency() : NO_CREDIT);
  }

  credit(end: PathEnd, launch: Launch): Credit {
    if (!this.dependsOnStart(end)) return NO_CREDIT;
    if (end.ignoresLatency) return { ...NO_CREDIT, value: this.sign * launch.latency };
    // Data through an open latch keeps its own time, whenever the latch's clock came.
    if (launch.kind === "latch_data") return NO_CREDIT;
    const { pessimism, side } = this.context;
    const { capture, opening, portDelay } = end.requirement;
    if (launch.portDelay?.sourceLatencyIncluded || portDelay?.sourceLatencyIncluded) return NO_CREDIT;
    const atOpening = opening === undefined ? 0 : pessimism.credit(launch.clockEntry, side, opening);
    return {
      value: pessimism.credit(launch.clockEntry, side, capture),
      opening: atOpening,
      commonPin: pessimism.commonPin,
    };
  }

  score(end: PathEnd, arrival: number, credit: Credit): number {
    if (end.untimed) return -arrival;
    const slack = this.sign * end.required + credit.value - arrival;
    if (!end.window) return slack;
    const borrowed = arrival - end.window.required - credit.opening;
    const spare = Math.min(slack, (end.window.limit?.value ?? Number.POSITIVE_INFINITY) - borrowed);
    return Math.min(spare, borrowed <= 0 ? -borrowed : -TIE_BREAK * borrowed);
  }

  slack(end: PathEnd, score: number): number {
    if (end.untimed) return Number.POSITIVE_INFINITY;
    return Math.abs(score) < ROUNDING ? 0 : score;
  }

  /** The most that a latch lets a path borrow. */
  borrowLimit({ window, required }: PathEnd, credit: Credit): number {
    return window
      ? Math.min(
          required + credit.value - window.required - credit.opening,
          window.limit?.value ?? Number.POSITIVE_INFINITY,
        )
      : 0;
  }

  private leastIgnoredLatency(): Credit {
    if (!this.leastLatency) {
      const { network } = this.context;
      let value = 0;
      for (let entry = 0; entry < network.entries.count; entry++) {
        for (const role of SIDES) {
          const [total, source] = [network.latency(entry, role), network.entries.sourceLatency[entry * 2 + role]];
          value = Math.min(value, this.sign * total, this.sign * source, this.sign * (total - source));
        }
      }
      this.leastLatency = { ...NO_CREDIT, value };
    }
    return this.leastLatency;
  }
}
