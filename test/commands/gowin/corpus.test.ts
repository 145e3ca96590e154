import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { hasShared, sharedPath } from "../../support/requirements.ts";
import { expectValidChart } from "../../support/vega-lite.ts";
import { rowsOf } from "../../support/views.ts";
import { testWorkspace } from "../../support/workspace.ts";

function open(project: string, options = "") {
  const bench = testWorkspace();
  bench.tcl(`open_project ${options} {${sharedPath("corpus", "gowin", project)}}`);
  return { ...bench, gowin: bench.workspace.globals.gowin };
}

describe.runIf(hasShared())("real projects", { timeout: 60_000 }, () => {
  it.each([
    ["brus16-gw1nr9", 6],
    ["hdmi-analyzer-gw1nsr4", 11],
    ["hdmi-sram-gw1nsr4", 7],
    ["tm1637-gw1n4", 1],
  ])("%s agrees with the vendor's report", (project, clocks) => {
    const { gowin, printed, seen } = open(project);
    expect(
      seen.warnings.filter((warning) => !/No constraint covers|no common period|report fails/.test(warning)),
    ).toEqual([]);
    expect(seen.warnings.some((warning) => /report fails 1 path/.test(warning))).toBe(project.includes("analyzer"));
    expect(printed("compare_vendor_timing")).toMatch(new RegExp(`^${clocks} of ${clocks} clocks? match`));
    const paths = rowsOf(gowin.agreement());
    expect(paths.length).toBeGreaterThanOrEqual(50);
    for (const { check, isCrossing, difference, fromSkew, fromRelation, to } of paths) {
      const tolerance = check === "setup" || check === "recovery" ? 0.3 : 0.05;
      const isPlain = !isCrossing && (check === "setup" || check === "hold");
      expect(Math.abs(fromRelation)).toBeLessThan(isCrossing ? 0.05 : 0.002);
      // Where the two ends use different edges or networks, the SDF's merged clock delays no longer cancel.
      expect(
        Math.abs(isPlain ? difference : difference - fromSkew - fromRelation),
        `${check} ${to}`,
      ).toBeLessThanOrEqual(isPlain ? tolerance : 0.005);
    }
  });

  it.each(["dcj11-gw2ar18", "digits-gw5a25", "gosof-gw1nr9", "pwm-gw2a18", "sdram-gw5a25", "tm1637-gw1n4"])(
    "%s: every estimated Fmax is within a quarter of the vendor's",
    (project) => {
      const clocks = rowsOf(open(project, "-use synthesis").gowin.clocks()).filter(({ vendorFmax }) => vendorFmax);
      expect(clocks.length).toBeGreaterThan(0);
      expect(clocks.filter(({ fmax, vendorFmax }) => !(Math.abs(fmax / vendorFmax - 1) <= 0.25))).toEqual([]);
    },
  );

  it("a constraint that a cell changes and then withdraws moves the slacks by just that much", () => {
    const { cell, gowin } = open("hdmi-sram-gw1nsr4");
    const worst = () => gowin.paths({ count: 1 }).get("slack", 0);
    const before = worst();
    // The worst path is on a PLL's clock of five times the crystal's rate, so it gains a fifth of the change.
    cell("slower", "create_clock -name crystal_oscillator -period 47.037 [get_ports crystalCLK]");
    expect(worst()).toBeCloseTo(before + 10 / 5, 3);
    cell("slower", "");
    expect(worst()).toBe(before);
  });

  it("an encrypted project opens from its report", () => {
    expect(open("rmii-gw1nr9").gowin.paths().get("slack", 0)).toBe(6.191);
  });

  it.each(["nextpnr-core-gw2ar18/pnr.json.gz", "nextpnr-uart-gw1nr9/2-UART_pnr.json.gz"])(
    "%s opens with a floorplan",
    (file) => {
      const { printed, seen } = testWorkspace();
      const text = printed(
        `read_json {${sharedPath("corpus", "gowin", file)}}; create_clock -period 20 [get_ports clk*]; plot_floorplan`,
      );
      expect(text).toMatch(/Worst setup slack is [\d.]+ ns, at row/);
      expect(printed("plot_chip_array -color congestion")).toMatch(/that the routing uses/);
      for (const view of seen.views.slice(-2)) expectValidChart(view);
    },
  );

  it("every real constraint file passes the checker", () => {
    const folder = sharedPath("corpus", "constraints", "gowin-sdc");
    const names = readdirSync(folder).filter((name) => name.endsWith(".sdc"));
    const { tcl, seen } = testWorkspace();
    for (const name of names) tcl(`read_sdc -syntax_only -dialect gowin {${folder}/${name}}`);
    expect([names.length, seen.warnings]).toEqual([40, []]);
  });
});
