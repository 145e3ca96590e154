import type { CommandGroup } from "../framework/index.ts";
import { assignedCommands } from "./assigned.ts";
import { checkCommands } from "./checks.ts";
import { clockNetworkCommands } from "./clock-network.ts";
import { clockRelationCommands } from "./clock-relations.ts";
import { clockCommands } from "./clocks.ts";
import { constantCommands } from "./constants.ts";
import { derateCommands } from "./derates.ts";
import { designRuleCommands } from "./design-rules.ts";
import { driveAndLoadCommands } from "./drives-and-loads.ts";
import { environmentCommands } from "./environment.ts";
import { exceptionCommands } from "./exceptions.ts";
import { idealNetworkCommands } from "./ideal-networks.ts";
import { portDelayCommands } from "./port-delays.ts";
import { readSdc, setDialect } from "./read-sdc.ts";
import { installVariables, settingCommands } from "./settings.ts";
import { synthesisCommands } from "./synthesis-targets.ts";
import { writeSdc } from "./write-sdc.ts";

export const group: CommandGroup = {
  title: "Constraints",
  commands: [
    readSdc,
    writeSdc,
    setDialect,
    ...settingCommands,
    ...clockCommands,
    ...clockNetworkCommands,
    ...clockRelationCommands,
    ...portDelayCommands,
    ...exceptionCommands,
    ...constantCommands,
    ...checkCommands,
    ...designRuleCommands,
    ...driveAndLoadCommands,
    ...environmentCommands,
    ...derateCommands,
    ...idealNetworkCommands,
    ...assignedCommands,
    ...synthesisCommands,
  ],
  install: installVariables,
};
