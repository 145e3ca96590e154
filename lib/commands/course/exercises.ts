import { InputError } from "../../support/errors.ts";
import { toText } from "../../tcl/index.ts";
import { progressView, solutionView } from "../../views/course/grade.ts";
import { arg, defineCommand } from "../framework/index.ts";
import { exercisesSlot, findEntry, scriptOf } from "./exercise.ts";
import { answerExercise, defineExercise } from "./grading.ts";

const name = arg.text("The exercise").required();

const defineExerciseCommand = defineCommand({
  name: "define_exercise",
  summary: "Defines an exercise whose answers are graded by their effect on timing.",
  details:
    "It is refused if a solution does not pass or a mistake does not fail. Its design is its own: the session's does not change.",
  example:
    'define_exercise clock -task "Run it at 100 MHz." -setup {make_circuit {input clk; r = DFF(r, clk)}} -solution {create_clock -period 10 clk}',
  role: "script",
  options: {
    task: arg.text("What to do, in a sentence").required(),
    setup: arg.text("A script that makes the design, and the constraints that are given").required(),
    solution: arg.text("Constraints that solve it; repeat it for one with another effect").required().repeated(),
    explanation: arg.text("Why the solution is right, for show_solution"),
    hint: arg.text("Offered, folded, until the exercise is solved").repeated(),
    mistake: arg
      .list(arg.text("A wrong answer, and the advice for any answer with its effect and its commands"))
      .repeated(),
    vary: arg
      .list(
        arg.text(
          "A variable of the setup and the check, its usual value, and others with which an answer must pass too",
        ),
      )
      .repeated(),
    goal: arg
      .choice(
        ["same", "met"],
        "same: every path has the solution's slack. met: the same paths are timed, and none fails",
      )
      .default("same"),
    only: arg.choice(["setup", "hold"], "Grades only this check"),
    tolerance: arg.time("Slacks that differ by no more are the same; by default 0.1 ps", { min: 0 }),
    waveforms: arg.flag("Each register must also get the solution's clock edges"),
    check: arg.text("A script that is run after an otherwise right answer, and returns what is wrong or nothing"),
    allow: arg.list(arg.text("The only constraint commands that an answer may use")),
  },
  positionals: { name },
  validate({ mistake = [], vary = [] }) {
    if (mistake.some(({ length }) => length !== 2))
      throw new InputError("-mistake takes a script and its advice", { fix: 'Write -mistake {{script} "advice"}.' });
    if (vary.some(({ length }) => length < 2))
      throw new InputError("-vary takes a variable and its values", { fix: "Write -vary {period 10 8}." });
  },
  run({ setup, solution, hint = [], mistake = [], vary = [], check, allow, ...plain }, call) {
    defineExercise(call.shell, {
      ...plain,
      setup: scriptOf(setup, call),
      solutions: solution.map((text) => scriptOf(text, call)),
      hints: hint,
      mistakes: mistake.map(([text, advice]) => ({ script: scriptOf(text, call), advice })),
      variables: new Map(vary.map(([variable, ...values]) => [variable, values])),
      check: check === undefined ? undefined : scriptOf(check, call),
      allowed: allow,
    });
  },
});

const answer = defineCommand({
  name: "answer",
  summary: "Grades constraints as the answer to an exercise, and shows a path on which they go wrong.",
  details:
    "The script runs on the exercise's own design, after the constraints that it gives, and sees no variable or constraint of the notebook. " +
    "Reports and pictures in it are of that design. A wrong answer is not an error.",
  example: "answer clock {create_clock -period 10 [get_ports clk]}",
  role: "script",
  options: { quiet: arg.flag("Shows nothing, and gives passed, failed, open or error") },
  positionals: { name, script: arg.value("The constraints").required() },
  run({ name, script, quiet }, call) {
    const { status } = answerExercise(call.shell, name, scriptOf(toText(script), call), { isQuiet: quiet });
    return quiet ? status : "";
  },
});

const showSolution = defineCommand({
  name: "show_solution",
  summary: "Shows an exercise's solution, and why it is right.",
  example: "show_solution clock",
  positionals: { name },
  run({ name }, call) {
    const { exercise } = findEntry(call.session, name);
    call.show(solutionView({ ...exercise, solutions: exercise.solutions.map(({ text }) => text) }));
  },
});

const reportExercises = defineCommand({
  name: "report_exercises",
  summary: "Lists the exercises, and how the latest answer to each fared.",
  example: "report_exercises -assert",
  options: { assert: arg.flag("Raises an error unless all are solved, which gives edgewise run exit code 1") },
  run({ assert }, call) {
    const rows = [...call.session.get(exercisesSlot).values()].map(({ exercise, status }) => ({ ...exercise, status }));
    call.show(progressView(rows));
    if (!assert) return;
    if (rows.length === 0) throw new InputError("No exercise is defined");
    const unsolved = rows.filter(({ status }) => status !== "passed").map((row) => row.name);
    if (unsolved.length > 0) throw new InputError(`Not solved: ${unsolved.join(", ")}`);
  },
});

export const exerciseCommands = [defineExerciseCommand, answer, showSolution, reportExercises];
