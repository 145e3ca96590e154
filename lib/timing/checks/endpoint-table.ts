import { NONE } from "../../design/netlist/netlist.ts";
import { IntList } from "../../support/columns.ts";
import { EARLY } from "../../support/edges.ts";
import { appendTo } from "../../support/multimap.ts";
import type { Arrivals } from "../arrivals/arrivals.ts";
import { commonCycles } from "../clocks/edge-pairs.ts";
import { worstPath } from "../paths/search.ts";
import { CHECK_KINDS, type EndpointSlacks, type Totals } from "../types.ts";
import { groupOf, type PathEnd, pathEndsAt } from "./path-ends.ts";
import type { Requirements } from "./requirements.ts";
import type { Scorer } from "./slack.ts";

const POLL_MASK = 0x3ff;
/** Covers the rounding by which a slack differs from its score. */
const MARGIN = 1e-6;

/**
 * Each endpoint's worst slack. A row first holds a lower bound, which leaves out the credit for clock
 * pessimism; the search for the exact figure runs only for rows that an answer depends on.
 */
export class EndpointTable {
  readonly pin: Int32Array;
  private readonly slack: Float64Array;
  /** The lower bound, which stays when the row is made exact. */
  private readonly bound: Float64Array;
  /** The path group of all of the row's paths; undefined if they are in several. */
  private readonly group: (string | undefined)[];
  private readonly arrival: Float64Array;
  private readonly kind: Uint8Array;
  private readonly launchClock: Int32Array;
  private readonly captureClock: Int32Array;
  private readonly isExact: Uint8Array;
  /** By pin, its row plus one. */
  private readonly rowOf: Int32Array;
  private readonly isStale: Uint8Array;
  private readonly stale = new IntList();
  private readonly arrivals: Arrivals;
  private readonly requirements: Requirements;
  private readonly scorer: Scorer;
  private copy: EndpointSlacks | undefined;

  constructor(arrivals: Arrivals, requirements: Requirements, scorer: Scorer) {
    this.arrivals = arrivals;
    this.requirements = requirements;
    this.scorer = scorer;
    this.pin = requirements.endpoints;
    const count = this.pin.length;
    this.slack = new Float64Array(count);
    this.bound = new Float64Array(count);
    this.group = new Array(count).fill(undefined);
    this.arrival = new Float64Array(count);
    this.kind = new Uint8Array(count);
    this.launchClock = new Int32Array(count);
    this.captureClock = new Int32Array(count);
    this.isExact = new Uint8Array(count);
    this.isStale = new Uint8Array(count);
    this.rowOf = new Int32Array(arrivals.context.live.graph.pinCount);
    for (let row = 0; row < count; row++) {
      this.rowOf[this.pin[row]] = row + 1;
      this.invalidate(this.pin[row]);
    }
  }

  readonly invalidate = (pin: number): void => {
    // A pin that was added since is no endpoint.
    const row = pin < this.rowOf.length ? this.rowOf[pin] - 1 : NONE;
    if (row === NONE || this.isStale[row]) return;
    this.isStale[row] = 1;
    this.stale.push(row);
    this.copy = undefined;
  };

  /** A copy, so that an answer already given never changes. */
  all(): EndpointSlacks {
    if (this.copy) return this.copy;
    this.refresh();
    for (let row = 0; row < this.pin.length; row++) this.makeExact(row);
    const { pin, slack, arrival, kind, launchClock, captureClock } = this;
    this.copy = {
      count: pin.length,
      pin,
      slack: slack.slice(),
      arrival: arrival.slice(),
      kind: kind.slice(),
      launchClock: launchClock.slice(),
      captureClock: captureClock.slice(),
    };
    return this.copy;
  }

  totals(): Totals {
    this.refresh();
    const { slack } = this;
    let worstSlack = Number.POSITIVE_INFINITY;
    let totalNegativeSlack = 0;
    let failing = 0;
    let constrained = 0;
    for (let row = 0; row < slack.length; row++) {
      if (slack[row] === Number.POSITIVE_INFINITY) continue;
      constrained++;
      if (slack[row] < 0 || slack[row] < worstSlack) this.makeExact(row);
      if (slack[row] < worstSlack) worstSlack = slack[row];
      if (slack[row] >= 0) continue;
      totalNegativeSlack += slack[row];
      failing++;
    }
    return { worstSlack, totalNegativeSlack, failing, constrained, endpoints: slack.length };
  }

