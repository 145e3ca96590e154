import { TclError } from "./errors.ts";
import { LIMITS } from "./limits.ts";
import {
  asNumber,
  booleanWord,
  floatOf,
  type Integer,
  isInteger,
  looksLikeBadOctal,
  type Numeric,
  narrow,
} from "./numbers.ts";
import { double, HostList, list, TclDict, TclList, toList, toText, type Value } from "./values.ts";

export function arithmeticError(kind: string, message: string, detail = message): TclError {
  return new TclError(message, { errorCode: list(["ARITH", kind, detail]) });
}

/** A double result; Tcl has no quiet NaN. */
export function realResult(value: number): Numeric {
  if (Number.isNaN(value)) throw arithmeticError("DOMAIN", "domain error: argument not in valid range");
  return double(value);
}

function badOperand(what: string, operator: string): TclError {
  return arithmeticError("DOMAIN", `can't use ${what} as operand of "${operator}"`, what);
}

function operand(value: Value, operator: string): Numeric {
  const number = asNumber(value);
  if (Number.isNaN(number)) throw badOperand("non-numeric floating-point value", operator);
  if (number !== undefined) return number;
  const text = toText(value);
  const what = text === "" ? "empty string" : looksLikeBadOctal(text) ? "invalid octal number" : "non-numeric string";
  throw badOperand(what, operator);
}

function integerOperand(value: Value, operator: string): Integer {
  const number = operand(value, operator);
  if (!isInteger(number)) throw badOperand("floating-point value", operator);
  return number;
}

export type Binary = (left: Value, right: Value) => Value;
type Exact = (left: bigint, right: bigint) => bigint;
type Inexact = (left: number, right: number) => number;

/** Computes in doubles while the result is a safe integer, and exactly beyond. Adding 0 turns -0 into 0. */
function onIntegers(left: Integer, right: Integer, quick: Inexact, exact: Exact): Integer {
  if (typeof left === "number" && typeof right === "number") {
    const result = quick(left, right);
    if (Number.isSafeInteger(result)) return result + 0;
  }
  return narrow(exact(BigInt(left), BigInt(right)));
}

function mixed(operator: string, real: Inexact, exact: Exact, quick = real): Binary {
  return (leftValue, rightValue) => {
    const left = operand(leftValue, operator);
    const right = operand(rightValue, operator);
    if (isInteger(left) && isInteger(right)) return onIntegers(left, right, quick, exact);
    return realResult(real(floatOf(left), floatOf(right)));
  };
}

function integral(operator: string, exact: Exact, quick: Inexact): Binary {
  return (left, right) => onIntegers(integerOperand(left, operator), integerOperand(right, operator), quick, exact);
}

function bitwise(operator: string, exact: Exact, quick: Inexact): Binary {
  return integral(operator, exact, (a, b) => ((a | 0) === a && (b | 0) === b ? quick(a, b) : Number.NaN));
}

/** Division rounds towards minus infinity, so the remainder has the sign of the divisor. */
function modulo(a: bigint, b: bigint): bigint {
  if (b === 0n) throw arithmeticError("DIVZERO", "divide by zero");
  const remainder = a % b;
  return remainder !== 0n && remainder < 0n !== b < 0n ? remainder + b : remainder;
}

function quickModulo(a: number, b: number): number {
  const remainder = a % b;
  return remainder !== 0 && remainder < 0 !== b < 0 ? remainder + b : remainder;
}

export function bitLength(value: bigint): number {
  return (value < 0n ? -value : value).toString(16).length * 4;
}

function multiply(a: bigint, b: bigint): bigint {
  if (bitLength(a) + bitLength(b) > LIMITS.integerBits) throw new TclError("integer value too large to represent");
  return a * b;
}

function zeroToNegativePower(): TclError {
  return arithmeticError("DOMAIN", "exponentiation of zero by negative power");
}

function power(base: bigint, exponent: bigint): bigint {
  if (base === 0n && exponent < 0n) throw zeroToNegativePower();
  if (base === 1n || exponent === 0n) return 1n;
  if (base === -1n) return exponent % 2n === 0n ? 1n : -1n;
  if (exponent < 0n || base === 0n) return 0n;
  const bits = Math.min(bitLength(base), Math.log2(Math.abs(Number(base))));
  if (bits * Number(exponent) > LIMITS.integerBits) throw new TclError("exponent too large");
  return base ** exponent;
}

