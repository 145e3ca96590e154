import { InputError } from "../../lib/support/errors.ts";
import { isJsonObject } from "../../lib/support/json.ts";
import { didYouMean } from "../../lib/support/suggest.ts";
import { type Parameter, parseParameter } from "../cells/parameters.ts";
import { hasTag, joinText, type Notebook, readJson } from "./notebook.ts";

export type ParameterSet = readonly Parameter[];

const MOST_RUNS = 10_000;

export function readParameterSets(file: string): ParameterSet[] {
  const sets = readJson(file);
  if (!Array.isArray(sets) || sets.length === 0 || !sets.every(isJsonObject)) {
    const fix = 'For example: [{"corner": "slow", "period": 0.8}, {"corner": "fast", "period": 0.6}]';
    throw new InputError("Parameter sets must be a JSON list of objects.", { location: { file }, fix });
  }
  return sets.map((set) =>
    Object.entries(set).map(([name, value]) => ({
      ...parseParameter(`${name}=${typeof value === "string" ? value : JSON.stringify(value)}`),
      value,
    })),
  );
}

/** From `name=a,b,c`. */
export function parseSweep(argument: string): ParameterSet[] {
  const { name, text } = parseParameter(argument);
  return text.split(",").map((value) => [parseParameter(`${name}=${value}`)]);
}

/** Every way of taking one set from each list. Where two give the same name, the later wins. */
export function combine(lists: readonly (readonly ParameterSet[])[]): ParameterSet[] {
  const count = lists.reduce((product, list) => product * list.length, 1);
  if (count > MOST_RUNS) throw new InputError(`That makes ${count} runs, and the limit is ${MOST_RUNS}.`);
  return lists
    .reduce<ParameterSet[]>((sets, list) => sets.flatMap((set) => list.map((more) => [...set, ...more])), [[]])
    .map((set) => [...new Map(set.map((parameter) => [parameter.name, parameter])).values()]);
}

/** Refuses a parameter that could have no effect: every run would silently give the same answer. */
export function checkParameterNames(notebook: Notebook, file: string, names: ReadonlySet<string>): void {
  const cells = notebook.cells.filter((cell) => cell.cell_type === "code" && !hasTag(cell, "injected-parameters"));
  const sources = cells.map((cell) => joinText(cell.source));
  const words = new Set(sources.join("\n").match(/\w+/g));
  const later = sources.slice(cells.findLastIndex((cell) => hasTag(cell, "parameters")) + 1).join("\n");
  for (const name of names) {
    if (!words.has(name)) {
      const fix =
        didYouMean(name, words) ?? `If only a file that it sources does, name ${name} in a comment in a cell.`;
      throw new InputError(`No cell uses the parameter "${name}".`, { location: { file }, fix });
    }
    const firstUse = new RegExp(`^.*\\b${name}\\b.*$`, "m").exec(later.replace(/^\s*(#|\/\/).*/gm, ""))?.[0] ?? "";
    const [, value] = new RegExp(`^(?:set +${name} |(?:const|let|var) +${name} *=)(.*)`).exec(firstUse) ?? [];
    if (value !== undefined && !new RegExp(`\\b${name}\\b`).test(value)) {
      const fix = 'Put the defaults in one cell, and give it the tag "parameters".';
      throw new InputError(`"${firstUse.trim()}" would overwrite the parameter.`, { location: { file }, fix });
    }
  }
}
