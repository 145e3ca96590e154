/**
 * Builds the prebuilt JupyterLab extension into dist/labextension. JupyterLab asks only for a script that
 * leaves a module-federation container on `window`: src/container.ts is one, so esbuild is all that it takes.
 */
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const here = dirname(fileURLToPath(import.meta.url));
const root = join(here, "..", "..");
const output = join(root, "dist", "labextension");
const { version, license } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

mkdirSync(join(output, "static"), { recursive: true });
buildSync({
  entryPoints: [join(here, "src", "container.ts")],
  outfile: join(output, "static", "remoteEntry.js"),
  bundle: true,
  format: "iife",
  target: "es2022",
  loader: { ".css": "text" },
  logLevel: "warning",
});
const plotly = createRequire(import.meta.url).resolve("plotly.js-cartesian-dist-min");
copyFileSync(plotly, join(output, "static", "plotly.js"));
copyFileSync(join(dirname(plotly), "LICENSE"), join(output, "static", "plotly.LICENSE"));

// JupyterLab lets browsers cache an extension's files for a year, so the address has to change with the content.
const hash = createHash("sha256")
  .update(readFileSync(join(output, "static", "remoteEntry.js")))
  .update(version)
  .digest("hex")
  .slice(0, 16);
const manifest = {
  name: "edgewise-jupyterlab",
  version,
  description: "Highlighting, linked views and Plotly figures for the Edgewise kernel",
  license,
  jupyterlab: { extension: true, _build: { load: `static/remoteEntry.js?v=${hash}`, extension: "./extension" } },
};
writeFileSync(join(output, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
