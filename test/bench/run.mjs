// npm run bench [-- NAME [ARGUMENT...]]: bundles test/bench/NAME.ts (by default, opensta) and runs it.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { buildSync } from "esbuild";

const names = readdirSync("test/bench").flatMap((file) => (file.endsWith(".ts") ? file.slice(0, -3) : []));
const [name = "opensta", ...rest] = process.argv.slice(2);
if (!names.includes(name)) {
  console.error(`No benchmark is named ${name}. There are: ${names.join(", ")}.`);
  process.exit(1);
}
// Beside the product's bundle, it finds the same workers.
const outfile = `dist/bench-${name}.js`;
buildSync({
  entryPoints: [`test/bench/${name}.ts`],
  outfile,
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
});
process.exitCode = spawnSync(process.execPath, ["--expose-gc", outfile, ...rest], { stdio: "inherit" }).status ?? 1;
