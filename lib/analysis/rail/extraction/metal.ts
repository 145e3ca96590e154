import type { Layout } from "../../../design/layout.ts";
import type { Box } from "../../../design/placement.ts";
import { type SupplyNet, supplyPinsOf } from "../../../design/supply-pins.ts";
import type { SpecialWire } from "../../../formats/def/model.ts";
import type { MacroPin, Shape } from "../../../formats/lef/model.ts";
import { IntList, withRoom } from "../../../support/columns.ts";
import { InputError } from "../../../support/errors.ts";
import type { Monitor } from "../../../support/monitor.ts";
import { formatPoint } from "../grid.ts";
import { areaOf, type BoxIndex, grown, HAIR, middleX, middleY, moved, overlapOf, pointBox } from "./box-index.ts";
import { type ExtractionOptions, LayerStack } from "./layers.ts";
import { indexByLayer, type Piece, pieceOf, withoutRepeats } from "./pieces.ts";
import { type LayerBox, type PinShapes, pinShapes } from "./pin-shapes.ts";
import { type PlacedVia, repeatedVias, type ViaPart, viaParts } from "./vias.ts";

/** A resistor between two pads: a via, a slanting wire, or a joint between two layers of a cell's pin. */
export interface Link {
  readonly pads: readonly Piece[];
  readonly layer: number;
  readonly ohms: number;
  /** As in `ResistorShapes`. */
  readonly size: number;
  readonly cuts: number;
  /** Only of a via. */
  readonly cutBox?: Box;
}

/** A macro draws its current at points about this far apart along each shape of its pin. */
const MACRO_POINT_SPACING = 10;
const MOST_POINTS_A_SHAPE = 32;

/** All the metal of one supply net, with the points at which cells draw on it. It knows nothing of taps. */
export class NetMetal {
  readonly layout: Layout;
  readonly net: SupplyNet;
  readonly stack: LayerStack;
  readonly pieces: readonly Piece[];
  readonly byLayer: readonly BoxIndex<Piece>[];
  readonly links: Link[] = [];
  /** Vias that conduct although the DEF has listed them before, in the same place. */
  readonly doubledVias: readonly PlacedVia[];
  /** By pin: its component, its index in the component's supply pins, and its first point. */
  readonly pins = { component: new IntList(), which: new IntList(), start: new IntList() };
  /** By point: its layer, and in `figures` its x, y and weight. */
  readonly points = { layer: new IntList(), figures: new Float64Array(48) };
  private readonly shapesOfPin = new Map<MacroPin, PinShapes[]>();

  constructor(layout: Layout, net: SupplyNet, options: ExtractionOptions, monitor: Monitor) {
    this.layout = layout;
    this.net = net;
    this.stack = new LayerStack(layout.technology, options);
    const layerCount = this.stack.layers.length;
    const terminals = layout.def.pins.filter((pin) => pin.net === net.name).flatMap(({ shapes }) => shapes);
    const wires = withoutRepeats(
      [
        ...net.wiring.wires.flatMap((wire) => this.wirePieces(wire)),
        ...net.wiring.shapes.flatMap((shape) => this.shapePieces(shape, "wire")),
        ...terminals.flatMap((shape) => this.shapePieces(shape, "terminal")),
      ],
      layerCount,
    );
    const { vias } = net.wiring;
    const repeats = repeatedVias(vias);
    this.doubledVias = options.mergesRepeatedVias ? [] : [...repeats];
    const conducting = options.mergesRepeatedVias ? vias.filter((via) => !repeats.has(via)) : vias;
    this.addVias(conducting, options.partitionSize, monitor);
    const ofPins = this.addPins(indexByLayer(wires, layerCount), monitor);
    const conductors = ofPins.length > 0 ? withoutRepeats(wires.concat(ofPins), layerCount) : wires;
    this.pieces = conductors.concat(this.links.flatMap(({ pads }) => pads));
    this.pieces.forEach((piece, id) => void (piece.id = id));
    this.byLayer = indexByLayer(this.pieces, layerCount);
  }

  /** The metal at a point: a wire rather than a via's pad. */
  pieceAt(layer: number, x: number, y: number): Piece | undefined {
    const found = this.byLayer[layer].touching(pointBox(x, y));
    return found.find(({ kind }) => kind !== "pad") ?? found[0];
  }

