import { matchLayout } from "../../design/layout.ts";
import { parseDef } from "../../formats/def/reader.ts";
import { InputFile } from "../../formats/input/input-file.ts";
import { parseLef } from "../../formats/lef/reader.ts";
import { linkDesign, modulesOf } from "../../session/modules.ts";
import { layoutSlot, placementSlot, technologySlot } from "../../session/placement.ts";
import { arg, defineCommand } from "../framework/index.ts";

export const readLef = defineCommand({
  name: "read_lef",
  summary: "Reads layers, vias and the outlines and pins of cells from a LEF file.",
  details: "Files add up, and a later definition replaces an earlier one of its name. Read them before the DEF.",
  example: "read_lef cells.lef",
  options: {
    tech: arg.flag("As in OpenROAD").noEffect("all that a file defines is read"),
    library: arg.flag("As in OpenROAD").noEffect("all that a file defines is read"),
  },
  positionals: { file: arg.file("The LEF file").required() },
  run({ file }, call) {
    const { session } = call;
    const technology = InputFile.with(file, session.files, (source) =>
      parseLef(source, session.get(technologySlot), session.monitor),
    );
    session.set(technologySlot, technology);
    const layout = session.get(layoutSlot);
    const isWanted =
      layout &&
      [...layout.macros].some(([type, macro]) => !macro && technology.macros.has(layout.def.names.text(type)));
    if (isWanted) call.note("the DEF that is loaded was read without this file", "Run read_def again to use it.");
  },
});

export const readDef = defineCommand({
  name: "read_def",
  summary: "Reads the placement, the pins and the supply grid from a DEF file, and its netlist if no other is linked.",
  details:
    "A DEF that is the netlist is linked at once, so read the Liberty files first. Routing gives no parasitics: use read_spef.",
  example: "read_def placed.def",
  options: { netlist: arg.flag("Make the DEF the netlist even if another is linked") },
  positionals: { file: arg.file("The DEF file").required() },
  run({ file, netlist }, { session }) {
    const technology = session.get(technologySlot);
    const hasNetlist = session.isLinked && !session.journal.awaitsLink;
    const isNetlist = netlist || !hasNetlist || session.get(layoutSlot)?.def.module !== undefined;
    const options = {
      technology,
      monitor: session.monitor,
      netlistNames: isNetlist ? modulesOf(session).names : undefined,
    };
    const def = InputFile.with(file, session.files, (source) => parseDef(source, options));
    const linked = def.module ? linkDesign(session, { top: def.design, modules: [def.module] }) : session.netlist;
    const layout = matchLayout(linked, def, technology, file, session.monitor);
    const place = (): void => {
      session.set(layoutSlot, layout);
      session.set(placementSlot, layout.placement);
    };
    if (def.module) place();
    else session.change("the placement", place);
  },
});
