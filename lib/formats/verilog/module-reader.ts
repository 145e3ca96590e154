import { IntList } from "../../support/columns.ts";
import type { GroupedWarnings } from "../input/grouped-warnings.ts";
import type { ModuleDefinition, PortDirection } from "../netlist/module.ts";
import { ModuleBuilder } from "../netlist/module-builder.ts";
import type { Properties, Property } from "../netlist/properties.ts";
import { type Keywords, skipTo } from "./keywords.ts";
import { NetScope, NO_NET, type Range, type Reference } from "./nets.ts";
import { addPorts, type HeaderPort } from "./ports.ts";
import {
  BACKTICK,
  CLOSE,
  CLOSE_BRACE,
  COMMA,
  DOT,
  END,
  EQUALS,
  HASH,
  OPEN,
  OPEN_BRACE,
  OPEN_BRACKET,
  type Scanner,
  SEMICOLON,
  STAR,
  startsName,
} from "./scanner.ts";
import { NotStructural, readAttributes, readParameterValues, readValue, skipSimulatorCall } from "./values.ts";

interface Override extends Property {
  readonly path: readonly number[];
  readonly line: number;
}

/** Reads one module, from just after its keyword. */
export class ModuleReader {
  private readonly scanner: Scanner;
  private readonly keywords: Keywords;
  private readonly warnings: GroupedWarnings;
  private readonly name: string;
  private readonly line: number;
  private readonly builder: ModuleBuilder;
  private readonly scope: NetScope;
  private readonly header: HeaderPort[] = [];
  private readonly directions = new Map<number, PortDirection>();
  private readonly overrides: Override[] = [];
  private readonly nets = new IntList();
  private readonly sources = new IntList();
  private readonly encryptedBefore: number;

  constructor(scanner: Scanner, keywords: Keywords, warnings: GroupedWarnings) {
    this.scanner = scanner;
    this.keywords = keywords;
    this.warnings = warnings;
    this.line = scanner.line;
    this.encryptedBefore = scanner.directives.encryptedLines.length;
    this.name = scanner.names.text(scanner.name());
    this.builder = new ModuleBuilder(scanner.names, this.name, { file: scanner.path, line: this.line });
    this.scope = new NetScope(scanner, this.builder, warnings);
  }

  read(attributes: readonly Property[]): ModuleDefinition {
    const { scanner, builder } = this;
    for (const { name, value } of attributes) builder.attributes.set(name, value);
    try {
      this.readHeader();
      while (this.readItem());
    } catch (error) {
      if (!(error instanceof NotStructural)) throw error;
      builder.opaque = { kind: "behavioural", cause: error.message, line: scanner.line };
      skipTo(scanner, "endmodule");
    }
    const line = scanner.directives.encryptedLines[this.encryptedBefore];
    if (line !== undefined) builder.opaque = { kind: "encrypted", cause: "an encrypted region", line };
    addPorts({
      scanner: this.scanner,
      scope: this.scope,
      builder: this.builder,
      moduleName: this.name,
      header: this.header,
      directions: this.directions,
      warn: (kind, message, fix) => this.warn(kind, message, fix),
    });
    this.applyOverrides();
    return builder.finish();
  }

  private readHeader(): void {
    const { scanner } = this;
    if (scanner.accept(HASH)) {
      scanner.expect(OPEN);
      if (scanner.peek() !== CLOSE) this.readParameters();
      scanner.expect(CLOSE);
    }
    if (scanner.accept(OPEN) && !scanner.accept(CLOSE)) {
      let declared: { readonly direction: PortDirection; readonly range: Range | undefined } | undefined;
      do {
        readAttributes(scanner);
        if (!startsName(scanner.peek())) {
          this.header.push(this.readPortExpression());
          continue;
        }
        let symbol = scanner.name();
        const direction = this.keywords.direction(symbol);
        if (direction) {
          const first = this.readDeclarationStart();
          declared = { direction, range: first.range };
          symbol = first.symbol;
        }
        if (declared) {
          this.scope.declare(symbol, declared.range);
          this.directions.set(symbol, declared.direction);
          if (scanner.peek() === OPEN_BRACKET || scanner.peek() === EQUALS)
            throw new NotStructural("a port with an array or a start value");
        }
        this.header.push({ name: undefined, parts: [{ symbol, select: this.scope.readRange() }] });
      } while (scanner.accept(COMMA));
      scanner.expect(CLOSE);
    }
    scanner.expect(SEMICOLON);
  }

