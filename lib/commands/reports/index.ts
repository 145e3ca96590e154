import type { CommandGroup } from "../framework/index.ts";
import { checkTypeCommands } from "./check-types.ts";
import { clockCommands } from "./clocks.ts";
import { coneCommands } from "./cones.ts";
import { getTimingEdges } from "./edge-objects.ts";
import { objectCommands } from "./objects.ts";
import { pathCommands } from "./paths.ts";
import { timingProperties } from "./properties.ts";
import { installDefaultDigits, warningAfter } from "./reporting.ts";
import { totalCommands } from "./totals.ts";

export const group: CommandGroup = {
  title: "Reports",
  commands: [
    ...[...pathCommands, ...totalCommands].map(warningAfter),
    ...clockCommands,
    ...objectCommands,
    ...checkTypeCommands,
    ...coneCommands,
    getTimingEdges,
  ],
  properties: timingProperties,
  install: installDefaultDigits,
};
