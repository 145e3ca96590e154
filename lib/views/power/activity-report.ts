import type { NetActivity, OriginTally } from "../../analysis/power/annotation-census.ts";
import { ORIGINS, USER } from "../../analysis/power/origins.ts";
import type { RecordedScope } from "../../analysis/power/recording.ts";
import { formatCount, plural } from "../../support/wording.ts";
import { tableView } from "../table.ts";
import type { View } from "../view.ts";

const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);

export function tallyTable(rows: readonly OriginTally[], notes: readonly string[]): View {
  const all = rows.at(-1)?.counts ?? [];
  return tableView<OriginTally>({
    title: `${formatCount(sum(all.slice(USER)))} of ${plural(sum(all), "net")} annotated`,
    rows,
    columns: [
      { heading: "Driver", value: ({ driver }) => driver },
      ...[...ORIGINS.entries()]
        .filter(([at]) => all[at] > 0)
        .reverse()
        .map(([at, heading]) => ({ heading, value: ({ counts }: OriginTally) => counts[at] })),
      { heading: "Nets", value: ({ counts }) => sum(counts) },
    ],
    notes,
  });
}

export function netActivityTable(title: string, rows: readonly NetActivity[]): View {
  return tableView<NetActivity>({
    title,
    rows,
    columns: [
      { heading: "Net", value: ({ net }) => net, kind: "name" },
      { heading: "Driver", value: ({ driver }) => driver },
      { heading: "Origin", value: ({ origin }) => origin },
      { heading: "Clock", value: ({ clock }) => clock },
      { heading: "Toggles", unit: "1/ns", digits: 4, value: ({ toggleRate }) => toggleRate },
      { heading: "Probability", digits: 3, value: ({ probability }) => probability },
    ],
  });
}

export function scopeTable(file: string, rows: readonly RecordedScope[]): View {
  return tableView<RecordedScope>({
    title: `${plural(rows.length, "scope")} of ${file}`,
    rows,
    columns: [
      { heading: "Scope", value: ({ path }) => path, kind: "code" },
      { heading: "Bits", value: ({ bits }) => bits },
    ],
  });
}
