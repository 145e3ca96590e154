import { double, list, toList, toText } from "../../tcl/index.ts";
import { Call } from "../framework/call.ts";
import type { CommandGroup } from "../framework/index.ts";
import { objectMethods } from "../objects/objects.ts";
import { allCommands } from "./all-objects.ts";
import { collectionCommands } from "./collections.ts";
import { contextCommands } from "./context.ts";
import { getCommands } from "./get-objects.ts";
import { propertyCommands } from "./get-property.ts";
import { readerOf } from "./members.ts";
import { objectProperties } from "./properties.ts";

export const group: CommandGroup = {
  title: "Finding objects",
  commands: [...getCommands, ...allCommands, ...contextCommands, ...propertyCommands, ...collectionCommands],
  properties: objectProperties,
  install(shell) {
    objectMethods.set(shell.interpreter, (object, [method = "full_name"]) => {
      const name = toText(method);
      const value = readerOf(name, new Call(shell, { name }))(object);
      if (name !== "period" && name !== "waveform") return value;
      // OpenSTA's methods, unlike its properties, give times in seconds.
      const seconds = shell.session.units.time * 1e-9;
      const times = toList(value).map((time) => double(Number((Number(toText(time)) * seconds).toPrecision(9))));
      return name === "period" ? (times[0] ?? "") : list(times);
    });
  },
};
