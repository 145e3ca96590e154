import { TclError, tooLarge } from "../errors.ts";
import { attempt } from "../flow.ts";
import { LIMITS } from "../limits.ts";
import { isSpace } from "../list-syntax.ts";
import { toIndex, toInteger } from "../numbers.ts";
import {
  asList,
  HostList,
  HostObject,
  isList,
  list,
  listElement,
  listLength,
  TclList,
  toList,
  toText,
  type Value,
} from "../values.ts";
import type { Builtins } from "./table.ts";

function trimForConcat(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  // An escaped space belongs to the last element.
  return text.slice(start, end < text.length && text[end - 1] === "\\" ? end + 1 : end);
}

function holdsHostValue(value: Value): boolean {
  if (value instanceof HostObject || value instanceof HostList) return true;
  return value instanceof TclList && value.peek().some(holdsHostValue);
}

/** Text with nothing that would mean more in a script than in a list. */
function isPlainList(value: Value): boolean {
  return !/[$[\];\n\\#"]|\{\*\}/.test(toText(value)) && !(attempt(() => asList(value)) instanceof TclError);
}

/**
 * Joins as lists where that means the same as joining the texts, so that `eval cmd $pins` keeps the pins typed.
 * With `asWords`, plain words count as lists too, which makes `set all [concat $all $one]` linear.
 */
export function concat(values: readonly Value[], asWords = false): Value {
  const others = values.filter((value) => !isList(value) && !(value instanceof HostObject) && toText(value) !== "");
  if (
    (asWords ? others.every((value) => /^[^\s{}[\]$;"\\#]+$/.test(toText(value))) : others.length === 0) ||
    (values.some(holdsHostValue) && others.every(isPlainList))
  ) {
    const [first = "", ...rest] = values;
    return asList(first).appended(rest.flatMap(toList));
  }
  return values
    .map((value) => trimForConcat(toText(value)))
    .filter((text) => text !== "")
    .join(" ");
}

/** Index arguments: several words, or one word that is a list of indices. */
function indexPath(words: readonly Value[]): readonly Value[] {
  if (words.length !== 1 || typeof words[0] === "number") return words;
  const path = attempt(() => asList(words[0]));
  return path instanceof TclList ? path.toArray() : words;
}

function lindex(value: Value, path: readonly Value[]): Value {
  let element = value;
  for (const word of path) {
    const length = listLength(element);
    const index = toIndex(word, length - 1);
    element = index >= 0 && index < length ? listElement(element, index) : "";
  }
  return element;
}

function lset(container: Value, path: readonly Value[], value: Value): Value {
  if (path.length === 0) return value;
  const items = asList(container);
  const index = toIndex(path[0], items.length - 1);
  if (index < 0 || index > items.length)
    throw new TclError("list index out of range", { errorCode: "TCL OPERATION LSET BADINDEX" });
  const element = lset(items.peek()[index] ?? "", path.slice(1), value);
  return index === items.length ? items.appended([element]) : items.replaced(index, element);
}

function slice(value: Value, start: number, end: number): Value {
  if (!(value instanceof HostList)) return list(asList(value).peek().slice(start, Math.max(start, end)));
  return list(
    Array.from({ length: Math.max(0, Math.min(end, value.length) - start) }, (_, offset) => value.at(start + offset)),
  );
}

function splice(items: readonly Value[], start: number, end: number, inserted: readonly Value[]): Value {
  const head = items.slice(0, start);
  return list(inserted.length === 0 && end >= items.length ? head : head.concat(inserted, items.slice(end)));
}

function split(text: string, separators: string): string[] {
  if (text === "") return [];
  const tooMany = LIMITS.listLength + 1;
  if (separators === "" && text.length >= tooMany) throw tooLarge("list");
  if (separators === "") return [...text];
  if (separators.length === 1) return text.split(separators, tooMany);
  return text.split(new RegExp(`[${separators.replace(/[\\\]^-]/g, "\\$&")}]`, "u"), tooMany);
}

export const listCommands: Builtins = {
  "list ?arg ...?": (_, args) => list(args.slice()),
  "llength list": (_, args) => listLength(args[0]),
  "lindex list ?index ...?": (_, args) => lindex(args[0], indexPath(args.slice(1))),
  "lrange list first last": (_, [value, first, last]) => {
    const end = listLength(value) - 1;
    return slice(value, Math.max(0, toIndex(first, end)), toIndex(last, end) + 1);
  },
  "lappend varName ?value ...?": ({ frame }, args) => {
    const name = toText(args[0]);
    const old = frame.peek(name) ?? "";
    const items = asList(old);
    return frame.set(name, args.length === 1 ? old : items.appended(args.slice(1)));
  },
  "linsert list index ?element ...?": (_, [value, index, ...elements]) => {
    const items = asList(value).peek();
    const at = Math.max(0, toIndex(index, items.length));
    return splice(items, at, at, elements);
  },
  "lreplace list first last ?element ...?": (_, [value, first, last, ...elements]) => {
    const items = asList(value).peek();
    const start = Math.max(0, toIndex(first, items.length - 1));
    return splice(items, start, Math.max(start, toIndex(last, items.length - 1) + 1), elements);
  },
  "lset listVar ?index? ?index ...? value": ({ frame }, args) => {
    const name = toText(args[0]);
    return frame.set(name, lset(frame.get(name), indexPath(args.slice(1, -1)), args[args.length - 1]));
  },
  "lassign list ?varName ...?": ({ frame }, [value, ...names]) => {
    const items = toList(value);
    for (const [index, name] of names.entries()) frame.set(toText(name), items[index] ?? "");
    return list(items.slice(names.length));
  },
  "lrepeat count ?value ...?": (_, [times, ...values]) => {
    const count = toInteger(times);
    if (count < 0) throw new TclError(`bad count "${count}": must be integer >= 0`);
    if (count * values.length > LIMITS.listLength) throw tooLarge("list");
    return list(Array.from({ length: count * values.length }, (_, index) => values[index % values.length]));
  },
  "lreverse list": (_, [value]) => list(asList(value).peek().toReversed()),
  "concat ?arg ...?": (_, args) => concat(args, true),
  "join list ?joinString?": (_, [value, separator = " "]) => asList(value).peek().map(toText).join(toText(separator)),
  "split string ?splitChars?": (_, [text, separators = " \t\n\r"]) => list(split(toText(text), toText(separators))),
};
