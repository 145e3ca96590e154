import { jupyterDataFolder } from "../../install/registration.ts";
import { parseArguments, usageError } from "./subcommand.ts";

export function dataFolderUsage(command: string): string {
  return `Usage: edgewise ${command} [--user | --prefix DIR]

  --user        For this user, in Jupyter's data folder. The default.
  --prefix DIR  For one Python installation or virtual environment, in DIR/share/jupyter.`;
}

/** The Jupyter data folder that the arguments of `install` and `uninstall` choose. */
export function chooseDataFolder(args: string[], usage: string): string {
  const { values, positionals } = parseArguments(
    args,
    { user: { type: "boolean" }, prefix: { type: "string" } },
    usage,
  );
  if (positionals.length > 0) throw usageError(`Unexpected argument "${positionals[0]}".`, usage);
  if (values.user && values.prefix !== undefined) throw usageError("Give --user or --prefix, not both.", usage);
  return jupyterDataFolder(values.prefix);
}
