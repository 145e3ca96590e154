/** Makes the README's picture from a run of the tour: `node install/run-source.mjs test/support/tour-picture.ts`. */
import { packagePath } from "../../lib/support/package-root.ts";
import { Lab } from "./lab.ts";

const lab = await Lab.start(packagePath("notebooks"));
try {
  const notebook = await lab.open("tour.ipynb", { width: 1960, height: 1240 });
  const { page } = notebook;
  await notebook.runAll();
  await page.evaluate(
    "jupyterapp.commands.execute('docmanager:clone', { options: { mode: 'split-right' } }).then(() => {})",
  );
  await page.waitForTimeout(8000);
  for (const [side, command] of ["plot_slack", "report_checks"].entries()) {
    const cells = page.locator(".jp-Notebook").nth(side).locator(".jp-CodeCell");
    const cell = cells.filter({ has: page.locator(".cm-content", { hasText: command }) }).first();
    // The left side starts at its chart, to leave room for the floorplan under it.
    await (side === 0 ? cell.locator(".vega-embed") : cell).evaluate((node) => node.scrollIntoView());
  }
  await page.mouse.move(0, 0);
  await page.waitForTimeout(2000);
  await page.screenshot({ path: packagePath("docs", "images", "tour.png") });
} finally {
  await lab.stop();
}