  /**
   * The endpoints, in order, among which are the `count` worst of every path group. A group's `count` rows with the
   * lowest bounds have exact slacks, and no row whose bound is above all of those can displace them.
   */
  shortlist(count: number): Int32Array {
    this.refresh();
    const { bound, group } = this;
    const rowsByGroup = new Map<string | undefined, number[]>();
    for (let row = 0; row < bound.length; row++)
      if (bound[row] < Number.POSITIVE_INFINITY) appendTo(rowsByGroup, group[row], row);
    const kept = [...rowsByGroup].flatMap(([name, rows]) => {
      if (name === undefined || rows.length <= count) return rows;
      const last = Float64Array.from(rows, (row) => bound[row]).sort()[count - 1];
      let limit = last;
      for (const row of rows.filter((each) => bound[each] <= last)) {
        this.makeExact(row);
        limit = Math.max(limit, this.slack[row]);
      }
      return rows.filter((row) => bound[row] <= limit + MARGIN);
    });
    return Int32Array.from(kept, (row) => this.pin[row]).sort();
  }

  private refresh(): void {
    const { stale } = this;
    for (let at = 0; at < stale.length; at++) {
      if ((at & POLL_MASK) === 0) this.arrivals.context.monitor.poll();
      this.estimate(stale.values[at]);
      this.isStale[stale.values[at]] = 0;
    }
    stale.length = 0;
  }

  private estimate(row: number): void {
    const { scorer } = this;
    const requirements = this.requirements.at(this.pin[row]);
    let worst: PathEnd | undefined;
    let worstScore = Number.POSITIVE_INFINITY;
    let isExact = true;
    for (const end of pathEndsAt(this.arrivals, this.pin[row], requirements)) {
      const group = groupOf(this.arrivals.context, end);
      this.group[row] = !worst || group === this.group[row] ? group : undefined;
      const score = scorer.bound(end, end.arrival);
      if (scorer.dependsOnStart(end)) isExact = false;
      if (score >= worstScore) continue;
      worst = end;
      worstScore = score;
    }
    this.isExact[row] = isExact ? 1 : 0;
    this.bound[row] = worstScore;
    if (worst) {
      this.fill(row, worst, worstScore, worst.arrival);
      return;
    }
    this.slack[row] = Number.POSITIVE_INFINITY;
    this.arrival[row] = Number.NaN;
    this.kind[row] = CHECK_KINDS.indexOf(requirements[0]?.kind ?? "none");
    this.launchClock[row] = this.captureClock[row] = NONE;
  }

  private makeExact(row: number): void {
    if (this.isExact[row]) return;
    const { arrivals } = this;
    arrivals.context.monitor.poll();
    arrivals.context.monitor.progress("Removing clock pessimism", row / this.pin.length);
    const path = worstPath(
      arrivals,
      this.scorer,
      pathEndsAt(arrivals, this.pin[row], this.requirements.at(this.pin[row])),
    );
    if (path) this.fill(row, path.end, path.score, path.arrival);
    this.isExact[row] = 1;
  }

  private fill(row: number, end: PathEnd, score: number, arrival: number): void {
    const { tags, sign, context } = this.arrivals;
    const { kind, capture } = end.requirement;
    this.slack[row] = this.scorer.slack(end, score);
    this.arrival[row] = launchTimeOf(this.arrivals, end) + sign * arrival;
    this.kind[row] = CHECK_KINDS.indexOf(kind === "none" ? "path_delay" : kind);
    this.launchClock[row] = tags.launch[end.tag] >> 1;
    this.captureClock[row] = capture === NONE ? NONE : context.network.clockOf(capture).index;
  }
}

/** The time of the launching edge that a report shows. A max or min delay counts from zero. */
export function launchTimeOf(
  { tags, context }: Arrivals,
  { ruling, relation, tag, untimed, requirement, captureEdge, allowance }: PathEnd,
): number {
  const launch = tags.launch[tag];
  if (launch === NONE || (ruling.winner?.effect.kind === "path_delay" && !untimed)) return 0;
  if (relation && (requirement.kind === "gating" || requirement.kind === "data")) {
    // These checks reach back to an earlier edge; a later launch keeps it from falling before time zero.
    const [{ period }, { period: other }] = [
      context.network.clocks[launch >> 1],
      context.network.clockOf(requirement.capture),
    ];
    const span = Math.max(period, other) * (commonCycles(period, other)?.[0] ?? 1);
    const time = context.relations.between(
      launch,
      captureEdge ^ (requirement.kind === "gating" && context.side === EARLY ? 1 : 0),
      requirement.kind === "data" ? EARLY : context.side,
    ).pair.launch;
    return time + Math.max(0, Math.ceil(-(time + allowance) / span - 1e-9)) * span;
  }
  return relation?.pair.launch ?? context.network.clocks[launch >> 1].waveform[launch & 1];
}
