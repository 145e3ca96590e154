import { TclError, tooLarge } from "./errors.ts";
import type { Expression } from "./expression.ts";
import type { Interpreter } from "./interpreter.ts";
import { LIMITS } from "./limits.ts";
import { quote, splitList } from "./list-syntax.ts";
import type { Script } from "./parser.ts";
import type { Source, Span } from "./source.ts";

/**
 * Every value is a string in meaning and never changes. Read one with `toText`, `toList`, `toDouble` and their
 * like, never by its JavaScript type. A `number` is a Tcl integer if it is a safe integer, and otherwise a double.
 */
export type Value = string | number | bigint | TclObject;

/** A value whose text is made when first needed. */
export abstract class TclObject {
  abstract toString(): string;
}

export function toText(value: Value): string {
  if (typeof value === "string") return value;
  if (typeof value === "number" && !Number.isSafeInteger(value)) return formatDouble(value);
  return value.toString();
}

/** The shortest text that reads back as the same double, and never as an integer. */
function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "NaN" : value > 0 ? "Inf" : "-Inf";
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e17) return value.toExponential();
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

/** A double whose value is whole, which a bare `number` would show as an integer. */
export class WholeDouble extends TclObject {
  readonly value: number;

  constructor(value: number) {
    super();
    this.value = value;
  }

  toString(): string {
    return formatDouble(this.value);
  }
}

/** A Tcl double: `double(2)` reads "2.0", so dividing it does not truncate. */
export function double(value: number): number | WholeDouble {
  return Number.isSafeInteger(value) ? new WholeDouble(value) : value;
}

/** A word in braces. It knows where it was written, and keeps what it has been parsed into. */
export class Literal extends TclObject implements Span {
  readonly text: string;
  readonly source: Source;
  readonly start: number;
  readonly end: number;
  script: Script | undefined;
  expression: Expression | undefined;
  list: TclList | undefined;

  constructor(text: string, source: Source, start: number, end: number) {
    super();
    this.text = text;
    this.source = source;
    this.start = start;
    this.end = end;
  }

  toString(): string {
    return this.text;
  }
}

/** One thing of the host's, such as a pin. It stays itself in variables, lists and dicts; as a list it is one element. */
export abstract class HostObject extends TclObject {
  /** Serves `$object method ...`; `args` starts with the method. */
  invoke?(args: readonly Value[], interpreter: Interpreter): Value | undefined;
}

/** A collection of the host's. It acts as a list, and makes an element only when one is asked for. */
export abstract class HostList extends TclObject {
  abstract readonly length: number;
  abstract at(index: number): Value;
  /** Serves `$collection method ...`; `args` starts with the method. */
  invoke?(args: readonly Value[], interpreter: Interpreter): Value | undefined;

  toString(): string {
    return listText(toList(this));
  }
}

function listText(items: readonly Value[]): string {
  return items.map((item, index) => quote(toText(item), index === 0)).join(" ");
}

/*
 * Lists and dicts update in place without reference counts. The new version takes over the storage, and the old one
 * keeps only a link to it and how to undo the change. Nearly always the old one is garbage; if it is read after all,
 * it rebuilds a copy of its own. Storage is handed on only as often as it has elements, which bounds what a surviving
 * old version keeps alive and leaves an update O(1) amortised.
 */
const SPARE_HANDOVERS = 32;

export class TclList extends TclObject {
  readonly length: number;
  dict: TclDict | undefined;
  private items: Value[] | undefined;
  private text: string | undefined;
  private handovers = 0;
  private newer: TclList | undefined;
  private undoIndex = -1;
  private undoValue: Value = "";

  /** Takes ownership of `items`. */
  constructor(items: Value[]) {
    super();
    this.items = items;
    this.length = items.length;
  }

  /** The elements, valid only until a script runs or the list is updated. */
  peek(): readonly Value[] {
    return this.items ?? this.rebuild();
  }

