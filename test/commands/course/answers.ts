/** Answers that a student might give. Each wrong one has the words that its grade must contain. */
const BOARD_INPUT = "set_input_delay -clock clk -max 4 in; set_input_delay -clock clk -min 1.5 in";
const DERATES = "set_timing_derate -early 0.9; set_timing_derate -late 1.1";

const budget = (...[aOut, bIn, bOut, cIn]: (number | string)[]) => `
  set_output_delay -clock clk ${aOut} a_out; set_input_delay -clock clk ${bIn} b_in
  set_output_delay -clock clk ${bOut} b_out; set_input_delay -clock clk ${cIn} c_in`;

interface Answers {
  readonly right: readonly string[];
  readonly wrong: Readonly<Record<string, RegExp>>;
  readonly slacks?: { readonly setup?: number; readonly hold?: number };
}

export const ANSWERS: Readonly<Record<string, Answers>> = {
  fastest_clock: {
    right: ["create_clock -period 7.5 clk", "create_clock -name core -period [expr {1 + 6 + 0.5}] -waveform {1 2} clk"],
    slacks: { setup: 0, hold: 7 - 0.2 },
    wrong: {
      "create_clock -name c -period 7.0 [get_ports clk]": /slack is -0.5 ns and should be 0 ns.*a setup time sooner/s,
      "create_clock -period 7.6 clk": /too loosely/,
    },
  },
  slowest_path: {
    right: ["create_clock -period 5.5 clk", "set period [expr 11 / 2.]; create_clock -per $period [get_ports c*]"],
    slacks: { setup: 0, hold: 2 - 0.2 },
    wrong: { "create_clock -period 9 clk": /added the two stages/ },
  },
  bus: {
    right: [
      "set_input_delay -clock clk 2 [get_ports data]",
      "foreach bit {0 1 2 3} {set_input_delay 2 -clock clk data\\[$bit\\]}",
    ],
    slacks: { setup: 10 - 0.5 - 2, hold: 1 - 0.2 },
    wrong: {
      "set_input_delay -clock clk 2 [get_ports da*]": /from `data_valid` to `flag\/D` should have no setup check/,
    },
  },
  one_bank: {
    right: ["set_max_delay 3 -to [get_cells back/r?]", "set_max_delay 3 -from [get_cells front/*]"],
    slacks: { setup: 3 - 0.5 - 1, hold: 1 - 0.2 },
    wrong: { "set_max_delay 3 -to [get_cells -hierarchical r?]": /too strictly.*front\/r.\/D.*both banks/s },
  },
  duty_cycle: {
    right: ["create_clock -period 10 -waveform {0 5.5} clk", "create_clock -period 10 -waveform {1 7.5} clk"],
    wrong: {
      "create_clock -period 10 -waveform {0 6.6} clk": /to `last\/D` fails its setup check by 0.1 ns/,
      "create_clock -period 11 clk": /must stay 10 ns/,
      "create_clock -period 10 {first/CK last/CK}; create_clock -period 10 -waveform {1 6} middle/CK": /at the port/,
    },
  },
  fastest_shape: {
    right: ["create_clock -period 9 -waveform {0 5.5} clk", "create_clock -period 9 -waveform {2 7.5} clk"],
    slacks: { setup: 0, hold: 3.5 + 5 - 0.2 },
    wrong: { "create_clock -period 9 clk": /slack is -1 ns and should be 0 ns/ },
  },
  falling_divider: {
    right: [
      "create_generated_clock -source toggle/CK -edges {2 4 6} toggle/Q",
      "create_generated_clock -source clk -edges {2 4 6} -invert toggle/Q",
    ],
    slacks: { setup: 5 - 0.5 - 7 },
    wrong: {
      "create_generated_clock -source clk -edges {1 3 5} toggle/Q": /rising at 0 and falling at 10.*always starts/s,
      "create_generated_clock -source clk -edges {2 3 6} toggle/Q": /rising at 5 and falling at 10/,
      "create_clock -period 20 -waveform {5 15} toggle/Q": /right while period is 10.*period = 8/s,
    },
  },
  ripple: {
    right: [
      "create_generated_clock -source clk -divide_by 2 t1/Q; create_generated_clock -source t2/CK -divide_by 2 t2/Q",
      "create_generated_clock -source clk -edges {1 3 5} t1/Q; create_generated_clock -source clk -divide_by 4 -invert t2/Q",
    ],
    wrong: {
      "create_generated_clock -source clk -divide_by 4 t2/Q": /from `send\/CK` to `launch\/D` needs a setup check/,
    },
  },
  clock_mux: {
    right: [
      `foreach clock {fast slow} {create_generated_clock -name my_$clock -source $clock -master $clock -combinational -add pick/Z}
       set_clock_groups -logically_exclusive -group my_fast -group my_slow`,
      `set_false_path -from [get_clocks fast] -through g1/Z -to [get_clocks slow]
       set_false_path -from [get_clocks slow] -through g1/Z -to [get_clocks fast]`,
    ],
    slacks: { setup: 2 - 0.5 - 3, hold: 3 - 0.2 },
    wrong: {
      "set_clock_groups -asynchronous -group fast":
        /from `send\/CK` to `receive\/D` needs a setup check.*clock groups/s,
      "set_sense -type clock -stop_propagation pick/B": /With slow_period = 4.*too loosely/s,
    },
  },
  two_crystals: {
    right: ["set_clock_groups -asynchronous -group slow", "set_false_path -to {there1/D back1/D}"],
    slacks: { setup: 6 - 0.5 - 1, hold: 1 - 0.2 },
    wrong: { "set_false_path -from request": /`back1\/D` should have no setup check.*has a direction/s },
  },
  hidden_hold: {
    right: ["set_propagated_clock [all_clocks]", "set_propagated_clock [get_ports clk]"],
    slacks: { setup: 10 + 2 - 0.5 - 2, hold: 2 - 0.2 - 2 },
    wrong: { "set_clock_latency 4 capture/CK; set_clock_latency 2 launch/CK": /branch_length = 3.*written by hand/s },
  },
  margins: {
    right: [
      `set_clock_uncertainty -setup 0.3 clk; ${DERATES}`,
      `${DERATES}; set_clock_uncertainty -setup 0.3 -from clk -to clk`,
    ],
    slacks: { setup: 10 + 4 * 0.9 - 0.5 - 0.3 - 4 * 1.1 + 0.4, hold: 4 * 0.9 - 4 * 1.1 - 0.2 + 0.4 },
    wrong: { [`set_clock_uncertainty 0.3 [all_clocks]; ${DERATES}`]: /hold slack is -0.9 ns.*cannot jitter/s },
  },
  board: {
    right: [
      `${BOARD_INPUT}; set_output_delay -clock clk -max 3 out; set_output_delay -clock clk -min -0.5 out`,
      `create_clock -name board -period 10
       set_input_delay -clock board 4 in; set_input_delay -clock board -min 1.5 in
       set_output_delay -clock board 3 out; set_output_delay -clock board -min -0.5 out`,
    ],
    slacks: { setup: 10 - 0.5 - 2 - (3 + 1), hold: 2 + 0.5 - 1 },
    wrong: {
      [`${BOARD_INPUT}; set_output_delay -clock clk -max 3 out; set_output_delay -clock clk -min 0.5 out`]:
        /to `out` is checked too loosely. Its hold slack is 2.5 ns and should be 1.5 ns: the output delay differs/,
    },
  },
  late_sender: {
    right: [
      "set_input_delay -clock clk -max 5 in; set_input_delay -clock clk -min 2.5 in",
      `create_clock -name v -period 10; set_clock_latency 1 v; ${BOARD_INPUT.replaceAll("clk", "v")}`,
    ],
    slacks: { setup: 10 - 0.5 - 2 - 5, hold: 2.5 + 2 - 0.2 },
    wrong: { [`set_clock_latency -source 1 [all_clocks]; ${BOARD_INPUT}`]: /cancels/ },
  },
  surroundings: {
    right: [
      "set_driving_cell -lib_cell INV_X1 lone_in; set_load 0.8 lone_out",
      "set_load -wire_load [expr {2 * 0.4}] lone_out; set_driving_cell -lib_cell INV_X1 -pin Z -from_pin A lone_in",
    ],
    wrong: {
      // v1 is 2 * (0.2 + 0.4 / 2 + 0.2) with the fixed slew, and u1 2 * (0.2 + 0.8 / 2 + 0.2); both second stages are 4.4.
      "set_input_transition 0.4 lone_in; set_load 0.8 lone_out": /teaching_slow.*takes 5.6 ns, and .* 6 ns/s,
    },
  },
  heaviest_load: {
    right: ["set_load 1.6 out", "set_load -pin_load 1 out; set_load -wire_load 0.6 out"],
    wrong: { "set_load 2 out": /slack is -0.2 ns/ },
  },
  two_muxes: {
    right: [
      "set_false_path -from launch -through a2/Z -through [get_nets b3_Z]",
      "set_false_path -through a1/A -through b4/Z; set_false_path -through m1/A -through m2/B",
    ],
    slacks: { setup: 10 - 0.5 - 7 },
    wrong: {
      "set_false_path -through m1/B": /needs a setup check.*a false path cuts it.*m1\/B → m2\/B.*bare leg is real/s,
      "set_false_path -through m2/A -through m1/B": /should have no setup check.*in the order/s,
    },
  },
  setting: {
    right: ["set_false_path -from setting/CK", "set_disable_timing mix -from A -to Z"],
    slacks: { setup: 10 - 0.5 - 2, hold: 1 - 0.2 },
    wrong: { "set_false_path -through mix/Z": /from `sample\/CK` to `result\/D` needs a setup check/ },
  },
  every_third: {
    right: [
      "set_multicycle_path 3 -to capture/D; set_multicycle_path -hold 2 -to capture/D",
      "set_multicycle_path -hold -end 2 -through g7/Z; set_multicycle_path -setup -start 3 -through g7/Z",
    ],
    slacks: { setup: 30 - 0.5 - 25 },
    wrong: {
      "set_multicycle_path 3 -from launch": /hold slack is 4.8 ns and should be 24.8 ns.*Move it back/s,
      "set_multicycle_path 3 -to capture; set_multicycle_path -hold 2 -to capture": /to `capture\/E`/,
      "set_max_delay 30 -to capture/D": /period = 12/,
      "set_false_path -from launch": /needs a setup check/,
    },
  },
  fast_to_slow: {
    right: [
      "set_multicycle_path 3 -start -to receive; set_multicycle_path -hold 2 -to receive",
      "foreach {check n} {-setup 3 -hold 2} {set_multicycle_path $check -start $n -from [get_clocks fast] -to [get_clocks slow]}",
    ],
    slacks: { setup: 30 - 0.5 - 25, hold: 25 - 0.2 },
    wrong: { "set_multicycle_path 3 -to receive; set_multicycle_path -hold 2 -to receive": /slack is 44.5 ns/ },
  },
  budgets: {
    right: [budget(8, 2, 4, 6), budget("-max 7", "-max 3", "-max 2.5", "-max 7.5")],
    slacks: { setup: 0 },
    wrong: {
      [budget(6, 3, 3, 7)]: /`a_out` must be ready by 4 ns, but `b_in` expects the data at 3 ns/,
      [budget(6.5, 3.5, 3.5, 6.5)]: /from `b_in` to `b_out` fails its setup check by 1 ns/,
      [`${budget(7, 3, 3, 7)}; set_input_delay -clock clk -fall 0 c_in`]: /`c_in` expects the data at 0 ns/,
      "set_output_delay -clock clk 7 a_out": /needs a setup check/,
    },
  },
  feedthrough: {
    right: ["set_max_delay 8 -to b_out", "set_max_delay 8 -through b2/Z"],
    slacks: { setup: 5 - 4 },
    wrong: {
      "set_max_delay 5 -to [all_outputs]": /slack is -2 ns.*come out of your 5 ns/s,
      "set_output_delay -clock clk -max 13 b_out": /a change to what is given: `set_output_delay -clock clk -max 1 /,
    },
  },
  merged: {
    right: [
      "create_clock -period 10 clk; set_multicycle_path 4 -through s1/Z; set_multicycle_path -hold 3 -through s1/Z",
      `create_clock -name a -period 10 clk; create_clock -name b -period 40 -add clk
       set_clock_groups -logically_exclusive -group a -group b
       set_false_path -from a -through s1/Z; set_false_path -from b -through d1/Z`,
    ],
    slacks: { setup: 10 - 0.5 - 7, hold: 7 - 0.2 },
    wrong: {
      "create_clock -period 10 clk; set_case_analysis 0 scan": /`capture\/SI` needs a setup check.*constant hides/s,
    },
  },
};
