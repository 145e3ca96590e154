import { describe, expect, it } from "vitest";
import type { PathExplanation } from "../../../lib/analysis/insight/explain/explain.ts";
import type { PathOptions } from "../../../lib/api/path-tables.ts";
import { timingTables } from "../../../lib/api/timing.ts";
import { randomCircuit, verilogText } from "../../support/circuits.ts";
import { defined } from "../../support/defined.ts";
import { designFolder } from "../../support/designs.ts";
import { seededRandom } from "../../support/random.ts";
import { randomCommand, randomConstraints, sdcCommands } from "../../support/random-sdc.ts";
import { CLOCK, PIPE, PORTS, roundDesigns } from "../../support/round-cells.ts";
import { expectValidChart } from "../../support/vega-lite.ts";
import { htmlOf, rowsOf } from "../../support/views.ts";
import type { TestWorkspace } from "../../support/workspace.ts";

const { load } = roundDesigns();
const BASE = CLOCK + PORTS;
const CROSSING = "DFF a CK=clk D=in Q=aq; DFF b CK=clk2 D=aq Q=out";
const TWO = `${CLOCK}create_clock -name K -period 3 clk2\n`;

const explain = (test: TestWorkspace, options: PathOptions) =>
  timingTables(test.workspace.shell).explain({ ...options, show: false });
const texts = (statements: PathExplanation["constraints"]) => statements.map(({ text }) => text).join("\n");
const terms = ({ budget }: PathExplanation) =>
  Object.fromEntries(budget.map(({ label, time }) => [label, Number(time.toFixed(5))]));
const lines = (statements: PathExplanation["constraints"]) =>
  statements.map(({ origin }) => defined(origin?.location.line)).sort((a, b) => a - b);

