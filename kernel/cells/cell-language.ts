import { InputError } from "../../lib/support/errors.ts";

const MAGIC_LINE = /^\s*%%(\w*)[^\S\n]*(.*)/;

export interface CellSource {
  readonly language: "tcl" | "typescript";
  /** The cell with its `%%ts` blanked out, so that every position stays what it was. */
  readonly code: string;
}

/** `NAME?` asks for help, as in IPython. Its `!` and `%` get a pointer to Tcl's way. */
function withoutIPythonHabits(text: string): string {
  const [, before, after] = /^\s*(?:\?(\w+)|(\w+)\?)\s*$/.exec(text) ?? [];
  if (before ?? after) return `help ${before ?? after}`;
  const [, sign, command] = /^\s*([!%])([a-z].*)/.exec(text) ?? [];
  if (command === undefined) return text;
  const fix =
    sign === "!" ? `To run a program: exec ${command}` : "Tcl has cd, pwd, source and time; help lists the rest.";
  throw new InputError(`A cell is Tcl, in which "${sign}" starts no command.`, { fix });
}

/** A cell is Tcl unless its first line is `%%ts`. */
export function readCell(text: string): CellSource {
  const [line, name, rest] = MAGIC_LINE.exec(text) ?? [];
  if (line === undefined) return { language: "tcl", code: withoutIPythonHabits(text) };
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