  private readPortExpression(): HeaderPort {
    const { scanner } = this;
    const name = scanner.accept(DOT) ? scanner.name() : undefined;
    if (name !== undefined) scanner.expect(OPEN);
    const parts: Reference[] = [];
    const isList = scanner.accept(OPEN_BRACE);
    if (isList || startsName(scanner.peek())) {
      do parts.push({ symbol: scanner.name(), select: this.scope.readRange() });
      while (isList && scanner.accept(COMMA));
    }
    if (isList) scanner.expect(CLOSE_BRACE);
    if (name !== undefined) scanner.expect(CLOSE);
    return { name, parts };
  }

  /** False after the last. */
  private readItem(): boolean {
    const { scanner } = this;
    const attributes = readAttributes(scanner);
    const byte = scanner.peek();
    if (!startsName(byte)) {
      if (scanner.accept(SEMICOLON)) return true;
      if (byte === BACKTICK) throw new NotStructural("a macro in place of a statement");
      // The end of the module may lie inside the encrypted region.
      if (byte === END && scanner.directives.encryptedLines.length > this.encryptedBefore) return false;
      if (byte === END)
        throw scanner.fault(`The file ends inside module ${this.name}.`, "It is cut short, or endmodule is missing.");
      throw scanner.unexpected("a declaration, an assign or an instance");
    }
    const symbol = scanner.name();
    const keyword = this.keywords.of(symbol);
    switch (keyword) {
      case undefined:
        this.readInstances(symbol, attributes);
        break;
      case "endmodule":
        return false;
      case "input":
      case "output":
      case "inout":
      case "wire":
      case "supply0":
      case "supply1":
        this.readDeclaration(keyword, attributes);
        break;
      case "assign":
        this.readAssigns();
        break;
      case "parameter":
        this.readParameters();
        break;
      case "defparam":
        this.readOverrides();
        break;
      case "specify":
        skipTo(scanner, "endspecify");
        return true;
      case "ignored":
        do readValue(scanner);
        while (scanner.accept(COMMA));
        break;
      case "initial":
        skipSimulatorCall(scanner);
        return true;
      case "module":
        throw scanner.fault(`A module starts inside module ${this.name}.`, "Add the missing endmodule.");
      default:
        throw new NotStructural(
          `${keyword === "gate" ? "the gate primitive" : "the keyword"} "${scanner.names.text(symbol)}"`,
        );
    }
    if (!scanner.accept(SEMICOLON)) {
      if (keyword !== undefined) this.scope.refuseOperator();
      throw scanner.unexpected('";"');
    }
    return true;
  }

  /** Passes `wire signed [3:0] #1` and reads the first name. */
  private readDeclarationStart(): { readonly symbol: number; readonly range: Range | undefined } {
    const { scanner } = this;
    let range: Range | undefined;
    for (;;) {
      if (!startsName(scanner.peek())) {
        range ??= this.scope.readRange();
        if (scanner.peek() === OPEN_BRACKET) throw new NotStructural("an array");
        this.skipDelay();
      }
      const symbol = scanner.name();
      const keyword = this.keywords.of(symbol);
      if (keyword !== "wire" && keyword !== "modifier") return { symbol, range };
    }
  }

  /** Strengths and delays concern only simulation. */
  private skipDelay(): void {
    const { scanner } = this;
    while (scanner.peek() === HASH || scanner.peek() === OPEN) {
      scanner.accept(HASH);
      if (scanner.accept(OPEN)) {
        do readValue(scanner);
        while (scanner.accept(COMMA));
        scanner.expect(CLOSE);
      } else if (scanner.peek() !== END) {
        do scanner.word();
        while (scanner.accept(DOT));
      }
    }
  }

  private readDeclaration(kind: PortDirection | "wire" | "supply0" | "supply1", attributes: readonly Property[]): void {
    const { scanner, scope, builder, nets } = this;
    const { symbol: first, range } = this.readDeclarationStart();
    for (let symbol = first; ; symbol = scanner.name()) {
      scope.declare(symbol, range);
      const next = scanner.peek();
      if (next === OPEN_BRACKET) throw new NotStructural("an array");
      if (kind !== "wire" || attributes.length > 0 || next === EQUALS) {
        nets.length = 0;
        scope.resolve(symbol, undefined, nets);
        for (const net of nets.view()) setAll(builder.netAttributes, net, attributes);
        if (kind === "supply0" || kind === "supply1")
          for (const net of nets.view()) builder.tie(net, kind === "supply1" ? 1 : 0);
        else if (kind !== "wire") this.setDirection(symbol, kind);
        if (scanner.accept(EQUALS)) this.assignToNets();
      }
      if (!scanner.accept(COMMA)) return;
    }
  }

  private setDirection(symbol: number, direction: PortDirection): void {
    const { scanner } = this;
    const earlier = this.directions.get(symbol) ?? direction;
    if (earlier !== direction)
      throw scanner.fault(
        `${scanner.names.text(symbol)} is declared both ${earlier} and ${direction}.`,
        "Keep one, or use inout.",
      );
    this.directions.set(symbol, direction);
  }

