import { InputError } from "../../lib/support/errors.ts";

const magicLine = /^\s*%%(\w*)[^\S\n]*(.*)/;

export interface CellSource {
  readonly language: "tcl" | "typescript";
  /** The cell with its `%%ts` blanked out, so that every position stays what it was. */
  readonly code: string;
}

/** A cell is Tcl unless its first line is `%%ts`. */
export function readCell(text: string): CellSource {
  const [line, name, rest] = magicLine.exec(text) ?? [];
  if (line === undefined) return { language: "tcl", code: text };
  if (name !== "ts" || rest !== "") {
    const fix = "Put %%ts alone on the first line for TypeScript; any other cell is Tcl.";
    throw new InputError(`"${line.trim()}" names no cell language.`, { fix });
  }
  return { language: "typescript", code: text.replace("%%ts", "    ") };
}

/** If the cursor is in the text of a `tcl` template, that text, with all else blanked so that no position moves. */
export function tclAround(typescript: string, cursor: number): string | undefined {
  const [, body] = /\btcl`((?:[^`$]|\$(?!\{)|\$\{[^{}`]*\})*)$/.exec(typescript.slice(0, cursor)) ?? [];
  if (body === undefined) return undefined;
  const [rest] = typescript.slice(cursor).split("`");
  return body.padStart(cursor) + rest;
}
