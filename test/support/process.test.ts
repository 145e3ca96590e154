import { describe, expect, it } from "vitest";
import { Interrupted } from "../../lib/support/errors.ts";
import { silentMonitor } from "../../lib/support/monitor.ts";
import { runProcess } from "../../lib/support/process.ts";

const node = (code: string, options = {}, args: string[] = []) =>
  runProcess(process.execPath, ["-e", code, ...args], options);

function isAlive(pid: number) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

describe("runProcess", () => {
  it("passes arguments, input and environment untouched, and gives the status", () => {
    const code =
      "console.error(process.argv[1], process.env.X); process.stdin.pipe(process.stdout); process.exitCode = 3";
    const input = "é".repeat(3_000_000);
    const { status, stdout, stderr } = node(code, { input, env: { ...process.env, X: "y" } }, ["$(a) ; *"]);
    expect([status, stdout === input, stderr]).toEqual([3, true, "$(a) ; * y\n"]);
  });

  it("names a missing program", () =>
    expect(() => runProcess("edgewise-no-such-program", [])).toThrow(/no such program/));

  it("streams output while the program runs, and ends the program when interrupted", async () => {
    let pid = 0;
    const poll = () => {
      if (pid) throw new Interrupted();
    };
    const options = { monitor: { ...silentMonitor, poll }, onStdout: (text: string) => (pid = Number(text)) };
    expect(() => node("console.log(String(process.pid)); setTimeout(() => {}, 60000)", options)).toThrow(Interrupted);
    await expect.poll(() => isAlive(pid), { timeout: 20_000 }).toBe(false);
  });
});
