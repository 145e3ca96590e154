import { compareText } from "../arithmetic.ts";
import { choose } from "../choices.ts";
import { TclError } from "../errors.ts";
import { invoke } from "../evaluator.ts";
import { valueOrThrow } from "../flow.ts";
import { globMatch } from "../glob-match.ts";
import type { Interpreter } from "../interpreter.ts";
import { asNumber, isInteger, toBigInteger, toDouble, toIndex, toInteger } from "../numbers.ts";
import { compileRegexp } from "../regexp.ts";
import { asList, list, toList, toText, type Value } from "../values.ts";
import type { Builtins } from "./table.ts";

function digitsEnd(text: string, from: number): number {
  let at = from;
  while (text[at] >= "0" && text[at] <= "9") at++;
  return at;
}

/** Runs of digits compare as numbers; case and leading zeros only break ties. */
function compareDictionary(a: string, b: string): number {
  let tie = 0;
  let left = 0;
  let right = 0;
  while (left < a.length && right < b.length) {
    const leftEnd = digitsEnd(a, left);
    const rightEnd = digitsEnd(b, right);
    if (leftEnd > left && rightEnd > right) {
      const zeros = leftEnd - left - (rightEnd - right);
      while (a[left] === "0" && left + 1 < leftEnd) left++;
      while (b[right] === "0" && right + 1 < rightEnd) right++;
      const order =
        leftEnd - left - (rightEnd - right) || compareText(a.slice(left, leftEnd), b.slice(right, rightEnd));
      if (order !== 0) return order;
      tie ||= zeros;
      [left, right] = [leftEnd, rightEnd];
    } else if (a[left++] !== b[right++]) {
      const order = compareText(a[left - 1].toLowerCase(), b[right - 1].toLowerCase());
      if (order !== 0) return order;
      tie ||= compareText(a[left - 1], b[right - 1]);
    }
  }
  return a.length - left - (b.length - right) || tie;
}

/** What the options of `lsort` and `lsearch` say; of those that exclude each other the last one wins. */
interface Settings {
  type: string;
  style: string;
  sign: number;
  readonly given: Map<string, Value>;
  path: readonly Value[];
}

const MISSING_VALUES: Readonly<Record<string, string>> = {
  "-command": '"-command" option must be followed by comparison command',
  "-index": '"-index" option must be followed by list index',
  "-stride": '"-stride" option must be followed by stride length',
  "-start": "missing starting index",
};

function readSettings(words: readonly Value[], names: readonly string[]): Settings {
  const settings: Settings = { type: "-ascii", style: "-glob", sign: 1, given: new Map(), path: [] };
  for (let at = 0; at < words.length; at++) {
    const option = choose(words[at], names);
    if (option in MISSING_VALUES && ++at >= words.length) throw new TclError(MISSING_VALUES[option]);
    settings.given.set(option, words[at]);
    if (["-ascii", "-dictionary", "-integer", "-real", "-command"].includes(option)) settings.type = option;
    else if (["-exact", "-glob", "-regexp", "-sorted", "-bisect"].includes(option)) settings.style = option;
    else if (option === "-increasing" || option === "-decreasing") settings.sign = option === "-increasing" ? 1 : -1;
    else if (option === "-index") settings.path = toList(words[at]);
  }
  for (const index of settings.path) {
    if (toIndex(index, 2 ** 31) < 0 || toIndex(index, 2 ** 31) > 2 ** 31) {
      throw new TclError(`index "${toText(index)}" cannot select an element from any list`);
    }
  }
  return settings;
}

/** The part of an element that `-index` selects; `found` receives the indices that led there. */
function select(element: Value, path: readonly Value[], found?: Value[]): Value {
  let selected = element;
  for (const word of path) {
    const items = asList(selected).peek();
    const index = toIndex(word, items.length - 1);
    if (index < 0 || index >= items.length)
      throw new TclError(`element ${index} missing from sublist "${toText(selected)}"`);
    found?.push(index);
    selected = items[index];
  }
  return selected;
}

interface Ordering {
  key(value: Value): Value;
  compare(a: Value, b: Value): number;
}

function ordering(interpreter: Interpreter, { type, given }: Settings): Ordering {
  const natural = (a: Value, b: Value): number => (a < b ? -1 : a > b ? 1 : 0);
  if (type === "-integer") return { key: toBigInteger, compare: natural };
  if (type === "-real") return { key: toDouble, compare: natural };
  if (type === "-dictionary") return { key: toText, compare: (a, b) => compareDictionary(a as string, b as string) };
  if (type === "-ascii")
    return { key: given.has("-nocase") ? (value) => toText(value).toLowerCase() : toText, compare: natural };
  const [head = "", ...prefix] = toList(given.get("-command") ?? "");
  const compare = (a: Value, b: Value): number => {
    const order = asNumber(valueOrThrow(invoke(interpreter, head, [...prefix, a, b])));
    if (!isInteger(order)) throw new TclError("-compare command returned non-integer result");
    return Number(order);
  };
  return { key: (value) => value, compare };
}

