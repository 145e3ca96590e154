import type { Coverage, DeviceDescription } from "../../analysis/gowin/device-coverage.ts";
import type { PartList } from "../../design/gowin/device-data.ts";
import { plural } from "../../support/wording.ts";
import { stackViews, type TableColumn, tableView } from "../table.ts";
import type { View } from "../view.ts";

export function deviceView({ device, facts, coverage }: DeviceDescription): View {
  const used: TableColumn<Coverage>[] =
    coverage[0].used === undefined ? [] : [{ heading: "In the design", value: (row) => row.used }];
  return stackViews([
    tableView({
      title: device.part === device.name ? device.name : `${device.part} (${device.name})`,
      rows: facts,
      columns: [
        { heading: "Property", value: ([label]) => label },
        { heading: "Value", value: ([, value]) => value },
      ],
    }),
    tableView({
      title: "Where each primitive's delays come from",
      rows: coverage,
      tone: ({ standing }) => (standing === "none" ? "muted" : standing === "estimate" ? "warning" : undefined),
      columns: [
        { heading: "Kind", value: ({ group }) => group },
        { heading: "Delays", value: ({ standing }) => standing },
        ...used,
        { heading: "Why", value: ({ reason }) => reason },
        { heading: "Primitives", value: ({ primitives }) => primitives.join(" ") },
      ],
    }),
  ]);
}

export function partListView({ source, parts }: PartList): View {
  const names = [...new Set(parts.map(([, , name]) => name))];
  const distinct = (name: string, column: number): string[] => [
    ...new Set(parts.filter((row) => row[2] === name).map((row) => row[column])),
  ];
  return tableView({
    title: `The data covers ${plural(new Set(parts.map(([part]) => part)).size, "part")} of ${plural(names.length, "device")}`,
    rows: names,
    columns: [
      { heading: "Device", value: (name) => name },
      { heading: "For example", value: (name) => distinct(name, 0)[0] },
      { heading: "Grades", value: (name) => distinct(name, 4).join(" ") },
      { heading: "Packages", value: (name) => distinct(name, 3).join(" ") },
    ],
    notes: [
      `From Project Apicula (${source}). Other GW1N, GW2A and GW5A parts get their family's delays, as an estimate.`,
    ],
  });
}