  /** The elements, for keeps. */
  toArray(): readonly Value[] {
    const items = this.peek();
    this.handovers = 0;
    return items;
  }

  appended(values: readonly Value[]): TclList {
    if (this.length + values.length > LIMITS.listLength) throw tooLarge("list");
    return this.update((items) => {
      for (const value of values) items.push(value);
    });
  }

  replaced(index: number, value: Value): TclList {
    return this.update((items) => {
      this.undoIndex = index;
      this.undoValue = items[index];
      items[index] = value;
    });
  }

  private update(change: (items: Value[]) => void): TclList {
    const own = this.items ?? this.rebuild();
    const handOver = this.handovers > 0;
    const items = handOver ? own : own.slice();
    change(items);
    const next = new TclList(items);
    next.handovers = handOver ? this.handovers - 1 : items.length + SPARE_HANDOVERS;
    if (handOver) {
      this.newer = next;
      this.items = undefined;
    } else this.undoIndex = -1;
    return next;
  }

  private rebuild(): Value[] {
    const chain: TclList[] = [];
    let newest: TclList = this;
    for (; newest.newer; newest = newest.newer) chain.push(newest);
    const items = newest.peek().slice(0, this.length);
    for (const version of chain.reverse()) {
      if (version.undoIndex >= 0 && version.undoIndex < this.length) items[version.undoIndex] = version.undoValue;
    }
    this.items = items;
    this.newer = undefined;
    this.undoIndex = -1;
    this.handovers = 0;
    return items;
  }

  toString(): string {
    return (this.text ??= listText(this.peek()));
  }
}

export interface DictEntry {
  readonly key: Value;
  readonly value: Value;
  /** Rises with insertion, so that undoing a removal can put the entry back in its place. */
  readonly order: number;
}

export class TclDict extends TclObject {
  list: TclList | undefined;
  private map: Map<string, DictEntry> | undefined;
  private nextOrder: number;
  private text: string | undefined;
  private handovers = 0;
  private newer: TclDict | undefined;
  private undoKey = "";
  private undoEntry: DictEntry | undefined;

  private constructor(map: Map<string, DictEntry>, nextOrder: number) {
    super();
    this.map = map;
    this.nextOrder = nextOrder;
  }

  static from(pairs: Iterable<readonly [Value, Value]>): TclDict {
    const map = new Map<string, DictEntry>();
    for (const [key, value] of pairs) {
      const name = toText(key);
      map.set(name, { key, value, order: map.get(name)?.order ?? map.size });
    }
    return new TclDict(map, map.size);
  }

  get size(): number {
    return this.peek().size;
  }

  get(key: Value): Value | undefined {
    return this.peek().get(toText(key))?.value;
  }

  entries(): DictEntry[] {
    return [...this.peek().values()];
  }

  /** A dict with the key set, or removed if `value` is undefined. */
  with(key: Value, value: Value | undefined): TclDict {
    const name = toText(key);
    const own = this.peek();
    const handOver = this.handovers > 0;
    const map = handOver ? own : new Map(own);
    const old = map.get(name);
    if (value === undefined) map.delete(name);
    else map.set(name, { key, value, order: old?.order ?? this.nextOrder });
    const next = new TclDict(map, this.nextOrder + 1);
    next.handovers = handOver ? this.handovers - 1 : map.size + SPARE_HANDOVERS;
    if (handOver) {
      this.newer = next;
      this.map = undefined;
      this.undoKey = name;
      this.undoEntry = old;
    }
    return next;
  }

  private peek(): Map<string, DictEntry> {
    if (this.map) return this.map;
    const chain: TclDict[] = [];
    let newest: TclDict = this;
    for (; newest.newer; newest = newest.newer) chain.push(newest);
    const map = new Map(newest.peek());
    for (const version of chain.reverse()) {
      if (version.undoEntry) map.set(version.undoKey, version.undoEntry);
      else map.delete(version.undoKey);
    }
    this.map = new Map([...map].sort((a, b) => a[1].order - b[1].order));
    this.newer = undefined;
    this.handovers = 0;
    return this.map;
  }

