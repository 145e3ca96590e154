import { TclError } from "./errors.ts";
import { double, isList, listLength, TclDict, toText, type Value, WholeDouble } from "./values.ts";

/** An integer is a safe `number`, or a `bigint` beyond that range. */
export type Integer = number | bigint;
export type Numeric = Integer | WholeDouble;

export function isInteger(value: Numeric | undefined): value is Integer {
  return typeof value === "bigint" || Number.isSafeInteger(value);
}

export function narrow(value: bigint): Integer {
  return value >= -9007199254740991n && value <= 9007199254740991n ? Number(value) : value;
}

export function floatOf(value: Numeric): number {
  return typeof value === "object" ? value.value : Number(value);
}

const SMALL_DECIMAL = /^-?[1-9]\d{0,14}$/;
const ANY_INTEGER = /^[ \t-\r]*([+-]?)(0x[\da-f]+|0b[01]+|0o[0-7]+|\d+)[ \t-\r]*$/i;
const ANY_DOUBLE = /^[ \t-\r]*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?[ \t-\r]*$/i;
const NOT_FINITE = /^[ \t-\r]*([+-]?)(?:(inf|infinity)|nan(?:\([\da-f ]+\))?)[ \t-\r]*$/i;

function parseNumber(text: string): Numeric | undefined {
  if (text === "0" || SMALL_DECIMAL.test(text)) return Number(text);
  const integer = ANY_INTEGER.exec(text);
  if (integer) {
    // Tcl 8.6 reads a leading zero as octal.
    const octal = /^0\d/.test(integer[2]);
    if (octal && /[89]/.test(integer[2])) return undefined;
    const size = BigInt(octal ? `0o${integer[2]}` : integer[2]);
    return narrow(integer[1] === "-" ? -size : size);
  }
  if (ANY_DOUBLE.test(text)) return double(Number(text));
  const special = NOT_FINITE.exec(text);
  if (!special) return undefined;
  return special[2] ? (special[1] === "-" ? -Infinity : Infinity) : Number.NaN;
}

/** The number that a value spells, or undefined. */
export function asNumber(value: Value): Numeric | undefined {
  if (typeof value === "number" || value instanceof WholeDouble) return value;
  if (typeof value === "string") return parseNumber(value);
  if (isList(value) && (value instanceof TclDict || listLength(value) !== 1)) return undefined;
  return typeof value === "bigint" ? narrow(value) : parseNumber(toText(value));
}

export function looksLikeBadOctal(text: string): boolean {
  return /^\s*[+-]?0o?\d*[89]\d*\s*$/i.test(text);
}

export function expected(what: string, value: Value, octalHint = true): TclError {
  const text = toText(value);
  const hint = octalHint && looksLikeBadOctal(text) ? " (looks like invalid octal number)" : "";
  const errorCode = `TCL VALUE ${what === "integer" ? "INTEGER" : "NUMBER"}`;
  return new TclError(`expected ${what} but got "${text.slice(0, 200)}"${hint}`, { errorCode });
}

export function toBigInteger(value: Value): Integer {
  const number = asNumber(value);
  if (!isInteger(number)) throw expected("integer", value, false);
  return number;
}

export function toInteger(value: Value): number {
  const integer = toBigInteger(value);
  if (typeof integer === "number") return integer;
  throw new TclError("integer value too large to represent", { errorCode: "ARITH IOVERFLOW" });
}

export function toDouble(value: Value): number {
  const number = asNumber(value);
  if (number === undefined) throw expected("floating-point number", value);
  if (Number.isNaN(number)) throw new TclError("floating point value is Not a Number");
  return floatOf(number);
}

/** The truth of `yes`, `off` and the like, or of a unique prefix of one. */
export function booleanWord(text: string): boolean | undefined {
  const word = text.toLowerCase();
  if (word === "" || word === "o") return undefined;
  if ("true".startsWith(word) || "yes".startsWith(word) || word === "on") return true;
  return "false".startsWith(word) || "no".startsWith(word) || "off".startsWith(word) ? false : undefined;
}

export function toBoolean(value: Value): boolean {
  if (value === 1) return true;
  if (value === 0) return false;
  const number = asNumber(value);
  const truth = number === undefined ? booleanWord(toText(value)) : toDouble(number) !== 0;
  if (truth === undefined) throw expected("boolean value", value);
  return truth;
}

/** Reads an index such as `3`, `end-1` or `2+1`; `last` is what `end` stands for. */
export function toIndex(value: Value, last: number): number {
  if (typeof value === "number" && Number.isSafeInteger(value)) return value;
  const text = toText(value);
  if (text === "end" || text === "en" || text === "e") return last;
  const plain = parseNumber(text);
  if (isInteger(plain)) return Number(plain);
  const sum = /^(end|\s*[+-]?\w+)([+-])([+-]?\w+)\s*$/.exec(text);
  if (sum) {
    const base = sum[1] === "end" ? last : parseNumber(sum[1]);
    const offset = parseNumber(sum[3]);
    if (isInteger(base) && isInteger(offset)) return Number(base) + (sum[2] === "+" ? 1 : -1) * Number(offset);
  }
  const hint = looksLikeBadOctal(text.replace(/^end-/, "")) ? " (looks like invalid octal number)" : "";
  throw new TclError(`bad index "${text}": must be integer?[+-]integer? or end?[+-]integer?${hint}`, {
    errorCode: "TCL VALUE INDEX",
  });
}

/** The number that a value spells, or undefined if it is none. */
export function asDouble(value: Value): number | undefined {
  const number = asNumber(value);
  return number === undefined || Number.isNaN(number) ? undefined : floatOf(number);
}
