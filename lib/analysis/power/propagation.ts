import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { FALL, LATE, RISE } from "../../support/edges.ts";
import { appendTo } from "../../support/multimap.ts";
import type { SceneDesign } from "../reports/scene.ts";
import type { CellBehaviour, StateBehaviour, Transfer } from "./cell-behaviour.ts";
import type { Domains } from "./domains.ts";
import { PROPAGATED, UNDRIVEN } from "./origins.ts";
import type { Signals } from "./signals.ts";

/** The columns, by signal, that propagation completes. */
export interface ActivityColumns {
  readonly scene: SceneDesign;
  readonly signals: Signals;
  readonly domains: Domains;
  readonly rate: Float32Array;
  readonly probability: Float32Array;
  readonly origin: Uint8Array;
  readonly inputRate: number;
}

const MOST_PASSES = 100;
/** In ns, for cells that have no slew tables. */
const LEAST_SLEW = 1e-3;
/** A register's state is left alone once its rate moves by less than this share, and its probability by less than this. */
const TOLERANCE = 1e-3;

/** The probabilities and rates of one instance's variables, as its decision diagrams number them. */
export class Variables {
  probability = new Float64Array(64);
  rate = new Float64Array(64);
  private readonly activity: ActivityColumns;

  constructor(activity: ActivityColumns) {
    this.activity = activity;
  }

  load(instance: number, { portCount, states }: CellBehaviour): void {
    const { signals, rate, probability } = this.activity;
    const count = portCount + states.length;
    if (count >= this.rate.length) [this.rate, this.probability] = [0, 1].map(() => new Float64Array(count + 1));
    const firstPin = signals.netlist.instanceFirstPin[instance];
    for (let at = 0; at < count; at++) {
      const signal = at < portCount ? signals.ofPin[firstPin + at] : signals.firstState[instance] + at - portCount;
      this.rate[at] = rate[signal];
      this.probability[at] = probability[signal];
    }
    this.rate[count] = 0;
    this.probability[count] = 0.5;
  }

  /** The transition density of a function: Σ P(∂f/∂x) · rate(x). */
  rateOf({ variables, differences }: Transfer, probabilities: Float64Array): number {
    let sum = 0;
    for (let at = 0; at < variables.length; at++) sum += probabilities[differences[at]] * this.rate[variables[at]];
    return sum;
  }
}

/** Fills in every signal that was not given. Returns whether the loops through registers settled. */
export function propagate(activity: ActivityColumns, apart: readonly number[]): boolean {
  return new Propagation(activity, apart).run();
}

class Propagation {
  private readonly activity: ActivityColumns;
  private readonly variables: Variables;
  /** By signal, the pass in which it last changed. */
  private readonly changedIn: Uint8Array;
  /** For the signal of each driver of a shared net, the share of the time that it drives. */
  private readonly driving = new Map<number, number>();
  /** By net, the signals of the loads that were set apart from it and then left with no activity. */
  private readonly followers = new Map<number, number[]>();
  /** By signal, its fastest rate, once that has been looked up. */
  private readonly limit: Float32Array;
  /** By state, how often its data has crossed the rate of its clock: odd while it is above. */
  private readonly crossings: Uint8Array;
  private pass = 0;

  constructor(activity: ActivityColumns, apart: readonly number[]) {
    const { signals, origin } = activity;
    this.activity = activity;
    this.variables = new Variables(activity);
    this.limit = new Float32Array(signals.count);
    this.crossings = new Uint8Array(signals.count);
    this.changedIn = new Uint8Array(signals.count);
    for (const pin of apart) {
      const [net, signal] = [signals.netOf(pin), signals.ofPin[pin]];
      if (net === NONE || net === signal || origin[signal] !== UNDRIVEN) continue;
      appendTo(this.followers, net, signal);
      this.write(signal, activity.rate[net], activity.probability[net]);
    }
    for (const [net, pins] of signals.sharedNets)
      if (pins.some((pin) => signals.netlist.pinInstance[pin] === TOP)) this.merge(net, pins);
  }

  run(): boolean {
    const { signals, scene, inputRate } = this.activity;
    const { order } = signals;
    const registers = order.filter((instance) => signals.behaviourOf(instance)?.states.length);
    // A counter that started from no activity would stay there: it feeds on nothing but itself.
    for (const instance of registers)
      signals
        .behaviourOf(instance)
        ?.states.forEach((_, at) => void this.write(signals.firstState[instance] + at, inputRate, 0.5));
    for (this.pass = 1; this.pass <= MOST_PASSES; this.pass++) {
      for (let at = 0; at < order.length; at++) {
        if ((at & 0xffff) === 0) scene.monitor?.poll();
        this.updateOutputs(order[at]);
      }
      scene.monitor?.progress("Propagating activity");
      let hasMoved = false;
      for (const instance of registers) if (this.updateStates(instance)) hasMoved = true;
      if (!hasMoved) return true;
    }
    return false;
  }

  private write(signal: number, rate: number, probability: number): void {
    const { activity } = this;
    if (activity.origin[signal] > PROPAGATED) return;
    activity.origin[signal] = PROPAGATED;
    if (activity.rate[signal] === Math.fround(rate) && activity.probability[signal] === Math.fround(probability))
      return;
    activity.rate[signal] = rate;
    activity.probability[signal] = probability;
    this.changedIn[signal] = this.pass;
    if (this.followers.size > 0)
      for (const each of this.followers.get(signal) ?? []) this.write(each, rate, probability);
  }

