import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { staleReason } from "../../../lib/design/staleness.ts";
import { requireBuild } from "../../../lib/flows/build/build.ts";
import type { Resources } from "../../../lib/flows/build/resources.ts";
import { placementSlot } from "../../../lib/session/placement.ts";
import type { Session } from "../../../lib/session/session.ts";
import { LATE } from "../../../lib/support/edges.ts";
import { Interrupted } from "../../../lib/support/errors.ts";
import { defined } from "../../support/defined.ts";
import { fmaxByClock, reportedFmax } from "../../support/fmax.ts";
import { hasTool } from "../../support/requirements.ts";
import { Scratch } from "../../support/scratch.ts";
import { SMALL_CELLS } from "../../support/small-cells.ts";
import { type TestWorkspace, testWorkspace } from "../../support/workspace.ts";

// On a new machine the first test of each tool also fetches and compiles it.
vi.setConfig({ testTimeout: 900_000 });

const home = process.cwd();
let scratch: Scratch;
beforeEach(() => process.chdir((scratch = new Scratch()).folder));
afterEach(() => {
  vi.unstubAllEnvs();
  process.chdir(home);
  scratch.remove();
});

const RTL = `module mixer (input clk, input rst, input [3:0] in, output reg [11:0] cnt);
  reg [3:0] held, twin;
  always @(posedge clk) begin held <= in; twin <= in; end
  always @(posedge clk or posedge rst) if (rst) cnt <= 0; else cnt <= cnt + {held, twin} + (cnt >> 3);
endmodule
module top #(parameter FLIP = 0) (input clk, input rst, input [3:0] in, output reg out);
  wire [11:0] cnt;
  mixer u1 (clk, rst, in, cnt);
  always @(posedge clk) out <= ^cnt ^ FLIP;
endmodule
`;

function expectAgreement({ session, printed }: Pick<TestWorkspace, "session" | "printed">) {
  expect(defined(session.get(placementSlot)).x.filter(Number.isFinite).length).toBeGreaterThan(30);
  expect(printed("plot_floorplan -color slack -paths 1")).toMatch(/slack/i);
  expect(fmaxByClock(session).clk / reportedFmax("impl/edgewise/nextpnr/report.json", "clk")).toBeCloseTo(1, 2);
}

const countOf = (session: Session, kind: keyof Resources["modules"][number]["counts"]) =>
  requireBuild(session).resources.modules[0].counts[kind];

