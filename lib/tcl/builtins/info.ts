import { hostname } from "node:os";
import { resolve } from "node:path";
import { TclError } from "../errors.ts";
import { globMatch } from "../glob-match.ts";
import type { Interpreter } from "../interpreter.ts";
import { type Namespace, splitName } from "../namespace.ts";
import { toInteger } from "../numbers.ts";
import { isComplete } from "../parser.ts";
import type { Procedure } from "../procedure.ts";
import { dict, list, toText, type Value } from "../values.ts";
import type { Frame, Variable } from "../variables.ts";
import { type Builtins, flag, matching } from "./table.ts";

export const TCL_VERSION = "8.6";
export const TCL_PATCH_LEVEL = "8.6.13";

function findProcedure(interpreter: Interpreter, name: Value): Procedure {
  const procedure = interpreter.frame.namespace.findCommand(toText(name))?.origin.procedure;
  if (!procedure)
    throw new TclError(`"${toText(name)}" isn't a procedure`, {
      errorCode: list(["TCL", "LOOKUP", "PROCEDURE", name]),
    });
  return procedure;
}

/** A qualified pattern lists full names from the namespace that it names; any other lists the `unqualified` names. */
function listNames(
  { frame }: Interpreter,
  pattern: Value | undefined,
  namesIn: (namespace: Namespace) => string[],
  unqualified: string[],
): Value {
  const [qualifier, tail] = splitName(toText(pattern ?? "*"));
  if (qualifier === undefined) return matching(new Set(unqualified), tail);
  const namespace = frame.namespace.find(qualifier) ?? frame.namespace.root.find(qualifier);
  return list(
    namespace
      ? namesIn(namespace)
          .filter((name) => globMatch(tail, name))
          .map((name) => namespace.qualify(name))
      : [],
  );
}

function namesWhere(table: ReadonlyMap<string, Variable> | undefined, keep: (variable: Variable) => boolean): string[] {
  return [...(table ?? [])].filter(([, variable]) => keep(variable)).map(([name]) => name);
}

const isVisible = (variable: Variable): boolean => variable.exists || variable.declared || variable.link !== undefined;
const commandsIn = (namespace: Namespace): string[] => [...namespace.commands.keys()];
const proceduresIn = (namespace: Namespace): string[] =>
  commandsIn(namespace).filter((name) => namespace.commands.get(name)?.origin.procedure);
const variablesIn = (namespace: Namespace): string[] => namesWhere(namespace.variables, isVisible);

function badLevel(word: Value): TclError {
  return new TclError(`bad level "${toText(word)}"`, { errorCode: list(["TCL", "LOOKUP", "STACK_LEVEL", word]) });
}

function level({ frame: current }: Interpreter, [word]: readonly Value[]): Value {
  if (word === undefined) return current.level;
  const wanted = toInteger(word) > 0 ? toInteger(word) : current.level + toInteger(word);
  let frame: Frame | undefined = current;
  while (frame && frame.level !== wanted) frame = frame.caller;
  if (!frame?.caller) throw badLevel(word);
  return list([frame.name, ...frame.args]);
}

function frameInfo(interpreter: Interpreter, [word]: readonly Value[]): Value {
  const sites = interpreter.callStack().reverse();
  if (word === undefined) return sites.length;
  const site = sites[toInteger(word) > 0 ? toInteger(word) - 1 : sites.length - 1 + toInteger(word)];
  if (!site) throw badLevel(word);
  const { file, line = 1 } = site.location;
  const place: [Value, Value][] = file === undefined ? [] : [["file", resolve(file)]];
  return dict([["type", file === undefined ? "eval" : "source"], ["line", line], ...place, ["cmd", site.text]]);
}

export const infoCommands: Builtins = {
  "exists varName": ({ frame }, [name]) => flag(frame.exists(toText(name))),
  "args procname": (interpreter, [name]) =>
    list(findProcedure(interpreter, name).parameters.map((parameter) => parameter.name)),
  "body procname": (interpreter, [name]) => findProcedure(interpreter, name).body,
  "default procname arg varname": (interpreter, [name, argument, variable]) => {
    const parameter = findProcedure(interpreter, name).parameters.find((each) => each.name === toText(argument));
    if (!parameter) throw new TclError(`procedure "${toText(name)}" doesn't have an argument "${toText(argument)}"`);
    interpreter.frame.set(toText(variable), parameter.fallback ?? "");
    return flag(parameter.fallback !== undefined);
  },
  "commands ?pattern?": (interpreter, [pattern]) => {
    const { namespace } = interpreter.frame;
    return listNames(
      interpreter,
      pattern,
      commandsIn,
      [namespace, ...namespace.path, namespace.root].flatMap(commandsIn),
    );
  },
  "procs ?pattern?": (interpreter, [pattern]) =>
    listNames(interpreter, pattern, proceduresIn, proceduresIn(interpreter.frame.namespace)),
  "functions ?pattern?": ({ frame: { namespace } }, [pattern]) =>
    matching(
      new Set([namespace.root, namespace].flatMap((each) => [...(each.find("tcl::mathfunc")?.commands.keys() ?? [])])),
      pattern,
    ),
  "vars ?pattern?": (interpreter, [pattern]) => {
    const { locals, namespace } = interpreter.frame;
    return listNames(
      interpreter,
      pattern,
      variablesIn,
      locals ? namesWhere(locals, isVisible) : [namespace, namespace.root].flatMap(variablesIn),
    );
  },
  "locals ?pattern?": ({ frame }, [pattern]) =>
    matching(
      namesWhere(frame.locals, (variable) => variable.exists),
      pattern,
    ),
  "globals ?pattern?": ({ globalFrame }, [pattern = "*"]) =>
    matching(
      namesWhere(globalFrame.namespace.variables, (variable) => variable.target.exists),
      toText(pattern).replace(/^::+/, ""),
    ),
  "level ?number?": level,
  "frame ?number?": frameInfo,
  "complete command": (_, [script]) => flag(isComplete(toText(script))),
  "script ?filename?": (interpreter, [path]) => (interpreter.scriptPath = toText(path ?? interpreter.scriptPath)),
  cmdcount: (interpreter) => interpreter.commandCount,
  tclversion: () => TCL_VERSION,
  patchlevel: () => TCL_PATCH_LEVEL,
  hostname: () => hostname(),
  nameofexecutable: () => process.argv[1] ?? process.execPath,
  sharedlibextension: () => (process.platform === "win32" ? ".dll" : process.platform === "darwin" ? ".dylib" : ".so"),
  "loaded ?interp?": () => "",
};
