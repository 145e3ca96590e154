import { InputError } from "../../lib/support/errors.ts";
import { seededRandom } from "./random.ts";

/** For a longer campaign than CI's: `FUZZ_SEED=2 FUZZ_RUNS=1000 npx vitest run damage`. */
export const SEED = Number(process.env.FUZZ_SEED ?? 1);
export const runs = (usual: number): number => Number(process.env.FUZZ_RUNS ?? usual);

const MARKS = [..."\"{}()[];:,\\*`'#$-.\n\0é ", "/*", "//", "END", "0", "-1", "99999999999", "1e999", "__proto__"];

/** A source of whole numbers below a bound. */
type Below = (bound: number) => number;

const MUTATIONS: ((text: string, below: Below) => string)[] = [
  (text, below) => splice(text, below(text.length), 1 + below(12), ""),
  (text, below) => splice(text, below(text.length), below(2), MARKS[below(MARKS.length)]),
  (text, below) => splice(text, below(text.length), 0, text.slice(below(text.length)).slice(0, below(60))),
  (text, below) => replacePart(text, /[\w.]+/g, below, () => MARKS[below(MARKS.length)]),
  (text, below) => replacePart(text, /[\w.]+/g, below, (_, parts) => parts[below(parts.length)][0]),
  (text, below) => replacePart(text, /.*\n/g, below, (line) => line.repeat(2 * below(2))),
];

function splice(text: string, at: number, removed: number, inserted: string): string {
  return text.slice(0, at) + inserted + text.slice(at + removed);
}

function replacePart(
  text: string,
  pattern: RegExp,
  below: Below,
  replacement: (part: string, parts: RegExpExecArray[]) => string,
): string {
  const parts = [...text.matchAll(pattern)];
  const { 0: part, index } = parts[below(parts.length)];
  return splice(text, index, part.length, replacement(part, parts));
}

/** Seeded copies of a text, each damaged in one place. */
export function* mutationsOf(text: string, count: number): Generator<string> {
  const random = seededRandom(SEED);
  const below: Below = (bound) => Math.floor(random() * bound);
  for (let run = 0; run < count; run++) yield MUTATIONS[run % MUTATIONS.length](text, below);
}

/** For a failure's message. */
export function nearDamage(text: string, damaged: string): string {
  let at = 0;
  while (at < damaged.length && damaged[at] === text[at]) at++;
  return `Damaged near ${JSON.stringify(damaged.slice(Math.max(0, at - 40), at + 40))}`;
}

/** Seeded truncations and mutations: each must be read, or refused with its file and line. Returns how many were refused. */
export function fuzz(text: string, read: (damaged: string) => unknown, rounds = 400): number {
  const cuts = Array.from({ length: rounds / 4 }, (_, at) =>
    text.slice(0, Math.floor((at * text.length * 4) / rounds)),
  );
  let refused = 0;
  for (const damaged of [...cuts, ...mutationsOf(text, rounds - cuts.length)]) {
    try {
      read(damaged);
    } catch (error) {
      const { file, line } = error instanceof InputError ? (error.diagnostic.location ?? {}) : {};
      if (!file || !(line !== undefined && line >= 1)) throw new Error(nearDamage(text, damaged), { cause: error });
      refused++;
    }
  }
  return refused;
}
