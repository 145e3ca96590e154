import { didYouMean } from "../support/suggest.ts";
import { TclError, wrongArguments } from "./errors.ts";
import { invoke, invokeCommand, nested } from "./evaluator.ts";
import { type Outcome, valueOrThrow } from "./flow.ts";
import { globMatch } from "./glob-match.ts";
import type { Interpreter } from "./interpreter.ts";
import type { Command, Namespace } from "./namespace.ts";
import { list, toList, toText, type Value } from "./values.ts";

/** A command whose first argument picks another command. */
export class Ensemble {
  readonly namespace: Namespace;
  map = new Map<string, readonly Value[]>();
  subcommands: readonly string[] = [];
  parameters: readonly Value[] = [];
  unknown: readonly Value[] = [];
  prefixes = true;
  /** Subcommands that lead straight to a command; valid for one epoch. */
  private readonly direct = new Map<string, { command: Command; name: string }>();
  private epoch: object | undefined;

  constructor(namespace: Namespace) {
    this.namespace = namespace;
  }

  /** Every subcommand, sorted, with the words that replace it. */
  targets(): Map<string, readonly Value[]> {
    const { namespace, map } = this;
    let names = this.subcommands.length > 0 ? this.subcommands : [...map.keys()];
    if (names.length === 0) {
      names = [...namespace.commands.keys()].filter((name) =>
        namespace.exports.some((pattern) => globMatch(pattern, name)),
      );
    }
    return new Map(names.toSorted().map((name) => [name, map.get(name) ?? [namespace.qualify(name)]]));
  }

  private resolve(word: string): [subcommand: string, target: readonly Value[]] | undefined {
    const targets = this.targets();
    const exact = targets.get(word);
    if (exact) return [word, exact];
    const matches = this.prefixes ? [...targets].filter(([name]) => name.startsWith(word)) : [];
    return matches.length === 1 ? matches[0] : undefined;
  }

  dispatch(interpreter: Interpreter, self: Command, name: string, args: readonly Value[]): Outcome {
    const skipped = this.parameters.length;
    if (args.length <= skipped)
      throw wrongArguments([name, ...this.parameters.map(toText), "subcommand ?arg ...?"].join(" "));
    const word = toText(args[skipped]);
    const rest = skipped === 0 ? args.slice(1) : args.toSpliced(skipped, 1);
    if (this.epoch !== interpreter.epoch) this.direct.clear();
    this.epoch = interpreter.epoch;
    const known = this.direct.get(word);
    if (known) return invokeCommand(interpreter, known.command, known.name, rest);

    let found = this.resolve(word);
    if (!found && this.unknown.length > 0) {
      const [handler, ...prefix] = this.unknown;
      const replacement = toList(
        valueOrThrow(nested(interpreter, () => invoke(interpreter, handler, [...prefix, self.fullName, ...args]))),
      );
      if (replacement.length > 0) return invoke(interpreter, replacement[0], [...replacement.slice(1), ...rest]);
      found = this.resolve(word);
    }
    if (!found) throw this.unknownSubcommand(word);
    const [subcommand, [head, ...prefix]] = found;
    const command = prefix.length === 0 ? this.namespace.findCommand(toText(head)) : undefined;
    if (!command) return nested(interpreter, () => invoke(interpreter, head, [...prefix, ...rest]));
    this.direct.set(word, { command, name: `${name} ${subcommand}` });
    return invokeCommand(interpreter, command, `${name} ${subcommand}`, rest);
  }

  private unknownSubcommand(word: string): TclError {
    const names = [...this.targets().keys()];
    const details = {
      fix: didYouMean(word, names),
      argument: this.parameters.length,
      errorCode: list(["TCL", "LOOKUP", "SUBCOMMAND", word]),
    };
    if (names.length === 0) {
      return new TclError(
        `unknown subcommand "${word}": namespace ${this.namespace.fullName} does not export any commands`,
        details,
      );
    }
    const choices = names.length === 1 ? names[0] : `${names.slice(0, -1).join(", ")}, or ${names.at(-1)}`;
    return new TclError(
      `unknown${this.prefixes ? " or ambiguous" : ""} subcommand "${word}": must be ${choices}`,
      details,
    );
  }
}

export function addEnsemble(interpreter: Interpreter, home: Namespace, name: string, ensemble: Ensemble): Command {
  const command: Command = interpreter.addCommand(home, name, (_, args, called) =>
    ensemble.dispatch(interpreter, command, called, args),
  );
  command.ensemble = ensemble;
  ensemble.namespace.ensembles.push(command);
  return command;
}
