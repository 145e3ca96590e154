import type { PathSpecification } from "../constraints/model.ts";
import { NONE } from "../design/netlist/netlist.ts";
import { type Edge, LATE } from "../support/edges.ts";
import { Arrivals, NEVER } from "./arrivals/arrivals.ts";
import { findPinSlacks } from "./arrivals/pin-slacks.ts";
import { Tags } from "./arrivals/tags.ts";
import { EndpointTable } from "./checks/endpoint-table.ts";
import { settleLatches } from "./checks/latches.ts";
import { CERTAIN, type PathEnd, pathEndsAt } from "./checks/path-ends.ts";
import { noRequirement, Requirements } from "./checks/requirements.ts";
import { Scorer } from "./checks/slack.ts";
import { DRIVES, LOADS } from "./graph/graph.ts";
import { type Describing, describePath } from "./paths/describe.ts";
import { endFilter, selectPaths } from "./paths/query.ts";
import { type FoundPath, PathSearch, worstPath } from "./paths/search.ts";
import { movesExceptions, type Rewiring } from "./rewiring.ts";
import type { SideContext } from "./side-context.ts";
import type { PathQuery, Timing, TimingPath } from "./types.ts";

/** The setup or the hold analysis of one scene. Each part is worked out when first needed. */
export class SideAnalysis {
  readonly context: SideContext;
  readonly requirements: Requirements;
  latchesSettled = true;
  private readonly scorer: Scorer;
  private main: Arrivals | undefined;
  private complete: Arrivals | undefined;
  private table: EndpointTable | undefined;
  private slacks: Float32Array | undefined;
  private allTags: Tags | undefined;
  private hasStale = false;

  /** `earlier` are the arrivals from before a change of clocks or checks alone. */
  constructor(context: SideContext, otherSide: () => SideAnalysis, earlier?: Arrivals) {
    this.context = context;
    this.scorer = new Scorer(context);
    this.requirements = new Requirements(context, (pin, edge) => otherSide().pathsTo(pin, edge));
    // Arrivals count from their launching edge, so a new period or waveform leaves them as they are.
    if (earlier && context.network.arrivesLike(earlier.context.network))
      this.main = new Arrivals(context, { keepsAll: false }, earlier);
  }

  /** The arrivals, if they are up to date and owe nothing to the checks, as borrowing does. */
  get settledArrivals(): Arrivals | undefined {
    return this.isIncremental && !this.hasStale ? this.main : undefined;
  }

  /** Borrowing and data checks tie far-apart endpoints together; with them an edit starts the arrivals afresh. */
  get isIncremental(): boolean {
    return !this.requirements.hasDataChecks && (this.context.side !== LATE || this.requirements.latchPins.length === 0);
  }

  /** Whether it can follow a change of connections that moves no constant, clock or register. */
  follows(rewiring: Rewiring): boolean {
    const { live, constraints, breaks } = this.context;
    const isGone = (pin: number): boolean => live.graph.roleOf(pin) === 0;
    return (
      !this.main?.prospects &&
      !movesExceptions(rewiring, constraints, live.graph) &&
      ![...rewiring.pins].some((pin) => isGone(pin) && this.requirements.isEndpoint(pin)) &&
      breaks.starts.size + breaks.ends.size === 0
    );
  }

  /** Takes note of changed delays, and of pins whose arcs, checks or wires may have changed. */
  invalidate(drivers: Iterable<number>, pins: Iterable<number>): void {
    const { main, table } = this;
    const { live } = this.context;
    this.complete = this.slacks = undefined;
    if (!main) return;
    const { netlist } = live.graph;
    main.catchUp();
    this.hasStale = true;
    const reach = (pin: number): void => {
      table?.invalidate(pin);
      // A check's margin depends on the slew at its clock pin, even if no clock arrives there.
      if (table && live.isClockPin(pin)) netlist.pinsOf(netlist.pinInstance[pin]).forEach(table.invalidate);
      live.forEachDependent(pin, main.invalidate);
    };
    for (const driver of drivers) {
      main.invalidate(driver);
      live.forEachReader(driver, reach);
    }
    for (const pin of pins) {
      reach(pin);
      if (live.graph.driverOf[pin] !== NONE) main.invalidate(live.graph.driverOf[pin]);
    }
  }

  arrivals(): Arrivals {
    if (!this.main) {
      const main = new Arrivals(this.context, { keepsAll: false });
      main.propagateAll();
      if (this.context.side === LATE) this.latchesSettled = settleLatches(main, this.requirements, this.scorer);
      this.main = main;
    } else if (this.hasStale) {
      const { pessimism, breaks } = this.context;
      this.main.propagateStale(pessimism.greatest > 0 || breaks.hasPathDelays, this.table?.invalidate ?? (() => {}));
    }
    this.hasStale = false;
    return this.main;
  }

  endpoints(): EndpointTable {
    const arrivals = this.arrivals();
    this.table ??= new EndpointTable(arrivals, this.requirements, this.scorer);
    return this.table;
  }

  pinSlacks(): Float32Array {
    this.slacks ??= findPinSlacks(this.arrivals(), this.requirements, this.scorer);
    return this.slacks;
  }

