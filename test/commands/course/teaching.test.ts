import { describe, expect, it } from "vitest";
import type { Plot } from "../../../lib/api/plot.ts";
import { placementSlot } from "../../../lib/session/placement.ts";
import { describeDiagnostic, type InputError } from "../../../lib/support/errors.ts";
import { expectValidChart } from "../../support/vega-lite.ts";
import { htmlOf, rowsOf } from "../../support/views.ts";
import { type TestWorkspace, testWorkspace } from "../../support/workspace.ts";

const CHAIN = "make_circuit {input clk in; a = DFF(in, clk); g = BUF(a) * 3; b = DFF(g3, clk); output out = b}";
const CLOCK = "create_clock -name clk -period 10 clk";
const exercise = (options = "", solution = "set_false_path -from a") =>
  `define_exercise cut -task {Cut it.} -setup {${CHAIN}; ${CLOCK}; set_output_delay -clock clk 1 out} -solution {${solution}} ${options}`;

function start(script: string, options = {}) {
  const test = testWorkspace(options);
  test.tcl(script);
  return { ...test, number: (code: string) => Number(test.tcl(code)) };
}

/** With the place and the likely fix. */
function refusalOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return describeDiagnostic((error as InputError).diagnostic);
  }
}

describe("make_circuit", () => {
  it.each([
    ["teaching", 1],
    ["teaching_slow", 2],
  ])("has round figures in %s", (library, scale) => {
    const { number, seen } = start(`make_circuit -library ${library} {
      input clk
      r = DFFE(r, 1, clk)   # a comment
      a = BUF(r); b = INV(a); c = AND(b, 1); d = OR(c, 0); e = NAND(d, 1); f = NOR(e, 0); g = XOR(f, 0)
      reg = MUX(g, 0, 0)
      s = DFFR(reg, 1, clk)
    }; create_clock -period 30 clk`);
    expect(number("get_property [get_pins s/D] slack_max")).toBeCloseTo(30 - scale * (1 + 8 + 0.5), 5);
    expect(number("get_property [get_pins s/D] slack_min")).toBeCloseTo(scale * (1 + 8 - 0.2), 5);
    expect(seen.warnings).toEqual([]);
  });

  it("leaves the libraries for read_liberty to load by name", () => {
    expect(start("read_liberty teaching").tcl("get_object_name [get_lib_cells INV_*]")).toMatch(/INV_X1.*INV_X4/);
  });

  it.each([
    ["\ninput a\nb = BUFF(a)", /cell 7, line 3: The library teaching has no cell BUFF\n.*BUF/],
    ["input a; r = DFF(a)", /Write DFF\(D, CK\)/],
    ["input a; g = BUF(a) * 2; h = INV(g)", /numbered: g1, g2/],
    ["input a; g = BUF(a) * 2; g2 = INV(a)", /Two .* called "g2"/],
    ["input a; g = BUF(a) * 0", /1 to 1000 cells/],
    ["input a[0]; g = BUF(a)", /in Verilog/],
    ["input a; BUF g", /Cannot read "BUF g"/],
    ["input a", /no cell/],
    ["module m (input a); BUFF g (.A(a)); endmodule", /BUFF/],
  ])("refuses %j and keeps the design", (circuit, message) => {
    const { cell, number } = start(`${CHAIN}; ${CLOCK}`);
    expect(refusalOf(() => cell("7", `make_circuit {${circuit}}`))).toMatch(message);
    expect(number("worst_slack -max")).toBeCloseTo(10 - 0.5 - 4, 5);
  });

  it("takes a driving cell from its own library, and not from an earlier one", () => {
    const { number, seen } = start(`read_liberty teaching
      make_circuit -library teaching_slow {input clk in; r = DFF(in, clk)}; ${CLOCK}
      set_input_delay -clock clk 0 in; set_driving_cell -lib_cell INV_X1 in`);
    expect(number("worst_slack -max")).toBeCloseTo(10 - 2 * (0.5 + 2 * 0.1), 5);
    expect(seen.notes).toEqual(["The library teaching_slow replaces teaching."]);
  });

  it("is taken back by what_if, as constraints are", () => {
    const { number } = start(`${CHAIN}; ${CLOCK}`);
    expect(number("what_if {create_clock -name clk -period 6 clk; worst_slack -max}")).toBeCloseTo(6 - 4.5, 5);
    expect(number(`what_if {make_circuit {input clk; r = DFF(r, clk)}; ${CLOCK}; worst_slack -max}`)).toBeCloseTo(
      8.5,
      5,
    );
    expect(number("worst_slack -max")).toBeCloseTo(10 - 4.5, 5);
  });
});

