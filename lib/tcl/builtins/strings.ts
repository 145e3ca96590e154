import { compareText } from "../arithmetic.ts";
import { choose } from "../choices.ts";
import { TclError, tooLarge, wrongArguments } from "../errors.ts";
import { globMatch } from "../glob-match.ts";
import { LIMITS } from "../limits.ts";
import { toIndex, toInteger } from "../numbers.ts";
import { toList, toText, type Value } from "../values.ts";
import { stringIs } from "./string-classes.ts";
import { type Builtins, flag } from "./table.ts";

/** Tcl changes case one character at a time, so the length never changes. */
function mapCase(text: string, change: (text: string) => string): string {
  if (/^[ -~\s]*$/.test(text)) return change(text);
  return text.replace(/./gs, (character) => (change(character).length === 1 ? change(character) : character));
}

const lower = (text: string): string => mapCase(text, (part) => part.toLowerCase());
const upper = (text: string): string => mapCase(text, (part) => part.toUpperCase());

function changeCase([value, first, last]: readonly Value[], change: (text: string) => string): string {
  const text = toText(value);
  if (first === undefined) return change(text);
  const start = Math.max(0, toIndex(first, text.length - 1));
  const end = (last === undefined ? start : toIndex(last, text.length - 1)) + 1;
  return end <= start ? text : text.slice(0, start) + change(text.slice(start, end)) + text.slice(end);
}

function isOption(word: Value, option: string): boolean {
  const text = toText(word);
  return text.length > 1 && option.startsWith(text);
}

function compare(args: readonly Value[], name: string): number {
  let [a, b] = args.slice(-2).map(toText);
  for (let at = 0; at < args.length - 2; at++) {
    if (choose(args[at], ["-nocase", "-length"]) === "-nocase") [a, b] = [lower(a), lower(b)];
    else {
      if (++at >= args.length - 2) throw wrongArguments(`${name} ?-nocase? ?-length int? string1 string2`);
      const length = toInteger(args[at]);
      if (length >= 0) [a, b] = [a.slice(0, length), b.slice(0, length)];
    }
  }
  return compareText(a, b);
}

/** Whether a command of two arguments was given `-nocase` before them. */
function ignoresCase(args: readonly Value[]): boolean {
  if (args.length === 3 && !isOption(args[0], "-nocase"))
    throw new TclError(`bad option "${toText(args[0])}": must be -nocase`);
  return args.length === 3;
}

function map(args: readonly Value[]): string {
  const fold = ignoresCase(args) ? lower : (text: string): string => text;
  const pairs = toList(args[args.length - 2]).map(toText);
  if (pairs.length % 2 !== 0) throw new TclError("char map list unbalanced");
  const text = toText(args[args.length - 1]);
  const searched = fold(text);
  const rules = pairs.flatMap((key, at) =>
    at % 2 === 0 && key !== ""
      ? [{ key: fold(key), replacement: pairs[at + 1], next: searched.indexOf(fold(key)) }]
      : [],
  );
  let result = "";
  for (let from = 0; ; ) {
    let first: (typeof rules)[number] | undefined;
    for (const rule of rules) {
      if (rule.next >= 0 && rule.next < from) rule.next = searched.indexOf(rule.key, from);
      if (rule.next >= 0 && (!first || rule.next < first.next)) first = rule;
    }
    if (!first) return result + text.slice(from);
    result += text.slice(from, first.next) + first.replacement;
    from = first.next + first.key.length;
  }
}

const TRIMMED_BY_DEFAULT =
  "\0\t\n\v\f\r \x85\xa0\u1680\u180e\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u200b\u2028\u2029\u202f\u205f\u2060\u3000\ufeff";

function trim([value, set = TRIMMED_BY_DEFAULT]: readonly Value[], side: "left" | "right" | "both"): string {
  const text = toText(value);
  const characters = toText(set);
  let start = 0;
  let end = text.length;
  if (side !== "right") while (start < end && characters.includes(text[start])) start++;
  if (side !== "left") while (end > start && characters.includes(text[end - 1])) end--;
  return text.slice(start, end);
}

