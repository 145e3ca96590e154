import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { quote } from "../../lib/tcl/index.ts";
import { hasTool } from "../support/requirements.ts";
import { suiteScratch } from "../support/suite-scratch.ts";
import { differences } from "./support.ts";

const sample = <Sample>(arbitrary: fc.Arbitrary<Sample>, numRuns = 400) => fc.sample(arbitrary, { seed: 86, numRuns });
const textOf = (units: string[], maxLength = 8) =>
  fc.array(fc.constantFrom(...units), { maxLength }).map((parts) => parts.join(""));
const escaped = (text: string) =>
  `"${text.replace(/\W/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`)}"`;

describe.runIf(hasTool("tclsh"))("against tclsh", () => {
  const scratch = suiteScratch();

  it("gives the same results and messages for the written cases", () => {
    const lines = readFileSync(new URL("cases.txt", import.meta.url), "utf8")
      .trim()
      .split(/\r?\n/)
      .slice(1);
    expect(differences(lines.map((line) => line.replaceAll("⏎", "\n")))).toEqual([]);
  });

  it("quotes and splits lists alike", () => {
    const texts = sample(textOf([...'ab {}[]$"\\#;\n\t']), 1000).map(escaped);
    expect(
      differences(
        texts.flatMap((text) => [`list ${text} ${text}`, `lrange ${text} 0 end`, `concat ${text} [list ${text}]`]),
      ),
    ).toEqual([]);
  });

  it("parses scripts alike", () => {
    const units = [...'a {}"\\;\n#()', "$v", "$w(", "[list ", " ]", "{*}", "${v}", "\\\n"];
    const scripts = sample(textOf(units, 10), 1500).map(
      (text) => `set v {1 2}; set w(a) 3; eval ${escaped(`list ${text}`)}`,
    );
    expect(differences(scripts, { onlyCodes: true })).toEqual([]);
  });

  it("finds the longest match of a regular expression, or the shortest if its first quantifier is lazy", () => {
    const { pattern } = fc.letrec((tie) => ({
      pattern: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom("a", "b", "ab", ".", "[bc]", "$"),
        fc.tuple(tie("pattern"), fc.constantFrom("", "|"), tie("pattern")).map((parts) => parts.join("")),
        fc
          .tuple(tie("pattern"), fc.constantFrom("", "*", "+", "?", "{1,2}", "*?"))
          .map(([inner, mark]) => `(${inner})${mark}`),
      ),
    }));
    const scripts = sample(fc.tuple(pattern, textOf([..."abc"])), 1000).map(
      ([pattern, text]) => `lindex [regexp -inline -indices {${pattern}} {${text}}] 0`,
    );
    const written = [
      "regexp -inline {(a)|(ab)} ab",
      "regexp -inline {(a|ab)(b?)} ab",
      "regexp -inline {(.*?)_(\\d+|x)} a_b_12",
      "regexp {^(a*)*b} [string repeat a 5000]",
      "regsub -all {(\\w+/)*(q|qn)} {u/v/qn u/q} {<\\1\\2>}",
    ];
    expect(differences([...scripts, ...written])).toEqual([]);
  });

  it("computes expressions alike", () => {
    const operators = "+ - * / % & | ^ < <= == != && || eq".split(" ");
    const { expression } = fc.letrec((tie) => ({
      expression: fc.oneof(
        { maxDepth: 4 },
        fc
          .oneof(
            fc.integer({ min: -9, max: 9 }),
            fc.bigInt(-(2n ** 66n), 2n ** 66n),
            fc.maxSafeInteger(),
            fc.constantFrom("0.5", "2.0", "1e10", "3.25e-7"),
          )
          .map(String),
        fc.tuple(tie("expression"), fc.constantFrom(...operators), tie("expression")).map((parts) => parts.join(" ")),
        fc
          .tuple(fc.constantFrom("", "-", "~", "!", "abs", "int", "round", "double"), tie("expression"))
          .map(([name, inner]) => `${name}(${inner})`),
        fc
          .tuple(tie("expression"), fc.constantFrom("<<", ">>", "**"), fc.nat(3))
          .map(([inner, ...rest]) => `((${inner}) ${rest.join(" ")})`),
      ),
    }));
    // Doubles are compared by value: tclsh prints some powers of two with a digit too few.
    const script = (text: unknown) =>
      `set r [expr {${text}}]; if {[string is entier $r]} {set r} else {format %.17e $r}`;
    expect(differences(sample(expression, 1500).map(script), { onlyCodes: true })).toEqual([]);
  });

  it("formats numbers alike, ties included", () => {
    const reals = fc.oneof(
      fc.double({ noNaN: true, min: -1e22, max: 1e22 }),
      fc.integer({ min: -4000, max: 4000 }).map((n) => n / 16),
    );
    const flags = fc.constantFrom("", "+", "-9", "012", "#", " ");
    const cases = fc.oneof(
      fc.tuple(flags, fc.nat(9), fc.constantFrom(..."feg"), reals),
      fc.tuple(flags, fc.nat(4), fc.constantFrom(..."dxo"), fc.integer()),
    );
    expect(
      differences(sample(cases, 1000).map(([flag, digits, letter, n]) => `format {%${flag}.${digits}${letter}} ${n}`)),
    ).toEqual([]);
  });

  it("matches glob patterns and sorts as a dictionary alike", () => {
    const globs = sample(fc.tuple(textOf([..."ab*?[]-\\"], 6), textOf([..."abc-"], 4)), 1000);
    const lists = sample(fc.array(textOf([..."aAb019_"], 5), { maxLength: 6 }));
    const scripts = [
      ...globs.map((pair) => `string match ${pair.map(escaped).join(" ")}`),
      ...lists.map((names) => `lsort -dictionary {${names.map((name) => quote(name)).join(" ")}}`),
    ];
    expect(differences(scripts)).toEqual([]);
  });

  it("keeps every version of a list or dict that is updated in place", () => {
    const name = fc.constantFrom("a", "b", "c");
    const step = fc
      .tuple(name, name, fc.nat(5), fc.nat(6))
      .map(
        ([to, from, n, kind]) =>
          [
            `set ${to} $${from}`,
            `lappend ${to} ${n} x`,
            `lset ${to} 1 ${n}`,
            `dict set ${to} ${n} v${from}`,
            `dict unset ${to} ${n}`,
            `llength $${to}`,
            `set ${to} [concat $${from} k ${n}]`,
          ][kind],
      );
    const scripts = sample(fc.array(step, { maxLength: 60, size: "max" }), 200);
    expect(
      differences(scripts.map((steps) => `set a {p q}; set b $a; set c $a; ${steps.join("; ")}; list $a $b $c`)),
    ).toEqual([]);
  });

  it("reads, writes and finds files alike", () => {
    const start = `set d ${quote(scratch.path("files"))}; file delete -force $d; file mkdir $d/sub; set f [open $d/a.txt w+]; fconfigure $f -encoding utf-8`;
    const bodies = [
      'puts -nonewline $f "one\\r\\ntw\\u00f6\\rthree"; seek $f 0; list [gets $f] [tell $f] [gets $f] [eof $f] [gets $f] [eof $f] [gets $f x]',
      'puts $f "ab\\r\\ncd"; seek $f 0; list [read $f 3] [read -nonewline $f] [eof $f]',
      "fconfigure $f -translation crlf; puts $f a; seek $f 0; fconfigure $f -translation binary; binary encode hex [read $f]",
      "puts $f a; flush $f; set g [open $d/a.txt a]; puts $g b; close $g; seek $f -2 end; list [read $f] [file size $d/a.txt]",
      "file copy $d/a.txt $d/sub; file rename $d/a.txt $d/b.v; list [lsort [glob -tails -directory $d *.{v,txt} */*]] [glob -tails -types d -directory $d *] [glob -nocomplain $d/x*]",
      "puts $f {return [file tail [info script]]; error never}; flush $f; source $d/a.txt",
      "catch {open $d/none} message; list $message $::errorCode [catch {file delete $d}]",
    ];
    expect(differences(bodies.map((body) => `${start}; try {${body}} finally {close $f}`))).toEqual([]);
  });

  it("runs programs alike", () => {
    const node = (code: string) => `${quote(process.execPath)} -e ${quote(code)}`;
    const copy = node("process.stdin.pipe(process.stdout)");
    const scripts = [
      `exec ${copy} << "a b\\n" | ${copy}`,
      `list [catch {exec ${node("console.log(1); process.exitCode = 3")}} message] $message [lreplace $::errorCode 1 1]`,
      `list [catch {exec ${node("console.error(2)")}} message] $message [exec ${node("console.error(3)")} 2>@1]`,
      `set ::env(EDGEWISE_TEST) x; set f [open [list | ${node("console.log(process.env.EDGEWISE_TEST)")}]]; unset ::env(EDGEWISE_TEST); list [gets $f] [close $f]`,
      "exec edgewise-no-such-program",
    ];
    expect(differences(scripts)).toEqual([]);
  });
});
