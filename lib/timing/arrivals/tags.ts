import type { Exception, PathSpecification } from "../../constraints/model.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { withRoom } from "../../support/columns.ts";
import type { Edge, Side } from "../../support/edges.ts";
import { NO_PROGRESS, PathMatcher } from "../exceptions/path-matcher.ts";
import {
  compareStrength,
  cuts,
  type ExceptionPart,
  NO_RULING,
  partOn,
  type Ruling,
  rule,
  specificity,
} from "../exceptions/precedence.ts";
import type { Prospects } from "../exceptions/prospects.ts";
import type { Graph } from "../graph/graph.ts";
import type { Clock } from "../types.ts";

/** The tag of a path that is of no further interest. */
export const DROPPED = -1;

/** Where the time of a path counts from. */
export const FROM_CLOCK = 0;
/** The clock's own edge, on its way to a data pin. */
export const CLOCK_AS_DATA = 1;
/** An input with no clock that the rules time all the same, from time zero. */
export const FROM_ZERO = 2;
/** Only a max or min delay times it. */
export const UNCLOCKED = 3;

export interface PinEdge {
  readonly pin: number;
  readonly edge: Edge;
}

export interface TagOptions {
  readonly side: Side;
  /** Keeps the paths that are cut, and every exception that matches, for explanations. */
  readonly keepsAll: boolean;
  readonly filter?: PathSpecification;
}

/**
 * A tag is all that a path's past means to its check: its launching edge and how far it has come
 * through the exceptions (and through a query's filter). Paths with one tag can be merged.
 */
export class Tags {
  count = 0;
  /** By tag. The launching clock edge is NONE without a clock. */
  launch = new Int32Array(0);
  kind = new Uint8Array(0);
  readonly exceptions: readonly Exception[];
  readonly matcher: PathMatcher;
  readonly filter: PathMatcher | undefined;
  /** Of exceptions that have matched for good and act alike, one stands for all: by position, the position that does. */
  readonly standIns = new Map<number, number>();
  private readonly state: number[] = [];
  private readonly filterState: number[] = [];
  /** By exception state, then by the rest. */
  private readonly known: Map<number, number>[] = [];
  private readonly isCutState: boolean[] = [];
  private readonly edgeCount: number;
  private readonly options: TagOptions;

  constructor(graph: Graph, clocks: readonly Clock[], exceptions: readonly Exception[], options: TagOptions) {
    this.options = options;
    this.edgeCount = clocks.length * 2 + 1;
    this.exceptions = options.keepsAll ? exceptions : exceptions.filter((exception) => partOn(exception, options.side));
    this.matcher = new PathMatcher(graph, clocks, this.exceptions);
    if (!options.keepsAll) {
      this.findStandIns();
      this.matcher.simplify = (positions) =>
        this.withoutBeaten(positions.map((position) => this.standIns.get(position) ?? position));
    }
    this.filter = options.filter && new PathMatcher(graph, clocks, [options.filter]);
  }

  /**
   * `alsoAt` is a second pin by which a `-from` can name the start, as a borrowing latch's data pin. `output` is the
   * register's, by which a query can name it, though an exception cannot.
   */
  start(launch: number, kind: number, pin: number, edge: Edge, alsoAt?: PinEdge, output?: PinEdge): number {
    const startIn = (matcher: PathMatcher): number => {
      const state = matcher.start(pin, edge);
      return alsoAt ? matcher.start(alsoAt.pin, alsoAt.edge, state) : state;
    };
    let filterState = this.filter ? startIn(this.filter) : NO_PROGRESS;
    if (output && this.filter?.startsAt(output.pin))
      filterState = this.filter.start(output.pin, output.edge, filterState);
    if (this.filter && filterState === NO_PROGRESS && !this.filter.startsByClock(0, launch)) return DROPPED;
    return this.intern(launch, kind, startIn(this.matcher), filterState);
  }

