import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parseTimingReport } from "../../../lib/formats/gowin/report-reader.ts";
import { defined } from "../../support/defined.ts";
import { openTestProject } from "../../support/gowin.ts";

const NETLIST = `module top(clk, other, d, q);
input clk, other, d; output q;
IBUF clk_ibuf(.I(clk), .O(c)); IBUF d_ibuf(.I(d), .O(di)); OBUF q_obuf(.I(qb), .O(q));
DFF a(.D(di), .CLK(c), .Q(qa));
DFF b(.D(qa), .CLK(c), .Q(qb));
DFFC \\u/r (.D(qa), .CLEAR(qa), .CLK(c), .Q(qr));
LUT1 l(.I0(qa), .F(f)); defparam l.INIT = 2'h2;
DFF e(.D(f), .CLK(c), .Q(qe));
endmodule`;

const triple = (fast: number, slow: number) => `(${fast}:${fast}:${slow})`;

/** The delays of the worked example in the vendor's timing manual, rising unless a second triple follows. */
function delays({ buffer = 0.943, clockNet = 2.293, launch = 0.55, dataNet = 2.981, setup = 0.48 } = {}) {
  const register = (type: string, name: string, more = "") => `(CELL (CELLTYPE "${type}") (INSTANCE ${name})
    (DELAY (ABSOLUTE (IOPATH CLK Q ${triple(0.4, launch)})))
    (TIMINGCHECK (SETUPHOLD D (posedge CLK) ${triple(0.3, setup)} ${triple(0.018, 0.018)}) (WIDTH CLK (1.5:1.5:1.5)) ${more}))`;
  const gate = (type: string, name: string, arc: string) =>
    `(CELL (CELLTYPE "${type}") (INSTANCE ${name}) (DELAY (ABSOLUTE (IOPATH ${arc}))))`;
  return `(DELAYFILE (DIVIDER /) (TIMESCALE 1 ns)
  (CELL (CELLTYPE "top") (INSTANCE) (DELAY (ABSOLUTE
    ${["a", "b", "u\\/r", "e"].map((name) => `(INTERCONNECT clk_ibuf/O ${name}/CLK ${triple(1.723, clockNet)} ${triple(1.723, 2.35)})`).join("\n")}
    (INTERCONNECT a/Q b/D ${triple(0.621, dataNet)}) (INTERCONNECT a/Q u\\/r/D (1:1:1))
    (INTERCONNECT a/Q u\\/r/CLEAR ${triple(0.621, 0.843)}) (INTERCONNECT a/Q l/I0 ${triple(0.4, 0.403)}))))
  ${gate("IBUF", "clk_ibuf", `I O ${triple(0.81, buffer)} ${triple(0.81, 0.945)}`)} ${gate("IBUF", "d_ibuf", "I O (1:1:1)")}
  ${gate("OBUF", "q_obuf", "I O (2:2:2)")} ${gate("LUT1", "l", `I0 F ${triple(0.5, 0.751)}`)}
  ${register("DFF", "a")} ${register("DFF", "b")} ${register("DFF", "e")}
  ${register("DFFC", "u\\/r", `(RECOVERY (negedge CLEAR) (posedge CLK) ${triple(0.04, 0.052)}) (REMOVAL (negedge CLEAR) (posedge CLK) ${triple(0.018, 0.02)})`)})`;
}

const CLOCK =
  "create_clock -name clk -period 10 [get_ports {clk}] // the board's\nset_clock_uncertainty 0.2 -setup -from clk\n";

