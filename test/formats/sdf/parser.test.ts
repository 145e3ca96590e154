import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { SdfPort, SdfValues } from "../../../lib/formats/sdf/entries.ts";
import { parseSdf } from "../../../lib/formats/sdf/parser.ts";
import { InputError } from "../../../lib/support/errors.ts";

const SAMPLE = `// before the start
(DELAYFILE (SDFVERSION "3.0") (DESIGN "top") (DIVIDER /) (VOLTAGE 1.2::1.0) (TIMESCALE 100 ps)
  /* a (comment) */
  (CELL (CELLTYPE "top") (INSTANCE)
    (DELAY (ABSOLUTE (INTERCONNECT a\\/b\\[1\\]/Q u/D[3] (1:2:3) ()) (PORT u/E (::-4e1)))))
  (cell (celltype "X") (instance a\\/b\\[1\\])
    (DELAY (INCREMENT (COND "name" (A == 1'b1) && !B (IOPATH (posedge C) Q (RETAIN (1)) ((5) (6))))) (ABSOLUTE))
    (TIMINGCHECK (SETUPHOLD (COND ~R (negedge D)) (01 C) (7) (-8) (SCOND E)) (WIDTH (COND R C) (9)) (NOCHANGE A B (1) (1)))))
`;

function entriesOf(text: string, size = text.length + 1) {
  const bytes = Buffer.from(text);
  const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
    bytes.subarray(at * size, (at + 1) * size),
  );
  const entries: string[] = [];
  const figures = ({ fields, count }: SdfValues) =>
    [...fields.subarray(0, count * 3)].map((value) => (Number.isNaN(value) ? "-" : +value.toFixed(6))).join();
  const port = ({ name, edge, condition }: SdfPort) => `${name}/${edge}/${condition}`;
  parseSdf(chunks, "x.sdf", {
    cell: (type, instance, _, line) => entries.push(`${line} cell ${type} ${instance}`),
    path: (from, to, _, values) => entries.push(`path ${port(from)} ${to} ${figures(values)} ${values.isIncrement}`),
    device: () => entries.push("device"),
    wire: (driver, load, values) => entries.push(`wire ${driver} ${load} ${figures(values)}`),
    check: (kind, data, reference, values, at) =>
      entries.push(`${kind} ${port(data)} ${port(reference)} ${+values.fields[at * 3].toFixed(6)}`),
    skipped: (keyword, line) => entries.push(`${line} skipped ${keyword}`),
  });
  return entries;
}

describe("the SDF parser", () => {
  it("reads escapes, empty fields, conditions and the time scale", () => {
    expect(entriesOf(SAMPLE)).toEqual([
      "4 cell top ",
      "wire a\\/b\\[1\\]/Q u/D[3] 0.1,0.2,0.3,-,-,-",
      "wire undefined u/E -,-,-4",
      "6 cell X a\\/b\\[1\\]",
      "path C/0/(A==1'b1)&&!B Q 0.5,0.5,0.5 true",
      "setup D/1/~R C/0/undefined 0.7",
      "hold D/1/~R C/0/undefined -0.8",
      "pulse_width C/undefined/R C/undefined/R 0.9",
      "8 skipped NOCHANGE",
    ]);
  });

  it("gives the same wherever the blocks are cut", () => {
    for (let size = 1; size < 40; size++) expect(entriesOf(SAMPLE, size)).toEqual(entriesOf(SAMPLE));
  });

  it("refuses every truncation", () => {
    for (let length = 0; length < SAMPLE.trimEnd().length; length++)
      expect(() => entriesOf(SAMPLE.slice(0, length))).toThrow(/^x\.sdf:\d+: /);
  });

  it.each([
    ["(1:2:3)", "(1:2)", /x.sdf:5: Expected the second colon/],
    ["(1:2:3)", "(1:fast:3)", /x.sdf:5: Expected a number, but found "fast"/],
    ["(7) (-8)", "(7)", /x.sdf:8: Expected a value/],
    ["100 ps", "3 weeks", /x.sdf:2: The time scale/],
    ["(PORT", "(PROT", /x.sdf:5: Expected IOPATH/],
  ])("names the fault where %s becomes %s", (good, bad, message) => {
    expect(() => entriesOf(SAMPLE.replace(good, bad))).toThrow(message);
  });

  it("meets any mutation with a result or a placed error", () => {
    const edit = fc.tuple(
      fc.nat(SAMPLE.length),
      fc.nat(6),
      fc.constantFrom("", "(", ")", '"', "\\", ":", "/*", "\0", "é", "1e999"),
    );
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
      try {
        entriesOf(edits.reduce((text, [at, length, put]) => text.slice(0, at) + put + text.slice(at + length), SAMPLE));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect((error as InputError).diagnostic.location).toEqual({ file: "x.sdf", line: expect.any(Number) });
      }
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
