import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { gowinProject } from "../../../lib/flows/projects/gowin-project.ts";
import { LatticeProject } from "../../../lib/flows/projects/lattice-project.ts";
import { parseSwitches, switchWords } from "../../../lib/flows/projects/lattice-switches.ts";
import { chipOf } from "../../../lib/flows/targets/lattice-chips.ts";
import { defined } from "../../support/defined.ts";
import { hasTool } from "../../support/requirements.ts";
import { Scratch } from "../../support/scratch.ts";
import { testWorkspace } from "../../support/workspace.ts";

const home = process.cwd();
let scratch: Scratch;
beforeEach(() => process.chdir((scratch = new Scratch()).folder));
afterEach(() => {
  process.chdir(home);
  scratch.remove();
});

describe("Gowin's project commands", () => {
  it("make a project that can be made again, saved and opened", () => {
    mkdirSync("rtl");
    for (const name of ["rtl/a $b.v", "rtl/old.v", "top.sdc"]) scratch.write(name, "");
    const { tcl, session } = testWorkspace();
    const script = `create_project -name p -pn GW1NR-LV9QN88PC6/I5 -device_version C -force
      import_files -dir rtl -force; add_file {..\\top.sdc}; set_file_enable src/old.v false
      set_option -top_module top -verilog_std SysV2017 -bit_compress false -i2c_slave_addr 07 -timing_driven 1`;
    tcl(script);
    tcl(script);
    expect(process.cwd()).toBe(scratch.path("p"));
    tcl("saveto again.tcl");
    expect(readFileSync("again.tcl", "utf8")).not.toContain("timing_driven");

    const expected = gowinProject(session);
    expect(defined(expected.device).name).toBe("GW1NR-9C");
    expect([...expected.files.values()].map(({ path, isEnabled }) => [path, isEnabled])).toEqual([
      [scratch.path("p", "src", "a $b.v"), true],
      [scratch.path("p", "src", "old.v"), false],
      [scratch.path("top.sdc"), true],
    ]);
    const replay = testWorkspace();
    replay.tcl("source again.tcl");
    expect(gowinProject(replay.session).files).toEqual(expected.files);
    expect(
      ["verilog_std", "bit_compress", "i2c_slave_addr"].map((name) => gowinProject(replay.session).option(name)),
    ).toEqual(["sysv2017", "0", "07"]);
    const opened = testWorkspace();
    opened.tcl("open_project p.gprj -pn GW1N-UV4LQ144C6/I5");
    expect(defined(gowinProject(opened.session).device).part).toBe("GW1N-UV4LQ144C6/I5");
    expect([...gowinProject(opened.session).files.values()]).toEqual(
      expect.arrayContaining([...expected.files.values()]),
    );
    expect(Object.fromEntries(gowinProject(opened.session).options)).toEqual({
      top_module: "top",
      verilog_std: "sysv2017",
    });

    tcl("rm_file src/old.v; run close");
    expect([process.cwd(), existsSync("p/src/old.v")]).toEqual([scratch.folder, true]);
    expect(() => tcl("create_project -name p")).toThrow(/already a project/);
  });

  it("replace what an edited cell did before", () => {
    for (const name of ["a.v", "b.v", "c.v"]) scratch.write(name, "");
    const { cell, session } = testWorkspace();
    cell("1", "add_file c.v; set_option -top_module c");
    cell("2", "add_file a.v; set_option -top_module a -ram_style registers");
    cell("2", "add_file b.v");
    const { files, options } = gowinProject(session);
    expect([[...files.keys()], [...options]]).toEqual([
      [scratch.path("c.v"), scratch.path("b.v")],
      [["top_module", "c"]],
    ]);
  });

  it("take an opened project's settings, but no output name that leaves the folder", () => {
    mkdirSync("impl");
    scratch.write("p.gprj", '<Project><Device name="GW1NR-9C" pn="GW1NR-LV9QN88PC6/I5"/></Project>');
    const settings = {
      VHDL_Standard: "VHDL_Std_2008",
      SSPI: true,
      Global_Freq: "27.000",
      OUTPUT_BASE_NAME: "../../out",
    };
    scratch.write("impl/p_process_config.json", JSON.stringify(settings));
    const { tcl, session, seen } = testWorkspace();
    tcl("open_project p.gprj");
    expect(Object.fromEntries(gowinProject(session).options)).toEqual({
      global_freq: "27.000",
      vhdl_std: "vhd2008",
      use_sspi_as_gpio: "1",
    });
    expect(seen.warnings.join()).toContain("OUTPUT_BASE_NAME is left out");
  });

  it("are refused in a constraint file", () => {
    scratch.write("top.v", "module top (a); input a; endmodule");
    const { tcl, session } = testWorkspace();
    tcl("read_verilog top.v; link_design top");
    for (const command of ["add_file top.v", "set_option -top_module t", "run all", "saveto s.tcl", "synthesis -f f"]) {
      scratch.write("top.sdc", command);
      expect(() => tcl("read_sdc top.sdc"), command).toThrow(/is not allowed here/);
    }
    expect(gowinProject(session).files.size).toBe(0);
  });

  it("say which options are only stored, check values, and keep the key secret", () => {
    const { tcl, seen } = testWorkspace();
    tcl(
      "set_option -top_module t -looplimit 10 -use_sspi_as_gpoi 1 -bit_encrypt_key 0123ABCD; saveto -all_options s.tcl",
    );
    expect(seen.notes).toEqual([
      expect.stringContaining("-looplimit is only stored"),
      expect.stringContaining("-bit_encrypt_key is only stored"),
    ]);
    expect(seen.warnings[0]).toMatch(/not a known option.*use_sspi_as_gpio/s);
    expect(JSON.stringify(seen) + readFileSync("s.tcl", "utf8")).not.toContain("0123ABCD");
    testWorkspace().tcl("source s.tcl");
    expect(() => tcl("set_option -place_option 9")).toThrow(/"9" is not a value/);
    expect(() => tcl("encrypt -verilog -i a.v")).toThrow(/Nothing was written/);
    expect(() => tcl("run all")).toThrow(/no device/);
  });
});

