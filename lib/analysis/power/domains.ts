import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { RISE } from "../../support/edges.ts";
import type { Clock } from "../../timing/types.ts";
import type { SceneDesign } from "../reports/scene.ts";
import type { Signals } from "./signals.ts";

/** The clock that paces each signal: the fastest of those that reach it, or that launch its data. */
export class Domains {
  readonly clocks: readonly Clock[];
  /** By signal, an index into `clocks`, or NONE. */
  readonly ofSignal: Int32Array;
  /** By instance: that of its clock pins, else of its outputs. */
  readonly ofInstance: Int32Array;
  /** By signal: 1 in a clock network. */
  readonly isClock: Uint8Array;
  /** The period of the fastest clock; NaN if there is none. */
  readonly leastPeriod: number;
  private readonly scene: SceneDesign;
  private readonly signals: Signals;

  constructor(scene: SceneDesign, signals: Signals) {
    const { netlist, timing, constraints } = scene;
    this.scene = scene;
    this.signals = signals;
    this.clocks = timing.clocks();
    this.leastPeriod = this.clocks.length > 0 ? Math.min(...this.clocks.map(({ period }) => period)) : Number.NaN;
    this.ofSignal = new Int32Array(signals.count).fill(NONE);
    this.ofInstance = new Int32Array(netlist.instanceCount).fill(NONE);
    this.isClock = new Uint8Array(signals.count);
    for (const pin of netlist.pinsOf(TOP)) {
      for (const delay of constraints.inputDelays.get(pin) ?? [])
        this.join(signals.ofPin[pin], this.clocks.find(({ name }) => name === delay.clock)?.index ?? NONE);
    }
    for (const { definition, index } of this.clocks) {
      for (const pin of definition.pins) {
        this.isClock[signals.ofPin[pin]] = 1;
        this.join(signals.ofPin[pin], index);
      }
    }
    for (const instance of signals.order) this.markClocks(instance);
    for (const instance of signals.order) this.spread(instance);
  }

  /** The toggles per ns of a clock, and the share of its period for which the pin is high. */
  waveformAt(pin: number, clock: Clock): { readonly rate: number; readonly probability: number } {
    const { waveform, period } = clock;
    const high = waveform.reduce((sum, time, at) => sum + (at % 2 ? time : -time), 0) / period;
    const arrival = this.scene.timing.clocksAt(pin).find((each) => each.clock === clock && each.edge === RISE);
    return { rate: waveform.length / period, probability: (arrival?.pinEdge ?? RISE) === RISE ? high : 1 - high };
  }

  private faster(one: number, other: number): number {
    return one === NONE || (other !== NONE && this.clocks[other].period < this.clocks[one].period) ? other : one;
  }

  private join(signal: number, clock: number): void {
    this.ofSignal[signal] = this.faster(this.ofSignal[signal], clock);
  }

  private markClocks(instance: number): void {
    const { signals, isClock } = this;
    const behaviour = signals.behaviourOf(instance);
    const first = signals.netlist.instanceFirstPin[instance];
    for (const { port, transfer } of behaviour?.outputs ?? []) {
      if (transfer && !behaviour?.inputs.some((input) => isClock[signals.ofPin[first + input]])) continue;
      for (const { clock } of this.scene.timing.clocksAt(first + port)) {
        for (const signal of [signals.ofPin[first + port], signals.netOf(first + port)]) {
          if (signal === NONE) continue;
          isClock[signal] = 1;
          this.join(signal, clock.index);
        }
      }
    }
  }

  private spread(instance: number): void {
    const { signals, ofSignal, isClock } = this;
    const behaviour = signals.behaviourOf(instance);
    if (!behaviour) return;
    const first = signals.netlist.instanceFirstPin[instance];
    const isClocked = behaviour.clockPorts.length > 0;
    let clock = NONE;
    for (const port of isClocked ? behaviour.clockPorts : behaviour.inputs) {
      const signal = signals.ofPin[first + port];
      if (!isClocked || isClock[signal]) clock = this.faster(clock, ofSignal[signal]);
    }
    for (const { port } of behaviour.outputs) {
      const [signal, net] = [signals.ofPin[first + port], signals.netOf(first + port)];
      if (isClock[signal]) clock = ofSignal[signal];
      else this.join(signal, clock);
      if (net !== NONE && !isClock[net]) this.join(net, clock);
    }
    this.ofInstance[instance] = clock;
  }
}
