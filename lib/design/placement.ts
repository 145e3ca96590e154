export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Where the instances are: in micrometres on a die, or in tiles on an FPGA's grid. */
export interface Placement {
  readonly unit: "um" | "tile";
  /** The die's outline; two points are opposite corners of a rectangle. */
  readonly outline: readonly Point[];
  /** True where row numbers grow downwards, as on Gowin's chip array. */
  readonly rowsFromTop?: boolean;
  /** By instance, its corner of least x and y; NaN if unplaced. Instances made later lie past the columns' end. */
  readonly x: Float32Array;
  readonly y: Float32Array;
  readonly width: Float32Array;
  readonly height: Float32Array;
  /** By pin of the top module. */
  readonly ports: ReadonlyMap<number, Point>;
  /** The name that the vendor's tool gives the instance's site. */
  siteName?(instance: number): string | undefined;
}
