import type { CommandGroup } from "../framework/index.ts";

export const group: CommandGroup = { title: "Corners, modes and scenes", commands: [] };
