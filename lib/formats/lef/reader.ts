import type { Monitor } from "../../support/monitor.ts";
import { GroupedWarnings } from "../input/grouped-warnings.ts";
import type { BlockSource } from "../input/line-window.ts";
import { MAX_REPEATS, polygonShapes, rectangle, transform, ViaParameters } from "./geometry.ts";
import {
  type CurrentLimit,
  type Layer,
  type Macro,
  type MacroPin,
  NO_TECHNOLOGY,
  type Shape,
  type Technology,
  type Via,
  type ViaRule,
  type ViaRuleLayer,
} from "./model.ts";
import { Scanner } from "./scanner.ts";

const KILOHMS_PER_OHM = 1e-3;
const AMPERES_PER_MILLIAMPERE = 1e-3;
const HERTZ_PER_MEGAHERTZ = 1e6;

/** Sections that end with their own keyword, and that nothing here uses. LEF's figures are in micrometres whatever UNITS says. */
const SKIPPED_SECTIONS = new Set([
  "UNITS",
  "PROPERTYDEFINITIONS",
  "SPACING",
  "IRDROP",
  "NOISETABLE",
  "CORRECTIONTABLE",
]);

class LefReader {
  readonly layers: Map<string, Layer>;
  readonly vias: Map<string, Via>;
  readonly viaRules: Map<string, ViaRule>;
  readonly sites: Map<string, { width: number; height: number }>;
  readonly macros: Map<string, Macro>;
  readonly warnings = new GroupedWarnings();
  private readonly scanner: Scanner;

  constructor(scanner: Scanner, earlier: Technology) {
    this.scanner = scanner;
    this.layers = new Map(earlier.layers);
    this.vias = new Map(earlier.vias);
    this.viaRules = new Map(earlier.viaRules);
    this.sites = new Map(earlier.sites);
    this.macros = new Map(earlier.macros);
  }

  read(): void {
    const { scanner } = this;
    const definitions: Record<string, (name: string) => unknown> = {
      LAYER: (name) => this.layers.set(name, this.layer(name)),
      VIA: (name) => this.vias.set(name, this.via(name)),
      VIARULE: (name) => this.viaRules.set(name, this.viaRule(name)),
      SITE: (name) => this.site(name),
      MACRO: (name) => this.macros.set(name, this.macro(name)),
    };
    let count = 0;
    while (!scanner.isAtEnd && !scanner.is("END")) {
      if (scanner.accept(";")) continue;
      const keyword = scanner.keyword();
      if (Object.hasOwn(definitions, keyword)) {
        definitions[keyword](scanner.word());
        count++;
      } else if (SKIPPED_SECTIONS.has(keyword)) scanner.skipBlock(keyword);
      else if (keyword === "NONDEFAULTRULE") this.skipRule(scanner.word());
      else if (keyword === "ARRAY") scanner.skipBlock(scanner.word());
      else if (keyword === "BEGINEXT") while (!scanner.accept("ENDEXT")) scanner.next();
      else if (keyword === "DESIGN") scanner.fail("This is a DEF file, not LEF.", "Read it with read_def.");
      else scanner.skipStatement();
    }
    if (scanner.accept("END") && !scanner.is("LIBRARY")) scanner.unexpected('"LIBRARY"');
    if (count === 0) scanner.fail("The file defines no layer, via, site or macro.", "Check that it is a LEF file.");
  }

  /** Runs `statement` on each keyword up to `END name`. It returns true if it read a block; else the rest of the statement is skipped. */
  private block(name: string | undefined, statement: (keyword: string) => unknown): void {
    const { scanner } = this;
    while (!scanner.accept("END")) {
      if (!scanner.accept(";") && statement(scanner.keyword()) !== true) scanner.skipStatement();
    }
    if (name === undefined) return;
    if (scanner.text !== name) scanner.unexpected(`"${name}" after END`);
    scanner.next();
  }

  /** Its END need not repeat its name. */
  private skipRule(name: string): void {
    const { scanner } = this;
    this.block(undefined, (keyword) => {
      const isBlock = ["LAYER", "VIA", "SPACING"].includes(keyword);
      if (isBlock) scanner.skipBlock(keyword === "SPACING" ? keyword : scanner.word());
      return isBlock;
    });
    scanner.accept(name.toUpperCase());
  }

