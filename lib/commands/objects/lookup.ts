import type { Cell, Library } from "../../design/library/library.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import { instanceAliasesSlot } from "../../session/aliases.ts";
import { didYouMean } from "../../support/suggest.ts";
import { typographyFix } from "../../support/typography.ts";
import type { Call } from "../framework/call.ts";
import { matchingPorts, NetlistSearch } from "./netlist-search.ts";
import { fullName, type Item, type Items, type LibraryPin, type ObjectKind } from "./objects.ts";
import { hasWildcard, namePattern, type PatternOptions, splitLevels } from "./pattern.ts";

export interface FindOptions extends PatternOptions {
  readonly hierarchical?: boolean;
  /** In place of the session's hierarchy separator. */
  readonly hsc?: string;
}

/** A clock of a later cell, or one that the dialect implies, counts even while it is withdrawn. */
export function isKnownClock(name: string, { session, isInConstraintFile }: Call): boolean {
  if (session.constraints.clocks.has(name) || session.journal.isClockOfLaterCell(name)) return true;
  return !isInConstraintFile && session.impliedClocks.has(name);
}

function findClocks(text: string, options: FindOptions, call: Call): string[] {
  const pattern = namePattern(text, options);
  if (pattern.literal !== undefined)
    return [pattern.literal, text].filter((name) => isKnownClock(name, call)).slice(0, 1);
  return [...call.session.constraints.clocks.keys()].filter((name) => pattern.test(name));
}

function findLibraries(text: string, options: FindOptions, call: Call): Library[] {
  const pattern = namePattern(text, options);
  return call.session.libraries.filter(({ name }) => pattern.test(name));
}

/** `library/cell`, or just `cell`. */
function findLibraryCells(levels: readonly string[], options: FindOptions, call: Call): Cell[] {
  if (levels.length === 0) return [];
  const pattern = namePattern(levels[levels.length - 1], options);
  const libraries =
    levels.length > 1 ? findLibraries(levels.slice(0, -1).join("/"), options, call) : call.session.libraries;
  return libraries.flatMap(({ cells }) =>
    pattern.literal === undefined
      ? [...cells.values()].filter(({ name }) => pattern.test(name))
      : (cells.get(pattern.literal) ?? []),
  );
}

function findLibraryPins(levels: readonly string[], options: FindOptions, call: Call): LibraryPin[] {
  const pattern = namePattern(levels[levels.length - 1], options);
  const cells = findLibraryCells(
    levels.length > 1 ? levels.slice(0, -1) : [options.regexp ? ".*" : "*"],
    options,
    call,
  );
  return cells.flatMap((cell) => matchingPorts(cell, pattern).map((port) => ({ cell, port })));
}

function findAsSpelt(kind: ObjectKind, pattern: string, options: FindOptions, call: Call): readonly Item[] {
  const { session } = call;
  const separator = options.hsc ?? session.context.separator;
  if (kind === "clock") return findClocks(pattern, options, call);
  if (kind === "lib") return findLibraries(pattern, options, call);
  if (kind === "lib_cell") return findLibraryCells(splitLevels(pattern, separator, options.regexp), options, call);
  if (kind === "lib_pin") return findLibraryPins(splitLevels(pattern, separator, options.regexp), options, call);
  const { netlist } = session;
  if (kind === "design") return namePattern(pattern, options).test(netlist.cellOf(TOP).name) ? [TOP] : [];
  const search = new NetlistSearch(netlist, {
    regexp: options.regexp,
    nocase: options.nocase,
    hierarchical: options.hierarchical,
    scope: session.context.instance,
    separator,
    crossesHierarchy: session.dialect.wildcardsCrossHierarchy,
    aliases: session.get(instanceAliasesSlot),
  });
  return search[`${kind}s`](pattern);
}

