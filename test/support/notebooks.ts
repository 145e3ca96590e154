import { KERNELSPEC } from "../../kernel/host/kernel-info.ts";
import { type Cell, formatNotebook } from "../../kernel/notebooks/notebook.ts";

/** The text of a notebook file. A string stands for a code cell. */
export function notebookText(cells: readonly (string | Partial<Cell>)[]): string {
  const complete = cells.map((given, index): Cell => {
    const cell = typeof given === "string" ? { source: given } : given;
    const code = (cell.cell_type ?? "code") === "code" ? { execution_count: null, outputs: [] } : {};
    return { cell_type: "code", id: `cell-${index}`, metadata: {}, source: "", ...code, ...cell };
  });
  return formatNotebook({ cells: complete, metadata: { kernelspec: KERNELSPEC }, nbformat: 4, nbformat_minor: 5 });
}
