import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import type { PowerTables } from "../../../lib/api/power.ts";
import { defined } from "../../support/defined.ts";
import { numbersOf, rowsOf } from "../../support/views.ts";
import { benches, byName, library } from "./support.ts";

const { file, bench } = benches();
const NETLIST = `module inner (input i, output o); BUF b (.A(i), .Y(o)); endmodule
module top (input clk, input a, input b, input [1:0] bus, output y, output q, output t);
  wire n, gated;
  AND g (.A(a), .B(b), .Y(n));
  inner m (.i(n), .o(y));
  AND gate (.A(clk), .B(bus[0]), .Y(gated));
  DFF r (.CK(gated), .D(n), .Q(q));
  TRI t0 (.A(a), .E(bus[1]), .Y(t)); TRI t1 (.A(b), .E(bus[0]), .Y(t));
endmodule`;
const LOAD = `read_liberty ${file("round.lib", library())}; read_verilog ${file("top.v", NETLIST)}; link_design top
  create_clock -period 10 clk`;
const ACTIVITY = `set_switching_activity -toggle_rate 0.02 -static_probability 0.5 a
  set_switching_activity -toggle_rate 4 -period 100 -static_probability 0.25 b
  set_switching_activity -toggle_rate 0 -static_probability 0.5 {bus[*]}`;
const near = (value: number) => expect.closeTo(value, 6);
const microwatts = (row?: Record<string, number>) =>
  ["internal", "switching", "leakage"].map((part) => defined(row)[part] * 1e6);

describe("activity", () => {
  it("warns when much of the power rests on propagated glitches", () => {
    const warnings = (rate: number) =>
      bench(`${LOAD}; set_power_activity -input -activity ${rate}; report_power`).seen.warnings.join();
    // An AND of two even inputs toggles as often as each of them.
    expect(warnings(0.9)).not.toContain("more than one toggle");
    expect(warnings(1.5)).toContain("more than one toggle");
  });

  it("propagates through logic, gated clocks, registers and three-state buses", () => {
    const { power } = bench(`${LOAD}; ${ACTIVITY}`);
    // n: 0.02 × P(b) + 0.04 × P(a). gated: 2/10 × P(enable). t: each driver's rate for the half that it drives.
    expect(byName(power.activity(), "toggleRate", "net")).toMatchObject({
      ...{ clk: near(0.2), n: near(0.025), y: near(0.025), gated: near(0.1), t: near(0.03) },
      q: expect.closeTo(0.025, 4),
    });
    expect(byName(power.activity(), "probability", "net")).toMatchObject({ n: near(0.125), t: near(0.375) });
  });

  it("lets no register toggle faster than its clock samples", () => {
    const { tcl } = bench(
      `${LOAD}; ${ACTIVITY}; set_switching_activity -toggle_rate 5 -static_probability 0.2 [get_nets n]`,
    );
    // 0.05 gated cycles per ns × 2 × 0.2 × 0.8.
    expect(Number(tcl("get_property [get_ports q] toggle_rate"))).toBeCloseTo(0.016, 5);
  });

  it.each([
    ["", 0.01],
    ["set_power_activity -input -activity 0.4", 0.04],
    ["set_power_activity -input -density 0.03", 0.03],
    ["set_power_activity -global -activity 0.7", 0.07],
    ["set_power_activity -global -activity 0.7; set_power_activity -pins m/b/Y -density 0.09", 0.07],
    ["set_power_activity -global -activity 0.7; set_case_analysis 0 b", 0],
    ["set_power_activity -pins m/i -density 0.09", 0.09],
    ["set_power_activity -pins m/b/A -density 0.09", 0.09],
    ["set_power_activity -pins m/b/A -density 0.09; unset_power_activity -pins m/b/A", 0.01],
    ["set_switching_activity -toggle_rate 0.6 -base_clock clk -type inputs", 0.06],
    ["set_switching_activity -toggle_rate 3 -type outputs; reset_switching_activity", 0.01],
    ["set_case_analysis 0 b", 0],
  ])("gives an output the rate that follows from %j", (command, rate) => {
    expect(Number(bench(`${LOAD}; ${command}`).tcl("get_property [get_ports y] toggle_rate"))).toBeCloseTo(rate, 6);
  });

  it("is not set on clocks and outputs by a list of all ports", () => {
    const { tcl, seen } = bench(`${LOAD}; set_power_activity -input_ports [get_ports *] -activity 0.4`);
    expect(tcl("lmap port {clk a} {get_property [get_ports $port] toggle_rate}")).toBe("0.2 0.04");
    expect(seen.warnings.join()).toMatch(/clock ports and outputs are left out: clk/);
  });

  it.each([
    [
      "set_switching_activity -toggle_rate 0.01 [all_inputs]",
      /with the activity that was set it has a mean period of 200 ns/,
    ],
    [`${ACTIVITY}; set_power_activity -global -activity 0.1`, /-global overrides the activity .* 4 signals/],
    ["set_voltage 1.8 -object_list VCC", /VCC, which is no supply of the design/],
  ])("warns of a setting that may not do what was meant: %#", (commands, warning) => {
    expect(bench(`${LOAD}; ${commands}; report_power`).seen.warnings.join()).toMatch(warning);
  });

  it("belongs to the cell that set it", () => {
    const { cell, tcl } = bench();
    cell("load", LOAD);
    cell("set", "set_switching_activity -toggle_rate 0.5 a");
    cell("set", "set_switching_activity -toggle_rate 0.5 b");
    expect(tcl("list [get_property [get_ports a] toggle_rate] [get_property [get_ports b] toggle_rate]")).toBe(
      "0.01 0.5",
    );
  });
});