describe("Lattice's switches", () => {
  it("run to the next switch, in any case and in quotes", () => {
    const words = switchWords(
      '-a "ECP5U"\n-ver "a b.v"\n  c.v # why\n-use_dsp FALSE -ifd -Optimization_goal Area -vh2008',
      "x.synproj",
    );
    expect(parseSwitches(words).map(({ name, values }) => [name, ...values])).toEqual([
      ["a", "ECP5U"],
      ["ver", "a b.v", "c.v"],
      ["use_dsp", "0"],
      ["ifd"],
      ["optimization_goal", "area"],
      ["vh2008", "1"],
    ]);
  });

  it("work from a file that Diamond wrote on another machine, which cannot choose where outputs go", () => {
    mkdirSync("blink/impl1", { recursive: true });
    scratch.write("blink/top.v", "");
    const file = scratch.write(
      "blink/impl1/blink.synproj",
      '-a "MachXO2"\n-ver "C:/lscc/diamond/cae_library/synthesis/verilog/machxo2.v"\n"D:/fpga/blink/top.v"\n-logfile ../../notes.txt\n-undocumented_thing 1',
    );
    const project = new LatticeProject([{ text: "-f" }, { text: file }], testWorkspace().session);
    expect(project.plan().sources).toMatchObject([{ path: scratch.path("blink", "top.v") }]);
    expect(defined(project.output("logfile")).path).toBe(scratch.path("impl", "edgewise", "outputs", "notes.txt"));
    expect([...project.stored.values()]).toEqual([["undocumented_thing"]]);
  });

  it.each([
    ["LFE5U-25F-8BG256C", "--25k --package CABGA256 --speed 8"],
    ["LCMXO2-1200HC-4SG32C", "--device LCMXO2-1200HC-4SG32C"],
    ["LCMXO3LF-6900C", "--device LCMXO3LF-6900C-5BG256C"],
    ["iCE40UP5K-SG48I", "--up5k --package sg48"],
  ])("take the part %s", (device, args) => {
    expect(chipOf({ device }).args.join(" ")).toBe(args);
  });

  it("are refused with their place", () => {
    const { tcl } = testWorkspace();
    scratch.write("x.synproj", "-a ECP5U\n-frequncy 50");
    expect(() => tcl("synthesis -f x.synproj")).toThrow(/x.synproj:2.*frequncy/s);
    expect(() => tcl("synthesis -a LatticeXP2 -ver a.v")).toThrow(/cannot build for the architecture/);
    expect(() => tcl("synthesis -a ECP5U -key k")).toThrow(/Encrypted/);
  });
});

