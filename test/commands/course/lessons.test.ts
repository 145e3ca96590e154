import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { joinText, readNotebook } from "../../../kernel/notebooks/notebook.ts";
import { packagePath } from "../../../lib/support/package-root.ts";
import { testWorkspace } from "../../support/workspace.ts";
import { ANSWERS } from "./answers.ts";
import { FIGURES } from "./figures.ts";

const folder = packagePath("notebooks/course");
const lessons = readdirSync(folder).filter((name) => /^\d\d-.*\.ipynb$/.test(name));
const sourcesOf = (file: string, type: string) =>
  readNotebook(file)
    .cells.filter((cell) => cell.cell_type === type)
    .map(({ source }) => joinText(source));
const exercisesIn = (text: string) =>
  [...text.matchAll(/^(?:define_exercise|answer|show_solution) (\w+)/gm)].map(([, name]) => name);

describe.each(lessons)("%s", (lesson) => {
  const number = lesson.slice(0, 2);
  const code = sourcesOf(`${folder}/${lesson}`, "code");
  const exercises = exercisesIn(readFileSync(`${folder}/exercises/${number}.tcl`, "utf8"));
  const { tcl, printed, workspace, seen } = testWorkspace();
  const { course } = workspace.globals;
  beforeAll(() => void tcl(code[0].replace(/^source (\S+)/gm, `source {${folder}/$1}`)));

  it("gives figures that are true", () => {
    const prose = sourcesOf(`${folder}/${lesson}`, "markdown").join("\n");
    const stated = [...prose.matchAll(/\*\*(−?[\d.]+)\*\*/g)].map(([, figure]) => Number(figure.replace("−", "-")));
    const expected = FIGURES[number].map(([arithmetic]) => expect.closeTo(arithmetic, 4));
    expect(stated).toEqual(expected);
    expect(FIGURES[number].map(([, script]) => Number(tcl(`what_if {${script}}`)))).toEqual(expected);
  });

  it("leaves each exercise for the student", () => {
    const starters = code.filter((cell) => cell.startsWith("answer "));
    expect(exercisesIn(starters.join("\n"))).toEqual(exercises);
    for (const starter of starters) expect(tcl(starter.replace("answer", "answer -quiet"))).toBe("open");
  });

  it("has knobs whose every choice and limit works", () => {
    const knobs = code.filter((cell) => /^interact /m.test(cell));
    expect(knobs).not.toEqual([]);
    const { length } = seen.warnings;
    // Stand-ins that try each control at its other values, one control at a time.
    tcl(`
      proc slider {name from to args} {list $name [list $from $to]}
      proc dropdown {name choices} {list $name $choices}
      proc interact {args} {
        set controls [lrange $args 0 end-1]
        foreach control $controls {set ::[lindex $control 0] [lindex $control 1 0]}
        foreach control $controls {
          foreach ::[lindex $control 0] [lindex $control 1] {uplevel #0 [list what_if [lindex $args end]]}
        }
      }`);
    for (const knob of knobs) expect(printed(knob)).not.toBe("");
    expect(seen.warnings.slice(length)).toEqual([]);
  });

  describe.each(exercises)("%s", (name) => {
    const { right, wrong, slacks = {} } = ANSWERS[name];

    it("passes two different right answers", () => {
      expect(right).toHaveLength(2);
      for (const answer of right) {
        const grade = course.grade(name, answer);
        expect(grade, answer).toMatchObject({ status: "passed" });
        for (const [check, slack] of Object.entries(slacks))
          expect(grade.slacks?.[check as "setup" | "hold"]).toBeCloseTo(slack, 4);
      }
    });

    it("fails a tempting wrong one, and says why", () => {
      for (const [answer, reason] of Object.entries(wrong)) {
        const report = printed(`answer ${name} {${answer}}`);
        expect(report, answer).toMatch(/^Not yet/);
        expect(report, answer).toMatch(reason);
      }
    });
  });
});

it("has twelve lessons, which the index leads to, and a solution for each exercise", () => {
  const index = sourcesOf(packagePath("notebooks/index.ipynb"), "markdown").join("\n");
  expect(lessons.filter((lesson) => index.includes(`(course/${lesson})`))).toHaveLength(12);
  expect(exercisesIn(sourcesOf(`${folder}/solutions.ipynb`, "code").join("\n"))).toEqual(Object.keys(ANSWERS));
});

it("links only to notebooks that exist", () => {
  const files = ["../index.ipynb", "solutions.ipynb", ...lessons].map((name) => `${folder}/${name}`);
  const targets = files.flatMap((file) =>
    [
      ...sourcesOf(file, "markdown")
        .join("\n")
        .matchAll(/\]\(([^)]+\.ipynb)\)/g),
    ].map(([, to]) => `${dirname(file)}/${to}`),
  );
  expect(targets.filter((target) => !existsSync(target))).toEqual([]);
});
