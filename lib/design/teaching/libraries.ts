import { statSync } from "node:fs";
import { packagePath } from "../../support/package-root.ts";

export const TEACHING_LIBRARY = "teaching";
const SHIPPED = [TEACHING_LIBRARY, "teaching_slow"];

/** Whether a name is that of a library that ships with Edgewise. A file of the user's with that name comes first. */
export function isShipped(nameOrFile: string): boolean {
  return SHIPPED.includes(nameOrFile) && !statSync(nameOrFile, { throwIfNoEntry: false })?.isFile();
}

export function libraryFile(nameOrFile: string): string {
  return isShipped(nameOrFile) ? packagePath("devices", "teaching", `${nameOrFile}.lib`) : nameOrFile;
}
