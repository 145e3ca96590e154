import { RampResponse } from "./ramp-response.ts";

const INTERVALS = 96;

/** The figures of one row. Times are in units of the slew, and so stay bounded. */
export const DURATION = 0;
/** How long the ramp is taken to charge the load, when charges are compared. */
export const CHARGING = 1;
/** The fraction by which the effective capacitance falls short, per unit of shielding. */
export const SHORTFALL = 2;
/** The response's own time from the lower threshold to the upper, and its change per unit of shielding. */
export const SPAN = 3;
export const SPAN_PER_SHIELDING = 4;
/** The second derivative over the first: at the delay threshold, and at the lower less at the upper. */
export const CURVATURE = 5;
export const CURVATURE_SPREAD = 6;
/** When the delay threshold is crossed. */
export const MIDDLE = 7;
export const FIGURES = 8;

/**
 * The ramp which, through one pole, takes as long from the lower threshold to the delay threshold as a straight edge
 * of a given slew. All that depends on it is a function of the pole's time constant over the slew, and is tabulated.
 */
export class RampFit {
  readonly lower: number;
  readonly middle: number;
  readonly upper: number;
  /** The greatest time constant over slew that can be fitted: past it, even a step is too slow. */
  readonly limit: number;
  /** A step through a pole of unit time constant. */
  readonly stepDelay: number;
  readonly stepSlew: number;
  readonly rows = new Float64Array((INTERVALS + 2) * FIGURES);
  /** Set by `locate`. */
  row = 0;
  fraction = 0;

  constructor(lower: number, middle: number, upper: number) {
    this.lower = Math.min(Math.max(lower, 0.01), 0.9);
    this.upper = Math.max(Math.min(upper, 0.99), this.lower + 0.02);
    this.middle = middle > this.lower && middle < this.upper ? middle : (this.lower + this.upper) / 2;
    this.stepDelay = -Math.log(1 - this.middle);
    this.stepSlew = Math.log((1 - this.lower) / (1 - this.upper));
    const lead = (this.middle - this.lower) / (this.upper - this.lower);
    this.limit = lead / Math.log((1 - this.lower) / (1 - this.middle));
    const response = new RampResponse();
    for (let row = 0; row <= INTERVALS + 1; row++) {
      const ratio = Math.min(Math.max(1 - (row / INTERVALS) ** 2, 1e-3), 1 - 1e-5);
      this.rows.set(this.solve(response, ratio * this.limit, lead), row * FIGURES);
    }
  }

  /** The duration changes like a square root near the limit, so the rows are spaced by that. */
  locate(constantOverSlew: number): void {
    const place = Math.sqrt(Math.max(0, 1 - constantOverSlew / this.limit)) * INTERVALS;
    const row = place | 0;
    this.row = row * FIGURES;
    this.fraction = place - row;
  }

  figure(column: number): number {
    const near = this.rows[this.row + column];
    return near + this.fraction * (this.rows[this.row + FIGURES + column] - near);
  }

  private solve(response: RampResponse, constant: number, lead: number): number[] {
    const { lower, middle, upper } = this;
    const cross = (level: number): number =>
      response.crossing(level, response.crossing(level, level * response.duration + constant / 2));
    let [short, long] = [0, 1 / (upper - lower)];
    for (let step = 0; step < 18; step++) {
      response.setSinglePole((short + long) / 2, constant);
      if (cross(middle) - cross(lower) > lead) long = response.duration;
      else short = response.duration;
    }
    const { duration } = response;
    const charging = Math.min(1 / (upper - lower), 1.4 * duration);
    const u = charging / constant;
    const shortfall = (1 - Math.exp(-u) * (1 + u)) / (u - 2 + (u + 2) * Math.exp(-u));
    // With x = s * constant, shielding e and shortfall f e change H by e (x^2 - f x) / (1 + x)^2.
    const change = (time: number): number => {
      const at = Math.max(0, time / constant);
      return constant * (at * Math.exp(-at) - shortfall * (1 - Math.exp(-at) * (1 + at)));
    };
    const [first, centre, last] = [lower, middle, upper].map((level) => {
      const time = cross(level);
      const shift = -(change(time) - change(time - duration)) / duration / response.slope;
      return { time, shift, curvature: response.bend / response.slope };
    });
    return [
      duration,
      charging,
      shortfall,
      last.time - first.time,
      last.shift - first.shift,
      centre.curvature,
      first.curvature - last.curvature,
      centre.time,
    ];
  }
}
