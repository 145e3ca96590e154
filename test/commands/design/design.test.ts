import { expect, it } from "vitest";
import { SMALL_LIBRARY } from "../../support/netlists.ts";
import { suiteScratch } from "../../support/suite-scratch.ts";
import { testWorkspace } from "../../support/workspace.ts";

const scratch = suiteScratch();

const file = (name: string, text: string) => `{${scratch.write(name, text)}}`;
const LIBRARY = file("small.lib", SMALL_LIBRARY);
const NETLIST = file("top.v", "module top (input a, output z); BUF d (.A(a), .Z(n)); BUF e (.A(n), .Z(z)); endmodule");
const SPEF = file(
  "top.spef",
  '*SPEF "1"\n*C_UNIT 1 PF\n*R_UNIT 1 KOHM\n*D_NET n 0.1\n*CONN\n*I d:Z O\n*I e:A I\n*END\n',
);
const CONSTRAINTS = "create_clock -name c -period 1; set_input_delay 0 -clock c a; set_output_delay 0 -clock c z";
const INSERT =
  "make_instance f BUF; make_net m; disconnect_pin n e/A; connect_pin n f/A; connect_pin m f/Z; connect_pin m e/A";

/** Two buffers: 0.1 + 2 * 0.01 and 0.1. */
function loaded(netlist = NETLIST) {
  const space = testWorkspace();
  space.cell("load", `read_liberty ${LIBRARY}; read_verilog ${netlist}; link_design; ${CONSTRAINTS}`);
  return { ...space, delay: () => Number((1 - space.session.timing().totals(1).worstSlack).toFixed(5)) };
}

it("applies a cell's edits once however often it runs, and withdraws them with it", () => {
  const { cell, delay } = loaded();
  expect(delay()).toBe(0.22);
  for (let run = 0; run < 3; run++) {
    cell("insert", INSERT);
    expect(delay()).toBe(0.34);
  }
  cell("size", "replace_cell f BUF2");
  cell("insert", INSERT);
  expect(delay()).toBe(0.33);
  cell("other", "", ["size", "insert"]);
  expect(delay()).toBe(0.22);
});

it("changes nothing when an edit or a read fails", () => {
  const { cell, tcl, delay } = loaded();
  expect(() => cell("edit", `${INSERT}; replace_cell d AND`)).toThrow(/ports differ/);
  expect(() => tcl("disconnect_pin a e/A")).toThrow(/is not on net a/);
  expect(() => tcl("replace_cell nowhere BUF")).toThrow(/no such instance/);
  expect(() => tcl(`read_verilog ${file("bad.v", "module top; endmodule module cut")}`)).toThrow(/bad\.v:1/);
  expect(() => tcl(`read_spef ${file("bad.spef", "*SPEF")}`)).toThrow(/bad\.spef:1/);
  expect(() => tcl("link_design tpo")).toThrow(/no module named tpo/);
  expect(delay()).toBe(0.22);
  tcl(`link_design top; ${CONSTRAINTS}`);
  expect(delay()).toBe(0.22);
});

it("keeps a net's wires through an edit, and reports what they no longer reach", () => {
  const { cell, printed, delay, seen } = loaded();
  cell("wires", `read_spef ${SPEF}`);
  expect(delay()).toBe(0.42);
  expect(seen.notes.join()).toContain("2 nets have no parasitics");
  cell("insert", INSERT);
  expect(delay()).toBe(0.54);
  expect(seen.notes.join()).toContain("keeps the wires that it had");
  expect(printed("report_parasitic_annotation -report_unannotated")).toBe(
    "Found 3 unannotated drivers.\n a\n e/Z\n f/Z\nFound 1 partially unannotated drivers.\n d/Z\n  f/A\n",
  );
  cell("wires", "");
  expect(delay()).toBe(0.34);
});

it("gives parasitics to one side, or keeps them by name", () => {
  const { tcl, session, delay } = loaded();
  tcl(`read_spef -name routed ${SPEF}; read_spef -min ${SPEF}`);
  expect([delay(), session.timing().totals(0).worstSlack]).toEqual([0.22, expect.closeTo(0.42, 5)]);
  tcl("define_scene s -liberty small -spef routed");
  expect(delay()).toBe(0.42);
});

it("writes an edited design that times alike, but not over its source", () => {
  const { tcl } = loaded();
  tcl(`${INSERT}; delete_instance d; delete_net n; connect_pin a f/A; write_verilog {${scratch.path("out.v.gz")}}`);
  expect(loaded(`{${scratch.path("out.v.gz")}}`).delay()).toBe(0.22);
  expect(() => tcl(`write_verilog ${NETLIST}`)).toThrow(/is an input/);
});

it("says what an estimate needs", () => {
  const { tcl } = loaded();
  expect(() => tcl("estimate_parasitics -placement")).toThrow(/no placement/);
  expect(() => tcl("set_wire_rc -layer m3")).toThrow(/Layer m3 has no/);
});
