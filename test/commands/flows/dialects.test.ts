import { readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parsePinAssignments } from "../../../lib/formats/lattice/lpf.ts";
import { preferencesToSdc } from "../../../lib/formats/lattice/lpf-to-sdc.ts";
import { EARLY, LATE, type Side } from "../../../lib/support/edges.ts";
import { edgewise } from "../../support/programs.ts";
import { hasShared, sharedPath } from "../../support/requirements.ts";
import { SMALL_CELLS } from "../../support/small-cells.ts";
import { suiteScratch } from "../../support/suite-scratch.ts";
import { testWorkspace } from "../../support/workspace.ts";

const scratch = suiteScratch();

// Clock to Q is 2, a buffer 1, setup 0.3 and hold 0.1.
const TWO_CLOCKS = `module top (ca, cb, d, q); input ca, cb, d; output q;
  BUF pad (.A(ca), .Y(ca_c));
  DFF a1 (.CK(ca_c), .D(d), .Q(m)); DFF a2 (.CK(ca_c), .D(m), .Q(n));
  (* ASYNC_REG = "TRUE" *) DFF b1 (.CK(cb), .D(n), .Q(o)); DFF b2 (.CK(cb), .D(o), .Q(q));
endmodule`;

function constrained(name: string, text: string, netlist = TWO_CLOCKS) {
  const bench = testWorkspace();
  const files = [
    ["cells.lib", SMALL_CELLS],
    ["top.v", netlist],
    [name, text],
  ].map(([file, content]) => `{${scratch.write(file, content)}}`);
  bench.tcl(`read_liberty ${files[0]}; read_verilog ${files[1]}; link_design top; read_sdc ${files[2]}`);
  const slack = (end: string, side: Side = LATE) => {
    const { netlist } = bench.session;
    const { pin, slack } = bench.session.timing().endpoints(side);
    return +(slack[pin.indexOf(end.includes("/") ? netlist.findPin(end) : netlist.findPort(end))] ?? Infinity).toFixed(
      4,
    );
  };
  return {
    ...bench,
    slack,
    periods: () =>
      Object.fromEntries(
        bench.session
          .timing()
          .clocks()
          .map(({ name, period }) => [name, +period.toFixed(4)]),
      ),
  };
}

const CLOCKS = "create_clock -period 10 [get_ports ca]\ncreate_clock -period 10 [get_ports cb]\n";

describe("LDC", () => {
  it("warns of a default clock only if it is still assumed when the design is timed", () => {
    const { tcl, seen } = constrained("delay.ldc", "set_max_delay 9 -from [get_cells a1] -to [get_cells a2]");
    tcl("create_clock -period 10 [get_ports ca]; report_wns; report_tns");
    expect(seen.warnings).toEqual([
      expect.stringMatching(/No constraint covers the clock at cb,/),
      expect.stringMatching(/no path between any two of these clocks is timed: ca, cb/),
    ]);
  });

  it("blocks the crossing that the same text times as SDC, and says so", () => {
    expect(constrained("x.sdc", CLOCKS).slack("b1/D")).toBe(7.7);
    const { slack, seen } = constrained("x.ldc", CLOCKS);
    expect([slack("b1/D"), slack("b2/D")]).toEqual([Infinity, 7.7]);
    expect(seen.warnings).toEqual([expect.stringContaining("is timed: ca, cb")]);
  });

  it("times a crossing under a maximum delay, with the clocks' latency", () => {
    expect(constrained("x.ldc", `${CLOCKS}set_max_delay 5 -from [get_cells a2] -to [get_cells b1]`).slack("b1/D")).toBe(
      1.7,
    );
  });

  it("gives an undeclared clock the target frequency", () => {
    const { periods, seen } = constrained("x.ldc", "create_clock -period 10 [get_nets ca_c]");
    expect(periods()).toEqual({ ca_c: 10, cb: 5 });
    expect(seen.warnings[0]).toContain("cb at 200 MHz");
  });

  it.each([
    // 25 MHz / 5 * 12 is locked to CLKOP; the oscillator runs 10 times as fast, and CLKOS is a 15th of it: 40 MHz.
    ["EHXPLLL", ".CLKI_DIV(5), .CLKFB_DIV(12), .CLKOP_DIV(10), .CLKOS_DIV(15)", "CLKI", "CLKOS", 25],
    // 25 MHz * 32 / 16.
    ["ICESTORM_PLL", ".DIVR(0), .DIVF(31), .DIVQ(4)", "REFERENCECLK", "PLLOUT_A", 20],
  ])("works out the clock of a %s", (type, parameters, input, output, period) => {
    const netlist = `module ${type} (${input}, CLKFB, CLKOP, ${output}); input ${input}, CLKFB; output CLKOP, ${output}; endmodule
      module top (ca, d, q); input ca, d; output q; DFF a (.CK(made), .D(d), .Q(q));
      ${type} #(${parameters}) pll (.${input}(ca), .CLKFB(loop), .CLKOP(loop), .${output}(made)); endmodule`;
    expect(constrained("x.pcf", "set_io ca 35\nset_frequency ca 25", netlist).periods()).toEqual({
      ca: 40,
      made: period,
    });
  });

  it.each(["[get_ports ca]", "[get_nets ca_c]", "[get_nets m]"])("takes %s as the start of register paths", (from) => {
    const { slack } = constrained("x.ldc", `${CLOCKS}set_multicycle_path 2 -from ${from}`);
    // The hold edge follows the setup edge, as in SDC.
    expect([slack("a2/D"), slack("a2/D", EARLY), slack("b2/D")]).toEqual([17.7, -8.1, 7.7]);
  });

  it("takes bare keywords, both factors and a missing -source, and warns of what LSE would not read", () => {
    const text =
      "create_clock -period 10 [get_ports ca]\ncreate_generated_clock -divide_by 3 -multiply_by 2 [get_ports ca] [get_ports cb]\nset_output_delay 1 -clock [get_clocks cb] all_outputs\nset_clock_uncertainty 0.5 [get_clocks cb]";
    const { periods, slack, seen } = constrained("x.ldc", text);
    expect(periods()).toEqual({ ca: 10, cb: 15 });
    expect(slack("q")).toBe(15 - 0.5 - 1 - 2);
    expect(seen.warnings.join()).toMatch(/x.ldc:4.*set_clock_uncertainty is applied here.*-source is missing/s);
  });
});

