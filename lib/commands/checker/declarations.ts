import { didYouMean } from "../../support/suggest.ts";
import { type Interpreter, list, TclError, toBoolean, toList, toText, type Value } from "../../tcl/index.ts";
import { Argument } from "../framework/argument.ts";
import { arg, type Command } from "../framework/index.ts";

const TYPES = ["Flag", "String", "Unknown", "Int", "Float", "Enum", "List"];

function holds(interpreter: Interpreter, test: string, variable: string, value: Value): boolean {
  return toBoolean(interpreter.call("apply", list([variable, list(["expr", test])]), value));
}

/** The same argument with a test of its value, which the expression knows as `$variable`. */
function tested(
  base: Argument<unknown>,
  test: string,
  variable: "par" | "length",
  interpreter: Interpreter,
): Argument<unknown> {
  return new Argument(base.traits, (word, converter) => {
    const converted = base.convert(word, converter);
    if (holds(interpreter, test, variable, variable === "par" ? word : toList(word).length)) return converted;
    throw new TclError(`"${toText(word)}" does not satisfy ${test}`);
  });
}

function listArgument(extras: readonly string[], interpreter: Interpreter): Argument<unknown> {
  let argument: Argument<unknown> = arg.list<unknown>(extras.includes("type_Float") ? arg.number("") : arg.text(""));
  for (const extra of extras) {
    if (extra.startsWith("length(")) argument = tested(argument, extra.slice("length".length), "length", interpreter);
    else if (extra !== "dup" && extra !== "type_Float") {
      throw new TclError(`a List cannot have "${extra}"`, { fix: "It may have dup, type_Float and {length(...)}." });
    }
  }
  return extras.includes("dup") ? argument.repeated() : argument;
}

function declaredArgument(type: string, extra: Value, interpreter: Interpreter): Argument<unknown> {
  if (!TYPES.includes(type))
    throw new TclError(`there is no type "${type}"`, {
      fix: didYouMean(type, TYPES) ?? `The types are ${TYPES.join(", ")}.`,
    });
  if (type === "Flag") return arg.flag("");
  if (type === "Enum") return arg.choice(toList(extra).map(toText), "");
  if (type === "List") return listArgument(toList(extra).map(toText), interpreter);
  if (type === "String" || type === "Unknown") return arg.text("");
  return tested(type === "Int" ? arg.integer("") : arg.number(""), toText(extra) || "1", "par", interpreter);
}

/** The command that `sdc::declare name {{key type extra} ...} condition` describes. */
export function declaredCommand(
  name: string,
  descriptions: Value,
  condition: string,
  interpreter: Interpreter,
): Omit<Command, "since"> {
  const options: Record<string, Argument<unknown>> = {};
  const positionals: Record<string, Argument<unknown>> = {};
  for (const description of toList(descriptions)) {
    const [keyWord, type, extra = "", ...rest] = toList(description);
    if (type === undefined || rest.length > 0)
      throw new TclError(`expected {key type ?extra?} but got {${toText(description)}}`);
    const key = toText(keyWord);
    (key.startsWith("-") ? options : positionals)[key.replace(/^-/, "")] = declaredArgument(
      toText(type),
      extra,
      interpreter,
    );
  }
  const parameter = /param\(([^()]*)\)/g;
  for (const [, key] of condition.matchAll(parameter)) {
    if (!Object.hasOwn(key.startsWith("-") ? options : positionals, key.replace(/^-/, ""))) {
      throw new TclError(`the condition of ${name} names ${key}, which it does not declare`);
    }
  }
  const validate = (args: Readonly<Record<string, unknown>>): void => {
    const isGiven = (key: string): boolean => {
      const argument = options[key] ?? positionals[key];
      return argument.traits.isRepeated
        ? (args[key] as unknown[]).length > 0
        : args[key] !== undefined && args[key] !== false;
    };
    const test = condition.replace(parameter, (_, key: string) => (isGiven(key.replace(/^-/, "")) ? "1" : "0"));
    if (!toBoolean(interpreter.call("expr", test)))
      throw new TclError(`${name}: the arguments must satisfy ${condition.replace(/\s+/g, " ").trim()}`);
  };
  return { name, summary: "", example: "", role: "change", options, positionals, validate, run() {} };
}
