import type { Constraints } from "../../constraints/model.ts";
import { clocks, objects, options, referencesOf, type Statement, time } from "../../constraints/writing/statement.ts";
import { statementsOf } from "../../constraints/writing/write-sdc.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import { EDGES, FALL, LATE, SIDES } from "../../support/edges.ts";
import { Timer } from "../../timing/timer.ts";
import type { Clock, Timing } from "../../timing/types.ts";
import type { Block } from "./block.ts";
import { type Crossing, findCrossings } from "./boundary.ts";
import { type Comparison, compareConstraints } from "./compare.ts";
import { boundAndEdge, Demotion, rounded } from "./demote.ts";
import { promotedStatements } from "./promote.ts";
import { CLOCK_COMMANDS, type Decision, isClock } from "./rewriting.ts";

export interface BudgetOptions {
  /**
   * How a path's time is divided. `delay`: each part keeps its delay and gets slack in proportion, so no block fails
   * unless the path does. `depth`: in proportion to its cells. `fixed`: the block gets `share` of it.
   */
  readonly method?: "delay" | "depth" | "fixed";
  readonly share?: number;
  /** In ns, taken from the block at each of its pins, for wires to come. */
  readonly reserve?: number;
}

/** The setup budget of one port, by its worst path. Times are in ns. */
export interface PortBudget {
  readonly port: string;
  readonly way: "input" | "output";
  /** The rest is absent if the design times no path through it. */
  readonly clock?: string;
  /** Its input or output delay. */
  readonly delay?: number;
  /** The delay of the path now: before the block, inside it and after it. */
  readonly delays?: readonly [number, number, number];
  readonly slackInDesign?: number;
  /** As timing the module alone under its budget gives it. */
  readonly slackInBlock?: number;
}

export interface Budget {
  readonly statements: readonly Statement[];
  readonly ports: readonly PortBudget[];
  readonly decisions: readonly Decision[];
  /** The design with its constraints inside the block replaced by the budget's, against the design as it is. */
  readonly check: Comparison;
}

/** The slack that goes to the stretches before and after the block. */
function sharesOf(
  { before, inside, after, slack }: Crossing,
  { method = "delay", share = 0.5 }: BudgetOptions,
): [number, number] {
  const stretches = [before, inside, after];
  const total = before.delay + inside.delay + after.delay + slack;
  const isThere = [before, after].map(({ delay, cells }) => delay > 0 || cells > 0);
  const outsideShares = isThere.map((each) => (each ? (1 - share) / isThere.filter(Boolean).length : 0));
  const weights =
    method === "fixed"
      ? [outsideShares[0], share, outsideShares[1]]
      : stretches.map((each) => Math.max(0, method === "depth" ? each.cells : each.delay));
  const sum = weights[0] + weights[1] + weights[2];
  const shareOf = (index: number): number => (sum > 0 ? (total * weights[index]) / sum - stretches[index].delay : 0);
  return [shareOf(0), shareOf(2)];
}

/**
 *   input delay  = arrival at the pin + the slack left outside
 *   output delay = capturing edge - required time at the pin + the slack left outside
 */
function delayOf(crossing: Crossing, settings: BudgetOptions): number {
  const { way, side, arrival, slack, relationship, extra, credit } = crossing;
  const [before, after] =
    side === LATE ? sharesOf(crossing, settings).map((share) => share + (settings.reserve ?? 0)) : [0, 0];
  const sign = side === LATE ? 1 : -1;
  return rounded(
    way === "input" ? arrival - extra - sign * credit + before : relationship - (arrival + sign * slack) + after,
  );
}

function portStatements(block: Block, crossing: Crossing, clock: string, settings: BudgetOptions): Statement {
  const given = options({
    clock: clocks([clock]),
    clock_fall: crossing.clockEdge === FALL,
    ...boundAndEdge(crossing.side, crossing.edge),
    add_delay: true,
  });
  return {
    command: `set_${crossing.way}_delay`,
    options: given,
    operands: [time(delayOf(crossing, settings)), objects(block.portFor(crossing.pin))],
  };
}

