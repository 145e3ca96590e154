import type { Cell, OperatingConditions, Units, WireLoad } from "../design/library/library.ts";
import { type Netlist, TOP } from "../design/netlist/netlist.ts";
import type { Edge, Side } from "../support/edges.ts";
import type { SourceLocation } from "../support/errors.ts";
import { Store, type UndoLog } from "./store.ts";
import { STANDARD_RULES, type TimingRules } from "./timing-rules.ts";

/** The command that made a constraint. */
export interface Origin {
  readonly location: SourceLocation;
  readonly text: string;
  /** Set where the tool made the constraint and no user wrote it. */
  readonly implied?: "default" | "derived";
}

export interface Setting<Value = number> {
  readonly value: Value;
  readonly origin: Origin;
}

/** Settings by `side * 2 + edge`; a hole is unset. */
export type Quad<Value = number> = readonly (Setting<Value> | undefined)[];
/** Settings by side (setup is late, hold early), or by edge where the field says so. */
export type Pair<Value = number> = readonly (Setting<Value> | undefined)[];

export interface ClockDerivation {
  readonly sourcePin: number;
  /** Absent: the one clock that reaches `sourcePin`. */
  readonly master?: string;
  readonly divideBy?: number;
  readonly multiplyBy?: number;
  /** In percent. */
  readonly dutyCycle?: number;
  readonly edges?: readonly number[];
  readonly edgeShifts?: readonly number[];
  readonly invert?: boolean;
  readonly combinational?: boolean;
  /** In degrees of the generated period, and in time; positive is later. */
  readonly phase?: number;
  readonly offset?: number;
}

/** Other constraints refer to a clock by name, so they survive its redefinition. */
export interface ClockDefinition {
  readonly name: string;
  /** None for a virtual clock. A module instance's pin stands for the wires through it. */
  readonly pins: readonly number[];
  readonly shape: { readonly period: number; readonly waveform: readonly number[] } | ClockDerivation;
  readonly isAdded?: boolean;
  readonly comment?: string;
  readonly origin: Origin;
}

/** Has a clock, a pin, or both. */
export interface ClockLatency {
  readonly clock?: string;
  readonly pin?: number;
  readonly network: Quad;
  /** By path role (early, late); each Quad's side is the check's: `-min` for hold, `-max` for setup. */
  readonly source: readonly [Quad, Quad];
}

export interface InterClockUncertainty {
  readonly from: string;
  readonly to: string;
  /** By `launch edge * 2 + capture edge`. */
  readonly values: readonly Pair[];
}

export interface ClockSense {
  readonly pin: number;
  /** Absent: every clock. */
  readonly clock?: string;
  /** `leaf` lets the clock arrive at the pin and go no further; `stop_data` stops it only as data. */
  readonly sense:
    | "positive"
    | "negative"
    | "stop"
    | "leaf"
    | "stop_data"
    | `${"rise" | "fall"}_triggered_${"high" | "low"}_pulse`;
  readonly origin: Origin;
}

export interface ClockGroups {
  readonly name: string;
  readonly kind: "asynchronous" | "logically_exclusive" | "physically_exclusive";
  readonly groups: readonly (readonly string[])[];
  readonly allowPaths?: boolean;
  readonly comment?: string;
  readonly origin: Origin;
}

export interface PortDelay {
  readonly clock?: string;
  readonly clockEdge: Edge;
  readonly referencePin?: number;
  readonly sourceLatencyIncluded?: boolean;
  readonly networkLatencyIncluded?: boolean;
  readonly levelSensitive?: boolean;
  readonly delays: Quad;
}

/** Any of these objects, as the user named them: the timer works out their pins and wires. */
export interface PathPoints {
  readonly pins: readonly number[];
  readonly instances: readonly number[];
  readonly nets: readonly number[];
  readonly clocks: readonly string[];
  /** From `-rise_from` and its kin. */
  readonly edge?: Edge;
}

export interface PathSpecification {
  readonly from?: PathPoints;
  readonly throughs: readonly PathPoints[];
  readonly to?: PathPoints;
  /** From `-rise` or `-fall`: the edge at the endpoint. */
  readonly endEdge?: Edge;
}

export type ExceptionEffect =
  | { readonly kind: "false_path" }
  /** `countedOn` is absent if neither `-start` nor `-end` was given. */
  | { readonly kind: "multicycle"; readonly multiplier: number; readonly countedOn?: "start" | "end" }
  /** Late for `set_max_delay`, early for `set_min_delay`. `datapathOnly` ignores latency and also drops the hold check. */
  | {
      readonly kind: "path_delay";
      readonly delay: number;
      readonly ignoreClockLatency?: boolean;
      readonly datapathOnly?: boolean;
      /** It starts or ends paths at a pin in mid-path without cutting those that pass there. */
      readonly isProbe?: boolean;
    }
  /** No name means `-default`. */
  | { readonly kind: "group"; readonly name?: string; readonly weight?: number };

