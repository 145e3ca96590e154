import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { randomCircuit, verilogText } from "../../support/circuits.ts";
import { defined } from "../../support/defined.ts";
import { BASE_SDC, designFolder, differingSlacks, HIERARCHY, slacksOf } from "../../support/designs.ts";
import { seededRandom } from "../../support/random.ts";
import { randomCommand, randomConstraints, sdcCommands } from "../../support/random-sdc.ts";
import type { TestWorkspace } from "../../support/workspace.ts";

const { open, file, path } = designFolder();

/** Apart from the comparison: no endpoint has more slack in the merged mode than in any mode. */
function merged(modes: string[], options = {}) {
  const opened = open("", options);
  opened.tcl(
    `merge_modes ${modes.map((sdc, index) => `{${file(sdc, `mode${index}.sdc`)}}`).join(" ")}; set_mode merged`,
  );
  const slacks = slacksOf(opened.session);
  for (const sdc of modes) {
    for (const [name, slack] of Object.entries(slacksOf(open(sdc, options).session)))
      expect(slacks[name], name).toBeLessThanOrEqual(slack + 1e-3);
  }
  return { ...opened, slacks, sdc: opened.printed("write_sdc") };
}

describe("merge_modes", () => {
  const slowly = BASE_SDC.replace("-name C -period 1 ", "-name C -period 4 ");

  test("matches clocks by source and waveform, and keeps what all modes agree on", () => {
    const cut = "set_false_path -to sum/D\n";
    const { sdc } = merged([BASE_SDC + cut, BASE_SDC.replace(/\bC\b/g, "core") + cut]);
    expect(sdc.match(/^create_/gm)).toHaveLength(3);
    expect(sdc).toContain("set_false_path -to [get_pins {sum/D}]");
  });

  test("takes the tighter figures, and drops what only one mode relaxes", () => {
    const { sdc } = merged([
      `${BASE_SDC}set_input_delay 0.3 -clock C sel; set_clock_uncertainty 0.02 C; set_false_path -to sum/D; set_load 0.01 other`,
      `${BASE_SDC}set_clock_uncertainty 0.05 C; set_case_analysis 1 sel`,
    ]);
    expect(sdc).toMatch(/set_input_delay 0\.1 .* -min .*sel.*\nset_input_delay 0\.3 .* -max .*sel/);
    expect(sdc).toContain("set_clock_uncertainty 0.05 ");
    expect(sdc).toContain("set_load 0.01 -pin_load -max");
    expect(sdc).not.toMatch(/false_path|case_analysis/);
  });

  test("keeps two clocks on one port apart, and confines a mode's exceptions to its clocks", () => {
    const fast = `${BASE_SDC}set_multicycle_path 2 -from a0 -to sum/D; set_multicycle_path -hold 1 -from a0 -to sum/D`;
    const { sdc, tcl } = merged([fast, slowly]);
    expect(sdc).toMatch(/-physically_exclusive -group \[get_clocks {C H}] -group \[get_clocks {C_mode1 H_mode1}]/);
    expect(sdc).toMatch(/set_multicycle_path 2 -from \[get_clocks {C H}] -through \[get_pins {a0\/Q}]/);
    expect(tcl(`compare_constraints -quiet {${file(fast)}} merged`)).toBe("equal");
  });

  test("does not time, on a mode's own clock, an endpoint that its constants had closed", () => {
    const { slacks } = merged([`${BASE_SDC}set_case_analysis 0 after/Z`, slowly]);
    expect(slacks["setup flat/reg/D"]).toBeCloseTo(slacksOf(open(slowly).session)["setup flat/reg/D"], 5);
  });

  test("gives each mode its own clocks where a shared one would loosen a path", () => {
    const { seen } = merged([`${BASE_SDC}set_max_delay 3 -to sum/D`, BASE_SDC]);
    expect(seen.stdout).toContain("Each mode keeps its own clocks");
  });

  test("carries a clock on past the source of another mode's", () => {
    expect(merged([BASE_SDC, `${BASE_SDC}create_clock -name T -period 7 u/ck`]).sdc).toContain("-name C_onward");
  });

  test("calls clocks on different ports logically exclusive", () => {
    const { sdc } = merged(["create_clock -name P -period 1 clk", "create_clock -name Q -period 4 din"]);
    expect(sdc).toMatch(/set_clock_groups .*-logically_exclusive/);
  });

  test("refuses, with the path, what it cannot merge safely", () => {
    const { tcl, seen } = open();
    const [output, undivided] = [path(), file("create_clock -name T -period 4 clk")];
    expect(() => tcl(`merge_modes -output {${output}} {${file(BASE_SDC)}} {${undivided}}`)).toThrow(/would be looser/);
    expect(seen.stdout).toMatch(/a clock starts on it[\s\S]*witness: div\/CK/);
    expect([existsSync(output), tcl("get_modes")]).toEqual([false, "default"]);
  });

  test("is never looser on random modes, and seldom refuses", () => {
    const count = Number(process.env.EDGEWISE_SEEDS ?? 8);
    const refused = [];
    for (let seed = 0; seed < count; seed++) {
      const random = seededRandom(seed);
      const circuit = randomCircuit(random, { gates: 12, registers: 4 });
      const base = sdcCommands(randomConstraints(random, circuit));
      const modes = [0, 1].map(() =>
        [...base, randomCommand(random, circuit), randomCommand(random, circuit)].join("\n"),
      );
      try {
        merged(modes, { verilog: verilogText(circuit) });
      } catch (error) {
        if (!/would be looser/.test((error as Error).message)) throw error;
        refused.push(seed);
      }
    }
    expect(refused.length, `${refused}`).toBeLessThanOrEqual(count / 2);
  });
});