/** The slew at each input, and the load outside each output, as they are in the design. */
function surroundings(block: Block, timing: Timing, clockPins: ReadonlySet<number>): Statement[] {
  const { netlist } = block.top;
  const slots = SIDES.flatMap((side) =>
    EDGES.map((edge) => ({ side, edge, flags: options(boundAndEdge(side, edge)) })),
  );
  const slews = block.pins("input").flatMap((pin) => {
    const [load] = clockPins.has(pin) ? [] : netlist.pinsAcross(pin).inside;
    return (load === undefined ? [] : slots).map(
      ({ side, edge, flags }): Statement => ({
        command: "set_input_transition",
        options: flags,
        operands: [time(rounded(timing.slew(load, edge, side))), objects(block.portFor(pin))],
      }),
    );
  });
  const loads = block.pins("output").flatMap((pin) => {
    const { inside } = netlist.pinsAcross(pin);
    const driver = inside.find((each) => netlist.portOf(each).direction !== "input");
    return (driver === undefined ? [] : slots).map(({ side, edge, flags }): Statement => {
      const { pinCapacitance, wireCapacitance } = timing.loading(driver as number, edge, side);
      const own = inside.reduce(
        (sum, each) => sum + (each === driver ? 0 : netlist.portOf(each).capacitance[side * 2 + edge]),
        0,
      );
      const amounts = [Math.max(0, rounded(pinCapacitance + wireCapacitance - own))];
      return {
        command: "set_load",
        options: flags,
        operands: [{ amounts, unit: "capacitance" }, objects(block.portFor(pin))],
      };
    });
  });
  return [...slews, ...loads];
}

function checkByPromotion(block: Block, constraints: Constraints, budget: Constraints): Comparison {
  const { top } = block;
  const isInside = (statement: Statement): boolean => {
    const named = referencesOf(statement).filter((each) => !isClock(each));
    const isInner = named.every((each) => (block.inward(each)?.kind ?? "port") !== "port");
    return !CLOCK_COMMANDS.includes(statement.command) && named.length > 0 && isInner;
  };
  const rest = [...statementsOf(top.netlist, constraints)].filter((statement) => !isInside(statement));
  const { statements } = promotedStatements(block, top.load(rest), budget);
  return compareConstraints(top, constraints, top.load([...rest, ...statements]), {
    names: ["the design", "the budget put back"],
  });
}

/** Constraints for a block's module alone that give it its share of the design's time. */
export function budgetBlock(block: Block, constraints: Constraints, settings: BudgetOptions = {}): Budget {
  const { top, alone } = block;
  const timing = new Timer(top.netlist, constraints, top.corner, top.monitor);
  const demotion = new Demotion(block, constraints, timing);
  const dataPins = (way: Crossing["way"]): number[] => block.pins(way).filter((pin) => !demotion.clockPins.has(pin));
  const ways = ["input", "output"] as const;
  const crossings = ways.flatMap((way) => findCrossings(block, constraints, dataPins(way), way));
  const outside = (name: string): string =>
    demotion.outside(timing.clocks().find((clock) => clock.name === name) as Clock);
  const delays = crossings.map((crossing) => portStatements(block, crossing, outside(crossing.clock), settings));
  const draft = alone.load([...demotion.statements(), ...delays, ...surroundings(block, timing, demotion.clockPins)]);
  const statements = [...statementsOf(alone.netlist, draft)].map((each) => ({ ...each, origin: undefined }));
  const budget = alone.load(statements);

  const slacks = new Timer(alone.netlist, budget, alone.corner, alone.monitor).pinSlacks(LATE);
  const worst = new Map<string, Crossing>();
  for (const each of crossings.filter(({ side }) => side === LATE).sort((a, b) => b.slack - a.slack))
    worst.set(`${each.way} ${each.pin}`, each);
  const ports = ways.flatMap((way) =>
    dataPins(way).map((pin): PortBudget => {
      const index = pin - top.netlist.instanceFirstPin[block.instance];
      const port = top.netlist.portOf(pin).name;
      const crossing = worst.get(`${way} ${pin}`);
      if (!crossing) return { port, way };
      return {
        port,
        way,
        clock: crossing.clock,
        delay: delayOf(crossing, settings),
        delays: [crossing.before.delay, crossing.inside.delay, crossing.after.delay],
        slackInDesign: crossing.slack,
        slackInBlock: slacks[alone.netlist.instanceFirstPin[TOP] + index],
      };
    }),
  );
  return { statements, ports, decisions: demotion.decisions, check: checkByPromotion(block, constraints, budget) };
}
