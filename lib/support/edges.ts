/** The direction of a signal change. */
export type Edge = 0 | 1;
export const RISE = 0;
export const FALL = 1;
export const EDGES: readonly Edge[] = [RISE, FALL];

/** Which bound of a delay: early is SDC's `-min` and decides hold; late is `-max` and decides setup. */
export type Side = 0 | 1;
export const EARLY = 0;
export const LATE = 1;
export const SIDES: readonly Side[] = [EARLY, LATE];

export function opposite(value: Edge | Side): 0 | 1 {
  return value === 0 ? 1 : 0;
}

export function checkName(side: Side): "setup" | "hold" {
  return side === LATE ? "setup" : "hold";
}

export function edgeName(edge: Edge): "rise" | "fall" {
  return edge === RISE ? "rise" : "fall";
}

export function edgeWord(edge: Edge): "rising" | "falling" {
  return edge === RISE ? "rising" : "falling";
}

/** As SDC's options spell it. */
export function boundName(side: Side): "max" | "min" {
  return side === LATE ? "max" : "min";
}