/** The objects of one kind that a name or a pattern stands for, under the dialect's rules. */
export function findObjects<Kind extends ObjectKind>(
  kind: Kind,
  text: string,
  call: Call,
  options: FindOptions = {},
): readonly Items[Kind][] {
  const { dialect } = call.session;
  const pattern = dialect.escapedWildcardsMatch && !options.regexp ? text.replace(/\\+([*?])/g, "$1") : text;
  let found = findAsSpelt(kind, pattern, options, call);
  for (const spelling of found.length > 0 || options.regexp ? [] : (dialect.respell?.(pattern) ?? [])) {
    found = findAsSpelt(kind, spelling, options, call);
    if (found.length === 0) continue;
    call.note(`"${text}" matches no ${kind}, so "${spelling}" is taken for it`);
    break;
  }
  return found as readonly Items[Kind][];
}

/** As they would be typed in the current scope. */
function namesOf(kind: ObjectKind, items: readonly Item[], call: Call): string[] {
  const { session } = call;
  const { instancePath } = session.context;
  const skipped = instancePath && ["cell", "pin", "net"].includes(kind) ? instancePath.length + 1 : 0;
  return items.map((item) => fullName(kind, item, session.linked).slice(skipped));
}

const MOST_NAMES_COMPARED = 50_000;

/** For a name that matches nothing: where else it is, or what it nearly is. */
export function suggestObjects(kinds: readonly ObjectKind[], text: string, call: Call): string | undefined {
  const quoted = (names: readonly string[]): string => names.map((name) => `"${name}"`).join(", ");
  const find = (kind: ObjectKind, pattern: string, options?: FindOptions): string[] =>
    namesOf(kind, findAsSpelt(kind, pattern, options ?? {}, call).slice(0, MOST_NAMES_COMPARED), call);
  if (typographyFix(text)) return typographyFix(text);
  if (text.endsWith(",")) return "Separate names with spaces, not commas.";
  const others = call.session.isLinked ? (["clock", "port", "cell", "pin", "net"] as const) : [];
  const other = others.find((kind) => !kinds.includes(kind) && !hasWildcard(text) && find(kind, text).length > 0);
  if (other) return `There is a ${other} of that name.`;
  const levels = splitLevels(text, "/");
  const siblings = (count: number): string => [...levels.slice(0, -count), ...["*", "*"].slice(0, count)].join("/");
  const near = kinds.flatMap((kind) => {
    const names = find(kind, kind === "clock" || kind === "port" ? "*" : siblings(1));
    return names.length > 0 || levels.length < 2
      ? names
      : find(kind, [...levels.slice(0, -2), "*", levels.at(-1)].join("/"));
  });
  const deeper = kinds.flatMap((kind) => find(kind, text, { hierarchical: true })).slice(0, 3);
  if (deeper.length > 0) return `Further down there is ${quoted(deeper)}: give the path, or -hierarchical.`;
  const suggestion = didYouMean(text.replace(/[*?\\]/g, ""), near);
  if (suggestion || !kinds.includes("clock") || kinds.length > 1) return suggestion;
  return near.length > 0 ? `The clocks are ${quoted(near.slice(0, 10))}.` : "No clock is defined yet.";
}

/** For Tab: the names that start with `prefix`, one level at a time. */
export function completeNames(kind: ObjectKind, prefix: string, limit: number, call: Call): string[] {
  if (!call.session.isLinked && !kind.startsWith("lib")) return [];
  const find = (each: ObjectKind): readonly Item[] => findAsSpelt(each, `${prefix}*`, {}, call).slice(0, limit);
  if (kind === "lib_cell" && !prefix.includes("/")) return (find(kind) as Cell[]).map(({ name }) => name);
  const names = kind === "pin" && !prefix.includes("/") ? [] : namesOf(kind, find(kind), call);
  if (kind !== "pin" && kind !== "net" && kind !== "cell") return names;
  const parents = (find("cell") as number[]).filter((instance) => kind === "pin" || call.netlist.scopes.has(instance));
  return [...names, ...namesOf("cell", parents, call).map((name) => `${name}/`)];
}