describe("budget_constraints", () => {
  /** One path over three blocks: a register and a gate, four gates, two gates and a register. */
  const chain = (count: number) =>
    Array.from(
      { length: count },
      (_, at) => `BUF1 b${at} (.A(n${at}), .Z(${at === count - 1 ? "z" : `n${at + 1}`}));`,
    ).join(" ");
  const verilog = `
    module first (ck, d, z); input ck, d; output z; DFF r (.CK(ck), .D(d), .Q(n0)); ${chain(1)} endmodule
    module middle (n0, z); input n0; output z; ${chain(4)} endmodule
    module last (ck, n0, q); input ck, n0; output q; ${chain(2)} DFF r (.CK(ck), .D(z), .Q(q)); endmodule
    module top (clk, d, q); input clk, d; output q;
      first a (.ck(clk), .d(d), .z(x)); middle b (.n0(x), .z(y)); last c (.ck(clk), .n0(y), .q(q));
    endmodule`;
  const clock = "create_clock -name C -period 2 clk";

  function alone(opened: TestWorkspace, instance: string, top: string, options = "", design = verilog) {
    const output = path();
    opened.tcl(`budget_constraints ${options} -output {${output}} ${instance}`);
    const block = open(`read_sdc {${output}}`, { verilog: design, top });
    expect(block.seen.warnings).toEqual([]);
    return { slacks: slacksOf(block.session), sdc: readFileSync(output, "utf8") };
  }

  test.each(["delay", "depth"])("by %s, the blocks' slacks add up to the path's, and neighbours agree", (method) => {
    const top = open(clock, { verilog });
    const [a, b, c] = [
      ["a", "first"],
      ["b", "middle"],
      ["c", "last"],
    ].map(([instance, module]) => alone(top, instance, module, `-method ${method}`));
    expect(a.slacks["setup z"] + b.slacks["setup z"] + c.slacks["setup r/D"]).toBeCloseTo(
      slacksOf(top.session)["setup c/r/D"],
      2,
    );
    const delay = ({ sdc }: { sdc: string }, way: string) =>
      Number(defined(new RegExp(`set_${way}_delay (\\S+) .*-max -fall`).exec(sdc))[1]);
    expect(delay(a, "output") + delay(b, "input")).toBeCloseTo(2, 4);
    expect(delay(b, "output") + delay(c, "input")).toBeCloseTo(2, 4);
    expect(c.slacks["hold r/D"]).toBeCloseTo(slacksOf(top.session)["hold c/r/D"], 4);
  });

  test("a fixed share is that part of the path's time, less what is reserved at each port", () => {
    const top = open(clock, { verilog });
    const slackWith = (options: string) => alone(top, "b", "middle", `-method fixed ${options}`).slacks["setup z"];
    const time = Number(top.tcl("get_property [lindex [find_timing_paths -to c/r/D] 0] required"));
    expect(slackWith("-share 0.5") - slackWith("-share 0.25")).toBeCloseTo(time / 4, 2);
    expect(slackWith("-share 0.5") - slackWith("-share 0.5 -reserve 0.1")).toBeCloseTo(0.2, 4);
  });

  test("inside the block, every path keeps its slack: clock tree, exceptions, constants and derates come along", () => {
    const top =
      open(`${BASE_SDC}set_propagated_clock [all_clocks]; set_clock_uncertainty 0.03 C; set_timing_derate -late 1.1
      set_multicycle_path 2 -from {u/s/r[1]} -to u/last/D; set_case_analysis 0 a1/Q; set_false_path -hold -through u/join/B`);
    const { slacks, sdc } = alone(top, "u", "block", "", HIERARCHY);
    for (const check of ["setup", "hold"])
      expect(slacks[`${check} last/D`]).toBeCloseTo(slacksOf(top.session)[`${check} u/last/D`], 4);
    expect(sdc).toContain("set_case_analysis 0 [get_ports {d[1]}]");
    expect(top.seen.stdout).toContain("Checked: the budget put back and the design demand the same of every path.");
  });

  test("a multicycle across the boundary goes into the port's delay, unless a single-cycle path shares the port", () => {
    const slackWith = (exception: string) =>
      alone(open(`${BASE_SDC}${exception}`), "u", "block", "", HIERARCHY).slacks["setup s/r[0]/D"];
    const plain = slackWith("");
    expect(slackWith("set_multicycle_path 2 -from {a0 a1} -to u/s/r*/D")).toBeGreaterThan(plain + 0.1);
    expect(slackWith("set_multicycle_path 2 -from {a0 a1} -to {u/s/r[1]/D}")).toBeLessThan(plain + 0.1);
  });

  test("says what a block is", () => {
    expect(() => open(BASE_SDC).tcl("budget_constraints sum")).toThrow(/instance of the cell DFF, not of a module/);
  });
});

