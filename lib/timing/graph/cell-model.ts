import type { Origin } from "../../constraints/model.ts";
import type { TimingRules } from "../../constraints/timing-rules.ts";
import type { Arc, Cell, Check } from "../../design/library/library.ts";
import { RISE } from "../../support/edges.ts";
import { FOLLOWS, INVERTS, mentions, type PortValues, senseUnder, UNKNOWN, valueUnder } from "./logic.ts";

/** Takes arcs and checks out of a cell. Ports are indices; an absent one matches any. */
export interface ArcCut {
  readonly from?: number;
  readonly to?: number;
  /** Absent for the cut of a combinational loop. */
  readonly origin?: Origin;
}

export type ArcBlockage =
  | { readonly kind: "constant"; readonly port: number }
  | { readonly kind: "disabled"; readonly origin: Origin }
  | { readonly kind: "condition" | "loop" | "preset_clear" };

/** The live arcs into one port, as indices into the cell's. */
export interface OutputArcs {
  /** Those that have a delay and shape the slew, sorted by output edge, then input. */
  readonly timed: Int32Array;
  /** Those that data passes straight through. For each input: its port, a count, then that many `arc * 4 + fromEdge * 2 + toEdge`. */
  readonly passing: Int32Array;
  /** The ports that must be calculated first: those of all timed arcs but the next two kinds. */
  readonly inputs: Int32Array;
  readonly launching: readonly number[];
  readonly latchData: readonly number[];
}

const NO_ARCS: OutputArcs = {
  timed: new Int32Array(0),
  passing: new Int32Array(0),
  inputs: new Int32Array(0),
  launching: [],
  latchData: [],
};

/**
 * A cell with its dead arcs already left out, so that no inner loop tests for them. Instances
 * with the same cell, constants and cuts share one.
 */
export class CellModel {
  readonly cell: Cell;
  readonly blockages: readonly (ArcBlockage | undefined)[];
  /** The rest is by port. */
  readonly outputs: readonly OutputArcs[];
  /** The ports that its timed arcs lead to. */
  readonly dependents: readonly (readonly number[])[];
  /** The live checks whose data pin it is. */
  readonly checks: readonly (readonly number[])[];
  /** Whether it clocks a register or a check, live or not. */
  readonly isClockPin: readonly boolean[];
  /** Whether it is the data pin of a path's check, live or not. */
  readonly isCheckedPin: readonly boolean[];

  constructor(cell: Cell, values: PortValues | undefined, cuts: readonly ArcCut[], rules: TimingRules) {
    this.cell = cell;
    const blockages = cell.arcs.map((arc) => blockageOf(cell, arc, values, cuts, rules));
    const into: number[][] = cell.ports.map(() => []);
    const dependents = cell.ports.map(() => new Set<number>());
    const isClockPin = cell.ports.map(() => false);
    cell.arcs.forEach((arc, index) => {
      if (launches(arc)) isClockPin[arc.from] = true;
      if (blockages[index]) return;
      into[arc.to].push(index);
      dependents[arc.from].add(arc.to);
    });
    this.outputs = into.map((arcs) => (arcs.length === 0 ? NO_ARCS : sortArcs(cell, arcs, values, blockages)));
    this.blockages = blockages;
    this.dependents = dependents.map((ports) => [...ports]);

    const checks: number[][] = cell.ports.map(() => []);
    const isCheckedPin = cell.ports.map(() => false);
    cell.checks.forEach((check, index) => {
      if (endsPaths(check)) isCheckedPin[check.data] = true;
      if (endsPaths(check) && !check.role.startsWith("non_sequential")) isClockPin[check.reference] = true;
      if (isLive(check, values, cuts, rules)) checks[check.data].push(index);
    });
    this.checks = checks;
    this.isClockPin = isClockPin;
    this.isCheckedPin = isCheckedPin;
  }
}

export function launches({ role }: Arc): boolean {
  return role === "register" || role === "latch_enable";
}

function endsPaths({ role }: Check): boolean {
  return role !== "pulse_width" && role !== "period" && role !== "skew";
}

function matches(cut: ArcCut, from: number, to: number): boolean {
  return (cut.from === undefined || cut.from === from) && (cut.to === undefined || cut.to === to);
}

