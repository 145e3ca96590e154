import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { RULES } from "../../../lib/analysis/insight/check-constraints.ts";
import { packagePath } from "../../../lib/support/package-root.ts";
import { CLOCK, moduleText, PIPE, PORTS, roundDesigns } from "../../support/round-cells.ts";

const { load } = roundDesigns();

const BASE = CLOCK + PORTS;
const SECOND = "create_clock -name K -period 3 clk2\n";
const TWO = CLOCK + SECOND;
const ASYNC = `${TWO}set_clock_groups -asynchronous -group C -group K\n`;
const DIVIDER = "DFF div CK=clk D=dn Q=half QN=dn; DFF a CK=clk D=in Q=aq; DFF h CK=half D=aq Q=out";
const HALF = "create_generated_clock -name H -source clk -divide_by 2 div/Q\n";
const CROSSING = "DFF a CK=clk D=in Q=aq; DFF b CK=clk2 D=aq Q=out";
const SYNCHRONISED = "DFF a CK=clk D=in Q=aq; DFF s0 CK=clk2 D=aq Q=m; DFF s1 CK=clk2 D=m Q=out";
const BOTH_WAYS = "DFF a CK=clk D=bq Q=aq; DFF b CK=clk2 D=aq Q=bq";
const MUXED = "MUX m A=clk B=clk2 S=sel Z=mc; DFF a CK=mc D=in Q=aq; DFF b CK=mc D=aq Q=out";
const MUXED_DIVIDER = "MUX m A=clk B=clk2 S=sel Z=mc; DFF div CK=mc D=dn Q=half QN=dn; DFF h CK=half D=in Q=out";
const BUFFERED = "BUF cb A=clk Z=c; DFF a CK=c D=in Q=aq; DFF b CK=c D=aq Q=out";
const ENABLED = "DFF a CK=clk D=in Q=aq; DFF e CK=clk D=sel Q=eq; DFFE b CK=clk D=aq E=eq Q=out";
const FORK = "DFF a CK=clk D=in Q=aq; BUF p A=aq Z=pz; BUF q A=aq Z=qz; AND j A=pz B=qz Z=jz; DFF b CK=clk D=jz Q=out";
const SELECTED =
  "DFF a CK=clk D=in Q=aq; DFF c CK=clk D=in Q=cq; BUF s A=sel Z=sz; MUX m A=aq B=cq S=sz Z=mz; DFF b CK=clk D=mz Q=out";
/** The long way through both muxes needs their selects to differ, and they are one signal. */
const TWO_MUXES = (second) =>
  `DFF a CK=clk D=in Q=aq; DFF c CK=clk D=in2 Q=cq; MUX m0 A=cq B=aq S=sel Z=z0; MUX m1 A=z0 B=cq S=${second} Z=z1; DFF b CK=clk D=z1 Q=out`;
const BLOCK = `${moduleText("DFF r CK=clk D=in Q=out", "block")}${moduleText("block u clk=clk in=in out=out")}`;
const slashed = (name) =>
  `${moduleText("BUF g A=in Z=out", "block")}${moduleText(`block u in=in out=n; BUF \\${name} A=n Z=out`)}`;
const RESET_DIVIDER = `AND r A=dn B=rst Z=dd; ${DIVIDER.replace("D=dn", "D=dd")}`;
const GATED = "LATCH l G=cn D=sel Q=en; INV i A=clk Z=cn; AND g A=clk B=en Z=c; DFF a CK=c D=in Q=out";
const gated = (ratio) => `${CLOCK}create_generated_clock -name G -source clk ${ratio} g/Z`;
const FAST_OR_SLOW = "DFF div CK=clk D=dn Q=half QN=dn; MUX m A=clk B=half S=sel Z=mc; DFF h CK=mc D=in Q=out";
const perMaster = (ratio) =>
  `${TWO}foreach c {C K} { create_generated_clock -name H$c -source div/CK -master_clock $c -add -divide_by ${ratio} div/Q }`;
const RESETS =
  "ONE o Z=hi; DFFR s0 CK=clk D=hi RN=rst Q=m; DFFR s1 CK=clk D=m RN=rst Q=r; DFFR a CK=clk D=in RN=r Q=out";
const INNER = `${moduleText("MUX m A=in B=in2 S=sel Z=out", "block")}${moduleText("DFF a CK=clk D=in Q=aq; block u in=aq in2=in2 sel=sel out=o; DFF b CK=clk D=o Q=out")}`;
const mixedWith = (own) =>
  `${SYNCHRONISED}; DFF x CK=clk D=in Q=xq; DFF y CK=clk2 D=in2 Q=yq; DFFE z CK=clk2 D=xq E=${own} Q=out2`;
