import { choose } from "../choices.ts";
import { TclError } from "../errors.ts";
import { attempt, CODES, complete, Flow, type Outcome } from "../flow.ts";
import type { Interpreter } from "../interpreter.ts";
import { asNumber } from "../numbers.ts";
import { dict, listLength, pairsOf, toDict, toList, toText, type Value } from "../values.ts";
import type { Builtins } from "./table.ts";

type Ending = Outcome | TclError;

function completionCode(word: Value): number {
  const text = toText(word);
  if (Object.hasOwn(CODES, text)) return CODES[text as keyof typeof CODES];
  const code = asNumber(word);
  if (typeof code === "number" && Number.isInteger(code)) return code;
  throw new TclError(`bad completion code "${text}": must be ok, error, return, break, continue, or an integer`);
}

function mergeOptions(options: Map<string, Value>, pairs: readonly (readonly [Value, Value])[]): void {
  for (const [key, value] of pairs) {
    if (toText(key) !== "-options") options.set(toText(key), value);
    else if (attempt(() => toDict(value)) instanceof TclError) {
      throw new TclError(`bad -options value: expected dictionary but got "${toText(value)}"`);
    } else mergeOptions(options, pairsOf(toList(value)));
  }
}

/** An error that brings its own `errorInfo` goes on from there, with no line for the command that raised it. */
function finish(
  interpreter: Interpreter,
  code: number,
  value: Value,
  level: number,
  options: Map<string, Value>,
): Outcome {
  const ending = attempt(() => complete(code, value, level, options));
  if (!(ending instanceof TclError)) return ending;
  if (ending.trace !== undefined) ending.recorded = interpreter.runningCommands[interpreter.depth - 1];
  throw ending;
}

function returnCommand(interpreter: Interpreter, args: readonly Value[]): Outcome {
  if (args.length <= 1) return new Flow(CODES.ok, args[0], 1);
  const options = new Map<string, Value>();
  mergeOptions(options, pairsOf(args));
  const code = completionCode(options.get("-code") ?? CODES.ok);
  const levelWord = options.get("-level") ?? 1;
  const level = asNumber(levelWord);
  if (typeof level !== "number" || !Number.isInteger(level) || level < 0) {
    throw new TclError(`bad -level value: expected non-negative integer but got "${toText(levelWord)}"`);
  }
  const errorCode = options.get("-errorcode");
  if (errorCode !== undefined && attempt(() => listLength(errorCode)) instanceof TclError) {
    throw new TclError(`bad -errorcode value: expected a list but got "${toText(errorCode)}"`);
  }
  options.delete("-code");
  options.delete("-level");
  const value = args.length % 2 === 1 ? args[args.length - 1] : "";
  return code === CODES.return
    ? complete(CODES.ok, value, level + 1, options)
    : finish(interpreter, code, value, level, options);
}

function codeOf(ending: Ending): number {
  return ending instanceof TclError ? CODES.error : ending instanceof Flow ? ending.visibleCode : CODES.ok;
}

function resultOf(ending: Ending): Value {
  return ending instanceof TclError
    ? (ending.result ?? ending.message)
    : ending instanceof Flow
      ? ending.value
      : ending;
}

function optionsOf(interpreter: Interpreter, ending: Ending, body: Value): Value {
  const options = new Map(ending instanceof TclError || ending instanceof Flow ? ending.options : []);
  options.set("-code", ending instanceof Flow ? ending.code : codeOf(ending));
  options.set("-level", ending instanceof Flow ? ending.level : 0);
  if (ending instanceof TclError) {
    options.set("-errorcode", ending.errorCode).set("-errorinfo", ending.errorInfo);
    options.set("-errorline", ending.lineWithin(interpreter.literal(body)));
  } else if (options.get("-code") === CODES.error && !options.has("-errorcode")) options.set("-errorcode", "NONE");
  return dict(options);
}

function run(interpreter: Interpreter, script: Value): Ending {
  const ending = attempt(() => interpreter.execute(script));
  if (ending instanceof TclError) interpreter.publishError(ending);
  return ending;
}

