import { describe, expect, it } from "vitest";
import { slacksOf } from "../../support/designs.ts";
import { SMALL_LIBRARY } from "../../support/netlists.ts";
import { CLOCK, PIPE, roundDesigns } from "../../support/round-cells.ts";
import { testWorkspace } from "../../support/workspace.ts";

const { load, file } = roundDesigns();

function slacks(cells: string, sdc: string) {
  const all = Object.entries(slacksOf(load(cells, `${CLOCK}${sdc}`).session));
  return Object.fromEntries(all.map(([name, slack]) => [name, Number(slack.toFixed(5))]));
}

const NESTED = `module inner (ck, d, q); input ck, d; output q;
  BUF g (.A(d), .Z(n)); DFF r (.CK(ck), .D(n), .Q(rq)); INV i (.A(ck), .Z(ckn));
  BUF s0 (.A(rq), .Z(s0z)); BUF s1 (.A(s0z), .Z(s1z)); BUF s2 (.A(s1z), .Z(s2z)); BUF s3 (.A(s2z), .Z(s3z));
  LATCH l (.G(ckn), .D(s3z), .Q(q));
endmodule
module top (clk); input clk; DFF a (.CK(clk), .Q(aq)); inner u (.ck(clk), .d(aq)); endmodule`;

describe("a path with no clock", () => {
  it("is not timed from an input delay, and the first report says so", () => {
    const { printed, seen } = load(PIPE, `${CLOCK}set_input_delay 0.4 in`);
    expect(printed("report_checks -to a/D")).toContain("No paths found");
    expect(seen.warnings.join()).toContain("an input delay with no clock is timed only under");
  });

  it.each([
    ["set edgewise_strict_checks 1; set_input_delay 0.4 in", 2 - 0.4 - 0.1],
    ["set sta_input_port_default_clock 1; set_input_delay 0.4 in", 2 - 0.4 - 0.1],
    ["set sta_input_port_default_clock 1", 2 - 0.1],
    ["set_input_delay 0.4 in; set_max_delay 1 -from in", 1 - 0.4 - 0.1],
  ])("is timed under %s", (sdc, slack) => expect(slacks(PIPE, sdc)["setup a/D"]).toBeCloseTo(slack, 5));

  it("gets no hold check from a max delay in mid-path", () =>
    expect(slacks(PIPE, "set_max_delay 1 -from a/Q -to b/D")).toEqual({ "setup b/D": 0.5 }));
});

it("a probe leaves the paths through its pin timed", () => {
  // 0.3 + 0.2 to g0/Z; 0.7 to b/D, against 2 - 0.1 and 0.05.
  expect(slacks(PIPE, "set_max_delay 1 -to g0/Z")).toEqual({ "setup g0/Z": 0.5 });
  expect(slacks(PIPE, "set_max_delay 1 -probe -to g0/Z")).toEqual({
    "setup g0/Z": 0.5,
    "setup b/D": 1.2,
    "hold b/D": 0.65,
  });
  expect(slacks(PIPE, "set_max_delay 1 -probe -from g0/Z")).toEqual({ "setup b/D": 0.7, "hold b/D": 0.65 });
});

it("an input delay inside the design replaces what arrives there", () => {
  expect(slacks(PIPE, "set_input_delay 0.1 -clock C g0/Z")).toEqual({ "setup b/D": 1.6, "hold b/D": 0.25 });
  expect(slacks(PIPE, "set_input_delay 0.1 -clock C a/Q")).toEqual({ "setup b/D": 1.4, "hold b/D": 0.45 });
});

describe("a constraint on a module or its pin reaches the cells", () => {
  it.each([
    ["set_input_delay 1 -clock C u/d", "setup u/r/D", 2 - 1 - 0.2 - 0.1],
    ["set_output_delay 1 -clock C u/d", "setup a/Q", 2 - 1 - 0.3],
    // The latch opens at 1, and its data comes at 0.3 + 4 * 0.2.
    ["set_max_time_borrow 0.04 [get_cells u]", "setup u/l/D", 1 + 0.04 - 1.1],
    ["set_max_time_borrow 0.04 [current_design]", "setup u/l/D", 1 + 0.04 - 1.1],
  ])("%s", (sdc, end, slack) => expect(slacks(NESTED, sdc)[end]).toBeCloseTo(slack, 5));

  it("set_false_path -through the module cuts what ends inside it", () =>
    expect(slacks(NESTED, "set_false_path -through [get_cells u]")).not.toHaveProperty("setup u/r/D"));
});

