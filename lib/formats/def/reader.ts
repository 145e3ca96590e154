import { withRoom } from "../../support/columns.ts";
import type { Monitor } from "../../support/monitor.ts";
import { NamePool } from "../../support/name-pool.ts";
import { GroupedWarnings } from "../input/grouped-warnings.ts";
import type { BlockSource } from "../input/line-window.ts";
import { NO_TECHNOLOGY, type Technology, type Via } from "../lef/model.ts";
import { ModuleBuilder } from "../netlist/module-builder.ts";
import type { Def, DefPin, SpecialNet } from "./model.ts";
import { DefScanner } from "./scanner.ts";
import { type KnownVias, readPin, readSpecialNet, readVia } from "./shapes.ts";

export interface DefOptions {
  readonly technology?: Technology;
  /** Also reads the netlist, with its names in this pool. */
  readonly netlistNames?: NamePool;
  readonly monitor?: Monitor;
}

const SKIPPED_SECTIONS = new Set(
  "PROPERTYDEFINITIONS STYLES NONDEFAULTRULES REGIONS PINPROPERTIES BLOCKAGES SLOTS FILLS SCANCHAINS GROUPS IOTIMINGS CONSTRAINTS ASSERTIONS FLOORPLANCONSTRAINTS TIMINGDISABLES PARTITIONS".split(
    " ",
  ),
);
const BIT = /^(.+)\[(\d+)\]$/s;

export const isSupply = (use: string | undefined): boolean => use === "power" || use === "ground";

class DefReader implements KnownVias {
  private readonly scanner: DefScanner;
  private readonly options: DefOptions;
  private readonly technology: Technology;
  private readonly names: NamePool;
  private readonly warnings = new GroupedWarnings();
  private design: string | undefined;
  private builder: ModuleBuilder | undefined;
  private hasNets = false;
  private readonly outline: { x: number; y: number }[] = [];
  private readonly vias = new Map<string, Via>();
  private readonly rowSites = new Set<string>();
  private readonly pins: DefPin[] = [];
  private readonly specialNets = new Map<string, SpecialNet>();
  private readonly components = {
    count: 0,
    name: new Int32Array(0),
    macro: new Int32Array(0),
    x: new Float64Array(0),
    y: new Float64Array(0),
    orientation: new Uint8Array(0),
  };

  constructor(source: BlockSource, options: DefOptions) {
    this.scanner = new DefScanner(source);
    this.options = options;
    this.technology = options.technology ?? NO_TECHNOLOGY;
    this.names = options.netlistNames ?? new NamePool();
  }

  shapesOf(via: string): Via["shapes"] {
    return (this.vias.get(via) ?? this.technology.vias.get(via))?.shapes ?? [];
  }

  isCut(layer: string): boolean {
    return this.technology.layers.get(layer)?.type !== "routing";
  }

  warnOfUnknown(via: string): void {
    this.warnings.add("via", () => ({
      message: `A supply wire is left out beyond via ${via}, whose layers are not known.`,
      location: this.scanner.location,
      fix: "Run read_lef before read_def.",
    }));
  }

  read(): Def {
    const scanner: DefScanner = this.scanner;
    while (!scanner.accept("END")) {
      if (scanner.isAtEnd) scanner.unexpected('"END DESIGN"');
      if (!scanner.accept(";")) this.statement(scanner.keyword());
    }
    if (!scanner.is("DESIGN")) scanner.unexpected('"DESIGN" after END');
    const { design, names, outline, vias, rowSites, components, pins, specialNets, builder } = this;
    if (design === undefined) scanner.fail("The file has no DESIGN statement.", "Check that it is a DEF file.");
    if (builder && !this.hasNets) {
      scanner.fail(
        "The file has no NETS, so it cannot be the netlist.",
        "Run read_verilog and link_design before read_def.",
      );
    }
    if (builder) for (const net of specialNets.values()) this.connectSpecial(builder, net);
    this.warnings.flush(this.options.monitor);
    return { design, names, outline, vias, rowSites, components, pins, specialNets, module: builder?.finish() };
  }

  private statement(keyword: string): void {
    const { scanner, builder } = this;
    const items: Record<string, () => void> = {
      COMPONENTS: () => this.component(),
      PINS: () => this.pin(),
      NETS: () => (builder ? this.net(builder) : scanner.skipStatement()),
      SPECIALNETS: () => readSpecialNet(scanner, this.names, this.specialNets, this),
      VIAS: () => {
        const via = readVia(scanner);
        this.vias.set(via.name, via);
      },
    };
    if (Object.hasOwn(items, keyword)) {
      const { location } = scanner;
      if (this.design === undefined) scanner.fail(`${keyword} comes before the DESIGN statement.`);
      const [announced, found] = scanner.section(keyword, items[keyword]);
      if (announced !== found)
        this.warnings.add(keyword, () => ({
          message: `${keyword} announces ${announced} but lists ${found}.`,
          location,
        }));
      this.hasNets ||= keyword === "NETS";
    } else if (SKIPPED_SECTIONS.has(keyword)) scanner.skipBlock(keyword);
    else if (keyword === "BEGINEXT") while (!scanner.accept("ENDEXT")) scanner.next();
    else {
      this.setting(keyword);
      scanner.skipStatement();
    }
  }

