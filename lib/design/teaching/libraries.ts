import { statSync } from "node:fs";
import { packagePath } from "../../support/package-root.ts";

export const TEACHING_LIBRARY = "teaching";
const SHIPPED = [TEACHING_LIBRARY, "teaching_slow"];

/** The file of a library that ships with Edgewise, by its name. A file of the user's with that name comes first. */
export function libraryFile(nameOrFile: string): string {
  const isShipped = SHIPPED.includes(nameOrFile) && !statSync(nameOrFile, { throwIfNoEntry: false })?.isFile();
  return isShipped ? packagePath("devices", "teaching", `${nameOrFile}.lib`) : nameOrFile;
}
