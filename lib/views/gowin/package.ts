import type { Lead, PackageLayout } from "../../analysis/gowin/package.ts";
import { plural } from "../../support/wording.ts";
import { chartView, labelMark } from "../chart.ts";
import { shortenName } from "../format.ts";
import { tableView } from "../table.ts";
import { CATEGORIES, COLOURS } from "../theme.ts";
import type { JsonObject, View } from "../view.ts";

const SIDE_IN_PIXELS = 520;
const NO_BANK = "none";
const CONSTRAINED = "#e69f00";
const ROLES = { "user I/O": "circle", "I/O with a second function": "diamond", "supply, ground or unused": "square" };
const BANK_COLOURS = [...CATEGORIES.slice(0, 7), "#8c6d5a", "#17becf", "#e7a1c4", "#556b2f", "#30508a"];

function roleOf({ pin }: Lead): keyof typeof ROLES {
  if (!pin) return "supply, ground or unused";
  return pin.functions.length > 0 ? "I/O with a second function" : "user I/O";
}

function pairOf({ pin, partner }: Lead): string {
  return pin && partner
    ? `${pin.site.endsWith("A") ? "P" : "N"} with ${partner}${pin.isTrueLvds ? ", true LVDS" : ""}`
    : "";
}

function pinTable({ leads }: PackageLayout, isConstrainedOnly: boolean): View {
  return tableView({
    rows: leads.filter(({ pin, port }) => (isConstrainedOnly ? port : pin)),
    empty: "",
    columns: [
      { heading: "Pin", value: ({ name }) => name },
      { heading: "Port", value: ({ port }) => port },
      { heading: "Site", value: ({ pin }) => pin?.site },
      { heading: "Bank", value: ({ pin }) => pin?.bank },
      { heading: "I/O type", value: ({ standard }) => standard },
      { heading: "Differential pair", value: pairOf },
      { heading: "Functions", value: ({ pin }) => pin?.functions.join(" ") },
    ],
  });
}

/** Each side's pin numbers, and the ports beyond them, read outwards from the package. */
function leadLabels(radius: number): JsonObject[] {
  const offset = radius + 3;
  const sides = {
    left: { align: "right", dx: -offset },
    right: { align: "left", dx: offset },
    top: { align: "left", angle: 270, dx: offset },
    bottom: { align: "right", angle: 270, dx: -offset },
  };
  return Object.entries(sides).map(([side, placing]) => ({
    transform: [{ filter: { field: "side", equal: side } }],
    mark: labelMark({ baseline: "middle", fontSize: 10, ...placing }),
    encoding: { text: { field: "label" } },
  }));
}

