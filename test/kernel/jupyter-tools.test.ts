import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { joinText, readNotebook } from "../../kernel/notebooks/notebook.ts";
import { packagePath } from "../../lib/support/package-root.ts";
import { jupyterWithEdgewise } from "../support/jupyter-server.ts";
import { notebookText } from "../support/notebooks.ts";
import { edgewise, runProgram } from "../support/programs.ts";
import { testPython } from "../support/python.ts";
import { suiteScratch } from "../support/suite-scratch.ts";

const scratch = suiteScratch();

async function python(...args: string[]): Promise<string> {
  const { status, stderr } = await runProgram(testPython().python, args, {
    cwd: scratch.folder,
    env: jupyterWithEdgewise(scratch),
  });
  expect(status, stderr).toBe(0);
  return stderr;
}

scratch.write(
  "in.ipynb",
  notebookText([
    { source: "set period 1; set corner typical; set sizes {}", metadata: { tags: ["parameters"] } },
    'puts "[expr {2 * $period}] $corner [llength $sizes]"',
    '%%ts\ndisplay({ mark: "point", data: { values: [{}] } })',
  ]),
);

describe("Jupyter's own tools", () => {
  it("jupyter_kernel_test passes", async () => {
    // It skips only the pager and clear_output, which Edgewise does not send.
    expect(await python("-B", packagePath("test", "kernel", "protocol_suite.py"))).toMatch(
      /Ran 12 tests.*OK \(skipped=2\)/s,
    );
  });

  it("nbconvert executes a notebook and shows its chart as a picture", async () => {
    await python("-m", "nbconvert", "--execute", "--to", "html", "in.ipynb");
    const page = readFileSync(scratch.path("in.html"), "utf8");
    expect(page).toContain("2 typical 0");
    expect(page).toContain("data:image/png;base64,");
  });

  it("papermill passes parameters", async () => {
    const parameters = ["-p", "period", "0.25", "-p", "corner", 'slöw "[exit]"', "-y", "sizes: [1, true, null]"];
    await python("-m", "papermill", "in.ipynb", "out.ipynb", "--language", "python", ...parameters);
    expect(joinText(readNotebook(scratch.path("out.ipynb")).cells[2].outputs?.[0].text)).toBe('0.5 slöw "[exit]" 3\n');
  });

  it("nbformat accepts what edgewise run saves", async () => {
    await edgewise(["run", "in.ipynb", "--param", "period=3", "--output", "saved.ipynb"], { cwd: scratch.folder });
    await python("-W", "error", "-c", "import json, nbformat; nbformat.validate(json.load(open('saved.ipynb')))");
  });
});
