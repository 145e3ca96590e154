import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { randomCircuit, verilogText } from "../../support/circuits.ts";
import { BASE_SDC, designFolder, differingSlacks, slacksOf } from "../../support/designs.ts";
import { seededRandom } from "../../support/random.ts";
import { randomCommand, randomConstraints, sdcCommands } from "../../support/random-sdc.ts";

const { open, path, file } = designFolder();

function expectRoundTrip(sdc: string, options = {}, label = "") {
  const first = open(sdc, options);
  const written = first.printed("write_sdc");
  const second = open(`read_sdc {${file(written)}}`, options);
  expect(differingSlacks(slacksOf(first.session), slacksOf(second.session)), label).toEqual([]);
  expect(second.printed("write_sdc").split("\n").sort(), label).toEqual(written.split("\n").sort());
  return { written, warnings: second.seen.warnings };
}

test("write_sdc then read_sdc keeps every slack of random circuits", () => {
  for (let seed = 0; seed < Number(process.env.EDGEWISE_SEEDS ?? 30); seed++) {
    const random = seededRandom(seed);
    const circuit = randomCircuit(random, { latches: seed % 2 });
    const commands = [
      ...sdcCommands(randomConstraints(random, circuit)),
      ...Array.from({ length: 14 }, () => randomCommand(random, circuit)),
    ];
    expectRoundTrip(commands.join("\n"), { verilog: verilogText(circuit) }, `seed ${seed}`);
  }
});

/** Each is written back as it stands here. */
const CANONICAL = `set sta_crpr_enabled 0
set edgewise_uncertainty_between_clocks {0.01 0.02}
set_delay_calculator lumped_cap
set_operating_conditions -analysis_type bc_wc
set_wire_load_mode top
create_clock -name {two words} -period 2 -waveform {0.5 1} -add -comment {a $b [c]} [get_ports {clk2}]
create_generated_clock -name E -source [get_ports {clk}] -master_clock [get_clocks {C}] -edges {1 2 5} -edge_shift {0 0.1 0} -invert -add [get_pins {div/Q}]
set_clock_latency 0.1 -source -late -max -clock [get_clocks {C}] [get_ports {clk}]
set_propagated_clock [get_pins {tree/Z}]
set_clock_transition 0.05 -fall [get_clocks {two\\ words}]
set_clock_uncertainty 0.1 -rise_from [get_clocks {C}] -to [get_clocks {D}] -setup
set_system_jitter 0.01
set_input_jitter [get_clocks {C}] 0.02
set_sense -stop_propagation -clocks [get_clocks {E}] [get_pins {slowed/CK}]
set_sense -type data -stop_propagation [get_pins {div_inv/A}]
set_clock_groups -name apart -asynchronous -allow_paths -group [get_clocks {C H}] -group [get_clocks {D}]
set_input_delay 0.3 -clock [get_clocks {C}] -clock_fall -reference_pin [get_pins {a0/CK}] -min [get_ports {sel}]
set_logic_dc [get_ports {sel}]
set_disable_timing -from A -to Z [get_lib_cells {planes/XOR1}]
set_disable_timing [get_lib_pins {planes/OR1/B}]
set_false_path -hold -rise -from [list [get_clocks {D}] [get_cells {a0}]] -fall_through [get_nets {x[0]}] -through [get_pins {u/s/d[0]}]
set_multicycle_path 2 -setup -start -to [get_pins {u/s/r[1]/D}]
set_max_delay 0.7 -datapath_only -to [get_cells {flat/reg}]
group_path -name outs -weight 2 -to [get_ports {other}]
set_clock_gating_check -high [get_cells {mux}]
set_clock_gating_check -setup 0.1 -rise [get_cells {mux}]
set_disable_inferred_clock_gating [get_cells {mux}]
set_data_check 0.1 -from [get_pins {mux/A}] -fall_to [get_pins {mux/B}] -hold
set_max_time_borrow 0.1 [get_cells {hold}]
set_min_pulse_width 0.3 -low
set_max_transition 0.3 -clock_path -rise [get_clocks {C}]
set_max_capacitance 0.2 [current_design]
set_min_capacitance 0.001 [get_ports {sel}]
set_max_fanout 8 [get_ports {sel}]
set_driving_cell -lib_cell NAND1 -library planes -pin Z -from_pin B -input_transition_rise 0.1 -multiply_by 2 -max [get_ports {sel}]
set_load 0.01 -wire_load -min [get_ports {other}]
set_port_fanout_number 3 [get_ports {other}]
set_fanout_load 2 [get_ports {other}]
set_load 0.02 -subtract_pin_load [get_nets {s0}]
set_resistance 0.5 -max [get_nets {s1}]
set_ideal_network -no_propagate [get_ports {din[0]}]
set_ideal_latency 0.1 [get_ports {din[0]}]
set_ideal_transition 0.1 -rise [get_ports {din[0]}]
set_timing_derate 0.05 -late -cell_delay -increment -data [get_cells {u}]
set_assigned_check 0.2 -setup -from [get_pins {sum/CK}] -to [get_pins {sum/D}]
set_assigned_transition 0.2 [get_pins {slow0/Z}]
set_max_area 100
set_max_dynamic_power 5 mW
create_voltage_area -name low -coordinate {0 0 10 10} [get_cells {u}]
set_level_shifter_threshold -voltage 0.1
set_voltage 0.9 -min 1.1 -object_list VDD`;

