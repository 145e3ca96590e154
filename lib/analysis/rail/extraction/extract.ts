import { NONE } from "../../../design/netlist/netlist.ts";
import { supplyPinsOf } from "../../../design/supply-pins.ts";
import { IntList, withRoom } from "../../../support/columns.ts";
import type { Monitor } from "../../../support/monitor.ts";
import { DisjointSets } from "../disjoint-sets.ts";
import type { Grid, GridPins, NodePlaces } from "../grid.ts";
import { HAIR, middleX, middleY, overlapOf } from "./box-index.ts";
import type { NetMetal } from "./metal.ts";
import { endOf, type Piece, startOf, widthOf } from "./pieces.ts";

export interface Probe {
  readonly layer: number;
  readonly x: number;
  readonly y: number;
}

export interface Extraction {
  readonly metal: NetMetal;
  /** A resistor on a layer whose resistance is not known has NaN ohms. */
  readonly grid: Grid;
  /** By probe, its node; NONE if it is off the metal. */
  readonly probeNodes: readonly number[];
  /** By piece: one of its nodes, and whether it touches any other piece. */
  readonly pieceNodes: Int32Array;
  readonly isTouching: Uint8Array;
}

/** Cuts a net's metal at its vias, junctions, pins and probes. Between two cuts, R = sheet resistance × length / width. */
export function extractGrid(metal: NetMetal, probes: readonly Probe[], monitor: Monitor): Extraction {
  return new Extractor(metal, monitor).run(probes);
}

/** A station is a place along a piece. Stations that meet become one node. */
class Extractor {
  private readonly metal: NetMetal;
  private readonly monitor: Monitor;
  private readonly stationPiece = new IntList();
  private position = new Float64Array(64);
  /** Pairs of stations. */
  private readonly joints = new IntList();
  private readonly isTouching: Uint8Array;

  constructor(metal: NetMetal, monitor: Monitor) {
    this.metal = metal;
    this.monitor = monitor;
    this.isTouching = new Uint8Array(metal.pieces.length);
    // So a piece's id is also that of its first station, which is a pad's only one.
    for (const piece of metal.pieces) this.addStation(piece, startOf(piece));
    for (const piece of metal.pieces) if (piece.kind !== "pad") this.addStation(piece, endOf(piece));
  }

  run(probes: readonly Probe[]): Extraction {
    const { metal } = this;
    const { layer, figures } = metal.points;
    this.joinPieces();
    const pointStations = layer
      .view()
      .map((on, at) => this.stationAt({ layer: on, x: figures[at * 3], y: figures[at * 3 + 1] }));
    const probeStations = probes.map((probe) => this.stationAt(probe));
    this.monitor.poll();
    const sorted = this.sortStations();
    const { nodeOf, places } = this.numberNodes(sorted);
    const grid: Grid = {
      net: metal.net.name,
      kind: metal.net.kind,
      description: `extracted from LEF and DEF${metal.doubledVias.length > 0 ? " (optimistic: repeated vias all conduct)" : ""}`,
      nodeCount: places.x.length,
      ...this.resistors(sorted, nodeOf),
      pins: gridPins(
        metal,
        pointStations.map((station) => nodeOf[station]),
      ),
      places: () => places,
      nodeName: (node) =>
        [
          metal.net.name,
          node,
          places.layers[places.layer[node]],
          ...[places.x, places.y].map((at) => Math.round(at[node] * 1e3)),
        ].join("_"),
    };
    const probeNodes = probeStations.map((station) => nodeOf[station] ?? NONE);
    return { metal, grid, probeNodes, pieceNodes: nodeOf.slice(0, metal.pieces.length), isTouching: this.isTouching };
  }

  private addStation(piece: Piece, position: number): number {
    const station = this.stationPiece.length;
    this.stationPiece.push(piece.id);
    this.position = withRoom(this.position, station + 1);
    this.position[station] = position;
    return station;
  }

  private stationOn(piece: Piece, x: number, y: number): number {
    if (piece.kind === "pad") return piece.id;
    return this.addStation(piece, Math.max(startOf(piece), Math.min(endOf(piece), piece.isVertical ? y : x)));
  }

  private stationAt({ layer, x, y }: Probe): number {
    const piece = this.metal.pieceAt(layer, x, y);
    return piece ? this.stationOn(piece, x, y) : NONE;
  }

  private join(one: Piece, other: Piece, x: number, y: number): void {
    this.joints.push(this.stationOn(one, x, y));
    this.joints.push(this.stationOn(other, x, y));
    this.isTouching[one.id] = this.isTouching[other.id] = 1;
  }