function packageSpec({ leads, rowNames, size }: PackageLayout, isFromBelow: boolean): JsonObject {
  const radius = Math.min(13, (0.36 * SIDE_IN_PIXELS) / size);
  const across = (x: number): number => (isFromBelow ? size - x : x);
  const mirrored = { left: "right", right: "left", top: "top", bottom: "bottom" };
  const byName = new Map(leads.map((lead) => [lead.name, lead]));
  const rows = leads.map((lead) => {
    const { name, pin, port } = lead;
    const side = lead.side && isFromBelow ? mirrored[lead.side] : lead.side;
    // A pair's statement names only the true side's port.
    const isComplement = pin?.site.endsWith("B") && byName.get(lead.partner ?? "")?.port === port;
    const words = port ? [name, shortenName(port, 20) + (isComplement ? " (N)" : "")] : [name];
    return {
      x: across(lead.x),
      y: lead.y,
      side,
      label: (side === "left" || side === "bottom" ? words.toReversed() : words).join("  "),
      pin: name,
      port: port ?? "",
      site: pin?.site ?? "",
      bank: pin ? String(pin.bank) : NO_BANK,
      role: roleOf(lead),
      type: lead.standard ?? "",
      pair: pairOf(lead),
      functions: pin?.functions.join(" ") ?? "",
    };
  });
  const pairs = leads.flatMap(({ x, y, pin, partner }) => {
    const other = pin?.site.endsWith("A") ? byName.get(partner ?? "") : undefined;
    return other ? [{ x: across(x), y, X: across(other.x), Y: other.y }] : [];
  });
  const banks = [...new Set(leads.flatMap(({ pin }) => pin?.bank ?? []))].sort((a, b) => a - b).map(String);
  const scale = { domain: [0, size], nice: false, zero: false };
  const columns = Array.from({ length: Math.max(...leads.map(({ x }) => x)) }, (_, at) => ({
    x: across(at + 1),
    y: 0.2,
    label: at + 1,
  }));
  const ballLabels = {
    data: { values: [...columns, ...rowNames.map((label, at) => ({ x: 0.2, y: at + 1, label }))] },
    mark: labelMark(),
    encoding: { text: { field: "label" } },
  };
  const longest = Math.max(0, ...rows.map(({ side, label }) => (side === "bottom" ? label.length : 0)));
  const legend = { orient: "bottom", direction: "horizontal", offset: 40 + 6 * longest };
  return {
    width: SIDE_IN_PIXELS,
    height: SIDE_IN_PIXELS,
    data: { values: rows },
    encoding: {
      x: { field: "x", type: "quantitative", axis: null, scale },
      y: { field: "y", type: "quantitative", axis: null, scale: { ...scale, reverse: true } },
    },
    layer: [
      {
        data: { values: [{ x: 0.55, y: 0.55, X: size - 0.55, Y: size - 0.55 }] },
        mark: { type: "rect", fill: COLOURS.neutralTint, stroke: COLOURS.rule, cornerRadius: 6 },
        encoding: { x2: { field: "X" }, y2: { field: "Y" } },
      },
      {
        data: { values: pairs },
        mark: { type: "rule", color: COLOURS.muted, strokeWidth: Math.max(2, radius / 2.5) },
        encoding: { x2: { field: "X" }, y2: { field: "Y" } },
      },
      {
        transform: [{ filter: "datum.port !== ''" }],
        mark: { type: "point", size: (2.6 * radius) ** 2, color: CONSTRAINED, strokeWidth: 2.5, opacity: 1 },
      },
      {
        mark: { type: "point", filled: true, opacity: 1, size: (1.8 * radius) ** 2 },
        encoding: {
          color: {
            field: "bank",
            type: "nominal",
            scale: { domain: [...banks, NO_BANK], range: [...BANK_COLOURS.slice(0, banks.length), COLOURS.rule] },
            legend: { ...legend, values: banks, symbolSize: 100 },
          },
          shape: {
            field: "role",
            type: "nominal",
            scale: { domain: Object.keys(ROLES), range: Object.values(ROLES) },
            legend: { ...legend, title: "pin", symbolFillColor: COLOURS.muted, symbolSize: 100 },
          },
          tooltip: ["pin", "port", "site", "bank", "type", "pair", "functions"].map((field) => ({
            field,
            type: "nominal",
          })),
        },
      },
      ...(rowNames.length > 0 ? [ballLabels] : leadLabels(radius * 1.3)),
    ],
  };
}

export function packageView(layout: PackageLayout, isFromBelow: boolean): View {
  const { device, leads } = layout;
  const used = leads.filter(({ port }) => port).length;
  const pins = plural(leads.filter(({ pin }) => pin).length, "user I/O pin");
  return chartView({
    title: `${device.name} in ${device.packageName}: ${used} of ${pins} constrained`,
    notes: [
      `Seen from ${isFromBelow ? "below" : "the top"}. A ring marks a constrained pin, and a line joins a differential pair.`,
    ],
    spec: () => packageSpec(layout, isFromBelow),
    text: () => pinTable(layout, used > 0).text(),
    table: pinTable(layout, false).table,
  });
}
