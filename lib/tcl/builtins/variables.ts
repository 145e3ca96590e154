import { binaryOperators } from "../arithmetic.ts";
import { choose } from "../choices.ts";
import { TclError } from "../errors.ts";
import { globMatch } from "../glob-match.ts";
import type { Interpreter } from "../interpreter.ts";
import { type Namespace, splitName } from "../namespace.ts";
import { toBigInteger } from "../numbers.ts";
import { compileRegexp } from "../regexp.ts";
import { list, pairsOf, toList, toText, type Value } from "../values.ts";
import { fireTraces, splitElement, Variable } from "../variables.ts";
import { type Builtins, flag } from "./table.ts";

export function increment(value: Value | undefined, by: Value = 1): Value {
  if (typeof value === "number" && by === 1 && Number.isSafeInteger(value + 1) && Number.isInteger(value))
    return value + 1;
  return binaryOperators["+"](toBigInteger(value ?? 0), toBigInteger(by));
}

/** The variable of that name in the namespace itself, never a global of the same name. */
export function namespaceVariable(namespace: Namespace, name: string, verb: string): Variable {
  const [qualifier, tail] = splitName(name);
  const table = namespace.find(qualifier)?.variables;
  if (!table) throw new TclError(`can't ${verb} "${name}": parent namespace doesn't exist`);
  const variable = table.get(tail) ?? new Variable();
  table.set(tail, variable);
  return variable.target;
}

function variableCommand(interpreter: Interpreter, args: readonly Value[]): Value {
  const { frame } = interpreter;
  for (let at = 0; at < args.length; at += 2) {
    const name = toText(args[at]);
    if (splitElement(name)[1] !== undefined)
      throw new TclError(`can't define "${name}": name refers to an element in an array`);
    const variable = namespaceVariable(frame.namespace, name, frame.locals ? "access" : "define");
    variable.declared = true;
    const [, tail] = splitName(name);
    if (frame.locals) frame.link(tail, variable);
    if (at + 1 < args.length) frame.set(frame.locals ? tail : name, args[at + 1]);
  }
  return "";
}

