import type {
  ClockDefinition,
  ClockGroups,
  Exception,
  Origin,
  PathSpecification,
  PortDelay,
} from "../constraints/model.ts";
import type { Arc, Check } from "../design/library/library.ts";
import type { Edge, Side } from "../support/edges.ts";
import type { Diagnostic } from "../support/errors.ts";

/** A clock with its waveform worked out. */
export interface Clock {
  /** Its place in `Timing.clocks()`. */
  readonly index: number;
  readonly name: string;
  readonly period: number;
  /** Rise, fall, and so on. */
  readonly waveform: readonly number[];
  readonly master?: Clock;
  readonly isPropagated: boolean;
  readonly definition: ClockDefinition;
}

/** A pin on a path. The delay is that from the point before, derated; the time counts from zero. */
export interface PathPoint {
  readonly pin: number;
  readonly edge: Edge;
  readonly time: number;
  readonly delay: number;
  readonly via: "start" | "wire" | "cell";
  readonly arc?: Arc;
  readonly derate: number;
  readonly slew: number;
  /** On a driver only. */
  readonly load?: number;
  readonly fanout?: number;
}

/** The clock edge that launches or captures a path. It reaches its pin at `time + sourceLatency + networkLatency`. */
export interface ClockEvent {
  readonly clock: Clock;
  /** At the clock's source. */
  readonly edge: Edge;
  /** The edge's time in the cycle that the check uses. */
  readonly time: number;
  readonly sourceLatency: number;
  readonly networkLatency: number;
  readonly isPropagated: boolean;
  /** The register's clock pin, a gate's clock input or a reference pin; NONE for a plain port delay. */
  readonly pin: number;
  /** At `pin`: it differs from `edge` behind an inverter. */
  readonly pinEdge: Edge;
  /** The latency constraints that went into it. */
  readonly origins: readonly Origin[];
  /** From the source (a generated clock's: its master's) to `pin`. Empty if the clock is ideal. */
  points(): PathPoint[];
}

export const CHECK_KINDS = [
  "register",
  "latch",
  /** Recovery on the late side, removal on the early side. */
  "asynchronous",
  "output",
  "gating",
  "data",
  /** Only a max or min delay constrains the endpoint. */
  "path_delay",
  "none",
] as const;
export type CheckKind = (typeof CHECK_KINDS)[number];

/** Why a path has no slack. */
export type UntimedReason =
  | { readonly kind: "false_path"; readonly exception: Exception }
  | { readonly kind: "clock_groups"; readonly groups: ClockGroups }
  | { readonly kind: "unrelated_clocks" | "no_launch_clock" | "no_capture_clock" | "no_check" };

export interface Borrowing {
  /** The edge that opens the latch; `capture` is the one that closes it. */
  readonly opening: ClockEvent;
  readonly borrowed: number;
  readonly limit: number;
  readonly limitOrigin?: Origin;
  /** Pessimism credited at the opening edge. */
  readonly openingCredit: number;
}

/**
 * One path and the check at its end. It stays true only until the design or its constraints change.
 *
 *   late:  required = capture time + latencies - uncertainty + credit - margin;  slack = required - arrival
 *   early: required = capture time + latencies + uncertainty - credit + margin;  slack = arrival - required
 *
 * An output delay is a margin on the late side and a negated one on the early side. Under a max or
 * min delay, launch time + delay stands for the capture time. An untimed path's slack is +Infinity.
 */
export interface TimingPath {
  readonly side: Side;
  readonly kind: CheckKind;
  /** The capture clock's name, a `group_path` name, "asynchronous", "gated clock", "path delay" or "unconstrained". */
  readonly group: string;
  /** A register's clock pin, an input port, a clock's source (the clock is data), or the data pin of a latch that borrows. */
  readonly startpoint: number;
  readonly startKind: "register" | "input" | "clock" | "latch_data" | "internal";
  readonly endpoint: number;
  readonly endEdge: Edge;
  readonly slack: number;
  readonly arrival: number;
  readonly required: number;
  readonly launch?: ClockEvent;
  /** For a data check, `pin` is the related pin and `points` the path to it. */
  readonly capture?: ClockEvent;
  readonly inputDelay?: { readonly value: number; readonly delay: PortDelay; readonly origin: Origin };
  /** Time that the latch at the startpoint borrowed, and so gave to this path. */
  readonly timeGiven?: number;
  readonly margin: number;
  /** The library's check, or the constraint that gave the margin. */
  readonly check?: Check;
  readonly marginOrigin?: Origin;
  readonly uncertainty: number;
  readonly uncertaintyOrigin?: Origin;
  readonly isInterClockUncertainty: boolean;
  /** Clock reconvergence pessimism removed; never negative. */
  readonly credit: number;
  /** The last pin that the two clock paths share, or NONE. */
  readonly commonPin: number;
  /** Capture time minus launch time, before any exception; NaN without two clocks. */
  readonly defaultRelationship: number;
  readonly borrowing?: Borrowing;
  /** The exception that decided the check. */
  readonly exception?: Exception;
  /** On the early side, the setup multicycle that moved the hold edge. */
  readonly setupMulticycle?: Exception;
  /** Every exception that matches the path, on either side, strongest first. */
  matched(): readonly Exception[];
  readonly untimed?: UntimedReason;
  /** From the startpoint to the endpoint, input pins included. */
  points(): PathPoint[];
}

