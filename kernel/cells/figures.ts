import { designTotals } from "../../lib/analysis/design-totals.ts";
import type { Workspace } from "../../lib/api/workspace.ts";
import { EARLY, LATE } from "../../lib/support/edges.ts";
import { asDouble, toDict, toText } from "../../lib/tcl/index.ts";
import type { Figures } from "./figures-command.ts";

function timingFigures({ session }: Workspace): Figures {
  if (!session.isLinked) return {};
  const totals = designTotals(session);
  const ofCheck = (check: string, side: number): Figures => {
    const { worstSlack, totalNegativeSlack, failing, constrained } = totals[side];
    return {
      [`Worst ${check} slack (ns)`]: constrained > 0 ? worstSlack : null,
      [`TNS, ${check} (ns)`]: constrained > 0 ? totalNegativeSlack : null,
      [`Failing ${check}`]: failing,
    };
  };
  return { ...ofCheck("setup", LATE), ...ofCheck("hold", EARLY) };
}

/**
 * The design's totals, and whatever the notebook has put in the Tcl array `summary`. If a failed cell took its changes
 * with it, the totals are left out: they would be of other constraints than those that failed.
 */
export function measureFigures(workspace: Workspace, hasLostChanges: boolean): Figures {
  const own = [...toDict(workspace.interpreter.call("array", "get", "::summary")).entries()];
  return {
    ...(hasLostChanges ? {} : timingFigures(workspace)),
    ...Object.fromEntries(own.map(({ key, value }) => [toText(key), asDouble(value) ?? toText(value)])),
  };
}
