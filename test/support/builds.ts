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
