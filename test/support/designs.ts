import type { Session } from "../../lib/session/session.ts";
import { SIDES } from "../../lib/support/edges.ts";
import { libertyText } from "./circuits.ts";
import { suiteScratch } from "./suite-scratch.ts";
import { testWorkspace } from "./workspace.ts";

/**
 * Two clocks and a divider, a multiplexer, a latch, and a block with a register at each end, a feedthrough and a
 * module inside it. The cells are those of `libertyText`.
 */
export const HIERARCHY = String.raw`
module stage (ck, d, q);
  input ck; input [1:0] d; output [1:0] q;
  NAND1 g0 (.A(d[0]), .B(d[1]), .Z(n0));
  XOR1 g1 (.A(d[0]), .B(d[1]), .Z(n1));
  DFF \r[0]  (.CK(ck), .D(n0), .Q(q[0]));
  DFF \r[1]  (.CK(ck), .D(n1), .Q(q[1]));
endmodule
module block (ck, d, pass, q, passed);
  input ck, pass; input [1:0] d; output q, passed;
  wire [1:0] m;
  stage s (.ck(ck), .d(d), .q(m));
  OR1 join (.A(m[0]), .B(m[1]), .Z(joined));
  DFF last (.CK(ck), .D(joined), .Q(last_q));
  BUF1 drive (.A(last_q), .Z(q));
  INV1 f0 (.A(pass), .Z(f));
  INV1 f1 (.A(f), .Z(passed));
endmodule
module top (clk, clk2, sel, din, dout, other);
  input clk, clk2, sel; input [1:0] din; output [1:0] dout; output other;
  wire [1:0] x;
  BUF2 tree (.A(clk), .Z(ck));
  DFF a0 (.CK(ck), .D(din[0]), .Q(a0_q));
  DFF a1 (.CK(ck), .D(din[1]), .Q(a1_q));
  BUF1 b0 (.A(a0_q), .Z(x[0]));
  BUF1 b1 (.A(a1_q), .Z(x[1]));
  block u (.ck(ck), .d(x), .pass(a1_q), .q(u_q), .passed(u_passed));
  BUF1 slow0 (.A(a0_q), .Z(s0));
  BUF1 slow1 (.A(s0), .Z(s1));
  MUX1 mux (.A(s1), .B(u_q), .S(sel), .Z(muxed));
  DFF sum (.CK(ck), .D(muxed), .Q(dout[0]));
  BUF1 after (.A(u_passed), .Z(after_z));
  DFF \flat/reg  (.CK(ck), .D(after_z), .Q(flat_q));
  LATCH hold (.G(ck), .D(flat_q), .Q(dout[1]));
  DFF div (.CK(ck), .D(div_n), .Q(half));
  INV1 div_inv (.A(half), .Z(div_n));
  DFF slowed (.CK(half), .D(a0_q), .Q(slowed_q));
  DFF far (.CK(clk2), .D(slowed_q), .Q(other));
endmodule
`;

export const BASE_SDC = `create_clock -name C -period 1 [get_ports clk]
create_clock -name D -period 1.5 [get_ports clk2]
create_generated_clock -name H -source [get_ports clk] -divide_by 2 [get_pins div/Q]
set_input_delay 0.1 -clock C [get_ports {din sel}]
set_output_delay 0.2 -clock C [get_ports dout]
set_output_delay 0.2 -clock D [get_ports other]
`;

/** Call it at the top of a test file: its folder goes when the file's tests end. */
export function designFolder() {
  const scratch = suiteScratch();
  let count = 0;
  const path = (name = `file${++count}.sdc`) => scratch.path(name).replaceAll("\\", "/");
  const file = (text: string | Uint8Array, name = `file${++count}.sdc`) => scratch.writeForTcl(name, text);
  const library = file(libertyText(), "planes.lib");
  const linking = (verilog = HIERARCHY, top = "top") =>
    `read_liberty {${library}}; read_verilog {${file(verilog, `design${++count}.v`)}}; link_design ${top}`;
  return {
    path,
    file,
    /** The Tcl that loads a design. */
    linking,
    open(sdc = "", { verilog = HIERARCHY, top = "top", isNotebook = false } = {}) {
      const opened = testWorkspace({ isNotebook });
      opened.tcl(linking(verilog, top));
      opened.tcl(sdc);
      return opened;
    },
  };
}

/** Every timed endpoint's slack, as "hold a0/D" or "setup a0/D". */
export function slacksOf(session: Session): Record<string, number> {
  const entries = SIDES.flatMap((side) => {
    const { count, pin, slack } = session.timing().endpoints(side);
    return Array.from({ length: count }, (_, row) => [
      `${side ? "setup" : "hold"} ${session.netlist.pinName(pin[row])}`,
      slack[row],
    ]);
  });
  return Object.fromEntries(entries.filter(([, slack]) => Number.isFinite(slack)));
}

/** The names of the slacks that are missing on one side or differ by more than rounding. */
export function differingSlacks(one: Record<string, number>, other: Record<string, number>): string[] {
  return [...new Set([...Object.keys(one), ...Object.keys(other)])].filter(
    (name) => !(Math.abs(one[name] - other[name]) < 1e-5),
  );
}
