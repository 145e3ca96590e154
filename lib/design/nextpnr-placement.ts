import { needsNoTiming } from "./delays/primitive-facts.ts";
import type { Device } from "./gowin/device.ts";
import { landmarksOf, outlineOf } from "./gowin/grid.ts";
import { type Netlist, NONE, TOP } from "./netlist/netlist.ts";
import type { Placement, Point } from "./placement.ts";

/** Columns and rows of tiles, by the start of nextpnr's name for the device. */
const LATTICE_GRIDS: readonly (readonly [RegExp, number, number])[] = [
  [/^lfe5u\w*_(12|25)f/, 73, 51],
  [/^lfe5u\w*_45f/, 91, 72],
  [/^lfe5u\w*_85f/, 127, 96],
  [/^lp384/, 8, 10],
  [/^(lp|hx)1k/, 14, 18],
  [/^(lp|hx)[48]k/, 34, 34],
  [/^up[35]k/, 26, 32],
  [/^u[124]k/, 26, 22],
];

/** `X3Y22/DFF2` and `X3/Y22/lc2` count from 0; the older `R23C4_SLICE2` from 1. */
function tileOf(site: string | undefined): Point | undefined {
  const [, x, y] = /^X(\d+)\/?Y(\d+)/.exec(site ?? "") ?? [];
  if (x !== undefined) return { x: Number(x), y: Number(y) };
  const [, row, column] = /^R(\d+)C(\d+)/.exec(site ?? "") ?? [];
  return row === undefined ? undefined : { x: Number(column) - 1, y: Number(row) - 1 };
}

export interface NextpnrChip {
  /** `ice40`, `ecp5` and so on, and the device within it. */
  readonly architecture?: string;
  readonly type?: string;
  /** Tiles are then numbered from 1, as Gowin's tools number them. */
  readonly gowin?: Device;
}

/** From the NEXTPNR_BEL attributes; undefined if no instance has one. */
export function nextpnrPlacement(
  netlist: Netlist,
  { architecture, type = "", gowin }: NextpnrChip,
): Placement | undefined {
  const column = (value: number): Float32Array => new Float32Array(netlist.instanceCount).fill(value);
  const [x, y] = [column(Number.NaN), column(Number.NaN)];
  const origin = gowin ? 1 : 0;
  const siteName = (instance: number): string | undefined => netlist.attributesOf(instance).get("NEXTPNR_BEL");
  const extent = { x: 0, y: 0 };
  for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
    const tile = tileOf(siteName(instance));
    // Constants are given a site that does not exist.
    if (!tile || needsNoTiming(netlist.cellOf(instance).name)) continue;
    [x[instance], y[instance]] = [tile.x + origin, tile.y + origin];
    [extent.x, extent.y] = [Math.max(extent.x, x[instance] + 1), Math.max(extent.y, y[instance] + 1)];
  }
  if (extent.x === 0) return undefined;

  const ports = new Map<number, Point>();
  for (const port of netlist.pinsOf(TOP)) {
    const pins = netlist.pinNet[port] === NONE ? [] : netlist.pinsOnWire(netlist.pinNet[port]);
    const pad = pins.map((pin) => netlist.pinInstance[pin]).find((instance) => !Number.isNaN(x[instance]));
    if (pad !== undefined) ports.set(port, { x: x[pad] + 0.5, y: y[pad] + 0.5 });
  }
  const [, columns = 0, rows = 0] = LATTICE_GRIDS.find(([name]) => name.test(type)) ?? [];
  const corner = { x: Math.max(columns, extent.x), y: Math.max(rows, extent.y) };
  return {
    unit: "tile",
    outline: gowin?.die ? outlineOf(gowin, []) : [{ x: origin, y: origin }, corner],
    rowsFromTop: architecture !== "ice40",
    x,
    y,
    width: column(1),
    height: column(1),
    ports,
    landmarks: gowin?.die ? landmarksOf(gowin.die) : [],
    siteName,
  };
}
