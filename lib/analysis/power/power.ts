import { NONE, TOP } from "../../design/netlist/netlist.ts";
import type { Activity } from "./activity.ts";
import { PowerCalculator } from "./calculator.ts";
import type { SupplyVoltages } from "./voltages.ts";

export const POWER_GROUPS = ["Sequential", "Combinational", "Clock", "Macro", "Pad"] as const;
export type PowerGroup = (typeof POWER_GROUPS)[number];

/** In W. */
export interface PowerFigures {
  internal: number;
  switching: number;
  leakage: number;
  total: number;
}

export interface PowerRow extends PowerFigures {
  readonly name: string;
  /** How many leaf cells it sums. */
  cells: number;
}

/** Figures that stand in for those of the library. */
export interface PowerAnnotation {
  readonly instances: readonly number[];
  readonly internal?: number;
  readonly leakage?: number;
}

/** The power of every leaf of one scene. */
export class DesignPower {
  readonly activity: Activity;
  readonly voltages: SupplyVoltages;
  readonly calculator: PowerCalculator;
  /** By instance, in W; zero for a module. */
  readonly internal: Float32Array;
  readonly switching: Float32Array;
  readonly leakage: Float32Array;
  readonly annotated = new Set<number>();
  private modules: Map<number, PowerRow> | undefined;

  constructor(activity: Activity, voltages: SupplyVoltages, annotations: readonly PowerAnnotation[]) {
    const { netlist, monitor } = activity.scene;
    const calculator = new PowerCalculator(activity, voltages);
    this.voltages = voltages;
    this.activity = activity;
    this.calculator = calculator;
    [this.internal, this.switching, this.leakage] = [0, 1, 2].map(() => new Float32Array(netlist.instanceCount));
    for (let instance = 1; instance < netlist.instanceCount; instance++) {
      if ((instance & 0x3fff) === 0) {
        monitor?.poll();
        monitor?.progress("Calculating power", instance / netlist.instanceCount);
      }
      calculator.calculate(instance);
      this.internal[instance] = calculator.internal;
      this.switching[instance] = calculator.switching;
      this.leakage[instance] = calculator.leakage;
    }
    for (const { instances, internal, leakage } of annotations) {
      for (const instance of instances.filter((each) => netlist.instanceCell[each] !== NONE)) {
        this.internal[instance] = internal ?? this.internal[instance];
        this.leakage[instance] = leakage ?? this.leakage[instance];
        this.annotated.add(instance);
      }
    }
  }

  get leaves(): Int32Array {
    return this.activity.signals.order;
  }

  totalOf(instance: number): number {
    return this.internal[instance] + this.switching[instance] + this.leakage[instance];
  }

  groupOf(instance: number): PowerGroup {
    const { signals, domains, scene } = this.activity;
    const cell = scene.netlist.cellOf(instance);
    if (cell.isMacro) return "Macro";
    if (cell.isPad) return "Pad";
    const { outputs = [], clockPorts = [] } = signals.behaviourOf(instance) ?? {};
    const first = scene.netlist.instanceFirstPin[instance];
    const drivesClock = outputs.some(({ port }) => domains.isClock[signals.ofPin[first + port]]);
    const isStoring = cell.storage.length > 0 || clockPorts.length > 0;
    if (drivesClock && (!isStoring || cell.isClockGate)) return "Clock";
    return isStoring ? "Sequential" : "Combinational";
  }

  clockOf(instance: number): string | undefined {
    const { clocks, ofInstance } = this.activity.domains;
    return clocks[ofInstance[instance]]?.name;
  }

  total(): PowerRow {
    return this.sumBy(["Total"], () => "Total")[0];
  }

  byGroup(): PowerRow[] {
    return this.sumBy(POWER_GROUPS, (instance) => this.groupOf(instance));
  }

  byClock(): PowerRow[] {
    const names = this.activity.domains.clocks.map(({ name }) => name);
    return this.sumBy(names, (instance) => this.clockOf(instance) ?? "no clock");
  }

  /** Each module with everything inside it, down to `levels` below the top. Parents come before their children. */
  byModule(levels = Infinity): PowerRow[] {
    const { instanceParent } = this.activity.scene.netlist;
    const depths = new Map<number, number>();
    this.modules ??= this.sumModules();
    for (const module of this.modules.keys()) depths.set(module, (depths.get(instanceParent[module]) ?? -1) + 1);
    return [...this.modules].flatMap(([module, row]) => ((depths.get(module) ?? 0) <= levels ? [row] : []));
  }

  private sumModules(): Map<number, PowerRow> {
    const { netlist } = this.activity.scene;
    const modules = [...netlist.scopes.keys()].filter((instance) => netlist.instanceCell[instance] !== NONE);
    const rows = new Map(
      modules.map((each) => [each, emptyRow(each === TOP ? netlist.cellOf(TOP).name : netlist.instanceName(each))]),
    );
    for (const leaf of this.leaves) this.add(rows.get(netlist.instanceParent[leaf]), leaf);
    for (const module of modules.reverse()) {
      const [row, parent] = [rows.get(module), rows.get(netlist.instanceParent[module])];
      if (row && parent)
        for (const key of ["internal", "switching", "leakage", "total", "cells"] as const) parent[key] += row[key];
    }
    return rows;
  }

  /** The most power first. A module's row sums what is inside it. */
  ofInstances(instances: Iterable<number>): PowerRow[] {
    const { netlist } = this.activity.scene;
    const rows = Array.from(instances, (instance) => {
      const row = emptyRow(netlist.instanceName(instance));
      if (netlist.scopes.has(instance)) return (this.modules ??= this.sumModules()).get(instance) ?? row;
      this.add(row, instance);
      return row;
    });
    return rows.sort((a, b) => b.total - a.total);
  }

  /** The leaves of most power. */
  highest(count: number): Int32Array {
    return this.leaves.toSorted((a, b) => this.totalOf(b) - this.totalOf(a) || a - b).subarray(0, count);
  }

  private sumBy(names: readonly string[], nameOf: (instance: number) => string): PowerRow[] {
    const rows = new Map(names.map((name) => [name, emptyRow(name)]));
    for (const leaf of this.leaves) {
      const name = nameOf(leaf);
      if (!rows.has(name)) rows.set(name, emptyRow(name));
      this.add(rows.get(name), leaf);
    }
    return [...rows.values()];
  }

  private add(row: PowerRow | undefined, instance: number): void {
    if (!row) return;
    row.internal += this.internal[instance];
    row.switching += this.switching[instance];
    row.leakage += this.leakage[instance];
    row.total += this.totalOf(instance);
    row.cells++;
  }
}

function emptyRow(name: string): PowerRow {
  return { name, internal: 0, switching: 0, leakage: 0, total: 0, cells: 0 };
}