describe("IP commands", () => {
  it("configure, save and replay a core, and refuse what they cannot make", () => {
    const { tcl, printed } = testWorkspace();
    tcl(
      "create_ipc -name fifo -module_name F; set_property -dict {CONFIG.Data_Width 16 CONFIG.Write_Depth 64} [get_ips F]; write_ip_tcl -ip_name G [get_ips F] g.tcl; source g.tcl",
    );
    expect(tcl("get_property [get_ips G] CONFIG.Write_Depth")).toBe("64");
    expect(tcl("list_property [get_ips G]")).toContain("CONFIG.Almost_Full_Type");
    expect(printed("report_property [get_ips G]")).toMatch(/CONFIG.Data_Width +int +16/);
    expect(testWorkspace().tcl("get_property [read_ipc src/F/F.ipc] CONFIG.Data_Width")).toBe("16");
    expect(() => tcl("set_property CONFIG.Write_Depth 48 G; generate_target G")).toThrow(/power of two/);
    expect(() => tcl("create_ipc -name ddr3 -module_name D; generate_target D")).toThrow(/only the vendor's tool/);
    expect(() => tcl("create_ipc -name rom -module_name 1R")).toThrow(/cannot be the name/);
  });
});

describe.runIf(hasTool("iverilog"))("the cores, simulated", () => {
  function simulate(kind: string, properties: string, bench: string) {
    testWorkspace().tcl(
      `create_ipc -name ${kind} -module_name core; set_property -dict {${properties.replace(/\b[A-Z]\w*_\w+/g, "CONFIG.$&")}} core; generate_target [get_ips core]`,
    );
    scratch.write("bench.v", `module bench; reg clk = 0; always #5 clk = !clk; integer i; ${bench} endmodule`);
    execFileSync("iverilog", ["-g2001", "-o", "bench", "bench.v", "src/core/core.v"]);
    return execFileSync("vvp", ["-n", "bench"], { encoding: "utf8" })
      .split("\n")
      .filter((line) => /^[\dx ]+$/.test(line))
      .map((line) => line.trim().replace(/ +/g, " "));
  }

  it("a ROM gives its file, a cycle later when pipelined", () => {
    scratch.write("rom.mi", "#File_format=AddrHex\n#Address_depth=4\n#Data_width=8\n0:0a\n2:ff\n");
    const bench = `reg [1:0] ad; wire [7:0] dout; core u (dout, clk, 1'b1, 1'b1, 1'b0, ad);
      initial begin for (i = 0; i < 5; i = i + 1) begin ad = i; @(negedge clk) #1 $display(dout); end $finish; end`;
    expect(
      simulate(
        "rom",
        "Address_Depth 4 Read_Mode Pipeline Memory_Initialization_File rom.mi",
        bench.replace("begin for", "begin #1 for"),
      ),
    ).toEqual(["0", "10", "0", "255", "0"]);
  });

  it.each([
    ["Normal", ["0", "7", "7", "9"]],
    ["Write-Through", ["7", "7", "9", "9"]],
    ["Read-before-Write", ["x", "7", "7", "9"]],
  ])("a single-port RAM in the mode %s", (mode, expected) => {
    const bench = `reg wre; reg [7:0] din; wire [7:0] dout; core u (dout, clk, 1'b1, 1'b1, 1'b0, wre, 2'd1, din);
      initial begin #1 for (i = 0; i < 4; i = i + 1) begin wre = !i[0]; din = 7 + i; @(negedge clk) $display(dout); end $finish; end`;
    expect(simulate("sp", `Address_Depth 4 Write_Mode ${mode}`, bench)).toEqual(expected);
  });

  it.each([
    ["sdp", ".dout(out), .cea(1'b1), .oce(1'b1), .din(in)"],
    ["dp", ".doutb(out), .cea(1'b1), .wrea(1'b1), .wreb(1'b0), .dina(in)"],
  ])("one port of a %s reads what the other wrote", (kind, ports) => {
    const bench = `reg [1:0] a = 0; wire [7:0] in = 10 + a; wire [7:0] out;
      core u (.clka(clk), .clkb(clk), .ceb(1'b1), .reseta(1'b0), .resetb(1'b0), .ada(a), .adb(a - 2'd1), ${ports});
      initial begin #1 repeat (4) @(negedge clk) begin $display(out); a = a + 1; end $finish; end`;
    expect(simulate(kind, "Address_Depth 4", bench)).toEqual(["x", "10", "11", "12"]);
  });

  it.each([
    ["fifo_sc", ".Clk(clk)", "wire other = clk;"],
    ["fifo", ".WrClk(clk), .RdClk(other)", "reg other = 0; always #7 other = !other;"],
  ])("a %s holds its depth and passes every word once, in order", (kind, clocks, other) => {
    const bench = `${other} reg reset = 1, writing = 0, reading = 0, took = 0, drains = 0; reg [15:0] sent = 0, got = 0, wrong = 0; wire [15:0] q; wire full, empty, nearly;
      core u (.Data(sent), .Reset(reset), ${clocks}, .WrEn(writing), .RdEn(reading), .Q(q), .Full(full), .Empty(empty), .Almost_Full(nearly));
      always @(posedge clk) begin if (writing && !full) sent <= sent + 1; writing <= !reset && sent < 300 && ($random & 3) != 0; end
      always @(posedge other) begin
        took <= reading && !empty; reading <= drains && ($random & 3) != 0;
        if (took) begin wrong <= wrong + (q !== got); got <= got + 1; end
      end
      initial begin #22 reset = 0; #500 $display(sent, " ", full, " ", nearly); drains = 1; #20000 $display(sent - got, " ", got >= 300, " ", wrong, " ", empty); $finish; end`;
    expect(simulate(kind, "Data_Width 16 Write_Depth 8", bench)).toEqual(["8 1 1", "0 1 0 1"]);
  });
});
