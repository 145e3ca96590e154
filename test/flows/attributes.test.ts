import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { attributeEdits } from "../../lib/flows/rtl/rewrite.ts";
import { parseSynthesisConstraints } from "../../lib/flows/rtl/scoped-attributes.ts";
import { applyEdits, tokenize } from "../../lib/flows/rtl/tokens.ts";
import { defined } from "../support/defined.ts";

function rewritten(text: string) {
  const ignored: string[] = [];
  const result = applyEdits(
    text,
    attributeEdits(tokenize(text), (setting, _, line) => ignored.push(`${line} ${setting}`)),
  );
  return {
    result,
    ignored,
    code: result
      .replace(/\/\*.*?\*\/|\/\/.*/gs, "")
      .replace(/\s+/g, " ")
      .replace(/ ([;,)])/g, "$1")
      .trim(),
  };
}

describe("synthesis attributes", () => {
  it.each([
    [
      'reg [7:0] m [0:3] /* synthesis syn_ramstyle = "distributed_ram" */;',
      '(* ram_style = "distributed" *) reg [7:0] m [0:3];',
    ],
    [
      'reg m [0:3] /* synthesis syn_ramstyle="block_ram,no_rw_check" */;',
      '(* ram_style = "block", no_rw_check = 1 *) reg m [0:3];',
    ],
    [
      "wire [1:0] a, b /* synthesis syn_keep=1 */, c = {x, y};",
      "wire [1:0] a; (* keep = 1 *) wire [1:0] b; wire [1:0] c = {x, y};",
    ],
    ["wire a; // synthesis syn_keep", "(* keep = 1 *) wire a;"],
    [
      "module m (input a, b /* synthesis syn_keep=1 */, output c);",
      "module m (input a, (* keep = 1 *) input b, output c);",
    ],
    ["module m (input a) /* synthesis syn_black_box */;", "(* blackbox = 1 *) module m (input a);"],
    [
      "begin : g sub #(.W(2)) u (.a(a), .b(b)) /* synthesis syn_noprune=1 */; end",
      "begin : g (* keep = 1 *) sub #(.W(2)) u (.a(a), .b(b)); end",
    ],
    [
      '(* syn_encoding = "onehot", mine *) reg [1:0] s; always @(*) x = y;',
      '(* fsm_encoding = "one-hot", mine *) reg [1:0] s; always @(*) x = y;',
    ],
    ["wire a /* synthesis syn_keep=0 */; // synthesis is fun", "wire a;"],
  ])("translates %s", (text, expected) => {
    expect(rewritten(text)).toMatchObject({ code: expected, ignored: [] });
  });

  it("reports those with no effect, at their line", () => {
    const text =
      'reg a /* synthesis syn_maxfan=4 */;\nreg b /* synthesis syn_radhardlevel="tmr" */;\nassign c = d /* synthesis syn_keep=1 */;';
    expect(rewritten(text).ignored).toEqual(["1 syn_maxfan=4", '2 syn_radhardlevel="tmr"', "3 keep = 1"]);
  });

  it("gives Yosys the pragma prefix in its own spelling", () => {
    expect(rewritten("// pragma translate_off").result).toBe("// synthesis translate_off");
  });

  it("never moves a line, whatever the text", () => {
    const piece = fc.constantFrom(
      "reg",
      "input",
      "a",
      ",",
      ";",
      "(",
      ")",
      "[",
      "\n",
      "begin",
      ":",
      "`ifdef X",
      '"',
      "/* synthesis\nsyn_keep=1 */",
      "(* syn_keep\n*)",
      "/*",
    );
    const property = fc.property(fc.array(piece, { maxLength: 20 }), (pieces) => {
      const text = pieces.join(" ");
      expect(rewritten(text).result.split("\n").length).toBe(text.split("\n").length);
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });

  it("reads a constraint file as the vendor's examples write it", () => {
    const warnings: (number | undefined)[] = [];
    const text = 'INS " u1/ram " syn_ramstyle=registers // why\nGLOBAL syn_dspstyle=logic;\nNet "n" syn_maxfan=3;';
    expect(
      parseSynthesisConstraints(text, "x.gsc", (warning) => warnings.push(defined(warning.location).line)),
    ).toMatchObject([
      { path: "u1/ram", attributes: { ram_style: "logic" } },
      { path: undefined, attributes: { edgewise_multiplier: "logic" } },
    ]);
    expect(warnings).toEqual([3]);
    expect(() => parseSynthesisConstraints('\nINS "a !b" syn_keep=1', "x.gsc", () => {})).toThrow(/x.gsc:2/);
  });
});
