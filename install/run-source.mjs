// Runs one of the repository's TypeScript scripts, which Node 20 cannot load by itself:
// node install/run-source.mjs FILE [ARGUMENT...]
import { rmSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";

await import("./prepare.mjs");
const [script] = process.argv.splice(2, 1);
// Inside the package, so that the bundle finds its dependencies, the workers and the shipped data.
const outfile = fileURLToPath(new URL(`../dist/script-${process.pid}.mjs`, import.meta.url));
await build({ entryPoints: [script], outfile, bundle: true, format: "esm", platform: "node", packages: "external" });
process.on("exit", () => rmSync(outfile, { force: true }));
await import(pathToFileURL(outfile).href);
