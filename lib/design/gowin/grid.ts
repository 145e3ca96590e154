import { type DieSide, parseSite, type Site } from "../../formats/gowin/sites.ts";
import { type Netlist, TOP } from "../netlist/netlist.ts";
import type { Box, Landmark, Placement, Point } from "../placement.ts";
import { centreOf } from "../placement.ts";
import type { Device, PackagePin } from "./device.ts";
import type { Die } from "./device-data.ts";

/** Tile (row, column) is the box from (column, row) to (column + 1, row + 1). */
const tileBox = (row: number, column: number, width = 1): Box => ({
  x1: column,
  y1: row,
  x2: column + width,
  y2: row + 1,
});

export function dieBox({ tiles }: Die): Box {
  return { x1: 1, y1: 1, x2: tiles[0].length + 1, y2: tiles.length + 1 };
}

/** A block starts at a capital and runs over the small letters, or blanks, after it. */
function blocksIn({ tiles }: Die, row: number, kind: "BSRAM" | "DSP"): Box[] {
  const form = kind === "BSRAM" ? /B[b.]{0,2}/g : /Dd{0,8}/g;
  return [...(tiles[row - 1] ?? "").matchAll(form)].map((block) => tileBox(row, block.index + 1, block[0].length));
}

export function blocksOf(die: Die, kind: "BSRAM" | "DSP" | "PLL"): Box[] {
  return die.tiles.flatMap((letters, index) =>
    kind === "PLL"
      ? [...letters.matchAll(/P/g)].map((tile) => tileBox(index + 1, tile.index + 1))
      : blocksIn(die, index + 1, kind),
  );
}

function edgeTile({ tiles }: Die, side: DieSide, index?: number): Box {
  const [rows, columns] = [tiles.length, tiles[0].length];
  if (side === "T" || side === "B") return tileBox(side === "T" ? 1 : rows, index ?? Math.ceil(columns / 2));
  return tileBox(index ?? Math.ceil(rows / 2), side === "L" ? 1 : columns);
}

/** Only Arora V has PLLs on the top and the bottom. Elsewhere they are left and right of each other, wherever they lie. */
export function loopsOn(die: Die, side: DieSide): Box[] {
  const { x2, y2 } = dieBox(die);
  const loops = blocksOf(die, "PLL");
  const middle = loops.length > 1 ? loops.reduce((total, { x1 }) => total + x1, 0) / loops.length : x2 / 2;
  const sideOf = ({ x1, y1 }: Box): DieSide => {
    if (!die.name.startsWith("GW5A")) return x1 < middle ? "L" : "R";
    if (x1 <= 4 || x1 >= x2 - 4) return x1 <= 4 ? "L" : "R";
    return y1 > y2 / 2 ? "B" : "T";
  };
  return loops.filter((box) => sideOf(box) === side);
}

/** The package pin that a pin name, or a pad with its letter, stands for. */
export function pinAt({ pins }: Device, site: Site): PackagePin | undefined {
  if (site.kind === "pin") return pins?.get(site.name);
  if (site.kind !== "pad" || !pins) return undefined;
  const name = `IO${site.side}${site.index}${site.letter ?? "A"}`;
  return [...pins.values()].find((pin) => pin.site === name);
}

/** Undefined for a site that has no one place, or that the device data cannot locate. */
export function boxOf(device: Device, site: Site | undefined): Box | undefined {
  const { die } = device;
  if (site?.kind === "grid") {
    const { rows, columns } = site;
    return { x1: Math.min(...columns), y1: Math.min(...rows), x2: Math.max(...columns) + 1, y2: Math.max(...rows) + 1 };
  }
  if (!die || !site) return undefined;
  switch (site.kind) {
    case "pin": {
      const pin = pinAt(device, site);
      return pin && boxOf(device, parseSite(pin.site));
    }
    case "pad":
      return edgeTile(die, site.side, site.index);
    case "BSRAM":
    case "DSP":
      return blocksIn(die, site.row, site.kind)[site.index];
    case "PLL":
      return loopsOn(die, site.side)[site.index ?? 0] ?? edgeTile(die, site.side);
    case "fast_clock":
      return edgeTile(die, site.side);
    case "DLL":
    case "DDRDLL":
      return edgeTile(die, site.corner[1] as DieSide, site.corner[0] === "T" ? 1 : die.tiles.length);
    default:
      return undefined;
  }
}

