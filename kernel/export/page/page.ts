/** The script of an exported page: it brings the charts and tables to life. */
import { enhanceTables } from "../../extension/src/tables.ts";

type Figure = Record<string, unknown>;

declare const vegaEmbed: (node: HTMLElement, figure: Figure, options: Figure) => Promise<unknown>;
declare const Plotly: { newPlot(node: HTMLElement, figure: Figure): Promise<unknown> };

function draw(node: HTMLElement, kind: string | undefined, figure: Figure): Promise<unknown> {
  if (kind === "plotly") return Plotly.newPlot(node, { ...figure, config: { displaylogo: false, responsive: true } });
  const actions = { export: true, source: false, compiled: false, editor: false };
  return vegaEmbed(node, figure, { mode: "vega-lite", actions, logLevel: 1 });
}

for (const script of document.querySelectorAll<HTMLElement>("script[data-figure]")) {
  const fallback = script.previousElementSibling as HTMLElement;
  const node = document.createElement("div");
  node.className = "figure drawn";
  fallback.before(node);
  fallback.hidden = true;
  draw(node, script.dataset.figure, JSON.parse(script.textContent ?? "")).catch(() => {
    node.remove();
    fallback.hidden = false;
  });
}
enhanceTables(document.body);
