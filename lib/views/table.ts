import { plural } from "../support/wording.ts";
import { describeProvenance, formatNumber, formatSlack, type Provenance, shortenName } from "./format.ts";
import { bar, element, htmlText } from "./html.ts";
import { COLOURS } from "./theme.ts";
import type { NoteLookup, TableData, TableValue, View } from "./view.ts";

export interface TableColumn<Row> {
  readonly heading: string;
  value(row: Row): TableValue;
  /**
   * `name`: a design object; shortened in HTML, and the user's notes on it are shown. `slack`: coloured when
   * negative, "unconstrained" when infinite. `code`: fixed width. By default a number or a text, as the value is.
   */
  readonly kind?: "name" | "slack" | "code";
  /** Decimals. By default 3, or none if the whole column is integers. */
  readonly digits?: number;
  readonly unit?: string;
  /** Draws each number's share of the column's largest beside it. */
  readonly hasBar?: boolean;
  /** Stands for the value in HTML. It must be escaped already. */
  html?(row: Row): string;
}

export interface TableOptions<Row> {
  /** The finding, in a sentence. */
  readonly title?: string;
  readonly provenance?: Provenance;
  readonly columns: readonly TableColumn<Row>[];
  readonly rows: readonly Row[];
  /** How many rows there are in all, if `rows` is only the first of them. */
  readonly rowCount?: number;
  /** Default 1,000. Fewer are shown if the output would pass its size limit; saving the table gives all. */
  readonly maxRows?: number;
  /** Sentences under the table. */
  readonly notes?: readonly string[];
  /** Said in place of a table with no rows. */
  readonly empty?: string;
  tone?(row: Row): "failing" | "warning" | "muted" | undefined;
}

/** In characters; together they keep an output under 1 MB. */
export const HTML_BUDGET = 600_000;
export const TEXT_BUDGET = 250_000;
export const SCROLL_AFTER_ROWS = 25;
const BAR_WIDTH = 60;

export const MONOSPACE = "font-family:monospace";

/** The title and the provenance line that head every HTML result. */
export function headingHtml(title: string | undefined, provenance: Provenance | undefined): string {
  const caption = provenance ? describeProvenance(provenance) : "";
  return (
    (title ? element("div", "font-weight:bold", htmlText(title)) : "") +
    (caption ? element("div", `color:${COLOURS.muted};font-size:12px`, htmlText(caption)) : "")
  );
}

export function notesHtml(notes: readonly string[]): string {
  return notes.map((note) => element("div", `color:${COLOURS.muted};font-size:12px`, htmlText(note))).join("");
}

export function nameHtml(name: string, limit = 56): string {
  const short = shortenName(name, limit);
  return element("span", MONOSPACE, htmlText(short), short === name ? undefined : name);
}

export function slackHtml(slack: number, digits = 3): string {
  const text = formatSlack(slack, digits);
  if (slack < 0) return element("b", `color:${COLOURS.failing}`, text);
  return Number.isFinite(slack) ? text : element("i", `color:${COLOURS.muted}`, text);
}

/** Renders items until their total length would pass `budget`. */
export function withinBudget<Item>(items: readonly Item[], budget: number, render: (item: Item) => string): string[] {
  const rendered: string[] = [];
  let left = budget;
  for (const item of items) {
    const text = render(item);
    left -= Buffer.byteLength(JSON.stringify(text));
    if (left < 0) break;
    rendered.push(text);
  }
  return rendered;
}

interface Layout<Row> {
  readonly column: TableColumn<Row>;
  readonly heading: string;
  readonly isNumeric: boolean;
  readonly digits: number;
  readonly largest: number;
}

function layOut<Row>(column: TableColumn<Row>, rows: readonly Row[]): Layout<Row> {
  const numbers = rows.map((row) => column.value(row)).filter((value) => typeof value === "number");
  const finite = numbers.filter(Number.isFinite);
  const isWhole = column.kind !== "slack" && column.unit === undefined && finite.every(Number.isInteger);
  return {
    column,
    heading: column.unit ? `${column.heading} (${column.unit})` : column.heading,
    isNumeric: numbers.length > 0,
    digits: column.digits ?? (isWhole ? 0 : 3),
    largest: finite.reduce((most, value) => Math.max(most, Math.abs(value)), 0),
  };
}

function cellText<Row>({ column, digits }: Layout<Row>, row: Row): string {
  const value = column.value(row);
  if (typeof value !== "number") return String(value ?? "");
  return column.kind === "slack" ? formatSlack(value, digits) : formatNumber(value, digits);
}

function cellHtml<Row>(layout: Layout<Row>, row: Row): string {
  const { column, digits, largest } = layout;
  if (column.html) return column.html(row);
  const value = column.value(row);
  if (typeof value === "number") {
    const text = column.kind === "slack" ? slackHtml(value, digits) : formatNumber(value, digits);
    if (!column.hasBar) return text;
    const width = Number.isFinite(value) && largest > 0 ? (BAR_WIDTH * Math.abs(value)) / largest : 0;
    const colour = column.kind === "slack" && value < 0 ? COLOURS.failing : COLOURS.passing;
    return `${text} ${element("span", `display:inline-block;text-align:left;width:${BAR_WIDTH}px`, bar(width, colour))}`;
  }
  const text = cellText(layout, row);
  if (column.kind === "name") return nameHtml(text);
  return column.kind === "code" ? element("span", `${MONOSPACE};white-space:pre-wrap`, htmlText(text)) : htmlText(text);
}

