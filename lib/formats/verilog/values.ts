import { INPUT_LIMITS } from "../input/limits.ts";
import type { Property } from "../netlist/properties.ts";
import {
  APOSTROPHE,
  BACKSLASH,
  BACKTICK,
  CLOSE,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DOT,
  END,
  EQUALS,
  HASH,
  isDigit,
  OPEN,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  type Scanner,
  SEMICOLON,
  SLASH,
  STAR,
  startsName,
} from "./scanner.ts";

const [DOLLAR, PLUS, MINUS] = [36, 43, 45];
const BITS_PER_DIGIT: Readonly<Record<string, number>> = { b: 1, o: 3, h: 4 };
const UNSIZED_BITS = 32;

/** Thrown on meeting something that only synthesis can make sense of. */
export class NotStructural extends Error {}

/** The bits of a number, from the left, as `0`, `1` and `x`. `size` has been read if the number began with digits. */
export function readLiteral(scanner: Scanner, size: number | undefined): string {
  if (!scanner.accept(APOSTROPHE)) return resize((size ?? 0).toString(2), UNSIZED_BITS);
  if (size !== undefined && size > INPUT_LIMITS.busBits)
    throw scanner.fault(`A constant is wider than ${INPUT_LIMITS.busBits} bits.`);
  let text = scanner.word().toLowerCase().replace(/^s/, "");
  if (/^[01xz]$/.test(text)) return text.replace("z", "x").repeat(UNSIZED_BITS);
  if (text.length === 1 && scanner.peek() !== END) text += scanner.word().toLowerCase();
  const [base, digits] = [text[0], text.slice(1).replaceAll("_", "").replace(/[z?]/g, "x")];
  if (!/^(b[01x]+|o[0-7x]+|h[\da-fx]+|d(\d{1,5000}|x))$/.test(base + digits))
    throw scanner.fault(`'${text.slice(0, 40)} is not a number.`);
  if (base === "d") return resize(digits === "x" ? digits : BigInt(digits).toString(2), size ?? UNSIZED_BITS);
  const width = BITS_PER_DIGIT[base];
  const bits = digits.replace(/./g, (digit) =>
    digit === "x" ? "x".repeat(width) : Number.parseInt(digit, 16).toString(2).padStart(width, "0"),
  );
  return resize(bits, size ?? Math.max(UNSIZED_BITS, bits.length));
}

function resize(bits: string, width: number): string {
  return width === 0 ? "" : bits.padStart(width, bits[0] === "x" ? "x" : "0").slice(-width);
}

/** An index or a bound: whole numbers and parameters with `+ - * /`. */
export function readInteger(scanner: Scanner, parameters: ReadonlyMap<number, string>, depth = 0): number {
  let sum = 0;
  let term = readFactor(scanner, parameters, depth);
  for (
    let byte = scanner.peek();
    byte === PLUS || byte === MINUS || byte === STAR || byte === SLASH;
    byte = scanner.peek()
  ) {
    scanner.skipByte();
    const factor = readFactor(scanner, parameters, depth);
    if (byte === STAR) term *= factor;
    else if (byte === SLASH) term = Math.trunc(term / factor);
    else [sum, term] = [sum + term, byte === PLUS ? factor : -factor];
  }
  if (Math.abs(sum + term) <= 2 ** 31) return sum + term;
  throw scanner.fault("An index or a width is out of range.");
}

