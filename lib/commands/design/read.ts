import { readLibrary } from "../../design/library/read-library.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import { isShipped, libraryFile } from "../../design/teaching/libraries.ts";
import { readVerilog } from "../../formats/verilog/reader.ts";
import { linkDesign, modulesOf } from "../../session/modules.ts";
import { EARLY, LATE } from "../../support/edges.ts";
import { arg, defineCommand } from "../framework/index.ts";

export const readLibertyCommand = defineCommand({
  name: "read_liberty",
  aliases: ["read_lib"],
  summary: "Reads a Liberty library of cells.",
  details:
    "The first library sets the units of commands and reports. Where several have a cell of one name, the design is linked to the first; the others serve corners and scenes. Reading a file again replaces its library.",
  example: "read_liberty cells.lib",
  options: {
    corner: arg.text("The corner whose delays it gives").alias("scene"),
    min: arg.flag("Gives only the early delays, which decide hold"),
    max: arg.flag("Gives only the late delays, which decide setup"),
    infer_latches: arg.flag("Accepted for OpenSTA's scripts").noEffect("only cells with a latch group are latches"),
    no_latch_infer: arg.flag("Only cells with a latch group are latches, which is the default"),
  },
  positionals: {
    file: arg.file("The library, plain or gzipped; or teaching or teaching_slow, which ship with Edgewise").required(),
  },
  run({ file, corner, min, max }, { session }) {
    // A later cell may have defined other corners; then those at this cell's own place count.
    if (corner !== undefined && !session.scenes.some(({ name }) => name === corner))
      session.journal.transaction(() => session.findScene(corner));
    const side = min === max ? undefined : min ? EARLY : LATE;
    const library = readLibrary(libraryFile(file), session.files);
    // A real design must take neither its units nor its INV_X1 from the lesson before it.
    if ((corner ?? side) === undefined && !isShipped(file))
      for (const { name } of session.shelf.clear("stand-ins"))
        session.monitor.note({ message: `The library ${library.name} replaces ${name}, which make_circuit had read.` });
    session.shelf.add(library, { corner, side });
    if (!library.source?.library.attribute("capacitive_load_unit"))
      session.monitor.note({
        message: `Library ${library.name} has no capacitive_load_unit, so it is taken to be in pF.`,
      });
    if (corner !== undefined || side !== undefined) return;
    const names = [...library.cells.keys()];
    const earlier = session.libraries.slice(0, session.libraries.indexOf(library));
    const rival = earlier.find(({ cells }) => names.some((name) => cells.has(name)));
    if (!rival) return;
    session.monitor.note({
      message: `Library ${library.name} has cells that ${rival.name} has too, and designs are linked to those of ${rival.name}.`,
      fix: "To time with this one, name it in define_scene -liberty, or read it with -corner, -min or -max.",
    });
  },
});

export const readVerilogCommand = defineCommand({
  name: "read_verilog",
  summary: "Reads the modules of a gate-level Verilog netlist.",
  details: "A module replaces any earlier one of its name. The linked design stays as it is until link_design.",
  example: "read_verilog top.v",
  positionals: { files: arg.file("The netlists, plain or gzipped").repeated().required() },
  run({ files }, { session }) {
    const modules = modulesOf(session);
    modules.add(files.flatMap((file) => readVerilog(file, modules.names, session.files).modules));
  },
});

export const linkDesignCommand = defineCommand({
  name: "link_design",
  aliases: ["link"],
  summary: "Builds the design under a module from the modules and libraries that have been read.",
  details:
    "A cell that nothing defines becomes a black box, with a warning. The new design starts with no constraints, parasitics or annotations.",
  example: "link_design top",
  options: { no_black_boxes: arg.flag("Fails if a cell with signal pins is in no library") },
  positionals: { top: arg.text("The top module; by default, the only one that no other instantiates") },
  run({ top, no_black_boxes }, { session }) {
    linkDesign(session, { top, refusesBlackBoxes: no_black_boxes });
    // In a file that is cut short between modules, a block would be taken for the top.
    if (top === undefined)
      session.monitor.note({ message: `Linked ${session.netlist.cellOf(TOP).name} as the top module.` });
  },
});
