import { unregister } from "../../install/registration.ts";
import { chooseDataFolder, dataFolderUsage } from "./data-folder.ts";
import { printLine } from "./standard-streams.ts";
import type { Subcommand } from "./subcommand.ts";

export const subcommand: Subcommand = {
  usage: dataFolderUsage("uninstall"),
  run(args) {
    const dataFolder = chooseDataFolder(args, this.usage);
    const removed = unregister(dataFolder).map((folder) => `Removed ${folder}`);
    printLine(removed.join("\n") || `Edgewise is not installed in ${dataFolder}.`);
    return 0;
  },
};
