import type { Dialect } from "../../session/dialect.ts";
import { GOWIN_DIALECT } from "../gowin/dialect.ts";

/**
 * The number after `_s` counts the vendor's uses of a name and cannot be predicted; here it is always 0.
 * The vendor also joins the levels of some nets' names with `_`, and calls a port's inner net `port_d`.
 */
function respell(pattern: string): string[] {
  const renumbered = pattern.replace(/_s\d*(?=$|\/[^/]*$)/, "_s0");
  const suffixed = pattern.replace(
    /(?:\[(\d+|\*)\])?(\/[A-Z][A-Z\d*]*)?$/,
    (_, bit, pin = "") => `${bit ? `_${bit}` : ""}_s0${pin}`,
  );
  const levelled = /[*?]/.test(pattern) ? pattern : pattern.replaceAll("_", "?");
  return [...new Set([renumbered, suffixed, pattern.replace(/_[cdZ](?=$|\[)/, ""), levelled])].filter(
    (each) => each !== pattern,
  );
}

/** Gowin's SDC on a netlist of our own making, whose names can only come close to the vendor's. */
export const BUILT_GOWIN_DIALECT: Dialect = { ...GOWIN_DIALECT, respell };
