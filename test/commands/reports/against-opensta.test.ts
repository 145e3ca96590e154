import { execFileSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { designFolder } from "../../support/designs.ts";
import { hasShared, hasTool, sharedPath } from "../../support/requirements.ts";
import { testWorkspace } from "../../support/workspace.ts";

const { file } = designFolder();

const SETUP = `load_playground
create_clock -name A -period 0.6 clka
create_generated_clock -name D -source clka -divide_by 2 div2/Q
create_generated_clock -name E -source div4/CK -divide_by 2 div4/Q
set_max_delay 0.7 -to sum/D
set_min_delay 0.1 -to carry/D
set_clock_latency -source 0.1 A
set_clock_latency 0.05 B
set_clock_uncertainty 0.02 A
set_clock_uncertainty 0.03 -from A -to B
set_min_pulse_width 0.2 [all_clocks]`;

const ENDPOINTS = "l0/D l1/D a2/RN andg/A2 icg/E sum/D carry/D b0/D h0/D q0/D a0/D pad neg/D p0/D dout[2] padr/D".split(
  " ",
);
const pathReports = (format: string) =>
  ENDPOINTS.map((to) => `report_checks -to {${to}} -path_delay min_max -digits 3 -format ${format}`);
const names = (query: string) => `puts [lsort [lmap object [${query}] {get_full_name $object}]]`;

const COMMANDS = [
  ...pathReports("full"),
  "set_propagated_clock [all_clocks]; set_timing_derate -late 1.1",
  ...pathReports("full_clock_expanded"),
  "report_checks -to h0/D -format full_clock",
  "report_checks -to h0/D -format short",
  "report_checks -path_group B -group_path_count 2 -format end",
  "report_checks -path_group B -format slack_only",
  "report_check_types -min_pulse_width -verbose -digits 3",
  "report_clock_properties",
  "report_dcalc -from nb/A1 -to nb/ZN -digits 4",
  "report_arrival nb/ZN",
  "report_slack nb/ZN",
  "report_edges -from nb/ZN",
  "report_constant blocked",
  "check_setup -verbose -no_input_delay -no_output_delay -multiple_clock",
  ...[
    "get_fanin -to sum/D",
    "get_fanin -to sum/D -flat -startpoints_only",
    "get_fanin -to sum/D -levels 1",
    "get_fanin -to sum/D -pin_levels 2",
    "get_fanin -to u/s0/g0/ZN",
    "get_fanin -to tied/D -trace_arcs all",
    "get_fanout -from a1/Q -endpoints_only",
    "get_fanout -from a1/Q -endpoints_only -flat",
    "get_fanout -from cb0/Z",
  ].map(names),
  // At this period the latch in front of lend borrows time without running out of it.
  "create_clock -name A -period 0.8 clka; set_propagated_clock A",
  "report_checks -to lend/D -digits 3",
  "report_checks -to lend/D -digits 3 -format full_clock_expanded",
];

/** Without what release 2.0.17 spells differently from later ones. */
function sections(output: string) {
  const text = output
    .replaceAll("**async_default**", "asynchronous")
    .replaceAll("**clock_gating_default**", "gated clock");
  return text
    .split("@@")
    .slice(1)
    .map((section) => section.split("\n").map((line) => line.trim().replace(/ +/g, " ")));
}

/** The same words, and figures of three decimals that differ by no more than their rounding. */
function isAlike(line: string, other = "") {
  const [words, others] = [line.split(" "), other.split(" ")];
  return (
    words.length === others.length &&
    words.every(
      (word, at) =>
        word === others[at] || (/\.\d{3}$/.test(word) && Math.abs(Number(word) - Number(others[at])) < 0.0011),
    )
  );
}

describe.runIf(hasShared() && hasTool("sta"))("the text of reports", () => {
  it("is OpenSTA's, word for word, on every kind of path", { timeout: 60_000 }, () => {
    const body = COMMANDS.map((command, index) => `puts @@${index}\n${command}`).join("\n");
    const script = file(`source {${sharedPath("conformance", "harness.tcl")}}\n${SETUP}\n${body}\n`, "reports.tcl");
    const expected = sections(execFileSync(sharedPath("conformance", "debian-sta"), [script], { encoding: "utf8" }));
    const actual = sections(testWorkspace().printed(`source {${script}}`));
    expect(expected).toHaveLength(COMMANDS.length);
    COMMANDS.forEach((command, index) => {
      const lines = actual[index].map((line, at) => (isAlike(line, expected[index][at]) ? expected[index][at] : line));
      expect(lines, command).toEqual(expected[index]);
    });
  });
});
