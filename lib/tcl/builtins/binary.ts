import { endianness } from "node:os";
import { choose, leadingOptions } from "../choices.ts";
import { type Encoding, encodingNames, findEncoding } from "../encodings.ts";
import { TclError, tooLarge } from "../errors.ts";
import type { Interpreter } from "../interpreter.ts";
import { LIMITS } from "../limits.ts";
import { asNumber, narrow, toBigInteger, toDouble, toInteger } from "../numbers.ts";
import { double, list, toList, toText, type Value } from "../values.ts";
import type { Builtins } from "./table.ts";

/** Tcl holds bytes as characters below 256. */
const bytesOf = (value: Value): Buffer => Buffer.from(toText(value), "latin1");

interface NumberType {
  readonly size: number;
  readonly little: boolean;
  readonly real: boolean;
}

function numberType(letter: string): NumberType | undefined {
  const size = "c".includes(letter)
    ? 1
    : "sSt".includes(letter)
      ? 2
      : "iInfrR".includes(letter)
        ? 4
        : "wWmdqQ".includes(letter)
          ? 8
          : 0;
  const little = "tnmfd".includes(letter) ? endianness() === "LE" : letter >= "a";
  return size === 0 ? undefined : { size, little, real: "frRdqQ".includes(letter) };
}

interface Field {
  readonly letter: string;
  readonly unsigned: boolean;
  readonly count: number | "*" | undefined;
}

function* fields(format: Value): Generator<Field> {
  for (const [, letter, unsigned, count] of toText(format).matchAll(/([^ ])(u?)(\*|\d+)?/gs)) {
    if (!"aAbBhHxX@".includes(letter) && !numberType(letter)) throw new TclError(`bad field specifier "${letter}"`);
    if (letter === "@" && count === undefined) throw new TclError('missing count for "@" field specifier');
    yield { letter, unsigned: unsigned !== "", count: count === undefined || count === "*" ? count : Number(count) };
  }
}

function allocate(size: number, fill = 0): Buffer {
  if (size > LIMITS.stringLength) throw tooLarge("value");
  return Buffer.alloc(size, fill);
}

function packNumber(value: Value, { size, little, real }: NumberType): Buffer {
  const bytes = Buffer.alloc(8);
  const number = !real ? 0 : Number.isNaN(asNumber(value)) ? Number.NaN : toDouble(value);
  const largestFloat = 3.4028234663852886e38;
  if (!real) bytes.writeBigUInt64LE(BigInt.asUintN(64, BigInt(toBigInteger(value))));
  else if (size === 4) bytes.writeFloatLE(Math.max(-largestFloat, Math.min(largestFloat, number)));
  else bytes.writeDoubleLE(number);
  return little ? bytes.subarray(0, size) : bytes.subarray(0, size).reverse();
}

function unpackNumber(data: Buffer, at: number, { size, little, real }: NumberType, unsigned: boolean): Value {
  const bytes = Buffer.alloc(8);
  data.copy(bytes, 0, at, at + size);
  if (!little) bytes.subarray(0, size).reverse();
  if (real) return double(size === 4 ? bytes.readFloatLE() : bytes.readDoubleLE());
  return narrow(unsigned ? bytes.readBigUInt64LE() : BigInt.asIntN(size * 8, bytes.readBigUInt64LE()));
}

/** For `b`, `B`, `h` and `H`: the bits in a digit, and where in its byte the digit with a given index lies. */
function digitLayout(letter: string): [bits: number, shift: (index: number) => number] {
  const bits = "bB".includes(letter) ? 1 : 4;
  return [bits, (index) => (letter >= "a" ? (index * bits) % 8 : 8 - bits - ((index * bits) % 8))];
}

function pack(value: Value, { letter, count }: Field): Buffer {
  const type = numberType(letter);
  if (type) {
    const values = count === undefined ? [value] : toList(value);
    if (typeof count === "number" && count > values.length)
      throw new TclError("number of elements in list does not match count");
    return Buffer.concat(values.slice(0, count === "*" ? undefined : count).map((each) => packNumber(each, type)));
  }
  const text = toText(value);
  const length = count === "*" ? text.length : (count ?? 1);
  if ("aA".includes(letter)) {
    const padded = allocate(length, letter === "A" ? 32 : 0);
    bytesOf(text).copy(padded);
    return padded;
  }
  const [bits, shift] = digitLayout(letter);
  const bytes = allocate(Math.ceil((length * bits) / 8));
  for (const [index, character] of [...text.slice(0, length)].entries()) {
    const digit = Number.parseInt(character, 1 << bits);
    if (Number.isNaN(digit))
      throw new TclError(`expected ${bits === 1 ? "binary" : "hexadecimal"} string but got "${text}" instead`);
    bytes[(index * bits) >> 3] |= digit << shift(index);
  }
  return bytes;
}

/** Where `x`, `X` or `@` moves to. */
function moved(at: number, length: number, { letter, count = 1 }: Field): number {
  if (count === "*") return letter === "X" ? 0 : length;
  return letter === "@" ? count : letter === "X" ? Math.max(0, at - count) : at + count;
}

