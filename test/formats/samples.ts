import { readFileSync } from "node:fs";
import { packagePath } from "../../lib/support/package-root.ts";
import { quote } from "../../lib/tcl/index.ts";

/** A small sound file of one format, and how a user reads it. */
export interface Sample {
  /** In `samples/`. */
  readonly file: string;
  readonly before?: string;
  /** Reads `$file`, with whatever it takes for a fault in it to show. */
  readonly read: string;
  /** Prints all that depends on the file. By default, the timing. */
  readonly report?: string;
  /** A comment of one line with `TEXT` in it, if the format has comments. */
  readonly comment?: string;
  /** The format has no end mark: a script or a waveform that is cut short is just a shorter one. */
  readonly hasNoEnd?: boolean;
}

export const samplePath = (file: string): string => packagePath("test", "formats", "samples", file);
export const sampleText = ({ file }: Sample): string => readFileSync(samplePath(file), "utf8");
const at = (file: string): string => quote(samplePath(file));

const LIBRARY = `read_liberty ${at("cells.lib")}`;
const NETLIST = `read_verilog ${at("top.v")}`;
const CONSTRAINTS = `read_sdc ${at("top.sdc")}`;
const LINKED = `${LIBRARY}; ${NETLIST}; link_design top`;
export const TIMED = `${LINKED}; ${CONSTRAINTS}`;
export const TIMING = "report_checks -path_delay min_max -group_path_count 5 -digits 4";
const CLOCKED = `create_clock -period 2 clk; ${TIMING}`;
const POWER = "report_power -digits 6";
const PLACES = "set_wire_rc -resistance 0.01 -capacitance 0.001; estimate_parasitics -placement";

/** Each is saved in every way that people do (saved-forms.test.ts), and damaged (damage.test.ts). A new format adds a line. */
export const SAMPLES: readonly Sample[] = [
  {
    file: "cells.lib",
    before: NETLIST,
    read: "read_liberty $file; link_design top",
    report: CLOCKED,
    comment: "/* TEXT */",
  },
  { file: "top.v", before: LIBRARY, read: "read_verilog $file; link_design top", report: CLOCKED, comment: "// TEXT" },
  { file: "top.json", before: LIBRARY, read: "read_json $file", report: CLOCKED },
  { file: "top.spef", before: TIMED, read: "read_spef $file", comment: "// TEXT" },
  { file: "top.sdf", before: TIMED, read: "read_sdf $file", comment: "// TEXT" },
  {
    file: "cells.lef",
    before: TIMED,
    read: "read_lef $file",
    report: `read_def ${at("top.def")}; ${PLACES}; ${TIMING}`,
    comment: "# TEXT",
  },
  {
    file: "top.def",
    before: `${LIBRARY}; read_lef ${at("cells.lef")}`,
    read: "read_def $file",
    report: `${PLACES}; ${CLOCKED}; plot_floorplan`,
    comment: "# TEXT",
  },
  { file: "top.saif", before: TIMED, read: "read_saif -scope bench/top $file", report: POWER, comment: "// TEXT" },
  {
    file: "top.vcd",
    before: TIMED,
    read: "read_vcd -scope bench/top $file",
    report: POWER,
    comment: "$comment TEXT $end",
    hasNoEnd: true,
  },
  {
    file: "grid.sp",
    read: "read_supply_parasitics -spice $file",
    report: "calculate_rail_voltage -static",
    comment: "* TEXT",
    hasNoEnd: true,
  },
  { file: "top.sdc", before: LINKED, read: "read_sdc $file", comment: "# TEXT", hasNoEnd: true },
];
