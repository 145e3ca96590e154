import type { Units } from "../../design/library/library.ts";
import { type Edge, RISE } from "../../support/edges.ts";

/** How a text report prints numbers: in the user's units, which by default are the first library's. */
export interface TextStyle {
  readonly units: Units;
  readonly digits: number;
}

export const DESCRIPTION_WIDTH = 36;

/** A value that rounds to zero loses its sign, as scripts that read these reports expect. */
export function fixed(value: number, digits: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "---" : value > 0 ? "INF" : "-INF";
  return value.toFixed(digits).replace(/^-(?=[0.]+$)/, "");
}

export function timeText({ units, digits }: TextStyle, time: number): string {
  return fixed(time / units.time, digits);
}

export function capacitanceText({ units, digits }: TextStyle, capacitance: number): string {
  return fixed(capacitance / units.capacitance, digits);
}

export function fieldWidth({ digits }: TextStyle): number {
  return digits + 5;
}

export function edgeMark(edge: Edge): string {
  return edge === RISE ? "^" : "v";
}

export function verdict(slack: number): string {
  return slack < 0 ? "(VIOLATED)" : "(MET)";
}

export function dashes(count: number): string {
  return "-".repeat(count);
}

/** A description, then right-aligned fields. */
export function describedRow(style: TextStyle, description: string, fields: readonly string[]): string {
  const row = [description.padEnd(DESCRIPTION_WIDTH), ...fields.map((field) => field.padStart(fieldWidth(style)))];
  return row.join(" ").trimEnd();
}

export function ruleUnder(style: TextStyle, fieldCount: number): string {
  return dashes(DESCRIPTION_WIDTH + fieldCount * (fieldWidth(style) + 1));
}

export function joinLines(lines: readonly string[]): string {
  return lines.length === 0 ? "" : `${lines.join("\n")}\n`;
}
