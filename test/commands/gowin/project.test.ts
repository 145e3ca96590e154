import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { reportHtml } from "../../../lib/views/gowin/report.ts";
import { reportBlocks } from "../../../lib/views/gowin/report-blocks.ts";
import { NANO_9K, openTestProject, SAMPLE_REPORT, writeProject } from "../../support/gowin.ts";
import { expectValidChart } from "../../support/vega-lite.ts";
import { testWorkspace } from "../../support/workspace.ts";

const stamp = (time: string) => `//Created Time: Mon Apr  7 ${time} 2025\n`;
const top = (body: string) =>
  `module top(clk, q);\ninput clk; output q;\nIBUF clk_ibuf(.I(clk), .O(c)); OBUF q_obuf(.I(qb), .O(q)); GND g(.G(zero));\n${body}\nendmodule\n`;
const pair = (clock: string) => `DFF a(.D(qb), .CLK(${clock}), .Q(qa)); DFF b(.D(qa), .CLK(${clock}), .Q(qb));`;
const NETLIST = top(pair("c"));
const SDF =
  '(DELAYFILE (DIVIDER /) (CELL (CELLTYPE "top") (INSTANCE) (DELAY (ABSOLUTE (INTERCONNECT a/Q b/D (1:1:1))))))';
const ENCRYPTED = "`pragma protect begin_protected\n`pragma protect data_block\nQUJD\n`pragma protect end_protected\n";
const REPORT = { "impl/pnr/top_tr_content.html": reportHtml(reportBlocks(SAMPLE_REPORT)) };
const PASSING_REPORT = { "impl/pnr/top_tr_content.html": reportHtml(reportBlocks({ ...SAMPLE_REPORT, paths: [] })) };
const SDC = { "src/top.sdc": "create_clock -period 2 [get_ports {clk}]" };
const synthesized = (body: string, sdc = "", part?: string) =>
  openTestProject({ "impl/gwsynthesis/top.vg": top(body), "src/top.sdc": sdc }, part);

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
      gowin
        .pins()
        .objects()
        .find(({ port }) => port).pin,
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

