import { describeDiagnostic } from "../support/errors.ts";
import type { FrontEnd, View } from "../views/view.ts";

/** Prints to the process's own streams, for a program that uses the package without Jupyter. */
export function terminalFrontEnd(
  write: FrontEnd["write"] = (stream, text) => void process[stream].write(text),
): FrontEnd {
  const print = (view: View): void => write("stdout", view.text().replace(/(?<=[^\n])$/, "\n"));
  return {
    isNotebook: false,
    write,
    show(view) {
      print(view);
      return { update: print };
    },
    poll() {},
    progress() {},
    warn: (warning) => write("stderr", `Warning: ${describeDiagnostic(warning)}\n`),
    note: (note) => write("stderr", `Note: ${describeDiagnostic(note)}\n`),
  };
}
