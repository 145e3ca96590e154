import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { packagePath, packageVersion } from "../../lib/support/package-root.ts";
import { PLOTLY_MEDIA_TYPE } from "../../lib/views/explorer/protocol.ts";
import { escapeHtml } from "../../lib/views/html.ts";
import { type Cell, joinText, type Notebook } from "../notebooks/notebook.ts";
import { VEGA_LITE_TYPE } from "../protocol/messages.ts";
import { codeHtml, markdownHtml } from "./markdown.ts";
import { outputHtml } from "./outputs.ts";

export interface PageOptions {
  readonly showsCode?: boolean;
}

function cellHtml(cell: Cell, folder: string, showsCode: boolean): string {
  const source = joinText(cell.source);
  if (cell.cell_type === "markdown") return `<section class="prose">${markdownHtml(cell, folder)}</section>`;
  if (source.trim() === "") return "";
  if (cell.cell_type !== "code") return `<section><pre>${escapeHtml(source)}</pre></section>`;
  const count = `<span class="count">[${Number(cell.execution_count) || " "}]</span>`;
  const code = `<div class="code">${count}${codeHtml(source, /^\s*%%ts\b/.test(source) ? "typescript" : "tcl")}</div>`;
  const outputs = (cell.outputs ?? []).map((output) => `<div class="output">${outputHtml(output, folder)}</div>`);
  return `<section>${showsCode ? code : ""}${outputs.join("")}</section>`;
}

/** Only the libraries that this notebook needs, each followed by its licence. */
function libraries({ cells }: Notebook): string[] {
  const uses = (type: string): boolean => cells.some(({ outputs }) => outputs?.some(({ data }) => data?.[type]));
  const withLicence = (script: string, licence: string): string =>
    `${readFileSync(script, "utf8").replace(/\/\/# sourceMappingURL=.*/, "")}\n/*\n${readFileSync(licence, "utf8")}*/`;
  const vega = (name: string): string => {
    const build = dirname(createRequire(import.meta.url).resolve(name));
    return withLicence(join(build, `${name}.min.js`), join(build, "..", "LICENSE"));
  };
  const plotly = packagePath("dist", "labextension", "static", "plotly");
  return [
    ...(uses(VEGA_LITE_TYPE) ? ["vega", "vega-lite", "vega-embed"].map(vega) : []),
    ...(uses(PLOTLY_MEDIA_TYPE) ? [withLicence(`${plotly}.js`, `${plotly}.LICENSE`)] : []),
  ];
}

/** The browser itself then refuses every request, and every script but ours, whatever the notebook holds. */
function securityPolicy(scripts: readonly string[]): string {
  const hashes = scripts.map((script) => `'sha256-${createHash("sha256").update(script).digest("base64")}'`);
  return [
    "default-src 'none'",
    // Vega compiles a chart's expressions.
    `script-src ${hashes.join(" ")} 'unsafe-eval'`,
    "style-src 'unsafe-inline'",
    "img-src data: blob:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

function titleOf({ cells }: Notebook, path: string): string {
  const prose = cells.filter((cell) => cell.cell_type === "markdown").map((cell) => joinText(cell.source));
  return /^# +(.+)/m.exec(prose.join("\n"))?.[1] ?? basename(path, ".ipynb");
}

/** A notebook as one page that needs no other file. Pictures that its text names are found beside `path`. */
export function notebookHtml(notebook: Notebook, path: string, { showsCode = true }: PageOptions = {}): string {
  const own = (name: string): string => readFileSync(packagePath("dist", "export", name), "utf8");
  const scripts = [...libraries(notebook), own("page.js")].map((script) =>
    script.replace(/<(?=\/?script|!--)/gi, "\\x3C").replace(/\r\n?/g, "\n"),
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${securityPolicy(scripts)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="Edgewise ${packageVersion()}">
<title>${escapeHtml(titleOf(notebook, path))}</title>
<link rel="icon" href="data:,">
<style>${own("page.css")}</style>
</head>
<body>
<main>
${notebook.cells.map((cell) => cellHtml(cell, dirname(path), showsCode)).join("\n")}
</main>
${scripts.map((script) => `<script>${script}</script>`).join("\n")}
</body>
</html>
`;
}
