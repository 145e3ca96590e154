import { describe, expect, it } from "vitest";
import type { Logic } from "../../../lib/design/library/library.ts";
import { parseLogic } from "../../../lib/design/library/logic-syntax.ts";
import { parseLibrary } from "../../../lib/design/library/read-library.ts";
import { defined } from "../../support/defined.ts";
import { recordingMonitor } from "../../support/monitor.ts";
import { fuzz } from "../../support/mutations.ts";
import { SMALL_LIBRARY } from "../../support/netlists.ts";

const BOTH = 'cell_rise (scalar) { values ("1"); } cell_fall (scalar) { values ("2"); }';
const MARGINS = 'rise_constraint (scalar) { values ("3"); } fall_constraint (scalar) { values ("4"); }';
const inputs = (names: string) => `pin (${names}) { direction : input; }`;
const timing = (from: string, more = "", tables = BOTH) => `timing () { related_pin : "${from}"; ${more} ${tables} }`;

function cellOf(body: string, header = "") {
  const monitor = recordingMonitor();
  const library = parseLibrary(`library (l) {\n${header}\ncell (C) {\n${body}\n}\n}`, "l.lib", monitor);
  const cell = defined(library.cells.get("C"));
  const end = (port: number, edge: number) => cell.ports[port].name + "^v"[edge];
  return {
    cell,
    library,
    warnings: monitor.warnings,
    port: (name: string) => cell.ports.find((port) => port.name === name),
    arcs: cell.arcs.map(
      (arc) =>
        `${end(arc.from, arc.fromEdge)} ${end(arc.to, arc.toEdge)}${arc.role === "combinational" ? "" : ` ${arc.role}`}`,
    ),
    checks: cell.checks.map(
      (check) =>
        `${check.role} ${end(check.data, check.dataEdge)} ${end(check.reference, check.referenceEdge)} ${defined(check.margin).lookup(0, 0)}`,
    ),
  };
}

describe("syntax", () => {
  it("accepts bare values, missing semicolons, continuations and comments", () => {
    const { cell, port, library, warnings } = cellOf(
      `area : 0.5 * VDD /* } */
       pg_pin (vdd!) { pg_type : primary_power }
       pin (A) { direction : input capacitance : 2 } // {
       pin (Z) { direction : output
         function : !A
         timing () { related_pin : A ; cell_rise (t) { values ( \\\r\n "1, \\\n 3" \\\n ) } } };`,
      'voltage_map (VDD, 3); comment : "C:\\dir\\";\n lu_table_template (t) { variable_1 : input_net_transition; index_1 (0, 1) }',
    );
    expect([defined(cell).area, defined(cell).supplyPins, defined(port("A")).capacitance[0], warnings]).toEqual([
      1.5,
      ["vdd!"],
      2,
      [],
    ]);
    expect(defined(cell).arcs.map((arc) => [arc.fromEdge, defined(arc.delay).lookup(0.5, 9)])).toEqual([[1, 2]]);
    expect(defined(defined(defined(library.source).cell("C")).group("pg_pin")).text("pg_type")).toBe("primary_power");
  });

  it("passes over current-source, noise and unknown groups", () => {
    const extra =
      'output_current_rise () { vector (v) { values ("}"); } } ccsn_first_stage () { ?? } novel (x) { a : b; }';
    expect(cellOf(`${inputs("A")} pin (Z) { direction : output; function : "A"; ${timing("A", extra)} }`).arcs).toEqual(
      ["A^ Z^", "Av Zv"],
    );
  });

  it.each([
    ["library (l) {\ncell (C) {\npin (A) {", /l\.lib:2: The file ends inside cell \(C\)/],
    ["library (l) {\n}\n}", /l\.lib:3: Expected the name/],
    ["module top (a);", /l\.lib:1: Expected.*\n.*Liberty/],
    ["", /l\.lib:1: The file holds no Liberty library/],
    ["library (l) {\ntime_unit : “1ns”;\n}", /l\.lib:2.*\n.*typographic quote/],
    ["library (l) {\ntime_unit : 1furlong;\n}", /l\.lib:2: time_unit/],
    [`library (l) {${"g () {".repeat(500)}`, /nested more than 200/],
  ])("refuses %#", (text, message) => expect(() => parseLibrary(text, "l.lib")).toThrow(message));

  it("survives damage", () => {
    expect(fuzz(SMALL_LIBRARY, (text) => [...parseLibrary(text, "l.lib").cells.values()], 800)).toBeGreaterThan(200);
  });

  it("binds inversion, then xor, then and, then or", () => {
    const show = (logic: Logic): string => {
      if ("name" in logic) return logic.name;
      if ("operand" in logic) return `!${show(logic.operand)}`;
      return "left" in logic ? `(${show(logic.left)} ${logic.op} ${show(logic.right)})` : logic.op;
    };
    const parse = (text: string) => parseLogic(text, (name) => ({ op: "state", name }));
    expect(show(defined(parse("A' B^!C + D&(E|F)'")))).toBe("((!A and (B xor !C)) or (D and !(E or F)))");
    expect(["A +", "(A", "A)", "", "(".repeat(3000)].map(parse)).toEqual(Array(5).fill(undefined));
  });
});

