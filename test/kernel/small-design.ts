import { constantArc, constantMargin } from "../support/liberty.ts";
import type { Scratch } from "../support/scratch.ts";

const buffer = (name: string, delay: number): string => `cell (${name}) {
    pin (A) { direction : input; capacitance : 0; }
    pin (Y) { direction : output; function : "A"; timing () { related_pin : "A"; timing_sense : positive_unate; ${constantArc(delay, delay, 0)} } }
  }`;

const library = `library (small) {
  delay_model : table_lookup; time_unit : "1ns"; capacitive_load_unit (1, pf);
  ${buffer("SLOW", 0.4)}
  ${buffer("FAST", 0.1)}
  cell (DFF) {
    ff (IQ, IQN) { clocked_on : "CK"; next_state : "D"; }
    pin (CK) { direction : input; clock : true; capacitance : 0; }
    pin (D) { direction : input; capacitance : 0;
      timing () { related_pin : "CK"; timing_type : setup_rising; ${constantMargin(0.1)} }
    }
    pin (Q) { direction : output; function : "IQ"; timing () { related_pin : "CK"; timing_type : rising_edge; ${constantArc(0.2, 0.2, 0)} } }
  }
}`;

const netlist = `module top (clk, in, out);
  input clk, in; output out; wire a, b;
  DFF launch (.CK(clk), .D(in), .Q(a));
  SLOW middle (.A(a), .Y(b));
  DFF capture (.CK(clk), .D(b), .Q(out));
endmodule`;

export const SMALL_DESIGN = {
  load: "read_liberty small.lib; read_verilog small.v; link_design top",
  /** Clock to output, the slow buffer and the setup time. */
  shortestPeriod: 0.2 + 0.4 + 0.1,
};

/** Two registers with a buffer between them. */
export function writeSmallDesign(scratch: Scratch): void {
  scratch.write("small.lib", library);
  scratch.write("small.v", netlist);
}
