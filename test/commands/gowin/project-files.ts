import { openTestProject } from "../../support/gowin.ts";

export const top = (body: string) =>
  `module top(clk, q);\ninput clk; output q;\nIBUF clk_ibuf(.I(clk), .O(c)); OBUF q_obuf(.I(qb), .O(q)); GND g(.G(zero));\n${body}\nendmodule\n`;
export const pair = (clock: string) => `DFF a(.D(qb), .CLK(${clock}), .Q(qa)); DFF b(.D(qa), .CLK(${clock}), .Q(qb));`;
export const NETLIST = top(pair("c"));
export const synthesized = (body: string, sdc = "", part?: string) =>
  openTestProject({ "impl/gwsynthesis/top.vg": top(body), "src/top.sdc": sdc }, part);

export const SDF =
  '(DELAYFILE (DIVIDER /) (CELL (CELLTYPE "top") (INSTANCE) (DELAY (ABSOLUTE (INTERCONNECT a/Q b/D (1:1:1))))))';
export const SDC = { "src/top.sdc": "create_clock -period 2 [get_ports {clk}]" };