/** The vendor's name for a site, which may be given as nextpnr's `X3Y22/DFF2`. Undefined if it has none. */
export function vendorSite({ die }: Device, name: string): string | undefined {
  const [, x, y, kind, index] = /^X(\d+)Y(\d+)\/([A-Z]+?)(\d|[A-J])?$/.exec(name) ?? [];
  if (x === undefined || !die) return parseSite(name) && name;
  const [row, column] = [Number(y) + 1, Number(x) + 1];
  if (/^(LUT|DFF|ALU)$/.test(kind)) return `R${row}C${column}[${Number(index) >> 1}][${"AB"[Number(index) % 2]}]`;
  if (kind !== "IOB") return kind === "BSRAM" ? `R${row}C${column}` : undefined;
  if (row === 1 || row === die.tiles.length) return `IO${row === 1 ? "T" : "B"}${column}[${index}]`;
  return `IO${column === 1 ? "L" : "R"}${row}[${index}]`;
}

/** One landmark for each row of block memories or DSP blocks, and for each PLL. */
export function landmarksOf(die: Die): Landmark[] {
  const rows = (["BSRAM", "DSP"] as const).flatMap((kind) =>
    die.tiles.flatMap((_, index) => {
      const blocks = blocksIn(die, index + 1, kind);
      return blocks.length === 0 ? [] : [{ kind, box: { ...blocks[0], x2: blocks[blocks.length - 1].x2 } }];
    }),
  );
  return [...rows, ...blocksOf(die, "PLL").map((box) => ({ kind: "PLL", box }))];
}

/** The die, or for an unknown die just enough to hold the boxes. */
export function outlineOf({ die }: Device, boxes: Iterable<Box | undefined>): Point[] {
  let { x2, y2 } = die ? dieBox(die) : { x2: 2, y2: 2 };
  for (const box of die ? [] : boxes) [x2, y2] = [Math.max(x2, box?.x2 ?? 0), Math.max(y2, box?.y2 ?? 0)];
  return [
    { x: 1, y: 1 },
    { x: x2, y: y2 },
  ];
}

/** `sites` is by instance. A port lies where the placed buffer on its net does. */
export function placeOnGrid(netlist: Netlist, device: Device, sites: readonly (string | undefined)[]): Placement {
  const column = (): Float32Array => new Float32Array(netlist.instanceCount).fill(Number.NaN);
  const [x, y, width, height] = [column(), column(), column(), column()];
  const boxes = Array.from(sites, (site) => (site === undefined ? undefined : boxOf(device, parseSite(site))));
  const padOnNet = new Map<number, Point>();
  for (const [instance, box] of boxes.entries()) {
    if (!box) continue;
    [x[instance], y[instance], width[instance], height[instance]] = [box.x1, box.y1, box.x2 - box.x1, 1];
    const { name, ports } = netlist.cellOf(instance);
    if (!name.includes("BUF")) continue;
    for (const port of ports.keys()) {
      padOnNet.set(netlist.netRoot[netlist.pinNet[netlist.instanceFirstPin[instance] + port]], centreOf(box));
    }
  }
  const ports = new Map<number, Point>();
  for (const port of netlist.cellOf(TOP).ports.keys()) {
    const pin = netlist.instanceFirstPin[TOP] + port;
    const point = netlist.pinNet[pin] < 0 ? undefined : padOnNet.get(netlist.netRoot[netlist.pinNet[pin]]);
    if (point) ports.set(pin, point);
  }
  return {
    unit: "tile",
    outline: outlineOf(device, boxes),
    rowsFromTop: true,
    x,
    y,
    width,
    height,
    ports,
    landmarks: device.die ? landmarksOf(device.die) : [],
    siteName: (instance) => sites[instance],
  };
}
