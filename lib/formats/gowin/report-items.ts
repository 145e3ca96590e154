/** What the HTML and the text form of a report have in common. */
export type ReportItem = { readonly line: number } & (
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "header" | "row"; readonly cells: readonly string[] }
  | { readonly kind: "field"; readonly label: string; readonly value: string }
);

const ENTITIES: Readonly<Record<string, string>> = {
  amp: "&",
  lt: "<",
  gt: ">",
  quot: '"',
  "#39": "'",
  "#36": "$",
  nbsp: " ",
};

function plain(markup: string): string {
  return markup
    .replace(/&(amp|lt|gt|quot|#39|#36|nbsp);/g, (_, name: string) => ENTITIES[name])
    .replace(/\s+/g, " ")
    .trim();
}

/** Splits on tags and never pairs them, because the vendor leaves some cells unclosed. */
export function* htmlItems(html: string): Generator<ReportItem> {
  let line = 1;
  let start = 1;
  let cells: string[] = [];
  let kind: "header" | "row" | "field" = "row";
  let text: string | undefined;
  for (const [piece, closing, name = ""] of html.matchAll(/<(\/?)([a-zA-Z]\w*)[^<>]*>|[^<]+|</g)) {
    const tag = name.toLowerCase();
    if (tag === "") {
      if (text !== undefined) text += piece;
      else if (cells.length > 0) cells[cells.length - 1] += piece;
    } else if (tag === "tr" || tag === "table") {
      const values = cells.map(plain);
      if (kind === "field") yield { kind, label: values[0].replace(/:$/, ""), value: values[1] ?? "", line: start };
      else if (values.length > 0) yield { kind, cells: values, line: start };
      [cells, kind, start] = [[], "row", line];
    } else if ((tag === "td" || tag === "th") && !closing) {
      if (cells.length === 0 && tag === "th") kind = "header";
      else if (cells.length === 0 && piece.includes('"label"')) kind = "field";
      cells.push("");
    } else if (/^(h\d|p)$/.test(tag)) {
      if (text) yield { kind: "text", text: plain(text), line };
      text = closing ? undefined : "";
    }
    for (let at = piece.indexOf("\n"); at >= 0; at = piece.indexOf("\n", at + 1)) line++;
  }
}

const RULER = /^ *=+( +=+)+ *$/;

/** A table is a line of headings over a ruler, whose runs of `=` give the columns; its rows are indented. */
export function* textItems(text: string): Generator<ReportItem> {
  const lines = text.split(/\r?\n/);
  // The directory at the top repeats every heading.
  const first = Math.max(
    0,
    lines.findIndex((line) => line.includes("Note:Core Timing Report")),
  );
  let starts: number[] = [];
  const cellsOf = (line: string): string[] =>
    starts.map((start, column) => line.slice(start, starts[column + 1]).trim());
  for (let index = first; index < lines.length; index++) {
    const content = lines[index];
    const line = index + 1;
    if (content.trim() === "") continue;
    if (RULER.test(lines[index + 1] ?? "")) {
      starts = [...lines[++index].matchAll(/=+/g)].map((run) => run.index);
      yield { kind: "header", cells: cellsOf(content), line };
    } else if (starts.length > 0 && content.startsWith(" ")) {
      yield { kind: "row", cells: cellsOf(content), line };
    } else {
      starts = [];
      const [, label, value] = /^<?([A-Za-z][A-Za-z, ]*)>?:(.+)$/.exec(content.trim()) ?? [];
      if (label === undefined || /^(Report Command|Note)/.test(label)) {
        yield {
          kind: "text",
          text: content
            .trim()
            .replace(/^[\d.]+ /, "")
            .replace(/^<(.*?)>/, "$1"),
          line,
        };
      } else yield { kind: "field", label: label.trim(), value: value.trim(), line };
    }
  }
}
