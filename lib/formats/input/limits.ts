/** Far above real use: past these a file is refused quickly instead of exhausting the machine. */
export const INPUT_LIMITS = {
  /** A file that is held whole as text. */
  textBytes: 500 * 2 ** 20,
  /** A file that is held whole as bytes. */
  wholeBytes: 2000 * 2 ** 20,
  lineBytes: 256 * 2 ** 20,
  /** Design files shrink 5 to 50 times; deflate's own bound, which only padding reaches, is 1032. */
  gzipRatio: 300,
  /** Any ratio is allowed up to this size. */
  gzipFreeBytes: 64 * 2 ** 20,
  /** Of Liberty groups, Verilog concatenations and Boolean functions. */
  nesting: 200,
  busBits: 2 ** 20,
  /** A few words can stand for a million bits, so the bits that a Verilog file's buses expand to are counted. */
  expandedBits: { free: 2 ** 25, perLine: 2 ** 10, perDeclaredBit: 16 },
  /** Likewise the shapes that arrays and vias of LEF and DEF expand to. */
  expandedShapes: { free: 2_000_000, perLine: 100 },
  libraryBusBits: 2 ** 16,
  pinsPerCell: 2 ** 18,
  /** With its checks. Two wide buses joined all to all make many. */
  arcsPerCell: 2_000_000,
  /** After the hierarchy is expanded. */
  pins: 200_000_000,
} as const;

export function megabytes(bytes: number): string {
  return `${Math.round(bytes / 2 ** 20)} MB`;
}