describe("Gowin", () => {
  it("runs a gw_sh script to a placed design that answers to the vendor's names", () => {
    const bench = testWorkspace();
    const { tcl, seen, session, printed } = bench;
    scratch.write("top.v", RTL);
    scratch.write("top.cst", 'IO_LOC "clk" 52; IO_PORT "clk" IO_TYPE=LVCMOS33;\nIO_LOC "in[0]" 25;');
    scratch.write(
      "top.sdc",
      "create_clock -name clk -period 10 [get_ports {clk}] // the crystal\nset_false_path -to [get_pins {u1/held_*_s1/D}]",
    );
    tcl(`set_device -name GW1NR-9C GW1NR-LV9QN88PC6/I5; add_file top.v top.cst top.sdc
      set_option -top_module top -gen_posp 1 -gen_text_timing_rpt 1 -gen_io_cst 1 -gen_verilog_sim_netlist 1; run all`);
    expect(seen.stdout).toMatch(/top on GW1NR-LV9QN88PC6\/I5.*\nclk +constraint +10.000/s);
    expect(session.constraints.exceptions.size).toBe(1);
    expect(tcl("get_pins {u1/cnt_2_s0/Q clk_ibuf/I out_s0/D out_obuf/O}")).toBe(
      "u1/cnt_2_s0/Q clk_ibuf/I out_s0/D out_obuf/O",
    );
    expect(tcl("get_cells u1/twin_3_s0")).toBe("u1/held_3_s0");
    expect(tcl("get_property [get_cells u1/cnt_2_s0] src")).toBe("top.v:4");
    expect(printed("report_synthesis")).toMatch(/\ntop +17 .*\nu1 +16 .*\nDFF +17 +6480/s);
    for (const ending of [".vg", ".tr", ".posp", ".io.cst", ".vo", "_syn.rpt.html"])
      expect(existsSync(`impl/edgewise/project${ending}`), ending).toBe(true);
    expectAgreement(bench);
    const { synthesis, gowin } = bench.workspace.globals;
    expect(synthesis.modules().array("Register")).toEqual([17, 16]);
    expect(synthesis.clocks().get("fmax", 0)).toBe(fmaxByClock(session).clk);
    expect(gowin.pins().objects()).toContainEqual(expect.objectContaining({ pin: "52", port: "clk" }));

    tcl("run all");
    expect(requireBuild(session).phases.map(({ wasSkipped }) => wasSkipped)).toEqual([true, true]);

    const { netlist } = session;
    scratch.write("top.v", RTL.replace("held <= in;", "held <= ;"));
    expect(() => tcl("run all")).toThrow(/top\.v:3: Yosys: syntax error/);
    expect(session.netlist).toBe(netlist);
    expect(printed("plot_slack")).toContain("STALE");
  });

  it("builds for a GW2A with no constraint file, at the project's frequency", () => {
    const bench = testWorkspace();
    scratch.write("top.v", RTL);
    bench.tcl("set_device GW2AR-LV18QN88C8/I7 -device_version C; add_file top.v; set_option -global_freq 125; run all");
    expect(bench.session.timing().clocks()[0].period).toBe(8);
    expectAgreement(bench);
  });

  it.runIf(hasTool("ghdl"))("builds VHDL with a primitive, and times registers that go into pads", () => {
    const { tcl, session, seen } = testWorkspace();
    scratch.write(
      "top.vhd",
      `entity top is port (clk, a : in bit; q : out bit); end;
      architecture rtl of top is
        component CLKDIV generic (DIV_MODE : string); port (HCLKIN, RESETN, CALIB : in bit; CLKOUT : out bit); end component;
        signal slow, first, last : bit;
      begin
        d : CLKDIV generic map ("4") port map (clk, '1', '0', slow); q <= last;
        process (slow) begin if slow'event and slow = '1' then first <= a; last <= not first; end if; end process;
      end;`,
    );
    scratch.write("top.sdc", "create_clock -name clk -period 10 [get_ports clk]");
    tcl("set_device GW1NZ-LV1QN48C6/I5; add_file top.vhd top.sdc; set_option -ireg_in_iob 1 -oreg_in_iob 1; run all");
    expect(seen.warnings).toEqual([]);
    expect(
      session
        .timing()
        .clocks()
        .map(({ period }) => period),
    ).toEqual([10, 40]);
    expect(session.get(placementSlot)?.siteName?.(session.netlist.findInstance("first_s0"))).toMatch(/IO/);
    expect(tcl("llength [find_timing_paths -from first_s0/CLK -to last_s0/D]")).toBe("1");
  });

  it("follows attributes, includes and memory files, and maps multipliers to DSP blocks", () => {
    const { tcl, seen, session } = testWorkspace();
    mkdirSync("in c");
    scratch.write("in c/size.vh", Buffer.from("// gr\xf6\xdfe\r\n`define W 8\r\n", "latin1"));
    scratch.write("table.hex", "1\n2\n3\n5\n");
    scratch.write("top.gsc", 'INS "forced" syn_ramstyle=block_ram\nINS "nothing" syn_ramstyle=registers');
    scratch.write(
      "top.v",
      `\`include "size.vh"
      module ram (input clk, input [3:0] a, d, output reg [3:0] q);
        reg [3:0] m [0:15] /* synthesis syn_ramstyle="registers" */; always @(posedge clk) begin m[a] <= d; q <= m[~a]; end
      endmodule
      module top (input clk, input [\`W-1:0] a, b, output reg [15:0] hard, output [7:0] soft, output [3:0] q, r, t, u, output [1:0] k);
        wire [7:0] product /* synthesis syn_dspstyle="logic" */; assign product = a[7:0] * ~b; assign soft = product;
        always @(posedge clk) hard <= a * b;
        reg one /* synthesis syn_preserve=1 */, two /* synthesis syn_preserve=1 syn_maxfan=2 */; assign k = {one, two};
        always @(posedge clk) begin one <= a[0]; two <= a[0]; end
        ram plain (clk, a[3:0], b[3:0], q);
        reg [3:0] forced [0:15], impossible [0:15] /* synthesis syn_ramstyle="block_ram" */; reg [3:0] read; assign r = read;
        always @(posedge clk) begin forced[a[3:0]] <= b[7:4]; read <= forced[b[3:0]]; impossible[a[7:4]] <= b[3:0]; end
        assign u = impossible[b[3:0]];
        reg [3:0] rom [0:3]; initial $readmemh("table.hex", rom); assign t = rom[a[1:0]];
      endmodule`,
    );
    tcl("set_device GW1NR-LV9QN88PC6/I5; add_file top.v top.gsc; set_option -include_path {in c}; run syn");
    expect(countOf(session, "DSP")).toBe(1);
    expect(defined(requireBuild(session).resources.modules.find(({ path }) => path === "plain")).counts).toMatchObject({
      Register: 68,
      RAM: 0,
    });
    expect(tcl("get_property [get_cells forced_*] ref_name")).toMatch(/^S?DP/);
    expect(tcl("llength [get_cells {one_s0 two_s0}]")).toBe("2");
    expect(seen.warnings.join("\n")).toMatch(
      /top.v:8: The attribute syn_maxfan=2 has no effect.*impossible cannot be built.*top.gsc:2: Nothing in the design is named nothing/s,
    );
    // The data sheet's figures for a GW1NR-9.
    expect(requireBuild(session).utilisation.map(({ available }) => available)).toEqual([8640, 6480, 26, 20]);
  });

  it("concedes what the vendor's tool takes, and keeps a primitive's string through slang", () => {
    const { tcl, seen, session } = testWorkspace();
    scratch.write(
      "top.sv",
      `module ALU #(type T = logic) (input clk, rst, output T q);
        T held = 1; assign q = held;
        always_ff @(posedge clk or posedge rst) if (rst) held <= 0; else held <= !held;
      endmodule
      module top (input clk, rst, output q);
        wire slow; CLKDIV #(.DIV_MODE("5")) divider (.HCLKIN(clk), .RESETN(1'b1), .CALIB(1'b0), .CLKOUT(slow));
        ALU u (slow, rst, q);
      endmodule`,
    );
    scratch.write("top.sdc", "create_clock -name clk -period 10 [get_ports clk]");
    tcl("set_device GW1NR-LV9QN88PC6/I5; add_file top.sv top.sdc; run syn");
    expect(
      session
        .timing()
        .clocks()
        .map(({ period }) => period),
    ).toEqual([10, 50]);
    expect(seen.warnings).toEqual([expect.stringMatching(/top.sv:2: The first value of u.held is dropped/)]);
    tcl("run syn");
    expect(requireBuild(session).phases[0].wasSkipped).toBe(true);
  });
});

