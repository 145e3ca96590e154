import { describe, expect, test } from "vitest";
import { compareConstraints } from "../../../lib/analysis/managing/compare.ts";
import { SIDES } from "../../../lib/support/edges.ts";
import type { Timing } from "../../../lib/timing/types.ts";
import { randomCircuit, verilogText } from "../../support/circuits.ts";
import { BASE_SDC, designFolder, differingSlacks, slacksOf } from "../../support/designs.ts";
import { seededRandom } from "../../support/random.ts";
import { randomCommand, randomConstraints, sdcCommands } from "../../support/random-sdc.ts";

const { open, file } = designFolder();

function compare(first: string, second: string) {
  const { tcl, seen } = open();
  const verdict = tcl(`compare_constraints {${file(first, "a.sdc")}} {${file(second, "b.sdc")}}`);
  return { verdict, text: seen.stdout };
}

describe("compare_constraints", () => {
  test.each([
    ["other names for the clocks", BASE_SDC.replace(/\bC\b/g, "core").replace(/\bH\b/, "half"), "equal"],
    [
      "a virtual clock with the same waveform",
      `${BASE_SDC}create_clock -name V -period 1\nset_input_delay 0.1 -clock V din`,
      "equal",
    ],
    ["an exception on no path", `${BASE_SDC}set_false_path -from a1 -to far`, "equal"],
    ["a max delay of one period", `${BASE_SDC}set_max_delay 1 -to sum/D`, "equal"],
    ["more uncertainty", `${BASE_SDC}set_clock_uncertainty 0.05 [get_clocks C]`, "tighter"],
    ["a limit on fanout", `${BASE_SDC}set_max_fanout 4 [current_design]`, "tighter"],
    ["a missing output delay", BASE_SDC.replace(/.*other.*\n/, ""), "looser"],
    ["clock groups", `${BASE_SDC}set_clock_groups -asynchronous -group D`, "looser"],
    ["a setup multicycle, which moves the hold edge", `${BASE_SDC}set_multicycle_path 2 -to sum/D`, "mixed"],
    [
      "a multicycle with its hold partner",
      `${BASE_SDC}set_multicycle_path 2 -to sum/D\nset_multicycle_path -hold 1 -to sum/D`,
      "looser",
    ],
    ["a later input, which helps hold", `${BASE_SDC}set_input_delay 0.2 -clock C sel`, "mixed"],
  ])("%s", (_, second, verdict) => {
    expect(compare(BASE_SDC, second).verdict).toBe(verdict);
  });

  test("sees a cut path that is never an endpoint's worst", () => {
    const cut = `${BASE_SDC}set_false_path -through mux/B`;
    expect(differingSlacks(slacksOf(open(BASE_SDC).session), slacksOf(open(cut).session))).toEqual([]);
    const { verdict, text } = compare(BASE_SDC, cut);
    expect(verdict).toBe("looser");
    expect(text).toMatch(
      /not timed in b\.sdc: a false path cuts it\n.*b\.sdc:7.*set_false_path -through mux\/B\n {2}witness: u\/last\/CK .* mux\/B .* sum\/D/,
    );
  });

  test("sees two sets that cut different paths to one endpoint", () => {
    expect(
      compare(`${BASE_SDC}set_false_path -through mux/B`, `${BASE_SDC}set_false_path -through mux/S`).verdict,
    ).toBe("mixed");
  });

  test("names the constant that blocks a path", () => {
    expect(compare(BASE_SDC, `${BASE_SDC}set_case_analysis 0 sel`).text).toMatch(
      /looser, setup.*a constant blocks it\n.*set_case_analysis 0 sel\n.*u\/last/,
    );
  });

  test("names the load behind a difference", () => {
    expect(compare(BASE_SDC, `${BASE_SDC}set_load 0.05 [all_outputs]`).text).toMatch(
      /delays differ.*\n.*b\.sdc:7: set_load/,
    );
  });

  test("takes a laxer limit under that of the design for no change", () => {
    const limited = `${BASE_SDC}set_max_transition 0.5 [current_design]\n`;
    expect(compare(limited, `${limited}set_max_transition 0.9 [all_outputs]`).verdict).toBe("equal");
    expect(compare(limited, `${limited}set_max_transition 0.4 [all_outputs]`).verdict).toBe("tighter");
  });

  test("says that a duty cycle differs, though no path feels it", () => {
    const clock = "create_clock -name V -period 1 din -waveform";
    expect(compare(`${clock} {0 0.5}`, `${clock} {0 0.2}`).text).toContain("The duty cycle of V differs");
  });

  test("finds a new mode under the same vendor's rules as the one before", () => {
    const clock = "create_clock -name C -period 1 [get_ports clk]";
    const { tcl } = open(`set_dialect gowin\n${clock}\nset_mode other\n${clock}`);
    expect(tcl("compare_constraints -quiet default other")).toBe("equal");
  });

  test("takes modes, and leaves the session's constraints alone", () => {
    const { tcl, session } = open(BASE_SDC);
    const before = slacksOf(session);
    expect(tcl(`compare_constraints -quiet {${file(`${BASE_SDC}set_false_path -to sum/D`)}}`)).toBe("looser");
    expect(slacksOf(session)).toEqual(before);
    tcl(`set_mode other\n${BASE_SDC}set_clock_uncertainty 0.1 C`);
    expect(tcl("compare_constraints -quiet default other")).toBe("tighter");
    expect(() => tcl("compare_constraints default othre")).toThrow(/neither a mode nor a file/);
  });
});