const FEEDTHROUGH = `${PIPE}; BUF t A=in2 Z=out2`;
const through = (input, output) =>
  `${BASE}set_input_delay -clock C ${input} in2\nset_output_delay -clock C ${output} out2\n`;
const MODES = (second) => `define_scene one -mode one -liberty round\ndefine_scene two -mode two -liberty round
foreach {mode value} {one 0 two ${second}} { set_mode $mode; create_clock -name C -period 2 clk; set_case_analysis $value sel }`;

/** For each rule, pairs of a design that breaks it and one that nearly does: [cells, constraints]. `finds` is among the objects. */
const CASES = [
  ["no-clock", "b/CK", [CROSSING, CLOCK], [CROSSING, TWO]],
  ["no-clock", "h/CK", [DIVIDER, CLOCK], [DIVIDER, CLOCK + HALF]],
  [
    "bad-clock",
    "b/CK",
    ["DFF b CK=nothing D=in Q=out", "create_clock -period 2 -name C b/CK"],
    [PIPE, "create_clock -period 2 -name C b/CK"],
  ],
  [
    "overwritten",
    "C",
    [PIPE, `${CLOCK}create_clock -name K -period 3 clk`],
    [PIPE, `${CLOCK}create_clock -name K -period 3 -add clk`],
  ],
  [
    "overwritten",
    "in",
    [CROSSING, `${TWO}${PORTS}set_input_delay -clock K 1 in`],
    [CROSSING, `${TWO}${PORTS}set_input_delay -clock K 1 -add_delay in`],
  ],
  ["derived-as-primary", "H", [DIVIDER, `${CLOCK}create_clock -name H -period 4 div/Q`], [DIVIDER, CLOCK + HALF]],
  ["gen-missing", "div/Q", [DIVIDER, CLOCK], [DIVIDER, CLOCK + HALF]],
  [
    "gen-unreachable",
    "H",
    [`${DIVIDER}; DFF k CK=clk2 D=in Q=out2`, TWO + HALF.replace("clk", "clk2")],
    [`${DIVIDER}; DFF k CK=clk2 D=in Q=out2`, TWO + HALF],
  ],
  [
    "gen-unreachable",
    "H",
    [DIVIDER, CLOCK + HALF.replace("clk", "in")],
    [DIVIDER, CLOCK + HALF.replace("clk", "div/CK")],
  ],
  [
    "gen-master",
    "K",
    [MUXED_DIVIDER, `${TWO}create_generated_clock -name H -source div/CK -master_clock C -add -divide_by 2 div/Q`],
    [
      MUXED_DIVIDER,
      `${TWO}foreach c {C K} { create_generated_clock -name H$c -source div/CK -master_clock $c -add -divide_by 2 div/Q }`,
    ],
  ],
  [
    "gen-master",
    "H",
    [MUXED_DIVIDER, TWO + HALF.replace("clk", "div/CK")],
    [MUXED_DIVIDER, `${TWO}set_case_analysis 0 sel\n${HALF.replace("clk", "div/CK")}`],
  ],
  ["gen-waveform", "H", [DIVIDER, CLOCK + HALF.replace("2", "4")], [DIVIDER, CLOCK + HALF]],
  [
    "gen-waveform",
    "H",
    [`INV i A=clk Z=n; ${DIVIDER.replace("CK=clk", "CK=n")}`, CLOCK + HALF],
    [`INV i A=clk Z=n; ${DIVIDER.replace("CK=clk", "CK=n")}`, CLOCK + HALF.replace("-divide_by 2", "-edges {2 4 6}")],
  ],
  [
    "gen-waveform",
    "N",
    ["INV i A=clk Z=n; DFF a CK=n D=in Q=out", `${CLOCK}create_generated_clock -name N -source clk -divide_by 1 i/Z`],
    [
      "INV i A=clk Z=n; DFF a CK=n D=in Q=out",
      `${CLOCK}create_generated_clock -name N -source clk -divide_by 1 -invert i/Z`,
    ],
  ],
  [
    "clock-reconverges",
    "g/Z",
    ["BUF d A=clk Z=late; AND g A=clk B=late Z=c; DFF a CK=c D=in Q=out", CLOCK],
    ["BUF d A=sel Z=late; AND g A=clk B=late Z=c; DFF a CK=c D=in Q=out", CLOCK],
  ],
  ["gate-two-clocks", "g/Z", ["AND g A=clk B=clk2 Z=c; DFF a CK=c D=in Q=out", TWO], [MUXED, TWO]],
  [
    "gate-two-clocks",
    "g/Z",
    ["OR g A=clk B=clk2 Z=c; DFF a CK=c D=in Q=out", TWO],
    ["AND p A=clk B=sel Z=pz; AND q A=clk2 B=in2 Z=qz; OR g A=pz B=qz Z=c; DFF a CK=c D=in Q=out", TWO],
  ],
  [
    "clock-non-unate",
    "x/Z",
    ["XOR x A=clk B=sel Z=c; DFF a CK=c D=in Q=out", CLOCK],
    ["XOR x A=clk B=sel Z=c; DFF a CK=c D=in Q=out", `${CLOCK}set_sense -positive x/Z`],
  ],
  ["async-timed", "K", [CROSSING, TWO], [CROSSING, ASYNC]],
  [
    "async-timed",
    "K",
    [CROSSING, `${TWO}set_propagated_clock {C K}`],
    [DIVIDER, `${CLOCK}${HALF}set_propagated_clock {C H}`],
  ],
  ["exclusive-timed", "K", [MUXED, TWO], [MUXED, `${TWO}set_clock_groups -logically_exclusive -group C -group K`]],
  ["exclusive-timed", "K", [PIPE, `${CLOCK}create_clock -name K -period 3 -add clk`], [CROSSING, TWO]],
  [
    "group-too-wide",
    "y/D",
    [
      `${MUXED}; DFF x CK=clk D=in Q=xq; DFF y CK=clk2 D=xq Q=out2`,
      `${TWO}set_clock_groups -logically_exclusive -group C -group K`,
    ],
    [MUXED, `${TWO}set_clock_groups -logically_exclusive -group C -group K`],
  ],
  [
    "group-omits-gen",
    "H",
    [`${DIVIDER}; DFF k CK=clk2 D=out Q=out2`, ASYNC + HALF],
    [`${DIVIDER}; DFF k CK=clk2 D=out Q=out2`, `${TWO}${HALF}set_clock_groups -asynchronous -group {C H} -group K`],
  ],
  [
    "group-kind",
    "K",
    [MUXED, `${TWO}set_clock_groups -physically_exclusive -group C -group K`],
    [MUXED, `${TWO}set_clock_groups -logically_exclusive -group C -group K`],
  ],
  [
    "false-as-group",
    "K",
    [BOTH_WAYS, `${TWO}set_false_path -from [get_clocks C] -to [get_clocks K]`],
    [BOTH_WAYS, `${TWO}set_false_path -from a -to [get_clocks K]`],
  ],
  ["cdc-loose", "b/D", [CROSSING, ASYNC], [SYNCHRONISED, `${TWO}set_max_delay 1 -from C -to K`]],
  [
    "cdc-loose",
    "s0/D",
    [SYNCHRONISED, ASYNC],
    [
      SYNCHRONISED,
      `${TWO}set_clock_groups -asynchronous -allow_paths -group C -group K\nset_max_delay 1 -from C -to K`,
    ],
  ],
  ["ideal-after-cts", "K", [CROSSING, `${TWO}set_propagated_clock C`], [CROSSING, `${TWO}set_propagated_clock {C K}`]],
  ["no-clock-estimate", "C", [PIPE, CLOCK], [PIPE, `${CLOCK}set_clock_uncertainty -setup 0.1 C`]],
  [
    "uncertainty-one-way",
    "K",
    [BOTH_WAYS, `${TWO}set_clock_uncertainty 0.1 -from C -to K`],
    [CROSSING, `${TWO}set_clock_uncertainty 0.1 -from C -to K`],
  ],
  [
    "hold-jitter",
    "C",
    [PIPE, `${CLOCK}set_clock_uncertainty 0.1 C`],
    [PIPE, `${CLOCK}set_clock_uncertainty 0.1 C\nset_clock_uncertainty -hold 0.09 C`],
  ],
  [
    "bad-range",
    "in",
    [PIPE, `${BASE}set_input_delay -clock C -min 0.5 in`],
    [PIPE, `${BASE}set_input_delay -clock C -min 0.4 in`],
  ],
  [
    "bad-range",
    "C",
    [PIPE, `${CLOCK}set_clock_latency -source -early 0.3 C\nset_clock_latency -source -late 0.2 C`],
    [PIPE, `${CLOCK}set_clock_latency -source -early 0.1 C\nset_clock_latency -source -late 0.2 C`],
  ],
  ["no-io-delay", "in", [PIPE, CLOCK], [PIPE, BASE]],
  ["no-io-delay", "in2", [FEEDTHROUGH, BASE], [FEEDTHROUGH, `${BASE}set_false_path -through t/Z`]],
  ["io-partial", "in", [PIPE, `${CLOCK}set_input_delay -clock C -max 0.4 in`], [PIPE, BASE]],
  [
    "io-partial",
    "in",
    [PIPE, `${CLOCK}set_input_delay -clock C 0.4 in`],
    [PIPE, `${CLOCK}set_input_delay -clock C -max 0.4 in\nset_false_path -hold -from in`],
  ],
  ["io-clock", "out", [CROSSING, TWO + PORTS], [CROSSING, `${TWO}set_output_delay -clock K 0.5 out`]],
  [
    "io-clock",
    "in",
    [PIPE, `${CLOCK}set_input_delay 0.4 in`],
    [PIPE, `${CLOCK}create_clock -name V -period 2\nset_input_delay -clock V 0.4 in`],
  ],
  [
    "io-negative-max",
    "out",
    [PIPE, `${CLOCK}set_output_delay -clock C -0.1 out`],
    [PIPE, `${BASE}set_output_delay -clock C -min -0.1 out`],
  ],
  [
    "io-muxed",
    "in",
    [MUXED, `${TWO}set_input_delay -clock C 0.4 in\nset_input_delay -clock K -add_delay 0.4 in`],
    [
      MUXED,
      `${TWO}set_input_delay -clock C 0.4 in\nset_input_delay -clock K -add_delay 0.4 in\nset_clock_groups -logically_exclusive -group C -group K`,
    ],
  ],
  [
    "no-drive-load",
    "out",
    [`${PIPE}; WEAK w I=in2 Z=out2`, `${BASE}set_input_transition 0.1 in`],
    [`${PIPE}; WEAK w I=in2 Z=out2`, `${BASE}set_input_transition 0.1 in\nset_load 0.01 out`],
  ],
  [
    "driver-ambiguous",
    "in",
    [PIPE, `${BASE}set_driving_cell -lib_cell AND in`],
    [PIPE, `${BASE}set_driving_cell -lib_cell AND -from_pin B in`],
  ],
  [
    "load-ignored",
    "in",
    [PIPE, `${BASE}set_input_transition 0.1 in\nset_load 0.1 in`],
    [PIPE, `${BASE}set_driving_cell -lib_cell WEAK in\nset_load 0.1 in`],
  ],
  [
    "pin-load-twice",
    "aq",
    [PIPE, `${BASE}set_load 0.03 [get_nets aq]`],
    [PIPE, `${BASE}set_load -subtract_pin_load 0.03 [get_nets aq]`],
  ],
  [
    "exception-empty",
    "b",
    [PIPE, `${BASE}set_false_path -from b -to a`],
    [PIPE, `${BASE}set_false_path -from a -to b`],
  ],
  [
    "exception-empty",
    undefined,
    [PIPE, `${BASE}set_false_path -to [get_pins gone/D]`],
    [PIPE, `${CLOCK}set_false_path -from in`],
  ],
  ["exception-point", "a/Q", [PIPE, `${BASE}set_false_path -from a/Q`], [PIPE, `${BASE}set_false_path -from a/CK`]],
  [
    "exception-point",
    "g0/Z",
    [PIPE, `${BASE}set_multicycle_path 2 -to g0/Z`],
    [PIPE, `${BASE}set_multicycle_path 2 -through g0/Z`],
  ],
  [
    "exception-wide",
    "b/D",
    [PIPE, `${BASE}set_false_path -to [get_pins */D]`],
    [PIPE, `${BASE}set_false_path -to [get_pins b/D]`],
  ],
  [
    "through-redundant",
    "j/Z",
    [FORK, `${BASE}set_false_path -from a -through j/Z -to b`],
    [FORK, `${BASE}set_false_path -from a -through p/Z -to b`],
  ],
  [
    "exception-overlap",
    "b/D",
    [PIPE, `${BASE}set_max_delay 1 -to b\nset_false_path -from a`],
    [PIPE, `${BASE}set_multicycle_path 2 -to b\nset_multicycle_path 1 -hold -to b`],
  ],
  ["exception-overlap", "b/D", [CROSSING, `${ASYNC}set_max_delay 1 -to b`], [CROSSING, `${TWO}set_max_delay 1 -to b`]],
  [
    "false-but-live",
    "b/D",
    [TWO_MUXES("in3"), `${CLOCK}set_false_path -through m0/B -through m1/A`],
    [TWO_MUXES("sel"), `${CLOCK}set_false_path -through m0/B -through m1/A`],
  ],
  [
    "reset-cut",
    "a/RN",
    ["DFFR a CK=clk D=in RN=rst Q=out", `${CLOCK}set_false_path -from rst`],
    [
      "ONE o Z=hi; DFFR s0 CK=clk D=hi RN=rst Q=m; DFFR s1 CK=clk D=m RN=rst Q=r; DFFR a CK=clk D=in RN=r Q=out",
      `${CLOCK}set_false_path -from rst`,
    ],
  ],
  [
    "comb-loop",
    "p/Z",
    ["AND p A=in B=qz Z=out; INV q A=out Z=qz", ""],
    ["AND p A=in B=qz Z=out; INV q A=out Z=qz", "set_disable_timing -from B -to Z p"],
  ],
  [
    "mcp-no-hold",
    "b/D",
    [PIPE, `${BASE}set_multicycle_path 3 -to b`],
    [PIPE, `${BASE}set_multicycle_path 3 -to b\nset_multicycle_path 2 -hold -to b`],
  ],
  [
    "mcp-no-hold",
    "b/D",
    [PIPE, `${BASE}set_multicycle_path 2 -to b\nset_multicycle_path 2 -hold -to b`],
    [CROSSING, `${CLOCK}create_clock -name K -period 2 -waveform {0.2 1.2} clk2\nset_multicycle_path 2 -to b`],
  ],
  [
    "mcp-clock",
    "h/D",
    [DIVIDER, `${CLOCK}${HALF}set_multicycle_path 2 -from a -to h`],
    [DIVIDER, `${CLOCK}${HALF}set_multicycle_path 2 -start -from a -to h`],
  ],
  [
    "mcp-no-enable",
    "b/D",
    [PIPE, `${BASE}set_multicycle_path 2 -from a -to b`],
    [ENABLED, `${BASE}set_multicycle_path 2 -from a -to b`],
  ],
  [
    "mcp-no-enable",
    "b/E",
    [ENABLED, `${BASE}set_multicycle_path 2 -to b`],
    [
      "DFF a CK=clk D=in Q=aq; MUX m A=out B=aq S=sel Z=d; DFF b CK=clk D=d Q=out",
      `${BASE}set_multicycle_path 2 -from a -to b`,
    ],
  ],
  [
    "delay-eaten",
    "out2",
    [FEEDTHROUGH, `${through(0.4, 0.3)}set_max_delay 1 -from in2 -to out2`],
    [FEEDTHROUGH, `${BASE}set_max_delay 1 -from in2 -to out2`],
  ],
  ["path-broken", "g0/Z", [PIPE, `${BASE}set_max_delay 1 -to g0/Z`], [PIPE, `${BASE}set_max_delay 1 -through g0/Z`]],
  [
    "case-conflict",
    "s/Z",
    [SELECTED, `${BASE}set_case_analysis 0 sel\nset_case_analysis 1 s/Z`],
    [SELECTED, `${BASE}set_case_analysis 1 sel\nset_case_analysis 1 s/Z`],
  ],
  ["case-location", "m/S", [SELECTED, `${BASE}set_case_analysis 0 m/S`], [SELECTED, `${BASE}set_case_analysis 0 sel`]],
  ["never-timed", "m/B", [SELECTED, MODES(0)], [SELECTED, MODES(1)]],
  [
    "block-mismatch",
    "U",
    [BLOCK, `${CLOCK}create_clock -name U -period 3 u/clk`],
    [BLOCK, `${CLOCK}create_clock -name U -period 2 u/clk`],
  ],
  ["budget-sum", "out2", [FEEDTHROUGH, through(1.2, 0.8)], [FEEDTHROUGH, through(1.2, 0.7)]],
  ["unportable", "in", [PIPE, `${CLOCK}set_input_delay -clock C -source_latency_included 0.4 in`], [PIPE, BASE]],
  ["units", "time", [PIPE, `set_units -time ps\n${CLOCK}`], [PIPE, `set_units -time ns\n${CLOCK}`]],
  ["units", "C", [PIPE, "create_clock -name C -period 0.002 clk"], [PIPE, "create_clock -name C -period 0.2 clk"]],
  ["no-clock", "clk2", [MUXED, CLOCK], [MUXED, `${CLOCK}set_case_analysis 0 sel`]],
  ["gen-missing", "div/Q", [FAST_OR_SLOW, CLOCK], [GATED, CLOCK]],
  ["gen-waveform", "H", [RESET_DIVIDER, CLOCK + HALF.replace("2", "4")], [RESET_DIVIDER, CLOCK + HALF]],
  ["gen-waveform", "G", [GATED, gated("-divide_by 2")], [GATED, gated("-divide_by 1")]],
  ["gen-waveform", "G", [GATED, gated("-divide_by 1 -invert")], [GATED, gated("-combinational -divide_by 1")]],
  ["gen-waveform", "HC", [MUXED_DIVIDER, perMaster(4)], [MUXED_DIVIDER, perMaster(2)]],
  ["async-timed", "K", [CROSSING, TWO], [`${MUXED_DIVIDER}; DFF a CK=mc D=out Q=out2`, perMaster(2)]],
  ["exclusive-timed", "K", [`${MUXED}; DFF x CK=clk D=in Q=xq; DFF y CK=clk2 D=xq Q=out2`, TWO], [MUXED, CLOCK]],
  [
    "cdc-loose",
    "z/D",
    [mixedWith("yq"), `${TWO}set_max_delay 1 -from C -to K`],
    [mixedWith("out"), `${TWO}set_max_delay 1 -from C -to K`],
  ],
  [
    "uncertainty-one-way",
    "K",
    [BOTH_WAYS, `${TWO}set_clock_uncertainty 0.1 -from C -to K\nset_clock_uncertainty -hold 0.1 -from K -to C`],
    [BOTH_WAYS, `${TWO}set_clock_uncertainty 0.1 -from C -to K\nset_clock_uncertainty 0.2 -from K -to C`],
  ],
  [
    "hold-jitter",
    "C",
    [PIPE, `${CLOCK}set_clock_uncertainty 0.1 -from C -to C`],
    [PIPE, `${CLOCK}set_clock_uncertainty -setup 0.1 -from C -to C`],
  ],
  ["bad-range", "top", [PIPE, `${BASE}set_timing_derate -late 0.9`], [PIPE, `${BASE}set_timing_derate -early 0.9`]],
  [
    "no-io-delay",
    "in",
    [PIPE, `${CLOCK}set_false_path -hold -from in`],
    [PIPE, `${CLOCK}set_max_delay 1 -from in\nset_false_path -to out`],
  ],
  [
    "no-io-delay",
    "in",
    [PIPE, `${CLOCK}set_min_delay 0 -from in`],
    [PIPE, `${CLOCK}set_false_path -setup -from in\nset_false_path -to out`],
  ],
  [
    "io-clock",
    "in",
    [CROSSING, `${ASYNC}set_input_delay -clock K 0.2 in`],
    [CROSSING, `${ASYNC}set_input_delay -clock C 0.2 in`],
  ],
  ["io-clock", undefined, [PIPE, `${CLOCK}set_input_delay -clock [get_clocks gone] 0.2 in`], [PIPE, BASE]],
  [
    "exception-empty",
    undefined,
    [PIPE, `${BASE}set_case_analysis 0 [get_ports gone]`],
    [PIPE, `${BASE}set_false_path -from a/Q`],
  ],
  [
    "exception-point",
    "g0/Z",
    [PIPE, `${BASE}set_false_path -from [get_cells g0]`],
    [PIPE, `${BASE}set_false_path -from [get_cells *]`],
  ],
  [
    "exception-wide",
    "b/D",
    [PIPE, `${BASE}set_false_path -to [get_clocks C]`],
    [CROSSING, `${TWO}set_false_path -from C -to K`],
  ],
  [
    "exception-wide",
    "b/D",
    [PIPE, `${BASE}set_false_path -from [all_registers]`],
    [PIPE, `${BASE}set_false_path -from [all_inputs]`],
  ],
  [
    "exception-overlap",
    undefined,
    [PIPE, `${BASE}set_max_delay 1 -to b\nset_max_delay 2 -to b`],
    [PIPE, `${BASE}set_max_delay 1 -to b\nset_max_delay 1 -to b`],
  ],
  [
    "false-but-live",
    "h/D",
    [DIVIDER, `${CLOCK}${HALF}set_false_path -from a -to h`],
    [CROSSING, `${TWO}set_false_path -from a -to b`],
  ],
  [
    "mcp-no-hold",
    "b/D",
    [PIPE, `${BASE}set_multicycle_path 1 -hold -to b`],
    [PIPE, `${BASE}set_multicycle_path 0 -hold -to b`],
  ],
  [
    "case-conflict",
    "u/sel",
    [INNER, `${BASE}set_case_analysis 0 sel\nset_case_analysis 1 u/sel`],
    [INNER, `${BASE}set_case_analysis 1 u/sel`],
  ],
  [
    "block-mismatch",
    "u/sel",
    [INNER, `${BASE}set_case_analysis 0 sel\nset_case_analysis 1 u/sel`],
    [INNER, `${BASE}set_case_analysis 0 {sel u/sel}`],
  ],
  ["block-mismatch", "u/m/A", [INNER, `${BASE}set_input_delay -clock C 0.1 u/in`], [INNER, BASE]],
  ["block-mismatch", "U", [BLOCK, `${CLOCK}create_clock -name U -period 2 -waveform {1 2} u/clk`], [BLOCK, CLOCK]],
  [
    "unportable",
    "C",
    [PIPE, `${CLOCK}set_clock_uncertainty -rise 0.1 C`],
    [PIPE, `${CLOCK}set_clock_uncertainty 0.1 C`],
  ],
  [
    "io-partial",
    "in",
    [RESETS, `${CLOCK}set_input_delay -clock C -rise 0.2 in`],
    [RESETS, `${CLOCK}set_input_delay -clock C -rise 0.2 rst`],
  ],
  ["name-ambiguous", "u/g", [slashed("u/g"), ""], [slashed("u/h"), ""]],
];

