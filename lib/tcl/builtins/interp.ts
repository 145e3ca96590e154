import { TclError } from "../errors.ts";
import { invoke, nested } from "../evaluator.ts";
import type { Interpreter } from "../interpreter.ts";
import { type Command, type Namespace, splitName } from "../namespace.ts";
import { toInteger } from "../numbers.ts";
import { list, toText, type Value } from "../values.ts";
import { type Builtins, flag } from "./table.ts";

/** There are no child interpreters, so the only path is the empty one. */
function requireSelf(path: Value = ""): void {
  if (toText(path) !== "") throw new TclError(`could not find interpreter "${toText(path)}"`);
}

function alias(interpreter: Interpreter, [path, nameWord, targetPath, head, ...prefix]: readonly Value[]): Value {
  requireSelf(path);
  requireSelf(targetPath);
  const root = interpreter.globalFrame.namespace;
  const existing = root.findCommand(toText(nameWord));
  if (targetPath === undefined) return list([...(existing?.alias ?? [])]);
  if (head === undefined) {
    if (!existing?.alias) throw new TclError(`alias "${toText(nameWord)}" not found`);
    interpreter.removeCommand(existing);
    return "";
  }
  const [qualifier, name] = splitName(toText(nameWord));
  const command = interpreter.addCommand(root.ensure(qualifier), name, (_, args) =>
    nested(interpreter, () => invoke(interpreter, head, [...prefix, ...args], root)),
  );
  command.alias = [head, ...prefix];
  return nameWord;
}

function aliasesIn(namespace: Namespace): Command[] {
  return [
    ...[...namespace.commands.values()].filter((command) => command.alias),
    ...[...namespace.children.values()].flatMap(aliasesIn),
  ];
}

export const interpCommands: Builtins = {
  "alias slavePath slaveCmd ?masterPath masterCmd? ?arg ...?": alias,
  "aliases ?path?": (interpreter, [path]) => {
    requireSelf(path);
    return list(aliasesIn(interpreter.globalFrame.namespace).map((command) => command.fullName.slice(2)));
  },
  "exists ?path?": (_, [path = ""]) => flag(toText(path) === ""),
  "issafe ?path?": (interpreter, [path]) => {
    requireSelf(path);
    return flag(interpreter.restriction !== undefined);
  },
  "recursionlimit path ?newlimit?": (interpreter, [path, limit]) => {
    requireSelf(path);
    if (limit !== undefined) {
      interpreter.requireUnrestricted("changing the recursion limit");
      if (toInteger(limit) <= 0) throw new TclError("recursion limit must be > 0");
      interpreter.recursionLimit = toInteger(limit);
    }
    return interpreter.recursionLimit;
  },
};