export interface PathQuery extends Partial<PathSpecification> {
  readonly side: Side;
  /** The most paths for each group; default 1. */
  readonly groupCount?: number;
  /** The most paths for each endpoint; default 1. */
  readonly endpointCount?: number;
  /** The most paths in all; default no limit. */
  readonly totalCount?: number;
  /** Keeps only the worst of the paths that run through the same pins; `edges`: with the same edges too. */
  readonly unique?: "pins" | "edges";
  readonly minSlack?: number;
  readonly maxSlack?: number;
  readonly groups?: readonly string[];
  readonly kinds?: readonly CheckKind[];
  /** Also returns paths that are cut or have no clock or check, longest first, in the group "unconstrained". */
  readonly includeUntimed?: boolean;
}

/** One row for each endpoint, constrained or not, about its worst path. */
export interface EndpointSlacks {
  readonly count: number;
  readonly pin: Int32Array;
  /** +Infinity where no timed path ends. */
  readonly slack: Float64Array;
  readonly arrival: Float64Array;
  /** Index into CHECK_KINDS. */
  readonly kind: Uint8Array;
  /** Clock indices, or NONE. */
  readonly launchClock: Int32Array;
  readonly captureClock: Int32Array;
}

export interface Totals {
  /** +Infinity if nothing is constrained. */
  readonly worstSlack: number;
  readonly totalNegativeSlack: number;
  readonly failing: number;
  readonly constrained: number;
  readonly endpoints: number;
}

/** One edge of one clock at a pin. */
export interface ClockArrival {
  readonly clock: Clock;
  readonly edge: Edge;
  readonly pinEdge: Edge;
  /** The early or the late arrival in the analysis of setup (LATE, the default) or hold checks. */
  event(role: Side, check?: Side): ClockEvent;
}

/** Why an arc carries no signal. */
export type Blockage =
  | { readonly kind: "constant"; readonly pin: number }
  | { readonly kind: "disabled"; readonly origin: Origin }
  | { readonly kind: "condition" | "loop" | "preset_clear" };

/** A wire, or one arc of a cell. */
export interface Connection {
  readonly from: number;
  readonly to: number;
  /** Absent for a wire. */
  readonly arc?: Arc;
  readonly blockage?: Blockage;
}

export interface ConstantValue {
  readonly value: 0 | 1;
  /** The case analysis or logic value on this very pin, if that is why. */
  readonly origin?: Origin;
  /** True if the logic in front of the pin gives the other value. */
  readonly isContradicted?: boolean;
}

export interface NetLoading {
  readonly pinCapacitance: number;
  readonly wireCapacitance: number;
  readonly fanout: number;
}

export interface Finding extends Diagnostic {
  /** no_master, ambiguous_master, bad_waveform, no_source_path, ideal_master, no_common_period, loops, missing_corner_cells, latches_unsettled, lenient_check. */
  readonly kind: string;
  readonly clocks?: readonly string[];
}

/** The timing of one scene: a netlist under one mode's constraints at one corner. Every answer is up to date. */
export interface Timing {
  /** Grows whenever an input has changed since the last look: a key for caches. */
  readonly revision: number;
  /** Whether any slack has been asked for yet. */
  readonly hasRun: boolean;
  /** Where the delays came from, as phrases for the reader of a result. */
  delaySources(): string[];
  /** What the timer had to leave out or assume: masterless clocks, clocks with no common period, cut loops. */
  findings(): Finding[];

  totals(side: Side): Totals;
  endpoints(side: Side): EndpointSlacks;
  /** Worst first. */
  findPaths(query: PathQuery): TimingPath[];
  /**
   * For one endpoint, the worst path of each class, timed or not. Paths are of one class if they have the
   * same launch edge, check, capture edge and matching exceptions, and the same edge at the endpoint.
   */
  pathClasses(endpoint: number, side: Side, filter?: Partial<PathSpecification>): TimingPath[];
  /** By pin, the worst slack of the paths through it; +Infinity if none is timed. */
  pinSlacks(side: Side): Float32Array;
  /** The data arrivals at a pin, by launching edge. */
  arrivals(
    pin: number,
    side: Side,
  ): { readonly clock?: Clock; readonly clockEdge: Edge; readonly edge: Edge; readonly time: number }[];
  /** Input ports and the clock pins of registers. */
  startpoints(): Int32Array;
  isStartpoint(pin: number): boolean;
  isEndpoint(pin: number): boolean;

  /** Without the generated clocks that have no master: see `findings`. */
  clocks(): readonly Clock[];
  clocksAt(pin: number): ClockArrival[];
  /** The launch and capture times that a single-cycle check between these edges uses. */
  edgePair(
    launch: Clock,
    launchEdge: Edge,
    capture: Clock,
    captureEdge: Edge,
    side: Side,
  ): { readonly launch: number; readonly capture: number };
  /** The pessimism that two clock paths, the first late and the second early, have in common. */
  sharedPessimism(late: ClockEvent, early: ClockEvent): number;

  fanin(pin: number): Connection[];
  fanout(pin: number): Connection[];
  /** The pins of each combinational loop that was cut; the cut is between the last and the first. */
  loops(): readonly (readonly number[])[];
  constantAt(pin: number): ConstantValue | undefined;
  /** The slew that drives the pin's arcs and checks: at a register with an ideal clock, the clock's own. */
  slew(pin: number, edge: Edge, side: Side): number;
  loading(driver: number, edge: Edge, side: Side): NetLoading;
  /** Before derating. `arc` and `check` index the linked cell's lists. */
  arcDelay(instance: number, arc: number, side: Side): number;
  wireDelay(driver: number, load: number, edge: Edge, side: Side): number;
  /** NaN if the check is disabled or has no figure. */
  checkMargin(instance: number, check: number, side: Side): number;
}
