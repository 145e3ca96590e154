import { LATE } from "../../../support/edges.ts";
import { plural } from "../../../support/wording.ts";
import type { PathPoint, TimingPath } from "../../../timing/types.ts";
import { logicLevels } from "../../explore/path-summary.ts";
import { pathDelayOf } from "../../reports/path-facts.ts";
import { isPort } from "../../reports/registers.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { isImpossiblePair } from "../clock-relations.ts";
import { isTimedBlindly } from "../coverage.ts";
import { canHold, isEnablePath } from "../enables.ts";
import { groupingCommand, holdPartnerCommand } from "../suggestions.ts";
import type { Statement } from "../untimed.ts";
import { citeException, ns, pinQuery, word } from "../wording.ts";
import type { BudgetItem, BudgetTerm } from "./budget.ts";
import { defaultGapOf, multiplierOf, relationshipOf, TIME_EPSILON } from "./edges.ts";
import { resizings } from "./sizing.ts";

export interface Advice extends Statement {
  /** The slack that it would gain on this path, by estimate. Absent for a doubt about the constraints. */
  readonly gain?: number;
  /** The gain is the whole of a cost, which can rarely be removed in full. */
  readonly isAtMost?: boolean;
}

interface Case {
  readonly scene: SceneDesign;
  readonly path: TimingPath;
  readonly points: readonly PathPoint[];
  /** What an item takes from the slack. */
  cost(item: BudgetItem): number;
  /** The delay of the data's own path. */
  readonly delay: number;
}

/** A cost is worth a sentence from this share of the path's delay. */
const NOTABLE_SHARE = 0.1;
const MOST_REMEDIES = 4;
const HIGH_FANOUT = 16;

/** A wrong constraint comes before any change to the design: the slack may not be real. */
function doubts({ scene, path }: Case): Advice[] {
  const { launch, capture, setupMulticycle } = path;
  if (!launch || !capture) return [];
  const clocks = `${launch.clock.name} and ${capture.clock.name}`;
  if (isImpossiblePair(scene, path)) {
    const text = `${clocks} reach these registers through one source or mux, so they never run there together: this check is not real.`;
    return [{ text, command: groupingCommand(scene, launch.clock, capture.clock, "exclusive") }];
  }
  if (isTimedBlindly(scene, path)) {
    const text = `If ${clocks} are asynchronous, this slack means nothing: synchronise the crossing (see report_cdc) and cut it.`;
    return [{ text, command: groupingCommand(scene, launch.clock, capture.clock, "asynchronous") }];
  }
  if (!setupMulticycle || path.exception || (multiplierOf(setupMulticycle) ?? 1) < 2) return [];
  const moved = relationshipOf(path) - defaultGapOf(scene, path);
  const text = `${citeException(setupMulticycle)} has no hold partner, so the data must take at least ${ns(relationshipOf(path))}. That is rarely meant; moving the hold check back gains ${ns(moved)}.`;
  return moved > TIME_EPSILON ? [{ text, command: holdPartnerCommand(scene, setupMulticycle) }] : [];
}

function extraCycles({ scene, path }: Case): Advice[] {
  const { launch, capture, endpoint, startpoint } = path;
  if (path.slack >= 0 || path.kind !== "register" || path.startKind !== "register" || path.exception) return [];
  if (!capture || launch?.clock !== capture.clock || !canHold(scene, endpoint) || isEnablePath(scene, path)) return [];
  const cycles = 1 + Math.ceil(-path.slack / capture.clock.period);
  const ends = `-from ${pinQuery(scene.netlist, [startpoint])} -to ${pinQuery(scene.netlist, [endpoint])}`;
  return [
    {
      text: `The capturing register can skip cycles. Only if the design never takes this data sooner than ${cycles} cycles after its launch, it is a multicycle path.`,
      command: `set_multicycle_path ${cycles} -setup ${ends}\nset_multicycle_path ${cycles - 1} -hold ${ends}`,
    },
  ];
}

function pipelining({ scene, path, points, cost }: Case): Advice[] {
  const levels = logicLevels(path, points);
  if (levels < 3 || path.startKind === "clock") return [];
  const [start, end] = [points[0].time, path.arrival];
  // The first half no longer has what follows the new register; the second, what precedes it, less its clock to output.
  const gainAt = ({ time }: PathPoint): number => Math.min(end - time, time - start - cost("launch"));
  const middle = points
    .filter(({ via }) => via === "cell")
    .reduce((best, point) => (gainAt(point) > gainAt(best) ? point : best));
  const text = `Shorten the logic: it has ${levels} levels. A register after ${scene.netlist.pinName(middle.pin)} would split it most evenly, at the cost of a cycle.`;
  return [{ text, gain: gainAt(middle) }];
}

function strongerCells({ scene, points }: Case): Advice[] {
  const { netlist } = scene;
  return resizings(scene, points)
    .slice(0, 2)
    .map(({ instance, cell, gain }) => ({
      text: `Change ${netlist.instanceName(instance)} from ${netlist.cellOf(instance).name} to ${cell.name}, which suits its load.`,
      command: `replace_cell ${word(netlist.instanceName(instance))} ${word(cell.name)}`,
      gain,
    }));
}

