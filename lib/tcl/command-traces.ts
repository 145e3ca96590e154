import { TclError } from "./errors.ts";
import { runNested } from "./evaluator.ts";
import { attempt, CODES, Flow, type Outcome } from "./flow.ts";
import type { Interpreter } from "./interpreter.ts";
import type { Command } from "./namespace.ts";
import { list, toText, type Value } from "./values.ts";

/** Runs a callback: a script with words appended, under the restriction of the code that registered it. */
export function runCallback(
  interpreter: Interpreter,
  script: Value,
  words: Value[],
  restriction: string | undefined,
): Outcome {
  const run = (): Outcome => runNested(interpreter, `${toText(script)} ${list(words)}`, "callback");
  return restriction ? interpreter.restricted(restriction, run) : run();
}

export function fireCommandTraces(
  interpreter: Interpreter,
  command: Command,
  operation: string,
  words: Value[],
): Value {
  const traces = command.traces ?? [];
  for (const trace of operation === "leave" ? traces.toReversed() : traces) {
    if (interpreter.activeTraces.has(trace) || !trace.operations.includes(operation)) continue;
    interpreter.activeTraces.add(trace);
    try {
      runCallback(interpreter, trace.script, [...words, operation], trace.restriction);
    } finally {
      interpreter.activeTraces.delete(trace);
    }
  }
  return "";
}

export function runTraced(interpreter: Interpreter, command: Command, name: string, args: readonly Value[]): Outcome {
  const call = list([name, ...args]);
  fireCommandTraces(interpreter, command, "enter", [call]);
  const outcome = attempt(() => command.run(interpreter, args, name));
  if (outcome instanceof TclError) {
    fireCommandTraces(interpreter, command, "leave", [call, CODES.error, outcome.message]);
    throw outcome;
  }
  const ending = outcome instanceof Flow ? [outcome.visibleCode, outcome.value] : [CODES.ok, outcome];
  fireCommandTraces(interpreter, command, "leave", [call, ...ending]);
  return outcome;
}
