import type { PowerTerm } from "../../analysis/power/calculator.ts";
import type { PowerFigures, PowerRow } from "../../analysis/power/power.ts";
import type { Provenance } from "../format.ts";
import { tableView } from "../table.ts";
import type { View } from "../view.ts";
import { quantity, quantityColumn, scientific } from "./quantities.ts";

const PARTS = ["internal", "switching", "leakage", "total"] as const;
const HEADINGS = ["Internal", "Switching", "Leakage", "Total"];
const NAME_WIDTH = 20;

export interface PowerContext {
  readonly provenance: Provenance;
  readonly notes: readonly string[];
}

function fields(texts: readonly string[], digits: number): string {
  return texts.map((text) => ` ${text.padStart(Math.max(10, digits + 6))}`).join("");
}

function figures(row: PowerFigures, digits: number): string {
  return fields(
    PARTS.map((part) => scientific(row[part], digits)),
    digits,
  );
}

function percent(part: number, whole: number): string {
  return `${(whole > 0 ? (100 * part) / whole : 0).toFixed(1)}%`;
}

/** OpenSTA's summary. Other breakdowns than that by group take the same form. */
export function summaryLines(heading: string, rows: readonly PowerRow[], total: PowerRow, digits: number): string[] {
  const width = rows.reduce((most, { name }) => Math.max(most, name.length), NAME_WIDTH);
  const line = (row: PowerRow): string =>
    row.name.padEnd(width) + figures(row, digits) + percent(row.total, total.total).padStart(7);
  const titles = heading.padEnd(width) + fields(HEADINGS, digits);
  const rule = "-".repeat(titles.length);
  const shares = PARTS.slice(0, 3).map((part) => percent(total[part], total.total));
  return [
    titles,
    `${" ".repeat(width)}${fields(
      HEADINGS.map(() => "Power"),
      digits,
    )} (Watts)`,
    rule,
    ...rows.map(line),
    rule,
    line(total),
    " ".repeat(width) + fields(shares, digits),
  ];
}

export function* instanceLines(rows: readonly PowerRow[], digits: number): Iterable<string> {
  yield fields(HEADINGS, digits);
  yield `${fields(
    HEADINGS.map(() => "Power"),
    digits,
  )} (Watts)`;
  yield "-".repeat(fields(HEADINGS, digits).length);
  for (const row of rows) yield `${figures(row, digits)} ${row.name}`;
}

/** An object by name for a summary, which has a total; else a list. */
export function powerJson(rows: readonly PowerRow[], total: PowerRow | undefined, digits: number): string {
  const parts = (row: PowerRow): object =>
    Object.fromEntries(PARTS.map((part) => [part, Number(row[part].toExponential(digits))]));
  const whole = total
    ? Object.fromEntries([...rows, total].map((row) => [row.name, parts(row)]))
    : rows.map((row) => ({ name: row.name, ...parts(row) }));
  return JSON.stringify(whole, undefined, 2);
}

export function powerTable(
  heading: string,
  rows: readonly PowerRow[],
  total: PowerRow,
  context: PowerContext,
  digits?: number,
): View {
  const shares = PARTS.slice(0, 3).map((part) => `${percent(total[part], total.total)} ${part}`);
  return tableView<PowerRow>({
    title: `The design draws ${quantity(total.total, "W")}: ${shares.join(", ")}`,
    ...context,
    rows,
    columns: [
      { heading, value: ({ name }) => name, kind: heading === "Group" ? undefined : "name" },
      ...(rows.some(({ cells }) => cells !== 1) ? [{ heading: "Cells", value: ({ cells }: PowerRow) => cells }] : []),
      ...PARTS.map((part, at) =>
        quantityColumn(HEADINGS[at], "W", rows, (row) => row[part], { hasBar: part === "total", digits }),
      ),
      { heading: "Share", unit: "%", digits: 1, value: (row) => (100 * row.total) / total.total },
    ],
  });
}

export function calculationTable(
  name: string,
  row: PowerFigures,
  terms: readonly PowerTerm[],
  context: PowerContext,
): View {
  const parts = PARTS.slice(0, 3).map((part) => `${quantity(row[part], "W")} ${part}`);
  return tableView<PowerTerm>({
    title: `${name} draws ${quantity(row.total, "W")}: ${parts.join(" + ")}`,
    provenance: context.provenance,
    rows: terms,
    columns: [
      { heading: "Kind", value: ({ kind }) => kind },
      { heading: "Pin", value: ({ pin, relatedPin }) => (relatedPin ? `${relatedPin} -> ${pin}` : pin), kind: "code" },
      { heading: "When", value: ({ when }) => when, kind: "code" },
      { heading: "Supply", value: ({ supply }) => supply },
      { heading: "Slew", unit: "ns", value: ({ slew }) => slew },
      quantityColumn("Load", "F", terms, ({ load }) => load && load * 1e-12),
      quantityColumn("Energy", "J", terms, ({ energy }) => energy && energy * 1e-12),
      { heading: "Toggles", unit: "1/ns", digits: 4, value: ({ rate }) => rate },
      { heading: "Share", digits: 3, value: ({ share }) => share },
      quantityColumn("Power", "W", terms, ({ watts }) => watts, { hasBar: true, digits: 4 }),
    ],
    notes: [
      "Power = energy × toggles × share. A switching energy is ½·C·V²; an internal one is the mean of the library's rise and fall tables. Leakage is the library's figure × the share of the time in that state.",
      ...context.notes,
    ],
  });
}
