import { choose } from "../choices.ts";
import { addEnsemble, Ensemble } from "../ensemble.ts";
import { TclError, wrongArguments } from "../errors.ts";
import { invokeCommand, runNested } from "../evaluator.ts";
import type { Outcome } from "../flow.ts";
import { globMatch } from "../glob-match.ts";
import type { Interpreter } from "../interpreter.ts";
import { type Command, type Namespace, splitName } from "../namespace.ts";
import { toBoolean } from "../numbers.ts";
import { dict, list, listLength, pairsOf, toDict, toList, toText, type Value } from "../values.ts";
import { clearVariable, Frame, splitElement } from "../variables.ts";
import { scriptOf } from "./control.ts";
import { concat } from "./lists.ts";
import { type Builtins, flag, matching } from "./table.ts";
import { namespaceVariable } from "./variables.ts";

function findNamespace({ frame }: Interpreter, word: Value | undefined): Namespace {
  const name = toText(word ?? "");
  const namespace = frame.namespace.find(name);
  if (namespace) return namespace;
  const where = name.startsWith("::") ? "" : ` in "${frame.namespace.fullName}"`;
  throw new TclError(`namespace "${name}" not found${where}`, {
    errorCode: list(["TCL", "LOOKUP", "NAMESPACE", name]),
  });
}

function evaluateIn(
  interpreter: Interpreter,
  namespace: Namespace,
  script: Value,
  how: string,
  args: readonly Value[],
): Outcome {
  const frame = new Frame(namespace, interpreter.frame, "namespace", [how, ...args]);
  return runNested(interpreter, script, `in namespace ${how} "${namespace.fullName}" script`, frame);
}

function deleteNamespace(interpreter: Interpreter, namespace: Namespace): void {
  for (const command of namespace.ensembles.splice(0)) interpreter.removeCommand(command);
  for (const [name, variable] of [...namespace.variables]) clearVariable(variable, namespace.qualify(name));
  for (const command of [...namespace.commands.values()]) interpreter.removeCommand(command);
  for (const child of [...namespace.children.values()]) deleteNamespace(interpreter, child);
  namespace.variables.clear();
  namespace.parent?.children.delete(namespace.name);
  namespace.deleted = true;
}

function importCommand(interpreter: Interpreter, command: Command, force: boolean, pattern: string): void {
  const { namespace } = interpreter.frame;
  const existing = namespace.commands.get(command.name);
  if (existing?.imported === command) return;
  if (existing && !force) throw new TclError(`can't import command "${command.name}": already exists`);
  for (let link = command.imported; link; link = link.imported) {
    if (link === existing)
      throw new TclError(`import pattern "${pattern}" would create a loop containing command "${existing.fullName}"`);
  }
  const importer: Command = interpreter.addCommand(namespace, command.name, (_, args, name) =>
    invokeCommand(interpreter, importer.imported ?? command, name, args),
  );
  importer.imported = command;
  (command.importers ??= []).push(importer);
}

function importCommands(interpreter: Interpreter, args: readonly Value[]): Value {
  const { namespace } = interpreter.frame;
  if (args.length === 0)
    return list([...namespace.commands.values()].filter((command) => command.imported).map((command) => command.name));
  const force = toText(args[0]) === "-force";
  for (const pattern of args.slice(force ? 1 : 0).map(toText)) {
    if (pattern === "") throw new TclError("empty import pattern");
    const [qualifier, tail] = splitName(pattern);
    const from = namespace.find(qualifier) ?? namespace.root.find(qualifier);
    if (!from) throw new TclError(`unknown namespace in import pattern "${pattern}"`);
    if (qualifier === undefined) throw new TclError(`no namespace specified in import pattern "${pattern}"`);
    if (from === namespace)
      throw new TclError(`import pattern "${pattern}" tries to import from namespace "${from.name}" into itself`);
    for (const [name, command] of from.commands) {
      if (globMatch(tail, name) && from.exports.some((exported) => globMatch(exported, name)))
        importCommand(interpreter, command, force, pattern);
    }
  }
  return "";
}

function forget(interpreter: Interpreter, patterns: readonly Value[]): Value {
  const { namespace } = interpreter.frame;
  for (const pattern of patterns.map(toText)) {
    const [qualifier, tail] = splitName(pattern);
    const from = namespace.find(qualifier) ?? namespace.root.find(qualifier);
    if (!from) throw new TclError(`unknown namespace in namespace forget pattern "${pattern}"`);
    for (const command of [...namespace.commands.values()]) {
      const named =
        qualifier === undefined ? command : [command.imported, command.origin].find((link) => link?.namespace === from);
      if (command.imported && named && globMatch(tail, named.name)) interpreter.removeCommand(command);
    }
  }
  return "";
}

