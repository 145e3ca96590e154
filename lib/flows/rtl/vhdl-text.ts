import { isVendorAttribute } from "./attributes.ts";
import type { ReportIgnored } from "./rewrite.ts";

const COMMENT_OR_STRING = /--.*|\/\*[\s\S]*?\*\/|'.'|"[^"\n]*"/g;

/** With every line in its place. */
function withoutVhdlComments(text: string): string {
  return text.replace(COMMENT_OR_STRING, (match) => (/^["']/.test(match) ? match : match.replace(/.+/g, " ")));
}

/**
 * A VHDL source as GHDL is to read it. `stagedName` gives the copy of a data file that a string names.
 * GHDL opens files while it elaborates, and would empty one that is opened for writing, so all are opened for reading.
 */
export function stageVhdl(
  text: string,
  stagedName: (literal: string) => string | undefined,
  report: ReportIgnored,
): string {
  const code = withoutVhdlComments(text);
  for (const { 1: name, index } of code.matchAll(/\battribute\s+(\w+)\s+of\b/gi)) {
    if (isVendorAttribute(name))
      report(name, "GHDL does not pass attributes on", code.slice(0, index).split("\n").length);
  }
  return code
    .replace(COMMENT_OR_STRING, (match) => {
      const name = match.startsWith('"') ? stagedName(match.slice(1, -1)) : undefined;
      return name === undefined ? match : `"${name}"`;
    })
    .replace(/(\bfile\s[^;]*\bopen\s+|\bfile_open\s*\([^;]*)\b(?:write|append)_mode\b/gi, "$1read_mode")
    .replace(/(\bfile\s[^;]*\bis\s+)out\b/gi, "$1in");
}