it.each([
  ["set_clock_latency -source 0.1 [get_pins u/r/CK]", /-source has no effect on "u\/r\/CK"/],
  ["set_min_pulse_width 0.1 [get_ports clk]", /"clk" has no such check/],
  ["set_max_time_borrow 0.1 [get_pins u/ck]", /"u\/ck" has no such check/],
  ["set_ideal_latency 0.1 a/Q", /no effect while no network is ideal/],
  ["set_driving_cell -lib_cell WEAK clk; unset_input_transition clk", /nothing of that kind/],
  ["set sta_pocv_mode normal", /no statistical timing/],
])("%s says that it does nothing", (sdc, warning) =>
  expect(load(NESTED, `${CLOCK}${sdc}`).seen.warnings).toEqual([expect.stringMatching(warning)]),
);

it("gates in parallel share their load by their strength", () => {
  // 10 and 2 ns/pF in parallel are 10/6 ns/pF, here into 0.06 pF.
  const cells = "DFF a CK=clk Q=aq; WEAK w I=aq Z=out; STRONG s I=aq Z=out";
  const found = slacks(cells, "set_output_delay 0 -clock C out; set_load 0.06 out");
  expect(found).toEqual({ "setup out": 2 - 0.5, "hold out": 0.5 });
});

it("derates the capturing clock like the launching one under bc_wc, unless the checks are strict", () => {
  const cells = "BUF ca A=clk Z=x; BUF cb A=clk Z=y; DFF a CK=x Q=aq; DFF b CK=y D=aq";
  const sdc = `set_propagated_clock C; set_operating_conditions -analysis_type bc_wc
    set_timing_derate -early 0.5; set_timing_derate -late 2`;
  // The data comes at 2 * (0.2 + 0.3).
  expect(slacks(cells, sdc)["setup b/D"]).toBeCloseTo(2 + 2 * 0.2 - 0.1 - 1, 5);
  expect(slacks(cells, `${sdc}; set edgewise_strict_checks 1`)["setup b/D"]).toBeCloseTo(2 + 0.5 * 0.2 - 0.1 - 1, 5);
});

describe("a wire load model", () => {
  const model = (name: string, capacitance: number) =>
    `wire_load (${name}) { capacitance : ${capacitance}; resistance : 0; slope : 1; fanout_length (1, 1); }`;
  const library = file(
    SMALL_LIBRARY.replace("type (four)", `${model("wide", 0.1)} ${model("narrow", 0.01)} type (four)`),
  );
  const verilog = file(`module inner (a); input a; BUF x (.A(a), .Z(own)); BUF y (.A(a)); BUF z (.A(own)); endmodule
    module top (a); input a; BUF d (.A(a), .Z(n)); inner u (.a(n)); endmodule`);

  it.each([
    ["top", 2 * 0.1, 0.1],
    ["enclosed", 2 * 0.1, 0.01],
    // One load, the module's pin, outside; two inside.
    ["segmented", 0.1 + 2 * 0.01, 0.01],
  ])("in mode %s", (mode, crossing, inside) => {
    const { tcl, session } = testWorkspace();
    tcl(`read_liberty {${library}}; read_verilog {${verilog}}; link_design top; set_wire_load_mode ${mode}
      set_wire_load_model -name wide; set_wire_load_model -name narrow [get_cells u]`);
    const wire = (pin: string) => session.timing().loading(session.netlist.findPin(pin), 0, 1).wireCapacitance;
    expect([wire("d/Z"), wire("u/x/Z")]).toEqual([expect.closeTo(crossing, 6), expect.closeTo(inside, 6)]);
  });
});

it("a report may start at a register's output, though an exception may not", () => {
  const { tcl } = load(PIPE, `${CLOCK}set_false_path -from a/Q`);
  const edgesFrom = (option: string) =>
    tcl(`lmap path [find_timing_paths ${option} -endpoint_path_count 9] { $path end_transition }`);
  expect([edgesFrom("-from a/Q").length, edgesFrom("-rise_from a/Q"), edgesFrom("-from a/QN")]).toEqual([3, "v", ""]);
});

it("the slack at a pin of a path with no clock is not that of another path", () => {
  const { printed } = load("DFF a CK=clk Q=aq; AND g A=aq B=in Z=n; DFF b CK=clk D=n", CLOCK);
  expect(printed("report_slack b/D")).toBe(" r INF:INF f INF:INF\n (C ^) r 0.45:1.40 f 0.45:1.40\n");
});