test("every kind of constraint is written back", () => {
  const { written, warnings } = expectRoundTrip(BASE_SDC + CANONICAL);
  expect(CANONICAL.split("\n").filter((line) => !written.includes(`${line}\n`))).toEqual([]);
  expect(warnings).toEqual([]);
});

test("awkward names stay names", () => {
  const names = ["a*", "a?", "ab", "[exit]", "$x", "{", "}{", 'q"', "-to", "u/r", "back\\slash", "x;y", "é"];
  const registers = names.map((name) => `DFF \\${name} (.CK(clk), .D(d), .Q());`);
  const verilog = `module m (c, d); input c, d; DFF r (.CK(c), .D(d), .Q()); endmodule
    module top (clk, d); input clk, d; m u (.c(clk), .d(d)); ${registers.join("\n")} endmodule`;
  const sdc = `create_clock -name {[exit] $x} -period 1 clk; set_input_delay 0 -clock [all_clocks] d
    foreach pin [all_registers -data_pins] { set_max_delay [incr limit] -to $pin }`;
  const { written, warnings } = expectRoundTrip(sdc, { verilog });
  expect(written.match(/^set_max_delay/gm)).toHaveLength(names.length + 1);
  expect(warnings).toEqual([]);
});

test("figures are in the user's units, rounded if asked", () => {
  const { printed } = open("create_clock -name C -period 1.23456 clk; set_cmd_units -time ps");
  expect(printed("write_sdc -digits 1")).toMatch(/set_units -time ps .*\ncreate_clock -name C -period 1234\.6 /);
});

test("an older version gets its own spelling, and a warning for what it lacks", () => {
  const { printed, seen } = open(`${BASE_SDC}set_sense -positive tree/Z; set_min_pulse_width 0.1`);
  const text = printed("write_sdc -version 1.7");
  expect(text).toContain("\nset_clock_sense -positive");
  expect(text).toContain("\n# Not in SDC 1.7: set_min_pulse_width");
  expect(seen.warnings).toEqual([expect.stringContaining('has no "set_min_pulse_width"')]);
});

test("compresses, reads that back, and never writes over an input", () => {
  const input = file(BASE_SDC);
  const { tcl, session } = open(`read_sdc {${input}}`);
  const target = path();
  tcl(`write_sdc -compress gzip {${target}}`);
  expect(gunzipSync(readFileSync(target)).toString()).toContain("create_generated_clock -name H");
  expect(slacksOf(open(`read_sdc {${target}}`).session)).toEqual(slacksOf(session));
  expect(() => tcl(`write_sdc {${input}}`)).toThrow(/is an input/);
});
