import type { TableData, TableValue } from "./view.ts";

function csvField(value: TableValue): string {
  if (typeof value !== "string") return value === undefined || Number.isNaN(value) ? "" : String(value);
  // A spreadsheet would run a text that begins like a formula.
  const inert = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** As RFC 4180 has it. */
export function tableCsv({ columns, rows }: TableData): string {
  return [columns, ...rows].map((row) => `${row.map(csvField).join(",")}\r\n`).join("");
}

/** An array with an object for each row. What is missing or infinite, as an unconstrained slack is, is null. */
export function tableJson({ columns, rows }: TableData): string {
  const keys = columns.map((name, at) => (columns.indexOf(name) === at ? name : `${name} ${at + 1}`));
  const objects = rows.map((row) => JSON.stringify(Object.fromEntries(keys.map((key, at) => [key, row[at] ?? null]))));
  return `[${objects.map((object) => `\n  ${object}`).join(",")}\n]\n`;
}
