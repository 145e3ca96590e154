import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { quote } from "../../../lib/tcl/index.ts";
import { defined } from "../../support/defined.ts";
import { type Random, seededRandom } from "../../support/random.ts";
import { hasShared, hasTool, sharedPath } from "../../support/requirements.ts";
import { numbersOf, rowsOf } from "../../support/views.ts";
import { benches, byName } from "./support.ts";

const { file, bench, scratch } = benches();
const solve = (deck: string) =>
  bench(`read_supply_parasitics -spice ${file("grid.sp", deck)}; calculate_rail_voltage -static`);
const pairs = (text: string) =>
  new Map(
    [...text.matchAll(/^\s*(\w+)\s+(-?\d\.\d+e[-+]\d+)\s*$/gm)].map(([, node, volts]) => [
      node.toLowerCase(),
      Number(volts),
    ]),
  );

describe("a SPICE deck", () => {
  it("is read in its many spellings", () => {
    file("part.sp", "Rb mid Far R=2k $ two kilohms\n");
    const { rail } = solve(`V1 PAD gnd DC 1.5
L1 pad in 1n
r1 IN
* a comment between the parts of a line
+ mid 2K m=2 ; in parallel
.include "part.sp"
C1 far 0 1p
Iload far 0 PULSE(100uA 1m 0 1n)
.control
print all
.endc
.end
R9 this is never read`);
    expect(byName(rail.nodes(), "volts")).toEqual({
      pad: 1.5,
      in: 1.5,
      mid: expect.closeTo(1.4, 9),
      Far: expect.closeTo(1.2, 9),
    });
  });

  it("outdates the result of the deck before it", () => {
    const { tcl, seen } = solve("* one\nV1 a 0 1\nR1 a b 1\nI1 b 0 1m\n");
    tcl(`read_supply_parasitics -spice ${file("other.sp", "* two\nV1 a 0 1\nR1 a b 2\nI1 b 0 1m\n")}
      write_rail_data -type node_voltage ${quote(scratch.path("old.txt"))}`);
    expect(seen.warnings.join()).toContain("out of date, after changes to the SPICE deck");
  });

  it("warns when a resistive load makes one net of a supply and its ground", () => {
    const { rail, seen } = solve("* load\nV1 a 0 1\nV2 d 0 0\nR1 a b 1\nR2 b c 8\nR3 c d 1\n");
    expect(byName(rail.nodes(), "volts")).toMatchObject({ b: expect.closeTo(0.9, 9), c: expect.closeTo(0.1, 9) });
    expect(seen.warnings.join()).toMatch(/Resistors join the 0 V source V2 to one of 1 V/);
  });

  it.each([
    ["V1 a 0 1\nR1 a b 1\nR2 c d 1\nI1 d 0 1m", /singular: no voltage source feeds d/],
    ["V1 a 0 1\nV2 b 0 2\nR1 a b 0", /singular: V1 \(1 V\) and V2 \(2 V\) are shorted together at b/],
    ["V1 a 0 1\nR1 a b 1\nV2 b c 1\nV3 b c 2", /grid.sp:5: The grid is singular.*loop through b/],
    ["V1 a 0 1\nR1 a b -1", /grid.sp:3: "R1" has a negative resistance/],
    ["V1 a 0 1\nR1 a b {r}", /grid.sp:3: "R1" has "{r}"/],
    ["R1 a b 1\nX1 a b cell", /grid.sp:3: "X1" is not a resistor/],
  ])("is refused with the place: %j", (deck, error) => {
    expect(() => solve(`title\n${deck}\n`)).toThrow(error);
  });
});

/** A mesh with links, sources between nodes, loads to ground and pads of two voltages. */
function randomDeck(random: Random) {
  const [side, lines] = [3 + Math.floor(random() * 5), ["* random"]];
  const add = (...[kind, from, to, value]: (string | number)[]) =>
    lines.push(`${kind}${lines.length} ${from} ${to} ${value}`);
  const any = () => `n${Math.floor(random() * side)}_${Math.floor(random() * side)}`;
  for (let x = 0; x < side; x++) {
    for (let y = 0; y < side; y++) {
      // Only the edges along x may be sources, so that they form no loop.
      if (x > 0)
        add(
          ...(random() < 0.2
            ? ["V", `n${x - 1}_${y}`, `n${x}_${y}`, random() < 0.5 ? 0 : 0.01]
            : ["R", `n${x - 1}_${y}`, `n${x}_${y}`, 10 ** (random() * 3 - 1)]),
        );
      if (y > 0) add("R", `n${x}_${y - 1}`, `n${x}_${y}`, 10 ** (random() * 3 - 1));
      add("I", `n${x}_${y}`, random() < 0.8 ? 0 : "n0_0", random() * 1e-3);
    }
  }
  add("V", any(), 0, 1.2);
  add("V", 0, "pad", -1.1);
  add("R", "pad", any(), 0.5);
  add("R", any(), 0, 500);
  return `${lines.join("\n")}\n`;
}

describe.runIf(hasTool("ngspice"))("against ngspice", () => {
  it.each([1, 2, 3, 4, 5, 6])("random grid %i has the same voltages, and its sources carry its load", (seed) => {
    const deck = randomDeck(seededRandom(seed));
    const path = scratch.write("reference.sp", `${deck}.control\nset numdgt=12\nop\nprint all\nquit\n.endc\n.end\n`);
    const reference = pairs(execFileSync("ngspice", ["-b", path], { encoding: "utf8" }).replaceAll(" = ", " "));
    const { rail } = solve(deck);
    for (const { name, volts } of rowsOf(rail.nodes()))
      expect(volts, name).toBeCloseTo(defined(reference.get(name)), 9);
    expect(numbersOf(rail.taps(), "amperes").reduce((sum, each) => sum + each)).toBeCloseTo(
      rail.nets().get("load", 0),
      10,
    );
  });
});

