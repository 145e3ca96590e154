import type { Constraints } from "../constraints/model.ts";
import type { TimingRules } from "../constraints/timing-rules.ts";
import type { Corner } from "../design/corner.ts";
import { type Netlist, NONE } from "../design/netlist/netlist.ts";
import { EARLY, LATE, opposite, SIDES, type Side } from "../support/edges.ts";
import type { Monitor } from "../support/monitor.ts";
import type { Arrivals } from "./arrivals/arrivals.ts";
import type { Changes } from "./changes.ts";
import { ClockNetwork } from "./clocks/clock-network.ts";
import { Pessimism } from "./clocks/pessimism.ts";
import { ClockRelations } from "./clocks/relations.ts";
import { Delays } from "./delay/delays.ts";
import { Derates } from "./delay/derates.ts";
import { Overrides } from "./delay/overrides.ts";
import type { DelayContext } from "./delay/stage.ts";
import { PathBreaks } from "./exceptions/path-breaks.ts";
import { DRIVES, Graph } from "./graph/graph.ts";
import { LiveGraph } from "./graph/live-graph.ts";
import { movesOnlyData, type Rewiring, summarizeEdits } from "./rewiring.ts";
import { SideAnalysis } from "./side-analysis.ts";

/**
 * The stages of one scene's timing, each built from those before it, and what a change leaves of them:
 * graph, live graph, the clocks' reach, delays, clock arrivals, then the two sides' analyses.
 */
export class Engine {
  readonly graph: Graph;
  live: LiveGraph;
  /** Where the clocks go, with no delays. Delay calculation needs it for the slews of ideal clocks. */
  reach: ClockNetwork;
  readonly rules: TimingRules;
  private overrides: Overrides;
  /** By check. */
  private derates: readonly Derates[];
  private delays: (Delays | undefined)[] = [];
  private networks: ({ readonly network: ClockNetwork; readonly pessimism: Pessimism } | undefined)[] = [];
  analyses: (SideAnalysis | undefined)[] = [];
  /** By side, those that the next analysis may start from. */
  private earlierArrivals: (Arrivals | undefined)[] = [];
  private readonly constraints: Constraints;
  private readonly corner: Corner;
  private readonly monitor: Monitor;

  constructor(netlist: Netlist, constraints: Constraints, corner: Corner, monitor: Monitor) {
    this.constraints = constraints;
    this.corner = corner;
    this.monitor = monitor;
    this.rules = constraints.rules;
    monitor.progress("Building the timing graph");
    this.graph = new Graph(netlist);
    monitor.poll();
    this.live = new LiveGraph(this.graph, constraints);
    monitor.poll();
    this.reach = this.findReach();
    this.overrides = new Overrides(this.live, constraints, corner.name);
    this.derates = this.findDerates();
  }

  analysis(side: Side): SideAnalysis {
    const known = this.analyses[side];
    if (known) return known;
    const { live, constraints, corner, rules, overrides, monitor } = this;
    const sides = this.sidesFor(side);
    const delays = this.delaysOf(sides[side]);
    const captureDelays = this.reach.hasPropagatedClock
      ? this.delaysOf(sides[opposite(side)])
      : this.lazyDelays(sides[opposite(side)]);
    const { network, pessimism } = this.networkFor(side);
    const relations = new ClockRelations(network.clocks, constraints);
    const breaks = new PathBreaks(live, constraints);
    const context = {
      side,
      live,
      constraints,
      corner,
      rules,
      overrides,
      derates: this.derates[side],
      delays,
      captureDelays,
      network,
      pessimism,
      relations,
      breaks,
      monitor,
    };
    const analysis = new SideAnalysis(context, () => this.analysis(opposite(side)), this.earlierArrivals[side]);
    this.earlierArrivals[side] = undefined;
    this.analyses[side] = analysis;
    return analysis;
  }

  /** Up to date. */
  delaysOf(side: Side): Delays {
    const delays = this.lazyDelays(side);
    delays.update(this.monitor);
    return delays;
  }

