import { type Box, boundingBox, type Point } from "../../design/placement.ts";
import { appendTo } from "../../support/multimap.ts";
import { islandsOf } from "./circuit.ts";
import {
  contains,
  grown,
  HAIR,
  middleX,
  middleY,
  moved,
  overlapOf,
  pointBox,
  unionOf,
} from "./extraction/box-index.ts";
import type { Extraction } from "./extraction/extract.ts";
import type { Piece } from "./extraction/pieces.ts";
import { reachedFrom } from "./grid.ts";
import { type MissingViaRules, missingVias } from "./missing-vias.ts";
import type { Tap } from "./taps.ts";

const FAULT_KINDS = [
  "floating shape",
  "floating pin",
  "dangling via",
  "dangling pin edge",
  "gap",
  "missing via",
] as const;
export type FaultKind = (typeof FAULT_KINDS)[number];

export interface GridFault {
  readonly kind: FaultKind;
  readonly net: string;
  readonly layers: readonly string[];
  /** NaN for an unplaced cell. */
  readonly box: Box;
  /** The pin, or how many shapes there are. */
  readonly detail?: string;
}

export interface IntegrityResult {
  readonly name: string;
  readonly nets: readonly string[];
  readonly checked: readonly FaultKind[];
  readonly faults: readonly GridFault[];
  readonly taps: readonly Tap[];
}

export interface IntegrityOptions {
  readonly groupsShapes: boolean;
  /** `minimal`: a pin needs one shape that is fed. `maximal`: all of them must be. */
  readonly pins: "minimal" | "maximal" | "disable";
  readonly danglingVias: boolean;
  readonly danglingEdges: boolean;
  /** By layer, the widest gap to report; by default the layer's least spacing. */
  readonly gaps?: (layer: number) => number | undefined;
  readonly missingVias?: MissingViaRules;
}

export function checkedKinds({ pins, danglingVias, danglingEdges, gaps, missingVias }: IntegrityOptions): FaultKind[] {
  const isChecked = [true, pins !== "disable", danglingVias, danglingEdges, gaps, missingVias];
  return FAULT_KINDS.filter((_, at) => isChecked[at]);
}

/** `extraction` has the net's taps for its probes. */
export function checkIntegrity(extraction: Extraction, options: IntegrityOptions): GridFault[] {
  const check = new IntegrityCheck(extraction);
  const { pins, gaps, missingVias: rules } = options;
  check.floatingShapes(options.groupsShapes);
  if (pins !== "disable") check.floatingPins(pins === "maximal");
  if (options.danglingVias) check.danglingVias();
  if (options.danglingEdges) check.danglingEdges();
  if (gaps) check.gaps(gaps);
  for (const { layers, box } of rules ? missingVias(extraction.metal, rules) : [])
    check.add("missing via", layers, box);
  return check.faults;
}

class IntegrityCheck {
  readonly faults: GridFault[] = [];
  private readonly extraction: Extraction;
  private readonly islands: ReturnType<typeof islandsOf>;
  private readonly isFed: Uint8Array;

  constructor(extraction: Extraction) {
    const { grid, probeNodes } = extraction;
    this.extraction = extraction;
    this.islands = islandsOf(grid);
    this.isFed = reachedFrom(
      this.islands,
      grid.nodeCount,
      probeNodes.filter((node) => node >= 0),
    );
  }

  add(kind: FaultKind, layers: readonly number[], { x1, y1, x2, y2 }: Box, detail?: string): void {
    const { net, stack } = this.extraction.metal;
    const names = [...new Set(layers)].sort((a, b) => a - b).map((layer) => stack.names[layer]);
    this.faults.push({ kind, net: net.name, layers: names, box: { x1, y1, x2, y2 }, detail });
  }

  /** A via counts as a shape only on an island that has no other. */
  floatingShapes(isGrouped: boolean): void {
    const { metal, pieceNodes } = this.extraction;
    const groups = new Map<number, Piece[]>();
    for (const piece of metal.pieces)
      if (!this.feeds(piece)) appendTo(groups, this.islands.find(pieceNodes[piece.id]), piece);
    for (const group of groups.values()) {
      const wires = group.filter(({ kind }) => kind === "wire" || kind === "terminal");
      if (wires.length === 0 && group.some(({ kind }) => kind === "pin")) continue;
      for (const shapes of wires.length === 0 ? [group] : isGrouped ? [wires] : wires.map((wire) => [wire])) {
        const detail = wires.length === 0 ? "vias alone" : shapes.length > 1 ? `${shapes.length} shapes` : undefined;
        this.add(
          "floating shape",
          shapes.map(({ layer }) => layer),
          shapes.reduce<Box>(unionOf, shapes[0]),
          detail,
        );
      }
    }
  }

