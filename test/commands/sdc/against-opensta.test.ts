import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { defined } from "../../support/defined.ts";
import { designFolder } from "../../support/designs.ts";
import { hasShared, hasTool, sharedPath } from "../../support/requirements.ts";
import { testWorkspace } from "../../support/workspace.ts";

const { file, path } = designFolder();

const CASES = readFileSync(new URL("opensta-cases.tcl", import.meta.url), "utf8")
  .split("\n")
  .filter((line) => /^[^#]/.test(line));

/** Nangate45 with only the cells in use and no power tables: OpenSTA crashes on relinking, so each case starts it anew. */
function smallLibrary() {
  const text = gunzipSync(readFileSync(sharedPath("corpus", "asic", "nangate45", "nangate45_typ.lib.gz"))).toString();
  const used = `${readFileSync(sharedPath("conformance", "designs", "playground.v"))} ${CASES} NAND2_X4`;
  const [head, ...cells] = text.slice(0, text.lastIndexOf("}")).split(/^(?= *cell \()/m);
  const kept = cells.filter((cell) => new RegExp(`\\b${defined(/\((\w+)\)/.exec(cell))[1]}\\b`).test(used));
  return `${head}${kept.join("")}}`
    .replace(/internal_power \(\) {(?:[^{}]|{[^{}]*})*}/g, "")
    .replace(/default_wire_load\s*:.*/, "");
}

const PRELUDE = `source {${sharedPath("conformance", "harness.tcl")}}
read_liberty $folder/cells.lib
proc propagate {} { set_propagated_clock [all_clocks] }
proc derate {} { set_timing_derate -early 0.9; set_timing_derate -late 1.1 }
proc fresh {} {
  read_verilog $::designs/playground.v; link_design playground; constrain_playground
  create_generated_clock -name H -source clka -divide_by 2 div2/Q
  set ::sta_crpr_mode same_pin; set ::sta_preset_clear_arcs_enabled 0; set ::sta_cond_default_arcs_enabled 1
}
`;

/** For each `dump_slacks`, the slacks by side and endpoint. */
function dumps(output: string) {
  return [...output.matchAll(/^@begin\n(.*?)^@end$/gms)].map(([, block]) =>
    Object.fromEntries([...block.matchAll(/^(\S+ \S+) (\S+)$/gm)].map(([, name, slack]) => [name, Number(slack)])),
  );
}

const ours = (script: string) => dumps(testWorkspace().printed(`set folder {${path("")}}\n${PRELUDE}${script}`));

function theirs(script: string) {
  file(`set folder .\n${PRELUDE}${script}`, "case.tcl");
  const output = execFileSync(sharedPath("conformance", "debian-sta"), ["case.tcl"], { cwd: path(""), stdio: "pipe" });
  expect(String(output).match(/^Error.*/gm), script).toBeNull();
  return dumps(String(output));
}

function expectAlike(actual: { [k: string]: number }[], expected: { [k: string]: number }[], labels: string[]) {
  expect(expected).toHaveLength(labels.length);
  labels.forEach((label, index) => {
    const close = Object.entries(expected[index]).map(([name, slack]) => [name, expect.closeTo(slack, 2.7)]);
    expect(close.length, label).toBeGreaterThan(50);
    expect(actual[index], label).toEqual(Object.fromEntries(close));
  });
}

describe.runIf(hasShared() && hasTool("sta"))("OpenSTA", { timeout: 120_000 }, () => {
  beforeAll(() => void file(smallLibrary(), "cells.lib"));

  it("gives the same slacks within 0.001 ns under each kind of constraint", () => {
    const scripts = CASES.map((line) => `fresh; ${line}; dump_slacks`);
    expectAlike(ours(scripts.join("\n")), scripts.flatMap(theirs), CASES);
  });

  it("gets our slacks from the Verilog, SDC and SDF that we write, and so do we", () => {
    const [verilog, sdc, sdf] = ["edited.v", "edited.sdc", "edited.sdf"].map((name) => `$folder/${name}`);
    const reading = `read_verilog ${verilog}; link_design playground; read_sdc ${sdc}; dump_slacks
      set_load 50 [all_outputs]; read_sdf ${sdf}; dump_slacks`;
    const [written, ...readBack] = ours(`fresh; propagate; derate; set_load 10 [all_outputs]
      make_instance u/fix BUF_X1; make_net u/fixed; replace_cell u/s0/g0 NAND2_X4
      connect_pin u/fixed {u/cb/Z u/fix/A}; connect_pin u/ckb u/fix/Z
      set_false_path -through {u/d[1]}; set_multicycle_path 2 -to sum; set_case_analysis 0 scan
      write_verilog ${verilog}; write_sdc ${sdc}; write_sdf -digits 5 ${sdf}; dump_slacks
      ${reading}`);
    const labels = ["from the library", "from the SDF, under another load"];
    expectAlike(readBack, [written, written], labels);
    expectAlike(theirs(reading), [written, written], labels);
  });
});
