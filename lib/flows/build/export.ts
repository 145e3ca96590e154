import { readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { BuildPlan } from "./plan.ts";
import { runStep } from "./step.ts";
import type { Synthesis } from "./synthesize.ts";
import { locateTool, runTool, YOSYS } from "./tools.ts";

export type NetlistFormat = "verilog" | "edif";

/** The netlist before placement, under our names, for a simulator or another tool. */
export function exportNetlist(
  plan: BuildPlan,
  { top, module }: Synthesis,
  format: NetlistFormat,
  monitor: Monitor,
): Buffer {
  const [folder, program] = [join(plan.folder, format), locateTool(YOSYS, monitor)];
  const commands =
    format === "edif"
      ? [plan.target.primitives, "read_json netlist.json", "write_edif netlist.txt"]
      : ["read_json netlist.json", "write_verilog -noattr netlist.txt"];
  const args = ["-q", "-p", commands.filter(Boolean).join("; ")];
  const inputs = new Map([["netlist.json", JSON.stringify({ modules: { [top]: module } })]]);
  const { isSuccess, logFile } = runStep({ folder, program, args, inputs, outputs: ["netlist.txt"] }, () =>
    runTool(program, args, folder, monitor),
  );
  if (isSuccess) return readFileSync(join(folder, "netlist.txt"));
  throw new InputError("Yosys cannot write the netlist.", { fix: `The log is ${logFile}.` });
}
