import { verilogText } from "../../design/netlist/verilog-text.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { arg, defineCommand } from "../framework/index.ts";

export const writeVerilogCommand = defineCommand({
  name: "write_verilog",
  summary: "Writes the linked design, with its edits, as structural Verilog.",
  details:
    "Hierarchy, aliases, parameters and the attributes of instances are kept. Connections to supply pins are not.",
  example: "write_verilog fixed.v",
  isPrivileged: true,
  options: {
    sort: arg.flag("Lists instances by name"),
    remove_cells: arg.objects(["lib_cell"], "Leaves out the instances of these cells"),
    include_pwr_gnd: arg
      .flag("Accepted for OpenSTA's scripts")
      .noEffect("supply pins are no part of the linked design"),
  },
  positionals: { file: arg.file("Gzipped if its name ends in .gz").required() },
  run({ file, sort, remove_cells }, { netlist, session }) {
    const omittedCells = new Set(remove_cells?.libraryCells.map(({ name }) => name));
    writeOutput(file, verilogText(netlist, { sortsInstances: sort, omittedCells }), session.files);
  },
});
