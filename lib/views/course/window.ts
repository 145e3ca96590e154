import type { DataWindow, WindowSide } from "../../analysis/course/pictures.ts";
import { ns } from "../../analysis/insight/wording.ts";
import { CHART_WIDTH, chartView } from "../chart.ts";
import { type Provenance, shortenName } from "../format.ts";
import { clockLayers, WAVE_HEIGHT } from "../insight/waveforms.ts";
import { COLOURS } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";
import { TimeMarks } from "./marks.ts";

const CLOCK_BASELINE = 32;
const DATA = { top: 66, bottom: 88 };
const STEADY = { top: 152, bottom: 174 };
/** Each slack has a line to itself, as the two may overlap. */
const SLACK_Y = { hold: 110, setup: 138 };

function slackLayers(
  marks: TimeMarks,
  check: "setup" | "hold",
  { arrival, required, slack }: WindowSide,
): JsonObject[] {
  const y = SLACK_Y[check];
  const color = slack < 0 ? COLOURS.failing : COLOURS.passing;
  const guides = [
    { from: arrival, to: arrival, top: DATA.bottom, bottom: y },
    { from: required, to: required, top: y, bottom: STEADY.top },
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

function windowSpec({ clock, launch, setup, hold }: DataWindow): JsonObject {
  // Around each capturing edge, the data must be steady from the setup limit to the hold limit. Pessimism credit or a
  // negative margin can leave nothing between the two, and a sliver then marks each limit.
  const aperture = setup.edge - setup.required + (hold.required - hold.edge);
  const width = Math.max(aperture, Math.abs(setup.required - hold.required) / 100);
  const steady = [
    { from: hold.required - width, to: hold.required, ...STEADY },
    { from: setup.required, to: setup.required + width, ...STEADY },
  ];
  const times = [launch, setup.arrival, hold.arrival, setup.edge, ...steady.flatMap(({ from, to }) => [from, to])];
  const margin = (Math.max(...times) - Math.min(...times)) / 8 || 1;
  const marks = new TimeMarks(Math.min(...times) - margin, Math.max(...times) + margin);
  const values = [
    { from: marks.start, to: hold.arrival, text: "old value", ...DATA },
    { from: setup.arrival, to: Math.min(marks.end, hold.arrival + setup.edge - hold.edge), text: "new value", ...DATA },
  ];
  const middle = ({ top, bottom }: typeof DATA): number => (top + bottom) / 2;
  const changing = { from: hold.arrival, to: setup.arrival, ...DATA };
  const when = [...new Set([hold.arrival, setup.arrival].map(ns))].join(" to ").replace(" ns to", " to");
  const limits = [
    { at: hold.required, text: `until ${ns(hold.required)}` },
    { at: setup.required, text: `from ${ns(setup.required)}` },
  ];
  return {
    width: CHART_WIDTH,
    height: STEADY.bottom + 24,
    layer: [
      ...clockLayers([{ clock, baseline: CLOCK_BASELINE }], marks.start, marks.end),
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
          .map(({ from, to, text }) => ({ at: (from + to) / 2, y: middle(DATA), text })),
        { at: (hold.arrival + setup.arrival) / 2, y: DATA.top - 10, text: `changes at ${when}` },
        ...limits.map((limit) => ({ ...limit, y: STEADY.bottom + 11 })),
      ]),
      ...slackLayers(marks, "hold", hold),
      ...slackLayers(marks, "setup", setup),
      marks.laneNames([
        { y: CLOCK_BASELINE - WAVE_HEIGHT / 2, text: shortenName(clock.name, 22) },
        { y: middle(DATA), text: "data" },
        { y: middle(STEADY), text: "must be steady" },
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
