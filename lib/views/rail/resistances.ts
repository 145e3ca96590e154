import type { RouteStep } from "../../analysis/rail/resistance.ts";
import { plural } from "../../support/wording.ts";
import { quantity } from "../power/quantities.ts";
import { tableView } from "../table.ts";
import type { View } from "../view.ts";

/** NaN ohms for one that floats. */
export interface PinResistance {
  readonly name: string;
  readonly net: string;
  readonly ohms: number;
}

/** `rows` has the largest first, and those that float last. */
export function resistanceTable(
  subject: string,
  rows: readonly PinResistance[],
  maxRows: number,
  notes: readonly string[],
): View {
  const floating = rows.filter(({ ohms }) => Number.isNaN(ohms)).length;
  const finding =
    rows.length > floating
      ? `The largest ${subject} is ${quantity(rows[0].ohms, "Ω")}, at ${rows[0].name}`
      : "No pin is fed";
  return tableView<PinResistance>({
    title: `${finding}; ${plural(floating, "floating pin")}`,
    rows,
    maxRows,
    columns: [
      { heading: "Pin", value: ({ name }) => name, kind: "name" },
      { heading: "Net", value: ({ net }) => net },
      { heading: "Resistance", unit: "Ω", value: ({ ohms }) => (Number.isNaN(ohms) ? "floating" : ohms), hasBar: true },
    ],
    notes,
  });
}

export function routeTable(pin: string, steps: readonly RouteStep[]): View {
  return tableView<RouteStep>({
    title:
      steps.length > 0
        ? `The least resistive route from ${pin} to a tap has ${quantity(steps[0].ohms, "Ω")}`
        : `No tap feeds ${pin}`,
    rows: steps,
    columns: [
      { heading: "Place (µm)", value: ({ place }) => place },
      { heading: "To the tap", unit: "Ω", value: ({ ohms }) => ohms, hasBar: true },
    ],
  });
}
