import type { CommandGroup } from "../framework/index.ts";

export const group: CommandGroup = { title: "Reading and editing a design", commands: [] };
