import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { describeSystemError } from "../../formats/input/input-file.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { InputError } from "../../support/errors.ts";
import type { ToolRun } from "./tools.ts";

/** One run of one tool, in a folder that is ours alone. */
export interface Step {
  readonly folder: string;
  readonly program: string;
  readonly args: readonly string[];
  /** Everything that it reads, by name. */
  readonly inputs: ReadonlyMap<string, string>;
  readonly outputs: readonly string[];
}

export interface StepResult extends ToolRun {
  readonly seconds: number;
  /** Nothing had changed, so the results are those of an earlier run. */
  readonly wasSkipped: boolean;
  readonly logFile: string;
}

const STAMP_VERSION = 1;

function fingerprint({ program, args, inputs }: Step): string {
  const hash = createHash("sha256").update(JSON.stringify([STAMP_VERSION, program, statSync(program).mtimeMs, args]));
  for (const [name, text] of inputs) hash.update(`${name}\0${text.length}\0`).update(text);
  return hash.digest("hex");
}

export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`Cannot make the folder ${folder}: ${describeSystemError(error)}.`);
  }
}

/** Runs a step unless its last run succeeded on the very same inputs. */
export function runStep(step: Step, run: () => ToolRun): StepResult {
  const { folder, inputs, outputs } = step;
  const [stampFile, logFile] = [join(folder, "stamp.txt"), join(folder, "log.txt")];
  const hash = fingerprint(step);
  const isComplete = [stampFile, logFile, ...outputs.map((name) => join(folder, name))].every(existsSync);
  const [stamped, seconds] = isComplete ? readFileSync(stampFile, "utf8").split(" ") : [];
  if (stamped === hash) {
    return { isSuccess: true, log: readFileSync(logFile, "utf8"), seconds: Number(seconds), wasSkipped: true, logFile };
  }
  makeFolder(folder);
  for (const name of ["stamp.txt", ...outputs]) rmSync(join(folder, name), { force: true });
  for (const [name, text] of inputs) writeOutput(join(folder, name), text);
  const start = performance.now();
  const result = run();
  const elapsed = (performance.now() - start) / 1000;
  writeOutput(logFile, result.log);
  if (result.isSuccess) writeOutput(stampFile, `${hash} ${elapsed}`);
  return { ...result, seconds: elapsed, wasSkipped: false, logFile };
}
