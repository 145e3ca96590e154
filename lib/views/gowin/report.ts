import type { Provenance } from "../format.ts";
import { describeProvenance } from "../format.ts";
import { element, escapeHtml, htmlText } from "../html.ts";
import { HTML_BUDGET, headingHtml, notesHtml, TEXT_BUDGET } from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { View } from "../view.ts";
import type { Block } from "./report-blocks.ts";

function blockText(block: Block): string {
  switch (block.kind) {
    case "heading":
      return `\n${block.text}\n`;
    case "text":
      return `${block.text}\n`;
    case "fields": {
      const width = Math.max(0, ...block.fields.map(([label]) => label.length));
      return block.fields.map(([label, value]) => `${label.padEnd(width)}: ${value}\n`).join("");
    }
    case "table": {
      const widths = block.headings.map(
        (title, at) => block.rows.reduce((most, row) => Math.max(most, row[at].length), title.length) + 2,
      );
      const line = (cells: readonly string[]): string =>
        `${cells
          .map((cell, at) => `  ${cell.padEnd(widths[at] - 1)}`)
          .join("")
          .trimEnd()}\n`;
      return `${line(block.headings)}${widths.map((width) => ` ${"=".repeat(width)}`).join("")}\n${block.rows.map(line).join("")}\n`;
    }
    case "detail":
      return `\n${block.title}\n${block.blocks.map(blockText).join("")}`;
  }
}

/** A notebook strips style sheets and typesets dollar signs; a file of its own does neither. */
interface Medium {
  readonly escape: (text: string) => string;
  readonly isNotebook: boolean;
}

function blockHtml(block: Block, medium: Medium, index = 0): string {
  const { escape: inert, isNotebook } = medium;
  const aligned = (cell: string): string => (isNotebook && /[A-Za-z]/.test(cell) ? ' style="text-align:left"' : "");
  const cells = (tag: string, texts: readonly string[]): string =>
    texts.map((cell) => `<${tag}${aligned(cell)}>${inert(cell)}</${tag}>`).join("");
  const open = isNotebook ? '<table style="margin:4px 0;table-layout:auto">' : "<table>";
  switch (block.kind) {
    case "heading": {
      const tag = `h${block.level + (isNotebook ? 2 : 0)}`;
      const attributes =
        (isNotebook ? "" : ` id="section${index}"`) + (block.isFailing ? ` style="color:${COLOURS.failing}"` : "");
      return `<${tag}${attributes}>${inert(block.text)}</${tag}>\n`;
    }
    case "text":
      return `<p${isNotebook ? ' style="margin:4px 0"' : ""}>${inert(block.text)}</p>\n`;
    case "fields": {
      const left = isNotebook ? ' style="text-align:left"' : "";
      const rows = block.fields.map(
        ([label, value]) => `<tr><td class="label"${left}>${inert(label)}</td><td${left}>${inert(value)}</td></tr>`,
      );
      return `${open}${rows.join("")}</table>\n`;
    }
    case "table": {
      const rows = block.rows.map((row, at) =>
        element("tr", block.failing?.[at] ? `color:${COLOURS.failing}` : "", cells("td", row)),
      );
      return `${open}<thead><tr>${cells("th", block.headings)}</tr></thead><tbody>${rows.join("")}</tbody></table>\n`;
    }
    case "detail": {
      const content = block.blocks.map((inner) => blockHtml(inner, medium)).join("");
      return isNotebook
        ? `<details><summary>${block.title}</summary>${content}</details>`
        : `<h4>${block.title}</h4>\n${content}`;
    }
  }
}

/** Renders every block that fits. The tables go in before any detail, so a long report loses only single paths. */
function fitted(
  blocks: readonly Block[],
  budget: number,
  render: (block: Block) => string,
): { content: string; notes: string[] } {
  const parts = blocks.map(() => "");
  let [left, dropped] = [budget, 0];
  for (const isDetail of [false, true]) {
    for (const [at, block] of blocks.entries()) {
      if ((block.kind === "detail") !== isDetail) continue;
      const part = left > 0 ? render(block) : undefined;
      left -= part?.length ?? 0;
      if (part === undefined || left < 0) dropped++;
      else parts[at] = part;
    }
  }
  const notes =
    dropped > 0 ? [`${dropped} paths or tables are left out for size; write_timing_report writes them all.`] : [];
  return { content: parts.join(""), notes };
}

/** Part or all of a report. `isWhole` lifts the size limit from the text, for a script. */
export function blocksView(
  blocks: readonly Block[],
  options: { title?: string; provenance: Provenance; isWhole: boolean },
): View {
  const { title, provenance, isWhole } = options;
  const first = blocks.find((block) => block.kind === "table");
  return {
    text() {
      const { content, notes } = fitted(blocks, isWhole ? Infinity : TEXT_BUDGET, blockText);
      return `${[title, describeProvenance(provenance), content.trimEnd(), ...notes].filter(Boolean).join("\n")}\n`;
    },
    html() {
      const { content, notes } = fitted(blocks, HTML_BUDGET, (block) =>
        blockHtml(block, { escape: htmlText, isNotebook: true }),
      );
      const body = element("div", "max-height:720px;overflow:auto", content);
      return `<div class="edgewise">${headingHtml(title, provenance)}${body}${notesHtml(notes)}</div>`;
    },
    table:
      first &&
      (() => ({
        columns: [...first.headings],
        rows: first.rows.map((row) => row.map((cell) => (/^-?[\d.]+$/.test(cell) ? Number(cell) : cell))),
      })),
  };
}

export function reportText(blocks: readonly Block[]): string {
  return blocks.map(blockText).join("").trimStart();
}

const STYLE = `body{margin:0 24px 24px 290px;font:14px sans-serif;color-scheme:light dark}
nav{position:fixed;inset:0 auto 0 0;width:250px;padding:12px;overflow:auto;border-right:1px solid ${COLOURS.rule}}
nav a{display:block;padding-top:4px;color:inherit;text-decoration:none}
table{border-collapse:collapse;margin:6px 0}td,th{border:1px solid ${COLOURS.rule};padding:2px 8px;text-align:left}
th,.label{background:${COLOURS.neutralTint}}`;

/** One self-contained page, with a navigation bar in which failing sections stand out. */
export function reportHtml(blocks: readonly Block[]): string {
  const links = blocks.flatMap((block, index) => {
    if (block.kind !== "heading") return [];
    const style = `padding-left:${block.level - 1}em${block.isFailing ? `;color:${COLOURS.failing};font-weight:bold` : ""}`;
    return [`<a href="#section${index}" style="${style}">${escapeHtml(block.text)}</a>`];
  });
  const content = blocks
    .map((block, index) => blockHtml(block, { escape: escapeHtml, isNotebook: false }, index))
    .join("");
  return `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>Timing Analysis Report</title><style>${STYLE}</style></head>
<body><nav>${links.join("\n")}</nav>
${content}</body></html>
`;
}
