import { TclError } from "../errors.ts";
import type { Interpreter } from "../interpreter.ts";
import { narrow } from "../numbers.ts";
import { double, list, toText, type Value } from "../values.ts";
import type { Builtins } from "./table.ts";

interface Conversion {
  /** Where the result goes, or -1 if `*` discards it. */
  readonly slot: number;
  readonly width: number | undefined;
  readonly unbounded: boolean;
  readonly letter: string;
  readonly pattern: RegExp;
}

const PATTERNS: Readonly<Record<string, RegExp>> = {
  d: /^[+-]?\d+/,
  u: /^[+-]?\d+/,
  o: /^[+-]?[0-7]+/,
  x: /^[+-]?(?:0x)?[\da-f]+/i,
  b: /^[+-]?(?:0b)?[01]+/i,
  i: /^[+-]?(?:0x[\da-f]+|0[0-7]*|\d+)/i,
  f: /^[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?)/i,
  s: /^\S+/,
  c: /^./su,
  n: /^/,
};
const SAME_LETTERS: Readonly<Record<string, string>> = { X: "x", e: "f", E: "f", g: "f", G: "f" };
const ELEMENT = /%%|%(?:(\*)|(\d+)\$)?(\d+)?(ll|[lLh])?(\[\^?\]?[^\]]*\]?|.?)|./gs;
const MOST_SLOTS = 100_000;

function setPattern(set: string): RegExp {
  const parts = /^\[(\^?)(.+)\]$/s.exec(set);
  if (!parts || set === "[^]") throw new TclError("unmatched [ in format string");
  const code = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const members = parts[2].replace(/(.)(?:-(.))?/gs, (_, from, to = from) => [from, to].sort().map(code).join("-"));
  return new RegExp(`^[${parts[1]}${members}]+`);
}

function parseFormat(format: string, variableCount: number): [steps: (string | Conversion)[], slots: number] {
  const used = new Set<number>();
  let positional: boolean | undefined;
  const steps = [...format.matchAll(ELEMENT)].map(
    ([whole, discard, position, width, size, written]): string | Conversion => {
      if (written === undefined) return whole[0];
      const letter = written[0] === "[" ? "[" : (SAME_LETTERS[written] ?? written);
      let slot = -1;
      if (!discard) {
        positional ??= position !== undefined;
        if (positional !== (position !== undefined))
          throw new TclError('cannot mix "%" and "%n$" conversion specifiers');
        slot = positional ? Number(position) - 1 : used.size;
        if (slot < 0 || slot >= (variableCount || MOST_SLOTS)) {
          throw new TclError(
            positional
              ? '"%n$" argument index out of range'
              : "different numbers of variable names and field specifiers",
          );
        }
        if (used.has(slot)) throw new TclError('variable is assigned by multiple "%n$" conversion specifiers');
        used.add(slot);
      }
      if (letter !== "[" && !(letter in PATTERNS)) throw new TclError(`bad scan conversion character "${written}"`);
      if (letter === "c" && width) throw new TclError("field width may not be specified in %c conversion");
      if (size && size !== "h" && "cns[".includes(letter))
        throw new TclError(`field size modifier may not be specified in %${letter} conversion`);
      if (size === "ll" && letter === "u") throw new TclError("unsigned bignum scans are invalid");
      const pattern = letter === "[" ? setPattern(written) : PATTERNS[letter];
      return { slot, width: Number(width) || undefined, unbounded: size === "ll", letter, pattern };
    },
  );
  if (used.size < variableCount) throw new TclError("variable is not assigned by any conversion specifiers");
  return [steps, Math.max(-1, ...used) + 1];
}

function convert(text: string, { letter, unbounded }: Conversion): Value {
  if (letter === "s" || letter === "[") return text;
  if (letter === "c") return text.codePointAt(0) ?? 0;
  if (letter === "f") return double(Number(text.replace(/inf.*/i, "Infinity")));
  const digits = text.replace(/^[+-]/, "");
  const radix = letter === "i" ? (/^0x/i.test(digits) ? "x" : digits[0] === "0" ? "o" : "d") : letter;
  const size = BigInt("xob".includes(radix) ? `0${radix}${digits.replace(new RegExp(`^0${radix}`, "i"), "")}` : digits);
  const integer = text[0] === "-" ? -size : size;
  if (unbounded) return narrow(integer);
  const clamped = size >> 64n === 0n ? integer : integer < 0n ? -(1n << 63n) : (1n << 63n) - 1n;
  return narrow(letter === "u" ? BigInt.asUintN(64, clamped) : BigInt.asIntN(64, clamped));
}

function scan(interpreter: Interpreter, [input, format, ...variables]: readonly Value[]): Value {
  const text = toText(input);
  const [steps, slots] = parseFormat(toText(format), variables.length);
  const results = new Map<number, Value>();
  let conversions = 0;
  let ranOut = false;
  let at = 0;
  for (const step of steps) {
    const blank = typeof step === "string" && /\s/.test(step);
    if (blank || (typeof step !== "string" && !"cn[".includes(step.letter))) while (/\s/.test(text[at] ?? "")) at++;
    if (blank) continue;
    ranOut = at >= text.length && (typeof step === "string" || step.letter !== "n");
    if (ranOut) break;
    if (typeof step === "string") {
      if (text[at++] !== step) break;
      continue;
    }
    const field = text.slice(at, step.width && at + step.width);
    const matched = step.pattern.exec(field)?.[0];
    if (matched === undefined) {
      ranOut = step.letter !== "[" && /^[+-]?\.?$/.test(text.slice(at));
      break;
    }
    if (step.slot >= 0) results.set(step.slot, step.letter === "n" ? at : convert(matched, step));
    at += matched.length;
    conversions++;
  }
  if (ranOut && conversions === 0) return variables.length > 0 ? -1 : "";
  if (variables.length === 0) return list(Array.from({ length: slots }, (_, slot) => results.get(slot) ?? ""));
  for (const [slot, value] of results) interpreter.frame.set(toText(variables[slot]), value);
  return results.size;
}

export const scanCommands: Builtins = { "scan string format ?varName ...?": scan };
