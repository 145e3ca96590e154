/** What LEF says, in micrometres, kilohms, picofarads and amperes. */

export interface Shape {
  readonly layer: string;
  readonly x1: number;
  readonly y1: number;
  readonly x2: number;
  readonly y2: number;
}

/** In amperes for each micrometre of a wire's width, or for each square micrometre of a cut. */
export interface CurrentLimit {
  readonly kind: "dc" | "average" | "rms" | "peak";
  /** In hertz. Empty if the limit does not depend on it. */
  readonly frequencies: readonly number[];
  /** Widths, or the areas of cuts. Empty if the limit does not depend on them. */
  readonly sizes: readonly number[];
  /** By frequency, then by size. */
  readonly values: readonly number[];
}

export interface Layer {
  readonly name: string;
  /** In lower case: "routing", "cut", "masterslice" and so on. */
  type: string;
  direction?: string;
  width?: number;
  /** The least that a plain SPACING rule or a table allows. */
  spacing?: number;
  thickness?: number;
  /** Of one square of a routing layer, or of one cut. */
  resistance?: number;
  areaCapacitance?: number;
  edgeCapacitance?: number;
  readonly currentLimits: CurrentLimit[];
}

/** Its shapes lie around the point at which it is placed. A generated via has each of its cuts as a shape. */
export interface Via {
  readonly name: string;
  readonly shapes: readonly Shape[];
  readonly rule?: string;
  /** Of the whole via, where the file gives it. */
  readonly resistance?: number;
}

export interface ViaRuleLayer {
  readonly name: string;
  enclosure?: readonly number[];
  /** On the cut layer: one cut, the distance between the middles of cuts, and the resistance of one. */
  cut?: Shape;
  spacing?: readonly number[];
  resistance?: number;
}

export interface ViaRule {
  readonly name: string;
  readonly layers: readonly ViaRuleLayer[];
}

export interface MacroPin {
  readonly name: string;
  /** In lower case, as is `use`: "signal", "clock", "power", "ground". */
  direction?: string;
  use: string;
  /** The shapes of one port are connected inside the macro. */
  readonly ports: Shape[][];
}

/** Its shapes count from its lower left corner: ORIGIN is applied already. */
export interface Macro {
  readonly name: string;
  /** In lower case: "core", "core spacer", "block", "pad". */
  readonly class: string;
  readonly site?: string;
  readonly width: number;
  readonly height: number;
  readonly pins: ReadonlyMap<string, MacroPin>;
}

/** Several LEF files together. Layers are in order from the bottom. */
export interface Technology {
  readonly layers: ReadonlyMap<string, Layer>;
  readonly vias: ReadonlyMap<string, Via>;
  readonly viaRules: ReadonlyMap<string, ViaRule>;
  readonly sites: ReadonlyMap<string, { readonly width: number; readonly height: number }>;
  readonly macros: ReadonlyMap<string, Macro>;
}

export const NO_TECHNOLOGY: Technology = {
  layers: new Map(),
  vias: new Map(),
  viaRules: new Map(),
  sites: new Map(),
  macros: new Map(),
};
