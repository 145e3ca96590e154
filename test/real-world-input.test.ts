/** What breaks timing analyzers in practice, met through the commands. Each reader's own syntax is tested beside it. */

import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import type { InputError } from "../lib/support/errors.ts";
import { quote } from "../lib/tcl/index.ts";
import { samplePath, TIMED } from "./formats/samples.ts";
import { CLOCK, PIPE, PORTS, roundDesigns } from "./support/round-cells.ts";
import { dataOf } from "./support/views.ts";
import { type TestWorkspace, testWorkspace } from "./support/workspace.ts";

const { load, file, script } = roundDesigns();
const said = ({ seen }: Pick<TestWorkspace, "seen">) => [...seen.warnings, ...seen.notes].join("\n");
const slack = ({ tcl }: Pick<TestWorkspace, "tcl">, options = "") =>
  Number(tcl(`get_property [lindex [find_timing_paths ${options}] 0] slack`));
const fix = (action: () => unknown) => {
  try {
    action();
  } catch (error) {
    return (error as InputError).diagnostic.fix;
  }
};

describe("a file that is not what it seems", () => {
  it.each([
    ["read_liberty", "cells.db", "\x01\0\0\0\x09compiled\0", /compiled \.db/],
    ["read_liberty", "link.lib", "../../pdk/typical.lib", /was a link/],
    ["read_verilog", "large.v", "version https://git-lfs.github.com/spec/v1\n", /UTF-8/],
    ["read_verilog", "rtl.v", "always @(posedge clk) q <= d;", /synthesis/],
    ["read_def", "cells.def", "VERSION 5.8 ; MACRO X END X", /read_lef/],
    ["read_json", "merged.json", '{\n<<<<<<< ours\n"a": 1', /merge conflict/],
  ])("is named by %s: %s", (command, name, content, cause) => {
    expect(fix(() => testWorkspace().tcl(`${command} {${file(content, name)}}`))).toMatch(cause);
  });

  it("is looked for in the home folder if its path starts with ~", () => {
    expect(() => testWorkspace().tcl("read_liberty ~/absent-from-any-home.lib")).toThrow(homedir());
  });

  it("is explained if its path has backslashes that Tcl took for escapes", () => {
    expect(fix(() => testWorkspace().tcl(String.raw`read_verilog C:\work\top.v`))).toMatch(/backslash/);
  });
});

describe("Liberty", () => {
  const library = (name: string, header: string, pin: string) => `library (${name}) { ${header}
    cell (${name}) { pin (A) { direction : input; } pin (${pin}) { direction : output; function : A;
      timing () { related_pin : A; cell_rise (scalar) { values ("200"); } cell_fall (scalar) { values ("200"); } } } } }`;

  it("converts each library's own units, and takes a name that ends in !", () => {
    const bench = load(PIPE);
    const netlist = "module top (input i, output o); BUF a (.A(i), .Z(n)); PICO b (.A(n), .\\Z! (o)); endmodule";
    bench.tcl(`read_liberty {${file(library("PICO", "time_unit : 1ps;", "Z!"), "pico.lib")}}
      read_verilog {${file(netlist, "pico.v")}}; link_design top; set_max_delay 1 -from i -to o`);
    expect(slack(bench)).toBeCloseTo(1 - 0.2 - 0.2, 5);
  });

  it.each([
    ["negative_unate", "negativ_unate", /"negativ_unate" is no timing_sense/],
    ["capacitance : 0.01; }", "capacitance : -0.01; }", /below zero/],
    ["capacitive_load_unit (1, pf);", "", /taken to be in pF/],
  ])("does not guess silently where %s became %j", (sound, slip, remark) => {
    const bench = testWorkspace();
    const text = readFileSync(samplePath("cells.lib"), "utf8").replace(sound, slip);
    bench.tcl(`read_liberty {${file(text, "slip.lib")}}; read_verilog {${samplePath("top.v")}}; link_design top`);
    expect(said(bench)).toMatch(remark);
  });

  it("says that it leaves scaled cells out", () => {
    const bench = testWorkspace();
    bench.tcl(`read_liberty {${file(library("X", "scaled_cell (X, worst) { }", "Z"), "scaled.lib")}}`);
    expect(said(bench)).toMatch(/scaled\.lib:1: scaled_cell/);
  });
});

describe("Verilog", () => {
  it.each(['initial $sdf_annotate("top.sdo");', 'initial begin $sdf_annotate("top.sdf",,,, "tool_control"); end'])(
    "passes over the simulator's %s",
    (call) => {
      const bench = load(
        `module top (input i, output o); ${call} BUF g (.A(i), .Z(o)); endmodule`,
        "set_max_delay 1 -to o",
      );
      expect(slack(bench)).toBeCloseTo(0.8, 5);
    },
  );

  it("reads a library's simulation models beside its Liberty cells", () => {
    const bench = testWorkspace();
    const models = "module DFF (CK, D, Q); input CK, D; output Q; state (Q, CK, D); endmodule";
    const primitives = "primitive state (q, c, d); table r 1 : ? : 1; endtable endprimitive";
    bench.tcl(`read_verilog {${file(models, "models.v")}} {${file(primitives, "udp.v")}}; ${script(PIPE, CLOCK)}`);
    expect(slack(bench)).toBeCloseTo(2 - 0.8, 5);
  });

  it("refuses a port with two directions", () => {
    expect(() => load("module top (a); input a;\noutput a; endmodule")).toThrow(/:2: a is declared both/);
  });

  it("says which module it took for the top", () => {
    const bench = load(PIPE);
    bench.tcl("link_design");
    expect(said(bench)).toMatch(/Linked top/);
  });
});

