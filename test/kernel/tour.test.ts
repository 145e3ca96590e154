import { cpSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { formatNotebook, joinText, readNotebook } from "../../kernel/notebooks/notebook.ts";
import { packagePath } from "../../lib/support/package-root.ts";
import { Scratch } from "../support/built.ts";
import { hasChromium, Lab, type NotebookPage } from "../support/lab.ts";

const tour = readNotebook(packagePath("notebooks", "tour.ipynb"));
const cellWith = (command: string): number =>
  tour.cells.findIndex((cell) => cell.cell_type === "code" && joinText(cell.source).includes(command));

/** How many colours a chart's canvas holds. A blank one has one, and bare axes have only greys. */
async function countColours(notebook: NotebookPage, cell: number): Promise<number> {
  const canvas = notebook.cell(cell).locator(".vega-embed canvas").first();
  return canvas.evaluate((node) => {
    const { data } = node.getContext("2d").getImageData(0, 0, node.width, node.height);
    const colours = new Set<number>();
    for (let at = 0; at < data.length; at += 4) {
      if (Math.abs(data[at] - data[at + 2]) > 40) colours.add((data[at] << 16) | (data[at + 1] << 8) | data[at + 2]);
    }
    return colours.size;
  });
}

async function expectThreeViews(notebook: NotebookPage): Promise<void> {
  const patience = { timeout: 60_000 };
  await expect.poll(() => countColours(notebook, cellWith("plot_slack")), patience).toBeGreaterThan(1);
  await expect.poll(() => countColours(notebook, cellWith("plot_floorplan")), patience).toBeGreaterThan(10);
  const row = notebook.cell(cellWith("report_checks")).locator(".edgewise-path-rows details").first();
  const closed = await row.innerText();
  await row.locator("summary").first().click();
  expect((await row.innerText()).split("\n").length).toBeGreaterThan(closed.split("\n").length + 5);
  expect([await notebook.errors(), notebook.pageErrors]).toEqual([[], []]);
}

describe.runIf(hasChromium())("the tour in JupyterLab", () => {
  const scratch = new Scratch();
  let lab: Lab;
  beforeAll(async () => {
    cpSync(packagePath("notebooks"), scratch.folder, { recursive: true });
    lab = await Lab.start(scratch.folder);
  });
  afterAll(async () => {
    await lab.stop();
    scratch.remove();
  });

  it("shows the histogram, the path table and the floorplan as saved, untrusted", async () => {
    const notebook = await lab.open("tour.ipynb");
    await expectThreeViews(notebook);
    await notebook.page.close();
  });

  it("draws them when it runs", async () => {
    const cells = tour.cells.map((cell) => (cell.outputs ? { ...cell, outputs: [] } : cell));
    scratch.write("cleared.ipynb", formatNotebook({ ...tour, cells }));
    const notebook = await lab.open("cleared.ipynb");
    await notebook.runAll();
    await expectThreeViews(notebook);
  });
});
