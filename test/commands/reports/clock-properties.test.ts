import { describe, expect, it } from "vitest";
import { timingTables } from "../../../lib/api/timing.ts";
import type { ClockEvent } from "../../../lib/timing/types.ts";
import { randomCircuit, verilogText } from "../../support/circuits.ts";
import { defined } from "../../support/defined.ts";
import { designFolder } from "../../support/designs.ts";
import { pick, seededRandom } from "../../support/random.ts";

const { open } = designFolder();
const SEEDS = Array.from({ length: 25 }, (_, index) => index + 1);

function randomDesign(seed: number) {
  const random = seededRandom(seed);
  const circuit = randomCircuit(random);
  const test = open("", { verilog: verilogText(circuit) });
  const clock = (period: number) => test.cell("clock", `create_clock -name C -period ${period} {ck0 ck1}`);
  clock(2);
  test.cell("rest", "set_propagated_clock C; set_timing_derate -late 1.15");
  return {
    test,
    clock,
    register: () => pick(random, circuit.registers).name,
    timing: timingTables(test.workspace.shell),
  };
}

describe("on random circuits with inverted clocks", () => {
  it.each(SEEDS)("the shortest period leaves a worst slack of zero (seed %i)", (seed) => {
    const { test, clock, register, timing } = randomDesign(seed);
    test.cell("cycles", `set_multicycle_path 3 -from ${register()}; set_multicycle_path 2 -to ${register()}`);
    clock(timing.fmax().get("minPeriod", 0));
    expect(timing.totals().worstSlack).toBeCloseTo(0, 4);
  });

  it.each(SEEDS)("the worst skew is that of a listing of all joined registers (seed %i)", (seed) => {
    const { test, timing } = randomDesign(seed);
    const paths = test.session.timing().findPaths({ side: 1, groupCount: 1e5, endpointCount: 1e5, unique: "pins" });
    const latency = (event: ClockEvent | undefined) => defined(event).sourceLatency + defined(event).networkLatency;
    const skews = paths.map(({ launch, capture, credit }) => latency(launch) - latency(capture) - credit);
    expect(timing.skew().get("skew", 0)).toBeCloseTo(Math.max(...skews), 5);
  });
});
