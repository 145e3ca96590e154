import { describe, expect, it } from "vitest";
import { parseDef } from "../../../lib/formats/def/reader.ts";
import { textSource } from "../../../lib/formats/input/line-window.ts";
import { parseLef } from "../../../lib/formats/lef/reader.ts";
import type { Diagnostic } from "../../../lib/support/errors.ts";
import { silentMonitor } from "../../../lib/support/monitor.ts";
import { NamePool } from "../../../lib/support/name-pool.ts";
import { defined } from "../../support/defined.ts";

const technology = parseLef(
  textSource("a.lef", "LAYER m1 TYPE ROUTING ; END m1 LAYER v1 TYPE CUT ; END v1 LAYER m2 TYPE ROUTING ; END m2"),
);
const wrap = (body: string) =>
  `DIVIDERCHAR "|" ; BUSBITCHARS "<>" ;\nDESIGN top ;\nUNITS DISTANCE MICRONS 100 ;\n${body}\nEND DESIGN\n`;
const read = (body: string, options = {}) => parseDef(textSource("a.def", wrap(body)), { technology, ...options });

describe("DEF", () => {
  it("takes a polygon die, exponents, other dividers and unplaced components", () => {
    const { outline, components, names } = read(`
      DIEAREA ( 0 0 ) ( 1e3 0 ) ( * 500 ) ( 500 * ) ( * 1000 ) ( 0 * ) ;
      BLOCKAGES 1 ; - LAYER m1 RECT ( 0 0 ) ( 1 1 ) ; END BLOCKAGES
      COMPONENTS 2 ; - u|r\\<1\\> FF + SOURCE DIST + PROPERTY p "a ; b" + FIXED ( -50 2.5e2 ) FW; - v FF + UNPLACED ; END COMPONENTS`);
    expect(outline.map(({ x, y }) => `${x},${y}`).join(" ")).toBe("0,0 10,0 10,5 5,5 5,10 0,10");
    expect([names.text(components.name[0]), components.x[0], components.y[0], components.orientation[0]]).toEqual([
      "u/r<1>",
      -0.5,
      2.5,
      5,
    ]);
    expect(components.x[1]).toBeNaN();
  });

  it("reads supply wires, follows them through vias, and turns the shapes of pins", () => {
    const { specialNets, pins } = read(`
      VIAS 1 ; - v + RECT m1 ( -10 -10 ) ( 10 10 ) + RECT v1 ( -10 -10 ) ( 10 10 ) + RECT m2 ( -10 -10 ) ( 10 10 ) ; END VIAS
      PINS 1 ; - VDD + NET VDD + SPECIAL + USE POWER + PORT + LAYER m2 ( 0 0 ) ( 200 100 ) + FIXED ( 1000 1000 ) W ; END PINS
      SPECIALNETS 1 ; - VDD ( * VDD ) + USE POWER + VOLTAGE 1100
        + ROUTED m1 20 + SHAPE STRIPE ( 0 0 10 ) ( 300 * ) v ( * 400 )
        NEW m1 0 ( 0 0 ) v DO 2 BY 1 STEP 100 0 + RECT m2 ( 0 0 ) ( 100 100 ) ; END SPECIALNETS`);
    const { wires, vias, shapes, voltage } = defined(specialNets.get("VDD"));
    expect(wires).toMatchObject([
      { layer: "m1", width: 0.2, fromX: 0, toX: 3, toY: 0, fromExtension: 0.1, role: "stripe" },
      { layer: "m2", fromX: 3, toX: 3, toY: 4 },
    ]);
    expect([vias.map(({ x }) => x), shapes.length, voltage]).toEqual([[3, 0, 1], 1, 1.1]);
    expect(pins[0].shapes).toEqual([{ layer: "m2", x1: 9, y1: 10, x2: 10, y2: 12 }]);
  });

  it("tells a bit of a bus from a name that only ends in brackets", () => {
    const pins =
      "PINS 3 ; - d<0> + NET d<0> + DIRECTION INPUT ; - d<1> + NET d<1> + DIRECTION INPUT ; - e\\<0\\> + NET e + DIRECTION OUTPUT ; END PINS";
    const { module } = read(`${pins} NETS 0 ; END NETS`, { netlistNames: new NamePool() });
    expect(defined(module).ports.map(({ name, indices }) => [name, indices])).toEqual([
      ["d", [1, 0]],
      ["e<0>", undefined],
    ]);
  });

  it("warns of a count that is wrong", () => {
    const warnings: string[] = [];
    read("COMPONENTS 2 ; - a X ; END COMPONENTS", {
      monitor: { ...silentMonitor, warn: ({ message }: Diagnostic) => warnings.push(message) },
    });
    expect(warnings).toEqual(["COMPONENTS announces 2 but lists 1."]);
  });

  it("refuses what would give a wrong netlist", () => {
    const asNetlist = (body: string) => () => read(body, { netlistNames: new NamePool() });
    expect(asNetlist("NETS 1 ;\n- n ( ghost A ) ; END NETS")).toThrow(/a\.def:5: Net n connects to ghost/);
    expect(asNetlist("COMPONENTS 0 ; END COMPONENTS")).toThrow(/no NETS/);
    expect(asNetlist("COMPONENTS 2 ; - a X\n- b X ; END COMPONENTS")).toThrow(/a\.def:5: .*no semicolon/);
    expect(() => parseDef(textSource("a.def", wrap("").replace("END DESIGN", "")))).toThrow(/truncated/);
  });
});
