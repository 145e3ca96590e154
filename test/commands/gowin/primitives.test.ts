import { describe, expect, it } from "vitest";
import type { ConstraintFinding } from "../../../lib/analysis/insight/check-constraints.ts";
import type { Gowin } from "../../../lib/api/gowin.ts";
import { reportHtml } from "../../../lib/views/gowin/report.ts";
import { reportBlocks } from "../../../lib/views/gowin/report-blocks.ts";
import { defined } from "../../support/defined.ts";
import { NANO_9K, openTestProject, SAMPLE_REPORT } from "../../support/gowin.ts";
import { pair, SDC, synthesized, top } from "./project-files.ts";

describe("clocks that the tool makes", () => {
  const clocksOf = ({ gowin }: { gowin: Gowin }) =>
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
    const latencyIn = ({ gowin }: { gowin: Gowin }) =>
      defined(gowin.report().paths[0].rows[0].arrivalSteps.find(({ type }) => type === "tCL")).delay;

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
    expect(findings.map(({ rule, objects }: ConstraintFinding) => [rule, objects[0]])).toEqual([
      ["gen-missing", "h/Q"],
    ]);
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
    const path = defined(report.paths[0].rows.find(({ to }) => to === "b/D"));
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