function exportCommands({ frame: { namespace } }: Interpreter, args: readonly Value[]): Value {
  if (args.length === 0) return list([...namespace.exports]);
  const patterns = args.map(toText);
  if (patterns[0] === "-clear" && patterns.shift()) namespace.exports = [];
  for (const pattern of patterns) {
    if (pattern.includes("::"))
      throw new TclError(`invalid export pattern "${pattern}": pattern can't specify a namespace`);
    if (!namespace.exports.includes(pattern)) namespace.exports.push(pattern);
  }
  return "";
}

const ENSEMBLE_OPTIONS = ["-map", "-namespace", "-parameters", "-prefixes", "-subcommands", "-unknown"] as const;

function ensembleOption(ensemble: Ensemble, option: (typeof ENSEMBLE_OPTIONS)[number]): Value {
  if (option === "-map") return dict([...ensemble.map].map(([name, words]) => [name, list([...words])]));
  if (option === "-namespace") return ensemble.namespace.fullName;
  if (option === "-prefixes") return flag(ensemble.prefixes);
  return list([
    ...(option === "-parameters"
      ? ensemble.parameters
      : option === "-unknown"
        ? ensemble.unknown
        : ensemble.subcommands),
  ]);
}

function setEnsembleOption({ frame }: Interpreter, ensemble: Ensemble, option: string, value: Value): void {
  if (option === "-namespace") throw new TclError("option -namespace is read-only");
  if (option === "-prefixes") ensemble.prefixes = toBoolean(value);
  else if (option === "-parameters") ensemble.parameters = toList(value);
  else if (option === "-unknown") ensemble.unknown = toList(value);
  else if (option === "-subcommands") ensemble.subcommands = toList(value).map(toText);
  else if (option === "-map") {
    const entries = toDict(value)
      .entries()
      .map(({ key, value: target }): [string, Value[]] => {
        const [head, ...rest] = toList(target);
        if (head === undefined) throw new TclError("ensemble subcommand implementations must be non-empty lists");
        return [toText(key), [toText(head).startsWith("::") ? head : frame.namespace.qualify(toText(head)), ...rest]];
      });
    ensemble.map = new Map(entries);
  }
}

function ensembleCommand(interpreter: Interpreter, [verb, ...args]: readonly Value[], called: string): Value {
  const { namespace } = interpreter.frame;
  const action = choose(verb, ["configure", "create", "exists"], "subcommand");
  if (action === "create") {
    if (args.length % 2 !== 0) throw wrongArguments(`${called} create ?option value ...?`);
    const ensemble = new Ensemble(namespace);
    let name = namespace.fullName;
    for (const [word, value] of pairsOf(args)) {
      const option = choose(word, ["-command", ...ENSEMBLE_OPTIONS.filter((each) => each !== "-namespace")]);
      if (option === "-command") name = toText(value);
      else setEnsembleOption(interpreter, ensemble, option, value);
    }
    const [qualifier, tail] = splitName(name);
    return addEnsemble(interpreter, namespace.ensure(qualifier), tail, ensemble).fullName;
  }
  const [name, ...words] = args;
  if (action === "exists" && args.length !== 1) throw wrongArguments(`${called} exists cmdname`);
  if (name === undefined || (words.length > 1 && words.length % 2 !== 0))
    throw wrongArguments(`${called} configure cmdname ?-option value ...? ?arg ...?`);
  const command = namespace.findCommand(toText(name))?.origin;
  const ensemble = command?.ensemble;
  if (action === "exists") return flag(ensemble !== undefined);
  if (!ensemble)
    throw new TclError(command ? `"${toText(name)}" is not an ensemble command` : `unknown command "${toText(name)}"`);
  if (words.length === 0) return list(ENSEMBLE_OPTIONS.flatMap((option) => [option, ensembleOption(ensemble, option)]));
  if (words.length === 1) return ensembleOption(ensemble, choose(words[0], ENSEMBLE_OPTIONS));
  if (command.restriction === undefined) interpreter.requireUnrestricted("changing an ensemble");
  for (const [word, value] of pairsOf(words))
    setEnsembleOption(interpreter, ensemble, choose(word, ENSEMBLE_OPTIONS), value);
  interpreter.epoch = {};
  return "";
}

