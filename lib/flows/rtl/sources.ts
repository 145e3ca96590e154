import type { SourceLocation } from "../../support/errors.ts";

export type Language = "verilog" | "systemverilog" | "vhdl";

/** A file, or text that was typed at `location`. */
export type RtlSource = { readonly language: Language; readonly library?: string } & (
  | { readonly path: string }
  | { readonly text: string; readonly location: SourceLocation }
);

export function languageOf(path: string): Language | undefined {
  const ending = /\.(\w+)(\.gz)?$/.exec(path.toLowerCase())?.[1] ?? "";
  if (/^vhdl?$/.test(ending)) return "vhdl";
  if (/^svh?$/.test(ending)) return "systemverilog";
  return /^(v|vh|vg|vm|vo|verilog)$/.test(ending) ? "verilog" : undefined;
}
