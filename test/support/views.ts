import type { ColumnTable } from "arquero";
import type { TableData, View } from "../../lib/views/view.ts";
import { defined } from "./defined.ts";

/** Tests reach into a chart or a message by path, as a browser does, and a wrong path fails them. */
export type ParsedJson = ReturnType<typeof JSON.parse>;

export function htmlOf(view: Pick<View, "html"> | undefined): string {
  return defined(view?.html?.());
}

export function chartOf(view: Pick<View, "vegaLite"> | undefined): ParsedJson {
  return defined(view?.vegaLite?.());
}

export function figureOf(view: Pick<View, "plotly"> | undefined): ParsedJson {
  return defined(view?.plotly?.());
}

export function mediaOf(view: Pick<View, "media"> | undefined): ParsedJson {
  return defined(view?.media?.());
}

export function dataOf(view: Pick<View, "table"> | undefined): TableData {
  return defined(view?.table?.());
}

/** Arquero types a row as a bare object. */
export function rowsOf(table: ColumnTable): Record<string, ParsedJson>[] {
  return table.objects();
}

export function numbersOf(table: ColumnTable, column: string): number[] {
  return rowsOf(table).map((row) => row[column]);
}
