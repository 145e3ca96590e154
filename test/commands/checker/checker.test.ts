import { existsSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import type { Finding } from "../../../lib/commands/checker/findings.ts";
import { parseFile } from "../../../lib/commands/checker/parser.ts";
import { commandRegistry } from "../../../lib/commands/index.ts";
import { quote } from "../../../lib/tcl/index.ts";
import { edgewise } from "../../support/programs.ts";
import { suiteScratch } from "../../support/suite-scratch.ts";
import { testWorkspace } from "../../support/workspace.ts";

const scratch = suiteScratch();

function check(text: string, options = {}, name = "checked.sdc") {
  const findings: string[] = [];
  const report = ({ severity, location, message }: Finding) =>
    findings.push(`${location?.line}:${location?.column} ${severity} ${message}`);
  parseFile(scratch.write(name, text), { registry: commandRegistry(), report, ...options });
  return findings;
}

describe("checking a file", () => {
  it("passes a correct file that uses Tcl and queries", () => {
    const text = `set period 10
      create_clock -name core -period $period [get_ports clk]
      foreach_in_collection port [all_inputs] { set_input_delay [expr {0.2 * [get_property [get_clocks core] period]}] -clock core $port }
      if {[catch {vendor_only_command}]} { set_false_path -from data[3] -through [get_pins a/Z] -through b/Z }`;
    expect(check(text)).toEqual([]);
  });

  it("finds every error in one run, each once and at its word", () => {
    const text = [
      "create_clock -perod 10 clk",
      "foreach p {a b} { set_input_delay abc $p; set_lod 1 $p }",
      "set_load 1 {a}b",
      "set_load $missing a",
      "set_false_path -to [get_pins -bad x]",
      "set_max_delay 3 -to {a",
    ];
    expect(check(text.join("\n"))).toEqual([
      expect.stringMatching(/^1:14 error .*unknown option -perod/),
      expect.stringMatching(/^2:35 error .*expected a number but got "abc"/),
      '2:43 error invalid command name "set_lod"',
      "3:15 error extra characters after close-brace",
      `4:10 error can't read "missing": no such variable`,
      expect.stringMatching(/^5:30 error .*unknown option -bad/),
      "6:21 error missing close-brace",
    ]);
  });

  it("holds a file to its version, which an option overrides", () => {
    const text = "set sdc_version 1.4\nset_clock_groups -asynchronous -group a\ncreate_clock -period 1 -comment x a";
    expect(check(text)).toEqual([
      "2:1 error set_clock_groups is not in SDC 1.4",
      "3:24 error create_clock -comment is not in SDC 1.4",
    ]);
    expect(check(text, { version: "1.7" })).toHaveLength(1);
    expect(check(text, { version: "1.9" })).toEqual([]);
    expect(check(text, { defaultVersion: "1.9" })).toHaveLength(2);
    expect(check("set sdc_version 3")[0]).toContain('no SDC version "3"');
    expect(check("set sdc_version 2.1\nunset_timing_derate")).toEqual([
      "2:1 warning unset_timing_derate is no part of SDC",
    ]);
  });

  it("follows source, and reads compressed files", () => {
    const inner = scratch.write("inner.sdc.gz", gzipSync("\nbad_one\nbad_two"));
    expect(check(`source ${quote(inner)}`).map((finding) => finding.slice(0, 3))).toEqual(["2:1", "3:1"]);
  });

  it("changes no file unless it is trusted", () => {
    const text = `file mkdir ${quote(scratch.path("made"))}`;
    expect([check(text), existsSync(scratch.path("made"))]).toEqual([
      ["1:1 error making a directory is not allowed here"],
      false,
    ]);
    expect([check(text, { isTrusted: true }), existsSync(scratch.path("made"))]).toEqual([[], true]);
  });

  it("reads a dialect", () => {
    const text = "// comment\ncreate_clock -name a -period 10 [get_ports {a}]";
    expect(check(text, { dialect: "gowin" })).toEqual([]);
    expect(check(text, { dialect: "sdc" })).toEqual(['1:1 error invalid command name "//"']);
    expect(check(text)).toEqual([expect.stringContaining("note Checked as Gowin SDC")]);
    expect(check(`set sdc_version 2.1\n${text}`)).toEqual(['2:1 error invalid command name "//"']);
  });
});

describe("in a session", () => {
  it("read_sdc -syntax_only sees the session's variables and procedures, and changes none", () => {
    const { tcl, printed, seen } = testWorkspace();
    const good = quote(scratch.write("good.sdc", "create_clock -period [half $period] $port(clock); set period 0"));
    tcl("set period 4; set port(clock) clk; proc half {n} {expr {$n / 2}}");
    expect(printed(`read_sdc -syntax_only ${good}`)).toContain("no errors");
    expect(tcl("set period")).toBe("4");
    expect(() => tcl(`read_sdc -syntax_only ${quote(scratch.write("bad.sdc", "one\ntwo"))}`)).toThrow(/2 errors/);
    expect(seen.stdout).toContain('bad.sdc:2:1: error: invalid command name "two"');
  });

  const callback = `proc seen {command name} {
      upvar $name given
      if {[string match get_* $command]} { return "<$given(patterns)>" }
      lappend ::calls $command [lsort -stride 2 [array get given]]
    }
    sdc::register_callback seen`;

  it("calls back with each command's arguments, and passes on what queries return", () => {
    const { tcl } = testWorkspace();
    const file = scratch.write(
      "calls.sdc",
      "create_clock [get_ports K] -per 12.2\nset_false_path -setup -through a -through {b c}\nbad",
    );
    expect(tcl(`${callback}; sdc::parse_file ${quote(file)}`)).toBe("1");
    expect(tcl("set calls")).toBe(
      "create_clock {-period 12.2 port_pin_list <K>} set_false_path {-setup 1 -through {a {b c}}}",
    );
    expect(tcl("sdc::parse_command 1.3 get_ports {a b}")).toBe("<a b>");
    expect(tcl("set calls {}; sdc::parse_command 1.3 set_max_delay {2 -to a}")).toBe(
      "set_max_delay {-to a delay_value 2}",
    );
    expect(() => tcl("sdc::parse_command 1.3 all_registers")).toThrow(/not in SDC 1.3/);
    expect(tcl("sdc::register_callback {}; sdc::parse_command 2.1 get_ports a")).toBe("");
  });

  it("declares commands for one version", () => {
    const { tcl } = testWorkspace();
    tcl(`${callback}; sdc::set_version 1.4
      sdc::declare set_pulse {
        {-width Float {$par > 0}} {-count Int} {-kind Enum {high low}} {-all Flag} {pins List}
        {-edges List {type_Float {length($length % 2 == 0)}}} {-via List {dup}}
      } {param(-width) && (param(pins) || param(-all))}`);
    const parse = (args: string) => () => tcl(`sdc::parse_command 1.4 set_pulse ${args}`);
    expect(parse("-width 1 -edges {0 1} -via a -via b p")()).toBe(
      "set_pulse {-edges {0 1} -via {a b} -width 1 pins p}",
    );
    expect(parse("-width 0 p")).toThrow(/does not satisfy \$par > 0/);
    expect(parse("-width 1 -count 1.5 p")).toThrow(/integer/);
    expect(parse("-width 1 -kind mid p")).toThrow(/high, low/);
    expect(parse("-width 1 -edges {0 1 2} p")).toThrow(/does not satisfy/);
    expect(parse("-width 1")).toThrow(/must satisfy/);
    const file = quote(scratch.write("pulse.sdc", "set_pulse -width 1 -all"));
    expect(tcl(`list [sdc::parse_file ${file}] [sdc::set_version 1.5] [sdc::parse_file ${file}]`)).toBe("0 {} 1");
  });
});

describe("edgewise check", () => {
  const run = (...args: string[]) => edgewise(["check", ...args], { cwd: scratch.folder });

  it("takes its switches from a file, logs, and exits 1 on errors", async () => {
    scratch.write("old one.sdc", "all_registers\nall_clocks");
    scratch.write("tool.tcl", "proc say {command name} {sdc::out_message $command}; sdc::register_callback say");
    scratch.write("arguments", '# switches\n-d1 -v 1.4 -l check.log -eda tool.tcl "old one.sdc"');
    const { status, stdout } = await run("-f", "arguments");
    expect(stdout).toBe(
      "old one.sdc:1:1: error: all_registers is not in SDC 1.4\nall_registers\nall_clocks\nold one.sdc: 1 error\n",
    );
    expect([status, readFileSync(scratch.path("check.log"), "utf8")]).toEqual([1, stdout]);
  });

  it("is silent at level 0, exits 0 on a good file, and never logs over one", async () => {
    scratch.write("fine.sdc", "all_clocks");
    expect(await run("-d0", "fine.sdc")).toEqual({ status: 0, stdout: "", stderr: "" });
    expect((await run("-l", "fine.sdc", "fine.sdc")).stderr).toContain("one of the files to check");
  });
});
