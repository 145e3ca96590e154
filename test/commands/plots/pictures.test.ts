import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { summarizePath, sumOfTerms } from "../../../lib/analysis/explore/path-summary.ts";
import { toView } from "../../../lib/api/to-view.ts";
import { pathContext } from "../../../lib/commands/plots/options.ts";
import { placementSlot } from "../../../lib/session/placement.ts";
import { SIDES } from "../../../lib/support/edges.ts";
import { packagePath } from "../../../lib/support/package-root.ts";
import { pathTableView } from "../../../lib/views/reports/path-table.ts";
import type { View } from "../../../lib/views/view.ts";
import { defined } from "../../support/defined.ts";
import { hasShared, sharedPath } from "../../support/requirements.ts";
import { suiteScratch } from "../../support/suite-scratch.ts";
import { fixture, LOAD_TINY, tinyDesign } from "../../support/tiny-design.ts";
import { expectValidChart } from "../../support/vega-lite.ts";
import { chartOf, dataOf, htmlOf, type ParsedJson, rowsOf } from "../../support/views.ts";
import { testWorkspace } from "../../support/workspace.ts";

const titleOf = (view: View | View | undefined) => defined(view).text().split("\n")[0];

const scratch = suiteScratch();

describe("pictures of a tiny design", () => {
  const { shown, tcl, session, seen } = tinyDesign();

  it.each([
    ["plot_slack", "2 of 3 endpoints fail setup: worst slack -0.150 ns, total -0.200 ns"],
    // The shortest path is 0.3 + 0.15, against a hold time of 0.05.
    ["plot_slack -path_delay min", "All 3 endpoints meet hold: worst slack 0.400 ns"],
    ["plot_floorplan -paths 3", /^Worst setup slack is -0\.150 ns/],
    // Five registers of 4 and five gates of 2 square micrometres, on a die of 200.
    ["plot_floorplan -color density -bins 1", "Highest density is 15 %, at (10.0, 5.0) µm"],
    ["plot_path -to io/z/D", "core/sum[0]/CK → io/z/D meets setup with 0.200 ns to spare"],
    ["plot_path -to out", "io/z/CK → out is unconstrained"],
    ["plot_schematic", /→ core\/sum\[1\]\/D fails setup by 0\.150 ns/],
    ["plot_schematic -circuit -highlight {g i1/A n2}", "tiny: 10 cells"],
    ["plot_schematic -fanout g/Y", "The logic after g/Y"],
    ["plot_modules", "core holds all 2 endpoints failing setup"],
    ["plot_depth", "Paths that fail setup have 3 to 4 levels of logic; those that pass, 1 level"],
    ["explore_timing", /^2 of 3 endpoints fail/],
  ])(
    "%s states its finding in a chart that JupyterLab can draw",
    (code, title) => {
      const view = shown(code);
      expect(titleOf(view)).toMatch(title);
      expectValidChart(view);
    },
    60_000,
  );

  it("draws sweeps over numbers and over words", () => {
    for (const values of ["1 2", "a b"]) {
      tcl(`sweep value -values {${values}} {}`);
      expect(expectValidChart(seen.views.at(-2)).vconcat).toHaveLength(3);
    }
  });

  it("says what the histogram leaves out", () => {
    expect(shown("plot_slack -slack_max 0").text()).toMatch(
      /3 unconstrained or cut endpoints\.\nNot shown: 1 endpoint with more slack/,
    );
  });

  it("colours each cell by the worst path through it, turned as the DEF says", () => {
    const rows = Object.fromEntries(dataOf(shown("plot_floorplan")).rows.map((row) => [row[5], row]));
    expect(rows.i3.slice(0, 4)).toEqual([12, 6, 14, 7]);
    expect([rows.g[4], rows["core/sum[0]"][4], rows.b[4]]).toEqual(
      [-0.15, -0.05, 0.2].map((slack) => expect.closeTo(slack, 5)),
    );
    expect(rows.fill).toBeUndefined();
  });

  it("does not take logic for fill where a LEF gives outlines and no pins", () => {
    const { tcl, seen } = testWorkspace({ isNotebook: true });
    const relay = (name: string) => `{${packagePath("notebooks/designs/relay", name)}}`;
    tcl(`read_liberty teaching; read_verilog ${relay("relay.v")}; link_design relay`);
    tcl(`read_lef ${relay("cells.lef")}; read_def ${relay("relay.def")}; plot_floorplan -color density -bins 1`);
    expect(defined(seen.views.at(-1)).text()).not.toMatch(/unplaced|No cell is placed/);
  });

  it("marks the constants in a schematic, and the inputs that they block", () => {
    const { tcl, shown } = tinyDesign();
    tcl("set_case_analysis 0 g/A");
    const labels: ParsedJson[] = chartOf(shown("plot_schematic -fanin i1/Y")).layer.flatMap(
      ({ data }: ParsedJson) => data.values,
    );
    // The NAND's output is 1 whatever B does, and the inverter makes that 0.
    const marks = labels
      .filter(({ tooltip }) => /^constant|^no path/.test(tooltip))
      .sort((a, b) => a.x - b.x || a.y - b.y);
    expect(marks.map(({ text }) => text).join("")).toBe("0×110");
  });

  it("stops a cone at its depth", () => {
    expect(
      defined(
        shown("plot_schematic -fanin i3/A -levels 2")
          .text()
          .match(/i\d\/Y/g),
      ).sort(),
    ).toEqual(["i1/Y", "i2/Y"]);
  });

  it("finds the one gate behind both failures", () => {
    expect(dataOf(shown("report_causes")).rows.map((row) => row.slice(0, 2))).toEqual([
      [2, expect.stringMatching(/^run through g\/Y \(NAND, fanout 1, 0.200 ns/)],
    ]);
  });

  it("refuses what it cannot draw", () => {
    expect(() => tcl("plot_path -from io/z/CK -to io/z/D")).toThrow(/No path matches/);
    expect(() => tcl("plot_floorplan -window {5 5 1 1}")).toThrow(/corners of a rectangle/);
    expect(() => tcl("plot_modules nowhere")).toThrow(/No constrained endpoint is inside/);
    expect(seen.warnings).toEqual([]);
  });

  it("sums a path's terms to its arrival and its required time", () => {
    tcl(
      "set_input_delay 0.2 -clock clk in; set_output_delay 0.1 -clock clk out; set_clock_latency 0.05 clk; set_clock_uncertainty 0.02 clk; set_max_delay 2 -to io/z/D",
    );
    const paths = SIDES.flatMap((side) => session.timing().findPaths({ side, groupCount: 9 })).map((path) =>
      summarizePath(pathContext(session), path),
    );
    expect(paths).toHaveLength(12);
    for (const { launch, stages, capture, arrival, required } of paths) {
      expect(
        stages.reduce((time, { cellDelay, wireDelay }) => time + cellDelay + wireDelay, sumOfTerms(launch)),
      ).toBeCloseTo(arrival, 5);
      expect(sumOfTerms(capture)).toBeCloseTo(required, 5);
      expect([...launch, ...capture].map(({ label }) => label).join()).not.toMatch(/rounding|external/);
    }
    const view = pathTableView({ paths: Array(500).fill(paths).flat() });
    expect(Buffer.byteLength(JSON.stringify(htmlOf(view)))).toBeLessThan(700_000);
  });
});

describe("an FPGA's floorplan", () => {
  it("opens its tiles into cells when it is zoomed in", () => {
    const { tcl, seen, workspace } = testWorkspace({ isNotebook: true });
    tcl(`read_json {${packagePath("notebooks/designs/radio/radio.json.gz")}}; plot_floorplan -window {4 4 6 6}`);
    const boxes = dataOf(seen.views.at(-1)).rows;
    const inside = ({ x, y }: Record<string, number>) => x > 4 && x < 6 && y > 4 && y < 6;
    const cells = rowsOf(workspace.globals.timing.cells()).filter(inside);
    expect(cells.length).toBeGreaterThan(20);
    expect(boxes.map((box) => String(box[5]).split(" at ")[0]).sort()).toEqual(cells.map(({ name }) => name).sort());
    expect(new Set(boxes.map(([x, y]) => `${x} ${y}`)).size).toBe(cells.length);
    expect(
      boxes.every(
        ([x1, y1, x2, y2]) => inside({ x: Number(x1), y: Number(y1) }) && inside({ x: Number(x2), y: Number(y2) }),
      ),
    ).toBe(true);
  });
});

describe("a Plotly figure", () => {
  const layout = { title: { text: "Mine" }, xaxis: { title: "period" } };

  it.each([
    [{ x: [2, 1], y: [3, 4] }, "line", { x: 2, y: 3 }],
    [{ y: Float64Array.of(3, 4), mode: "markers" }, "circle", { x: 0, y: 3 }],
    [{ type: "bar", orientation: "h", x: [1, 2], y: ["a", "b"] }, "bar", { x: 1, y: "a" }],
    [{ type: "histogram", x: [5, 6, 6] }, "bar", { x: 5 }],
    [{ type: "heatmap", z: [[7, 8]], y: ["row"] }, "rect", { x: 0, y: "row", z: 7 }],
  ])("has a stand-in for front ends without Plotly: %j", (trace, mark, first) => {
    const { title, layer } = expectValidChart(toView({ data: [trace], layout }));
    expect([title.text, layer[0].mark.type, layer[0].encoding.x.title]).toEqual([["Mine"], mark, "period"]);
    expect(layer[0].data.values[0]).toMatchObject(first);
  });

  it.each([
    { type: "box", y: [1] },
    { y: [1], yaxis: "y2" },
  ])("has none that would leave out %j", (trace) => {
    expect(defined(toView({ data: [{ y: [1] }, trace], layout })).vegaLite).toBeUndefined();
  });
});

describe("with no constraints", () => {
  it.each(["plot_slack", "plot_floorplan", "plot_modules", "plot_depth", "explore_timing"])(
    "%s claims no pass",
    (code) => {
      const { tcl, seen } = testWorkspace({ isNotebook: true });
      tcl(`${LOAD_TINY}; ${code}`);
      expect(titleOf(seen.views.at(-1))).toMatch(/^No endpoint has a setup constraint|not timed/);
      expectValidChart(seen.views.at(-1));
    },
  );
});

describe("a circuit with a long chain", () => {
  it("draws the chain as one symbol, as far as nothing else is fed from it", () => {
    const buffers = Array.from({ length: 11 }, (_, at) => `BUF b${at}(.A(n${at}), .Y(n${at + 1}));`).join(" ");
    const verilog = `module top(input n0, output n11, output tap); ${buffers} INV i(.A(n9), .Y(tap)); endmodule`;
    const { tcl, shown } = tinyDesign();
    tcl(`read_verilog {${scratch.writeForTcl("chain.v", verilog)}}; link_design top; set_max_delay 2 -to n11`);
    // Nine buffers of 0.15 lie before the tap.
    expect(shown("plot_schematic").text()).toContain("* b0/Y (BUF) and 8 more 1.350 ns -> b9/A (BUF), i/A (INV)\n");
  });
});

describe("a path of 20,000 gates", () => {
  it("keeps every output small", () => {
    const gates = Array.from({ length: 20_000 }, (_, at) => at);
    const components = gates.map(
      (at) => `- g${at} ${at % 2 ? "INV" : "BUF"} + PLACED ( ${at % 200} ${2 * Math.floor(at / 200)} ) N ;`,
    );
    const nets = gates.map((at) => `- n${at} ( g${at} A ) ${at > 0 ? `( g${at - 1} Y )` : ""} ;`);
    const def = `DESIGN chain ; UNITS DISTANCE MICRONS 1 ; COMPONENTS 20000 ; ${components.join("\n")} END COMPONENTS
      PINS 2 ; - a + NET n0 + DIRECTION INPUT ; - y + NET y + DIRECTION OUTPUT ; END PINS
      NETS 20001 ; ${nets.join("\n")} - y ( g19999 Y ) ; END NETS END DESIGN`;
    const { tcl, seen } = tinyDesign();
    tcl(`read_def {${scratch.writeForTcl("chain.def", def)}}; set_max_delay 1 -from a`);
    for (const code of ["report_checks", "plot_floorplan", "plot_path", "explore_timing"]) {
      tcl(code);
      const { text, html, vegaLite, media } = defined(seen.views.at(-1));
      // Half of the gates take 0.1 and half 0.15.
      expect(html?.() ?? text()).toMatch(/2499\.\d|2498\.9/);
      expect(JSON.stringify([text(), html?.(), vegaLite?.(), media?.()]).length, code).toBeLessThan(750_000);
    }
    expect(() => tcl("plot_schematic")).toThrow(/too many to draw/);
  });
});

describe("read_def on a linked netlist", () => {
  const verilog = `
    module part(input c, d); (* src = "rtl.v:7.3-9.6|/usr/share/yosys/techmap.v:1.1" *) DFF \\a[0] (.CK(c), .D(d), .Q(q)); DFF extra(.CK(c), .D(q)); endmodule
    module tiny(input clk, in); part core(clk, in); BUF g(.A(in)); endmodule`;
  const linked = () => {
    const bench = testWorkspace();
    bench.tcl(
      `read_liberty {${fixture("tiny.lib")}}; read_verilog {${scratch.writeForTcl("tiny.v", verilog)}}; link_design tiny`,
    );
    return bench;
  };

  it("places instances through the hierarchy, and counts all that does not match", () => {
    const { tcl, session, seen } = linked();
    tcl(`read_def {${fixture("tiny.def")}}`);
    const register = session.netlist.findInstance("core/a[0]");
    expect(defined(session.get(placementSlot)).width[register]).toBe(2);
    expect(seen.warnings.join("\n")).toMatch(
      /not in the netlist.*and 8 more[\s\S]*not in the DEF.*core\/extra[\s\S]*another cell.*g \(NAND\)[\s\S]*no LEF/,
    );
    expect(pathContext(session).sourceOf?.(register)).toEqual({ file: "rtl.v", line: 7, link: undefined });
  });

  it("leaves the placement as it was when a file is cut short", () => {
    const { tcl, session } = linked();
    tcl(`read_def {${fixture("tiny.def")}}`);
    const before = session.get(placementSlot);
    expect(() =>
      tcl(`read_def {${scratch.writeForTcl("cut.def", readFileSync(fixture("tiny.def")).subarray(0, 500))}}`),
    ).toThrow(/cut\.def:\d+/);
    expect(session.get(placementSlot)).toBe(before);
  });
});

describe.runIf(hasShared())("a placed AES core", () => {
  it("times from its DEF as from its Verilog, and gives the three views", () => {
    const file = (name: string) => `{${sharedPath("corpus/asic/nangate45", name)}}`;
    const { tcl, seen } = testWorkspace({ isNotebook: true });
    tcl(`read_liberty ${file("nangate45_typ.lib.gz")}; read_lef ${file("nangate45.lef.gz")}`);
    const loads = [
      `read_verilog ${file("aes_placed.v.gz")}; link_design aes_cipher_top; read_def`,
      "read_def -netlist",
    ];
    const [fromVerilog, fromDef] = loads.map((load) => {
      tcl(
        `${load} ${file("aes_placed.def.gz")}; create_clock -period 0.8 clk; plot_slack; plot_floorplan -paths 3; report_checks -group_path_count 20`,
      );
      return seen.views.slice(-3);
    });
    expect(seen.warnings).toEqual([]);
    expect(titleOf(fromDef[0])).toBe(titleOf(fromVerilog[0]));
    for (const view of fromDef.slice(0, 2)) expectValidChart(view);
    expect(htmlOf(fromDef[2]).match(/<details/g)).toHaveLength(20);
  }, 60_000);
});
