import { describe, expect, it } from "vitest";
import { LATE } from "../../lib/support/edges.ts";
import { InputError, Interrupted } from "../../lib/support/errors.ts";
import { silentMonitor } from "../../lib/support/monitor.ts";
import { Timer } from "../../lib/timing/timer.ts";
import type { Timing } from "../../lib/timing/types.ts";
import { load } from "./harness.ts";

/** Gives arcs (`from>to`) and checks round figures, so that each expectation is a sum that can be read. */
function fixed(figures: Record<string, number>): string {
  const command = ([name, value]: [string, number]) => {
    const [kind, pins] = name.includes(" ") ? name.split(" ") : ["", name];
    const [from, to] = pins.split(">");
    return `${kind ? `set_assigned_check -${kind}` : "set_assigned_delay -cell"} -from ${from} -to ${to} ${value}`;
  };
  return Object.entries(figures).map(command).join("\n");
}
const top = (ports: string, body: string) => `module top (${ports}); input ${ports}; ${body} endmodule`;
const kinds = (timing: () => Timing) =>
  timing()
    .findings()
    .map(({ kind }) => kind);

describe("a latch that opens at 5 and closes at 10", () => {
  const design = top(
    "ck",
    "DFF a (.CK(ck), .Q(aq)); BUF1 g (.A(aq), .Z(d)); INV1 i (.A(ck), .Z(ckn)); LATCH l (.G(ckn), .D(d), .Q(lq)); DFF b (.CK(ck), .D(lq));",
  );
  const withLogic = (delay: number, more = "") =>
    load(
      design,
      `create_clock -period 10 ck\n${fixed({ "a/CK>a/Q": 1, "g/A>g/Z": delay, "l/G>l/Q": 1, "l/D>l/Q": 1.5, "setup l/G>l/D": 0.5, "setup b/CK>b/D": 0.5 })}\n${more}`,
    ).slacks("max");

  it("passes early data on when it opens", () =>
    expect(withLogic(2)).toEqual({ "l/D": 5 - 3, "b/D": 10 - 0.5 - (5 + 1) }));
  it("lends late data the time, and takes it from the next stage", () =>
    expect(withLogic(6)).toEqual({ "l/D": 0, "b/D": 10 - 0.5 - (7 + 1.5) }));
  it("fails data that misses the closing edge", () =>
    expect(withLogic(10)).toEqual({ "l/D": 9.5 - 11, "b/D": 10 - 0.5 - (9.5 + 1.5) }));
  it("lends no more than its limit", () =>
    expect(withLogic(6, "set_max_time_borrow 1 [get_cells l]")).toEqual({ "l/D": 6 - 7, "b/D": 10 - 0.5 - (6 + 1.5) }));
});

it("settles a loop of latches that gains time on every turn at the closing edges", () => {
  const design = top(
    "ck",
    "INV1 i (.A(ck), .Z(ckn)); LATCH a (.G(ck), .D(bq), .Q(aq)); LATCH b (.G(ckn), .D(aq), .Q(bq));",
  );
  const figures = {
    "a/G>a/Q": 5.25,
    "a/D>a/Q": 5.25,
    "b/G>b/Q": 5.25,
    "b/D>b/Q": 5.25,
    "setup a/G>a/D": 0,
    "setup b/G>b/D": 0,
  };
  expect(load(design, `create_clock -period 10 ck\n${fixed(figures)}`).slacks("max")).toEqual({
    "a/D": -0.25,
    "b/D": -0.25,
  });
});

describe("an OR gate in a clock's way", () => {
  const design = top("ck", "DFF e (.CK(ck), .Q(en)); OR1 gate (.A(ck), .B(en), .Z(gated)); DFF r (.CK(gated));");
  const commands = `create_clock -period 10 ck\n${fixed({ "e/CK>e/Q": 1 })}`;

  it("needs its enable before the clock falls", () =>
    expect(load(design, commands).slacks("max")).toEqual({ "gate/B": 5 - 1 }));
  it("has OpenSTA's lenient hold check, and says so", () => {
    const { slacks, timing } = load(design, commands);
    expect(slacks("min")).toEqual({ "gate/B": 10 + 1 });
    expect(kinds(timing)).toEqual(["lenient_check"]);
  });
  it("holds the enable up to the rise that launches it, under strict checks", () => {
    const { slacks, timing } = load(design, `${commands}\nset edgewise_strict_checks 1`);
    expect(slacks("min")).toEqual({ "gate/B": 1 });
    expect(kinds(timing)).toEqual([]);
  });
});