function isWordCharacter(character: string | undefined): boolean {
  return character !== undefined && /[\p{L}\p{Nd}\p{Pc}]/u.test(character);
}

export const stringCommands: Builtins = {
  "length string": (_, [text]) => toText(text).length,
  "bytelength string": (_, [text]) => Buffer.byteLength(toText(text).replaceAll("\0", "00")),
  "cat ?string ...?": (_, args) => (args.length === 1 ? args[0] : args.map(toText).join("")),
  "index string charIndex": (_, [value, index]) => {
    const text = toText(value);
    return text[toIndex(index, text.length - 1)] ?? "";
  },
  "range string first last": (_, [value, first, last]) => {
    const text = toText(value);
    return text.slice(Math.max(0, toIndex(first, text.length - 1)), Math.max(0, toIndex(last, text.length - 1) + 1));
  },
  "replace string first last ?string?": (_, [value, first, last, replacement = ""]) => {
    const text = toText(value);
    const [start, end] = [first, last].map((index) => toIndex(index, text.length - 1));
    if (end < start || end < 0 || start >= text.length) return text;
    return text.slice(0, Math.max(0, start)) + toText(replacement) + text.slice(end + 1);
  },
  "compare ?-nocase? ?-length int? string1 string2": (_, args, name) => compare(args, name),
  "equal ?-nocase? ?-length int? string1 string2": (_, args, name) => flag(compare(args, name) === 0),
  "first needleString haystackString ?startIndex?": (_, [needle, haystack, start = 0]) => {
    const text = toText(haystack);
    const from = toIndex(start, text.length - 1);
    return toText(needle) === "" ? -1 : text.indexOf(toText(needle), from);
  },
  "last needleString haystackString ?startIndex?": (_, [needle, haystack, last = "end"]) => {
    const text = toText(haystack);
    const end = Math.max(0, toIndex(last, text.length - 1) + 1);
    return toText(needle) === "" ? -1 : text.slice(0, end).lastIndexOf(toText(needle));
  },
  "is class ?-strict? ?-failindex var? str": stringIs,
  "map ?-nocase? charMap string": (_, args) => map(args),
  "match ?-nocase? pattern string": (_, args) =>
    flag(globMatch(toText(args[args.length - 2]), toText(args[args.length - 1]), ignoresCase(args))),
  "repeat string count": (_, [value, times]) => {
    const text = toText(value);
    const count = Math.max(0, toInteger(times));
    if (text.length * count > LIMITS.stringLength) throw tooLarge("value");
    return text.repeat(count);
  },
  "reverse string": (_, [text]) => [...toText(text)].reverse().join(""),
  "tolower string ?first? ?last?": (_, args) => changeCase(args, lower),
  "toupper string ?first? ?last?": (_, args) => changeCase(args, upper),
  "totitle string ?first? ?last?": (_, args) =>
    changeCase(args, (text) => upper(text.slice(0, 1)) + lower(text.slice(1))),
  "trim string ?chars?": (_, args) => trim(args, "both"),
  "trimleft string ?chars?": (_, args) => trim(args, "left"),
  "trimright string ?chars?": (_, args) => trim(args, "right"),
  "wordstart string index": (_, [value, index]) => {
    const text = toText(value);
    let at = Math.max(0, Math.min(text.length - 1, toIndex(index, text.length - 1)));
    while (isWordCharacter(text[at]) && isWordCharacter(text[at - 1])) at--;
    return at;
  },
  "wordend string index": (_, [value, index]) => {
    const text = toText(value);
    let at = Math.max(0, toIndex(index, text.length - 1));
    while (isWordCharacter(text[at]) && isWordCharacter(text[at + 1])) at++;
    return Math.min(text.length, at + 1);
  },
};