  toString(): string {
    return (this.text ??= listText(asList(this).peek()));
  }
}

/** A list of the values; it takes ownership of the array. */
export function list(items: readonly Value[]): TclList {
  if (items.length > LIMITS.listLength) throw tooLarge("list");
  return new TclList(items as Value[]);
}

export function dict(pairs: Iterable<readonly [Value, Value]>): TclDict {
  return TclDict.from(pairs);
}

/** A string cannot carry its parsed form, so the last few long ones are remembered: `lindex $text $i` stays O(1). */
const recentLists: { readonly text: string; readonly list: TclList }[] = [];
const RECENT_LIST_COUNT = 8;
const SHORTEST_REMEMBERED = 64;

function parseList(text: string, kind: "list" | "dict"): TclList {
  if (text.length < SHORTEST_REMEMBERED) return new TclList(splitList(text, kind));
  const index = recentLists.findIndex((recent) => recent.text === text);
  if (index === 0) return recentLists[0].list;
  const entry = index > 0 ? recentLists.splice(index, 1)[0] : { text, list: new TclList(splitList(text, kind)) };
  if (recentLists.unshift(entry) > RECENT_LIST_COUNT) recentLists.pop();
  return entry.list;
}

export function asList(value: Value, kind: "list" | "dict" = "list"): TclList {
  if (value instanceof TclList) return value;
  if (typeof value === "string") return parseList(value, kind);
  if (value instanceof Literal) return (value.list ??= new TclList(splitList(value.text, kind)));
  if (value instanceof TclDict) {
    return (value.list ??= new TclList(value.entries().flatMap((entry) => [entry.key, entry.value])));
  }
  if (value instanceof HostList) return new TclList(Array.from({ length: value.length }, (_, at) => value.at(at)));
  return new TclList([value]);
}

export function toList(value: Value): readonly Value[] {
  return asList(value).toArray();
}

export function listLength(value: Value): number {
  return value instanceof HostList ? value.length : asList(value).length;
}

/** The element at an index that is known to be in range. */
export function listElement(value: Value, index: number): Value {
  return value instanceof HostList ? value.at(index) : asList(value).peek()[index];
}

export function toDict(value: Value): TclDict {
  if (value instanceof TclDict) return value;
  const parsed = asList(value, "dict");
  if (parsed.length % 2 !== 0) {
    throw new TclError("missing value to go with key", { errorCode: "TCL VALUE DICTIONARY" });
  }
  return (parsed.dict ??= dict(pairsOf(parsed.peek())));
}

export function pairsOf(items: readonly Value[]): [Value, Value][] {
  const pairs: [Value, Value][] = [];
  for (let index = 0; index + 1 < items.length; index += 2) pairs.push([items[index], items[index + 1]]);
  return pairs;
}

/** Whether the value is held as a list (or dict, or collection), so that its elements may be typed. */
export function isList(value: Value): boolean {
  return value instanceof TclList || value instanceof HostList || value instanceof TclDict;
}

/** Converts JavaScript data: booleans become 1 and 0, arrays lists, maps and plain objects dicts, nothing "". */
export function fromJavaScript(data: unknown): Value {
  if (data === undefined || data === null) return "";
  if (typeof data === "boolean") return data ? 1 : 0;
  if (typeof data === "string" || typeof data === "number" || typeof data === "bigint") return data;
  if (data instanceof TclObject) return data;
  if (typeof data !== "object") return String(data);
  if (Symbol.iterator in data && !(data instanceof Map))
    return list(Array.from(data as Iterable<unknown>, fromJavaScript));
  const entries: [unknown, unknown][] = data instanceof Map ? [...data] : Object.entries(data);
  return dict(entries.map(([key, value]) => [fromJavaScript(key), fromJavaScript(value)]));
}