function loaded([cells, sdc]) {
  if (!sdc.includes("define_scene")) return load(cells, sdc);
  const test = load(cells);
  test.tcl(sdc);
  return test;
}

const findings = (test, options = "") => JSON.parse(test.printed(`check_constraints -format json ${options}`));
const serious = (test) => findings(test, "-severity warning").map(({ rule, message }) => `${rule}: ${message}`);

describe("each rule of check_constraints", () => {
  it.each(CASES)("%s finds %s, and passes a near miss", (rule, object, breaking, near) => {
    const fired = findings(loaded(breaking)).filter((finding) => finding.rule === rule);
    expect(fired).not.toEqual([]);
    if (object) expect(fired.flatMap(({ objects }) => objects)).toContain(object);
    expect(JSON.stringify(fired)).not.toMatch(/undefined|NaN|\{\}/);
    expect(findings(loaded(near)).filter((finding) => finding.rule === rule)).toEqual([]);
  });

  it("has a case", () => {
    expect(new Set(CASES.map(([rule]) => rule))).toEqual(new Set(RULES.map(({ name }) => name)));
  });

  it("is in the manual", () => {
    const page = readFileSync(packagePath("docs", "explaining.md"), "utf8");
    expect(RULES.map(({ name }) => name).filter((name) => !page.includes(`| \`${name}\` |`))).toEqual([]);
  });

  const MENDED_BY_THE_FIX = [
    [
      "gen-missing",
      "derived-as-primary",
      "gen-waveform",
      "clock-non-unate",
      "async-timed",
      "ideal-after-cts",
      "uncertainty-one-way",
    ],
    [
      "comb-loop",
      "mcp-no-hold",
      "mcp-clock",
      "case-conflict",
      "driver-ambiguous",
      "io-negative-max",
      "gate-two-clocks",
      "exclusive-timed",
    ],
  ].flat();

  it.each(CASES.filter(([rule]) => MENDED_BY_THE_FIX.includes(rule)))(
    "%s is gone after its suggested command",
    (rule, _, breaking) => {
      const test = loaded(breaking);
      for (const { fix } of findings(test, `-rules ${rule}`)) test.tcl(fix);
      expect(findings(test, `-rules ${rule} -severity warning`)).toEqual([]);
    },
  );
});