  private isStale(instance: number, { inputs, states }: CellBehaviour): boolean {
    const { ofPin, firstState, netlist } = this.activity.signals;
    const { changedIn } = this;
    const since = this.pass - 1;
    if (since === 0) return true;
    for (let at = 0; at < states.length; at++) if (changedIn[firstState[instance] + at] >= since) return true;
    for (let at = 0; at < inputs.length; at++)
      if (changedIn[ofPin[netlist.instanceFirstPin[instance] + inputs[at]]] >= since) return true;
    return false;
  }

  private updateOutputs(instance: number): void {
    const { variables, activity } = this;
    const { signals } = activity;
    const behaviour = signals.behaviourOf(instance);
    if (!behaviour || !this.isStale(instance, behaviour)) return;
    variables.load(instance, behaviour);
    const probabilities = behaviour.decisions.evaluate(variables.probability);
    for (const { port, transfer, floats } of behaviour.outputs) {
      const pin = signals.netlist.instanceFirstPin[instance] + port;
      const signal = signals.ofPin[pin];
      const share = floats === undefined ? 1 : 1 - probabilities[floats];
      if (transfer) {
        const rate = Math.min(share * variables.rateOf(transfer, probabilities), this.fastestRate(pin, signal));
        this.write(signal, rate, probabilities[transfer.node]);
      }
      const shared = signal < signals.netlist.netCount ? undefined : signals.sharedNets.get(signals.netOf(pin));
      if (!shared) continue;
      this.driving.set(signal, share);
      this.merge(signals.netOf(pin), shared);
    }
  }

  /** Densities add up through logic without bound, but a wire cannot toggle faster than it slews, nor a gated clock than its source. */
  private fastestRate(pin: number, signal: number): number {
    const { limit } = this;
    if (limit[signal] > 0) return limit[signal];
    const { scene, domains } = this.activity;
    if (domains.isClock[signal]) {
      const { waveform, period } = domains.clocks[domains.ofSignal[signal]];
      limit[signal] = waveform.length / period;
    } else {
      const slew = (scene.timing.slew(pin, RISE, LATE) + scene.timing.slew(pin, FALL, LATE)) / 2;
      limit[signal] = 1 / Math.max(slew || 0, LEAST_SLEW);
    }
    return limit[signal];
  }

  /** Three-state drivers take turns, so their toggles add; plain drivers in parallel toggle together. */
  private merge(net: number, pins: readonly number[]): void {
    const { signals, rate, probability } = this.activity;
    let [toggles, high, shares] = [0, 0, 0];
    for (const pin of pins) {
      const signal = signals.ofPin[pin];
      const share = this.driving.get(signal) ?? 1;
      toggles += rate[signal];
      high += share * probability[signal];
      shares += share;
    }
    this.write(net, toggles / Math.max(1, shares), shares > 0 ? high / shares : 0);
  }

  private updateStates(instance: number): boolean {
    const { variables, activity } = this;
    const behaviour = activity.signals.behaviourOf(instance);
    if (!behaviour) return false;
    variables.load(instance, behaviour);
    const probabilities = behaviour.decisions.evaluate(variables.probability);
    let hasMoved = false;
    for (let at = 0; at < behaviour.states.length; at++) {
      const state = behaviour.states[at];
      const [rate, probability] = this.nextState(instance, state, probabilities);
      const before = variables.rate[state.variable];
      const isSettled =
        Math.abs(rate - before) <= TOLERANCE * Math.max(before, activity.inputRate * 0.01) &&
        Math.abs(probability - variables.probability[state.variable]) <= TOLERANCE;
      if (isSettled) continue;
      this.write(activity.signals.firstState[instance] + at, rate, probability);
      hasMoved = true;
    }
    return hasMoved;
  }

  private nextState(instance: number, state: StateBehaviour, probabilities: Float64Array): [number, number] {
    const { variables, activity } = this;
    const { signals, origin } = activity;
    for (const { port, isInverted } of state.shownAt) {
      if (origin[signals.ofPin[signals.netlist.instanceFirstPin[instance] + port]] <= PROPAGATED) continue;
      return [variables.rate[port], isInverted ? 1 - variables.probability[port] : variables.probability[port]];
    }
    const { data, clock, isLatch } = state;
    const portCount = signals.behaviourOf(instance)?.portCount ?? 0;
    if (!data || !clock) return [activity.inputRate, 0.5];
    const [rate, probability] = [variables.rateOf(data, probabilities), probabilities[data.node]];
    const cycles = variables.rateOf(clock, probabilities) / 2;
    if (isLatch)
      return [
        Math.min(rate, rate * probabilities[clock.node] + cycles * 2 * probability * (1 - probability)),
        probability,
      ];
    // Data that outruns the clock is sampled afresh in each cycle, and differs from the last sample with chance 2p(1 − p).
    // That slows a loop until it no longer outruns it, and so on for ever: a register that returns there stays there.
    const signal = signals.firstState[instance] + state.variable - portCount;
    if (this.crossings[signal] < 3 && rate > cycles !== (this.crossings[signal] % 2 === 1)) this.crossings[signal]++;
    return [
      this.crossings[signal] % 2 === 1 ? Math.min(rate, cycles * 2 * probability * (1 - probability)) : rate,
      probability,
    ];
  }
}
