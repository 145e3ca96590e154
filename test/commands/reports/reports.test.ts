import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { defined } from "../../support/defined.ts";
import { CLOCK, moduleText, PIPE, PORTS, roundDesigns } from "../../support/round-cells.ts";
import { htmlOf, type ParsedJson } from "../../support/views.ts";

const { load, path } = roundDesigns();
const BASE = CLOCK + PORTS;
const words = (text: string) =>
  text
    .trim()
    .split("\n")
    .map((line) => line.trim().replace(/ +/g, " ").replace(/^-+$/, "-"))
    .filter(Boolean);

describe("report_checks", () => {
  it("works a path through", () => {
    expect(
      words(load(PIPE, `${BASE}set_clock_uncertainty 0.15 C`).printed("report_checks -to b/D -fields {fanout net}")),
    ).toEqual(
      words(`Startpoint: a (rising edge-triggered flip-flop clocked by C)
        Endpoint: b (rising edge-triggered flip-flop clocked by C)
        Path Group: C
        Path Type: max
        Fanout Delay Time Description
        -
        0.00 0.00 clock C (rise edge)
        0.00 0.00 clock network delay (ideal)
        0.00 0.00 ^ a/CK (DFF)
        1 0.30 0.30 ^ a/Q (DFF)
        aq (net)
        1 0.20 0.50 ^ g0/Z (BUF)
        n0 (net)
        1 0.20 0.70 v g1/Z (INV)
        n1 (net)
        0.00 0.70 v b/D (DFF)
        0.70 data arrival time
        2.00 2.00 clock C (rise edge)
        0.00 2.00 clock network delay (ideal)
        -0.15 1.85 clock uncertainty
        0.00 1.85 clock reconvergence pessimism
        1.85 ^ b/CK (DFF)
        -0.10 1.75 library setup time
        1.75 data required time
        -
        1.75 data required time
        -0.70 data arrival time
        -
        1.05 slack (MET)`).map((line) =>
        expect.stringMatching(`^${line.replace(/[()]/g, "\\$&").replace(/ [v^] /, " [v^] ")}$`),
      ),
    );
  });

  it.each(["full", "full_clock", "full_clock_expanded"])(
    "has columns that add up on every kind of path, in the format %s",
    (format) => {
      const cells = `BUF cb A=clk Z=c; DFF a CK=c D=in Q=aq; WEAK w I=aq Z=n; LATCH l G=clk D=n Q=lq; AND g A=clk B=aq Z=gc
      DFFR b CK=gc D=lq RN=aq Q=bq; AND j A=bq B=in2 Z=out; AND k A=aq B=n Z=out2; DFF d CK=c D=dn Q=out3 QN=dn; DFF h CK=out3 D=aq Q=hq`;
      const sdc = `${BASE}set_input_delay -clock C 0.3 in2\nset_output_delay -clock C 0.2 {out2 out3}\nset_driving_cell -lib_cell WEAK in
      create_generated_clock -name H -source clk -divide_by 2 d/Q\nset_propagated_clock {C H}\nset_clock_latency -source 0.2 C
      set_clock_uncertainty 0.05 C\nset_timing_derate -late 1.2\nset_data_check -from k/A -to k/B 0.1\nset_max_delay 1 -from in2
      set_max_delay -ignore_clock_latency 1 -to b/RN\nset_min_delay 0.2 -to a\nset_max_delay 3 -to h`;
      const test = load(cells, sdc);
      const search = "-path_delay min_max -group_path_count 99 -endpoint_path_count 4";
      const reports = test.printed(`report_checks ${search} -format ${format} -digits 4`).split("Startpoint").slice(1);
      const slacks = test
        .tcl(`lmap path [find_timing_paths ${search}] {get_property $path slack}`)
        .split(" ")
        .map(Number);
      expect(reports).toHaveLength(slacks.length);
      reports.forEach((report, index) => {
        const [arrival, required] = ["arrival", "required"].map((what) => {
          const [, before, total] = defined(
            new RegExp(`\\n.{10} *(\\S+) [ v^] \\S.*\\n +(\\S+) +data ${what} time`).exec(report),
          );
          expect(Number(before), report).toBeCloseTo(Number(total), 3);
          return Number(total);
        });
        expect(report.includes("Path Type: max") ? required - arrival : arrival - required, report).toBeCloseTo(
          slacks[index],
          3,
        );
      });
    },
  );

  it("prints JSON in seconds, and text in the user's units", () => {
    const test = load(PIPE, BASE);
    test.tcl("set_cmd_units -time ps");
    const [check] = JSON.parse(test.printed("report_checks -to b/D -format json")).checks;
    expect(check).toMatchObject({
      type: "check",
      startpoint: "a/Q",
      endpoint: "b/D",
      source_clock: "C",
      target_clock_edge: "rise",
    });
    expect(check.slack * 1e9).toBeCloseTo(1.2);
    expect(check.source_path.map(({ pin }: ParsedJson) => pin)).toEqual(["a/Q", "g0/A", "g0/Z", "g1/A", "g1/Z", "b/D"]);
    expect(test.printed("report_checks -to b/D -format end -digits 0")).toMatch(
      /b\/D \(DFF\) +1900 +700 +1200 \(MET\)/,
    );
    expect(test.printed("report_units")).toContain(" time 1ps\n capacitance 1pF");
  });

  it("shows the pins of modules", () => {
    const test = load(
      moduleText("BUF g A=in Z=out", "block") + moduleText("DFF a CK=clk D=in Q=aq; block u in=aq out=out"),
      BASE,
    );
    expect(test.printed("report_checks -to out -fields hier")).toMatch(
      /a\/Q .*\n.*u\/in \(block\)\n.*u\/g\/Z .*\n.*u\/out \(block\)\n.*out \(out\)/,
    );
  });

  it("takes PrimeTime's spellings, writes to a file, and refuses what it does not know", () => {
    const test = load(PIPE, BASE);
    const file = path("paths.rpt");
    test.tcl(
      `report_timing -delay_type min -max_paths 3 -nworst 1 -slack_lesser_than 0.5 -path_type summary > {${file}}`,
    );
    // Hold: 0.1 - 0.05 at a/D, 0.3 at out, 0.7 - 0.05 at b/D.
    expect(words(readFileSync(file, "utf8")).slice(2)).toEqual([
      "in (input) a/D (DFF) 0.05",
      "b/Q (DFF) out (output) 0.30",
    ]);
    expect(() => test.tcl("report_checks -fields slow")).toThrow(/no field "slow"/);
    test.tcl("report_checks -path_group CC");
    expect(test.seen.warnings.at(-1)).toContain('no path group "CC"');
  });

  it("says why it is empty, and never shows an unconstrained path as met", () => {
    const test = load(PIPE, `${CLOCK}set_false_path -to b`);
    expect(test.printed("report_checks -to b/D")).toBe("No paths found.\n");
    expect(test.seen.notes.at(-1)).toMatch(/set_false_path \(.*:2\) cuts it/);
    expect(test.printed("report_checks -to b/D -unconstrained")).toMatch(
      /^(?![\s\S]*MET)[\s\S]*\(Path is unconstrained\)/,
    );
    expect(test.printed("report_worst_slack")).toBe("worst slack max INF\n");
    expect(test.seen.warnings.at(-1)).toContain("no endpoint has a setup constraint");
  });

  it("passes on what the timer left out, once", () => {
    const test = load(`${PIPE}; AND p A=in B=qz Z=pz; INV q A=pz Z=qz`, BASE);
    test.tcl("report_checks; report_wns");
    expect(test.seen.warnings.filter((warning) => warning.includes("loop"))).toHaveLength(1);
  });

  it("passes on a finding that only its own search brings up", () => {
    const test = load("DFF e CK=clk D=in Q=eq; OR g A=clk B=eq Z=c; DFF a CK=c D=in Q=out", BASE);
    test.tcl("report_checks -path_delay min");
    expect(test.seen.warnings.join()).toContain("g/B");
  });

  it("gives the worst of all scenes, or one", () => {
    const test = load(PIPE);
    test.tcl(`define_scene slow -mode slow -liberty round; define_scene fast -mode fast -liberty round
      set_mode slow; create_clock -name C -period 2 clk; set_mode fast; create_clock -name C -period 0.5 clk`);
    expect(test.printed("report_checks -group_path_count 5").match(/Corner: \w+/g)).toEqual(["Corner: fast"]);
    expect(test.printed("report_tns; report_worst_slack -scenes slow")).toBe("tns max -0.30\nworst slack max 1.20\n");
  });
});

