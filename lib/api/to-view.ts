import { inspect } from "node:util";
import type { ColumnTable } from "arquero";
import { plural } from "../support/wording.ts";
import { type PlotlyFigure, plotlyAsVegaLite } from "../views/plotly-fallback.ts";
import { type TableColumn, tableView } from "../views/table.ts";
import type { JsonObject, TableValue, View } from "../views/view.ts";
import { provenanceOfColumns } from "./table-provenance.ts";

const SHOWN_ROWS = 100;
const NAME_COLUMN = /^(pin|port|name|net|instance|cell|startpoint|endpoint|module)$/;
const VEGA_LITE_KEYS = ["mark", "layer", "vconcat", "hconcat", "concat", "facet", "repeat"];

/** By its shape, so that the test does not load Arquero. */
export function isTable(value: unknown): value is ColumnTable {
  return typeof value === "object" && value !== null && "columnNames" in value && "objects" in value;
}

function tableValue(value: unknown): TableValue {
  if (value === null || value === undefined) return undefined;
  if (typeof value === "number" || typeof value === "string" || typeof value === "boolean") return value;
  return value instanceof Date ? value.toISOString() : inspect(value, { breakLength: Infinity });
}

function arqueroView(table: ColumnTable): View {
  const names = table.columnNames();
  const rowsUpTo = (limit: number): JsonObject[] => table.objects({ limit }) as JsonObject[];
  const rows = rowsUpTo(SHOWN_ROWS);
  const columns = names.map((heading): TableColumn<JsonObject> => {
    const isTiny = rows.some(
      ({ [heading]: value }) => typeof value === "number" && value !== 0 && Math.abs(value) < 1e-3,
    );
    const isSlack = /slack|^[wt]ns$|^worst$/i.test(heading);
    return {
      heading,
      kind: isSlack ? "slack" : NAME_COLUMN.test(heading) ? "name" : undefined,
      digits: isTiny && !isSlack ? 6 : undefined,
      value: (row) => tableValue(row[heading]),
    };
  });
  const withAllRows = (view: View): View => ({
    ...view,
    table: () => ({
      columns: names,
      rows: rowsUpTo(Infinity).map((row) => names.map((name) => tableValue(row[name]))),
    }),
    withNotes: (lookUp) => withAllRows(view.withNotes?.(lookUp) ?? view),
  });
  return withAllRows(tableView({ columns, rows, rowCount: table.numRows(), provenance: provenanceOfColumns(table) }));
}

/** Plain JSON, with each Arquero table as its rows and each typed array as a list. */
function plainJson(specification: object): JsonObject {
  const text = JSON.stringify(specification, function (this: JsonObject, key, value) {
    const original = this[key];
    if (isTable(original)) return key === "data" ? { values: original.objects() } : original.objects();
    return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  });
  return JSON.parse(text);
}

/** The view of an Arquero table, a Vega-Lite specification or a Plotly figure; undefined for anything else. */
export function toView(value: unknown): View | undefined {
  if (isTable(value)) return arqueroView(value);
  if (typeof value !== "object" || value === null) return undefined;
  const { data, layout, $schema } = value as JsonObject;
  if (
    String($schema).includes("vega-lite") ||
    (VEGA_LITE_KEYS.some((key) => key in value) && ("data" in value || !("mark" in value)))
  ) {
    const specification = plainJson(value);
    return { text: () => "A Vega-Lite chart, which a notebook draws.\n", vegaLite: () => specification };
  }
  const isObject = (trace: unknown): trace is object => typeof trace === "object" && trace !== null;
  const isTrace = (trace: unknown): boolean =>
    isObject(trace) && Object.values(trace).some((field) => Array.isArray(field) || ArrayBuffer.isView(field));
  if (!Array.isArray(data) || !(data.length > 0 && data.every(typeof layout === "object" ? isObject : isTrace)))
    return undefined;
  const figure = plainJson(value);
  const fallback = plotlyAsVegaLite({ ...figure, data: figure.data as PlotlyFigure["data"] });
  return {
    vegaLite: fallback && (() => fallback),
    text: () =>
      `A Plotly figure of ${plural(data.length, "trace")}, which JupyterLab draws with the Edgewise extension.\n`,
    plotly: () => figure,
  };
}

export function describeValue(value: unknown): View {
  const text = typeof value === "string" ? value : inspect(value);
  return { text: () => `${text}\n` };
}
