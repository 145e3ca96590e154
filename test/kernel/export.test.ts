import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { VEGA_LITE_TYPE } from "../../kernel/protocol/messages.ts";
import type { JsonObject } from "../../lib/views/view.ts";
import { hasChromium, launchBrowser } from "../support/lab.ts";
import { notebookText } from "../support/notebooks.ts";
import { edgewise } from "../support/programs.ts";
import { suiteScratch } from "../support/suite-scratch.ts";

const scratch = suiteScratch();
const run = (...args: string[]) => edgewise(args, { cwd: scratch.folder });

describe("edgewise export", () => {
  it("warns of a notebook with no outputs, and can leave out the code", async () => {
    scratch.write("bare.ipynb", notebookText(["set secret 1"]));
    expect(await run("export", "bare.ipynb", "--no-code")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("no saved outputs"),
    });
    expect(readFileSync(scratch.path("bare.html"), "utf8")).not.toContain("secret");
  });

  it("does not write over the notebook", async () => {
    expect(await run("export", "bare.ipynb", "-o", "bare.ipynb")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("input"),
    });
  });
});

describe.runIf(hasChromium())("an exported page", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  /** Every request is recorded and none is let out. */
  async function open(name: string) {
    const page = await browser.newPage();
    const seen = { requests: [] as string[], errors: [] as string[] };
    const url = pathToFileURL(scratch.path(name)).href;
    await page.route("**", (route) => {
      if (route.request().url() === url) return route.continue();
      seen.requests.push(route.request().url());
      return route.abort();
    });
    page.on("pageerror", (error) => seen.errors.push(error.message));
    await page.goto(url);
    return { page, seen };
  }

  it("has working charts and tables, and asks for nothing", async () => {
    scratch.write("dot one.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>');
    scratch.write(
      "report.ipynb",
      notebookText([
        { cell_type: "markdown", source: "# Sign-off\nSlack is $T - t_{su}$.\n\n![dot](dot%20one.svg)" },
        '%%ts\nconst rows = aq.table({ pin: ["b/D", "=cmd()", "</script><i>"], slack: [0.5, -10, 2] }); rows',
        '%%ts\n({ data: rows, width: 200, mark: { type: "bar", tooltip: true }, encoding: { x: { field: "slack", type: "quantitative" }, y: { field: "pin" } } })',
        '%%ts\n({ data: [{ type: "scatter", x: [1, 2], y: [3, 4] }], layout: {} })',
      ]),
    );
    expect((await run("run", "report.ipynb", "-o", "report.html")).status).toBe(0);
    const { page, seen } = await open("report.html");
    expect(await page.title()).toBe("Sign-off");
    expect(await page.locator("math msub").count()).toBe(1);
    expect(await page.locator(".prose img").evaluate((image: HTMLImageElement) => image.naturalWidth)).toBe(9);

    await page.locator(".vega-embed .mark-rect path").first().hover();
    expect(await page.locator("#vg-tooltip-element").textContent()).toContain("b/D");
    expect(await page.locator(".js-plotly-plot .scatterlayer .point").count()).toBe(2);

    const pins = () => page.locator(".edgewise-table tbody tr:visible td:first-child").allTextContents();
    await page.getByRole("columnheader", { name: "slack" }).click();
    expect(await pins()).toEqual(["=cmd()", "b/D", "</script><i>"]);
    await page.getByPlaceholder("Filter").fill("cmd");
    expect(await pins()).toEqual(["=cmd()"]);
    const save = async (kind: string) => {
      const [download] = await Promise.all([
        page.waitForEvent("download"),
        page.getByRole("button", { name: kind }).click(),
      ]);
      return readFileSync(await download.path(), "utf8");
    };
    expect(await save("CSV")).toBe("pin,slack\r\n'=cmd(),-10\r\n");
    expect(JSON.parse(await save("JSON"))).toEqual([{ pin: "=cmd()", slack: -10 }]);
    expect(seen).toEqual({ requests: [], errors: [] });
  });

  it("runs and fetches nothing that the notebook holds", async () => {
    const html = `<script>document.title = "ran"</script><img src="beside.png" onerror="document.title = 'ran'">
      <meta http-equiv="refresh" content="0;url=beside.html"><link rel="stylesheet" href="beside.css">
      <a href="javascript:document.title = 'ran'">link</a><p style="background:url(beside.png)">text</div></main><table><!--`;
    const display = (data: JsonObject) => ({ output_type: "display_data" as const, data, metadata: {} });
    const chart = { mark: "point", data: { url: "beside.json" } };
    const outputs = [
      display({ "text/html": html }),
      display({ [VEGA_LITE_TYPE]: chart }),
      display({ "text/plain": html }),
    ];
    scratch.write(
      "foreign.ipynb",
      notebookText([{ cell_type: "markdown", source: html }, { source: html, outputs }, "puts last"]),
    );
    await run("export", "foreign.ipynb");
    const { page, seen } = await open("foreign.html");
    await page.locator(".vega-embed svg").first().waitFor();
    expect(await page.locator("main a[href^=javascript]").count()).toBe(0);
    expect([await page.title(), await page.locator("main > section").count(), seen.requests]).toEqual([
      "foreign",
      3,
      [],
    ]);
  });
});
