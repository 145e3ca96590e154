import type { Quantity } from "../../../analysis/explore/floorplan.ts";
import { pointBox } from "../../../analysis/rail/extraction/box-index.ts";
import type { NetResult } from "../../../analysis/rail/results.ts";
import { describeSite, type Tap } from "../../../analysis/rail/taps.ts";
import type { Landmark } from "../../../design/placement.ts";
import { dropWord } from "../../../views/rail/context.ts";
import { arg, type Parsed } from "../../framework/index.ts";

/** The further options of `plot_floorplan`. */
export const railMapOptions = {
  result: arg.text("For a map of the supply grid: the result; by default the current one"),
  supply_net: arg.text("Only this supply net"),
  layer: arg.text("Draws the grid's wires on this layer, or on all, instead of the cells"),
  compare_to: arg.text("For ir_drop: draws by how much the drop is less than in this result"),
};

export type RailMapChoice = Partial<Parsed<typeof railMapOptions>> & { readonly scenes?: readonly string[] };

export const MILLI = 1e3;

export function tapLandmarks(taps: readonly Tap[], net: string | undefined): Landmark[] {
  return taps
    .filter((tap) => tap.net === (net ?? tap.net))
    .map((tap) => ({
      kind: `${tap.net} tap`,
      label: `${tap.name}, ${describeSite(tap)}`,
      box: pointBox(tap.x, tap.y),
    }));
}

export const netNames = ({ supply_net: net }: RailMapChoice): string[] | undefined =>
  net === undefined ? undefined : [net];
export const severity = (name: string, unit: string, missing = "not fed"): Quantity => ({
  name,
  unit,
  scale: "severity",
  missing,
});

export function dropName(nets: readonly NetResult[], both: string): string {
  return nets.length === 1 ? `${nets[0].circuit.grid.net} ${dropWord(nets[0].circuit.grid.kind)}` : both;
}
