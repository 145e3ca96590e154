/** Queries, large constraint files, comparison and long sessions, in processor seconds. Arguments choose parts. */
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { libertyText, randomCircuit, verilogText } from "../support/circuits.ts";
import { pick, seededRandom } from "../support/random.ts";
import { randomCommand, randomConstraints, sdcCommands } from "../support/random-sdc.ts";
import { testWorkspace } from "../support/workspace.ts";
import { benchmarkDesign, printRow } from "./support/measure.ts";

const folder = mkdtempSync(join(tmpdir(), "edgewise-constraints-"));
const random = seededRandom(1);
const lines = (count: number, line: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => `${line(at)}\n`).join("");

function file(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

function heapMegabytes(): number {
  globalThis.gc?.();
  return Math.round(process.memoryUsage().heapUsed / 2 ** 20);
}

function timed(what: string, action: () => unknown): void {
  const before = process.cpuUsage();
  const result = String(action() ?? "").slice(0, 30);
  const { user, system } = process.cpuUsage(before);
  printRow(what, `${((user + system) / 1e6).toFixed(2)} s`, `${heapMegabytes()} MB heap`, result);
}

function benchmark(copies: number) {
  const design = benchmarkDesign(copies);
  const opened = testWorkspace();
  opened.cell("link", `read_liberty {${design}/cells.lib}; read_verilog {${design}/top.v}; link_design top`);
  opened.cell("clocks", `read_sdc {${design}/top.sdc}`);
  const registers = opened.tcl("join [all_registers] \\n").split("\n");
  return { ...opened, design, register: () => pick(random, registers) };
}

const PARTS: Record<string, () => void> = {
  queries() {
    const { tcl, register } = benchmark(60);
    for (const query of [
      "get_cells *",
      "get_pins */D",
      "get_cells -filter {ref_name =~ DFF*}",
      "all_registers -data_pins",
      "get_nets *9",
    ]) {
      timed(`1M cells: ${query}`, () => tcl(`llength [${query}]`));
    }
    const [exact, prefixed] = [
      lines(100_000, () => `get_pins {${register()}/D}`),
      lines(10_000, () => `get_pins {${register().slice(0, -1)}*/D}`),
    ];
    timed("1M cells: 100,000 exact names", () => void tcl(exact));
    timed("1M cells: 10,000 patterns with a prefix", () => void tcl(prefixed));
  },
  files() {
    const { cell, register } = benchmark(6);
    const forms = [
      () => `set_clock_latency -max -rise 0.0100 -clock [get_clocks {clk}] [get_pins {${register()}/CK}]`,
      () => `set_load -min 0.00123 [get_nets -of_objects [get_pins {${register()}/Q}]] ;# extracted`,
    ];
    for (const count of [115_000, 1_150_000]) {
      const path = file(
        "large.sdc",
        lines(count, (at) => forms[at % 2]()),
      );
      cell("large", "");
      timed(`read_sdc of ${Math.round(statSync(path).size / 1e6)} MB in a cell`, () =>
        cell("large", `read_sdc {${path}}`),
      );
    }
    cell("large", "");
    for (const count of [10_000, 100_000]) {
      const path = file(
        "many.sdc",
        lines(
          count,
          (at) => `set_max_delay ${at} -from [get_clocks clk] -through {${register()}/Q} -to {${register()}/D}`,
        ),
      );
      timed(`read_sdc of ${count} exceptions`, () => cell("large", `read_sdc {${path}}`));
    }
  },
  compare() {
    const { tcl, design, register } = benchmark(6);
    const variant = (name: string, more: string) => file(name, `source {${design}/top.sdc}\n${more}`);
    const cuts = variant(
      "cuts.sdc",
      lines(100, () => `set_false_path -from {${register()}/CK}`),
    );
    const load = variant("load.sdc", "set_load 5 [all_outputs]");
    timed("100k cells: compare_constraints, 100 more false paths", () => tcl(`compare_constraints -quiet {${cuts}}`));
    timed("100k cells: compare_constraints, other loads", () => tcl(`compare_constraints -quiet {${load}}`));
  },
  cells() {
    const circuit = randomCircuit(random, { gates: 200, registers: 30 });
    const link = `read_liberty {${file("planes.lib", libertyText())}}; read_verilog {${file("top.v", verilogText(circuit))}}; link_design top`;
    const { cell, seen } = testWorkspace({ isNotebook: true });
    cell("link", link);
    cell("base", sdcCommands(randomConstraints(random, circuit)).join("\n"));
    for (let round = 1; round <= 5; round++) {
      timed(`cell runs up to ${round * 2000}`, () => {
        for (let run = 0; run < 2000; run++) {
          const { name, type } = pick(random, circuit.gates);
          const edit = `replace_cell ${name} ${type.slice(0, -1)}${pick(random, [1, 2])}`;
          if (run % 200 === 199) cell("link", link);
          else cell(`cell ${Math.floor(random() * 12)}`, `${randomCommand(random, circuit)}\n${edit}\nreport_wns`);
          seen.stdout = "";
          seen.views.length = seen.warnings.length = seen.notes.length = 0;
        }
      });
    }
  },
};

try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) PARTS[name]();
} finally {
  rmSync(folder, { recursive: true });
}
