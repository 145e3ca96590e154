import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import type { Parasitics } from "../../../lib/design/corner.ts";
import type { Netlist } from "../../../lib/design/netlist/netlist.ts";
import { parasiticCoverage } from "../../../lib/design/parasitics/coverage.ts";
import { estimateParasitics } from "../../../lib/design/parasitics/estimate.ts";
import { readSpef, type SpefOptions } from "../../../lib/design/parasitics/read-spef.ts";
import { silentMonitor } from "../../../lib/support/monitor.ts";
import { defined } from "../../support/defined.ts";
import { recordingMonitor } from "../../support/monitor.ts";
import { fuzz } from "../../support/mutations.ts";
import { linkText } from "../../support/netlists.ts";
import { suiteScratch } from "../../support/suite-scratch.ts";

const scratch = suiteScratch();

const HEADER =
  '*SPEF "IEEE 1481-1998"\n*DESIGN "t"\n*DIVIDER /\n*DELIMITER :\n*BUS_DELIMITER [ ]\n*C_UNIT 1 PF\n*R_UNIT 1 KOHM\n';
const FLAT = "module t (input a); BUF d (.A(a), .Z(n)), x (.A(n)), y (.A(n)); endmodule";
const CONNECTIONS = "*CONN\n*I d:Z O *C 1 2 *D BUF\n*I x:A I *L 0.1\n*I y:A I\n";
/** d -1- n:1 (2 pF) -2- x (3 pF), and n:1 -4- y (1 pF). */
const TREE = `*D_NET n 6\n${CONNECTIONS}*CAP\n1 n:1 2\n2 x:A 3\n3 y:A 1\n*RES\n1 d:Z n:1 1\n2 x:A n:1 2\n3 n:1 y:A 4\n*END\n`;

function read(
  text: string | Uint8Array,
  { netlist = linkText(FLAT).netlist, ...options }: SpefOptions & { netlist?: Netlist } = {},
) {
  const monitor = recordingMonitor();
  const pair = readSpef(scratch.write("t.spef", text), netlist, { monitor }, options);
  return { netlist, pair, ...monitor, ...probes(netlist, pair[1]) };
}

function probes(netlist: Netlist, parasitics: Parasitics | undefined) {
  const pinOf = (name: string) => (netlist.findPin(name) < 0 ? netlist.findPort(name) : netlist.findPin(name));
  const netOf = (name: string) => netlist.netRoot[netlist.pinNet[pinOf(name)]];
  return {
    capacitance: (pin: string) => defined(parasitics).wireCapacitance(netOf(pin)),
    reduce(driver: string, loads: string[], capacitances = loads.map(() => 0)) {
      const into = {
        nearCapacitance: Number.NaN,
        resistance: Number.NaN,
        farCapacitance: Number.NaN,
        elmore: new Float64Array(loads.length),
      };
      defined(parasitics).reduce(
        netOf(driver),
        pinOf(driver),
        Int32Array.from(loads.map(pinOf)),
        Float64Array.from(capacitances),
        loads.length,
        into,
      );
      return { ...into, elmore: [...into.elmore] };
    },
  };
}

