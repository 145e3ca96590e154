export type DieSide = "T" | "B" | "L" | "R";

/** Inclusive, and as written: the first may be the greater. */
export type Span = readonly [number, number];

/** A location, as constraints, placement files and reports spell it. Rows and columns count from 1, indices from 0. */
export type Site =
  | { readonly kind: "pin"; readonly name: string }
  | { readonly kind: "pad"; readonly side: DieSide; readonly index: number; readonly letter?: string }
  | {
      readonly kind: "grid";
      readonly rows: Span;
      readonly columns: Span;
      readonly slice?: number;
      readonly half?: string;
    }
  | { readonly kind: "BSRAM" | "DSP"; readonly row: number; readonly index: number; readonly macro?: string }
  | { readonly kind: "PLL"; readonly side: DieSide; readonly index?: number }
  | { readonly kind: "DLL" | "DDRDLL"; readonly corner: string }
  | { readonly kind: "MIPI"; readonly index: number }
  /** `name` is the short form: `L`, `TR`. */
  | { readonly kind: "quadrant"; readonly name: string }
  | { readonly kind: "global_clock"; readonly name: string; readonly index?: number }
  | { readonly kind: "fast_clock"; readonly side: DieSide; readonly index: number };

const optional = (digits: string | undefined): number | undefined =>
  digits === undefined ? undefined : Number(digits);

function span(text: string): Span {
  const [first, last = first] = (text.match(/\d+/g) ?? []).map(Number);
  return [first, last];
}

/** The first form that fits wins: `R5C5` is a grid before it could be a ball. */
const FORMS: readonly (readonly [RegExp, (parts: string[]) => Site])[] = [
  [
    /^R(\d+|\[\d+:\d+\])C(\d+|\[\d+:\d+\])(?:\[([0-3])\])?(?:\[([AB])\])?$/,
    ([, rows, columns, slice, half]) => ({
      kind: "grid",
      rows: span(rows),
      columns: span(columns),
      slice: optional(slice),
      half,
    }),
  ],
  [
    /^IO([TBLR])(\d+)(?:\[([A-J])\]|([A-J]))?$/,
    ([, side, index, bracketed, bare]) => ({
      kind: "pad",
      side: side as DieSide,
      index: Number(index),
      letter: bracketed ?? bare,
    }),
  ],
  [
    /^BSRAM_R(\d+)\[(\d+)\](?:\[[AB]\])?$/,
    ([, row, index]) => ({ kind: "BSRAM", row: Number(row), index: Number(index) }),
  ],
  [
    /^DSP_R(\d+)\[(\d+)\](?:\[([AB])\])?$/,
    ([, row, index, macro]) => ({ kind: "DSP", row: Number(row), index: Number(index), macro }),
  ],
  [
    /^PLL_([TBLR])(?:\[(\d+)\])?$/,
    ([, side, index]) => ({ kind: "PLL", side: side as DieSide, index: optional(index) }),
  ],
  [/^(DLL|DDRDLLM?)_([TB][LR])$/, ([, name, corner]) => ({ kind: name === "DLL" ? "DLL" : "DDRDLL", corner })],
  [/^QUAD\[(\d+)\]$/, ([, index]) => ({ kind: "MIPI", index: Number(index) })],
  [
    /^(TOPSIDE|BOTTOMSIDE|LEFTSIDE|RIGHTSIDE|[TBLR]S)\[(\d+)\]$/,
    ([, side, index]) => ({ kind: "fast_clock", side: side[0] as DieSide, index: Number(index) }),
  ],
  [
    /^(?:(TOP|BOTTOM)?(LEFT|RIGHT)|([TB])?([LR]))$/,
    (parts) => ({
      kind: "quadrant",
      name: parts
        .slice(1)
        .map((part) => part?.[0] ?? "")
        .join(""),
    }),
  ],
  [
    /^(P[TB]R[0-3]|PG|SG|STOP|SBOTTOM)(?:\[(\d+)\])?$/,
    ([, name, index]) => ({ kind: "global_clock", name, index: optional(index) }),
  ],
  [/^[A-Z]{0,2}\d+$/, ([name]) => ({ kind: "pin", name })],
];

export function parseSite(text: string): Site | undefined {
  const upper = text.toUpperCase();
  for (const [form, make] of FORMS) {
    const parts = form.exec(upper);
    if (parts) return make(parts);
  }
  return undefined;
}

const length = ([first, last]: Span): number => Math.abs(last - first) + 1;

/** How many grids, and LUT sites in them, a logic location covers. A grid has four slices of two LUTs. */
export function extentOf(site: Site & { kind: "grid" }): { readonly grids: number; readonly lookupSites: number } {
  const grids = length(site.rows) * length(site.columns);
  return { grids, lookupSites: grids * (site.slice === undefined ? 4 : 1) * (site.half === undefined ? 2 : 1) };
}
