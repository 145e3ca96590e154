import type { CommandGroup } from "../framework/index.ts";
import { pathCommands } from "./paths.ts";
import { installDefaultDigits } from "./reporting.ts";
import { totalCommands } from "./totals.ts";

export const group: CommandGroup = {
  title: "Reports",
  commands: [...pathCommands, ...totalCommands],
  install: installDefaultDigits,
};
