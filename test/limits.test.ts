import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { quote } from "../lib/tcl/index.ts";
import { TIMED, TIMING } from "./formats/samples.ts";
import { edgewise } from "./support/programs.ts";
import { suiteScratch } from "./support/suite-scratch.ts";

const scratch = suiteScratch();

const lines = (count: number, line: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => line(at)).join("\n");
const top = (body: string) => `module top (); ${body} endmodule`;
const wideCell = (name: string, body: string) =>
  `library (${name}) { type (t) { bit_from : 65535; bit_to : 0; } cell (X) { ${body} } }`;
const [VERILOG, LIBERTY] = [
  "read_verilog $file; link_design top",
  "read_liberty $file; get_lib_pins [lindex [get_object_name [get_libs *]] end]/X/*",
];

/** A little text that asks for more than any machine has, its script, and the refusal. */
const CASES: [content: string | Uint8Array, script: string, said: RegExp][] = [
  [
    Buffer.concat(Array(2000).fill(gzipSync(Buffer.alloc(2 ** 22, "//\n")))),
    "read_liberty $file",
    /expands more than 300/,
  ],
  [top("wire [2000000000:0] w;"), VERILOG, /wider than/],
  [top("assign a = {2000000{b}};"), VERILOG, /wider than/],
  [top(`assign a = ${"{".repeat(100_000)}`), VERILOG, /nested more than 200/],
  [top(`wire [65535:0] a; ${lines(20_000, (at) => `X x${at} (a[65535:1]);`)}`), VERILOG, /too many bits/],
  [
    `module m0 (); DFF r (); endmodule\n${lines(60, (at) => `module m${at + 1} (); m${at} a (), b (); endmodule`)}\n${top("m60 a ();")}`,
    VERILOG,
    /expands to more than/,
  ],
  [`module a (); top t (); endmodule ${top("a a ();")}`, VERILOG, /contains itself/],
  [`library (x) {${"g () {".repeat(100_000)}`, LIBERTY, /nested more than 200/],
  [
    wideCell(
      "a",
      lines(300, (at) => `bus (B${at}) { bus_type : t; direction : input; }`),
    ),
    LIBERTY,
    /more than \d+ pins/,
  ],
  [
    wideCell("b", "bus (Z) { bus_type : t; direction : inout; timing () { related_bus_pins : Z; } }"),
    LIBERTY,
    /more than \d+ arcs/,
  ],
  [
    `VIA v0 LAYER m ; RECT 0 0 1 1 ; END v0\n${lines(60, (at) => `VIA v${at + 1} VIA 0 0 v${at} ; VIA 1 1 v${at} ; END v${at + 1}`)}`,
    "read_lef $file",
    /too many shapes/,
  ],
  ["[".repeat(100_000), "read_json $file", /ends early/],
  [`(DELAYFILE (DATE ${"(".repeat(100_000)}`, "read_sdf $file", /file ends/],
  [`(DELAYFILE (DATE "${"x".repeat(1_000_000)}`, "read_sdf $file", /longer than/],
  ["read_sdc [info script]", "read_sdc $file", /too many nested/],
  [`set x ${"[".repeat(100_000)}`, "read_sdc $file", /nested/],
  ["", "proc again {} again; again", /too many nested/],
  ["", "set s x; while 1 {append s $s}", /max size/],
  ["", "lrepeat 2000000000 x", /max size/],
  ["", "format %2000000000d 1", /max size/],
  ["", "expr {9 ** 999999999}", /too large/],
  ["", "error [regexp {^(a*)*b} [string repeat a 1000]]", /^0$/],
  ["", "error [string match [string repeat *a 40]b [string repeat a 200]]", /^0$/],
];

it("refuses what is past its limits in little memory and time, and keeps the design", async () => {
  const attempts = CASES.map(([content, script], at) => {
    const file = quote(scratch.write(`case${at}`, content));
    return `set file ${file}; catch {${script}} said; puts [string map {\\n " "} $said]`;
  });
  const script = `${TIMED}; redirect -variable before {${TIMING}}\n${attempts.join("\n")}
    redirect -variable after {${TIMING}}; puts [string equal $before $after]`;
  const { status, stdout } = await edgewise(["run", scratch.write("limits.tcl", script)], {
    env: { ...process.env, NODE_OPTIONS: "--max-old-space-size=512" },
    timeout: 100_000,
  });
  expect([status, ...stdout.trimEnd().split(/\r?\n/)]).toEqual([
    0,
    ...CASES.map(([, , said]) => expect.stringMatching(said)),
    "1",
  ]);
});
