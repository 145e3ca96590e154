import type { FileContext } from "../../formats/input/input-log.ts";
import { readText } from "../../formats/input/read.ts";
import { type Diagnostic, InputError, type SourceLocation } from "../../support/errors.ts";
import { isVendorAttribute, parseSettings, translateAttribute, type YosysAttributes } from "./attributes.ts";

/** Attributes for one object and all below it, or with no path for the whole design. */
export interface ScopedAttributes {
  readonly path?: string;
  readonly attributes: YosysAttributes;
  readonly location?: SourceLocation;
}

/** A GowinSynthesis constraint file: `INS|NET|PORT "a/b" name=value;` or `GLOBAL name=value;`, one a line. */
export function parseSynthesisConstraints(
  text: string,
  file: string,
  warn: (warning: Diagnostic) => void,
): ScopedAttributes[] {
  return text.split("\n").flatMap((whole, index) => {
    const location = { file, line: index + 1 };
    const statements = whole.replace(/\/\/.*/, "").split(";");
    return statements.flatMap((statement) => {
      if (statement.trim() === "") return [];
      const [, path, rest = ""] = /^\s*(?:GLOBAL|(?:INS|NET|PORT)\s+"([^"]+)")\s+(.*)$/i.exec(statement) ?? [];
      const settings = parseSettings(rest);
      if (settings.length === 0 || !/^[\w$/.[\]*]*$/.test(path?.replaceAll(" ", "") ?? "")) {
        throw new InputError("This is not a synthesis constraint.", {
          location,
          fix: 'Write INS "u1/ram" syn_ramstyle=block_ram; with NET, PORT or GLOBAL in place of INS as needed.',
        });
      }
      return settings.flatMap(({ name, value, text: setting }) => {
        // Only values from our own tables go into Yosys's script.
        const isTabled = isVendorAttribute(name) && name.toLowerCase() !== "loc";
        const attributes = isTabled ? translateAttribute(name, value) : "it is not one of GowinSynthesis's";
        if (typeof attributes !== "string") return { path: path?.replaceAll(" ", ""), attributes, location };
        warn({ message: `The attribute ${setting} has no effect: ${attributes}.`, location });
        return [];
      });
    });
  });
}

/** Strongest first: the more levels a path has, the more particular it is. */
export function readSynthesisConstraints(paths: readonly string[], context: FileContext): ScopedAttributes[] {
  const depthOf = ({ path }: ScopedAttributes): number => path?.split("/").length ?? 0;
  return paths
    .flatMap((path) =>
      parseSynthesisConstraints(readText(path, context), path, (warning) => context.monitor?.warn(warning)),
    )
    .sort((a, b) => depthOf(b) - depthOf(a));
}