function readFactor(scanner: Scanner, parameters: ReadonlyMap<number, string>, depth: number): number {
  const byte = scanner.peek();
  if (depth > INPUT_LIMITS.nesting)
    throw scanner.fault(`An expression is nested more than ${INPUT_LIMITS.nesting} deep.`);
  if (isDigit(byte) || byte === APOSTROPHE) {
    const value = byte === APOSTROPHE ? undefined : scanner.digits();
    return value !== undefined && scanner.peek() !== APOSTROPHE ? value : Number(`0b${readLiteral(scanner, value)}`);
  }
  if (scanner.accept(MINUS)) return -readFactor(scanner, parameters, depth + 1);
  if (scanner.accept(OPEN)) {
    const value = readInteger(scanner, parameters, depth + 1);
    if (!scanner.accept(CLOSE)) throw new NotStructural("a computed index");
    return value;
  }
  let text: string | undefined;
  if (scanner.accept(BACKTICK)) text = scanner.directives.macros.get(scanner.word());
  else if (startsName(byte)) text = parameters.get(scanner.name());
  else if (byte !== COLON && byte !== DOLLAR) throw scanner.unexpected("a number");
  const digits = /^(?:\d*'s?d)?(-?\d+)$/.exec(text ?? "")?.[1];
  if (digits === undefined) throw new NotStructural("a computed index");
  return Number(digits);
}

/** A parameter's or an attribute's value as written, up to a comma, a semicolon or a closing bracket. */
export function readValue(scanner: Scanner): Omit<Property, "name"> {
  let value = "";
  let strings = 0;
  let others = 0;
  for (let depth = 0; ; ) {
    const byte = scanner.peek();
    if (byte === END) throw scanner.unexpected("the end of a value");
    const endsAttribute = byte === STAR && scanner.peekSecond() === CLOSE;
    if (byte === SEMICOLON || (depth === 0 && (byte === COMMA || byte === CLOSE || endsAttribute))) break;
    if (byte === QUOTE) {
      value += scanner.string();
      strings++;
      continue;
    }
    others++;
    if (byte > 127) throw scanner.unexpected("a value");
    if (byte === BACKSLASH) value += `\\${scanner.names.text(scanner.name())} `;
    else if (startsName(byte) || isDigit(byte)) value += scanner.word();
    else {
      if (byte === OPEN || byte === OPEN_BRACE || byte === OPEN_BRACKET) depth++;
      if (byte === CLOSE || byte === CLOSE_BRACE || byte === CLOSE_BRACKET) depth--;
      value += String.fromCharCode(byte);
      scanner.skipByte();
    }
  }
  return { value, isText: strings > 0 && others === 0 };
}

/** After `initial`: FPGA tools put a call of `$sdf_annotate` there, alone or in a block. Anything else is behaviour. */
export function skipSimulatorCall(scanner: Scanner): void {
  const nextWord = (): string => (scanner.peek() === END ? "" : scanner.word());
  let word = nextWord();
  const isBlock = word === "begin";
  if (isBlock) word = nextWord();
  do {
    if (word !== "$sdf_annotate") throw new NotStructural('the keyword "initial"');
    readValue(scanner);
    scanner.expect(SEMICOLON);
  } while (isBlock && (word = nextWord()) !== "end");
}

const NO_ATTRIBUTES: readonly Property[] = [];

/** Any number of `(* name = value, ... *)`. */
export function readAttributes(scanner: Scanner): readonly Property[] {
  if (scanner.peek() !== OPEN) return NO_ATTRIBUTES;
  const attributes: Property[] = [];
  while (scanner.peek() === OPEN && scanner.peekSecond() === STAR) {
    scanner.skipByte();
    scanner.skipByte();
    do {
      const name = scanner.names.text(scanner.name());
      attributes.push({ name, ...(scanner.accept(EQUALS) ? readValue(scanner) : { value: "1", isText: false }) });
    } while (scanner.accept(COMMA));
    scanner.expect(STAR);
    scanner.expect(CLOSE);
  }
  return attributes;
}

/** An instance's `#(...)`. Values that are given by position are named 0, 1 and so on. */
export function readParameterValues(scanner: Scanner): Property[] {
  const values: Property[] = [];
  if (scanner.peekSecond() > 47 && scanner.peekSecond() < 58) throw new NotStructural("a delay on an instance");
  scanner.expect(HASH);
  scanner.expect(OPEN);
  while (!scanner.accept(CLOSE)) {
    if (values.length > 0) scanner.expect(COMMA);
    const name = scanner.accept(DOT) ? scanner.names.text(scanner.name()) : undefined;
    if (name !== undefined) scanner.expect(OPEN);
    values.push({ name: name ?? String(values.length), ...readValue(scanner) });
    if (name !== undefined) scanner.expect(CLOSE);
  }
  return values;
}