function nextArgument(args: Value[]): Value {
  const value = args.shift();
  if (value === undefined) throw new TclError("not enough arguments for all format specifiers");
  return value;
}

function format(_: Interpreter, [template, ...args]: readonly Value[]): Value {
  let data = "";
  let at = 0;
  for (const field of fields(template)) {
    if (field.letter === "x" && field.count === "*") throw new TclError('cannot use "*" in format string with "x"');
    if ("X@".includes(field.letter)) {
      at = moved(at, data.length, field);
      data = data.padEnd(at, "\0");
      continue;
    }
    const bytes = field.letter === "x" ? allocate(moved(0, 0, field)) : pack(nextArgument(args), field);
    data = data.slice(0, at) + bytes.toString("latin1") + data.slice(at + bytes.length);
    at += bytes.length;
  }
  return data;
}

/** The field's value and its size in bytes, or undefined if the data is too short. */
function unpack(data: Buffer, { letter, count, unsigned }: Field): [Value, number] | undefined {
  const type = numberType(letter);
  const [bits, shift] = digitLayout(letter);
  const unit = type ? type.size : "aA".includes(letter) ? 1 : bits / 8;
  const length = count === "*" ? Math.floor(data.length / unit) : (count ?? 1);
  const size = Math.ceil(length * unit);
  if (size > data.length) return undefined;
  if (type) {
    const values = Array.from({ length }, (_, index) => unpackNumber(data, index * unit, type, unsigned));
    return [count === undefined ? values[0] : list(values), size];
  }
  if (unit === 1)
    return [data.toString("latin1", 0, size).replace(letter === "A" ? /(?<![ \0])[ \0]+$/ : /^/, ""), size];
  const digit = (index: number): number => (data[(index * bits) >> 3] >> shift(index)) & ((1 << bits) - 1);
  return [Array.from({ length }, (_, index) => digit(index).toString(16)).join(""), size];
}

function scan(interpreter: Interpreter, [value, template, ...variables]: readonly Value[]): Value {
  const data = bytesOf(value);
  let at = 0;
  let assigned = 0;
  for (const field of fields(template)) {
    if ("xX@".includes(field.letter)) {
      at = Math.min(data.length, moved(at, data.length, field));
      continue;
    }
    const variable = nextArgument(variables);
    const found = unpack(data.subarray(at), field);
    if (!found) break;
    interpreter.frame.set(toText(variable), found[0]);
    at += found[1];
    assigned++;
  }
  return assigned;
}

const TEXT_FORMATS = ["base64", "hex"] as const;

export const binaryCommands: Builtins = {
  "format formatString ?arg ...?": format,
  "scan value formatString ?varName ...?": scan,
  "encode format ?-option value ...? data": (_, [kind, ...args]) => {
    const [options] = leadingOptions(args, ["-maxlen", "-wrapchar"], { valued: ["-maxlen", "-wrapchar"], keep: 1 });
    const text = bytesOf(args[args.length - 1]).toString(choose(kind, TEXT_FORMATS, "subcommand"));
    const width = toInteger(options.get("-maxlen") ?? 0);
    if (width < 0) throw new TclError("line length out of range");
    return width === 0
      ? text
      : (text.match(new RegExp(`.{1,${width}}`, "g")) ?? []).join(toText(options.get("-wrapchar") ?? "\n"));
  },
  "decode format ?-strict? data": (_, [kind, ...args]) => {
    const [options] = leadingOptions(args, ["-strict"], { keep: 1 });
    const name = choose(kind, TEXT_FORMATS, "subcommand");
    const text = toText(args[args.length - 1]);
    const strict = options.has("-strict");
    const bad =
      name === "hex" ? (strict ? /[^\da-f]/i : /[^\da-f\s]/i).exec(text) : strict && /[^\da-z+/=]/i.exec(text);
    if (bad)
      throw new TclError(
        `invalid ${name === "hex" ? "hexadecimal digit" : "base64 character"} "${bad[0]}" at position ${bad.index}`,
      );
    return Buffer.from(text.replace(/[^\da-z+/=]/gi, ""), name).toString("latin1");
  },
};

const encodingOf = (args: readonly Value[]): Encoding => findEncoding(args.length === 2 ? toText(args[0]) : "utf-8");

export const encodingCommands: Builtins = {
  "convertfrom ?encoding? data": (_, args) => encodingOf(args).decoder()(bytesOf(args[args.length - 1]), true),
  "convertto ?encoding? data": (_, args) =>
    encodingOf(args)
      .encode(toText(args[args.length - 1]))
      .toString("latin1"),
  names: () => list(encodingNames()),
  "system ?encoding?": (_, [name = "utf-8"]) => {
    if (toText(name) !== "utf-8")
      throw new TclError("the system encoding is always utf-8", {
        fix: "Set a channel's own with fconfigure -encoding.",
      });
    return "utf-8";
  },
};
