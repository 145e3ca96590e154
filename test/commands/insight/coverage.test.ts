import type { ColumnTable } from "arquero";
import { describe, expect, it } from "vitest";
import { timingTables } from "../../../lib/api/timing.ts";
import { CLOCK, PIPE, PORTS, roundDesigns } from "../../support/round-cells.ts";
import { expectValidChart } from "../../support/vega-lite.ts";
import { chartOf, htmlOf, rowsOf } from "../../support/views.ts";
import type { TestWorkspace } from "../../support/workspace.ts";

const { load, script } = roundDesigns();
const TWO = `${CLOCK}create_clock -name K -period 3 clk2\n`;
const ASYNC = `${TWO}set_clock_groups -asynchronous -group C -group K\n`;
const tables = (test: TestWorkspace) => timingTables(test.workspace.shell);
const by = (table: ColumnTable, key: string, value: string) =>
  Object.fromEntries(rowsOf(table).map((row) => [row[key], row[value]]));

describe("report_exceptions", () => {
  it("counts endpoints, and tells active from overridden and empty", () => {
    const cells = `${PIPE}; DFF c CK=clk D=n0 Q=out2`;
    const test = load(
      cells,
      `${CLOCK}set_multicycle_path 2 -from a\nset_false_path -to c\nset_max_delay 1 -to c\nset_false_path -from b -to a`,
    );
    expect(tables(test).exceptions().objects()).toMatchObject([
      { status: "partly overridden", endpoints: 1, overriddenEndpoints: 1, worstSlack: expect.closeTo(4 - 0.8) },
      { status: "active", endpoints: 1, worstSlack: null },
      { status: "overridden", endpoints: 0 },
      { status: "matches nothing" },
    ]);
    expect(test.printed("report_exceptions -ignored")).toMatch(/^3 exceptions, of which 2 have no effect/);
  });
});

describe("report_coverage", () => {
  it("gives every endpoint one state", () => {
    const cells = `${PIPE}; DFF c CK=clk D=aq Q=cq; DFF k CK=clk2 D=aq Q=kq; ONE o Z=hi; DFF t CK=clk D=hi Q=tq; DFF f CK=clk D=n1 Q=fq`;
    const test = load(cells, `${CLOCK}set_false_path -to c\nset_max_delay 0.1 -to f`);
    expect(by(tables(test).coverage(), "pin", "state")).toEqual({
      "a/D": "no launching clock or input delay",
      "b/D": "met",
      "c/D": "cut by a false path",
      "f/D": "failing",
      "k/D": "no capturing clock",
      "t/D": "constant",
      out: "no output delay",
    });
    expect(test.printed("report_coverage")).toContain(
      "2 of 7 endpoints (28.5%) timed for setup; 2 cut on purpose, constant or unreached; 3 missing a constraint.",
    );
  });
});

describe("report_cdc", () => {
  const SOURCES = "DFF a CK=clk D=in Q=aq; DFF a2 CK=clk D=in Q=a2q;";
  const CHAIN = "DFF s0 CK=clk2 D=aq Q=m; DFF s1 CK=clk2 D=m Q=go;";
  it.each([
    ["two flip-flops", CHAIN, { "s0/D": "synchroniser" }],
    ["one", "DFF s0 CK=clk2 D=aq Q=out", { "s0/D": "none" }],
    ["a first stage that is also used", `${CHAIN} DFF x CK=clk2 D=m Q=out`, { "s0/D": "none" }],
    [
      "logic between the stages",
      "DFF s0 CK=clk2 D=aq Q=m; AND g A=m B=in2 Z=d; DFF s1 CK=clk2 D=d Q=out",
      { "s0/D": "none" },
    ],
    [
      "a synchronous reset",
      "AND p A=aq B=rst Z=d0; DFF s0 CK=clk2 D=d0 Q=m; AND g A=m B=rst Z=d; DFF s1 CK=clk2 D=d Q=out",
      { "s0/D": "synchroniser" },
    ],
    [
      "logic in front",
      `XOR g A=aq B=a2q Z=d; ${CHAIN.replace("D=aq", "D=d")}`,
      { "s0/D": "logic before synchroniser" },
    ],
    ["a handshake", `${CHAIN} DFFE w CK=clk2 D=a2q E=go Q=out`, { "s0/D": "synchroniser", "w/D": "qualified" }],
    [
      "a handshake with a register behind it",
      `${CHAIN} DFFE w CK=clk2 D=a2q E=go Q=wq; DFF x CK=clk2 D=wq Q=out`,
      { "s0/D": "synchroniser", "w/D": "qualified" },
    ],
    ["data beside a synchroniser", `${CHAIN} DFF w CK=clk2 D=a2q Q=out`, { "s0/D": "synchroniser", "w/D": "none" }],
    [
      "a reset",
      "ONE o Z=hi; DFFR r0 CK=clk2 D=hi RN=aq Q=m; DFFR r1 CK=clk2 D=m RN=aq Q=out",
      { "r0/RN": "reset synchroniser", "r1/RN": "reset synchroniser" },
    ],
    ["a bare reset", "DFFR r0 CK=clk2 D=in2 RN=aq Q=out", { "r0/RN": "none" }],
  ])("recognises %s", (_, cells, schemes) => {
    expect(by(tables(load(SOURCES + cells, ASYNC)).crossings(), "endpoint", "scheme")).toEqual(schemes);
  });

  it("counts stages, and has nothing to say about a divided clock", () => {
    const test = load(`${SOURCES}${CHAIN} DFF s2 CK=clk2 D=go Q=out`, `${TWO}set_max_delay 1 -from C -to K`);
    expect(tables(test).crossings().objects()).toMatchObject([{ stages: 3, constraint: "bounded", isUnsafe: false }]);
    const divided = load(
      `${SOURCES} DFF d CK=clk D=n Q=h QN=n; DFF b CK=h D=aq Q=out`,
      `${CLOCK}create_generated_clock -source clk -divide_by 2 d/Q`,
    );
    expect(divided.printed("report_cdc")).toContain("No data crosses");
  });
});

