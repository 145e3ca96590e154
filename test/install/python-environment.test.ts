import { existsSync, mkdirSync } from "node:fs";
import { expect, it, vi } from "vitest";
import { silentMonitor } from "../../lib/support/monitor.ts";
import { pythonEnvironment } from "../../lib/support/python-environment.ts";
import { runProgram } from "../support/programs.ts";
import { suiteScratch } from "../support/suite-scratch.ts";

const scratch = suiteScratch();

it("installs once, takes over a dead owner's lock, and does not mistake a failure for success", async () => {
  vi.stubEnv("EDGEWISE_CACHE", scratch.folder);
  vi.stubEnv("PIP_NO_INDEX", "1");
  mkdirSync(scratch.path("python"));
  scratch.write("python/small.lock", (await runProgram(process.execPath, ["-p", "process.pid"])).stdout);
  const note = vi.fn();
  const monitor = { ...silentMonitor, note };

  const { python, program } = pythonEnvironment("small", ["pip"], monitor);
  expect([python.startsWith(scratch.folder), existsSync(program("pip"))]).toEqual([true, true]);
  pythonEnvironment("small", ["pip"], monitor);
  expect(note).toHaveBeenCalledTimes(1);

  for (const _ of [1, 2])
    expect(() => pythonEnvironment("small", [scratch.path("absent.whl")], monitor)).toThrow("pip failed");
  expect(existsSync(scratch.path("python", "small.lock"))).toBe(false);
});
