import { randomUUID } from "node:crypto";
import { LIVE_OUTPUT_MARK } from "../../lib/views/explorer/protocol.ts";
import type { JsonObject } from "../../lib/views/view.ts";
import { WIDGET_MEDIA_TYPE } from "../../lib/views/widgets.ts";
import { type Parameter, writeParameterCell } from "../cells/parameters.ts";
import { KERNELSPEC, LANGUAGE_INFO } from "../host/kernel-info.ts";
import { SESSION_LOST } from "../host/session-process.ts";
import { type Failure, PROGRESS_MARK } from "../protocol/messages.ts";
import { type KernelClient, KernelLost } from "./client.ts";
import { type Cell, hasTag, joinText, type Notebook, type Output } from "./notebook.ts";

export type Print = (stream: "stdout" | "stderr", text: string) => void;

export interface Execution {
  /** A copy, with this run's outputs. */
  readonly notebook: Notebook;
  /** The error that ended it, if one did. */
  readonly failure?: Failure;
}

/** The first minor version of the format in which cells have ids. */
const MINOR_WITH_IDS = 5;

/** As papermill does it: the values go in a cell of their own, after the one tagged `parameters` or else first. */
export function withParameters(notebook: Notebook, parameters: readonly Parameter[]): Notebook {
  if (parameters.length === 0) return notebook;
  const cells = notebook.cells.filter((cell) => !hasTag(cell, "injected-parameters"));
  const injected: Cell = {
    cell_type: "code",
    id: notebook.nbformat_minor >= MINOR_WITH_IDS ? "injected-parameters" : undefined,
    metadata: { tags: ["injected-parameters"] },
    source: writeParameterCell(parameters),
  };
  const place = cells.findLastIndex((cell) => hasTag(cell, "parameters")) + 1;
  return { ...notebook, cells: cells.toSpliced(place, 0, injected) };
}

/** Builds cells' outputs from a kernel's messages, and prints their text. */
class OutputCollector {
  private readonly print: Print;
  private readonly displays = new Map<unknown, Output>();
  private readonly redrawn = new Set<Output>();

  constructor(print: Print) {
    this.print = print;
  }

  collect(outputs: Output[], type: string, { transient, ...content }: JsonObject): void {
    const output: Output = { ...content, output_type: type };
    const displayId = (transient as JsonObject | undefined)?.display_id;
    if (output.metadata?.[PROGRESS_MARK]) return;
    // A control ends with this kernel. Saved, it would show as an error in place of its text.
    delete output.data?.[WIDGET_MEDIA_TYPE];
    delete output.metadata?.[LIVE_OUTPUT_MARK];
    if (type === "stream") this.addText(outputs, output);
    else if (type === "error") outputs.push(output);
    else if (type === "display_data" || type === "execute_result") {
      outputs.push(output);
      if (displayId !== undefined) this.displays.set(displayId, output);
      this.printDisplay(output);
    } else if (type === "update_display_data") {
      const shown = this.displays.get(displayId);
      if (shown) this.redrawn.add(Object.assign(shown, { data: output.data, metadata: output.metadata }));
    }
  }

  /** A terminal cannot redraw, so it gets the last state of what was redrawn. */
  endCell(): void {
    for (const output of this.redrawn) this.printDisplay(output);
    this.redrawn.clear();
  }

  private addText(outputs: Output[], output: Output): void {
    const last = outputs.at(-1);
    if (last?.output_type === "stream" && last.name === output.name) last.text = `${last.text}${output.text}`;
    else outputs.push(output);
    this.print(output.name === "stderr" ? "stderr" : "stdout", joinText(output.text));
  }

  private printDisplay({ data }: Output): void {
    const text = joinText(data?.["text/plain"]);
    if (text !== "") this.print("stdout", `${text}\n`);
  }
}

/** Runs the code cells in order until one fails. Rejects with `KernelLost`. */
export async function executeNotebook(source: Notebook, client: KernelClient, print: Print): Promise<Execution> {
  const cells = source.cells.map(
    (cell): Cell => (cell.cell_type === "code" ? { ...cell, execution_count: null, outputs: [] } : cell),
  );
  const metadata = { ...source.metadata, kernelspec: KERNELSPEC, language_info: LANGUAGE_INFO };
  const notebook = { ...source, cells, metadata };
  const collector = new OutputCollector(print);
  for (const cell of cells) {
    const { outputs } = cell;
    const code = joinText(cell.source);
    if (!outputs || code.trim() === "" || hasTag(cell, "skip-execution")) continue;
    // A cell runs once, so a fresh id will do; ids in a file that was merged by hand may repeat.
    const request = { code, cellId: randomUUID() };
    const reply = await client.execute(request, (type, content) => collector.collect(outputs, type, content));
    collector.endCell();
    cell.execution_count = Number(reply.execution_count);
    if (reply.status === "ok") continue;
    if (reply.ename === SESSION_LOST) throw new KernelLost(`${reply.evalue}`.replace(/, and the design.*/, "."));
    if (!hasTag(cell, "raises-exception")) return { notebook, failure: reply as Failure };
  }
  return { notebook };
}
