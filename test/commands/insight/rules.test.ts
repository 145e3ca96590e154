import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { type ConstraintFinding, RULES } from "../../../lib/analysis/insight/check-constraints.ts";
import { packagePath } from "../../../lib/support/package-root.ts";
import { defined } from "../../support/defined.ts";
import { CLOCK, PIPE, PORTS, roundDesigns } from "../../support/round-cells.ts";
import { htmlOf } from "../../support/views.ts";
import type { TestWorkspace } from "../../support/workspace.ts";
import { CASES, type Design } from "./rule-cases.ts";
import { ASYNC, BASE, BUFFERED, CROSSING, DIVIDER, ENABLED, HALF, RESETS, TWO } from "./rule-designs.ts";

const { load } = roundDesigns();

function loaded([cells, sdc]: Design) {
  if (!sdc.includes("define_scene")) return load(cells, sdc);
  const test = load(cells);
  test.tcl(sdc);
  return test;
}

const findings = (test: TestWorkspace, options = ""): ConstraintFinding[] =>
  JSON.parse(test.printed(`check_constraints -format json ${options}`));
const serious = (test: TestWorkspace) =>
  findings(test, "-severity warning").map(({ rule, message }) => `${rule}: ${message}`);

describe("each rule of check_constraints", () => {
  it.each(CASES)("%s finds %s, and passes a near miss", (rule, object, breaking, near) => {
    const fired = findings(loaded(breaking)).filter((finding) => finding.rule === rule);
    expect(fired).not.toEqual([]);
    if (object) expect(fired.flatMap(({ objects }) => objects)).toContain(object);
    expect(JSON.stringify(fired)).not.toMatch(/undefined|NaN|\{\}/);
    expect(findings(loaded(near)).filter((finding) => finding.rule === rule)).toEqual([]);
  });

  it("has a case", () => {
    expect(new Set(CASES.map(([rule]) => rule))).toEqual(new Set(RULES.map(({ name }) => name)));
  });

  it("is in the manual", () => {
    const page = readFileSync(packagePath("docs", "explaining.md"), "utf8");
    expect(RULES.map(({ name }) => name).filter((name) => !page.includes(`| \`${name}\` |`))).toEqual([]);
  });

  const MENDED_BY_THE_FIX = [
    [
      "gen-missing",
      "derived-as-primary",
      "gen-waveform",
      "clock-non-unate",
      "async-timed",
      "ideal-after-cts",
      "uncertainty-one-way",
    ],
    [
      "comb-loop",
      "mcp-no-hold",
      "mcp-clock",
      "case-conflict",
      "driver-ambiguous",
      "io-negative-max",
      "gate-two-clocks",
      "exclusive-timed",
    ],
  ].flat();

  it.each(CASES.filter(([rule]) => MENDED_BY_THE_FIX.includes(rule)))(
    "%s is gone after its suggested command",
    (rule, _, breaking) => {
      const test = loaded(breaking);
      for (const { fix } of findings(test, `-rules ${rule}`)) test.tcl(defined(fix));
      expect(findings(test, `-rules ${rule} -severity warning`)).toEqual([]);
    },
  );
});

describe("a correctly constrained design", () => {
  it("gets no warning with one clock and one figure for each port", () => {
    const sdc = `${CLOCK}set_input_delay -clock C 0.4 [all_inputs -no_clocks]\nset_output_delay -clock C 0.4 [all_outputs]\nset_clock_uncertainty 0.1 C`;
    expect(serious(load(BUFFERED, sdc))).toEqual([]);
  });

  it.each(["", "set_propagated_clock [all_clocks]"])(
    "gets none with a divider, a gate, synchronisers, a multicycle and a mode %s",
    (more) => {
      const cells = `ONE o Z=hi; DFFR rs0 CK=clk D=hi RN=rst Q=rm; DFFR rs1 CK=clk D=rm RN=rst Q=r
      DFF div CK=clk D=dn Q=half QN=dn; DFFR a CK=clk D=in RN=r Q=aq; DFF h CK=half D=aq Q=hq
      INV ci A=clk Z=cn; DFF e CK=cn D=in2 Q=eq; AND cg A=clk B=eq Z=gated; DFF g CK=gated D=hq Q=gq
      MUX m A=gq B=aq S=sel Z=mz; DFFE slow CK=clk D=mz E=aq Q=out
      DFF s0 CK=clk2 D=aq Q=sm; DFF s1 CK=clk2 D=sm Q=go; DFFE word CK=clk2 D=hq E=go Q=out2`;
      const sdc = `${TWO}${HALF}${PORTS}set_input_delay -clock C 0.2 in2\nset_output_delay -clock K 0.2 out2
      set_clock_groups -asynchronous -group {C H} -group K\nset_false_path -from rst\nset_case_analysis 0 sel
      set_multicycle_path 2 -setup -from g -to slow/D\nset_multicycle_path 1 -hold -from g -to slow/D\n${more}`;
      expect(serious(load(cells, sdc))).toEqual([]);
    },
  );
});

describe("a design with scan", () => {
  const cells = "DFF a CK=clk D=in Q=aq; SDFF s0 CK=clk2 D=aq SE=sel SI=in2 Q=m; SDFF s1 CK=clk2 D=m SE=sel SI=m Q=out";
  const sdc = `${ASYNC}set_input_delay -clock C 0.2 in\nset_output_delay -clock K 0.2 out\nset_case_analysis 0 sel`;

  it("keeps its synchroniser, and needs no delay on the scan input", () => {
    const test = load(cells, sdc);
    expect(serious(test)).toEqual([]);
    expect(test.printed("report_coverage")).toMatch(/check switched off +2 /);
  });
});

