import type { DataWindow, WindowSide } from "../../analysis/course/pictures.ts";
import { ns } from "../../analysis/insight/wording.ts";
import { CHART_WIDTH, chartView } from "../chart.ts";
import { type Provenance, shortenName } from "../format.ts";
import { clockLayers, WAVE_HEIGHT } from "../insight/waveforms.ts";
import { COLOURS } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";
import { TimeMarks } from "./marks.ts";

const CLOCK_LANE = 34;

/** In pixels from the top, under this many clocks. Each slack has a line to itself, as the two may overlap. */
function rowsUnder(clockCount: number) {
  const top = clockCount * CLOCK_LANE;
  return {
    data: { top: top + 32, bottom: top + 54 },
    hold: top + 76,
    setup: top + 104,
    steady: { top: top + 118, bottom: top + 140 },
  };
}

function slackLayers(
  marks: TimeMarks,
  rows: ReturnType<typeof rowsUnder>,
  check: "setup" | "hold",
  { arrival, required, slack }: WindowSide,
): JsonObject[] {
  const y = rows[check];
  const color = slack < 0 ? COLOURS.failing : COLOURS.passing;
  const guides = [
    { from: arrival, to: arrival, top: rows.data.bottom, bottom: y },
    { from: required, to: required, top: y, bottom: rows.steady.top },
  ];
  const text = `${check} slack ${ns(slack)}`;
  const [left, right] = [Math.min(arrival, required), Math.max(arrival, required)];
  const isAbove = marks.fits(` ${text}  `, left, right);
  const isAfter = marks.fits(`  ${text}  `, right, marks.end);
  const at = isAbove ? (left + right) / 2 : isAfter ? right : left;
  const placing = isAbove ? { dy: -8 } : isAfter ? { align: "left", dx: 6 } : { align: "right", dx: -6 };
  return [
    marks.spans("rule", guides, { color }),
    marks.spans("rule", [{ from: arrival, to: required, top: y, bottom: y }], { color, strokeWidth: 3 }),
    marks.captions([{ at, y, text }], { fill: color, fontWeight: "bold", ...placing }),
  ];
}

function windowSpec({ clocks, launch, setup, hold }: DataWindow): JsonObject {
  const rows = rowsUnder(clocks.length);
  // Around each capturing edge, the data must be steady from the setup limit to the hold limit. Pessimism credit or a
  // negative margin can leave nothing between the two, and a sliver then marks each limit.
  const aperture = setup.edge - setup.required + (hold.required - hold.edge);
  const width = Math.max(aperture, Math.abs(setup.required - hold.required) / 100);
  const steady = [
    { from: hold.required - width, to: hold.required, ...rows.steady },
    { from: setup.required, to: setup.required + width, ...rows.steady },
  ];
  const times = [launch, setup.arrival, hold.arrival, setup.edge, ...steady.flatMap(({ from, to }) => [from, to])];
  const margin = (Math.max(...times) - Math.min(...times)) / 8 || 1;
  const marks = new TimeMarks(Math.min(...times) - margin, Math.max(...times) + margin);
  const lanes = clocks.map((clock, at) => ({ clock, baseline: (at + 1) * CLOCK_LANE - 2 }));
  const values = [
    { from: marks.start, to: hold.arrival, text: "old value", ...rows.data },
    {
      from: setup.arrival,
      to: Math.min(marks.end, hold.arrival + setup.edge - hold.edge),
      text: "new value",
      ...rows.data,
    },
  ];
  const middle = ({ top, bottom }: typeof rows.data): number => (top + bottom) / 2;
  const changing = { from: hold.arrival, to: setup.arrival, ...rows.data };
  const when = [...new Set([hold.arrival, setup.arrival].map(ns))].join(" to ").replace(" ns to", " to");
  const limits = [
    { at: hold.required, text: `until ${ns(hold.required)}` },
    { at: setup.required, text: `from ${ns(setup.required)}` },
  ];
  return {
    width: CHART_WIDTH,
    height: rows.steady.bottom + 24,
    layer: [
      ...clockLayers(lanes, marks.start, marks.end),
      marks.spans(
        "rect",
        values.filter(({ from, to }) => to > from),
        { fill: COLOURS.neutralTint, stroke: COLOURS.muted },
      ),
      marks.spans("rect", [changing], { fill: COLOURS.wire, stroke: COLOURS.wire, strokeWidth: 3 }),
      marks.spans("rect", steady, { fill: COLOURS.note, stroke: COLOURS.note }),
      marks.captions([
        ...values
          .filter(({ from, to, text }) => to > from && marks.fits(text, from, to))
          .map(({ from, to, text }) => ({ at: (from + to) / 2, y: middle(rows.data), text })),
        { at: (hold.arrival + setup.arrival) / 2, y: rows.data.top - 10, text: `changes at ${when}` },
        ...limits.map((limit) => ({ ...limit, y: rows.steady.bottom + 11 })),
      ]),
      ...slackLayers(marks, rows, "hold", hold),
      ...slackLayers(marks, rows, "setup", setup),
      marks.laneNames([
        ...lanes.map(({ clock, baseline }) => ({ y: baseline - WAVE_HEIGHT / 2, text: shortenName(clock.name, 22) })),
        { y: middle(rows.data), text: "data" },
        { y: middle(rows.steady), text: "must be steady" },
      ]),
    ],
  };
}

export function dataWindowView(window: DataWindow, provenance: Provenance): View {
  const { endpoint, setup, hold } = window;
  const faults = [...(hold.slack < 0 ? ["too soon"] : []), ...(setup.slack < 0 ? ["too late"] : [])];
  const sides = Object.entries({ setup, hold });
  return chartView({
    title: `The data at ${shortenName(endpoint)} changes ${faults.join(" and ") || "neither too soon nor too late"}`,
    provenance,
    spec: () => windowSpec(window),
    text: () =>
      sides
        .map(
          ([check, side]) =>
            `${check}: arrives ${ns(side.arrival)}, required ${ns(side.required)}, slack ${ns(side.slack)}`,
        )
        .join("\n"),
    table: () => ({
      columns: ["check", "arrival", "required", "slack"],
      rows: sides.map(([check, { arrival, required, slack }]) => [check, arrival, required, slack]),
    }),
  });
}