export interface Exception extends PathSpecification {
  readonly effect: ExceptionEffect;
  /** Absent: both. A multicycle without one counts as setup. */
  readonly side?: Side;
  readonly comment?: string;
  readonly origin: Origin;
}

export interface GatingCheck {
  readonly margins: Quad;
  /** From `-high` (1) or `-low` (0): the clock level during which the enable must be steady. */
  readonly activeLevel?: 0 | 1;
}

export interface DataCheck {
  readonly from: number;
  readonly to: number;
  readonly clock?: string;
  /** By `from edge * 2 + to edge`. */
  readonly margins: readonly Pair[];
}

/** Has a pin, an instance or a library cell. `from` and `to` are port names. */
export interface DisabledTiming {
  readonly pin?: number;
  readonly instance?: number;
  readonly cell?: Cell;
  readonly from?: string;
  readonly to?: string;
  /** With `cell`: every arc from or to this port. */
  readonly port?: string;
  readonly origin: Origin;
}

export interface DrivingCell {
  readonly cell: Cell;
  readonly from?: string;
  readonly to?: string;
  /** By edge at the driving cell's input. */
  readonly inputSlews: readonly number[];
  readonly multiplyBy?: number;
}

/** In each slot a cell beats a resistance, and a resistance a slew, whichever came first. */
export interface PortDrive {
  readonly slew?: Quad;
  readonly resistance?: Quad;
  readonly cell?: Quad<DrivingCell>;
}

export interface PortLoad {
  readonly pin?: Quad;
  readonly wire?: Quad;
  readonly fanout?: Pair;
}

export interface NetLoad {
  readonly capacitance: number;
  readonly subtractPinLoad?: boolean;
}

export type DeratedDelay = "cell_delay" | "cell_check" | "net_delay";

/** Global unless it has an instance (leaf or module), a library cell or a net. */
export interface Derate {
  readonly instance?: number;
  readonly cell?: Cell;
  readonly net?: number;
  /** Added to the factor that applies without it. */
  readonly isIncrement?: boolean;
  readonly factors: { readonly [Delay in DeratedDelay]?: { readonly clock: Quad; readonly data: Quad } };
}

/** The whole design if it has no field. */
export interface Scope {
  readonly clock?: string;
  readonly instance?: number;
  readonly pin?: number;
}

export interface Scoped<Value> {
  readonly scope: Scope;
  readonly value: Value;
}

export function scopeKey({ clock, instance, pin }: Scope): string {
  if (pin !== undefined) return `pin ${pin}`;
  if (instance !== undefined) return `instance ${instance}`;
  return clock === undefined ? "design" : `clock ${clock}`;
}

/** An instance, then each module around it. */
export function scopesAround({ instanceParent }: Netlist, instance: number): Scope[] {
  const scopes: Scope[] = [];
  for (let at = instance; at !== TOP; at = instanceParent[at]) scopes.push({ instance: at });
  return scopes;
}

/** From `set_assigned_delay` and `set_assigned_check`. The Quad's edge is that at `to`. */
export interface AssignedDelay {
  readonly kind: "cell" | "net" | "setup" | "hold" | "recovery" | "removal";
  readonly from: number;
  readonly to: number;
  readonly corner?: string;
  readonly delays: Quad;
}

export type LimitKind = "max_transition" | "max_capacitance" | "min_capacitance" | "max_fanout";

/** A design rule. On a clock it has `path` and `edge`, and covers the clock's network or the data that it launches. */
export interface Limit extends Setting {
  readonly kind: LimitKind;
  readonly scope: Scope;
  readonly path?: "clock" | "data";
  readonly edge?: Edge;
}

export function limitKey({ kind, scope, path, edge }: Omit<Limit, keyof Setting>): string {
  return `${kind} ${scopeKey(scope)} ${path ?? ""} ${edge ?? ""}`;
}

/** A command that does not affect timing, kept so that it can be written back. */
export interface KeptCommand {
  readonly name: string;
  /** An option with or without a value, or only a value. */
  readonly words: readonly {
    readonly option?: string;
    readonly value?:
      | string
      | { readonly quantity: number; readonly unit: keyof Units }
      | { readonly objects: Partial<PathPoints> };
  }[];
  readonly origin: Origin;
}

