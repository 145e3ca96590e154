import { renameSync } from "node:fs";
import { createRequire } from "node:module";
import { basename } from "node:path";
import { threadId } from "node:worker_threads";
import { packagePath } from "./package-root.ts";

const bundledOnDemand = new Set<string>();

/**
 * The JavaScript file to give to `new Worker` or to Node for an entry point named `*.worker.ts`.
 * @param source Its path from the package's root, such as `lib/support/process.worker.ts`.
 */
export function workerPath(source: string): string {
  const name = `${basename(source, ".ts")}.js`;
  if (!import.meta.url.endsWith(".ts")) return packagePath("dist", name);

  // Tests run the source tree, which Node cannot load in a worker. The rename keeps parallel tests apart.
  const path = packagePath("dist", "from-source", name);
  if (!bundledOnDemand.has(source)) {
    const { buildSync } = createRequire(import.meta.url)("esbuild") as typeof import("esbuild");
    const outfile = `${path}.${process.pid}-${threadId}.js`;
    const entryPoints = [packagePath(source)];
    buildSync({ entryPoints, outfile, bundle: true, format: "esm", platform: "node", packages: "external" });
    renameSync(outfile, path);
    bundledOnDemand.add(source);
  }
  return path;
}
