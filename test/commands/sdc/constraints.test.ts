import { existsSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import type { TclError } from "../../../lib/tcl/index.ts";
import { libertyText } from "../../support/circuits.ts";
import { BASE_SDC, designFolder, slacksOf } from "../../support/designs.ts";
import { testWorkspace } from "../../support/workspace.ts";

const { open, file, path, linking } = designFolder();
const CLOCKS = "create_clock -name C -period 1 clk; create_clock -name D -period 1.5 clk2\n";
const shared = open();
shared.cell("clocks", CLOCKS);

/** The constraints that stand after the commands, tersely and without the two clocks. */
function writtenAfter(commands: string) {
  shared.seen.warnings.length = shared.seen.notes.length = 0;
  shared.cell("commands", commands);
  const lines = shared.printed("write_sdc").split("\n").slice(3, -1);
  const terse = lines.map((line) =>
    line.replace(/\[get_\w+ {([^}]*)}]/g, (_, names) => (names.includes(" ") ? `{${names}}` : names)),
  );
  return terse.filter((line) => !/^create_clock -name (C -period 1|D -period 1.5) .* clk2?$/.test(line)).join("; ");
}

// The rules of overriding are those that OpenSTA 2.0.17 shows through its own write_sdc and slacks.
test.each([
  ["set_input_delay 0.1 -clock C sel; set_input_delay 0.2 -max -clock D sel", "set_input_delay 0.2 -clock D -max sel"],
  [
    "set_input_delay 0.1 -clock C sel; set_input_delay 0.2 -clock C -clock_fall sel",
    "set_input_delay 0.2 -clock C -clock_fall sel",
  ],
  [
    "set_input_delay 0.4 -clock C sel; set_input_delay 0.2 -add -clock C sel",
    "set_input_delay 0.2 -clock C -min sel; set_input_delay 0.4 -clock C -max sel",
  ],
  [
    "set_output_delay 0.1 -clock C other; unset_output_delay -clock C -max other",
    "set_output_delay 0.1 -clock C -min other",
  ],
  [
    "set_max_delay 1 -to {sum/D far/D}; set_max_delay 2 -to sum/D",
    "set_max_delay 1 -to far/D; set_max_delay 2 -to sum/D",
  ],
  ["set_max_delay 1 -to sum/D; set_max_delay 2 -to {sum/D far/D}", "set_max_delay 2 -to {sum/D far/D}"],
  [
    "set_max_delay 1 -rise -to sum/D; set_max_delay 2 -to sum/D",
    "set_max_delay 1 -rise -to sum/D; set_max_delay 2 -to sum/D",
  ],
  [
    "set_max_delay 1 -from {a0 a1} -to {sum far}; set_max_delay 2 -from a0 -to sum",
    "set_max_delay 1 -from a1 -to {sum far}; set_max_delay 1 -from a0 -to far; set_max_delay 2 -from a0 -to sum",
  ],
  ["set_multicycle_path 2 -to sum/D; set_multicycle_path -setup 3 -to sum/D", "set_multicycle_path 3 -setup -to sum/D"],
  ["set_false_path -to sum/D; set_max_delay -reset_path 1 -to sum/D", "set_max_delay 1 -to sum/D"],
  ["set_false_path -from a0 -to {sum/D far/D}; unset_path_exceptions -to sum/D", "set_false_path -from a0 -to far/D"],
  ["set_propagated_clock C; set_clock_latency 0.1 C", "set_clock_latency 0.1 C"],
  [
    "set_clock_latency 0.1 C; set_clock_latency -source 0.2 C; set_propagated_clock C",
    "set_clock_latency 0.2 -source C; set_propagated_clock C",
  ],
  [
    "set_clock_uncertainty 0.1 C; create_clock -name C -period 2 clk",
    "create_clock -name C -period 2 -waveform {0 1} clk; set_clock_uncertainty 0.1 C",
  ],
  [
    "set_input_delay 0.1 -clock C sel; set_false_path -from {C D}; set_false_path -to C; set_clock_groups -async -group C -group D; create_clock -name E -period 2 clk",
    "create_clock -name E -period 2 -waveform {0 1} clk; set_false_path -from D",
  ],
  ["create_clock -period 2 [get_nets ck]", "create_clock -name ck -period 2 -waveform {0 1} tree/Z"],
  ["set_timing_derate -late 1.1", "set_timing_derate 1.1 -late -cell_delay; set_timing_derate 1.1 -late -net_delay"],
  ["set_cmd_units -time ps; set_clock_transition 50 C; set_cmd_units -time ns", "set_clock_transition 0.05 C"],
])("%s", (commands, expected) => expect(writtenAfter(commands)).toBe(expected));

