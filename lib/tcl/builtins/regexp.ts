import { leadingOptions } from "../choices.ts";
import { TclError, wrongArguments } from "../errors.ts";
import type { Interpreter } from "../interpreter.ts";
import { toIndex } from "../numbers.ts";
import { compileRegexp } from "../regexp.ts";
import { list, toText, type Value } from "../values.ts";
import type { Builtins } from "./table.ts";

type Options = ReadonlyMap<string, Value>;

/** The first and last index of a group, for a match in text that starts at `offset`. */
export function groupIndices(match: RegExpExecArray, group: number, offset: number): Value {
  const range = match.indices?.[group];
  return list(range ? [offset + range[0], offset + range[1] - 1] : [-1, -1]);
}

/** Each match with the offset of the text that it was found in: like Tcl, every search sees only the rest. */
function* findMatches(
  interpreter: Interpreter,
  pattern: Value,
  text: string,
  options: Options,
  alsoAtEnd: boolean,
): Generator<[match: RegExpExecArray, offset: number]> {
  const settings = {
    ignoreCase: options.has("-nocase"),
    expanded: options.has("-expanded"),
    lineStop: options.has("-line") || options.has("-linestop"),
    lineAnchor: options.has("-line") || options.has("-lineanchor"),
    indices: options.has("-indices"),
  };
  const atLineStart = compileRegexp(toText(pattern), settings);
  let withinLine: RegExp | undefined;
  let offset = Math.max(0, toIndex(options.get("-start") ?? 0, text.length));
  if (alsoAtEnd && offset > text.length) return;
  do {
    interpreter.tick();
    const startsLine = offset === 0 || text[offset - 1] === "\n";
    const regexp = startsLine
      ? atLineStart
      : (withinLine ??= compileRegexp(toText(pattern), { ...settings, notAtLineStart: true }));
    const match = regexp.exec(text.slice(offset));
    if (!match) return;
    yield [match, offset];
    offset += match.index + (match[0].length || 1);
  } while (options.has("-all") && offset < text.length + (alsoAtEnd ? 1 : 0));
}

const REGEXP_OPTIONS = "-all -about -indices -inline -expanded -line -linestop -lineanchor -nocase -start --".split(
  " ",
);
const REGSUB_OPTIONS = "-all -nocase -expanded -line -linestop -lineanchor -start --".split(" ");

function regexp(interpreter: Interpreter, args: readonly Value[], name: string): Value {
  const [options, [pattern, subject, ...variables]] = leadingOptions(args, REGEXP_OPTIONS, { valued: ["-start"] });
  if (options.has("-about") && pattern !== undefined) {
    const groups = new RegExp(`${compileRegexp(toText(pattern)).source}|`, "u").exec("")?.length ?? 1;
    return list([groups - 1, ""]);
  }
  if (subject === undefined) throw wrongArguments(`${name} ?-option ...? exp string ?matchVar? ?subMatchVar ...?`);
  const inline: Value[] | undefined = options.has("-inline") ? [] : undefined;
  if (inline && variables.length > 0) throw new TclError("regexp match variables not allowed when using -inline");
  let count = 0;
  for (const [match, offset] of findMatches(interpreter, pattern, toText(subject), options, false)) {
    const part = (group: number): Value =>
      options.has("-indices") ? groupIndices(match, group, offset) : (match[group] ?? "");
    if (inline) for (const group of match.keys()) inline.push(part(group));
    for (const [group, variable] of variables.entries()) interpreter.frame.set(toText(variable), part(group));
    count++;
  }
  return inline ? list(inline) : count;
}

function regsub(interpreter: Interpreter, args: readonly Value[], name: string): Value {
  const [options, rest] = leadingOptions(args, REGSUB_OPTIONS, { valued: ["-start"] });
  if (rest.length < 3 || rest.length > 4) throw wrongArguments(`${name} ?-option ...? exp string subSpec ?varName?`);
  const [pattern, text, template, variable] = rest.map(toText);
  let result = "";
  let copied = 0;
  let count = 0;
  // An empty pattern matches before each character, but not after the last.
  const alsoAtEnd = !(pattern === "" && options.has("-all") && !/[&\\]/.test(template));
  for (const [match, offset] of findMatches(interpreter, pattern, text, options, alsoAtEnd)) {
    if (!alsoAtEnd && text === "") break;
    const expand = (token: string): string =>
      token === "&" ? match[0] : /\d/.test(token) ? (match[Number(token[1])] ?? "") : token[1];
    result += text.slice(copied, offset + match.index) + template.replace(/&|\\[\d&\\]/g, expand);
    copied = offset + match.index + match[0].length;
    count++;
  }
  result += text.slice(copied);
  if (variable === undefined) return result;
  interpreter.frame.set(variable, result);
  return count;
}

export const regexpCommands: Builtins = {
  "regexp ?-option ...? exp string ?matchVar? ?subMatchVar ...?": regexp,
  "regsub ?-option ...? exp string subSpec ?varName?": regsub,
};
