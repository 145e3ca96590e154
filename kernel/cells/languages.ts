import { inspect } from "node:util";
import { Workspace } from "../../lib/api/workspace.ts";
import { InputError, Interrupted } from "../../lib/support/errors.ts";
import { fromJavaScript, TclError, TclExit, toText, type Value } from "../../lib/tcl/index.ts";
import type { FrontEnd } from "../../lib/views/view.ts";
import { type Failure, plainFailure } from "../protocol/messages.ts";
import { TypeScriptCells } from "../typescript/cells.ts";
import type { Parameter } from "./parameters.ts";

/** A workspace with TypeScript beside its Tcl, for a notebook or a script. */
export class Languages {
  readonly workspace: Workspace;
  readonly typescript: TypeScriptCells;

  constructor(frontEnd: FrontEnd) {
    this.workspace = new Workspace(frontEnd);
    this.typescript = new TypeScriptCells(this.workspace.globals);
    this.workspace.interpreter.define("ts", (args) => this.callTypeScript(args));
  }

  setParameters(parameters: readonly Parameter[]): void {
    for (const { name, text, value } of parameters) {
      this.workspace.interpreter.setVariable(`::${name}`, typeof value === "number" ? text : fromJavaScript(value));
      this.typescript.define(name, value);
    }
  }

  /** What the user should see of something thrown: a place for a mistake in the input, a stack for the rest. */
  describe(thrown: unknown): Failure {
    if (thrown instanceof Interrupted)
      return plainFailure(thrown.name, "Interrupted. The design and variables are kept.");
    if (thrown instanceof TclExit) return plainFailure("Exit", `The script ended with exit status ${thrown.status}.`);
    if (!(thrown instanceof Error)) return plainFailure("Error", `Uncaught ${inspect(thrown)}`);
    const { name, message } = thrown;
    const isInput = thrown instanceof InputError;
    const headline =
      thrown instanceof TclError ? thrown.describe() : isInput || name === "Error" ? message : `${name}: ${message}`;
    return { ename: name, evalue: message, traceback: [...headline.split("\n"), ...this.typescript.trace(thrown)] };
  }

  private callTypeScript(args: readonly Value[]): Value {
    if (args.length !== 1) throw new TclError('wrong # args: should be "ts code"', { errorCode: "TCL WRONGARGS" });
    const location = this.workspace.interpreter.callSite?.argumentLocation(0) ?? {};
    try {
      return fromJavaScript(this.typescript.runNow(toText(args[0]), location));
    } catch (thrown) {
      if (thrown instanceof TclError || thrown instanceof Interrupted || thrown instanceof TclExit) throw thrown;
      const [message, ...details] = this.describe(thrown).traceback;
      throw new TclError(message, { fix: details.join("\n").trim() || undefined });
    }
  }
}