function isLive(check: Check, values: PortValues | undefined, cuts: readonly ArcCut[], rules: TimingRules): boolean {
  if (!rules.recoveryRemovalChecks && (check.role === "recovery" || check.role === "removal")) return false;
  // Disabling a whole instance takes its arcs and leaves its checks.
  const namesPort = (cut: ArcCut): boolean => cut.from !== undefined || cut.to !== undefined;
  if (cuts.some((cut) => cut.origin && namesPort(cut) && matches(cut, check.reference, check.data))) return false;
  if (!values) return true;
  if (values[check.reference] !== UNKNOWN || values[check.data] !== UNKNOWN) return false;
  return !check.when || valueUnder(check.when, values) !== 0;
}

function blockageOf(
  cell: Cell,
  arc: Arc,
  values: PortValues | undefined,
  cuts: readonly ArcCut[],
  rules: TimingRules,
): ArcBlockage | undefined {
  const cut = cuts.find((candidate) => matches(candidate, arc.from, arc.to));
  if (cut) return cut.origin ? { kind: "disabled", origin: cut.origin } : { kind: "loop" };
  if (arc.role === "preset_clear" && !rules.presetClearArcs) return { kind: "preset_clear" };
  if (!values) return undefined;
  for (const port of [arc.from, arc.to]) if (values[port] !== UNKNOWN) return { kind: "constant", port };
  if (arc.when && valueUnder(arc.when, values) === 0) return { kind: "condition" };
  if (!arc.when && !rules.conditionalDefaultArcs) {
    const holds = (other: Arc): boolean =>
      other.from === arc.from &&
      other.to === arc.to &&
      other.when !== undefined &&
      valueUnder(other.when, values) === 1;
    if (cell.arcs.some(holds)) return { kind: "condition" };
  }
  const isShut = arc.role === "latch_data" && latchState(cell, arc, values) === "shut";
  return isShut || senseOf(cell, arc, values) === 0 ? blockedBySideInput(cell, arc, values) : undefined;
}

function blockedBySideInput(cell: Cell, arc: Arc, values: PortValues): ArcBlockage {
  const port = cell.arcs.find((other) => other.to === arc.to && values[other.from] !== UNKNOWN)?.from;
  return port === undefined ? { kind: "condition" } : { kind: "constant", port };
}

function senseOf(cell: Cell, arc: Arc, values: PortValues): number {
  const logic = cell.ports[arc.to].function;
  if (arc.role !== "combinational") return FOLLOWS | INVERTS;
  return logic && mentions(logic, arc.from) ? senseUnder(logic, arc.from, values) : FOLLOWS | INVERTS;
}

function latchState(cell: Cell, arc: Arc, values: PortValues | undefined): "open" | "shut" | "clocked" {
  const enable = cell.arcs.find((other) => other.role === "latch_enable" && other.to === arc.to);
  if (!enable) return "open";
  if (!values || values[enable.from] === UNKNOWN) return "clocked";
  return values[enable.from] === (enable.fromEdge === RISE ? 1 : 0) ? "open" : "shut";
}

/** An arc of the wrong sense for the constants, or into a floating output, carries no path, so it joins `blockages`, but it still bounds the slew. */
function sortArcs(
  cell: Cell,
  live: readonly number[],
  values: PortValues | undefined,
  blockages: (ArcBlockage | undefined)[],
): OutputArcs {
  const { arcs } = cell;
  const launching: number[] = [];
  const latchData: number[] = [];
  const byInput = new Map<number, number[]>();
  for (const index of live) {
    const arc = arcs[index];
    if (launches(arc)) launching.push(index);
    else if (arc.role === "latch_data" && latchState(cell, arc, values) === "clocked") latchData.push(index);
    else {
      const words = byInput.get(arc.from) ?? [];
      byInput.set(arc.from, words);
      const needed = arc.fromEdge === arc.toEdge ? FOLLOWS : INVERTS;
      const { threeState } = cell.ports[arc.to];
      const floats = values && threeState && arc.role === "combinational" && valueUnder(threeState, values) === 1;
      if (values && (floats || (senseOf(cell, arc, values) & needed) === 0))
        blockages[index] = blockedBySideInput(cell, arc, values);
      else words.push(index * 4 + arc.fromEdge * 2 + arc.toEdge);
    }
  }
  const timed = live.toSorted(
    (a, b) => arcs[a].toEdge - arcs[b].toEdge || arcs[a].from - arcs[b].from || arcs[a].fromEdge - arcs[b].fromEdge,
  );
  return {
    timed: Int32Array.from(timed),
    passing: Int32Array.from([...byInput].flatMap(([port, words]) => [port, words.length, ...words])),
    inputs: Int32Array.from(byInput.keys()),
    launching,
    latchData,
  };
}