describe("report_clock_matrix", () => {
  const CELLS = `${PIPE}; DFF c CK=clk D=n0 Q=cq; DFF s0 CK=clk2 D=aq Q=m; DFF s1 CK=clk2 D=m Q=go; DFF back CK=clk D=go Q=out2`;
  const statuses = (sdc: string) =>
    rowsOf(tables(load(CELLS, sdc)).clockMatrix()).map((row) => `${row.launchClock}${row.clock} ${row.status}`);

  it("tells timed, cut, partly cut and unsafe", () => {
    expect(statuses(TWO)).toEqual(["CC timed", "CK unsafe", "KC unsafe", "KK timed"]);
    expect(statuses(`${ASYNC}set_false_path -to c`)).toEqual(["CC partly cut", "CK cut", "KC unsafe", "KK timed"]);
  });

  it("is a grid with the worst slack in a notebook", () => {
    const test = load(CELLS, ASYNC, { isNotebook: true });
    test.tcl("report_clock_matrix");
    expect(htmlOf(test.seen.views.at(-1))).toContain("<b>timed</b> 1.200");
  });
});

describe("plot_clocks", () => {
  const TREE =
    "BUF t A=clk Z=c; AND g A=c B=sel Z=gc; DFF a CK=gc D=in Q=aq; DFF d CK=c D=n Q=h QN=n; DFF b CK=h D=aq Q=out";
  const SDC = `${CLOCK}create_generated_clock -name H -source clk -divide_by 2 d/Q\nset_propagated_clock {C H}`;

  it("hangs a generated clock on its master's tree", () => {
    const text = load(TREE, SDC).printed("plot_clocks -tree");
    expect(text).toContain("after 0.2 ns to 0.5 ns");
    expect(text).toContain(
      "clk (port) clock C at 0 ns\n  t/Z (BUF) at 0.2 ns: 1 register\n    g/Z (AND) at 0.4 ns: 1 register\n    d/Q (DFF) clock H at 0.5 ns: 1 register",
    );
  });

  it("draws valid charts, even of a very fast clock", () => {
    const test = load(TREE, `${SDC}\ncreate_clock -name V -period 0.001`, { isNotebook: true });
    test.tcl("plot_clocks -until 8");
    for (const view of test.seen.views.slice(-2)) expectValidChart(view);
    expect(JSON.stringify(chartOf(test.seen.views.at(-2))).length).toBeLessThan(20_000);
  });
});

describe("compare_timing", () => {
  it("lists the endpoints that moved, appeared and vanished", () => {
    const test = load(`${PIPE}; DFF c CK=clk D=n0 Q=cq; DFF e CK=clk D=aq Q=eq`, `${CLOCK}set_max_delay 0.1 -to c`, {
      isNotebook: true,
    });
    test.tcl(`snapshot before\n${PORTS}set_false_path -to c\nset_clock_uncertainty 1.5 b/CK\ncompare_timing`);
    expect(tables(test).compare("before").objects()).toMatchObject([
      { pin: "b/D", change: "worse", before: expect.closeTo(1.2), after: expect.closeTo(-0.3) },
      { pin: "c/D", change: "vanished", before: expect.closeTo(-0.5), after: null },
      { pin: "out", change: "appeared", before: null, after: expect.closeTo(1.2) },
      { pin: "a/D", change: "appeared" },
    ]);
    const [chart, table] = test.seen.views.slice(-2);
    expectValidChart(chart);
    expect(table.text()).toMatch(
      /1 worse, 2 appeared, 1 vanished, 1 unchanged[\s\S]*1 failing endpoint is no longer timed/,
    );
  });

  it("compares two netlists by name, and two snapshots", () => {
    const test = load(PIPE, CLOCK);
    test.tcl(
      `snapshot old\n${script("DFF a CK=clk D=in Q=aq; DFF b CK=clk D=aq Q=out", CLOCK)}snapshot new\nset_false_path -to b`,
    );
    expect(test.printed("compare_timing old new")).toMatch(/b\/D +1\.200 +1\.600 +0\.400 +better/);
    expect(() => test.tcl("compare_timing olde")).toThrow(/no snapshot "olde"/);
  });
});