describe("explain_path on a timed path", () => {
  it("adds the slack up from its causes", () => {
    const test = load(PIPE, `${BASE}set_clock_uncertainty 0.15 C\nset_clock_latency 0.25 b/CK`);
    const explanation = explain(test, { to: "b/D" });
    expect(explanation.verdict).toBe("The path from a/CK to b/D meets setup with 1.3 ns to spare.");
    expect(terms(explanation)).toEqual({
      "between the clock edges": 2,
      "clock skew": 0.25,
      "clock uncertainty": -0.15,
      "clock to output": -0.3,
      "logic, 2 levels": -0.4,
      "setup time": -0.1,
    });
    expect(lines(explanation.constraints)).toEqual([1, 6, 7]);
  });

  it("leaves nothing unexplained on any kind of path", () => {
    const cells = `BUF cb A=clk Z=c; DFF a CK=c D=in Q=aq; WEAK w I=aq Z=n; LATCH l G=clk D=n Q=lq; AND g A=clk B=aq Z=gc
      DFFR b CK=gc D=lq RN=aq Q=bq; AND j A=bq B=in2 Z=out; AND k A=aq B=n Z=out2; BUF f A=clk Z=out3`;
    const sdc = `${BASE}set_input_delay -clock C 0.3 in2\nset_output_delay -clock C 0.2 {out2 out3}\nset_driving_cell -lib_cell WEAK in
      set_propagated_clock C\nset_clock_latency -source 0.2 C\nset_clock_uncertainty 0.05 C\nset_timing_derate -late 1.2
      set_data_check -from k/A -to k/B 0.1\nset_max_delay 1 -from in2\nset_max_delay -ignore_clock_latency 1 -to b/RN\nset_min_delay 0.2 -to a`;
    const test = load(cells, sdc);
    const timing = timingTables(test.workspace.shell);
    for (const check of ["setup", "hold"] as const) {
      const paths = rowsOf(timing.paths({ check, perEndpoint: 6 }));
      expect(paths.length).toBeGreaterThan(12);
      for (const { startpoint, endpoint } of paths) {
        const { budget, slack } = explain(test, { check, from: startpoint, to: endpoint });
        expect(
          budget.map(({ item }) => item),
          `${check} ${startpoint} ${endpoint}`,
        ).not.toContain("other");
        expect(budget.reduce((sum, { time }) => sum + time, 0)).toBeCloseTo(slack, 4);
      }
    }
  });

  it("says why two clocks meet at their closest edges", () => {
    const { edges, waveform, advice } = explain(load(CROSSING, TWO), { to: "b/D" });
    // Launches at 0, 2 and 4 meet captures at 3, 3 and 6.
    expect(texts(edges)).toMatch(
      /edge of C at 2 ns[\s\S]*edge of K at 3 ns[\s\S]*closest are 1 ns apart[\s\S]*different sources/,
    );
    expect(defined(waveform).arrows).toMatchObject([
      { check: "setup", launch: 2, capture: 3 },
      { check: "hold", launch: 0, capture: 0 },
    ]);
    expect(advice[0].command).toBe("set_clock_groups -asynchronous -group [get_clocks C] -group [get_clocks K]");
  });

  it("says which exception wins, and why", () => {
    const test = load(
      PIPE,
      `${BASE}set_multicycle_path 2 -from a\nset_multicycle_path 3 -to b\nset_multicycle_path 1 -hold -from a`,
    );
    expect(texts(explain(test, { to: "b/D" }).exceptions)).toMatch(/:6\) matches and wins/);
    expect(texts(explain(test, { to: "b/D" }).exceptions)).toMatch(
      /:7\) matches, but loses to .*:6\): it is more specific: it names its startpoint/,
    );
    expect(texts(explain(test, { to: "b/D" }).exceptions)).toMatch(/:8\) matches, but it is for hold only/);
    test.cell("late", "set_max_delay 1 -through g0/Z");
    expect(texts(explain(test, { to: "b/D" }).exceptions)).toContain(
      "loses to set_max_delay (cell late, line 1): a max or min delay beats a multicycle",
    );
  });

  it("traces a hold failure to a setup multicycle, and its command mends it", () => {
    const test = load(PIPE, `${BASE}set_multicycle_path 2 -to b`);
    const { slack, advice, edges } = explain(test, { to: "b/D", check: "hold" });
    expect(slack).toBeCloseTo(0.7 - 2 - 0.05);
    expect(texts(edges)).toContain("The hold check follows the setup edge");
    test.tcl(defined(advice[0].command));
    expect(explain(test, { to: "b/D", check: "hold" }).slack).toBeCloseTo(0.7 - 0.05);
  });

  it("finds a stronger cell, and gains what it estimates", () => {
    const test = load(
      "DFF a CK=clk D=in Q=aq; WEAK w I=aq Z=n; DFF b CK=clk D=n Q=out",
      `${CLOCK}set_load 0.19 [get_nets n]`,
    );
    const { slack, advice } = explain(test, { to: "b/D" });
    // 0.2 pF at 10 ns/pF against 2 ns/pF.
    expect(advice[0]).toMatchObject({ command: "replace_cell w STRONG", gain: expect.closeTo(1.6) });
    expect(texts(advice)).toContain("needs a period of 2.5 ns (400.0 MHz)");
    test.tcl(defined(advice[0].command));
    expect(explain(test, { to: "b/D" }).slack - slack).toBeCloseTo(1.6);
  });

  it("names the drive, load, derate and case analysis that touch the path, and no others", () => {
    const sdc = `${BASE}set_driving_cell -lib_cell WEAK in\nset_load 0.1 out\nset_timing_derate -late 1.1\nset_case_analysis 1 sel
      set_timing_derate -early 0.9\nset_load 0.1 out2`;
    const test = load("AND g A=in B=sel Z=out; BUF h A=in2 Z=out2; DFF r CK=clk D=in2", sdc);
    expect(lines(explain(test, { to: "out" }).constraints)).toEqual([1, 2, 4, 6, 7, 8, 9]);
  });
});

