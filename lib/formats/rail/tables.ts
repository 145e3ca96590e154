/** The small files of rail analysis, which have an entry on each line and comments after `#` or `;`. */
import { InputError, type SourceLocation } from "../../support/errors.ts";
import type { FileContext } from "../input/input-log.ts";
import { readText } from "../input/read.ts";

export interface TapLine {
  readonly net: string;
  /** A name, or the number of a routing layer. */
  readonly layer: string;
  readonly x: number;
  readonly y: number;
  readonly ohms: number;
  readonly henries?: number;
  readonly farads?: number;
  readonly location: SourceLocation;
}

export interface PowerLine {
  readonly kind: "CELL" | "PG_PIN" | "LIB_CELL";
  readonly name: string;
  readonly pin?: string;
  readonly watts: number;
  readonly location: SourceLocation;
}

export interface LayerPoint {
  readonly layer: string;
  readonly x: number;
  readonly y: number;
}

export interface ResistanceLine {
  /** A pattern of supply pins, or a point of a net. */
  readonly target: string | (LayerPoint & { readonly net: string });
  /** The points to measure to; none means the net's taps. */
  readonly taps: readonly LayerPoint[];
  readonly location: SourceLocation;
}

function linesOf(file: string, files: FileContext): { readonly text: string; readonly location: SourceLocation }[] {
  return readText(file, files)
    .split("\n")
    .map((line, at) => ({ text: line.replace(/(^|\s)#.*|;.*/s, "").trim(), location: { file, line: at + 1 } }))
    .filter(({ text }) => text !== "");
}

function malformed(text: string, location: SourceLocation, form: string): InputError {
  return new InputError(`Cannot read ${JSON.stringify(text.slice(0, 80))}.`, {
    location,
    fix: `Write it like: ${form}`,
  });
}

/** Also the form in which a net's name stands alone above lines of `x y layer`. */
export function readTapFile(file: string, files: FileContext): TapLine[] {
  let heading: string | undefined;
  return linesOf(file, files).flatMap(({ text, location }): TapLine[] => {
    const words = text.replace(/\s*\(\s*([^()\s]*)\s*\)/g, "($1)").split(/\s+/);
    if (words.length === 1) {
      heading = text;
      return [];
    }
    if (/\bPKG_PORT\b/i.test(text))
      throw new InputError("Package models are not available.", {
        location,
        fix: "Give the tap a resistance: R(0.05)",
      });
    const [net, layer, ...rest] =
      heading !== undefined && words.length === 3 ? [heading, words[2], words[0], words[1]] : words;
    const [x, y] = [Number(rest[0]), Number(rest[1])];
    const parts = rest.slice(2).map((word, at) => {
      const [, letter = "RLC"[at], value = word] = /^([RLC])\((.+)\)$/i.exec(word) ?? [];
      return [letter?.toUpperCase(), Number(value)] as const;
    });
    if (!Number.isFinite(x + y) || parts.some(([letter, value]) => !letter || !(value >= 0 && value < Infinity)))
      throw malformed(text, location, "VDD 3 500.0 500.0 R(1.0)");
    const given = new Map(parts);
    return [{ net, layer, x, y, ohms: given.get("R") ?? 0, henries: given.get("L"), farads: given.get("C"), location }];
  });
}

export function readPowerFile(file: string, files: FileContext): PowerLine[] {
  return linesOf(file, files).map(({ text, location }) => {
    const [first, ...words] = text.replace(/\s+pattern_match$/i, "").split(/\s+/);
    const kind = (["CELL", "PG_PIN", "LIB_CELL"] as const).find((each) => each === first.toUpperCase());
    const watts = Number(words.at(-1));
    if (!kind || words.length !== (kind === "PG_PIN" ? 3 : 2) || !(watts >= 0 && watts < Infinity))
      throw malformed(text, location, "CELL u1 1e-6, PG_PIN u1 VDD 1e-6 or LIB_CELL INV 1e-6");
    return { kind, name: words[0], pin: kind === "PG_PIN" ? words[1] : undefined, watts, location };
  });
}

export function readResistanceFile(file: string, files: FileContext): ResistanceLine[] {
  return linesOf(file, files).map(({ text, location }) => {
    const [first = "", ...rest] = text.match(/"[^"]*"|\([^()]*\)|[^\s"()]+|\S/g) ?? [];
    const pointOf = (item: string, length: number): LayerPoint & { net: string } => {
      const words = item.slice(1, -1).trim().split(/\s+/);
      const [layer, x, y] = words.slice(-3);
      if (item[0] === "(" && words.length === length && Number.isFinite(Number(x) + Number(y)))
        return { net: words[0], layer, x: Number(x), y: Number(y) };
      throw malformed(text, location, "u1/VDD (3 10.0 20.0), or (VDD 1 30.0 50.0)");
    };
    const target = first[0] === "(" ? pointOf(first, 4) : first.replaceAll('"', "");
    return { target, taps: rest.map((item) => pointOf(item, 3)), location };
  });
}
