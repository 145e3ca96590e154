import type { Box } from "../../design/placement.ts";
import { BoxIndex, HAIR, overlapOf } from "./extraction/box-index.ts";
import type { NetMetal } from "./extraction/metal.ts";
import type { Piece } from "./extraction/pieces.ts";

/** Shapes of some kinds on one layer. */
export interface ShapeChoice {
  readonly layer: number;
  readonly kinds: readonly Piece["kind"][];
}

export interface MissingViaRules {
  /** By default, the wires of each layer against those of the next layer that has any. */
  readonly pairs?: readonly (readonly [ShapeChoice, ShapeChoice])[];
  /** Only layers that one via can join. */
  readonly isAdjacentOnly: boolean;
  /** What of a via must reach into the overlap. Going by its pads lets a stack be a staircase. */
  readonly evidence: "via_cut" | "via_enclosure";
  /** The longest stretch of parallel wires that may go without a via. */
  readonly mostApart?: number;
}

function defaultPairs({ stack, byLayer }: NetMetal): (readonly [ShapeChoice, ShapeChoice])[] {
  const wired = stack.metals.filter((layer) => byLayer[layer].items.some(({ kind }) => kind === "wire"));
  const choices = wired.map((layer): ShapeChoice => ({ layer, kinds: ["wire"] }));
  return choices.slice(1).map((upper, at) => [choices[at], upper]);
}

/** The parts of an overlap, longer than `most`, that lie between its vias and its ends. */
function bareStretches(overlap: Box, vias: readonly Box[], isVertical: boolean, most: number): Box[] {
  const [low, high] = isVertical ? (["y1", "y2"] as const) : (["x1", "x2"] as const);
  const stretches: Box[] = [];
  let from = overlap[low];
  for (const via of [...vias.toSorted((a, b) => a[low] - b[low]), { ...overlap, [low]: overlap[high] }]) {
    if (via[low] - from > most + HAIR) stretches.push({ ...overlap, [low]: from, [high]: via[low] });
    from = Math.max(from, via[high]);
  }
  return stretches;
}

/** Where two layers of a net overlap by enough to hold a via, and some level between them has none. */
export function missingVias(
  metal: NetMetal,
  rules: MissingViaRules,
): { readonly layers: number[]; readonly box: Box }[] {
  const { stack, byLayer, links } = metal;
  const vias = new BoxIndex(
    links.flatMap(({ cutBox, pads }) =>
      (!cutBox ? [] : rules.evidence === "via_cut" ? [cutBox] : pads).map(({ x1, y1, x2, y2 }) => ({
        x1,
        y1,
        x2,
        y2,
        from: pads[0].layer,
      })),
    ),
  );
  return (rules.pairs ?? defaultPairs(metal)).flatMap((pair) => {
    const [lower, upper] = pair.toSorted((a, b) => a.layer - b.layer);
    const levels = stack.metals.filter((layer) => layer >= lower.layer && layer < upper.layer);
    if (rules.isAdjacentOnly && levels.length > 1) return [];
    const cut = Math.max(
      HAIR,
      ...stack.cutsBetween(lower.layer, upper.layer).map((layer) => stack.layers[layer].width ?? 0),
    );
    const check = (below: Piece, above: Piece): Box[] => {
      const overlap = overlapOf(below, above);
      if (Math.min(overlap.x2 - overlap.x1, overlap.y2 - overlap.y1) < cut - HAIR / 2) return [];
      const found = vias.touching(overlap).filter(({ from }) => levels.includes(from));
      if (!levels.every((level) => found.some(({ from }) => from === level))) return [overlap];
      const isParallel = below.isVertical === above.isVertical && rules.mostApart !== undefined;
      return isParallel ? bareStretches(overlap, found, below.isVertical, rules.mostApart) : [];
    };
    return byLayer[lower.layer].items
      .filter(({ kind }) => lower.kinds.includes(kind))
      .flatMap((below) =>
        byLayer[upper.layer]
          .touching(below)
          .filter(({ kind }) => upper.kinds.includes(kind))
          .flatMap((above) => check(below, above)),
      )
      .map((box) => ({ layers: [lower.layer, upper.layer], box }));
  });
}
