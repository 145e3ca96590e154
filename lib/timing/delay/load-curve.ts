import type { Table } from "../../design/library/table.ts";

/** A table at one input slew, as a function of the load. It remembers the straight piece that it was last asked on. */
export class LoadCurve {
  private table!: Table;
  private near = 0;
  private far = 0;
  private fraction = 0;
  private low = 0;
  private high = 0;
  private intercept = 0;
  private slope = 0;

  /** Starts on the piece that holds `point[1]`, at the input slew `point[0]`. Most calls of `at` then need no search. */
  select(table: Table, point: Float64Array): void {
    const { xs } = table;
    const inputSlew = point[0];
    const columns = table.ys.length;
    let row = 0;
    while (row < xs.length - 2 && inputSlew > xs[row + 1]) row++;
    this.table = table;
    this.near = this.far = row * columns;
    this.fraction = 0;
    if (xs.length > 1) {
      this.far += columns;
      this.fraction = (inputSlew - xs[row]) / (xs[row + 1] - xs[row]);
    }
    this.low = point[1];
    this.findPiece();
  }

  at(load: number): number {
    if (load < this.low || load > this.high) {
      this.low = load;
      this.findPiece();
    }
    return this.intercept + this.slope * load;
  }

  /** The piece that holds the load in `low`: a number that is passed to a call is boxed, and one in a field is not. */
  private findPiece(): void {
    const { near, far, fraction, low: load } = this;
    const { ys, values } = this.table;
    const last = ys.length - 2;
    let column = 0;
    while (column < last && load > ys[column + 1]) column++;
    const next = last < 0 ? 0 : column + 1;
    const left = values[near + column] + fraction * (values[far + column] - values[near + column]);
    const right = values[near + next] + fraction * (values[far + next] - values[near + next]);
    this.slope = last < 0 ? 0 : (right - left) / (ys[next] - ys[column]);
    this.intercept = left - this.slope * ys[column];
    this.low = column === 0 ? Number.NEGATIVE_INFINITY : ys[column];
    this.high = column >= last ? Number.POSITIVE_INFINITY : ys[next];
  }
}
