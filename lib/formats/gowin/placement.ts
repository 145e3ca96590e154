import { InputError } from "../../support/errors.ts";
import { parseSite } from "./sites.ts";

/** Reads a `.posp` file: by instance name, its site. A cell that was folded into another has none and is left out. */
export function parsePlacement(text: string, file: string): Map<string, string> {
  const sites = new Map<string, string>();
  for (const [index, line] of text.split("\n").entries()) {
    const [name, placed] = line.trim().split(/\s+/);
    if (name.startsWith("//") || placed === undefined || placed.startsWith("//")) continue;
    const site = /^(?:PLACE|CST)_(.+?)(?:\/\/.*)?$/.exec(placed)?.[1];
    if (site === undefined) {
      throw new InputError(`Expected a site such as PLACE_R11C13[0][B] after ${name}, but found "${placed}".`, {
        location: { file, line: index + 1 },
        fix: "Run place and route again to write the file afresh.",
      });
    }
    // Hard blocks have site names of their own, which place nothing on the grid.
    if (parseSite(site)) sites.set(name, site);
  }
  return sites;
}
