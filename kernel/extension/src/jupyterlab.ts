/** The little of JupyterLab's interfaces that the extension uses. The packages themselves come from the page. */
import type { Kernel } from "@jupyterlab/services";

interface Signal<Argument> {
  connect(slot: (sender: unknown, argument: Argument) => void): void;
}

interface Bundle {
  readonly data: Record<string, unknown>;
  readonly metadata: Record<string, unknown>;
}

export interface CellModel {
  readonly id: string;
  readonly type: string;
  mimeType: string;
  readonly mimeTypeChanged: Signal<unknown>;
  readonly contentChanged: Signal<unknown>;
  readonly sharedModel: { getSource(): string };
  /** Of a code cell. */
  readonly outputs?: { readonly length: number; get(index: number): Bundle; set(index: number, output: object): void };
}

export interface NotebookModel {
  /** Ids that go to the kernel with the next cell that runs. */
  readonly deletedCells: string[];
  readonly cells: Iterable<CellModel> & { readonly changed: Signal<unknown> };
  readonly metadataChanged: Signal<unknown>;
  getMetadata(key: string): { readonly name?: string } | undefined;
}

export function isEdgewiseNotebook(model: NotebookModel): boolean {
  return model.getMetadata("kernelspec")?.name === "edgewise";
}

export interface NotebookActions {
  readonly executionScheduled: Signal<CellRun>;
  readonly executed: Signal<CellRun>;
}

export interface CellRun {
  readonly notebook: { readonly model: NotebookModel | null };
  readonly cell: { readonly model: CellModel };
}

export interface NotebookPanel {
  readonly node: HTMLElement;
  readonly model: NotebookModel | null;
  readonly context: { readonly path: string };
  readonly sessionContext: {
    readonly session: { readonly kernel: Kernel.IKernelConnection | null } | null;
    readonly iopubMessage: Signal<{
      readonly header: { readonly msg_type: string };
      readonly content: Partial<Bundle>;
    }>;
  };
}

export interface NotebookTracker {
  readonly widgetAdded: Signal<NotebookPanel>;
  forEach(visit: (panel: NotebookPanel) => void): void;
  find(test: (panel: NotebookPanel) => boolean): NotebookPanel | undefined;
}

export interface Application {
  readonly commands: { execute(id: string, options: object): Promise<unknown> };
}

export interface Widget {
  readonly node: HTMLElement;
  dispose(): void;
}

export interface RenderMimeRegistry {
  addFactory(
    factory: {
      /** Whether an untrusted notebook may use it. */
      readonly safe: boolean;
      readonly mimeTypes: readonly string[];
      createRenderer(): Widget & { renderModel(model: { readonly data: Record<string, unknown> }): Promise<void> };
    },
    rank: number,
  ): void;
}

export interface LanguageRegistry {
  addLanguage(language: { name: string; mime: string; extensions: string[]; support: object }): void;
}

/** The page's own copies of the packages that the extension needs. */
export interface SharedPackages {
  readonly "@codemirror/language": {
    readonly StreamLanguage: { define(mode: object): object };
    readonly LanguageSupport: new (language: object) => object;
  };
  readonly "@jupyterlab/codemirror": { readonly IEditorLanguageRegistry: unknown };
  readonly "@jupyterlab/notebook": { readonly INotebookTracker: unknown; readonly NotebookActions: NotebookActions };
  readonly "@jupyterlab/rendermime": { readonly IRenderMimeRegistry: unknown };
  readonly "@lumino/widgets": { readonly Widget: new () => Widget };
}
