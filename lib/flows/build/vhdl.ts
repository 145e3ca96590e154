import { join } from "node:path";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { runProcess } from "../../support/process.ts";
import type { RtlSource } from "../rtl/sources.ts";
import type { Staging } from "../rtl/staging.ts";
import type { BuildPlan } from "./plan.ts";
import { REGISTER_MARK } from "./signals.ts";
import { runStep } from "./step.ts";
import { findOnPath, type ToolRun } from "./tools.ts";
import { scriptWord } from "./yosys-script.ts";

/** An empty module that GHDL writes for a component stands for a primitive or for Verilog, and would hide it. */
function withoutComponents(verilog: string, entities: readonly string[]): string {
  return verilog.replace(/^module (\w+)\b[^;]*;\s*endmodule/gm, (module, name) =>
    entities.some((entity) => entity.toLowerCase() === name.toLowerCase()) ? module : "",
  );
}

/** GHDL numbers its registers and wires, and assigns them to the VHDL's signals. Cells are to be named after those. */
function withSignalNames(verilog: string): string {
  return verilog.replace(/^module [\s\S]*?^endmodule/gm, (module) => {
    const registers = new Set([...module.matchAll(/^\s*(n\d+(?:_q)?) <= /gm)].map(([, name]) => name));
    const signals = new Set(
      [...module.matchAll(/^\s*(?:assign )?(\w+) = (\w+); \/\/ \(i?signal\)/gm)].flatMap(([, signal, source]) =>
        registers.has(source) ? signal : [],
      ),
    );
    return (
      module
        .replace(/^(\s*)((?:wire|reg) (?:\[.*\] )?(\w+);)/gm, (line, indent, declaration, name) =>
          signals.has(name) ? `${indent}(* ${REGISTER_MARK} *) ${declaration}` : line,
        )
        // A name with a dollar sign is taken for a tool's own.
        .replace(/\bn\d+_[oq]\b/g, "$&$$")
    );
  });
}

/** GHDL turns each entity that the design starts from, or that Verilog instantiates, into Verilog. */
export function translateVhdl(
  plan: BuildPlan,
  sources: readonly RtlSource[],
  staging: Staging,
  verilog: string,
  monitor: Monitor,
): { readonly verilog: string; readonly isTop: boolean }[] {
  if (sources.length === 0) return [];
  const program = findOnPath("ghdl");
  if (!program) {
    throw new InputError("VHDL needs the GHDL front end, and there is no ghdl on PATH.", {
      location: "path" in sources[0] ? { file: sources[0].path } : sources[0].location,
      fix: "Install GHDL 2.0 or later, or convert the design to Verilog.",
    });
  }
  const names = sources.map((source) => staging.addSource(source));
  const inputs = new Map(staging.files);
  const text = names.map((name) => inputs.get(name)).join("\n");
  const entities = [...text.matchAll(/\bentity\s+(\w+)\s+is\b/gi)].map(([, name]) => name);
  const isInVerilog = (entity: string): boolean => new RegExp(`\\b${entity}\\s+(#|\\w+\\s*\\()`).test(verilog);
  const isUnused = (entity: string): boolean =>
    !new RegExp(`:\\s*(entity\\s+\\w+\\.|component\\s+)?${entity}\\b`, "i").test(text);
  const isTop = (entity: string): boolean => entity.toLowerCase() === plan.top?.toLowerCase();
  const generics = Object.entries(plan.parameters ?? {}).map(
    ([name, value]) => `-g${scriptWord("the name of a generic", name)}=${value}`,
  );
  const roots = entities.filter((entity) => isInVerilog(entity) || (plan.top ? isTop(entity) : isUnused(entity)));

  const files = sources.flatMap(({ library = "work" }, index) => [
    `--work=${scriptWord("a library", library)}`,
    names[index],
  ]);
  return roots.map((entity) => {
    const folder = join(plan.folder, `ghdl-${entity}`);
    const args = [
      "--synth",
      `--std=${plan.vhdlStandard ?? "93"}`,
      "-fsynopsys",
      "-frelaxed",
      "--out=verilog",
      ...(isTop(entity) ? generics : []),
      ...files,
      "-e",
      entity,
    ];
    const isRepeatable = (run: ToolRun): boolean => run.isSuccess && staging.isComplete;
    const { isSuccess, log, logFile } = runStep({ folder, program, args, inputs, outputs: [], isRepeatable }, () => {
      monitor.progress(`GHDL: ${entity}`);
      const { status, stdout, stderr } = runProcess(program, args, { cwd: folder, monitor });
      return { isSuccess: status === 0, log: status === 0 ? stdout : stderr };
    });
    if (isSuccess) return { verilog: withSignalNames(withoutComponents(log, entities)), isTop: isTop(entity) };
    const [, name = "", line, cause = log.trim().split("\n")[0]] =
      /^(in\d+_[\w.]+):(\d+):\d+:(?!warning|note) ?(?:error: )?(.*)/m.exec(log) ?? [];
    throw new InputError(`GHDL: ${staging.restoreNames(cause)}`, {
      location: staging.locate(name, Number(line)),
      fix: `The log is ${logFile}.`,
    });
  });
}
