/** Notebook files, in version 4 of Jupyter's format. */
import { parseJson } from "../../lib/formats/input/json.ts";
import { readText } from "../../lib/formats/input/read.ts";
import { InputError } from "../../lib/support/errors.ts";
import { isJsonObject } from "../../lib/support/json.ts";
import type { JsonObject } from "../../lib/views/view.ts";

/** The format allows a text to be stored whole or as its lines. */
export type MultilineText = string | readonly string[];

export interface Output {
  readonly output_type: string;
  readonly name?: string;
  text?: MultilineText;
  data?: JsonObject;
  metadata?: JsonObject;
  readonly execution_count?: number | null;
  readonly ename?: string;
  readonly evalue?: string;
  readonly traceback?: readonly string[];
}

export interface Cell {
  readonly cell_type: string;
  readonly id?: string;
  readonly source: MultilineText;
  readonly metadata?: { readonly tags?: readonly string[] };
  readonly attachments?: Readonly<Record<string, JsonObject>>;
  outputs?: Output[];
  execution_count?: number | null;
}

export interface Notebook {
  readonly cells: readonly Cell[];
  readonly metadata: JsonObject;
  readonly nbformat: number;
  readonly nbformat_minor: number;
}

export function joinText(text: unknown): string {
  return Array.isArray(text) ? text.join("") : `${text ?? ""}`;
}

export function hasTag(cell: Cell, tag: string): boolean {
  return Array.isArray(cell.metadata?.tags) && cell.metadata.tags.includes(tag);
}

function isCell(cell: unknown): boolean {
  if (!isJsonObject(cell) || typeof cell.cell_type !== "string") return false;
  const hasSource = typeof cell.source === "string" || Array.isArray(cell.source);
  const { outputs = [], attachments = {} } = cell;
  const hasAttachments = isJsonObject(attachments) && Object.values(attachments).every(isJsonObject);
  return hasSource && hasAttachments && Array.isArray(outputs) && outputs.every(isOutput);
}

function isOutput(output: unknown): boolean {
  return isJsonObject(output) && (output.data === undefined || isJsonObject(output.data));
}

export function readJson(file: string): unknown {
  return parseJson(readText(file), file);
}

export function readNotebook(file: string): Notebook {
  const notebook = readJson(file);
  const refuse = (message: string, fix?: string): InputError => new InputError(message, { location: { file }, fix });
  if (!isJsonObject(notebook) || typeof notebook.nbformat !== "number") throw refuse("This is no Jupyter notebook.");
  if (notebook.nbformat !== 4) {
    throw refuse(
      `Notebook format ${notebook.nbformat} is not supported.`,
      "Save it from JupyterLab, which writes format 4.",
    );
  }
  if (!Array.isArray(notebook.cells)) throw refuse("The notebook has no list of cells.");
  const broken = notebook.cells.findIndex((cell) => !isCell(cell));
  if (broken >= 0) throw refuse(`Cell ${broken + 1} is malformed.`);
  return { ...notebook, metadata: isJsonObject(notebook.metadata) ? notebook.metadata : {} } as unknown as Notebook;
}

/** Laid out as Jupyter does it, with texts as lines, so that saving it there changes little. */
export function formatNotebook(notebook: Notebook): string {
  const toLines = (text: unknown): string[] => joinText(text).match(/[^\n]*\n|[^\n]+/g) ?? [];
  const splitBundle = (data: JsonObject): JsonObject =>
    Object.fromEntries(
      Object.entries(data).map(([type, form]) => [type, type.startsWith("text/") ? toLines(form) : form]),
    );
  const splitOutput = ({ data, text, ...rest }: Output): object => ({
    data: data && splitBundle(data),
    ...rest,
    text: text === undefined ? undefined : toLines(text),
  });
  const cells = notebook.cells.map(({ source, outputs, ...rest }) => ({
    ...rest,
    outputs: outputs?.map(splitOutput),
    source: toLines(source),
  }));
  return `${JSON.stringify({ ...notebook, cells }, null, 1)}\n`;
}
