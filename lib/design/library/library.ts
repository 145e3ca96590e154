import type { LibertyFile } from "../../formats/liberty/file.ts";
import type { Edge } from "../../support/edges.ts";
import type { Table } from "./table.ts";

/** A Boolean function of a cell's ports (by index) and of its stored state (by name, such as `IQ`). */
export type Logic =
  | { readonly op: "port"; readonly port: number }
  | { readonly op: "state"; readonly name: string }
  | { readonly op: "constant"; readonly value: 0 | 1 }
  | { readonly op: "not"; readonly operand: Logic }
  | { readonly op: "and" | "or" | "xor"; readonly left: Logic; readonly right: Logic };

export type Direction = "input" | "output" | "inout" | "internal";

/** One bit of a cell's interface. Supply pins are not ports. */
export interface Port {
  /** With its index if it is a bit of a bus: `DI[3]`. */
  readonly name: string;
  readonly bus?: string;
  /** The bit's place in its bus, from the right-hand end. Where absent, the lowest index is the rightmost. */
  readonly busOffset?: number;
  readonly direction: Direction;
  /** By `side * 2 + edge`. Zero where the library gives none. */
  readonly capacitance: readonly number[];
  readonly function?: Logic;
  /** The output floats while this is true. */
  readonly threeState?: Logic;
  readonly isClock?: boolean;
  readonly gatingRole?: "clock" | "enable" | "test" | "output";
  readonly fanoutLoad?: number;
  readonly maxTransition?: number;
  readonly maxCapacitance?: number;
  readonly minCapacitance?: number;
  readonly maxFanout?: number;
}

export type ArcRole =
  | "combinational"
  | "tristate_enable"
  | "tristate_disable"
  /** From an active clock edge to a flip-flop's or a memory's output. */
  | "register"
  /** From the opening edge of a latch's enable to its output. */
  | "latch_enable"
  /** From a latch's data to its output. */
  | "latch_data"
  | "preset_clear";

/** One way for a change at a port to change another. A non-unate Liberty timing group gives four. */
export interface Arc {
  readonly from: number;
  readonly fromEdge: Edge;
  readonly to: number;
  readonly toEdge: Edge;
  readonly role: ArcRole;
  /** Arcs of one Liberty timing group or one SDF path share this number, and are adjacent. */
  readonly group: number;
  readonly when?: Logic;
  /** The condition as SDF spells it. */
  readonly sdfCondition?: string;
  /** Absent where delays come only from annotation. */
  readonly delay?: Table;
  readonly slew?: Table;
}

export type CheckRole =
  | "setup"
  | "hold"
  | "recovery"
  | "removal"
  | "non_sequential_setup"
  | "non_sequential_hold"
  /** `reference` equals `data`; `dataEdge` opens the pulse, so a rise means a high pulse. */
  | "pulse_width"
  | "period"
  | "skew";

/** One edge of a data pin against one edge of a reference pin. A latch's checks refer to its closing edge. */
export interface Check {
  readonly role: CheckRole;
  readonly reference: number;
  readonly referenceEdge: Edge;
  readonly data: number;
  readonly dataEdge: Edge;
  readonly when?: Logic;
  readonly sdfCondition?: string;
  /** Absent where the margin comes only from annotation. */
  readonly margin?: Table;
}

/** A Liberty `ff` or `latch` group. Cells known only from SDF have none. */
export interface Storage {
  readonly kind: "flip_flop" | "latch";
  readonly state: string;
  readonly invertedState?: string;
  readonly clock?: Logic;
  readonly data?: Logic;
  readonly clear?: Logic;
  readonly preset?: Logic;
}

/** What an instance is an instance of. Immutable once a netlist uses it. */
export interface Cell {
  readonly name: string;
  /** A module has contents of its own; a black box is a leaf about which nothing is known. */
  readonly kind: "leaf" | "module" | "black_box";
  readonly library?: Library;
  /** A leaf's are sorted by name, so that interchangeable cells number their ports alike. */
  readonly ports: readonly Port[];
  readonly arcs: readonly Arc[];
  readonly checks: readonly Check[];
  readonly storage: readonly Storage[];
  readonly area: number;
  /** Names of ports, buses and supply pins as they were declared: the order of connections by position. */
  readonly portOrder?: readonly string[];
  /** Connections to these are accepted and left out of the netlist. */
  readonly supplyPins?: readonly string[];
  readonly footprint?: string;
  readonly dontUse?: boolean;
  readonly isClockGate?: boolean;
  readonly isMacro?: boolean;
  readonly isPad?: boolean;
  /** Why its delays are not to be trusted as measured, if they are not. Results that use the cell repeat it. */
  readonly estimate?: string;
}

/** The size of one of the library's units in ours: a library in picoseconds has `time` 0.001. */
export interface Units {
  readonly time: number;
  readonly capacitance: number;
  readonly resistance: number;
  readonly voltage: number;
  readonly current: number;
  readonly power: number;
}

export interface WireLoad {
  readonly name: string;
  /** Per unit of length. */
  readonly capacitance: number;
  readonly resistance: number;
  /** Length added for each load past the last entry of `lengths`. */
  readonly slope: number;
  readonly lengths: readonly { readonly fanout: number; readonly length: number }[];
}

/** Which wire load model suits a block of what area. */
export interface WireLoadSelection {
  readonly name: string;
  readonly ranges: readonly { readonly minArea: number; readonly maxArea: number; readonly wireLoad: WireLoad }[];
}

export type WireTree = "worst_case" | "best_case" | "balanced";

export interface OperatingConditions {
  readonly name: string;
  readonly process?: number;
  readonly voltage?: number;
  readonly temperature?: number;
  readonly wireTree?: WireTree;
}

/** All figures are already in our units: ns, pF, kOhm, V, W. */
export interface Library {
  readonly name: string;
  readonly file?: string;
  /** The groups as the file has them, for what timing leaves out, such as power. */
  readonly source?: LibertyFile;
  readonly units: Units;
  readonly cells: ReadonlyMap<string, Cell>;
  readonly wireLoads: ReadonlyMap<string, WireLoad>;
  readonly operatingConditions: ReadonlyMap<string, OperatingConditions>;
  readonly defaultConditions?: OperatingConditions;
  readonly wireLoadSelections?: ReadonlyMap<string, WireLoadSelection>;
  /** The library's own choices. None applies until a constraint asks for it. */
  readonly defaultWireLoad?: WireLoad;
  readonly defaultWireLoadSelection?: WireLoadSelection;
  readonly defaultWireLoadMode?: "top" | "enclosed" | "segmented";
  readonly nominal?: { readonly process?: number; readonly voltage?: number; readonly temperature?: number };
  /** Fractions of the supply at which delays and slews are measured, by edge. */
  readonly thresholds: {
    readonly input: readonly number[];
    readonly output: readonly number[];
    readonly slewLower: readonly number[];
    readonly slewUpper: readonly number[];
    readonly slewDerate: number;
  };
}