describe("a correctly constrained design", () => {
  it("gets no warning with one clock and one figure for each port", () => {
    const sdc = `${CLOCK}set_input_delay -clock C 0.4 [all_inputs -no_clocks]\nset_output_delay -clock C 0.4 [all_outputs]\nset_clock_uncertainty 0.1 C`;
    expect(serious(load(BUFFERED, sdc))).toEqual([]);
  });

  it.each(["", "set_propagated_clock [all_clocks]"])(
    "gets none with a divider, a gate, synchronisers, a multicycle and a mode %s",
    (more) => {
      const cells = `ONE o Z=hi; DFFR rs0 CK=clk D=hi RN=rst Q=rm; DFFR rs1 CK=clk D=rm RN=rst Q=r
      DFF div CK=clk D=dn Q=half QN=dn; DFFR a CK=clk D=in RN=r Q=aq; DFF h CK=half D=aq Q=hq
      INV ci A=clk Z=cn; DFF e CK=cn D=in2 Q=eq; AND cg A=clk B=eq Z=gated; DFF g CK=gated D=hq Q=gq
      MUX m A=gq B=aq S=sel Z=mz; DFFE slow CK=clk D=mz E=aq Q=out
      DFF s0 CK=clk2 D=aq Q=sm; DFF s1 CK=clk2 D=sm Q=go; DFFE word CK=clk2 D=hq E=go Q=out2`;
      const sdc = `${TWO}${HALF}${PORTS}set_input_delay -clock C 0.2 in2\nset_output_delay -clock K 0.2 out2
      set_clock_groups -asynchronous -group {C H} -group K\nset_false_path -from rst\nset_case_analysis 0 sel
      set_multicycle_path 2 -setup -from g -to slow/D\nset_multicycle_path 1 -hold -from g -to slow/D\n${more}`;
      expect(serious(load(cells, sdc))).toEqual([]);
    },
  );
});