it("does not advise cutting a divided clock that was declared primary from its master", () => {
  const rules = findings(load(DIVIDER, `${CLOCK}create_clock -name H -period 4 div/Q`)).map(({ rule }) => rule);
  expect(rules.filter((rule) => /derived|async|cdc/.test(rule))).toEqual(["derived-as-primary"]);
});

describe("an exception that rightly matches nothing", () => {
  it.each([
    ["the way back between two clocks", CROSSING, `${TWO}set_false_path -from K -to C`],
    ["the assertion of a reset", RESETS, `${BASE}set_false_path -fall_to a/RN`],
  ])("is only a note: %s", (_, cells, sdc) => {
    expect(findings(load(cells, sdc), "-rules {exception-empty reset-cut}")).toMatchObject([{ severity: "info" }]);
  });
});

describe("check_constraints", () => {
  it("gives the line of the constraint, a witness and a command", () => {
    const [finding] = findings(load(PIPE, `${BASE}set_multicycle_path 3 -to b`), "-rules mcp-no-hold");
    expect(finding).toMatchObject({
      severity: "warning",
      objects: ["b/D"],
      fix: "set_multicycle_path 2 -hold -end -to [get_cells b]",
    });
    expect(finding.location).toMatch(/\.sdc:6$/);
    // Hold moves two periods: 0.7 - 4 - 0.05.
    expect(finding.witness).toBe("a/CK → b/D (C → C, slack -3.35 ns)");
  });

  it("works out the ratio of a counter", () => {
    const counter =
      "DFF b0 CK=clk D=n0 Q=q0 QN=n0; XOR x A=q0 B=q1 Z=d1; DFF b1 CK=clk D=d1 Q=q1; DFF h CK=q1 D=in Q=out";
    expect(findings(load(counter, CLOCK), "-rules gen-missing")[0].fix).toContain("-divide_by 4 [get_pins b1/Q]");
  });

  it("groups the registers of one missing clock", () => {
    expect(findings(load(BUFFERED), "-rules no-clock")).toMatchObject([
      { severity: "error", objects: ["a/CK", "b/CK"] },
    ]);
  });

  it("takes the design's stage from the user", () => {
    const test = load(PIPE, BASE);
    expect(findings(test, "-stage post_cts -severity warning").map(({ rule }) => rule)).toEqual(["ideal-after-cts"]);
    expect(findings(test, "-stage pre_cts -severity warning").map(({ rule }) => rule)).toEqual(["no-clock-estimate"]);
  });

  it("sees a wildcard grow after an edit", () => {
    const test = load(ENABLED, BASE);
    const cut = "set_false_path -hold -from [get_cells a*]";
    test.cell("edit", "");
    test.cell("cut", cut);
    test.tcl("snapshot before");
    expect(findings(test, "-rules exception-wide -severity warning")).toEqual([]);
    test.cell("cut", `make_instance a2 DFF\n${cut}`);
    expect(findings(test, "-rules exception-wide -severity warning")[0].message).toContain(
      "names 2 objects; at the snapshot before it named 1",
    );
  });

  it("waives single objects, reports a stale waiver, and withdraws a waiver with its cell", () => {
    const test = load(`${PIPE}; DFF c CK=clk D=in2 Q=x`, `${CLOCK}set_output_delay -clock C 0 out`);
    const open = () => findings(test, "-rules no-io-delay").flatMap(({ objects }) => objects);
    test.cell("w", 'waive_finding no-io-delay -objects in2 -reason "a strap"\nwaive_finding comb-loop -reason old');
    expect(open()).toEqual(["in"]);
    expect(findings(test, "-rules no-io-delay -verbose")[1]).toMatchObject({ objects: ["in2"], waived: "a strap" });
    expect(test.printed("check_constraints")).toMatch(
      /1 finding waived[\s\S]*The waiver of comb-loop \(cell w, line 2\) matches no finding/,
    );
    test.cell("w", "");
    expect(open()).toEqual(["in", "in2"]);
  });

  it("refuses an unknown rule and a waiver with no reason, and can stop a script", () => {
    const test = load(PIPE, CLOCK);
    expect(() => test.tcl("check_constraints -rules no-clocks")).toThrow(/no-clock/);
    expect(() => test.tcl("waive_finding no-clock")).toThrow(/-reason/);
    expect(() => test.tcl("check_constraints -fail_on warning")).toThrow(/2 findings/);
    expect(() => test.tcl("check_constraints -fail_on error")).not.toThrow();
  });

  it("keeps names inert in HTML and in commands", () => {
    const name = "<b>$x[exit]{";
    const test = load(
      `module top (clk, \\${name} ); input clk, \\${name} ; DFF a (.CK(clk), .D(\\${name} )); endmodule`,
      CLOCK,
      { isNotebook: true },
    );
    test.tcl("check_constraints");
    expect(htmlOf(test.seen.views.at(-1))).not.toContain("<b>$");
    test.tcl(defined(findings(test, "-rules no-io-delay")[0].fix).replace("<delay>", "0.1"));
    expect(findings(test, "-rules no-io-delay")).toEqual([]);
  });
});