function wiring({ scene, points, delay, cost }: Case): Advice[] {
  const wires = points.flatMap((point, index) =>
    point.via === "wire" && index > 0 ? { point, driver: points[index - 1] } : [],
  );
  if (wires.length === 0 || cost("wire") < 2 * NOTABLE_SHARE * delay) return [];
  const { point, driver } = wires.reduce((slowest, each) => (each.point.delay > slowest.point.delay ? each : slowest));
  const [from, to] = [driver.pin, point.pin].map((pin) => scene.netlist.pinName(pin));
  const typical = wires.map((wire) => wire.point.delay).sort((a, b) => a - b)[Math.floor((wires.length - 1) / 2)];
  const fanout =
    (driver.fanout ?? 0) >= HIGH_FANOUT ? `, or duplicate the driver, which has ${driver.fanout} loads` : "";
  const text = `Wires take ${Math.round((100 * cost("wire")) / delay)}% of the delay. The slowest, ${ns(point.delay)}, runs from ${from} to ${to}: place them closer${fanout}.`;
  return [{ text, gain: point.delay - (wires.length > 1 ? typical : 0) }];
}

function buffering({ scene, points }: Case): Advice[] {
  const stages = points.flatMap(({ pin, arc, fanout = 0, load = 0 }, index) => {
    if (!arc?.delay || fanout < HIGH_FANOUT) return [];
    const at = (share: number): number => arc.delay?.lookup(points[index - 1].slew, load * share) ?? 0;
    const text = `${scene.netlist.pinName(pin)} drives ${plural(fanout, "load")}. Put three quarters of them, those with slack to spare, behind a buffer.`;
    return { text, gain: at(1) - at(0.25) };
  });
  return stages.sort((a, b) => b.gain - a.gain).slice(0, 1);
}

function margins({ scene, path, delay, cost }: Case): Advice[] {
  const isSetup = path.side === LATE;
  const hasPort = path.startKind === "input" || isPort(scene.netlist, path.endpoint);
  const order = isSetup
    ? "launching register later than the capturing one"
    : "capturing register later than the launching one";
  const isDerived = path.launch?.clock !== path.capture?.clock && !hasPort;
  const skew = hasPort
    ? "The clock's latency inside is not matched by that of the port's reference. If the device outside is on the same tree, give its clock that latency."
    : `The clock reaches the ${order}. Balance the two ${isDerived ? "clocks" : "branches"}.`;
  const candidates: Advice[] = [
    ...(path.kind === "data" || isTimedBlindly(scene, path)
      ? []
      : [{ text: skew, gain: cost("skew") + cost("pessimism") }]),
    {
      text: "Check that the clock uncertainty is still needed in full.",
      gain: cost("uncertainty"),
      origin: path.uncertaintyOrigin,
    },
    ...(isSetup
      ? [
          {
            text: "Agree on a smaller input delay with whoever drives the port.",
            gain: path.inputDelay?.value ?? 0,
          },
        ]
      : []),
    ...(isSetup && path.kind === "output"
      ? [{ text: "Agree on a smaller output delay with whoever receives the port.", gain: cost("check") }]
      : []),
    ...(path.timeGiven
      ? [{ text: "Speed up the stage before, so that the launching latch borrows less.", gain: path.timeGiven }]
      : []),
  ];
  return candidates
    .filter(({ gain = 0 }) => gain > NOTABLE_SHARE * delay)
    .map((advice) => ({ ...advice, isAtMost: true }));
}

function slowerClock({ path }: Case): Advice[] {
  const clock = path.launch?.clock;
  if (
    path.slack >= 0 ||
    !clock ||
    clock !== path.capture?.clock ||
    path.borrowing ||
    pathDelayOf(path) ||
    !(relationshipOf(path) > 0)
  )
    return [];
  const period = clock.period * (1 - path.slack / relationshipOf(path));
  return [
    {
      text: `As it is, this path needs a period of ${ns(period)} (${(1000 / period).toFixed(1)} MHz) on ${clock.name}.`,
    },
  ];
}

function holdBuffer({ scene, path }: Case): Advice[] {
  if (path.slack >= 0) return [];
  if (path.kind === "gating" && relationshipOf(path) > TIME_EPSILON && !path.setupMulticycle) {
    const text =
      "Launch the enable from the opposite clock edge, by a latch or a flip-flop, or use a clock-gating cell: it then changes only while the gate is shut.";
    return [{ text, gain: relationshipOf(path) }];
  }
  const setup = scene.timing
    .pathClasses(path.endpoint, LATE)
    .reduce((least, { slack }) => Math.min(least, slack), Infinity);
  const room =
    setup === Infinity
      ? "No setup path ends there."
      : `The setup slack there is ${ns(setup)}, which ${setup >= -path.slack ? "leaves room" : "is too little: delay only this path's own branch"}.`;
  return [
    {
      text: `Add at least ${ns(-path.slack)} of delay before ${scene.netlist.pinName(path.endpoint)}. ${room}${Math.abs(relationshipOf(path)) < TIME_EPSILON ? " A slower clock does not help." : ""}`,
      gain: -path.slack,
    },
  ];
}

/** Doubts about the constraints, then changes to the design by what they gain, then what is left. */
export function adviseOn(scene: SceneDesign, path: TimingPath, budget: readonly BudgetTerm[]): Advice[] {
  const points = path.points();
  const cost = (item: BudgetItem): number =>
    budget.reduce((sum, term) => sum - (term.item === item ? term.time : 0), 0);
  const facts: Case = { scene, path, points, cost, delay: path.arrival - points[0].time };
  const sources = path.side === LATE ? [pipelining, strongerCells, wiring, buffering, margins] : [holdBuffer, margins];
  const remedies = sources
    .flatMap((source) => source(facts))
    .filter(({ gain = 0 }) => gain >= 5e-4)
    .sort((a, b) => (b.gain ?? 0) - (a.gain ?? 0));
  const otherwise = path.side === LATE ? [...extraCycles(facts), ...slowerClock(facts)] : [];
  return [...doubts(facts), ...remedies.slice(0, MOST_REMEDIES), ...otherwise];
}
