// node generate.mjs: writes the cells, the technology and the placed design of power.ipynb into this folder.
// Eight 12-bit accumulators, each behind its own clock gate, lie under a three-layer supply grid.
import { writeFileSync } from "node:fs";

const [LANES, BITS] = [8, 12];
// In micrometres.
const [ROW_HEIGHT, ROWS_PER_LANE, LANE_WIDTH, MARGIN] = [2, 6, 32, 3];
const [CORE_WIDTH, CORE_HEIGHT] = [2 * LANE_WIDTH, (LANES / 2) * ROWS_PER_LANE * ROW_HEIGHT];

// Delays are in ns at 1 V, and energies in pJ.
const CELLS = {
  NAND2: { width: 1, inputs: ["A", "B"], logic: "!(A&B)", sense: "negative_unate", delay: 0.014, energy: 0.003 },
  XOR2: { width: 2, inputs: ["A", "B"], logic: "A^B", sense: "non_unate", delay: 0.035, energy: 0.009 },
  GATE: { width: 2, inputs: ["A", "B"], logic: "A&B", sense: "positive_unate", delay: 0.03, energy: 0.02, drive: 8 },
  DFF: { width: 4, inputs: ["CK", "D"], logic: "IQ", delay: 0.07, energy: 0.016 },
};

const write = (name, lines) => writeFileSync(new URL(name, import.meta.url), `${lines.flat(9).join("\n")}\n`);
const range = (count) => Array.from({ length: count }, (_, at) => at);

function libertyCell(name, { width, inputs, logic, sense, delay, energy, drive = 1 }, volts, slowness) {
  const table = (type, template, value) => {
    const rows = [0.01, 0.2].map((slew) => [0.001, 0.1].map((load) => value(slew, load).toFixed(5)).join(", "));
    return `        ${type} (${template}) { values ("${rows.join('", "')}"); }`;
  };
  const edges = (suffix, template, value) => ["rise", "fall"].map((edge) => table(suffix(edge), template, value));
  const power = (share) =>
    edges(
      (edge) => `${edge}_power`,
      "energy",
      (slew) => share * energy * (1 + slew) * volts ** 2,
    );
  const check = (type, margin) =>
    `      timing () { related_pin : "CK"; timing_type : ${type}; rise_constraint (scalar) { values ("${margin}"); } fall_constraint (scalar) { values ("${margin}"); } }`;
  const isRegister = name === "DFF";
  return [
    `  cell (${name}) {`,
    `    area : ${width * ROW_HEIGHT};`,
    "    pg_pin (VDD) { pg_type : primary_power; voltage_name : VDD; }",
    "    pg_pin (VSS) { pg_type : primary_ground; voltage_name : VSS; }",
    `    leakage_power () { when : "${inputs[1]}"; value : ${30 * width}; }`,
    `    leakage_power () { when : "!${inputs[1]}"; value : ${10 * width}; }`,
    isRegister ? '    ff (IQ, IQN) { clocked_on : "CK"; next_state : "D"; }' : [],
    inputs.map((pin) => [
      `    pin (${pin}) {`,
      `      direction : input; capacitance : 0.003;${pin === "CK" ? " clock : true;" : ""}`,
      pin === "D" ? [check("setup_rising", 0.04), check("hold_rising", 0.005)] : [],
      isRegister ? ["      internal_power () {", power(0.5), "      }"] : [],
      "    }",
    ]),
    `    pin (Y) {\n      direction : output; function : "${logic}";`,
    (isRegister ? ["CK"] : inputs).map((pin) => [
      `      timing () {\n        related_pin : "${pin}"; ${isRegister ? "timing_type : rising_edge" : `timing_sense : ${sense}`};`,
      edges(
        (edge) => `cell_${edge}`,
        "delay",
        (slew, load) => slowness * (delay + (2 * load) / drive) + 0.15 * slew,
      ),
      edges(
        (edge) => `${edge}_transition`,
        "delay",
        (slew, load) => slowness * (0.01 + (3 * load) / drive) + 0.1 * slew,
      ),
      `      }\n      internal_power () {\n        related_pin : "${pin}";`,
      power(1),
      "      }",
    ]),
    "    }\n  }",
  ];
}

