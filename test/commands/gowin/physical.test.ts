import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { NANO_9K, openTestProject, writeProject } from "../../support/gowin.ts";
import { expectValidChart } from "../../support/vega-lite.ts";
import { rowsOf } from "../../support/views.ts";
import { testWorkspace } from "../../support/workspace.ts";
import { NETLIST, SDC, SDF } from "./project-files.ts";

describe("physical constraints", () => {
  const placed = () =>
    openTestProject({
      "impl/pnr/top.vo": NETLIST,
      "impl/pnr/top.sdf": SDF,
      "impl/pnr/top.posp": "a PLACE_R3C9[0][A]\nb PLACE_R5C12[1][B]\nclk_ibuf CST_IOR17[A]\nq_obuf PLACE_IOB2[A]\n",
      "src/top.cst": 'IO_LOC "clk" 52; IO_PORT "clk" IO_TYPE=LVCMOS33;\nIO_LOC "clk1" 53;\nINS_LOC "a" R2C2;',
      ...SDC,
    });

  it("flags a name that matches no port, and back-annotates the placement", () => {
    const { seen, tcl, folder } = placed();
    expect(seen.warnings).toEqual([expect.stringMatching(/top.cst:2: The design has no port clk1.*clk/s)]);
    tcl(`write_cst -back_annotate {${join(folder, "pinned.cst")}}`);
    expect(readFileSync(join(folder, "pinned.cst"), "utf8").split("\n").slice(3, -1)).toEqual([
      'IO_LOC "clk" 52;',
      'IO_PORT "clk" IO_TYPE=LVCMOS33;',
      'IO_LOC "clk1" 53;',
      'IO_LOC "q" 17;',
      'INS_LOC "a" R3C9[0][A];',
      'INS_LOC "b" R5C12[1][B];',
    ]);
    expect(() => tcl(`write_cst {${join(folder, "src", "top.cst")}}`)).toThrow(/input/);
  });

  it("gives TypeScript the constraints, the congestion and the device's coverage", () => {
    const { gowin } = placed();
    expect(gowin.constraints().objects().at(-1)).toMatchObject({
      keyword: "INS_LOC",
      name: "a",
      sites: "R2C2",
      line: 3,
    });
    expect(gowin.congestion().array("site")).toContain("R3C9");
    const standings = new Map(rowsOf(gowin.primitives("GW5A-25A")).map(({ primitive, delays }) => [primitive, delays]));
    expect(["LUT4", "IBUF", "MULT12X12"].map((name) => standings.get(name))).toEqual([
      "device data",
      "estimate",
      "none",
    ]);
  });

  it("draws the chip array in each colouring", () => {
    const { seen, printed } = placed();
    expect(printed("plot_chip_array -color registers -paths 1")).toMatch(/1 registers per grid/);
    expect(printed("plot_chip_array -color congestion")).toMatch(/An estimate from the placement/);
    expect(printed("plot_chip_array -color none")).toMatch(/3 constrained locations/);
    for (const view of seen.views.slice(-3)) expectValidChart(view);
  });

  it("reads a file with no design, and a failed read changes nothing", () => {
    const folder = writeProject({ "board.cst": `//Part Number: ${NANO_9K}\nIO_LOC "a" 1;` });
    const { tcl, printed } = testWorkspace();
    const path = join(folder, "board.cst");
    expect(printed(`read_cst {${path}}`)).toMatch(/Read 1 physical constraint. Not checked: names/);
    expect(tcl("check_cst")).toBe("0");
    writeFileSync(path, 'IO_LOC "b" ;');
    expect(() => tcl(`read_cst {${path}}`)).toThrow(/board.cst:1/);
    expect(printed("report_cst")).toMatch(/^a +1/m);
  });
});
