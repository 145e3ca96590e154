/** Makes the README's picture from a run of the tour: `node install/run-source.mjs test/support/tour-picture.ts`. */
import { joinText, readNotebook } from "../../kernel/notebooks/notebook.ts";
import { packagePath } from "../../lib/support/package-root.ts";
import { Lab } from "./lab.ts";

const { cells } = readNotebook(packagePath("notebooks", "tour.ipynb"));
const cellWith = (command: string): number =>
  cells.findIndex((cell) => cell.cell_type === "code" && joinText(cell.source).includes(command));

const lab = await Lab.start(packagePath("notebooks"));
try {
  const notebook = await lab.open("tour.ipynb", { width: 2200, height: 1215 });
  const { page } = notebook;
  // The fixes are left out, so that the explorer has failures to show.
  const shown = [...cells.keys()].filter((at) => cells[at].cell_type === "code" && at <= cellWith("explain_path"));
  for (const at of [...shown, cellWith("explore_timing")]) await notebook.run(at);
  await notebook.select(0);
  await page.evaluate(
    "jupyterapp.commands.execute('docmanager:clone', { options: { mode: 'split-right' } }).then(() => {})",
  );
  await page.waitForTimeout(8000);
  for (const [side, command] of ["explore_timing", "report_checks"].entries()) {
    const cell = page.locator(".jp-Notebook").nth(side).locator(".jp-Cell").nth(cellWith(command));
    await cell.evaluate((node) => node.scrollIntoView());
  }
  // Zooms to the half of the chip that the design fills.
  const map = await page.locator(".edgewise-floorplan .nsewdrag").first().boundingBox();
  if (!map) throw new Error("The explorer has no floorplan.");
  await page.mouse.move(map.x + 2, map.y + 2);
  await page.mouse.down();
  await page.mouse.move(map.x + 0.52 * map.width, map.y + 0.52 * map.height, { steps: 4 });
  await page.mouse.up();
  await page.mouse.move(0, 0);
  await page.waitForTimeout(2000);
  await page.screenshot({ path: packagePath("docs", "images", "tour.png") });
} finally {
  await lab.stop();
}
