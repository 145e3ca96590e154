import type { ColumnTable } from "arquero";
import { distributeSlacks, groupByName } from "../analysis/explore/slack-distribution.ts";
import { rowFlags } from "../commands/explore/notes.ts";
import { saveTable, tableShownBy } from "../commands/explore/sharing.ts";
import { dropdownControl, interact, sliderControl, steps, sweep } from "../commands/explore/what-if.ts";
import type { Shell } from "../commands/framework/index.ts";
import { InputError } from "../support/errors.ts";
import { slackHistogramView } from "../views/plots/slack-histogram.ts";
import type { Control, ControlValue } from "../views/widgets.ts";
import {
  type CheckOptions,
  checkOptions,
  type ObjectNames,
  type PathChoice,
  type SceneOptions,
  settled,
} from "./options.ts";
import { runCommand } from "./run-command.ts";
import { provenanceOfColumns } from "./table-provenance.ts";
import { arquero } from "./tables.ts";
import { describeValue, isTable, toView } from "./to-view.ts";

interface VendorOption {
  /** In a Gowin project: the vendor's timing report in place of ours. */
  readonly vendor?: boolean;
}

/** x1, y1, x2, y2: in micrometres, or in columns and rows. */
export type Rectangle = readonly [number, number, number, number];

/** Each shows what the Tcl command of its name does. Times are in nanoseconds. */
export interface Plot {
  /** Of the design's endpoints, or of any table with a column `slack` and perhaps one named `clock`. */
  slack(
    source?: ColumnTable | (CheckOptions & { readonly bins?: number; readonly slackMax?: number } & VendorOption),
  ): void;
  floorplan(
    options?: CheckOptions &
      PathChoice &
      VendorOption & {
        readonly color?: string;
        readonly range?: readonly [least: number, most: number];
        /** For maps of the supply grid. */
        readonly result?: string;
        readonly supplyNet?: string;
        readonly layer?: string;
        readonly compareTo?: string;
        readonly paths?: number;
        readonly bins?: number;
        readonly window?: Rectangle;
      },
  ): void;
  path(options?: CheckOptions & PathChoice): void;
  schematic(
    options?: CheckOptions &
      PathChoice & {
        readonly clocks?: boolean;
        readonly circuit?: boolean;
        readonly outside?: boolean;
        readonly fanin?: ObjectNames;
        readonly fanout?: ObjectNames;
        readonly levels?: number;
        readonly highlight?: ObjectNames;
      },
  ): void;
  modules(options?: CheckOptions & { readonly module?: string; readonly levels?: number }): void;
  depth(options?: CheckOptions & { readonly maxPaths?: number }): void;
  clocks(options?: {
    readonly clocks?: ObjectNames;
    readonly waveforms?: boolean;
    readonly tree?: boolean;
    readonly until?: number;
    readonly scenes?: readonly string[];
  }): void;
  chipArray(options?: {
    readonly color?: "cells" | "luts" | "registers" | "congestion" | "none";
    readonly paths?: number;
    readonly window?: Rectangle;
    readonly noConstraints?: boolean;
    readonly device?: string;
  }): void;
  railDrop(options?: {
    readonly result?: string;
    readonly compareTo?: string;
    readonly supplyNet?: string;
    readonly bins?: number;
  }): void;
  railPath(
    options?: CheckOptions &
      PathChoice & {
        readonly result?: string;
        readonly method?: "corners" | "k_factors" | "alpha";
        readonly libraries?: ObjectNames;
        readonly alpha?: number;
        readonly thresholdVoltage?: number;
        readonly lateOnly?: boolean;
      },
  ): void;
  package(options?: { readonly device?: string; readonly bottom?: boolean }): void;
  window(options?: SceneOptions & PathChoice): void;
  routes(options?: CheckOptions & PathChoice & { readonly maxPaths?: number; readonly waveforms?: boolean }): void;
  balance(options?: SceneOptions & { readonly range?: readonly [least: number, most: number] }): void;
  edges(options: SceneOptions & { readonly launch: string; readonly capture: string }): void;
  divider(options: SceneOptions & { readonly clock: string }): void;
  delayTable(options: CheckOptions & { readonly cell: string }): void;
  /** As `report_causes`. */
  causes(options?: CheckOptions & { readonly maxPaths?: number; readonly maxGroups?: number }): void;
  /** As `explore_timing`. */
  explore(options?: CheckOptions): void;
}

/** A slider, or the choices of a drop-down. */
export type Knob =
  | {
      readonly from: number;
      readonly to: number;
      readonly step?: number;
      readonly value?: number;
      readonly label?: string;
    }
  | readonly ControlValue[];

export type KnobValues<Knobs> = {
  [Name in keyof Knobs]: Knobs[Name] extends readonly (infer Choice)[] ? Choice : number;
};

