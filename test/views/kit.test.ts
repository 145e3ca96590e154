import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { foldChains } from "../../lib/analysis/explore/chains.ts";
import { densityLayer, mapFloorplan } from "../../lib/analysis/explore/floorplan.ts";
import { bankName } from "../../lib/analysis/explore/modules.ts";
import { distributeSlacks, groupByName } from "../../lib/analysis/explore/slack-distribution.ts";
import { shortenName } from "../../lib/views/format.ts";
import { squarify } from "../../lib/views/plots/treemap.ts";
import { type TableColumn, tableView } from "../../lib/views/table.ts";
import { tableCsv, tableJson } from "../../lib/views/table-files.ts";
import { channelsAt, slackScale } from "../../lib/views/theme.ts";
import { defined } from "../support/defined.ts";

const seeded = { seed: 1, numRuns: 100 };
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
type Row = [name: string, slack: number];
const columns: TableColumn<Row>[] = [
  { heading: "Pin", kind: "name", value: ([name]) => name },
  { heading: "Slack", kind: "slack", value: ([, slack]) => slack },
];

describe("tables", () => {
  it("align their text, and never show unconstrained as a number", () => {
    const rows: Row[] = [
      ["a/D", -0.0001],
      ["out", Infinity],
    ];
    expect(tableView({ columns, rows, provenance: { units: "ns" } }).text()).toBe(
      ["units: ns", "Pin          Slack", "---  -------------", "a/D         -0.000", "out  unconstrained", ""].join(
        "\n",
      ),
    );
  });

  it("keep names inert in HTML, in the typesetter and in a spreadsheet", () => {
    const view = tableView({ columns, rows: [['=<img src="x">$a$', -1]] });
    expect(view.html()).toContain("=&lt;img src=&quot;x&quot;&gt;<span>$</span>a<span>$</span>");
    expect(tableCsv(view.table())).toBe(`Pin,Slack\r\n"'=<img src=""x"">$a$",-1\r\n`);
  });

  it("stay under a megabyte and say what they leave out, but save every row", () => {
    const rows = Array.from({ length: 20_000 }, (_, row): Row => [`${"level/".repeat(40)}${row}`, Infinity]);
    const view = tableView({ columns, rows, maxRows: Infinity });
    expect(JSON.stringify([view.text(), view.html()]).length).toBeLessThan(1e6);
    expect(view.html()).toMatch(/[\d,]+ more rows not shown/);
    expect(JSON.parse(tableJson(view.table())).at(-1)).toEqual({ Pin: defined(rows.at(-1))[0], Slack: null });
  });
});

describe("names", () => {
  it("are shortened in the middle", () => {
    expect(shortenName("top/core/execute/alu/adder/sum_reg[3]/D", 24)).toBe("top/…/adder/sum_reg[3]/D");
    fc.assert(
      fc.property(fc.string({ maxLength: 90, size: "max" }), (name) => shortenName(name, 20).length <= 20),
      seeded,
    );
  });

  it.each([
    ["a.acc[3]", "a.acc"],
    ["acc_DFFRE_Q_12", "acc"],
    ["count_7_s0", "count"],
    ["_123_", "_123_"],
  ])("put %s in the bank %s", (name, bank) => {
    expect(bankName(name)).toBe(bank);
  });
});

describe("pictures", () => {
  it("colour every failing slack orange and every passing one blue", () => {
    const scale = slackScale(-2, 5);
    const isOrange = (slack: number) => channelsAt(scale, slack)[0] > channelsAt(scale, slack)[2];
    expect([-3, -1, -0.0001, 0, 0.0001, 9].map(isOrange)).toEqual([true, true, true, false, false, false]);
  });

  it("bin every constrained slack once, on its own side of zero", () => {
    const slacks = fc.array(
      fc.oneof(
        fc.integer({ min: -3000, max: 9000 }).map((value) => value / 1000),
        fc.constantFrom(0, -1e-9, Infinity),
      ),
    );
    fc.assert(
      fc.property(slacks, (values) => {
        const { bins, unconstrained } = distributeSlacks(
          groupByName(values.map((slack, at) => ({ slack, group: `c${at % 11}` }))),
        );
        const counted = (isFailing: boolean) =>
          sum(bins.filter(({ from }) => from < 0 === isFailing).flatMap(({ counts }) => counts));
        expect(counted(true)).toBe(values.filter((slack) => slack < 0).length);
        expect(counted(false) + unconstrained).toBe(values.filter((slack) => slack >= 0).length);
      }),
      seeded,
    );
  });

  it("fold the runs of a long path, and of no short one", () => {
    const lengths = (stages: string) =>
      foldChains([...stages], (stage) => (stage === "." ? undefined : stage))
        .map((run) => run.length)
        .join("");
    expect([lengths("...aabbbbb.cccdd"), lengths("abbbbbc")]).toEqual(["1111151311", "1111111"]);
  });

  it("share a cell's area between the bins that it covers", () => {
    // A cell of 4 by 1 from x = 1 to 5 has 3 of its area in the first bin of 4 by 4, and 1 in the second.
    const [x, y, width, height] = [1, 0, 4, 1].map((value) => Float32Array.of(value));
    const placement = {
      unit: "um" as const,
      outline: [
        { x: 0, y: 0 },
        { x: 8, y: 4 },
      ],
      x,
      y,
      width,
      height,
      ports: new Map(),
    };
    const { tiles } = mapFloorplan(placement, densityLayer(placement), { bins: 2, nameOf: String });
    expect(tiles.map(({ value }) => value)).toEqual([300 / 16, 100 / 16]);
  });

  it("give each module of a treemap its share of the area, inside the frame", () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: 1 }), (unsorted) => {
        const sizes = unsorted.toSorted((a, b) => b - a);
        for (const [at, { x1, y1, x2, y2 }] of squarify(sizes, { x1: 0, y1: 0, x2: 60, y2: 40 }).entries()) {
          expect((x2 - x1) * (y2 - y1)).toBeCloseTo((2400 * sizes[at]) / sum(sizes));
          expect(Math.max(x2 - 60, y2 - 40, -x1, -y1)).toBeLessThan(1e-6);
        }
      }),
      seeded,
    );
  });
});