test.each([
  ["set_clock_latency -source 1 C", "unset_clock_latency -source C"],
  ["set_clock_latency 1 -clock C tree/Z", "remove_clock_latency tree/Z"],
  ["set_clock_transition 1 C", "unset_clock_transition C"],
  ["set_clock_uncertainty 1 -from C -to D", "unset_clock_uncertainty -from C -to D"],
  ["set_propagated_clock C", "unset_propagated_clock C"],
  ["set_sense -positive tree/Z", "unset_sense tree/Z"],
  ["set_clock_groups -async -name g -group C", "unset_clock_groups -async -name g"],
  ["create_generated_clock -source clk -divide_by 2 div/Q", "delete_generated_clock -all"],
  ["set_input_delay 1 -clock C -clock_fall sel", "unset_input_delay sel"],
  ["set_case_analysis 1 sel", "unset_case_analysis sel"],
  ["set_disable_timing -from A mux", "unset_disable_timing -from A mux"],
  ["set_data_check -from mux/A -to mux/B 1", "unset_data_check -from mux/A -to mux/B"],
  ["set_clock_gating_check -setup 1", "unset_clock_gating_check"],
  ["set_disable_inferred_clock_gating mux", "unset_disable_inferred_clock_gating mux"],
  ["set_max_time_borrow 1 C", "unset_max_time_borrow C"],
  ["set_min_pulse_width 1 C", "unset_min_pulse_width C"],
  ["set_max_transition 1 C", "unset_max_transition C"],
  ["set_driving_cell -lib_cell INV1 sel", "unset_driving_cell sel"],
  ["set_load 1 {other s0}", "unset_load {other s0}"],
  ["set_resistance 1 s0", "unset_resistance s0"],
  ["set_ideal_network sel", "unset_ideal_network sel"],
  ["set_timing_derate 1.1 mux", "unset_timing_derate"],
  ["set_assigned_transition 1 mux/Z", "unset_assigned_delays"],
])("%s is undone by %s", (set, unset) => {
  expect(writtenAfter(set)).not.toBe("");
  expect(writtenAfter(`${set}; ${unset}`)).toBe("");
  expect(shared.seen.warnings).toEqual([]);
});

describe("nothing is silently ignored or widened", () => {
  test.each([
    ["set_false_path -from [get_pins -quiet missing/CK] -to sum/D", /not applied, because -from has no objects/],
    ["set_false_path -through {} -to sum/D", /not applied, because -through has no objects/],
    ["create_clock -name V -period 1 [get_ports missing]", /not applied, because sources has no objects/],
    ["set_input_delay 1 -clock missing sel", /not applied, because -clock has no objects/],
    ["set_clock_groups -async -group C -group [get_clocks missing]", /too few of its groups/],
    ["set_timing_derate 1.1 [get_cells -quiet missing]", /not applied/],
    ["set_false_path -from [get_nets s0]", /the net "s0" is left out/],
    ["set_input_delay 1 -clock C other", /"other" is an output/],
    ["set_input_delay 1 -clock C clk", /source of the clock itself/],
    ["unset_path_exceptions -to sum/D", /nothing of that kind to remove/],
    ["set_units -time ps", /in force is ns, not ps/],
    ["set sta_dynamic_loop_breaking 1", /has no effect/],
  ])("%s", (command, warning) => {
    expect(writtenAfter(command)).toBe("");
    expect(shared.seen.warnings.join("\n")).toMatch(warning);
    expect(shared.seen.warnings.at(-1)).toMatch(/^cell commands, line 1/);
  });

  test.each([
    ["set_false_path -from a0/Q", /no path starts at "a0\/Q"\n.*its pin CK/],
    ["set_driving_cell -lib_cell INV1 sel; set_input_transition 1 sel", /set_driving_cell takes precedence/],
    ["create_clock -name E -period 2 clk", /"E" replaces the clock "C"/],
  ])("%s", (command, warning) => {
    writtenAfter(command);
    expect(shared.seen.warnings).toEqual([expect.stringMatching(warning)]);
  });

  test("a target of synthesis says once that it does not affect timing", () => {
    expect(writtenAfter("set_max_area 5; set_max_area 7")).toBe("set_max_area 7");
    expect(shared.seen.notes).toEqual([expect.stringContaining("does not affect timing")]);
  });
});

test.each([
  ["create_clock -period 0 clk", /greater than 0/],
  ["create_clock -period 1 -waveform {0.5 0.2} clk", /increasing/],
  ["create_clock -period 1 -add clk", /-add needs -name/],
  ["create_generated_clock -source clk -edges {1 2} div/Q", /odd number/],
  ["set_false_path -setup", /one of -from/],
  ["set_clock_groups -group C -group D", /one of -asynchronous/],
  ["set_input_delay 1 -clock {C D} sel", /-clock takes one object, but got 2/],
  ["set_driving_cell -lib_cell INV3 sel", /no library has a cell "INV3"/],
  ["set_disable_timing -from X mux", /MUX1 has no pin "X"/],
  ["set_assigned_delay -cell -from mux/A -to mux/B 1", /no arc leads/],
  ["set_cmd_units -time volts", /not a unit of time/],
  ["set sta_crpr_mode sometimes", /expected one of same_pin/],
])("%s is refused", (command, error) => expect(() => writtenAfter(command)).toThrow(error));

