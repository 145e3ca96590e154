import type { Cell, Library, Logic } from "../../design/library/library.ts";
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

/** A port, or its inverse, as a Verilog connection to `signal`. */
function connect(cell: Cell, logic: Logic | undefined, signal: string): string | undefined {
  if (logic?.op === "not") return connect(cell, logic.operand, `~${signal}`);
  return logic?.op === "port" ? `.${cell.ports[logic.port].name}(${signal})` : undefined;
}

/** A map for `techmap` to the smallest three-state buffer, which Yosys does not find by itself. */
function threeStateMap(cells: readonly Cell[], excluded: readonly string[]): string {
  const patterns = excluded.map((pattern) => new RegExp(`^${pattern.replaceAll("*", ".*").replaceAll("?", ".")}$`));
  const [instance] = cells
    .filter(({ name, dontUse, isPad }) => !dontUse && !isPad && !patterns.some((pattern) => pattern.test(name)))
    // A map can run commands, so no name that could end its word goes into one.
    .filter(({ name, ports }) => ports.length === 3 && /^\w+$/.test(name + ports.map((port) => port.name).join("")))
    .sort((a, b) => a.area - b.area)
    .flatMap((cell) => {
      const output = cell.ports.find(({ threeState }) => threeState);
      const [enable, data] = [connect(cell, output?.threeState, "(~E)"), connect(cell, output?.function, "A")];
      return output && enable && data ? `${cell.name} _TECHMAP_REPLACE_ (${enable}, ${data}, .${output.name}(Y));` : [];
    });
  return instance ? `module \\$_TBUF_ (input E, A, output Y);\n  ${instance}\nendmodule\n` : "";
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
  const cells = libraries.flatMap((library) => [...library.cells.values()]);
  const registers = new Set(cells.filter(({ storage }) => storage.length > 0).map(({ name }) => name));
  return {
    description: libraries.map(({ name }) => name).join(", "),
    naming: COMMON_NAMES,
    preamble: files.map(([name]) => `read_liberty -lib -ignore_miss_func -nooverwrite ${name}`),
    synthesis: [
      "tribuf -logic",
      "synth -flatten -noabc",
      `dfflibmap ${mapping}`,
      "techmap -map three_state.v",
      "techmap",
      ...beforeLogicMapping(),
      `abc ${mapping} -script ${script}`,
      "opt_clean",
    ],
    files: { ...Object.fromEntries(files), "three_state.v": threeStateMap(cells, excluded) },
    kindOf: (type) => (registers.has(type) ? "Register" : "Gate"),
  };
}
