// Brings a clone up to date, and skips what is done. It runs before any package is there, so it imports none.
import "./node-version.mjs";
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));

/** @param {string} path */
const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/**
 * @param {string} command
 * @param {string[]} args
 * @param {boolean} shell
 */
function run(command, args, shell = false) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: "inherit", shell });
  if (status !== 0) process.exit(status ?? 1);
}

function hasPackages() {
  const { dependencies, devDependencies } = readJson("package.json");
  return Object.entries({ ...dependencies, ...devDependencies }).every(([name, version]) => {
    const manifest = join("node_modules", name, "package.json");
    return existsSync(join(root, manifest)) && version.endsWith(readJson(manifest).version);
  });
}

function isBuilt() {
  const built = modified("dist/build-time");
  return ["lib", "kernel", "install", "devices"]
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, `${file}`)))
    .concat("package.json")
    .every((file) => modified(file) < built);
}

// On Windows npm is a batch file, which only a shell can start. No package needs its install script.
if (!hasPackages())
  run("npm", ["install", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"], process.platform === "win32");
if (!isBuilt()) run(process.execPath, [join(root, "install", "build.mjs")]);
