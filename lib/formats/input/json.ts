import { InputError } from "../../support/errors.ts";
import { typographyFix } from "../../support/typography.ts";

/** `JSON.parse`, with a fault's line and likely cause. `file` is for messages. */
export function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const offset = firstFault(text, (error as Error).message);
    const location = { file, line: lineAt(text, offset) };
    if (offset >= text.trimEnd().length)
      throw new InputError("The JSON ends early.", { location, fix: "The file may have been cut short." });
    const fix = /^<{7} /m.test(text)
      ? "It holds the markers of a merge conflict."
      : typographyFix(text.slice(Math.max(0, offset - 10), offset + 20));
    throw new InputError("The JSON is malformed here.", { location, fix });
  }
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/** Node gives a position for most faults, and for the rest an excerpt from around the fault. */
function firstFault(text: string, message: string): number {
  const position = /at position (\d+)/.exec(message)?.[1];
  if (position !== undefined) return Number(position);
  const excerpt = /^Unexpected token .+?, (\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON$/s.exec(message);
  if (!excerpt) return text.length;
  return Math.max(0, text.indexOf(excerpt[2])) + (excerpt[1] ? 10 : 0);
}
