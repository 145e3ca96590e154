import type { Side } from "../../support/edges.ts";
import type { Totals } from "../../timing/types.ts";
import { worstEndpoints } from "../explore/timed-design.ts";
import type { SceneDesign } from "./scene.ts";

/** Over several scenes, each endpoint counts once, with its worst slack. */
export function totalsOver(scenes: readonly SceneDesign[], side: Side): Totals {
  if (scenes.length === 1) return scenes[0].timing.totals(side);
  const { count, slack } = worstEndpoints({ netlist: scenes[0].netlist, scenes, side });
  const totals = { worstSlack: Infinity, totalNegativeSlack: 0, failing: 0, constrained: 0, endpoints: count };
  for (const value of slack) {
    totals.worstSlack = Math.min(totals.worstSlack, value);
    if (value < Infinity) totals.constrained++;
    if (value >= 0) continue;
    totals.failing++;
    totals.totalNegativeSlack += value;
  }
  return totals;
}
