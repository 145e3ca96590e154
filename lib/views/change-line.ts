import type { DesignTotals } from "../analysis/design-totals.ts";
import { EARLY, LATE, type Side } from "../support/edges.ts";
import { unitName } from "../support/units.ts";
import { formatCount } from "../support/wording.ts";
import { formatSlack } from "./format.ts";
import { element, htmlText } from "./html.ts";
import { slackHtml } from "./table.ts";
import type { View } from "./view.ts";

/** One line on what a cell did to the timing; undefined if no figure of it moved. `unit` is the user's time unit. */
export function changeLineView(before: DesignTotals, after: DesignTotals, unit: number): View | undefined {
  const figures = (totals: DesignTotals[number], slack: (value: number) => string): string[] => [
    slack(totals.worstSlack / unit),
    slack(totals.totalNegativeSlack / unit),
    formatCount(totals.failing),
    formatCount(totals.constrained),
  ];
  const hasMoved = (side: Side, count?: number): boolean =>
    `${figures(before[side], formatSlack).slice(0, count)}` !== `${figures(after[side], formatSlack).slice(0, count)}`;
  if (!hasMoved(LATE) && !hasMoved(EARLY)) return undefined;
  const part = (side: Side, slack: (value: number) => string): string => {
    const [old, now] = [figures(before[side], slack), figures(after[side], slack)];
    const [worst, total, failing, timed] = old.map((figure, index) => `${figure} → ${now[index]}`);
    const slacks =
      side === LATE || hasMoved(side, 3) ? [`WNS ${worst}, TNS ${total}, failing endpoints ${failing}`] : [];
    const coverage = old[3] === now[3] ? [] : [`timed endpoints ${timed}`];
    return `${side === LATE ? "Setup" : "Hold"} ${[...slacks, ...coverage].join(", ")}`;
  };
  const line = (slack: (value: number) => string): string =>
    [part(LATE, slack), ...(hasMoved(EARLY) ? [part(EARLY, slack)] : [])].join(" · ");
  const suffix = ` (${unitName("time", unit)})`;
  return {
    text: () => line(formatSlack) + suffix,
    html: () => element("div", "font-size:12px", line(slackHtml) + htmlText(suffix)),
  };
}
