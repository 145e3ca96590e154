import { TclError, tooLarge } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { toBigInteger, toDouble, toInteger } from "../numbers.ts";
import { toText, type Value } from "../values.ts";
import type { Builtins } from "./table.ts";

/** `size` x 10^`scale`, rounded exactly and half to even as C does. JavaScript's `toFixed` rounds ties up. */
function scaledDigits(size: number, scale: number): string {
  let twos = 0n;
  let whole = size;
  for (; !Number.isInteger(whole); whole *= 2) twos++;
  const tens = 10n ** BigInt(Math.abs(scale));
  const numerator = BigInt(whole) * (scale > 0 ? tens : 1n);
  const denominator = (scale < 0 ? tens : 1n) << twos;
  const quotient = numerator / denominator;
  const twiceRemainder = (numerator % denominator) * 2n;
  const up = twiceRemainder > denominator || (twiceRemainder === denominator && quotient % 2n === 1n);
  return String(up ? quotient + 1n : quotient);
}

function fixed(size: number, precision: number): string {
  const couldTie = Number.isInteger(size * 2 ** (precision + 1));
  if (!couldTie && precision <= 100) return size.toFixed(precision);
  const digits = scaledDigits(size, precision).padStart(precision + 1, "0");
  return precision === 0 ? digits : `${digits.slice(0, -precision)}.${digits.slice(-precision)}`;
}

function scientific(size: number, precision: number): [mantissa: string, exponent: number] {
  let exponent = Number(size.toExponential(30).split("e")[1]);
  let digits = scaledDigits(size, precision - exponent).padEnd(precision + 1, "0");
  if (digits.length > precision + 1) [digits, exponent] = [digits.slice(0, -1), exponent + 1];
  return [precision === 0 ? digits : `${digits[0]}.${digits.slice(1)}`, exponent];
}

function formatReal(size: number, conversion: string, precision: number, alternate: boolean): string {
  if (!Number.isFinite(size)) return "inf";
  const general = conversion === "g";
  const finish = (digits: string): string => {
    if (alternate) return digits.includes(".") ? digits : `${digits}.`;
    return general && digits.includes(".") ? digits.replace(/\.?0*$/, "") : digits;
  };
  if (conversion === "f") return finish(fixed(size, precision));
  const decimals = general ? Math.max(0, precision - 1) : precision;
  const [mantissa, exponent] = scientific(size, decimals);
  if (general && exponent >= -4 && exponent <= decimals) return finish(fixed(size, decimals - exponent));
  return `${finish(mantissa)}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

interface Field {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly size: string;
  readonly conversion: string;
}

const RADICES: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16, b: 2 };
const RADIX_MARKS: Readonly<Record<string, string>> = { o: "0", x: "0x", X: "0X", b: "0b" };
const LONGEST_PRECISION = 10_000;

function signOf(negative: boolean, flags: string): string {
  return negative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
}

function formatInteger(value: Value, { flags, width, precision, size, conversion }: Field): string {
  const signed = conversion === "d" || conversion === "i" || size === "ll";
  if (size === "ll" && conversion === "u") throw new TclError("unsigned bignum format is invalid");
  const exact = BigInt(toBigInteger(value));
  const integer = size === "ll" ? exact : (signed ? BigInt.asIntN : BigInt.asUintN)(size === "h" ? 16 : 64, exact);
  const digits = (integer < 0n ? -integer : integer).toString(RADICES[conversion]).padStart(precision ?? 0, "0");
  const marked = flags.includes("#") && !(conversion === "o" && digits.startsWith("0"));
  const prefix = (signed ? signOf(integer < 0n, flags) : "") + (marked ? (RADIX_MARKS[conversion] ?? "") : "");
  const padded = flags.includes("0") && precision === undefined ? digits.padStart(width - prefix.length, "0") : digits;
  return prefix + (conversion === "X" ? padded.toUpperCase() : padded);
}

function formatField(value: Value, field: Field): string {
  const { flags, width, precision, conversion } = field;
  let text: string;
  let filler = " ";
  if (conversion in RADICES) text = formatInteger(value, field);
  else if ("feEgG".includes(conversion)) {
    if ((precision ?? 0) > LONGEST_PRECISION) throw tooLarge("value");
    const number = toDouble(value);
    const sign = signOf(number < 0 || Object.is(number, -0), flags);
    const digits = formatReal(Math.abs(number), conversion.toLowerCase(), precision ?? 6, flags.includes("#"));
    const zeros = flags.includes("0") && !flags.includes("-") && Number.isFinite(number);
    text = sign + (zeros ? digits.padStart(width - sign.length, "0") : digits);
    if (conversion < "a") text = text.toUpperCase();
  } else {
    if (conversion === "s") text = toText(value).slice(0, precision);
    else if (conversion === "c") {
      const code = toInteger(value);
      text = String.fromCodePoint(code >= 0 && code <= 0x10ffff ? code : 0xfffd);
    } else throw new TclError(`bad field specifier "${conversion}"`, { errorCode: "TCL FORMAT BADTYPE" });
    if (flags.includes("0")) filler = "0";
  }
  return flags.includes("-") ? text.padEnd(width, filler) : text.padStart(width, filler);
}

const SPECIFIER = /%%|%(?:(\d+)\$)?([-#0 +]*)(\d+|\*)?(?:\.(\d+|\*|))?(ll|l|h)?(.?)/gs;

function format(template: string, args: readonly Value[]): string {
  let next = 0;
  let positional: boolean | undefined;
  const take = (): Value => {
    if (next >= 0 && next < args.length) return args[next++];
    throw new TclError(
      positional ? '"%n$" argument index out of range' : "not enough arguments for all format specifiers",
    );
  };
  return template.replace(SPECIFIER, (whole, position, flags, widthText, precisionText, size, conversion) => {
    if (whole === "%%") return "%";
    positional ??= position !== undefined;
    if (positional !== (position !== undefined)) throw new TclError('cannot mix "%" and "%n$" conversion specifiers');
    if (positional) next = Number(position) - 1;
    const width = widthText === "*" ? toInteger(take()) : Number(widthText ?? 0);
    const precision = precisionText === "*" ? Math.max(0, toInteger(take())) : precisionText && Number(precisionText);
    if (Math.max(Math.abs(width), precision ?? 0) > LIMITS.stringLength) throw tooLarge("value");
    const value = take();
    if (conversion === "") throw new TclError("format string ended in middle of field specifier");
    return formatField(value, {
      flags: width < 0 ? `${flags}-` : flags,
      width: Math.abs(width),
      precision: precision === "" ? 0 : precision,
      size,
      conversion,
    });
  });
}

export const formatCommands: Builtins = {
  "format formatString ?arg ...?": (_, [template, ...args]) => format(toText(template), args),
};
