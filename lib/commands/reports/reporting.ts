import { provenanceOf } from "../../analysis/explore/timed-design.ts";
import { crossedModulePins } from "../../analysis/reports/path-search.ts";
import { reportedScene, type SceneDesign } from "../../analysis/reports/scene.ts";
import { InputError } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import { toInteger } from "../../tcl/index.ts";
import type { Clock } from "../../timing/types.ts";
import type { Provenance } from "../../views/format.ts";
import type { PathTextContext } from "../../views/reports/path-lines.ts";
import { type TableStyle, withReportText } from "../../views/reports/report-view.ts";
import { joinLines, type TextStyle } from "../../views/reports/text-style.ts";
import type { View } from "../../views/view.ts";
import {
  arg,
  type Call,
  type Command,
  type Shell,
  sceneOptions,
  selectScene,
  selectScenes,
} from "../framework/index.ts";
import { pathContext } from "../plots/options.ts";

const MAX_DIGITS = 20;
const DIGITS_VARIABLE = "::sta_report_default_digits";
const DEFAULT_DIGITS = 2;
const LINES_PER_WRITE = 2000;

export const digitsOption = {
  digits: arg.integer("Decimals", { min: 0, max: MAX_DIGITS }).alias("significant_digits"),
};

export const reportOptions = { ...sceneOptions, ...digitsOption };

interface SceneChoice {
  readonly scenes?: readonly string[];
}

export function textStyle({ digits }: { readonly digits?: number }, call: Call): TextStyle {
  const preferred = digits ?? Number(toInteger(call.interpreter.getVariable(DIGITS_VARIABLE) ?? DEFAULT_DIGITS));
  return { units: call.units, digits: Math.max(0, Math.min(MAX_DIGITS, preferred)) };
}

export function installDefaultDigits({ interpreter }: Shell): void {
  interpreter.setVariable(DIGITS_VARIABLE, DEFAULT_DIGITS);
}

/** Those named, else all. */
export function scenesOf(choice: SceneChoice, { shell }: Pick<Call, "shell">): SceneDesign[] {
  return selectScenes(choice, shell).map((scene) => reportedScene(shell.session, scene));
}

/** The one named, else the current one. */
export function sceneOf(choice: SceneChoice, { shell }: Pick<Call, "shell">): SceneDesign {
  return reportedScene(shell.session, selectScene(choice, shell));
}

/** Some of the timer's findings arise only as a result is worked out, so they are looked for after it as well. */
export function warningAfter(command: Command): Command {
  return {
    ...command,
    run(args, call) {
      const result = command.run(args, call);
      scenesOf(args, call);
      return result;
    },
  };
}

export function provenance(scenes: readonly SceneDesign[], units = "ns"): Provenance {
  return { ...provenanceOf({ scenes, netlist: scenes[0].netlist }), units };
}

export function tableStyle(
  { digits }: { readonly digits?: number },
  scenes: readonly SceneDesign[],
  units?: string,
): TableStyle {
  return { provenance: provenance(scenes, units), digits };
}

export function pathTextContext({ session }: Pick<Call, "session">): PathTextContext {
  const context = pathContext(session);
  return { ...context, hierarchicalPins: (driver, load) => crossedModulePins(context.netlist, driver, load) };
}

/** The clocks of a scene that are named; all of them without names. */
export function chosenClocks({ timing }: SceneDesign, names: readonly string[] | undefined): Clock[] {
  return timing.clocks().filter(({ name }) => names?.includes(name) ?? true);
}

/** The choice that `word` begins, as scripts abbreviate the words of a list. */
export function expandChoice<Choice extends string>(word: string, choices: readonly Choice[], noun: string): Choice {
  const matches = choices.filter((choice) => choice.startsWith(word));
  if (matches.length === 1 || matches.includes(word as Choice))
    return matches.find((each) => each === word) ?? matches[0];
  throw new InputError(`There is no ${noun} "${word}"`, {
    fix: didYouMean(word, choices) ?? `Known: ${choices.join(", ")}.`,
  });
}

/**
 * A table in a notebook; OpenSTA's text in a script or a file. A long text is printed as it is made, so that
 * it is never held whole and can be interrupted. Its last part is shown as a view, for `save_table` to find.
 */
export function report(call: Call, lines: () => Iterable<string>, table: () => View): void {
  if (call.isDrawing) {
    call.show(withReportText(table(), lines));
    return;
  }
  let batch: string[] = [];
  for (const line of lines()) {
    if (batch.length === LINES_PER_WRITE) {
      call.interpreter.output.stdout(joinLines(batch));
      call.frontEnd.poll();
      batch = [];
    }
    batch.push(line);
  }
  if (batch.length > 0)
    call.show({ text: () => joinLines(batch), table: () => table().table?.() ?? { columns: [], rows: [] } });
}