export interface PictureGlobals {
  readonly plot: Plot;
  /** Shows Arquero tables, Vega-Lite specifications and Plotly figures; anything else as text. */
  display(...values: unknown[]): void;
  /** Runs `body` again whenever a knob moves. The constraints that it sets last only while it runs. */
  interact<const Knobs extends Readonly<Record<string, Knob>>>(
    knobs: Knobs,
    body: (values: KnobValues<Knobs>) => unknown,
  ): void;
  /** Plots and returns what `body` gives for each value: a number or an object of numbers, else the slacks that it leaves. */
  sweep<Parameter extends ControlValue = number>(
    name: string,
    values: readonly Parameter[] | { readonly from: number; readonly to: number; readonly step?: number },
    body: (value: Parameter) => unknown,
  ): ColumnTable;
  annotate(
    note: PathChoice & {
      readonly objects?: ObjectNames;
      readonly region?: Rectangle;
      readonly note?: string;
      readonly owner?: string;
      readonly waive?: string;
    },
  ): void;
  /** Throws unless timing is met. By default both setup and hold must be. */
  assertTiming(
    limits?: CheckOptions & {
      readonly wns?: number;
      readonly tns?: number;
      readonly maxUnconstrained?: number;
      readonly allowWaived?: boolean;
    },
  ): void;
  /** The rows behind the last table or chart that `show` would show: `tableOf(() => plot.causes())`. */
  tableOf(show: () => unknown): ColumnTable;
  /** As CSV or JSON, by the file's ending. */
  saveTable(table: ColumnTable, file: string): void;
}

function plotTableSlacks(shell: Shell, table: ColumnTable): void {
  const columns = table.columnNames();
  if (!columns.includes("slack"))
    throw new InputError('The table has no column named "slack"', { fix: `Its columns are ${columns.join(", ")}.` });
  const column = (name: string): unknown[] => (columns.includes(name) ? Array.from(table.array(name)) : []);
  const [clocks, checks] = [column("clock"), new Set(column("check"))];
  const rows = column("slack").map((slack, row) => ({
    slack: typeof slack === "number" ? slack : Infinity,
    group: String(clocks[row] ?? "no clock"),
  }));
  const noun = columns.includes("startpoint") && !columns.includes("pin") ? "path" : "endpoint";
  const check = checks.size === 1 ? String([...checks][0]) : "timing";
  const provenance = { ...provenanceOfColumns(table, ["slack"]), units: "ns" };
  const names = ["startpoint", "endpoint", "pin"].filter((name) => columns.includes(name)).map(column);
  const flags = rowFlags(shell.session, rows, (row) => names.map((values) => String(values[row])));
  shell.show(slackHistogramView(distributeSlacks(groupByName(rows)), { check, noun, provenance, flags }));
}

function toControl(name: string, knob: Knob): Control {
  if (Array.isArray(knob)) return dropdownControl(name, knob);
  checkOptions(knob, ["from", "to", "step", "value", "label"]);
  const range = knob as Exclude<Knob, readonly ControlValue[]>;
  return sliderControl(range.label ?? name, range);
}

function toMeasures(result: unknown): Record<string, number> | undefined {
  if (typeof result === "number") return { result };
  if (typeof result !== "object" || result === null) return undefined;
  const wrong = Object.entries(result).find(([, value]) => typeof value !== "number");
  if (wrong) throw new InputError(`The result "${wrong[0]}" is not a number`);
  return { ...result };
}

export function pictureGlobals(shell: Shell): PictureGlobals {
  const command = (name: string) => (options?: object) => runCommand(shell, name, options);
  const display = (...values: unknown[]): void => {
    for (const value of values) shell.show(toView(value) ?? describeValue(value));
  };
  return {
    plot: {
      slack: (source) => (isTable(source) ? plotTableSlacks(shell, source) : runCommand(shell, "plot_slack", source)),
      floorplan: command("plot_floorplan"),
      path: command("plot_path"),
      schematic: command("plot_schematic"),
      modules: command("plot_modules"),
      depth: command("plot_depth"),
      clocks: command("plot_clocks"),
      chipArray: command("plot_chip_array"),
      railDrop: command("plot_rail_drop"),
      railPath: command("plot_rail_path"),
      package: command("plot_package"),
      window: command("plot_window"),
      routes: command("plot_routes"),
      balance: command("plot_balance"),
      edges: ({ launch, ...rest }) => runCommand(shell, "plot_edges", { launch, ...rest }),
      divider: command("plot_divider"),
      delayTable: command("plot_delay_table"),
      causes: command("report_causes"),
      explore: command("explore_timing"),
    },
    display,
    interact(knobs, body) {
      const names = Object.keys(knobs);
      interact(
        shell,
        names.map((name) => toControl(name, knobs[name])),
        (values) => {
          const result = settled(
            body(Object.fromEntries(names.map((name, at) => [name, values[at]])) as KnobValues<typeof knobs>),
          );
          if (result !== undefined && result !== "") display(result);
        },
      );
    },
    sweep(name, values, body) {
      if (!Array.isArray(values)) checkOptions(values, ["from", "to", "step"]);
      const list = "from" in values ? steps(values.from, values.to, values.step) : values;
      const { points } = sweep(shell, name, list, (value) =>
        toMeasures(settled(body(value as Parameters<typeof body>[0]))),
      );
      return arquero().from(points.map(({ value, results }) => ({ [name]: value, ...results })));
    },
    annotate: command("annotate"),
    assertTiming: command("assert_timing"),
    tableOf(show) {
      const { columns, rows } = tableShownBy(shell, () => show());
      return arquero().table(new Map(columns.map((name, at) => [name, rows.map((row) => row[at])])));
    },
    saveTable(table, file) {
      const rows = toView(table)?.table?.();
      if (!rows)
        throw new InputError("saveTable takes an Arquero table, then a file", { fix: "aq.from(rows) makes one." });
      saveTable(shell.session, file, rows);
    },
  };
}
