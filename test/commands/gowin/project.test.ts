import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { reportHtml } from "../../../lib/views/gowin/report.ts";
import { reportBlocks } from "../../../lib/views/gowin/report-blocks.ts";
import { defined } from "../../support/defined.ts";
import { NANO_9K, openTestProject, SAMPLE_REPORT, writeProject } from "../../support/gowin.ts";
import { expectValidChart } from "../../support/vega-lite.ts";
import { rowsOf } from "../../support/views.ts";
import { testWorkspace } from "../../support/workspace.ts";
import { NETLIST, pair, SDC, SDF, top } from "./project-files.ts";

const stamp = (time: string) => `//Created Time: Mon Apr  7 ${time} 2025\n`;
const ENCRYPTED = "`pragma protect begin_protected\n`pragma protect data_block\nQUJD\n`pragma protect end_protected\n";
const REPORT = { "impl/pnr/top_tr_content.html": reportHtml(reportBlocks(SAMPLE_REPORT)) };
const PASSING_REPORT = { "impl/pnr/top_tr_content.html": reportHtml(reportBlocks({ ...SAMPLE_REPORT, paths: [] })) };

const advising = (fix: RegExp) =>
  expect.objectContaining({ diagnostic: expect.objectContaining({ fix: expect.stringMatching(fix) }) });

