import { lstatSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describeSystemError } from "../../formats/input/input-file.ts";
import { type Content, writeOutput } from "../../formats/input/write.ts";
import { InputError } from "../../support/errors.ts";

export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`Cannot make the folder ${folder}: ${describeSystemError(error)}.`);
  }
}

/** Someone else's project may come with links, through which a build would write elsewhere. */
export function refuseLink(folder: string): string {
  if (!lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink()) return folder;
  throw new InputError(`Results go to ${folder}, which is a link.`, { fix: "Remove the link." });
}

/** The vendors' own results, elsewhere in `impl`, are left alone. */
export function resultsFolder(root: string): string {
  return refuseLink(join(root, "impl", "edgewise"));
}

/** In a folder that is ours. It replaces a result that the session has read, and never follows a link. */
export function writeResult(path: string, content: Content): void {
  rmSync(path, { force: true });
  writeOutput(path, content);
}
