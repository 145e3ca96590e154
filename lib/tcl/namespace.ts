import type { Ensemble } from "./ensemble.ts";
import type { Outcome } from "./flow.ts";
import type { Interpreter } from "./interpreter.ts";
import type { Procedure } from "./procedure.ts";
import type { Value } from "./values.ts";
import type { Variable } from "./variables.ts";

/** `name` is what the command was called by, for messages. */
export type Implementation = (interpreter: Interpreter, args: readonly Value[], name: string) => Outcome;

export interface CommandTrace {
  readonly operations: readonly string[];
  readonly script: Value;
  readonly restriction: string | undefined;
}

export class Command {
  name: string;
  namespace: Namespace;
  run: Implementation;
  /** Set if restricted code made or renamed the command: it then runs restricted, whoever calls it. */
  restriction: string | undefined;
  traces: CommandTrace[] | undefined;
  procedure: Procedure | undefined;
  ensemble: Ensemble | undefined;
  alias: readonly Value[] | undefined;
  usage: string | undefined;
  /** The command that this one imports, and those that import this one. */
  imported: Command | undefined;
  importers: Command[] | undefined;

  constructor(name: string, namespace: Namespace, run: Implementation) {
    this.name = name;
    this.namespace = namespace;
    this.run = run;
  }

  get fullName(): string {
    return this.namespace.qualify(this.name);
  }

  get origin(): Command {
    return this.imported?.origin ?? this;
  }
}

/** Splits `a::b::c` into `a::b` and `c`. The qualifier of `::c` is `::`, and `c` has none. */
export function splitName(name: string): [qualifier: string | undefined, tail: string] {
  const last = name.lastIndexOf("::");
  if (last < 0) return [undefined, name];
  let end = last;
  while (end > 0 && name[end - 1] === ":") end--;
  return [end === 0 ? "::" : name.slice(0, end), name.slice(last + 2)];
}

export class Namespace {
  readonly name: string;
  readonly fullName: string;
  readonly parent: Namespace | undefined;
  readonly root: Namespace;
  readonly children = new Map<string, Namespace>();
  readonly commands = new Map<string, Command>();
  readonly variables = new Map<string, Variable>();
  readonly ensembles: Command[] = [];
  exports: string[] = [];
  path: Namespace[] = [];
  unknown: Value | undefined;
  deleted = false;

  constructor(name = "", parent?: Namespace) {
    this.name = name;
    this.parent = parent;
    this.root = parent?.root ?? this;
    this.fullName = parent ? parent.qualify(name) : "::";
  }

  qualify(tail: string): string {
    return this.parent ? `${this.fullName}::${tail}` : `::${tail}`;
  }

  /** The namespace at a path from this one, or from the root if the path starts with `::`. */
  find(path: string | undefined): Namespace | undefined {
    if (path === undefined) return this;
    let namespace: Namespace | undefined = path.startsWith("::") ? this.root : this;
    for (const step of path.split(/::+/)) if (step !== "") namespace = namespace?.children.get(step);
    return namespace;
  }

  ensure(path: string | undefined): Namespace {
    let namespace = path?.startsWith("::") ? this.root : this;
    for (const step of path?.split(/::+/) ?? []) {
      if (step === "") continue;
      const child = namespace.children.get(step) ?? new Namespace(step, namespace);
      namespace.children.set(step, child);
      namespace = child;
    }
    return namespace;
  }

  findCommand(name: string): Command | undefined {
    const [qualifier, tail] = splitName(name);
    let command = this.find(qualifier)?.commands.get(tail);
    for (const other of this.path) command ??= other.find(qualifier)?.commands.get(tail);
    return command ?? this.root.find(qualifier)?.commands.get(tail);
  }
}