  pass(tag: number, node: number, edge: Edge, driverPin: number): number {
    if (tag === DROPPED) return DROPPED;
    const launch = this.launch[tag];
    const state = this.matcher.pass(this.state[tag], node, edge, launch, driverPin);
    const filterState = this.filter?.pass(this.filterState[tag], node, edge, launch, driverPin) ?? NO_PROGRESS;
    return state === this.state[tag] && filterState === this.filterState[tag]
      ? tag
      : this.intern(launch, this.kind[tag], state, filterState);
  }

  /** The tag without the exceptions that nothing after this driver can complete. */
  narrow(tag: number, driver: number, prospects: Prospects): number {
    const positions = this.matcher.states[this.state[tag]];
    let at = 0;
    while (at < positions.length && prospects.remain(positions[at], driver)) at++;
    if (at === positions.length) return tag;
    const kept = positions.filter((position) => prospects.remain(position, driver));
    return this.intern(
      this.launch[tag],
      this.kind[tag],
      kept.length === 0 ? NO_PROGRESS : this.matcher.intern(kept),
      this.filterState[tag],
    );
  }

  passesFilter(tag: number, pin: number, edge: Edge, capture: number): boolean {
    return !this.filter || this.filter.finish(this.filterState[tag], this.launch[tag], pin, edge, capture).length > 0;
  }

  matched(tag: number, pin: number, edge: Edge, capture: number): Exception[] {
    return this.matcher
      .finish(this.state[tag], this.launch[tag], pin, edge, capture)
      .map((index) => this.exceptions[index]);
  }

  ruling(tag: number, pin: number, edge: Edge, capture: number): Ruling {
    return this.exceptions.length === 0 ? NO_RULING : rule(this.matched(tag, pin, edge, capture), this.options.side);
  }

  private intern(launch: number, kind: number, state: number, filterState: number): number {
    if (state !== NO_PROGRESS && this.isCut(state)) return DROPPED;
    this.known[state] ??= new Map();
    const key = (filterState * this.edgeCount + launch - NONE) * 4 + kind;
    let tag = this.known[state].get(key);
    if (tag === undefined) {
      tag = this.count++;
      this.known[state].set(key, tag);
      this.launch = withRoom(this.launch, this.count);
      this.kind = withRoom(this.kind, this.count);
      this.launch[tag] = launch;
      this.kind[tag] = kind;
      this.state.push(state);
      this.filterState.push(filterState);
    }
    return tag;
  }

  /** The exception of a position that applies wherever the path ends. */
  private certain(position: number): Exception | undefined {
    const exception = this.exceptions[this.matcher.positionSpecification[position]];
    return this.matcher.isComplete(position) && !exception.to && exception.endEdge === undefined
      ? exception
      : undefined;
  }

  private findStandIns(): void {
    const byEffect = new Map<string, number>();
    this.exceptions.forEach((exception, index) => {
      const position = this.matcher.positionOf(index, exception.throughs.length);
      if (!this.certain(position)) return;
      const key = JSON.stringify([exception.effect, exception.side, specificity(exception)]);
      const first = byEffect.get(key);
      if (first === undefined) byEffect.set(key, position);
      else this.standIns.set(position, first);
    });
  }

  private isCut(state: number): boolean {
    if (this.options.keepsAll) return false;
    this.isCutState[state] ??= this.matcher.states[state].some((position) => {
      const exception = this.certain(position);
      return exception?.effect.kind === "false_path" && cuts(exception, this.options.side);
    });
    return this.isCutState[state];
  }

  /** An exception that a certain one beats can never win, so paths that differ only by it need not be kept apart. */
  private withoutBeaten(positions: number[]): number[] {
    if (positions.length < 2) return positions;
    const { side } = this.options;
    const strongest = new Map<ExceptionPart | undefined, Exception>();
    for (const position of positions) {
      const exception = this.certain(position);
      const holder = exception && strongest.get(partOn(exception, side));
      if (exception && (!holder || compareStrength(exception, holder) < 0))
        strongest.set(partOn(exception, side), exception);
    }
    return positions.filter((position) => {
      const exception = this.exceptions[this.matcher.positionSpecification[position]];
      const holder = strongest.get(partOn(exception, side));
      return !holder || holder === exception || compareStrength(exception, holder) < 0;
    });
  }
}
