import { join } from "node:path";
import { readText } from "../../formats/input/read.ts";
import { decodeValue, type JsonModule, parseYosysJson } from "../../formats/yosys/json.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { BuildPlan } from "./plan.ts";
import { runStep } from "./step.ts";
import { locateTool, runTool, YOSYS } from "./tools.ts";

function declaration(name: string, { ports, parameter_default_values: defaults = {} }: JsonModule): string {
  const parameters = Object.entries(defaults).map(([parameter, value]) => {
    const text = decodeValue(value);
    const literal = typeof text === "string" ? JSON.stringify(text) : `${String(value).length}'b${value}`;
    return `  parameter ${parameter} = ${literal};\n`;
  });
  const declarations = Object.entries(ports).map(
    ([port, { direction, bits }]) => `${direction} wire [${bits.length - 1}:0] ${port}`,
  );
  return `(* blackbox *) module ${name} (${declarations.join(", ")});\n${parameters.join("")}endmodule\n`;
}

/**
 * Verilog declarations of the primitives that the sources mention. The slang front end can take
 * a primitive's ports from Yosys, but not its parameters.
 */
export function primitiveStubs({ target, folder: root }: BuildPlan, sources: string, monitor: Monitor): string {
  if (!target.primitives) return "";
  const [folder, program] = [join(root, "primitives"), locateTool(YOSYS, monitor)];
  const args = ["-p", `${target.primitives}; blackbox =A:whitebox; write_json primitives.json`];
  const step = { folder, program, args, inputs: new Map(), outputs: ["primitives.json"] };
  if (!runStep(step, () => runTool(program, args, folder, monitor, () => undefined)).isSuccess) return "";
  const path = join(folder, "primitives.json");
  const words = new Set(sources.match(/\w+/g));
  const defined = new Set([...sources.matchAll(/^\s*module\s+(\w+)/gm)].map(([, name]) => name));
  return Object.entries(parseYosysJson(readText(path), path).modules)
    .filter(([name]) => words.has(name) && !defined.has(name))
    .map(([name, module]) => declaration(name, module))
    .join("");
}
