import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { placementSlot } from "../../../lib/session/placement.ts";
import { LATE } from "../../../lib/support/edges.ts";
import { defined } from "../../support/defined.ts";
import { hasShared, sharedPath } from "../../support/requirements.ts";
import { SMALL_CELLS } from "../../support/small-cells.ts";
import { suiteScratch } from "../../support/suite-scratch.ts";
import { testWorkspace } from "../../support/workspace.ts";

const scratch = suiteScratch();

const cell = (type: string, connections: object, more = {}) => ({ type, connections, ...more });
const DESIGN = {
  modules: {
    inner: {
      ports: { a: { direction: "input", bits: [2, 3], offset: 4, upto: 1 }, y: { direction: "output", bits: [4] } },
      cells: {
        g: cell(
          "NAND",
          { A: [2], B: [3], Y: [4] },
          { attributes: { src: "inner.v:3.1-3.9" }, parameters: { MODE: "01 ", INIT: "0110" } },
        ),
      },
    },
    top: {
      attributes: { top: "00000000000000000000000000000001" },
      ports: { clk: { direction: "input", bits: [2] }, q: { direction: "output", bits: [3, "0"] } },
      cells: { r: cell("DFF", { CK: [2], D: [4], Q: [3] }), u: cell("inner", { a: [3, "1"], y: [4] }) },
      netnames: { $auto$1: { hide_name: 1, bits: [4] }, next: { bits: [4] }, state: { bits: [3] } },
    },
  },
};
const TEXT = JSON.stringify(DESIGN, undefined, 1);

function loaded(text: string) {
  const bench = testWorkspace();
  bench.tcl(`read_liberty {${scratch.write("cells.lib", SMALL_CELLS)}}; read_json {${scratch.write("x.json", text)}}`);
  return bench;
}

describe("read_json", () => {
  it("keeps hierarchy, bit order, aliases, places and parameters", () => {
    const { tcl, session } = loaded(TEXT);
    const { netlist } = session;
    tcl("create_clock -period 10 clk");
    expect(session.timing().totals(LATE).worstSlack).toBeCloseTo(10 - 0.3 - 2 - 0.7, 5);
    // The first bit of [4:5] is its last index.
    expect(netlist.netName(netlist.pinNet[netlist.findPin("u/g/A")])).toBe("u/a[5]");
    expect(netlist.netRoot[netlist.findNet("state")]).toBe(netlist.netRoot[netlist.findNet("q[0]")]);
    expect(netlist.netName(netlist.pinNet[netlist.findPin("r/D")])).toBe("next");
    expect(tcl("get_property [get_cells u/g] src")).toBe("inner.v:3.1-3.9");
    expect([...netlist.parametersOf(netlist.findInstance("u/g"))]).toEqual([
      ["MODE", "01"],
      ["INIT", "4'h6"],
    ]);
  });

  it("places an older nextpnr's cells, and warns that nothing times them", () => {
    const slice = cell("SLICE", { A: [2], F: [3] }, { attributes: { NEXTPNR_BEL: "R21C7_SLICE5" } });
    const { session, seen } = loaded(JSON.stringify({ modules: { top: { settings: {}, cells: { slice } } } }));
    const { x, y } = defined(session.get(placementSlot));
    expect([x[1], y[1]]).toEqual([6, 20]);
    expect(seen.warnings).toEqual([expect.stringContaining("nothing gives delays for SLICE")]);
  });

  it.each([
    [TEXT.slice(0, -9), /x.json:\d+: The JSON ends early/],
    [TEXT.replace('"ports"', "ports"), /x.json:4: The JSON is malformed/],
    [TEXT.replace('"type": "DFF"', '"kind": "DFF"'), /x.json:\d\d: r in top needs a type/],
    [TEXT.replace('"NAND"', '"$add"'), /has not been mapped/],
    ["[]", /no "modules"/],
  ])("refuses a broken file and keeps the design (%#)", (text, message) => {
    const { tcl, session } = loaded(TEXT);
    const { netlist } = session;
    expect(() => tcl(`read_json {${scratch.write("x.json", text)}}`)).toThrow(message);
    expect(session.netlist).toBe(netlist);
  });

  it("meets any mutation with a design or a message that names the file", () => {
    const { tcl } = loaded(TEXT);
    const tokens = defined(TEXT.match(/"[^"]*"|\d+|\S/g));
    const edit = fc.tuple(
      fc.nat(tokens.length - 1),
      fc.constantFrom("", "null", "[]", "{}", "-1", "1e99", '"x"', '"top"', '"__proto__"', "3"),
    );
    const property = fc.property(edit, ([at, put]) => {
      try {
        tcl(`read_json {${scratch.write("x.json", tokens.with(at, put).join(""))}}`);
      } catch (error) {
        expect((error as Error).message).toMatch(/x\.json|is the top/);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });
});

describe.runIf(hasShared())("routed designs from public projects", () => {
  it.each(["nextpnr-uart-gw1nr9/2-UART_pnr.json.gz", "nextpnr-core-gw2ar18/pnr.json.gz"])(
    "times and places %s",
    (name) => {
      const { tcl, session } = testWorkspace();
      tcl(`read_json -dialect gowin {${sharedPath("corpus", "gowin", name)}}`);
      expect(session.timing().totals(LATE).constrained).toBeGreaterThan(30);
      expect(defined(session.get(placementSlot)).x.filter(Number.isFinite).length).toBeGreaterThan(
        0.9 * session.netlist.instanceCount,
      );
    },
  );
});
