import { toText } from "../../tcl/index.ts";
import { Call } from "../framework/call.ts";
import type { CommandGroup } from "../framework/index.ts";
import { objectMethods } from "../objects/objects.ts";
import { allCommands } from "./all-objects.ts";
import { collectionCommands, readerOf } from "./collections.ts";
import { contextCommands } from "./context.ts";
import { getCommands } from "./get-objects.ts";
import { objectProperties } from "./properties.ts";

export const group: CommandGroup = {
  title: "Finding objects",
  commands: [...getCommands, ...allCommands, ...contextCommands, ...collectionCommands],
  properties: objectProperties,
  install(shell) {
    const read = (name: string): ReturnType<typeof readerOf> => readerOf(name, new Call(shell, { name }));
    objectMethods.set(shell.interpreter, (object, [method = "full_name"]) => read(toText(method))(object));
  },
};
