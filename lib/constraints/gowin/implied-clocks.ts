import type { Annotations } from "../../design/annotations.ts";
import { groupOf } from "../../design/gowin/catalogue.ts";
import { endsOfWire, leafInstances, parametersFrom } from "../../design/gowin/cells.ts";
import { borrowedFigure, type Device, delayTables } from "../../design/gowin/device.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import { EARLY, RISE } from "../../support/edges.ts";
import type { Diagnostic } from "../../support/errors.ts";
import {
  type ClockDefinition,
  type ClockLatency,
  type Constraints,
  type Origin,
  type Quad,
  scopeKey,
} from "../model.ts";
import type { VendorDefaults } from "./defaults.ts";
import { type Generator, generatorOf, oscillatorPeriod, type Ratio } from "./generators.ts";

interface ImpliedClockOptions extends Pick<VendorDefaults, "defaultPeriod" | "sharedName" | "isOnPortsOnly"> {
  readonly device: Device;
  readonly annotations?: Annotations;
  /** By derived clock, its source latency where a report on this netlist gives it. */
  readonly reportedLatencies?: ReadonlyMap<string, number>;
}

/** A clock that reaches a pin, and its delay from the source at the fast corner. */
interface Reach {
  readonly clock: string;
  readonly delay: number;
}

const TEST_CLOCK_PERIOD = 50;
const BUFFER_TYPES = /^(INV|LUT1|IODELAY.?)$/;
const BUFFER_GROUPS = /^(I\/O buffer|Clock buffer|Configuration)$/;

/** Adds the clocks that the vendor's tool makes: one for each oscillator, PLL or divider output, then one for each source left over. */
class Completion {
  readonly findings: Diagnostic[] = [];
  private readonly netlist: Netlist;
  private readonly constraints: Constraints;
  private readonly options: ImpliedClockOptions;
  /** By pin that a clock is defined on; a module's pin stands for its wire's drivers. */
  private readonly sources = new Map<number, string>();
  private readonly generators = new Map<number, Generator>();
  /** By derived clock, the source latency that was written on its masters, early and late; empty if none was. */
  private readonly written = new Map<string, readonly Quad[]>();
  private readonly visited = new Set<number>();

  constructor(netlist: Netlist, constraints: Constraints, options: ImpliedClockOptions) {
    this.netlist = netlist;
    this.constraints = constraints;
    this.options = options;
  }

  run(): void {
    const { netlist } = this;
    for (const { name, pins } of this.constraints.clocks.values()) {
      for (const pin of pins.flatMap((at) => (netlist.isHierarchicalPin(at) ? this.driversOf(at) : [at]))) {
        if (!this.sources.has(pin)) this.sources.set(pin, name);
      }
    }
    /** One clock pin for each wire. */
    const sinks = new Map<number, number>();
    for (const instance of leafInstances(netlist)) {
      const { name, ports } = netlist.cellOf(instance);
      const hasPort = (port: string): boolean => netlist.pinOf(instance, port) !== NONE;
      const generator =
        /PLL|CLKDIV/.test(name) && generatorOf(name, hasPort, parametersFrom(netlist.parametersOf(instance)));
      if (generator) this.generators.set(instance, generator);
      if (name.startsWith("OSC")) this.addOscillator(instance);
      for (const [port, { isClock }] of ports.entries()) {
        const pin = netlist.instanceFirstPin[instance] + port;
        if (isClock && netlist.pinNet[pin] !== NONE && !this.sources.has(pin))
          sinks.set(netlist.netRoot[netlist.pinNet[pin]], pin);
      }
    }
    for (const instance of this.generators.keys()) this.derive(instance);
    for (const pin of sinks.values()) this.clockFor(pin);
  }

  private addOscillator(instance: number): void {
    const { netlist } = this;
    const pin = netlist.pinOf(instance, "OSCOUT");
    const parameters = parametersFrom(netlist.parametersOf(instance));
    const period = oscillatorPeriod(netlist.cellOf(instance).name, parameters, this.options.device);
    if (period === undefined || this.sources.has(pin)) return;
    const shape = { period, waveform: [0, period / 2] };
    this.define({
      name: `${netlist.pinName(pin)}.default_clk`,
      pins: [pin],
      shape,
      origin: this.derivedFrom(instance),
    });
  }

  private derivedFrom(instance: number): Origin {
    const text = `derived from the parameters of ${this.netlist.instanceName(instance)}`;
    return { location: {}, text, implied: "derived" };
  }

  private driversOf(pin: number): number[] {
    return endsOfWire(this.netlist, this.netlist.pinNet[pin]).drivers.filter((driver) => driver !== pin);
  }