  private readAssigns(): void {
    const { scanner, nets } = this;
    this.skipDelay();
    do {
      nets.length = 0;
      this.scope.readExpression(nets);
      scanner.expect(EQUALS);
      this.assignToNets();
    } while (scanner.accept(COMMA));
  }

  /** Aligned at the right; a source that is too short is filled with zeros. */
  private assignToNets(): void {
    const { builder, nets, sources } = this;
    sources.length = 0;
    this.scope.readExpression(sources);
    for (let at = 0, from = sources.length - nets.length; at < nets.length; at++, from++) {
      builder.alias(nets.values[at], from < 0 ? builder.constant(0) : sources.values[from]);
    }
  }

  private readParameters(): void {
    const { scanner } = this;
    do {
      let symbol = NO_NET;
      do {
        this.scope.readRange();
        symbol = scanner.name();
      } while (startsName(scanner.peek()) || scanner.peek() === OPEN_BRACKET);
      if (scanner.accept(EQUALS)) this.scope.parameters.set(symbol, readValue(scanner).value);
    } while (scanner.accept(COMMA));
  }

  private readOverrides(): void {
    const { scanner } = this;
    do {
      const path = [scanner.name()];
      while (scanner.accept(DOT)) path.push(scanner.name());
      scanner.expect(EQUALS);
      const name = scanner.names.text(path.pop() as number);
      this.overrides.push({ path, line: scanner.line, name, ...readValue(scanner) });
    } while (scanner.accept(COMMA));
  }

  private readInstances(type: number, attributes: readonly Property[]): void {
    const { scanner, builder } = this;
    const parameters = scanner.peek() === HASH ? readParameterValues(scanner) : undefined;
    do {
      if (scanner.peek() === OPEN) throw new NotStructural("an instance with no name, as of a simulation primitive");
      const name = scanner.name();
      const instance = builder.instance(type, name, scanner.line);
      if (attributes.length > 0) setAll(builder.instanceAttributes, instance, attributes);
      if (parameters) setAll(builder.instanceParameters, instance, parameters);
      if (scanner.peek() === OPEN_BRACKET) throw new NotStructural("an array of instances");
      scanner.expect(OPEN);
      if (!scanner.accept(CLOSE)) this.readConnections(instance);
    } while (scanner.accept(COMMA));
  }

  private readConnections(instance: number): void {
    const { scanner, builder, scope, nets } = this;
    let position = 0;
    do {
      if (scanner.peek() === OPEN) readAttributes(scanner);
      nets.length = 0;
      if (scanner.acceptPlainConnection()) {
        const net = builder.findNet(scanner.net);
        if (net !== NO_NET) builder.connect(instance, scanner.port, net);
        else {
          scope.resolve(scanner.net, undefined, nets);
          builder.connectBus(instance, scanner.port, nets.view());
        }
        continue;
      }
      if (!scanner.accept(DOT)) {
        if (scanner.peek() !== COMMA && scanner.peek() !== CLOSE) scope.readExpression(nets);
        builder.connectBus(instance, { position: position++ }, nets.view());
        continue;
      }
      if (scanner.peek() === STAR) throw new NotStructural("the connection .*");
      const port = scanner.name();
      if (!scanner.accept(OPEN)) scope.resolve(port, undefined, nets);
      else if (!scanner.accept(CLOSE)) {
        scope.readExpression(nets);
        this.close();
      }
      if (nets.length === 1) builder.connect(instance, port, nets.values[0]);
      else builder.connectBus(instance, port, nets.view());
    } while (scanner.accept(COMMA));
    this.close();
  }

  private close(): void {
    if (this.scanner.accept(CLOSE)) return;
    this.scope.refuseOperator();
    throw this.scanner.unexpected('")" or ","');
  }

  private applyOverrides(): void {
    for (const { path, line, name, value, isText } of this.overrides) {
      const instance = path.length === 1 ? this.builder.findInstance(path[0]) : NO_NET;
      const target = path.map((symbol) => this.scanner.names.text(symbol)).join(".");
      if (instance !== NO_NET) this.builder.instanceParameters.set(instance, name, value, isText);
      else
        this.warn(
          "defparam",
          `The defparam of ${target}.${name} is not applied: it names no instance directly inside ${this.name}.`,
          "Set the parameter where the instance is.",
          line,
        );
    }
  }

  private warn(kind: string, message: string, fix: string, line: number = this.line): void {
    if (!this.builder.opaque)
      this.warnings.add(kind, () => ({ message, location: { file: this.scanner.path, line }, fix }));
  }
}

function setAll(properties: Properties, owner: number, list: readonly Property[]): void {
  for (const { name, value, isText } of list) properties.set(owner, name, value, isText);
}