function realPower(base: number, exponent: number): number {
  if (base === 0 && exponent < 0) throw zeroToNegativePower();
  return base === 1 ? 1 : base ** exponent;
}

function shift(value: bigint, count: bigint, left: boolean): bigint {
  if (count < 0n) throw new TclError("negative shift argument");
  if (count <= LIMITS.integerBits || value === 0n) return left ? value << count : value >> count;
  if (left) throw new TclError("integer value too large to represent");
  return value < 0n ? -1n : 0n;
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function hasElements(value: Value): boolean {
  return value instanceof TclDict
    ? value.size > 0
    : (value instanceof TclList || value instanceof HostList) && value.length > 0;
}

/** Scripts test `$pins ne ""` all the time, and that must not spell out a million names. */
function compareAsText(a: Value, b: Value): number {
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  if (hasElements(a) && toText(b) === "") return 1;
  return hasElements(b) && toText(a) === "" ? -1 : compareText(toText(a), toText(b));
}

/** Numeric if both sides are numbers, otherwise by text. NaN if they are unordered. */
function compare(leftValue: Value, rightValue: Value): number {
  const left = asNumber(leftValue);
  const right = left === undefined ? undefined : asNumber(rightValue);
  if (left === undefined || right === undefined) return compareAsText(leftValue, rightValue);
  const a = typeof left === "object" ? left.value : left;
  const b = typeof right === "object" ? right.value : right;
  return a < b ? -1 : a > b ? 1 : a <= b ? 0 : Number.NaN;
}

function contains(container: Value, element: Value): boolean {
  const text = toText(element);
  return toList(container).some((item) => toText(item) === text);
}

const never: Inexact = () => Number.NaN;

// biome-ignore format: a table
export const binaryOperators: Readonly<Record<string, Binary>> = {
  "+": mixed("+", (a, b) => a + b, (a, b) => a + b),
  "-": mixed("-", (a, b) => a - b, (a, b) => a - b),
  "*": mixed("*", (a, b) => a * b, multiply),
  "/": mixed("/", (a, b) => a / b, (a, b) => (a - modulo(a, b)) / b, (a, b) => Math.floor(a / b)),
  "%": integral("%", modulo, quickModulo),
  "**": mixed("**", realPower, power, never),
  "<<": integral("<<", (a, b) => shift(a, b, true), (a, b) => (b >= 0 && b < 31 ? a * (1 << b) : Number.NaN)),
  ">>": integral(">>", (a, b) => shift(a, b, false), (a, b) => (b >= 0 && b < 31 ? Math.floor(a / (1 << b)) : Number.NaN)),
  "&": bitwise("&", (a, b) => a & b, (a, b) => a & b),
  "|": bitwise("|", (a, b) => a | b, (a, b) => a | b),
  "^": bitwise("^", (a, b) => a ^ b, (a, b) => a ^ b),
  "<": (a, b) => (compare(a, b) < 0 ? 1 : 0),
  ">": (a, b) => (compare(a, b) > 0 ? 1 : 0),
  "<=": (a, b) => (compare(a, b) <= 0 ? 1 : 0),
  ">=": (a, b) => (compare(a, b) >= 0 ? 1 : 0),
  "==": (a, b) => (compare(a, b) === 0 ? 1 : 0),
  "!=": (a, b) => (compare(a, b) === 0 ? 0 : 1),
  eq: (a, b) => (compareAsText(a, b) === 0 ? 1 : 0),
  ne: (a, b) => (compareAsText(a, b) === 0 ? 0 : 1),
  in: (a, b) => (contains(b, a) ? 1 : 0),
  ni: (a, b) => (contains(b, a) ? 0 : 1),
};

export function negate(number: Numeric): Numeric {
  if (typeof number === "bigint") return -number;
  return isInteger(number) ? 0 - number : double(-floatOf(number));
}

export const unaryOperators: Readonly<Record<string, (value: Value) => Value>> = {
  "-": (value) => negate(operand(value, "-")),
  "+": (value) => operand(value, "+"),
  "~": (value) => narrow(~BigInt(integerOperand(value, "~"))),
  "!": (value) => {
    const truth = asNumber(value) === undefined ? booleanWord(toText(value)) : undefined;
    return (truth ?? floatOf(operand(value, "!")) !== 0) ? 0 : 1;
  },
};
