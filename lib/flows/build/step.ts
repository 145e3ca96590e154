import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { makeFolder, refuseLink, writeResult } from "./folders.ts";
import type { ToolRun } from "./tools.ts";

/** One run of one tool, in a folder that is ours alone. */
export interface Step {
  readonly folder: string;
  readonly program: string;
  readonly args: readonly string[];
  /** What it reads, by name. */
  readonly inputs: ReadonlyMap<string, string>;
  readonly outputs: readonly string[];
  /** Whether the same inputs are sure to give this result again. By default, if it is a success. */
  isRepeatable?(run: ToolRun): boolean;
}

export interface StepResult extends ToolRun {
  readonly folder: string;
  readonly seconds: number;
  /** Nothing had changed, so the results are those of an earlier run. */
  readonly wasSkipped: boolean;
  readonly logFile: string;
}

const STAMP_VERSION = 2;

function fingerprint({ program, args, inputs }: Step): string {
  const hash = createHash("sha256").update(JSON.stringify([STAMP_VERSION, program, statSync(program).mtimeMs, args]));
  for (const [name, text] of inputs) hash.update(`${name}\0${text.length}\0`).update(text);
  return hash.digest("hex");
}

/** Runs a step unless its last run had the very same inputs. */
export function runStep(step: Step, run: () => ToolRun): StepResult {
  const { folder, inputs } = step;
  const [stampFile, logFile, ...outputs] = ["stamp.txt", "log.txt", ...step.outputs].map((name) => join(folder, name));
  const hash = fingerprint(step);
  const [stamped, seconds, outcome] = existsSync(stampFile) ? readFileSync(stampFile, "utf8").split(" ") : [];
  const isSuccess = outcome === "succeeded";
  if (stamped === hash && [logFile, ...(isSuccess ? outputs : [])].every(existsSync)) {
    return {
      isSuccess,
      log: readFileSync(logFile, "utf8"),
      folder,
      seconds: Number(seconds),
      wasSkipped: true,
      logFile,
    };
  }
  makeFolder(refuseLink(folder));
  for (const path of [stampFile, ...outputs]) rmSync(path, { force: true });
  for (const [name, text] of inputs) writeResult(join(folder, name), text);
  const start = performance.now();
  const result = run();
  const elapsed = (performance.now() - start) / 1000;
  writeResult(logFile, result.log);
  if (step.isRepeatable?.(result) ?? result.isSuccess)
    writeResult(stampFile, `${hash} ${elapsed} ${result.isSuccess ? "succeeded" : "failed"}`);
  return { ...result, folder, seconds: elapsed, wasSkipped: false, logFile };
}
