import type { Constraints } from "../../constraints/model.ts";
import type { Corner } from "../../design/corner.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import type { Timing } from "../../timing/types.ts";
import type { TimedScene } from "../explore/timed-design.ts";

/** A netlist under one mode's constraints at one corner, and its timing. */
export interface SceneDesign extends TimedScene {
  readonly netlist: Netlist;
  readonly constraints: Constraints;
  readonly corner: Corner;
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
