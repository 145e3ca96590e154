import type { CommandGroup } from "../framework/index.ts";
import { plotFloorplan } from "./floorplan.ts";
import { readDef, readLef } from "./layout.ts";
import { plotPath, plotSchematic } from "./paths.ts";
import { plotDepth, plotModules, plotSlack, reportCauses } from "./slacks.ts";

export const group: CommandGroup = {
  title: "Placement and pictures",
  commands: [readLef, readDef, plotSlack, plotFloorplan, plotPath, plotSchematic, plotModules, plotDepth, reportCauses],
};
