import type { Cell, Library } from "../../design/library/library.ts";
import type { Table } from "../../design/library/table.ts";

export const SCALING_METHODS = ["corners", "k_factors", "alpha"] as const;
export type ScalingMethod = (typeof SCALING_METHODS)[number];

export interface ScalingOptions {
  /** By default, for each cell the first that it has data for. */
  readonly method?: ScalingMethod;
  /** To interpolate between. By default those that differ from the cell's own in voltage alone. */
  readonly libraries?: readonly Library[];
  /** Of the alpha-power law. */
  readonly alpha?: number;
  readonly thresholdVoltage?: number;
}

/** Supplies nearer than this count as the same. */
export const VOLTS_APART = 1e-3;
export const DEFAULT_ALPHA = 1.3;
/** Of the library's voltage. */
export const DEFAULT_THRESHOLD_SHARE = 0.3;

/** How one cell's delay follows its supply. */
export interface VoltageResponse {
  /** That at which the factor is 1. */
  readonly libraryVoltage: number;
  /** For the reader of a result. */
  readonly description: string;
  /** The delay at a supply over that in the cell's library. NaN where the cell would not switch. */
  factorAt(volts: number): number;
  /** Whether a supply lies beyond the data behind it. */
  extrapolates?(volts: number): boolean;
}

function conditionOf(library: Library | undefined, key: "process" | "voltage" | "temperature"): number | undefined {
  return library?.nominal?.[key] ?? library?.defaultConditions?.[key];
}

/** The sum of a cell's delays at the middle of the reference cell's tables, arc for arc. NaN if their arcs differ. */
function typicalDelay(cell: Cell, reference: Cell): number {
  const keyOf = (of: Cell, at: number): string => {
    const { from, fromEdge, to, toEdge } = of.arcs[at];
    return `${of.ports[from].name} ${fromEdge} ${of.ports[to].name} ${toEdge}`;
  };
  const tables = (of: Cell): Map<string, Table | undefined> =>
    new Map(of.arcs.map(({ delay }, at) => [keyOf(of, at), delay]));
  const own = tables(cell);
  let sum = 0;
  for (const [key, table] of tables(reference))
    if (table)
      sum +=
        own.get(key)?.lookup(table.xs[(table.xs.length - 1) >> 1], table.ys[(table.ys.length - 1) >> 1]) ?? Number.NaN;
  return sum;
}

function fromCorners(
  cell: Cell,
  own: number,
  known: readonly Library[],
  options: ScalingOptions,
): VoltageResponse | undefined {
  const isSibling = (library: Library): boolean =>
    (["process", "temperature"] as const).every((key) => conditionOf(library, key) === conditionOf(cell.library, key));
  const points = new Map<number, { readonly factor: number; readonly name?: string }>([
    [own, { factor: 1, name: cell.library?.name }],
  ]);
  for (const library of options.libraries ?? known.filter(isSibling)) {
    const volts = conditionOf(library, "voltage");
    const other = volts === undefined || points.has(volts) ? undefined : library.cells.get(cell.name);
    const factor = other ? typicalDelay(other, cell) / typicalDelay(cell, cell) : Number.NaN;
    if (volts !== undefined && factor > 0) points.set(volts, { factor, name: library.name });
  }
  const sorted = [...points].sort(([a], [b]) => a - b);
  if (sorted.length < 2) return undefined;
  return {
    libraryVoltage: own,
    extrapolates: (volts) => volts < sorted[0][0] - VOLTS_APART || volts > sorted[sorted.length - 1][0] + VOLTS_APART,
    description: `interpolation between ${sorted.map(([volts, { name }]) => `${name} at ${volts} V`).join(" and ")}`,
    factorAt(volts) {
      let upper = 1;
      while (upper < sorted.length - 1 && sorted[upper][0] < volts) upper++;
      const [[low, slow], [high, fast]] = [sorted[upper - 1], sorted[upper]];
      return slow.factor + ((fast.factor - slow.factor) * (volts - low)) / (high - low);
    },
  };
}

/** delay × (1 + k·ΔV), with the mean of the factors for rise and fall: the cell's own set, or else the library's. */
function fromFactors({ library, name }: Cell, own: number): VoltageResponse | undefined {
  const header = library?.source?.library;
  const setName = header?.group("scaling_factors") && library?.source?.cell(name, () => false)?.text("scaling_factors");
  const source = header?.groupsOf("scaling_factors").find((group) => group.name === setName) ?? header;
  const factors = ["k_volt_cell_rise", "k_volt_cell_fall"]
    .map((key) => Number(source?.text(key)))
    .filter(Number.isFinite);
  const slope = factors.reduce((sum, factor) => sum + factor, 0) / factors.length / (library?.units.voltage ?? 1);
  if (!slope) return undefined;
  return {
    libraryVoltage: own,
    description: `the k_volt factors of ${library?.name}`,
    factorAt: (volts) => 1 + slope * (volts - own),
  };
}

/** Sakurai and Newton: delay ∝ V / (V − Vt)^α. */
function fromAlphaLaw(own: number, { alpha = DEFAULT_ALPHA, thresholdVoltage }: ScalingOptions): VoltageResponse {
  const threshold = thresholdVoltage ?? DEFAULT_THRESHOLD_SHARE * own;
  const delayAt = (volts: number): number => (volts > threshold ? volts / (volts - threshold) ** alpha : Number.NaN);
  return {
    libraryVoltage: own,
    description: `the alpha-power law with α ${alpha} and Vt ${Number(threshold.toPrecision(3))} V (an estimate)`,
    factorAt: (volts) => delayAt(volts) / delayAt(own),
  };
}

/** `nominal` serves where the library states no voltage. Undefined if the method that was asked for has no data. */
export function voltageResponse(
  cell: Cell,
  nominal: number,
  known: readonly Library[],
  options: ScalingOptions,
): VoltageResponse | undefined {
  const own = conditionOf(cell.library, "voltage") ?? nominal;
  const allows = (method: ScalingMethod): boolean => (options.method ?? method) === method;
  return (
    (allows("corners") ? fromCorners(cell, own, known, options) : undefined) ??
    (allows("k_factors") ? fromFactors(cell, own) : undefined) ??
    (allows("alpha") ? fromAlphaLaw(own, options) : undefined)
  );
}
