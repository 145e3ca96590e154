import { isDeepStrictEqual } from "node:util";
import type { Constraints, PathSpecification } from "../constraints/model.ts";
import type { Corner } from "../design/corner.ts";
import { type Netlist, NONE, TOP } from "../design/netlist/netlist.ts";
import { IntList } from "../support/columns.ts";
import { type Edge, LATE, type Side } from "../support/edges.ts";
import { InputError } from "../support/errors.ts";
import { type Monitor, silentMonitor } from "../support/monitor.ts";
import { ChangeWatcher } from "./changes.ts";
import { closestEdges, type EdgePair } from "./clocks/edge-pairs.ts";
import { faninOf, fanoutOf } from "./connections.ts";
import { Engine } from "./engine.ts";
import { launches } from "./graph/cell-model.ts";
import { DRIVES } from "./graph/graph.ts";
import { clockEvent, eventEntries } from "./paths/describe.ts";
import { delaySources, findingsOf } from "./provenance.ts";
import type {
  Clock,
  ClockArrival,
  ClockEvent,
  Connection,
  ConstantValue,
  EndpointSlacks,
  Finding,
  NetLoading,
  PathQuery,
  Timing,
  TimingPath,
  Totals,
} from "./types.ts";

/** The timing of one scene. It watches its inputs, and redoes what a change has made stale when it is next asked. */
export class Timer implements Timing {
  hasRun = false;
  private engine: Engine | undefined;
  private readonly watcher: ChangeWatcher;
  private sources: { readonly revision: number; readonly phrases: string[] } | undefined;
  /** Set while the engine works. Found set, the work was cut short, and its half-done state is thrown away. */
  private isWorking = false;
  private readonly netlist: Netlist;
  private readonly constraints: Constraints;
  private readonly corner: Corner;
  private readonly monitor: Monitor;

  constructor(netlist: Netlist, constraints: Constraints, corner: Corner, monitor: Monitor = silentMonitor) {
    this.netlist = netlist;
    this.constraints = constraints;
    this.corner = corner;
    this.monitor = monitor;
    this.watcher = new ChangeWatcher(netlist, constraints, corner);
  }

  get revision(): number {
    return this.watcher.stamp;
  }

  delaySources(): string[] {
    const { revision } = this;
    if (this.sources?.revision !== revision)
      this.sources = { revision, phrases: delaySources(this.netlist, this.constraints, this.corner) };
    // Not kept with the rest, since what outdates the voltages need not change the timing.
    const changes = this.corner.delayScale?.changes?.();
    return [
      ...this.sources.phrases,
      ...(changes ? [`those voltages are out of date, after changes to ${changes}`] : []),
    ];
  }

  findings(): Finding[] {
    return this.ask((engine) => findingsOf(engine, this.constraints, this.corner));
  }

  totals(side: Side): Totals {
    return this.run((engine) => engine.analysis(side).endpoints().totals());
  }

  endpoints(side: Side): EndpointSlacks {
    return this.run((engine) => engine.analysis(side).endpoints().all());
  }

  findPaths(query: PathQuery): TimingPath[] {
    return this.run((engine) => engine.analysis(query.side).findPaths(query, this.guard()));
  }

  pathClasses(endpoint: number, side: Side, filter: Partial<PathSpecification> = {}): TimingPath[] {
    return this.run((engine) => engine.analysis(side).pathClasses(endpoint, filter, this.guard()));
  }

  pinSlacks(side: Side): Float32Array {
    return this.run((engine) => engine.analysis(side).pinSlacks());
  }

  arrivals(pin: number, side: Side): ReturnType<Timing["arrivals"]> {
    return this.run((engine) => engine.analysis(side).arrivalsAt(pin));
  }

  startpoints(): Int32Array {
    return this.ask(({ live, graph }) => {
      const { netlist } = this;
      const pins = new IntList();
      const ports = live.models.map(({ cell }) =>
        [...new Set(cell.arcs.filter(launches).map(({ from }) => from))].sort((a, b) => a - b),
      );
      netlist.cellOf(TOP).ports.forEach((_, port) => {
        if (graph.roleOf(netlist.instanceFirstPin[TOP] + port) & DRIVES)
          pins.push(netlist.instanceFirstPin[TOP] + port);
      });
      for (let instance = 1; instance < netlist.instanceCount; instance++) {
        for (const port of ports[live.instanceModel[instance]]) pins.push(netlist.instanceFirstPin[instance] + port);
      }
      return pins.view();
    });
  }

  isStartpoint(pin: number): boolean {
    const instance = this.netlist.pinInstance[pin];
    if (instance === TOP) return this.netlist.portOf(pin).direction !== "output";
    const port = pin - this.netlist.instanceFirstPin[instance];
    return (
      this.netlist.instanceCell[instance] !== NONE &&
      this.netlist.cellOf(instance).arcs.some((arc) => arc.from === port && launches(arc))
    );
  }

  isEndpoint(pin: number): boolean {
    return this.ask((engine) => engine.live.isCheckedPin(pin) || engine.analysis(LATE).requirements.isEndpoint(pin));
  }

