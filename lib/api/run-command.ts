import type { Shell } from "../commands/framework/index.ts";
import { LATE } from "../support/edges.ts";
import { InputError } from "../support/errors.ts";
import { fromJavaScript, type Value } from "../tcl/index.ts";
import { withCallerStack } from "./caller-stack.ts";
import { sideOf } from "./options.ts";
import { isTable } from "./to-view.ts";

/** Runs a command on an object of its options, so that both languages share its checks. */
export function runCommand(shell: Shell, name: string, options: object = {}): void {
  if (typeof options !== "object" || options === null || Array.isArray(options) || isTable(options))
    throw new InputError(`The options of ${name} must be a plain object`);
  const command = shell.registry.find(name, shell.session.dialect);
  const words = Object.entries(options).flatMap(([key, value]): Value[] => {
    if (value === undefined || value === false) return [];
    if (key === "check") {
      return ["-path_delay", sideOf({ check: value }) === LATE ? "max" : "min"];
    }
    // As in `timing.paths`: points in order, each a name or several.
    if (key === "through") return [value].flat().flatMap((point) => ["-through", fromJavaScript([point].flat())]);
    const option = key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    const positional = command?.positionals?.[option];
    const type = (positional ?? command?.options?.[option])?.traits.type;
    const word = fromJavaScript(
      type === "time" || type === "voltage"
        ? value / shell.session.units[type]
        : type === "objects"
          ? [value].flat()
          : value,
    );
    return positional ? [word] : value === true ? [`-${option}`] : [`-${option}`, word];
  });
  withCallerStack(() => shell.interpreter.call(name, ...words));
}