describe("clocks that the tool makes", () => {
  const clocksOf = ({ gowin }) =>
    gowin
      .report()
      .clocks.map(({ name, period, rise, implied }) => [
        name.replace(".default_gen_clk", "*"),
        Number(period.toFixed(3)),
        Number(rise.toFixed(3)),
        implied,
      ]);
  const LOOP = `rPLL p(.CLKIN(c), .CLKOUT(fast));
    defparam p.FCLKIN = "25"; defparam p.IDIV_SEL = 1; defparam p.FBDIV_SEL = 7; defparam p.PSDA_SEL = "0100"; defparam p.DYN_SDIV_SEL = 4;
    CLKDIV v(.HCLKIN(fast), .CLKOUT(slow)); defparam v.DIV_MODE = "3.5"; ${pair("slow")}`;

  it("derives a PLL's and a divider's, starting from FCLKIN", () => {
    // 25 MHz * 8 / 2 is 10 ns; four sixteenths of that is 2.5 ns.
    expect(clocksOf(synthesized(LOOP))).toEqual([
      ["clk", 40, 0, "default"],
      ["p/CLKOUT*", 10, 0, "derived"],
      ["p/CLKOUTP*", 10, 2.5, "derived"],
      ["p/CLKOUTD*", 40, 0, "derived"],
      ["p/CLKOUTD3*", 30, 0, "derived"],
      ["v/CLKOUT*", 35, 0, "derived"],
    ]);
  });

  it("follows a cell's change to the master, and lets a written clock win with a warning", () => {
    const bench = synthesized(LOOP, "create_clock -name board -period 20 [get_ports clk]");
    expect(clocksOf(bench)).toContainEqual(["v/CLKOUT*", 17.5, 0, "derived"]);
    bench.cell("mine", "create_generated_clock -name mine -source [get_ports clk] -multiply_by 2 [get_nets fast]");
    expect(clocksOf(bench)).toContainEqual(["v/CLKOUT*", 35, 0, "derived"]);
    expect(bench.seen.warnings).toEqual([
      expect.stringMatching(/mine has a period of 10.000 ns, but the parameters give p\/CLKOUT 5.000/),
    ]);
  });

  it("gives a derived clock the report's source latency or an estimate, says which, and adds its master's", () => {
    const body = `rPLL p(.CLKIN(c), .CLKOUT(fast)); ${pair("fast")}`;
    const [listing] = SAMPLE_REPORT.paths;
    const [path] = listing.rows;
    const arrivalSteps = path.arrivalSteps.map((step) => (step.type === "tCL" ? { ...step, delay: 1.75 } : step));
    const rows = [{ ...path, fromClock: "p/CLKOUT.default_gen_clk:[R]", arrivalSteps }];
    const report = reportHtml(reportBlocks({ ...SAMPLE_REPORT, paths: [{ ...listing, rows }] }));
    const latencyIn = ({ gowin }) =>
      gowin.report().paths[0].rows[0].arrivalSteps.find(({ type }) => type === "tCL").delay;

    const reported = openTestProject({
      "impl/gwsynthesis/top.vg": top(body),
      "impl/pnr/top_tr_content.html": report,
      ...SDC,
    });
    expect(latencyIn(reported)).toBeCloseTo(1.75, 3);
    expect(reported.printed("report_timing")).toMatch(/PLL or divider latency from the vendor's report/);
    const estimated = synthesized(body, SDC["src/top.sdc"]);
    const own = latencyIn(estimated);
    expect(estimated.printed("report_timing")).toMatch(/PLL or divider latency estimated/);
    for (const query of ["get_clocks", "get_ports"]) {
      estimated.cell("late", `set_clock_latency -source 3 [${query} clk]`);
      expect(latencyIn(estimated)).toBeCloseTo(own + 3, 3);
    }
  });

  it.each([
    ["OSC", NANO_9K, 1000 / (250 / 10)],
    ["OSC", "GW1N-LV4LQ144C6/I5", 1000 / (210 / 10)],
    ["OSCH", "GW1N-LV1QN48C6/I5", 1000 / (240 / 10)],
  ])("derives the clock of an %s on %s", (type, part, period) => {
    const bench = synthesized(`${type} o(.OSCOUT(k)); defparam o.FREQ_DIV = 10; ${pair("k")}`, "", part);
    expect(clocksOf(bench)).toEqual([["o/OSCOUT.default_clk", Number(period.toFixed(3)), 0, "derived"]]);
  });

  it.each([
    ["1.9.6", "default", "DEFAULT_CLK 10"],
    ["1.9.7.01", "default", "clk 10"],
    ["1.9.8", "default", "clk 10,half 10"],
    ["1.9.10", "default", "clk 20,half 20"],
    ["1.9.10", "25.000", "clk 40,half 40"],
  ])("takes the defaults of version %s, with Global_Freq %s", (version, Global_Freq, expected) => {
    const bench = openTestProject({
      "impl/gwsynthesis/top.vg": `//Tool Version "V${version}Beta"\n${top(`DFF h(.D(qa), .CLK(c), .Q(half)); ${pair("half")}`)}`,
      "impl/top_process_config.json": JSON.stringify({ Global_Freq }),
    });
    expect(
      clocksOf(bench)
        .map(([name, period]) => `${name} ${period}`)
        .join(),
    ).toBe(expected);
  });

  it("warns of a constraint that names a derived clock, which the vendor's tool cannot see", () => {
    const { cell, seen } = synthesized(LOOP, "create_clock -period 40 [get_ports clk]");
    cell("cut", "set_false_path -to [get_clocks v/CLKOUT.default_gen_clk]");
    expect(seen.warnings).toEqual([expect.stringMatching(/makes "v\/CLKOUT.default_gen_clk" only after/)]);
  });

  it("derives Arora V's used outputs, and says when it leaves a phase out", () => {
    const loop = `PLLA p(.CLKIN(c), .CLKOUT0(k)); defparam p.FCLKIN = "50"; defparam p.MDIV_SEL = 16; defparam p.ODIV0_SEL = 6; defparam p.CLKOUT0_PE_COARSE = 3; defparam p.CLKOUT1_EN = "TRUE"; ${pair("k")}`;
    const bench = synthesized(loop, "create_clock -period 20 [get_ports clk]", "GW5A-LV25MG121NC1/I0");
    expect(clocksOf(bench)).toEqual([
      ["clk", 20, 0, undefined],
      ["p/CLKOUT0*", 7.5, 0, "derived"],
    ]);
    expect(bench.seen.warnings).toEqual([expect.stringMatching(/by 180 degrees/)]);
  });

  it.each([
    [NANO_9K, 20],
    ["GW2A-LV18PG256C8/I7", 10],
  ])("on %s, gives a register's output a default clock, and never silently", (part, period) => {
    const bench = synthesized(
      `DFF h(.D(qa), .CLK(c), .Q(half)); ${pair("half")}`,
      "create_clock -period 37 [get_ports clk]",
      part,
    );
    expect(clocksOf(bench)[1]).toEqual(["half", period, 0, "default"]);
    expect(bench.seen.warnings).toEqual([expect.stringMatching(/No constraint covers the clock at h\/Q/)]);
    const findings = JSON.parse(bench.printed("check_constraints -format json -rules {gen-missing async-timed}"));
    expect(findings.map(({ rule, objects }) => [rule, objects[0]])).toEqual([["gen-missing", "h/Q"]]);
  });
});

describe("primitives in a design", () => {
  const multiplier = (select: string) =>
    `wire [17:0] product; ${pair("c")} MULT9X9 m(.A({9{zero}}), .SIA({9{qa}}), .ASEL(${select}), .DOUT(product)); DFF z(.D(product[0]), .CLK(c));`;
  const reachesProduct = (select: string) =>
    synthesized(multiplier(select), SDC["src/top.sdc"]).gowin.paths().array("to").includes("z/D");

  it("a constant select cuts a DSP's other input", () =>
    expect([reachesProduct("zero"), reachesProduct("1'b1")]).toEqual([false, true]));

  it("an inverter on a clock adds no skew, and one on data is a LUT", () => {
    const body =
      "INV k(.I(c), .O(n)); DFF a(.D(qb), .CLK(c), .Q(qa)); INV d(.I(qa), .O(x)); DFF b(.D(x), .CLK(n), .Q(qb));";
    const report = synthesized(body, SDC["src/top.sdc"]).gowin.report();
    const path = report.paths[0].rows.find(({ to }) => to === "b/D");
    expect([path.relation, path.logicLevel]).toEqual([1, 2]);
    expect(report.fanouts[0].rows.map(({ name }) => name)).not.toContain("n");
    // Only the input buffer's two edges differ.
    expect(path.skew).toBeCloseTo(2.088 - 2.314, 3);
  });

  it("warns of an accumulator with no register, unless it never accumulates", () => {
    const warnings = (load: string) =>
      synthesized(`${pair("c")} ALU54D s(.ACCLOAD(${load}));`, SDC["src/top.sdc"]).seen.warnings;
    expect([warnings("zero"), warnings("qa")]).toEqual([[], [expect.stringMatching(/combinational loop/)]]);
  });

  it("lists primitives with no timing data", () => {
    const { seen, printed } = synthesized(
      `${pair("c")} MULT12X12 m(.A({12{qa}}));`,
      SDC["src/top.sdc"],
      "GW5A-LV25MG121NES",
    );
    expect(seen.warnings).toEqual([expect.stringMatching(/no timing data for MULT12X12 \(1\)/)]);
    expect(printed("report_device")).toMatch(/Other +none +1 .*MULT12X12/);
  });
});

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
    const standings = new Map(
      gowin
        .primitives("GW5A-25A")
        .objects()
        .map(({ primitive, delays }) => [primitive, delays]),
    );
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
