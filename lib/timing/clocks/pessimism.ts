import type { TimingRules } from "../../constraints/timing-rules.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { EARLY, LATE, type Side } from "../../support/edges.ts";
import type { ClockNetwork } from "./clock-network.ts";

/**
 * Clock reconvergence pessimism. A pin cannot be both early and late, so the difference between its two
 * arrivals is given back at the last pin that the launching and the capturing clock paths share.
 */
export class Pessimism {
  /** No credit exceeds it. Zero means that no search is needed. */
  readonly greatest: number = 0;
  /** The shared pin of the last `credit`, or NONE. */
  commonPin = NONE;
  private readonly network: ClockNetwork;
  private readonly needsSameTransition: boolean;
  /** By pin, the entry plus one of the marked path there. */
  private readonly marked: Int32Array;
  private markedEntry = NONE;
  private markedRole: Side = EARLY;

  constructor(network: ClockNetwork, pinCount: number, rules: TimingRules) {
    this.network = network;
    this.needsSameTransition = rules.pessimismMode === "same_transition";
    // OpenSTA removes it only under on-chip variation.
    if (rules.removePessimism && (rules.analysisType === "on_chip_variation" || rules.strictChecks)) {
      for (let entry = 0; entry < network.entries.count; entry++)
        this.greatest = Math.max(this.greatest, this.spread(entry));
    }
    this.marked = new Int32Array(this.greatest > 0 ? pinCount : 0);
  }

  /** The capture entry has the other role than the launch entry. */
  credit(launch: number, launchRole: Side, capture: number): number {
    this.commonPin = NONE;
    if (this.greatest === 0 || launch === NONE || capture === NONE) return 0;
    const { entries } = this.network;
    const captureRole = launchRole === LATE ? EARLY : LATE;
    if (entries.traitsOf(launch).isPropagated && entries.traitsOf(capture).isPropagated) {
      this.mark(capture, captureRole);
      for (let entry = launch; entry !== NONE; entry = entries.previous[entry * 2 + launchRole]) {
        if (entries.node[entry] === NONE) continue;
        const other = this.marked[entries.pinOf(entry)] - 1;
        if (other === NONE || !this.shareSource(entry, other)) continue;
        if (this.needsSameTransition && entries.pinEdge[entry] !== entries.pinEdge[other]) continue;
        this.commonPin = entries.pinOf(entry);
        return Math.max(0, Math.min(this.spread(entry), this.spread(other)));
      }
    }
    // An ideal clock has no pins in common, but it still has one source.
    if (entries.node[launch] === NONE || entries.node[capture] === NONE) return 0;
    if (this.network.clockOf(launch) !== this.network.clockOf(capture)) return 0;
    if (this.needsSameTransition && entries.clockEdge[launch] !== entries.clockEdge[capture]) return 0;
    if (this.network.clockOf(launch).definition.pins.length > 1 && entries.traitsOf(launch).isPropagated) return 0;
    return Math.max(0, Math.min(this.sourceSpread(launch), this.sourceSpread(capture)));
  }

  private spread(entry: number): number {
    const { entries } = this.network;
    return entries.traitsOf(entry).isPropagated
      ? entries.time[entry * 2 + LATE] - entries.time[entry * 2 + EARLY]
      : this.sourceSpread(entry);
  }

  private sourceSpread(entry: number): number {
    const { sourceLatency } = this.network.entries;
    return sourceLatency[entry * 2 + LATE] - sourceLatency[entry * 2 + EARLY];
  }

  /** Clocks that a multiplexer merely joins are different signals, and share nothing. */
  private shareSource(one: number, other: number): boolean {
    const [a, b] = [this.network.clockOf(one), this.network.clockOf(other)];
    return a === b || a.definition.pins.some((pin) => b.definition.pins.includes(pin));
  }

  private mark(capture: number, role: Side): void {
    if (capture === this.markedEntry && role === this.markedRole) return;
    const { entries } = this.network;
    for (let entry = this.markedEntry; entry !== NONE; entry = entries.previous[entry * 2 + this.markedRole]) {
      if (entries.node[entry] !== NONE) this.marked[entries.pinOf(entry)] = 0;
    }
    // A generated clock's source pin is on the path twice; the master's entry, written last, relates to more clocks.
    for (let entry = capture; entry !== NONE; entry = entries.previous[entry * 2 + role]) {
      if (entries.node[entry] !== NONE) this.marked[entries.pinOf(entry)] = entry + 1;
    }
    this.markedEntry = capture;
    this.markedRole = role;
  }
}
