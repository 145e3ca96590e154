import type { CommandGroup } from "../framework/index.ts";
import { compareCommand } from "./compare.ts";

export const group: CommandGroup = { title: "Managing constraints", commands: [compareCommand] };
