import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../../../lib/support/package-root.ts";
import { sharedPath } from "../../support/requirements.ts";

export interface Run {
  seconds: number;
  megabytes: number;
  output: string;
}

export const EDGEWISE = [process.execPath, packagePath("dist", "edgewise.js"), "run"];
export const OPENSTA = [sharedPath("conformance", "debian-sta")];

/** The whole process's wall time and peak resident memory, from GNU time. */
export function measure(tool: string[], folder: string, script: string): Run {
  const { stdout, stderr, status } = spawnSync("/usr/bin/time", ["-f", "@%e %M", ...tool, script], {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 1 << 30,
  });
  const [, seconds, kilobytes] = /@([\d.]+) (\d+)\s*$/.exec(stderr ?? "") ?? [];
  if (status !== 0 || /^Error/m.test(stdout))
    throw new Error(`${tool.at(-1)} ${script} failed:\n${stdout?.slice(-500)}${stderr?.slice(-500)}`);
  return { seconds: Number(seconds), megabytes: Number(kilobytes) / 1024, output: stdout };
}

export function median(runs: Run[]): Run {
  return runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];
}

/** The folder of the benchmark with this many copies of the AES core, generated on first use. */
export function benchmarkDesign(copies: number): string {
  const folder = join(tmpdir(), `edgewise-bench-${copies}`);
  if (!existsSync(join(folder, "edits.tcl")))
    execFileSync(process.execPath, [
      "--max-old-space-size=8000",
      sharedPath("bench", "make-design"),
      String(copies),
      folder,
    ]);
  return folder;
}

export function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}
