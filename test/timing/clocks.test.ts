import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { EARLY, FALL, LATE, RISE } from "../../lib/support/edges.ts";
import { closestEdges, commonCycles } from "../../lib/timing/clocks/edge-pairs.ts";
import { deriveWaveform } from "../../lib/timing/clocks/waveform.ts";

const clock = (period: number, ...waveform: number[]) => ({
  period,
  waveform: waveform.length ? waveform : [0, period / 2],
});
const gap = (...args: Parameters<typeof closestEdges>) => closestEdges(...args).capture - closestEdges(...args).launch;

describe("the closest edges of two clocks", () => {
  it.each([
    [10, 15, 5, 0],
    [15, 10, 5, 0],
    [6, 10, 2, 0],
    [10, 10 / 3, 10 / 3, 0],
    [0.1, 0.3, 0.1, 0],
    [1e6, 1, 1, 0],
  ])("from period %d to %d are %d apart for setup and %d for hold", (from, to, setup, hold) => {
    expect(gap(clock(from), RISE, clock(to), RISE, LATE)).toBeCloseTo(setup, 6);
    expect(gap(clock(from), RISE, clock(to), RISE, EARLY)).toBeCloseTo(hold, 6);
  });

  it("take every pulse of a waveform with several", () => {
    // Rises at 0 and 3 of 10: the closest are 3 apart.
    expect(gap(clock(10, 0, 1, 3, 4), RISE, clock(10, 0, 1, 3, 4), RISE, LATE)).toBe(3);
  });

  it("are the offset of the edges modulo the greatest common divisor of the periods", () => {
    const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
    const [period, offset] = [fc.integer({ min: 2, max: 300 }), fc.nat(200)];
    const property = fc.property(period, period, offset, offset, (from, to, start, end) => {
      const divisor = gcd(from, to);
      const setup = (((end - start) % divisor) + divisor) % divisor || divisor;
      const [launch, capture] = [
        clock(from / 100, start / 100 - 0.01, start / 100),
        clock(to / 100, end / 100, end / 100 + 0.01),
      ];
      expect(gap(launch, FALL, capture, RISE, LATE)).toBeCloseTo(setup / 100, 6);
      expect(gap(launch, FALL, capture, RISE, EARLY)).toBeCloseTo((setup - divisor) / 100, 6);
    });
    fc.assert(property, { seed: 1 });
  });

  it("have no common period if they do not meet within 1000 cycles", () => {
    expect(commonCycles(10, 4)).toEqual([2, 5]);
    expect(commonCycles(10, 3.333)).toBeUndefined();
  });
});

describe("a generated waveform", () => {
  it.each([
    [{ divideBy: 2 }, 20, [0, 10]],
    [{ divideBy: 3 }, 30, [0, 9]],
    [{ edges: [1, 4, 7] }, 30, [0, 13]],
    [{ edges: [1, 3, 5], edgeShifts: [1, 2, 1] }, 20, [1, 12]],
    [{ divideBy: 2, invert: true }, 20, [10, 20]],
    [{ multiplyBy: 2, dutyCycle: 40, invert: true }, 5, [2, 5]],
    [{ multiplyBy: 2, dutyCycle: 50, phase: 90 }, 5, [1.25, 3.75]],
  ])("of {0 3} at 10 under %j", (derivation, period, waveform) => {
    expect(deriveWaveform(clock(10, 0, 3), { sourcePin: 0, ...derivation }, false)).toEqual({ period, waveform });
  });
});
