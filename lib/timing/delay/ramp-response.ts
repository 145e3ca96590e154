const MOST_STEPS = 60;

/**
 * A ramp from 0 to 1 seen through up to three real poles: H(s) = sum of weight / (1 + s * constant).
 * Each pole answers an endless ramp with t - constant * (1 - exp(-t / constant)), and a ramp that ends is the
 * difference of two endless ones.
 */
export class RampResponse {
  duration = 1;
  count = 0;
  readonly weights = new Float64Array(3);
  readonly constants = new Float64Array(3);
  /** At the time last evaluated. */
  value = 0;
  slope = 0;
  /** The second derivative. */
  bend = 0;

  setSinglePole(duration: number, constant: number): void {
    this.duration = duration;
    this.count = 1;
    this.weights[0] = 1;
    this.constants[0] = constant;
  }

  /** The near end of a pi load behind `source`: H = (1 + s R Cf) / (1 + s (R Cf + Rs C) + s^2 Rs R Cf Cn). */
  setPi(source: number, near: number, resistance: number, far: number): void {
    const zero = resistance * far;
    const sum = zero + source * (near + far);
    const product = source * zero * near;
    const slow = (sum + Math.sqrt(sum * sum - 4 * product)) / 2;
    const fast = Math.max(product / slow, slow * 1e-9);
    this.count = 2;
    this.constants[0] = slow;
    this.constants[1] = fast;
    this.weights[0] = (slow - zero) / (slow - fast);
    this.weights[1] = 1 - this.weights[0];
  }

  /** `from` through one more pole. */
  setFiltered(from: RampResponse, constant: number): void {
    let own = constant;
    // Partial fractions need distinct poles.
    for (let pole = 0; pole < from.count; pole++) if (Math.abs(from.constants[pole] - own) < own * 1e-4) own *= 1.0003;
    let rest = 1;
    for (let pole = 0; pole < from.count; pole++) {
      this.constants[pole] = from.constants[pole];
      this.weights[pole] = (from.weights[pole] * from.constants[pole]) / (from.constants[pole] - own);
      rest -= this.weights[pole];
    }
    this.duration = from.duration;
    this.constants[from.count] = own;
    this.weights[from.count] = rest;
    this.count = from.count + 1;
  }

  evaluate(time: number): void {
    const { duration } = this;
    const isOver = time > duration;
    let value = isOver ? duration : time;
    let slope = isOver ? 0 : 1;
    let bend = 0;
    for (let pole = 0; pole < this.count; pole++) {
      const constant = this.constants[pole];
      const weight = this.weights[pole];
      const sinceStart = decay(time / constant);
      const sinceEnd = isOver ? decay((time - duration) / constant) : 1;
      const term = weight * (isOver ? sinceStart - sinceEnd : sinceStart);
      value += weight * constant * (sinceStart - sinceEnd);
      slope -= term;
      bend += term / constant;
    }
    this.value = value / duration;
    this.slope = slope / duration;
    this.bend = bend / duration;
  }

  /** When the response reaches `level`, by Halley's method inside a bracket. Leaves it evaluated close to there. */
  crossing(level: number, guess: number): number {
    let low = 0;
    let high = Number.POSITIVE_INFINITY;
    let time = guess > 0 ? guess : this.duration;
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      this.evaluate(time);
      const error = this.value - level;
      if (error > 0) high = time;
      else low = time;
      const newton = error / this.slope;
      const next = time - newton / Math.max(0.5, 1 - (newton * this.bend) / (2 * this.slope));
      if (Math.abs(error) < 1e-3 && Math.abs(newton) < 3e-3 * time) return next;
      time = next > low && next < Math.min(high, 4 * time) ? next : Math.min((low + high) / 2, 4 * time);
    }
    return time;
  }

  /** The area between an endless ramp of unit slope and its response, up to `time`: the charge drawn times the source's resistance. */
  lag(time: number): number {
    let area = 0;
    for (let pole = 0; pole < this.count; pole++) {
      const constant = this.constants[pole];
      area += this.weights[pole] * constant * (time - constant * (1 - decay(time / constant)));
    }
    return area;
  }
}

export function decay(constants: number): number {
  return constants > 25 ? 0 : Math.exp(-constants);
}
