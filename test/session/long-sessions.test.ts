import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { designFolder } from "../support/designs.ts";
import { testWorkspace } from "../support/workspace.ts";

const { file } = designFolder();
const root = join(import.meta.dirname, "../..");
const designs = join(root, "notebooks/designs");
const relay = (name: string) => `{${join(designs, "relay", name)}}`;
const TEACHING = readFileSync(join(root, "devices/teaching/teaching.lib"), "utf8");
const SLACKS = `lmap scene [get_scenes] {
  list [$scene name] [format %.4f [worst_slack -max -scenes $scene]] [format %.4f [worst_slack -min -scenes $scene]] }`;

/** Null deletes the cell. */
type Step = readonly [id: string, code: string | null];

/** Runs the steps in turn, timing after each. */
function played(steps: readonly Step[]) {
  const opened = testWorkspace({ isNotebook: true });
  for (const [id, code] of steps) {
    if (code === null) opened.cell("next", "", [id]);
    else opened.cell(id, code);
    if (opened.session.isLinked) opened.tcl("worst_slack");
  }
  return { ...opened, slacks: opened.cell("slacks", SLACKS) };
}

function expectAsFresh(steps: readonly Step[]) {
  const notebook = [...new Map(steps)].filter(([, code]) => code !== null);
  const edited = played(steps);
  expect(edited.slacks).toBe(played(notebook).slacks);
  return edited;
}

const LINK = `read_verilog ${relay("relay.v")}; link_design relay`;
const load = (before = "read_liberty teaching"): Step => ["load", `${before}; ${LINK}`];
const SDC: Step = ["sdc", `read_sdc ${relay("relay.sdc")}`];
const SPEF: Step = ["wires", `read_spef ${relay("relay.spef")}`];
const PROJECT: Step = ["project", `open_project {${join(designs, "plasma/plasma.gprj")}}`];
const IN_PICOSECONDS = file(TEACHING.replace('"1ns"', '"1ps"'), "ps.lib");
const CORNERS = "define_corners a b; read_liberty -corner a teaching; read_liberty -corner b teaching_slow";
const BUFFER = "make_instance h INV_X1; make_net hn; connect_pin sum_long h/A; connect_pin hn {h/Z receiver/A}";

describe("an edited notebook gives what a fresh run of it gives", () => {
  const written = file("", "relay.sdf");
  played([load(), SDC, SPEF, ["write", `write_sdf {${written}}`]]);
  const PLACE = `read_lef ${relay("cells.lef")}; read_def ${relay("relay.def")}`;
  const rc = (capacitance: number): Step => ["rc", `set_wire_rc -resistance 0.0006 -capacitance ${capacitance}`];
  const ESTIMATE: Step[] = [["place", PLACE], rc(0.002), ["wires", "estimate_parasitics -placement"]];
  const SDF: Step = ["wires", `read_sdf {${written}}`];

  describe.each([
    ["SPEF", [SPEF]],
    ["SDF", [SDF]],
    ["estimated wires", ESTIMATE],
  ])("with %s below", (_, wires) => {
    test.each([
      ["a buffer is taken out", BUFFER, null],
      ["a gate is put back", "replace_cell sum_gate AND", null],
      ["a corner is added", "define_corners a b", "define_corners a b c"],
      ["the corners go", "define_corners a b", null],
      ["corners come", "set_load 0.1 sum", "define_corners a b"],
    ])("%s", (_, first, second) => {
      expectAsFresh([load(), SDC, ["edit", first], ...wires, ["edit", second]]);
    });
  });

  test("an estimate follows its resistance and capacitance", () => {
    expectAsFresh([load(), SDC, ...ESTIMATE, rc(0.004)]);
  });

  test("an SDF file does not live on in the one that was read over it", () => {
    const cell = `(CELL (CELLTYPE "AND") (INSTANCE carry_gate) (DELAY (ABSOLUTE (IOPATH A Z (1.1)))))`;
    const patch = file(`(DELAYFILE (SDFVERSION "3.0") (TIMESCALE 1ns) ${cell})`, "patch.sdf");
    expectAsFresh([load(), SDC, SDF, ["patch", `read_sdf {${patch}}`], ["wires", null]]);
  });

  const slow: Step = ["slow", "read_liberty -max teaching_slow"];
  const link: Step = ["link", LINK];
  const above = (code: string): Step => ["above", `${code}; read_liberty teaching`];
  test.each<[string, Step[]]>([
    ["corners keep their libraries", [load(), SDC, ["corners", CORNERS], SDC, load()]],
    ["a corner gets another library", [["corners", CORNERS], link, SDC, ["corners", CORNERS.replace("_slow", "")]]],
    ["corners are defined twice", [load(CORNERS), SDC, ["other", "define_corners c"], load(CORNERS)]],
    ["a side's library goes", [load(), SDC, slow, ["slow", null]]],
    ["a library changes sides", [load(), SDC, slow, ["slow", "read_liberty -min teaching_slow"]]],
    ["the design gets another library", [load(), SDC, load("read_liberty teaching_slow")]],
    ["the loading cell loses its corners", [load(CORNERS), SDC, load()]],
    ["the loading cell loses its units", [load("read_liberty teaching; set_cmd_units -time ps"), SDC, load()]],
    ["the units above the link change", [above("set_cmd_units -time ps"), link, SDC, above("set_cmd_units -time ns")]],
    ["a corner is added above the link", [above("define_corners a"), link, SDC, SPEF, above("define_corners a b")]],
    ["the corners above the link go", [above("define_corners a b"), link, SDC, link, above("list"), link]],
  ])("%s", (_, steps) => {
    expect(expectAsFresh(steps).seen.warnings).toEqual([]);
  });

  test("a later cell may use a corner that the loading cell defines", () => {
    const derate: Step = ["derate", "set_assigned_delay -cell -corner b -from sender/A -to sender/Z 3"];
    const loading = load("read_liberty teaching; define_corners a b");
    expect(expectAsFresh([loading, SDC, derate, loading]).seen.warnings).toEqual([]);
  });
});

