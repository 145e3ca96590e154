import type { Diagnostic } from "../support/errors.ts";
import type { View } from "../views/view.ts";
import type { CellGlobals } from "./globals.ts";
import { checkOptions } from "./options.ts";
import { terminalFrontEnd } from "./terminal.ts";
import { Workspace } from "./workspace.ts";

/** A table or a picture, in each form that it has. */
export type Output = Pick<View, "text" | "html" | "vegaLite" | "plotly" | "table">;

export interface SessionOptions {
  /** Takes the text that would go to the process's own streams. */
  write?(stream: "stdout" | "stderr", text: string): void;
  /** Takes the warnings, which would otherwise be written to "stderr". */
  warn?(warning: Diagnostic): void;
  /** Takes the tables and pictures that a notebook would show. Otherwise their text is written. */
  show?(output: Output): void;
}

/** A design of its own, with nothing loaded yet. */
export function createSession(options: SessionOptions = {}): CellGlobals {
  checkOptions(options, ["write", "warn", "show"]);
  const { write, warn, show } = options;
  const terminal = terminalFrontEnd(write);
  const draw = (view: View): void => show?.(view);
  return new Workspace({
    ...terminal,
    warn: warn ?? terminal.warn,
    isNotebook: show !== undefined,
    show(view) {
      if (!show) return terminal.show(view);
      draw(view);
      return { update: draw };
    },
  }).globals;
}
