import type { Layer, Technology } from "../../../formats/lef/model.ts";
import { InputError } from "../../../support/errors.ts";
import { didYouMean } from "../../../support/suggest.ts";

export interface ExtractionOptions {
  /** In °C. The LEF's resistances are taken to hold at 25 °C. */
  readonly temperature?: number;
  /** By how much of itself a resistance grows with each degree. */
  readonly temperatureCoefficient?: number;
  /** Via arrays are cut into parts of at most this many rows and columns. */
  readonly partitionSize?: number;
  /** Whether a via that the DEF lists again in the same place conducts only once. */
  readonly mergesRepeatedVias?: boolean;
  readonly skippedLayers?: readonly string[];
  /** In ohms for a square or a cut, in place of the LEF's. */
  readonly resistances?: ReadonlyMap<string, number>;
}

export const REFERENCE_TEMPERATURE = 25;
export const COPPER_COEFFICIENT = 0.0039;
const OHMS_PER_KILOHM = 1e3;

/** The LEF's layers from the bottom, by index. */
export class LayerStack {
  readonly layers: readonly Layer[];
  readonly names: readonly string[];
  /** The indices of the routing layers. Tap files number these from 1. */
  readonly metals: readonly number[];
  private readonly options: ExtractionOptions;
  private readonly indices: ReadonlyMap<string, number>;

  constructor(technology: Technology, options: ExtractionOptions = {}) {
    this.layers = [...technology.layers.values()];
    this.names = this.layers.map(({ name }) => name);
    this.metals = this.layers.flatMap(({ type }, index) => (type === "routing" ? [index] : []));
    this.indices = new Map(this.names.map((name, index) => [name, index]));
    this.options = options;
  }

  /** Undefined for a layer that the LEF lacks. */
  indexOf(name: string): number | undefined {
    return this.indices.get(name);
  }

  /** Whether it is a routing layer that is not skipped. */
  conducts(layer: number | undefined): layer is number {
    if (layer === undefined) return false;
    return this.layers[layer].type === "routing" && !this.options.skippedLayers?.includes(this.names[layer]);
  }

  /** By its name or, for a routing layer, its number. */
  find(word: string, type?: "routing"): number {
    const layer = this.indices.get(word) ?? (/^\d+$/.test(word) ? this.metals[Number(word) - 1] : undefined);
    if (layer !== undefined && (!type || this.layers[layer].type === type)) return layer;
    const metals = this.metals.map((index) => this.names[index]);
    throw new InputError(`There is no ${type ? `${type} ` : ""}layer "${word}"`, {
      fix:
        didYouMean(word, metals) ??
        `The routing layers, numbered from 1, are ${metals.join(", ") || "in no LEF file"}.`,
    });
  }

  cutsBetween(lower: number, upper: number): number[] {
    return this.layers.flatMap(({ type }, index) => (type === "cut" && index > lower && index < upper ? [index] : []));
  }

  /** Of a square or a cut. `stated`, in kilohms, beats the layer's own figure. NaN if there is none. */
  ohms(layer: number, stated?: number): number {
    const {
      resistances,
      temperature = REFERENCE_TEMPERATURE,
      temperatureCoefficient = COPPER_COEFFICIENT,
    } = this.options;
    const own = (stated ?? this.layers[layer].resistance ?? Number.NaN) * OHMS_PER_KILOHM;
    return (
      (resistances?.get(this.names[layer]) ?? own) *
      (1 + temperatureCoefficient * (temperature - REFERENCE_TEMPERATURE))
    );
  }
}
