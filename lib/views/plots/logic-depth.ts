import type { DepthPoint, DepthSurvey } from "../../analysis/explore/logic-depth.ts";
import { appendTo } from "../../support/multimap.ts";
import { formatCount, plural } from "../../support/wording.ts";
import { CHART_WIDTH, chartView, colourBySign, compact, zeroRule } from "../chart.ts";
import { type Provenance, shortenName } from "../format.ts";
import { tableView } from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { JsonObject, NoteLookup, View } from "../view.ts";

const MAX_FLAGS = 5;

function findingOf(points: readonly DepthPoint[], check: string): string {
  if (points.length === 0) return `No endpoint has a ${check} constraint`;
  const range = (some: readonly DepthPoint[]): string => {
    const levels = some.map((point) => point.levels);
    const [least, most] = [Math.min(...levels), Math.max(...levels)];
    return least === most ? plural(least, "level") : `${least} to ${most} levels`;
  };
  const [failing, passing] = [points.filter(({ slack }) => slack < 0), points.filter(({ slack }) => slack >= 0)];
  if (failing.length === 0) return `All paths meet ${check}, with ${range(passing)} of logic`;
  return `Paths that fail ${check} have ${range(failing)} of logic${passing.length > 0 ? `; those that pass, ${range(passing)}` : ""}`;
}

function depthSpec(points: readonly DepthPoint[], flagged: readonly DepthPoint[], check: string): JsonObject {
  const clocks = new Set(points.map(({ clock }) => clock));
  // Steps of the golden ratio spread the points of one depth evenly, and alike from run to run.
  const spread = (point: DepthPoint): number =>
    compact(point.levels + 0.6 * (((points.indexOf(point) * 0.618034 + 0.5) % 1) - 0.5));
  const datum = (point: DepthPoint): JsonObject => ({
    ...point,
    x: spread(point),
    slack: compact(point.slack),
    endpoint: shortenName(point.endpoint, 60),
  });
  const deepest = Math.max(1, ...points.map(({ levels }) => levels));
  const at = {
    x: {
      field: "x",
      type: "quantitative",
      title: "levels of logic",
      scale: { domain: [-0.6, deepest + 0.6], nice: false },
      axis: { tickMinStep: 1, format: "d", grid: false },
    },
    y: { field: "slack", type: "quantitative", title: `${check} slack (ns)` },
  };
  const shape =
    clocks.size > 1 && clocks.size <= 8
      ? { shape: { field: "clock", type: "nominal", legend: { symbolFillColor: COLOURS.muted } } }
      : {};
  return {
    width: CHART_WIDTH,
    height: 320,
    layer: [
      {
        data: { values: points.map(datum).reverse() },
        mark: { type: "point", filled: true, size: points.length > 300 ? 22 : 50, opacity: 0.65, aria: false },
        encoding: {
          ...at,
          ...shape,
          color: colourBySign("slack"),
          tooltip: ["endpoint", "clock", "levels", "slack"].map((field) => ({ field })),
        },
      },
      zeroRule("y"),
      {
        data: { values: flagged.map((point, index) => ({ ...datum(point), text: `▼${index + 1}` })) },
        mark: { type: "text", color: COLOURS.note, align: "left", dx: -4, dy: -8 },
        encoding: { ...at, text: { field: "text" } },
      },
    ],
  };
}

export function logicDepthView(
  survey: DepthSurvey,
  options: { check: string; provenance?: Provenance },
  lookUp?: NoteLookup,
): View {
  const { points, constrained } = survey;
  const notesOn = ({ endpoint }: DepthPoint): string => lookUp?.([endpoint]).join("; ") ?? "";
  // One flag for each note, at the worst endpoint that it is on.
  const worstWith = new Map(points.toReversed().map((point) => [notesOn(point), point]));
  const flagged = points
    .filter((point) => notesOn(point) && worstWith.get(notesOn(point)) === point)
    .slice(0, MAX_FLAGS);
  const byDepth = new Map<number, DepthPoint[]>();
  for (const point of points) appendTo(byDepth, point.levels, point);
  const summary = tableView<DepthPoint[]>({
    rows: [...byDepth.values()].sort(([a], [b]) => a.levels - b.levels),
    columns: [
      { heading: "Levels", value: ([{ levels }]) => levels },
      { heading: "Endpoints", value: (group) => group.length },
      { heading: "Failing", value: (group) => group.filter(({ slack }) => slack < 0).length },
      { heading: "Worst slack", kind: "slack", value: ([{ slack }]) => slack },
    ],
  });
  const view = chartView({
    title: findingOf(points, options.check),
    notes: [
      points.length < constrained
        ? `Of ${formatCount(constrained)} endpoints, the worst ${formatCount(Math.ceil(points.length / 2))} and an even sample of the rest.`
        : "Each point is the worst path to one endpoint.",
      ...flagged.map((point, index) => `▼${index + 1} ${shortenName(point.endpoint)}: ${notesOn(point)}`),
    ],
    provenance: options.provenance,
    spec: () => depthSpec(points, flagged, options.check),
    text: summary.text,
    table: () => ({
      columns: ["Endpoint", "Clock", "Levels", "Slack"],
      rows: points.map(({ endpoint, clock, levels, slack }) => [endpoint, clock, levels, slack]),
    }),
  });
  return { ...view, withNotes: (notes) => logicDepthView(survey, options, notes) };
}
