import type { CommandGroup } from "../framework/index.ts";
import { warningAfter } from "../reports/reporting.ts";
import { checkCommands } from "./check-constraints.ts";
import { coverageCommands } from "./coverage.ts";
import { explainPathCommand } from "./explain.ts";
import { snapshotCommands } from "./snapshots.ts";

export const group: CommandGroup = {
  title: "Explaining and checking constraints",
  commands: [warningAfter(explainPathCommand), ...checkCommands, ...coverageCommands, ...snapshotCommands],
};