describe("Lattice", () => {
  it.each([
    ["ECP5", "-a ECP5U -d LFE5U-25F -t CABGA256 -s 6", "A4"],
    ["MachXO2", "-a MachXO2 -d LCMXO2-1200HC -t QFN32 -s 4", "4"],
    ["iCE40", "-a iCE40UP -d iCE40UP5K -t SG48", "2"],
  ])("builds for %s from a switch file", (_, device, pin) => {
    const bench = testWorkspace();
    const { tcl, seen, session } = bench;
    scratch.write("top.v", RTL);
    scratch.write(
      "top.ldc",
      "create_clock -period 20 -name clk [get_ports clk]\nset_false_path -to [get_cells {u1/held[*]}]",
    );
    scratch.write("top.lpf", `LOCATE COMP "out" SITE "${pin}";\nCLOCK_TO_OUT PORT "out" 15 ns CLKPORT "clk";`);
    scratch.write("top.synproj", `${device}\n-top top -ver "top.v"\n-sdc top.ldc -hdl_param FLIP 1 -max_fanout 100`);
    tcl("synthesis -f top.synproj -constraints top.lpf -output_hdl top_prim.v");
    expect(seen.warnings).toEqual([]);
    expect(seen.notes.join()).toContain("only stored: -max_fanout");
    expect([session.dialect.name, session.constraints.exceptions.size]).toEqual(["ldc", 1]);
    expect(tcl("get_cells {u1/cnt[2] u1/cnt_i3 out_reg}")).toBe("{u1/cnt_reg[2]} {u1/cnt_reg[3]} out_reg");
    expect(tcl("llength [find_timing_paths -to out]")).toBe("1");
    const [, site] = defined(
      /out\S*' (?:constrained )?to bel '(.*)'/i.exec(readFileSync("impl/edgewise/nextpnr/log.txt", "utf8")),
    );
    expect(session.get(placementSlot)?.siteName?.(session.netlist.findInstance("out_pad"))).toBe(site);
    expect(readFileSync("top_prim.v", "utf8")).toContain("module top");
    expectAgreement(bench);
  });

  it("follows an iCE40's clocks over the fixed wires that nextpnr leaves out, and builds a latch", () => {
    const { tcl, session, seen } = testWorkspace();
    scratch.write(
      "top.v",
      `module top (input pad, direct, output reg a, b, c, held); wire buffered, fast, slow;
        SB_GB_IO #(.PIN_TYPE(1)) g (.PACKAGE_PIN(direct), .GLOBAL_BUFFER_OUTPUT(buffered));
        SB_PLL40_PAD #(.FEEDBACK_PATH("SIMPLE"), .DIVR(0), .DIVF(63), .DIVQ(4)) pll (.PACKAGEPIN(pad), .PLLOUTGLOBAL(fast), .RESETB(1'b1));
        SB_HFOSC #(.CLKHF_DIV("0b10")) osc (.CLKHFPU(1'b1), .CLKHFEN(1'b1), .CLKHF(slow));
        always @(posedge buffered) a <= !a; always @(posedge fast) b <= !b; always @(posedge slow) c <= !c;
        always @* if (a) held = b;
      endmodule`,
    );
    scratch.write("top.pcf", "set_io pad 35\nset_io direct 20\nset_frequency pad 12\nset_frequency direct 10");
    tcl("synthesize -device iCE40UP5K-SG48I top.v top.pcf");
    // The PLL gives 12 MHz * 64 / 16, and the oscillator 48 MHz / 4.
    expect(
      Object.fromEntries(
        session
          .timing()
          .clocks()
          .map(({ name, period }) => [name, Math.round(1000 / period)]),
      ),
    ).toEqual({ pad: 12, direct: 10, fast: 48, slow: 12 });
    expect(fmaxByClock(session).direct / reportedFmax("impl/edgewise/nextpnr/report.json", "buffered")).toBeCloseTo(
      1,
      2,
    );
    expect(seen.warnings[0]).toContain("Latches are built of LUTs");
  });
});

