import type { Library } from "../../design/library/library.ts";
import type { FileContext } from "../../formats/input/input-log.ts";
import { readText } from "../../formats/input/read.ts";
import { InputError } from "../../support/errors.ts";
import { COMMON_NAMES } from "../build/naming.ts";
import type { Target } from "../build/plan.ts";
import { beforeLogicMapping, scriptWord } from "../build/yosys-script.ts";

export interface MappingGoal {
  /** In ns. Without one, the logic is made as fast as it can be. */
  readonly period?: number;
  /** Patterns of cells to leave unused. */
  readonly excluded?: readonly string[];
}

export function standardCellTarget(
  libraries: readonly Library[],
  { period, excluded = [] }: MappingGoal,
  context: FileContext,
): Target {
  const files = libraries.map(({ name, file }, index) => {
    if (file === undefined) throw new InputError(`The library ${name} has no file that Yosys could read.`);
    return [`cells${index}.lib`, readText(file, context)] as const;
  });
  const mapping = [
    ...files.map(([name]) => `-liberty ${name}`),
    ...excluded.map((pattern) => `-dont_use ${scriptWord("a pattern of cells", pattern, /^[\w*?]+$/)}`),
  ].join(" ");
  const goal = period === undefined ? "" : `,-D,${Math.round(period * 1000)}`;
  // ABC's default script neither buffers nor sizes, which leaves nets of high fanout hopelessly slow.
  const script = `+strash;dc2;dch;map${goal};topo;buffer,-p;upsize${goal};dnsize${goal}`;
  return {
    description: libraries.map(({ name }) => name).join(", "),
    naming: COMMON_NAMES,
    preamble: files.map(([name]) => `read_liberty -lib -ignore_miss_func -nooverwrite ${name}`),
    synthesis: [
      "synth -flatten -noabc",
      `dfflibmap ${mapping}`,
      ...beforeLogicMapping(),
      `abc ${mapping} -script ${script}`,
      "opt_clean",
    ],
    files: Object.fromEntries(files),
  };
}