describe("a design with scan", () => {
  const cells = "DFF a CK=clk D=in Q=aq; SDFF s0 CK=clk2 D=aq SE=sel SI=in2 Q=m; SDFF s1 CK=clk2 D=m SE=sel SI=m Q=out";
  const sdc = `${ASYNC}set_input_delay -clock C 0.2 in\nset_output_delay -clock K 0.2 out\nset_case_analysis 0 sel`;

  it("keeps its synchroniser, and needs no delay on the scan input", () => {
    const test = load(cells, sdc);
    expect(serious(test)).toEqual([]);
    expect(test.printed("report_coverage")).toMatch(/check switched off +2 /);
  });
});

it("does not advise cutting a divided clock that was declared primary from its master", () => {
  const rules = findings(load(DIVIDER, `${CLOCK}create_clock -name H -period 4 div/Q`)).map(({ rule }) => rule);
  expect(rules.filter((rule) => /derived|async|cdc/.test(rule))).toEqual(["derived-as-primary"]);
});

describe("an exception that rightly matches nothing", () => {
  it.each([
    ["the way back between two clocks", CROSSING, `${TWO}set_false_path -from K -to C`],
    ["the assertion of a reset", RESETS, `${BASE}set_false_path -fall_to a/RN`],
  ])("is only a note: %s", (_, cells, sdc) => {
    expect(findings(load(cells, sdc), "-rules {exception-empty reset-cut}")).toMatchObject([{ severity: "info" }]);
  });
});

