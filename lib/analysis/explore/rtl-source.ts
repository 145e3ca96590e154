import { existsSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { type Netlist, TOP } from "../../design/netlist/netlist.ts";
import type { RtlSource } from "./timed-design.ts";

/** Yosys joins the user's place with those in its own cell libraries. */
const TOOL_FILE = /(^|[\\/])share[\\/]|(cells|arith|techmap|brams?|lutrams?)_(map|sim|xtra)\w*\.v$|techmap\.v$/;

/** Reads `file:line.column-line.column|...`, as synthesis leaves it in an instance's `src`. `folders` may hold the file. */
export function rtlSourceOf(netlist: Netlist, instance: number, folders: readonly string[]): RtlSource | undefined {
  if (instance === TOP) return undefined;
  const places = (netlist.attributesOf(instance).get("src") ?? "").split("|").flatMap((place) => {
    const match = /^(.+):(\d+)(?:\.\d+)?(?:-[\d.]+)?$/.exec(place);
    return match && match[2] !== "0" && !TOOL_FILE.test(match[1]) ? [{ file: match[1], line: Number(match[2]) }] : [];
  });
  // Flattening adds the places of the enclosing instances. The register's own is where its module defines it.
  const place = places.at(-1);
  if (!place) return undefined;
  const { file, line } = place;
  const found = folders.map((folder) => resolve(folder, file)).find((path) => existsSync(path));
  const path = found && relative(process.cwd(), found);
  return {
    file,
    line,
    link: path && !isAbsolute(path) ? path.split(sep).map(encodeURIComponent).join("/") : undefined,
  };
}
