import type { Constraints } from "../../constraints/model.ts";
import {
  clocks,
  mapReferences,
  objects,
  options,
  type Reference,
  type Statement,
} from "../../constraints/writing/statement.ts";
import { registerPorts } from "../../design/library/register-ports.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import { RISE } from "../../support/edges.ts";
import { Timer } from "../../timing/timer.ts";
import type { Clock, Timing } from "../../timing/types.ts";
import { haveOneWaveform } from "../insight/clock-relations.ts";
import type { Block } from "./block.ts";
import { clockReferences, type Decision, isClock, nameOf, pinReference, unusedName, withOptions } from "./rewriting.ts";

const SAME_TIME = 1e-6;

/** What each clock of a block becomes in the design. */
export class PromotedClocks {
  readonly statements: Statement[] = [];
  /** By the block's name; none for a virtual clock. */
  readonly names = new Map<string, readonly string[]>();
  /** Those that the design did not have, by the block's name. */
  readonly added = new Set<string>();
  readonly timing: Timing;
  private readonly block: Block;
  private readonly design: Constraints;
  private readonly decisions: Decision[];

  constructor(
    block: Block,
    design: Constraints,
    own: Constraints,
    definitions: readonly Statement[],
    decisions: Decision[],
  ) {
    const { top, alone } = block;
    this.block = block;
    this.design = design;
    this.decisions = decisions;
    this.timing = new Timer(top.netlist, design, top.corner, top.monitor);
    const ownClocks = new Timer(alone.netlist, own, alone.corner, alone.monitor).clocks();
    for (const statement of definitions) {
      const clock = ownClocks.find(({ name }) => name === nameOf(statement));
      if (clock?.definition.pins.length) this.promote(clock, statement);
      else
        decisions.push({
          action: "dropped",
          reason: clock ? "a virtual clock stands for the design outside" : "it has no master",
          statement,
        });
    }
  }

  private promote(clock: Clock, statement: Statement): void {
    const { top, alone } = this.block;
    const pins = clock.definition.pins.map((pin) =>
      top.netlist.findPin(`${this.block.path}/${alone.netlist.pinName(pin, true)}`),
    );
    const isEntry = clock.definition.pins.every(
      (pin) => alone.netlist.pinInstance[pin] === TOP && alone.netlist.portOf(pin).direction !== "output",
    );
    const there = isEntry
      ? pins.flatMap((pin) => this.timing.clocksAt(pin).filter(({ pinEdge }) => pinEdge === RISE))
      : this.timing
          .clocks()
          .filter(({ definition }) => definition.pins.some((pin) => pins.includes(pin)))
          .map((each) => ({ clock: each, edge: RISE }));
    if (there.length === 0) {
      this.add(
        clock,
        isEntry && pins.length === 1 ? this.atDriver(clock, pins[0], statement) : this.moved(statement),
        statement,
      );
      return;
    }
    const alike = there.filter((each) => haveOneWaveform(clock, each.clock, each.edge !== RISE));
    const names = [...new Set((alike.length > 0 ? alike : there).map((each) => each.clock.name))];
    this.names.set(clock.name, names);
    const [action, reason] =
      alike.length > 0
        ? (["rewritten", `it is the design's clock ${names.join(" and ")}`] as const)
        : ([
            "conflict",
            `the design brings ${names.join(" and ")} here, with another waveform; the design's applies`,
          ] as const);
    this.decisions.push({ action, reason, statement });
  }

  private moved(statement: Statement): Statement | undefined {
    return mapReferences(statement, (each) =>
      isClock(each) ? clockReferences(this.names.get(each.name)?.slice(0, 1) ?? []) : [this.block.outward(each)],
    );
  }

  /** A clock that the design lacks starts at the port that drives the block, or is divided from the clock of the register that does. */
  private atDriver(clock: Clock, pin: number, statement: Statement): Statement | undefined {
    const { netlist } = this.block.top;
    const at = (each: number): Reference => pinReference(netlist, each);
    const driver = netlist
      .pinsAcross(pin)
      .outside.find(
        (each) => netlist.portOf(each).direction === (netlist.pinInstance[each] === TOP ? "input" : "output"),
      );
    if (driver === undefined) return this.moved(statement);
    const instance = netlist.pinInstance[driver];
    if (instance === TOP) return { ...statement, operands: [objects(at(driver))] };
    const source =
      netlist.instanceFirstPin[instance] + (registerPorts(netlist.cellOf(instance))?.clocks[0].port ?? Number.NaN);
    const master = Number.isNaN(source) ? undefined : this.timing.clocksAt(source)[0]?.clock;
    const ratio = clock.period / (master?.period ?? Number.NaN);
    if (!master || Math.abs(ratio - Math.round(ratio)) > SAME_TIME || ratio < 1.5) return this.moved(statement);
    const given = options({
      source: objects(at(source)),
      master_clock: clocks([master.name]),
      divide_by: Math.round(ratio),
    });
    return { command: "create_generated_clock", options: given, operands: [objects(at(driver))] };
  }

  private add(clock: Clock, statement: Statement | undefined, original: Statement): void {
    if (!statement) {
      this.decisions.push({ action: "dropped", reason: "its master is not in the design", statement: original });
      return;
    }
    const name = unusedName(`${this.block.name}/${clock.name}`, (each) => this.design.clocks.has(each));
    const promoted = withOptions(statement, ["name", name]);
    this.statements.push(promoted);
    this.names.set(clock.name, [name]);
    this.added.add(clock.name);
    this.decisions.push({
      action: "rewritten",
      reason: "the design had no clock here",
      statement: promoted,
      origin: original.origin,
    });
  }
}
