import type { Box } from "../../../design/placement.ts";
import { appendTo } from "../../../support/multimap.ts";
import { BoxIndex, contains, HAIR } from "./box-index.ts";

/** A rectangle of a net's metal. Current runs along it; a via's pad is a single node. */
export interface Piece extends Box {
  /** Its place among the net's pieces, once they are final. */
  id: number;
  readonly layer: number;
  /** `terminal`: a pin of the design. `pin`: one of a cell. */
  readonly kind: "wire" | "terminal" | "pin" | "pad";
  readonly isVertical: boolean;
}

export function pieceOf(
  box: Box,
  layer: number,
  kind: Piece["kind"],
  isVertical = box.y2 - box.y1 > box.x2 - box.x1,
): Piece {
  return { x1: box.x1, y1: box.y1, x2: box.x2, y2: box.y2, id: -1, layer, kind, isVertical };
}

export const startOf = (piece: Piece): number => (piece.isVertical ? piece.y1 : piece.x1);
export const endOf = (piece: Piece): number => (piece.isVertical ? piece.y2 : piece.x2);
export const widthOf = (piece: Piece): number => (piece.isVertical ? piece.x2 - piece.x1 : piece.y2 - piece.y1);

export function indexByLayer(pieces: readonly Piece[], layerCount: number): BoxIndex<Piece>[] {
  const lists = Array.from({ length: layerCount }, (): Piece[] => []);
  for (const piece of pieces) lists[piece.layer].push(piece);
  return lists.map((list) => new BoxIndex(list));
}

/** Metal that is drawn twice must conduct once: joins pieces that continue each other, and cuts away what lies inside another. */
export function withoutRepeats(pieces: readonly Piece[], layerCount: number): Piece[] {
  const tracks = new Map<string, Piece[]>();
  for (const piece of pieces) {
    const { layer, kind, isVertical, x1, y1 } = piece;
    const across = [isVertical ? x1 : y1, widthOf(piece)].map((length) => Math.round(length * 1e5));
    appendTo(tracks, `${layer} ${kind} ${isVertical} ${across}`, piece);
  }
  const joined: Piece[] = [];
  for (const track of tracks.values()) {
    const first = joined.length;
    for (const piece of track.sort((a, b) => startOf(a) - startOf(b))) {
      const last = joined[joined.length - 1];
      if (joined.length === first || startOf(piece) > endOf(last) + HAIR) joined.push(piece);
      else if (endOf(piece) > endOf(last)) joined[joined.length - 1] = { ...last, x2: piece.x2, y2: piece.y2 };
    }
  }
  const index = indexByLayer(joined, layerCount);
  const dropped = new Set<Piece>();
  // Of two equal pieces the later gives way, so a wire outlasts the pin under it.
  for (const piece of joined.toReversed()) {
    const others = index[piece.layer].touching(piece).filter((other) => other !== piece && !dropped.has(other));
    if (others.some((other) => contains(other, piece))) dropped.add(piece);
    else for (const other of others) if (other.isVertical === piece.isVertical) shorten(piece, other);
    if (endOf(piece) - startOf(piece) <= HAIR) dropped.add(piece);
  }
  return joined.filter((piece) => !dropped.has(piece));
}

/** Takes from a piece the end that lies within another. */
function shorten(piece: Piece, other: Piece): void {
  const [low, high] = piece.isVertical ? (["y1", "y2"] as const) : (["x1", "x2"] as const);
  if (contains(other, { ...piece, [high]: piece[low] })) Object.assign(piece, { [low]: other[high] });
  else if (contains(other, { ...piece, [low]: piece[high] })) Object.assign(piece, { [high]: other[low] });
}