describe("read_sdc", () => {
  const clean = () => slacksOf(open(BASE_SDC).session);
  const fault = (text: string, options = "") => {
    const opened = open();
    try {
      opened.tcl(`read_sdc ${options} {${file(text, "faulty.sdc")}}`);
    } catch (error) {
      expect(opened.tcl("all_clocks")).toBe("");
      return (error as TclError).describe();
    }
    return opened.seen.warnings.join("\n");
  };

  test.each([
    ["CRLF and a byte-order mark", Buffer.from(`\ufeff${BASE_SDC.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", Buffer.from(`\ufeff${BASE_SDC}`, "utf16le")],
    ["a Latin-1 comment and no last line end", Buffer.from(`# horloge à 1 GHz\n${BASE_SDC.trim()}`, "latin1")],
  ])("%s", (_, bytes) => {
    const target = path();
    writeFileSync(target, bytes);
    expect(slacksOf(open(`read_sdc {${target}}`).session)).toEqual(clean());
  });

  test("applies all of a file or none, even under catch", () => {
    expect(fault(`${BASE_SDC}set_load -mx 1 other`)).toMatch(
      /unknown option -mx\n {2}at .*faulty\.sdc:7:10[\s\S]*Did you mean "-max"/,
    );
    expect(
      open().tcl(`create_clock -name V -period 1; catch {read_sdc {${file(`${BASE_SDC}oops`)}}}; all_clocks`),
    ).toBe("V");
  });

  test("-keep_going applies the rest", () => {
    expect(fault(`oops\n${BASE_SDC}`, "-keep_going")).toMatch(
      /faulty\.sdc:1:1: not applied: invalid command name "oops"/,
    );
  });

  test.each([
    ["create_clock –period 1 clk", /typographic dash/],
    ["create_clock -name “core” -period 1 clk", /typographic quote/],
    ["set_input_delay −0.1 sel", /typographic dash/],
    ["create_clock -period 1 clk # the main clock", /starts with ;#/],
  ])("names the cause in: %s", (text, cause) => expect(fault(text)).toMatch(cause));

  test("someone else's file may not write files unless it is trusted", () => {
    const target = path();
    for (const line of [
      `close [open {${target}} w]`,
      `write_sdc {${target}}`,
      `report_units > {${target}}`,
      `redirect {${target}} {puts x}`,
    ]) {
      expect(fault(line)).toMatch(/not allowed here[\s\S]*-trusted/);
      expect(fault(`read_sdc -trusted {${file(line)}}`)).toMatch(/not allowed here/);
    }
    expect(existsSync(target)).toBe(false);
    expect(fault(`write_sdc {${target}}`, "-trusted")).toBe("");
    expect(existsSync(target)).toBe(true);
  });

  test("notes what the file's own version lacks", () => {
    const { seen } = open(`read_sdc {${file(`set sdc_version 1.4\n${CLOCKS}set_clock_groups -async -group C`)}}`);
    expect(seen.notes).toEqual([expect.stringContaining("not in SDC 1.4")]);
  });

  test("needs a design, and says how to get one", () => {
    expect(() => testWorkspace().tcl(`read_sdc {${file(BASE_SDC)}}`)).toThrow(/No design is linked/);
  });
});

describe("modes and scenes", () => {
  test("each scene has its own mode and library", () => {
    const slower = libertyText()
      .replace("library (planes)", "library (slower)")
      .replace('time_unit : "1ns"', 'time_unit : "10ns"');
    const { tcl, session } = open(`read_liberty {${file(slower, "slower.lib")}}
      read_sdc -mode fast {${file(BASE_SDC)}}; read_sdc -mode slow {${file(BASE_SDC.replace("-period 1 ", "-period 3 "))}}
      define_scene a -mode fast -liberty planes; define_scene b -mode slow -liberty planes; define_scene c -mode slow -liberty slower.lib`);
    const pathIn = (scene: string) =>
      session.timing(session.findScene(scene)).pathClasses(session.netlist.findPin("sum/D"), 1)[0];
    expect(tcl("list [get_modes] [get_scenes -modes slow] [all_clocks]")).toBe("{default fast slow} {b c} {}");
    expect(pathIn("b").slack - pathIn("a").slack).toBeCloseTo(2, 5);
    expect(pathIn("c").arrival).toBeGreaterThan(5 * pathIn("b").arrival);
    expect(() => tcl("define_scene d -liberty slowr")).toThrow(/no library "slowr"/);
  });

  test("switches set before a link hold after it", () => {
    const { tcl, session } = testWorkspace();
    tcl(`set sta_crpr_enabled 0; set_delay_calculator lumped_cap; ${linking()}; set_mode other`);
    expect(session.constraints.rules).toMatchObject({ removePessimism: false, delayCalculator: "lumped_cap" });
  });
});
