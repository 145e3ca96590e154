import type { CommandGroup } from "../framework/index.ts";

export const group: CommandGroup = { title: "Delay files and routed netlists", commands: [] };
