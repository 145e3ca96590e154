import { describe, expect, it } from "vitest";
import type { CellResolver } from "../../../lib/design/netlist/cell-choice.ts";
import { verilogText } from "../../../lib/design/netlist/verilog-text.ts";
import { fuzz } from "../../support/mutations.ts";
import { linkText, wiresOf } from "../../support/netlists.ts";

const wires = (text: string) => wiresOf(linkText(text).netlist);

const EVERYTHING = `\`timescale 1ns/1ps
module sub (.p({x, y}), q[1:0]); input x, y; output [3:0] q;
  AND g (x, y, q[1]); assign q[0] = y;
endmodule
(* top *) module top #(parameter W = 2) (input wire [W-1:0] a, (* keep *) output [0:2] z, inout \\io/x );
  wire [1:0] m; supply1 high; wire \\m[0] ;
  (* src = "top.v:1.2-3.4", keep *) BUF #(.MODE("fast"), .INIT(4'h6)) \\b/1 (.A(a[0]), .Z(\\m[0] ));
  sub s (.p({\\m[0] , a[1]}), .q(m)), t (.p({high, 1'b0}), .q());
  assign {z[0], z[1:2]} = {m, 1'b1};
  WIDE w (.D({{2{\\io/x }}, 2'bx0}));
  defparam w.DEPTH = 16;
  specify (a => z) = 1; endspecify
endmodule
`;

describe("reading", () => {
  it("joins what assigns, concatenations, constants and port expressions join", () => {
    const { netlist, warnings } = linkText(EVERYTHING);
    expect(warnings).toEqual([]);
    expect(wiresOf(netlist)).toEqual([
      "a[0] b\\/1/A",
      "a[1] s/g/B z[1]",
      "b\\/1/Z s/g/A",
      "io\\/x w/D[2] w/D[3]",
      "s/g/Z z[0]",
      "t/g/A =1",
      "t/g/B w/D[0] =0",
      "t/g/Z",
      "z[2] =1",
    ]);
  });

  it("keeps attributes, parameters and places", () => {
    const { netlist } = linkText(EVERYTHING);
    const buffer = netlist.findInstance("b/1");
    expect(Object.fromEntries(netlist.attributesOf(buffer))).toEqual({ src: "top.v:1.2-3.4", keep: "1" });
    expect(Object.fromEntries(netlist.parametersOf(buffer))).toEqual({ MODE: "fast", INIT: "4'h6" });
    expect(netlist.parametersOf(netlist.findInstance("w")).get("DEPTH")).toBe("16");
    expect(netlist.locationOf(buffer)).toEqual({ file: "top.v", line: 7 });
  });

  it("tells a bit from a name that ends in brackets, and a level from a slash", () => {
    const { netlist } = linkText(EVERYTHING);
    const [bit, literal] = [netlist.findNet("m[0]"), netlist.findNet("m\\[0\\]")];
    expect([bit, literal].map((net) => [netlist.netName(net, true), netlist.netBus(net)])).toEqual([
      ["m[0]", "m"],
      ["m\\[0\\]", undefined],
    ]);
    expect(netlist.findPin("b/1/A")).toBe(netlist.findPin("b\\/1/A"));
    expect([netlist.findInstance("s\\/g"), netlist.instanceName(netlist.findInstance("s/g"))]).toEqual([-1, "s/g"]);
  });

  it("takes unsized constants, implicit nets, and an index on the line after an escaped name", () => {
    const text =
      "module t (\\a.b );input [1:0] \\a.b\t; AND g (.A(\\a.b\r\n[1]), .B(1), .Z(n)); WIDE w (.D(5)); BUF b (.A(n), .Z()); endmodule";
    expect(wires(text)).toEqual(["a.b[0]", "a.b[1] g/A", "b/A g/Z", "g/B w/D[0] w/D[2] =1", "w/D[1] w/D[3] =0"]);
  });

  it("keeps every alias of a cycle of assigns", () => {
    const { netlist } = linkText("module t (a); input a; assign b = a, c = b, a = c; BUF g (.A(c)); endmodule");
    expect(
      netlist
        .namesOfWire(netlist.findNet("b"))
        .map((net) => netlist.netName(net))
        .sort(),
    ).toEqual(["a", "b", "c"]);
    expect(wiresOf(netlist)).toEqual(["a g/A"]);
  });

  it("follows conditions, and leaves supplies out", () => {
    const text =
      "`define P\nmodule t (a\n`ifdef Q\n, no // `endif\n`elsif P\n, vp\n`else\n, never\n`endif\n); input a; inout vp; BUF g (.A(a), .VP(vp), .VGND(vp)); endmodule";
    const { netlist, warnings } = linkText(text);
    expect([wiresOf(netlist), warnings]).toEqual([["a g/A", "vp"], []]);
  });

  it.each([
    "always @(posedge a) z <= a;",
    "assign z = a & a;",
    "assign z = a ? a : a;",
    "nand (z, a, a);",
    "BUF g (.A(~a));",
  ])("says that RTL needs synthesis: %s", (line) => {
    expect(() => linkText(`module t (input a, output z);\n${line}\nendmodule`)).toThrow(
      /top\.v:2: Module t is RTL.*\n.*needs synthesis/,
    );
  });

  it("prefers a library's cell to a model of it", () => {
    expect(
      wires("module BUF (input A, output Z); assign Z = ~A; endmodule module t (input a); BUF g (.A(a)); endmodule"),
    ).toEqual(["a g/A"]);
  });

  it("names encryption", () => {
    const secret = "`pragma protect begin_protected\nmodule/*\n`pragma protect end_protected\n";
    expect(() => linkText(secret)).toThrow(/top\.v:1: The netlist is encrypted/);
    const { warnings } = linkText(`module ip (input a);\n${secret}endmodule module t (input a); ip u (a); endmodule`);
    expect(warnings.join()).toMatch(/encrypted modules are black boxes: ip \(1\)/);
  });

  it.each([
    ["module t;\nBUF g (.A(a));\n", /top\.v:2: The file ends inside module t/],
    ["module t;\nBUF g (.A(a))\nBUF h ();\nendmodule", /top\.v:3: Expected ";"/],
    ["module t;\nBUF g ();\nBUF g ();\nendmodule", /top\.v:3: .*two instances named g/],
    ["module t;\nBUF g (.A(a), .A(b));\nendmodule", /top\.v:2: .*connects A twice/],
    ["module t;\nwire [9999999:0] w;\nendmodule", /top\.v:2: A bus is wider/],
    ["module t;\nassign a = {999999{{999999{b}}}};\nendmodule", /top\.v:2: A bus is wider/],
    [`module t; assign a = ${"{".repeat(999)}`, /nested more than 200/],
    ["module t; u a (); endmodule module u; v a (); endmodule module v; u a (); endmodule", /contains itself/],
    [
      Array.from({ length: 40 }, (_, at) => `module m${at}; m${at + 1} a (), b (); endmodule`).join("\n"),
      /expands to more than/,
    ],
  ])("refuses %#", (text, message) => expect(() => linkText(text)).toThrow(message));

  it("survives damage", () => {
    expect(
      fuzz(EVERYTHING, (text) => linkText(`module all; top t (); endmodule\n${text}`, { top: "all" }), 800),
    ).toBeGreaterThan(200);
  });
});

