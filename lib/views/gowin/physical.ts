import type { Legality } from "../../analysis/gowin/legality/index.ts";
import { pinsByPort } from "../../analysis/gowin/legality/ports.ts";
import { Review } from "../../analysis/gowin/legality/review.ts";
import type { Device } from "../../design/gowin/device.ts";
import { formatStatement, type Keyword, type Statement } from "../../formats/gowin/cst.ts";
import { describeLocation } from "../../support/errors.ts";
import { plural } from "../../support/wording.ts";
import { stackViews, tableView } from "../table.ts";
import type { View } from "../view.ts";

export function legalityView({ findings, notRun }: Legality, statementCount: number): View {
  const errors = findings.filter(({ severity }) => severity === "error").length;
  return tableView({
    title: `${plural(statementCount, "physical constraint")}: ${plural(errors, "error")}, ${plural(findings.length - errors, "warning")}`,
    rows: findings,
    tone: ({ severity }) => (severity === "error" ? "failing" : "warning"),
    columns: [
      { heading: "Severity", value: ({ severity }) => severity },
      { heading: "Place", value: ({ location }) => location && describeLocation(location) },
      { heading: "Finding", value: ({ message }) => message },
      { heading: "Likely fix", value: ({ fix }) => fix },
    ],
    notes: notRun ? [notRun] : [],
  });
}

const OTHER_TABLES: Readonly<Record<string, readonly Keyword[]>> = {
  Primitives: ["INS_LOC", "SET_PARAM"],
  Groups: ["GROUP", "GRP_LOC", "REL_GROUP", "INS_RLOC"],
  Reservations: ["LOC_RESERVE"],
  Nets: ["CLOCK_LOC", "NET_LOC"],
  "Analogue pins": ["USE_VREF_DRIVER", "USE_ADC_SRC"],
};

export function constraintTablesView(statements: readonly Statement[], device: Device | undefined): View {
  const review = new Review(statements, device);
  const [pins, attributes] = [pinsByPort(review), review.portAttributes()];
  const locations = new Map(review.all("IO_LOC").map((statement) => [statement.name, statement]));
  const ports = tableView({
    title: "Ports",
    rows: [...new Set([...locations.keys(), ...attributes.keys()])],
    empty: "No port is constrained.",
    columns: [
      { heading: "Port", value: (port) => port, kind: "name" },
      { heading: "Location", value: (port) => locations.get(port)?.sites.join(",") },
      {
        heading: "Site",
        value: (port) =>
          pins
            .get(port)
            ?.map(({ site }) => site)
            .join(","),
      },
      { heading: "Bank", value: (port) => pins.get(port)?.[0]?.bank },
      { heading: "Exclusive", value: (port) => (locations.get(port)?.isExclusive ? "yes" : "") },
      {
        heading: "Attributes",
        value: (port) => [...(attributes.get(port) ?? [])].map(([name, { value }]) => `${name}=${value}`).join(" "),
      },
    ],
  });
  const others = Object.entries(OTHER_TABLES).flatMap(([title, keywords]) => {
    const rows = review.all(...keywords);
    if (rows.length === 0) return [];
    return tableView({
      title,
      rows,
      columns: [
        { heading: "Line", value: ({ location }) => location?.line },
        { heading: "Constraint", value: formatStatement, kind: "code" },
      ],
    });
  });
  return stackViews([ports, ...others]);
}
