import { describe, expect, it } from "vitest";
import { mutationsOf, nearDamage, runs, SEED } from "../support/mutations.ts";
import { seededRandom } from "../support/random.ts";
import { suiteScratch } from "../support/suite-scratch.ts";
import { SAMPLES, sampleText } from "./samples.ts";
import { trial } from "./trial.ts";

const RUNS = runs(20);

const scratch = suiteScratch();

describe.each(SAMPLES)("$file", (sample) => {
  const text = sampleText(sample);
  const path = scratch.write(sample.file, text);
  const untouched = trial(sample, path).report();
  const whole = trial(sample, path);
  whole.read();
  const clean = { report: whole.report(), remarks: whole.remarks() };

  /** A refusal must have a place, change nothing, and leave the next read working. Returns what a success gave. */
  function readDamaged(content: string) {
    scratch.write(sample.file, content);
    const session = trial(sample, path);
    const refusal = session.read();
    if (!refusal) return { report: session.report(), remarks: session.remarks() };
    // A sound file that lacks what was asked of it has no line at fault.
    if (!/no module named top|has no scope|No signal of scope|No simulated time/.test(refusal.message))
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

  function check(content: string, expectation: (result: NonNullable<ReturnType<typeof readDamaged>>) => void) {
    try {
      const result = readDamaged(content);
      if (result) expectation(result);
    } catch (cause) {
      throw new Error(nearDamage(text, content), { cause });
    }
  }

  it("is never read in part without a word when it is cut short", () => {
    const random = seededRandom(SEED);
    // The ends of lines are where a cut is likeliest to go unnoticed, and those that close something most of all.
    const ends = [...text.matchAll(/end.*\n/gi)].map(({ 0: line, index }) => index + line.length);
    const anywhere = Array.from({ length: RUNS / 5 }, () => Math.floor(random() * text.length));
    for (const length of [0, ...ends, ...anywhere]) {
      check(text.slice(0, length), ({ report, remarks }) => {
        if (!sample.hasNoEnd && report !== clean.report) expect(remarks).not.toEqual(clean.remarks);
      });
    }
  });

  it("is refused when a crash has left its end as zeros", () => {
    const kept = text.slice(0, text.lastIndexOf("\n", text.length / 2) + 1);
    expect(readDamaged(kept + "\0".repeat(512))).toBeUndefined();
  });

  it("gives a result or a placed error after any mutation", () => {
    for (const damaged of mutationsOf(text, RUNS))
      check(damaged, ({ report }) => expect(report).not.toMatch(/NaN|undefined/));
  });
});
