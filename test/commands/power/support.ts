import type { ColumnTable } from "arquero";
import { quote } from "../../../lib/tcl/index.ts";
import { suiteScratch } from "../../support/suite-scratch.ts";
import { type ParsedJson, rowsOf } from "../../support/views.ts";
import { testWorkspace } from "../../support/workspace.ts";

const both = (group: (edge: string) => string, rise: number, fall = rise) =>
  `${group("rise")} (scalar) { values ("${rise}"); } ${group("fall")} (scalar) { values ("${fall}"); }`;
const energy = (more: string, rise: number, fall = rise) =>
  `internal_power () { ${more} ${both((edge) => `${edge}_power`, rise, fall)} }`;
const timing = (pin: string, more: string, delay: number) =>
  `timing () { related_pin : "${pin}"; ${more} ${both((edge) => `cell_${edge}`, delay)} ${both((edge) => `${edge}_transition`, 0.01)} }`;
const input = (name: string, more = "") => `pin (${name}) { direction : input; capacitance : 0.01; ${more} }`;
const supply = (name: string, type = "primary_power") =>
  `pg_pin (${name}) { pg_type : ${type}; voltage_name : ${name}; }`;
const SUPPLIES = supply("VDD") + supply("VSS", "primary_ground");

/** Every table is one number: inputs of 0.01 pF, energies in pJ, leakage in µW, and a supply of 2 V. */
export function library({ name = "round", volts = 2, delay = 1, header = "" } = {}) {
  const follows = (pin: string) => timing(pin, "timing_sense : positive_unate;", delay);
  return `library (${name}) {
    time_unit : "1ns"; capacitive_load_unit (1, pf); leakage_power_unit : "1uW"; current_unit : "1mA"; voltage_unit : "1V";
    nom_voltage : ${volts}; nom_process : 1; nom_temperature : 25; ${header}
    voltage_map (VDD, ${volts}); voltage_map (VDDL, 1); voltage_map (VSS, 0);
    cell (BUF) { ${SUPPLIES} cell_leakage_power : 1; ${input("A")}
      pin (Y) { direction : output; function : "A"; ${follows("A")} ${energy('related_pin : "A";', 3, 1)} } }
    cell (AND) { ${SUPPLIES} cell_leakage_power : 2;
      leakage_power () { when : "A&B"; value : 10; } leakage_power () { when : "!A"; value : 4; }
      ${input("A", energy('when : "!B";', 1))} ${input("B")}
      pin (Y) { direction : output; function : "A&B"; ${follows("A")} ${follows("B")}
        ${energy('related_pin : "A";', 2)} ${energy('related_pin : "B";', 6)} } }
    cell (TRI) { ${SUPPLIES} cell_leakage_power : 1; ${input("A")} ${input("E")}
      pin (Y) { direction : output; function : "A"; three_state : "!E"; ${follows("A")} } }
    cell (DFF) { ${SUPPLIES} ff (IQ, IQN) { clocked_on : "CK"; next_state : "D"; }
      ${input("CK", `clock : true; ${energy("", 1)}`)} ${input("D")}
      pin (Q) { direction : output; function : "IQ"; ${timing("CK", "timing_type : rising_edge;", delay)} } }
    cell (SHIFT) { ${SUPPLIES} ${supply("VDDL")} ${input("A")}
      leakage_power () { related_pg_pin : VDD; value : 600; } leakage_power () { related_pg_pin : VDDL; value : 100; }
      pin (Y) { direction : output; function : "A"; related_power_pin : VDD; ${follows("A")} } }
    cell (RAM) { ${SUPPLIES} is_macro_cell : true; cell_leakage_power : 1; ${input("A")} }
  }`;
}

/** Gives each test file a folder, and workspaces that can name files in it. */
export function benches() {
  const scratch = suiteScratch();
  const file = (name: string, content: string | Uint8Array) => quote(scratch.write(name, content));
  const bench = (script = "", options = {}) => {
    const made = testWorkspace(options);
    made.tcl(script);
    return { ...made, ...made.workspace.globals, tcl: made.tcl };
  };
  return { scratch, file, bench };
}

/** A column of a table by the rows' names. */
export function byName(table: ColumnTable, column: string, key = "name"): Record<string, ParsedJson> {
  return Object.fromEntries(rowsOf(table).map((row) => [row[key], row[column]]));
}
