// Checks the Node code, the two programs that run in a browser and the tests, each against its own globals.
import { spawnSync } from "node:child_process";

const compiler = "node_modules/typescript-native/bin/tsc";
for (const project of [".", "kernel/extension", "kernel/export/page", "test"]) {
  if (spawnSync(process.execPath, [compiler, "-p", project], { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