describe.runIf(hasShared())("reference grids", () => {
  const rail = (...parts: string[]) => sharedPath("corpus", "rail", ...parts);
  const gcd = (name: string) => quote(rail("gcd-nangate45", name));
  const unzipped = (path: string) => gunzipSync(readFileSync(path)).toString();
  const TECHNOLOGY = `read_liberty ${gcd("Nangate45_typ.lib.gz")}; read_lef ${gcd("Nangate45.lef.gz")}`;

  it("ibmpg1 matches at every node within 1e-5 V", () => {
    const written = scratch.path("nodes.txt");
    bench(`read_supply_parasitics -spice ${quote(rail("ibmpg1", "ibmpg1.spice.gz"))}; calculate_rail_voltage -static
      write_rail_data -type node_voltage ${quote(written)}`);
    const [ours, reference] = [readFileSync(written, "utf8"), unzipped(rail("ibmpg1", "ibmpg1.solution.gz"))].map(
      pairs,
    );
    expect(ours.size).toBe(30_635);
    expect(
      [...ours].reduce((worst, [node, volts]) => Math.max(worst, Math.abs(volts - defined(reference.get(node)))), 0),
    ).toBeLessThan(1e-5);
  });

  it("gcd has PDNSim's worst drop and rise within 5%, and within 7% with our own power", () => {
    // A tap for each source of PDNSim's decks. Its VSS deck also ends the via at x = 40.07 on a source, with no wire between.
    const made = bench(`${TECHNOLOGY}; read_def ${gcd("gcd.def")}; read_sdc ${gcd("gcd.sdc")}
      foreach x {46.07 50.16} { create_taps -supply_net VDD -layer metal7 -point [list $x 53.115] }
      foreach x {30.07 38.07 40.07 46.07} { create_taps -supply_net VSS -layer metal7 -point [list $x 33.115] }
      calculate_rail_voltage -static -result own; check_supply_net_integrity`);
    const sinks = unzipped(rail("gcd-nangate45", "expected", "gcd_write_sp_test_vdd.spok.gz")).matchAll(
      /Sink for (\S+)\/VDD\n\S+ \S+ 0 DC (\S+)/g,
    );
    const powers = [...sinks].map(([, name, amperes]) => `CELL ${name} ${Number(amperes) * 1.1}`);
    made.tcl(
      `set_rail_power -import ${file("reference.txt", powers.join("\n"))}; calculate_rail_voltage -static -result theirs`,
    );
    const errors = (result: string) =>
      numbersOf(made.rail.nets({ result }), "worst").map((worst, at) => Math.abs(worst / [0.504e-3, 1.033e-3][at] - 1));
    expect(Math.max(...errors("theirs"))).toBeLessThan(0.05);
    expect(Math.max(...errors("own"))).toBeLessThan(0.07);
    // VSS is a tree: a cell's rise is the sum of each current times the resistance of the route that the two share.
    const sharedLength = (one: number, other: number) =>
      one * other > 0 ? Math.min(Math.abs(one), Math.abs(other)) : 0;
    const pins = rowsOf(made.rail.pins({ result: "theirs", nets: ["VSS"] }));
    const sharedOhms = (one: Record<string, number>, other: Record<string, number>) =>
      (3 / 4 + 3 / 10 + 3 / 10) / 2 +
      (sharedLength(one.y - 33.115, other.y - 33.115) * 0.21) / 0.48 +
      (Math.abs(one.y - other.y) < 0.01 ? 5 / 2 + (sharedLength(one.x - 40.07, other.x - 40.07) * 0.38) / 0.17 : 0);
    for (const pin of pins)
      expect(pin.drop).toBeCloseTo(
        pins.reduce((sum, other) => sum + other.amperes * sharedOhms(pin, other), 0),
        8,
      );
    expect(made.power.total().total / (125.826e-6 * 1.1)).toBeCloseTo(1, 1);
    expect(made.rail.faults().numRows()).toBe(0);
    const paths = byName(made.rail.pins(), "pathResistance");
    for (const { name, ohms } of rowsOf(made.rail.effectiveResistances()))
      expect(ohms).toBeLessThanOrEqual(paths[name] + 1e-9);
  });

  it("the broken grid has the two memories and the 28 shapes that PDNSim finds", () => {
    const made =
      bench(`${TECHNOLOGY}; read_lef ${gcd("fakeram45_64x32.lef")}; read_def ${gcd("check_power_grid_disconnected.def.gz")}
      create_taps -supply_net VDD -layer metal7 -point {100.62 83.5}; check_supply_net_integrity VDD`);
    const expected = readFileSync(rail("gcd-nangate45", "expected", "check_power_grid_disconnected.ok"), "utf8");
    const found = (pattern: RegExp) => [...expected.matchAll(pattern)].map((match) => match.slice(1).join(" ")).sort();
    const floating = (kind: string) => rowsOf(made.rail.faults()).filter((fault) => fault.kind.startsWith(kind));
    expect(
      floating("floating pin")
        .map(({ detail }) => detail)
        .sort(),
    ).toEqual(found(/Unconnected instance (\S+)/g));
    made.tcl(
      "check_supply_net_integrity VDD -dont_group_contiguous_floating_shapes -pg_pin_floating_connection_check maximal",
    );
    const boxes = floating("floating").map(({ x1, y1, x2, y2, layers }) =>
      [...[x1, y1, x2, y2].map((at) => at.toFixed(3)), layers].join(" "),
    );
    expect(boxes.sort()).toEqual(found(/at \((\S+)um, (\S+)um\) - \((\S+)um, (\S+)um\), layer: (\w+)/g));
  });
});
