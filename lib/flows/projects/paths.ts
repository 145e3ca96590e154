import { resolve } from "node:path";

/** Scripts written on Windows use backslashes. */
export function projectPath(path: string, folder = "."): string {
  return resolve(folder, path.replaceAll("\\", "/"));
}
