// Builds dist/: the command, the library and its types, every `*.worker.ts`, the exported page's script and the extension.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");

/** @returns {Record<string, string>} Entry points by the name of their output: see lib/support/worker-path.ts. */
function findWorkers() {
  /** @type {Record<string, string>} */
  const workers = {};
  for (const folder of ["lib", "kernel"]) {
    for (const file of readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })) {
      if (!file.endsWith(".worker.ts")) continue;
      const name = basename(file, ".ts");
      if (name in workers) throw new Error(`Two workers are named ${name}.ts: rename one.`);
      workers[name] = join(folder, file);
    }
  }
  return workers;
}

/** @param {Record<string, string>} entryPoints */
function bundle(entryPoints) {
  return build({
    absWorkingDir: root,
    entryPoints,
    outdir: dist,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20.19",
    // Cells import whatever the user names.
    logOverride: { "unsupported-dynamic-import": "silent" },
    packages: "external",
    logLevel: "warning",
    metafile: true,
  });
}

// Workers are bundled apart: sharing code with them would cut the command into many small files, each slow to load.
const results = await Promise.all([
  bundle({ edgewise: "kernel/cli/main.ts", index: "lib/api/index.ts" }),
  ...Object.entries(findWorkers()).map(([name, path]) => bundle({ [name]: path })),
]);
const written = new Set(results.flatMap(({ metafile }) => Object.keys(metafile.outputs).map((path) => basename(path))));
for (const file of readdirSync(dist)) if (file.endsWith(".js") && !written.has(file)) rmSync(join(dist, file));
chmodSync(join(dist, "edgewise.js"), 0o755);

await build({
  absWorkingDir: root,
  entryPoints: ["kernel/export/page/page.ts", "kernel/export/page/page.css"],
  outdir: join(dist, "export"),
  bundle: true,
  target: "es2022",
  logLevel: "warning",
});
await import("../kernel/extension/build.mjs");

rmSync(join(dist, "types"), { recursive: true, force: true });
const compiler = join(root, "node_modules/typescript-native/bin/tsc");
execFileSync(process.execPath, [compiler, "-p", join(root, "install/tsconfig.types.json")], { stdio: "inherit" });

// install/prepare.mjs compares the sources' dates with this file's.
writeFileSync(join(dist, "build-time"), "");
