import { designFolder } from "./designs.ts";
import { constantArc, constantMargin, scalar } from "./liberty.ts";
import { testWorkspace, type WorkspaceOptions } from "./workspace.ts";

/**
 * A library whose figures can be added up by eye. Every input is 0.01 pF and every slew 0.05 ns. A gate takes 0.2 ns,
 * a register 0.3 ns; setup and recovery are 0.1 ns, hold and removal 0.05 ns. Only the drivers depend on their load:
 * WEAK takes 0.1 ns + 10 ns/pF and has that slew too, STRONG 0.1 ns + 2 ns/pF.
 */
const sloped = (name: string, slope: number) => `${name} (by_load) { values ("0.1, ${0.1 + slope}"); }`;
const flat = (delay: number) => constantArc(delay, delay, 0.05);
const input = (name: string, more = "") => `pin (${name}) { direction : input; capacitance : 0.01; ${more} }`;
const timing = (from: string, kind: string, tables: string) =>
  `timing () { related_pin : "${from}"; ${kind}; ${tables} }`;
const sense = (name: string) => `timing_sense : ${name}_unate`;
const output = (name: string, logic: string, arcs: string[]) =>
  `pin (${name}) { direction : output; function : "${logic}"; ${arcs.join(" ")} }`;
const gate = (name: string, logic: string, senses: Record<string, string>) => {
  const arcs = Object.entries(senses).map(([pin, kind]) => timing(pin, sense(kind), flat(0.2)));
  return `cell (${name}) { area : 1; ${Object.keys(senses)
    .map((pin) => input(pin))
    .join(" ")} ${output("Z", logic, arcs)} }`;
};
const driver = (name: string, slope: number) => {
  const tables = ["cell_rise", "cell_fall", "rise_transition", "fall_transition"].map((table) => sloped(table, slope));
  return `cell (${name}) { ${input("I")} ${output("Z", "I", ["max_capacitance : 0.035;", timing("I", sense("positive"), tables.join(" "))])} }`;
};
const check = (clock: string, type: string, value: number) =>
  timing(clock, `timing_type : ${type}`, constantMargin(value));
const checked = (name: string, clock = "CK", edge = "rising", more = "") =>
  input(name, `${more} ${check(clock, `setup_${edge}`, 0.1)} ${check(clock, `hold_${edge}`, 0.05)}`);
const launch = (clock: string) => timing(clock, "timing_type : rising_edge", flat(0.3));
const flipFlop = (name: string, state: string, pins: string) =>
  `cell (${name}) { area : 4; ff (IQ, IQN) { clocked_on : "CK"; ${state} }
    ${input("CK", `clock : true; ${check("CK", "min_pulse_width", 0.4)} ${check("CK", "minimum_period", 0.9)}`)} ${checked("D")} ${pins}
    ${output("Q", "IQ", [launch("CK")])} ${output("QN", "IQN", [launch("CK")])} }`;
const release = (type: string, value: number) =>
  timing("CK", `timing_type : ${type}_rising`, scalar("rise_constraint", value));

