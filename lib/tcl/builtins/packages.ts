import { readdirSync } from "node:fs";
import { TclError, wrongArguments } from "../errors.ts";
import { nested } from "../evaluator.ts";
import { statsOf, unlessFailing } from "../file-system.ts";
import { attempt } from "../flow.ts";
import type { Interpreter } from "../interpreter.ts";
import { list, toList, toText, type Value } from "../values.ts";
import { Frame } from "../variables.ts";
import { TCL_PATCH_LEVEL } from "./info.ts";
import { joinPath } from "./paths.ts";
import { type Builtins, flag } from "./table.ts";

class Packages {
  readonly provided = new Map<string, string>([["Tcl", TCL_PATCH_LEVEL]]);
  /** By name and version: the script that loads it, and the restriction of the code that registered it. */
  readonly loaders = new Map<string, Map<string, { script: Value; restriction: string | undefined }>>();
}

/** The numbers of a version; `a` and `b` count as -2 and -1. */
function versionParts(word: Value): number[] {
  const text = toText(word);
  if (!/^\d+(?:\.\d+)*(?:[ab]\d+(?:\.\d+)*)?$/.test(text))
    throw new TclError(`expected version number but got "${text}"`);
  return text.replace("a", ".-2.").replace("b", ".-1.").split(".").map(Number);
}

function compareVersions(a: readonly number[], b: readonly number[]): number {
  for (let at = 0; at < Math.max(a.length, b.length); at++) {
    if ((a[at] ?? 0) !== (b[at] ?? 0)) return Math.sign((a[at] ?? 0) - (b[at] ?? 0));
  }
  return 0;
}

/** A requirement is `min` (up to the next major version), `min-`, or `min-max` (only `min` if they are equal). */
function satisfies(version: Value, requirements: readonly string[]): boolean {
  const have = versionParts(version);
  const meets = (requirement: string): boolean => {
    const [from, to, extra] = requirement.split("-");
    if (extra !== undefined) throw new TclError(`expected versionMin-versionMax but got "${requirement}"`);
    const least = versionParts(from);
    const bound = to === undefined ? [least[0] + 1] : to === "" ? [Infinity] : versionParts(to);
    if (compareVersions(least, bound) === 0) return compareVersions(have, least) === 0;
    return compareVersions(have, [...least, -2]) >= 0 && compareVersions(have, [...bound, -2]) < 0;
  };
  return requirements.length === 0 || requirements.map(meets).includes(true);
}

/** Runs the `pkgIndex.tcl` files in and just below the folders of `auto_path`. */
function readIndexes(interpreter: Interpreter): void {
  for (const top of toList(interpreter.globalFrame.peek("auto_path") ?? "")
    .map(toText)
    .reverse()) {
    for (const name of [...(unlessFailing(() => readdirSync(top)) ?? []), ""]) {
      const index = joinPath([top, name, "pkgIndex.tcl"]);
      if (!statsOf(index)) continue;
      const frame = new Frame(interpreter.globalFrame.namespace, interpreter.frame, "package", [], new Map());
      frame.set("dir", joinPath([top, name]));
      const ending = attempt(() => nested(interpreter, () => interpreter.evalFile(index), frame));
      if (ending instanceof TclError)
        interpreter.output.stderr(`error reading package index file ${index}: ${ending.message}\n`);
    }
  }
}

function load(interpreter: Interpreter, name: string, requirements: readonly string[]): void {
  const { loaders, provided } = interpreter.state(Packages);
  const candidates = (): string[] =>
    [...(loaders.get(name)?.keys() ?? [])].filter((version) => satisfies(version, requirements));
  if (candidates().length === 0) readIndexes(interpreter);
  const stable = (version: string): number => Number(!/[ab]/.test(version));
  const [best] = candidates().sort(
    (a, b) => stable(b) - stable(a) || compareVersions(versionParts(b), versionParts(a)),
  );
  const loader = loaders.get(name)?.get(best);
  if (!loader) return;
  const run = (): unknown => interpreter.atGlobalLevel(() => interpreter.execute(loader.script));
  if (loader.restriction) interpreter.restricted(loader.restriction, run);
  else run();
  const version = provided.get(name);
  if (version !== undefined && compareVersions(versionParts(version), versionParts(best)) === 0) return;
  provided.delete(name);
  const instead =
    version === undefined ? `no version of package ${name} provided` : `package ${name} ${version} provided instead`;
  throw new TclError(`attempt to provide package ${name} ${best} failed: ${instead}`);
}

function find(interpreter: Interpreter, args: readonly Value[], called: string, mayLoad: boolean): Value {
  const words = args.map(toText);
  const exact = words[0] === "-exact" && words.shift() !== undefined;
  const [name, ...versions] = words;
  if (exact && versions.length !== 1) throw wrongArguments(`${called} ?-exact? package ?requirement ...?`);
  const requirements = exact ? [`${versions[0]}-${versions[0]}`] : versions;
  satisfies("0", requirements);
  const { provided } = interpreter.state(Packages);
  if (mayLoad && !provided.has(name)) load(interpreter, name, requirements);
  const version = provided.get(name);
  const wanted = [...(exact ? ["exactly"] : []), ...versions];
  if (version === undefined) {
    if (!mayLoad) throw new TclError(`package ${[name, ...versions].join(" ")} is not present`);
    const fix = "Only packages written in Tcl can be loaded: add the folder that holds this one to auto_path.";
    throw new TclError(`can't find package ${[name, ...wanted].join(" ")}`, { fix, errorCode: "TCL PACKAGE UNFOUND" });
  }
  if (!satisfies(version, requirements))
    throw new TclError(`version conflict for package "${name}": have ${version}, need ${wanted.join(" ")}`);
  return version;
}

export const packageCommands: Builtins = {
  "require ?-exact? package ?requirement ...?": (interpreter, args, called) => find(interpreter, args, called, true),
  "present ?-exact? package ?requirement ...?": (interpreter, args, called) => find(interpreter, args, called, false),
  "provide package ?version?": (interpreter, args) => {
    const [name, version] = args.map(toText);
    const { provided } = interpreter.state(Packages);
    const old = provided.get(name);
    if (version === undefined) return old ?? "";
    if (compareVersions(versionParts(version), versionParts(old ?? version)) !== 0) {
      throw new TclError(`conflicting versions provided for package "${name}": ${old}, then ${version}`);
    }
    provided.set(name, old ?? version);
    return "";
  },
  "ifneeded package version ?script?": (interpreter, [name, version, script]) => {
    const { loaders } = interpreter.state(Packages);
    versionParts(version);
    const versions = loaders.get(toText(name)) ?? new Map();
    if (script === undefined) return versions.get(toText(version))?.script ?? "";
    loaders.set(toText(name), versions.set(toText(version), { script, restriction: interpreter.restriction }));
    return "";
  },
  "forget ?package ...?": (interpreter, names) => {
    const { provided, loaders } = interpreter.state(Packages);
    for (const table of [provided, loaders]) for (const name of names) table.delete(toText(name));
    return "";
  },
  names: (interpreter) => {
    const { provided, loaders } = interpreter.state(Packages);
    return list([...new Set([...provided.keys(), ...loaders.keys()])]);
  },
  "versions package": (interpreter, [name]) =>
    list([...(interpreter.state(Packages).loaders.get(toText(name))?.keys() ?? [])]),
  "vcompare version1 version2": (_, [a, b]) => compareVersions(versionParts(a), versionParts(b)),
  "vsatisfies version requirement ?requirement ...?": (_, [version, ...requirements]) =>
    flag(satisfies(version, requirements.map(toText))),
};
