import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { withRoom } from "../../support/columns.ts";
import { EDGES, type Edge, FALL, LATE, RISE } from "../../support/edges.ts";
import { Prospects } from "../exceptions/prospects.ts";
import { driverNode, loadNode } from "../graph/graph.ts";
import { StaleDrivers } from "../graph/stale-drivers.ts";
import type { SideContext } from "../side-context.ts";
import { type Launch, Launches } from "./launches.ts";
import { BLOCKS, ENDS, NodeMarks, PASSES, SEEDS } from "./marks.ts";
import { type Scope, scopeOf } from "./scope.ts";
import { CLOCK_AS_DATA, DROPPED, type TagOptions, Tags } from "./tags.ts";

export const NEVER = Number.NEGATIVE_INFINITY;
/** Fewer half-matched exceptions than this cost less than finding out which are hopeless. */
const FEW_EXCEPTIONS = 4;
const POLL_MASK = 0x3fff;

/**
 * One way in which a path reaches a node: from an entry of a driver (`entry`, `edge`) over `wire`, or by starting
 * there. `time` is at the node.
 */
export type ArrivalVisitor = (
  tag: number,
  edge: Edge,
  time: number,
  entry: number,
  wire: number,
  launch: Launch | undefined,
) => void;

/**
 * The worst arrival at each driver for each tag and edge. Times count from the launching edge and are
 * signed: negated on the early side, so that on both sides the worst is the greatest.
 */
export class Arrivals {
  readonly context: SideContext;
  readonly tags: Tags;
  readonly launches: Launches;
  readonly marks: NodeMarks;
  readonly prospects: Prospects | undefined;
  /** Set if the filter confines the paths to a part of the graph. No driver outside it has entries. */
  readonly scope: Scope | undefined;
  readonly sign: number;
  readonly keepsAll: boolean;
  /** By driver, its run of entries. */
  start: Int32Array;
  count: Int32Array;
  entryCount: number;
  entryTag: Int32Array;
  /** By `entry * 2 + edge`. */
  entryTime: Float64Array;
  /** Derates of the stage in hand, by `isClock * 2 + edge` at the input. The wires' are signed. */
  readonly cellFactor = new Float64Array(4);
  readonly wireFactor = new Float64Array(4);
  /** The worst signed delay through the cell from the input in hand, by `fromEdge * 2 + toEdge`, before derating. */
  readonly through = new Float64Array(4);

  // The entries of the driver in hand.
  private found = 0;
  private foundTag = new Int32Array(16);
  private foundTime = new Float64Array(32);
  /** By tag, its place among those found, if `foundTag` there agrees. */
  private placeOf = new Int32Array(16);
  private readonly stale: StaleDrivers;

  /** `earlier` must hold the very arrivals that propagation would give. Its columns are taken over. */
  constructor(context: SideContext, options: Omit<TagOptions, "side">, earlier?: Arrivals) {
    const { live, network, constraints, side } = context;
    const { driverCount } = live.graph;
    this.context = context;
    this.sign = side === LATE ? 1 : -1;
    this.keepsAll = options.keepsAll;
    this.tags =
      earlier?.tags ?? new Tags(live.graph, network.clocks, [...constraints.exceptions.values()], { ...options, side });
    this.launches = new Launches(context, this.tags, options.keepsAll);
    this.marks = new NodeMarks(context, this.tags);
    const { matcher, filter } = this.tags;
    this.prospects =
      earlier?.prospects ?? (matcher.waitingCount >= FEW_EXCEPTIONS ? new Prospects(live, matcher) : undefined);
    this.scope = filter && scopeOf(live, filter);
    this.start = earlier?.start ?? new Int32Array(driverCount);
    this.count = earlier?.count ?? new Int32Array(driverCount);
    this.entryCount = earlier?.entryCount ?? 0;
    this.entryTag = earlier?.entryTag ?? new Int32Array((this.scope?.ranks.length ?? driverCount) + 16);
    this.entryTime = earlier?.entryTime ?? new Float64Array(this.entryTag.length * 2);
    this.stale = new StaleDrivers(live);
    this.setCellFactors(TOP);
    this.setWireFactors(NONE);
  }

