import { formatCount, plural } from "../../support/wording.ts";
import type { Totals } from "../../timing/types.ts";
import { formatSlack } from "../format.ts";
import { tableView } from "../table.ts";
import type { View } from "../view.ts";
import type { TableStyle } from "./report-view.ts";

function titleOf(check: string, { constrained, failing, worstSlack }: Totals, digits?: number): string {
  if (constrained === 0) return `No endpoint has a ${check} constraint: check_constraints says what is missing`;
  const worst = `the worst slack is ${formatSlack(worstSlack, digits)} ns`;
  if (failing === 0) return `No constrained endpoint fails ${check}; ${worst}`;
  return `${formatCount(failing)} of ${plural(constrained, "endpoint")} ${failing === 1 ? "fails" : "fail"} ${check}; ${worst}`;
}

export function totalsTable(check: string, totals: Totals, { provenance, digits }: TableStyle): View {
  return tableView<Totals>({
    title: titleOf(check, totals, digits),
    provenance,
    rows: totals.constrained === 0 ? [] : [totals],
    columns: [
      { heading: "Worst slack", value: (row) => row.worstSlack, kind: "slack", unit: "ns", digits },
      { heading: "Total negative slack", value: (row) => row.totalNegativeSlack, kind: "slack", unit: "ns", digits },
      { heading: "Failing", value: (row) => row.failing },
      { heading: "Constrained", value: (row) => row.constrained },
      { heading: "Unconstrained", value: (row) => row.endpoints - row.constrained },
    ],
  });
}
