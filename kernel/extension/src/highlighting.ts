import {
  type CellModel,
  isEdgewiseNotebook,
  type LanguageRegistry,
  type NotebookPanel,
  type SharedPackages,
} from "./jupyterlab.ts";
import { TCL_MODE } from "./tcl-mode.ts";

const SDC_TYPE = "text/x-sdc";

/** For cells, and for constraint files opened in JupyterLab's editor. */
export function addTclMode(languages: LanguageRegistry, codeMirror: SharedPackages["@codemirror/language"]): void {
  const support = new codeMirror.LanguageSupport(codeMirror.StreamLanguage.define(TCL_MODE));
  languages.addLanguage({ name: "SDC", mime: SDC_TYPE, extensions: ["sdc", "xdc", "ldc"], support });
}

/** A notebook has one language for all its cells; this gives each cell of an Edgewise notebook its own. */
export function highlightCells({ model, node }: NotebookPanel): void {
  if (!model) return;
  const watched = new WeakSet<CellModel>();
  const update = (cell: CellModel): void => {
    if (cell.type !== "code" || !isEdgewiseNotebook(model)) return;
    const mimeType = /^\s*%%ts\b/.test(cell.sharedModel.getSource()) ? "application/typescript" : SDC_TYPE;
    if (cell.mimeType !== mimeType) cell.mimeType = mimeType;
  };
  const updateAll = (): void => {
    node.classList.toggle("edgewise-notebook", isEdgewiseNotebook(model));
    for (const cell of model.cells) {
      update(cell);
      if (watched.has(cell)) continue;
      watched.add(cell);
      cell.contentChanged.connect(() => update(cell));
      // The notebook sets it back whenever the kernel reports its language.
      cell.mimeTypeChanged.connect(() => queueMicrotask(() => update(cell)));
    }
  };
  model.cells.changed.connect(updateAll);
  model.metadataChanged.connect(updateAll);
  updateAll();
}
