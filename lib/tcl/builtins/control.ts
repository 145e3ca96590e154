import { choose } from "../choices.ts";
import { TclError, TclExit, wrongArguments } from "../errors.ts";
import { nested, runNested, runScript, substitutePart, unknownCommand } from "../evaluator.ts";
import { evaluateExpression } from "../expression.ts";
import { breakFlow, CODES, continueFlow, Flow, type Outcome } from "../flow.ts";
import type { Interpreter } from "../interpreter.ts";
import { toBoolean, toInteger } from "../numbers.ts";
import { Parser, type Part, SyntaxFault } from "../parser.ts";
import { Source } from "../source.ts";
import { HostList, list, toList, toText, type Value } from "../values.ts";
import { concat } from "./lists.ts";
import type { Builtins } from "./table.ts";

function ifCommand(interpreter: Interpreter, args: readonly Value[]): Outcome {
  const missing = (what: string, at: number): TclError =>
    new TclError(`wrong # args: no ${what} "${toText(args[at - 1] ?? "if")}" argument`, { errorCode: "TCL WRONGARGS" });
  let chosen: Value | undefined;
  let at = 0;
  do {
    if (at >= args.length) throw missing("expression after", at);
    const holds = chosen === undefined && toBoolean(interpreter.compileExpression(args[at])(interpreter));
    if (args[++at] === "then") at++;
    if (at >= args.length) throw missing("script following", at);
    if (holds) chosen = args[at];
  } while (++at < args.length && toText(args[at]) === "elseif" && ++at);
  if (at < args.length) {
    if (toText(args[at]) === "else" && ++at >= args.length) throw missing("script following", at);
    if (at < args.length - 1) throw new TclError('wrong # args: extra words after "else" clause in "if" command');
    chosen ??= args[at];
  }
  return chosen === undefined ? "" : interpreter.execute(chosen);
}

/** Whether the body of a loop ended in a way that ends the loop. */
export function endsLoop(outcome: Outcome): outcome is Flow {
  return outcome instanceof Flow && outcome.visibleCode !== CODES.continue;
}

/** The outcome of a loop that a flow ended; `result` is what it gives after `break`. */
export function afterLoop(flow: Flow, result: Value = ""): Outcome {
  return flow.visibleCode === CODES.break ? result : flow;
}

function loop(interpreter: Interpreter, test: Value, body: Value, step?: Value): Outcome {
  const condition = interpreter.compileExpression(test);
  const script = interpreter.compile(body);
  const next = step === undefined ? undefined : interpreter.compile(step);
  while (toBoolean(condition(interpreter))) {
    interpreter.tick();
    const outcome = runScript(interpreter, script);
    if (endsLoop(outcome)) return afterLoop(outcome);
    const stepped = next && runScript(interpreter, next);
    if (stepped instanceof Flow) return afterLoop(stepped);
  }
  return "";
}

function each(interpreter: Interpreter, args: readonly Value[], name: string, results?: Value[]): Outcome {
  if (args.length % 2 === 0) throw wrongArguments(`${name} varList list ?varList list ...? command`);
  const groups: { names: string[]; values: HostList | readonly Value[] }[] = [];
  let rounds = 0;
  for (let at = 0; at < args.length - 1; at += 2) {
    const names = toList(args[at]).map(toText);
    if (names.length === 0) throw new TclError(`${name} varlist is empty`);
    const given = args[at + 1];
    const values = given instanceof HostList ? given : toList(given);
    groups.push({ names, values });
    rounds = Math.max(rounds, Math.ceil(values.length / names.length));
  }
  const script = interpreter.compile(args[args.length - 1]);
  for (let round = 0; round < rounds; round++) {
    interpreter.tick();
    for (const { names, values } of groups) {
      let index = round * names.length;
      for (const variable of names)
        interpreter.frame.set(variable, index < values.length ? (values.at(index++) ?? "") : "");
    }
    const outcome = runScript(interpreter, script);
    if (endsLoop(outcome)) return afterLoop(outcome, results ? list(results) : "");
    if (!(outcome instanceof Flow)) results?.push(outcome);
  }
  return results ? list(results) : "";
}

function subst(interpreter: Interpreter, args: readonly Value[]): Outcome {
  const off = args.slice(0, -1).map((word) => choose(word, ["-nobackslashes", "-nocommands", "-novariables"]));
  const allowed = {
    backslashes: !off.includes("-nobackslashes"),
    commands: !off.includes("-nocommands"),
    variables: !off.includes("-novariables"),
  };
  const parts: Part[] = [];
  let fault: SyntaxFault | undefined;
  try {
    new Parser(new Source(toText(args[args.length - 1]))).parts("end", allowed, parts);
  } catch (thrown) {
    if (!(thrown instanceof SyntaxFault)) throw thrown;
    fault = thrown;
  }
  let text = "";
  for (const part of parts) {
    try {
      text += toText(nested(interpreter, () => substitutePart(interpreter, part)));
    } catch (thrown) {
      if (!(thrown instanceof Flow)) throw thrown;
      if (thrown.visibleCode === CODES.break) return text;
      if (thrown.visibleCode !== CODES.continue) text += toText(thrown.value);
    }
  }
  if (fault) throw fault.toError();
  return text;
}

function time(interpreter: Interpreter, [script, times = 1]: readonly Value[]): Outcome {
  const count = toInteger(times);
  const start = performance.now();
  for (let round = 0; round < count; round++) {
    interpreter.tick();
    const outcome = interpreter.execute(script);
    if (outcome instanceof Flow) return outcome;
  }
  const microseconds = Math.round((performance.now() - start) * 1000);
  return list([count > 0 ? microseconds / count : 0, "microseconds", "per", "iteration"]);
}

/** The script that `eval` and its like make of their arguments. */
export function scriptOf(args: readonly Value[]): Value {
  return args.length === 1 ? args[0] : concat(args);
}

export const controlCommands: Builtins = {
  "if ?expr then body elseif expr then body ... else body?": ifCommand,
  "while test command": (interpreter, [test, body]) => loop(interpreter, test, body),
  "for start test next command": (interpreter, [start, test, step, body]) => {
    const outcome = interpreter.execute(start);
    return outcome instanceof Flow ? outcome : loop(interpreter, test, body, step);
  },
  "foreach varList list ?varList list ...? command": (interpreter, args) => each(interpreter, args, "foreach"),
  "lmap varList list ?varList list ...? command": (interpreter, args) => each(interpreter, args, "lmap", []),
  break: () => breakFlow,
  continue: () => continueFlow,
  "eval arg ?arg ...?": (interpreter, args) => runNested(interpreter, scriptOf(args), '"eval" body'),
  "expr arg ?arg ...?": (interpreter, args) =>
    evaluateExpression(interpreter, args.length === 1 ? args[0] : args.map(toText).join(" ")),
  "subst ?-nobackslashes? ?-nocommands? ?-novariables? string": subst,
  "time command ?count?": time,
  "unknown commandName ?arg ...?": (interpreter, [name, ...args]) => unknownCommand(interpreter, toText(name), args),
  "exit ?returnCode?": (interpreter, [status = 0]) => {
    interpreter.requireUnrestricted("exit");
    throw new TclExit(toInteger(status));
  },
};
