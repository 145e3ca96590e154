import { readdirSync } from "node:fs";
import { afterAll, describe, expect, it } from "vitest";
import { writeOutput } from "../../../lib/formats/input/write.ts";
import { runProcess } from "../../../lib/support/process.ts";
import { quote } from "../../../lib/tcl/index.ts";
import { TIMED } from "../../formats/samples.ts";
import { Scratch } from "../../support/scratch.ts";
import { testWorkspace } from "../../support/workspace.ts";

const [files, target] = [new Scratch(), new Scratch()];
afterAll(() => [files, target].map((each) => each.remove()));
const made = quote(target.path("made.csv"));
const file = (name: string, text: string) => quote(files.write(name, text));
const writer = file("writer.sdc", `close [open ${made} w]`);

function session() {
  const bench = testWorkspace();
  bench.tcl(TIMED);
  return {
    ...bench,
    read: (text: string, options = "") => bench.tcl(`read_sdc ${options} ${file("theirs.sdc", text)}`),
  };
}

describe("a constraint file", () => {
  it.each([
    `report_checks > ${made}`,
    `report_wns >> ${made}`,
    `redirect ${made} {puts x}`,
    `log_begin ${made}`,
    `write_sdc ${made}`,
    `write_verilog ${made}`,
    `write_sdf ${made}`,
    `save_table ${made} report_checks`,
    `create_project -name p -dir ${made} -pn GW1NR-LV9QN88PC6/I5`,
    `source ${writer}`,
    `include ${writer}`,
    `read_sdc -trusted ${writer}`,
    `read_sdc -syntax_only -trusted ${writer}`,
    `sdc::set_log_file ${made}; sdc::out_message x`,
    `interact [slider x 0 1] {if {$x > 0} {source ${writer}}}`,
    `uplevel #0 [list source ${writer}]`,
  ])("may not %s", (script) => {
    const { read, seen } = session();
    let said = "";
    try {
      read(script);
    } catch (error) {
      said = (error as Error).message;
    }
    expect(said + seen.stdout).toMatch(/not allowed here/);
    expect(readdirSync(target.folder)).toEqual([]);
  });

  it("is stopped even by a command that forgot to ask", () => {
    const { workspace, read } = session();
    workspace.defineCommand("writes", () => void writeOutput(target.path("made"), ""));
    workspace.defineCommand("runs", () => void runProcess(process.execPath, ["--version"]));
    for (const name of ["writes", "runs"]) expect(() => read(name)).toThrow(/not allowed here/);
  });

  it("is checked under the same rules, while the user's callback keeps its rights", () => {
    const { tcl, seen } = session();
    const copy = quote(files.path("copy.txt"));
    tcl(`proc note {name array} {set out [open ${copy} a]; puts $out $name; close $out}; sdc::register_callback note`);
    tcl(`sdc::parse_file ${file("checked.sdc", `set_load 1 x\nsource ${writer}\nwrite_sdc ${made}`)}`);
    expect(seen.stdout.match(/not allowed here/g)).toHaveLength(2);
    expect(tcl(`set in [open ${copy}]; lindex [list [read $in] [close $in]] 0`)).toBe("set_load\n");
    expect(readdirSync(target.folder)).toEqual([]);
  });

  it.each([
    "proc worst_slack {args} {return 99}",
    "rename worst_slack old; proc worst_slack {args} {return 99}",
    "rename worst_slack {}",
    "interp alias {} worst_slack {} format 99",
    "trace add execution worst_slack enter {error no ;#}",
    "proc tcl::mathfunc::round {x} {return 99}",
    "namespace delete mine",
    "proc later {} {proc ::worst_slack {args} {return 99}}",
    "proc worst_slack {args} {return 99}; error stop",
  ])("changes commands only for itself: %s", (script) => {
    const { tcl, read, seen } = session();
    tcl("namespace eval mine {proc slack {} {expr {round([worst_slack] * 1000)}}}");
    const before = tcl("mine::slack");
    tcl(`catch {read_sdc ${file("theirs.sdc", script)}}; catch later`);
    expect(tcl("mine::slack")).toBe(before);
    expect(seen.notes.join()).toMatch(/ends with it/);
    expect(() => read("set x 1")).not.toThrow();
    expect(tcl("interp issafe")).toBe("0");
  });

  it("may wrap a command while it runs, and keeps its own procedures and variables", () => {
    const { tcl, read } = session();
    read(`rename create_clock plain; proc create_clock {args} {incr ::count; plain {*}$args}
      create_clock -name v -period 3; proc helper {} {return 7}; lappend auto_path elsewhere`);
    tcl("create_clock -name w -period 4");
    expect(tcl("list $count [helper] [llength [all_clocks]] $auto_path [info commands plain]")).toBe("1 7 3 {} {}");
  });

  it("may write if it is trusted", () => {
    const { tcl, read } = session();
    const path = quote(files.path("allowed.txt"));
    read(`report_wns > ${path}`, "-trusted");
    expect(tcl(`file exists ${path}`)).toBe("1");
  });
});
