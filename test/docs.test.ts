import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, it } from "vitest";
import { packagePath } from "../lib/support/package-root.ts";
import { notebookText } from "./support/notebooks.ts";
import { edgewise } from "./support/programs.ts";
import { Scratch } from "./support/scratch.ts";

const pages = [
  ...readdirSync(packagePath()),
  ...readdirSync(packagePath("docs"), { recursive: true, encoding: "utf8" }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith(".md"));

/** Blocks fenced as `tcl` or `ts`, in order, as cells. A further word, such as `norun`, leaves a block out. */
function examples(text: string): string[] {
  return [...text.matchAll(/^```(tcl|ts)\n(.*?)^```$/gms)].map(([, language, code]) =>
    language === "ts" && !code.startsWith("%%ts") ? `%%ts\n${code}` : code,
  );
}

const read = (path: string): string => readFileSync(path, "utf8").replaceAll("\r\n", "\n");
const withoutBlocks = (text: string): string => text.replace(/^```.*?^```$/gms, "");

/** GitHub's anchor for a heading: lower case, no punctuation, and hyphens for spaces. */
function anchorsOf(path: string): string[] {
  return [...withoutBlocks(read(path)).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

describe.each(pages)("%s", (page) => {
  const text = read(packagePath(page));
  const cells = examples(text);

  it("links only to files and headings that exist", () => {
    const prose = withoutBlocks(text).replace(/`[^`\n]*`/g, "");
    const anchors = new Map<string, string[]>();
    const broken = [...prose.matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]+))?/g)].filter(([, file, anchor]) => {
      const path = file ? packagePath(dirname(page), file) : packagePath(page);
      if (!existsSync(path)) return true;
      if (!anchor) return false;
      if (!anchors.has(path)) anchors.set(path, anchorsOf(path));
      return !anchors.get(path)?.includes(anchor);
    });
    expect(broken.map(([link]) => link.slice(2))).toEqual([]);
  });

  if (cells.length === 0) return;
  it("has examples that run", async () => {
    // The examples are written for a notebook beside the tour. In a copy, what they write stays out of the checkout.
    const scratch = new Scratch();
    cpSync(packagePath("notebooks/designs"), scratch.path("designs"), { recursive: true });
    const { status, stderr } = await edgewise(["run", scratch.write("examples.ipynb", notebookText(cells))]);
    scratch.remove();
    expect(status, stderr).toBe(0);
  });
});
