import { join } from "node:path";
import { readText } from "../../formats/input/read.ts";
import { decodeValue, type JsonModule, parseYosysJson } from "../../formats/yosys/json.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { BuildPlan } from "./plan.ts";
import { runStep } from "./step.ts";
import { locateTool, runTool, YOSYS } from "./tools.ts";

/** By name, the target's primitives that the sources mention and do not define. */
export type Primitives = ReadonlyMap<string, JsonModule>;

export function mentionedPrimitives(
  { target, folder: root }: BuildPlan,
  sources: string,
  monitor: Monitor,
): Primitives {
  if (!target.primitives) return new Map();
  const [folder, program] = [join(root, "primitives"), locateTool(YOSYS, monitor)];
  const args = ["-p", `${target.primitives}; blackbox =A:whitebox; write_json primitives.json`];
  const step = { folder, program, args, inputs: new Map(), outputs: ["primitives.json"] };
  if (!runStep(step, () => runTool(program, args, folder, monitor)).isSuccess) return new Map();
  const path = join(folder, "primitives.json");
  const words = new Set(sources.match(/\w+/g));
  const defined = new Set([...sources.matchAll(/^\s*module\s+(\w+)/gm)].map(([, name]) => name));
  const { modules } = parseYosysJson(readText(path), path);
  return new Map(Object.entries(modules).filter(([name]) => words.has(name) && !defined.has(name)));
}

/** As Verilog. The slang front end can take a primitive's ports from Yosys, but not its parameters. */
export function declarePrimitives(primitives: Primitives): string {
  return [...primitives]
    .map(([name, { ports, parameter_default_values: defaults = {} }]) => {
      const parameters = Object.entries(defaults).map(([parameter, value]) => {
        const text = decodeValue(value);
        const literal = typeof text === "string" ? JSON.stringify(text) : `${String(value).length}'b${value}`;
        return `  parameter ${parameter} = ${literal};\n`;
      });
      const declarations = Object.entries(ports).map(
        ([port, { direction, bits }]) => `${direction} wire [${bits.length - 1}:0] ${port}`,
      );
      return `(* blackbox *) module ${name} (${declarations.join(", ")});\n${parameters.join("")}endmodule\n`;
    })
    .join("");
}

/** slang and GHDL may pass a string on as its bytes, and a divider's `DIV_MODE` of "5" would then be read as 53. */
export function restoreTextParameters({ cells }: JsonModule, primitives: Primitives): void {
  for (const { type, parameters = {} } of Object.values(cells)) {
    for (const [name, value] of Object.entries(parameters)) {
      const isText = typeof decodeValue(primitives.get(type)?.parameter_default_values?.[name]) === "string";
      const bytes = isText && /^([01]{8})+$/.test(String(value)) ? (String(value).match(/.{8}/g) ?? []) : [];
      const text = String.fromCharCode(...bytes.map((byte) => Number.parseInt(byte, 2)).filter(Boolean));
      // A blank tells text that looks like bits from a number.
      if (/^[ -~]+$/.test(text)) parameters[name] = /^[01xz]+$/.test(text) ? `${text} ` : text;
    }
  }
}
