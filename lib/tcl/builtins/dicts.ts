import { didYouMean } from "../../support/suggest.ts";
import { choose } from "../choices.ts";
import { TclError, wrongArguments } from "../errors.ts";
import { attempt, CODES, Flow, type Outcome } from "../flow.ts";
import { globMatch } from "../glob-match.ts";
import type { Interpreter } from "../interpreter.ts";
import { toBoolean } from "../numbers.ts";
import {
  asList,
  type DictEntry,
  dict,
  list,
  pairsOf,
  type TclDict,
  toDict,
  toList,
  toText,
  type Value,
} from "../values.ts";
import { afterLoop, endsLoop } from "./control.ts";
import { type Builtins, flag } from "./table.ts";
import { increment } from "./variables.ts";

const MOST_SUGGESTION_CANDIDATES = 200;

function required(container: TclDict, key: Value): Value {
  const value = container.get(key);
  if (value !== undefined) return value;
  const keys = container.size > MOST_SUGGESTION_CANDIDATES ? [] : container.entries().map((entry) => toText(entry.key));
  throw new TclError(`key "${toText(key)}" not known in dictionary`, {
    fix: didYouMean(toText(key), keys),
    errorCode: list(["TCL", "LOOKUP", "DICT", key]),
  });
}

function getPath(value: Value, keys: readonly Value[]): Value {
  return keys.reduce((inner, key) => required(toDict(inner), key), value);
}

/** Sets the value at a path of keys, or removes it if `value` is undefined. */
function setPath(container: Value, keys: readonly Value[], value: Value | undefined): Value {
  const outer = toDict(container);
  if (keys.length === 1) return outer.with(keys[0], value);
  const inner = value === undefined ? required(outer, keys[0]) : (outer.get(keys[0]) ?? "");
  return outer.with(keys[0], setPath(inner, keys.slice(1), value));
}

function modify({ frame }: Interpreter, nameWord: Value, change: (old: TclDict) => Value): Value {
  const name = toText(nameWord);
  return frame.set(name, change(toDict(frame.peek(name) ?? "")));
}

function withAll(container: TclDict, changes: readonly (readonly [Value, Value | undefined])[]): TclDict {
  return changes.reduce((result, [key, value]) => result.with(key, value), container);
}

/** Runs the body for each entry; returns the flow that ended the loop early, if any. */
function iterate(
  interpreter: Interpreter,
  [variables, container, body]: readonly Value[],
  collect?: (entry: DictEntry, result: Value, keyName: string) => void,
): Flow | undefined {
  const names = toList(variables).map(toText);
  if (names.length !== 2) throw new TclError("must have exactly two variable names");
  for (const entry of toDict(container).entries()) {
    interpreter.tick();
    interpreter.frame.set(names[0], entry.key);
    interpreter.frame.set(names[1], entry.value);
    const outcome = interpreter.execute(body);
    if (endsLoop(outcome)) return outcome;
    if (!((outcome as Outcome) instanceof Flow)) collect?.(entry, outcome, names[0]);
  }
  return undefined;
}

function filter(interpreter: Interpreter, [container, type, ...rest]: readonly Value[], name: string): Outcome {
  const by = choose(type, ["key", "script", "value"], "filterType");
  if (by !== "script") {
    const kept = toDict(container)
      .entries()
      .filter((entry) => rest.some((pattern) => globMatch(toText(pattern), toText(entry[by]))));
    return dict(kept.map(({ key, value }) => [key, value]));
  }
  if (rest.length !== 2) throw wrongArguments(`${name} dictionary script {keyVarName valueVarName} filterScript`);
  const pairs: [Value, Value][] = [];
  const flow = iterate(interpreter, [rest[0], container, rest[1]], ({ key, value }, result) => {
    if (toBoolean(result)) pairs.push([key, value]);
  });
  return flow ? afterLoop(flow, dict(pairs)) : dict(pairs);
}

/** Runs a body with keys bound to variables, then writes the variables back, however the body ended. */
function withVariables(
  interpreter: Interpreter,
  name: string,
  path: readonly Value[],
  bindings: [Value, Value][],
  body: Value,
): Outcome {
  const { frame } = interpreter;
  const before = toDict(getPath(frame.get(name), path));
  for (const [key, variable] of bindings) {
    const value = before.get(key);
    if (value === undefined) frame.unset(toText(variable), false);
    else frame.set(toText(variable), value);
  }
  const ending = attempt(() => interpreter.execute(body));
  const outer = frame.peek(name);
  const inner = path.reduce<Value | undefined>(
    (value, key) => (value === undefined ? value : toDict(value).get(key)),
    outer,
  );
  if (outer !== undefined && inner !== undefined) {
    const updated = withAll(
      toDict(inner),
      bindings.map(([key, variable]) => [key, frame.peek(toText(variable))]),
    );
    frame.set(name, path.length === 0 ? updated : setPath(outer, path, updated));
  }
  if (ending instanceof TclError) throw ending;
  return ending;
}

