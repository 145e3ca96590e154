import { endianness, machine, release, type } from "node:os";
import { delimiter } from "node:path";
import type { Interpreter } from "../interpreter.ts";
import { toText } from "../values.ts";
import type { TraceOperation } from "../variables.ts";
import { TCL_PATCH_LEVEL, TCL_VERSION } from "./info.ts";

/**
 * Every access to `env` is passed on to the process's environment. Flows' constraint files use it for their own
 * variables, so what a restricted script writes there is kept for Tcl alone, and no program sees it.
 */
function installEnvironmentArray(interpreter: Interpreter): void {
  const frame = interpreter.globalFrame;
  const array = frame.ensure("env");
  array.elements = new Map();
  const tclOnly = new Set<string>();
  const refresh = (key: string): void => {
    if (tclOnly.has(key)) return;
    frame.ensure("env", key).value = Object.hasOwn(process.env, key) ? process.env[key] : undefined;
  };
  const fire = (_: string, key: string | undefined, operation: TraceOperation): void => {
    if (operation === "array")
      for (const each of [...(array.elements?.keys() ?? []), ...Object.keys(process.env)]) refresh(each);
    if (key === undefined) return;
    if (operation === "read") refresh(key);
    else if (interpreter.restriction !== undefined) tclOnly.add(key);
    else {
      tclOnly.delete(key);
      if (operation === "unset") delete process.env[key];
      else process.env[key] = toText(array.elements?.get(key)?.value ?? "");
    }
  };
  fire("env", undefined, "array");
  array.traces = [{ operations: ["read", "write", "unset", "array"], fire }];
}

export function installVariables(interpreter: Interpreter): void {
  const frame = interpreter.globalFrame;
  const scalars = {
    tcl_version: TCL_VERSION,
    tcl_patchLevel: TCL_PATCH_LEVEL,
    tcl_interactive: 0,
    auto_path: "",
    argc: 0,
    argv: "",
    argv0: "edgewise",
    tcl_precision: 0,
  };
  for (const [name, value] of Object.entries(scalars)) frame.set(name, value);
  const platform = {
    platform: process.platform === "win32" ? "windows" : "unix",
    os: type(),
    osVersion: release(),
    machine: machine(),
    byteOrder: endianness() === "LE" ? "littleEndian" : "bigEndian",
    pathSeparator: delimiter,
    user: process.env.USER ?? process.env.USERNAME ?? "",
    engine: "Edgewise",
    wordSize: 8,
    pointerSize: 8,
  };
  for (const [key, value] of Object.entries(platform)) frame.set("tcl_platform", value, key);
  installEnvironmentArray(interpreter);
  interpreter.watchVariable("tcl_precision", (digits) => {
    if (toText(digits) === "0") return;
    const fix = "Round what you print with format.";
    interpreter.monitor.warn({
      message: "tcl_precision has no effect: numbers keep all their digits",
      fix,
      location: interpreter.callSite?.location,
    });
  });
}