function which({ frame: { namespace } }: Interpreter, args: readonly Value[], called: string): Value {
  const name = toText(args[args.length - 1]);
  const kind =
    args.length === 1 ? "-command" : ["-command", "-variable"].find((option) => option.startsWith(toText(args[0])));
  if (args.length > 2 || !kind) throw wrongArguments(`${called} ?-command? ?-variable? name`);
  if (kind === "-command") return namespace.findCommand(name)?.fullName ?? "";
  const [qualifier, tail] = splitName(name);
  return (
    [namespace.find(qualifier), namespace.root.find(qualifier)]
      .find((home) => home?.variables.has(tail))
      ?.qualify(tail) ?? ""
  );
}

export const namespaceCommands: Builtins = {
  current: ({ frame }) => frame.namespace.fullName,
  "eval name arg ?arg...?": (interpreter, args) =>
    evaluateIn(interpreter, interpreter.frame.namespace.ensure(toText(args[0])), scriptOf(args.slice(1)), "eval", args),
  "inscope name arg ?arg...?": (interpreter, args) => {
    const script = args.length === 2 ? args[1] : concat([args[1], list(args.slice(2))]);
    return evaluateIn(interpreter, findNamespace(interpreter, args[0]), script, "inscope", args);
  },
  "code arg": ({ frame }, [script]) =>
    toText(script).startsWith("::namespace inscope ")
      ? script
      : list(["::namespace", "inscope", frame.namespace.fullName, script]),
  "exists name": ({ frame }, [name]) => flag(frame.namespace.find(toText(name)) !== undefined),
  "parent ?name?": (interpreter, [name]) => findNamespace(interpreter, name).parent?.fullName ?? "",
  "children ?name? ?pattern?": (interpreter, [name, patternWord = "*"]) => {
    const namespace = findNamespace(interpreter, name);
    const pattern = toText(patternWord);
    return matching(
      [...namespace.children.values()].map((child) => child.fullName),
      pattern.startsWith("::") ? pattern : namespace.qualify(pattern),
    );
  },
  "delete ?name name...?": (interpreter, names) => {
    const doomed = names.map((name) => {
      const namespace = interpreter.frame.namespace.find(toText(name));
      if (!namespace) throw new TclError(`unknown namespace "${toText(name)}" in namespace delete command`);
      if (!namespace.parent) throw new TclError("the global namespace cannot be deleted");
      return namespace;
    });
    for (const namespace of doomed) deleteNamespace(interpreter, namespace);
    return "";
  },
  "qualifiers string": (_, [name]) => (splitName(toText(name))[0] ?? "").replace(/^::$/, ""),
  "tail string": (_, [name]) => splitName(toText(name))[1],
  "export ?-clear? ?pattern ...?": (interpreter, args) => {
    interpreter.epoch = {};
    return exportCommands(interpreter, args);
  },
  "import ?-force? ?pattern ...?": importCommands,
  "forget ?pattern ...?": forget,
  "origin name": ({ frame }, [name]) => {
    const command = frame.namespace.findCommand(toText(name));
    if (!command) throw new TclError(`invalid command name "${toText(name)}"`);
    return command.origin.fullName;
  },
  "which ?-command? ?-variable? name": which,
  "ensemble subcommand ?arg ...?": ensembleCommand,
  "path ?pathList?": (interpreter, [path]) => {
    const { namespace } = interpreter.frame;
    if (path === undefined)
      return list(namespace.path.filter((other) => !other.deleted).map((other) => other.fullName));
    if (!namespace.parent) interpreter.requireUnrestricted("changing the path of the global namespace");
    namespace.path = toList(path).map((name) => findNamespace(interpreter, name));
    interpreter.epoch = {};
    return "";
  },
  "unknown ?script?": (interpreter, [script]) => {
    const { namespace } = interpreter.frame;
    if (script === undefined) return namespace.unknown ?? (namespace.parent ? "" : "::unknown");
    // The handler would outlive the restriction, and run with the rights of whoever mistypes a command.
    interpreter.requireUnrestricted("setting a handler for unknown commands");
    namespace.unknown = listLength(script) > 0 ? script : undefined;
    return script;
  },
  "upvar ns ?otherVar myVar ...?": (interpreter, [name, ...names], called) => {
    if (names.length % 2 !== 0) throw wrongArguments(`${called} ns ?otherVar myVar ...?`);
    const namespace = findNamespace(interpreter, name);
    for (const [other, local] of pairsOf(names)) {
      const [variable, index] = splitElement(toText(other));
      namespaceVariable(namespace, variable, "access");
      interpreter.frame.link(toText(local), new Frame(namespace).ensure(variable, index, "access"));
    }
    return "";
  },
};
