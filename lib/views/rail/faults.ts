import type { EmCheck } from "../../analysis/rail/electromigration.ts";
import { formatBox } from "../../analysis/rail/grid.ts";
import type { FaultKind, GridFault, IntegrityResult } from "../../analysis/rail/integrity.ts";
import type { RailCheck } from "../../analysis/rail/readiness.ts";
import type { CurrentLimit } from "../../formats/lef/model.ts";
import { plural } from "../../support/wording.ts";
import { quantityColumn } from "../power/quantities.ts";
import { stackViews, tableView } from "../table.ts";
import type { View } from "../view.ts";

export function describeFaults({ nets, faults, checked }: IntegrityResult): string {
  const counts = checked
    .map((kind) => ({ kind, count: faults.filter((fault) => fault.kind === kind).length }))
    .filter(({ count }) => count > 0);
  const found = counts.map(({ kind, count }) => plural(count, kind)).join(", ") || "no fault";
  return `${nets.join(" and ")} ${nets.length > 1 ? "have" : "has"} ${found}`;
}

function integrityNote({ name, checked, taps }: IntegrityResult): string {
  return `Integrity result ${name}, from ${plural(taps.length, "tap")}. Checked for: ${checked.join(", ")}.`;
}

export function faultSummary(result: IntegrityResult): View {
  const { nets, faults, checked } = result;
  return tableView<FaultKind>({
    title: describeFaults(result),
    rows: checked,
    columns: [
      { heading: "Fault", value: (kind) => kind },
      ...nets.map((net) => ({
        heading: net,
        value: (kind: FaultKind) => faults.filter((each) => each.kind === kind && each.net === net).length,
      })),
    ],
    notes: [integrityNote(result)],
  });
}

export function faultTable(result: IntegrityResult, maxRows?: number): View {
  return tableView<GridFault>({
    title: describeFaults(result),
    rows: result.faults,
    maxRows,
    columns: [
      { heading: "Fault", value: ({ kind }) => kind },
      { heading: "Net", value: ({ net }) => net },
      { heading: "Layers", value: ({ layers }) => layers.join(" ") },
      { heading: "Box (µm)", value: ({ box }) => (Number.isNaN(box.x1) ? "" : formatBox(box)) },
      { heading: "Detail", value: ({ detail }) => detail, kind: "name" },
    ],
    notes: [integrityNote(result)],
  });
}

export function emTable(title: string, rows: readonly EmCheck[], notes: readonly string[], maxRows?: number): View {
  return tableView<EmCheck>({
    title,
    rows,
    maxRows,
    columns: [
      { heading: "Net", value: ({ net }) => net },
      { heading: "Layer", value: ({ layer }) => layer },
      { heading: "Mode", value: ({ mode }) => mode },
      quantityColumn("Current", "A", rows, ({ amperes }) => amperes),
      quantityColumn("Limit", "A", rows, ({ limit }) => limit),
      { heading: "Ratio", digits: 3, value: ({ ratio }) => ratio, hasBar: true },
      { heading: "Size", digits: 4, value: ({ size }) => size },
      { heading: "Needs", digits: 4, value: ({ recommendedSize }) => recommendedSize },
      { heading: "Of", value: ({ isVia }) => (isVia ? "µm² of cuts" : "µm of width") },
      { heading: "Box (µm)", value: ({ box }) => formatBox(box) },
    ],
    tone: ({ ratio }) => (ratio > 1 ? "failing" : undefined),
    notes,
  });
}

export function emViolationsView(
  title: string,
  rows: readonly EmCheck[],
  notes: readonly string[],
  maxRows: number,
): View {
  const layers = [...new Set(rows.map(({ layer }) => layer))];
  const counts = tableView<string>({
    rows: layers,
    columns: [
      { heading: "Layer", value: (layer) => layer },
      { heading: "Violations", value: (layer) => rows.filter((row) => row.layer === layer).length },
    ],
  });
  return stackViews([emTable(title, rows, notes, maxRows), ...(layers.length > 0 ? [counts] : [])]);
}

export interface LayerRule {
  readonly layer: string;
  readonly isCut: boolean;
  readonly rule: CurrentLimit;
}

export function emRulesTable(rows: readonly LayerRule[], scale: number): View {
  const list = (figures: readonly number[], factor: number): string =>
    figures.map((figure) => Number((figure * factor).toPrecision(6))).join(" ");
  return tableView<LayerRule>({
    title: `${plural(rows.length, "electromigration rule")}${scale === 1 ? "" : `, each limit to be multiplied by ${scale}`}`,
    rows,
    columns: [
      { heading: "Layer", value: ({ layer }) => layer },
      { heading: "Mode", value: ({ rule }) => (rule.kind === "dc" ? "average (DC)" : rule.kind) },
      { heading: "Limits", value: ({ rule }) => list(rule.values, 1e3) },
      { heading: "Unit", value: ({ isCut }) => (isCut ? "mA/µm²" : "mA/µm") },
      { heading: "By width or cut area", value: ({ rule }) => list(rule.sizes, 1) },
      { heading: "By frequency (MHz)", value: ({ rule }) => list(rule.frequencies, 1e-6) },
    ],
  });
}

export function readinessTable(checks: readonly RailCheck[], shown: number): View {
  const { length } = checks.filter(({ objects }) => objects.length > 0);
  return tableView<RailCheck>({
    title:
      length === 0
        ? "The design is ready for rail analysis"
        : `${length} of ${plural(checks.length, "check")} found something`,
    rows: checks,
    columns: [
      { heading: "Check", value: ({ check }) => check },
      { heading: "Count", value: ({ objects }) => objects.length },
      {
        heading: "Which",
        value: ({ objects }) => [...objects.slice(0, shown), ...(objects.length > shown ? ["…"] : [])].join(" "),
        kind: "code",
      },
    ],
    tone: ({ objects }) => (objects.length > 0 ? "warning" : undefined),
  });
}
