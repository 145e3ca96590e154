import { crc32, deflateSync } from "node:zlib";

const PALETTE_SIZE = 256;
/** How far a channel may move, of 255. The least that is enough is taken. */
const TOLERANCES = [2, 4, 7, 10];
const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const BIT_DEPTH = 8;
const INDEXED_COLOUR = 3;

const channel = (colour: number, at: number): number => (colour >> (8 * at)) & 0xff;

function distance(a: number, b: number): number {
  const along = (at: number): number => Math.abs(channel(a, at) - channel(b, at));
  return Math.max(along(0), along(1), along(2));
}

interface Palette {
  readonly colours: readonly number[];
  readonly indexOf: ReadonlyMap<number, number>;
}

/** The commonest colours come first, so flat areas keep theirs, and only the edges of letters and lines move. */
function choosePalette(commonestFirst: readonly number[], tolerance: number): Palette | undefined {
  const colours: number[] = [];
  const indexOf = new Map<number, number>();
  for (const colour of commonestFirst) {
    const near = colours.findIndex((other) => distance(colour, other) <= tolerance);
    indexOf.set(colour, near >= 0 ? near : colours.push(colour) - 1);
    if (colours.length > PALETTE_SIZE) return undefined;
  }
  return { colours, indexOf };
}

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** A PNG of one byte a pixel, from opaque RGBA; undefined if the picture has too many colours for that. */
export function palettePng(rgba: Buffer, width: number, height: number): Buffer | undefined {
  // Most of a chart is runs of one colour, which need one look-up each.
  const runs: { colour: number; start: number; end: number }[] = [];
  const counts = new Map<number, number>();
  const colourAt = (pixel: number): number => rgba.readInt32LE(4 * pixel) & 0xffffff;
  for (let row = 0; row < height; row++) {
    for (let start = row * width, end = start, last = start + width; start < last; start = end) {
      const colour = colourAt(start);
      while (end < last && colourAt(end) === colour) end++;
      counts.set(colour, (counts.get(colour) ?? 0) + end - start);
      // Each row starts with a byte for its filter, which is none.
      runs.push({ colour, start: start + row + 1, end: end + row + 1 });
    }
  }
  const commonestFirst = [...counts].sort((a, b) => b[1] - a[1]).map(([colour]) => colour);
  let palette: Palette | undefined;
  for (const tolerance of TOLERANCES) palette ??= choosePalette(commonestFirst, tolerance);
  if (!palette) return undefined;
  const rows = new Uint8Array((width + 1) * height);
  for (const { colour, start, end } of runs) rows.fill(palette.indexOf.get(colour) ?? 0, start, end);
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, BIT_DEPTH, INDEXED_COLOUR, 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  return Buffer.concat([
    SIGNATURE,
    chunk("IHDR", header),
    chunk("PLTE", Uint8Array.from(palette.colours.flatMap((colour) => [0, 1, 2].map((at) => channel(colour, at))))),
    chunk("IDAT", deflateSync(rows)),
    chunk("IEND", new Uint8Array()),
  ]);
}