  propagateAll(): void {
    const { live, monitor } = this.context;
    const order = this.scope?.ranks.map((rank) => live.order[rank]) ?? live.order;
    for (let at = 0; at < order.length; at++) {
      if ((at & POLL_MASK) === 0) {
        monitor.poll();
        monitor.progress("Finding arrivals", at / order.length);
      }
      this.evaluate(order[at]);
    }
  }

  readonly invalidate = (driver: number): void => this.stale.add(driver);

  /** Makes room for added pins and drivers, which carry no marks, and takes over the live graph's new order. */
  catchUp(): void {
    const { live } = this.context;
    this.start = withRoom(this.start, live.graph.driverCount);
    this.count = withRoom(this.count, live.graph.driverCount);
    this.marks.flags = withRoom(this.marks.flags, live.graph.pinCount * 2);
    this.stale.follow(live);
  }

  /**
   * Brings the invalidated drivers and their fanout up to date, and names each pin whose arrivals may have changed.
   * With `wholeCone` it goes on where the worst arrival stands, since a lesser path may have changed.
   */
  propagateStale(wholeCone: boolean, changedAt: (pin: number) => void): void {
    const { live, monitor } = this.context;
    const { stale } = this;
    let rank = 0;
    const invalidateLater = (driver: number): void => {
      // A register's output comes earlier in the order, and does not depend on the arrivals at its inputs.
      if (live.rank[driver] > rank) stale.add(driver);
    };
    const reach = (pin: number): void => {
      changedAt(pin);
      if (!live.isClockPin(pin) || live.isCheckedPin(pin) || this.feedsLogic(pin))
        live.forEachDependent(pin, invalidateLater);
    };
    stale.sweep((driver) => {
      rank = live.rank[driver];
      if (this.evaluate(driver) || wholeCone) live.forEachReader(driver, reach);
    }, monitor);
  }

  /** Every arrival at a load, or at an output as the arcs and checks that start there see it. */
  forEachAtLoad(pin: number, visit: ArrivalVisitor): void {
    const { live, delays, derates } = this.context;
    const { graph } = live;
    const { marks, tags, wireFactor } = this;
    const node = loadNode(pin);
    const flags = marks.flags[node];
    if (flags & SEEDS) {
      for (const launch of this.launches.at(node)) {
        const tag = flags & PASSES ? marks.pass(launch.tag, node, launch.edge, NONE) : launch.tag;
        if (tag !== DROPPED) visit(tag, launch.edge, this.sign * launch.time, NONE, NONE, launch);
      }
    }
    // A path that a max delay ends here still arrives, even where another starts.
    if (flags & BLOCKS && !(flags & ENDS && flags & SEEDS)) return;
    let wire = pin;
    do {
      const driver = live.wireDriver[wire];
      const end = driver === NONE ? 0 : this.start[driver] + this.count[driver];
      for (let entry = driver === NONE ? 0 : this.start[driver]; entry < end; entry++) {
        for (let edge = RISE as Edge; edge <= FALL; edge++) {
          const time = this.entryTime[entry * 2 + edge];
          if (time === NEVER) continue;
          const tag =
            flags & PASSES
              ? marks.pass(this.entryTag[entry], node, edge, graph.driverPin[driver])
              : this.entryTag[entry];
          if (tag === DROPPED) continue;
          if (derates.isSpecific) this.setWireFactors(pin);
          const factor = wireFactor[(tags.kind[tag] === CLOCK_AS_DATA ? 2 : 0) + edge];
          visit(tag, edge, time + delays.stage.wireDelay[wire * 2 + edge] * factor, entry, wire, undefined);
        }
      }
      wire = graph.nextWire[wire];
    } while (wire !== 0);
  }

  /** Whether what `forEachAtLoad` found may go on into the load's cell. */
  entersCell(pin: number, launch: Launch | undefined): boolean {
    return launch !== undefined || (this.marks.flags[loadNode(pin)] & ENDS) === 0;
  }