describe("open_project", () => {
  it("takes the routed netlist and its SDF, compressed or not", () => {
    const { seen, gowin } = openTestProject({
      "impl/pnr/top.vo": NETLIST,
      "impl/pnr/top.sdf.gz": gzipSync(SDF),
      "impl/gwsynthesis/top.vg": NETLIST,
      ...SDC,
      ...PASSING_REPORT,
    });
    expect(seen.stdout).toMatch(/took the routed netlist top.vo .* top.sdf.gz/);
    // The SDF's wire, between the device's clock-to-output and setup times.
    expect(gowin.paths().get("slack", 0)).toBeCloseTo(2 - 0.458 - 1 - 0.4, 2);
    expect(seen.warnings).toEqual([]);
  });

  it("else takes the synthesis netlist, and every result says that its wires are estimated", () => {
    const { seen, printed } = openTestProject({ "impl/gwsynthesis/top.vg": NETLIST, ...SDC });
    expect(seen.stdout).toMatch(/took the netlist top.vg .* estimated wires/);
    for (const command of ["report_timing", "report_max_frequency", "plot_slack", "show_timing_report"]) {
      expect(printed(command)).toMatch(/wires estimated from fanout/);
    }
  });

  it("else takes the report alone, drops the design before, and draws from it", () => {
    const { seen, cell, printed, session } = openTestProject({ "impl/gwsynthesis/top.vg": NETLIST, ...SDC });
    cell("next", `open_project {${writeProject({ "impl/gwsynthesis/top.vg": ENCRYPTED, ...SDC, ...REPORT })}}`);
    expect(seen.stdout).toMatch(/took only the vendor's report[\s\S]*top.vg is encrypted/);
    expect(session.isLinked).toBe(false);
    expect(() => printed("report_checks")).toThrow(advising(/Only the vendor's report is open/));
    expect(printed("report_timing")).toMatch(/the vendor's report[\s\S]*-0.250 +a\/Q/);
    expect(printed("plot_floorplan")).toMatch(/-0.250 ns, at row 3, column 9/);
    expect(printed("plot_slack")).toMatch(/1 of 1 listed path fails/);
    for (const view of seen.views.slice(-2)) expectValidChart(view);
  });

  it("puts an SDF on the synthesis netlist, whose hierarchy, inverters and constants differ", () => {
    const netlist = `module flip(i, o); input i; output o; INV n(.I(i), .O(o)); endmodule
      ${top("DFF a(.D(zero), .CLK(c), .Q(qa)); flip u(.i(qa), .o(x)); DFF b(.D(x), .CLK(c), .Q(qb)); GND other();")}`;
    const sdf = `(DELAYFILE (DIVIDER /) (CELL (CELLTYPE "top") (INSTANCE) (DELAY (ABSOLUTE
      (INTERCONNECT a/Q u\\/n/I0 (0.25)) (INTERCONNECT u\\/n/F b/D (0.125)) (INTERCONNECT other/G a/D (0)))))
      (CELL (CELLTYPE "LUT1") (INSTANCE u\\/n) (DELAY (ABSOLUTE (IOPATH I0 F (0.5))))))`;
    const { seen, gowin } = openTestProject({ "impl/gwsynthesis/top.vg": netlist, "impl/pnr/top.sdf": sdf, ...SDC });
    expect(seen.stdout).toMatch(/took the synthesis netlist top.vg .* delays from top.sdf/);
    expect(gowin.paths().get("dataDelay", 0)).toBeCloseTo(0.458 + 0.25 + 0.5 + 0.125, 2);
    expect(seen.warnings).toEqual([]);
  });

  it("marks the Fmax of a clock that runs into encrypted IP, and prefers a netlist that hides nothing", () => {
    const files = {
      "impl/gwsynthesis/top.vg": ENCRYPTED + top(`${pair("c")} video ip(.clk(c));`),
      "src/top.cst": 'INS_LOC "ip/divider" TOPSIDE[0];',
      ...SDC,
    };
    const { seen, gowin, printed } = openTestProject(files);
    expect(gowin.clocks().get("untimed", 0)).toBe("video");
    expect(seen.stdout).toMatch(/post-PnR simulation model it is not[\s\S]*far too high/);
    expect(printed("report_timing")).toMatch(/encrypted or unknown blocks left untimed/);
    expect(printed("check_cst")).toMatch(/0 warnings[\s\S]*Not checked: names inside encrypted modules/);
    expect(openTestProject({ ...files, "impl/pnr/top.vo": NETLIST }).seen.stdout).toMatch(/took the netlist top.vo/);
  });

  it("finds a file in another case, and the part of a project that has only the IDE's code for it", () => {
    const project = `<Project><Device>gw1nr9-004</Device><FileList><File path="SRC\\Top.sdc" type="file.sdc"/></FileList></Project>`;
    const { seen } = openTestProject({
      "top.gprj": project,
      "impl/gwsynthesis/top.vg": NETLIST,
      ...SDC,
      ...PASSING_REPORT,
    });
    expect([seen.stdout.split(":")[0], seen.warnings]).toEqual([`top.gprj, on ${NANO_9K}`, []]);
  });

  it("warns of a path that fails in the vendor's report and not here", () => {
    // The sample report fails a path to a register that this netlist lacks, as if it lay in encrypted IP.
    const { seen } = openTestProject({ "impl/gwsynthesis/top.vg": NETLIST, ...SDC, ...REPORT });
    expect(seen.warnings).toEqual([expect.stringMatching(/report fails 1 path .* ends at <b>\/D, with -0.25 ns/)]);
  });

  it("passes over a damaged netlist, with a warning", () => {
    const { seen } = openTestProject({
      "impl/pnr/top.vo": NETLIST.slice(0, 90),
      "impl/pnr/top.sdf": SDF,
      "impl/gwsynthesis/top.vg": NETLIST,
      ...SDC,
    });
    expect(seen.warnings).toEqual([expect.stringMatching(/top.vo:\d+.*next best/s)]);
    expect(seen.stdout).toMatch(/took the netlist top.vg/);
  });

  it("opens a project that has not been built, and refuses a kind of result that is not there", () => {
    const { seen, tcl, folder } = openTestProject(SDC);
    expect(seen.stdout).toMatch(/has left none/);
    expect(() => tcl("report_timing")).toThrow(advising(/There are no results to time/));
    expect(() => tcl(`open_project -use routed {${folder}}`)).toThrow(/no readable routed results/);
  });

  it("warns of files from different runs", () => {
    const { seen } = openTestProject({
      "impl/pnr/top.vo": stamp("10:00:00") + NETLIST,
      "impl/pnr/top.sdf": stamp("12:00:00") + SDF,
      ...SDC,
    });
    expect(seen.warnings).toEqual([
      expect.stringMatching(/top.vo \(2025-04-07 10:00:00\) and top.sdf .* different runs/),
    ]);
  });

  it.each([
    [stamp("18:00:00") + SDC["src/top.sdc"], /older than top.sdc/],
    ["create_clock -period 3 [get_ports {clk}]", /no longer has: create_clock -period 2/],
    [`${SDC["src/top.sdc"]}\nset_false_path -to [get_ports q]`, /without this constraint: set_false_path/],
  ])("marks the report stale against %j", (sdc, reason) => {
    const { seen, printed } = openTestProject({ ...REPORT, "src/top.sdc": sdc });
    expect(seen.warnings).toEqual([expect.stringMatching(reason)]);
    expect(printed("report_timing")).toMatch(/stale report/);
  });

  it("marks the report stale after a new synthesis, but not for a constraint that it echoes only in part", () => {
    const newer = { "impl/gwsynthesis/top.vg": `//Mon Apr  7 18:00:00 2025\n${NETLIST}` };
    const { seen } = openTestProject({ ...REPORT, ...SDC, ...newer });
    expect(seen.warnings).toEqual([expect.stringMatching(/older than top.vg/)]);
    expect(seen.stdout).toMatch(/Vendor's, stale/);
    expect(openTestProject({ ...REPORT, "src/top.sdc": `${SDC["src/top.sdc"]}\n  -add` }).seen.warnings).toEqual([]);
  });

  it("with any one file damaged, opens whole or says where, and leaves no half-loaded design", () => {
    const files = {
      "impl/pnr/top.vo": NETLIST,
      "impl/pnr/top.sdf": SDF,
      "impl/pnr/top.posp": "a PLACE_R3C9[0][A]\n",
      "src/top.cst": 'IO_LOC "clk" 52;',
      ...SDC,
      ...REPORT,
    };
    const folder = writeProject(files);
    const damage = fc.tuple(
      fc.constantFrom("top.gprj", ...Object.keys(files)),
      fc.nat(),
      fc.constantFrom("", '"', "<", "(", "{"),
      fc.boolean(),
    );
    for (const [name, place, insert, isCut] of fc.sample(damage, { seed: 11, numRuns: 40 })) {
      const path = join(folder, name);
      const text = readFileSync(path, "utf8");
      const at = place % text.length;
      writeFileSync(path, text.slice(0, at) + insert + (isCut ? "" : text.slice(at + 3)));
      const { tcl, session, printed } = testWorkspace();
      try {
        tcl(`open_project {${folder}}`);
      } catch (error) {
        expect([(error as Error).message, session.isLinked]).toEqual([expect.stringMatching(/top.gprj:\d+/), false]);
      }
      if (session.isLinked) expect(printed("report_max_frequency")).toMatch(/delays: .*GW1NR-9C? device data/);
      writeFileSync(path, text);
    }
  });

  it("reads files as Windows saves them", () => {
    const utf16 = (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
    const { gowin, seen } = openTestProject({
      "impl/gwsynthesis/top.vg": NETLIST.replaceAll("\n", "\r\n"),
      "src/top.sdc": utf16("// 时钟\ncreate_clock -period 7\n [get_ports clk]"),
      "src/top.cst": Buffer.concat([
        Buffer.from("// "),
        Buffer.from([0xca, 0xb1, 0xd6, 0xd3]),
        Buffer.from('\r\nIO_LOC "clk" 52;'),
      ]),
    });
    expect([
      gowin.clocks().get("period", 0),
      defined(rowsOf(gowin.pins()).find(({ port }) => port)).pin,
      seen.warnings,
    ]).toEqual([7, "52", []]);
  });

  it("does not let a project's constraints run programs", () => {
    const { seen } = openTestProject({
      "impl/gwsynthesis/top.vg": NETLIST,
      "src/top.sdc": `exec echo hello\n${SDC["src/top.sdc"]}`,
    });
    expect(seen.warnings).toEqual([expect.stringMatching(/top.sdc:1.*running a program is not allowed/s)]);
  });
});
