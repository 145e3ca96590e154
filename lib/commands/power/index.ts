import type { CommandGroup } from "../framework/index.ts";
import { activityCommands, activityProperties } from "./activity.ts";
import { figureCommands } from "./figures.ts";
import { powerCommands, powerProperties } from "./power.ts";
import { electromigrationCommands } from "./rail/electromigration.ts";
import { integrityCommands } from "./rail/integrity.ts";
import { loadCommands } from "./rail/loads.ts";
import { resistanceCommands } from "./rail/resistance.ts";
import { supplyCommands } from "./rail/supplies.ts";
import { tapCommands } from "./rail/taps.ts";
import { railTimingCommands } from "./rail/timing.ts";
import { unavailableCommands } from "./rail/unavailable.ts";
import { railProperties, voltageCommands } from "./rail/voltage.ts";
import { writeRailData } from "./rail/write.ts";
import { recordingCommands } from "./recordings.ts";

export const group: CommandGroup = {
  title: "Power and rails",
  commands: [
    ...recordingCommands,
    ...activityCommands,
    ...powerCommands,
    ...figureCommands,
    ...tapCommands,
    ...supplyCommands,
    ...loadCommands,
    ...voltageCommands,
    writeRailData,
    ...railTimingCommands,
    ...integrityCommands,
    ...resistanceCommands,
    ...electromigrationCommands,
    ...unavailableCommands,
  ],
  properties: [...activityProperties, ...powerProperties, ...railProperties],
};
