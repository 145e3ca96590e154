/**
 * A lookup table, interpolated and extrapolated linearly. Whatever order its source gave the axes:
 * for a delay or a slew, x is the input slew and y the load; for a check, x is the slew at the
 * reference (clock) pin and y the slew at the data pin. An axis that the table ignores has one point.
 */
export class Table {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  /** Row by row: `values[i * ys.length + j]` belongs to `xs[i]`, `ys[j]`. */
  readonly values: Float64Array;

  constructor(xs: Float64Array, ys: Float64Array, values: Float64Array) {
    this.xs = xs;
    this.ys = ys;
    this.values = values;
  }

  static scalar(value: number): Table {
    return new Table(Float64Array.of(0), Float64Array.of(0), Float64Array.of(value));
  }

  lookup(x: number, y: number): number {
    const { xs, ys, values } = this;
    const rows = xs.length;
    const columns = ys.length;
    let i = 0;
    let j = 0;
    while (i < rows - 2 && x > xs[i + 1]) i++;
    while (j < columns - 2 && y > ys[j + 1]) j++;
    const u = rows > 1 ? (x - xs[i]) / (xs[i + 1] - xs[i]) : 0;
    const v = columns > 1 ? (y - ys[j]) / (ys[j + 1] - ys[j]) : 0;
    const right = columns > 1 ? 1 : 0;
    const near = i * columns + j;
    const far = rows > 1 ? near + columns : near;
    const low = values[near] + v * (values[near + right] - values[near]);
    const high = values[far] + v * (values[far + right] - values[far]);
    return low + u * (high - low);
  }
}
