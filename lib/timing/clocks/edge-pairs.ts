import { type Edge, LATE, type Side } from "../../support/edges.ts";
import type { Waveform } from "./waveform.ts";

export interface EdgePair {
  readonly launch: number;
  readonly capture: number;
}

/** Edges are compared in whole femtoseconds, so that 3 x 0.1 and 0.3 are the same instant. */
const TICKS_PER_NS = 1e6;
/** Two clocks that have not lined up again after this many cycles of the slower are taken to have no common period. */
export const MOST_CYCLES = 1000;

const ticks = (time: number): number => Math.round(time * TICKS_PER_NS);

/** How many cycles of the slower clock, and of the faster, make up the common period; undefined if none is found. */
export function commonCycles(one: number, other: number): readonly [number, number] | undefined {
  const [slow, fast] = [ticks(Math.max(one, other)), Math.max(1, ticks(Math.min(one, other)))];
  for (let cycles = 1; cycles <= MOST_CYCLES; cycles++) {
    const fastCycles = Math.round((cycles * slow) / fast);
    // Each period was rounded by up to half a tick, as a third of 10 ns must be.
    const rounding = (cycles * roundingOf(Math.max(one, other)) + fastCycles * roundingOf(Math.min(one, other))) / 2;
    if (Math.abs(cycles * slow - fastCycles * fast) <= rounding) return [cycles, fastCycles];
  }
  return undefined;
}

/** A period whose last femtosecond digits are zero was written exactly. */
function roundingOf(period: number): number {
  return ticks(period) % 100 === 0 ? 0 : 1;
}

/**
 * Setup: the closest pair in which the capture follows the launch. Hold: the closest in which it does
 * not. Times are those of the pair's first occurrence.
 */
export function closestEdges(
  launch: Waveform,
  launchEdge: Edge,
  capture: Waveform,
  captureEdge: Edge,
  side: Side,
): EdgePair {
  const launchIsSlow = launch.period >= capture.period;
  const common = commonCycles(launch.period, capture.period);
  const [slow, fast] = launchIsSlow ? [launch, capture] : [capture, launch];
  const slowCycles = common?.[0] ?? MOST_CYCLES;
  const span = slow.period * slowCycles;
  const fastPeriod = common ? span / common[1] : fast.period;
  let best: EdgePair | undefined;
  for (const slowTime of timesOf(slow, launchIsSlow ? launchEdge : captureEdge)) {
    for (const fastTime of timesOf(fast, launchIsSlow ? captureEdge : launchEdge)) {
      for (let cycle = 0; cycle < slowCycles; cycle++) {
        const time = slowTime + cycle * slow.period;
        const nearest = Math.round((time - fastTime) / fastPeriod);
        for (let fastCycle = nearest - 1; fastCycle <= nearest + 1; fastCycle++) {
          const other = fastTime + fastCycle * fastPeriod;
          const pair = launchIsSlow ? { launch: time, capture: other } : { launch: other, capture: time };
          const gap = ticks(pair.capture - pair.launch);
          if (gap > 0 !== (side === LATE)) continue;
          if (!best || Math.abs(gap) < Math.abs(ticks(best.capture - best.launch))) best = pair;
        }
      }
    }
  }
  const found = best ?? { launch: 0, capture: 0 };
  const earliest = Math.min(found.launch, found.capture);
  const shift = common ? -Math.floor((earliest + 0.5 / TICKS_PER_NS) / span) * span : 0;
  return { launch: found.launch + shift, capture: found.capture + shift };
}

function timesOf({ waveform }: Waveform, edge: Edge): number[] {
  return waveform.filter((_, at) => at % 2 === edge);
}

/** The time from the last opposite edge up to the instance of `edge` at `time`. */
export function pulseBefore(clock: Waveform, edge: Edge, time: number): number {
  const { waveform, period } = clock;
  const distance = (at: number): number =>
    Math.abs(time - waveform[at] - Math.round((time - waveform[at]) / period) * period);
  let at: number = edge;
  for (let other = edge + 2; other < waveform.length; other += 2) if (distance(other) < distance(at)) at = other;
  return waveform[at] - (at === 0 ? waveform[waveform.length - 1] - period : waveform[at - 1]);
}
