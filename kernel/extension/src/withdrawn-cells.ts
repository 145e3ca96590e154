import { type CellModel, isEdgewiseNotebook, type NotebookActions, type NotebookModel } from "./jupyterlab.ts";

interface History {
  readonly ran: Set<string>;
  readonly emptied: Set<string>;
}

const isEmpty = (cell: CellModel): boolean => cell.sharedModel.getSource().trim() === "";

/**
 * JupyterLab tells the kernel of deleted cells, but not of one that was emptied and run, merged away or turned into
 * text; and running an empty cell discards what it had yet to tell. The constraints of such cells would linger.
 */
export function reportWithdrawnCells({ executionScheduled, executed }: NotebookActions): void {
  const histories = new WeakMap<NotebookModel, History>();
  const historyOf = (model: NotebookModel): History => {
    // The kernel may be older than the page, so any cell may have run.
    const history = histories.get(model) ?? { ran: new Set([...model.cells].map(({ id }) => id)), emptied: new Set() };
    histories.set(model, history);
    return history;
  };
  executionScheduled.connect((_, { notebook: { model }, cell }) => {
    if (!model || !isEdgewiseNotebook(model) || isEmpty(cell.model)) return;
    const { ran, emptied } = historyOf(model);
    const present = new Set([...model.cells].filter(({ type }) => type === "code").map(({ id }) => id));
    for (const id of ran) {
      if (present.has(id) && !emptied.has(id)) continue;
      ran.delete(id);
      if (!model.deletedCells.includes(id)) model.deletedCells.push(id);
    }
    emptied.clear();
    ran.add(cell.model.id);
  });
  executed.connect((_, { notebook: { model }, cell }) => {
    if (model && isEmpty(cell.model)) historyOf(model).emptied.add(cell.model.id);
  });
}
