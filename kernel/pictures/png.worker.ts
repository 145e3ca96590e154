import { createRequire } from "node:module";
import { parentPort } from "node:worker_threads";
import { Resvg } from "@resvg/resvg-js";
import * as vega from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import { palettePng } from "./palette.ts";
import type { Picture, PictureReply } from "./renderer.ts";

/** Pixels of the PNG per CSS pixel: sharp on most screens, at a size that a notebook can carry. */
const DENSITY = 1.5;
const LONGEST_SIDE = 4000;
/** In characters. With the chart's own data an output then stays under 1 MB. */
const LARGEST_PICTURE = 400_000;

const require = createRequire(import.meta.url);
const font = {
  fontFiles: ["SansCondensed", "SansCondensed-Bold", "SansMono"].map((face) =>
    require.resolve(`dejavu-fonts-ttf/ttf/DejaVu${face}.ttf`),
  ),
  loadSystemFonts: false,
  defaultFontFamily: "DejaVu Sans Condensed",
  sansSerifFamily: "DejaVu Sans Condensed",
  monospaceFamily: "DejaVu Sans Mono",
};

interface TextItem {
  readonly font?: string;
  readonly fontSize?: number;
  readonly fontWeight?: string | number;
  readonly limit?: number;
}

/** In ems, for the fonts above. */
function characterWidth(character: string): number {
  if (" !'(),-./:;I[]fijlrt|".includes(character)) return 0.33;
  if ("%@MWmw".includes(character) || character > "\u2000") return 0.88;
  return /[A-Z]/.test(character) ? 0.64 : 0.57;
}

/** With no canvas to measure on, Vega takes every letter for a wide one, and cuts labels that would fit. */
function textWidth({ font = "", fontSize = 11, fontWeight, limit }: TextItem, text: unknown): number {
  const characters = [...`${text ?? ""}`.trim()];
  const plain = characters.reduce((sum, character) => sum + characterWidth(character), 0);
  const isBold = fontWeight === "bold" || Number(fontWeight) >= 600;
  const ems = font.includes("mono") ? 0.61 * characters.length : plain * (isBold ? 1.14 : 1);
  return Math.min(ems * fontSize, limit && limit > 0 ? limit : Infinity);
}

(vega as unknown as { textMetrics: { width: typeof textWidth } }).textMetrics.width = textWidth;

/** A chart's own bytes only: drawing it must not read files or the network. */
async function toSvg(chart: TopLevelSpec): Promise<string> {
  let refused: string | undefined;
  const refuse = (uri: string): Promise<never> => Promise.reject(new Error((refused = `it refers to ${uri}`)));
  const sanitize = async (uri: string, { context }: { context?: string } = {}): Promise<{ href: string }> =>
    uri.startsWith("data:") || context === "href" ? { href: uri } : refuse(uri);
  const loader = { load: refuse, http: refuse, file: refuse, sanitize } as vega.Loader;
  const logger = vega.logger(vega.None);
  const view = new vega.View(vega.parse(compile(chart, { logger }).spec), { renderer: "none", loader, logger });
  try {
    const svg = await view.toSVG();
    if (refused) throw new Error(refused);
    return svg;
  } finally {
    view.finalize();
  }
}

function toPicture(svg: string, wantedZoom: number): Picture {
  const [width, height] = ["width", "height"].map((side) => Number(new RegExp(` ${side}="([\\d.]+)"`).exec(svg)?.[1]));
  const zoom = Math.min(wantedZoom, LONGEST_SIDE / Math.max(width, height));
  const image = new Resvg(svg, { font, background: "white", fitTo: { mode: "zoom", value: zoom } }).render();
  const base64 = (palettePng(image.pixels, image.width, image.height) ?? image.asPng()).toString("base64");
  return base64.length > LARGEST_PICTURE ? toPicture(svg, zoom / 1.5) : { base64, width, height };
}

parentPort?.on("message", async (chart: TopLevelSpec) => {
  const reply: PictureReply = await toSvg(chart)
    .then((svg) => ({ picture: toPicture(svg, DENSITY) }))
    .catch((error: Error) => ({ problem: error.message }));
  parentPort?.postMessage(reply);
});
