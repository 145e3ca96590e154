import type { FileContext } from "../../formats/input/input-log.ts";
import { type JsonModule, textOf } from "../../formats/yosys/json.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { Staging } from "../rtl/staging.ts";
import { tokenize } from "../rtl/tokens.ts";
import { type NamedNetlist, nameNetlist } from "./naming.ts";
import type { BuildPlan } from "./plan.ts";
import { INPUT_MARK, REGISTER_MARK, recoverWires } from "./signals.ts";
import type { StepResult } from "./step.ts";
import { translateVhdl } from "./vhdl.ts";
import { YosysRun } from "./yosys-run.ts";
import type { ScriptFile } from "./yosys-script.ts";

export interface Synthesis extends NamedNetlist {
  readonly top: string;
  readonly step: StepResult;
  /** The tool's name and version. */
  readonly tool: string;
}

/** Maps the RTL to the target's cells with Yosys, and names the result after the RTL. */
export function synthesize(plan: BuildPlan, context: FileContext & { readonly monitor: Monitor }): Synthesis {
  const { monitor } = context;
  if (plan.sources.length === 0)
    throw new InputError("There is no RTL to synthesise.", { fix: "Add a Verilog file first." });
  const staging = new Staging(plan.searchPath, context);
  const files = plan.sources
    .filter(({ language }) => language !== "vhdl")
    .map(
      (source): ScriptFile => ({
        name: staging.addSource(source),
        isSystemVerilog: source.language === "systemverilog",
      }),
    );
  const text = [...staging.files.values()].join("\n");
  const inputs = new Map([...staging.files, ...Object.entries(plan.target.files ?? {})]);
  const vhdl = plan.sources.filter(({ language }) => language === "vhdl");
  const translated = translateVhdl(plan, vhdl, staging, text, monitor);
  for (const [index, { verilog }] of translated.entries()) {
    inputs.set(`vhdl${index}.v`, verilog);
    files.push({ name: `vhdl${index}.v`, isSystemVerilog: false, yields: true });
  }
  staging.reportIgnoredAttributes();

  // GHDL has applied the generics of a VHDL top.
  const rest = translated.some(({ isTop }) => isTop) ? { ...plan, parameters: undefined } : plan;
  const script = { files, text: [text, ...translated.map(({ verilog }) => verilog)].join("\n") };
  const { step, top, rtl, unmapped, netlist } = new YosysRun(rest, staging, script, inputs, monitor).finish();
  for (const location of staging.encrypted)
    monitor.warn({ message: "This source is encrypted, and was left out.", location });
  const others = plan.top === undefined ? uninstantiatedModules(text).filter((name) => name !== top) : [];
  if (others.length > 0) {
    monitor.note({
      message: `No top module is named, so ${top} is taken; nothing instantiates ${others.slice(0, 5).join(", ")} either.`,
    });
  }
  for (const { path, location } of plan.attributes ?? []) {
    if (path !== undefined && !isKnownPath(rtl, path))
      monitor.warn({ message: `Nothing in the design is named ${path}.`, location });
  }
  recoverWires(netlist, unmapped);
  const named = nameNetlist(netlist, rtl, plan.target.naming);
  restorePlaces(named.module, staging, plan.root);
  return { ...named, top, step, tool: /^\s*(Yosys \d\S*)/m.exec(step.log)?.[1] ?? "Yosys" };
}

function uninstantiatedModules(verilog: string): string[] {
  const words = tokenize(verilog).flatMap(({ kind, text }) => (kind === "comment" ? [] : text));
  const isDeclared = (at: number): boolean => words[at - 1] === "module";
  const used = new Set(words.filter((_, at) => !isDeclared(at) && words[at - 2] !== "endmodule"));
  return words.filter((word, at) => isDeclared(at) && !used.has(word));
}

function isKnownPath(rtl: JsonModule, path: string): boolean {
  const form = new RegExp(
    `^${path
      .replace(/[/.]/g, "\\.")
      .replace(/[[\]$]/g, "\\$&")
      .replaceAll("*", ".*")}(\\.|$)`,
  );
  return [rtl.netnames, rtl.cells, rtl.memories ?? {}].some((items) =>
    Object.keys(items).some((name) => form.test(name)),
  );
}

const INTERNAL = ["src", "hdlname", INPUT_MARK, REGISTER_MARK];

/** Makes each `src` the user's `file:line`. Places in Yosys's own libraries are dropped. */
function restorePlaces(module: JsonModule, staging: Staging, root: string): void {
  for (const item of [module, ...Object.values(module.cells), ...Object.values(module.netnames)]) {
    const others = Object.fromEntries(
      Object.entries(item.attributes ?? {}).filter(([name]) => !INTERNAL.includes(name)),
    );
    const [src] = (textOf(item.attributes, "src") ?? "").split("|").flatMap((place) => {
      const [, name = "", line] = /^(.*):(\d+)/.exec(place) ?? [];
      const location = staging.locate(name, Number(line));
      return location?.file === undefined ? [] : [`${staging.restoreNames(name, root)}:${location.line}`];
    });
    item.attributes = src === undefined ? others : { ...others, src };
  }
}
