// Checks the Node code and the two programs that run in a browser, each against its own globals.
import { spawnSync } from "node:child_process";

const compiler = "node_modules/typescript-native/bin/tsc";
for (const project of [".", "kernel/extension", "kernel/export/page"]) {
  if (spawnSync(process.execPath, [compiler, "-p", project], { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
