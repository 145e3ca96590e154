import type { Divider, EdgePairs, Waveform } from "../../analysis/course/pictures.ts";
import { ns } from "../../analysis/insight/wording.ts";
import { CHART_WIDTH, chartView, compact } from "../chart.ts";
import { type Provenance, shortenName } from "../format.ts";
import { clockLayers, traceOf, traceText, WAVE_HEIGHT } from "../insight/waveforms.ts";
import { COLOURS } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";
import { TimeMarks } from "./marks.ts";

const TEXT_COLUMNS = 64;
const MOST_NUMBERED_EDGES = 40;

function edgePairsSpec({ launch, capture, pairs, gap }: EdgePairs): JsonObject {
  const [first, last] = [pairs[0].launch, pairs[pairs.length - 1].capture];
  const margin = (last - first) / 25;
  const marks = new TimeMarks(first - margin, last + margin);
  const [upper, lower] = [32, 140];
  const [top, bottom] = [upper + 3, lower - WAVE_HEIGHT - 3];
  const arrows = (isClosest: boolean): JsonObject[] => {
    const own = pairs.filter((pair) => Math.abs(pair.capture - pair.launch - gap) < 1e-6 === isClosest);
    const color = isClosest ? COLOURS.passing : COLOURS.muted;
    const lines = own.map((pair) => ({ from: pair.launch, to: pair.capture, top, bottom }));
    // Lines that end on one edge are furthest apart where they start.
    const captions = lines.map(({ from, to }) => ({
      at: from + (to - from) / 4,
      y: top + (bottom - top) / 4 - 5,
      text: String(compact(to - from)),
    }));
    return [
      marks.spans("rule", lines, { color, strokeWidth: isClosest ? 3 : 1.2 }),
      marks.captions(captions, {
        fill: color,
        align: "left",
        dx: 7,
        fontSize: 12,
        fontWeight: isClosest ? "bold" : "normal",
      }),
    ];
  };
  const lanes = [
    { clock: launch, baseline: upper, role: "launch" },
    { clock: capture, baseline: lower, role: "capture" },
  ];
  const names = lanes.map(({ clock, baseline, role }) => ({
    y: baseline - WAVE_HEIGHT / 2,
    text: `${role}: ${shortenName(clock.name, 22)}`,
  }));
  const layer = [
    ...clockLayers(lanes, marks.start, marks.end),
    marks.laneNames(names),
    ...arrows(false),
    ...arrows(true),
  ];
  return { width: CHART_WIDTH, height: lower + 10, layer };
}

export function edgePairsView(edges: EdgePairs, provenance: Provenance): View {
  const { launch, capture, commonPeriod, pairs, gap, isComplete } = edges;
  const repeat =
    commonPeriod === undefined ? "The clocks have no common period." : `The pattern repeats after ${ns(commonPeriod)}.`;
  return chartView({
    title: `From ${launch.name} to ${capture.name}, the closest rising edges are ${ns(gap)} apart`,
    notes: [
      `Each line runs from a launching edge to the next capturing edge. ${repeat}${isComplete ? "" : " Only a part is drawn."}`,
    ],
    provenance,
    spec: () => edgePairsSpec(edges),
    text: () =>
      pairs.map((pair) => `${ns(pair.launch)} to ${ns(pair.capture)}: ${ns(pair.capture - pair.launch)}`).join("\n"),
    table: () => ({ columns: ["launch", "capture"], rows: pairs.map((pair) => [pair.launch, pair.capture]) }),
  });
}

function dividerLanes({ master, declared, actual, agrees }: Divider) {
  const lanes: { clock: Waveform; text: string; colour: string }[] = [
    { clock: master, text: `master: ${shortenName(master.name, 22)}`, colour: COLOURS.clock },
    {
      clock: declared,
      text: `declared: ${shortenName(declared.name, 22)}`,
      colour: actual && !agrees ? COLOURS.failing : COLOURS.passing,
    },
    ...(actual ? [{ clock: actual, text: `actual: ${shortenName(actual.name, 22)}`, colour: COLOURS.passing }] : []),
  ];
  return lanes.map((lane, index) => ({ ...lane, baseline: 46 + 44 * index }));
}

function dividerSpec(divider: Divider, marks: TimeMarks): JsonObject {
  const { master } = divider;
  const lanes = dividerLanes(divider);
  const height = lanes[lanes.length - 1].baseline + 10;
  // -edges counts from the master's first rise.
  const times = traceOf(master, master.waveform[0] - master.period / 1000, marks.end)
    .slice(1, -1)
    .map(({ time }) => time);
  const edges = [...new Set(times)].slice(0, MOST_NUMBERED_EDGES);
  const guides = edges.map((time) => ({ from: time, to: time, top: 18, bottom: height }));
  return {
    width: CHART_WIDTH,
    height,
    layer: [
      marks.spans("rule", guides, { color: COLOURS.rule, strokeDash: [2, 3] }),
      ...clockLayers(lanes, marks.start, marks.end),
      marks.captions(
        edges.map((at, index) => ({ at, y: 9, text: String(index + 1) })),
        { fontWeight: "bold" },
      ),
      marks.laneNames([
        { y: 9, text: "edge" },
        ...lanes.map(({ text, baseline }) => ({ text, y: baseline - WAVE_HEIGHT / 2 })),
      ]),
    ],
  };
}

export function dividerView(divider: Divider, provenance: Provenance): View {
  const { master, declared, actual, agrees } = divider;
  const end = 2.2 * Math.max(master.period, declared.period, actual?.period ?? 0);
  const marks = new TimeMarks(-end / 30, end);
  const verdict = agrees ? "is declared as the logic makes it" : "is not declared as the logic makes it";
  return chartView({
    title: `${declared.name} ${actual ? verdict : `comes from ${master.name}, through logic that cannot be simulated`}`,
    notes: actual ? ["The actual waveform is simulated, without delays. The timer uses only the declared one."] : [],
    provenance,
    spec: () => dividerSpec(divider, marks),
    text: () =>
      dividerLanes(divider)
        .map(({ clock, text }) => `${traceText(clock, marks.start, marks.end, TEXT_COLUMNS)} ${text}`)
        .join("\n"),
  });
}
