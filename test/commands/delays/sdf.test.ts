import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { EARLY, LATE, type Side } from "../../../lib/support/edges.ts";
import { SMALL_CELLS } from "../../support/small-cells.ts";
import { suiteScratch } from "../../support/suite-scratch.ts";
import { testWorkspace } from "../../support/workspace.ts";

const scratch = suiteScratch();
let count = 0;
const file = (text: string | Uint8Array) => `{${scratch.write(`f${count++}`, text)}}`;

const NETLIST = `module inner (a, b, y); input a, b; output y; XOR x (.A(a), .B(b), .Y(y)); endmodule
module top (clk, d, e, q); input clk, d, e; output q;
  BUF cb (.A(clk), .Y(c));
  DFF \\r/0[1] (.CK(c), .D(d), .Q(m));
  inner u (.a(m), .b(e), .y(n));
  DFF s (.CK(c), .D(n), .Q(q));
endmodule`;

const sdf = (cells: string, head = "(DIVIDER /)") => `(DELAYFILE ${head}\n${cells}\n)`;
const cell = (type: string, instance: string, entries: string, kind = "ABSOLUTE") =>
  `(CELL (CELLTYPE "${type}") (INSTANCE ${instance}) (DELAY (${kind} ${entries})))`;

function design({ library = true, netlist = NETLIST } = {}) {
  const bench = testWorkspace();
  bench.tcl(
    `${library ? `read_liberty ${file(SMALL_CELLS)}` : ""}; read_verilog ${file(netlist)}; link_design top; create_clock -period 10 clk`,
  );
  bench.seen.warnings.length = 0;
  return { ...bench, slack: (side: Side = LATE) => bench.session.timing().totals(side).worstSlack };
}