it("compares the two signals of a data check within one cycle", () => {
  const design = top("ck", "DFF a (.CK(ck), .Q(x)); DFF b (.CK(ck), .Q(y)); NAND1 g (.A(x), .B(y), .Z(z));");
  const { slacks } = load(
    design,
    `create_clock -period 10 ck\n${fixed({ "a/CK>a/Q": 3, "b/CK>b/Q": 1 })}\nset_data_check -from g/A -to g/B 0.5`,
  );
  expect([slacks("max"), slacks("min")]).toEqual([{ "g/B": 3 - 0.5 - 1 }, { "g/B": 10 + 1 - 3 - 0.5 }]);
});

it("gives a generated clock its master's way through the divider, and credits the shared part", () => {
  const design = top(
    "ck",
    "BUF1 t (.A(ck), .Z(k)); DFF div (.CK(k), .Q(half)); DFF a (.CK(k), .Q(x)); DFF b (.CK(half), .D(x));",
  );
  const { slacks } = load(
    design,
    `create_clock -period 10 ck; create_generated_clock -name half -source ck -divide_by 2 div/Q; set_propagated_clock [all_clocks]
    set_timing_derate -early 0.5\n${fixed({ "t/A>t/Z": 2, "div/CK>div/Q": 1, "a/CK>a/Q": 1, "setup b/CK>b/D": 0 })}`,
  );
  // Capture at 10 + (2 + 1) / 2, plus the 2 - 1 that the buffer cannot differ from itself; data at 2 + 1.
  expect(slacks("max")).toEqual({ "b/D": 10 + 1.5 + 1 - 3 });
});

it("cuts a combinational loop where it closes, and times the way through it", () => {
  const design = top(
    "ck",
    "DFF a (.CK(ck), .Q(s)); NAND1 p (.A(s), .B(qn), .Z(q)); INV1 n (.A(q), .Z(qn)); DFF b (.CK(ck), .D(qn));",
  );
  const { slacks, timing, session, tcl } = load(
    design,
    `create_clock -period 10 ck\n${fixed({ "a/CK>a/Q": 1, "p/A>p/Z": 2, "n/A>n/Z": 3, "setup b/CK>b/D": 0 })}`,
  );
  expect(slacks("max")).toEqual({ "b/D": 10 - 6 });
  expect(
    timing()
      .loops()
      .map((loop) => loop.map((pin) => session.netlist.pinName(pin))),
  ).toEqual([["p/Z", "n/A", "n/Z", "p/B"]]);
  tcl("set_disable_timing -from B -to Z [get_cells p]");
  expect(timing().loops()).toEqual([]);
});

it("finds no loop in a register that gates its own clock", () => {
  const { timing } = load(
    top("ck", "OR1 gate (.A(ck), .B(en), .Z(k)); DFF e (.CK(k), .D(en), .Q(en));"),
    "create_clock -period 10 ck; set_propagated_clock ck",
  );
  expect(timing().loops()).toEqual([]);
  expect(timing().totals(LATE).constrained).toBe(2);
});

it("takes no delay inside an ideal network but its latency", () => {
  const design = top("ck, in", "BUF1 g (.A(in), .Z(x)); BUF1 h (.A(x), .Z(y)); DFF r (.CK(ck), .D(y));");
  const commands = `create_clock -period 10 ck; set_input_delay 1 -clock ck in; set_ideal_network in; set_ideal_latency 2 in\n${fixed({ "setup r/CK>r/D": 0 })}`;
  expect(load(design, commands).slacks("max")).toEqual({ "r/D": 10 - 1 - 2 });
});

describe("a chain of 20,000 gates", () => {
  const gates = Array.from({ length: 20_000 }, (_, at) => `BUF1 g${at} (.A(n${at}), .Z(n${at + 1}));`).join("\n");
  const { session, timing, tcl } = load(
    top("ck", `DFF r (.CK(ck), .D(n20000), .Q(n0));\n${gates}`),
    "create_clock -period 1 ck",
  );

  it("is walked without recursion", () =>
    expect(timing().findPaths({ side: LATE })[0].points()).toHaveLength(2 * 20_000 + 3));

  it("gives the same answer after an interrupt at any poll", () => {
    for (let stopAt = 0, isDone = false; !isDone; stopAt++) {
      let polls = 0;
      const poll = () => {
        if (polls++ === stopAt) throw new Interrupted();
      };
      const timer = new Timer(session.netlist, session.constraints, session.scenes[0].corner, {
        ...silentMonitor,
        poll,
      });
      try {
        timer.totals(LATE);
        isDone = true;
      } catch (error) {
        expect(error).toBeInstanceOf(Interrupted);
      }
      expect(timer.totals(LATE)).toEqual(timing().totals(LATE));
    }
  });

  it("refuses to write out a path that an edit has outdated", () => {
    const [path] = timing().findPaths({ side: LATE });
    tcl("replace_cell g5 BUF2");
    expect(() => path.points()).toThrow(InputError);
  });
});
