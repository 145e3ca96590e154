import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { packagePath } from "../../lib/support/package-root.ts";

/** For `describe.runIf`: a missing requirement is announced and skipped, except in CI, where it is a failure. */
export function requires(what: string, isPresent: boolean): boolean {
  if (isPresent) return true;
  if (process.env.CI) throw new Error(`These tests need ${what}, and CI may not skip them.`);
  console.warn(`Skipping tests that need ${what}.`);
  return false;
}

export function sharedPath(...parts: string[]): string {
  return packagePath("..", "shared", ...parts);
}

export function hasShared(): boolean {
  return requires("the reference material in ../shared", existsSync(sharedPath("corpus")));
}

export function findTool(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.flatMap((folder) => [join(folder, name), join(folder, `${name}.exe`)]).find(existsSync);
}

export function hasTool(name: string): boolean {
  return requires(`${name} on PATH`, findTool(name) !== undefined);
}