describe("LPF", () => {
  const PREFERENCES = `# Out of order, as Diamond allows.
INPUT_SETUP GROUP "ins"4 ns HOLD 1.5 ns CLKPORT "ca" ;
CLOCK_TO_OUT PORT "q" MAX 6 ns MIN 0.5 ns CLKNET "cb_c";
DEFINE PORT GROUP "ins"
  "d" ;
FREQUENCY PORT "ca" 100.0 MHz; PERIOD PORT "cb" 8ns;
MULTICYCLE FROM CELL "a1" TO CELL "a2" 2 X;
BLOCK PATH FROM CELL "b1" TO CELL "b2"; BLOCK RESETPATHS;
LOCATE COMP "d" SITE "A1"; IOBUF GROUP "ins" IO_TYPE=LVCMOS33;
MAXSKEW NET "ca_c" 1 ns;
`;

  it("means what the preferences do", () => {
    const { slack, periods, seen } = constrained("x.lpf", PREFERENCES);
    expect(periods()).toEqual({ ca: 10, cb: 8 });
    // The input has 4 ns and gains the 1 ns of the clock's buffer; the output has 6 ns.
    expect([slack("a1/D"), slack("a1/D", EARLY)]).toEqual([4 + 1 - 0.3, 0.4]);
    expect([slack("q"), slack("q", EARLY)]).toEqual([6 - 2, 2 - 0.5]);
    expect([slack("a2/D"), slack("a2/D", EARLY), slack("b2/D")]).toEqual([17.7, 1.9, Infinity]);
    expect(seen.warnings[0]).toMatch(/x.lpf:10.*MAXSKEW is not applied/);
  });

  it("takes a frequency for all clocks, and a net by Diamond's name for it", () => {
    expect(constrained("x.lpf", 'FREQUENCY 50 MHz; FREQUENCY NET "cb_c" 125 MHz;').periods()).toEqual({
      ca: 20,
      cb_c: 8,
    });
  });

  it("gives the pins of all three kinds of file", () => {
    expect(parsePinAssignments(PREFERENCES, "x.lpf")).toMatchObject([
      { port: "d", site: "A1" },
      { port: "d", settings: ["IO_TYPE=LVCMOS33"] },
    ]);
    expect(parsePinAssignments("set_io -nowarn -pullup yes a[0] 12 # x", "x.pcf")).toMatchObject([
      { port: "a[0]", site: "12" },
    ]);
    expect(parsePinAssignments("ldc_set_location -site {B1} [get_ports {a[0]}]", "x.pdc")).toMatchObject([
      { port: "a[0]", site: "B1" },
    ]);
  });

  it("keeps a name that holds Tcl as a name", () => {
    const { tcl, seen } = constrained("x.lpf", 'BLOCK PATH FROM PORT "}][set ::touched 1]$x{";');
    expect(tcl("info exists ::touched")).toBe("0");
    expect(seen.warnings.join()).toContain("touched");
  });

  it("meets any mutation with as many lines or a placed error", () => {
    const edit = fc.tuple(fc.nat(PREFERENCES.length), fc.nat(12), fc.constantFrom("", ";", '"', "\n", "0", "/*", "\\"));
    const property = fc.property(edit, ([at, length, put]) => {
      const text = PREFERENCES.slice(0, at) + put + PREFERENCES.slice(at + length);
      let script: string;
      try {
        script = preferencesToSdc(text, "x.lpf", () => {});
      } catch (error) {
        return void expect((error as Error).message).toMatch(/^x.lpf:\d+: /);
      }
      expect(script.split("\n").length).toBe(text.split("\n").length);
    });
    fc.assert(property, { seed: 4, numRuns: 500 });
  });
});

