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

  select(table: Table, inputSlew: number): void {
    const { xs } = table;
    const columns = table.ys.length;
    let row = 0;
    while (row < xs.length - 2 && inputSlew > xs[row + 1]) row++;
    this.table = table;
    this.near = this.far = row * columns;
    this.fraction = 0;
    this.low = Number.POSITIVE_INFINITY;
    if (xs.length === 1) return;
    this.far += columns;
    this.fraction = (inputSlew - xs[row]) / (xs[row + 1] - xs[row]);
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