  findPaths(query: PathQuery, assertCurrent: () => void): TimingPath[] {
    const describing = this.describing(assertCurrent);
    const arrivals = this.arrivalsFor(query, query.includeUntimed === true);
    const table = arrivals === this.main ? () => this.endpoints() : undefined;
    return selectPaths(arrivals, this.requirements, this.scorer, query, table).map((path) =>
      describePath(describing, path),
    );
  }

  pathClasses(pin: number, filter: Partial<PathSpecification>, assertCurrent: () => void): TimingPath[] {
    const describing = this.describing(assertCurrent);
    const arrivals = this.arrivalsFor(filter, true);
    const classes: PathEnd[][] = [];
    // Several drivers of one net give several ends of one class.
    for (const end of pathEndsAt(arrivals, pin, this.requirements.at(pin)).filter(
      endFilter(arrivals, filter).accepts,
    )) {
      const known = classes.find(([other]) => other.tag === end.tag && other.requirement === end.requirement);
      if (known) known.push(end);
      else classes.push([end]);
    }
    const paths = classes
      .flatMap((ends) => worstPath(arrivals, this.scorer, ends) ?? [])
      .map((path) => describePath(describing, path));
    return paths.sort((a, b) => (a.slack === b.slack ? 0 : a.slack - b.slack));
  }

  arrivalsAt(pin: number): ReturnType<Timing["arrivals"]> {
    const arrivals = this.completeArrivals();
    const { live, network } = this.context;
    const worst = new Map<number, number>();
    const note = (tag: number, edge: number, time: number): void => {
      const key = arrivals.tags.launch[tag] * 2 + edge;
      if (time > (worst.get(key) ?? NEVER)) worst.set(key, time);
    };
    const role = live.graph.roleOf(pin);
    if (role & LOADS) arrivals.forEachAtLoad(pin, note);
    if (role & DRIVES) {
      const driver = live.graph.driverOf[pin];
      for (let slot = arrivals.start[driver] * 2; slot < (arrivals.start[driver] + arrivals.count[driver]) * 2; slot++)
        note(arrivals.entryTag[slot >> 1], slot & 1, arrivals.entryTime[slot]);
    }
    return [...worst]
      .sort(([a], [b]) => a - b)
      .map(([key, time]) => {
        const clock = key < 0 ? undefined : network.clocks[key >> 2];
        const clockEdge = (clock ? (key >> 1) & 1 : 0) as Edge;
        return {
          clock,
          clockEdge,
          edge: (key & 1) as Edge,
          time: (clock?.waveform[clockEdge] ?? 0) + arrivals.sign * time,
        };
      });
  }

  /** The arrivals that keep cut and unclocked paths too. */
  private completeArrivals(): Arrivals {
    this.complete ??= this.propagate(true, undefined);
    return this.complete;
  }

  describing(assertCurrent: () => void): Describing {
    const { context, scorer } = this;
    const allTags = (): Tags => {
      this.allTags ??= new Tags(
        context.live.graph,
        context.network.clocks,
        [...context.constraints.exceptions.values()],
        { side: context.side, keepsAll: true },
      );
      return this.allTags;
    };
    return { context, scorer, allTags, assertCurrent };
  }

  private arrivalsFor({ from, throughs = [] }: Partial<PathSpecification>, keepsAll: boolean): Arrivals {
    if (!from && throughs.length === 0) return keepsAll ? this.completeArrivals() : this.arrivals();
    return this.propagate(keepsAll, { from, throughs });
  }

  private propagate(keepsAll: boolean, filter: PathSpecification | undefined): Arrivals {
    const arrivals = new Arrivals(this.context, { keepsAll, filter });
    if (this.context.side === LATE && this.requirements.latchPins.length > 0)
      arrivals.launches.borrows = this.arrivals().launches.borrows;
    arrivals.propagateAll();
    return arrivals;
  }

  /** The worst path to an edge at any pin from each launching clock pin, as far as their pessimism can differ. */
  private pathsTo(pin: number, edge: Edge): FoundPath[] {
    const arrivals = this.arrivals();
    const byStart = new Map<number, FoundPath>();
    const ends: PathEnd[] = [];
    arrivals.forEachAtLoad(pin, (tag, atEdge, arrival, entry, wire, launch) => {
      if (atEdge !== edge || arrivals.tags.launch[tag] === NONE) return;
      const requirement = {
        ...noRequirement(edge),
        capture: this.context.network.portEntries[arrivals.tags.launch[tag]],
      };
      ends.push({
        pin,
        edge,
        tag,
        arrival,
        entry,
        wire,
        launch,
        requirement,
        captureEdge: NONE,
        ruling: {},
        relation: undefined,
        untimed: undefined,
        allowance: 0,
        uncertainty: CERTAIN,
        ignoresLatency: false,
        required: 0,
        window: undefined,
      });
    });
    const search = new PathSearch(arrivals, this.scorer, ends, 1);
    for (let path = search.next(); path; path = search.next()) {
      if (path.arrival > (byStart.get(path.launch.clockEntry)?.arrival ?? Number.NEGATIVE_INFINITY))
        byStart.set(path.launch.clockEntry, path);
    }
    return [...byStart.values()];
  }
}
