import { realpathSync } from "node:fs";
import { dirname, join, normalize, resolve, sep } from "node:path";
import { nativePath, unlessFailing } from "../file-system.ts";
import { list, toText } from "../values.ts";
import type { Builtins } from "./table.ts";

const windows = process.platform === "win32";
const rootPattern = windows ? /^(?:[a-z]:\/*|\/\/[^/]+\/[^/]+|\/+)/i : /^\/+/;

/** Tcl writes every path with forward slashes. */
export function withSlashes(path: string): string {
  return windows ? path.replaceAll("\\", "/") : path;
}

function isRoot(part: string | undefined): boolean {
  return part !== undefined && (part.startsWith("~") || rootPattern.test(part));
}

/** The root, if any, and each name. A later name that starts with `~` gets `./` so that it stays relative. */
function splitPath(written: string): string[] {
  const path = withSlashes(written);
  const root = rootPattern.exec(path)?.[0] ?? "";
  const names = path
    .slice(root.length)
    .split("/")
    .filter((name) => name !== "");
  return [...(root ? [root.replace(/\/+$/, "/")] : []), ...names].map((name, index) =>
    index > 0 && name[0] === "~" ? `./${name}` : name,
  );
}

export function joinPath(paths: readonly string[]): string {
  let joined = "";
  for (const path of paths) {
    const parts = splitPath(joined !== "" && path.startsWith("./~") ? `./${path.slice(1)}` : path);
    if (isRoot(parts[0])) joined = "";
    else if (joined !== "" && path.startsWith("./~")) parts.shift();
    for (const part of parts)
      joined += (joined === "" || joined.endsWith("/") ? "" : "/") + part.replace(/^\.\/~/, "~");
  }
  return joined;
}

export function tailOf(path: string): string {
  const parts = splitPath(path === "~" ? nativePath(path) : path);
  return parts.length === 1 && isRoot(parts[0]) ? "" : (parts.at(-1) ?? "");
}

function extensionOf(path: string): string {
  const dot = path.lastIndexOf(".");
  return dot > withSlashes(path).lastIndexOf("/") ? path.slice(dot) : "";
}

/** Absolute, with links resolved in every part but the last. */
function normalizePath(path: string): string {
  const parts = splitPath(nativePath(path));
  let current = resolve(isRoot(parts[0]) ? (parts.shift() ?? "") : ".");
  for (const [index, part] of parts.entries()) {
    current = part === ".." ? dirname(current) : join(current, part);
    if (index < parts.length - 1) current = unlessFailing(() => realpathSync(current)) ?? current;
  }
  return withSlashes(current);
}

/** The subcommands of `file` that work on names. */
export const pathCommands: Builtins = {
  "join name ?name ...?": (_, names) => joinPath(names.map(toText)),
  "split name": (_, [name]) => list(splitPath(toText(name))),
  "dirname name": (_, [name]) => {
    const parts = splitPath(toText(name) === "~" ? nativePath("~") : toText(name));
    return parts.length > 1 ? joinPath(parts.slice(0, -1)) : isRoot(parts[0]) ? parts[0] : ".";
  },
  "tail name": (_, [name]) => tailOf(toText(name)),
  "extension name": (_, [name]) => extensionOf(toText(name)),
  "rootname name": (_, [name]) => toText(name).slice(0, toText(name).length - extensionOf(toText(name)).length),
  "normalize name": (_, [name]) => (toText(name) === "" ? "" : normalizePath(toText(name))),
  "nativename name": (_, [name]) =>
    windows ? normalize(nativePath(toText(name))) : joinPath([nativePath(toText(name))]),
  "pathtype name": (_, [name]) => (isRoot(splitPath(toText(name))[0]) ? "absolute" : "relative"),
  "separator ?name?": () => sep,
  volumes: () => list([withSlashes(resolve("/"))]),
};