  /** The inputs of a buffer, each with one of its arcs. The vendor follows a clock through no other logic. */
  private inputsOf(pin: number): [pin: number, arc: number][] {
    const instance = this.netlist.pinInstance[pin];
    const { name, arcs } = this.netlist.cellOf(instance);
    if (instance === TOP || !(BUFFER_TYPES.test(name) || BUFFER_GROUPS.test(groupOf(name) ?? ""))) return [];
    const first = this.netlist.instanceFirstPin[instance];
    return [
      ...new Map(
        arcs.flatMap(({ from, to, role }, arc) =>
          role === "combinational" && first + to === pin ? [[first + from, arc] as const] : [],
        ),
      ),
    ];
  }

  /** Searches backwards, nearest first. */
  private reach(start: number): Reach | undefined {
    const { netlist } = this;
    const { annotations } = this.options;
    const delays = new Map([[start, 0]]);
    for (const [pin, delay] of delays) {
      const instance = netlist.pinInstance[pin];
      if (this.generators.has(instance) && netlist.portOf(pin).direction === "output") this.derive(instance);
      const clock = this.sources.get(pin);
      if (clock !== undefined) return { clock, delay };
      const step = (to: number, figure: number | undefined): void => {
        if (!delays.has(to)) delays.set(to, delay + (figure || 0));
      };
      for (const [input, arc] of this.inputsOf(pin)) step(input, annotations?.arcs.get(instance, arc, EARLY));
      if (instance === TOP || netlist.portOf(pin).direction === "output") continue;
      for (const driver of this.driversOf(pin)) step(driver, annotations?.wires.get(driver, pin, EARLY, RISE));
    }
    return undefined;
  }

  /** The first pin behind the buffers and inverters in front of a pin; undefined if nothing drives it, or a constant. */
  private originOf(sink: number): number | undefined {
    const { netlist } = this;
    const seen = new Set<number>();
    for (let pin = sink; !seen.has(pin); ) {
      seen.add(pin);
      const drivers = this.driversOf(pin);
      const driver = drivers.find((at) => netlist.pinInstance[at] === TOP) ?? drivers[0];
      if (driver === undefined || netlist.portOf(driver).function?.op === "constant") return undefined;
      const inputs = this.inputsOf(driver);
      if (inputs.length === 0 || netlist.cellOf(netlist.pinInstance[driver]).name === "DCS") return driver;
      pin = inputs[0][0];
    }
    return undefined;
  }

  private clockFor(sink: number, period?: number): Reach | undefined {
    if (!this.reach(sink)) this.assume(sink, period);
    return this.reach(sink);
  }

  private assume(sink: number, period?: number): void {
    const pin = this.originOf(sink);
    if (pin === undefined || this.sources.has(pin)) return;
    const { netlist, constraints } = this;
    // A DQS block passes its own clock on, by arcs that we lack.
    if (netlist.cellOf(netlist.pinInstance[pin]).name === "DQS") return;
    const { sharedName, defaultPeriod, isOnPortsOnly } = this.options;
    if (isOnPortsOnly && netlist.pinInstance[pin] !== TOP) {
      this.findings.push({
        message: `No constraint covers the clock at ${netlist.pinName(pin)}. This version of the vendor's tool assumes none there, so its registers are not timed.`,
        fix: "Define it with create_generated_clock.",
      });
      return;
    }
    const own =
      netlist.pinInstance[pin] === TOP ? netlist.pinName(pin) : netlist.netName(netlist.netRoot[netlist.pinNet[pin]]);
    const isShared = sharedName !== undefined && period === undefined;
    const name = isShared ? sharedName : sharedName || constraints.clocks.has(own) ? `${own}.default_clk` : own;
    const chosen = period ?? (own === "tck_pad_i" && !isShared ? TEST_CLOCK_PERIOD : defaultPeriod);
    const pins = [...(constraints.clocks.get(name)?.pins ?? []), pin];
    const reason = period === undefined ? "the vendor's default" : "the FCLKIN of the PLL that it feeds";
    const origin: Origin = { location: {}, text: `default clock: ${reason}`, implied: "default" };
    this.define({ name, pins, shape: { period: chosen, waveform: [0, chosen / 2] }, origin });
    this.findings.push({
      message: `No constraint covers the clock at ${netlist.pinName(pin)}, so it is timed as ${name} at ${Number((1000 / chosen).toFixed(3))} MHz, ${reason}.`,
      fix: "Give its real period with create_clock or create_generated_clock.",
    });
  }

  private define(clock: ClockDefinition): void {
    this.constraints.clocks.set(clock.name, clock);
    for (const pin of clock.pins) this.sources.set(pin, clock.name);
  }

