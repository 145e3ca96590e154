import type { OperatingPoint } from "../../analysis/course/pictures.ts";
import { ns } from "../../analysis/insight/wording.ts";
import { edgeWord } from "../../support/edges.ts";
import { chartView, compact, labelMark } from "../chart.ts";
import { type Provenance, shortenName } from "../format.ts";
import { COLOURS } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";

const brief = (value: number): string => String(Number(value.toPrecision(3)));

function entriesOf({ table: { xs, ys, values } }: OperatingPoint): { slew: number; load: number; delay: number }[] {
  return [...xs].flatMap((slew, row) =>
    [...ys].map((load, column) => ({
      slew: compact(slew),
      load: compact(load),
      delay: compact(values[row * ys.length + column]),
    })),
  );
}

/** A line for each row of the table, so that the slope is the cell's weakness and the spacing its dependence on slew. */
function delayTableSpec(point: OperatingPoint): JsonObject {
  const entries = entriesOf(point);
  const x = { field: "load", type: "quantitative", title: "Load (pF)", axis: { tickCount: 8 } };
  const y = { field: "delay", type: "quantitative", title: "Delay (ns)", axis: { tickCount: 6 } };
  const heaviest = entries[entries.length - 1].load;
  const rowNames = entries
    .filter(({ load }) => load === heaviest)
    .map((entry) => ({ ...entry, text: `input slew ${ns(entry.slew)}` }));
  const here = {
    values: [{ load: compact(point.load), delay: compact(point.tableDelay), text: ns(point.tableDelay) }],
  };
  const text = { field: "text" };
  return {
    width: 520,
    height: 240,
    encoding: { x, y },
    layer: [
      {
        data: { values: entries },
        mark: { type: "line", color: COLOURS.muted, strokeWidth: 1, point: { color: COLOURS.muted } },
        encoding: { detail: { field: "slew" }, tooltip: ["slew", "load", "delay"].map((field) => ({ field })) },
      },
      {
        data: { values: rowNames },
        mark: labelMark({ align: "left", dx: 8, fill: COLOURS.muted }),
        encoding: { text },
      },
      { data: here, mark: { type: "circle", size: 170, opacity: 1, color: COLOURS.cell } },
      { data: here, mark: labelMark({ dy: -16, fontSize: 12, fontWeight: "bold" }), encoding: { text } },
    ],
  };
}

export function delayTableView(point: OperatingPoint, provenance: Provenance): View {
  const { instance, cell, from, to, toEdge, slew, load, tableDelay, delay, isExtrapolated } = point;
  const entries = entriesOf(point);
  return chartView({
    title: `${shortenName(instance, 30)} takes ${ns(tableDelay)}, with an input slew of ${ns(slew)} and a load of ${brief(load)} pF`,
    notes: [
      `The table of ${cell}, from ${from} to a ${edgeWord(toEdge)} ${to}. Each small dot is one of its entries.`,
      ...(isExtrapolated ? ["The point lies outside the table, so the delay is extrapolated."] : []),
      ...(Math.abs(delay - tableDelay) > 5e-4 ? [`With parasitics or annotations, the timer uses ${ns(delay)}.`] : []),
    ],
    provenance,
    spec: () => delayTableSpec(point),
    table: () => ({
      columns: ["slew", "load", "delay"],
      rows: entries.map((entry) => [entry.slew, entry.load, entry.delay]),
    }),
  });
}
