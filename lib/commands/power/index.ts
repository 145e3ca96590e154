import type { CommandGroup } from "../framework/index.ts";
import { activityCommands, activityProperties } from "./activity.ts";
import { figureCommands } from "./figures.ts";
import { powerCommands, powerProperties } from "./power.ts";
import { recordingCommands } from "./recordings.ts";

export const group: CommandGroup = {
  title: "Power and rails",
  commands: [...recordingCommands, ...activityCommands, ...powerCommands, ...figureCommands],
  properties: [...activityProperties, ...powerProperties],
};
