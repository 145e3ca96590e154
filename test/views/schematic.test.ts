import fc from "fast-check";
import { expect, it } from "vitest";
import { layOutSchematic, tapY } from "../../lib/views/schematic/layout.ts";
import { glyphOf } from "../../lib/views/schematic/symbols.ts";
import { defined } from "../support/defined.ts";

const pin = (name: string) => ({ name, isClock: false, isLit: false });

/** Two-input gates wired at random, loops included: `sources` has the driver of each input in turn. */
function circuit(sources: number[]) {
  const count = sources.length >> 1;
  const parts = Array.from({ length: count }, (_, at) => ({
    name: `g${at}`,
    cell: "G",
    symbol: "and" as const,
    isInverting: false,
    isRegister: false,
    isOnPath: false,
    isLit: false,
    inputs: [pin("A"), pin("B")],
    outputs: [pin("Y")],
  }));
  const inputs = sources
    .slice(0, 2 * count)
    .map((source, at) => ({ source: source % count, part: at >> 1, pin: at % 2, isOnPath: false }));
  const nets = parts.map((_, part) => ({
    isClock: false,
    isLit: false,
    driver: { part, pin: 0 },
    loads: inputs.filter(({ source }) => source === part),
  }));
  return { parts, nets: nets.filter(({ loads }) => loads.length > 0) };
}

it("lays out any circuit with no overlap, and with each net joining exactly its own pins", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(50), { minLength: 2, maxLength: 30, size: "max" }), (sources) => {
      const schematic = circuit(sources);
      const glyphs = schematic.parts.map((part) => glyphOf(part, "red"));
      const { columns, channels } = layOutSchematic(schematic, glyphs);
      for (const column of columns) {
        for (const [at, slot] of column.slice(1).entries()) {
          expect(slot.y - (slot.glyph?.above ?? 0)).toBeGreaterThan(column[at].y + (column[at].glyph?.below ?? 0));
        }
      }
      for (const [net, { driver, loads }] of schematic.nets.entries()) {
        const links = channels.flat().filter((link) => link.net === net);
        const ends = links.flatMap(({ left, right }) => [...left, ...right]).filter(({ slot }) => slot.glyph);
        const expected = [[driver.part, 0], ...loads.map(({ part, pin }) => [part, glyphs[part].inputs[pin].y])];
        expect(ends.map(({ slot, y }) => [glyphs.indexOf(defined(slot.glyph)), y]).sort()).toEqual(expected.sort());
        // Each stretch hands over to the next by a lane.
        for (const [at, link] of links.slice(1).entries()) {
          expect(link.left.filter(({ slot }) => !slot.glyph).map(tapY)).toEqual(
            links[at].right.filter(({ slot }) => !slot.glyph).map(tapY),
          );
        }
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});
