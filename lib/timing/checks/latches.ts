import { type Arrivals, NEVER } from "../arrivals/arrivals.ts";
import type { Borrow } from "../arrivals/launches.ts";
import { PathSearch } from "../paths/search.ts";
import { type PathEnd, pathEndsAt } from "./path-ends.ts";
import type { Requirements } from "./requirements.ts";
import { type Credit, NO_CREDIT, type Scorer } from "./slack.ts";

/** Only a loop of latches that gains a sliver of time on each turn comes near this many rounds beyond its length. */
const SPARE_ROUNDS = 2000;

/**
 * Lets late data run through open latches. Borrowing starts from none and only grows, and each latch caps it,
 * so it ends at the least fixed point. Returns false if it had to be stopped short of that.
 */
export function settleLatches(arrivals: Arrivals, requirements: Requirements, scorer: Scorer): boolean {
  const { live, monitor } = arrivals.context;
  const latchPins = new Set(requirements.latchPins);
  const borrows = new Map<number, Borrow[]>();
  arrivals.launches.borrows = borrows;
  let pending = new Set(latchPins);
  for (let round = 0; pending.size > 0; round++) {
    if (round > latchPins.size + SPARE_ROUNDS) return false;
    monitor.poll();
    // All of a round's borrows are found before any is applied: a search must see the arrivals that its launches made.
    const grown = [...pending].map(
      (pin) => [pin, borrowsAt(arrivals, requirements, scorer, pin, borrows.get(pin) ?? [])] as const,
    );
    for (const [pin, found] of grown) {
      if (!found) continue;
      borrows.set(pin, found);
      live.forEachDependent(pin, arrivals.invalidate);
    }
    const next = new Set<number>();
    arrivals.propagateStale(false, (pin) => {
      if (latchPins.has(pin)) next.add(pin);
    });
    pending = next;
  }
  return true;
}

/** The latest data for each opening edge and data edge, or undefined if none is later than in `known`. */
function borrowsAt(
  arrivals: Arrivals,
  requirements: Requirements,
  scorer: Scorer,
  pin: number,
  known: readonly Borrow[],
): Borrow[] | undefined {
  let latest: Borrow[] | undefined;
  for (const end of pathEndsAt(arrivals, pin, requirements.latchChecksAt(pin))) {
    const { window, requirement, edge } = end;
    if (!window || requirement.opening === undefined || end.arrival <= window.required) continue;
    const passing = {
      ...end,
      required: end.required + requirement.margin - requirements.passingMargin(pin, requirement),
    };
    const time = latestThrough(arrivals, scorer, passing, window.required) - window.allowance;
    if (time === NEVER) continue;
    const borrow = { opening: requirement.opening, edge, time };
    const current = latest ?? known;
    const at = current.findIndex((other) => other.opening === borrow.opening && other.edge === edge);
    if (at < 0) latest = [...current, borrow];
    else if (borrow.time > current[at].time + 1e-9) latest = current.with(at, borrow);
  }
  return latest;
}

/** When the last of an end's paths gets through the latch. Each is cut off at its own deadline, which its credit moves. */
function latestThrough(arrivals: Arrivals, scorer: Scorer, end: PathEnd, opens: number): number {
  const timeOf = (arrival: number, credit: Credit): number => {
    const borrowed = Math.min(arrival - opens - credit.opening, scorer.borrowLimit(end, credit));
    return borrowed > 0 ? opens + credit.opening + borrowed : NEVER;
  };
  if (!scorer.dependsOnStart(end)) return timeOf(end.arrival, NO_CREDIT);
  const search = new PathSearch(arrivals, scorer, [end], 1);
  let latest = NEVER;
  for (let path = search.next(); path && path.score < 0; path = search.next()) {
    latest = Math.max(latest, timeOf(path.arrival, path.credit));
    // No later path can exceed this one by more than a credit.
    if (path.arrival + arrivals.context.pessimism.greatest <= latest || latest >= end.arrival) break;
  }
  return latest;
}