function open(sdc = "", figures = {}) {
  const bench = openTestProject({
    "impl/pnr/top.vo": NETLIST,
    "impl/pnr/top.sdf": delays(figures),
    "src/top.sdc": CLOCK + sdc,
  });
  const path = (check: string, to: string) =>
    defined(bench.gowin.report().paths.find((listing) => listing.check === check)).rows.find((row) => row.to === to);
  const figuresOf = (check: string, to: string) =>
    (["arrival", "required", "slack"] as const).map((field) => Number(defined(path(check, to))[field].toFixed(3)));
  const waveform = (name: string) => {
    const { period, rise, fall } = defined(bench.gowin.report().clocks.find((clock) => clock.name === name));
    return [period, rise, fall];
  };
  return { ...bench, path, figuresOf, waveform };
}

describe("the manual's worked numbers", () => {
  it("setup, hold, recovery and removal each use one corner throughout", () => {
    const { figuresOf, seen } = open();
    expect(figuresOf("setup", "b/D")).toEqual([6.767, 12.556, 5.789]);
    expect(figuresOf("hold", "b/D")).toEqual([3.554, 2.551, 1.003]);
    expect(figuresOf("removal", "u/r/CLEAR")).toEqual([3.554, 2.551, 1.003]);
    expect(figuresOf("recovery", "u/r/CLEAR")).toEqual([4.629, 12.984, 8.355]);
    expect(seen.warnings).toEqual([]);
  });

  it("a max delay replaces only the capture edge", () => {
    const { figuresOf, printed } = open(
      "set_max_delay -from [get_regs {a}] -to [get_regs {b}] 5\nset_max_delay -to [get_regs {e}] 4",
    );
    expect(figuresOf("setup", "b/D")).toEqual([6.767, 7.556, 0.789]);
    expect(figuresOf("setup", "e/D")).toEqual([4.94, 6.556, 1.616]);
    expect(printed("report_exceptions -setup")).toMatch(
      /Constraint\[1\]: set_max_delay -from[\s\S]*0\.789[\s\S]*Constraint\[2\][\s\S]*1\.616/,
    );
    const slow = open("set_max_delay -to [get_regs {b}] 5", { buffer: 0.6, launch: 0.458, dataNet: 4.596, setup: 0.4 });
    expect(slow.figuresOf("setup", "b/D")).toEqual([7.947, 7.293, -0.654]);
  });

  it("a clock of the same name replaces the first", () => {
    expect(open("create_clock -name clk -period 20 [get_ports clk]").figuresOf("setup", "e/D")).toEqual([
      4.94, 22.556, 17.616,
    ]);
  });

  it("prints the path's statistics, and an Fmax of 1000 / (10 - 5.789)", () => {
    const { printed } = open();
    const text = printed("report_timing -max_paths 1");
    expect(text).toMatch(/Arrival Clock Path Delay : cell: 0.943, 29.1[34]\d%; route: 2.293, 70.8[56]\d%/);
    expect(text).toMatch(/route: 2.981, 84.42\d%; tC2Q: 0.550, 15.57\d%/);
    expect(text).toMatch(/Logic Level +: 1/);
    expect(printed("report_max_frequency")).toMatch(/100.000\(MHz\) +237.473\(MHz\)/);
  });

  it("a pulse opens at the slow corner and closes at the fast one", () => {
    const [pulse] = open().gowin.report().pulses[0].rows;
    const figures = [
      defined(pulse.lateSteps.at(-1)).time,
      defined(pulse.earlySteps.at(-1)).time,
      pulse.actual,
      pulse.required,
      pulse.slack,
    ];
    expect([pulse.type, ...figures.map((figure) => figure.toFixed(3))]).toEqual([
      "Low Pulse Width",
      "8.295",
      "12.533",
      "4.238",
      "1.500",
      "2.738",
    ]);
  });

  it.each([
    ["-divide_by 2", [20, 0, 10]],
    ["-edges{1 3 5}", [20, 0, 10]],
    ["-edges {2 4 6}", [20, 5, 15]],
    ["-divide_by 2 -invert", [20, 10, 20]],
    ["-multiply_by 2 -duty_cycle 40", [5, 0, 2]],
    ["-multiply_by 2 -duty_cycle 40 -invert", [5, 2.5, 4.5]],
    ["-multiply_by 2 -phase 90", [5, 1.25, 3.75]],
    ["-divide_by 1 -offset 0.5", [10, 0.5, 5.5]],
  ])("a generated clock with %s", (options, expected) => {
    expect(
      open(`create_generated_clock -name g\n  -source [get_ports clk]\n  ${options} [get_regs e]`).waveform("g"),
    ).toEqual(expected);
  });

  it("keeps a waveform that falls on the period", () => {
    expect(open("create_clock -name o -period 10 -waveform {6 10} [get_ports other]").waveform("o")).toEqual([
      10, 6, 10,
    ]);
  });
});

