import { addEnsemble, Ensemble } from "../ensemble.ts";
import { wrongArguments } from "../errors.ts";
import { globMatch } from "../glob-match.ts";
import type { Interpreter } from "../interpreter.ts";
import type { Implementation, Namespace } from "../namespace.ts";
import { list, toText, type Value } from "../values.ts";

/**
 * Built-in commands, keyed by their usage. The usage gives the name, the help, the "wrong # args" message and how
 * many arguments are allowed: words between question marks are optional, and `...` lifts the upper bound.
 */
export type Builtins = Readonly<Record<string, Implementation>>;

function arity(synopsis: string): [least: number, most: number] {
  const count = (text: string): number =>
    text
      .replace(/\{.*?\}/g, "word")
      .split(" ")
      .filter((word) => word !== "" && word !== "...").length;
  return [count(synopsis.replace(/\?[^?]*\?/g, "")), synopsis.includes("...") ? Infinity : count(synopsis)];
}

/** Returns the names that it defined. `parent` is the ensemble that they are subcommands of. */
export function defineBuiltins(interpreter: Interpreter, namespace: Namespace, table: Builtins, parent = ""): string[] {
  return Object.entries(table).map(([key, run]) => {
    const [name] = key.split(" ", 1);
    const synopsis = key.slice(name.length);
    const [least, most] = arity(synopsis);
    const command = interpreter.addCommand(namespace, name, (_, args, called) => {
      if (args.length < least || args.length > most) throw wrongArguments(called + synopsis);
      return run(interpreter, args, called);
    });
    command.usage = parent ? `${parent} ${key}` : key;
    return name;
  });
}

/** As in tclsh, `string length` is the command `::tcl::string::length`, so scripts can extend the ensemble. */
export function defineEnsemble(interpreter: Interpreter, name: string, table: Builtins): void {
  const root = interpreter.globalFrame.namespace;
  const ensemble = new Ensemble(root.ensure(`tcl::${name}`));
  for (const subcommand of defineBuiltins(interpreter, ensemble.namespace, table, name)) {
    ensemble.map.set(subcommand, [ensemble.namespace.qualify(subcommand)]);
  }
  addEnsemble(interpreter, root, name, ensemble);
}

export function flag(truth: boolean): Value {
  return truth ? 1 : 0;
}

/** The names that match an optional glob pattern, as a list. */
export function matching(names: Iterable<string>, pattern: Value | undefined): Value {
  const glob = pattern === undefined ? "*" : toText(pattern);
  return list([...names].filter((name) => globMatch(glob, name)));
}
