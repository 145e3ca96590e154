import { op } from "arquero";
import { describe, expect, it } from "vitest";
import { timingTables } from "../../lib/api/timing.ts";
import { CLOCK, PIPE, PORTS, roundDesigns } from "../support/round-cells.ts";
import { rowsOf } from "../support/views.ts";

const { load } = roundDesigns();
const near = (value: number) => expect.closeTo(value, 5);

function open(sdc: string) {
  const test = load(PIPE, sdc);
  return { ...test, timing: timingTables(test.workspace.shell) };
}

describe("the timing tables", () => {
  it("list endpoints worst first, with null where there is no slack", () => {
    const { timing } = open(`${CLOCK}set_input_delay -clock C 0.4 in`);
    expect(timing.endpoints().objects()).toMatchObject([
      { pin: "b/D", slack: near(1.2), arrival: near(0.7), required: near(1.9), clock: "C", kind: "register" },
      { pin: "a/D", slack: near(1.5) },
      { pin: "out", slack: null, required: null, clock: null },
    ]);
    expect(
      timing
        .endpoints({ check: "hold" })
        .groupby("clock")
        .rollup({ worst: op.min("slack") })
        .get("worst", 0),
    ).toBeCloseTo(0.35);
  });

  it("are in ns whatever the units of commands", () => {
    const { timing, tcl } = open(CLOCK + PORTS);
    tcl("set_cmd_units -time ps");
    expect(timing.paths({ from: "a", through: ["g0/Z", ["g1/Z", "in"]], slackMax: 1.3 }).objects()).toMatchObject([
      { startpoint: "a/CK", endpoint: "b/D", slack: near(1.2), levels: 2, cellDelay: near(0.7), wireDelay: 0 },
    ]);
    expect(timing.points({ to: "out" }).array("pin")).toEqual(["b/CK", "b/Q", "out"]);
    expect(timing.clocks().objects()).toMatchObject([
      { name: "C", period: 2, frequency: 500, fall: 1, kind: "primary", sources: "clk" },
    ]);
    expect(timing.fmax().get("fmax", 0)).toBeCloseTo(1250, 2);
    expect(timing.totals()).toMatchObject({ failing: 0, constrained: 3 });
  });

  it("list cells, nets and limits", () => {
    const { timing } = open(`${CLOCK}set_max_transition 0.01 [get_ports out]`);
    expect(timing.cells().objects()[1]).toMatchObject({
      name: "g0",
      cell: "BUF",
      area: 1,
      isRegister: false,
      slack: near(1.2),
      x: null,
    });
    expect(rowsOf(timing.nets()).find(({ name }) => name === "clk")).toMatchObject({
      fanout: 2,
      pinCapacitance: near(0.02),
      isClock: true,
    });
    expect(timing.limits().objects()).toMatchObject([{ type: "max_slew", pin: "out", slack: near(-0.04) }]);
    expect(timing.checkConstraints({ rules: ["no-io-delay"] }).array("objects")).toEqual([["in"], ["out"]]);
  });

  it("keep their columns when empty, and refuse options that they do not know", () => {
    const { timing } = open("");
    expect(timing.paths().numRows()).toBe(0);
    expect(timing.paths().columnNames()).toContain("slack");
    // @ts-expect-error: cells are not type-checked
    expect(() => timing.endpoints({ chek: "hold" })).toThrow(/check/);
    // @ts-expect-error: cells are not type-checked
    expect(() => timing.endpoints({ check: "max" })).toThrow(/setup, hold/);
    expect(() => timing.paths({ count: 0 })).toThrow(/at least 1/);
  });
});