function store(interpreter: Interpreter, ending: Ending, body: Value, [result, options]: readonly Value[]): void {
  if (result !== undefined) interpreter.frame.set(toText(result), resultOf(ending));
  if (options !== undefined) interpreter.frame.set(toText(options), optionsOf(interpreter, ending, body));
}

interface Handler {
  readonly code: number;
  readonly errorPrefix: readonly string[];
  readonly variables: readonly Value[];
  readonly script: Value;
}

function readHandlers(clauses: readonly Value[]): [Handler[], cleanup: Value | undefined] {
  const handlers: Handler[] = [];
  let cleanup: Value | undefined;
  for (let at = 0; at < clauses.length; at += 4) {
    const kind = choose(clauses[at], ["finally", "on", "trap"], "handler type");
    const [selector, variables, script] = clauses.slice(at + 1, at + 4);
    if (kind === "finally") {
      if (variables !== undefined) throw new TclError("finally clause must be last");
      if (selector === undefined) throw new TclError('wrong # args to finally clause: must be "... finally script"');
      cleanup = selector;
    } else if (script === undefined) {
      const usage = `... ${kind} ${kind === "on" ? "code" : "pattern"} variableList script`;
      throw new TclError(`wrong # args to ${kind} clause: must be "${usage}"`);
    } else {
      const code = kind === "on" ? completionCode(selector) : CODES.error;
      handlers.push({
        code,
        errorPrefix: kind === "on" ? [] : toList(selector).map(toText),
        variables: toList(variables),
        script,
      });
    }
  }
  if (toText(handlers.at(-1)?.script ?? "") === "-")
    throw new TclError('last non-finally clause must not have a body of "-"');
  return [handlers, cleanup];
}

function handles({ code, errorPrefix }: Handler, ending: Ending): boolean {
  if (code !== codeOf(ending)) return false;
  return errorPrefix.every(
    (word, at) => ending instanceof TclError && toList(ending.errorCode)[at]?.toString() === word,
  );
}

function tryCommand(interpreter: Interpreter, [body, ...clauses]: readonly Value[]): Outcome {
  const [handlers, cleanup] = readHandlers(clauses);
  let ending = run(interpreter, body);
  const follow = (action: () => Outcome): Ending => {
    const next = attempt(action);
    if (next instanceof TclError)
      next.options = new Map(next.options).set("-during", optionsOf(interpreter, ending, body));
    return next;
  };
  const first = handlers.findIndex((handler) => handles(handler, ending));
  if (first >= 0) {
    const { script } = handlers.slice(first).find((handler) => toText(handler.script) !== "-") ?? handlers[first];
    ending = follow(() => {
      store(interpreter, ending, body, handlers[first].variables);
      return interpreter.execute(script);
    });
  }
  if (cleanup !== undefined) {
    const cleaned = follow(() => interpreter.execute(cleanup));
    if (codeOf(cleaned) !== CODES.ok) ending = cleaned;
  }
  if (ending instanceof TclError) throw ending;
  return ending;
}

export const exceptionCommands: Builtins = {
  "return ?-option value ...? ?result?": returnCommand,
  "error message ?errorInfo? ?errorCode?": (interpreter, [message, info, code]) => {
    const options = new Map<string, Value>();
    if (info !== undefined) options.set("-errorinfo", info);
    if (code !== undefined) options.set("-errorcode", code);
    return finish(interpreter, CODES.error, message, 0, options);
  },
  "throw type message": (_, [type, message]) => {
    if (listLength(type) === 0) throw new TclError("type must be non-empty list");
    return complete(CODES.error, message, 0, new Map([["-errorcode", type]]));
  },
  "catch script ?resultVarName? ?optionVarName?": (interpreter, [script, ...variables]) => {
    const ending = run(interpreter, script);
    store(interpreter, ending, script, variables);
    return codeOf(ending);
  },
  "try body ?handler ...? ?finally script?": tryCommand,
};
