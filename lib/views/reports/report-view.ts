import type { Provenance } from "../format.ts";
import { element, htmlText } from "../html.ts";
import { type TableColumn, TEXT_BUDGET } from "../table.ts";
import type { View } from "../view.ts";
import { joinLines } from "./text-style.ts";

export interface TableStyle {
  readonly provenance?: Provenance;
  readonly digits?: number;
}

export function timeColumn<Row>(
  heading: string,
  value: (row: Row) => number | undefined,
  { digits }: TableStyle,
): TableColumn<Row> {
  return { heading, value, unit: "ns", digits };
}

/** A text that a notebook stores beside its table is cut to a size that keeps the output small. */
export function cappedText(lines: Iterable<string>, budget = TEXT_BUDGET): string {
  const kept: string[] = [];
  let size = 0;
  for (const line of lines) {
    size += line.length + 2;
    if (size > budget) return joinLines([...kept, "(Cut short here. Redirect the command to a file for the rest.)"]);
    kept.push(line);
  }
  return joinLines(kept);
}

/** A table for the notebook, whose plain form is the report that a script prints. */
export function withReportText(view: View, lines: () => Iterable<string>): View {
  const { withNotes } = view;
  return {
    ...view,
    text: () => cappedText(lines()),
    withNotes: withNotes && ((lookUp) => withReportText(withNotes(lookUp), lines)),
  };
}

/** What is left of a megabyte beside the largest table and its plain text. */
const FOLDED_BUDGET = 60_000;

export function withFoldedText(view: View, lines: () => Iterable<string>): View {
  const { html, withNotes } = view;
  const text = (): string => element("pre", "font-size:12px", htmlText(cappedText(lines(), FOLDED_BUDGET)));
  return {
    ...view,
    html: () => `${html?.() ?? ""}<details><summary>As text</summary>${text()}</details>`,
    withNotes: withNotes && ((lookUp) => withFoldedText(withNotes(lookUp), lines)),
  };
}
