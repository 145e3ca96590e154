/** What DEF says, in micrometres. Orientations index ORIENTATIONS. */
import type { NamePool } from "../../support/name-pool.ts";
import type { Shape, Via } from "../lef/model.ts";
import type { ModuleDefinition } from "../netlist/module.ts";

/** A row for each component. Names are symbols of `Def.names`, without escapes, and with `/` between levels. */
export interface Components {
  readonly count: number;
  readonly name: Int32Array;
  readonly macro: Int32Array;
  /** The lower left corner as placed; NaN if it is unplaced. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly orientation: Uint8Array;
}

export interface DefPin {
  readonly name: string;
  readonly net: string;
  /** In lower case, as is `use`. */
  readonly direction?: string;
  readonly use: string;
  readonly isSpecial: boolean;
  /** Of its first port; absent if it is unplaced. */
  readonly position?: { readonly x: number; readonly y: number };
  /** Where they lie on the die. */
  readonly shapes: readonly Shape[];
}

/** A straight wire by its middle line, which is where it ends unless it is extended. */
export interface SpecialWire {
  readonly layer: string;
  readonly width: number;
  readonly fromX: number;
  readonly fromY: number;
  readonly toX: number;
  readonly toY: number;
  readonly fromExtension: number;
  readonly toExtension: number;
  /** In lower case: "stripe", "followpin", "ring". */
  readonly role?: string;
}

export interface PlacedVia {
  readonly via: string;
  readonly x: number;
  readonly y: number;
  readonly orientation: number;
}

export interface SpecialNet {
  readonly name: string;
  use?: string;
  /** In volts. */
  voltage?: number;
  /** The component is "*" for every one with that pin, and "PIN" for a pin of the design. */
  readonly connections: { readonly component: string; readonly pin: string }[];
  readonly wires: SpecialWire[];
  readonly vias: PlacedVia[];
  /** Rectangles, and polygons cut into them. */
  readonly shapes: Shape[];
}

export interface Def {
  readonly design: string;
  readonly names: NamePool;
  /** The die: two corners, or a polygon. Empty if the file gives none. */
  readonly outline: readonly { readonly x: number; readonly y: number }[];
  readonly vias: ReadonlyMap<string, Via>;
  /** The sites that its rows use. */
  readonly rowSites: ReadonlySet<string>;
  readonly components: Components;
  readonly pins: readonly DefPin[];
  readonly specialNets: ReadonlyMap<string, SpecialNet>;
  /** The components and nets as a netlist, if that was asked for. */
  readonly module?: ModuleDefinition;
}