describe("linking", () => {
  it("notes missing fill once, and warns of missing logic and of misfits, grouped", () => {
    const { notes, warnings } = linkText(`module t (input a);\nTAP t1 (), t2 (); FILL f (.VDD(v)); RAM r (.D({a, a}));
      BUF b1 (.X(a)), b2 (.X(a)); WIDE w (.D({a, a})); endmodule`);
    expect(notes).toEqual([expect.stringContaining("TAP (2), FILL (1)")]);
    expect(warnings).toEqual([
      expect.stringMatching(/^top\.v:2: Timing is incomplete.*RAM \(1\)/),
      expect.stringMatching(/^top\.v:3: Instance b1 connects X.*1 more like this/),
      expect.stringContaining("connects 2 bits to D of WIDE, which has 4"),
    ]);
  });

  it("asks a resolver for each instance of an unknown type", () => {
    const asked: unknown[] = [];
    const resolver: CellResolver = ({ type, instanceName, parameters, connectedPorts }) =>
      void asked.push([type, instanceName, [...parameters()], [...connectedPorts()]]);
    linkText("module t; LUT #(.INIT(1)) a (.I({x, y})); LUT b (); BUF c (); endmodule", { resolver });
    expect(asked).toEqual([
      ["LUT", "a", [["INIT", "1"]], [["I", 2]]],
      ["LUT", "b", [], []],
    ]);
  });

  it("links 5,000 levels", () => {
    const levels = Array.from(
      { length: 5000 },
      (_, at) => `module m${at} (input a); ${at === 4999 ? "BUF u (.A(a))" : `m${at + 1} u (a)`}; endmodule`,
    );
    expect(wires(levels.join("\n"))).toEqual([`a ${"u/".repeat(5000)}A`]);
  });

  it("splits a wire at a module's pin and at a net", () => {
    const { netlist } = linkText(`module s (input i); BUF x (.A(i)), y (.A(i)); endmodule
      module t (input a); s u (a); BUF z (.A(b)); assign b = a; endmodule`);
    const names = (pins: readonly number[]) =>
      pins
        .map((pin) => netlist.pinName(pin))
        .sort()
        .join(" ");
    const { inside, outside } = netlist.pinsAcross(netlist.findPin("u/i"));
    expect([names(inside), names(outside)]).toEqual(["u/x/A u/y/A", "a z/A"]);
    expect(netlist.branchesOf(netlist.findNet("a")).map(names).sort()).toEqual(["a", "u/x/A u/y/A", "z/A"]);
    expect(netlist.branchesOf(netlist.findNet("u/i")).map(names).sort()).toEqual(["a z/A", "u/x/A", "u/y/A"]);
  });
});

it("writes what it reads back as the same circuit", () => {
  const { netlist } = linkText(EVERYTHING);
  const again = linkText([...verilogText(netlist)].join(""));
  expect([wiresOf(again.netlist), again.warnings]).toEqual([wiresOf(netlist), []]);
  const buffer = again.netlist.findInstance("b/1");
  expect([again.netlist.parametersOf(buffer).get("MODE"), again.netlist.attributesOf(buffer).get("src")]).toEqual([
    "fast",
    "top.v:1.2-3.4",
  ]);
});