function liberty(name, volts, slowness) {
  const axes = (slew) =>
    `variable_1 : ${slew}; variable_2 : total_output_net_capacitance; index_1 ("0.01, 0.2"); index_2 ("0.001, 0.1");`;
  return [
    `/* Invented figures for an example, written by generate.mjs. */\nlibrary (${name}) {`,
    '  delay_model : table_lookup; time_unit : "1ns"; capacitive_load_unit (1, pf);',
    '  voltage_unit : "1V"; current_unit : "1mA"; leakage_power_unit : "1nW"; pulling_resistance_unit : "1kohm";',
    `  nom_process : 1; nom_temperature : 25; nom_voltage : ${volts};`,
    `  voltage_map (VDD, ${volts}); voltage_map (VSS, 0);`,
    `  lu_table_template (delay) { ${axes("input_net_transition")} }`,
    `  power_lut_template (energy) { ${axes("input_transition_time")} }`,
    Object.entries(CELLS).map(([cell, traits]) => libertyCell(cell, traits, volts, slowness)),
    "}",
  ];
}

function lef() {
  const metal = (name, direction, ohms, limit) =>
    `LAYER ${name}\n  TYPE ROUTING ; DIRECTION ${direction} ; WIDTH 0.1 ; SPACING 0.1 ;\n  RESISTANCE RPERSQ ${ohms} ;\n  DCCURRENTDENSITY AVERAGE ${limit} ;\nEND ${name}`;
  const cut = (name) =>
    `LAYER ${name}\n  TYPE CUT ; WIDTH 0.1 ;\n  RESISTANCE 6 ;\n  DCCURRENTDENSITY AVERAGE 60 ;\nEND ${name}`;
  const pin = (name, use, ...box) => `  PIN ${name} ${use} ; PORT LAYER M1 ; RECT ${box.join(" ")} ; END END ${name}`;
  return [
    "# Invented figures for an example, written by generate.mjs.\nVERSION 5.8 ;\nUNITS DATABASE MICRONS 1000 ; END UNITS",
    [
      metal("M1", "HORIZONTAL", 0.35, 4),
      cut("V1"),
      metal("M2", "VERTICAL", 0.3, 4),
      cut("V2"),
      metal("M3", "HORIZONTAL", 0.2, 5),
    ],
    Object.entries(CELLS).map(([name, { width, inputs }]) => [
      `MACRO ${name}\n  CLASS CORE ;\n  SIZE ${width} BY ${ROW_HEIGHT} ;`,
      inputs.map((input, at) => pin(input, "DIRECTION INPUT", (1 + 3 * at) / 10, 0.8, (2 + 3 * at) / 10, 1.2)),
      pin("Y", "DIRECTION OUTPUT", 0.8, 0.8, 0.9, 1.2),
      pin("VDD", "USE POWER", 0, 1.9, width, 2.1),
      pin("VSS", "USE GROUND", 0, -0.1, width, 0.1),
      `END ${name}`,
    ]),
    "END LIBRARY",
  ];
}

/** Each as [name, cell, first input, second input]. A cell's output net has the cell's name and `_y`. */
function laneCells(lane) {
  const at = (part, bit) => `lane${lane}_${part}${bit}`;
  const net = (part, bit) => `${at(part, bit)}_y`;
  const clock = net("gate", "");
  const bits = range(BITS).flatMap((bit) => {
    const carry = bit === 0 ? "carry_in" : net("carry", bit - 1);
    return [
      [at("in", bit), "DFF", clock, `data[${bit}]`],
      [at("half", bit), "XOR2", net("in", bit), net("acc", bit)],
      [at("make", bit), "NAND2", net("in", bit), net("acc", bit)],
      [at("pass", bit), "NAND2", net("half", bit), carry],
      [at("carry", bit), "NAND2", net("make", bit), net("pass", bit)],
      [at("sum", bit), "XOR2", net("half", bit), carry],
      [at("acc", bit), "DFF", clock, net("sum", bit)],
    ];
  });
  return [[at("gate", ""), "GATE", "clk", `enable[${lane}]`], ...bits];
}

const point = (x, y) => `( ${Math.round((x + MARGIN) * 1000)} ${Math.round((y + MARGIN) * 1000)} )`;

/** Two bits to a row, to and fro, so that the carry snakes up the lane. */
function placeLane(lane) {
  let x = 0;
  return laneCells(lane).map(([name, cell, ...inputs], at) => {
    const ownRow = Math.max(0, Math.floor((at - 1) / 14));
    if (at > 1 && (at - 1) % 14 === 0) x = 1;
    const { width } = CELLS[cell];
    const left = (lane % 2) * LANE_WIDTH + (ownRow % 2 ? LANE_WIDTH - x - width : x);
    const row = Math.floor(lane / 2) * ROWS_PER_LANE + ownRow;
    x += width;
    return { name, cell, inputs, place: `${point(left, row * ROW_HEIGHT)} ${row % 2 ? "FS" : "N"}` };
  });
}