describe("path objects and properties", () => {
  it("give their figures and pins", () => {
    const test = load(PIPE, BASE);
    test.tcl("set path [lindex [find_timing_paths -to b/D] 0]");
    expect(
      test.tcl(
        "lmap name {startpoint endpoint endpoint_clock_pin startpoint_clock logic_levels} {get_property $path $name}",
      ),
    ).toBe("a/Q b/D b/CK C 2");
    expect(Number(test.tcl("$path slack"))).toBeCloseTo(1.2e-9, 12);
    expect(Number(test.tcl("get_property [lindex [get_property $path points] 2] arrival"))).toBeCloseTo(0.5);
    expect(Number(test.tcl("get_property [get_pins g0/Z] slack_min_rise"))).toBeCloseTo(0.65);
    expect(test.tcl("get_full_name [get_pins -filter {slack_max < 1.3} g*/Z]")).toBe("g0/Z g1/Z");
    expect(test.tcl("list [get_property [get_pins b/CK] clocks] [get_property [get_pins b/D] clock_domains]")).toBe(
      "C C",
    );
    expect(
      Number(test.tcl("get_property [lindex [get_timing_edges -from a/CK -to a/Q] 0] delay_max_rise")),
    ).toBeCloseTo(0.3);
  });

  it("keep their slack after a change, and refuse their pins", () => {
    const test = load(PIPE, BASE);
    test.tcl("set path [lindex [find_timing_paths -to b/D] 0]; set_clock_uncertainty 1 C");
    expect(Number(test.tcl("get_property $path slack"))).toBeCloseTo(1.2);
    expect(() => test.tcl("get_property $path points")).toThrow(/found before the design/);
  });
});

