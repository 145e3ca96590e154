import type { Edge } from "../support/edges.ts";
import type { PathPoints } from "./model.ts";

/** Only the objects that are given. */
export function pointsOf(points: Partial<PathPoints>): PathPoints {
  return { pins: [], instances: [], nets: [], clocks: [], ...points };
}

export function pinPoints(pins: readonly number[], edge?: Edge): PathPoints {
  return pointsOf({ pins, edge });
}

export function clockPoints(name: string, edge?: Edge): PathPoints {
  return pointsOf({ clocks: [name], edge });
}
