import type { ColumnTable } from "arquero";
import type { Provenance } from "../views/format.ts";

/** By column, because Arquero's `filter`, `orderby` and `select` make new tables over the same columns. */
const byColumn = new WeakMap<object, Provenance>();

export function recordProvenance(table: ColumnTable, provenance: Provenance): void {
  for (const name of table.columnNames()) byColumn.set(table.column(name) as object, provenance);
}

/** Undefined if any of the columns is the user's own work, whose units are not ours to state. */
export function provenanceOfColumns(table: ColumnTable, names = table.columnNames()): Provenance | undefined {
  const found = new Set(names.map((name) => byColumn.get(table.column(name) as object)));
  return found.size === 1 ? [...found][0] : undefined;
}
