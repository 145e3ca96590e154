import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { InputError } from "../../support/errors.ts";
import type { SceneDesign } from "../reports/scene.ts";
import { Domains } from "./domains.ts";
import { CLOCK, CONSTANT, DEFAULT, ORIGINS, PROPAGATED, SAIF, UNDRIVEN, USER, VCD } from "./origins.ts";
import { propagate } from "./propagation.ts";
import type { Recording } from "./recording.ts";
import type { ActivityEntry, ActivitySetting, ActivityTarget, NetType, ToggleRate } from "./settings.ts";
import { Signals } from "./signals.ts";

/** As in OpenSTA: one toggle in ten cycles of the fastest clock. */
const DEFAULT_RATE: ToggleRate = { perCycle: 0.1 };
const DEFAULT_PROBABILITY = 0.5;

/** How often every signal of a scene toggles, and how much of the time it is high. */
export class Activity {
  readonly scene: SceneDesign;
  readonly signals: Signals;
  readonly domains: Domains;
  /** By signal. Rates are per ns, and count rises and falls. */
  readonly rate: Float32Array;
  readonly glitchRate: Float32Array;
  readonly probability: Float32Array;
  readonly origin: Uint8Array;
  readonly recordings: readonly Recording[];
  /** Of an input that has no other. */
  inputRate: number;
  /** How many signals had an activity that the global one replaced. */
  overruledCount = 0;
  /** False if the activity around loops of registers was still moving when propagation gave up. */
  readonly isSettled: boolean;

  constructor(scene: SceneDesign, entries: readonly ActivityEntry[]) {
    const settings = entries.filter((entry): entry is ActivitySetting => "target" in entry);
    const apart = settings.flatMap(({ target }) => ("lonePins" in target && target.lonePins) || []);
    this.scene = scene;
    this.recordings = entries.filter((entry): entry is Recording => "format" in entry);
    this.signals = new Signals(scene.netlist, apart);
    this.domains = new Domains(scene, this.signals);
    const { count } = this.signals;
    [this.rate, this.glitchRate, this.probability] = [0, 1, 2].map(() => new Float32Array(count));
    this.origin = new Uint8Array(count);
    this.inputRate = this.perNanosecond(DEFAULT_RATE, NONE);

    for (const entry of entries) {
      if ("format" in entry) this.applyRecording(entry);
      else this.applySetting(entry);
    }
    const global = latestFallback(settings, "all");
    if (global) this.clearForGlobal();
    this.seedClocks();
    this.seedConstants();
    this.seedDefaults(global ?? latestFallback(settings, "inputs"), global !== undefined);
    this.isSettled = propagate(this, apart);
  }

  /** The signal of a net or of a pin. */
  signalOf(kind: "net" | "pin" | "port", id: number): number {
    return kind === "net" ? this.scene.netlist.netRoot[id] : this.signals.ofPin[id];
  }

  /** For the reader of a result. */
  describe(): string[] {
    const isUsed = new Uint8Array(ORIGINS.length);
    for (let net = 0; net < this.scene.netlist.netCount; net++) isUsed[this.origin[net]] = 1;
    const cycles = Number((this.inputRate * (this.domains.leastPeriod || 1)).toPrecision(3));
    return [
      ...new Set(this.recordings.map(({ description }) => description)),
      ...(isUsed[USER] ? ["set by commands"] : []),
      ...(isUsed[DEFAULT] ? [`assumed, ${cycles} toggles per ${this.domains.leastPeriod ? "cycle" : "ns"}`] : []),
      ...(isUsed[PROPAGATED] ? ["propagated"] : []),
    ];
  }

  private set(signal: number, origin: number, rate: number, probability: number): void {
    this.rate[signal] = rate;
    this.probability[signal] = probability;
    this.origin[signal] = origin;
  }

  private perNanosecond(rate: ToggleRate, signal: number): number {
    if ("perNanosecond" in rate) return rate.perNanosecond;
    const { clocks, ofSignal, leastPeriod } = this.domains;
    const fastest = leastPeriod || (this.scene.units?.time ?? 1);
    if (rate.clock === undefined) return rate.perCycle / fastest;
    if (rate.clock === "*") return rate.perCycle / (clocks[ofSignal[signal]]?.period ?? fastest);
    const clock = clocks.find(({ name }) => name === rate.clock);
    if (clock) return rate.perCycle / clock.period;
    throw new InputError(`An activity is counted in cycles of ${rate.clock}, which is no clock of this scene`);
  }

  private applyRecording({ format, rate, glitchRate, probability }: Recording): void {
    const { netRoot } = this.scene.netlist;
    for (let net = 0; net < rate.length; net++) {
      if (Number.isNaN(rate[net])) continue;
      this.set(netRoot[net], format === "vcd" ? VCD : SAIF, rate[net], probability[net]);
      this.glitchRate[netRoot[net]] = glitchRate[net];
    }
  }

  private applySetting({ target, rate, probability, glitchRate }: ActivitySetting): void {
    for (const signal of this.signalsOf(target)) {
      const isKnown = this.origin[signal] >= USER;
      this.glitchRate[signal] = glitchRate ? this.perNanosecond(glitchRate, signal) : 0;
      if (rate === undefined && probability === undefined) {
        this.set(signal, UNDRIVEN, 0, 0);
        continue;
      }
      // A signal that is always at one level cannot toggle.
      const assumed = probability === 0 || probability === 1 ? 0 : isKnown ? this.rate[signal] : this.inputRate;
      const level = probability ?? (isKnown ? this.probability[signal] : DEFAULT_PROBABILITY);
      this.set(signal, USER, rate ? this.perNanosecond(rate, signal) : assumed, level);
    }
  }