  private derive(instance: number): void {
    if (this.visited.has(instance)) return;
    this.visited.add(instance);
    const { netlist } = this;
    const generator = this.generators.get(instance) as Generator;
    const sourcePin = netlist.pinOf(instance, generator.input);
    const master = this.clockFor(sourcePin, generator.inputPeriod);
    if (!master) return;
    if (generator.isDynamic) {
      this.findings.push({
        message: `Logic sets the dividers of ${netlist.instanceName(instance)}; its clocks are derived from its static parameters.`,
      });
    }
    for (const [port, ratio] of generator.outputs) {
      const pin = netlist.pinOf(instance, port);
      if (pin === NONE) continue;
      const written = this.sources.get(pin);
      if (written !== undefined) {
        this.compare(written, master.clock, ratio, pin);
        continue;
      }
      const isUsed = endsOfWire(netlist, netlist.pinNet[pin]).loads.length > 0;
      if (generator.skipsUnused && !isUsed) continue;
      const name = `${netlist.pinName(pin)}.default_gen_clk`;
      const origin = this.derivedFrom(instance);
      this.define({ name, pins: [pin], shape: { sourcePin, master: master.clock, ...ratio }, origin });
      if (isUsed) this.setLatency(name, master, generator);
      const phase = generator.omittedPhases?.get(port);
      if (!phase) continue;
      this.findings.push({
        message: `The parameters shift ${netlist.pinName(pin)} by ${Number(phase.toFixed(2))} degrees, which its derived clock leaves out, as the vendor's does.`,
        fix: "To time the shift, write the clock with create_generated_clock -phase.",
      });
    }
  }

  /**
   * Unlike a written generated clock, a derived one keeps the delay from its master's source through its generator.
   * The vendor's reports show one figure for both corners, close to the fast one. The SDF lacks it.
   */
  private setLatency(clock: string, master: Reach, { delayKey }: Generator): void {
    const { clockLatencies } = this.constraints;
    const { device, reportedLatencies } = this.options;
    const all = [...clockLatencies.values()];
    if (all.some((latency) => latency.clock === clock)) return;
    const isOnMaster = ({ clock: name = master.clock, pin }: ClockLatency): boolean =>
      name === master.clock && (pin === undefined || this.sources.get(pin) === master.clock);
    const written = this.written.get(master.clock) ?? all.findLast(isOnMaster)?.source;
    this.written.set(clock, written ?? []);
    // A report's figure may or may not hold a latency that is written on the master.
    const reported = written?.length ? undefined : reportedLatencies?.get(clock);
    const own = reported ?? master.delay + (delayTables(device).figures[delayKey] ?? borrowedFigure(delayKey))[0];
    const text = `PLL or divider latency ${reported === undefined ? "estimated" : "from the vendor's report"}`;
    const origin: Origin = { location: {}, text, implied: "derived" };
    const quad = (range: number): Quad =>
      [0, 1, 2, 3].map((slot) => ({ value: own + (written?.[range]?.[slot]?.value ?? 0), origin }));
    clockLatencies.set(scopeKey({ clock }), { clock, network: [], source: [quad(0), quad(1)] });
  }

  /** NaN where it takes more than ratios to say. */
  private periodOf(name: string, depth = 0): number {
    const shape = this.constraints.clocks.get(name)?.shape;
    if (!shape || "period" in shape) return shape?.period ?? Number.NaN;
    const master = shape.master ?? this.reach(shape.sourcePin)?.clock;
    if (master === undefined || shape.edges || depth > this.constraints.clocks.size) return Number.NaN;
    return (this.periodOf(master, depth + 1) * (shape.divideBy ?? 1)) / (shape.multiplyBy ?? 1);
  }

  private compare(written: string, master: string, { multiplyBy = 1, divideBy = 1 }: Ratio, pin: number): void {
    const [given, real] = [this.periodOf(written), (this.periodOf(master) * divideBy) / multiplyBy];
    if (!(Math.abs(given / real - 1) > 0.005)) return;
    this.findings.push({
      message: `${written} has a period of ${given.toFixed(3)} ns, but the parameters give ${this.netlist.pinName(pin)} ${real.toFixed(3)} ns. The written clock is used.`,
      location: this.constraints.clocks.get(written)?.origin.location,
    });
  }
}

/** Returns what the user should be told of. */
export function addImpliedClocks(
  netlist: Netlist,
  constraints: Constraints,
  options: ImpliedClockOptions,
): Diagnostic[] {
  const completion = new Completion(netlist, constraints, options);
  completion.run();
  return completion.findings;
}
