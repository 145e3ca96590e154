import { existsSync, readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { joinText, readNotebook } from "../../kernel/notebooks/notebook.ts";
import { eventually, freePorts, JupyterServer } from "../support/jupyter-server.ts";
import { notebookText } from "../support/notebooks.ts";
import { edgewise } from "../support/programs.ts";
import { Scratch } from "../support/scratch.ts";
import { suiteScratch } from "../support/suite-scratch.ts";
import { SMALL_DESIGN, writeSmallDesign } from "./small-design.ts";

const scratch = suiteScratch();

const run = (...args: string[]) => edgewise(["run", ...args], { cwd: scratch.folder });
const summary = (): Record<string, unknown>[] => JSON.parse(readFileSync(scratch.path("summary.json"), "utf8"));

writeSmallDesign(scratch);
scratch.write(
  "timed.ipynb",
  notebookText([
    { cell_type: "markdown", source: "# Timed" },
    { source: "set period 1; set margin 0", metadata: { tags: ["parameters"] } },
    SMALL_DESIGN.load,
    "create_clock -period $period clk; set_clock_uncertainty $margin clk; set summary(MHz) [expr {1000 / $period}]",
    "assert_timing -path_delay max",
    "puts finished",
  ]),
);
// Its kernel dies as many times as `deaths` says, counting in a file.
scratch.write(
  "dying.ipynb",
  notebookText([
    `set log [open $name.log a+]; puts -nonewline $log x; close $log
     if {[file size $name.log] <= $deaths} {ts {process.kill(process[victim], "SIGKILL")}; after 60000}`,
  ]),
);

describe("edgewise run, on a notebook", () => {
  it("runs in the notebook's folder, and saves a copy with outputs", async () => {
    const before = readFileSync(scratch.path("timed.ipynb"));
    const { status, stdout } = await edgewise(["run", scratch.path("timed.ipynb"), "-o", scratch.path("out.ipynb")]);
    expect([status, stdout.endsWith("finished\n")]).toEqual([0, true]);
    const { cells } = readNotebook(scratch.path("out.ipynb"));
    expect(cells.map((cell) => cell.execution_count)).toEqual([undefined, 1, 2, 3, 4, 5]);
    expect(joinText(cells[5].outputs?.[0].text)).toBe("finished\n");
    expect(readFileSync(scratch.path("timed.ipynb"))).toEqual(before);
  });

  it("fails with an assertion, and still saves what ran", async () => {
    const { status, stdout, stderr } = await run("timed.ipynb", "--param", "period=0.5", "--output", "out.ipynb");
    expect([status, stdout.includes("finished")]).toEqual([1, false]);
    expect(stderr).toMatch(/^Error: Timing is not met.*capture/m);
    const { cells } = readNotebook(scratch.path("out.ipynb"));
    expect(joinText(cells[2].source)).toBe("# Parameters\nperiod = 0.5");
    expect([cells[5].outputs?.at(-1)?.output_type, cells[6].outputs]).toEqual(["error", []]);
  });

  it("honours the tags raises-exception and skip-execution", async () => {
    const tagged = (source: string, tag: string) => ({ source, metadata: { tags: [tag] } });
    scratch.write(
      "tags.ipynb",
      notebookText([tagged("error a", "raises-exception"), tagged("error b", "skip-execution"), "puts end"]),
    );
    expect(await run("tags.ipynb", "--in-place")).toMatchObject({ status: 0, stdout: "end\n" });
    expect(readNotebook(scratch.path("tags.ipynb")).cells.map(({ outputs }) => outputs?.length)).toEqual([1, 0, 1]);
  });

  it("saves a slider as its value, since the control ends with the kernel", async () => {
    scratch.write("slider.ipynb", notebookText(["interact [slider n 1 9 -value 3] {expr {2 * $n}}"]));
    expect(await run("slider.ipynb", "--in-place")).toMatchObject({ status: 0, stdout: "n = 3\n6\n" });
    expect(readNotebook(scratch.path("slider.ipynb")).cells[0].outputs?.[0].data).toEqual({ "text/plain": ["n = 3"] });
  });

  it.each([
    [["timed.ipynb", "-o", "./timed.ipynb"], /it is an input/],
    [["timed.ipynb", "-o", "nowhere/out.ipynb"], /folder does not exist/],
    [["timed.ipynb", "-p", "perod=1"], /No cell uses the parameter "perod".*"period"/s],
    [["untagged.ipynb", "-p", "period=2"], /"set period 1" would overwrite/],
    [["timed.ipynb", "--jobs", "0"], /--jobs needs a whole number/],
    [["cut.ipynb"], /cut\.ipynb:3: The JSON ends early/],
  ])("refuses %j", async (args, message) => {
    scratch.write("untagged.ipynb", notebookText(["set period 1", "puts $period"]));
    scratch.write("cut.ipynb", '{\n "cells": [\n');
    expect(await run(...args)).toMatchObject({ status: 1, stdout: "", stderr: expect.stringMatching(message) });
  });
});

describe("parameter sets", () => {
  it("merge into one summary", async () => {
    scratch.write("sets.json", '[{"margin": 0}, {"margin": 0.25}]');
    const options = ["--sets", "sets.json", "--sweep", "period=0.8,2", "--summary", "summary.json", "-o", "set.ipynb"];
    const { status, stdout } = await run("timed.ipynb", ...options);
    expect([status, stdout.split("\n")[0]]).toEqual([1, "4 runs: 3 ran to the end, 1 failed, 0 lost"]);
    for (const { period, margin, ...row } of summary()) {
      const slack = Number(period) - Number(margin) - SMALL_DESIGN.shortestPeriod;
      expect(row["Worst setup slack (ns)"]).toBeCloseTo(slack);
      expect(row).toMatchObject({
        Outcome: slack < 0 ? "failed" : "ran",
        MHz: 1000 / Number(period),
        "Worst hold slack (ns)": null,
      });
    }
    expect(existsSync(scratch.path("set-4.ipynb"))).toBe(true);
  });

  it("give no totals for a run whose failed cell took its constraints with it", async () => {
    scratch.write("whole.ipynb", notebookText([SMALL_DESIGN.load, "create_clock -period $period clk; error stop"]));
    await run("whole.ipynb", "--sweep", "period=2", "--summary", "summary.json");
    expect(summary()).toEqual([{ Run: 1, period: "2", Outcome: "failed", Attempts: 1, Error: "stop" }]);
  });

  it("retry a lost kernel's work, and then report it", async () => {
    scratch.write("sets.json", '[{"name": "once", "deaths": 1}, {"name": "always", "deaths": 9}]');
    const { status } = await run(
      "dying.ipynb",
      "-p",
      "victim=pid",
      "--sets",
      "sets.json",
      "--retries",
      "1",
      "--summary",
      "summary.json",
    );
    expect(status).toBe(1);
    expect(summary()).toMatchObject([
      { Outcome: "ran", Attempts: 2 },
      { Outcome: "lost", Attempts: 2, Error: expect.stringContaining("session process ended") },
    ]);
  });
});

describe("--server", () => {
  const elsewhere = new Scratch();
  let servers: JupyterServer[];
  const address = ({ url, token }: JupyterServer): string => `--server=${url}lab?token=${token}`;
  beforeAll(async () => {
    servers = await Promise.all([
      JupyterServer.start("server", elsewhere.folder),
      JupyterServer.start("gateway", elsewhere.folder),
    ]);
  });
  afterAll(async () => {
    await Promise.all(servers.map((server) => server.stop()));
    elsewhere.remove();
  });

  it("shares the runs between a Jupyter Server and a Kernel Gateway, and leaves no kernel", async () => {
    const { status, stderr } = await run(
      "timed.ipynb",
      ...servers.map(address),
      "--sweep",
      "period=1,2",
      "--summary",
      "summary.json",
    );
    expect(status, stderr).toBe(0);
    expect(summary().map((row) => row["Worst setup slack (ns)"])).toEqual([expect.closeTo(0.3), expect.closeTo(1.3)]);
    for (const server of servers) expect(server.log).toContain("Kernel started");
    expect(await (await servers[0].request("api/kernels")).json()).toEqual([]);
  });

  it("says that a token is wrong, without repeating it", async () => {
    const { status, stderr } = await run("timed.ipynb", `--server=${servers[0].url}?token=mistaken`);
    expect([status, stderr.includes("refused the token"), stderr.includes("mistaken")]).toEqual([1, true, false]);
  });

  it("retries when the server's kernel is killed", async () => {
    const parameters = ["name=remote", "deaths=1", "victim=ppid"].flatMap((parameter) => ["-p", parameter]);
    expect(await run("dying.ipynb", address(servers[0]), ...parameters)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("again"),
    });
  });

  it("moves to another server when one goes away", async () => {
    scratch.write(
      "waiting.ipynb",
      notebookText(["if {![file exists begun]} {close [open begun w]; after 60000}; puts done"]),
    );
    const running = run("waiting.ipynb", address(servers[1]), address(servers[0]));
    await eventually("the run to begin", () => existsSync(scratch.path("begun")));
    servers[1].process.kill("SIGKILL");
    expect(await running).toMatchObject({ status: 0, stdout: "done\n" });
  });

  it("reports a server that is not there", async () => {
    const { status, stderr } = await run(
      "timed.ipynb",
      `--server=http://127.0.0.1:${(await freePorts(1))[0]}`,
      "--retries",
      "0",
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^Error: .*started no kernel/)]);
  });
});
