import { statSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, resolve } from "node:path";
import { GroupedWarnings } from "../../formats/input/grouped-warnings.ts";
import type { FileContext } from "../../formats/input/input-log.ts";
import { readText } from "../../formats/input/read.ts";
import { InputError, type SourceLocation } from "../../support/errors.ts";
import { attributeEdits, type ReportIgnored } from "./rewrite.ts";
import type { Language, RtlSource } from "./sources.ts";
import { applyEdits, type Edit, replacing, type Token, tokenize } from "./tokens.ts";
import { stageVhdl } from "./vhdl-text.ts";

const MAX_INCLUDE_DEPTH = 100;
const STAGED_NAME = /(?:\.\/)?\bin\d+_[\w.]*\w/g;
/** The name of a memory's file mostly reaches `$readmemh` through a parameter, so any string may be one. */
const FILE_NAME = /\.[a-z]\w*$/i;
const ABSOLUTE_PATH = /^(\/|[A-Za-z]:[\\/])\w/;
const ENCRYPTED = /^[ \t]*`(pragma\s+protect|protected)\b/m;
/** A simulation netlist has a global reset of its own, and a design may have only one. */
const GLOBAL_RESET = /^GSR\s+GSR\s*\([^;]*;/gm;

/**
 * The copies that the tools read. Copying makes every source plain UTF-8 with translated attributes, keeps
 * the user's file names out of scripts and command lines, and lets one hash cover all that a run depends on.
 */
export class Staging {
  /** By staged name. */
  readonly files = new Map<string, string>();
  /** The sources that were left out because they are encrypted. */
  readonly encrypted: SourceLocation[] = [];
  /** False if the RTL may piece together the path of a file, which is then read where it lies. */
  isComplete = true;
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
    if ("path" in source) return this.addFile(source.path, source.language, 0);
    const name = this.reserve("cell.v", source.location);
    this.files.set(name, this.stageVerilog(name, source.text, ".", 0));
    return name;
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

  private addFile(path: string, language: Language | undefined, depth: number): string {
    const key = `${language === undefined} ${resolve(path)}`;
    const known = this.byPath.get(key);
    if (known) return known;
    const text = readText(path, this.context);
    if (language !== undefined && ENCRYPTED.test(text)) return this.addEncrypted(path, text, depth);
    const name = this.reserve(basename(path), { file: path });
    this.byPath.set(key, name);
    const folder = dirname(path);
    if (language === undefined) this.files.set(name, text);
    else if (language !== "vhdl") this.files.set(name, this.stageVerilog(name, text, folder, depth));
    else
      this.files.set(
        name,
        stageVhdl(text, (literal) => this.addDataFile(literal, folder), this.reporter(name)),
      );
    return name;
  }

  /** Beside each core that it encrypts, Gowin's IP generator writes a netlist of primitives for simulators. */
  private addEncrypted(path: string, text: string, depth: number): string {
    const location = { file: path, line: text.slice(0, text.search(ENCRYPTED)).split("\n").length };
    const twin = path.replace(/\.vg?$/i, ".vo");
    const netlist = twin !== path && isFile(twin) ? readText(twin, this.context) : undefined;
    const isReadable = netlist !== undefined && !ENCRYPTED.test(netlist);
    const name = this.reserve(basename(twin), { file: isReadable ? twin : path });
    if (isReadable) {
      const message = `This core is encrypted, so its netlist ${basename(twin)} is built in its place.`;
      this.context.monitor?.note({ message, location });
    } else this.encrypted.push(location);
    const kept = isReadable ? netlist.replace(GLOBAL_RESET, (instance) => instance.replace(/.+/g, "")) : "";
    this.files.set(name, this.stageVerilog(name, kept, dirname(path), depth));
    return name;
  }

  private stageVerilog(name: string, text: string, folder: string, depth: number): string {
    if (depth > MAX_INCLUDE_DEPTH) {
      throw new InputError(`Includes nest more than ${MAX_INCLUDE_DEPTH} deep.`, { location: this.locate(name, 1) });
    }
    const tokens = tokenize(text);
    const edits = [...attributeEdits(tokens, this.reporter(name)), ...this.fileEdits(tokens, folder, depth)];
    return `${applyEdits(text, edits)}\n`;
  }

  private reporter(name: string): ReportIgnored {
    return (setting, reason, line) =>
      this.ignored.add(`${/^\w*/.exec(setting)} ${reason}`, () => ({
        message: `The attribute ${setting} has no effect: ${reason}.`,
        location: this.locate(name, line),
      }));
  }

  /** A name that matches no file is left for Yosys, which knows whether it is in force. */
  private fileEdits(tokens: readonly Token[], folder: string, depth: number): Edit[] {
    return tokens.flatMap((token, index) => {
      const [quoted, literal] =
        ((token.kind === "string" || token.kind === "directive") && /"([^"]+)"/.exec(token.text)) || [];
      if (!quoted || !literal) return [];
      const path = tokens[index - 1]?.text === "`include" ? this.find(literal, folder) : undefined;
      const name = path
        ? this.addFile(path, "verilog", depth + 1)
        : this.addDataFile(literal, folder, tokens[index - 2]?.text.startsWith("$readmem"));
      return name === undefined ? [] : replacing(token, token.text.replace(quoted, `"${name}"`));
    });
  }

  private addDataFile(literal: string, folder: string, isSurelyFile = false): string | undefined {
    const path = isSurelyFile || FILE_NAME.test(literal) ? this.find(literal, folder) : undefined;
    if (path === undefined) {
      if (ABSOLUTE_PATH.test(literal) || literal.startsWith("..")) this.isComplete = false;
      return undefined;
    }
    try {
      return this.addFile(path, undefined, 0);
    } catch (error) {
      // A string may also name a picture or a bitstream.
      if (isSurelyFile || !(error instanceof InputError)) throw error;
      return undefined;
    }
  }

  private find(literal: string, folder: string): string | undefined {
    return [folder, ...this.searchPath].map((each) => resolve(each, literal.replace(/\\+/g, "/"))).find(isFile);
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