const SORT_OPTIONS =
  "-ascii -command -decreasing -dictionary -increasing -index -indices -integer -nocase -real -stride -unique".split(
    " ",
  );

function lsort(interpreter: Interpreter, args: readonly Value[]): Value {
  const settings = readSettings(args.slice(0, -1), SORT_OPTIONS);
  const { given, sign } = settings;
  const items = toList(args[args.length - 1]);
  const stride = toInteger(given.get("-stride") ?? 1);
  if (given.has("-stride") && stride < 2) throw new TclError("stride length must be at least 2");
  if (items.length % stride !== 0) throw new TclError("list size must be a multiple of the stride length");
  const offset = stride > 1 ? toIndex(settings.path[0] ?? 0, stride - 1) : 0;
  if (offset < 0 || offset >= stride)
    throw new TclError('when used with "-stride", the leading "-index" value must be within the group');
  const path = settings.path.slice(stride > 1 ? 1 : 0);
  const { key, compare } = ordering(interpreter, settings);
  const keys = Array.from({ length: items.length / stride }, (_, group) =>
    key(select(items[group * stride + offset], path)),
  );
  let order = keys.map((_, group) => group);
  order.sort((a, b) => {
    interpreter.tick();
    // The earlier element goes first to a `-command`, as in tclsh.
    return a < b ? sign * compare(keys[a], keys[b]) : -sign * compare(keys[b], keys[a]);
  });
  if (given.has("-unique"))
    order = order.filter((group, at, all) => at + 1 === all.length || compare(keys[group], keys[all[at + 1]]) !== 0);
  const positions =
    stride === 1 ? order : order.flatMap((group) => Array.from({ length: stride }, (_, at) => group * stride + at));
  return list(given.has("-indices") ? positions : positions.map((position) => items[position]));
}

const searchOptions = (
  "-all -ascii -bisect -decreasing -dictionary -exact -glob -increasing -index -inline -integer -nocase -not -real " +
  "-regexp -sorted -start -subindices"
).split(" ");

function matcher(interpreter: Interpreter, settings: Settings, pattern: Value): (element: Value) => boolean {
  const ignoreCase = settings.given.has("-nocase");
  const text = toText(pattern);
  if (settings.style === "-glob") return (element) => globMatch(text, toText(element), ignoreCase);
  if (settings.style === "-regexp") {
    const regexp = compileRegexp(text, { ignoreCase });
    return (element) => regexp.test(toText(element));
  }
  const { key, compare } = ordering(interpreter, settings);
  const wanted = key(pattern);
  return (element) => compare(wanted, key(element)) === 0;
}

/** The first equal element of a sorted list or, with `-bisect`, the last one that is not after the pattern. */
function binarySearch(
  interpreter: Interpreter,
  settings: Settings,
  items: readonly Value[],
  start: number,
  pattern: Value,
): number[] {
  const { key, compare } = ordering(interpreter, settings);
  const wanted = key(pattern);
  const orderAt = (index: number): number => settings.sign * compare(key(select(items[index], settings.path)), wanted);
  const bisect = settings.style === "-bisect";
  let low = start;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (orderAt(middle) < (bisect ? 1 : 0)) low = middle + 1;
    else high = middle;
  }
  if (bisect) return low > 0 ? [low - 1] : [];
  return low < items.length && orderAt(low) === 0 ? [low] : [];
}

function lsearch(interpreter: Interpreter, args: readonly Value[]): Value {
  const settings = readSettings(args.slice(0, -2), searchOptions);
  const { given, style, path } = settings;
  const [all, negated, subindices, inline] = ["-all", "-not", "-subindices", "-inline"].map((option) =>
    given.has(option),
  );
  if (subindices && path.length === 0) throw new TclError("-subindices cannot be used without -index option");
  if (given.has("-bisect") && (all || negated)) throw new TclError("-bisect is not compatible with -all or -not");
  const items = asList(args[args.length - 2]).peek();
  const pattern = args[args.length - 1];
  const start = Math.max(0, toIndex(given.get("-start") ?? 0, items.length - 1));
  let found: number[] = [];
  if ((style === "-sorted" || style === "-bisect") && !all && !negated) {
    if (start < items.length) found = binarySearch(interpreter, settings, items, start, pattern);
  } else {
    const matches = matcher(interpreter, settings, pattern);
    for (let index = start; index < items.length && (all || found.length === 0); index++) {
      if (matches(select(items[index], path)) !== negated) found.push(index);
    }
  }
  const results = found.map((index): Value => {
    if (!subindices) return inline ? items[index] : index;
    const indices: Value[] = [index];
    const selected = select(items[index], path, indices);
    return inline ? (all ? selected : items[index]) : list(indices);
  });
  return all ? list(results) : (results[0] ?? (inline ? "" : -1));
}

export const sortingCommands: Builtins = {
  "lsort ?-option value ...? list": lsort,
  "lsearch ?-option value ...? list pattern": lsearch,
};
