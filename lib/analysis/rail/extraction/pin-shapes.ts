import type { Box } from "../../../design/placement.ts";
import { placeMacroShape, rectangle } from "../../../formats/lef/geometry.ts";
import type { Macro, MacroPin } from "../../../formats/lef/model.ts";
import { areaOf, BoxIndex, overlapOf, touches } from "./box-index.ts";
import type { LayerStack } from "./layers.ts";

export interface LayerBox extends Box {
  readonly layer: number;
}

/** A supply pin of a macro in one orientation, from the corner at which the macro is placed. */
export interface PinShapes {
  readonly isStandardCell: boolean;
  readonly outline: Box;
  readonly all: readonly LayerBox[];
  /** Where a standard cell's current is drawn: the largest rectangles of each layer, the largest first. */
  readonly main: readonly LayerBox[];
  /** Where the shapes of one port cross on two layers, and so are joined inside the cell. */
  readonly crossings: readonly {
    readonly box: Box;
    readonly lower: number;
    readonly upper: number;
    readonly cuts: number;
  }[];
}

/** A double-height cell has two rails of about one size. */
const MAIN_SHARE = 0.9;

export function pinShapes(macro: Macro, pin: MacroPin, orientation: number, stack: LayerStack): PinShapes {
  const ports = pin.ports.map((port) =>
    port.flatMap((shape): LayerBox[] => {
      const layer = stack.indexOf(shape.layer);
      return layer === undefined || areaOf(shape) <= 0
        ? []
        : [{ ...placeMacroShape(shape, macro, 0, 0, orientation), layer }];
    }),
  );
  const all = ports.flat().filter(({ layer }) => stack.conducts(layer));
  const largest = new Map<number, number>();
  for (const shape of all) largest.set(shape.layer, Math.max(largest.get(shape.layer) ?? 0, areaOf(shape)));
  const crossings = ports.flatMap((port) => {
    const metals = stack.metals.filter((layer) => stack.conducts(layer) && port.some((shape) => shape.layer === layer));
    if (metals.length < 2) return [];
    const index = new BoxIndex(port);
    return port.flatMap((shape) => {
      const [lower, upper] = [shape.layer, metals[metals.indexOf(shape.layer) + 1]];
      const near = metals.includes(lower) ? index.touching(shape) : [];
      return near
        .filter(({ layer }) => layer === upper)
        .map((other) => {
          const box = overlapOf(shape, other);
          const cuts = near.filter((cut) => cut.layer > lower && cut.layer < upper && touches(cut, box));
          return { box, lower, upper, cuts: Math.max(1, cuts.length) };
        });
    });
  });
  return {
    isStandardCell: /^(core|endcap)/.test(macro.class),
    outline: placeMacroShape(rectangle("", 0, 0, macro.width, macro.height), macro, 0, 0, orientation),
    all,
    main: all
      .filter((shape) => areaOf(shape) >= MAIN_SHARE * (largest.get(shape.layer) ?? 0))
      .sort((a, b) => areaOf(b) - areaOf(a)),
    crossings,
  };
}