  /** The tag with which a path leaves a driver. */
  leave(tag: number, pin: number, edge: Edge): number {
    const node = driverNode(pin);
    const passed = this.marks.flags[node] & PASSES ? this.marks.pass(tag, node, edge, NONE) : tag;
    if (!this.prospects || passed === DROPPED) return passed;
    return this.tags.narrow(passed, this.context.live.graph.driverOf[pin], this.prospects);
  }

  startsPaths(pin: number): boolean {
    const arcs = this.context.live.arcsInto(pin);
    return arcs === undefined || arcs.launching.length > 0 || (this.marks.flags[driverNode(pin)] & SEEDS) !== 0;
  }

  setCellFactors(instance: number): void {
    const { derates, side } = this.context;
    for (let slot = 0; slot < 4; slot++)
      this.cellFactor[slot] = derates.cell(instance, slot >= 2, (slot & 1) as Edge, side);
  }

  setWireFactors(load: number): void {
    const { derates, side } = this.context;
    for (let slot = 0; slot < 4; slot++)
      this.wireFactor[slot] =
        this.sign * (load === NONE && derates.isSpecific ? 1 : derates.wire(load, slot >= 2, (slot & 1) as Edge, side));
  }

  /** Fills `through` from the run of `passing` words at `at`; returns where the next run starts. */
  collapseArcs(words: Int32Array, at: number, firstArc: number): number {
    const { through, sign } = this;
    const { arcDelay } = this.context.delays.stage;
    through[0] = through[1] = through[2] = through[3] = NEVER;
    const end = at + 2 + words[at + 1];
    for (let next = at + 2; next < end; next++) {
      const delay = sign * arcDelay[firstArc + (words[next] >> 2)];
      if (delay > through[words[next] & 3]) through[words[next] & 3] = delay;
    }
    return end;
  }

  private feedsLogic(pin: number): boolean {
    const { live } = this.context;
    const instance = live.graph.netlist.pinInstance[pin];
    const port = pin - live.graph.netlist.instanceFirstPin[instance];
    return live.modelOf(instance).outputs.some(({ inputs }) => inputs.includes(port));
  }

  /** True if the driver's entries changed. */
  private evaluate(driver: number): boolean {
    const { live, derates } = this.context;
    const { graph } = live;
    const pin = graph.driverPin[driver];
    const instance = graph.netlist.pinInstance[pin];
    const firstPin = graph.netlist.instanceFirstPin[instance];
    const flags = this.marks.flags[driverNode(pin)];
    const model = live.instanceModel[instance];
    const arcs = model === 0 ? undefined : live.models[model].outputs[pin - firstPin];
    this.found = 0;
    if (arcs !== undefined && (flags & BLOCKS) === 0) {
      if (derates.isSpecific) this.setCellFactors(instance);
      const words = arcs.passing;
      for (let at = 0; at < words.length; ) {
        const load = firstPin + words[at];
        at = this.collapseArcs(words, at, graph.arcStart[instance]);
        if (this.marks.flags[loadNode(load)] === 0) this.pullPlain(load);
        else this.pullMarked(load);
      }
    }
    if (instance === TOP || flags & SEEDS || (arcs !== undefined && arcs.launching.length > 0)) {
      for (const { tag, edge, time } of this.launches.at(driverNode(pin))) this.merge(tag, edge, this.sign * time);
    }
    if (flags & PASSES || this.narrows(driver)) this.retag(pin);
    return this.store(driver);
  }

