import type { Schematic } from "../../analysis/explore/schematic.ts";
import type { Point } from "../../design/placement.ts";
import { chartView } from "../chart.ts";
import { type Drawing, drawingSpec, type Label, type Stroke } from "../drawing.ts";
import { formatNumber, type Provenance } from "../format.ts";
import { COLOURS } from "../theme.ts";
import type { NoteLookup, View } from "../view.ts";
import { extentOf, type Layout, type Link, layOutSchematic, type Tap, tapY } from "./layout.ts";
import { glyphOf } from "./symbols.ts";

export interface SchematicOptions {
  readonly title: string;
  readonly notes?: readonly string[];
  readonly provenance?: Provenance;
  /** Colours the highlighted path. */
  readonly isFailing?: boolean;
  /** The names of its pins, for the notes that are on a path and on no one part of it. */
  readonly pathPins?: readonly string[];
}

const PAGE_WIDTH = 900;
const TRACK_PITCH = 8;
const MARGIN = 20;
const STUB = 8;
/** A drawing is folded only where few enough wires cross the fold to follow them by letter. */
const MAX_FOLDED_WIRES = 8;

class Sheet {
  readonly strokes: Stroke[] = [];
  readonly dots: (Point & { colour: string })[] = [];
  readonly labels: Label[] = [];
}

const needsTrack = (link: Link): boolean => extentOf(link)[0] !== extentOf(link)[1];
const columnWidth = (layout: Layout, index: number): number =>
  Math.max(0, ...layout.columns[index].map(({ glyph }) => glyph?.width ?? 0));
const channelWidth = (layout: Layout, index: number): number =>
  (layout.channels[index].filter(needsTrack).length + 1) * TRACK_PITCH;

/** Splits the columns into rows that fit the page. */
function foldColumns(layout: Layout): number[][] {
  const widths = layout.columns.map((_, index) => columnWidth(layout, index) + channelWidth(layout, index));
  const rows: number[][] = [[]];
  let used = 0;
  widths.forEach((width, index) => {
    const crossing = layout.channels[index - 1]?.reduce((sum, { right }) => sum + right.length, 0) ?? 0;
    const rest = widths.slice(index).reduce((sum, next) => sum + next, 0);
    if (used + width > PAGE_WIDTH && used + rest > PAGE_WIDTH * 1.1 && crossing <= MAX_FOLDED_WIRES) {
      rows.push([]);
      used = 0;
    }
    rows[rows.length - 1].push(index);
    used += width;
  });
  return rows;
}

interface ChannelFrame {
  /** The middles of the columns on either side; at a fold there is none on the right. */
  readonly leftMiddle: number;
  readonly rightMiddle?: number;
  readonly from: number;
  readonly to: number;
  readonly shift: number;
}

type Pen = (net: number, isOnPath: boolean) => { colour: string; width: number };

function drawChannel(sheet: Sheet, links: readonly Link[], frame: ChannelFrame, pen: Pen): void {
  let track = frame.from;
  links.forEach((link, order) => {
    if (needsTrack(link)) track += TRACK_PITCH;
    const draw = (isOnPath: boolean, ...pairs: [number, number][]): void => {
      sheet.strokes.push({ points: pairs.map(([x, y]) => ({ x, y: y + frame.shift })), ...pen(link.net, isOnPath) });
    };
    // Two nets that swap heights would share a stretch of line: the first steps aside until the channel's end.
    const isBlocked = (tap: Tap): boolean =>
      links.slice(order + 1).some(({ left }) => left.some((other) => tapY(other) === tapY(tap)));
    const joinY = (tap: Tap): number => tapY(tap) + (link.right.includes(tap) && isBlocked(tap) ? TRACK_PITCH / 2 : 0);
    for (const tap of link.left) draw(tap.isOnPath, [frame.leftMiddle + tap.x, tapY(tap)], [track, tapY(tap)]);
    for (const tap of link.right) {
      const end = frame.rightMiddle === undefined ? frame.to + STUB : frame.rightMiddle + tap.x;
      const step: [number, number][] = isBlocked(tap)
        ? [
            [frame.to - 3, joinY(tap)],
            [frame.to - 3, tapY(tap)],
          ]
        : [];
      draw(tap.isOnPath, [track, joinY(tap)], ...step, [end, tapY(tap)]);
    }
    if (!needsTrack(link)) return;
    const taps = [...link.left, ...link.right];
    const heights = taps.map(joinY);
    const [top, bottom] = [Math.min(...heights), Math.max(...heights)];
    draw(false, [track, top], [track, bottom]);
    const onPath = taps.filter(({ isOnPath }) => isOnPath).map(joinY);
    if (onPath.length > 1) draw(true, [track, Math.min(...onPath)], [track, Math.max(...onPath)]);
    for (const y of new Set(heights)) {
      const ways = heights.filter((other) => other === y).length + Number(y > top) + Number(y < bottom);
      if (ways > 2)
        sheet.dots.push({
          x: track,
          y: y + frame.shift,
          colour: pen(link.net, onPath.length > 1 && onPath.includes(y)).colour,
        });
    }
  });
}

