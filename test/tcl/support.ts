import { execFileSync } from "node:child_process";
import { Interpreter, TclError, toText } from "../../lib/tcl/index.ts";
import type { InterpreterOptions } from "../../lib/tcl/interpreter.ts";

/** An interpreter that records what it prints. */
export function testInterpreter(options: Partial<InterpreterOptions> = {}) {
  const printed = { stdout: "", stderr: "" };
  const output = {
    stdout: (text: string) => (printed.stdout += text),
    stderr: (text: string) => (printed.stderr += text),
  };
  const interpreter = new Interpreter({ output, ...options });
  const tcl = (script: string) => toText(interpreter.run(script, { origin: { file: "test.tcl" } }));
  const failure = (script: string) => {
    try {
      tcl(script);
    } catch (error) {
      if (error instanceof TclError) return error;
      throw error;
    }
    throw new Error(`No error from: ${script}`);
  };
  return { interpreter, printed, tcl, failure };
}

/** Runs each script as the body of a lambda, and prints its code and result in hexadecimal. */
function driver(scripts: readonly string[]) {
  const encoded = scripts.map((script) => `{${Buffer.from(script).toString("hex")}}`).join(" ");
  return `foreach hex {${encoded}} {
    set code [catch {apply [list {} [encoding convertfrom utf-8 [binary decode hex $hex]]]} result]
    puts [binary encode hex [encoding convertto utf-8 "$code $result"]]
  }\n`;
}

const decode = (text: string) =>
  text
    .trim()
    .split(/\r?\n/)
    .map((line) => Buffer.from(line, "hex").toString());

/** The scripts on which we and tclsh disagree. With `onlyCodes`, two errors agree whatever their messages. */
export function differences(
  scripts: readonly string[],
  { onlyCodes, cwd }: { onlyCodes?: boolean; cwd?: string } = {},
) {
  const theirs = decode(execFileSync("tclsh", { input: driver(scripts), encoding: "utf8", cwd, maxBuffer: 1 << 28 }));
  const { tcl, printed } = testInterpreter();
  tcl(driver(scripts));
  const ours = decode(printed.stdout);
  const agree = (a?: string, b?: string) => a === b || (onlyCodes && a?.[0] === "1" && b?.[0] === "1");
  return scripts
    .map((script, at) => ({ script, ours: ours[at], tclsh: theirs[at] }))
    .filter((row) => !agree(row.ours, row.tclsh));
}