const LIBRARY = `library (round) {
  delay_model : table_lookup; time_unit : "1ns"; voltage_unit : "1V"; current_unit : "1mA"; capacitive_load_unit (1, pf);
  pulling_resistance_unit : "1kohm"; default_fanout_load : 1;
  ${["rise", "fall"].map((edge) => `input_threshold_pct_${edge} : 50; output_threshold_pct_${edge} : 50; slew_lower_threshold_pct_${edge} : 20; slew_upper_threshold_pct_${edge} : 80;`).join(" ")}
  lu_table_template (by_load) { variable_1 : total_output_net_capacitance; index_1 ("0, 1"); }
  ${gate("BUF", "A", { A: "positive" })}
  ${gate("INV", "!A", { A: "negative" })}
  ${gate("AND", "A&B", { A: "positive", B: "positive" })}
  ${gate("OR", "A|B", { A: "positive", B: "positive" })}
  ${gate("XOR", "A^B", { A: "non", B: "non" })}
  ${gate("MUX", "(A&!S)|(B&S)", { A: "positive", B: "positive", S: "non" })}
  ${driver("WEAK", 10)}
  ${driver("STRONG", 2)}
  cell (ONE) { ${output("Z", "1", [])} }
  ${flipFlop("DFF", 'next_state : "D";', "")}
  ${flipFlop("DFFE", 'next_state : "(D&E)|(IQ&!E)";', checked("E"))}
  ${flipFlop("SDFF", 'next_state : "(D&!SE)|(SI&SE)";', `${checked("SE")} ${input("SI", check("CK", "setup_rising", 0.1).replace("timing_type", 'when : "SE"; timing_type'))}`)}
  ${flipFlop("DFFR", 'next_state : "D"; clear : "!RN";', input("RN", `${release("recovery", 0.1)} ${release("removal", 0.05)}`))}
  cell (LATCH) { latch (IQ, IQN) { enable : "G"; data_in : "D"; } ${input("G", "clock : true;")} ${checked("D", "G", "falling")}
    ${output("Q", "IQ", [launch("G"), timing("D", sense("positive"), flat(0.3))])} }
}
`;

const INPUTS = /^(clk\d?|in\d?|sel|rst)$/;
const OUTPUTS = /^(out\d?)$/;

/** "DFF r CK=clk D=in Q=out; ..." as a module. Nets named clk, in, sel, rst and out, with or without a digit, are its ports. */
export function moduleText(cells: string, name = "top") {
  const rows = cells
    .split(/[;\n]/)
    .map((row) => row.trim().split(/\s+/))
    .filter(([type]) => type);
  const nets = [...new Set(rows.flatMap((row) => row.slice(2).map((pair) => pair.split("=")[1])))];
  const ports = nets.filter((net) => INPUTS.test(net) || OUTPUTS.test(net));
  const declarations = nets.map(
    (net) => `${INPUTS.test(net) ? "input" : OUTPUTS.test(net) ? "output" : "wire"} ${net};`,
  );
  const instances = rows.map(
    ([type, instance, ...pins]) =>
      `${type} ${instance} (${pins.map((pair) => `.${pair.replace("=", "(")})`).join(", ")});`,
  );
  return `module ${name} (${ports.join(", ")});\n${[...declarations, ...instances].join("\n")}\nendmodule\n`;
}

/** Call it at the top of a test file. `cells` is for `moduleText`, or is Verilog already. */
export function roundDesigns() {
  const folder = designFolder();
  const library = folder.file(LIBRARY, "round.lib");
  const script = (cells: string, sdc = "") => {
    const verilog = folder.file(cells.includes("endmodule") ? cells : moduleText(cells), `round${++count}.v`);
    return `read_liberty {${library}}; read_verilog {${verilog}}; link_design top\n${sdc}`;
  };
  let count = 0;
  const load = (cells: string, sdc = "", options: WorkspaceOptions = {}) => {
    const test = testWorkspace(options);
    test.tcl(script(cells));
    if (sdc !== "") test.tcl(`read_sdc {${folder.file(sdc, `round${count}.sdc`)}}`);
    return test;
  };
  return { ...folder, script, load };
}

/** in → a → two gates → b → out, on one clock. Setup slack at b/D is the period less 0.3 + 0.4 + 0.1. */
export const PIPE = "DFF a CK=clk D=in Q=aq; BUF g0 A=aq Z=n0; INV g1 A=n0 Z=n1; DFF b CK=clk D=n1 Q=out";
export const CLOCK = "create_clock -name C -period 2 clk\n";
export const PORTS = `set_input_delay -clock C -max 0.4 in
set_input_delay -clock C -min 0.1 in
set_output_delay -clock C -max 0.5 out
set_output_delay -clock C -min 0 out
`;
