import { statSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, resolve } from "node:path";
import { GroupedWarnings } from "../../formats/input/grouped-warnings.ts";
import type { FileContext } from "../../formats/input/input-log.ts";
import { readText } from "../../formats/input/read.ts";
import { InputError, type SourceLocation } from "../../support/errors.ts";
import { attributeEdits } from "./rewrite.ts";
import { applyEdits, type Edit, replacing, type Token, tokenize } from "./tokens.ts";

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

const MAX_INCLUDE_DEPTH = 100;
const STAGED_NAME = /(?:\.\/)?\bin\d+_[\w.]*\w/g;
const MEMORY_FILE = /^"[^"]+\.(hex|mem|mif?|bin|dat|txt|vmem|init|rom|list|data|memh|memb|ini)"$/i;

/**
 * The copies that the tools read. Copying makes every source plain UTF-8 with translated attributes, keeps
 * the user's file names out of scripts and command lines, and lets one hash cover all that a run depends on.
 */
export class Staging {
  /** By staged name. */
  readonly files = new Map<string, string>();
  private readonly origins = new Map<string, SourceLocation>();
  private readonly byPath = new Map<string, string>();
  private readonly ignored = new GroupedWarnings();
  private readonly searchPath: readonly string[];
  private readonly context: FileContext;

  /** `searchPath` is for includes and memory files, after the folder of the file that names them. */
  constructor(searchPath: readonly string[], context: FileContext) {
    this.searchPath = searchPath;
    this.context = context;
  }

  /** Returns the staged name. */
  addSource(source: RtlSource): string {
    const name =
      "path" in source
        ? this.addFile(source.path, source.language !== "vhdl", 0)
        : this.addVerilog(this.reserve("cell.v", source.location), source.text, ".", 0);
    return name;
  }

  addPlainFile(path: string): string {
    return this.addFile(path, false, 0);
  }

  reportIgnoredAttributes(): void {
    this.ignored.flush(this.context.monitor);
  }

  /** Where a line of a staged file came from. */
  locate(name: string, line: number): SourceLocation | undefined {
    const origin = this.origins.get(name.replace(/^\.\//, ""));
    return origin && { ...origin, line: line + (origin.line ?? 1) - 1, column: undefined };
  }

  /** The text with the user's names for staged ones, relative to `folder` where they lie inside it. */
  restoreNames(text: string, folder?: string): string {
    return text.replace(STAGED_NAME, (name) => {
      const origin = this.origins.get(name.replace(/^\.\//, ""));
      if (!origin) return name;
      if (origin.file === undefined) return "rtl";
      const inside = relative(folder ?? ".", origin.file);
      return inside.startsWith("..") || isAbsolute(inside) ? origin.file : inside.replaceAll("\\", "/");
    });
  }

  private reserve(base: string, origin: SourceLocation): string {
    const name = `in${this.origins.size}_${base
      .replace(/\.gz$/, "")
      .replace(/[^\w.]|\.$/g, "_")
      .slice(-60)}`;
    this.origins.set(name, origin);
    return name;
  }

  private addFile(path: string, isVerilog: boolean, depth: number): string {
    const known = this.byPath.get(resolve(path));
    if (known) return known;
    const text = readText(path, this.context);
    const name = this.reserve(basename(path), { file: path });
    this.byPath.set(resolve(path), name);
    if (isVerilog) return this.addVerilog(name, text, dirname(path), depth);
    this.files.set(name, text);
    return name;
  }

  private addVerilog(name: string, text: string, folder: string, depth: number): string {
    const encrypted = /^\s*`(pragma\s+protect|protected)\b/m.exec(text);
    if (encrypted) {
      throw new InputError("This source is encrypted, and only its vendor's tools can read it.", {
        location: this.locate(name, text.slice(0, encrypted.index + encrypted[0].length).split("\n").length),
        fix: "Replace the module with readable RTL, or build with the vendor's tools and use open_project.",
      });
    }
    if (depth > MAX_INCLUDE_DEPTH) {
      throw new InputError(`Includes nest more than ${MAX_INCLUDE_DEPTH} deep.`, { location: this.locate(name, 1) });
    }
    const tokens = tokenize(text);
    const edits = attributeEdits(tokens, (setting, reason, line) =>
      this.ignored.add(`${/^\w*/.exec(setting)} ${reason}`, () => ({
        message: `The attribute ${setting} has no effect: ${reason}.`,
        location: this.locate(name, line),
      })),
    );
    this.files.set(name, `${applyEdits(text, [...edits, ...this.fileEdits(tokens, folder, depth)])}\n`);
    return name;
  }

  /** A name that matches no file is left for Yosys, which knows whether it is in force. */
  private fileEdits(tokens: readonly Token[], folder: string, depth: number): Edit[] {
    return tokens.flatMap((token, index) => {
      const literal = token.kind === "directive" ? /"[^"]+"/.exec(token.text)?.[0] : token.text;
      if (!literal || (token.kind !== "string" && token.kind !== "directive")) return [];
      const isInclude = tokens[index - 1]?.text === "`include";
      if (!isInclude && !MEMORY_FILE.test(literal) && !tokens[index - 2]?.text.startsWith("$readmem")) return [];
      const wanted = literal.slice(1, -1).replace(/\\+/g, "/");
      const path = [folder, ...this.searchPath].map((each) => resolve(each, wanted)).find(isFile);
      if (!path) return [];
      return replacing(token, token.text.replace(literal, `"${this.addFile(path, isInclude, depth + 1)}"`));
    });
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