describe("power", () => {
  it("sums state-dependent internal and leakage power, and switching power", () => {
    const { power, printed } = bench(`${LOAD}; ${ACTIVITY}`);
    const gate = rowsOf(power.cells()).find(({ name }) => name === "g");
    // Internal: 1 pJ × 0.02 × P(!B), then 2 pJ × 0.005 + 6 pJ × 0.02 for the toggles that each input causes.
    // Switching: ½ × 0.02 pF × 4 V² × 0.025. Leakage: 10 × 0.125 + 4 × 0.5 + 2 × 0.375 for the other states.
    expect(microwatts(gate)).toEqual([15 + 130, 1, 4].map((figure) => expect.closeTo(figure, 3)));
    expect(numbersOf(power.terms("g"), "watts").reduce((sum, watts) => sum + watts)).toBeCloseTo(150e-6, 9);
    expect(printed("report_power -instances g")).toContain("   1.45e-04   1.00e-06   4.00e-06   1.50e-04 g\n");
    expect(printed("report_power_calculation g")).toContain("g (AND) draws 150 µW");
  });

  it("is summed by group, module and clock", () => {
    const { power, printed } = bench(`${LOAD}; ${ACTIVITY}`);
    expect(byName(power.groups(), "cells")).toEqual({ Sequential: 1, Combinational: 4, Clock: 1, Macro: 0, Pad: 0 });
    // The buffer: 2 pJ × 0.025, no load, 1 µW of leakage.
    expect(byName(power.modules(), "total")).toEqual({
      m: expect.closeTo(51e-6, 9),
      top: expect.closeTo(power.total().total, 12),
    });
    expect(byName(power.clocks(), "cells")).toEqual({ clk: 2, "no clock": 4 });
    expect(JSON.parse(printed("report_power -format json")).Sequential.internal).toBe(1e-4);
  });

  it("follows set_voltage and set_annotated_power", () => {
    const { power, tcl } = bench(`${LOAD}; ${ACTIVITY}; set_voltage 1 -object_list VDD`);
    const gate = () => microwatts(rowsOf(power.cells()).find(({ name }) => name === "g"));
    expect(gate()).toEqual([145 / 4, 1 / 4, 4 / 2].map((figure) => expect.closeTo(figure, 3)));
    tcl("set_voltage 2 -cell g -pg_pin_name VDD; set_annotated_power -internal_power 7e-6 g");
    expect(gate()).toEqual([7, 1, 4].map((figure) => expect.closeTo(figure, 3)));
  });

  it("warns of cells that have no power data", () => {
    const bare = library().replace(
      "cell_leakage_power : 1; pin (A) { direction : input; capacitance : 0.01;  } pin (E)",
      "pin (A) { direction : input; } pin (E)",
    );
    const { seen } = bench(
      `${LOAD.replace(/read_liberty .*?;/, `read_liberty ${file("bare.lib", bare)};`)}; report_power`,
    );
    expect(seen.warnings.join()).toMatch(/No library gives internal or leakage power for TRI/);
  });
});

