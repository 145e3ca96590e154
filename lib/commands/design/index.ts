import type { CommandGroup } from "../framework/index.ts";
import { linkDesignCommand, readLibertyCommand, readVerilogCommand } from "./read.ts";

export const group: CommandGroup = {
  title: "Reading and editing a design",
  commands: [readLibertyCommand, readVerilogCommand, linkDesignCommand],
};
