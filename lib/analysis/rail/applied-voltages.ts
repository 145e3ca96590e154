import type { Session } from "../../session/session.ts";
import { basisOf, changesSince } from "./basis.ts";
import { assignedDelayScale, type DelayScale, delayScaleOf, type RailTimingOptions } from "./rail-timing.ts";
import type { RailResult } from "./results.ts";
import { atOwnPlace, railResult, railState } from "./state.ts";

/** As part of the running cell. `scaleNow` runs again whenever that cell is replayed. */
function apply(session: Session, scene: string, scaleNow: () => DelayScale): DelayScale {
  const first = atOwnPlace(session, scaleNow);
  session.journal.change({
    perishable: "the rail voltages",
    describe: () => ({ name: "apply_rail_voltage" }),
    apply: (isReplay) => session.assign(session.findScene(scene).corner, { delayScale: isReplay ? scaleNow() : first }),
  });
  return first;
}

/** Times a scene at the voltages of a result, by default the current one. If its cell runs again, the timing follows. */
export function applyResult(
  session: Session,
  scene: string,
  name: string | undefined,
  options: RailTimingOptions,
): DelayScale {
  let known: { readonly result: RailResult; readonly scale: DelayScale } | undefined;
  return apply(session, scene, () => {
    const result = railResult(session, name);
    const changes = (): string | undefined =>
      (railState(session).rail.results.get(result.name) ?? result) === result
        ? changesSince(session, result.basis, name !== undefined)
        : `result ${result.name}`;
    if (known?.result !== result)
      known = { result, scale: { ...delayScaleOf(session, session.findScene(scene), result, options), changes } };
    return known.scale;
  });
}

/** The same at the voltages of `set_voltage`. */
export function applyAssignedVoltages(session: Session, scene: string, options: RailTimingOptions): DelayScale {
  let known: DelayScale | undefined;
  return apply(session, scene, () => {
    if (known && !known.changes?.()) return known;
    const basis = basisOf(session, scene, ["the netlist", "the libraries", "the voltages"]);
    const changes = (): string | undefined => changesSince(session, basis, true);
    known = { ...assignedDelayScale(session, session.findScene(scene), options), changes };
    return known;
  });
}
