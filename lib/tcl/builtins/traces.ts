import { alternatives, choose } from "../choices.ts";
import { runCallback } from "../command-traces.ts";
import { TclError, wrongArguments } from "../errors.ts";
import type { Interpreter } from "../interpreter.ts";
import { list, toList, toText, type Value } from "../values.ts";
import { splitElement, type VariableTrace } from "../variables.ts";
import type { Builtins } from "./table.ts";

const OPERATION_NAMES = {
  execution: ["enter", "leave"],
  command: ["rename", "delete"],
  variable: ["array", "read", "write", "unset"],
};

interface Trace {
  readonly operations: readonly string[];
  readonly script?: Value;
}

type Action = "add" | "info" | "remove";

function without<Kept extends Trace>(
  traces: Kept[] | undefined,
  operations: readonly string[],
  script: Value,
): Kept[] | undefined {
  const index = (traces ?? []).findIndex(
    (trace) =>
      trace.script !== undefined &&
      toText(trace.script) === toText(script) &&
      trace.operations.join() === operations.join(),
  );
  const rest = index < 0 ? traces : traces?.toSpliced(index, 1);
  return rest?.length ? rest : undefined;
}

function describe(traces: readonly Trace[] | undefined, show: (operations: readonly string[]) => Value): Value {
  return list(
    (traces ?? []).flatMap(({ operations, script }) =>
      script === undefined ? [] : [list([show(operations), script])],
    ),
  );
}

/** `lettered` is the old form, in which an operation is its first letter. */
function traceVariable(
  interpreter: Interpreter,
  action: Action,
  name: Value,
  operations: string[],
  script: Value,
  lettered = false,
): Value {
  const { frame, restriction } = interpreter;
  const variable = frame.ensure(...splitElement(toText(name)), "trace");
  if (action === "info")
    return describe(variable.traces, (all) => (lettered ? all.map((each) => each[0]).join("") : list([...all])));
  const fire: VariableTrace["fire"] = (traced, index, operation) =>
    void runCallback(interpreter, script, [traced, index ?? "", lettered ? operation[0] : operation], restriction);
  variable.traces =
    action === "add"
      ? [{ operations, script, fire }, ...(variable.traces ?? [])]
      : without(variable.traces, operations, script);
  frame.hasTraces = true;
  return "";
}

function trace(interpreter: Interpreter, action: Action, args: readonly Value[]): Value {
  const [typeWord, name, operationList = "", script = ""] = args;
  const type = choose(typeWord, ["execution", "command", "variable"]);
  if (args.length !== (action === "info" ? 2 : 4))
    throw wrongArguments(`trace ${action} ${type} name${action === "info" ? "" : " opList command"}`);
  const known = OPERATION_NAMES[type];
  const given = toList(operationList).map((word) => choose(word, known.toSorted(), "operation", true));
  if (action !== "info" && given.length === 0)
    throw new TclError(`bad operation list "": must be one or more of ${alternatives(known.toSorted())}`);
  const operations = known.filter((operation) => given.includes(operation));
  if (type === "variable") return traceVariable(interpreter, action, name, operations, script);
  const command = interpreter.frame.namespace.findCommand(toText(name));
  if (!command) throw new TclError(`unknown command "${toText(name)}"`);
  if (action === "info")
    return describe(
      command.traces?.filter((each) => known.includes(each.operations[0])),
      (all) => list([...all]),
    );
  interpreter.willChange(command);
  const added = { operations, script, restriction: interpreter.restriction };
  command.traces = action === "add" ? [added, ...(command.traces ?? [])] : without(command.traces, operations, script);
  return "";
}

function fromLetters(word: Value): string[] {
  const letters = toText(word);
  if (!/^[rwua]+$/.test(letters)) throw new TclError(`bad operations "${letters}": should be one or more of rwua`);
  return OPERATION_NAMES.variable.filter((operation) => letters.includes(operation[0]));
}

export const traceCommands: Builtins = {
  "add type ?arg ...?": (interpreter, args) => trace(interpreter, "add", args),
  "remove type ?arg ...?": (interpreter, args) => trace(interpreter, "remove", args),
  "info type name": (interpreter, args) => trace(interpreter, "info", args),
  "variable name ops command": (interpreter, [name, letters, script]) =>
    traceVariable(interpreter, "add", name, fromLetters(letters), script, true),
  "vdelete name ops command": (interpreter, [name, letters, script]) =>
    traceVariable(interpreter, "remove", name, fromLetters(letters), script),
  "vinfo name": (interpreter, [name]) => traceVariable(interpreter, "info", name, [], "", true),
};