describe("figures", () => {
  it("converts units and follows the template's order of axes", () => {
    const { cell, port, library } = cellOf(
      `pin (A) { direction : input; capacitance : 5; fall_capacitance : 4; rise_capacitance_range (2, 6); }
       pin (Z) { direction : output; function : "A"; ${timing("A", "", 'cell_rise (t) { index_2 ("10, 30"); values ("100, 200", "300, 800"); }')} }`,
      `time_unit : "1ps"; capacitive_load_unit (1, ff); pulling_resistance_unit : "1ohm"; leakage_power_unit : 1nW; default_max_transition : 500;
       lu_table_template (t) { variable_1 : total_output_net_capacitance; variable_2 : input_net_transition; index_1 ("1, 2"); index_2 ("0, 1"); }
       wire_load (w) { resistance : 100; capacitance : 2; slope : 3; fanout_length (2, 5); fanout_length (1, 4); }
       wire_load_selection (s) { wire_load_from_area (0, 10, w); } default_wire_load : w;`,
    );
    expect(library.units).toMatchObject({ time: 1e-3, capacitance: 1e-3, resistance: 1e-3, power: 1e-9 });
    expect(defined(defined(cell).arcs[0].delay).lookup(0.03, 0.001)).toBeCloseTo(0.2, 12);
    expect(defined(defined(cell).arcs[0].delay).lookup(0.01, 0.002)).toBeCloseTo(0.3, 12);
    expect([defined(port("A")).capacitance, defined(port("Z")).maxTransition]).toEqual([
      [0.002, 0.004, 0.006, 0.004],
      0.5,
    ]);
    expect(library.defaultWireLoad).toMatchObject({
      resistance: 0.1,
      capacitance: 0.002,
      lengths: [{ length: 4 }, { length: 5 }],
    });
    expect(defined(defined(library.wireLoadSelections).get("s")).ranges[0].wireLoad).toBe(library.defaultWireLoad);
  });

  it.each([
    [`timing () { ${BOTH} }`, /arc from no pin to Z is untimed: it has no related_pin/],
    [timing("B"), /arc from B to Z is untimed: the cell has no pin B/],
    [
      timing("A", "", 'cell_rise (gone) { values ("1, 2"); }'),
      /arc from A to Z is untimed: its cell_rise uses the template "gone"/,
    ],
    [
      timing("A", "", 'cell_rise (t) { values ("1, 2, 3"); }'),
      /arc from A to Z is untimed: its cell_rise has 3 values where its axes need 2/,
    ],
    [timing("A", "timing_type : nochange_high_high;"), /timing_type is not supported/],
  ])("names an arc that cannot be timed, %#", (group, message) => {
    const { cell, warnings } = cellOf(
      `${inputs("A")} pin (Z) { direction : output; ${group} }`,
      'lu_table_template (t) { variable_1 : input_net_transition; index_1 ("0, 1"); }',
    );
    expect(defined(cell).arcs).toEqual([]);
    expect(warnings).toEqual([expect.stringMatching(message)]);
    expect(warnings[0]).toMatch(/^l\.lib:4: /);
    expect(defined(cell).estimate).toMatch(message);
  });
});

