import type { CommandGroup } from "../framework/index.ts";
import { ParserApi } from "./parser-api.ts";

export const group: CommandGroup = {
  title: "Checking without a design",
  commands: [],
  install: (shell) => void new ParserApi(shell.interpreter, shell.registry, () => shell.session.files),
};