describe("XDC", () => {
  it("propagates clocks, and leaves them out under -datapath_only", () => {
    expect(constrained("x.xdc", CLOCKS).slack("b1/D")).toBe(6.7);
    const { slack } = constrained(
      "x.xdc",
      `${CLOCKS}set_max_delay -quiet -datapath_only 5 -from [get_clocks -of [get_pins a2/CK]] -to [get_pins -filter {REF_PIN_NAME == D} -of [get_cells -hier -filter {async_reg == TRUE}]]`,
    );
    expect([slack("b1/D"), slack("b1/D", EARLY)]).toEqual([2.7, Infinity]);
  });

  it("adds jitter to the uncertainty", () => {
    const { slack } = constrained("x.xdc", `${CLOCKS}set_system_jitter 0.1`);
    expect(slack("b2/D")).toBeCloseTo(7.7 - (Math.SQRT2 * 0.1) / 2, 3);
  });

  it("derives, names and renames an MMCM's clocks", () => {
    const netlist = `module MMCME2_BASE (CLKIN1, CLKOUT0, CLKOUT1); input CLKIN1; output CLKOUT0, CLKOUT1; endmodule
      module top (ca, d, q); input ca, d; output q;
      MMCME2_BASE #(.CLKFBOUT_MULT_F(10.5), .DIVCLK_DIVIDE(2), .CLKOUT0_DIVIDE_F(2.625), .CLKOUT1_DIVIDE(21)) mmcm (.CLKIN1(ca), .CLKOUT0(fast), .CLKOUT1(slow));
      DFF a (.CK(fast), .D(d), .Q(m)); DFF b (.CK(slow), .D(m), .Q(q)); endmodule`;
    const { periods, tcl, slack } = constrained(
      "x.xdc",
      "create_clock -period 10 [get_port ca]\ncreate_generated_clock -name bus [get_pins mmcm/CLKOUT1]",
      netlist,
    );
    expect(periods()).toEqual({ ca: 10, fast: 5, bus: 40 });
    expect(slack("b/D")).toBe(2.7);
    expect(tcl("lsort [get_clocks -include_generated_clocks ca]")).toBe("bus ca fast");
  });

  it("stores physical properties, and withdraws them with their cell", () => {
    const { tcl, cell, printed, seen } = constrained(
      "x.xdc",
      "create_pblock p\nresize_pblock [get_pblocks p] -add {SLICE_X0Y0:SLICE_X1Y1}",
    );
    cell("a", "set_property -dict {PACKAGE_PIN V13 IOSTANDARD LVCMOS33} [get_ports ca]");
    expect(tcl("get_property PACKAGE_PIN [get_ports ca]")).toBe("V13");
    expect(printed("report_property")).toMatch(/resize_pblock.*IOSTANDARD/s);
    expect(seen.notes.join()).toContain("no effect on timing");
    cell("a", "");
    expect(tcl("get_property PACKAGE_PIN [get_ports ca]")).toBe("");
  });
});

describe.runIf(hasShared())("files from public projects", () => {
  it.each(["lattice", "xdc"])("pass the checker: %s", async (kind) => {
    const folder = sharedPath("corpus", "constraints", kind);
    const { status, stdout, stderr } = await edgewise(
      ["check", ...readdirSync(folder).filter((name) => name !== "SOURCE.md")],
      { cwd: folder },
    );
    expect(status, stdout + stderr).toBe(0);
  });
});
