import type { Corner } from "../../design/corner.ts";
import { cellPower } from "../../design/library/liberty-power.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import type { Scene, Session } from "../../session/session.ts";
import { LATE, SIDES, type Side } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import { someNames } from "../../support/wording.ts";
import type { PathPoint, PathQuery, Timing, TimingPath, Totals } from "../../timing/types.ts";
import { cellInCorner } from "../power/cell-costs.ts";
import { supplyVoltages } from "../power/scene-power.ts";
import { sceneDesign } from "../reports/scene.ts";
import { type ScalingOptions, VOLTS_APART, type VoltageResponse, voltageResponse } from "./delay-scaling.ts";
import { effectiveDrops, type RailResult, requireLayout, solvedNets } from "./results.ts";

export type DelayScale = NonNullable<Corner["delayScale"]>;

export interface RailTimingOptions extends ScalingOptions {
  /** Leaves early delays as they are, so that the drop never helps a check. */
  readonly isLateOnly?: boolean;
}

/** By instance, the voltage of the taps of its main supply above those of its ground. */
function nominalSupplies(session: Session, result: RailResult): Float64Array {
  const { instanceOf } = requireLayout(result);
  const { netlist } = session;
  const levels = {
    power: new Float64Array(netlist.instanceCount).fill(Number.NaN),
    ground: new Float64Array(netlist.instanceCount),
  };
  for (const { circuit } of solvedNets(result)) {
    const { kind, pins } = circuit.grid;
    pins.owners?.component.forEach((component, pin) => {
      const instance = instanceOf[component];
      if (instance === NONE) return;
      const isMain = (): boolean =>
        cellPower(netlist.cellOf(instance)).supplies.find((supply) => supply.kind === kind && supply.isPrimary)
          ?.name === pins.owners?.pinName(pin);
      if (kind === "ground" || Number.isNaN(levels.power[instance]) || isMain())
        levels[kind][instance] = circuit.nominal;
    });
  }
  return levels.power.map((volts, instance) => volts - levels.ground[instance]);
}

/** By instance, its supply with no drop, and what it lacks of that. */
interface CellVoltages {
  /** Completes "the voltages of ...". */
  readonly origin: string;
  readonly nominal: Float64Array;
  readonly drops: Float64Array;
}

/** A factor on the delays and slews of each cell, from the voltage that reaches it. */
export function delayScaleOf(
  session: Session,
  scene: Scene,
  result: RailResult,
  options: RailTimingOptions,
): DelayScale {
  const nets = solvedNets(result);
  if (!nets.some(({ circuit }) => circuit.grid.kind === "power"))
    throw new InputError(`Result ${result.name} has no power net`, {
      fix: "Calculate the power and ground nets together.",
    });
  const origin = `${nets.map(({ circuit }) => circuit.grid.net).join(" and ")} in rail result ${result.name}`;
  const drops = effectiveDrops(requireLayout(result), nets);
  return scaleTo({ origin, drops, nominal: nominalSupplies(session, result) }, session, scene, options);
}

/** The same from `set_voltage`, with no grid. */
export function assignedDelayScale(session: Session, scene: Scene, options: RailTimingOptions): DelayScale {
  const voltages = supplyVoltages(session, scene);
  if (voltages.isNominal) throw new InputError("No voltage has been set", { fix: "Use set_voltage first." });
  const nominal = new Float64Array(session.netlist.instanceCount).map(
    (_, instance) => voltages.ofLibrary(instance, undefined) ?? Number.NaN,
  );
  const drops = nominal.map(
    (volts, instance) => volts && volts - (voltages.inForce(instance, undefined) ?? volts) + voltages.ground(instance),
  );
  return scaleTo({ origin: "set_voltage", nominal, drops }, session, scene, options);
}

function scaleTo(
  { origin, nominal, drops }: CellVoltages,
  session: Session,
  scene: Scene,
  options: RailTimingOptions,
): DelayScale {
  const { netlist, libraries, monitor } = session;
  const methods = new Set<string>();
  const unfed: number[] = [];
  const cautions = new Set<string>();
  const factorsFor = (side: Side): Float32Array => {
    const responses: VoltageResponse[] = [];
    return new Float32Array(netlist.instanceCount).map((_, instance) => {
      const id = netlist.instanceCell[instance];
      if (instance === TOP || id === NONE || netlist.cells[id].arcs.length === 0) return 1;
      const volts = nominal[instance] - drops[instance];
      if (Number.isNaN(volts)) {
        if (side === LATE) unfed.push(instance);
        return 1;
      }
      if (!responses[id]) {
        const cell = cellInCorner(netlist.cells[id], scene.corner.libraries[side]);
        const response = voltageResponse(cell, nominal[instance], libraries, options);
        if (!response) throw lacksData(cell.name, options);
        responses[id] = response;
        methods.add(response.description);
        if (Math.abs(response.libraryVoltage - nominal[instance]) > VOLTS_APART)
          cautions.add(
            `The taps give ${Number(nominal[instance].toPrecision(4))} V to cells of a library at ${response.libraryVoltage} V: the scaled delays include that difference, and those of the ideal supply do not.`,
          );
      }
      if (responses[id].extrapolates?.(volts))
        cautions.add("Some cells' voltages lie outside those of the libraries, so their delays are extrapolated.");
      const factor = responses[id].factorAt(volts);
      if (factor > 0) return factor;
      throw new InputError(
        `${netlist.instanceName(instance)} has only ${volts.toFixed(3)} V, at which ${responses[id].description} gives no delay`,
        {
          fix: "Mend the grid first: plot_floorplan -color ir_drop shows where it sags.",
        },
      );
    });
  };
  const [early, late] = SIDES.map((side) =>
    side !== LATE && options.isLateOnly ? new Float32Array(0) : factorsFor(side),
  );
  for (const message of cautions) monitor.warn({ message });
  if (unfed.length > 0)
    monitor.warn({
      message: `Cells with no voltage from ${origin} keep their delays: ${someNames(unfed, (instance) => netlist.instanceName(instance))}.`,
      fix: "Calculate all of their supply nets; check_supply_net_integrity finds pins that float.",
    });
  const what = options.isLateOnly ? "late cell delays" : "cell delays";
  return {
    description: `${what} scaled to the voltages of ${origin} by ${[...methods].join("; ")}`,
    factors: [early, late],
    drops: Float32Array.from(drops),
  };
}