describe("arcs", () => {
  it("infers the sense from the function", () => {
    const { arcs } = cellOf(
      `${inputs("A, B, C")} pin (Z) { direction : output; function : "(A !B) + (C ^ 1)"; ${timing("A B C")} }`,
    );
    expect(arcs).toEqual(["A^ Z^", "Av Zv", "B^ Zv", "Bv Z^", "C^ Z^", "C^ Zv", "Cv Z^", "Cv Zv"]);
  });

  it("tells registers, latches and clears", () => {
    const output = `pin (Q) { direction : output; function : "IQ"; ${timing("G", "timing_type : falling_edge;")}
      ${timing("R", "timing_type : clear; timing_sense : positive_unate;")}`;
    const flop = cellOf(
      `ff (IQ, IQN) { clocked_on : "!G"; next_state : "D"; clear : "!R"; } ${inputs("D, G, R")} ${output} }`,
    );
    expect(flop.arcs).toEqual(["Gv Q^ register", "Gv Qv register", "Rv Qv preset_clear"]);
    const latch = cellOf(
      `latch (IQ, IQN) { enable : "!G"; data_in : "D"; } ${inputs("D, G, R")} ${output} ${timing("D", "timing_sense : positive_unate;")} }`,
    );
    expect(latch.arcs).toEqual([
      "Gv Q^ latch_enable",
      "Gv Qv latch_enable",
      "Rv Qv preset_clear",
      "D^ Q^ latch_data",
      "Dv Qv latch_data",
    ]);
  });

  it("starts three-state arcs at the edge that enables or disables", () => {
    const groups = timing("E", "timing_type : three_state_enable;") + timing("E", "timing_type : three_state_disable;");
    expect(cellOf(`${inputs("E")} pin (Z) { direction : output; three_state : "!E"; ${groups} }`).arcs).toEqual([
      "E^ Z^ tristate_enable",
      "E^ Zv tristate_enable",
      "Ev Z^ tristate_disable",
      "Ev Zv tristate_disable",
    ]);
  });

  it("makes checks, never arcs, of pulse widths; a table beats a plain limit", () => {
    const { arcs, checks } =
      cellOf(`pin (CK) { direction : input; min_pulse_width_high : 9; min_pulse_width_low : 8; min_period : 7;
        ${timing("CK", "timing_type : min_pulse_width;", 'rise_constraint (scalar) { values ("5"); }')} }
      pin (D) { direction : input; ${timing("CK", "timing_type : hold_falling;", MARGINS)} }`);
    expect(arcs).toEqual([]);
    expect(checks).toEqual([
      "pulse_width CK^ CKv 5",
      "pulse_width CKv CK^ 8",
      "period CK^ CK^ 7",
      "hold D^ CKv 3",
      "hold Dv CKv 4",
    ]);
  });

  it("pairs buses and bundles bit by bit, unless told to join all bits", () => {
    const rise = 'timing_sense : positive_unate; cell_rise (scalar) { values ("1"); }';
    const { arcs, port } = cellOf(
      `bus (A) { bus_type : two; direction : input; capacitance : 1; pin (A[0]) { capacitance : 2; } }
       bundle (Y) { members (Y0, Y1); direction : output; function : "A"; timing () { related_pin : A; ${rise} } }
       bus (Z) { bus_type : two; direction : output; timing () { related_bus_pins : A; ${rise} } }`,
      "type (two) { bit_from : 0; bit_to : 1; }",
    );
    expect(arcs).toEqual(["A[0]^ Y0^", "A[1]^ Y1^", "A[0]^ Z[0]^", "A[1]^ Z[0]^", "A[0]^ Z[1]^", "A[1]^ Z[1]^"]);
    expect([
      defined(port("A[0]")).capacitance[0],
      defined(port("A[1]")).capacitance[0],
      defined(port("A[0]")).busOffset,
    ]).toEqual([2, 1, 1]);
    expect(defined(port("Y1")).function).toEqual({ op: "port", port: 1 });
  });
});
