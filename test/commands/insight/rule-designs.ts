import { CLOCK, moduleText, PIPE, PORTS } from "../../support/round-cells.ts";

export const BASE = CLOCK + PORTS;
const SECOND = "create_clock -name K -period 3 clk2\n";
export const TWO = CLOCK + SECOND;
export const ASYNC = `${TWO}set_clock_groups -asynchronous -group C -group K\n`;
export const DIVIDER = "DFF div CK=clk D=dn Q=half QN=dn; DFF a CK=clk D=in Q=aq; DFF h CK=half D=aq Q=out";
export const HALF = "create_generated_clock -name H -source clk -divide_by 2 div/Q\n";
export const CROSSING = "DFF a CK=clk D=in Q=aq; DFF b CK=clk2 D=aq Q=out";
export const SYNCHRONISED = "DFF a CK=clk D=in Q=aq; DFF s0 CK=clk2 D=aq Q=m; DFF s1 CK=clk2 D=m Q=out";
export const BOTH_WAYS = "DFF a CK=clk D=bq Q=aq; DFF b CK=clk2 D=aq Q=bq";
export const MUXED = "MUX m A=clk B=clk2 S=sel Z=mc; DFF a CK=mc D=in Q=aq; DFF b CK=mc D=aq Q=out";
export const MUXED_DIVIDER = "MUX m A=clk B=clk2 S=sel Z=mc; DFF div CK=mc D=dn Q=half QN=dn; DFF h CK=half D=in Q=out";
export const BUFFERED = "BUF cb A=clk Z=c; DFF a CK=c D=in Q=aq; DFF b CK=c D=aq Q=out";
export const ENABLED = "DFF a CK=clk D=in Q=aq; DFF e CK=clk D=sel Q=eq; DFFE b CK=clk D=aq E=eq Q=out";
export const FORK =
  "DFF a CK=clk D=in Q=aq; BUF p A=aq Z=pz; BUF q A=aq Z=qz; AND j A=pz B=qz Z=jz; DFF b CK=clk D=jz Q=out";
export const SELECTED =
  "DFF a CK=clk D=in Q=aq; DFF c CK=clk D=in Q=cq; BUF s A=sel Z=sz; MUX m A=aq B=cq S=sz Z=mz; DFF b CK=clk D=mz Q=out";
/** The long way through both muxes needs their selects to differ, and they are one signal. */
export const TWO_MUXES = (second: string) =>
  `DFF a CK=clk D=in Q=aq; DFF c CK=clk D=in2 Q=cq; MUX m0 A=cq B=aq S=sel Z=z0; MUX m1 A=z0 B=cq S=${second} Z=z1; DFF b CK=clk D=z1 Q=out`;
export const BLOCK = `${moduleText("DFF r CK=clk D=in Q=out", "block")}${moduleText("block u clk=clk in=in out=out")}`;
export const slashed = (name: string) =>
  `${moduleText("BUF g A=in Z=out", "block")}${moduleText(`block u in=in out=n; BUF \\${name} A=n Z=out`)}`;
export const RESET_DIVIDER = `AND r A=dn B=rst Z=dd; ${DIVIDER.replace("D=dn", "D=dd")}`;
export const GATED = "LATCH l G=cn D=sel Q=en; INV i A=clk Z=cn; AND g A=clk B=en Z=c; DFF a CK=c D=in Q=out";
export const gated = (ratio: string) => `${CLOCK}create_generated_clock -name G -source clk ${ratio} g/Z`;
export const FAST_OR_SLOW = "DFF div CK=clk D=dn Q=half QN=dn; MUX m A=clk B=half S=sel Z=mc; DFF h CK=mc D=in Q=out";
export const perMaster = (ratio: number) =>
  `${TWO}foreach c {C K} { create_generated_clock -name H$c -source div/CK -master_clock $c -add -divide_by ${ratio} div/Q }`;
export const RESETS =
  "ONE o Z=hi; DFFR s0 CK=clk D=hi RN=rst Q=m; DFFR s1 CK=clk D=m RN=rst Q=r; DFFR a CK=clk D=in RN=r Q=out";
export const INNER = `${moduleText("MUX m A=in B=in2 S=sel Z=out", "block")}${moduleText("DFF a CK=clk D=in Q=aq; block u in=aq in2=in2 sel=sel out=o; DFF b CK=clk D=o Q=out")}`;
export const mixedWith = (own: string) =>
  `${SYNCHRONISED}; DFF x CK=clk D=in Q=xq; DFF y CK=clk2 D=in2 Q=yq; DFFE z CK=clk2 D=xq E=${own} Q=out2`;
export const FEEDTHROUGH = `${PIPE}; BUF t A=in2 Z=out2`;
export const through = (input: number, output: number) =>
  `${BASE}set_input_delay -clock C ${input} in2\nset_output_delay -clock C ${output} out2\n`;
export const MODES = (
  second: number,
) => `define_scene one -mode one -liberty round\ndefine_scene two -mode two -liberty round
foreach {mode value} {one 0 two ${second}} { set_mode $mode; create_clock -name C -period 2 clk; set_case_analysis $value sel }`;
