import { appendOutput, writeOutput } from "../../formats/input/write.ts";
import type { Value } from "../../tcl/index.ts";
import type { Shell } from "./shell.ts";

export interface Redirection {
  readonly file: string;
  readonly isAppend: boolean;
}

/** Runs `action` with what it prints going to a file, which is written only if it succeeds. */
export function redirect({ interpreter, session }: Shell, { file, isAppend }: Redirection, action: () => Value): Value {
  interpreter.requireUnrestricted("Writing a file");
  const pieces: string[] = [];
  const result = interpreter.redirect((text) => pieces.push(text), action);
  if (isAppend) appendOutput(file, pieces.join(""), session.files);
  else writeOutput(file, pieces, session.files);
  return result;
}
