import { LDC_DIALECT } from "../../flows/dialects/ldc.ts";
import { XDC_DIALECT } from "../../flows/dialects/xdc.ts";
import type { CommandGroup } from "../framework/index.ts";
import { reportSynthesis } from "./building.ts";
import { projectCommands } from "./gowin-project.ts";
import { run, runClose } from "./gowin-run.ts";
import { ipCommands } from "./ip.ts";
import { ldcCommands } from "./ldc.ts";
import { reportProperty, setProperty } from "./properties.ts";
import { synthesis } from "./synthesis.ts";
import { synthesize } from "./synthesize.ts";
import { xdcCommands } from "./xdc.ts";

export const group: CommandGroup = {
  title: "From RTL to timing",
  commands: [
    synthesize,
    reportSynthesis,
    ...projectCommands,
    run,
    runClose,
    ...ipCommands,
    setProperty,
    reportProperty,
    synthesis,
    ...ldcCommands,
    ...xdcCommands,
  ],
  dialects: [LDC_DIALECT, XDC_DIALECT],
};