  private *signalsOf(target: ActivityTarget): Iterable<number> {
    const { signals, domains } = this;
    const { netlist } = this.scene;
    if ("fallback" in target) return;
    if (!("types" in target)) {
      for (const net of target.nets ?? []) yield netlist.netRoot[net];
      for (const pin of target.pins ?? []) yield signals.netOf(pin) === NONE ? signals.ofPin[pin] : signals.netOf(pin);
      for (const pin of target.lonePins ?? []) yield signals.ofPin[pin];
      return;
    }
    const within = target.within && new Set(target.within);
    const isWithin = (pin: number): boolean => {
      for (let at = netlist.pinInstance[pin]; at !== NONE; at = netlist.instanceParent[at])
        if (within?.has(at)) return true;
      return !within;
    };
    const portDirections = new Map(
      netlist.pinsOf(TOP).map((pin) => [signals.netOf(pin), netlist.portOf(pin).direction]),
    );
    for (let net = 0; net < netlist.netCount; net++) {
      const driver = signals.driver[net];
      if (driver === NONE || !isWithin(driver)) continue;
      if (target.clocks && !target.clocks.includes(domains.clocks[domains.ofSignal[net]]?.name)) continue;
      if (target.types.some((type) => this.isOfType(net, type, portDirections.get(net)))) yield net;
    }
  }

  /** Only a clock gate's net is ever chosen from a clock network: a clock's rate follows from its period. */
  private isOfType(net: number, type: NetType, portDirection: string | undefined): boolean {
    const { netlist } = this.scene;
    const driver = this.signals.driver[net];
    const cell = netlist.cellOf(netlist.pinInstance[driver]);
    if (type === "clock_gating_cells") return cell.isClockGate === true;
    if (this.domains.isClock[net]) return false;
    switch (type) {
      case "registers":
        return cell.storage.length > 0;
      case "inputs":
        return netlist.pinInstance[driver] === TOP;
      case "outputs":
        return portDirection === "output";
      case "inout":
        return portDirection === "inout";
      case "ports":
        return portDirection !== undefined;
      case "black_boxes":
        return cell.kind === "black_box";
      case "memory":
        return cell.isMacro === true;
      case "three_states":
        return netlist.portOf(driver).threeState !== undefined;
      default:
        return true;
    }
  }

  /** Clocks are given at their sources. Buffers, gates and multiplexers pass them on as any other logic would. */
  private seedClocks(): void {
    const { domains, signals } = this;
    for (const clock of domains.clocks) {
      for (const pin of clock.definition.pins) {
        const signal = signals.ofPin[pin];
        if (this.origin[signal] >= USER || domains.ofSignal[signal] !== clock.index) continue;
        const { rate, probability } = domains.waveformAt(pin, clock);
        this.set(signal, CLOCK, rate, probability);
      }
    }
  }

  private seedConstants(): void {
    const { netlist, constraints } = this.scene;
    const tie = (signal: number, value: unknown): void => {
      if ((value === 0 || value === 1) && this.origin[signal] < USER) this.set(signal, CONSTANT, 0, value);
    };
    for (let net = 0; net < netlist.netCount; net++)
      if (netlist.netRoot[net] === net) tie(net, netlist.netConstant[net]);
    for (const store of [constraints.logicValues, constraints.caseValues])
      for (const [pin, { value }] of store.entries()) tie(this.signals.ofPin[pin], value);
  }

  /** As in OpenSTA, a global activity beats every other outside the clock networks, whichever came first. */
  private clearForGlobal(): void {
    const { origin, domains } = this;
    for (let signal = 0; signal < origin.length; signal++) {
      if (origin[signal] < USER || domains.isClock[signal]) continue;
      this.set(signal, UNDRIVEN, 0, 0);
      this.glitchRate[signal] = 0;
      this.overruledCount++;
    }
  }

  private seedDefaults(setting: ActivitySetting | undefined, isGlobal: boolean): void {
    const { signals, domains, origin } = this;
    const { netlist, timing } = this.scene;
    const { rate = DEFAULT_RATE, probability = DEFAULT_PROBABILITY } = setting ?? {};
    this.inputRate = this.perNanosecond(rate, NONE);
    const assume = (pin: number): void => {
      const signal = signals.ofPin[pin];
      if (origin[signal] !== UNDRIVEN) return;
      if (!domains.isClock[signal]) this.set(signal, DEFAULT, this.inputRate, probability);
      else {
        const waveform = domains.waveformAt(pin, domains.clocks[domains.ofSignal[signal]]);
        this.set(signal, CLOCK, waveform.rate, waveform.probability);
      }
    };
    for (const pin of netlist.pinsOf(TOP)) if (netlist.portOf(pin).direction !== "output") assume(pin);
    for (const instance of signals.order) {
      for (const { port, transfer } of signals.behaviourOf(instance)?.outputs ?? []) {
        const pin = netlist.instanceFirstPin[instance] + port;
        const isData = transfer?.variables.length !== 0 && !domains.isClock[signals.ofPin[pin]];
        // With no propagation to find the nets that a constant holds, the timer is asked.
        const constant = isGlobal && isData ? timing.constantAt(pin) : undefined;
        if (constant) this.set(signals.ofPin[pin], CONSTANT, 0, constant.value);
        else if (!transfer || (isGlobal && isData)) assume(pin);
      }
    }
  }
}

/** Undefined if there is none, or if it was withdrawn. */
function latestFallback(settings: readonly ActivitySetting[], fallback: "inputs" | "all"): ActivitySetting | undefined {
  const found = settings.findLast(({ target }) => "fallback" in target && target.fallback === fallback);
  return found?.rate || found?.probability !== undefined ? found : undefined;
}