function supplyNet(name, use, firstRail, offset) {
  const rails = range(CORE_HEIGHT / ROW_HEIGHT + 1)
    .filter((row) => row % 2 === firstRail)
    .map((row) => row * ROW_HEIGHT);
  const [stripes, straps] = [
    [4, 22, 40, 58],
    [2.5, 22.5, 42.5],
  ].map((all) => all.map((place) => place + offset));
  const routes = [
    rails.map((y) => `M1 200 + SHAPE FOLLOWPIN ${point(0, y)} ${point(CORE_WIDTH, y)}`),
    stripes.map((x) => `M2 500 + SHAPE STRIPE ${point(x, -0.1)} ${point(x, CORE_HEIGHT + 0.1)}`),
    straps.map((y) => `M3 1000 + SHAPE STRIPE ${point(-MARGIN, y)} ${point(CORE_WIDTH, y)}`),
    stripes.map((x) => [rails.map((y) => `M1 0 ${point(x, y)} via12`), straps.map((y) => `M2 0 ${point(x, y)} via23`)]),
  ].flat(9);
  return {
    pin: `  - ${name} + NET ${name} + SPECIAL + DIRECTION INOUT + USE ${use} + LAYER M3 ( 0 -500 ) ( 2000 500 ) + FIXED ${point(-MARGIN, straps[0])} N ;`,
    net: `  - ${name} ( * ${name} ) + USE ${use}\n    + ROUTED ${routes.join("\n    NEW ")} ;`,
  };
}

function def() {
  const cells = range(LANES).flatMap(placeLane);
  const ports = [
    "clk",
    "carry_in",
    ...range(BITS).map((bit) => `data[${bit}]`),
    ...range(LANES).map((lane) => `enable[${lane}]`),
  ];
  const nets = new Map([
    ...ports.map((port) => [port, [`( PIN ${port} )`]]),
    ...cells.map(({ name }) => [`${name}_y`, [`( ${name} Y )`]]),
  ]);
  for (const { name, cell, inputs } of cells)
    for (const [at, net] of inputs.entries()) nets.get(net).push(`( ${name} ${CELLS[cell].inputs[at]} )`);
  const supplies = [supplyNet("VDD", "POWER", 1, 0), supplyNet("VSS", "GROUND", 0, 2.5)];
  const section = (name, items) => [`${name} ${items.length} ;`, items, `END ${name}`];
  const via = (name, layers, rows) =>
    `  - ${name} + VIARULE ${name} + CUTSIZE 100 100 + LAYERS ${layers} + CUTSPACING 80 80 + ENCLOSURE 20 20 20 20 + ROWCOL ${rows} 3 ;`;
  return [
    "# Written by generate.mjs.\nVERSION 5.8 ;\nDESIGN lanes ;\nUNITS DISTANCE MICRONS 1000 ;",
    `DIEAREA ${point(-MARGIN, -MARGIN)} ${point(CORE_WIDTH + MARGIN, CORE_HEIGHT + MARGIN)} ;`,
    section("VIAS", [via("via12", "M1 V1 M2", 1), via("via23", "M2 V2 M3", 4)]),
    section(
      "COMPONENTS",
      cells.map(({ name, cell, place }) => `  - ${name} ${cell} + PLACED ${place} ;`),
    ),
    section("PINS", [
      ...ports.map(
        (port, at) => `  - ${port} + NET ${port} + DIRECTION INPUT + PLACED ${point(10 + 2 * at, -MARGIN)} N ;`,
      ),
      ...supplies.map(({ pin }) => pin),
    ]),
    section(
      "SPECIALNETS",
      supplies.map(({ net }) => net),
    ),
    section(
      "NETS",
      [...nets].map(([name, pins]) => `  - ${name} ${pins.join(" ")} ;`),
    ),
    "END DESIGN",
  ];
}

write("cells_1v0.lib", liberty("cells_1v0", 1, 1));
write("cells_0v9.lib", liberty("cells_0v9", 0.9, 1.16));
write("cells.lef", lef());
write("lanes.def", def());