  private layer(name: string): Layer {
    const { scanner } = this;
    const layer: Layer = { name, type: "routing", currentLimits: [] };
    const allow = (spacing: number): void => {
      layer.spacing = Math.min(layer.spacing ?? Infinity, spacing);
    };
    this.block(name, (keyword) => {
      if (keyword === "TYPE") layer.type = scanner.word().toLowerCase();
      else if (keyword === "DIRECTION") layer.direction = scanner.word().toLowerCase();
      else if (keyword === "WIDTH") layer.width = scanner.number();
      else if (keyword === "THICKNESS") layer.thickness = scanner.number();
      else if (keyword === "EDGECAPACITANCE") layer.edgeCapacitance = scanner.number();
      else if (keyword === "CAPACITANCE" && scanner.accept("CPERSQDIST") && scanner.isNumber)
        layer.areaCapacitance = scanner.number();
      else if (keyword === "RESISTANCE" && (scanner.isNumber || (scanner.accept("RPERSQ") && scanner.isNumber))) {
        layer.resistance = scanner.number() * KILOHMS_PER_OHM;
      } else if (keyword === "SPACING") {
        const spacing = scanner.number();
        if (scanner.is(";")) allow(spacing);
      } else if (keyword === "SPACINGTABLE" && scanner.accept("PARALLELRUNLENGTH")) {
        scanner.numbers();
        if (scanner.accept("WIDTH")) allow(scanner.numbers()[1] ?? Infinity);
      } else if (keyword === "DCCURRENTDENSITY" || keyword === "ACCURRENTDENSITY")
        layer.currentLimits.push(...this.currentLimit(keyword));
    });
    return layer;
  }

  private currentLimit(keyword: string): CurrentLimit[] {
    const { scanner } = this;
    const measure = (["average", "rms", "peak"] as const).find((word) => scanner.accept(word.toUpperCase()));
    const kind = measure ?? scanner.unexpected("AVERAGE, RMS or PEAK");
    const axis = (...names: string[]): number[] => {
      if (!names.some((name) => scanner.accept(name))) return [];
      const values = scanner.numbers();
      scanner.expect(";");
      return values;
    };
    const frequencies = axis("FREQUENCY").map((frequency) => frequency * HERTZ_PER_MEGAHERTZ);
    const sizes = axis("WIDTH", "CUTAREA");
    if (frequencies.length + sizes.length > 0) scanner.expect("TABLEENTRIES");
    const values = scanner.numbers().map((value) => value * AMPERES_PER_MILLIAMPERE);
    const expected = Math.max(1, frequencies.length) * Math.max(1, sizes.length);
    if (values.length === expected)
      return [{ kind: keyword === "DCCURRENTDENSITY" ? "dc" : kind, frequencies, sizes, values }];
    const message = `${keyword} has ${values.length} values where it needs ${expected}, so that limit is left out.`;
    this.warnings.add(keyword, () => ({ message, location: scanner.location }));
    return [];
  }

  private via(name: string): Via {
    const { scanner } = this;
    while (["DEFAULT", "GENERATED", "TOPOFSTACKONLY"].some((flag) => scanner.accept(flag)));
    const parameters = new ViaParameters();
    let resistance: number | undefined;
    const shapes = this.shapes(name, (keyword) => {
      if (keyword === "RESISTANCE") resistance = scanner.number() * KILOHMS_PER_OHM;
      else parameters.read(keyword, scanner, 1);
    });
    return { ...parameters.toVia(name, shapes, scanner), resistance };
  }

  private viaRule(name: string): ViaRule {
    const { scanner } = this;
    while (scanner.accept("GENERATE") || scanner.accept("DEFAULT"));
    const layers: ViaRuleLayer[] = [];
    this.block(name, (keyword) => {
      const layer = layers.at(-1);
      if (keyword === "LAYER") layers.push({ name: scanner.word() });
      else if (layer && keyword === "ENCLOSURE") layer.enclosure = [scanner.number(), scanner.number()];
      else if (layer && keyword === "RECT") [layer.cut] = this.figure(keyword, layer.name, 0);
      else if (layer && keyword === "SPACING") layer.spacing = this.pair();
      else if (layer && keyword === "RESISTANCE") layer.resistance = scanner.number() * KILOHMS_PER_OHM;
    });
    return { name, layers };
  }

  /** `a BY b`. */
  private pair(): [number, number] {
    const first = this.scanner.number();
    this.scanner.expect("BY");
    return [first, this.scanner.number()];
  }

  private site(name: string): void {
    this.block(name, (keyword) => {
      if (keyword !== "SIZE") return;
      const [width, height] = this.pair();
      this.sites.set(name, { width, height });
    });
  }