  /** For their loads and cells, which need no calculation. */
  lazyDelays(side: Side): Delays {
    this.delays[side] ??= new Delays(this.graph, this.delayContext(), this.constraints, this.corner, side);
    return this.delays[side];
  }

  get missingCells(): string[] {
    return [...new Set(this.delays.flatMap((delays) => [...(delays?.stage.cells.missing ?? [])]))];
  }

  apply(changes: Changes): void {
    const { stages } = changes;
    const { graph, constraints } = this;
    const rewiring = summarizeEdits(graph, changes.edits);
    const before = { live: this.live, reach: this.reach, overrides: this.overrides };
    const keepsLive = this.followEdits(rewiring);
    const isRewired = rewiring.isStructural || !keepsLive;
    const isNewGraph = !keepsLive || stages.has("sensitization");
    if (isNewGraph) this.live = new LiveGraph(graph, constraints);
    if (isNewGraph || stages.has("clocks")) this.reach = this.findReach();
    if (isNewGraph || isRewired || stages.has("overrides"))
      this.overrides = new Overrides(this.live, constraints, this.corner.name);
    if (!keepsLive || stages.has("derates")) this.derates = this.findDerates();
    if (stages.has("allDelays")) this.delays = [];

    const pins = [...rewiring.pins, ...rewiring.replaced.flatMap((instance) => graph.netlist.pinsOf(instance))];
    const stale = this.staleDrivers(
      [...changes.ports, ...pins],
      [...changes.nets, ...rewiring.nets],
      isRewired,
      before,
    );
    const changed: number[][] = [[], []];
    for (const delays of this.delays) {
      if (!delays) continue;
      delays.adopt(this.delayContext());
      for (const driver of stale) delays.invalidate(driver);
      if (delays.isFresh) continue;
      delays.update(this.monitor);
      changed[delays.side] = [...delays.changed.view()];
      delays.changed.length = 0;
    }

    const isOnClock = (pin: number): boolean => this.reach.firstAt(pin) !== NONE;
    const movesClocks =
      this.reach.hasPropagatedClock &&
      (changed.flat().some((driver) => this.feedsClock(driver)) || pins.some(isOnClock));
    const keepsNetworks =
      !movesClocks &&
      before.reach === this.reach &&
      !stages.has("derates") &&
      !stages.has("allDelays") &&
      !stages.has("overrides");
    if (!keepsNetworks) this.networks = [];
    const keepsAnalyses = keepsNetworks && !stages.has("paths") && !stages.has("checks");
    const keepsDelays = changes.edits.length === 0 && changed.every(({ length }) => length === 0);
    const keepsArrivals = keepsDelays && [...stages].every((stage) => stage === "clocks" || stage === "checks");
    this.earlierArrivals = SIDES.map((side) =>
      keepsArrivals ? (this.analyses[side]?.settledArrivals ?? this.earlierArrivals[side]) : undefined,
    );
    this.analyses = SIDES.map((side) => {
      const analysis = this.analyses[side];
      if (!keepsAnalyses || !analysis?.isIncremental) return undefined;
      if (rewiring.isStructural && !analysis.follows(rewiring)) return undefined;
      analysis.invalidate(changed[analysis.context.delays.side], pins);
      return analysis;
    });
  }

  /** Brings the graph up to date, and the live graph too if it can. */
  private followEdits(rewiring: Rewiring): boolean {
    const { graph, live } = this;
    const { isStructural, replaced, added, deleted } = rewiring;
    const mayFollow = !isStructural || (live.isUncut && movesOnlyData(rewiring, live, this.reach));
    if (isStructural) graph.rebuild();
    const follows =
      mayFollow &&
      replaced.every((instance) => live.canReplaceCell(instance)) &&
      (!isStructural || live.rewire(added, deleted)) &&
      replaced.every((instance) => live.replaceCell(instance));
    if (!follows && !isStructural) graph.rebuild();
    return follows;
  }

