import type { TimingPath } from "../../../timing/types.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import type { Statement } from "../untimed.ts";
import { ns } from "../wording.ts";

/** What the voltages of a rail result do to a path's data, if they have been applied. */
export function supplyStatements({ netlist, corner: { delayScale } }: SceneDesign, path: TimingPath): Statement[] {
  if (!delayScale) return [];
  const { factors, drops, description } = delayScale;
  let [added, largest, at] = [0, 0, 0];
  for (const { pin, via, delay } of path.points()) {
    const instance = netlist.pinInstance[pin];
    if (via !== "cell") continue;
    added += delay * (1 - 1 / (factors[path.side][instance] ?? 1));
    if (drops && drops[instance] > largest) [largest, at] = [drops[instance], instance];
  }
  if (added === 0) return [];
  const where =
    largest > 0
      ? `, and drops most at ${netlist.instanceName(at)}, by ${Number((largest * 1e3).toPrecision(3))} mV`
      : "";
  const effect = added > 0 ? `adds ${ns(added)} to` : `takes ${ns(-added)} from`;
  return [
    {
      text: `The supply ${effect} the cells' delays before their changed slews${where}: ${description}. report_rail_timing shows each cell.`,
    },
  ];
}