describe("explain_path on a path that is not timed", () => {
  const GATED = "DFF a CK=clk D=in Q=aq; INV i A=sel Z=n; AND g A=aq B=n Z=d; DFF b CK=clk D=d Q=out";
  it.each<[what: string, cells: string, sdc: string, options: PathOptions, reason: RegExp]>([
    ["a false path", PIPE, `${BASE}set_false_path -from a`, { to: "b/D" }, /set_false_path \(.*:6\) cuts it/],
    [
      "clock groups",
      CROSSING,
      `${TWO}set_clock_groups -asynchronous -group C -group K`,
      { to: "b/D" },
      /:3\) declares C and K asynchronous/,
    ],
    ["no capturing clock", CROSSING, CLOCK, { to: "b/D" }, /No clock reaches b\/CK.*port clk2/],
    ["no launching clock", CROSSING, "create_clock -period 2 clk2", { to: "b/D" }, /No clock reaches a\/CK.*port clk,/],
    ["no input delay", PIPE, CLOCK, { to: "a/D" }, /input in has no input delay/],
    ["no output delay", PIPE, CLOCK, { to: "out" }, /output out has no output delay/],
    [
      "no min delay",
      PIPE,
      `${CLOCK}set_output_delay -clock C -max 1 out`,
      { to: "out", check: "hold" },
      /-min output delay/,
    ],
    [
      "a constant",
      GATED,
      `${CLOCK}set_case_analysis 1 sel`,
      { from: "a", to: "b" },
      /constant 0, because set_case_analysis \(.*:2\) holds sel/,
    ],
    [
      "a disabled arc",
      PIPE,
      `${CLOCK}set_disable_timing g1`,
      { from: "a", to: "b" },
      /g1\/A → g1\/Z is disabled by set_disable_timing/,
    ],
    ["no connection", PIPE, CLOCK, { from: "b", to: "a" }, /No logic leads from b\/CK to a\/D/],
    ["a pin in mid-path", PIPE, CLOCK, { from: "g0/Z" }, /use -through/],
  ])("blames %s", (_, cells, sdc, options, reason) => {
    const explanation = explain(load(cells, sdc), options);
    expect(explanation.slack).toBe(Infinity);
    expect(texts(explanation.whyNotTimed)).toMatch(reason);
  });
});

describe("the output of explain_path", () => {
  it("is a valid chart and a passage in a notebook", () => {
    const test = load(CROSSING, `${TWO}set_multicycle_path 2 -to b`, { isNotebook: true });
    test.tcl("explain_path -to b/D");
    const [chart, passage] = test.seen.views.slice(-2);
    expectValidChart(chart);
    expect(htmlOf(passage)).toContain("set_multicycle_path 2 -to b");
  });

  it("draws the waveform in a script, and explains paths that were found before", () => {
    const text = load(PIPE, BASE).printed("explain_path [find_timing_paths -to b/D]");
    expect(text).toMatch(/C _+\/-+\\_+\/-+\n +L=+C setup, 2 ns\n +\| hold, 0 ns/);
  });
});