  clocks(): readonly Clock[] {
    return this.ask(({ reach }) => reach.clocks);
  }

  clocksAt(pin: number): ClockArrival[] {
    return this.ask(({ reach, graph }) => {
      const assertCurrent = this.guard();
      const [at] = graph.isHierarchical(pin) ? reach.marks.nodesOf(pin).map((node) => node >> 1) : [pin];
      // Every network numbers its entries alike: only their times differ.
      return (at === undefined ? [] : reach.entriesAt(at)).map((entry) => {
        const clock = reach.clockOf(entry);
        const edge = (reach.entries.clockEdge[entry] & 1) as Edge;
        const event = (role: Side, check: Side = LATE): ClockEvent => {
          assertCurrent();
          const made = this.ask((engine) =>
            clockEvent(engine.analysis(check).describing(assertCurrent), entry, role, clock.waveform[edge]),
          );
          eventEntries.set(made, { check, entry });
          return made;
        };
        return { clock, edge, pinEdge: reach.entries.pinEdge[entry] as Edge, event };
      });
    });
  }

  edgePair(launch: Clock, launchEdge: Edge, capture: Clock, captureEdge: Edge, side: Side): EdgePair {
    return closestEdges(launch, launchEdge, capture, captureEdge, side);
  }

  sharedPessimism(late: ClockEvent, early: ClockEvent): number {
    const [one, other] = [eventEntries.get(late), eventEntries.get(early)];
    if (!one || !other) throw new Error("sharedPessimism takes the events of clocksAt.");
    return one.check === other.check
      ? this.ask((engine) => engine.analysis(one.check).context.pessimism.credit(one.entry, LATE, other.entry))
      : 0;
  }

  fanin(pin: number): Connection[] {
    return this.ask(({ live }) => faninOf(live, pin));
  }

  fanout(pin: number): Connection[] {
    return this.ask(({ live }) => fanoutOf(live, pin));
  }

  loops(): readonly (readonly number[])[] {
    return this.ask(({ live }) => live.loops);
  }

  constantAt(pin: number): ConstantValue | undefined {
    return this.ask(({ live }) => live.constants.at(pin));
  }

  slew(pin: number, edge: Edge, side: Side): number {
    return this.ask((engine) => {
      const { stage } = engine.delaysOf(side);
      if (engine.graph.roleOf(pin) & DRIVES) return stage.driverSlew[engine.graph.driverOf[pin] * 2 + edge];
      return engine.live.isClockPin(pin) ? stage.clockSlew(pin, edge) : stage.loadSlew(pin, edge);
    });
  }

  loading(driver: number, edge: Edge, side: Side): NetLoading {
    return this.ask((engine) => {
      const { load } = engine.lazyDelays(side).stage;
      load.measure(driver);
      return {
        pinCapacitance: load.pinCapacitance[edge],
        wireCapacitance: load.wireCapacitance[edge],
        fanout: load.fanout,
      };
    });
  }

  arcDelay(instance: number, arc: number, side: Side): number {
    return this.ask((engine) => {
      const { stage } = engine.delaysOf(side);
      return engine.live.modelOf(instance).blockages[arc]
        ? stage.delayOfDeadArc(instance, arc)
        : stage.arcDelay[engine.graph.arcStart[instance] + arc];
    });
  }

  wireDelay(driver: number, load: number, edge: Edge, side: Side): number {
    return this.ask((engine) => {
      const { graph } = engine;
      const id = graph.driverOf[driver];
      if (id === NONE || graph.netOf(driver) !== graph.netOf(load)) return Number.NaN;
      return engine.delaysOf(side).stage.wireDelay[graph.wireTo(id, load) * 2 + edge];
    });
  }

  checkMargin(instance: number, check: number, side: Side): number {
    return this.ask((engine) => {
      const { cell, checks } = engine.live.modelOf(instance);
      return checks[cell.checks[check].data].includes(check)
        ? engine.analysis(side).requirements.marginOf(instance, check)
        : Number.NaN;
    });
  }

  private run<Answer>(question: (engine: Engine) => Answer): Answer {
    const answer = this.ask(question);
    this.hasRun = true;
    return answer;
  }

  private ask<Answer>(question: (engine: Engine) => Answer): Answer {
    if (this.isWorking) this.engine = undefined;
    this.isWorking = true;
    if (this.watcher.hasChanged) {
      const changes = this.watcher.take();
      if (changes.stages.has("rules") && !isDeepStrictEqual(this.engine?.rules, this.constraints.rules))
        this.engine = undefined;
      this.engine?.apply(changes);
    }
    this.engine ??= new Engine(this.netlist, this.constraints, this.corner, this.monitor);
    const answer = question(this.engine);
    this.isWorking = false;
    return answer;
  }

  /** Makes the check that a path's lazy parts run before they read the engine. */
  private guard(): () => void {
    const { revision } = this;
    return () => {
      if (this.revision === revision) return;
      throw new InputError("This path was found before the design or its constraints last changed.", {
        fix: "Find it again.",
      });
    };
  }
}
