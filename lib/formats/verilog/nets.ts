import type { IntList } from "../../support/columns.ts";
import type { GroupedWarnings } from "../input/grouped-warnings.ts";
import { INPUT_LIMITS } from "../input/limits.ts";
import type { ModuleBuilder } from "../netlist/module-builder.ts";
import {
  APOSTROPHE,
  BACKTICK,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  isDigit,
  OPEN_BRACE,
  OPEN_BRACKET,
  type Scanner,
  startsName,
} from "./scanner.ts";
import { NotStructural, readInteger, readLiteral } from "./values.ts";

export const NO_NET = -1;
const OPERATORS = new Set([..."~!&|^+-*/%?<>=($"].map((character) => character.charCodeAt(0)));

export interface Range {
  readonly left: number;
  readonly right: number;
}

/** A name with an optional select, as a module's header may hold it before the name is declared. */
export interface Reference {
  readonly symbol: number;
  readonly select: Range | undefined;
}

interface Bus extends Range {
  readonly nets: Int32Array;
}

function widthOf({ left, right }: Range): number {
  return Math.abs(left - right) + 1;
}

export function indicesOf(range: Range): number[] {
  const { left, right } = range;
  return Array.from({ length: widthOf(range) }, (_, at) => (left <= right ? left + at : left - at));
}

/** The nets of the module in hand, and the expressions that name them. */
export class NetScope {
  /** The text of each parameter's default, by symbol. */
  readonly parameters = new Map<number, string>();
  readonly buses = new Map<number, Bus>();
  private readonly scanner: Scanner;
  private readonly builder: ModuleBuilder;
  private readonly warnings: GroupedWarnings;

  constructor(scanner: Scanner, builder: ModuleBuilder, warnings: GroupedWarnings) {
    this.scanner = scanner;
    this.builder = builder;
    this.warnings = warnings;
  }

  /** `[3:0]` or `[3]`, if one comes next. */
  readRange(): Range | undefined {
    const { scanner } = this;
    if (!scanner.accept(OPEN_BRACKET)) return undefined;
    const left = readInteger(scanner, this.parameters);
    const right = scanner.accept(COLON) ? readInteger(scanner, this.parameters) : left;
    this.refuseOperator();
    scanner.expect(CLOSE_BRACKET);
    if (Math.abs(left - right) >= INPUT_LIMITS.busBits) throw this.tooWide();
    return { left, right };
  }

  /** A port is declared twice: once for its direction and once as a wire. */
  declare(symbol: number, range: Range | undefined): void {
    const { scanner, builder } = this;
    const bus = this.buses.size > 0 ? this.buses.get(symbol) : undefined;
    if (!range) {
      if (!bus) builder.net(symbol);
      return;
    }
    if (bus?.left === range.left && bus.right === range.right) return;
    const name = scanner.names.text(symbol);
    if (bus || builder.findNet(symbol) !== NO_NET) {
      throw scanner.fault(
        `${name} is declared as [${range.left}:${range.right}] after it was used or declared with another width.`,
        "Declare it with one width, before its first use.",
      );
    }
    scanner.expand(widthOf(range) * INPUT_LIMITS.expandedBits.perDeclaredBit);
    this.buses.set(symbol, { ...range, nets: Int32Array.from(indicesOf(range), (index) => builder.bit(name, index)) });
  }

  /** Appends the nets of an expression from left to right; NO_NET for an `x` or a `z`. */
  readExpression(into: IntList, depth = 0): void {
    const { scanner } = this;
    const byte = scanner.peek();
    if (startsName(byte))
      this.resolve(scanner.name(), scanner.peek() === OPEN_BRACKET ? this.readRange() : undefined, into);
    else if (isDigit(byte) || byte === APOSTROPHE) this.readNumber(into, depth);
    else if (byte === OPEN_BRACE) this.readConcatenation(into, depth);
    else {
      if (byte === BACKTICK) throw new NotStructural("a macro in place of a net");
      this.refuseOperator();
      throw scanner.unexpected("a net");
    }
    if (into.length > INPUT_LIMITS.busBits) throw this.tooWide();
  }

  /** Call it where an expression should have ended. */
  refuseOperator(): void {
    const byte = this.scanner.peek();
    if (OPERATORS.has(byte)) throw new NotStructural(`the operator ${String.fromCharCode(byte)}`);
  }

  resolve(symbol: number, select: Range | undefined, into: IntList): void {
    const { builder } = this;
    const scalar = builder.findNet(symbol);
    if (scalar !== NO_NET && (!select || (select.left === 0 && select.right === 0))) {
      into.push(scalar);
      return;
    }
    const bus = this.buses.get(symbol);
    const range = select ?? bus;
    if (range) this.scanner.expand(widthOf(range) * (bus ? 1 : INPUT_LIMITS.expandedBits.perDeclaredBit));
    if (!select) {
      if (bus) for (const net of bus.nets) into.push(net);
      else if (this.parameters.has(symbol)) throw new NotStructural("a parameter in place of a net");
      else into.push(builder.net(symbol));
      return;
    }
    const step = select.left <= select.right ? 1 : -1;
    for (let index = select.left; index !== select.right + step; index += step) {
      if (!bus && scalar === NO_NET) into.push(builder.bit(this.scanner.names.text(symbol), index));
      else
        into.push(
          bus?.nets[bus.left <= bus.right ? index - bus.left : bus.left - index] ?? this.outOfRange(symbol, index),
        );
    }
  }

  private outOfRange(symbol: number, index: number): number {
    const { scanner } = this;
    this.warnings.add("range", () => ({
      message: `${scanner.names.text(symbol)} has no bit ${index}, so nothing is connected in its place.`,
      location: { file: scanner.path, line: scanner.line },
      fix: "Check the width that it is declared with.",
    }));
    return NO_NET;
  }

  /** A constant, or the count of a replication. */
  private readNumber(into: IntList, depth: number): void {
    const { scanner } = this;
    const size = scanner.peek() === APOSTROPHE ? undefined : scanner.digits();
    if (size === undefined || depth === 0 || scanner.peek() !== OPEN_BRACE) {
      const bits = readLiteral(scanner, size);
      scanner.expand(bits.length);
      for (const bit of bits) into.push(bit === "x" ? NO_NET : this.builder.constant(bit === "1" ? 1 : 0));
      return;
    }
    const start = into.length;
    this.readConcatenation(into, depth);
    const width = into.length - start;
    if (width * size > INPUT_LIMITS.busBits) throw this.tooWide();
    scanner.expand(width * size);
    for (let at = 0; at < width * (size - 1); at++) into.push(into.values[start + at]);
    into.length = start + width * size;
  }

  private readConcatenation(into: IntList, depth: number): void {
    const { scanner } = this;
    if (depth > INPUT_LIMITS.nesting) throw scanner.fault(`Braces are nested more than ${INPUT_LIMITS.nesting} deep.`);
    scanner.expect(OPEN_BRACE);
    if (scanner.accept(CLOSE_BRACE)) return;
    do this.readExpression(into, depth + 1);
    while (scanner.accept(COMMA));
    this.refuseOperator();
    scanner.expect(CLOSE_BRACE);
  }

  private tooWide(): Error {
    return this.scanner.fault(`A bus is wider than ${INPUT_LIMITS.busBits} bits.`);
  }
}
