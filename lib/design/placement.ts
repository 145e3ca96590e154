export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box {
  readonly x1: number;
  readonly y1: number;
  readonly x2: number;
  readonly y2: number;
}

/** Something to outline on a floorplan: a row of block memories, a constrained region, a supply tap. */
export interface Landmark {
  /** Landmarks of one kind share a colour and an entry in the legend. */
  readonly kind: string;
  readonly label?: string;
  /** One with no area is drawn as a marker. */
  readonly box: Box;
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
  readonly landmarks?: readonly Landmark[];
  /** The name that the vendor's tool gives the instance's site. */
  siteName?(instance: number): string | undefined;
}

export function boundingBox(points: readonly Point[]): Box {
  let [x1, y1, x2, y2] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points)
    [x1, y1, x2, y2] = [Math.min(x1, x), Math.min(y1, y), Math.max(x2, x), Math.max(y2, y)];
  return { x1, y1, x2, y2 };
}

/** Undefined if the instance is unplaced. */
export function instanceCentre({ x, y, width, height }: Placement, instance: number): Point | undefined {
  if (instance >= x.length || Number.isNaN(x[instance])) return undefined;
  return { x: x[instance] + width[instance] / 2, y: y[instance] + height[instance] / 2 };
}

export function centreOf({ x1, y1, x2, y2 }: Box): Point {
  return { x: (x1 + x2) / 2, y: (y1 + y2) / 2 };
}
