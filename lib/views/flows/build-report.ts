import { RESOURCE_KINDS, type Utilisation } from "../../flows/build/resources.ts";
import type { BuildSummary } from "../../flows/build/summary.ts";
import { plural } from "../../support/wording.ts";
import type { Provenance } from "../format.ts";
import { stackViews, tableView } from "../table.ts";
import type { View } from "../view.ts";

/** The clocks and what they achieve: what a build ends with. */
export function buildOutcomeView(summary: BuildSummary, provenance: Provenance): View {
  const { top, target, phases, clocks, resources } = summary;
  const cells = resources.primitives.reduce((sum, { count }) => sum + count, 0);
  const failing = clocks.filter(({ slack = 0 }) => slack < 0).map(({ name }) => name);
  const steps = phases.map(({ name, tool, seconds, wasSkipped }) =>
    wasSkipped ? `${name} (${tool}) was up to date.` : `${name} (${tool}) took ${seconds.toFixed(1)} s.`,
  );
  const repair = summary.failing.hold > 0 && summary.isRouted ? " nextpnr repairs no hold violations." : "";
  return tableView({
    title: `${top} on ${target}: ${plural(cells, "cell")}${failing.length > 0 ? `; too slow for ${failing.join(", ")}` : ""}`,
    provenance,
    rows: clocks,
    columns: [
      { heading: "Clock", kind: "name", value: ({ name }) => name },
      {
        heading: "Defined by",
        value: ({ origin }) => ({ user: "constraint", default: "default", derived: "derivation" })[origin],
      },
      { heading: "Period", unit: "ns", digits: 3, value: ({ period }) => period },
      { heading: "Target", unit: "MHz", digits: 2, value: ({ period }) => 1000 / period },
      { heading: "Fmax", unit: "MHz", digits: 2, value: ({ fmax }) => fmax },
      { heading: "Slack", unit: "ns", kind: "slack", value: ({ slack }) => slack },
      { heading: "Logic levels", value: ({ logicLevels }) => logicLevels },
    ],
    empty: "There is no clock yet: define one with create_clock.",
    notes: [
      steps.join(" "),
      ...(clocks.length > 0
        ? [
            "Fmax and slack are for setup between registers of one clock.",
            `Over all paths, failing endpoints: ${summary.failing.setup} for setup, ${summary.failing.hold} for hold.${repair}`,
          ]
        : []),
    ],
  });
}

export function buildReportView(summary: BuildSummary, provenance: Provenance): View {
  const { resources, utilisation, sources, top } = summary;
  const kinds = RESOURCE_KINDS.filter((kind) => resources.primitives.some((primitive) => primitive.kind === kind));
  return stackViews([
    buildOutcomeView(summary, provenance),
    tableView({
      title: `Resources by primitive, with ${plural(resources.portBits, "port bit")}`,
      rows: resources.primitives,
      columns: [
        { heading: "Kind", value: ({ kind }) => kind },
        { heading: "Primitive", kind: "code", value: ({ type }) => type },
        { heading: "Count", hasBar: true, value: ({ count }) => count },
      ],
    }),
    tableView({
      title: "Resources by module",
      rows: resources.modules,
      columns: [
        { heading: "Module", kind: "name", value: ({ path }) => path || top },
        ...kinds.map((kind) => ({
          heading: kind,
          value: ({ counts }: (typeof resources.modules)[number]) => counts[kind],
        })),
      ],
      notes: [
        "A module includes those below it. Logic is optimised across boundaries, and counts where its output goes.",
        ...(sources.length > 0 ? [`Built from ${sources.join(", ")}.`] : []),
      ],
    }),
    ...(utilisation.length > 0 ? [utilisationView(utilisation)] : []),
  ]);
}

function utilisationView(utilisation: readonly Utilisation[]): View {
  return tableView({
    title: "Utilisation of the device",
    rows: utilisation,
    columns: [
      { heading: "Site", kind: "code", value: ({ site }) => site },
      { heading: "Used", value: ({ used }) => Math.ceil(used) },
      { heading: "Available", value: ({ available }) => available },
      { heading: "Share", unit: "%", digits: 1, value: ({ used, available }) => (100 * used) / available },
    ],
    tone: ({ used, available }) => (used > available ? "failing" : undefined),
  });
}
