import { InputError } from "../../../support/errors.ts";
import type { Monitor } from "../../../support/monitor.ts";
import { choleskyFactor, inverseDiagonal } from "./cholesky.ts";
import { type Conductances, type Factor, inverseOf, substitute } from "./factor.ts";
import { sampledFactor } from "./sampled-factor.ts";

/** Up to here an exact factor is the quicker way. */
const EXACT_UP_TO = { unknowns: 60_000, entries: 3_000_000 };
/** With its inverse beside it, such a factor takes 1.6 GB. */
const MOST_ENTRIES = 80_000_000;
const TOLERANCE = 1e-11;
const MOST_ITERATIONS = 2000;

/** Solves G·v = i for many i. The factor is kept, and conjugate gradients make up for whatever it lacks. */
export class Solver {
  readonly isExact: boolean;
  private readonly matrix: Conductances;
  private readonly factor: Factor;
  private readonly monitor: Monitor;

  constructor(matrix: Conductances, monitor: Monitor, exactUpTo = EXACT_UP_TO) {
    const exact = matrix.size <= exactUpTo.unknowns ? choleskyFactor(matrix, exactUpTo.entries, monitor) : undefined;
    this.matrix = matrix;
    this.monitor = monitor;
    this.isExact = exact !== undefined;
    this.factor = exact ?? sampledFactor(matrix, monitor);
  }

  /** Both vectors have a last place for the fixed node, which stays at zero. */
  solve(injected: Float64Array): Float64Array {
    const { size } = this.matrix;
    const [volts, direction, product, guess, work] = [0, 1, 2, 3, 4].map(() => new Float64Array(size + 1));
    const residual = injected.slice();
    let [first, previous] = [0, Infinity];
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      this.monitor.poll();
      this.precondition(residual, guess, work);
      // This is about the square of the error, measured by the power that it would dissipate.
      const error = dot(residual, guess, size);
      first ||= error;
      if (error >= 0 && error <= first * TOLERANCE ** 2) return volts;
      if (!(error > 0)) break;
      this.monitor.progress("Solving the grid", Math.max(0, Math.log(error / first) / Math.log(TOLERANCE ** 2)));
      const keep = error / previous;
      for (let at = 0; at < size; at++) direction[at] = guess[at] + keep * direction[at];
      this.multiply(direction, product);
      const step = error / dot(direction, product, size);
      for (let at = 0; at < size; at++) {
        volts[at] += step * direction[at];
        residual[at] -= step * product[at];
      }
      previous = error;
    }
    throw new InputError("The grid is singular to the precision of the arithmetic, so it cannot be solved", {
      fix: "Its resistances differ too widely: make the smallest 0, which joins their nodes.",
    });
  }

  /** By unknown, the resistance between it and the fixed nodes: (G⁻¹)ₖₖ. */
  selfResistances(): Float64Array {
    const factor = this.isExact ? this.factor : choleskyFactor(this.matrix, MOST_ENTRIES, this.monitor);
    if (!factor)
      throw new InputError("The grid is too large to find the effective resistance of all of its pins", {
        fix: "Choose some with -pg_pins, or use calculate_minimum_path_resistances.",
      });
    const diagonal = inverseDiagonal(factor, this.monitor);
    return Float64Array.from(inverseOf(factor.order), (step) => diagonal[step]);
  }

  private precondition(residual: Float64Array, into: Float64Array, work: Float64Array): void {
    const { order } = this.factor;
    for (let step = 0; step < order.length; step++) work[step] = residual[order[step]];
    substitute(this.factor, work);
    for (let step = 0; step < order.length; step++) into[order[step]] = work[step];
  }

  private multiply(volts: Float64Array, into: Float64Array): void {
    const { from, to, siemens } = this.matrix;
    into.fill(0);
    for (let edge = 0; edge < from.length; edge++) {
      const current = siemens[edge] * (volts[from[edge]] - volts[to[edge]]);
      into[from[edge]] += current;
      into[to[edge]] -= current;
    }
  }
}

function dot(one: Float64Array, other: Float64Array, size: number): number {
  let sum = 0;
  for (let at = 0; at < size; at++) sum += one[at] * other[at];
  return sum;
}