describe("reduction", () => {
  it("gives Elmore delays, pins included, from whichever pin drives", () => {
    const { reduce, capacitance, warnings } = read(HEADER + TREE);
    expect([capacitance("d/Z"), warnings]).toEqual([6, []]);
    expect(reduce("d/Z", ["x/A", "y/A"], [1, 0]).elmore).toEqual([1 * 7 + 2 * 4, 1 * 7 + 4 * 1]);
    expect(reduce("y/A", ["d/Z", "x/A"]).elmore).toEqual([4 * 5, 4 * 5 + 2 * 3]);
  });

  it("reduces a pi to itself", () => {
    const pi = `*D_NET n 5\n${CONNECTIONS}*CAP\n1 d:Z 2\n2 x:A 3\n*RES\n1 d:Z x:A 4\n2 x:A y:A 0\n*END\n`;
    const reduced = "*R_NET n 5\n*DRIVER d:Z\n*CELL BUF\n*C2_R1_C1 2 4 3\n*LOADS\n*RC x:A 12\n*RC y:A 12\n*END\n";
    for (const text of [pi, reduced]) {
      expect(read(HEADER + text).reduce("d/Z", ["x/A"])).toEqual({
        nearCapacitance: 2,
        resistance: 4,
        farCapacitance: 3,
        elmore: [12],
      });
    }
  });

  it("grounds coupling capacitors at whichever end is ours", () => {
    const text = HEADER + TREE.replace("*RES", "4 other:7 y:A 2\n5 n:1 other:8 4 *SC 1:0.1\n*RES");
    expect(read(text).reduce("d/Z", ["y/A"]).elmore).toEqual([1 * 12 + 4 * 3]);
    expect(read(text, { couplingFactor: 0.5 }).capacitance("d/Z")).toBe(9);
  });

  it("takes the first of a triplet for early and the last for late", () => {
    const { netlist, pair } = read(HEADER + TREE.replace("n:1 2\n", "n:1 1:2:4\n"));
    expect(pair.map((side) => probes(netlist, side).capacitance("d/Z"))).toEqual([5, 8]);
  });

  it("counts the pins once if the file includes them", () => {
    expect(read(`${HEADER}*DESIGN_FLOW "PIN_CAP INPUT_OUTPUT"\n${TREE}`).capacitance("d/Z")).toBeCloseTo(
      6 - 2 * 0.01,
      6,
    );
  });

  it("says what it approximates", () => {
    const loop = read(HEADER + TREE.replace("*END", "4 x:A y:A 9\n*END"));
    expect([loop.reduce("d/Z", ["x/A"]).elmore, loop.warnings]).toEqual([
      [12],
      [expect.stringMatching(/t\.spef:8: Net n has a loop/)],
    ]);
    const floating = read(HEADER + TREE.replace("3 n:1 y:A 4\n", ""));
    expect([floating.capacitance("d/Z"), floating.warnings]).toEqual([
      6,
      [expect.stringContaining("no resistor joins")],
    ]);
    const { netlist, pair } = floating;
    expect(parasiticCoverage(netlist, pair[1])).toMatchObject({
      annotatedCount: 0,
      missed: [{ driver: 0 }],
      partial: [{ pins: [netlist.findPin("y/A")] }],
    });
  });
});

describe("names", () => {
  const ODD = `module s (input i); BUF \\b[0].x (.A(i)); endmodule
    module t (input [0:-1] a, input [0:0] one); s u (alias); assign alias = a[-1]; BUF \\p/q (.A(one)); WIDE w (.D({4{a[0]}})); endmodule`;

  it("matches maps, escapes, aliases, other delimiters, and buses of one bit or with negative indices", () => {
    const { capacitance, warnings } = read(
      `*SPEF "1"\n*DIVIDER.\n*DELIMITER|\n*BUS_DELIMITER<>\n*C_UNIT 1000FF\n*R_UNIT 1 OHM // small
      *NAME_MAP\n*1 u.b\\[0\\]\\.x\n*99999999999 a<-1>\n*3 w\n*4 D<2>\n*PORTS\n*99999999999 I *C 0 0
      *D_NET alias 1\n*CONN\n*P *99999999999\n*I *1|A\n*END
      *D_NET one 2\n*CONN\n*P one I\n*I p\\/q|A I\n*END /* total only */
      *D_NET a<0> 3\n*CONN\n*I *3|*4 I *I w|D<0> I *I w|D<1> I *I w|D<3> I\n*END`,
      { netlist: linkText(ODD).netlist },
    );
    expect([["a[-1]", "one[0]", "a[0]"].map(capacitance), warnings]).toEqual([[1, 2, 3], []]);
  });

  it("joins a block's file to the top's, in either order", () => {
    const { netlist } = linkText("module s (input i); BUF b (.A(i)); endmodule module t (input a); s u (a); endmodule");
    const top = [`${HEADER}*D_NET a 1\n*CONN\n*P a I\n*I u:i I\n*CAP\n1 u:i 1\n*RES\n1 a u:i 2\n*END\n`, {}] as const;
    const block = [
      `${HEADER}*D_NET i 3\n*CONN\n*P i I\n*I b:A I\n*CAP\n1 b:A 3\n*RES\n1 i b:A 5\n*END\n`,
      { scope: netlist.findInstance("u") },
    ] as const;
    for (const [first, second] of [
      [top, block],
      [block, top],
    ]) {
      const base = read(first[0], { netlist, ...first[1] }).pair;
      const { reduce, warnings } = read(second[0], { netlist, base, ...second[1] });
      expect([reduce("a", ["u/b/A"]).elmore, warnings]).toEqual([[2 * 4 + 5 * 3], []]);
    }
  });

  it("warns of a file that does not fit the netlist", () => {
    const { warnings, pair, netlist } = read(
      `${HEADER}${TREE.replaceAll("y:A", "gone:A")}*D_NET v 1\n*END\n*D_NET w 1\n*END\n`,
    );
    expect(warnings).toEqual([
      expect.stringContaining("Net n has the pin gone:A, which is not in the design"),
      expect.stringMatching(/Net v is not in the design.*1 more like this/),
      expect.stringContaining("Net n lacks its load y/A"),
    ]);
    expect([...defined(defined(pair[1]).omittedPins).keys()]).toEqual([netlist.findPin("y/A")]);
  });
});

