/** For each lesson, the figures that its text gives in bold, in order: the arithmetic, and a script that asks the timer. */
const slack = (paths = "") => `get_property [lindex [find_timing_paths ${paths}] 0] slack`;
const hold = (paths = "") => slack(`-path_delay min ${paths}`);
const required = (paths = "") => `get_property [lindex [find_timing_paths ${paths}] 0] required`;
/** At the point of this index along the worst path. */
const time = (paths = "", index = "end") =>
  `get_property [lindex [get_property [lindex [find_timing_paths ${paths}] 0] points] ${index}] arrival`;
const count = (query: string) => `sizeof_collection [${query}]`;
const minus = (a: string, b: string) => `expr {[${a}] - [${b}]}`;

const half = (shape: string) => `create_generated_clock -name half -source clk ${shape} toggle/Q;`;
/** The time between the edges is the slack, the setup time and the path's 3 ns. */
const gap = (period: number) => `create_clock -period ${period} slow; expr {[${slack("-from send")}] + 0.5 + 3}`;
const PROPAGATED = "set_propagated_clock clk;";
const DERATED = `${PROPAGATED} set_timing_derate -early 0.9; set_timing_derate -late 1.1;`;
const SENDER = "set_input_delay -clock clk -max 6 in; set_input_delay -clock clk -min 3 in;";
const receiver = (trace: number) =>
  `set_output_delay -clock clk -max ${trace + 3} out; set_output_delay -clock clk -min ${trace - 2} out;`;
const TWO_CYCLES = "set_multicycle_path -setup 2 -to capture/D;";
const middle = (input: number, output: number) => `
  make_circuit {input in; b = BUF(in) * 4; output out = b4}; create_clock -name clk -period 10
  set_input_delay -clock clk ${input} in; set_output_delay -clock clk ${output} out;`;

export const FIGURES: Readonly<Record<string, [arithmetic: number, script: string][]>> = {
  "01": [
    [1 + 6, time()],
    [10 - 0.5, required()],
    [9.5 - 7, slack()],
    [7 - 0.2, hold()],
  ],
  "02": [
    [Math.floor(10 / 4), "expr {10 / 4}"],
    [["front", "back", "flag"].length, count("get_cells *")],
    [["front/r0", "back/r0"].length, count("get_cells -hierarchical r0")],
    [4 + 1, count("get_ports data*")],
  ],
  "03": [
    [5 - 0.5 - 5, slack("-to middle")],
    [5 - 0.5 - 3, slack("-to last")],
    [
      10 - 5.5 - 3.5,
      `create_clock -period 10 -waveform {0 7.25} clk; expr {[${slack("-to middle")}] + [${slack("-to last")}]}`,
    ],
  ],
  "04": [
    [10 - 0.5 - 7, half("-divide_by 2") + slack("-to receive")],
    [20 - 0.5 - 3, half("-divide_by 2") + slack("-to last")],
    [5 - 0.5 - 7, half("-edges {2 4 6}") + slack("-to receive")],
    [5 + 1 - 0.5 - 7, `${half("-edges {2 4 6}")} set_propagated_clock [all_clocks]; ${slack("-to receive")}`],
  ],
  "05": [
    [2 * 10 - 3 * 6, gap(10)],
    [2 - 0.5 - 3, slack("-from send")],
    [12 - 6, gap(12)],
    [13 - 2 * 6, gap(13)],
    [6 - 0.5 - 3, `set_case_analysis 0 sel; ${slack("-from first")}`],
  ],
  "06": [
    [10 - 0.5 - 2, slack()],
    [2 - 0.2, hold()],
    [2, `${PROPAGATED} expr {[${time()}] - 2}`],
    [2 + 2, `${PROPAGATED} expr {[${required()}] - 9.5}`],
    [5 - 0.5 - 2, `make_array left; ${slack()}`],
    [1 - 0.2, `make_array left; ${hold()}`],
    [5 + 1 - 0.5 - 2, `make_array left; ${PROPAGATED} ${slack()}`],
    [5 - 1 - 0.5 - 2, `make_array right; ${PROPAGATED} ${slack()}`],
    [1 + 1 - 0.2, `make_array right; ${PROPAGATED} ${hold()}`],
    [1.8 - 2, PROPAGATED + hold()],
    [4 * 0.9, DERATED + time("-path_delay min")],
    [2 * 1.1 - 2 * 0.9, `${DERATED} expr {4 * 1.1 + 0.2 - [${required("-path_delay min")}]}`],
    [3.6 - 4.6 + 0.4, DERATED + hold()],
  ],
  "07": [
    [2 + 1 + 2, SENDER + time("-path_delay min")],
    [5 + 1 + 2, SENDER + time()],
    [9.5 - 8, SENDER + slack()],
    [5 - 0.2, SENDER + hold()],
    [10 - 4 - 2, receiver(1) + slack()],
    [2 - 1, receiver(1) + hold()],
    [10 - 3 - 2, receiver(0) + slack()],
  ],
  "08": [
    [0.2 + 0.4 / 2 + 2 * 0.8, minus(time("-to out1", "6"), time("-to out1", "5"))],
    [0.2 + 2 * 0.1 + (0.2 + 0.4 / 2), time("-to lone_out")],
    [0.2 + 0.4 / 2 + 2 * 0.1 + 2, minus(time("-to out1", "6"), time("-to out1", "3"))],
  ],
  "09": [
    [
      2 * 2,
      "llength [find_timing_paths -from launch -group_path_count 9 -endpoint_path_count 9 -unique_paths_to_endpoint]",
    ],
    [9.5 - (1 + 4 + 1 + 4 + 1), slack()],
    [9.5 - (1 + 4 + 1 + 1), `set_case_analysis 1 sel; ${slack()}`],
  ],
  10: [
    [1 + 12, time("-from launch")],
    [9.5 - 13, slack("-from launch")],
    [13 - 0.2, hold("-from launch")],
    [19.5 - 13, TWO_CYCLES + slack("-from launch")],
    [13 - 10.2, TWO_CYCLES + hold("-from launch")],
    [3 - 1, `set_multicycle_path 3 -from launch; expr {(12.8 - [${hold("-from launch")}]) / 10}`],
    [13 + 10 - 0.2, `set_multicycle_path 2 -from send; set_multicycle_path -hold 1 -from send; ${hold("-from send")}`],
  ],
  11: [
    [9.5 - (2 + 4 + 2), slack()],
    [6.5 - 3.5 - 4, middle(3.5, 10 - 6.5) + slack()],
    [5 - 3.5 - 4 - 1, `${middle(3.5, 1)} set_max_delay 5 -from in; ${slack()}`],
  ],
  12: [
    [9.5 - 15, slack()],
    [9.5 - 7, `set_case_analysis 0 scan; ${slack()}`],
    [39.5 - 15, `create_clock -period 40 clk; set_case_analysis 1 scan; ${slack()}`],
  ],
};
