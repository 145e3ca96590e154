import type { CommandGroup } from "../framework/index.ts";

export const group: CommandGroup = { title: "Exploring and sharing", commands: [] };