describe("clock reports", () => {
  const fmax = (cells: string, sdc: string, options = "") =>
    load(cells, sdc).printed(`report_clock_min_period ${options}`).trim();

  it("finds the shortest period, without ports unless asked", () => {
    const sdc = `${BASE}set_input_delay -clock C -max 1.5 in\nset_propagated_clock C`;
    expect(fmax(PIPE, sdc)).toBe("C period_min = 0.80 fmax = 1250.00");
    expect(fmax(PIPE, sdc, "-include_port_paths")).toBe("C period_min = 1.60 fmax = 625.00");
  });

  it("counts half-cycle and multicycle paths in proportion", () => {
    // 0.3 + 0.1 - 0.2 of clock inverter in half a period; and 0.8 in four periods against 0.4 in one.
    expect(
      fmax("DFF a CK=clk D=in Q=aq; INV i A=clk Z=n; DFF b CK=n D=aq Q=out", `${CLOCK}set_propagated_clock C`),
    ).toContain("period_min = 0.40");
    expect(fmax(`${PIPE}; DFF c CK=clk D=aq Q=cq`, `${CLOCK}set_multicycle_path 4 -to b`)).toContain(
      "period_min = 0.40",
    );
  });

  it("finds the skew of joined registers only, less what their clock paths share", () => {
    const cells = `BUF t A=clk Z=c0; BUF u A=c0 Z=c1; BUF v A=c1 Z=c2; DFF a CK=c1 D=in Q=aq; DFF b CK=c0 D=aq Q=out; DFF lone CK=c2 D=in Q=x`;
    const test = load(cells, `${CLOCK}set_propagated_clock C\nset_timing_derate -late 1.5`);
    expect(words(test.printed("report_clock_skew"))).toEqual([
      "Clock C",
      "0.60 source latency a/CK ^",
      "-0.20 target latency b/CK ^",
      "-0.10 CRPR",
      "-",
      "0.30 setup skew",
    ]);
    expect(test.printed("report_clock_skew -hold")).toContain("0.20 hold skew");
    expect(test.printed("report_clock_latency")).toMatch(/0\.20 +0\.90 latency/);
  });
});

