import { existsSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { describe, expect, it } from "vitest";
import { InputError, Interrupted, type SourceLocation } from "../../lib/support/errors.ts";
import { silentMonitor } from "../../lib/support/monitor.ts";
import type { CallSite } from "../../lib/tcl/call-site.ts";
import {
  commandHelp,
  contextAt,
  HostList,
  HostObject,
  isComplete,
  quote,
  TclError,
  TclExit,
  toList,
  toText,
  type Value,
} from "../../lib/tcl/index.ts";
import { COMMAND_SUMMARIES } from "../../lib/tcl/summaries.ts";
import { defined } from "../support/defined.ts";
import { suiteScratch } from "../support/suite-scratch.ts";
import { testInterpreter } from "./support.ts";

const scratch = suiteScratch();

class Pin extends HostObject {
  readonly id: number;
  constructor(id: number) {
    super();
    this.id = id;
  }
  toString() {
    return `d[${this.id}]`;
  }
  override invoke([method]: readonly Value[]) {
    return `${toText(method)} of ${this.id}`;
  }
}

class Pins extends HostList {
  made = 0;
  readonly length: number;
  constructor(length: number) {
    super();
    this.length = length;
  }
  at(index: number) {
    this.made++;
    return new Pin(index);
  }
}

function withPins(count: number) {
  const shell = testInterpreter();
  const pins = new Pins(count);
  shell.interpreter.define("pins", () => pins);
  shell.interpreter.define("typed", (args) => args.flatMap(toList).filter((item) => item instanceof Pin).length);
  return { ...shell, pins };
}

describe("host values", () => {
  it.each([
    ["typed [lrange [lsort [pins]] 1 end]", 2],
    ["foreach p [pins] {lappend l $p}; typed $l", 3],
    ["dict set d k [lindex [pins] 0]; typed [dict get $d k]", 1],
    ["foreach p [pins] {dict set d $p 1}; typed [dict keys $d]", 3],
    ["typed [concat [pins] plain [pins]]", 6],
    ["eval typed -flag [pins]", 3],
    ['proc id {x} {return $x}; typed "[id [pins]]" {*}[pins] [expr {1 ? [pins] : 0}]', 9],
  ])("stay typed in %s", (script, count) => expect(withPins(3).tcl(script)).toBe(String(count)));

  it("makes only the elements that are asked for", () => {
    const { tcl, pins } = withPins(1_000_000);
    expect(
      tcl('set p [pins]; foreach x $p break; list [llength $p] [lindex $p end] [expr {$p ne "" && $p != {}}]'),
    ).toBe("1000000 {d[999999]} 1");
    expect(pins.made).toBe(2);
  });

  it("never spells out a list or dict just to test or pass it", () => {
    const { interpreter, tcl } = testInterpreter();
    const unnamed = Object.assign(new Pin(0), { toString: () => expect.unreachable() });
    interpreter.setVariable("pin", unnamed);
    expect(
      tcl('dict set d k $pin; lappend l $pin $pin; list [dict size [expr {$d ne "" ? $d : 0}]] [llength [expr {$l}]]'),
    ).toBe("1 2");
  });

  it("serves methods", () => expect(withPins(3).tcl("[lindex [pins] 2] slack")).toBe("slack of 2"));
});

describe("places", () => {
  it("tells a command where it and its words were written", () => {
    const { interpreter, tcl } = testInterpreter();
    const sites: CallSite[] = [];
    interpreter.define("here", () => void sites.push(defined(interpreter.callSite)));
    tcl('proc p {} {\n  switch a {\n    a { here {*}{x y} \\\n z }\n  }\n}\np\n eval "here [list 1]"');
    expect(sites[0].location).toEqual({ file: "test.tcl", line: 3, column: 9 });
    expect(sites[0].argumentLocation(2)).toEqual({ file: "test.tcl", line: 4, column: 2 });
    expect([sites[1].text, sites[1].location.line]).toEqual(['eval "here [list 1]"', 8]);
  });

  it("shows the line, a caret, the callers and a suggestion", () => {
    const error = testInterpreter().failure("proc p {period} {\n  puts [expr {$perod / 2}]\n}\np 4");
    expect(error.describe().split("\n")).toEqual([
      `can't read "perod": no such variable`,
      "  at test.tcl:2:15",
      "      puts [expr {$perod / 2}]",
      "                  ^^^^^^",
      "  called from test.tcl:4:1",
      '  Did you mean "period"?',
    ]);
  });

  it.each([
    ["lsrot {}", 'Did you mean "lsort"?'],
    ["string lenght a", 'Did you mean "length"?'],
    ["lsort -uniqe {}", 'Did you mean "-unique"?'],
    ["set g 1; proc p {} {puts $g}; p", "It is a global variable: write $::g."],
  ])("suggests a fix for %s", (script, fix) => expect(testInterpreter().failure(script).diagnostic.fix).toBe(fix));

  it("places a host's errors, and lets its bugs through catch", () => {
    const { interpreter, failure, tcl } = testInterpreter();
    const failing = (error: Error) => () => {
      throw error;
    };
    interpreter.define("second", failing(new TclError("bad", { argument: 1 })));
    interpreter.define("input", failing(new InputError("bad", { location: { file: "x.lib", line: 3 } })));
    interpreter.define("bug", failing(new TypeError("ours")));
    expect(failure("second a bcd").excerpt).toBe("second a bcd\n         ^^^");
    expect(tcl("catch input message; set message")).toBe("x.lib:3: bad");
    expect(() => tcl("catch bug")).toThrow(TypeError);
    expect(() => tcl("catch {exit 2}")).toThrow(TclExit);
  });
});

it("reads unbraced bus bits as names, and nothing else", () => {
  const { tcl, failure } = testInterpreter();
  expect(tcl('set i 2; join [list d[3] d[*] d[7:0] m[1][$i]/Q "d[[incr i]]" d[set i]]')).toBe(
    "d[3] d[*] d[7:0] m[1][2]/Q d[3] d3",
  );
  expect(failure("list [3]").message).toBe('invalid command name "3"');
  expect(failure("list d[x]").message).toBe('invalid command name "x"');
});

it("asks the host about unknown commands, and captures output", () => {
  const { interpreter, tcl, failure, printed } = testInterpreter({
    onUnknown: (name, args) => (name === "known" ? args.length : undefined),
  });
  expect(tcl("known a b")).toBe("2");
  expect(failure("other").message).toBe('invalid command name "other"');
  expect(interpreter.capture(() => interpreter.eval("puts a; puts stderr b"))).toBe("a\n");
  expect(printed).toEqual({ stdout: "", stderr: "b\n" });
});

describe("interrupts", () => {
  it.each([
    "while 1 {}",
    "while 1 {catch {try {while 1 {}} finally {}}}",
    "after 100000",
    `exec ${quote(process.execPath)} -e {setTimeout(() => {}, 100000)}`,
  ])("stop %s and leave the interpreter sound", (script) => {
    let polls = 0;
    const poll = () => {
      if (++polls === 10) throw new Interrupted();
    };
    const { interpreter, tcl } = testInterpreter({ monitor: { ...silentMonitor, poll } });
    expect(() => tcl(`set kept 1; proc p {} {${script}}; namespace eval n p`)).toThrow(Interrupted);
    expect(toText(interpreter.eval("list $kept [info level] [namespace current]"))).toBe("1 0 ::");
  });

  it("recovers from a forced termination", () => {
    const { interpreter, tcl, printed } = testInterpreter();
    interpreter.define("hang", () =>
      interpreter.restricted("no", () => interpreter.capture(() => runInNewContext("for (;;);"))),
    );
    tcl("set kept 1; proc p {} {set local 1; hang}");
    expect(() => runInNewContext("run()", { run: () => tcl("p") }, { timeout: 300 })).toThrow(/timed out/);
    expect(interpreter.restriction).toBe("no");
    tcl("puts [list $kept [info level] [info exists local] [interp issafe]]");
    expect(printed.stdout).toBe("1 0 0 0\n");
  });
});

describe("restricted evaluation", () => {
  const kept = quote(scratch.write("kept.txt", "text"));
  const made = quote(scratch.path("made"));

  it.each([
    `open ${made} w`,
    `open ${kept} r+`,
    `open ${made} {RDONLY CREAT}`,
    `file delete ${kept}`,
    `file mkdir ${made}`,
    `file copy ${kept} ${made}`,
    `file rename ${kept} ${made}`,
    `file link ${made} ${kept}`,
    `file mtime ${kept} 0`,
    `file attributes ${kept} -permissions 0`,
    "puts $writable x",
    "exec edgewise-no-such-program",
    "open |edgewise-no-such-program",
    "cd .",
    "exit",
    "after 0 {}",
  ])("refuses %s", (script) => {
    const { interpreter, tcl } = testInterpreter();
    tcl(`set writable [open ${kept} a]`);
    expect(() => interpreter.restricted("Trust it.", () => interpreter.eval(script))).toThrow(/not allowed here/);
    expect(tcl(`close $writable; list [file exists ${made}] [file size ${kept}]`)).toBe("0 4");
  });

  it.each([
    `proc hook {} {file mkdir ${made}}`,
    `interp alias {} hook {} file mkdir ${made}`,
    `proc hook {} {tailcall file mkdir ${made}}`,
    `trace add variable ::v write {file mkdir ${made} ;#}`,
    `proc hook {} {}; trace add execution hook enter {file mkdir ${made} ;#}`,
    `package ifneeded wanted 1 {file mkdir ${made}}`,
  ])("still holds for what %s left behind", (script) => {
    const { interpreter, tcl, failure } = testInterpreter();
    tcl("proc later {} {set ::v 1; if {[info commands hook] ne {}} hook; package require wanted}");
    interpreter.restricted("Trust it.", () => interpreter.eval(script));
    expect(failure("later").message).toContain("not allowed here");
    expect(existsSync(scratch.path("made"))).toBe(false);
  });

  it("may keep variables in env, which no program sees", () => {
    const { interpreter, tcl } = testInterpreter();
    interpreter.restricted("", () => interpreter.eval("set env(EDGEWISE_RESTRICTED) 1; unset env(PATH)"));
    expect(tcl("list $env(EDGEWISE_RESTRICTED) [info exists env(PATH)]")).toBe("1 0");
    expect([process.env.EDGEWISE_RESTRICTED, "PATH" in process.env]).toEqual([undefined, true]);
  });

  it("may read files and the environment", () => {
    const { interpreter } = testInterpreter();
    const script = `set f [open ${kept}]; list [read $f] [close $f] [info exists env(PATH)]`;
    expect(toText(interpreter.restricted("", () => interpreter.eval(script)))).toBe("text {} 1");
  });
});

describe("scripts in chunks", () => {
  const script =
    'note a\r\n# c \\\r\nnote no\r\nnote {b\r\nc} ; note "d"\\\r\n e\r\nbad\r\nnote {x}y \\\r\n z\r\nnote [list f]\r\nnote {open\r\nnote g';

  it.each([1, 2, 3, 7, 1000])("give the same commands, places and errors in chunks of %i", (size) => {
    const { interpreter } = testInterpreter();
    const seen: string[] = [];
    const place = ({ line, column }: SourceLocation = {}) => `${line}:${column}`;
    interpreter.define(
      "note",
      (args) => void seen.push(`${place(defined(interpreter.callSite).location)} ${args.map(toText)}`),
    );
    const onError = ({ diagnostic }: TclError) => seen.push(`${place(diagnostic.location)} ${diagnostic.message}`);
    interpreter.evalChunks(defined(script.match(new RegExp(`.{1,${size}}`, "gs"))), { origin: { file: "f" }, onError });
    expect(seen).toEqual([
      "1:1 a",
      "4:1 b\nc",
      "5:6 d,e",
      '7:1 invalid command name "bad"',
      "8:9 extra characters after close-brace",
      "10:1 f",
      "11:6 missing close-brace",
      "12:1 g",
    ]);
  });

  it("run as they arrive", () => {
    const { interpreter } = testInterpreter();
    const counts: unknown[] = [];
    function* chunks() {
      for (let count = 0; count < 3; count++) {
        yield "incr n\n";
        counts.push(interpreter.getVariable("n"));
      }
    }
    interpreter.evalChunks(chunks());
    expect(counts).toEqual([1, 2, 3]);
  });
});

it.each([
  ["string repeat abc 1000000000", /max size/],
  ["lrepeat 1000000000 a", /max size/],
  ["set s abc; while 1 {append s $s}", /max size/],
  ["expr {7 ** 1000000000}", /exponent too large/],
  ["set n 3; while 1 {set n [expr {$n * $n}]}", /too large/],
  [`list ${"[".repeat(100_000)}`, /nested brackets/],
  [`expr {${"(".repeat(100_000)}1}`, /nested operators/],
  ["interp recursionlimit {} 1000000; proc p {} p; p", /too many nested/],
])("refuses what is past the limits (%#)", (script, message) =>
  expect(testInterpreter().failure(script).message).toMatch(message),
);

describe("for editors", () => {
  it("knows whether a script is complete", () => {
    expect(["a {b}", "a {b}c", "a {", 'a "', "a [b", "a \\\n"].map(isComplete)).toEqual([
      true,
      true,
      false,
      false,
      false,
      false,
    ]);
  });

  it.each([
    ["set a 1; rep", [], "rep", "command"],
    ["cmd -from [get_pins {a/Q b/", ["get_pins"], "b/", "argument"],
    ["cmd [x y] \\\n -t", ["cmd", "[x y]"], "-t", "argument"],
    ["foreach p $l {\n  cmd d[3] ", ["cmd", "d[3]"], "", "argument"],
    ['puts "a $per', ["puts"], "per", "variable"],
    ["# cmd -", [], "", "comment"],
  ])("finds what is being typed in %j", (script, words, prefix, kind) => {
    expect(contextAt(script, script.length)).toEqual({ words, prefix, kind, start: script.length - prefix.length });
  });

  it("has help for every built-in command", () => {
    const { interpreter } = testInterpreter();
    expect(interpreter.commandNames().filter((name) => !commandHelp(interpreter, name)?.example)).toEqual([]);
    expect(defined(commandHelp(interpreter, "string")).usage).toContain("string range string first last");
  });

  it("has examples that run", () => {
    const examples = Object.values(COMMAND_SUMMARIES).map(([, example]) => example);
    for (const example of examples.filter((each) => !/channel|^(cd|exec|exit|source) /.test(each))) {
      expect(() => testInterpreter().tcl(example), example).not.toThrow();
    }
  });
});
