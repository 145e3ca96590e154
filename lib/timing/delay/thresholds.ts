import type { Library } from "../../design/library/library.ts";
import { type Edge, RISE } from "../../support/edges.ts";

type Thresholds = Library["thresholds"];

/** Whether some of the libraries measure delays or slews at other points than the rest, as a memory's often does. */
export function haveMixedThresholds(libraries: readonly Library[]): boolean {
  return new Set(libraries.map(({ thresholds }) => JSON.stringify(thresholds))).size > 1;
}

/** The slew, as the load's library measures it, of a straight ramp whose slew the driver's library gave. */
export function slewAtLoad(slew: number, edge: Edge, driver: Thresholds, load: Thresholds): number {
  return (slew * (swing(load, edge) / load.slewDerate)) / (swing(driver, edge) / driver.slewDerate);
}

/**
 * The time that the ramp takes from the driver's output threshold to the load's input threshold; it may be negative.
 * As in OpenSTA, the driver's slew counts as it stands, without its derate.
 */
export function delayToLoadThreshold(slew: number, edge: Edge, driver: Thresholds, load: Thresholds): number {
  const shift = ((load.input[edge] - driver.output[edge]) * slew) / swing(driver, edge);
  return edge === RISE ? shift : -shift;
}

function swing({ slewLower, slewUpper }: Thresholds, edge: Edge): number {
  return slewUpper[edge] - slewLower[edge];
}
