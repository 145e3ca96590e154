import { Resvg } from "@resvg/resvg-js";
import { expect, it } from "vitest";
import { palettePng } from "../../kernel/pictures/palette.ts";

const SIDE = 64;

function picture(colourAt: (x: number, y: number) => number[]): Buffer {
  const pixels = Array.from({ length: SIDE * SIDE }, (_, at) => [...colourAt(at % SIDE, Math.floor(at / SIDE)), 255]);
  return Buffer.from(pixels.flat());
}

/** By resvg's own reader. */
function decoded(png: Buffer | undefined): Buffer {
  const size = `width="${SIDE}" height="${SIDE}"`;
  const image = `<image ${size} image-rendering="optimizeSpeed" href="data:image/png;base64,${png?.toString("base64")}"/>`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" ${size}>${image}</svg>`;
  return new Resvg(svg, { font: { loadSystemFonts: false } }).render().pixels;
}

it("keeps a picture of a few colours exactly", () => {
  const pixels = picture((x, y) => (x < y ? [213, 94, 0] : [255, 255, 255]));
  expect(decoded(palettePng(pixels, SIDE, SIDE)).equals(pixels)).toBe(true);
});

it("moves no channel by more than 10 in a picture of 4,096 colours", () => {
  const pixels = picture((x, y) => [2 * x, y, 200]);
  const errors = [...decoded(palettePng(pixels, SIDE, SIDE))].map((value, at) => Math.abs(value - pixels[at]));
  expect(Math.max(...errors)).toBeLessThanOrEqual(10);
});

it("declines a picture whose colours fill the whole cube", () => {
  const pixels = picture((x, y) => [32 * (x % 8), 32 * (x >> 3), 4 * y]);
  expect(palettePng(pixels, SIDE, SIDE)).toBeUndefined();
});
