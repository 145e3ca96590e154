import { type Fault, faultSchematic, findFaults, timerFor } from "../../analysis/course/faults.ts";
import { findOverridden, isGiven } from "../../analysis/course/given.ts";
import type { Grade, Variation } from "../../analysis/course/grade.ts";
import type { Schematic } from "../../analysis/explore/schematic.ts";
import type { Constraints } from "../../constraints/model.ts";
import { EARLY, LATE } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import { TclError } from "../../tcl/index.ts";
import { describeFault, faultView, gradeView } from "../../views/course/grade.ts";
import type { Shell } from "../framework/index.ts";
import { type Exercise, exercisesSlot, findEntry, type Script } from "./exercise.ts";
import { type Outcome, Sandbox } from "./sandbox.ts";

interface Marked {
  readonly grade: Grade;
  /** The circuit, with the path of the first fault. */
  draw?(): Schematic | undefined;
}

/** The exercise under one set of conditions, with its solutions applied. */
interface Round {
  readonly variation?: Variation;
  readonly sandbox: Sandbox;
  readonly solutions: readonly Constraints[];
}

/** First as it is set, then with one variable changed at a time. */
function* roundsOf(shell: Shell, exercise: Exercise): Generator<Round> {
  const variables = [...exercise.variables];
  const variations = variables.flatMap(([variable, [usual, ...others]]) =>
    others.map((value) => ({ variable, value, usual })),
  );
  for (const variation of [undefined, ...variations]) {
    const values = new Map(
      variables.map(([name, [usual]]) => [name, name === variation?.variable ? variation.value : usual]),
    );
    const sandbox = new Sandbox(shell, exercise, values);
    yield { variation, sandbox, solutions: exercise.solutions.map((script) => sandbox.apply(script).constraints) };
  }
}

/** Against the solution that the answer comes nearest to. */
function judge({ sandbox, solutions }: Round, exercise: Exercise, script: Script, answer: Constraints) {
  const { bench, given } = sandbox;
  const [{ solution, faults }] = solutions
    .map((solution) => ({ solution, faults: findFaults(bench, solution, answer, exercise) }))
    .sort((a, b) => a.faults.length - b.faults.length);
  if (faults.length > 0) {
    const blamingOnlyTheAnswer = (fault: Fault): Fault =>
      "origin" in fault && fault.origin && isGiven(given, fault.origin) ? { ...fault, origin: undefined } : fault;
    return { solution, faults: faults.map(blamingOnlyTheAnswer) };
  }
  const overridden = findOverridden(given, solution, answer);
  const message = overridden
    ? `The slacks are right, but only with a change to what is given: \`${overridden.text}\`. Leave that as it is.`
    : sandbox.objection(script);
  return { solution, faults: message ? [{ kind: "other", message } satisfies Fault] : [] };
}

/** A mistake is known by its effect, and by its commands, of which its advice may speak. */
function adviceFor({ sandbox }: Round, { mistakes, only, waveforms }: Exercise, answer: Outcome): string | undefined {
  const standard = { goal: "same", only, waveforms } as const;
  const isAlike = ({ constraints, commands }: Outcome): boolean =>
    [...commands].every((command) => answer.commands.has(command)) &&
    findFaults(sandbox.bench, constraints, answer.constraints, standard).length === 0;
  return mistakes.find(({ script }) => isAlike(sandbox.apply(script)))?.advice;
}

function mark(exercise: Exercise, rounds: Iterable<Round>, script: Script, { isHeard = false } = {}): Marked {
  let grade: Grade = { exercise: exercise.name, status: "passed", faults: [] };
  for (const round of rounds) {
    const { sandbox, variation } = round;
    let outcome: Outcome;
    try {
      outcome = sandbox.apply(script, { isHeard: isHeard && !variation });
    } catch (cause) {
      if (!(cause instanceof InputError)) throw cause;
      const error = { ...cause.diagnostic, excerpt: cause instanceof TclError ? cause.excerpt : undefined };
      return { grade: { ...grade, status: "error", error, failedVariation: variation } };
    }
    const { constraints, isEmpty } = outcome;
    if (!variation) {
      if (isEmpty) return { grade: { ...grade, status: "open" } };
      const timing = timerFor(sandbox.bench, constraints);
      const slacks = { setup: timing.totals(LATE).worstSlack, hold: timing.totals(EARLY).worstSlack };
      grade = { ...grade, slacks, delaySources: timing.delaySources() };
    }
    const { solution, faults } = judge(round, exercise, script, constraints);
    if (faults.length === 0) continue;
    const [first] = faults;
    const advice = adviceFor(round, exercise, outcome);
    return {
      grade: { ...grade, status: "failed", faults, advice, failedVariation: variation },
      draw: () =>
        "pins" in first
          ? faultSchematic(sandbox.bench, first.kind === "untimed" ? solution : constraints, first)
          : undefined,
    };
  }
  return { grade };
}

/** Grades an answer and keeps the result. A wrong answer is a result, never an error: the notebook runs on. */
export function answerExercise(shell: Shell, name: string, script: Script, { isQuiet = false } = {}): Grade {
  const entry = findEntry(shell.session, name);
  const { exercise } = entry;
  const { grade, draw } = mark(exercise, roundsOf(shell, exercise), script, { isHeard: !isQuiet });
  entry.status = grade.status;
  if (isQuiet) return grade;
  shell.show(gradeView(grade, exercise));
  const schematic = shell.isDrawing ? draw?.() : undefined;
  if (schematic) shell.show(faultView(schematic, grade));
  return grade;
}

/** Refuses an exercise that its own solution fails, or that one of its mistakes passes. */
function verify(shell: Shell, exercise: Exercise): void {
  const { name, solutions, mistakes, allowed = [] } = exercise;
  if (solutions.length === 0) throw new InputError(`The exercise ${name} has no solution`);
  const unknown = allowed.find((command) => shell.registry.find(command)?.name !== command);
  if (unknown !== undefined) throw new InputError(`The exercise ${name} allows "${unknown}", which is not a command`);
  const empty = [...exercise.variables].find(([, values]) => values.length === 0);
  if (empty) throw new InputError(`The variable "${empty[0]}" of ${name} has no value`);
  const rounds = [...roundsOf(shell, exercise)];
  const unmarked = { ...exercise, mistakes: [] };
  for (const script of solutions) {
    const { status, faults, slacks, error } = mark(unmarked, rounds, script).grade;
    const timesNothing = slacks && !Number.isFinite(Math.min(slacks.setup, slacks.hold));
    if (status === "passed" && !timesNothing) continue;
    const reason = faults[0]
      ? describeFault(faults[0])
      : (error?.message ?? `It ${slacks ? "times no path" : "sets no constraint"}.`);
    throw new InputError(`The solution of ${name} does not solve it. ${reason}`, { location: script.origin });
  }
  for (const { script } of mistakes) {
    const { status, error } = mark(unmarked, rounds, script).grade;
    if (status === "failed") continue;
    const reason = error?.message ?? (status === "open" ? "it sets no constraint" : "it passes");
    throw new InputError(`A mistake of ${name} is not a wrong answer: ${reason}`, { location: script.origin });
  }
}

export function defineExercise(shell: Shell, exercise: Exercise): void {
  verify(shell, exercise);
  shell.session.get(exercisesSlot).set(exercise.name, { exercise, status: "open" });
}
