import type { Standard } from "../analysis/course/faults.ts";
import type { Grade } from "../analysis/course/grade.ts";
import { makeCircuit, placeCircuit } from "../commands/course/circuit.ts";
import type { Script } from "../commands/course/exercise.ts";
import { answerExercise, defineExercise } from "../commands/course/grading.ts";
import type { Shell } from "../commands/framework/index.ts";
import { InputError } from "../support/errors.ts";
import { settled } from "./options.ts";

/** The options of `define_exercise`. Scripts are Tcl, and `tolerance` is in ns. */
export interface ExerciseOptions extends Partial<Standard> {
  readonly task: string;
  readonly setup: string;
  /** Several, if right answers differ in their effect. */
  readonly solution: string | readonly string[];
  readonly explanation?: string;
  readonly hints?: readonly string[];
  readonly mistakes?: readonly { readonly script: string; readonly advice: string }[];
  /** For each variable of the setup and the check, its usual value and then others with which an answer must pass too. */
  readonly vary?: Readonly<Record<string, readonly (string | number)[]>>;
  readonly check?: string;
  readonly allow?: readonly string[];
}

export interface Course {
  /** As `make_circuit`. */
  circuit(text: string, options?: { readonly library?: string }): void;
  /** As `place_circuit`. */
  place(rows: string): void;
  /** As `define_exercise`. */
  exercise(name: string, options: ExerciseOptions): void;
  /** Grades constraints, and shows the result as `answer` does. */
  answer(name: string, constraints: string): void;
  /** Grades constraints, and gives the result as data. */
  grade(name: string, constraints: string): Grade;
  /** Runs `body`, and then takes back the constraints and netlist edits that it made. */
  whatIf<Result>(body: () => Result): Result;
}

const CHOICES = { goal: ["same", "met"], only: ["setup", "hold"] } as const;
const OPTION_NAMES = "task setup solution explanation hints mistakes vary check allow goal only tolerance waveforms";

/** A cell's types are not checked before it runs. */
function checkOptions(options: ExerciseOptions): void {
  const known = OPTION_NAMES.split(" ");
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown) throw new InputError(`An exercise has no option "${unknown}"`, { fix: `It has ${known.join(", ")}.` });
  const missing = (["task", "setup", "solution"] as const).find((key) => options[key] === undefined);
  if (missing) throw new InputError(`An exercise needs a ${missing}`);
  for (const key of ["goal", "only"] as const) {
    if (![undefined, ...CHOICES[key]].includes(options[key]))
      throw new InputError(`${key} must be ${CHOICES[key].join(" or ")}, not "${options[key]}"`);
  }
  if (!((options.tolerance ?? 0) >= 0)) throw new InputError("tolerance must be a number of at least 0");
}

export function courseApi(shell: Shell): Course {
  const script = (text: string): Script => ({ text, origin: {} });
  return {
    circuit: (text, options) => makeCircuit(shell.session, script(text), options?.library),
    place: (rows) => placeCircuit(shell.session, script(rows)),
    exercise(name, options) {
      checkOptions(options);
      const { setup, solution, hints = [], mistakes = [], vary = {}, check, allow, goal = "same", ...plain } = options;
      defineExercise(shell, {
        ...plain,
        name,
        goal,
        hints,
        setup: script(setup),
        solutions: [solution].flat().map(script),
        mistakes: mistakes.map((mistake) => ({ ...mistake, script: script(mistake.script) })),
        variables: new Map(Object.entries(vary).map(([variable, values]) => [variable, values.map(String)])),
        check: check === undefined ? undefined : script(check),
        allowed: allow,
      });
    },
    answer: (name, constraints) => void answerExercise(shell, name, script(constraints)),
    grade: (name, constraints) => answerExercise(shell, name, script(constraints), { isQuiet: true }),
    whatIf: (body) => shell.session.journal.whatIf(() => settled(body())),
  };
}