  floatingPins(needsAll: boolean): void {
    const { metal, grid } = this.extraction;
    const { count, start, node } = grid.pins;
    for (let pin = 0; pin < count; pin++) {
      const isFed = node.subarray(start[pin], start[pin + 1]).some((at) => this.isFed[at]);
      if (isFed && !needsAll) continue;
      const { shapes, isStandardCell } = this.placedShapes(pin);
      const name = grid.pins.nameOf(pin);
      if (start[pin] === start[pin + 1]) this.add("floating pin", [], shapes[0], `${name}, unplaced`);
      else if (!needsAll)
        this.add(
          "floating pin",
          shapes.map(({ layer }) => layer),
          shapes.reduce<Box>(unionOf, shapes[0]),
          name,
        );
      else
        for (const shape of isStandardCell ? this.placedShapes(pin, "main").shapes : shapes)
          if (!metal.byLayer[shape.layer].touching(shape).some((piece) => this.feeds(piece)))
            this.add("floating pin", [shape.layer], shape, name);
    }
  }

  danglingVias(): void {
    const { metal, isTouching } = this.extraction;
    for (const { pads, cutBox, layer } of metal.links) {
      const open = pads.find(({ id }) => !isTouching[id]);
      if (cutBox && open && this.feeds(open))
        this.add("dangling via", [layer], cutBox, `open on ${metal.stack.names[open.layer]}`);
    }
  }

  /** LEF marks no access edges, so they are taken to be the ends of a block's pin shapes that reach its outline. */
  danglingEdges(): void {
    const { metal, grid } = this.extraction;
    for (let pin = 0; pin < grid.pins.count; pin++) {
      const { shapes, isStandardCell, outline } = this.placedShapes(pin);
      for (const shape of isStandardCell ? [] : shapes) {
        const index = metal.byLayer[shape.layer];
        if (!index.touching(shape).some((piece) => this.feeds(piece))) continue;
        const isVertical = shape.y2 - shape.y1 > shape.x2 - shape.x1;
        const ends = isVertical ? [{ y2: shape.y1 }, { y1: shape.y2 }] : [{ x2: shape.x1 }, { x1: shape.x2 }];
        for (const edge of ends.map((end) => ({ ...shape, ...end }))) {
          const middle = pointBox(middleX(edge), middleY(edge));
          if (
            contains(grown(outline, -10 * HAIR), middle) ||
            index.touching(edge).some((piece) => !contains(unionOf(outline, shape), piece))
          )
            continue;
          this.add("dangling pin edge", [shape.layer], edge, grid.pins.nameOf(pin));
        }
      }
    }
  }

  /** Two shapes that face each other across a gap which no third one bridges. */
  gaps(thresholdOf: (layer: number) => number | undefined): void {
    const { pieces, byLayer, stack } = this.extraction.metal;
    for (const piece of pieces) {
      const { layer, kind, id } = piece;
      const threshold = thresholdOf(layer) ?? stack.layers[layer].spacing ?? 0;
      for (const other of kind === "pad" ? [] : byLayer[layer].touching(grown(piece, threshold))) {
        if (other.id >= id || (kind === "pin" && other.kind === "pin")) continue;
        const { x1, y1, x2, y2 } = overlapOf(piece, other);
        const [gap, facing] = [Math.max(x1 - x2, y1 - y2), Math.max(x2 - x1, y2 - y1)];
        if (gap <= HAIR || gap >= threshold - HAIR || facing <= HAIR) continue;
        const box = boundingBox([
          { x: x1, y: y1 },
          { x: x2, y: y2 },
        ]);
        const isBridged = byLayer[layer].touching(pointBox(middleX(box), middleY(box))).length > 0;
        if (!isBridged) this.add("gap", [layer], box, `${gap.toFixed(3)} µm`);
      }
    }
  }

  private feeds(piece: Piece): boolean {
    return this.isFed[this.extraction.pieceNodes[piece.id]] === 1;
  }

  private placedShapes(pin: number, which: "all" | "main" = "all") {
    const { metal } = this.extraction;
    const component = metal.pins.component.values[pin];
    const [x, y] = [metal.layout.def.components.x[component], metal.layout.def.components.y[component]];
    const own = metal.shapesOf(component, metal.macroPin(pin));
    const shapes = own[which].map((shape) => ({ ...moved(shape, x, y), layer: shape.layer }));
    return { shapes, isStandardCell: own.isStandardCell, outline: moved(own.outline, x, y) };
  }
}

/** Whether a fault's middle lies in a polygon. Two points are the corners of a rectangle. */
export function liesIn({ box }: GridFault, polygon: readonly Point[]): boolean {
  const [x, y] = [middleX(box), middleY(box)];
  if (polygon.length === 2) return contains(boundingBox(polygon), pointBox(x, y));
  const crossings = polygon.filter((from, at) => {
    const to = polygon[(at + 1) % polygon.length];
    return from.y > y !== to.y > y && x < from.x + ((to.x - from.x) * (y - from.y)) / (to.y - from.y);
  });
  return crossings.length % 2 === 1;
}