describe("where the vendor differs from standard SDC", () => {
  it("ignores a second clock, a virtual clock and an uncertainty on an object, and lists them as invalid", () => {
    const { gowin, seen } = open(`create_clock -name second -period 5 [get_ports clk]
      create_clock -name virtual -period 5
      set_clock_uncertainty 1 [get_clocks clk]
      create_clock -name added -period 20 -add [get_ports clk]`);
    const { clocks, constraints } = gowin.report();
    expect(clocks.map(({ name }) => name)).toEqual(["clk", "added"]);
    expect(constraints.map(({ state }) => state)).toEqual([
      "Activated",
      "Activated",
      "Invalid",
      "Invalid",
      "Invalid",
      "Activated",
    ]);
    expect(seen.warnings).toEqual([
      expect.stringMatching(/top.sdc:3.*ignored/),
      expect.stringMatching(/no virtual clocks/),
      expect.stringMatching(/needs -from or -to/),
    ]);
  });

  it("warns of what the vendor's tool does not have", () => {
    const { seen } = open("set_false_path -rise_from [get_cells a]\nset_case_analysis 0 [get_ports d]");
    expect(seen.warnings.join("\n")).toMatch(
      /get_cells: the vendor's tool does not have this[\s\S]*does not have -rise_from[\s\S]*set_case_analysis/,
    );
  });

  it("a setup multicycle leaves hold unmoved, unless asked; the usual pair gives the same either way", () => {
    const { path, cell } = open("set_multicycle_path -setup 3 -to [get_regs b]");
    const relations = () => [defined(path("setup", "b/D")).relation, defined(path("hold", "b/D")).relation];
    expect(relations()).toEqual([30, 0]);
    cell("rule", "set_multicycle_hold standard");
    expect(relations()).toEqual([30, 20]);
    cell("rule", "set_multicycle_path -hold 2 -to [get_regs b]");
    expect(relations()).toEqual([30, 0]);
  });

  it("a port delay with one bound gives the other, and an explicit one wins", () => {
    const { path, cell } = open(
      "set_input_delay -clock clk -max 3 [get_ports d]\nset_output_delay -clock clk -max 1 [get_ports q]",
    );
    // 3 + 1 arrives against 2.533 + 0.018; 3.236 + 0.55 + 2 against 10 - 0.2 - 1.
    expect(defined(path("hold", "a/D")).slack).toBeCloseTo(1.449, 3);
    expect(defined(path("setup", "q")).slack).toBeCloseTo(3.014, 3);
    expect(defined(path("hold", "a/D")).arrivalSteps.map(({ type }) => type)).toEqual(["", "", "tIn", "tINS", "tNET"]);
    cell("more", "set_input_delay -clock clk -min 2 [get_ports d]");
    expect(defined(path("hold", "a/D")).slack).toBeCloseTo(0.449, 3);
  });

  it("a late latency under the early one takes its value", () => {
    const { figuresOf } = open(
      "set_clock_latency -source -early 2 [get_clocks clk]\nset_clock_latency -source -late 1 [get_clocks clk]",
    );
    expect(figuresOf("setup", "b/D")).toEqual([8.767, 14.556, 5.789]);
  });

  it("clocks cross with the default uncertainty, and a generated clock has no delay from its master", () => {
    const { gowin } = openTestProject({
      "impl/pnr/top.vo": NETLIST,
      "impl/pnr/top.sdf": delays(),
      "src/top.sdc":
        "create_clock -period 10 [get_ports clk]\ncreate_generated_clock -name g -source clk -divide_by 1 [get_pins b/CLK]",
    });
    const [worst] = gowin.report().paths[0].rows;
    expect([worst.toClock, worst.required.toFixed(3)]).toEqual(["g:[R]", (10 - 0.03 - 0.48).toFixed(3)]);
  });

  it("operating conditions move a check to another model or grade, and go with their cell", () => {
    const { path, cell, printed } = open();
    cell("conditions", "set_operating_conditions -grade c -model fast -speed 6 -setup");
    expect(defined(path("setup", "b/D")).arrival).toBeCloseTo(3.554, 3);
    cell("conditions", "set_operating_conditions -grade c -model slow -speed 5 -max");
    expect(defined(path("setup", "b/D")).arrival).toBeCloseTo(6.767 * 1.25, 2);
    expect(printed("report_max_frequency")).toMatch(/Slow 1.14V 85C C5\/I4.*scaled from C6\/I5 as an estimate/);
    cell("conditions", "");
    expect(defined(path("setup", "b/D")).arrival).toBeCloseTo(6.767, 3);
  });

  it("a wildcard crosses the hierarchy, and get_regs leaves logic out", () => {
    expect(open().tcl("lsort [get_object_name [get_regs {\\*}]]")).toBe("a b e u/r");
  });
});