  /** The nearest point of the metal on a layer, within a distance. */
  nearest(layer: number, x: number, y: number, within: number): { x: number; y: number; distance: number } | undefined {
    const points = this.byLayer[layer].touching(grown(pointBox(x, y), within)).map((piece) => {
      const point = { x: Math.max(piece.x1, Math.min(piece.x2, x)), y: Math.max(piece.y1, Math.min(piece.y2, y)) };
      return { ...point, distance: Math.hypot(point.x - x, point.y - y) };
    });
    return points.filter(({ distance }) => distance <= within + HAIR).sort((a, b) => a.distance - b.distance)[0];
  }

  macroPin(pin: number): MacroPin {
    return supplyPinsOf(this.layout).pinsOf(this.pins.component.values[pin])[this.pins.which.values[pin]];
  }

  /** From the component's corner. */
  shapesOf(component: number, pin: MacroPin): PinShapes {
    const orientation = this.layout.def.components.orientation[component];
    const known = this.shapesOfPin.get(pin) ?? [];
    const macro = supplyPinsOf(this.layout).macroOf(component);
    if (macro) known[orientation] ??= pinShapes(macro, pin, orientation, this.stack);
    this.shapesOfPin.set(pin, known);
    return known[orientation];
  }

  private layerOf(name: string, x: number, y: number): number {
    const layer = this.stack.indexOf(name);
    if (layer !== undefined) return layer;
    throw new InputError(
      `Net ${this.net.name} has metal at ${formatPoint(x, y)} on ${name}, a layer that no LEF file defines`,
      {
        fix: "Read the technology's LEF file, and then the DEF again.",
      },
    );
  }

  private shapePieces(shape: Shape, kind: Piece["kind"]): Piece[] {
    const layer = this.layerOf(shape.layer, shape.x1, shape.y1);
    return this.stack.conducts(layer) && areaOf(shape) > 0 ? [pieceOf(shape, layer, kind)] : [];
  }

  private wirePieces({ layer: name, width, fromX, fromY, toX, toY, fromExtension, toExtension }: SpecialWire): Piece[] {
    const layer = this.layerOf(name, fromX, fromY);
    const length = Math.hypot(toX - fromX, toY - fromY);
    if (!this.stack.conducts(layer) || width <= 0) return [];
    const isVertical = Math.abs(toX - fromX) < HAIR && length >= HAIR;
    if (!isVertical && Math.abs(toY - fromY) >= HAIR) {
      const pads = [pointBox(fromX, fromY), pointBox(toX, toY)].map((end) =>
        pieceOf(grown(end, width / 2), layer, "pad"),
      );
      this.links.push({ pads, layer, ohms: (this.stack.ohms(layer) * length) / width, size: width, cuts: 0 });
      return [];
    }
    const [from, to] = isVertical ? [fromY, toY] : [fromX, toX];
    const [low, high] =
      from <= to ? [from - fromExtension, to + toExtension] : [to - toExtension, from + fromExtension];
    const box = isVertical
      ? { x1: fromX - width / 2, y1: low, x2: fromX + width / 2, y2: high }
      : { x1: low, y1: fromY - width / 2, x2: high, y2: fromY + width / 2 };
    return high > low ? [pieceOf(box, layer, "wire", isVertical)] : [];
  }

  private addVias(vias: readonly PlacedVia[], partitionSize: number | undefined, monitor: Monitor): void {
    const { def, technology } = this.layout;
    const known = new Map<string, ViaPart[]>();
    vias.forEach(({ via: name, x, y, orientation }, at) => {
      if ((at & 0x3fff) === 0) monitor.poll();
      const via = def.vias.get(name) ?? technology.vias.get(name);
      if (!via)
        throw new InputError(
          `Net ${this.net.name} has a via ${name} at ${formatPoint(x, y)}, which neither the DEF nor a LEF file defines`,
          {
            fix: "Read the technology's LEF file, and then the DEF again.",
          },
        );
      const key = `${orientation} ${name}`;
      const parts = known.get(key) ?? viaParts(via, orientation, this.stack, technology, partitionSize);
      known.set(key, parts);
      for (const { pads, layer, ohms, area, cuts, cutBox } of parts) {
        const placed = pads.map((pad) => pieceOf(moved(pad.box, x, y), pad.layer, "pad"));
        this.links.push({ pads: placed, layer, ohms, size: area, cuts, cutBox: moved(cutBox, x, y) });
      }
    });
  }

