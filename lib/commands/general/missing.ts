import { TclError } from "../../tcl/index.ts";
import type { Shell } from "../framework/index.ts";

/** OpenSTA's commands that Edgewise lacks, each with what to do instead. */
const MISSING_COMMANDS = {
  make_port: "Add the port to the Verilog and link again, or constrain the pin: port delays may be set on pins.",
  report_path: "Use report_checks -through, or report_arrival.",
  set_path_margin: "Use set_clock_uncertainty on the capturing pins, or set_max_delay.",
  write_timing_model: "Link the block's netlist with its parent; promote_constraints brings its constraints along.",
  write_path_spice: "report_checks -fields {slew capacitance input_pins} gives the path's cells, loads and slews.",
  write_gate_spice: "report_dcalc gives the arc's slew and load.",
};

/** So that a script is told what is wrong, and not that it has misspelt some other command. */
export function refuseMissingCommands({ interpreter }: Shell): void {
  for (const [name, fix] of Object.entries(MISSING_COMMANDS)) {
    interpreter.define(name, () => {
      throw new TclError(`${name} is a command of OpenSTA that Edgewise does not have`, { fix });
    });
  }
}