describe("report_check_types", () => {
  const FANOUT =
    "DFF a CK=clk D=in Q=aq; WEAK w I=aq Z=n; DFF b CK=clk D=n; DFF c CK=clk D=n; DFF d CK=clk D=n; DFF e CK=clk D=n";

  it("checks slew, capacitance and fanout against the tighter of library and constraint", () => {
    const test = load(
      FANOUT,
      `${CLOCK}set_max_transition 0.4 [current_design]\nset_max_fanout 3 [current_design]\nset_max_capacitance 1 [current_design]`,
    );
    const rows = words(
      test.printed("report_check_types -max_slew -max_fanout -max_capacitance -violators -digits 3"),
    ).filter((line) => line.includes("w/Z"));
    // Four pins are 0.04 pF, and the slew is 0.1 + 10 * 0.04.
    expect(rows).toEqual([
      "w/Z 0.400 0.500 -0.100 (VIOLATED)",
      "w/Z 3 4 -1 (VIOLATED)",
      "w/Z 0.035 0.040 -0.005 (VIOLATED)",
    ]);
    expect(test.tcl("list [sta::max_slew_violation_count] [sta::max_fanout_violation_count]")).toBe("5 1");
  });

  it("applies a clock's limit to the data that it launches", () => {
    const count = (options: string) =>
      load(FANOUT, `${CLOCK}set_max_transition 0.4 ${options} [get_clocks C]`).tcl("sta::max_slew_violation_count");
    expect([count("-data_path"), count("-clock_path")]).toEqual(["5", "0"]);
  });

  it("checks pulse width and period", () => {
    const test = load(PIPE, "create_clock -name C -period 0.8 -waveform {0 0.3} clk");
    expect(words(test.printed("report_check_types -min_pulse_width")).at(-1)).toBe(
      "a/CK (high) 0.40 0.30 -0.10 (VIOLATED)",
    );
    expect(words(test.printed("report_check_types -min_period")).at(-1)).toBe("a/CK 0.90 0.80 -0.10 (VIOLATED)");
    test.tcl("set_min_pulse_width -low 0.7 [get_cells b]");
    expect(words(test.printed("report_check_types -min_pulse_width")).at(-1)).toBe(
      "b/CK (low) 0.70 0.50 -0.20 (VIOLATED)",
    );
  });

  it("prints nothing where nothing is violated", () => {
    expect(load(PIPE, BASE).printed("report_check_types -violators")).toBe("");
  });
});

describe("reports on objects", () => {
  const DRIVEN = "DFF a CK=clk D=in Q=aq; WEAK w I=aq Z=n; DFF b CK=clk D=n Q=out; DFF c CK=clk D=n";

  it("give loads, delays and times", () => {
    const test = load(DRIVEN, `${BASE}set_load 0.03 [get_nets n]`);
    expect(words(test.printed("report_net n"))).toEqual(
      expect.arrayContaining([
        "Pin capacitance: 0.02",
        "Total capacitance: 0.05",
        "Number of loads: 2",
        "b/D input (DFF) 0.01",
      ]),
    );
    expect(test.printed("report_dcalc -from w/I -to w/Z")).toMatch(
      /capacitance = 0\.05[\s\S]*Table value = 0\.60[\s\S]*Delay = 0\.60/,
    );
    expect(test.printed("report_arrival w/Z; report_required w/Z; report_slews w/Z")).toBe(
      " (C ^) r 0.90:0.90 f 0.90:0.90\n (C ^) r 0.05:1.90 f 0.05:1.90\n^ 0.60:0.60 v 0.60:0.60\n",
    );
    expect(words(test.printed("report_instance w")).slice(-4)).toEqual([
      "Input pins:",
      "I input aq",
      "Output pins:",
      "Z output n",
    ]);
  });

  it("let check_setup say whether anything is missing", () => {
    expect(load(PIPE, BASE).tcl("check_setup")).toBe("1");
    const test = load(PIPE, CLOCK);
    expect(test.printed("puts [check_setup -verbose -no_input_delay]")).toBe(
      "Warning: There is 1 input port missing set_input_delay.\n  in\n0\n",
    );
  });

  it.each([
    "report_checks",
    "report_wns",
    "report_check_types",
    "report_pulse_width_checks",
    "report_clock_skew",
    "report_clock_latency",
    "report_clock_min_period",
    "report_clock_properties",
    "report_dcalc -to w/Z",
    "report_edges -from a/CK",
    "report_disabled_edges",
    "report_net n",
    "report_instance w",
    "report_pin w/Z",
    "report_constant w",
    "report_slews w/Z",
    "report_slack w/Z",
    "check_setup",
  ])("%s is a table in a notebook, with its scene and the script's text", (command) => {
    const sdc = `${CLOCK}set_disable_timing -from CK -to QN a`;
    const test = load(DRIVEN, sdc, { isNotebook: true });
    test.tcl(command);
    const view = defined(test.seen.views.at(-1));
    expect(htmlOf(view)).toMatch(/scene: default[\s\S]*<(table|details)/);
    expect(htmlOf(view)).not.toMatch(/undefined|NaN/);
    expect(view.text()).toBe(load(DRIVEN, sdc).printed(command));
  });
});