  /** Returns the shapes of the pins that must conduct by themselves: macros', and those of cells that lie on no wire. */
  private addPins(wires: readonly BoxIndex<Piece>[], monitor: Monitor): Piece[] {
    const supplies = supplyPinsOf(this.layout);
    const { count, x, y } = this.layout.def.components;
    const pieces: Piece[] = [];
    for (let component = 0; component < count; component++) {
      if ((component & 0x3fff) === 0) monitor.poll();
      supplies.pinsOf(component).forEach((pin, which) => {
        if (supplies.netOf(component, pin.name) !== this.net) return;
        const shapes = this.shapesOf(component, pin);
        // A well's pin has no metal.
        if (shapes.all.length === 0) return;
        this.pins.component.push(component);
        this.pins.which.push(which);
        this.pins.start.push(this.points.layer.length);
        if (Number.isNaN(x[component])) return;
        if (shapes.isStandardCell && this.addPointsOnWires(shapes.main, x[component], y[component], wires)) return;
        this.addOwnMetal(shapes, x[component], y[component], pieces);
      });
    }
    this.pins.start.push(this.points.layer.length);
    return pieces;
  }

  private addPointsOnWires(
    main: readonly LayerBox[],
    x: number,
    y: number,
    wires: readonly BoxIndex<Piece>[],
  ): boolean {
    const used: Piece[] = [];
    for (const shape of main) {
      const box = moved(shape, x, y);
      const wire = wires[shape.layer].touching(box).find((each) => runsAlong(each, box));
      if (!wire || used.includes(wire)) continue;
      used.push(wire);
      const shared = overlapOf(wire, box);
      this.addPoint(shape.layer, middleX(shared), middleY(shared), 1);
    }
    return used.length > 0;
  }

  private addOwnMetal(
    { all, main, crossings, isStandardCell }: PinShapes,
    x: number,
    y: number,
    pieces: Piece[],
  ): void {
    const { stack } = this;
    for (const shape of all) pieces.push(pieceOf(moved(shape, x, y), shape.layer, "pin"));
    for (const shape of isStandardCell ? main : all) {
      const [width, height] = [shape.x2 - shape.x1, shape.y2 - shape.y1];
      const count = isStandardCell
        ? 1
        : Math.min(MOST_POINTS_A_SHAPE, Math.ceil(Math.max(width, height) / MACRO_POINT_SPACING));
      for (let at = 0; at < count; at++) {
        const [across, up] = width >= height ? [(at + 0.5) / count, 0.5] : [0.5, (at + 0.5) / count];
        this.addPoint(shape.layer, x + shape.x1 + across * width, y + shape.y1 + up * height, areaOf(shape) / count);
      }
    }
    for (const { box, lower, upper, cuts } of crossings) {
      const layers = stack.cutsBetween(lower, upper);
      const ohms = layers.reduce((sum, layer) => sum + (stack.ohms(layer) || 0) / cuts, 0);
      const pads = [lower, upper].map((layer) => pieceOf(pointBox(x + middleX(box), y + middleY(box)), layer, "pad"));
      this.links.push({ pads, layer: layers[0] ?? lower, ohms, size: 0, cuts });
    }
  }

  private addPoint(layer: number, x: number, y: number, weight: number): void {
    const { points } = this;
    const at = points.layer.length * 3;
    points.layer.push(layer);
    points.figures = withRoom(points.figures, at + 3);
    points.figures[at] = x;
    points.figures[at + 1] = y;
    points.figures[at + 2] = weight;
  }
}

/** A wire that only crosses a pin, or reaches into it, leaves the rest of the way to the pin's own metal. */
function runsAlong(wire: Piece, pin: Box): boolean {
  const isVertical = pin.y2 - pin.y1 > pin.x2 - pin.x1;
  const [start, end] = isVertical ? [pin.y1, pin.y2] : [pin.x1, pin.x2];
  const [from, to] = isVertical ? [wire.y1, wire.y2] : [wire.x1, wire.x2];
  return from <= start + HAIR && to >= end - HAIR;
}

/** Of a net's wires to ground, in farads, from the LEF's figures for area and edge. */
export function capacitanceOf({ pieces, stack }: NetMetal): number {
  let picofarads = 0;
  for (const piece of pieces) {
    const { areaCapacitance = 0, edgeCapacitance = 0 } = stack.layers[piece.layer];
    const outline = 2 * (piece.x2 - piece.x1 + piece.y2 - piece.y1);
    if (piece.kind === "wire") picofarads += areaCapacitance * areaOf(piece) + edgeCapacitance * outline;
  }
  return picofarads * 1e-12;
}