  private figure(keyword: string, layer: string, pathWidth: number): Shape[] {
    const { scanner } = this;
    const at = scanner.numbers();
    if (at.length % 2 === 1 || at.length < (keyword === "RECT" ? 4 : 2)) scanner.unexpected("a coordinate");
    if (keyword === "RECT") return [rectangle(layer, at[0], at[1], at[2], at[3])];
    if (keyword === "POLYGON") return polygonShapes(layer, at);
    if (keyword === "VIA") {
      const shapes = this.vias.get(scanner.word())?.shapes ?? [];
      scanner.expand(shapes.length);
      return shapes.map((shape) => transform(shape, at[0], at[1]));
    }
    return Array.from({ length: Math.max(1, at.length / 2 - 1) }, (_, step) => {
      const [x, y, toX = x, toY = y] = at.slice(2 * step);
      const line = rectangle(layer, x, y, toX, toY);
      return rectangle(
        layer,
        line.x1 - pathWidth / 2,
        line.y1 - pathWidth / 2,
        line.x2 + pathWidth / 2,
        line.y2 + pathWidth / 2,
      );
    });
  }

  private repeated(shapes: readonly Shape[]): Shape[] {
    const { scanner } = this;
    if (!scanner.accept("DO")) return [...shapes];
    const [columns, rows] = this.pair();
    scanner.expect("STEP");
    const [stepX, stepY] = [scanner.number(), scanner.number()];
    if (columns * rows * shapes.length > MAX_REPEATS) scanner.fail(`An array may have at most ${MAX_REPEATS} shapes.`);
    scanner.expand(Math.max(0, columns * rows) * shapes.length);
    return shapes.flatMap((shape) =>
      Array.from({ length: columns * rows }, (_, at) =>
        transform(shape, (at % columns) * stepX, Math.floor(at / columns) * stepY),
      ),
    );
  }

  private shapes(name: string | undefined, other?: (keyword: string) => void): Shape[] {
    const { scanner } = this;
    const groups: Shape[][] = [];
    let [layer, width] = ["", 0];
    this.block(name, (keyword) => {
      if (keyword === "LAYER") {
        layer = scanner.word();
        width = this.layers.get(layer)?.width ?? 0;
      } else if (keyword === "WIDTH") width = scanner.number();
      else if (["RECT", "POLYGON", "PATH", "VIA"].includes(keyword)) {
        while (scanner.accept("ITERATE") || (scanner.accept("MASK") && scanner.word()));
        groups.push(this.repeated(this.figure(keyword, layer, width)));
      } else other?.(keyword);
    });
    return groups.flat();
  }

  private pin(name: string): MacroPin {
    const pin: MacroPin = { name: name.replace(/\\(.)/g, "$1"), use: "signal", ports: [] };
    this.block(name, (keyword) => {
      if (keyword === "DIRECTION") pin.direction = this.scanner.word().toLowerCase();
      else if (keyword === "USE") pin.use = this.scanner.word().toLowerCase();
      else if (keyword === "PORT") pin.ports.push(this.shapes(undefined));
      return keyword === "PORT";
    });
    return pin;
  }

  private macro(name: string): Macro {
    const { scanner } = this;
    const { location } = scanner;
    const pins: MacroPin[] = [];
    const classes: string[] = [];
    let [size, origin] = [
      [0, 0],
      [0, 0],
    ];
    let site: string | undefined;
    this.block(name, (keyword) => {
      if (keyword === "CLASS") while (!scanner.is(";")) classes.push(scanner.word().toLowerCase());
      else if (keyword === "SIZE") size = this.pair();
      else if (keyword === "ORIGIN") origin = [...scanner.numbers(), 0, 0];
      else if (keyword === "SITE") site = scanner.word();
      else if (keyword === "PIN") pins.push(this.pin(scanner.word()));
      else if (keyword === "OBS" || keyword === "DENSITY") this.block(undefined, () => {});
      else if (keyword === "TIMING") scanner.skipBlock(keyword);
      return ["PIN", "OBS", "DENSITY", "TIMING"].includes(keyword);
    });
    if (!(size[0] > 0 && size[1] > 0))
      this.warnings.add("size", () => ({ message: `Macro ${name} has no size, so it is drawn as a point.`, location }));
    const moved = (pin: MacroPin): MacroPin => ({
      ...pin,
      ports: pin.ports.map((port) => port.map((shape) => transform(shape, origin[0], origin[1]))),
    });
    const [width, height] = size.map((side) => Math.max(0, side));
    return {
      name,
      class: classes.join(" ") || "core",
      site,
      width,
      height,
      pins: new Map(pins.map((pin) => [pin.name, moved(pin)])),
    };
  }
}

/** The earlier files' definitions and this one's, which replace any of the same name. Routing rules are passed over. */
export function parseLef(source: BlockSource, earlier: Technology = NO_TECHNOLOGY, monitor?: Monitor): Technology {
  const reader = new LefReader(new Scanner(source), earlier);
  reader.read();
  reader.warnings.flush(monitor);
  const { layers, vias, viaRules, sites, macros } = reader;
  return { layers, vias, viaRules, sites, macros };
}