describe("report commands", () => {
  it("in a file they shape the report, and padding is marked", () => {
    const { gowin, seen } = open(
      "report_timing -setup -to [get_regs e] -max_paths 2\nreport_high_fanout_nets -slr\nreport_max_frequency -mod_ins {u}",
    );
    const { paths, fanouts, frequencies } = gowin.report();
    expect(seen.stdout).not.toMatch(/Report Command/);
    expect(paths[0].rows.map(({ to, isPadding }) => [to, isPadding])).toEqual([
      ["e/D", undefined],
      ["b/D", true],
    ]);
    expect(fanouts[0].rows).toMatchObject([{ name: "qa", fanout: 4 }]);
    expect(frequencies[1].entity).toBe("u");
    expect(frequencies[1].achieved).toBeCloseTo(1000 / (0.55 + 1 + 0.2 + 0.48), 2);
  });

  it("filter by logic level, fanout and width", () => {
    const { printed, seen, tcl } = open();
    expect(printed("report_timing -min_logic_level 2 -max_paths 1")).toMatch(/ 1 +7.616 +a\/Q +e\/D/);
    expect(printed("report_high_fanout_nets -clock_regions -min_fanout 2")).toMatch(/4 +c +5.789 +2.350/);
    expect(printed("report_min_pulse_width -max_pulse_width 4")).toMatch(/Nothing to report!/);
    tcl("report_route_congestion -min_route_congestion 0.5 -max_route_congestion 0.2 -LOC R[1:3]C3");
    expect(seen.warnings).toEqual([expect.stringMatching(/dropped/)]);
  });

  it("counts negative slack by endpoint, and writes a report that reads back", () => {
    const { tcl, folder } = open("create_clock -name clk -period 2.3 [get_ports clk]");
    for (const name of ["timing.html", "timing.tr"]) {
      tcl(`write_timing_report {${join(folder, name)}}`);
      const report = parseTimingReport(readFileSync(join(folder, name), "utf8"), name);
      // (2.3 - 4.211) + (2.3 - 2.384).
      expect(report.negativeSlack[0]).toEqual({ clock: "clk", check: "setup", total: -1.995, endpoints: 2 });
      expect(report.pulses[0].rows[0].lateSteps.length).toBeGreaterThan(2);
    }
  });
});
