import { readFileSync } from "node:fs";
import { extname, isAbsolute, join } from "node:path";
import highlighter from "highlight.js/lib/core";
import tcl from "highlight.js/lib/languages/tcl";
import typescript from "highlight.js/lib/languages/typescript";
import { Marked, type TokenizerAndRendererExtension } from "marked";
import temml from "temml";
import { escapeHtml } from "../../lib/views/html.ts";
import { type Cell, joinText } from "../notebooks/notebook.ts";
import { bundledImage, sanitize } from "./sanitize.ts";

const IMAGE_TYPES: Readonly<Record<string, string>> = {
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".gif": "image/gif",
  ".svg": "image/svg+xml",
};

highlighter.registerLanguage("tcl", tcl);
highlighter.registerLanguage("typescript", typescript);

export function codeHtml(code: string, language = ""): string {
  const html = highlighter.getLanguage(language) ? highlighter.highlight(code, { language }).value : escapeHtml(code);
  return `<pre><code>${html}</code></pre>`;
}

/** `$...$` and `$$...$$` as MathML, which browsers draw with no font or script of ours. */
const mathematics: TokenizerAndRendererExtension = {
  name: "mathematics",
  level: "inline",
  start: (text) => text.indexOf("$"),
  tokenizer(text) {
    const [raw, block, inline] = /^\$\$([^$]+)\$\$|^\$(?!\s)([^$\n]+)(?<!\s)\$/.exec(text) ?? [];
    return raw === undefined
      ? undefined
      : { type: "mathematics", raw, formula: block ?? inline, isBlock: block !== undefined };
  },
  renderer: ({ formula, isBlock }) => temml.renderToString(formula, { displayMode: isBlock, throwOnError: false }),
};

const markdown = new Marked({
  extensions: [mathematics],
  renderer: { code: ({ text, lang }) => codeHtml(text, lang?.split(" ")[0]) },
});

function localImage(address: string, folder: string): string | undefined {
  const type = IMAGE_TYPES[extname(address).toLowerCase()];
  if (type === undefined || isAbsolute(address) || address.includes(":")) return undefined;
  try {
    return `data:${type};base64,${readFileSync(join(folder, decodeURI(address))).toString("base64")}`;
  } catch {
    return undefined;
  }
}

/** Pictures come from the cell's attachments and from files under or near `folder`. */
export function markdownHtml(
  { source, attachments = {} }: Pick<Cell, "source" | "attachments">,
  folder: string,
): string {
  return sanitize(markdown.parse(joinText(source), { async: false }), (address) => {
    const attached = Object.entries(attachments).find(([name]) => `attachment:${encodeURI(name)}` === address);
    return attached ? bundledImage(attached[1]) : localImage(address, folder);
  });
}