function drawParts(sheet: Sheet, layout: Layout, column: number, middle: number, shift: number): void {
  for (const { glyph, y } of layout.columns[column]) {
    if (!glyph) continue;
    const move = <Item extends Point>(item: Item): Item => ({ ...item, x: item.x + middle, y: item.y + y + shift });
    const stubs = [
      ...glyph.inputs.map((pin) => [pin, { x: pin.x - STUB, y: pin.y }]),
      ...glyph.outputs.map((pin) => [pin, { x: pin.x + STUB, y: pin.y }]),
    ];
    sheet.strokes.push(...stubs.map((line) => ({ points: line.map(move), colour: COLOURS.muted, width: 1 })));
    sheet.strokes.push(...glyph.strokes.map((stroke) => ({ ...stroke, points: stroke.points.map(move) })));
    sheet.labels.push(...glyph.labels.map(move));
  }
}

export function drawSchematic(schematic: Schematic, isFailing: boolean, lookUp?: NoteLookup): Drawing {
  const pathColour = isFailing ? COLOURS.failing : COLOURS.passing;
  const glyphs = schematic.parts.map((part) => {
    const pins = [...part.inputs, ...part.outputs].map(({ name }) => `${part.name}/${name}`);
    return glyphOf(part, pathColour, lookUp?.([part.name, ...pins, ...(part.followers ?? [])]).join("; "));
  });
  const layout = layOutSchematic(schematic, glyphs);
  const pen: Pen = (net, isOnPath) =>
    isOnPath || schematic.nets[net].isLit
      ? { colour: schematic.nets[net].isLit ? COLOURS.wire : pathColour, width: 2.2 }
      : { colour: schematic.nets[net].isClock ? COLOURS.clock : COLOURS.muted, width: 1.2 };
  const sheet = new Sheet();
  const letters = new Map<Tap, string>();
  let [width, height] = [0, 0];
  for (const row of foldColumns(layout)) {
    const last = row[row.length - 1];
    const leaving = layout.channels[last].flatMap(({ right }) => right);
    const reach = row
      .flatMap((column) => layout.columns[column])
      .flatMap(({ y, glyph }) => [y - (glyph?.above ?? 6), y + (glyph?.below ?? 6)]);
    const heights = [...reach, ...leaving.flatMap((tap) => [tapY(tap) - 6, tapY(tap) + 6])];
    const shift = height - Math.min(...heights, reach[0] ?? 0);
    let x = row[0] === 0 ? 0 : MARGIN + STUB;
    const mark = (tap: Tap, at: number, align: Label["align"]): void => {
      const count = letters.size;
      if (!letters.has(tap))
        letters.set(tap, String.fromCharCode(97 + (count % 26)).repeat(1 + Math.floor(count / 26)));
      sheet.labels.push({
        x: at,
        y: tapY(tap) + shift,
        text: letters.get(tap) ?? "",
        size: 10,
        align,
        colour: COLOURS.muted,
      });
    };
    for (const { net, right } of layout.channels[row[0] - 1] ?? []) {
      for (const tap of right) {
        const ends = [MARGIN, x + columnWidth(layout, row[0]) / 2 + tap.x];
        sheet.strokes.push({
          points: ends.map((end) => ({ x: end, y: tapY(tap) + shift })),
          ...pen(net, tap.isOnPath),
        });
        mark(tap, MARGIN - 4, "right");
      }
    }
    for (const column of row) {
      const from = x + columnWidth(layout, column);
      const to = from + channelWidth(layout, column);
      const rightMiddle = column === last ? undefined : to + columnWidth(layout, column + 1) / 2;
      drawParts(sheet, layout, column, (x + from) / 2, shift);
      drawChannel(sheet, layout.channels[column], { leftMiddle: (x + from) / 2, rightMiddle, from, to, shift }, pen);
      x = to;
    }
    for (const tap of leaving) mark(tap, x + STUB + 4, "left");
    width = Math.max(width, x + MARGIN + STUB);
    height = Math.max(...heights, reach[0] ?? 0) + shift + MARGIN;
  }
  return { width: Math.ceil(width), height: Math.ceil(height - MARGIN), ...sheet };
}

function schematicText({ parts, nets }: Schematic): string {
  const terminal = (part: number, pin: string): string =>
    parts[part].cell ? `${parts[part].name}${pin && "/"}${pin} (${parts[part].cell})` : parts[part].name;
  return nets
    .map(({ driver, loads }) => {
      const { delay, outputs, followers } = parts[driver.part];
      const isOnPath = loads.some((load) => load.isOnPath);
      const ends = loads.map(({ part, pin }) => terminal(part, parts[part].inputs[pin].name)).join(", ");
      const time = isOnPath && delay !== undefined ? ` ${formatNumber(delay)} ns` : "";
      return `${isOnPath ? "*" : " "} ${terminal(driver.part, outputs[driver.pin].name)}${followers ? ` and ${followers.length} more` : ""}${time} -> ${ends}`;
    })
    .join("\n");
}

export function schematicView(schematic: Schematic, options: SchematicOptions, lookUp?: NoteLookup): View {
  const pathNotes = lookUp?.(options.pathPins ?? []).map((note) => `✎ ${note}`) ?? [];
  const view = chartView({
    ...options,
    notes: [...(options.notes ?? []), ...pathNotes],
    spec: () => drawingSpec(drawSchematic(schematic, options.isFailing === true, lookUp)),
    text: () => schematicText(schematic),
  });
  return { ...view, withNotes: (notes) => schematicView(schematic, options, notes) };
}
