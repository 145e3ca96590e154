import { readFileSync } from "node:fs";
import { parse } from "node-html-parser";
import { describe, expect, it } from "vitest";
import { quote } from "../lib/tcl/index.ts";
import { tableCsv } from "../lib/views/table-files.ts";
import { roundDesigns } from "./support/round-cells.ts";
import { testWorkspace } from "./support/workspace.ts";

const { script, file } = roundDesigns();

/** `boom` is a Tcl procedure that must never run, and an HTML element and attribute that must never appear. */
const NAMES = ["<boom>&amp;\"boom=\"'boom='", "[boom]$x;{", '}[boom]"\\', "=1+1,`(#)|%"];

const VIEWS = `report_checks -path_delay min_max -fields {net input_pins} -format full_clock_expanded
  report_checks -unconstrained -format end; report_clock_properties; report_clock_skew; report_clock_latency
  report_check_types -all_violators; check_setup -verbose; check_constraints; explain_path; report_exceptions
  report_coverage; report_clock_matrix; report_cdc; report_causes; report_annotations; report_inputs
  report_instance $register; report_net [lindex [get_nets *] end]; plot_clocks; plot_slack; plot_path; plot_modules
  plot_depth; plot_schematic; compare_timing before; budget_constraints [named [get_cells *] u]`.split(/[;\n]/);

/** Two clocks, a block and a crossing, all named after `name`. The first clock and the note hold white space too. */
function design(name: string) {
  const [clk, other, data, out, free, q, n, m] = [..."abcdefgh"].map((end) => `\\${name}${end} `);
  const cell = (type: string, end: string, pins: string) => `${type} \\${name}${end} (${pins});`;
  const verilog = `module \\${name}block (input a, output z); ${cell("INV", "i", ".A(a), .Z(z)")} endmodule
    module top (input ${clk}, input ${other}, input ${data}, input ${free}, output ${out});
      ${cell("DFF", "r", `.CK(${clk}), .D(${data}), .Q(${q})`)} ${cell(`\\${name}block `, "u", `.a(${q}), .z(${n})`)}
      ${cell("DFF", "s", `.CK(${clk}), .D(${n}), .Q(${m})`)} ${cell("DFF", "t", `.CK(${other}), .D(${m}), .Q(${out})`)}
      ${cell("DFF", "v", `.CK(${free}), .D(${m})`)}
    endmodule`;
  const open = (netlist = script(verilog)) => {
    const bench = testWorkspace({ isNotebook: true });
    bench.tcl(`proc boom {args} {incr ::booms}; set booms 0; ${netlist}`);
    return bench;
  };
  const bench = open();
  bench.tcl(`set name ${quote(name)}; set prose "$name boom\nboom"
    proc named {objects end} {foreach each $objects {if {[string match *$end [get_name $each]]} {return $each}}}
    set register [named [get_cells *] r]
    set clock [create_clock -name $prose -comment $prose -period 0.5 [named [all_inputs] a]]
    create_clock -name $name -period 0.7 [named [all_inputs] b]
    snapshot before
    set_input_delay 0.1 -clock [lindex [all_clocks] 0] [named [all_inputs] c]
    set_multicycle_path 2 -from $register -comment $prose
    set_max_delay 0.3 -through [get_pins -hierarchical */Z]
    set_load 0.01 [named [get_nets *] g]
    group_path -name $prose -to [named [get_cells *] t]
    annotate -note $prose -owner $name [named [get_cells *] s]`);
  return { ...bench, open };
}

describe.each(NAMES)("names that hold %s", (name) => {
  const { tcl, printed, seen, open } = design(name);
  const timing = "report_checks -path_delay min_max -group_path_count 5 -format end";

  it("stay text in every table and chart, and in CSV", () => {
    for (const command of VIEWS) tcl(command);
    expect(seen.stdout).toContain(name);
    for (const view of seen.views) {
      expect(parse(view.html?.() ?? "").querySelectorAll("boom, [boom]").length, view.text()).toBe(0);
      // Vega runs the text of these fields, and Plotly takes tags in any text.
      JSON.stringify(view.vegaLite?.() ?? {}, (key, value) => {
        if (/^(expr|test|calculate|filter|\w+Expr)$/.test(key) && typeof value === "string")
          expect(value).not.toMatch(/boom|1\+1/);
        return value;
      });
      expect(JSON.stringify(view.plotly?.() ?? {})).not.toContain("<boom");
      if (view.table) expect(tableCsv(view.table()).replace(/"(?!=)(?:[^"]|"")*"/g, "")).not.toMatch(/(^|,)"?=/m);
    }
    expect(tcl("set booms")).toBe("0");
  });

  it("stay text in the commands that are suggested", () => {
    seen.views.length = 0;
    tcl("check_constraints; explain_path; report_coverage");
    const suggested = seen.views
      .flatMap((view) => parse(view.html?.() ?? "", { blockTextElements: {} }).querySelectorAll("[style*=monospace]"))
      .map((element) => element.text.replace(/ <(?!boom)[\w ]+>/g, " 1"))
      .filter((text) => /^(set|create)_\w+ /.test(text) && /\[get_/.test(text));
    expect(suggested.length).toBeGreaterThan(2);
    for (const command of suggested) {
      const trial = design(name);
      trial.tcl(command);
      expect(
        [trial.tcl("set booms"), ...trial.seen.warnings.filter((text) => /match|not found/.test(text))],
        command,
      ).toEqual(["0"]);
    }
  });

  it("come back the same from written SDC, Verilog and SDF", () => {
    const [sdc, verilog, sdf] = ["out.sdc", "out.v", "out.sdf"].map((end) => file("", `${NAMES.indexOf(name)}${end}`));
    tcl(`write_sdc {${sdc}}; write_verilog {${verilog}}; write_sdf {${sdf}}`);
    const again = open(script(readFileSync(verilog, "utf8")));
    again.tcl(`read_sdc {${sdc}}; read_sdf {${sdf}}`);
    expect(again.seen.warnings).toEqual([]);
    const slacks = (text: string) => text.split("\n").filter((line) => /\((MET|VIOLATED)\)/.test(line));
    expect(slacks(again.printed(timing))).toEqual(slacks(printed(timing)));
    expect(slacks(printed(timing)).length).toBeGreaterThan(3);
    expect(again.tcl("set booms")).toBe("0");
  });
});