function column(container: Value, part: "key" | "value", pattern: Value | undefined): Value {
  const items = toDict(container)
    .entries()
    .map((entry) => entry[part]);
  return list(pattern === undefined ? items : items.filter((item) => globMatch(toText(pattern), toText(item))));
}

export const dictCommands: Builtins = {
  "create ?key value ...?": (_, args, name) => {
    if (args.length % 2 !== 0) throw wrongArguments(`${name} ?key value ...?`);
    return dict(pairsOf(args));
  },
  "get dictionary ?key ...?": (_, args) => (args.length === 1 ? toDict(args[0]) : getPath(args[0], args.slice(1))),
  "exists dictionary key ?key ...?": (_, [container, ...keys]) => {
    const found = attempt(() =>
      flag(keys.reduce<Value | undefined>((value, key) => toDict(value ?? "").get(key), container) !== undefined),
    );
    return found instanceof TclError ? 0 : found;
  },
  "size dictionary": (_, [container]) => toDict(container).size,
  "info dictionary": (_, [container]) => `${toDict(container).size} entries in table`,
  "keys dictionary ?pattern?": (_, [container, pattern]) => column(container, "key", pattern),
  "values dictionary ?pattern?": (_, [container, pattern]) => column(container, "value", pattern),
  "set dictVarName key ?key ...? value": (interpreter, args) =>
    modify(interpreter, args[0], (old) => setPath(old, args.slice(1, -1), args[args.length - 1])),
  "unset dictVarName key ?key ...?": (interpreter, [name, ...keys]) =>
    modify(interpreter, name, (old) => setPath(old, keys, undefined)),
  "append dictVarName key ?value ...?": (interpreter, [name, key, ...texts]) =>
    modify(interpreter, name, (old) => old.with(key, toText(old.get(key) ?? "") + texts.map(toText).join(""))),
  "lappend dictVarName key ?value ...?": (interpreter, [name, key, ...values]) =>
    modify(interpreter, name, (old) => old.with(key, asList(old.get(key) ?? "").appended(values))),
  "incr dictVarName key ?increment?": (interpreter, [name, key, by]) =>
    modify(interpreter, name, (old) => old.with(key, increment(old.get(key), by))),
  "replace dictionary ?key value ...?": (_, [container, ...rest], name) => {
    if (rest.length % 2 !== 0) throw wrongArguments(`${name} dictionary ?key value ...?`);
    return withAll(toDict(container), pairsOf(rest));
  },
  "remove dictionary ?key ...?": (_, [container, ...keys]) =>
    withAll(
      toDict(container),
      keys.map((key) => [key, undefined]),
    ),
  "merge ?dictionary ...?": (_, [first = "", ...rest]) =>
    withAll(
      toDict(first),
      rest.flatMap((other) => pairsOf(toList(toDict(other)))),
    ),
  "filter dictionary filterType ?arg ...?": filter,
  "for {keyVarName valueVarName} dictionary script": (interpreter, args) => {
    const flow = iterate(interpreter, args);
    return flow ? afterLoop(flow) : "";
  },
  "map {keyVarName valueVarName} dictionary script": (interpreter, args) => {
    const pairs: [Value, Value][] = [];
    const flow = iterate(interpreter, args, (_, result, keyName) =>
      pairs.push([interpreter.frame.get(keyName), result]),
    );
    return flow && flow.visibleCode !== CODES.break ? flow : dict(pairs);
  },
  "update dictVarName key varName ?key varName ...? script": (interpreter, args, name) => {
    if (args.length % 2 !== 0) throw wrongArguments(`${name} dictVarName key varName ?key varName ...? script`);
    return withVariables(interpreter, toText(args[0]), [], pairsOf(args.slice(1, -1)), args[args.length - 1]);
  },
  "with dictVarName ?key ...? script": (interpreter, args) => {
    const name = toText(args[0]);
    const path = args.slice(1, -1);
    const entries = toDict(getPath(interpreter.frame.get(name), path)).entries();
    return withVariables(
      interpreter,
      name,
      path,
      entries.map(({ key }) => [key, key]),
      args[args.length - 1],
    );
  },
};