/** The elements of an array that are set, once its `array` traces have run; undefined if it is no array. */
function elementNames(
  interpreter: Interpreter,
  nameWord: Value,
  pattern?: Value,
  mode = "-glob",
): string[] | undefined {
  const name = toText(nameWord);
  const variable = interpreter.frame.find(name);
  if (variable?.traces && variable.value === undefined) fireTraces(variable, undefined, name, undefined, "array");
  if (!variable?.elements) return undefined;
  const wanted = pattern === undefined ? undefined : toText(pattern);
  if (wanted !== undefined && (mode === "-exact" || (mode === "-glob" && !/[*?[\\]/.test(wanted)))) {
    return variable.elements.get(wanted)?.exists ? [wanted] : [];
  }
  const names: string[] = [];
  for (const [key, element] of variable.elements) if (element.exists) names.push(key);
  if (wanted === undefined) return names;
  return names.filter((key) => (mode === "-regexp" ? compileRegexp(wanted).test(key) : globMatch(wanted, key)));
}

function requireArray(interpreter: Interpreter, name: Value, pattern?: Value): string[] {
  const names = elementNames(interpreter, name, pattern);
  if (!names) throw new TclError(`"${toText(name)}" isn't an array`);
  return names;
}

class ArraySearches {
  readonly remaining = new Map<string, string[]>();
}

function search(interpreter: Interpreter, [name, id]: readonly Value[]): string[] {
  const remaining = interpreter.state(ArraySearches).remaining.get(toText(id));
  if (remaining && toText(id).endsWith(`-${toText(name)}`)) return remaining;
  requireArray(interpreter, name);
  throw new TclError(`couldn't find search "${toText(id)}"`);
}

export const variableCommands: Builtins = {
  "set varName ?newValue?": ({ frame }, args) =>
    args.length === 1 ? frame.get(toText(args[0])) : frame.set(toText(args[0]), args[1]),
  "unset ?-nocomplain? ?--? ?name ...?": ({ frame }, args) => {
    const names = args.map(toText);
    const quiet = names[0] === "-nocomplain" && names.shift() !== undefined;
    if (names[0] === "--") names.shift();
    for (const name of names) frame.unset(name, !quiet);
    return "";
  },
  "incr varName ?increment?": ({ frame }, args) => {
    const name = toText(args[0]);
    return frame.set(name, increment(frame.peek(name), args[1]));
  },
  "append varName ?value ...?": ({ frame }, args) => {
    const name = toText(args[0]);
    if (args.length === 1) return frame.get(name);
    // Unlike lappend, append fires no read traces; `env` alone is read through one.
    const [whole, index] = splitElement(name);
    const variable = frame.find(whole);
    const isTraced = variable?.traces?.every((trace) => trace.script !== undefined);
    let text = toText(
      (isTraced ? (index === undefined ? variable : variable?.elements?.get(index))?.value : frame.peek(name)) ?? "",
    );
    for (let at = 1; at < args.length; at++) text += toText(args[at]);
    return frame.set(name, text);
  },
  "global ?varName ...?": ({ frame, globalFrame }, args) => {
    if (frame.locals)
      for (const name of args.map(toText))
        frame.link(splitName(name)[1], globalFrame.ensure(name, undefined, "access"));
    return "";
  },
  "variable ?name value ...? ?name?": variableCommand,
  "parray arrayName ?pattern?": (interpreter, [array, pattern]) => {
    const labels = requireArray(interpreter, array, pattern)
      .sort()
      .map((key) => `${toText(array)}(${key})`);
    const width = labels.reduce((widest, label) => Math.max(widest, label.length), 0);
    for (const label of labels)
      interpreter.output.stdout(`${label.padEnd(width)} = ${toText(interpreter.frame.get(label))}\n`);
    return "";
  },
};

export const arrayCommands: Builtins = {
  "exists arrayName": (interpreter, [name]) => flag(elementNames(interpreter, name, "") !== undefined),
  "size arrayName": (interpreter, [name]) => elementNames(interpreter, name)?.length ?? 0,
  "names arrayName ?mode? ?pattern?": (interpreter, [name, ...rest]) => {
    const mode = rest.length === 2 ? choose(rest[0], ["-exact", "-glob", "-regexp"]) : "-glob";
    return list(elementNames(interpreter, name, rest.at(-1), mode) ?? []);
  },
  "get arrayName ?pattern?": (interpreter, [name, pattern]) =>
    list(
      (elementNames(interpreter, name, pattern) ?? []).flatMap((key) => {
        const value = interpreter.frame.peek(toText(name), key);
        return value === undefined ? [] : [key, value];
      }),
    ),
  "set arrayName list": (interpreter, [nameWord, contents]) => {
    const name = toText(nameWord);
    elementNames(interpreter, name, "");
    const items = toList(contents);
    if (items.length % 2 !== 0) throw new TclError("list must have an even number of elements");
    if (splitElement(name)[1] !== undefined) throw new TclError(`can't set "${name}": variable isn't array`);
    for (const [key, value] of pairsOf(items)) interpreter.frame.set(name, value, toText(key));
    const variable = interpreter.frame.ensure(name);
    if (variable.value !== undefined || variable.isElement)
      throw new TclError(`can't array set "${name}": variable isn't array`);
    variable.elements ??= new Map();
    return "";
  },
  "unset arrayName ?pattern?": (interpreter, [name, pattern]) => {
    const keys = elementNames(interpreter, name, pattern ?? "");
    if (keys && pattern === undefined) interpreter.frame.unset(toText(name));
    else for (const key of keys ?? []) interpreter.frame.unset(`${toText(name)}(${key})`, false);
    return "";
  },
  "startsearch arrayName": (interpreter, [name]) => {
    const { remaining } = interpreter.state(ArraySearches);
    let number = 1;
    while (remaining.has(`s-${number}-${toText(name)}`)) number++;
    const id = `s-${number}-${toText(name)}`;
    remaining.set(id, requireArray(interpreter, name).reverse());
    return id;
  },
  "anymore arrayName searchId": (interpreter, args) => flag(search(interpreter, args).length > 0),
  "nextelement arrayName searchId": (interpreter, args) => search(interpreter, args).pop() ?? "",
  "donesearch arrayName searchId": (interpreter, args) => {
    search(interpreter, args);
    interpreter.state(ArraySearches).remaining.delete(toText(args[1]));
    return "";
  },
};