describe("standard cells", () => {
  const synthesize = (words: string) => `synthesize -liberty {${scratch.write("cells.lib", SMALL_CELLS)}} ${words}`;
  const TOGGLE = "-rtl {\n  module t (input clk, output reg q);\n    always @(posedge clk) q <= !q;\n  endmodule\n}";

  it("go from RTL in a cell to a slack that can be summed by hand", () => {
    const { cell, session, tcl } = testWorkspace();
    cell("1", synthesize(TOGGLE));
    cell("2", "create_clock -period 10 clk");
    expect(tcl("get_cells -filter {ref_name == DFF} *")).toBe("q_reg");
    expect(session.timing().totals(LATE).worstSlack).toBeCloseTo(10 - 2 - 0.5 - 0.3, 5);
    expect(() => cell("1", `\n${synthesize(TOGGLE.replace("!q;", "!;"))}`)).toThrow(
      /cell 1, line 4: Yosys: syntax error/,
    );
    expect(() => cell("1", synthesize("-rtl {module t (input a);\n missing u (a);\nendmodule}"))).toThrow(
      /line 2: Yosys: Module missing/,
    );
    expect(session.timing().totals(LATE).worstSlack).toBeCloseTo(7.2, 5);
  });

  it("come from SystemVerilog that only the slang front end reads, with the same names", () => {
    const { tcl, session, seen } = testWorkspace();
    scratch.write(
      "t.sv",
      `module bit_of #(type T = logic) (input clk, output T q); always_ff @(posedge clk) q <= !q; endmodule
      module t (input clk, output out); bit_of #(.T(logic)) u (clk, out); endmodule`,
    );
    tcl(`${synthesize("t.sv")}; create_clock -period 10 clk`);
    expect(seen.notes.join()).toContain("slang");
    expect(tcl("all_registers")).toBe("u/q_reg");
    expect(session.timing().totals(LATE).worstSlack).toBeCloseTo(7.2, 5);
  });

  it("can be interrupted, which leaves the old design stale", async () => {
    const { cell, session, frontEnd } = testWorkspace();
    cell("1", synthesize(TOGGLE));
    frontEnd.progress = (task) => {
      if (task.startsWith("Yosys"))
        frontEnd.poll = () => {
          throw new Interrupted();
        };
    };
    scratch.write("top.v", RTL.replace(" or posedge rst", ""));
    expect(() => cell("1", synthesize("top.v"))).toThrow(Interrupted);
    expect(staleReason(session.netlist)).toContain("interrupted");
    // The tool is ended from another thread; its folder cannot be removed until then.
    await setTimeout(1000);
  });

  it("take constraint files, in a folder of any name, and are built again when an included file changes", () => {
    const folder = "a b;$(c) `d` é";
    mkdirSync(folder);
    process.chdir(folder);
    scratch.write(
      `${folder}/t; 1.v`,
      '`include "wé.vh"\nmodule t (input clk, output reg [`W:1] q); always @(posedge clk) q <= ~q; endmodule',
    );
    scratch.write(`${folder}/t.sdc`, "create_clock -period 10 clk");
    const { tcl, session } = testWorkspace();
    for (const width of [1, 2]) {
      scratch.write(`${folder}/wé.vh`, `\`define W ${width}`);
      tcl(synthesize("{t; 1.v} t.sdc"));
      expect(countOf(session, "Register")).toBe(width);
    }
    expect(session.timing().totals(LATE).worstSlack).toBeCloseTo(7.2, 5);
  });

  it("keep names out of the tool's script", () => {
    scratch.write("top.v", RTL);
    expect(() => testWorkspace().tcl(synthesize("-top {top; help} top.v"))).toThrow(/cannot be the name of a module/);
  });

  const VHDL = `library ieee; use ieee.std_logic_1164.all;
    entity t is generic (toggles : boolean := false); port (clk : in std_logic; q : out std_logic); end;
    architecture a of t is signal s : std_logic; begin
      process (clk) begin if rising_edge(clk) and toggles then s <= not s; end if; end process; q <= s; end;`;

  it("say that VHDL needs GHDL", () => {
    scratch.write("t.vhd", VHDL);
    vi.stubEnv("PATH", "");
    expect(() => testWorkspace().tcl(synthesize("t.vhd"))).toThrow(/t.vhd: VHDL needs the GHDL front end/);
  });

  it.runIf(hasTool("ghdl"))("come from VHDL too", () => {
    const { tcl, session } = testWorkspace();
    scratch.write("t.vhd", VHDL);
    tcl(`${synthesize("-top t -parameter toggles=true t.vhd")}; create_clock -period 10 clk`);
    expect(session.timing().totals(LATE).worstSlack).toBeCloseTo(7.2, 5);
    scratch.write("t.vhd", VHDL.replace("not s", "not z"));
    expect(() => tcl(synthesize("t.vhd"))).toThrow(/t.vhd:4: GHDL: no declaration for "z"/);
  });
});
