import type { Route, RouteStep, Waveform } from "../../analysis/course/pictures.ts";
import { ns } from "../../analysis/insight/wording.ts";
import { plural } from "../../support/wording.ts";
import { CHART_WIDTH, chartView } from "../chart.ts";
import { type Provenance, shortenName } from "../format.ts";
import { clockLayers, WAVE_HEIGHT } from "../insight/waveforms.ts";
import { landmarkColours } from "../plots/floorplan.ts";
import { CATEGORIES, COLOURS } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";
import { TimeMarks } from "./marks.ts";

const ROW_HEIGHT = 36;
const BAR_HEIGHT = 20;
const NOT_TIMED = "not timed";

const KIND_COLOURS: Readonly<Record<string, string>> = {
  "clock latency": COLOURS.clock,
  "input delay": COLOURS.note,
  register: CATEGORIES[5],
  gate: COLOURS.cell,
  wire: COLOURS.wire,
  [NOT_TIMED]: COLOURS.muted,
};

const REASONS: Readonly<Record<NonNullable<Route["untimed"]>, string>> = {
  false_path: "false path",
  clock_groups: "clock groups",
  unrelated_clocks: "unrelated clocks",
  no_launch_clock: "no launch clock",
  no_capture_clock: "no capture clock",
  no_check: "no check",
};

const verdictOf = ({ untimed, slack }: Route): string =>
  untimed ? `${NOT_TIMED}: ${REASONS[untimed]}` : `slack ${ns(slack)}`;
const endsOf = ({ startpoint, endpoint }: Route): string =>
  `${shortenName(startpoint, 24)} → ${shortenName(endpoint, 24)}`;
const leafOf = ({ name }: RouteStep): string => name.slice(name.lastIndexOf("/") + 1);

/** In the time of the clocks' waveforms. */
function afterLaunch(route: Route): Route {
  const { launch, steps, arrival, required } = route;
  return {
    ...route,
    steps: steps.map((step) => ({ ...step, start: step.start + launch, end: step.end + launch })),
    arrival: arrival + launch,
    required: required === undefined ? undefined : required + launch,
  };
}

function routesSpec(routes: readonly Route[], clocks: readonly Waveform[]): JsonObject {
  const lanes = clocks.map((clock, index) => ({ clock, baseline: (index + 1) * ROW_HEIGHT - 6 }));
  const times = [
    ...routes.flatMap(({ arrival, required = 0 }) => [0, arrival, required]),
    ...clocks.map(({ period }) => period),
  ];
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const margin = (last - first) / 40 || 1;
  const marks = new TimeMarks(lanes.length > 0 ? first - margin : first, last + margin);
  const rows = routes.map((route, index) => ({ route, y: (lanes.length + index + 0.5) * ROW_HEIGHT }));
  const bars = rows.flatMap(({ route, y }) =>
    route.steps.map((step) => ({
      from: step.start,
      to: step.end,
      top: y - BAR_HEIGHT / 2,
      bottom: y + BAR_HEIGHT / 2,
      name: leafOf(step),
      kind: route.untimed ? NOT_TIMED : step.block === undefined ? step.kind : `block ${step.block}`,
    })),
  );
  const kinds = [...new Set(bars.map(({ kind }) => kind))];
  const blockColours = landmarkColours(bars.filter(({ kind }) => !(kind in KIND_COLOURS)));
  const scale = {
    domain: kinds,
    range: kinds.map((kind) => KIND_COLOURS[kind] ?? blockColours.get(kind) ?? COLOURS.cell),
  };
  const color = {
    field: "kind",
    type: "nominal",
    title: null,
    scale,
    legend: kinds.length > 1 ? { orient: "bottom" } : null,
  };
  const named = bars.filter(({ name, from, to }) => marks.fits(name, from, to));
  const verdicts = (colour: string, isWanted: (route: Route) => boolean): JsonObject[] => {
    const own = rows.filter(({ route }) => isWanted(route));
    const deadlines = own.flatMap(({ route: { required }, y }) =>
      required === undefined ? [] : { from: required, to: required, top: y - 15, bottom: y + 15 },
    );
    const captions = own.map(({ route, y }) => ({ at: marks.end, y, text: verdictOf(route) }));
    return [
      marks.spans("rule", deadlines, { color: colour, strokeWidth: 3 }),
      marks.captions(captions, { align: "left", dx: 8, fill: colour, fontWeight: "bold" }),
    ];
  };
  return {
    width: CHART_WIDTH,
    height: (lanes.length + rows.length) * ROW_HEIGHT,
    layer: [
      ...(lanes.length > 0 ? clockLayers(lanes, marks.start, marks.end) : []),
      marks.laneNames(
        lanes.map(({ clock, baseline }) => ({ y: baseline - WAVE_HEIGHT / 2, text: shortenName(clock.name, 22) })),
      ),
      marks.spans("rect", bars, { fillOpacity: 0.3 }, { fill: color, stroke: color, tooltip: { field: "name" } }),
      marks.captions(
        named.map(({ from, to, top, name }) => ({ at: (from + to) / 2, y: top + BAR_HEIGHT / 2, text: name })),
        { fontSize: 10 },
      ),
      marks.laneNames(
        rows.map(({ route, y }) => ({ y: y - 6, text: endsOf(route) })),
        { fontSize: 11 },
      ),
      marks.laneNames(
        rows.map(({ route, y }) => ({ y: y + 7, text: route.clocks.map(({ name }) => name).join(" → ") })),
        { fontSize: 10, fill: COLOURS.muted },
      ),
      ...verdicts(COLOURS.failing, ({ slack }) => slack < 0),
      ...verdicts(COLOURS.passing, ({ slack, untimed }) => slack >= 0 && !untimed),
      ...verdicts(COLOURS.muted, ({ untimed }) => untimed !== undefined),
    ],
  };
}

interface RoutesOptions {
  readonly check: string;
  readonly hasMore: boolean;
  /** Draws the clocks, and each route from the time of its launching edge. */
  readonly withWaveforms: boolean;
  readonly provenance: Provenance;
}

export function routesView(routes: readonly Route[], options: RoutesOptions): View {
  const { check, hasMore, withWaveforms, provenance } = options;
  const clocks = [...new Set(routes.flatMap((route) => route.clocks))];
  const failing = routes.filter(({ slack }) => slack < 0).length;
  const untimed = routes.filter((route) => route.untimed).length;
  const counts = [
    [failing, `failing ${check}`],
    [routes.length - failing - untimed, `meeting ${check}`],
    [untimed, NOT_TIMED],
  ].flatMap(([count, words]) => (count === 0 ? [] : `${count} ${words}`));
  const through = ({ steps }: Route): string => steps.map(leafOf).filter(Boolean).join(" ");
  return chartView({
    title: `${plural(routes.length, "route")}: ${counts.join(", ")}`,
    notes: [
      `${withWaveforms ? "Each route starts at its" : "Time counts from the"} launching edge. The upright line is the required time.${hasMore ? " There may be more: see -max_paths." : ""}`,
    ],
    provenance,
    spec: () => (withWaveforms ? routesSpec(routes.map(afterLaunch), clocks) : routesSpec(routes, [])),
    text: () => routes.map((route) => `${endsOf(route)} (${through(route)}): ${verdictOf(route)}`).join("\n"),
    table: () => ({
      columns: ["startpoint", "endpoint", "through", "arrival", "required", "slack"],
      rows: routes.map((route) => [
        route.startpoint,
        route.endpoint,
        through(route),
        route.arrival,
        route.required,
        route.slack,
      ]),
    }),
  });
}