function footnotes<Row>(options: TableOptions<Row>, shown: number): string[] {
  const hidden = (options.rowCount ?? options.rows.length) - shown;
  return [...(hidden > 0 ? [`${plural(hidden, "more row")} not shown.`] : []), ...(options.notes ?? [])];
}

function shownPart<Row>(options: TableOptions<Row>): { rows: readonly Row[]; layouts: Layout<Row>[] } {
  const rows = options.rows.slice(0, options.maxRows ?? 1000);
  return { rows, layouts: options.columns.map((column) => layOut(column, rows)) };
}

function tableText<Row>(options: TableOptions<Row>): string {
  const { rows, layouts } = shownPart(options);
  const cells = rows.map((row) => layouts.map((layout) => cellText(layout, row).replace(/\s*\n\s*/g, "; ")));
  const widths = layouts.map(({ heading }, at) =>
    cells.reduce((most, row) => Math.max(most, row[at].length), heading.length),
  );
  const line = (texts: string[]): string =>
    texts
      .map((text, at) => (layouts[at].isNumeric ? text.padStart(widths[at]) : text.padEnd(widths[at])))
      .join("  ")
      .trimEnd();
  const body = withinBudget(cells, TEXT_BUDGET, line);
  const table =
    rows.length === 0
      ? [options.empty ?? (options.title ? "" : "No rows.")]
      : [line(layouts.map(({ heading }) => heading)), line(widths.map((width) => "-".repeat(width))), ...body];
  const caption = options.provenance && describeProvenance(options.provenance);
  return `${[options.title, caption, ...table, ...footnotes(options, body.length)].filter(Boolean).join("\n")}\n`;
}

const TONES = {
  failing: `background-color:${COLOURS.failingTint}`,
  warning: "background-color:rgba(230,171,2,0.14)",
  muted: `color:${COLOURS.muted}`,
};

function tableHtml<Row>(options: TableOptions<Row>): string {
  const { rows, layouts } = shownPart(options);
  const align = (layout: Layout<Row>): string =>
    layout.isNumeric ? "text-align:right;white-space:nowrap" : "text-align:left";
  const body = withinBudget(rows, HTML_BUDGET, (row) => {
    const tone = options.tone?.(row);
    const cells = layouts.map((layout) => element("td", align(layout), cellHtml(layout, row)));
    return element("tr", tone ? TONES[tone] : "", cells.join(""));
  });
  const head = layouts.map((layout) => element("th", align(layout), htmlText(layout.heading))).join("");
  const table =
    rows.length === 0
      ? element("div", "", htmlText(options.empty ?? (options.title ? "" : "No rows.")))
      : element(
          "div",
          body.length > SCROLL_AFTER_ROWS ? "max-height:560px;overflow:auto" : "overflow:auto",
          `<table class="edgewise-table" style="margin:4px 0;table-layout:auto"><thead><tr>${head}</tr></thead><tbody>${body.join("")}</tbody></table>`,
        );
  return `<div class="edgewise">${headingHtml(options.title, options.provenance)}${table}${notesHtml(footnotes(options, body.length))}</div>`;
}

function withNoteColumn<Row>(options: TableOptions<Row>, lookUp: NoteLookup): TableOptions<Row> {
  const names = options.columns.filter((column) => column.kind === "name");
  const value = (row: Row): string => lookUp(names.map((column) => String(column.value(row) ?? ""))).join("; ");
  if (names.length === 0 || !shownPart(options).rows.some(value)) return options;
  const html = (row: Row): string => element("span", `color:${COLOURS.note}`, htmlText(value(row)));
  return { ...options, columns: [...options.columns, { heading: "Note", value, html }] };
}

export interface TableView extends View {
  html(): string;
  table(): TableData;
  withNotes(lookUp: NoteLookup): TableView;
}

/** A table as HTML and as aligned text. */
export function tableView<Row>(options: TableOptions<Row>): TableView {
  return {
    text: () => tableText(options),
    html: () => tableHtml(options),
    table: () => ({
      columns: options.columns.map(({ heading, unit }) => (unit ? `${heading} (${unit})` : heading)),
      rows: options.rows.map((row) => options.columns.map((column) => column.value(row))),
    }),
    withNotes: (lookUp) => tableView(withNoteColumn(options, lookUp)),
  };
}

/** For a passage about some objects, which has no column to put the user's notes in. */
export function withNotesAbove(view: View, names: readonly string[]): View {
  return {
    ...view,
    withNotes(lookUp) {
      const notes = lookUp(names).map((note) => `✎ ${note}`);
      const html = notes.map((note) => element("div", `color:${COLOURS.note}`, htmlText(note))).join("");
      return { ...view, text: () => [...notes, view.text()].join("\n"), html: () => html + (view.html?.() ?? "") };
    },
  };
}

/** Several tables or passages as one output. Charts cannot be stacked: show each by itself. */
export function stackViews(views: readonly View[]): View {
  const html = (view: View): string => view.html?.() ?? element("pre", "", htmlText(view.text()));
  return {
    text: () => views.map((view) => view.text()).join("\n"),
    html: () => views.map((view) => element("div", "margin-bottom:10px", html(view))).join(""),
    table: views.find((view) => view.table)?.table,
    withNotes: (lookUp) => stackViews(views.map((view) => view.withNotes?.(lookUp) ?? view)),
  };
}
