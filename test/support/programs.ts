import { execFileSync, type SpawnOptions, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { packagePath } from "../../lib/support/package-root.ts";
import { isProcessRunning } from "../../lib/support/process-id.ts";

export interface Finished {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

let isBuilt = false;

/** The path of the built command, which is built first if the source is newer. */
export function builtCommand(): string {
  if (!isBuilt) execFileSync(process.execPath, [packagePath("install", "prepare.mjs")], { stdio: "inherit" });
  isBuilt = true;
  return packagePath("dist", "edgewise.js");
}

export function runProgram(program: string, args: readonly string[], options: SpawnOptions = {}): Promise<Finished> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], ...options });
    const texts = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const)
      child[name]?.setEncoding("utf8").on("data", (text) => (texts[name] += text));
    child.on("error", reject).on("close", (status) => resolve({ status, ...texts }));
  });
}

/** Runs the `edgewise` command as a shell would. */
export function edgewise(args: readonly string[], options: SpawnOptions = {}): Promise<Finished> {
  return runProgram(process.execPath, [builtCommand(), ...args], options);
}

/** In a container nobody may collect an orphan that has ended, and it lingers as a zombie. */
export function hasEnded(pid: number): boolean {
  try {
    return /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return !isProcessRunning(pid);
  }
}