/**
 * One mode's constraints, after SDC's rules of overriding have been applied. Number keys are pin
 * ids unless said otherwise. The timer never reads a string key, except a clock's name and `scopeKey`.
 */
export class Constraints {
  private undoLog: UndoLog | undefined;
  private readonly log: UndoLog = { record: (undo) => this.undoLog?.record(undo) };

  /** Only the rules that differ from the standard ones. */
  readonly ruleSettings = new Store<keyof TimingRules, Setting<TimingRules[keyof TimingRules]>>(this.log);

  readonly clocks = new Store<string, ClockDefinition>(this.log);
  /** By `scopeKey`: clocks and pins. */
  readonly propagated = new Store<string, Scoped<Origin>>(this.log);
  readonly clockLatencies = new Store<string, ClockLatency>(this.log);
  /** By clock name. */
  readonly clockSlews = new Store<string, Quad>(this.log);
  /** By `scopeKey`: clocks and pins. */
  readonly uncertainties = new Store<string, Scoped<Pair>>(this.log);
  readonly interClockUncertainties = new Store<string, InterClockUncertainty>(this.log);
  /** By `scopeKey`: the design's system jitter and each clock's input jitter. */
  readonly jitters = new Store<string, Scoped<Setting>>(this.log);
  readonly clockSenses = new Store<string, ClockSense>(this.log);
  readonly clockGroups = new Store<string, ClockGroups>(this.log);

  readonly inputDelays = new Store<number, readonly PortDelay[]>(this.log);
  readonly outputDelays = new Store<number, readonly PortDelay[]>(this.log);
  readonly exceptions = new Store<string, Exception>(this.log);

  /** By `scopeKey`. */
  readonly gatingChecks = new Store<string, Scoped<GatingCheck>>(this.log);
  /** By `scopeKey`: instances and pins. */
  readonly disabledGatingChecks = new Store<string, Scoped<Origin>>(this.log);
  readonly dataChecks = new Store<string, DataCheck>(this.log);
  /** By `scopeKey`. */
  readonly maxBorrows = new Store<string, Scoped<Setting>>(this.log);
  /** By `scopeKey`; the Pair is by opening edge, so high comes first. */
  readonly minPulseWidths = new Store<string, Scoped<Pair>>(this.log);

  readonly caseValues = new Store<number, Setting<0 | 1 | "rise" | "fall">>(this.log);
  readonly logicValues = new Store<number, Setting<0 | 1 | "dont_care">>(this.log);
  readonly disabledTiming = new Store<string, DisabledTiming>(this.log);

  readonly portDrives = new Store<number, PortDrive>(this.log);
  readonly portLoads = new Store<number, PortLoad>(this.log);
  /** By root net. */
  readonly netLoads = new Store<number, Pair<NetLoad>>(this.log);
  /** By root net. */
  readonly netResistances = new Store<number, Pair>(this.log);
  /** By module instance; TOP for the design. */
  readonly wireLoads = new Store<number, Pair<WireLoad>>(this.log);
  readonly wireLoadMode = new Store<"mode", Setting<"top" | "enclosed" | "segmented">>(this.log);
  readonly operatingConditions = new Store<Side, Setting<OperatingConditions>>(this.log);
  /** By source pin; the value says whether the network spreads through gates. */
  readonly idealNetworks = new Store<number, Setting<boolean>>(this.log);
  readonly idealLatencies = new Store<number, Quad>(this.log);
  readonly idealSlews = new Store<number, Quad>(this.log);
  readonly derates = new Store<string, Derate>(this.log);
  readonly assignedDelays = new Store<string, AssignedDelay>(this.log);
  readonly assignedSlews = new Store<number, Quad>(this.log);

  /** By `limitKey`. */
  readonly limits = new Store<string, Limit>(this.log);
  /** What an output port adds to its net's fanout, for the fanout limit. */
  readonly fanoutLoads = new Store<number, Setting>(this.log);
  readonly keptCommands = new Store<string, KeptCommand>(this.log);

  /** The same constraints, to be changed apart from these. */
  copy(): Constraints {
    const copy = new Constraints();
    for (const [name, store] of Object.entries(this)) {
      if (!(store instanceof Store)) continue;
      const target = copy[name as keyof Constraints] as Store<unknown, unknown>;
      for (const [key, value] of store.entries()) target.set(key, value);
    }
    return copy;
  }

  /** Later changes record their undoing in `log`. */
  recordInto(log: UndoLog | undefined): void {
    this.undoLog = log;
  }

  get rules(): TimingRules {
    const changed = [...this.ruleSettings.entries()].map(([name, { value }]) => [name, value]);
    return { ...STANDARD_RULES, ...Object.fromEntries(changed) };
  }
}
