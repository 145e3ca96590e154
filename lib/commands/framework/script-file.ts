import { type TclError, toBoolean } from "../../tcl/index.ts";
import type { Call } from "./call.ts";

export const CONTINUE_VARIABLE = "::sta_continue_on_error";

/** For the evaluation of a file: makes each failing command a warning, if asked to or if OpenSTA's variable says so. */
export function errorHandler({ shell, interpreter }: Call, keepGoing = false): ((error: TclError) => void) | undefined {
  if (!keepGoing && !toBoolean(interpreter.getVariable(CONTINUE_VARIABLE) ?? 0)) return undefined;
  return ({ diagnostic }) => {
    const message = `not applied: ${diagnostic.message}`;
    shell.warn(message, () => ({ ...diagnostic, message }));
  };
}

/** Prints a file's text as it is read. */
export function* echoed(chunks: Iterable<string>, { interpreter }: Call): Generator<string> {
  for (const chunk of chunks) {
    interpreter.output.stdout(chunk);
    yield chunk;
  }
}
