import { readFileSync } from "node:fs";
import { minimumPeriod } from "../../lib/analysis/reports/min-period.ts";
import { sceneDesign } from "../../lib/analysis/reports/scene.ts";

/** Ours, by clock, in MHz. */
export function fmaxByClock(session) {
  const scene = sceneDesign(session);
  return Object.fromEntries(scene.timing.clocks().map((clock) => [clock.name, minimumPeriod(scene, clock).fmax]));
}

/** From nextpnr's own report: the clock whose net's name holds the port's. */
export function reportedFmax(reportFile, port) {
  return Object.entries(JSON.parse(readFileSync(reportFile, "utf8")).fmax).find(([net]) => net.includes(port))[1]
    .achieved;
}

/** nextpnr adds these LUTs after it has set up its timing, and so times no path through them. */
export const CUT_PASS_THROUGH = "foreach lut [get_cells -quiet *into_*_lut] { set_disable_timing $lut }";
