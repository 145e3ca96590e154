import type { TableColumn } from "../table.ts";

const PREFIXES = ["f", "p", "n", "µ", "m", "", "k"];

/** The SI unit in which `largest` reads between 1 and 1000. */
function unitFor(largest: number, symbol: string): { readonly unit: string; readonly size: number } {
  const step = largest > 0 && largest < Infinity ? Math.max(-5, Math.min(1, Math.floor(Math.log10(largest) / 3))) : 0;
  return { unit: PREFIXES[step + 5] + symbol, size: 1000 ** step };
}

/** "771 µW": three significant digits. */
export function quantity(value: number, symbol: string): string {
  const { unit, size } = unitFor(Math.abs(Number(value.toPrecision(3))), symbol);
  return `${value === 0 ? 0 : (value / size).toPrecision(3)} ${unit}`;
}

/** As C's `%.3e`, whose exponent has two digits at least. */
export function scientific(value: number, digits: number): string {
  return value.toExponential(digits).replace(/e([+-])(\d)$/, "e$10$2");
}

/** A column in the unit that suits its largest figure. */
export function quantityColumn<Row>(
  heading: string,
  symbol: string,
  rows: readonly Row[],
  value: (row: Row) => number | undefined,
  more: Partial<TableColumn<Row>> = {},
): TableColumn<Row> {
  const sizes = rows.map((row) => Math.abs(value(row) ?? 0)).filter(Number.isFinite);
  const { unit, size } = unitFor(
    sizes.reduce((most, each) => Math.max(most, each), 0),
    symbol,
  );
  const scaled = (row: Row): number | undefined => {
    const figure = value(row);
    return figure === undefined ? undefined : figure / size;
  };
  return { heading, unit, value: scaled, ...more };
}
