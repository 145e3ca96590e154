import { type Attribute, type Group, numbersOf } from "../../formats/liberty/group.ts";
import type { LibertyContext } from "./liberty-context.ts";
import { Table } from "./table.ts";

type Place = "x" | "y" | "third";

/** Where each variable of a template goes in a `Table`. The third axis is read at its first point. */
const DELAY_AXES: Readonly<Record<string, Place>> = {
  input_net_transition: "x",
  input_transition_time: "x",
  total_output_net_capacitance: "y",
  related_out_total_output_net_capacitance: "third",
};
const CHECK_AXES: Readonly<Record<string, Place>> = {
  related_pin_transition: "x",
  input_net_transition: "x",
  constrained_pin_transition: "y",
  related_out_total_output_net_capacitance: "third",
};

const ENERGY_AXES: Readonly<Record<string, Place>> = {
  ...DELAY_AXES,
  equal_or_opposite_output_net_capacitance: "third",
  total_output2_net_capacitance: "third",
};
const AXES = { delay: DELAY_AXES, check: CHECK_AXES, energy: ENERGY_AXES };

const ONE_POINT = Float64Array.of(0);

export interface TableReading {
  readonly table?: Table;
  /** Completes "its cell_rise ...". With a table, it is only an approximation. */
  readonly problem?: string;
}

/** Turns a library's tables into ours, whatever the order of their axes. */
export class TableReader {
  private readonly context: LibertyContext;
  private readonly templates = new Map<string, Group>();
  /** Equal axes are one array. */
  private readonly axes = new Map<string, Float64Array>();

  constructor(context: LibertyContext, templateType = "lu_table_template") {
    this.context = context;
    for (const template of context.file.library.groupsOf(templateType)) this.templates.set(template.name, template);
  }

  /** Times come out in ns and energies in pJ. */
  read(group: Group, kind: keyof typeof AXES): TableReading {
    const { time, capacitance, voltage } = this.context.units;
    const scale = kind === "energy" ? capacitance * voltage ** 2 : time;
    const template = this.templates.get(group.name);
    const numbers = numbersOf(group.attribute("values") ?? { values: [] });
    if (numbers.length === 0) return { problem: "has no values" };
    if (!numbers.every(Number.isFinite)) return { problem: "has a value that is not a number" };
    if (!template && numbers.length > 1) return { problem: `uses the template "${group.name}", which is not defined` };

    const found: Partial<Record<Place, { readonly points: Float64Array; readonly stride: number }>> = {};
    let size = 1;
    for (let dimension = 3; template && dimension >= 1; dimension--) {
      const variable = template.text(`variable_${dimension}`);
      if (variable === undefined) continue;
      const place = AXES[kind][variable];
      if (!place || found[place]) return { problem: `depends on ${variable}, which is not supported there` };
      const index = group.attribute(`index_${dimension}`) ?? template.attribute(`index_${dimension}`);
      if (!index) return { problem: `has no index_${dimension}` };
      const points = this.axis(index, variable.endsWith("capacitance") ? capacitance : time);
      if (!points) return { problem: `has an index_${dimension} that is not a rising series of numbers` };
      found[place] = { points, stride: size };
      size *= points.length;
    }
    if (numbers.length === 1 && !group.attribute("index_1")) return { table: Table.scalar(numbers[0] * scale) };
    if (numbers.length !== size) return { problem: `has ${numbers.length} values where its axes need ${size}` };

    const { x = { points: ONE_POINT, stride: 0 }, y = { points: ONE_POINT, stride: 0 }, third } = found;
    const values = new Float64Array(x.points.length * y.points.length);
    for (let row = 0, at = 0; row < x.points.length; row++) {
      for (let column = 0; column < y.points.length; column++)
        values[at++] = numbers[row * x.stride + column * y.stride] * scale;
    }
    const problem = third && third.points.length > 1 ? "is read at the least load of the related output" : undefined;
    return { table: new Table(x.points, y.points, values), problem };
  }

  private axis(index: Attribute, scale: number): Float64Array | undefined {
    const key = `${scale} ${index.values.join()}`;
    const known = this.axes.get(key);
    if (known) return known;
    const points = Float64Array.from(numbersOf(index), (point) => point * scale);
    const rises = points.every((point, at) => Number.isFinite(point) && (at === 0 || point > points[at - 1]));
    if (points.length === 0 || !rises) return undefined;
    this.axes.set(key, points);
    return points;
  }
}
