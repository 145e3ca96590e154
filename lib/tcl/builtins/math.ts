import { arithmeticError, binaryOperators, bitLength, negate, realResult, unaryOperators } from "../arithmetic.ts";
import { TclError, wrongArguments } from "../errors.ts";
import type { Interpreter } from "../interpreter.ts";
import {
  asNumber,
  expected,
  floatOf,
  type Integer,
  isInteger,
  type Numeric,
  narrow,
  toBigInteger,
  toBoolean,
  toDouble,
} from "../numbers.ts";
import { double, type Value } from "../values.ts";
import { flag } from "./table.ts";

function numeric(value: Value): Numeric {
  const number = asNumber(value);
  if (number === undefined) throw expected("number", value);
  if (Number.isNaN(number)) throw new TclError("floating point value is Not a Number");
  return number;
}

function toWhole(value: Value, round: (real: number) => number): Integer {
  const number = numeric(value);
  if (isInteger(number)) return number;
  const whole = round(floatOf(number));
  if (!Number.isFinite(whole)) throw arithmeticError("IOVERFLOW", "integer value too large to represent");
  return Number.isSafeInteger(whole) ? whole + 0 : BigInt(whole);
}

function toWide(value: Value): Integer {
  const whole = toWhole(value, Math.trunc);
  return typeof whole === "number" ? whole : narrow(BigInt.asIntN(64, whole));
}

function integerSquareRoot(value: Value): Integer {
  if (floatOf(numeric(value)) < 0) throw arithmeticError("DOMAIN", "square root of negative argument");
  const square = BigInt(toWhole(value, Math.trunc));
  if (square === 0n) return 0;
  // Newton's iteration falls monotonically from any overestimate.
  let root = 1n << BigInt(bitLength(square) / 2);
  for (let next = (root + square / root) >> 1n; next < root; next = (root + square / root) >> 1n) root = next;
  return narrow(root);
}

/** The minimal standard generator of Park and Miller, as in tclsh: a seed gives the same numbers in both. */
class Random {
  seed = 1 + Math.floor(Math.random() * 0x7ffffffe);

  next(): number {
    this.seed = (this.seed * 16807) % 0x7fffffff;
    return this.seed * (1 / 0x7fffffff);
  }
}

function seedRandom(interpreter: Interpreter, value: Value): Value {
  const seed = Number(BigInt.asUintN(31, BigInt(toBigInteger(value))));
  const random = interpreter.state(Random);
  random.seed = seed === 0 || seed === 0x7fffffff ? seed ^ 123459876 : seed;
  return random.next();
}

function extreme(operator: "<" | ">"): (args: readonly Value[]) => Value {
  return (args) => {
    for (const value of args) toDouble(value);
    return args.reduce((best, value) => (binaryOperators[operator](value, best) === 1 ? value : best));
  };
}

/** The number of arguments (undefined for one or more), and the function. */
type MathFunction = [count: number | undefined, run: (args: readonly Value[], interpreter: Interpreter) => Value];

const real = (count: number, run: (...args: number[]) => number): MathFunction => [
  count,
  (args) => realResult(run(...args.map(toDouble))),
];
const REAL_NAMES = [
  "acos",
  "asin",
  "atan",
  "ceil",
  "cos",
  "cosh",
  "exp",
  "floor",
  "log",
  "log10",
  "sin",
  "sinh",
  "sqrt",
  "tan",
  "tanh",
] as const;

function mathFunctions(): Record<string, MathFunction> {
  return {
    ...Object.fromEntries(REAL_NAMES.map((name) => [name, real(1, Math[name])])),
    atan2: real(2, Math.atan2),
    hypot: real(2, Math.hypot),
    pow: real(2, (base, exponent) => (base === 1 ? 1 : base ** exponent)),
    fmod: real(2, (a, b) => a % b),
    abs: [
      1,
      ([value]) =>
        1 / floatOf(numeric(value)) < 0 || floatOf(numeric(value)) < 0 ? negate(numeric(value)) : numeric(value),
    ],
    bool: [1, ([value]) => flag(toBoolean(value))],
    double: [1, ([value]) => double(toDouble(value))],
    entier: [1, ([value]) => toWhole(value, Math.trunc)],
    int: [1, ([value]) => toWide(value)],
    wide: [1, ([value]) => toWide(value)],
    round: [1, ([value]) => toWhole(value, (size) => Math.sign(size) * Math.round(Math.abs(size)))],
    isqrt: [1, ([value]) => integerSquareRoot(value)],
    max: [undefined, extreme(">")],
    min: [undefined, extreme("<")],
    rand: [0, (_, interpreter) => interpreter.state(Random).next()],
    srand: [1, ([seed], interpreter) => seedRandom(interpreter, seed)],
  };
}

const IDENTITIES: Readonly<Record<string, number>> = { "+": 0, "*": 1, "&": -1, "|": 0, "^": 0 };

/** An operator as a command of `::tcl::mathop`. */
function applyOperator(operator: string, args: readonly Value[], name: string): Value {
  const operate = binaryOperators[operator];
  const fold = (values: readonly Value[]): Value => values.reduce((left, right) => operate(left, right));
  if (operator in IDENTITIES) return fold([IDENTITIES[operator], ...args]);
  if (operator === "**") return args.reduceRight((right, left) => operate(left, right), 1);
  if (operator === "-" || operator === "/") {
    if (args.length === 0) throw wrongArguments(`${name} value ?value ...?`);
    return args.length > 1 ? fold(args) : operator === "-" ? unaryOperators["-"](args[0]) : operate(double(1), args[0]);
  }
  if (["<", "<=", ">", ">=", "==", "eq"].includes(operator)) {
    return flag(args.every((value, at) => at === 0 || operate(args[at - 1], value) === 1));
  }
  const usage =
    {
      "!": "boolean",
      "~": "integer",
      "%": "integer integer",
      "<<": "integer shift",
      ">>": "integer shift",
      in: "value list",
      ni: "value list",
    }[operator] ?? "value value";
  if (args.length !== usage.split(" ").length) throw wrongArguments(`${name} ${usage}`);
  return args.length === 1 ? unaryOperators[operator](args[0]) : fold(args);
}

export function installMath(interpreter: Interpreter): void {
  const root = interpreter.globalFrame.namespace;
  const functions = root.ensure("tcl::mathfunc");
  for (const [name, [count, run]] of Object.entries(mathFunctions())) {
    interpreter.addCommand(functions, name, (_, args) => {
      if (count === undefined ? args.length > 0 : args.length === count) return run(args, interpreter);
      const problem = args.length < (count ?? 1) ? "not enough" : "too many";
      throw new TclError(`${problem} arguments ${count === undefined ? "to" : "for"} math function "${name}"`, {
        errorCode: "TCL WRONGARGS",
      });
    });
  }
  const operators = root.ensure("tcl::mathop");
  for (const operator of [...Object.keys(binaryOperators), "!", "~"]) {
    interpreter.addCommand(operators, operator, (_, args, name) => applyOperator(operator, args, name));
  }
  functions.exports = ["*"];
  operators.exports = ["*"];
}
