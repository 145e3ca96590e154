import { constants, readdirSync } from "node:fs";
import { choose, leadingOptions } from "../choices.ts";
import { TclError, tooLarge } from "../errors.ts";
import { isAccessible, nativePath, statsOf, unlessFailing } from "../file-system.ts";
import { globMatch } from "../glob-match.ts";
import type { Interpreter } from "../interpreter.ts";
import { findCloseBrace } from "../list-syntax.ts";
import { list, toList, toText, type Value } from "../values.ts";
import { typeOf } from "./files.ts";
import { joinPath, tailOf } from "./paths.ts";
import type { Builtins } from "./table.ts";

const MOST_ALTERNATIVES = 100_000;

/** `a{b,c}` gives `ab` and `ac`. */
function expandBraces(pattern: string): string[] {
  const open = pattern.search(/(?<!\\)[{}]/);
  if (open < 0) return [pattern];
  const close = pattern[open] === "{" ? findCloseBrace(pattern, open, pattern.length) : -1;
  if (close < 0) throw new TclError(`unmatched ${pattern[open] === "{" ? "open" : "close"}-brace in file name`);
  const patterns: string[] = [];
  for (let at = open + 1, from = at; at <= close; at++) {
    if (pattern[at] === "\\") at++;
    else if (pattern[at] === "{") at = findCloseBrace(pattern, at, close);
    else if (pattern[at] === "," || at === close) {
      patterns.push(...expandBraces(pattern.slice(0, open) + pattern.slice(from, at) + pattern.slice(close + 1)));
      if (patterns.length > MOST_ALTERNATIVES) throw tooLarge("list");
      from = at + 1;
    }
  }
  return patterns;
}

/** The paths under `base` (empty, or ending in a slash) that match, without it. */
function walk(interpreter: Interpreter, base: string, pattern: string, hidden: boolean): string[] {
  const steps = nativePath(pattern).split(/(?<=\/)(?!\/)/);
  let paths = [""];
  for (const step of steps) {
    const name = step.replace(/\/+$/, "");
    const slash = name === step ? "" : "/";
    paths = paths.flatMap((path) => {
      interpreter.monitor.poll();
      if (!/[*?[]/.test(name)) return [path + name.replace(/\\(.)/gs, "$1") + slash];
      const entries = unlessFailing(() => readdirSync(nativePath(base + path) || ".")) ?? [];
      const wanted = (entry: string): boolean =>
        entry.startsWith(".") === (hidden || name.startsWith(".")) && globMatch(name, entry);
      return [".", "..", ...entries.sort()].filter(wanted).map((entry) => path + entry + slash);
    });
  }
  return paths.filter((path) => statsOf(base + path || ".", false));
}

const KINDS: Readonly<Record<string, string>> = {
  b: "blockSpecial",
  c: "characterSpecial",
  d: "directory",
  f: "file",
  l: "link",
  p: "fifo",
  s: "socket",
};
const PERMISSIONS: Readonly<Record<string, number>> = { r: constants.R_OK, w: constants.W_OK, x: constants.X_OK };

/** Any one of the kinds will do, but every permission must hold. */
function hasTypes(path: string, types: readonly string[]): boolean {
  const wantedKinds = types.filter((type) => type in KINDS);
  const isKind = (type: string): boolean => {
    const stats = statsOf(path, type !== "l");
    return stats !== undefined && typeOf(stats) === KINDS[type];
  };
  if (types.includes("readonly") && isAccessible(path, constants.W_OK)) return false;
  if (types.some((type) => type in PERMISSIONS && !isAccessible(path, PERMISSIONS[type]))) return false;
  return wantedKinds.length === 0 || wantedKinds.some(isKind);
}

function glob(interpreter: Interpreter, args: readonly Value[]): Value {
  const names = ["-directory", "-join", "-nocomplain", "-path", "-tails", "-types", "--"] as const;
  const [options, words] = leadingOptions(args, names, { valued: ["-directory", "-path", "-types"] });
  const [directory, prefix] = [options.get("-directory"), options.get("-path")].map((value) => value && toText(value));
  if (options.has("-directory") && options.has("-path")) throw new TclError('"-directory" cannot be used with "-path"');
  if (options.has("-tails") && (directory ?? prefix) === undefined)
    throw new TclError('"-tails" must be used with either "-directory" or "-path"');
  const typeNames = [...Object.keys(KINDS), ...Object.keys(PERMISSIONS), "hidden", "readonly"];
  const types = toList(options.get("-types") ?? "").map((type) =>
    choose(type, typeNames, 'argument to "-types"', true),
  );
  const stem = prefix && !prefix.endsWith("/") ? tailOf(prefix) : "";
  const base = directory
    ? joinPath([directory]).replace(/\/?$/, "/")
    : (prefix || "").slice(0, (prefix || "").length - stem.length);
  const patterns = options.has("-join") ? [words.map(toText).join("/")] : words.map(toText);
  const found = patterns
    .flatMap((pattern) => expandBraces(stem.replace(/[\\*?[\]{}]/g, "\\$&") + pattern))
    .flatMap((pattern) => walk(interpreter, base, pattern, types.includes("hidden")))
    .filter((path) => hasTypes(base + path, types));
  if (found.length === 0 && !options.has("-nocomplain")) {
    const message = `no files matched glob pattern${patterns.length === 1 ? "" : "s"} "${patterns.join(" ")}"`;
    throw new TclError(message, { errorCode: "TCL OPERATION GLOB NOMATCH" });
  }
  return list(options.has("-tails") ? found : found.map((path) => base + path));
}

export const globCommands: Builtins = { "glob ?-option ...? ?pattern ...?": glob };
