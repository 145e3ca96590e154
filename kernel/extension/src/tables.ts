import { tableCsv, tableJson } from "../../../lib/views/table-files.ts";
import type { TableData, TableValue } from "../../../lib/views/view.ts";
import { create } from "./dom.ts";

/** A table as the page holds it: real rows and cells, or the path table's rows that open. */
interface Grid {
  readonly headings: readonly HTMLElement[];
  readonly rows: readonly HTMLElement[];
  cellsOf(row: HTMLElement): Element[];
}

const LEAST_ROWS = 3;
const enhanced = new WeakSet<Element>();

/** A shortened name has its full form as its title. */
function cellValue(cell: Element | undefined): TableValue {
  const text = (cell?.querySelector("[title]")?.getAttribute("title") ?? cell?.textContent ?? "").trim();
  return /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : text;
}

/** Numbers come before texts, so "unconstrained" sorts after every slack. */
function compare(a: TableValue, b: TableValue): number {
  if (typeof a === "number" && typeof b === "number") return a - b;
  if (typeof a === "number" || typeof b === "number") return typeof a === "number" ? -1 : 1;
  return String(a).localeCompare(String(b), undefined, { numeric: true });
}

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text]));
  create("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
}

function enhance(frame: Element, { headings, rows, cellsOf }: Grid): void {
  if (rows.length < LEAST_ROWS || enhanced.has(frame)) return;
  enhanced.add(frame);
  const values = new Map(rows.map((row) => [row, cellsOf(row).map(cellValue)]));
  const order = [...rows];
  headings.forEach((heading, column) => {
    heading.style.cursor = "pointer";
    heading.title = "Sort";
    heading.onclick = () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      order.sort((a, b) => sign * compare(values.get(a)?.[column], values.get(b)?.[column]));
      rows[0].parentElement?.append(...order);
    };
  });
  const filter = create("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter the rows" });
  filter.oninput = () => {
    const words = filter.value.toLowerCase().split(/\s+/);
    for (const [row, cells] of values)
      row.hidden = !words.every((word) => cells.join(" ").toLowerCase().includes(word));
  };
  const shown = (): TableData => ({
    columns: headings.map((heading) => heading.textContent?.trim() ?? ""),
    rows: order.filter((row) => !row.hidden).map((row) => values.get(row) ?? []),
  });
  const save = (kind: string, write: (table: TableData) => string): HTMLElement =>
    create(
      "button",
      { title: "Save the rows that are shown", onclick: () => download(`table.${kind.toLowerCase()}`, write(shown())) },
      kind,
    );
  frame.before(
    create("div", { className: "edgewise-table-tools" }, filter, save("CSV", tableCsv), save("JSON", tableJson)),
  );
}

/** Makes the tables under `root` sortable, filterable and savable. Calling it again changes nothing. */
export function enhanceTables(root: HTMLElement): void {
  const all = (scope: Element | null, selector: string): HTMLElement[] => [
    ...(scope?.querySelectorAll<HTMLElement>(selector) ?? []),
  ];
  for (const table of all(root, "table.edgewise-table")) {
    enhance(table.parentElement ?? table, {
      headings: all(table, ":scope > thead th"),
      rows: all(table, ":scope > tbody > tr"),
      cellsOf: (row) => [...row.children],
    });
  }
  for (const list of all(root, ".edgewise-path-rows")) {
    // The last column is the bars.
    const cellsOf = (row: HTMLElement): HTMLElement[] =>
      all(row.querySelector("summary") ?? row, ":scope > span").slice(0, -1);
    const [head, ...rows] = all(list, ":scope > *");
    enhance(list, { headings: cellsOf(head), rows, cellsOf });
  }
}
