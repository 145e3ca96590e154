import { chmodSync, copyFileSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../lib/support/package-root.ts";

const TOUR = "tour.ipynb";
const COPY_NAME = "edgewise-notebooks";

/** Never over a file: the copy is the user's to edit. Packages may be installed read-only, and the copy may not. */
function copyMissing(from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) copyMissing(source, target);
    else if (!existsSync(target)) {
      copyFileSync(source, target);
      chmodSync(target, 0o644);
    }
  }
}

/**
 * The tour's path from `root`, as in a URL, after copying the shipped notebooks there if need be.
 * Undefined for a folder with notebooks of the user's own, which is left as it is.
 */
export function provideTour(root: string): string | undefined {
  const names = existsSync(root) ? readdirSync(root) : [];
  if (names.includes(TOUR)) return TOUR;
  if (names.some((name) => name.endsWith(".ipynb"))) return undefined;
  copyMissing(packagePath("notebooks"), names.length === 0 ? root : join(root, COPY_NAME));
  return names.length === 0 ? TOUR : `${COPY_NAME}/${TOUR}`;
}
