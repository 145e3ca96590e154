import { existsSync } from "node:fs";
import { build } from "esbuild";

const entries = { edgewise: "kernel/cli/main.ts", index: "lib/api/index.ts" };
await build({
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path))),
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
});
