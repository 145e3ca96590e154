import type { NamePool } from "../../support/name-pool.ts";
import { MAX_REPEATS, polygonShapes, rectangle, transform, ViaParameters } from "../lef/geometry.ts";
import type { Shape, Via } from "../lef/model.ts";
import type { DefPin, SpecialNet } from "./model.ts";
import type { DefScanner } from "./scanner.ts";

const PLACED = ["PLACED", "FIXED", "COVER"];
const VOLTS_PER_MILLIVOLT = 1e-3;

/** The vias of the LEF files and of this DEF so far. */
export interface KnownVias {
  shapesOf(via: string): readonly Shape[];
  isCut(layer: string): boolean;
  /** A wire goes on after this via, on a layer that cannot be told. */
  warnOfUnknown(via: string): void;
}

/** What follows RECT, LAYER or POLYGON: a layer, rules that do not matter here, and points. */
function readFigure(scanner: DefScanner, keyword: string): Shape[] {
  const layer = scanner.word();
  while (!scanner.is("(") && !scanner.is(";")) scanner.next();
  const at = scanner.points();
  if (keyword === "POLYGON") return polygonShapes(layer, at);
  return at.length === 4
    ? [rectangle(layer, at[0], at[1], at[2], at[3])]
    : scanner.fail("A rectangle needs two corners.");
}

export function readVia(scanner: DefScanner): Via {
  const name = scanner.word();
  const parameters = new ViaParameters();
  const figures: Shape[][] = [];
  while (scanner.nextOption()) {
    const keyword = scanner.keyword();
    if (keyword === "RECT" || keyword === "POLYGON") figures.push(readFigure(scanner, keyword));
    else parameters.read(keyword, scanner, scanner.unit);
  }
  return parameters.toVia(name, figures.flat(), scanner);
}

export function readPin(
  scanner: DefScanner,
  names: NamePool,
  vias: KnownVias,
): DefPin & { isBit: boolean; isNetBit: boolean } {
  const name = names.text(scanner.symbol(names));
  const pin = { name, net: name, use: "signal", isSpecial: false, isBit: scanner.wasBit, isNetBit: scanner.wasBit };
  const ports: { figures: (readonly Shape[])[]; at?: number[]; orientation?: number }[] = [{ figures: [] }];
  let direction: string | undefined;
  while (scanner.nextOption()) {
    const keyword = scanner.keyword();
    const port = ports[ports.length - 1];
    if (keyword === "NET") [pin.net, pin.isNetBit] = [names.text(scanner.symbol(names)), scanner.wasBit];
    else if (keyword === "SPECIAL") pin.isSpecial = true;
    else if (keyword === "DIRECTION") direction = scanner.word().toLowerCase();
    else if (keyword === "USE") pin.use = scanner.word().toLowerCase();
    else if (keyword === "PORT") ports.push({ figures: [] });
    else if (keyword === "LAYER" || keyword === "POLYGON") port.figures.push(readFigure(scanner, keyword));
    else if (PLACED.includes(keyword)) [port.at, port.orientation] = [scanner.point(), scanner.orientation()];
    else if (keyword === "VIA") {
      const shapes = vias.shapesOf(scanner.word());
      if (scanner.accept("MASK")) scanner.number();
      const [x, y] = scanner.point();
      port.figures.push(shapes.map((shape) => transform(shape, x, y)));
    }
  }
  const first = ports.find(({ at }) => at)?.at;
  const shapes = ports.flatMap(({ figures, at, orientation }) =>
    at ? figures.flat().map((shape) => transform(shape, at[0], at[1], orientation)) : [],
  );
  return { ...pin, direction, position: first && { x: first[0], y: first[1] }, shapes };
}

/** `name [orientation] [DO columns BY rows STEP x y]`. */
function placeVias(scanner: DefScanner, net: SpecialNet, [x, y]: readonly number[]): string {
  const via = scanner.word();
  const orientation = scanner.orientation();
  let [columns, rows, stepX, stepY] = [1, 1, 0, 0];
  if (scanner.accept("DO")) {
    columns = scanner.number();
    scanner.expect("BY");
    rows = scanner.number();
    scanner.expect("STEP");
    [stepX, stepY] = [scanner.distance(), scanner.distance()];
    if (columns * rows > MAX_REPEATS) scanner.fail(`An array may have at most ${MAX_REPEATS} vias.`);
    scanner.expand(Math.max(0, columns * rows));
  }
  for (let at = 0; at < columns * rows; at++) {
    net.vias.push({ via, x: x + (at % columns) * stepX, y: y + Math.floor(at / columns) * stepY, orientation });
  }
  return via;
}

function readWiring(scanner: DefScanner, names: NamePool, net: SpecialNet, vias: KnownVias): void {
  do {
    let layer: string | undefined = names.text(scanner.symbol(names));
    const width = scanner.distance();
    let role: string | undefined;
    while (scanner.accept("+")) {
      if (scanner.keyword() === "SHAPE") role = scanner.word().toLowerCase();
      else scanner.word();
    }
    let from = scanner.point();
    let lastVia: string | undefined;
    while (!scanner.is("NEW") && !scanner.is("+") && !scanner.is(";")) {
      if (scanner.accept("MASK")) scanner.number();
      else if (!scanner.is("(")) lastVia = placeVias(scanner, net, from);
      else {
        if (lastVia !== undefined) {
          const other: Shape | undefined = vias
            .shapesOf(lastVia)
            .find((shape) => shape.layer !== layer && !vias.isCut(shape.layer));
          if (!other) vias.warnOfUnknown(lastVia);
          layer = other?.layer;
          lastVia = undefined;
        }
        const to = scanner.point(from);
        if (layer !== undefined)
          net.wires.push({
            layer,
            width,
            fromX: from[0],
            fromY: from[1],
            toX: to[0],
            toY: to[1],
            fromExtension: from[2] ?? 0,
            toExtension: to[2] ?? 0,
            role,
          });
        from = to;
      }
    }
  } while (scanner.accept("NEW"));
}

/** Adds to the net of its name, since a net may be given in several statements. */
export function readSpecialNet(
  scanner: DefScanner,
  names: NamePool,
  nets: Map<string, SpecialNet>,
  vias: KnownVias,
): void {
  const text = (): string => names.text(scanner.symbol(names));
  const name = text();
  const net: SpecialNet = nets.get(name) ?? { name, connections: [], wires: [], vias: [], shapes: [] };
  nets.set(name, net);
  while (scanner.accept("(")) {
    net.connections.push({ component: text(), pin: text() });
    while (!scanner.accept(")")) scanner.word('")"');
  }
  while (scanner.nextOption()) {
    const keyword = scanner.keyword();
    if (keyword === "SHIELD") scanner.word();
    if (keyword === "USE") net.use = scanner.word().toLowerCase();
    else if (keyword === "VOLTAGE") net.voltage = scanner.number() * VOLTS_PER_MILLIVOLT;
    else if (keyword === "RECT" || keyword === "POLYGON")
      for (const shape of readFigure(scanner, keyword)) net.shapes.push(shape);
    else if (keyword === "VIA") {
      const via = scanner.word();
      if (scanner.accept("+") && scanner.accept("MASK")) scanner.number();
      const orientation = scanner.orientation();
      const at = scanner.points();
      for (let index = 0; index < at.length; index += 2)
        net.vias.push({ via, x: at[index], y: at[index + 1], orientation });
    } else if (["ROUTED", "FIXED", "COVER", "SHIELD"].includes(keyword) && !scanner.is("+") && !scanner.is(";")) {
      readWiring(scanner, names, net, vias);
    }
  }
}