describe("SDC", () => {
  it("is Tcl, with procedures and the environment", () => {
    const bench = load(
      PIPE,
      "proc period {} {expr {[info exists ::env(PATH)] + 1}}; create_clock -period [period] clk",
    );
    // With only a clock, register to register is timed: 2 - (0.3 + 0.4 + 0.1).
    expect(slack(bench)).toBeCloseTo(1.2, 5);
  });

  it("offers near names for a query that matches nothing, which never widens an exception", () => {
    const bench = load(PIPE, `${CLOCK}set_false_path -from [get_pins a/CL] -to [get_pins b/D]`);
    expect(said(bench)).toMatch(/a\/CK/);
    expect(slack(bench)).toBeCloseTo(1.2, 5);
  });

  it("never makes a virtual clock of one whose port is misspelt", () => {
    const bench = load(PIPE);
    bench.tcl("catch {create_clock -name C -period 2 [get_ports clkk]}");
    expect(bench.tcl("llength [all_clocks]")).toBe("0");
    expect(said(bench)).toMatch(/"clk"/);
  });

  it("warns of an empty file, as a failed export leaves", () => {
    const bench = load(PIPE);
    bench.tcl(`read_sdc {${file("", "empty.sdc")}}`);
    expect(said(bench)).toMatch(/is empty/);
  });

  it("says which units apply if the file declares others", () => {
    expect(said(load(PIPE, "set_units -time ps"))).toMatch(/ps.*ns|ns.*ps/s);
  });

  it("points to clock groups for clocks with no common period", () => {
    const cells = "DFF a CK=clk1 D=in Q=q; DFF b CK=clk2 D=q Q=out";
    const bench = load(cells, "create_clock -period 3.1415 clk1; create_clock -period 2.7183 clk2");
    expect(bench.printed("explain_path")).toMatch(/set_clock_groups/);
  });

  it.each([
    ["an input delay on a clock", `${CLOCK}set_input_delay 1 -clock C clk`, /source of the clock/],
    ["a generated clock with no master", "create_generated_clock -name G -source clk -divide_by 2 a/Q", /master/],
    ["unclocked registers", "", /create_clock/],
    ["unconstrained ports", CLOCK, /set_output_delay/],
    ["a setup multicycle with no hold partner", `${CLOCK + PORTS}set_multicycle_path 2 -to b/D`, /-hold/],
  ])("flags %s", (_, sdc, finding) => {
    const bench = load(PIPE, sdc);
    expect(bench.printed("check_constraints") + said(bench)).toMatch(finding);
  });
});

describe("analysis", () => {
  it("removes clock pessimism from recovery and removal checks", () => {
    const cells = "BUF t A=clk Z=c; DFF a CK=c D=in Q=q; DFFR b CK=c D=in RN=q Q=out";
    const derates = "set_timing_derate -clock -early 0.5; set_timing_derate -clock -late 1";
    const bench = load(
      cells,
      `${CLOCK}set_operating_conditions -analysis_type on_chip_variation; set_propagated_clock C; ${derates}`,
    );
    // The shared buffer's 0.2 late and 0.1 early cancel. Clock to output is data, and is not derated.
    expect(slack(bench, "-to b/RN")).toBeCloseTo(2 - 0.3 - 0.1, 5);
    expect(slack(bench, "-to b/RN -path_delay min")).toBeCloseTo(0.3 - 0.05, 5);
  });

  it("has one worst slack in the text, the table and the histogram, and no place there for the unconstrained", () => {
    const { printed, seen, tcl } = load(PIPE, "create_clock -period 0.5 clk", { isNotebook: true });
    expect(printed("report_checks")).toMatch(/-0\.30\s+slack \(VIOLATED\)/);
    expect(dataOf(seen.views.at(-1)).rows[0]).toContainEqual(expect.closeTo(-0.3, 5));
    expect(printed("plot_slack")).toMatch(/1 of 1 .*-0\.3/s);
    expect(tcl("endpoint_violation_count max")).toBe("1");
  });
});

describe("writing", () => {
  it.each(["report_wns >", "report_wns >>", "write_sdc", "write_verilog", "write_sdf", "log_begin"])(
    "spares an input from %s",
    (command) => {
      const { tcl } = testWorkspace();
      const text = readFileSync(samplePath("top.sdc"), "utf8");
      const input = file(text, "mine.sdc");
      tcl(`${TIMED}; source ${quote(input)}`);
      expect(() => tcl(`${command} ${quote(input)}`)).toThrow(/is an input/);
      expect(readFileSync(input, "utf8")).toBe(text);
    },
  );

  it("adds to a log in any encoding without changing its bytes, and to a compressed one", () => {
    const { tcl } = testWorkspace();
    const [plain, zipped] = [file(Buffer.of(0xe9, 10), "old.log"), file("", "old.log.gz")];
    for (const path of [plain, zipped, zipped]) tcl(`redirect -append ${quote(path)} {puts x}`);
    expect([readFileSync(plain, "latin1"), gunzipSync(readFileSync(zipped)).toString()]).toEqual(["é\nx\n", "x\nx\n"]);
  });
});
