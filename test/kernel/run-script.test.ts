import { describe, expect, it } from "vitest";
import { edgewise } from "../support/programs.ts";
import { suiteScratch } from "../support/suite-scratch.ts";

const scratch = suiteScratch();

function run(name: string, text: string | Buffer, ...args: string[]) {
  scratch.write(name, text);
  return edgewise(["run", name, ...args], { cwd: scratch.folder });
}

describe("edgewise run, on Tcl", () => {
  it("prints all that the script prints, and nothing else", async () => {
    const { status, stdout, stderr } = await run("a.tcl", "puts [string repeat x 3000000]; puts stderr end; expr 1");
    expect([status, stdout.length, stderr]).toEqual([0, 3_000_001, "end\n"]);
  });

  it("ends at the first error, with its place", async () => {
    const { status, stdout, stderr } = await run("a.tcl", "puts one\nputz two\nputs three");
    expect([status, stdout]).toEqual([1, "one\n"]);
    expect(stderr).toMatch(/^Error: .*putz.*\n {2}at a\.tcl:2:1\n/);
  });

  it("gives exit's status", async () => {
    expect((await run("a.tcl", "catch {exit 7}")).status).toBe(7);
  });

  it("passes parameters and arguments as text", async () => {
    const args = ["-p", "period=0.80", "--param", "name=[exit 3] $x", "--", "-v", "a b"];
    const { stdout } = await run("a.tcl", 'puts "$period|$name|$argc|[lindex $argv 1]|[ts {period * 2}]"', ...args);
    expect(stdout).toBe("0.80|[exit 3] $x|2|a b|1.6\n");
  });

  it("leaves no text in a file that the script did not close", async () => {
    await run("a.tcl", "puts [open left-open.txt w] kept");
    expect((await run("a.tcl", "puts -nonewline [read [open left-open.txt]]")).stdout).toBe("kept\n");
  });
});

describe("edgewise run, on TypeScript", () => {
  it("keeps the languages' output in order, and waits for timers", async () => {
    const script =
      "#!/usr/bin/env edgewise\r\nconsole.log(1); tcl`puts 2`;\r\nsetTimeout(() => console.log(process.argv[2]), 20);";
    expect(await run("a.ts", Buffer.from(`\ufeff${script}`, "utf16le"), "--", "3")).toEqual({
      status: 0,
      stdout: "1\n2\n3\n",
      stderr: "",
    });
  });

  it.each([
    ["an error", "type A = 1;\nawait 0;\nthrow new Error('no');", /^Error: no\n {2}at a\.ts:3:7\n/],
    ["a rejection that nobody handles", "Promise.reject(new Error('no'));", /^Error: no\n/],
    ["a promise that cannot settle", "await new Promise(() => {});", /^Error: a\.ts: .*nothing can settle/],
  ])("fails on %s", async (_, script, message) => {
    expect(await run("a.ts", script)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  });
});

describe("the command line", () => {
  it.each([
    [["runn"], /no command "runn".*\n.*"run"/],
    [["run"], /Name the file/],
    [["run", "absent.tcl"], /absent\.tcl/],
    [["run", "a.tcl", "--colour"], /Unknown option '--colour'/],
    [["run", "a.tcl", "--output", "b.ipynb"], /--output is for notebooks/],
    [["run", "a.tcl", "--param", "period"], /name=value/],
    [["kernel", "a.tcl"], /no Jupyter connection file/],
  ])("refuses %j without a stack", async (args, message) => {
    const { status, stderr } = await edgewise(args, { cwd: scratch.folder });
    expect([status, stderr.slice(0, 7)]).toEqual([1, "Error: "]);
    expect(stderr).toMatch(message);
    expect(stderr).not.toContain("    at ");
  });
});
