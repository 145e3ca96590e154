import { readLibrary } from "../../design/library/read-library.ts";
import { gridPlacement } from "../../design/teaching/grid-placement.ts";
import { isShipped, libraryFile, TEACHING_LIBRARY } from "../../design/teaching/libraries.ts";
import { sketchVerilog } from "../../design/teaching/sketch.ts";
import type { ModuleDefinition } from "../../formats/netlist/module.ts";
import { parseVerilog } from "../../formats/verilog/reader.ts";
import { modulesOf } from "../../session/modules.ts";
import { layoutSlot, placementSlot } from "../../session/placement.ts";
import type { Session } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import { toText } from "../../tcl/index.ts";
import { arg, defineCommand } from "../framework/index.ts";
import { type Script, scriptOf } from "./exercise.ts";

const MODULE_NAME = "circuit";

/** Blank lines in front make the reader count lines as the cell or the file does. */
function readModules({ text, origin }: Script, session: Session): readonly ModuleDefinition[] {
  const place = origin.file ?? (origin.cell === undefined ? MODULE_NAME : `cell ${origin.cell}`);
  const padded = "\n".repeat((origin.line ?? 1) - 1) + text;
  return parseVerilog(padded, place, modulesOf(session).names, session.monitor).modules;
}

/** Links a circuit, in the short notation or in Verilog, to one library alone. */
export function makeCircuit(session: Session, circuit: Script, libraryName = TEACHING_LIBRARY): void {
  const library = readLibrary(libraryFile(libraryName), session.files);
  const isVerilog = /^\s*module\s+[^\s=]/m.test(circuit.text);
  if (circuit.text.trim() === "") throw new InputError("The circuit is empty");
  const text = isVerilog ? circuit.text : sketchVerilog(circuit.text, MODULE_NAME, library, circuit.origin);
  const netlist = modulesOf(session).link({
    modules: readModules({ ...circuit, text }, session),
    libraries: [library],
    refusesBlackBoxes: true,
    monitor: session.monitor,
  });
  // Another library with a cell of the same name would answer for set_driving_cell, and the first sets the units.
  const dropped = session.shelf
    .clear("all")
    .map(({ name }) => name)
    .filter((name) => name !== library.name);
  session.shelf.add(library, { isStandIn: isShipped(libraryName) });
  session.link(netlist);
  if (dropped.length > 0)
    session.monitor.note({ message: `The library ${library.name} replaces ${dropped.join(", ")}.` });
}

export const makeCircuitCommand = defineCommand({
  name: "make_circuit",
  summary: "Builds a small circuit from its text, and makes it the design.",
  details:
    'A line is "input a b", "name = CELL(a, b)" or "output z = name"; a cell\'s name stands for its output. ' +
    '"g = BUF(a) * 4" is the chain g1 to g4. For buses and hierarchy, give gate-level Verilog instead. Its library replaces those that have been read.',
  example: "make_circuit {input clk in; a = DFF(in, clk); g = BUF(a) * 6; b = DFF(g6, clk)}",
  role: "script",
  options: { library: arg.file("A Liberty file, or teaching or teaching_slow").default(TEACHING_LIBRARY) },
  positionals: { circuit: arg.value("The circuit").required() },
  run: ({ library, circuit }, call) => makeCircuit(call.session, scriptOf(toText(circuit), call), library),
});

export function placeCircuit(session: Session, { text, origin }: Script): void {
  const placement = gridPlacement(session.netlist, text, origin);
  if (session.get(layoutSlot)) throw new InputError("The design already has its placement from a DEF file");
  session.change("the placement", () => session.set(placementSlot, placement));
}

export const placeCircuitCommand = defineCommand({
  name: "place_circuit",
  summary: "Places the cells of a small circuit where a text has their names, for plot_floorplan.",
  details: "A line is a row of the die, and a dot an empty place. Each block is outlined. No delay changes.",
  example: "place_circuit {a g1 g2 . b}",
  role: "script",
  positionals: { rows: arg.value("The names of leaf cells, in rows").required() },
  run: ({ rows }, call) => placeCircuit(call.session, scriptOf(toText(rows), call)),
});
