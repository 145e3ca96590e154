import { chmodSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { resultsFolder } from "../../lib/flows/build/folders.ts";
import { runStep } from "../../lib/flows/build/step.ts";
import { locateTool, YOSYS } from "../../lib/flows/build/tools.ts";
import { Staging } from "../../lib/flows/rtl/staging.ts";
import type { Diagnostic } from "../../lib/support/errors.ts";
import { silentMonitor } from "../../lib/support/monitor.ts";
import { defined } from "../support/defined.ts";
import { Scratch } from "../support/scratch.ts";

let scratch: Scratch;
beforeEach(() => {
  scratch = new Scratch();
});
afterEach(() => {
  vi.unstubAllEnvs();
  scratch.remove();
});

function staged(name: string, text: string, language: "verilog" | "vhdl" = "verilog") {
  const said: string[] = [];
  const tell = ({ message, location }: Diagnostic) => said.push(`${defined(location).line}: ${message}`);
  const staging = new Staging([], { monitor: { ...silentMonitor, warn: tell, note: tell } });
  const copy = staging.addSource({ path: scratch.write(name, text), language });
  staging.reportIgnoredAttributes();
  return { staging, said, text: staging.files.get(copy) };
}

describe("the copies that the tools read", () => {
  it("have plain names, and include a memory's file whatever its ending", () => {
    scratch.write("größe; 1.coe", "00\n");
    const { staging, text } = staged("a $b;`c`.v", 'ram #(.FILE("größe; 1.coe")) u ();');
    expect([...staging.files.keys()].sort()).toEqual(["in0_a__b__c_.v", "in1_gr__e__1.coe"]);
    expect([text, staging.isComplete]).toEqual(['ram #(.FILE("in1_gr__e__1.coe")) u ();\n', true]);
  });

  it("are known to be incomplete where the RTL pieces a path together", () => {
    expect(staged("a.v", 'initial $readmemh({"/data/", NAME}, m);').staging.isComplete).toBe(false);
  });

  it("take an encrypted core's netlist, without its global reset", () => {
    const encrypted = "// core\n`pragma protect begin_protected\n";
    expect(staged("core.v", encrypted).staging.encrypted).toEqual([{ file: scratch.path("core.v"), line: 2 }]);
    scratch.write("core.vo", "module core;\nGSR GSR (\n.GSRI(VCC)\n);\nendmodule");
    const { text, said } = staged("core.v", encrypted);
    expect([text, said]).toEqual(["module core;\n\n\n\nendmodule\n", [expect.stringContaining("core.vo is built")]]);
  });

  it("of VHDL open no file for writing, and report the vendor's attributes", () => {
    const source = `file log : text open WRITE_MODE is "x"; -- attribute syn_keep of a
      attribute syn_ramstyle of m : signal is "block_ram"; generic (write_mode : bit); file_open(f, "y", append_mode);`;
    const { text, said } = staged("a.vhd", source, "vhdl");
    expect(defined(text).match(/\w+_mode/gi)).toEqual(["read_mode", "write_mode", "read_mode"]);
    expect(said).toEqual([expect.stringMatching(/^2: The attribute syn_ramstyle has no effect/)]);
  });
});

describe("a step", () => {
  const run = (text: string, isSuccess = true) =>
    runStep(
      {
        folder: scratch.path("step"),
        program: process.execPath,
        args: [],
        inputs: new Map([["in", text]]),
        outputs: [],
      },
      () => ({ isSuccess, log: "" }),
    );

  it("is skipped only after a success on the same inputs", () => {
    const runs = [run("a"), run("a"), run("b", false), run("b"), run("b"), run("a")];
    expect(runs.map(({ wasSkipped }) => wasSkipped)).toEqual([false, true, false, false, true, false]);
  });

  it.skipIf(process.platform === "win32")("writes through no link that came with a project", () => {
    for (const name of ["step", "impl"]) mkdirSync(scratch.path(name));
    symlinkSync(scratch.write("mine.txt", "mine"), scratch.path("step", "in"));
    run("theirs");
    expect(readFileSync(scratch.path("mine.txt"), "utf8")).toBe("mine");
    symlinkSync(scratch.folder, scratch.path("impl", "edgewise"));
    expect(() => resultsFolder(scratch.folder)).toThrow(/is a link/);
  });
});

it.skipIf(process.platform === "win32")("takes the user's own tool, unless it is too old", () => {
  const mock = (name: string, version: string) =>
    chmodSync(scratch.write(name, `#!/bin/sh\necho "Yosys ${version} (git sha1 0)"`), 0o755);
  mkdirSync(scratch.path("new"));
  mock("yosys", "0.23");
  mock("yowasp-yosys", "0.60");
  mock("new/yosys", "0.58+12");
  const note = vi.fn();
  const located = (...folders: string[]) => {
    vi.stubEnv("PATH", folders.join(delimiter));
    return locateTool(YOSYS, { ...silentMonitor, note });
  };
  expect(located(scratch.path("new"), scratch.folder)).toBe(scratch.path("new", "yosys"));
  expect(located(scratch.folder)).toBe(scratch.path("yowasp-yosys"));
  expect(note.mock.calls).toEqual([[{ message: expect.stringContaining("version 0.23") }]]);
});
