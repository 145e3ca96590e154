import { cpSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { formatNotebook, joinText, readNotebook } from "../../../kernel/notebooks/notebook.ts";
import { packagePath } from "../../../lib/support/package-root.ts";
import { defined } from "../../support/defined.ts";
import { hasChromium, Lab, type NotebookPage } from "../../support/lab.ts";
import { notebookText } from "../../support/notebooks.ts";
import { Scratch } from "../../support/scratch.ts";
import { LOAD_TINY } from "../../support/tiny-design.ts";

const CELLS = [
  `${LOAD_TINY}; create_clock -period 0.75 clk`,
  "explore_timing",
  "interact [slider period 0.5 1.5 -value 0.75] {create_clock -period $period clk; report_worst_slack -digits 2}",
  "report_checks -group_path_count 3",
  "%%ts\nconst y: number[] = [1, 3, 2];\ndisplay({ data: [{ type: 'bar', y }] })",
];
const patiently = { timeout: 60_000 };

// One server and, until the last test, one page serve them all: loading JupyterLab costs more than any test.
const scratch = new Scratch();
let lab: Lab;
let notebook: NotebookPage;
afterAll(async () => {
  await lab?.stop();
  scratch.remove();
});

const tour = readNotebook(packagePath("notebooks", "tour.ipynb"));
const cellWith = (command: string): number =>
  tour.cells.findIndex((cell) => cell.cell_type === "code" && joinText(cell.source).includes(command));

/** How many colours a chart holds, drawn or, if untrusted, as its PNG. A blank one has one, and bare axes have only greys. */
async function countColours(cell: number): Promise<number> {
  const chart = notebook.cell(cell).locator(".vega-embed canvas, .jp-RenderedImage img").first();
  return chart.evaluate((node: HTMLCanvasElement | HTMLImageElement) => {
    const context = new OffscreenCanvas(node.width, node.height).getContext("2d") as OffscreenCanvasRenderingContext2D;
    context.drawImage(node, 0, 0, node.width, node.height);
    const { data } = context.getImageData(0, 0, node.width, node.height);
    const colours = new Set<number>();
    for (let at = 0; at < data.length; at += 4) {
      if (Math.abs(data[at] - data[at + 2]) > 40) colours.add((data[at] << 16) | (data[at + 1] << 8) | data[at + 2]);
    }
    return colours.size;
  });
}

async function expectThreeViews(): Promise<void> {
  await expect.poll(() => countColours(cellWith("plot_slack")), patiently).toBeGreaterThan(1);
  await expect.poll(() => countColours(cellWith("plot_floorplan")), patiently).toBeGreaterThan(10);
  const row = notebook.cell(cellWith("report_checks")).locator(".edgewise-path-rows details").first();
  const closed = await row.innerText();
  await row.locator("summary").first().click();
  expect((await row.innerText()).split("\n").length).toBeGreaterThan(closed.split("\n").length + 5);
  expect([await notebook.errors(), notebook.pageErrors]).toEqual([[], []]);
}

describe.runIf(hasChromium())("in JupyterLab", { timeout: 180_000 }, () => {
  const textOf = (selector: string) =>
    expect.poll(() => notebook.page.locator(selector).first().textContent(), patiently);

  async function drag(selector: string, [fromX, fromY]: number[], [toX, toY]: number[]) {
    const area = notebook.page.locator(selector).first();
    await area.scrollIntoViewIfNeeded();
    const { x, y, width, height } = defined(await area.boundingBox());
    const { mouse } = notebook.page;
    await mouse.move(x + fromX * width, y + fromY * height);
    await mouse.down();
    await mouse.move(x + toX * width, y + toY * height, { steps: 4 });
    await mouse.up();
  }

  beforeAll(async () => {
    cpSync(packagePath("notebooks"), scratch.folder, { recursive: true });
    scratch.write("tiny.ipynb", notebookText(CELLS));
    lab = await Lab.start(scratch.folder);
    notebook = await lab.open("tiny.ipynb", { height: 2000 });
    await notebook.runAll();
  }, 600_000);

  it("highlights each cell in its own language, and draws Plotly", async () => {
    expect(await notebook.errors()).toEqual([]);
    const languages = "[...jupyterapp.shell.currentWidget.model.cells].map((cell) => cell.mimeType)";
    expect((await notebook.page.evaluate<string[]>(languages)).slice(3, 5)).toEqual([
      "text/x-sdc",
      "application/typescript",
    ]);
    // The command, its option and the number are each marked.
    const marked = () => notebook.cell(3).locator(".cm-line span").allTextContents();
    await expect.poll(marked, patiently).toEqual(["report_checks", "-group_path_count", "3"]);
    await expect.poll(() => notebook.cell(4).locator(".bars .point").count(), patiently).toBe(3);
  });

  it("follows a click on a path, a brush of the histogram and a zoom", async () => {
    const { page } = notebook;
    await textOf(".edgewise-detail .edgewise-title").toContain("core/sum[1]/D fails");
    await page.locator('[data-endpoint="core/sum[0]/D"]').click();
    await textOf(".edgewise-detail .edgewise-title").toContain("core/sum[0]/D fails setup by 0.050");
    expect(await page.locator(".edgewise-page svg").textContent()).toContain("NAND");

    await drag(".edgewise-histogram .nsewdrag", [0.6, 0.5], [0.999, 0.5]);
    await textOf(".edgewise-path-list").toMatch(/^1 endpoint from/);
    await textOf(".edgewise-detail .edgewise-title").toContain("io/z/D meets");
    await textOf(".edgewise-floorplan + div").toContain("selected endpoints");

    await drag(".edgewise-floorplan .nsewdrag", [0.17, 0.65], [0.37, 0.99]);
    const named =
      "document.querySelector('.edgewise-floorplan').data.find((trace) => trace.marker?.coloraxis).text.map((text) => text.split('<')[0])";
    await expect.poll(() => page.evaluate(named), patiently).toEqual(["g", "i1", "core/sum[0]"]);
  });

  it("times the design again when a slider moves", async () => {
    const readout = notebook.cell(2).locator(".widget-readout");
    await drag(".noUi-handle", [0.5, 0.5], [60, 0.5]);
    await expect.poll(() => readout.textContent(), patiently).toBe("1.5");
    await expect.poll(() => notebook.outputs(2).nth(1).textContent(), patiently).toMatch(/worst slack.* 0\.60/);
  });

  it("still redraws under the slider once the notebook has been opened again", async () => {
    await notebook.reopen();
    await drag(".noUi-handle", [0.5, 0.5], [-30, 0.5]);
    await expect.poll(() => notebook.outputs(2).nth(1).textContent(), patiently).toMatch(/worst slack.* -0\.40/);
  });

  it("sorts the path table", async () => {
    await notebook.cell(3).getByText("Levels").click();
    expect(await notebook.cell(3).locator("summary").first().textContent()).toContain("io/z/D");
    expect(notebook.pageErrors).toEqual([]);
  });

  it("withdraws the constraints of a cell that is emptied, or turned into text", async () => {
    const failing = async () => {
      await notebook.run(2, "report_tns -digits 2");
      return notebook.outputs(2).first().textContent();
    };
    for (const withdraw of [() => notebook.run(4, ""), () => notebook.command("notebook:change-cell-to-markdown")]) {
      await notebook.run(4, "set_false_path -through i3/Y");
      expect(await failing()).toContain("-0.05");
      await notebook.select(4);
      await withdraw();
      expect(await failing()).toContain("-0.20");
    }
  });

  it("withdraws those of a deleted cell, and completes and explains what is typed", async () => {
    const { keyboard } = notebook.page;
    await notebook.select(3);
    await notebook.command("notebook:insert-cell-below");
    await notebook.run(4, "set_false_path -through i3/Y");
    await notebook.command("notebook:delete-cell");
    await notebook.run(2, "report_tns -digits 2");
    expect(await notebook.outputs(2).first().textContent()).toContain("-0.20");

    await notebook.cell(2).locator(".cm-content").click();
    await keyboard.press("End");
    await keyboard.type("; get_cells core/s");
    await keyboard.press("Tab");
    await textOf(".jp-Completer:not(.lm-mod-hidden)").toMatch(/core\/sum.*0.*core\/sum.*1/);
    await keyboard.press("Escape");
    await keyboard.press("Shift+Tab");
    await textOf(".jp-Tooltip").toMatch(/get_cells.*Example/s);
    await keyboard.press("Escape");
  });

  it("still shows a saved notebook that is not trusted", async () => {
    const saved = await notebook.page.evaluate<{ cells: { metadata: object }[] }>(
      "jupyterapp.shell.currentWidget.model.toJSON()",
    );
    for (const cell of saved.cells) cell.metadata = {};
    scratch.write("saved.ipynb", JSON.stringify(saved));
    await notebook.switchTo("saved.ipynb");
    await notebook.cell(1).locator(".vega-embed canvas, .jp-RenderedImage img").waitFor();
    expect(await notebook.page.locator(".edgewise-explorer").count()).toBe(0);
    await notebook.cell(3).locator("summary").first().click();
    const bar = notebook.cell(3).locator("details[open] tbody span[style*='background-color']").first();
    // The first bar is the register's 0.3 of the path's 0.8, in a column of 240 pixels.
    expect(defined(await bar.boundingBox()).width).toBeCloseTo(90, 0);
  });

  it("shows the tour's histogram, path table and floorplan as saved, untrusted", async () => {
    await notebook.switchTo("tour.ipynb");
    await expectThreeViews();
  });

  it("draws them, and the explorer's histogram, when the tour runs without the extension", async () => {
    const cells = tour.cells.map((cell) => (cell.outputs ? { ...cell, outputs: [] } : cell));
    scratch.write("cleared.ipynb", formatNotebook({ ...tour, cells }));
    await notebook.page.close();
    lab.removeExtension();
    notebook = await lab.open("cleared.ipynb");
    await notebook.runAll();
    await expectThreeViews();
    expect(await notebook.page.locator(".jp-RenderedImage, .edgewise-explorer").count()).toBe(0);
    await expect.poll(() => countColours(cellWith("explore_timing")), patiently).toBeGreaterThan(1);
  });
});
