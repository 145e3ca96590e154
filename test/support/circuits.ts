import { pick, type Random, some } from "./random.ts";

export type Sense = "positive" | "negative" | "non";
export interface GateType {
  logic: string;
  inputs: Record<string, Sense>;
  base: number;
  /** Divides the delay per unit of load, and multiplies the input capacitance. */
  strength: number;
}

const SHAPES: Record<string, Omit<GateType, "strength">> = {
  BUF: { logic: "A", inputs: { A: "positive" }, base: 0.04 },
  INV: { logic: "!A", inputs: { A: "negative" }, base: 0.02 },
  NAND: { logic: "!(A & B)", inputs: { A: "negative", B: "negative" }, base: 0.03 },
  OR: { logic: "A | B", inputs: { A: "positive", B: "positive" }, base: 0.06 },
  XOR: { logic: "A ^ B", inputs: { A: "non", B: "non" }, base: 0.07 },
  MUX: { logic: "(A & !S) | (B & S)", inputs: { A: "positive", B: "positive", S: "non" }, base: 0.08 },
};

/** Each shape in strengths 1 and 2: `NAND1`, `NAND2`. The output is `Z`. There is also `DFF` (CK, D, Q) and `LATCH` (G, D, Q). */
export const GATES: Record<string, GateType> = Object.fromEntries(
  Object.entries(SHAPES).flatMap(([name, shape]) =>
    [1, 2].map((strength) => [`${name}${strength}`, { ...shape, strength }]),
  ),
);

/** Times in ns, loads in pF; edge 0 is a rise. */
export const model = {
  capacitance: (strength: number, edge: number) => 0.002 * strength + 0.0003 * edge,
  delay: (base: number, strength: number, input: number, edge: number, slew: number, load: number) =>
    base + 0.007 * input + 0.011 * edge + 0.2 * slew + (3 * load) / strength,
  slew: (strength: number, input: number, edge: number, slew: number, load: number) =>
    0.01 + 0.004 * input + 0.003 * edge + 0.1 * slew + (4 * load) / strength,
  setup: (edge: number, clockSlew: number, dataSlew: number) => 0.03 + 0.01 * edge - 0.1 * clockSlew + 0.2 * dataSlew,
  hold: (edge: number, clockSlew: number, dataSlew: number) => 0.02 - 0.005 * edge + 0.1 * clockSlew - 0.05 * dataSlew,
  registerBase: 0.1,
};

function table(name: string, template: string, ys: number[], value: (x: number, y: number) => number): string {
  const rows = [0, 0.1, 0.5].map((x) => `"${ys.map((y) => value(x, y).toFixed(8)).join(", ")}"`);
  return `${name} (${template}) { values (${rows.join(", ")}); }`;
}

function arcTables(base: number, strength: number, input: number): string {
  const loads = [0, 0.01, 0.1];
  return ["rise", "fall"]
    .flatMap((name, edge) => [
      table(`cell_${name}`, "drive", loads, (slew, load) => model.delay(base, strength, input, edge, slew, load)),
      table(`${name}_transition`, "drive", loads, (slew, load) => model.slew(strength, input, edge, slew, load)),
    ])
    .join("\n        ");
}

function inputPin(name: string, strength: number, body = ""): string {
  const [rise, fall] = [0, 1].map((edge) => model.capacitance(strength, edge).toFixed(6));
  return `    pin (${name}) { direction : input; rise_capacitance : ${rise}; fall_capacitance : ${fall}; ${body}}\n`;
}

function storageCell(name: string, group: string, clock: string, checkedOn: string, moreArcs: string): string {
  const checks = (["setup", "hold"] as const).map((kind) => {
    const tables = ["rise", "fall"].map((edgeName, edge) =>
      table(`${edgeName}_constraint`, "check", [0, 0.1, 0.5], (x, y) => model[kind](edge, x, y)),
    );
    return `\n      timing () { related_pin : "${clock}"; timing_type : ${kind}_${checkedOn}; ${tables.join(" ")} }`;
  });
  return `  cell (${name}) { area : 4; ${group}
${inputPin(clock, 1, "clock : true; ")}${inputPin("D", 1, checks.join(""))}    pin (Q) { direction : output; function : "IQ";
      timing () { related_pin : "${clock}"; timing_type : rising_edge; timing_sense : non_unate; ${arcTables(model.registerBase, 1, 0)} }${moreArcs} }
  }\n`;
}

