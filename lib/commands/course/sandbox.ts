import type { Bench } from "../../analysis/managing/compare.ts";
import type { Constraints } from "../../constraints/model.ts";
import { Session } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import { TclError, toText, type Value } from "../../tcl/index.ts";
import type { FrontEnd } from "../../views/view.ts";
import type { Command } from "../framework/index.ts";
import { Shell } from "../framework/shell.ts";
import type { Exercise, Script } from "./exercise.ts";

const RESTRICTION = "An answer may not run programs or write files.";

/** Refuses the constraint commands that an exercise does not allow, however the answer comes to call them. */
class AnswerShell extends Shell {
  allowed: readonly string[] | undefined;
  /** The constraint commands that have been called. */
  readonly used = new Set<string>();

  override invoke(command: Command, args: readonly Value[]): Value {
    const { allowed } = this;
    if (allowed && command.role === "change" && !allowed.includes(command.name))
      throw new TclError(`This exercise does not allow ${command.name}`, { fix: `Use only ${allowed.join(", ")}.` });
    if (command.role === "change") this.used.add(command.name);
    return super.invoke(command, args);
  }
}

function evaluate(shell: Shell, { text, origin }: Script, restriction: string | undefined): Value {
  const { interpreter } = shell;
  const run = (): Value => interpreter.eval(text, { origin });
  try {
    return restriction === undefined ? run() : interpreter.restricted(restriction, run);
  } finally {
    shell.flushWarnings();
  }
}

export interface Outcome {
  /** Those that are given, with the script's after them. */
  readonly constraints: Constraints;
  readonly isEmpty: boolean;
  readonly commands: ReadonlySet<string>;
}

/**
 * An exercise's design in a session of its own, so that nothing else in the notebook bears on a grade. Each script
 * has an interpreter to itself and is withdrawn afterwards, so an answer and a solution cannot see each other.
 */
export class Sandbox {
  readonly bench: Bench;
  /** What the setup leaves. */
  readonly given: Constraints;
  private readonly exercise: Exercise;
  private readonly variables: ReadonlyMap<string, string>;
  private readonly outer: Shell;
  private readonly frontEnd: FrontEnd;
  private readonly session: Session;
  private isQuiet = true;

  constructor(outer: Shell, exercise: Exercise, variables: ReadonlyMap<string, string>) {
    this.outer = outer;
    this.exercise = exercise;
    this.variables = variables;
    this.frontEnd = {
      isNotebook: outer.isDrawing,
      write: (stream, text) => this.isQuiet || outer.interpreter.output[stream](text),
      show: (view) => (this.isQuiet ? { update() {} } : outer.show(view)),
      warn: (warning) => this.isQuiet || outer.frontEnd.warn(warning),
      note: (note) => this.isQuiet || outer.frontEnd.note(note),
      poll: () => outer.frontEnd.poll(),
      progress() {},
    };
    this.session = new Session(this.frontEnd);
    this.evaluateOwn(exercise.setup);
    if (!this.session.isLinked) {
      const fix = "Start it with make_circuit.";
      throw new InputError(`The setup of ${exercise.name} links no design`, { location: exercise.setup.origin, fix });
    }
    this.bench = { netlist: this.session.netlist, corner: this.session.scene.corner, monitor: this.frontEnd };
    this.given = this.session.constraints.copy();
  }

  /** With `isHeard`, what the script prints, draws and warns of reaches the user. */
  apply(script: Script, { isHeard = false } = {}): Outcome {
    const { session } = this;
    return session.journal.whatIf(() => {
      const [design, changes] = [this.designState(), session.journal.changeCount];
      this.isQuiet = !isHeard;
      let commands: ReadonlySet<string>;
      try {
        commands = this.evaluateAnswer(script);
      } finally {
        this.isQuiet = true;
      }
      const isEmpty = session.journal.changeCount === changes;
      session.journal.settle();
      const now = this.designState();
      if (now.length !== design.length || now.some((part, at) => part !== design[at])) {
        const fix = "Leave its cells, libraries and delays as they are.";
        throw new InputError("An answer may set constraints, but not change the design", { fix });
      }
      return { constraints: session.constraints.copy(), isEmpty, commands };
    });
  }

  /** What the exercise's own check has against an answer; nothing if it is content. */
  objection(answer: Script): string {
    const { check } = this.exercise;
    if (!check) return "";
    return this.session.journal.whatIf(() => {
      this.evaluateAnswer(answer);
      return toText(this.evaluateOwn(check)).trim();
    });
  }

  private designState(): unknown[] {
    const { netlist, libraries, scenes } = this.session;
    return [netlist, netlist.edits.length, libraries, ...scenes.flatMap(({ corner }) => Object.values(corner))];
  }

  /** The setup or the check. Only these see the variables, with which a tuned number could follow every variation. */
  private evaluateOwn(script: Script): Value {
    const shell = new Shell(this.session, this.frontEnd, this.outer.registry);
    for (const [name, value] of this.variables) shell.interpreter.setVariable(name, value);
    return evaluate(shell, script, this.outer.interpreter.restriction);
  }

  /** Gives the constraint commands that it used. */
  private evaluateAnswer(script: Script): ReadonlySet<string> {
    const shell = new AnswerShell(this.session, this.frontEnd, this.outer.registry);
    shell.allowed = this.exercise.allowed;
    evaluate(shell, script, RESTRICTION);
    return shell.used;
  }
}
