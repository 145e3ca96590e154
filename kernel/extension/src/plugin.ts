import {
  EXPLORER_MEDIA_TYPE,
  type ExplorerOutput,
  type Figure,
  PLOTLY_MEDIA_TYPE,
} from "../../../lib/views/explorer/protocol.ts";
import { create } from "./dom.ts";
import { Explorer } from "./explorer.ts";
import { addTclMode, highlightCells } from "./highlighting.ts";
import type {
  Application,
  LanguageRegistry,
  NotebookPanel,
  NotebookTracker,
  RenderMimeRegistry,
  SharedPackages,
} from "./jupyterlab.ts";
import { redrawLiveOutputs } from "./live-outputs.ts";
import { Plot } from "./plot.ts";
import style from "./style.css";
import { enhanceTables } from "./tables.ts";
import { reportWithdrawnCells } from "./withdrawn-cells.ts";

/** Draws one output into `node`, and returns what undoes that. */
type Draw = (node: HTMLElement, data: unknown) => Promise<() => void>;

/** Ahead of HTML (50) and Vega (57), but behind Plotly's own extension (2), which has every kind of trace. */
const RANK = 5;

function addRenderer(
  packages: SharedPackages,
  registry: RenderMimeRegistry,
  mediaType: string,
  safe: boolean,
  draw: Draw,
): void {
  class Renderer extends packages["@lumino/widgets"].Widget {
    private clear?: () => void;

    async renderModel({ data }: { data: Record<string, unknown> }): Promise<void> {
      this.clear?.();
      this.node.replaceChildren();
      this.clear = await draw(this.node, data[mediaType]);
    }

    override dispose(): void {
      this.clear?.();
      super.dispose();
    }
  }
  registry.addFactory({ safe, mimeTypes: [mediaType], createRenderer: () => new Renderer() }, RANK);
}

/** JupyterLab makes links open in its editor only within its own renderers. */
function openLink({ commands }: Application, panel: NotebookPanel | undefined, event: Event): void {
  const link = event.target instanceof Element && event.target.closest("a")?.getAttribute("href");
  if (!link || !panel) return;
  event.preventDefault();
  const { pathname, hash } = new URL(
    link,
    `file:///${panel.context.path.split("/").map(encodeURIComponent).join("/")}`,
  );
  void commands.execute("rendermime:handle-local-link", { path: decodeURIComponent(pathname.slice(1)), id: hash });
}

function watchNotebook(panel: NotebookPanel): void {
  highlightCells(panel);
  redrawLiveOutputs(panel);
  // On first approach rather than on every change of the page: most tables are never touched.
  panel.node.addEventListener("pointerover", ({ target }) => {
    const output = target instanceof Element ? target.closest<HTMLElement>(".jp-RenderedHTML") : null;
    if (output) enhanceTables(output);
  });
}

export function createPlugin(packages: SharedPackages): object {
  return {
    id: "edgewise-jupyterlab:plugin",
    description: "Highlighting, linked views and Plotly figures for the Edgewise kernel",
    autoStart: true,
    requires: [
      packages["@jupyterlab/notebook"].INotebookTracker,
      packages["@jupyterlab/rendermime"].IRenderMimeRegistry,
      packages["@jupyterlab/codemirror"].IEditorLanguageRegistry,
    ],
    activate(
      application: Application,
      notebooks: NotebookTracker,
      registry: RenderMimeRegistry,
      languages: LanguageRegistry,
    ): void {
      addTclMode(languages, packages["@codemirror/language"]);
      document.head.append(create("style", {}, style));
      addRenderer(packages, registry, PLOTLY_MEDIA_TYPE, true, async (node, figure) => {
        const plot = new Plot(node.appendChild(create("div", { className: "edgewise-plotly" })));
        await plot.draw(figure as Figure);
        return () => plot.dispose();
      });
      // Not safe: it inserts the stored HTML as it is. An untrusted notebook shows the histogram in its place.
      addRenderer(packages, registry, EXPLORER_MEDIA_TYPE, false, async (node, output) => {
        const panel = () => notebooks.find((each) => each.node.contains(node));
        const kernel = () => panel()?.sessionContext.session?.kernel ?? undefined;
        node.onclick = (event) => openLink(application, panel(), event);
        const explorer = new Explorer(node, output as ExplorerOutput, kernel);
        await explorer.start();
        return () => explorer.dispose();
      });
      reportWithdrawnCells(packages["@jupyterlab/notebook"].NotebookActions);
      notebooks.forEach(watchNotebook);
      notebooks.widgetAdded.connect((_, panel) => watchNotebook(panel));
    },
  };
}
