import type { CommandGroup } from "../framework/index.ts";
import { editCommands } from "./edit.ts";
import { estimateCommands } from "./estimate.ts";
import { parasiticCommands } from "./parasitics.ts";
import { linkDesignCommand, readLibertyCommand, readVerilogCommand } from "./read.ts";
import { writeVerilogCommand } from "./write.ts";

export const group: CommandGroup = {
  title: "Reading and editing a design",
  commands: [
    readLibertyCommand,
    readVerilogCommand,
    linkDesignCommand,
    ...parasiticCommands,
    ...estimateCommands,
    ...editCommands,
    writeVerilogCommand,
  ],
};