export function libertyText(): string {
  const gates = Object.entries(GATES).map(([name, { logic, inputs, base, strength }]) => {
    const arcs = Object.entries(inputs).map(
      ([pin, sense], at) =>
        `\n      timing () { related_pin : "${pin}"; timing_sense : ${sense}_unate; ${arcTables(base, strength, at)} }`,
    );
    const pins = Object.keys(inputs).map((pin) => inputPin(pin, strength));
    return `  cell (${name}) { area : ${strength};\n${pins.join("")}    pin (Z) { direction : output; function : "${logic}";${arcs.join("")} }\n  }\n`;
  });
  const thresholds = ["rise", "fall"].map(
    (edge) =>
      `input_threshold_pct_${edge} : 50; output_threshold_pct_${edge} : 50; slew_lower_threshold_pct_${edge} : 20; slew_upper_threshold_pct_${edge} : 80;`,
  );
  return `library (planes) {
  delay_model : table_lookup; time_unit : "1ns"; capacitive_load_unit (1, pf); pulling_resistance_unit : "1kohm";
  ${thresholds.join("\n  ")}
  lu_table_template (drive) { variable_1 : input_net_transition; variable_2 : total_output_net_capacitance; index_1 ("0, 0.1, 0.5"); index_2 ("0, 0.01, 0.1"); }
  lu_table_template (check) { variable_1 : related_pin_transition; variable_2 : constrained_pin_transition; index_1 ("0, 0.1, 0.5"); index_2 ("0, 0.1, 0.5"); }
${gates.join("")}${storageCell("DFF", 'ff (IQ, IQN) { clocked_on : "CK"; next_state : "D"; }', "CK", "rising", "")}${storageCell("LATCH", 'latch (IQ, IQN) { enable : "G"; data_in : "D"; }', "G", "falling", `\n      timing () { related_pin : "D"; timing_sense : positive_unate; ${arcTables(0.09, 1, 1)} }`)}}
`;
}

export interface Instance {
  name: string;
  type: string;
  /** Net by input pin. Each instance drives the net `NAME_z`. */
  inputs: Record<string, string>;
}

export interface Circuit {
  inputs: string[];
  /** Net by output port. */
  outputs: Record<string, string>;
  clockGates: Instance[];
  registers: Instance[];
  /** In topological order. */
  gates: Instance[];
}

const CLOCK_PORTS = ["ck0", "ck1"];

export function randomCircuit(random: Random, { gates = 22, registers = 7, latches = 0 } = {}): Circuit {
  const circuit: Circuit = { inputs: ["i0", "i1", "i2"], outputs: {}, clockGates: [], registers: [], gates: [] };
  const clockNets = [...CLOCK_PORTS];
  for (let at = 0; at < 7; at++) {
    circuit.clockGates.push({
      name: `c${at}`,
      type: pick(random, ["BUF1", "BUF2", "BUF1", "INV1"]),
      inputs: { A: at < 2 ? CLOCK_PORTS[at] : pick(random, clockNets.slice(2)) },
    });
    clockNets.push(`c${at}_z`);
  }
  const nets = [...circuit.inputs, ...Array.from({ length: registers + latches }, (_, at) => `r${at}_z`)];
  for (let at = 0; at < gates; at++) {
    const type = pick(random, Object.keys(GATES));
    const inputs = Object.fromEntries(
      Object.keys(GATES[type].inputs).map((pin) => [pin, pick(random, random() < 0.5 ? nets : nets.slice(-8))]),
    );
    circuit.gates.push({ name: `g${at}`, type, inputs });
    nets.push(`g${at}_z`);
  }
  for (let at = 0; at < registers + latches; at++) {
    const [type, pin] = at < registers ? ["DFF", "CK"] : ["LATCH", "G"];
    circuit.registers.push({
      name: `r${at}`,
      type,
      inputs: { [pin]: pick(random, clockNets.slice(2)), D: pick(random, nets.slice(-gates - 2)) },
    });
  }
  for (const [at, net] of some(random, nets.slice(-gates), 3).entries()) circuit.outputs[`o${at}`] = net;
  return circuit;
}

export function verilogText({ inputs, outputs, clockGates, registers, gates }: Circuit): string {
  const portOf = new Map(Object.entries(outputs).map(([port, net]) => [net, port]));
  const named = (net: string) => portOf.get(net) ?? net;
  const instances = [...clockGates, ...registers, ...gates].map(({ name, type, inputs }) => {
    const pins = Object.entries({ ...inputs, [type in GATES ? "Z" : "Q"]: `${name}_z` }).map(
      ([pin, net]) => `.${pin}(${named(net)})`,
    );
    return `  ${type} ${name} (${pins.join(", ")});`;
  });
  const [ins, outs] = [[...CLOCK_PORTS, ...inputs].join(", "), Object.keys(outputs).join(", ")];
  return `module top (${ins}, ${outs});\n  input ${ins};\n  output ${outs};\n${instances.join("\n")}\nendmodule\n`;
}
