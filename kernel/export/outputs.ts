import { stripVTControlCharacters } from "node:util";
import { PLOTLY_MEDIA_TYPE } from "../../lib/views/explorer/protocol.ts";
import { escapeHtml } from "../../lib/views/html.ts";
import type { JsonObject } from "../../lib/views/view.ts";
import { joinText, type Output } from "../notebooks/notebook.ts";
import { VEGA_LITE_TYPE } from "../protocol/messages.ts";
import { markdownHtml } from "./markdown.ts";
import { bundledImage, sanitize } from "./sanitize.ts";

/** In order of preference: beside a Plotly figure, a Vega-Lite chart is only its stand-in. */
const FIGURE_TYPES = { [PLOTLY_MEDIA_TYPE]: "plotly", [VEGA_LITE_TYPE]: "vega-lite" };

function textHtml(text: string, kind = "text"): string {
  return text === "" ? "" : `<pre class="${kind}">${escapeHtml(stripVTControlCharacters(text))}</pre>`;
}

/** The best form that needs no script. */
function staticHtml(data: JsonObject, metadata: JsonObject, folder: string): string {
  const text = joinText(data["text/plain"]);
  if (data["text/html"]) return sanitize(joinText(data["text/html"]));
  if (data["text/markdown"]) return markdownHtml({ source: joinText(data["text/markdown"]) }, folder);
  const image = bundledImage(data);
  if (image === undefined) return textHtml(text);
  const width = Number((metadata["image/png"] as JsonObject | undefined)?.width);
  return `<img src="${escapeHtml(image)}" alt="${escapeHtml(text.split("\n")[0])}"${width ? ` width="${width}"` : ""}>`;
}

/** A figure starts as its static form, which the page's script replaces. */
export function outputHtml(output: Output, folder: string): string {
  const { output_type, data = {}, metadata = {} } = output;
  if (output_type === "stream") return textHtml(joinText(output.text), output.name === "stderr" ? "warning" : "text");
  if (output_type === "error") return textHtml([output.traceback ?? output.evalue].flat().join("\n"), "error");
  const fallback = staticHtml(data, metadata, folder);
  const [type, kind] = Object.entries(FIGURE_TYPES).find(([type]) => data[type]) ?? [];
  if (type === undefined) return fallback;
  const figure = JSON.stringify(data[type]).replaceAll("<", "\\u003c");
  return `<div class="figure">${fallback}</div><script type="application/json" data-figure="${kind}">${figure}</script>`;
}