describe("files", () => {
  it.each([
    [HEADER + TREE.slice(0, -5), /t\.spef:20: The file ends where/],
    [HEADER + TREE.replace("n:1 y:A 4", "n:1 y:A four"), /t\.spef:20: Expected a resistance/],
    [HEADER.replace("*C_UNIT 1 PF\n", "") + TREE, /has no \*C_UNIT/],
    [`${HEADER}*D_NET other 1\n*END\n`, /None of the file's 1 nets/],
    [FLAT, /does not start with \*SPEF/],
  ])("refuses %#", (text, message) => expect(() => read(text)).toThrow(message));

  it("survives damage", () => {
    const { netlist } = linkText(FLAT);
    expect(
      fuzz(`${HEADER}*NAME_MAP\n*1 x\n${TREE.replaceAll("x:A", "*1:A")}`, (text) =>
        read(text, { netlist }).reduce("d/Z", ["x/A"]),
      ),
    ).toBeGreaterThan(100);
  });

  it("gives the same result, and the same refusal, from a second thread", () => {
    const text = HEADER + TREE.repeat(9000) + TREE.replace("n:1 2\n", "n:1 5\n");
    const [alone, threaded] = [false, true].map((isThreaded) => read(gzipSync(text), { isThreaded }));
    expect(threaded.reduce("d/Z", ["x/A", "y/A"])).toEqual(alone.reduce("d/Z", ["x/A", "y/A"]));
    expect(threaded.capacitance("d/Z")).toBe(9);
    expect(() => read(HEADER + TREE.slice(0, -5), { isThreaded: true })).toThrow(/t\.spef:20: The file ends where/);
  });
});

it.each([3, 300])("estimates a row of %i cells, 10 um apart, as one straight wire", (count) => {
  const loads = Array.from({ length: count - 1 }, (_, at) => `BUF l${at} (.A(n));`).join(" ");
  const { netlist } = linkText(`module t; BUF d (.Z(n)); ${loads} endmodule`);
  const zeros = new Float32Array(count + 1);
  const placement = {
    unit: "um" as const,
    outline: [],
    x: zeros.map((_, at) => at * 10),
    y: zeros,
    width: zeros,
    height: zeros,
    ports: new Map(),
  };
  const { capacitance, reduce } = probes(
    netlist,
    estimateParasitics(netlist, placement, () => ({ resistance: 2, capacitance: 0.5 }), silentMonitor),
  );
  const length = (count - 1) * 10;
  expect([capacitance("d/Z"), reduce("d/Z", [`l${count - 2}/A`]).elmore]).toEqual([
    0.5 * length,
    [(2 * 0.5 * length ** 2) / 2],
  ]);
});
