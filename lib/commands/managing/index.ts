import type { CommandGroup } from "../framework/index.ts";

export const group: CommandGroup = { title: "Managing constraints", commands: [] };
