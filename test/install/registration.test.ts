import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { provideTour } from "../../install/tour-copy.ts";
import { builtCommand, edgewise, runProgram } from "../support/programs.ts";
import { suiteScratch } from "../support/suite-scratch.ts";

const scratch = suiteScratch();

/** With nothing on PATH, so with no Python. */
const env = {
  PATH: scratch.path("nothing"),
  JUPYTER_DATA_DIR: scratch.path("data"),
  EDGEWISE_CACHE: scratch.path("cache"),
};

describe("install and uninstall", () => {
  it.each([
    [["--user"], ["data"]],
    [
      ["--prefix", scratch.path("env")],
      ["env", "share", "jupyter"],
    ],
  ])("need no Python: %j", async (options, folder) => {
    mkdirSync(scratch.path(...folder, "kernels", "other"), { recursive: true });
    expect((await edgewise(["install", ...options], { env })).status).toBe(0);
    const { argv } = JSON.parse(readFileSync(scratch.path(...folder, "kernels", "edgewise", "kernel.json"), "utf8"));
    expect(argv).toEqual([process.execPath, builtCommand(), "kernel", "{connection_file}"]);
    expect(existsSync(scratch.path(...folder, "labextensions", "edgewise-jupyterlab", "package.json"))).toBe(true);

    expect((await edgewise(["uninstall", ...options], { env })).status).toBe(0);
    expect(["kernels", "labextensions"].map((name) => readdirSync(scratch.path(...folder, name)))).toEqual([
      ["other"],
      [],
    ]);
  });

  it("explain a folder that cannot be written", async () => {
    const { status, stderr } = await edgewise(["install", "--prefix", scratch.write("a file", "")], { env });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^Error: Cannot change .*\n.*--user or --prefix\.\n$/)]);
  });
});

describe("a remedy in one line", () => {
  it("for a missing Python", async () => {
    const { status, stderr } = await edgewise(["lab", scratch.path("tour")], { env });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^Error: Python 3\.\d+ or later was not found: [^\n]*\n$/),
    ]);
  });

  it("for an old Node", async () => {
    const pretence = scratch.write("old.mjs", 'Object.defineProperty(process.versions, "node", { value: "18.19.0" });');
    const { status, stderr } = await runProgram(
      process.execPath,
      ["--import", pathToFileURL(pretence).href, builtCommand(), "lab"],
      { env },
    );
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^Error: Edgewise needs Node 20[^\n]*18\.19\.0[^\n]*\n$/),
    ]);
  });
});

describe("the copy of the tour", () => {
  it("goes into a folder of its own among other files, and keeps the user's edits", () => {
    expect(provideTour(scratch.folder)).toBe("edgewise-notebooks/tour.ipynb");
    const tour = scratch.write("edgewise-notebooks/tour.ipynb", "edited");
    provideTour(scratch.folder);
    expect(readFileSync(tour, "utf8")).toBe("edited");
  });

  it("stays out of a folder that has notebooks", () => {
    mkdirSync(scratch.path("project"));
    scratch.write("project/mine.ipynb", "");
    expect([provideTour(scratch.path("project")), readdirSync(scratch.path("project"))]).toEqual([
      undefined,
      ["mine.ipynb"],
    ]);
  });
});
