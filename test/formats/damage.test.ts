import { afterAll, describe, expect, it } from "vitest";
import { Scratch } from "../support/built.ts";
import { seededRandom } from "../support/circuits.ts";
import { SAMPLES, sampleText } from "./samples.ts";
import { trial } from "./trial.ts";

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const RUNS = Number(process.env.FUZZ_RUNS ?? 40);
const MARKS = [..."\"{}()[];:,\\*`'#$-.\n\0é ", "/*", "//", "END", "0", "-1", "99999999999", "1e999", "__proto__"];

const scratch = new Scratch();
afterAll(() => scratch.remove());

/** Each takes a text and a source of whole numbers below a bound. */
const MUTATIONS = [
  (text, below) => splice(text, below(text.length), 1 + below(12), ""),
  (text, below) => splice(text, below(text.length), below(2), MARKS[below(MARKS.length)]),
  (text, below) => splice(text, below(text.length), 0, text.slice(below(text.length)).slice(0, below(60))),
  (text, below) => replacePart(text, /[\w.]+/g, below, () => MARKS[below(MARKS.length)]),
  (text, below) => replacePart(text, /[\w.]+/g, below, (_, parts) => parts[below(parts.length)][0]),
  (text, below) => replacePart(text, /.*\n/g, below, (line) => line.repeat(2 * below(2))),
];

function splice(text, at, removed, inserted) {
  return text.slice(0, at) + inserted + text.slice(at + removed);
}

function replacePart(text, pattern, below, replacement) {
  const parts = [...text.matchAll(pattern)];
  const { 0: part, index } = parts[below(parts.length)];
  return splice(text, index, part.length, replacement(part, parts));
}

describe.each(SAMPLES)("$file", (sample) => {
  const text = sampleText(sample);
  const path = scratch.write(sample.file, text);
  const untouched = trial(sample, path).report();
  const whole = trial(sample, path);
  whole.read();
  const clean = { report: whole.report(), remarks: whole.remarks() };

  /** A refusal must have a place, change nothing, and leave the next read working. Returns what a success gave. */
  function readDamaged(content) {
    scratch.write(sample.file, content);
    const session = trial(sample, path);
    const refusal = session.read();
    if (!refusal) return { report: session.report(), remarks: session.remarks() };
    // A sound file that lacks the top module has no line at fault.
    if (!/no module named top/.test(refusal.message))
      expect(refusal.diagnostic.location, refusal.message).toMatchObject({
        file: expect.any(String),
        line: expect.any(Number),
      });
    expect(session.report()).toBe(untouched);
    scratch.write(sample.file, text);
    expect(session.read()).toBeUndefined();
    expect(session.report()).toBe(clean.report);
    return undefined;
  }

  function check(content, expectation) {
    try {
      const result = readDamaged(content);
      if (result) expectation(result);
    } catch (cause) {
      let at = 0;
      while (at < content.length && content[at] === text[at]) at++;
      throw new Error(`Damaged near ${JSON.stringify(content.slice(Math.max(0, at - 40), at + 40))}`, { cause });
    }
  }

  it("is never read in part without a word when it is cut short", () => {
    const random = seededRandom(SEED);
    // The ends of lines are where a cut is likeliest to go unnoticed, and those that close something most of all.
    const ends = [...text.matchAll(/end.*\n/gi)].map(({ 0: line, index }) => index + line.length);
    const anywhere = Array.from({ length: RUNS / 4 }, () => Math.floor(random() * text.length));
    for (const length of [0, ...ends, ...anywhere]) {
      check(text.slice(0, length), ({ report, remarks }) => {
        if (!sample.isScript && report !== clean.report) expect(remarks).not.toEqual(clean.remarks);
      });
    }
  });

  it("is refused when a crash has left its end as zeros", () => {
    const kept = text.slice(0, text.lastIndexOf("\n", text.length / 2) + 1);
    expect(readDamaged(kept + "\0".repeat(512))).toBeUndefined();
  });

  it("gives a result or a placed error after any mutation", () => {
    const random = seededRandom(SEED);
    const below = (bound) => Math.floor(random() * bound);
    for (let run = 0; run < RUNS; run++)
      check(MUTATIONS[run % MUTATIONS.length](text, below), ({ report }) =>
        expect(report).not.toMatch(/NaN|undefined/),
      );
  });
});