  private joinPieces(): void {
    const { pieces, byLayer } = this.metal;
    const loosePads: Piece[] = [];
    for (const piece of pieces) {
      if ((piece.id & 0x3fff) === 0) {
        this.monitor.poll();
        this.monitor.progress(`Extracting ${this.metal.net.name}`, piece.id / pieces.length);
      }
      for (const other of byLayer[piece.layer].touching(piece)) {
        if (other.kind === "pad" || other.id >= piece.id) continue;
        const shared = piece.kind === "pad" ? piece : overlapOf(piece, other);
        if (piece.kind !== "pad" && piece.isVertical === other.isVertical) {
          // Side by side, they are in parallel between the two ends of their contact.
          this.join(piece, other, shared.x1, shared.y1);
          this.join(piece, other, shared.x2, shared.y2);
        } else this.join(piece, other, middleX(shared), middleY(shared));
      }
      if (piece.kind === "pad" && !this.isTouching[piece.id]) loosePads.push(piece);
    }
    // Pads on a wire are joined through it: joining them to each other would short a length of it.
    for (const pad of loosePads)
      for (const other of byLayer[pad.layer].touching(pad)) if (other !== pad) this.join(pad, other, 0, 0);
  }

  /** By piece, then by position. */
  private sortStations(): Int32Array {
    const { position } = this;
    const pieces = this.stationPiece.view();
    const end = new Int32Array(this.metal.pieces.length + 1);
    for (const piece of pieces) end[piece + 1]++;
    for (let piece = 1; piece < end.length; piece++) end[piece] += end[piece - 1];
    const sorted = new Int32Array(pieces.length);
    pieces.forEach((piece, station) => void (sorted[end[piece]++] = station));
    for (let piece = 0, start = 0; piece < end.length - 1; start = end[piece++])
      if (end[piece] - start > 1) sorted.subarray(start, end[piece]).sort((a, b) => position[a] - position[b]);
    return sorted;
  }

  private numberNodes(sorted: Int32Array): { readonly nodeOf: Int32Array; readonly places: NodePlaces } {
    const { position, joints, metal } = this;
    const pieces = this.stationPiece.values;
    const sets = new DisjointSets(sorted.length);
    for (let at = 0; at < joints.length; at += 2) sets.join(joints.values[at], joints.values[at + 1]);
    for (let at = 1; at < sorted.length; at++) {
      const [before, station] = [sorted[at - 1], sorted[at]];
      if (pieces[before] === pieces[station] && position[station] - position[before] <= HAIR)
        sets.join(before, station);
    }
    const nodeOf = new Int32Array(sorted.length).fill(NONE);
    const [x, y, layer] = [
      new Float64Array(sorted.length),
      new Float64Array(sorted.length),
      new Int32Array(sorted.length),
    ];
    let count = 0;
    // Wires come before pads, so a node takes its place from a wire if it has one.
    for (const station of sorted) {
      const root = sets.find(station);
      if (nodeOf[root] === NONE) {
        const piece = metal.pieces[pieces[station]];
        x[count] = piece.kind === "pad" || piece.isVertical ? middleX(piece) : position[station];
        y[count] = piece.kind === "pad" || !piece.isVertical ? middleY(piece) : position[station];
        layer[count] = piece.layer;
        nodeOf[root] = count++;
      }
      nodeOf[station] = nodeOf[root];
    }
    return {
      nodeOf,
      places: { x: x.slice(0, count), y: y.slice(0, count), layer: layer.slice(0, count), layers: metal.stack.names },
    };
  }

  private resistors(sorted: Int32Array, nodeOf: Int32Array): Pick<Grid, "resistors" | "shapes"> {
    const { position, metal } = this;
    const pieces = this.stationPiece.values;
    const room = sorted.length + metal.links.length;
    const [from, to, layer, cuts] = [0, 1, 2, 3].map(() => new Int32Array(room));
    const [ohms, size] = [new Float64Array(room), new Float32Array(room)];
    const sheets = metal.stack.layers.map((_, index) => metal.stack.ohms(index));
    let count = 0;
    for (let at = 1; at < sorted.length; at++) {
      const [before, station] = [sorted[at - 1], sorted[at]];
      if (pieces[before] !== pieces[station] || nodeOf[before] === nodeOf[station]) continue;
      const piece = metal.pieces[pieces[station]];
      from[count] = nodeOf[before];
      to[count] = nodeOf[station];
      layer[count] = piece.layer;
      size[count] = widthOf(piece);
      ohms[count++] = (sheets[piece.layer] * (position[station] - position[before])) / widthOf(piece);
    }
    for (const link of metal.links) {
      from[count] = nodeOf[link.pads[0].id];
      to[count] = nodeOf[link.pads[1].id];
      layer[count] = link.layer;
      size[count] = link.size;
      cuts[count] = link.cuts;
      ohms[count++] = link.ohms;
    }
    return {
      resistors: { from: from.slice(0, count), to: to.slice(0, count), ohms: ohms.slice(0, count) },
      shapes: { layer: layer.slice(0, count), size: size.slice(0, count), cuts: cuts.slice(0, count) },
    };
  }
}

function gridPins(metal: NetMetal, node: Int32Array): GridPins {
  const supplies = supplyPinsOf(metal.layout);
  const component = metal.pins.component.view();
  const pinName = (pin: number): string => metal.macroPin(pin).name;
  return {
    count: component.length,
    start: metal.pins.start.view(),
    node,
    weight: Float32Array.from(node, (_, point) => metal.points.figures[point * 3 + 2]),
    nameOf: (pin) => `${supplies.componentName(component[pin])}/${pinName(pin)}`,
    owners: { component, pinName, cellName: (pin) => supplies.macroOf(component[pin])?.name ?? "" },
  };
}
