import type { Device } from "../../design/gowin/device.ts";
import { boxOf, landmarksOf, outlineOf } from "../../design/gowin/grid.ts";
import { type Netlist, NONE } from "../../design/netlist/netlist.ts";
import { boundingBox, type Landmark, type Placement } from "../../design/placement.ts";
import type { Statement } from "../../formats/gowin/cst.ts";
import { parseSite } from "../../formats/gowin/sites.ts";
import type { ReportCongestion } from "../../formats/gowin/timing-report.ts";
import { appendTo } from "../../support/multimap.ts";
import type { FloorplanMap, MapTile, Quantity } from "../explore/floorplan.ts";

export interface SiteValue {
  readonly site: string;
  readonly value: number;
  readonly name?: string;
}

/** The chip array, with a figure on each site that has one. Values on one site are added, unless they are slacks. */
export function mapSites(device: Device, quantity: Quantity, values: readonly SiteValue[]): FloorplanMap {
  const tiles = new Map<string, MapTile>();
  for (const { site, value, name } of values) {
    const box = boxOf(device, parseSite(site));
    if (!box) continue;
    const key = `${box.x1} ${box.y1}`;
    const known = tiles.get(key);
    if (quantity.scale !== "slack")
      tiles.set(key, { ...box, name: known?.name ?? name, value: (known?.value ?? 0) + value });
    else if (!known || value < known.value) tiles.set(key, { ...box, name, value });
  }
  const outline = outlineOf(device, tiles.values());
  const landmarks = device.die ? landmarksOf(device.die) : [];
  return {
    unit: "tile",
    outline,
    rowsFromTop: true,
    window: boundingBox(outline),
    quantity,
    tiles: [...tiles.values()],
    binSize: 1,
    landmarks,
  };
}

const CONSTRAINT_KINDS = {
  IO_LOC: "constrained port",
  INS_LOC: "constrained cell",
  GRP_LOC: "group",
  LOC_RESERVE: "reserved",
};

export function constraintLandmarks(device: Device, statements: readonly Statement[]): Landmark[] {
  return statements.flatMap((statement) => {
    if (!("sites" in statement) || !Object.hasOwn(CONSTRAINT_KINDS, statement.keyword)) return [];
    const kind = CONSTRAINT_KINDS[statement.keyword as keyof typeof CONSTRAINT_KINDS];
    return statement.sites.flatMap((site) => {
      const box = boxOf(device, parseSite(site));
      return box ? [{ kind, label: "name" in statement ? `${statement.name} at ${site}` : site, box }] : [];
    });
  });
}

/** The vendor's congestion figures are all multiples of 1/72, so a grid has 72 wires. */
const WIRES_PER_GRID = 72;
/** Most wires span two grids. */
const WIRE_LENGTH = 2;
/** A net with more loads than this is taken to run on a clock or long line. */
const FABRIC_FANOUT_LIMIT = 200;

/** A wire of the general routing, in nextpnr's `wire;pip;strength` list. Its grid counts from zero. */
const FABRIC_WIRE = /(?:^|;)X(\d+)Y(\d+)\/(?:[NSEW][128]\d\d|(?:EW|SN)\d0|X0\d);/g;

/** From the routes that nextpnr leaves on the nets; empty if there are none. */
export function routedCongestion(netlist: Netlist): ReportCongestion[] {
  const routes = new Set(
    Array.from({ length: netlist.netCount }, (_, net) => netlist.netAttributesOf(net).get("ROUTING") ?? ""),
  );
  const wires = new Map<string, number>();
  for (const route of routes) {
    for (const [, x, y] of route.matchAll(FABRIC_WIRE)) {
      const site = `R${Number(y) + 1}C${Number(x) + 1}`;
      wires.set(site, (wires.get(site) ?? 0) + 1);
    }
  }
  return asCongestion(wires);
}

function asCongestion(wires: ReadonlyMap<string, number>): ReportCongestion[] {
  return [...wires].map(([site, count]) => ({ site, congestion: Math.min(1, count / WIRES_PER_GRID) }));
}

/** Spreads each net's half perimeter evenly over its bounding box, and adds one wire at each grid that it enters. */
export function estimateCongestion(netlist: Netlist, { x, y }: Placement): ReportCongestion[] {
  const nets = new Map<number, number[]>();
  for (let pin = 0; pin < netlist.pinCount; pin++) {
    const [net, instance] = [netlist.pinNet[pin], netlist.pinInstance[pin]];
    if (net === NONE || !(x[instance] >= 0) || netlist.portOf(pin).isClock) continue;
    appendTo(nets, netlist.netRoot[net], instance);
  }
  const wires = new Map<string, number>();
  const add = (row: number, column: number, amount: number): unknown =>
    wires.set(`R${row}C${column}`, (wires.get(`R${row}C${column}`) ?? 0) + amount);
  for (const instances of nets.values()) {
    if (instances.length > FABRIC_FANOUT_LIMIT) continue;
    const { x1, y1, x2, y2 } = boundingBox(instances.map((instance) => ({ x: x[instance], y: y[instance] })));
    if (x1 === x2 && y1 === y2) continue;
    const share = (x2 - x1 + y2 - y1) / WIRE_LENGTH / ((x2 - x1 + 1) * (y2 - y1 + 1));
    for (let row = y1; row <= y2; row++) for (let column = x1; column <= x2; column++) add(row, column, share);
    for (const instance of new Map(instances.map((at) => [`${y[at]} ${x[at]}`, at])).values())
      add(y[instance], x[instance], 1);
  }
  return asCongestion(wires);
}