  /** By role, whose delays a check uses. Only on-chip variation mixes the two within a check. */
  private sidesFor(check: Side): readonly Side[] {
    const { analysisType } = this.rules;
    if (analysisType === "on_chip_variation") return [EARLY, LATE];
    return analysisType === "bc_wc" ? [check, check] : [LATE, LATE];
  }

  /** Without on-chip variation, OpenSTA gives both clock paths of a check the factors of its data path. */
  private findDerates(): Derates[] {
    const { graph, constraints, rules } = this;
    const mixesRoles = rules.analysisType === "on_chip_variation" || rules.strictChecks;
    return SIDES.map((check) => new Derates(graph.netlist, constraints, mixesRoles ? undefined : check));
  }

  private networkFor(check: Side): { readonly network: ClockNetwork; readonly pessimism: Pessimism } {
    const sides = this.sidesFor(check);
    const slot = this.rules.analysisType === "on_chip_variation" ? LATE : check;
    if (!this.networks[slot]) {
      const timing = this.reach.hasPropagatedClock
        ? { delays: sides.map((side) => this.delaysOf(side)), derates: this.derates[check] }
        : undefined;
      const isReach = !timing && this.rules.analysisType === "on_chip_variation";
      const network = isReach
        ? this.reach
        : new ClockNetwork(this.live, this.constraints, {
            timing,
            sides,
            monitor: this.monitor,
            clocks: this.reach.clocks,
          });
      this.networks[slot] = { network, pessimism: new Pessimism(network, this.graph.pinCount, this.rules) };
    }
    return this.networks[slot];
  }

  private findReach(): ClockNetwork {
    return new ClockNetwork(this.live, this.constraints, { sides: [EARLY, LATE], monitor: this.monitor });
  }

  private delayContext(): DelayContext {
    return { live: this.live, overrides: this.overrides, rules: this.rules, idealSlew: this.reach.idealSlew };
  }

  private feedsClock(driver: number): boolean {
    return (
      this.reach.firstAt(this.graph.driverPin[driver]) !== NONE ||
      this.reach.isOnSourcePath(this.graph.driverPin[driver])
    );
  }

  /** The drivers whose own inputs to delay calculation changed. Changed slews then spread by themselves. */
  private staleDrivers(
    pins: readonly number[],
    nets: readonly number[],
    isRewired: boolean,
    before: Pick<Engine, "live" | "reach"> & { overrides: Overrides },
  ): Set<number> {
    const { graph, live, reach } = this;
    const stale = new Set<number>();
    if (this.delays.every((delays) => !delays || delays.isFresh)) return stale;
    const add = (driver: number): void => void stale.add(driver);
    const seenNets = new Set<number>();
    const addNet = (net: number): void => {
      if (seenNets.size === seenNets.add(net).size) return;
      for (const pin of graph.pinsOn(net)) if (graph.roleOf(pin) & DRIVES) add(graph.driverOf[pin]);
    };
    const addPin = (pin: number): void => {
      if (graph.roleOf(pin) & DRIVES) add(graph.driverOf[pin]);
      addNet(graph.netOf(pin));
      live.forEachDependent(pin, add);
    };
    for (const pin of pins) addPin(pin);
    for (const net of nets) addNet(net);
    if (before.overrides !== this.overrides)
      for (const driver of [...before.overrides.drivers, ...this.overrides.drivers]) add(driver);
    if (before.live !== live) live.forEachDifference(before.live, add);
    // The further wires of shared nets were numbered anew.
    if (isRewired)
      for (let wire = graph.pinCount; wire < graph.wireCount; wire++)
        if (graph.wireDriver[wire] !== NONE) addNet(graph.netOf(graph.driverPin[graph.wireDriver[wire]]));
    if (before.reach !== reach)
      for (const pin of reach.pinsWithOtherSlews(before.reach)) live.forEachDependent(pin, add);
    return stale;
  }
}