/** Each path's worst slack under any clocks, by its pins and edges. */
function everyPath(timing: Timing) {
  const slacks = new Map();
  for (const side of SIDES) {
    for (const path of timing.findPaths({ side, groupCount: 1e9, endpointCount: 1e9 })) {
      const key = `${side} ${path.points().map(({ pin, edge }) => pin * 2 + edge)}`;
      slacks.set(key, Math.min(path.slack, slacks.get(key) ?? Number.POSITIVE_INFINITY));
    }
  }
  return slacks;
}

test("the verdict is that of comparing every path one by one", () => {
  const verdicts = new Set();
  for (let seed = 0; seed < Number(process.env.EDGEWISE_SEEDS ?? 60); seed++) {
    const random = seededRandom(seed);
    const circuit = randomCircuit(random, { gates: 14, registers: 5 });
    const base = sdcCommands(randomConstraints(random, circuit)).join("\n");
    const extras = [seed % 3, 1].map((length) =>
      Array.from({ length }, () => randomCommand(random, circuit)).join("\n"),
    );
    const { session, tcl } = open("", { verilog: verilogText(circuit) });
    const sets = extras.map((extra) => session.inScratchMode(() => tcl(`${base}\n${extra}`)).constraints);
    const { corner } = session.scene;
    const [a, b] = sets.map((constraints) => everyPath(session.timingOf(constraints, corner)));
    const moves = [...new Set([...a.keys(), ...b.keys()])].map(
      (key) => (b.get(key) ?? Number.POSITIVE_INFINITY) - (a.get(key) ?? Number.POSITIVE_INFINITY),
    );
    const [isTighter, isLooser] = [moves.some((move) => move < -1e-4), moves.some((move) => move > 1e-4)];
    const expected = isTighter ? (isLooser ? "mixed" : "tighter") : isLooser ? "looser" : "equal";
    const { verdict, caveats } = compareConstraints(
      { netlist: session.netlist, corner, monitor: session.monitor },
      sets[0],
      sets[1],
    );
    const allowed = expected === "mixed" && caveats.length > 0 ? ["mixed", "tighter", "looser"] : [expected];
    expect.soft(allowed, `seed ${seed}: ${extras.join(" | ")}`).toContain(verdict);
    verdicts.add(verdict);
  }
  expect(verdicts.size).toBe(4);
});
