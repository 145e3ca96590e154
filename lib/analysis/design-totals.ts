import type { Session } from "../session/session.ts";
import { SIDES, type Side } from "../support/edges.ts";
import type { Totals } from "../timing/types.ts";

/** By side. */
export type DesignTotals = readonly Omit<Totals, "endpoints">[];

/** Each endpoint counts once, with its worst slack in any scene. */
export function designTotals(session: Session): DesignTotals {
  const timings = session.scenes.map((scene) => session.timing(scene));
  const ofAllScenes = (side: Side): DesignTotals[number] => {
    const worst = new Float64Array(session.netlist.pinCount).fill(Number.POSITIVE_INFINITY);
    for (const timing of timings) {
      const { count, pin, slack } = timing.endpoints(side);
      for (let row = 0; row < count; row++) worst[pin[row]] = Math.min(worst[pin[row]], slack[row]);
    }
    const timed = worst.filter(Number.isFinite);
    const failing = timed.filter((slack) => slack < 0);
    return {
      worstSlack: timed.reduce((least, slack) => Math.min(least, slack), Number.POSITIVE_INFINITY),
      totalNegativeSlack: failing.reduce((sum, slack) => sum + slack, 0),
      failing: failing.length,
      constrained: timed.length,
    };
  };
  return SIDES.map((side) => (timings.length === 1 ? timings[0].totals(side) : ofAllScenes(side)));
}
