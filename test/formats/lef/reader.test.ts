import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Box } from "../../../lib/design/placement.ts";
import { parseDef } from "../../../lib/formats/def/reader.ts";
import { textSource } from "../../../lib/formats/input/line-window.ts";
import { ORIENTATIONS, placeMacroShape, polygonShapes } from "../../../lib/formats/lef/geometry.ts";
import { parseLef } from "../../../lib/formats/lef/reader.ts";
import { InputError } from "../../../lib/support/errors.ts";
import { NamePool } from "../../../lib/support/name-pool.ts";
import { defined } from "../../support/defined.ts";
import { fixture } from "../../support/tiny-design.ts";

const LEF = `
VERSION 5.4 ; NAMESCASESENSITIVE ON; # obsolete
PROPERTYDEFINITIONS LAYER LEF58_TYPE STRING ; END PROPERTYDEFINITIONS
LAYER m1
  TYPE ROUTING ; WIDTH 1e-1 ; SPACING 0.2 ; SPACING 0.05 ENDOFLINE 0.1 WITHIN 0.1 ;
  PROPERTY LEF58_SPACING "
    SPACING 1 ; END m1 # no comment
  " ;
  RESISTANCE RPERSQ 0.5 ;
  ACCURRENTDENSITY RMS FREQUENCY 1 100 ; WIDTH 0.4 0.8 ; TABLEENTRIES 4 3 2 1 ;
  DCCURRENTDENSITY AVERAGE 2.5 ;
END m1
LAYER v1 TYPE CUT ; RESISTANCE 4 ; END v1
LAYER m2 TYPE ROUTING ; SPACINGTABLE PARALLELRUNLENGTH 0 1 WIDTH 0 0.07 0.07 WIDTH 1 0.07 0.5 ; END m2
VIA v12 DEFAULT VIARULE rule ; CUTSIZE 1 1 ; LAYERS m1 v1 m2 ; CUTSPACING 1 1 ; ENCLOSURE 0.5 0 0 0.5 ; ROWCOL 1 2 ; END v12
VIARULE rule GENERATE LAYER v1 ; RECT -0.5 -0.5 0.5 0.5 ; SPACING 2 BY 2 ; END rule
NONDEFAULTRULE wide LAYER m1 WIDTH 1 ; END m1 END wide
NONDEFAULTRULE bare HARDSPACING ; END
MACRO ram
  CLASS BLOCK ; ORIGIN 1 2 ; SIZE 10 BY 20 ;
  PIN d\\[0\\] DIRECTION INPUT ; PORT LAYER m1 ; RECT MASK 1 -1 -2 0 0 ; RECT ITERATE 0 0 1 1 DO 2 BY 1 STEP 3 0 ; END END d\\[0\\]
  OBS LAYER m1 ; RECT 0 0 1 1 ; END
END ram
`;

const read = (text: string) => parseLef(textSource("a.lef", text));
const corners = ({ x1, y1, x2, y2 }: Box) => [x1, y1, x2, y2].map((value) => value + 0);

describe("LEF", () => {
  const { layers, vias, viaRules, macros } = read(LEF);

  it("reads layers in our units, past rules that it does not use", () => {
    expect(layers.get("m1")).toMatchObject({ width: 0.1, spacing: 0.2, resistance: 0.0005 });
    expect(defined(layers.get("m1")).currentLimits).toEqual([
      { kind: "rms", frequencies: [1e6, 1e8], sizes: [0.4, 0.8], values: [0.004, 0.003, 0.002, 0.001] },
      { kind: "dc", frequencies: [], sizes: [], values: [0.0025] },
    ]);
    expect([defined(layers.get("v1")).resistance, defined(layers.get("m2")).spacing]).toEqual([0.004, 0.07]);
  });

  it("works out the cuts and metals of a generated via", () => {
    // Two cuts of 1 with a gap of 1 span 3 by 1.
    expect(defined(vias.get("v12")).shapes.map(corners)).toEqual([
      [-2, -0.5, 2, 0.5],
      [-1.5, -0.5, -0.5, 0.5],
      [0.5, -0.5, 1.5, 0.5],
      [-1.5, -1, 1.5, 1],
    ]);
    expect(defined(viaRules.get("rule")).layers[0].spacing).toEqual([2, 2]);
  });

  it("moves a macro's shapes by its origin", () => {
    expect(defined(defined(macros.get("ram")).pins.get("d[0]")).ports[0].map(corners)).toEqual([
      [0, 0, 1, 2],
      [1, 2, 2, 3],
      [4, 2, 5, 3],
    ]);
  });

  it.each([
    ["N", [0, 0, 2, 1]],
    ["S", [8, 3, 10, 4]],
    ["FN", [8, 0, 10, 1]],
    ["FS", [0, 3, 2, 4]],
    ["W", [3, 0, 4, 2]],
    ["E", [0, 8, 1, 10]],
    ["FW", [0, 0, 1, 2]],
    ["FE", [3, 8, 4, 10]],
  ] as const)("puts the lower left 2 by 1 of a 10 by 4 macro in its place under %s", (name, expected) => {
    const shape = { layer: "m1", x1: 0, y1: 0, x2: 2, y2: 1 };
    expect(corners(placeMacroShape(shape, { width: 10, height: 4 }, 0, 0, ORIENTATIONS.indexOf(name)))).toEqual(
      expected,
    );
  });

  it("cuts an L into two rectangles", () => {
    expect(polygonShapes("m1", [0, 0, 3, 0, 3, 1, 1, 1, 1, 2, 0, 2]).map(corners)).toEqual([
      [0, 0, 3, 1],
      [0, 1, 1, 2],
    ]);
  });

  it("says where a file is cut short or wrong", () => {
    expect(() => read("MACRO a\n SIZE 1 BY 1 ;\n")).toThrow(/a\.lef:2: The file ends/);
    expect(() => read("MACRO a\n SIZE x BY 1 ;\nEND a")).toThrow(/a\.lef:2: Expected a number but found "x"/);
    expect(() => read("VERSION 5.8 ;\nDESIGN top ;\n")).toThrow(/read_def/);
  });
});

describe.each([
  ["LEF", LEF, read],
  [
    "DEF",
    readFileSync(fixture("tiny.def"), "utf8"),
    (text) => parseDef(textSource("a.def", text), { netlistNames: new NamePool() }),
  ],
])("damaged %s", (_, text, parse) => {
  it("is read, or refused with a file and a line", () => {
    const words = text.split(" ");
    const junk = fc.constantFrom(
      "",
      ";",
      '"',
      "(",
      ")",
      "+",
      "-",
      "*",
      "END",
      "1e99",
      "-5",
      "\\",
      "#",
      "\n",
      "DO",
      ...words,
    );
    const edits = fc.array(fc.tuple(fc.nat(words.length - 1), junk), { maxLength: 4 });
    fc.assert(
      fc.property(edits, fc.nat(2 * text.length), (changes, length) => {
        const damaged = Object.assign([...words], Object.fromEntries(changes))
          .join(" ")
          .slice(0, length);
        try {
          parse(damaged);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          expect((error as Error).message).toMatch(/^a\.(lef|def):\d+: /);
        }
      }),
      { seed: 1, numRuns: 600 },
    );
  });
});