describe("place_circuit", () => {
  const BLOCKS = `make_circuit {
    module half (input clk, input d, output q); BUF t (.A(clk), .Z(late)); DFF r (.D(d), .CK(late), .Q(q)); endmodule
    module top (input clk); half h (.clk(clk), .d(x), .q(y)); DFF r (.D(y), .CK(clk), .Q(x)); endmodule
  }; ${CLOCK}`;

  it("puts the first line on top, and outlines each block", () => {
    const { session } = start(`${BLOCKS}; place_circuit {h/t . h/r \n . r}`);
    // Sites are 10 by 7, inside a border of 2.
    expect(session.get(placementSlot)).toMatchObject({
      outline: [{ x: 0 }, { x: 2 + 30 + 2, y: 2 + 14 + 2 }],
      landmarks: [{ kind: "block h", box: { x1: 2.3, x2: 31.7, y1: 9.3, y2: 15.7 } }],
    });
  });

  it("gives plot_floorplan the registers to colour by their clock's arrival", () => {
    const { workspace } = start(`${BLOCKS}; place_circuit {h/t h/r r}; set_propagated_clock clk`);
    const { tableOf, plot } = workspace.globals;
    const rows = rowsOf(tableOf(() => plot.floorplan({ color: "clock_arrival" })));
    expect(Object.fromEntries(rows.map((row) => [row.Cell, row["clock arrival (ns)"]]))).toMatchObject({
      "h/r": 1,
      r: 0,
    });
  });

  it.each([
    ["r\nh", /cell 7, line 2: There is no leaf cell "h"/],
    ["r r", /two places/],
    [". .", /No cell is named/],
  ])("refuses %j", (rows, message) => {
    expect(refusalOf(() => start(BLOCKS).cell("7", `place_circuit {${rows}}`))).toMatch(message);
  });
});

