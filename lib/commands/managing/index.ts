import type { CommandGroup } from "../framework/index.ts";
import { compareCommand } from "./compare.ts";
import { budgetCommand, mergeCommand, promoteCommand } from "./rewrite.ts";

export const group: CommandGroup = {
  title: "Managing constraints",
  commands: [compareCommand, mergeCommand, budgetCommand, promoteCommand],
};
