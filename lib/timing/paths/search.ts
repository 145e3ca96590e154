import { NONE } from "../../design/netlist/netlist.ts";
import type { Edge } from "../../support/edges.ts";
import { Heap } from "../../support/heap.ts";
import type { Arrivals } from "../arrivals/arrivals.ts";
import type { Launch } from "../arrivals/launches.ts";
import { BLOCKS } from "../arrivals/marks.ts";
import { CLOCK_AS_DATA } from "../arrivals/tags.ts";
import type { PathEnd } from "../checks/path-ends.ts";
import { type Credit, NO_CREDIT, type Scorer } from "../checks/slack.ts";
import { driverNode } from "../graph/graph.ts";
import type { PathQuery } from "../types.ts";

/**
 * The last part of a path, as a list from its front to the endpoint. The front comes from a driver's `entry` over `wire`
 * to `load`, or starts with `launch` (at `load`, or with no load at the next step's driver), and goes on through `arc`.
 */
export interface Step {
  readonly next: Step | undefined;
  readonly end: PathEnd;
  readonly entry: number;
  readonly edge: Edge;
  readonly wire: number;
  readonly load: number;
  readonly arc: number;
  readonly launch: Launch | undefined;
  /** The signed arrival at the endpoint of the worst path that ends this way. */
  readonly arrival: number;
  /** A lower bound until `credit` is known. */
  score: number;
  credit: Credit | undefined;
  /** Of the pins from here on, if only paths through distinct pins are wanted. */
  readonly hash: number;
}

export interface FoundPath {
  readonly arrivals: Arrivals;
  readonly end: PathEnd;
  readonly first: Step;
  readonly launch: Launch;
  readonly arrival: number;
  readonly score: number;
  readonly credit: Credit;
}

/** A path's signed arrival. */
interface Leader {
  readonly score: number;
}

/** Far above the rounding of sums taken in another order, and far below any delay. */
const SAME_ARRIVAL = 1e-7;
const POLL_MASK = 0xfff;

/**
 * Lists paths, worst first, by growing them backward from their ends. An entry's arrival is the exact worst
 * of all that can precede it, so the search never strays: each path costs one walk to its start.
 *
 * Credit depends on the start, so a finished path waits in the heap until no unfinished one can be worse.
 * Whatever the start, only the `limit` worst ways from an entry to an end can be among that end's `limit`
 * worst paths. So no entry is expanded more often than that, and the work is bounded by the cone.
 */
export class PathSearch {
  private readonly heap = new Heap<Step>();
  private readonly visits = new Map<PathEnd, Map<number, number>>();
  private readonly suffixes = new Map<PathEnd, Set<string>>();
  private readonly leadersByEnd = new Map<PathEnd, Heap<Leader>>();
  private readonly closed = new Set<number>();
  private readonly arrivals: Arrivals;
  private readonly scorer: Scorer;
  private readonly limit: number;
  private readonly unique: PathQuery["unique"];
  private expansions = 0;

  // The expansion in hand.
  private best: Step | undefined;
  private keepsOthers = true;
  /** Where the order is known before the start is: the end's worst arrivals so far, as many as are wanted. */
  private leaders: Heap<Leader> | undefined;

  constructor(
    arrivals: Arrivals,
    scorer: Scorer,
    ends: readonly PathEnd[],
    limit: number,
    unique?: PathQuery["unique"],
  ) {
    this.arrivals = arrivals;
    this.scorer = scorer;
    this.limit = limit;
    this.unique = unique;
    for (const end of ends)
      this.heap.push(this.step(undefined, end, end.entry, end.edge, end.wire, end.pin, NONE, end.launch, end.arrival));
  }

  /** No more paths to this endpoint are wanted. */
  close(pin: number): void {
    this.closed.add(pin);
  }

  next(): FoundPath | undefined {
    for (let step = this.heap.pop(); step; step = this.heap.pop()) {
      if (this.closed.has(step.end.pin)) continue;
      const first = step.credit ? step : this.walkToStart(step);
      if (!first?.launch) continue;
      const { end, launch, arrival } = first;
      if (!first.credit) {
        first.credit = this.scorer.credit(end, launch);
        first.score = this.scorer.score(end, arrival, first.credit);
        if (first.credit !== NO_CREDIT && first.score > this.heap.lowest) {
          this.heap.push(first);
          continue;
        }
      }
      return { arrivals: this.arrivals, end, first, launch, arrival, score: first.score, credit: first.credit };
    }
    return undefined;
  }

  /** Follows the worst predecessor, ties and rounding notwithstanding, and leaves the others in the heap. */
  private walkToStart(from: Step): Step | undefined {
    const dependsOnStart = this.scorer.dependsOnStart(from.end);
    this.keepsOthers = dependsOnStart || this.limit > 1;
    this.leaders = undefined;
    if (this.limit > 1 && !dependsOnStart && !this.unique) {
      this.leaders = this.leadersByEnd.get(from.end) ?? new Heap();
      this.leadersByEnd.set(from.end, this.leaders);
    }
    let step: Step | undefined = from;
    while (step && !step.launch) {
      if ((dependsOnStart || this.unique) && !this.mayVisit(step)) return undefined;
      if ((++this.expansions & POLL_MASK) === 0) this.arrivals.context.monitor.poll();
      step = this.expand(step);
    }
    return step;
  }