describe("an answer", () => {
  it("neither sees nor changes the notebook's design", () => {
    const { tcl, number } = start(`${CHAIN}; ${CLOCK}; set_false_path -to out; ${exercise()}`);
    expect(tcl("answer -quiet cut {set_false_path -to b/D}")).toBe("passed");
    expect(number("worst_slack -max")).toBeCloseTo(10 - 4.5, 5);
  });

  it("cannot see the solution's variables, or change the solution", () => {
    const { tcl } = start(exercise("", "set start a; set_false_path -from $start"));
    expect(tcl("answer -quiet cut {set_false_path -from $start}")).toBe("error");
    expect(tcl("answer -quiet cut {proc set_false_path args {}; set_load 0 out}")).toBe("failed");
  });

  it("cannot follow a variation by reading its variable", () => {
    const { printed } = start(exercise("-vary {period 10 8}"));
    expect(printed("answer cut {set_max_delay $period -from a}")).toMatch(/^Did not run.*period/s);
  });

  it("may repeat or add to what is given, and change it only where the solution does", () => {
    const { tcl, printed } = start(exercise("-only setup", "set_clock_uncertainty 1 clk"));
    expect(printed("answer cut {create_clock -name clk -period 9 clk}")).toContain(`what is given: \`${CLOCK}\``);
    expect(tcl(`answer -quiet cut {${CLOCK}; set_clock_uncertainty 1 clk}`)).toBe("passed");
    tcl(exercise("", "set_output_delay -clock clk 2 out"));
    expect(tcl("answer -quiet cut {set_output_delay -clock clk 2.0 [all_outputs]}")).toBe("passed");
    // The given delay is what differs from the solution's, but the student did not write it.
    expect(printed("answer cut {set_load 0 out}")).toMatch(/the output delay differs(?!.*because of)/s);
  });

  it("gets a mistake's advice only if it uses that mistake's commands", () => {
    const { printed } = start(exercise("-mistake {{set_multicycle_path 2 -from a} {No multicycle.}} -only setup"));
    expect(printed("answer cut {set_multicycle_path 2 -through g2/Z}")).toContain("No multicycle.");
    expect(printed("answer cut {set_max_delay 20 -from a}")).toMatch(/^Not yet(?!.*No multicycle)/s);
  });

  it("shows the path that it cuts, and the constraint, but not the solution", () => {
    const { printed, seen } = start(exercise("-hint {Look again.}"), { isNotebook: true });
    const report = printed("answer cut {set_false_path -from [all_registers]}");
    expect(report).toMatch(/from `b\/CK` to `out` needs a setup check.*because of: set_false_path -from \[all_reg/s);
    expect(htmlOf(seen.views[0])).toMatch(/<details.*Look again/);
    expect(seen.views[1].text()).toMatch(/should be timed.*\* b\/Q \(DFF\) 1.000 ns -> out/s);
    expect(report + printed("answer cut {set_load 0 out}")).not.toContain("-from a");
    expect(printed("show_solution cut")).toContain("set_false_path -from a");
  });

  it.each([
    ["\n\nset_false_pat -from a", /cell 3, line 3: .*set_false_pat/],
    ["replace_cell g1 INV; set_false_path -from a", /not change the design/],
    ["read_liberty teaching_slow; set_false_path -from a", /not change the design/],
    [`${CHAIN}; ${CLOCK}`, /not change the design/],
    ["exec true", /may not run programs/],
  ])("%j does not run, and does not stop the notebook", (answer, reason) => {
    const { cell, seen } = start(exercise());
    cell("3", `answer cut {${answer}}`);
    expect(seen.stdout).toMatch(/^Did not run/);
    expect(seen.stdout).toMatch(reason);
  });

  it("is held to the commands allowed", () => {
    const { printed } = start(exercise("-allow set_false_path"));
    expect(printed("answer cut {eval set_disable_timing g1}")).toMatch(/does not allow set_disable_timing/);
  });

  it("has its reports and warnings shown once", () => {
    const { printed, seen } = start(exercise("-vary {unused 1 2 3}"));
    expect(printed("answer cut {set_false_path -from {a z}; puts [worst_slack -max]}")).toMatch(/^8.0\nSolved/);
    expect(seen.warnings).toHaveLength(1);
  });

  it("counts for report_exercises -assert", () => {
    const { tcl } = start(exercise());
    tcl("answer cut {set_false_path -from a}; report_exercises -assert");
    expect(() => tcl("answer cut {}; report_exercises -assert")).toThrow("Not solved: cut");
    expect(() => tcl("answer cat {}")).toThrow(/no exercise "cat"/);
  });
});

describe("an exercise", () => {
  it.each([
    [exercise("-mistake {{set_false_path -to b/D} {No.}}"), /not a wrong answer: it passes/],
    [exercise("-goal met", "set_max_delay 4 -from a"), /does not solve it.*fails its setup check by 0.5 ns/],
    [exercise("-check {return Never.}"), /does not solve it. Never/],
    [exercise("", "set_false_path -from [all_clocks]"), /times no path/],
    [exercise("", "# later"), /sets no constraint/],
    [exercise("-allow set_false"), /not a command/],
    [exercise("-vary period"), /a variable and its values/],
    ["define_exercise x -task t -setup {} -solution {}", /links no design/],
  ])("is refused if it is unsound (%#)", (script, message) => {
    expect(() => start(script)).toThrow(message);
  });

  it("can be written and graded in TypeScript", () => {
    const { course } = testWorkspace().workspace.globals;
    const options = { task: "Two cycles.", setup: `${CHAIN}; create_clock -period $p clk`, vary: { p: [10, 7] } };
    course.exercise("two", { ...options, only: "setup", solution: "set_multicycle_path 2 -from a" });
    expect(course.grade("two", "set_max_delay 20 -from a")).toMatchObject({
      status: "failed",
      failedVariation: { variable: "p", value: "7" },
      faults: [{ kind: "slack", check: "setup", slack: 20 - 4.5, expected: 14 - 4.5 }],
    });
    // @ts-expect-error: cells are not type-checked
    expect(() => course.exercise("x", { ...options, solution: "", hint: "" })).toThrow('no option "hint"');
    // @ts-expect-error: cells are not type-checked
    expect(() => course.exercise("x", { ...options, solution: "", goal: "meet" })).toThrow("same or met");
  });
});

describe("pictures", () => {
  const drawn = ({ workspace: { globals } }: TestWorkspace, draw: (plot: Plot) => void) =>
    rowsOf(globals.tableOf(() => draw(globals.plot)));

  it("plot_window puts both checks in the time of one launch", () => {
    const test = start(
      `make_circuit {input c d; a = DFF(a, c); b = DFF(a, d)}; create_clock -period 6 c; create_clock -period 10 d`,
    );
    // Setup launches at 18 for the edge at 20; hold is between edges that coincide.
    expect(drawn(test, (plot) => plot.window({ to: "b" }))).toEqual([
      { check: "setup", arrival: 19, required: 19.5, slack: 0.5 },
      { check: "hold", arrival: 19, required: expect.closeTo(18.2, 5), slack: expect.closeTo(0.8, 5) },
    ]);
    const gaps = drawn(test, (plot) => plot.edges({ capture: "d", launch: "c" })).map(
      (pair) => pair.capture - pair.launch,
    );
    expect(gaps).toEqual([10 - 0, 10 - 6, 20 - 12, 20 - 18, 30 - 24]);
    expect(test.printed("create_clock -period 6.001 c; plot_edges c d")).toMatch(/Only a part/);
    expect(() => test.tcl("set_false_path -hold -to b; plot_window -to b")).toThrow(/has a hold check/);
  });

  it("plot_balance counts both checks in the same bins", () => {
    const test = start(
      `make_circuit {input clk; a = DFF(c, clk); g = BUF(a) * 9; b = DFF(g9, clk); c = DFF(b, clk)}; ${CLOCK}`,
    );
    // One path of 10 ns and two of 1 ns; 20 ns in at most 40 bins makes them 0.5 wide.
    expect(drawn(test, (plot) => plot.balance({ range: [-5, 15] })).map(Object.values)).toEqual([
      ["setup", 9.5 - 10, 0, 1],
      ["setup", 9.5 - 1, 9, 2],
      ["hold", 0.5, 1, 2],
      ["hold", 9.5, 10, 1],
    ]);
    expect(() => test.tcl("plot_balance -range {3 1}")).toThrow(/the lesser first/);
  });

  it("plot_schematic -outside draws a flip-flop for each port delay", () => {
    const { printed } = start(
      `${CHAIN}; ${CLOCK}; set_input_delay -clock clk -max 3 in; set_input_delay -clock clk -min 1 in`,
    );
    expect(printed("plot_schematic -circuit -outside")).toMatch(
      /sender\/Q \(on clk\) -> input delay.*\(1 to 3 ns\) -> in\n/s,
    );
    expect(printed("plot_schematic -circuit -outside")).not.toContain("receiver");
    expect(printed("set_output_delay -clock clk -clock_fall -max 2 out; plot_schematic -to out -outside")).toMatch(
      /\* output delay \(max 2 ns\) -> receiver\/D \(on clk\)\n\* out -> output delay/,
    );
  });

  it("plot_routes keeps the routes that are cut", () => {
    const test = start(`make_circuit {input clk; r = DFF(x, clk); g = BUF(r) * 2; x = AND(r, g2)}; ${CLOCK}`);
    test.tcl("set_false_path -through g1/Z");
    expect(drawn(test, (plot) => plot.routes())).toMatchObject([
      { through: "r g1 g2 x", arrival: 4, slack: Infinity },
      { through: "r x", arrival: 2, slack: 9.5 - 2 },
    ]);
  });

  it.each([
    ["DFF", "-divide_by 2", true],
    ["DFF", "-divide_by 2 -invert", true],
    ["DFF", "-divide_by 4", false],
    ["DFFN", "-divide_by 2", false],
    ["DFFN", "-edges {4 6 8}", true],
  ])("plot_divider holds a %s against %s", (cell, shape, agrees) => {
    const { printed } = start(`make_circuit {input clk; t = ${cell}(n, clk); n = INV(t)}; ${CLOCK}`);
    const text = printed(`create_generated_clock -name half -source clk ${shape} t/Q; plot_divider half`);
    expect(text).toContain(agrees ? "half is declared" : "half is not declared");
  });

  it("explain_path does not offer -divide_by for a divider on the falling edge", () => {
    const { printed } = start(`make_circuit {input clk; t = DFFN(n, clk); n = INV(t); r = DFF(r, t)}; ${CLOCK}`);
    expect(printed("explain_path -to r/D")).toMatch(/create_generated_clock .* -edges /);
  });

  it("are valid for JupyterLab's Vega-Lite", () => {
    const { seen } = start(
      `make_circuit {input clk; t = DFF(n, clk); n = INV_X1(t); r = DFF(r, t)}; ${CLOCK}
       create_generated_clock -name half -source clk -divide_by 2 t/Q
       plot_window -to t; plot_routes; plot_routes -waveforms; plot_balance; plot_edges clk half; plot_divider half; plot_delay_table n`,
      { isNotebook: true },
    );
    expect(seen.views.map(expectValidChart)).toHaveLength(7);
  });

  it("plot_delay_table finds the slew and the load", () => {
    const { printed } = start(
      "make_circuit {input a; u = INV_X4(a); output z = u}; set_input_transition 1 a; set_load 3 z",
    );
    expect(printed("plot_delay_table u")).toMatch(
      `u takes ${0.2 + 1 / 2 + (2 * 3) / 4} ns, with an input slew of 1 ns`,
    );
    expect(printed("plot_delay_table u")).toMatch(/extrapolated/);
  });
});
