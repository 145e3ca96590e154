import type { ClockDerivation } from "../../constraints/model.ts";
import { type Edge, FALL, RISE } from "../../support/edges.ts";

export interface Waveform {
  readonly period: number;
  readonly waveform: readonly number[];
}

/** A generated clock's waveform. The declaration is believed, whatever the circuit does. */
export function deriveWaveform(master: Waveform, derivation: ClockDerivation, invertShifts: boolean): Waveform {
  const { period, waveform } = derivation.edges
    ? fromEdges(master, derivation.edges, derivation.edgeShifts)
    : fromRatio(master, derivation);
  let times = waveform;
  if (derivation.invert)
    times = invertShifts ? times.map((time) => time + period / 2) : [...times.slice(1), times[0] + period];
  const shift = ((derivation.phase ?? 0) / 360) * period + (derivation.offset ?? 0);
  const wraps = derivation.invert || shift !== 0 ? Math.floor((times[0] + shift) / period + 1e-9) * period : 0;
  return { period, waveform: times.map((time) => time + shift - wraps) };
}

function fromEdges({ period, waveform }: Waveform, edges: readonly number[], shifts: readonly number[] = []): Waveform {
  const times = edges.map(
    (edge, at) =>
      waveform[(edge - 1) % waveform.length] + Math.floor((edge - 1) / waveform.length) * period + (shifts[at] ?? 0),
  );
  return { period: times[times.length - 1] - times[0], waveform: times.slice(0, -1) };
}

function fromRatio(master: Waveform, { divideBy = 1, multiplyBy = 1, dutyCycle }: ClockDerivation): Waveform {
  const period = (master.period * divideBy) / multiplyBy;
  // A chain of toggle flip-flops keeps the master's first edge and has an even duty cycle.
  const toggles = multiplyBy === 1 && divideBy > 1 && (divideBy & (divideBy - 1)) === 0;
  const scaled = master.waveform.map((time) => (time * divideBy) / multiplyBy);
  const rise = toggles ? master.waveform[0] : scaled[0];
  if (dutyCycle) return { period, waveform: [rise, rise + (period * dutyCycle) / 100] };
  return { period, waveform: toggles ? [rise, rise + period / 2] : scaled };
}

/** The master's edge that the declaration says causes this edge of the generated clock, if it says. */
export function causingEdge({ edges, invert, combinational, divideBy }: ClockDerivation, edge: Edge): Edge | undefined {
  const place = invert ? 1 - edge : edge;
  if (edges) return edges[place] % 2 === 1 ? RISE : FALL;
  return combinational && (divideBy ?? 1) === 1 ? (place as Edge) : undefined;
}
