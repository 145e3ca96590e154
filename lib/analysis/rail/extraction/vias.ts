import type { Box } from "../../../design/placement.ts";
import type { SupplyNet } from "../../../design/supply-pins.ts";
import { transform } from "../../../formats/lef/geometry.ts";
import type { Technology, Via } from "../../../formats/lef/model.ts";
import { areaOf, middleX, middleY, overlapOf, unionOf } from "./box-index.ts";
import type { LayerStack } from "./layers.ts";

export type PlacedVia = SupplyNet["wiring"]["vias"][number];

/** Every listing of a via in one place but the first. */
export function repeatedVias(vias: readonly PlacedVia[]): Set<PlacedVia> {
  const compare = (a: PlacedVia, b: PlacedVia): number =>
    a.x - b.x || a.y - b.y || a.orientation - b.orientation || (a.via < b.via ? -1 : Number(a.via > b.via));
  return new Set(vias.toSorted(compare).filter((via, at, sorted) => at > 0 && compare(sorted[at - 1], via) === 0));
}

/** Some cuts of a via, as one resistor between two pads. Boxes lie around the via's origin. */
export interface ViaPart {
  readonly layer: number;
  readonly cuts: number;
  readonly area: number;
  readonly ohms: number;
  readonly cutBox: Box;
  /** The lower, then the upper. */
  readonly pads: readonly { readonly layer: number; readonly box: Box }[];
}

/** The borders between runs of `size` distinct positions, with an infinite one at each end. */
function borders(positions: readonly number[], size: number): number[] {
  const distinct = [...new Set(positions.map((position) => Math.round(position * 1e5) / 1e5))].sort((a, b) => a - b);
  const inner = distinct.flatMap((position, at) =>
    at > 0 && at % size === 0 ? [(position + distinct[at - 1]) / 2] : [],
  );
  return [-Infinity, ...inner, Infinity];
}

/** One part for each cut layer, or more if arrays are partitioned: 9 by 9 cuts at size 5 give 5×5, 4×5, 5×4 and 4×4. */
export function viaParts(
  via: Via,
  orientation: number,
  stack: LayerStack,
  technology: Technology,
  size = Infinity,
): ViaPart[] {
  const shapes = via.shapes.map((shape) => transform(shape, 0, 0, orientation));
  const on = (layer: number): Box[] => shapes.filter((shape) => shape.layer === stack.names[layer]);
  const metals = stack.metals.filter((layer) => on(layer).length > 0);
  return metals.slice(1).flatMap((upper, level) => {
    const ends = [metals[level], upper];
    const layer = stack.cutsBetween(ends[0], upper).find((cut) => on(cut).length > 0);
    if (layer === undefined || !ends.every((end) => stack.conducts(end))) return [];
    const cuts = on(layer);
    const ofRule = technology.viaRules.get(via.rule ?? "")?.layers.find(({ name }) => name === stack.names[layer]);
    const perCut = stack.ohms(
      layer,
      via.resistance === undefined ? ofRule?.resistance : (via.resistance * cuts.length) / (metals.length - 1),
    );
    const [columns, rows] = [borders(cuts.map(middleX), size), borders(cuts.map(middleY), size)];
    const cells = rows
      .slice(1)
      .flatMap((y2, row) => columns.slice(1).map((x2, at) => ({ x1: columns[at], y1: rows[row], x2, y2 })));
    return cells.flatMap((cell): ViaPart[] => {
      const own = cuts.filter(
        (cut) => middleX(cut) > cell.x1 && middleX(cut) < cell.x2 && middleY(cut) > cell.y1 && middleY(cut) < cell.y2,
      );
      if (own.length === 0) return [];
      const pads = ends.map((end) => ({ layer: end, box: overlapOf(on(end).reduce(unionOf), cell) }));
      const area = own.reduce((sum, cut) => sum + areaOf(cut), 0);
      return [{ layer, cuts: own.length, area, ohms: perCut / own.length, cutBox: own.reduce(unionOf), pads }];
    });
  });
}
