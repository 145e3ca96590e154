import { readText } from "../../lib/formats/input/read.ts";
import { InputError } from "../../lib/support/errors.ts";
import { list, TclExit } from "../../lib/tcl/index.ts";
import { captureProcessOutput } from "../cells/capture-output.ts";
import { Languages } from "../cells/languages.ts";
import type { Parameter } from "../cells/parameters.ts";
import { scriptFrontEnd } from "./script-front-end.ts";
import { printError } from "./standard-streams.ts";

export interface ScriptOptions {
  readonly parameters: readonly Parameter[];
  readonly scriptArguments: readonly string[];
}

/** Like Node, waits for the timers and promises that the script leaves behind. */
function runTypeScript({ typescript }: Languages, file: string): Promise<void> {
  return new Promise((resolve, reject) => {
    let hasEnded = false;
    const stuck = new InputError("The script waits for a promise that nothing can settle.", { location: { file } });
    process.on("uncaughtException", reject).on("unhandledRejection", reject);
    process.once("beforeExit", () => (hasEnded ? resolve() : reject(stuck)));
    typescript.run(readText(file), { file }).then(() => (hasEnded = true), reject);
  });
}

/** Runs a Tcl or TypeScript file in this process, and returns its exit status. */
export async function runScript(path: string, { parameters, scriptArguments }: ScriptOptions): Promise<number> {
  const frontEnd = scriptFrontEnd();
  const languages = new Languages(frontEnd);
  const { workspace } = languages;
  try {
    languages.setParameters(parameters);
    workspace.interpreter.setVariable("argv0", path);
    workspace.interpreter.setVariable("argv", list([...scriptArguments]));
    workspace.interpreter.setVariable("argc", scriptArguments.length);
    process.argv = [process.argv[0], path, ...scriptArguments];
    if (/\.m?[jt]s$/i.test(path)) {
      captureProcessOutput(frontEnd);
      await runTypeScript(languages, path);
    } else workspace.sourceFile(path);
    return Number(process.exitCode ?? 0);
  } catch (thrown) {
    if (thrown instanceof TclExit) return thrown.status;
    frontEnd.clearProgress();
    printError(languages.describe(thrown).traceback.join("\n"));
    return 1;
  } finally {
    frontEnd.clearProgress();
  }
}