describe("libraries", () => {
  test("a link sees those of a cell that first ran after it", () => {
    const { slacks } = played([["link", LINK], ["library", "read_liberty teaching"], ["link", LINK], SDC]);
    expect(slacks).toBe(played([load(), SDC]).slacks);
  });

  test("Run All starts without those of the cells further down", () => {
    const steps = [load(), SDC, ["slacks", SLACKS], ["slow", "read_liberty -max teaching_slow"]];
    const { workspace, tcl } = testWorkspace({ isNotebook: true });
    const runAll = () =>
      steps.map(([id, code], at) =>
        workspace.runCell({ id, queuedCells: steps.slice(at + 1).map(([later]) => later) }, () => tcl(code)),
      );
    const first = runAll();
    expect(runAll()).toEqual(first);
  });

  test("a cell that fails, and a what_if, leave them as they were", () => {
    const { cell, slacks } = played([load(), SDC]);
    expect(() => cell("load", "read_liberty teaching_slow; error stop")).toThrow("stop");
    cell("try", "what_if {read_liberty -max teaching_slow}");
    expect(cell("names", "get_object_name [get_libs]")).toBe("teaching");
    expect(cell("slacks", SLACKS)).toBe(slacks);
  });

  test("a design says when its library is no longer the notebook's", () => {
    const library = file(TEACHING, "edited.lib");
    const reading: [string, string] = ["library", `read_liberty {${library}}`];
    const { cell, seen } = played([reading, ["link", LINK], reading]);
    expect(seen.warnings).toEqual([]);
    writeFileSync(library, TEACHING.replaceAll('("1")', '("2")'));
    cell(...reading);
    cell("library", "read_liberty teaching_slow");
    expect(seen.warnings).toEqual([
      expect.stringContaining("still linked to library teaching as it was before its file changed"),
      expect.stringContaining("still linked to library teaching although no cell reads it now"),
    ]);
  });

  test("an FPGA takes neither units nor delays from those of an earlier design", () => {
    expect(played([load(`read_liberty -max {${IN_PICOSECONDS}}`), PROJECT]).slacks).toBe(played([PROJECT]).slacks);
  });

  test("a Gowin project is read in ns, whatever units were in force", () => {
    const { cell, seen } = played([["units", "set_cmd_units -time ps"], PROJECT]);
    expect(cell("period", "expr {[[get_clocks clk] period] * 1e9}")).toMatch(/^37\.03/);
    expect(seen.notes).toContainEqual(expect.stringContaining("Gowin SDC is in ns"));
  });

  test("a design after the course takes neither units nor cells from the teaching library", () => {
    const lesson: Step = ["lesson", "make_circuit {input clk a; r = DFF(a, clk)}"];
    const design = [load(`read_liberty {${IN_PICOSECONDS}}`), SDC];
    expect(played([lesson, ...design]).slacks).toBe(played(design).slacks);
  });

  test("a design says when its units are those of a library that it does not use", () => {
    const other = file('library (other) { time_unit : "1ns"; capacitive_load_unit (1, pf); }', "other.lib");
    const { seen } = played([load(`read_liberty {${other}}; read_liberty {${IN_PICOSECONDS}}`)]);
    expect(seen.warnings).toContainEqual(expect.stringContaining("is in ps, but commands are in the ns of other"));
  });
});

test("a cell above the link says why it cannot constrain the design", () => {
  const { cell } = played([["units", "set_cmd_units -time ns"], load()]);
  expect(() => cell("units", "create_clock -period 1 clk")).toThrow("No design is linked at this cell's place");
  expect(cell("name", "current_design")).toBe("relay");
});

test("a DEF is the netlist of a loading cell that no longer links another", () => {
  const lanes = (name: string) => `{${join(designs, "lanes", name)}}`;
  const fromDef = `read_liberty ${lanes("cells_1v0.lib")}; read_lef ${lanes("cells.lef")}; read_def ${lanes("lanes.def")}`;
  const other: Step = ["load", "make_circuit {input clk a; r = DFF(a, clk)}"];
  expect(played([other, ["load", fromDef]]).cell("name", "current_design")).toBe("lanes");
});
