import type { Box } from "../../design/placement.ts";
import type { CurrentLimit, Layer } from "../../formats/lef/model.ts";
import { resistorBox } from "./grid.ts";
import { largestFirst, resistorCurrent, type SolvedNet } from "./results.ts";

export const EM_MODES = ["average", "rms", "peak"] as const;
export type EmMode = (typeof EM_MODES)[number];

export interface EmOptions {
  /** By layer, limits that replace those of the LEF that the DEF was read with. */
  readonly rules?: ReadonlyMap<string, readonly CurrentLimit[]>;
  /** Times every limit. */
  readonly scale?: number;
  /** Narrower wires are not checked: in µm, and as a share of their layer's least width. */
  readonly leastWidth?: number;
  readonly leastRelativeWidth?: number;
}

const DEFAULT_RELATIVE_WIDTH = 0.8;

/** One wire segment or via against its limit. */
export interface EmCheck {
  readonly net: string;
  readonly layer: string;
  readonly mode: EmMode;
  readonly isVia: boolean;
  readonly amperes: number;
  /** NaN where no rule applies. */
  readonly limit: number;
  readonly ratio: number;
  /** A wire's width or the area of a via's cuts, and the least that would pass. */
  readonly size: number;
  readonly recommendedSize: number;
  readonly box: Box;
}

export function limitsOf({ name, currentLimits }: Layer, { rules }: EmOptions): readonly CurrentLimit[] {
  return rules?.get(name) ?? currentLimits;
}

/** A steady current answers to the DC rule, or else to the average one. */
export function ruleFor(layer: Layer, mode: EmMode, options: EmOptions): CurrentLimit | undefined {
  const of = (wanted: CurrentLimit["kind"]): CurrentLimit | undefined =>
    limitsOf(layer, options).findLast(({ kind }) => kind === wanted);
  return (mode === "average" ? of("dc") : undefined) ?? of(mode);
}

/** At the table's lowest frequency, interpolated by size and held beyond its ends. */
function densityAt({ sizes, values }: CurrentLimit, size: number): number {
  const above = sizes.findIndex((each) => each >= size);
  if (above <= 0) return values[above === 0 ? 0 : Math.max(0, sizes.length - 1)];
  const share = (size - sizes[above - 1]) / (sizes[above] - sizes[above - 1]);
  return values[above - 1] + share * (values[above] - values[above - 1]);
}

/** The currents of a solved net against the limits of its layers. */
export class NetElectromigration {
  /** By resistor, current over limit; NaN where it is not checked. */
  readonly ratios: Float64Array;
  /** Those that carry current and have no rule. */
  readonly uncheckedLayers = new Set<string>();
  readonly net: SolvedNet;
  private readonly limits: Float64Array;
  private readonly mode: EmMode;

  constructor(net: SolvedNet, layers: readonly Layer[], options: EmOptions, mode: EmMode = "average") {
    const { shapes, resistors } = net.circuit.grid;
    const { scale = 1, leastWidth = 0, leastRelativeWidth = DEFAULT_RELATIVE_WIDTH } = options;
    const rules = layers.map((layer) => ruleFor(layer, mode, options));
    this.net = net;
    this.mode = mode;
    this.limits = resistors.ohms.map((_, at) => {
      if (!shapes || shapes.size[at] === 0) return Number.NaN;
      const [layer, size, cuts] = [shapes.layer[at], shapes.size[at], shapes.cuts[at]];
      const rule = rules[layer];
      if (!rule) this.uncheckedLayers.add(layers[layer].name);
      const isNarrow =
        cuts === 0 && size < Math.max(leastWidth, leastRelativeWidth * (layers[layer].width ?? 0)) - 1e-6;
      return rule && !isNarrow ? scale * densityAt(rule, size / (cuts || 1)) * size : Number.NaN;
    });
    this.ratios = this.limits.map((limit, at) => Math.abs(resistorCurrent(net, at)) / limit);
  }

  /** The worst first. */
  violations(): EmCheck[] {
    const ratios = this.ratios.map((ratio) => (ratio > 1 ? Math.min(ratio, Number.MAX_VALUE) : Number.NaN));
    return Array.from(largestFirst(ratios), (resistor) => this.checkOf(resistor));
  }

  checkOf(resistor: number): EmCheck {
    const { grid } = this.net.circuit;
    const [size, ratio] = [grid.shapes?.size[resistor] ?? Number.NaN, this.ratios[resistor]];
    return {
      net: grid.net,
      layer: grid.places().layers[grid.shapes?.layer[resistor] ?? 0],
      mode: this.mode,
      isVia: Boolean(grid.shapes?.cuts[resistor]),
      amperes: Math.abs(resistorCurrent(this.net, resistor)),
      limit: this.limits[resistor],
      ratio,
      size,
      recommendedSize: size * ratio,
      box: resistorBox(grid, resistor),
    };
  }
}
