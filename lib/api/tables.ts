import { createRequire } from "node:module";
import type * as Arquero from "arquero";

/** Loaded when first used: it would double the start-up time of a script. */
export function arquero(): typeof Arquero {
  return createRequire(import.meta.url)("arquero");
}

/** Undefined, NaN and the infinities all become null. A table with no rows still has its columns. */
export function tableOf<Row>(
  rows: readonly Row[],
  columns: Readonly<Record<string, (row: Row) => unknown>>,
): Arquero.ColumnTable {
  const tidy = (value: unknown): unknown =>
    typeof value === "number" && !Number.isFinite(value) ? null : (value ?? null);
  return arquero().table(
    Object.fromEntries(Object.entries(columns).map(([name, read]) => [name, rows.map((row) => tidy(read(row)))])),
  );
}

/** A column for each key, of rows that are plain objects. */
export function tableByKeys<Row>(rows: readonly Row[], keys: readonly (keyof Row & string)[]): Arquero.ColumnTable {
  return tableOf(rows, Object.fromEntries(keys.map((key) => [key, (row: Row) => row[key]])));
}

/** A column for each key that any of the rows has. */
export function tableOfObjects(rows: readonly object[]): Arquero.ColumnTable {
  const keys = new Set(rows.flatMap((row) => Object.keys(row)));
  return tableByKeys(rows as readonly Record<string, unknown>[], [...keys]);
}