  private setting(keyword: string): void {
    const { scanner } = this;
    const characters = (): number[] => [...Buffer.from(scanner.word().replaceAll('"', ""))];
    if (keyword === "DESIGN") {
      const { location } = scanner;
      if (this.design !== undefined) scanner.fail("The file has a second DESIGN statement.");
      this.design = scanner.word();
      if (this.options.netlistNames) this.builder = new ModuleBuilder(this.names, this.design, location);
    } else if (keyword === "UNITS") {
      scanner.expect("DISTANCE");
      scanner.expect("MICRONS");
      scanner.units = scanner.number();
      if (scanner.units <= 0) scanner.fail("The units in a micrometre must be more than zero.");
    } else if (keyword === "DIVIDERCHAR") [scanner.divider] = characters();
    else if (keyword === "BUSBITCHARS") scanner.brackets = characters();
    else if (keyword === "DIEAREA") {
      const at = scanner.points();
      for (let index = 0; index < at.length; index += 2) this.outline.push({ x: at[index], y: at[index + 1] });
    } else if (keyword === "ROW") {
      scanner.word();
      this.rowSites.add(scanner.word());
    } else if (keyword === "MACRO" || keyword === "LAYER")
      scanner.fail("This is a LEF file, not DEF.", "Read it with read_lef.");
  }

  private component(): void {
    const { scanner, components: all } = this;
    const row = all.count++;
    if (row === all.name.length) {
      [all.name, all.macro] = [withRoom(all.name, row + 1), withRoom(all.macro, row + 1)];
      [all.x, all.y] = [withRoom(all.x, row + 1, Number.NaN), withRoom(all.y, row + 1, Number.NaN)];
      all.orientation = withRoom(all.orientation, row + 1);
    }
    const { line } = scanner;
    all.name[row] = scanner.symbol(this.names);
    all.macro[row] = scanner.symbol(this.names);
    this.builder?.instance(all.macro[row], all.name[row], line);
    while (scanner.nextOption()) {
      if (!scanner.accept("PLACED") && !scanner.accept("FIXED") && !scanner.accept("COVER")) continue;
      scanner.expect("(");
      all.x[row] = scanner.distance();
      all.y[row] = scanner.distance();
      scanner.expect(")");
      all.orientation[row] = scanner.orientation();
    }
  }

  private netNamed(builder: ModuleBuilder, name: string, isBit: boolean): number {
    const bit = isBit ? BIT.exec(name) : null;
    return bit ? builder.bit(bit[1], Number(bit[2])) : builder.net(name);
  }

  private pin(): void {
    const { builder, scanner } = this;
    const { location } = scanner;
    const { isBit, isNetBit, ...pin } = readPin(scanner, this.names, this);
    this.pins.push(pin);
    // Further shapes of a pin are written as pins named NAME.extra1 and so on.
    if (!builder || isSupply(pin.use) || /\.extra\d+(\[\d+\])?$/.test(pin.name)) return;
    if (pin.direction === undefined) {
      this.warnings.add("direction", () => ({
        message: `Pin ${pin.name} has no DIRECTION, so it is taken as inout.`,
        location,
      }));
    }
    const direction = pin.direction === "input" || pin.direction === "output" ? pin.direction : "inout";
    const net = this.netNamed(builder, pin.net, isNetBit);
    const bit = isBit ? BIT.exec(pin.name) : null;
    if (bit) builder.portBit(bit[1], Number(bit[2]), direction, net);
    else builder.port({ name: pin.name, direction, nets: [net] });
  }

  /** A special net may be a clock, or may tie a signal pin to a supply. */
  private connectSpecial(builder: ModuleBuilder, { name, use, connections }: SpecialNet): void {
    for (const { component, pin } of connections) {
      const instance = builder.findInstance(component);
      if (instance < 0) continue;
      const macro = this.technology.macros.get(this.names.text(this.components.macro[instance]));
      const macroPin = macro?.pins.get(pin);
      if (macroPin ? isSupply(macroPin.use) : isSupply(use)) continue;
      const net = builder.net(name);
      if (isSupply(use)) builder.tie(net, use === "power" ? 1 : 0);
      builder.connect(instance, pin, net);
    }
  }

  private net(builder: ModuleBuilder): void {
    const { scanner, names } = this;
    if (scanner.is("MUSTJOIN")) {
      scanner.skipStatement();
      return;
    }
    const symbol = scanner.symbol(names);
    const net = scanner.wasBit ? this.netNamed(builder, names.text(symbol), true) : builder.net(symbol);
    while (scanner.accept("(")) {
      if (scanner.accept("*")) {
        const port = scanner.symbol(names);
        const { count, macro } = this.components;
        const hasPort = new Set(
          [...this.technology.macros.values()]
            .filter(({ pins }) => pins.has(names.text(port)))
            .map(({ name }) => names.find(name)),
        );
        for (let instance = 0; instance < count; instance++)
          if (hasPort.has(macro[instance])) builder.connect(instance, port, net);
      } else if (!scanner.is("PIN") || scanner.text !== "PIN") {
        // A pin of the design, by contrast, is connected already by its own NET.
        const component = scanner.symbol(names);
        const instance = builder.findInstance(component);
        if (instance < 0)
          scanner.fail(
            `Net ${names.text(symbol)} connects to ${names.text(component)}, which is not among the COMPONENTS.`,
          );
        builder.connect(instance, scanner.symbol(names), net);
      }
      while (!scanner.accept(")")) scanner.word('")"');
    }
    while (scanner.nextOption()) {
      if (scanner.accept("USE") && (scanner.is("POWER") || scanner.is("GROUND")))
        builder.tie(net, scanner.is("POWER") ? 1 : 0);
    }
  }
}

/** The routing of signal nets, and blockages, tracks, fills and the like, are passed over. */
export function parseDef(source: BlockSource, options: DefOptions = {}): Def {
  return new DefReader(source, options).read();
}
