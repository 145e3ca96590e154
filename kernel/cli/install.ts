import { register } from "../../install/registration.ts";
import { chooseDataFolder, dataFolderUsage } from "./data-folder.ts";
import { printLine } from "./standard-streams.ts";
import type { Subcommand } from "./subcommand.ts";

export const subcommand: Subcommand = {
  usage: dataFolderUsage("install"),
  run(args) {
    for (const folder of register(chooseDataFolder(args, this.usage))) printLine(`Installed ${folder}`);
    return 0;
  },
};
