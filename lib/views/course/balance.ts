import type { CheckHistogram, SlackBalance } from "../../analysis/course/balance.ts";
import { ns } from "../../analysis/insight/wording.ts";
import { formatCount } from "../../support/wording.ts";
import { CHART_WIDTH, chartView, labelMark, zeroRule } from "../chart.ts";
import type { Provenance } from "../format.ts";
import { COLOURS } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";

const HEIGHT = 180;

function verdictOf({ check, worst, failing }: CheckHistogram): string {
  if (!Number.isFinite(worst)) return `${check}: not timed`;
  return `${check}: worst slack ${ns(worst)}${failing > 0 ? `, ${formatCount(failing)} failing` : ""}`;
}

/** Setup stands on the axis, and hold hangs from it. */
function balanceSpec({ range, histograms }: SlackBalance): JsonObject {
  const bars = histograms.flatMap(({ check, bins }) =>
    bins.map((bin) => ({
      ...bin,
      height: check === "setup" ? bin.count : -bin.count,
      colour: bin.from < 0 ? COLOURS.failing : COLOURS.passing,
    })),
  );
  const tallest = Math.max(...bars.map(({ count }) => count));
  const x = {
    type: "quantitative",
    title: "slack (ns)",
    scale: { domain: [...range], nice: false },
    axis: { grid: false },
  };
  const y = {
    type: "quantitative",
    title: "endpoints",
    scale: { domain: [-tallest, tallest] },
    axis: { tickCount: Math.min(6, 2 * tallest), labelExpr: "format(abs(datum.value), ',d')" },
  };
  return {
    width: CHART_WIDTH,
    height: HEIGHT,
    layer: [
      {
        data: { values: bars },
        mark: { type: "rect", xOffset: 0.5, x2Offset: -0.5 },
        encoding: {
          x: { field: "from", ...x },
          x2: { field: "to" },
          y: { field: "height", ...y },
          y2: { datum: 0 },
          color: { field: "colour", type: "nominal", scale: null },
          tooltip: [
            { field: "from", title: "slack from (ns)" },
            { field: "to", title: "to (ns)" },
            { field: "count", title: "endpoints" },
          ],
        },
      },
      zeroRule("x"),
      zeroRule("y"),
      ...histograms.map(({ check }, row) => ({
        data: { values: [{}] },
        mark: labelMark({
          text: check,
          x: CHART_WIDTH + 8,
          y: ((row + 0.5) * HEIGHT) / 2,
          align: "left",
          fontSize: 13,
        }),
      })),
    ],
  };
}

export function slackBalanceView(balance: SlackBalance, provenance: Provenance): View {
  const rows = balance.histograms.flatMap(({ check, bins }) => bins.map((bin) => ({ check, ...bin })));
  const verdicts = balance.histograms.map(verdictOf).join("; ");
  return chartView({
    title: verdicts[0].toUpperCase() + verdicts.slice(1),
    provenance,
    spec: () => balanceSpec(balance),
    text: () =>
      rows.map(({ check, from, to, count }) => `${check}, ${from} to ${ns(to)}: ${formatCount(count)}`).join("\n"),
    table: () => ({
      columns: ["check", "from", "to", "endpoints"],
      rows: rows.map(({ check, from, to, count }) => [check, from, to, count]),
    }),
  });
}
