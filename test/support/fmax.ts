import { readFileSync } from "node:fs";
import { minimumPeriod } from "../../lib/analysis/reports/min-period.ts";
import { sceneDesign } from "../../lib/analysis/reports/scene.ts";
import type { Session } from "../../lib/session/session.ts";
import { defined } from "./defined.ts";

/** Ours, by clock, in MHz. */
export function fmaxByClock(session: Session) {
  const scene = sceneDesign(session);
  return Object.fromEntries(scene.timing.clocks().map((clock) => [clock.name, minimumPeriod(scene, clock).fmax]));
}

/** From nextpnr's own report: the clock whose net's name holds the port's. */
export function reportedFmax(reportFile: string, port: string): number {
  const fmax: Record<string, { achieved: number }> = JSON.parse(readFileSync(reportFile, "utf8")).fmax;
  return defined(Object.entries(fmax).find(([net]) => net.includes(port)))[1].achieved;
}
