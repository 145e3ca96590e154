import { NONE } from "../../design/netlist/netlist.ts";
import { supplyPinsOf } from "../../design/supply-pins.ts";
import { placeMacroShape, rectangle } from "../../formats/lef/geometry.ts";
import { areaOf, middleX, middleY } from "./extraction/box-index.ts";
import type { NetMetal } from "./extraction/metal.ts";
import { formatPoint } from "./grid.ts";

/** Where an ideal source meets a supply net. */
export interface TapSite {
  readonly net: string;
  readonly layer: string;
  readonly x: number;
  readonly y: number;
  /** The pin that it was made from. */
  readonly object?: string;
}

export interface Tap extends TapSite {
  readonly name: string;
  /** Of the package. A static analysis uses only the resistance. */
  readonly ohms: number;
  readonly henries?: number;
  readonly farads?: number;
}

export function describeSite({ layer, x, y }: TapSite): string {
  return `${layer} ${formatPoint(x, y)}`;
}

/** A new tap replaces one of its name, and one on its spot. Those with no name are numbered. */
export function withTaps(
  taps: readonly Tap[],
  added: readonly (Omit<Tap, "name"> & { readonly name?: string })[],
): Tap[] {
  const spotOf = (tap: TapSite): string => `${tap.net} ${describeSite(tap)}`;
  const names = new Set(added.map(({ name }) => name));
  const bySpot = new Map(taps.filter(({ name }) => !names.has(name)).map((tap) => [spotOf(tap), tap]));
  let last = [...taps, ...added].reduce(
    (most, { name }) => Math.max(most, Number(/^TAP_(\d+)$/.exec(name ?? "")?.[1] ?? 0)),
    0,
  );
  for (const tap of added) bySpot.set(spotOf(tap), { ...tap, name: tap.name ?? `TAP_${++last}` });
  return [...bySpot.values()];
}

/** Why the tap feeds nothing, if it does not. */
export function tapFault(metal: NetMetal, tap: TapSite): string | undefined {
  const layer = metal.stack.indexOf(tap.layer);
  if (layer !== undefined && metal.pieceAt(layer, tap.x, tap.y)) return undefined;
  const near = layer === undefined ? undefined : metal.nearest(layer, tap.x, tap.y, Infinity);
  const hint = near ? `the nearest is at ${formatPoint(near.x, near.y)}` : "it has none on that layer";
  return `${describeSite(tap)} touches no metal of ${tap.net}; ${hint}`;
}

/** The middle of each shape of the design's own pins on the net. */
export function terminalSites({ layout, net, stack }: NetMetal): TapSite[] {
  return layout.def.pins
    .filter((pin) => pin.net === net.name)
    .flatMap(({ name, shapes }) =>
      shapes
        .filter(({ layer }) => stack.conducts(stack.indexOf(layer)))
        .map((shape) => ({ net: net.name, layer: shape.layer, x: middleX(shape), y: middleY(shape), object: name })),
    );
}

/** On each of a component's pins on the net, the middle of the largest shape of its top layer, or of `layer`. */
export function pinSites(metal: NetMetal, component: number, layer = NONE): TapSite[] {
  const supplies = supplyPinsOf(metal.layout);
  const { x, y } = metal.layout.def.components;
  return supplies.pinsOf(component).flatMap((pin) => {
    if (supplies.netOf(component, pin.name) !== metal.net || Number.isNaN(x[component])) return [];
    const shapes = metal.shapesOf(component, pin).all.filter((shape) => layer === NONE || shape.layer === layer);
    const [best] = shapes.sort((a, b) => b.layer - a.layer || areaOf(b) - areaOf(a));
    if (!best) return [];
    const object = `${supplies.componentName(component)}/${pin.name}`;
    const place = { x: x[component] + middleX(best), y: y[component] + middleY(best) };
    return [{ net: metal.net.name, layer: metal.stack.names[best.layer], ...place, object }];
  });
}

/** A point of a component's macro, turned and moved with it. */
export function relativeSite(
  { layout, net }: NetMetal,
  component: number,
  layer: string,
  x: number,
  y: number,
): TapSite[] {
  const supplies = supplyPinsOf(layout);
  const { components } = layout.def;
  const macro = supplies.macroOf(component);
  if (!macro || Number.isNaN(components.x[component])) return [];
  const [left, bottom, orientation] = [components.x, components.y, components.orientation].map(
    (column) => column[component],
  );
  const placed = placeMacroShape(rectangle(layer, x, y, x, y), macro, left, bottom, orientation);
  return [{ net: net.name, layer, x: placed.x1, y: placed.y1, object: supplies.componentName(component) }];
}
