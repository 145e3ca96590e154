import { existsSync } from "node:fs";
import { dirname, extname } from "node:path";
import { canonicalPath } from "../../lib/formats/input/input-log.ts";
import { InputError } from "../../lib/support/errors.ts";

/** Finds out before the work, not after it, that its result could not be saved. */
export function checkOutputPath(path: string, endings: readonly string[], inputs: readonly string[]): void {
  if (inputs.some((input) => canonicalPath(input) === canonicalPath(path))) {
    throw new InputError(`Will not write ${path}: it is an input.`, { fix: "Choose another name." });
  }
  if (!endings.includes(extname(path).toLowerCase()))
    throw new InputError(`${path} must end in ${endings.join(" or ")}.`);
  if (!existsSync(dirname(path))) throw new InputError(`Cannot write ${path}: its folder does not exist.`);
}
