import type { Annotations } from "../../design/annotations.ts";
import { type Device, delayTables, describeCorner, gradeFactor } from "../../design/gowin/device.ts";
import { regrade } from "../../design/gowin/wires.ts";
import type { Mode, Session } from "../../session/session.ts";
import { EARLY, LATE, SIDES, type Side } from "../../support/edges.ts";
import { gowinState } from "./state.ts";

/** The delay model that a side's checks use, as the vendor's report names it. */
export function cornerOf(session: Session, device: Device, side: Side): string {
  const chosen = gowinState(session).conditions[side];
  return describeCorner(device, chosen?.model ?? (side === LATE ? "slow" : "fast"), chosen?.grade);
}

/** Kept so that the timer sees the same annotations while the conditions stay the same. */
const regraded = new WeakMap<Annotations, Annotations>();

/** Moves the delays to the models and grades that `set_operating_conditions` chose. */
export function applyConditions(session: Session, mode: Mode, device: Device): void {
  const { conditions } = gowinState(session);
  const regrading = SIDES.map((side) => {
    const { model, grade } = conditions[side] ?? {};
    const factor = gradeFactor(delayTables(device, grade)) / gradeFactor(delayTables(device));
    return { side: model === undefined ? side : model === "slow" ? LATE : EARLY, factor } as const;
  });
  if (regrading.every(({ side, factor }, at) => side === at && factor === 1)) return;
  for (const { corner, modeName } of session.scenes) {
    const original = corner.annotations;
    if (!original || modeName !== mode.name) continue;
    const scaling = regrading.some(({ factor }) => factor !== 1) ? `, scaled from ${device.grade} as an estimate` : "";
    const description = `${original.description}; setup moved to ${cornerOf(session, device, LATE)} and hold to ${cornerOf(session, device, EARLY)}${scaling}`;
    const known = regraded.get(original);
    const annotations =
      known?.description === description ? known : regrade(session.netlist, original, regrading, description);
    regraded.set(original, annotations);
    session.assign(corner, { annotations });
  }
}
