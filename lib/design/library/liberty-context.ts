import type { LibertyFile } from "../../formats/liberty/file.ts";
import type { Attribute, Group } from "../../formats/liberty/group.ts";
import { InputError } from "../../support/errors.ts";
import type { Units } from "./library.ts";

const PREFIXES: Readonly<Record<string, number>> = { f: 1e-15, p: 1e-12, n: 1e-9, u: 1e-6, m: 1e-3, "": 1, k: 1e3 };

/** The values of one Liberty file, in our units. */
export class LibertyContext {
  readonly file: LibertyFile;
  readonly units: Units;
  private readonly variables = new Map<string, string>();

  constructor(file: LibertyFile) {
    this.file = file;
    for (const { name, values } of file.library.attributes) {
      if (name === "voltage_map") this.variables.set(values[0], values[1]);
      else if (values.length === 1) this.variables.set(name, values[0]);
    }
    this.units = {
      time: this.unit("time_unit", "s", 1e-9) ?? 1,
      capacitance: this.unit("capacitive_load_unit", "f", 1e-12) ?? 1,
      resistance: this.unit("pulling_resistance_unit", "ohm", 1e3) ?? 1,
      voltage: this.unit("voltage_unit", "v", 1) ?? 1,
      current: this.unit("current_unit", "a", 1) ?? 1e-3,
      power: this.unit("leakage_power_unit", "w", 1) ?? 1,
    };
  }

  /** A number, or a product such as `0.3 * VDD`, times `scale`. */
  number(group: Group, name: string, scale = 1): number | undefined {
    const attribute = group.attribute(name);
    return attribute && this.numberAt(attribute, 0) * scale;
  }

  numberAt(attribute: Attribute, index: number): number {
    const text = attribute.values[index] ?? "";
    const factors = text.split("*").map((factor) => this.variables.get(factor.trim()) ?? factor);
    const value = factors.reduce(
      (product, factor) => product * (factor.trim() === "" ? Number.NaN : Number(factor)),
      1,
    );
    if (Number.isFinite(value)) return value;
    throw this.fault(`${attribute.name} is ${JSON.stringify(text.slice(0, 40))}, which is not a number.`, attribute);
  }

  fault(message: string, { offset }: { readonly offset: number }, fix?: string): InputError {
    return new InputError(message, { location: this.file.locate(offset), fix });
  }

  private unit(name: string, symbol: string, ours: number): number | undefined {
    const attribute = this.file.library.attribute(name);
    if (!attribute) return undefined;
    const text = attribute.values.join("");
    const match = new RegExp(`^\\s*([\\d.]+(?:e[-+]?\\d+)?)?\\s*([fpnumk]?)${symbol}\\s*$`).exec(text.toLowerCase());
    const size = match ? (Number(match[1] ?? 1) * PREFIXES[match[2]]) / ours : Number.NaN;
    if (size > 0 && Number.isFinite(size)) return Number(size.toPrecision(12));
    throw this.fault(
      `${name} is ${JSON.stringify(text)}, which is not a known unit.`,
      attribute,
      "Write it like 1ns, (1, pf) or 1kohm.",
    );
  }
}