  private mayVisit({ end, entry, edge, hash }: Step): boolean {
    if (this.unique) {
      const seen = this.suffixes.get(end) ?? new Set();
      this.suffixes.set(end, seen);
      if (seen.size === seen.add(`${entry} ${edge} ${hash}`).size) return false;
    }
    let visits = this.visits.get(end);
    if (!visits) this.visits.set(end, (visits = new Map()));
    const count = visits.get(entry * 2 + edge) ?? 0;
    visits.set(entry * 2 + edge, count + 1);
    return count < this.limit;
  }

  private expand(step: Step): Step | undefined {
    const { arrivals } = this;
    const { live, delays, derates } = arrivals.context;
    const { graph } = live;
    const { end, edge } = step;
    const pin = graph.driverPin[live.wireDriver[step.wire]];
    const tag = arrivals.entryTag[step.entry];
    const suffix = step.arrival - arrivals.entryTime[step.entry * 2 + edge];
    const instance = graph.netlist.pinInstance[pin];
    const words = arrivals.marks.flags[driverNode(pin)] & BLOCKS ? undefined : live.arcsInto(pin)?.passing;
    this.best = undefined;
    if (words && words.length > 0) {
      if (derates.isSpecific) arrivals.setCellFactors(instance);
      const slot = arrivals.tags.kind[tag] === CLOCK_AS_DATA ? 2 : 0;
      const firstArc = graph.arcStart[instance];
      const { arcDelay } = delays.stage;
      for (let at = 0; at < words.length; at += 2 + words[at + 1]) {
        const load = graph.netlist.instanceFirstPin[instance] + words[at];
        const from = at + 2;
        const to = from + words[at + 1];
        arrivals.forEachAtLoad(load, (loadTag, loadEdge, time, entry, wire, launch) => {
          if (arrivals.leave(loadTag, pin, edge) !== tag || !arrivals.entersCell(load, launch)) return;
          const factor = arrivals.sign * arrivals.cellFactor[slot + loadEdge];
          for (let word = from; word < to; word++) {
            if ((words[word] & 3) !== loadEdge * 2 + edge) continue;
            const arc = words[word] >> 2;
            const arrival = time + arcDelay[firstArc + arc] * factor + suffix;
            if (this.mayMatter(arrival, step.arrival))
              this.consider(this.step(step, end, entry, loadEdge, wire, load, arc, launch, arrival));
          }
        });
      }
    }
    if (arrivals.startsPaths(pin)) {
      for (const launch of arrivals.launches.at(driverNode(pin))) {
        if (launch.edge !== edge || arrivals.leave(launch.tag, pin, edge) !== tag) continue;
        this.consider(this.step(step, end, NONE, edge, NONE, NONE, NONE, launch, arrivals.sign * launch.time + suffix));
      }
    }
    return this.best;
  }

  private consider(step: Step): void {
    const { best } = this;
    const isBest = !best || step.arrival > best.arrival;
    if (isBest) this.best = step;
    if (!best || !this.keepsOthers) return;
    const other = isBest ? best : step;
    const { leaders } = this;
    if (leaders) {
      // Each step left in the heap stands for one more path with its arrival.
      if (leaders.size >= this.limit && other.arrival <= leaders.lowest) return;
      leaders.push({ score: other.arrival });
      if (leaders.size > this.limit) leaders.pop();
    }
    this.heap.push(other);
  }

  /** False for a branch that is neither the way to the start nor among the paths wanted: most are, and need no step. */
  private mayMatter(arrival: number, worst: number): boolean {
    if (arrival >= worst - SAME_ARRIVAL) return true;
    const { leaders } = this;
    return this.keepsOthers && (!leaders || leaders.size < this.limit || arrival > leaders.lowest);
  }

  private step(
    next: Step | undefined,
    end: PathEnd,
    entry: number,
    edge: Edge,
    wire: number,
    load: number,
    arc: number,
    launch: Launch | undefined,
    arrival: number,
  ): Step {
    let hash = 0;
    if (this.unique) {
      const key = (launch ? launch.pin : wire) * 2 + (this.unique === "edges" ? edge : 0);
      hash = mix(mix(next?.hash ?? 0, key), load);
    }
    return {
      next,
      end,
      entry,
      edge,
      wire,
      load,
      arc,
      launch,
      arrival,
      score: this.scorer.bound(end, arrival),
      credit: undefined,
      hash,
    };
  }
}

/** Two 26-bit hashes side by side in a double. */
function mix(hash: number, value: number): number {
  const scramble = (part: number, multiplier: number): number => {
    const mixed = Math.imul(Math.imul(part, 0x9e3779b1) ^ value, multiplier);
    return Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) >>> 6;
  };
  const low = hash % 2 ** 26;
  const high = (hash - low) / 2 ** 26;
  return scramble(high ^ Math.imul(low, 31), 0x85ebca6b) * 2 ** 26 + scramble(low, 0xc2b2ae35);
}

export function worstPath(arrivals: Arrivals, scorer: Scorer, ends: readonly PathEnd[]): FoundPath | undefined {
  return new PathSearch(arrivals, scorer, ends, 1).next();
}