// With the library alone the setup slack is 10 - 0.3 - (2 + 1.4) = 6.3.
describe("read_sdf onto library cells", () => {
  it.each([
    ["one value for both edges", sdf(cell("XOR", "u/x", "(IOPATH A Y (3))")), 4.7],
    ["the time scale", sdf(cell("XOR", "u/x", "(IOPATH A Y (3000))"), "(DIVIDER /) (TIMESCALE 1ps)"), 4.7],
    ["a dot as the divider", sdf(cell("XOR", "u.x", "(IOPATH A Y (3))"), "(DIVIDER .)"), 4.7],
    ["an empty value, which is not zero", sdf(cell("XOR", "u/x", "(IOPATH A Y (0.1) ())")), 6.3],
    ["an empty field, which is not zero", sdf(cell("XOR", "u/x", "(IOPATH A Y (0.1::))")), 6.3],
    ["an input edge", sdf(cell("XOR", "u/x", "(IOPATH (posedge A) Y (0.1))")), 6.4],
    ["a condition, by its meaning", sdf(cell("XOR", "u/x", "(COND B == 1'b1 (IOPATH A Y (0.1)))")), 6.5],
    [
      "the worst of conditions that the library lacks",
      sdf(cell("DFF", "*", "(COND D (IOPATH CK Q (5))) (COND !D (IOPATH CK Q (3)))")),
      3.3,
    ],
    ["an increment", sdf(cell("XOR", "u/x", "(IOPATH A Y (1))", "INCREMENT")), 5.3],
    ["a wire across levels, and escapes", sdf(cell("top", "", "(INTERCONNECT r\\/0\\[1\\]/Q u/x/A (0.5))")), 5.8],
    ["a port delay", sdf(cell("DFF", "s", "(PORT D (0.25))")), 6.05],
    ["a device delay", sdf(cell("XOR", "u/x", "(DEVICE Y (2))")), 5.7],
    ["a negative check", sdf('(CELL (CELLTYPE "DFF") (INSTANCE s) (TIMINGCHECK (SETUP D (posedge CK) (-0.2))))'), 6.8],
  ])("applies %s", (_, text, expected) => {
    const { tcl, slack, seen } = design();
    tcl(`read_sdf ${file(text)}`);
    expect(slack()).toBeCloseTo(expected, 5);
    expect(seen.warnings).toEqual([]);
  });

  it("takes the prefix and the fields that it is told to", () => {
    const { tcl, slack } = design();
    tcl(`read_sdf -path u -max_type sdf_typ ${file(sdf(cell("XOR", "x", "(IOPATH A Y (1:2:3))")))}`);
    expect([slack(), slack(EARLY)]).toEqual([expect.closeTo(5.7, 5), expect.closeTo(2.9, 5)]);
  });

  it("lays a second file over the first, and a cell that is run again replaces its own", () => {
    const { cell: run, slack } = design();
    run("a", `read_sdf ${file(sdf(cell("XOR", "u/x", "(IOPATH A Y (3))")))}`);
    const increment = `read_sdf ${file(sdf(cell("XOR", "u/x", "(IOPATH A Y (1))", "INCREMENT")))}`;
    run("b", increment);
    run("b", increment);
    expect(slack()).toBeCloseTo(3.7, 5);
  });

  it("lists what matches nothing, once for each kind", () => {
    const { tcl, seen, printed } = design();
    const cells = [
      cell("XOR", "u/x", "(IOPATH A Y (3)) (IOPATH A B (1))"),
      cell("BUF", "no", ""),
      cell("BUF", "nor", ""),
    ];
    tcl(`read_sdf ${file(sdf(cells.join("\n")))}`);
    expect(seen.warnings).toEqual([
      expect.stringMatching(/:2: u\/x \(XOR\) has no such arc from A to B/),
      expect.stringMatching(/:3: There is no instance no\. \(1 more/),
    ]);
    const report = printed("report_annotated_delay -cell -list_not_annotated");
    expect(report).toMatch(/cell arcs +7 +2 +5/);
    expect(report).toContain("cb/A -> cb/Y");
  });

  it("changes nothing if the file is cut short or is for another design", () => {
    const { tcl, slack } = design();
    expect(() => tcl(`read_sdf ${file(sdf(cell("XOR", "u/x", "(IOPATH A Y (3))")).slice(0, -1))}`)).toThrow(
      /:3: The file ends/,
    );
    expect(() => tcl(`read_sdf ${file(sdf(cell("XOR", "other", "(IOPATH A Y (3))")))}`)).toThrow(
      /Nothing in this SDF file matches/,
    );
    expect(slack()).toBeCloseTo(6.3, 5);
  });

  it.each([
    ["gzip", (text: string) => gzipSync(text)],
    ["CRLF and a byte-order mark", (text: string) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["UTF-16", (text: string) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["a Latin-1 comment", (text: string) => Buffer.from(`// délai\n${text}`, "latin1")],
  ])("reads %s", (_, save) => {
    const { tcl, slack } = design();
    tcl(`read_sdf ${file(save(sdf(cell("XOR", "u/x", "(IOPATH A Y (3))"))))}`);
    expect(slack()).toBeCloseTo(4.7, 5);
  });
});

describe("write_sdf", () => {
  it.each([true, false])("gives the same slacks when it is read back (with the library: %s)", (library) => {
    const path = scratch.path(`written ${library}.sdf`);
    const first = design();
    first.tcl(
      `read_sdf ${file(sdf(cell("top", "", "(INTERCONNECT u/x/Y s/D (0.2::0.5))")))}; write_sdf -no_timestamp {${path}}`,
    );
    expect(readFileSync(path, "utf8")).toContain("(INSTANCE r\\/0\\[1\\])");
    const second = design({ library });
    second.tcl(`read_sdf {${path}}`);
    // 6.3 - 0.5, and 2 + 1.1 + 0.2 - 0.1.
    expect([second.slack(), second.slack(EARLY)]).toEqual([expect.closeTo(5.8, 5), expect.closeTo(3.2, 5)]);
    expect(second.seen.warnings).toEqual([]);
  });
});

describe("read_sdf with no library", () => {
  const register = (type: string, instance: string, edge = "posedge", more = "") =>
    `(CELL (CELLTYPE "${type}") (INSTANCE ${instance}) (DELAY (ABSOLUTE (IOPATH CK Q (2)) ${more}))
      (TIMINGCHECK (SETUPHOLD D (${edge} CK) (0.3) (0.1))))`;
  const others = `${cell("BUF", "cb", "(IOPATH A Y (1))")} ${cell("XOR", "u/x", "(IOPATH A Y (1:2:3)) (IOPATH B Y (1))")}`;

  it("finds directions, clock edges and checks, and keeps the constraints made before", () => {
    const { tcl, slack, seen } = design({ library: false });
    tcl(`set_propagated_clock clk; read_sdf ${file(sdf(register("DFF", "*") + others))}`);
    expect([slack(), slack(EARLY)]).toEqual([expect.closeTo(4.7, 5), expect.closeTo(2.9, 5)]);
    expect(tcl("get_property [get_pins s/Q] direction")).toBe("output");
    expect(seen.warnings).toEqual([]);
  });

  it("takes each instance's clock edge from its own checks", () => {
    const { tcl, slack } = design({ library: false });
    tcl(`read_sdf ${file(sdf(register("DFF", "r\\/0\\[1\\]", "negedge") + register("DFF", "s") + others))}`);
    expect(slack()).toBeCloseTo(5 - 5.3, 5);
  });

  it("says which cells are still unknown", () => {
    const { tcl, seen } = design({ library: false });
    tcl(`read_sdf ${file(sdf(register("DFF", "*") + cell("BUF", "cb", "(IOPATH A Y (1))")))}`);
    expect(seen.warnings).toEqual([expect.stringContaining("no delays for XOR (1)")]);
  });

  it("makes the cells black boxes again when the cell that read the file goes", () => {
    const { cell: run, slack } = design({ library: false });
    run("a", `read_sdf ${file(sdf(register("DFF", "*") + others))}`);
    expect(slack()).toBeCloseTo(4.7, 5);
    run("b", "", ["a"]);
    expect(slack()).toBe(Infinity);
  });

  it("times a latch with borrowing, and not through a reset", () => {
    const netlist = `module top (clk, d, q); input clk, d; output q;
      DFF a (.CK(clk), .D(d), .Q(m)); DLATCH l (.G(clk), .D(m), .Q(n)); DFF b (.CK(clk), .D(n), .CLEAR(m), .Q(q)); endmodule`;
    const latch = `(CELL (CELLTYPE "DLATCH") (INSTANCE l) (DELAY (ABSOLUTE (IOPATH G Q (1)) (IOPATH D Q (1.5))))
      (TIMINGCHECK (SETUP D (posedge G) (0.2))))`;
    const { tcl, session } = design({ library: false, netlist });
    tcl(
      `read_sdf ${file(sdf(register("DFF", "a", "posedge") + register("DFF", "b", "posedge", "(IOPATH CLEAR Q (9))") + latch + cell("top", "", "(INTERCONNECT a/Q l/D (4))")))}`,
    );
    // The latch opens at 5 and its data comes at 6, so b sees it at 7.5.
    const { slack, pin } = session.timing().endpoints(LATE);
    expect(slack[pin.indexOf(session.netlist.findPin("b/D"))]).toBeCloseTo(10 - 0.3 - 7.5, 5);
    expect(session.netlist.cellOf(session.netlist.findInstance("b")).arcs.map(({ role }) => role)).toContain(
      "preset_clear",
    );
  });
});