describe("check_constraints", () => {
  it("gives the line of the constraint, a witness and a command", () => {
    const [finding] = findings(load(PIPE, `${BASE}set_multicycle_path 3 -to b`), "-rules mcp-no-hold");
    expect(finding).toMatchObject({
      severity: "warning",
      objects: ["b/D"],
      fix: "set_multicycle_path 2 -hold -end -to [get_cells b]",
    });
    expect(finding.location).toMatch(/\.sdc:6$/);
    // Hold moves two periods: 0.7 - 4 - 0.05.
    expect(finding.witness).toBe("a/CK → b/D (C → C, slack -3.35 ns)");
  });

  it("works out the ratio of a counter", () => {
    const counter =
      "DFF b0 CK=clk D=n0 Q=q0 QN=n0; XOR x A=q0 B=q1 Z=d1; DFF b1 CK=clk D=d1 Q=q1; DFF h CK=q1 D=in Q=out";
    expect(findings(load(counter, CLOCK), "-rules gen-missing")[0].fix).toContain("-divide_by 4 [get_pins b1/Q]");
  });

  it("groups the registers of one missing clock", () => {
    expect(findings(load(BUFFERED), "-rules no-clock")).toMatchObject([
      { severity: "error", objects: ["a/CK", "b/CK"] },
    ]);
  });

  it("takes the design's stage from the user", () => {
    const test = load(PIPE, BASE);
    expect(findings(test, "-stage post_cts -severity warning").map(({ rule }) => rule)).toEqual(["ideal-after-cts"]);
    expect(findings(test, "-stage pre_cts -severity warning").map(({ rule }) => rule)).toEqual(["no-clock-estimate"]);
  });

  it("sees a wildcard grow after an edit", () => {
    const test = load(ENABLED, BASE);
    const cut = "set_false_path -hold -from [get_cells a*]";
    test.cell("edit", "");
    test.cell("cut", cut);
    test.tcl("snapshot before");
    expect(findings(test, "-rules exception-wide -severity warning")).toEqual([]);
    test.cell("cut", `make_instance a2 DFF\n${cut}`);
    expect(findings(test, "-rules exception-wide -severity warning")[0].message).toContain(
      "names 2 objects; at the snapshot before it named 1",
    );
  });

  it("waives single objects, reports a stale waiver, and withdraws a waiver with its cell", () => {
    const test = load(`${PIPE}; DFF c CK=clk D=in2 Q=x`, `${CLOCK}set_output_delay -clock C 0 out`);
    const open = () => findings(test, "-rules no-io-delay").flatMap(({ objects }) => objects);
    test.cell("w", 'waive_finding no-io-delay -objects in2 -reason "a strap"\nwaive_finding comb-loop -reason old');
    expect(open()).toEqual(["in"]);
    expect(findings(test, "-rules no-io-delay -verbose")[1]).toMatchObject({ objects: ["in2"], waived: "a strap" });
    expect(test.printed("check_constraints")).toMatch(
      /1 finding waived[\s\S]*The waiver of comb-loop \(cell w, line 2\) matches no finding/,
    );
    test.cell("w", "");
    expect(open()).toEqual(["in", "in2"]);
  });

  it("refuses an unknown rule and a waiver with no reason, and can stop a script", () => {
    const test = load(PIPE, CLOCK);
    expect(() => test.tcl("check_constraints -rules no-clocks")).toThrow(/no-clock/);
    expect(() => test.tcl("waive_finding no-clock")).toThrow(/-reason/);
    expect(() => test.tcl("check_constraints -fail_on warning")).toThrow(/2 findings/);
    expect(() => test.tcl("check_constraints -fail_on error")).not.toThrow();
  });

  it("keeps names inert in HTML and in commands", () => {
    const name = "<b>$x[exit]{";
    const test = load(
      `module top (clk, \\${name} ); input clk, \\${name} ; DFF a (.CK(clk), .D(\\${name} )); endmodule`,
      CLOCK,
      { isNotebook: true },
    );
    test.tcl("check_constraints");
    expect(test.seen.views.at(-1).html()).not.toContain("<b>$");
    test.tcl(findings(test, "-rules no-io-delay")[0].fix.replace("<delay>", "0.1"));
    expect(findings(test, "-rules no-io-delay")).toEqual([]);
  });
});