describe("promote_constraints", () => {
  const own =
    "create_clock -name ck -period 1 ck; create_clock -name v -period 1; set_input_delay 0.3 -clock v {d pass}; set_output_delay 0.3 -clock v {q passed}\n";
  const promote = (top: string, block: string, options = {}) => {
    const opened = open(top, options);
    return { ...opened, text: opened.printed(`promote_constraints u {${file(block)}}`) };
  };

  test.each([
    [
      "inner names",
      "set_multicycle_path 2 -from {s/r[0]} -to last/D; set_case_analysis 0 join/B",
      "set_multicycle_path 2 -from {u/s/r[0]} -to u/last/D; set_case_analysis 0 u/join/B",
    ],
    ["a port", "set_false_path -from pass", "set_false_path -through u/pass"],
    ["a virtual clock", "set_false_path -to [get_clocks v]", "set_false_path -through {u/q u/passed}"],
    [
      "the design's own clock",
      "set_false_path -hold -from [get_clocks ck] -to [get_clocks ck]",
      "set_false_path -hold -from [get_cells u] -to [get_cells u]",
    ],
  ])("rewrites %s", (_, block, byHand) => {
    const { tcl, text } = promote(BASE_SDC, own + block);
    expect(tcl(`compare_constraints -quiet {${file(BASE_SDC + byHand)}}`)).toBe("equal");
    expect(text.match(/demand the same of every path/g)).toHaveLength(2);
  });

  test("reports conflicts, and the comparison shows what they do", () => {
    const { text, session } = promote(
      BASE_SDC,
      `${own.replace("-period 1 ck", "-period 0.5 ck")}set_case_analysis 1 pass; set_max_delay 1 -to q`,
    );
    expect(text).toContain("with 3 conflicts");
    expect(text).toMatch(/Checked inside the block: the design after is looser[\s\S]*the clock edges differ/);
    expect(differingSlacks(slacksOf(session), slacksOf(open(BASE_SDC).session))).toEqual([]);
  });

  test("a clock that the design lacks is made where it comes from", () => {
    const slow = own.replace("-period 1 ck", "-period 2 ck");
    const divided = promote("create_clock -name C -period 1 clk", slow, {
      verilog: HIERARCHY.replace("block u (.ck(ck)", "block u (.ck(half)"),
    });
    expect(divided.printed("write_sdc")).toContain(
      "-name u/ck -source [get_pins {div/CK}] -master_clock [get_clocks {C}] -divide_by 2 [get_pins {div/Q}]",
    );
    const direct = promote("", slow, { verilog: HIERARCHY.replace("block u (.ck(ck)", "block u (.ck(clk2)") });
    expect(direct.printed("write_sdc")).toContain(
      "create_clock -name u/ck -period 2 -waveform {0 1} [get_ports {clk2}]",
    );
  });

  test("belongs to its cell, and a dry run changes nothing", () => {
    const { cell, printed } = open(BASE_SDC);
    const before = printed("write_sdc");
    const block = file(`${own}set_false_path -to last/D`);
    cell("promote", `promote_constraints u {${block}}`);
    expect(printed("write_sdc")).toBe(`${before}set_false_path -to [get_pins {u/last/D}]\n`);
    cell("promote", `promote_constraints -dry_run u {${block}}`);
    expect(printed("write_sdc")).toBe(before);
  });
});

test("the same from TypeScript", () => {
  const { constraints } = open(BASE_SDC).workspace.globals;
  const cut = file(`${constraints.sdc()}set_false_path -to sum/D`);
  expect(constraints.compare("default", cut).differences[0].witness).toMatchObject({
    endpoint: "sum/D",
    slacks: [expect.any(Number), Number.POSITIVE_INFINITY],
  });
  expect(constraints.merge(["default", cut])).toMatchObject({ isSafe: true, decisions: [{ action: "dropped" }] });
  const { sdc, ports } = constraints.budget("u");
  expect(ports.map(({ port }) => port).sort()).toEqual(["d[0]", "d[1]", "pass", "passed", "q"]);
  expect(constraints.promote("u", file(sdc))).toMatchObject({
    inside: { verdict: "equal" },
    outside: { verdict: "equal" },
  });
});

test("a file is checked from TypeScript", () => {
  const { constraints } = open().workspace.globals;
  const findings = constraints.checkFile(file("create_clock -perod 1 clk\nset_ideal_network a"), { version: "1.4" });
  expect(findings.map(({ severity, location }) => `${severity} ${defined(location).line}`)).toEqual([
    "error 1",
    "error 2",
  ]);
});