  private pullPlain(load: number): void {
    const { live, delays, derates } = this.context;
    const { through, cellFactor, wireFactor, entryTime, entryTag } = this;
    const { wireDelay } = delays.stage;
    const { kind } = this.tags;
    if (derates.isSpecific) this.setWireFactors(load);
    let wire = load;
    do {
      const driver = live.wireDriver[wire];
      if (driver !== NONE) {
        for (let entry = this.start[driver], end = entry + this.count[driver]; entry < end; entry++) {
          const tag = entryTag[entry];
          const slot = kind[tag] === CLOCK_AS_DATA ? 2 : 0;
          const rise = entryTime[entry * 2] + wireDelay[wire * 2] * wireFactor[slot];
          const fall = entryTime[entry * 2 + 1] + wireDelay[wire * 2 + 1] * wireFactor[slot + 1];
          const place = this.placeFor(tag) * 2;
          const { foundTime } = this;
          // NEVER times a zero factor is NaN, which loses every comparison, as it should.
          let time = rise + through[0] * cellFactor[slot];
          if (time > foundTime[place]) foundTime[place] = time;
          time = fall + through[2] * cellFactor[slot + 1];
          if (time > foundTime[place]) foundTime[place] = time;
          time = rise + through[1] * cellFactor[slot];
          if (time > foundTime[place + 1]) foundTime[place + 1] = time;
          time = fall + through[3] * cellFactor[slot + 1];
          if (time > foundTime[place + 1]) foundTime[place + 1] = time;
        }
      }
      wire = live.graph.nextWire[wire];
    } while (wire !== 0);
  }

  private pullMarked(load: number): void {
    this.forEachAtLoad(load, (tag, edge, time, _entry, _wire, launch) => {
      if (!this.entersCell(load, launch)) return;
      const slot = this.tags.kind[tag] === CLOCK_AS_DATA ? 2 : 0;
      for (const toEdge of EDGES)
        this.merge(tag, toEdge, time + this.through[edge * 2 + toEdge] * this.cellFactor[slot + edge]);
    });
  }

  private narrows(driver: number): boolean {
    const { prospects, foundTag } = this;
    for (let at = 0; prospects && at < this.found; at++)
      if (this.tags.narrow(foundTag[at], driver, prospects) !== foundTag[at]) return true;
    return false;
  }

  private retag(pin: number): void {
    const tags = this.foundTag.slice(0, this.found);
    const times = this.foundTime.slice(0, this.found * 2);
    this.found = 0;
    times.forEach((time, at) => {
      const edge = (at & 1) as Edge;
      if (time > NEVER) this.merge(this.leave(tags[at >> 1], pin, edge), edge, time);
    });
  }

  private merge(tag: number, edge: Edge, time: number): void {
    if (tag === DROPPED || !(time > NEVER)) return;
    const slot = this.placeFor(tag) * 2 + edge;
    if (time > this.foundTime[slot]) this.foundTime[slot] = time;
  }

  private placeFor(tag: number): number {
    if (tag >= this.placeOf.length) this.placeOf = withRoom(this.placeOf, tag + 1);
    const known = this.placeOf[tag];
    if (known < this.found && this.foundTag[known] === tag) return known;
    const place = this.found++;
    if (place === this.foundTag.length) {
      this.foundTag = withRoom(this.foundTag, place + 1);
      this.foundTime = withRoom(this.foundTime, this.foundTag.length * 2);
    }
    this.placeOf[tag] = place;
    this.foundTag[place] = tag;
    this.foundTime[place * 2] = this.foundTime[place * 2 + 1] = NEVER;
    return place;
  }

  private store(driver: number): boolean {
    const { found, foundTag, foundTime } = this;
    let changed = found !== this.count[driver];
    if (found > this.count[driver]) {
      this.start[driver] = this.entryCount;
      this.entryCount += found;
      if (this.entryCount > this.entryTag.length) {
        this.entryTag = withRoom(this.entryTag, this.entryCount);
        this.entryTime = withRoom(this.entryTime, this.entryTag.length * 2);
      }
    }
    this.count[driver] = found;
    const { entryTag, entryTime } = this;
    for (let place = 0, entry = this.start[driver]; place < found; place++, entry++) {
      const rise = foundTime[place * 2];
      const fall = foundTime[place * 2 + 1];
      changed ||=
        entryTag[entry] !== foundTag[place] || entryTime[entry * 2] !== rise || entryTime[entry * 2 + 1] !== fall;
      entryTag[entry] = foundTag[place];
      entryTime[entry * 2] = rise;
      entryTime[entry * 2 + 1] = fall;
    }
    return changed;
  }
}
