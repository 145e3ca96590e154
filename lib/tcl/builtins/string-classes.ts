import { choose } from "../choices.ts";
import { wrongArguments } from "../errors.ts";
import { attempt } from "../flow.ts";
import type { Interpreter } from "../interpreter.ts";
import { ListSyntaxError } from "../list-syntax.ts";
import { asNumber, booleanWord, isInteger } from "../numbers.ts";
import { CHARACTER_CLASSES } from "../regexp-syntax.ts";
import { listLength, toText, type Value } from "../values.ts";

const classNames = (
  "alnum alpha ascii control boolean digit double entier false graph integer list lower print punct space true upper " +
  "wideinteger wordchar xdigit"
).split(" ");

const INTEGER_PREFIX = /^\s*[+-]?(?:0x[\da-f]+|0b[01]+|0o[0-7]+|0[0-7]*|\d+)\s*/i;
const DOUBLE_PREFIX =
  /^\s*[+-]?(?:0x[\da-f]+|(?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+|0[0-7]*|\d+|inf(?:inity)?)\s*/i;
const INTEGER_BOUNDS: Readonly<Record<string, bigint>> = { integer: 1n << 32n, wideinteger: 1n << 64n };
const outsideClass = new Map<string, RegExp>();

/** Where the value stops being of the class (-1 for an integer that is too large), or undefined if it is of it. */
function failure(name: string, value: Value): number | undefined {
  if (name === "list") {
    const error = attempt(() => listLength(value));
    return error instanceof ListSyntaxError ? error.offset : undefined;
  }
  const text = toText(value);
  if (name === "boolean" || name === "true" || name === "false") {
    const truth = text === "0" || text === "1" ? text === "1" : booleanWord(text);
    return truth !== undefined && (name === "boolean" || String(truth) === name) ? undefined : 0;
  }
  if (name === "double") return asNumber(value) === undefined ? (DOUBLE_PREFIX.exec(text)?.[0].length ?? 0) : undefined;
  if (name === "entier" || name in INTEGER_BOUNDS) {
    const number = asNumber(value);
    if (!isInteger(number)) return INTEGER_PREFIX.exec(text)?.[0].length ?? 0;
    return name === "entier" || (number < INTEGER_BOUNDS[name] && number > -INTEGER_BOUNDS[name]) ? undefined : -1;
  }
  const outside =
    outsideClass.get(name) ?? new RegExp(`[^${CHARACTER_CLASSES[name === "control" ? "cntrl" : name]}]`, "u");
  outsideClass.set(name, outside);
  return outside.exec(text)?.index;
}

export function stringIs(interpreter: Interpreter, args: readonly Value[], command: string): Value {
  const name = choose(args[0], classNames, "class");
  let strict = false;
  let failVariable: Value | undefined;
  for (let at = 1; at < args.length - 1; at++) {
    if (choose(args[at], ["-strict", "-failindex"]) === "-strict") strict = true;
    else if (++at < args.length - 1) failVariable = args[at];
    else throw wrongArguments(`${command} ${name} ?-strict? ?-failindex var? str`);
  }
  const value = args[args.length - 1];
  const index = name !== "list" && toText(value) === "" ? (strict ? 0 : undefined) : failure(name, value);
  if (index === undefined) return 1;
  if (failVariable !== undefined) interpreter.frame.set(toText(failVariable), index);
  return 0;
}
