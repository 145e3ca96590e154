/** The shapes that break timers, each at full size and at a tenth of it: near linear means a ratio near 10. Arguments choose shapes. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { libertyText } from "../support/circuits.ts";
import { pick, seededRandom } from "../support/random.ts";
import { benchmarkDesign, EDGEWISE, measure, printRow } from "./support/measure.ts";

const folder = mkdtempSync(join(tmpdir(), "edgewise-shapes-"));
const lines = (count: number, line: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => line(at)).join("\n");
const REPORT = "report_wns; report_tns; report_worst_slack -min; report_checks -group_path_count 10 -format end";

function own(ports: string, body: string, constraints: string): string {
  writeFileSync(join(folder, "planes.lib"), libertyText());
  writeFileSync(join(folder, "top.v"), `module top (${ports});\ninput ${ports};\n${body}\nendmodule\n`);
  return `read_liberty planes.lib; read_verilog top.v; link_design top\n${constraints}`;
}

/** The 100,000-cell benchmark under more constraints, made from its register and gate names. */
function onBenchmark(constraints: (register: () => string, gate: () => string) => string): string {
  const design = benchmarkDesign(6);
  const netlist = readFileSync(join(design, "top.v"), "utf8");
  const names = (type: string) =>
    [...netlist.matchAll(new RegExp(`^  ${type}_X\\d+ (\\S+)`, "gm"))].map(([, name]) => name);
  const [registers, gates, random] = [names("DFF"), names("NAND2"), seededRandom(1)];
  writeFileSync(
    join(folder, "more.sdc"),
    constraints(
      () => pick(random, registers),
      () => pick(random, gates),
    ),
  );
  return `read_liberty {${design}/cells.lib}; read_verilog {${design}/top.v}; link_design top; read_sdc {${design}/top.sdc}; read_sdc more.sdc`;
}

/** Registers in a mesh of gates, so that each is reached from near and far. */
function mesh(count: number, clockOf: (register: number) => string): string {
  const random = seededRandom(2);
  const other = () => Math.floor(random() * count);
  return lines(
    count,
    (at) => `NAND1 a${at} (.A(q${(at + 1) % count}), .B(q${other()}), .Z(x${at}));
XOR1 b${at} (.A(x${at}), .B(x${other()}), .Z(y${at}));\nDFF r${at} (.CK(${clockOf(at)}), .D(y${at}), .Q(q${at}));`,
  );
}

const SHAPES: Record<string, { size: number; what: string; script(size: number): string }> = {
  exceptions: {
    size: 10_000,
    what: "exceptions of six forms on 100,000 cells",
    script: (size) =>
      onBenchmark((register, gate) =>
        lines(size, (at) =>
          [
            () => `set_false_path -from ${register()}/CK -to ${register()}/D`,
            () => `set_multicycle_path 2 -setup -from ${register()}/CK -through ${gate()}/ZN`,
            () => `set_false_path -through ${gate()}/ZN -to ${register()}/D`,
            () => `set_max_delay 0.9 -to ${register()}/D`,
            () => `set_false_path -through ${gate()}/ZN -through ${gate()}/ZN`,
            () => `set_multicycle_path 2 -setup -through ${gate()}/A1`,
          ][at % 6](),
        ),
      ),
  },
  sdc: {
    size: 100,
    what: "MB of expanded SDC on 100,000 cells",
    script: (size) =>
      onBenchmark((register, gate) =>
        lines(size * 11_400, (at) =>
          at % 2
            ? `set_clock_latency -${at & 2 ? "max" : "min"} -${at & 4 ? "rise" : "fall"} 0.0${at % 10}00 -clock [get_clocks {clk}] [get_pins {${register()}/CK}]`
            : `set_load -${at & 2 ? "max" : "min"} 0.${at % 1000} [get_nets -of_objects [get_pins {${gate()}/ZN}]] ;# extracted`,
        ),
      ),
  },
  clocks: {
    size: 50,
    what: "clocks, all exchanging data, over 2,000 registers each",
    script: (size) =>
      own(
        Array.from({ length: size }, (_, at) => `ck${at}`).join(", "),
        mesh(size * 2000, (at) => `ck${Math.floor(at / 2000)}`),
        lines(size, (at) => `create_clock -period ${1 + (at % 7) * 0.25} ck${at}`),
      ),
  },
  tree: {
    size: 100_000,
    what: "registers under a propagated clock tree with derates",
    script(size) {
      const buffers = Math.ceil(size / 12);
      const tree = lines(buffers, (at) => `BUF2 t${at} (.A(${at ? `k${(at - 1) >> 2}` : "ck"}), .Z(k${at}));`);
      const body = `${tree}\n${mesh(size, (at) => `k${buffers - 1 - (at >> 4)}`)}`;
      return own(
        "ck",
        body,
        "create_clock -period 0.4 ck; set_propagated_clock ck; set_timing_derate -early 0.9; set_timing_derate -late 1.1",
      );
    },
  },
  fanout: {
    size: 100_000,
    what: "loads on one net",
    script: (size) =>
      own(
        "ck, in",
        `DFF source (.CK(ck), .D(in), .Q(wide));\n${lines(size, (at) => `DFF r${at} (.CK(ck), .D(wide), .Q(q${at}));`)}`,
        "create_clock -period 1 ck",
      ),
  },
  chain: {
    size: 100_000,
    what: "gates in one chain",
    script: (size) =>
      own(
        "ck",
        `DFF r (.CK(ck), .D(n${size}), .Q(n0));\n${lines(size, (at) => `INV1 g${at} (.A(n${at}), .Z(n${at + 1}));`)}`,
        "create_clock -period 1 ck",
      ),
  },
  loops: {
    size: 20_000,
    what: "combinational loops",
    script: (size) =>
      own(
        "ck",
        lines(
          size,
          (at) =>
            `NAND1 s${at} (.A(q${at}), .B(b${at}), .Z(a${at}));\nNAND1 t${at} (.A(q${(at + 1) % size}), .B(a${at}), .Z(b${at}));\nDFF r${at} (.CK(ck), .D(b${at}), .Q(q${at}));`,
        ),
        "create_clock -period 1 ck",
      ),
  },
};

printRow("Shape", "Full size", "A tenth", "Ratio");
printRow(..."----");
for (const [name, { size, what, script }] of Object.entries(SHAPES)) {
  if (process.argv.length > 2 && !process.argv.includes(name)) continue;
  const [tenth, full] = [size / 10, size].map((count) => {
    writeFileSync(join(folder, "shape.tcl"), `${script(count)}\n${REPORT}\n`);
    return measure(EDGEWISE, folder, "shape.tcl");
  });
  printRow(
    `${size.toLocaleString("en")} ${what}`,
    `${full.seconds} s, ${full.megabytes.toFixed(0)} MB`,
    `${tenth.seconds} s`,
    (full.seconds / tenth.seconds).toFixed(1),
  );
}
if (process.env.EDGEWISE_KEEP_SHAPES) console.log(`The last shape is in ${folder}.`);
else rmSync(folder, { recursive: true });