describe("the sentences of explain_path", () => {
  const DIVIDED = "DFF div CK=clk D=dn Q=half QN=dn; DFF a CK=clk D=in Q=aq; DFF h CK=half D=aq Q=out";
  const HALF = `${CLOCK}create_generated_clock -name H -source clk -divide_by 2 div/Q\n`;

  it("name edges that exist when a multicycle counts launch periods", () => {
    // H rises at 0 and 4 only, so a hold check of 2 ns runs from 2 to 4.
    const test = load(DIVIDED, `${HALF}set_multicycle_path 2 -start -from a -to h`);
    const { edges, waveform } = explain(test, { to: "h/D", check: "hold" });
    expect(texts(edges)).toMatch(/H is C divided by 2[\s\S]*edge of C at 2 ns[\s\S]*edge of H at 4 ns/);
    expect(defined(waveform).arrival).toBeCloseTo(2.3);
  });

  it("tell why an enable from the same edge clips a gated clock", () => {
    const test = load("DFF e CK=clk D=in Q=eq; AND g A=clk B=eq Z=c; DFF h CK=c D=in Q=out", CLOCK);
    const { edges, advice } = explain(test, { to: "g/B", check: "hold" });
    expect(texts(edges)).toContain("that pulse ends 1 ns later");
    expect(advice[0].text).toContain("opposite clock edge");
  });

  it("say what a failing latch would have to borrow", () => {
    // The data takes 0.7 ns; the latch opens at 0.3 and closes at 0.6, with 0.1 of setup.
    const cells = "DFF a CK=clk D=in Q=aq; BUF p A=aq Z=pz; BUF q A=pz Z=qz; INV i A=clk Z=n; LATCH l G=n D=qz Q=out";
    const { edges } = explain(load(cells, "create_clock -name C -period 0.6 clk"), { to: "l/D" });
    expect(texts(edges)).toContain("would have to borrow 0.4 ns from the next stage, but may borrow only 0.2 ns");
  });

  it("mention the cut paths that hide behind a timed one", () => {
    const cells = "DFF a CK=clk D=in Q=aq; DFF c CK=clk2 D=in Q=cq; AND g A=aq B=cq Z=z; DFF b CK=clk D=z Q=out";
    const test = load(cells, `${TWO}set_clock_groups -asynchronous -group C -group K`);
    expect(texts(explain(test, { to: "b/D" }).otherPaths)).toMatch(/from c\/CK is not timed\. set_clock_groups .*:3/);
  });

  it("blame the order of two points, not a blocked arc beside the way", () => {
    const cells = "DFF a CK=clk D=in Q=aq; MUX m A=aq B=in2 S=sel Z=z; BUF p A=z Z=pz; DFF b CK=clk D=pz Q=out";
    const { whyNotTimed } = explain(load(cells, `${BASE}set_case_analysis 0 sel`), { through: ["p/Z", "m/Z"] });
    expect(texts(whyNotTimed)).toBe("No logic leads from p/Z to m/Z without passing a register.");
  });

  it("name the max delay that splits a path", () => {
    const { whyNotTimed } = explain(load(PIPE, `${BASE}set_max_delay 1 -to g0/Z`), { to: "b/D" });
    expect(texts(whyNotTimed)).toMatch(/set_max_delay \(.*:6\) names g0\/Z/);
  });

  const { open } = designFolder();

  it("hold on random circuits: the terms add up, and the arrows join edges that exist", () => {
    for (let seed = 0; seed < Number(process.env.EDGEWISE_SEEDS ?? 12); seed++) {
      const random = seededRandom(seed);
      const circuit = randomCircuit(random, { gates: 14, registers: 5 });
      const extras = Array.from({ length: 4 }, () => randomCommand(random, circuit));
      const test = open("", { verilog: verilogText(circuit) });
      test.tcl([...sdcCommands(randomConstraints(random, circuit)), ...extras].join("\n"));
      expect(test.printed("check_constraints -verbose"), `seed ${seed}`).not.toMatch(/undefined|NaN|Infinity/);
      for (const check of ["setup", "hold"] as const) {
        for (const { name } of circuit.registers) {
          const explanation = explain(test, { to: name, check });
          const where = `seed ${seed}, ${check} at ${name}: ${extras.join("; ")}`;
          expect.soft(JSON.stringify(explanation), where).not.toMatch(/undefined|NaN|Infinity/);
          expect.soft(terms(explanation).other, where).toBeUndefined();
          const isEdge = ({ period, waveform }: { period: number; waveform: readonly number[] }, time: number) =>
            waveform.some((edge) => Math.abs(Math.sin((Math.PI * (time - edge)) / period)) < 1e-5);
          const { arrows = [], launch, capture } = explanation.waveform ?? {};
          for (const arrow of arrows.filter((each) => !each.check.endsWith("delay")))
            expect
              .soft([isEdge(defined(launch), arrow.launch), isEdge(defined(capture), arrow.capture)], where)
              .toEqual([true, true]);
        }
      }
    }
  });
});
