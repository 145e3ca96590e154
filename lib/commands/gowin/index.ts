import { GOWIN_DIALECT } from "../../flows/gowin/dialect.ts";
import type { CommandGroup } from "../framework/index.ts";
import { constraintCommands } from "./constraints.ts";
import { reportDevice } from "./device.ts";
import { pathReportCommands } from "./path-reports.ts";
import { physicalCommands } from "./physical.ts";
import { pictureCommands } from "./pictures.ts";
import { projectCommands } from "./project.ts";
import { reportCommands } from "./reports.ts";

export const group: CommandGroup = {
  title: "Gowin",
  commands: [
    ...projectCommands,
    reportDevice,
    ...constraintCommands,
    ...pathReportCommands,
    ...reportCommands,
    ...physicalCommands,
    ...pictureCommands,
  ],
  dialects: [GOWIN_DIALECT],
};
