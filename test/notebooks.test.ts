import { cpSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { readNotebook } from "../kernel/notebooks/notebook.ts";
import { packagePath } from "../lib/support/package-root.ts";
import { edgewise } from "./support/programs.ts";
import { suiteScratch } from "./support/suite-scratch.ts";

const scratch = suiteScratch();
// A copy, as an installed user has: it shows that no notebook reaches outside the folder.
cpSync(packagePath("notebooks"), scratch.folder, { recursive: true });

const names = readdirSync(scratch.folder, { recursive: true, encoding: "utf8" }).filter(
  (name) => name.endsWith(".ipynb") && !name.includes(".ipynb_checkpoints"),
);

describe.each(names)("%s", (name) => {
  it("runs to its end", async () => {
    const { status, stderr } = await edgewise(["run", scratch.path(name)]);
    expect(status, stderr).toBe(0);
  });

  it("asks for this kernel, and names no folder of the machine that saved it", () => {
    expect(readNotebook(scratch.path(name)).metadata).toHaveProperty("kernelspec.name", "edgewise");
    expect(
      readFileSync(scratch.path(name), "utf8").match(/[ "(]\/(home|Users|root|tmp|work)\/[\w./-]*/)?.[0],
    ).toBeUndefined();
  });
});
