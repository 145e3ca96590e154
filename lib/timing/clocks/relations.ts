import { type Constraints, type InterClockUncertainty, type Origin, scopeKey } from "../../constraints/model.ts";
import type { TimingRules } from "../../constraints/timing-rules.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { type Edge, LATE, type Side } from "../../support/edges.ts";
import type { Clock, UntimedReason } from "../types.ts";
import { closestEdges, type EdgePair } from "./edge-pairs.ts";

export interface Uncertainty {
  readonly value: number;
  readonly origin?: Origin;
  readonly isInterClock: boolean;
}

/** What holds between one launching and one capturing edge, on one side. */
export interface Relation {
  readonly pair: EdgePair;
  readonly cut: UntimedReason | undefined;
  readonly uncertainty: Uncertainty;
}

export function rootOf(clock: Clock): Clock {
  let root = clock;
  while (root.master) root = root.master;
  return root;
}

/** Clock edges are numbered `clock.index * 2 + edge`. */
export class ClockRelations {
  private readonly known = new Map<number, Relation>();
  private readonly timed = new Set<number>();
  private readonly interClock = new Map<string, InterClockUncertainty>();
  private readonly clocks: readonly Clock[];
  private readonly constraints: Constraints;
  private readonly rules: TimingRules;

  constructor(clocks: readonly Clock[], constraints: Constraints) {
    this.clocks = clocks;
    this.constraints = constraints;
    this.rules = constraints.rules;
    for (const entry of constraints.interClockUncertainties.values())
      this.interClock.set(`${entry.from}\0${entry.to}`, entry);
  }

  /** `launch` may be NONE, for a path that starts at time zero with no clock. */
  between(launch: number, capture: number, side: Side): Relation {
    const key = ((launch + 1) * this.clocks.length * 2 + capture) * 2 + side;
    let relation = this.known.get(key);
    if (!relation) {
      const from = launch === NONE ? undefined : this.clocks[launch >> 1];
      const to = this.clocks[capture >> 1];
      const [fromEdge, toEdge] = [(launch & 1) as Edge, (capture & 1) as Edge];
      relation = {
        pair: from ? closestEdges(from, fromEdge, to, toEdge, side) : pairFromZero(to, toEdge, side),
        cut: from && this.cut(from, to),
        uncertainty: this.ofClocks(from, fromEdge, to, toEdge, side),
      };
      this.known.set(key, relation);
    }
    return relation;
  }

  /** The pairs of different clocks whose edges have timed some path. */
  timedPairs(): (readonly [Clock, Clock])[] {
    return [...this.timed].map((key) => [
      this.clocks[Math.floor(key / this.clocks.length)],
      this.clocks[key % this.clocks.length],
    ]);
  }

  noteTimed(launch: number, capture: number): void {
    if (launch !== NONE && launch >> 1 !== capture >> 1)
      this.timed.add((launch >> 1) * this.clocks.length + (capture >> 1));
  }

  /** An uncertainty on a pin of the capturing clock's network beats the clock's own, but not one between clocks. */
  uncertainty(launch: number, capture: number, pin: number, side: Side): Uncertainty {
    const relation = this.between(launch, capture, side);
    if (pin === NONE || relation.uncertainty.isInterClock) return relation.uncertainty;
    const setting = this.constraints.uncertainties.get(scopeKey({ pin }))?.value[side];
    return setting ? { ...setting, isInterClock: false } : relation.uncertainty;
  }

  private cut(from: Clock, to: Clock): UntimedReason | undefined {
    if (from === to) return undefined;
    for (const groups of this.constraints.clockGroups.values()) {
      if (groups.allowPaths) continue;
      const [a, b] = [from, to].map(({ name }) =>
        groups.groups.flatMap((group, at) => (group.includes(name) ? [at] : [])),
      );
      // A lone group stands against all other clocks.
      const isCut =
        groups.groups.length === 1 ? a.length !== b.length : a.some((one) => b.some((other) => one !== other));
      if (isCut) return { kind: "clock_groups", groups };
    }
    return this.rules.cutUnrelatedClocks && rootOf(from) !== rootOf(to) ? { kind: "unrelated_clocks" } : undefined;
  }

  private ofClocks(from: Clock | undefined, fromEdge: Edge, to: Clock, toEdge: Edge, side: Side): Uncertainty {
    const between = from && this.interClock.get(`${from.name}\0${to.name}`)?.values[fromEdge * 2 + toEdge]?.[side];
    const setting = between ?? this.constraints.uncertainties.get(scopeKey({ clock: to.name }))?.value[side];
    const byDefault = (from === to ? this.rules.uncertaintyWithinClock : this.rules.uncertaintyBetweenClocks)[side];
    // Jitter cannot move an edge against itself, so it spares a hold check within one clock.
    const jitter = side === LATE || from !== to ? this.jitter(from, to) : 0;
    return {
      value: (setting?.value ?? byDefault) + jitter,
      origin: setting?.origin,
      isInterClock: between !== undefined,
    };
  }

  /** Half the root of the sum of squares of both edges' system jitter and each source's input jitter. */
  private jitter(from: Clock | undefined, to: Clock): number {
    const of = (clock?: string): number => this.constraints.jitters.get(scopeKey({ clock }))?.value.value ?? 0;
    const roots = new Set([rootOf(to), rootOf(from ?? to)]);
    return Math.hypot(of(), of(), ...[...roots].map(({ name }) => of(name))) / 2;
  }
}

function pairFromZero({ waveform, period }: Clock, edge: Edge, side: Side): EdgePair {
  const setup = waveform[edge] > 0 ? waveform[edge] : waveform[edge] + period;
  return { launch: 0, capture: side === LATE ? setup : setup - period };
}