describe("recorded activity", () => {
  const VCD = `$timescale 1 ns $end
$scope module tb $end $var reg 1 ! a $end
$scope module dut $end
$var wire 1 ! a $end $var wire 2 "# bus [1:0] $end $var real 64 % delay $end
$scope module m $end $scope module b $end $var wire 1 & Y $end $upscope $end $upscope $end
$upscope $end $upscope $end
$enddefinitions $end
#0 $dumpvars 0! bx "# x& r1.5 % $end
#10 1! b1 "#
#30 0! b10 "# 1&
#60 1!
#100
`;
  const SAIF = (
    toggles: number | string,
  ) => `(SAIFILE (SAIFVERSION "2.0") (DESIGN "a (b)") (DIVIDER . ) (TIMESCALE 10 ps) (DURATION 10000)
  // A comment )
  (INSTANCE "top" tb.dut (PORT (a (T0 4000) (T1 6000) (TC ${toggles}) (IG 2)) (bus\\[1\\] (T1 100) (TC 1)))))`;
  const rates = ({ power }: { power: PowerTables }) => byName(power.activity(), "toggleRate", "net");

  it.each([
    ["plain", VCD],
    ["gzipped", gzipSync(VCD)],
    ["as UTF-16 with CRLF", Buffer.from(`\ufeff${VCD.replaceAll("\n", "\r\n")}`, "utf16le")],
  ])("is read from a VCD, %s, whose scope is found", (_, content) => {
    const made = bench(`${LOAD}; read_vcd ${file("run.vcd", content)}`);
    // From x counts as half a toggle; b1 is 01.
    expect(rates(made)).toMatchObject({ a: near(0.03), "bus[1]": near(0.015), "bus[0]": near(0.015), y: near(0.005) });
    expect(byName(made.power.activity(), "probability", "net")).toMatchObject({ a: near(0.6), "bus[0]": near(0.2) });
    expect(made.printed("report_switching_activity")).toMatch(/^4 of \d+ nets annotated/);
  });

  it("warns of a simulated clock that is not the defined one", () => {
    const warnings = (toggles: number) =>
      bench(
        `${LOAD}; read_saif ${file("clock.saif", SAIF(toggles).replace("(a (", "(clk ("))}; report_power`,
      ).seen.warnings.join();
    // 100 ns hold 20 edges of a clock of 10 ns.
    expect(warnings(20)).not.toContain("Clock clk");
    expect(warnings(10)).toContain("Clock clk has a period of 10 ns, but in the SAIF it has a mean period of 20 ns");
  });

  it("is counted within windows", () => {
    const { tcl } = bench(`${LOAD}; read_vcd -strip_path tb/dut -time {{20 40} {50 70}} ${file("run.vcd", VCD)}`);
    expect(tcl("lmap key {toggle_count static_probability} {get_property [get_ports a] $key}")).toBe("2.0 0.5");
  });

  it("is read from SAIF files, and merged by weight", () => {
    const [idle, busy] = [file("idle.saif", SAIF(10)), file("busy.saif.gz", gzipSync(SAIF(50)))];
    expect(rates(bench(`${LOAD}; read_saif -scope tb/dut ${idle}`))).toMatchObject({
      a: near(0.1),
      "bus[1]": near(0.01),
    });
    expect(
      rates(bench(`${LOAD}; merge_saif -input_list {-input ${idle} -weight 75 -input ${busy} -weight 25}`)).a,
    ).toBeCloseTo(0.2, 6);
  });

  it("refuses a wrong scope, an empty window and damage, saying where, and changes nothing", () => {
    const made = bench(LOAD);
    expect(() => made.tcl(`read_vcd -scope tb/uut ${file("run.vcd", VCD)}`)).toThrow(/has no scope tb\/uut/);
    expect(() => made.tcl(`read_vcd -time {200 300} ${file("run.vcd", VCD)}`)).toThrow(/No simulated time/);
    expect(() => made.tcl(`read_vcd ${file("bad.vcd", VCD.replace("#60 1!", "#60 1?"))}`)).toThrow(
      /bad.vcd:11: .*no \$var declares/,
    );
    expect(() => made.tcl(`read_saif ${file("bad.saif", SAIF("many"))}`)).toThrow(/bad.saif:3: TC of a is not a count/);
    expect(rates(made).a).toBeCloseTo(0.01, 6);
  });
});