function lacksData(cell: string, { method }: ScalingOptions): InputError {
  const lack =
    method === "corners"
      ? `No library has ${cell} at another voltage`
      : `The library of ${cell} has no k_volt_cell_rise or k_volt_cell_fall`;
  const fix =
    method === "corners"
      ? "Read one, and name it with -libraries if its process or temperature differs too."
      : "Leave out -method.";
  return new InputError(lack, { fix });
}

/** A cell on a path. */
export interface SaggedStage {
  readonly pin: string;
  readonly cell: string;
  readonly network: "launch clock" | "data";
  /** In volts; NaN if the cell has no voltage. */
  readonly drop: number;
  readonly factor: number;
  /** In ns, with an ideal supply and with the drop. */
  readonly before: number;
  readonly after: number;
}

export interface SaggedPath {
  readonly startpoint: string;
  readonly endpoint: string;
  /** The endpoint's worst slack with an ideal supply, and this path's with the drop. */
  readonly before: number;
  readonly after: number;
  readonly stages: readonly SaggedStage[];
}

/** A scene timed twice: with an ideal supply, and with the drop. The live timer serves for whichever it is. */
export class RailTiming {
  readonly scale: DelayScale;
  readonly ideal: Timing;
  readonly sagged: Timing;
  private readonly session: Session;

  constructor(session: Session, scene: Scene, scale: DelayScale) {
    const { timing, constraints, corner } = sceneDesign(session, scene);
    const timingWith = (delayScale: DelayScale | undefined): Timing =>
      corner.delayScale === delayScale ? timing : session.timingOf(constraints, { ...corner, delayScale });
    this.session = session;
    this.scale = scale;
    this.ideal = timingWith(undefined);
    this.sagged = timingWith(scale);
  }

  totals(side: Side): { readonly before: Totals; readonly after: Totals } {
    return { before: this.ideal.totals(side), after: this.sagged.totals(side) };
  }

  /** Each constrained endpoint, the worst with the drop first. */
  endpoints(side: Side): { readonly pin: number; readonly before: number; readonly after: number }[] {
    const [before, after] = [this.ideal.endpoints(side), this.sagged.endpoints(side)];
    const slacks = new Float64Array(this.session.netlist.pinCount);
    for (let row = 0; row < before.count; row++) slacks[before.pin[row]] = before.slack[row];
    return Array.from({ length: after.count }, (_, row) => ({
      pin: after.pin[row],
      before: slacks[after.pin[row]],
      after: after.slack[row],
    }))
      .filter((row) => row.after < Infinity)
      .sort((a, b) => a.after - b.after);
  }

  /** The worst with the drop. */
  paths(query: PathQuery): SaggedPath[] {
    const { netlist } = this.session;
    return this.sagged.findPaths(query).map((path) => {
      const classes = this.ideal.pathClasses(path.endpoint, path.side, query);
      return {
        startpoint: netlist.pinName(path.startpoint),
        endpoint: netlist.pinName(path.endpoint),
        before: classes.reduce((worst, { slack }) => Math.min(worst, slack), Infinity),
        after: path.slack,
        stages: [
          ...this.stagesOf(path, path.launch?.points() ?? [], "launch clock"),
          ...this.stagesOf(path, path.points(), "data"),
        ],
      };
    });
  }

  private stagesOf({ side }: TimingPath, points: readonly PathPoint[], network: SaggedStage["network"]): SaggedStage[] {
    const { netlist } = this.session;
    return points.flatMap(({ pin, arc, via, delay, derate }) => {
      const instance = netlist.pinInstance[pin];
      if (via !== "cell" || !arc || instance === TOP) return [];
      const { name, arcs } = netlist.cellOf(instance);
      const [drop, factor] = [this.scale.drops?.[instance] ?? Number.NaN, this.scale.factors[side][instance] ?? 1];
      const before = this.ideal.arcDelay(instance, arcs.indexOf(arc), side) * derate;
      return [{ pin: netlist.pinName(pin), cell: name, network, drop, factor, before, after: delay }];
    });
  }
}
