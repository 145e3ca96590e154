import type { Constraints } from "../../constraints/model.ts";
import type { Corner } from "../../design/corner.ts";
import type { Units } from "../../design/library/library.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { isFirstMention } from "../../session/mentions.ts";
import type { Scene, Session } from "../../session/session.ts";
import type { Diagnostic } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { Timing } from "../../timing/types.ts";
import type { TimedScene } from "../explore/timed-design.ts";

/** A netlist under one mode's constraints at one corner, and its timing. */
export interface SceneDesign extends TimedScene {
  readonly netlist: Netlist;
  readonly constraints: Constraints;
  readonly corner: Corner;
  /** Those in which suggested commands are written; by default ours. */
  readonly units?: Units;
  readonly monitor?: Monitor;
}

export function sceneDesign(session: Session, scene: Scene = session.scene): SceneDesign {
  const { netlist } = session;
  const timing = session.timing(scene);
  const { constraints } = session.findMode(scene.modeName);
  return {
    name: scene.name,
    netlist,
    constraints,
    corner: scene.corner,
    timing,
    units: session.units,
    monitor: session.monitor,
  };
}

function outdatedVoltages({ corner }: SceneDesign): Diagnostic[] {
  const changes = corner.delayScale?.changes?.();
  if (!changes) return [];
  return [
    {
      message: `The timing has supply voltages that are out of date, after changes to ${changes}.`,
      fix: "Calculate them again and repeat apply_rail_voltage, or use reset_rail_voltage.",
    },
  ];
}

/** As `sceneDesign`, and tells the user, once for each design, what the timer had to leave out or assume. */
export function reportedScene(session: Session, scene?: Scene): SceneDesign {
  const design = sceneDesign(session, scene);
  for (const { message, location, fix } of [...design.timing.findings(), ...outdatedVoltages(design)]) {
    if (isFirstMention(session, message)) session.monitor.warn({ message, location, fix });
  }
  return design;
}

/** Remembers an analysis of a scene until its timing changes. */
export function cachedByRevision<Result>(analyse: (scene: SceneDesign) => Result): (scene: SceneDesign) => Result {
  const results = new WeakMap<Timing, { revision: number; result: Result }>();
  return (scene) => {
    const { revision } = scene.timing;
    const known = results.get(scene.timing);
    if (known?.revision === revision) return known.result;
    const result = analyse(scene);
    results.set(scene.timing, { revision, result });
    return result;
  };
}
