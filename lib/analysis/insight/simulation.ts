import type { Logic } from "../../design/library/library.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import type { TimingPath } from "../../timing/types.ts";
import { isPort, portIndex } from "../reports/registers.ts";
import type { SceneDesign } from "../reports/scene.ts";

/** Each bit of a word is one of 32 trials. */
const ALL = -1;
/** These bound both the work and the depth of the recursion: a larger cone is left undecided. */
const MOST_PINS = 4000;
const MOST_DEPTH = 400;
const TRIAL_WORDS = 16;

function evaluate(logic: Logic, port: (index: number) => number, state: (name: string) => number): number {
  switch (logic.op) {
    case "port":
      return port(logic.port);
    case "state":
      return state(logic.name);
    case "constant":
      return -logic.value;
    case "not":
      return ~evaluate(logic.operand, port, state);
    default: {
      const [left, right] = [evaluate(logic.left, port, state), evaluate(logic.right, port, state)];
      return logic.op === "and" ? left & right : logic.op === "or" ? left | right : left ^ right;
    }
  }
}

export class Undecidable extends Error {}

export function orUndecided<Result>(decide: () => Result): Result | undefined {
  try {
    return decide();
  } catch (error) {
    if (error instanceof Undecidable) return undefined;
    throw error;
  }
}

export interface Stimulus {
  /** The value that is forced on a pin, if any. */
  forced(pin: number): number | undefined;
  /** The value of a pin that no known function drives. */
  free(pin: number): number;
  stored(instance: number): number;
}

/** The settled values of a cone of logic. */
export class Values {
  private readonly known = new Map<number, number>();
  private readonly scene: SceneDesign;
  private readonly stimulus: Stimulus;
  private depth = 0;

  constructor(scene: SceneDesign, stimulus: Stimulus) {
    this.scene = scene;
    this.stimulus = stimulus;
  }

  at(pin: number): number {
    let value = this.known.get(pin);
    if (value !== undefined) return value;
    if (this.known.size > MOST_PINS || ++this.depth > MOST_DEPTH) throw new Undecidable();
    value = this.compute(pin);
    this.depth--;
    this.known.set(pin, value);
    return value;
  }

  /** A function of an instance's pins, with one of them inverted if `flipped` is given. */
  of(instance: number, logic: Logic, flipped = NONE): number {
    const { netlist } = this.scene;
    const first = netlist.instanceFirstPin[instance];
    const state = (name: string): number => {
      const [storage, another] = netlist.cellOf(instance).storage;
      if (!storage || another) throw new Undecidable();
      return name === storage.state ? this.stimulus.stored(instance) : ~this.stimulus.stored(instance);
    };
    return evaluate(
      logic,
      (port) => (first + port === flipped ? ~this.at(first + port) : this.at(first + port)),
      state,
    );
  }

  private compute(pin: number): number {
    const { netlist, timing } = this.scene;
    const constant = timing.constantAt(pin);
    const forced = constant ? -constant.value : this.stimulus.forced(pin);
    if (forced !== undefined) return forced;
    const drivers = timing.fanin(pin).filter(({ arc }) => !arc);
    if (drivers.length === 1) return this.at(drivers[0].from);
    const { function: logic, threeState } = netlist.portOf(pin);
    if (!logic || threeState || drivers.length > 0) return this.stimulus.free(pin);
    return this.of(netlist.pinInstance[pin], logic);
  }
}

/** A fixed, well-mixed word for each seed, so that a check gives the same answer every time. */
export function mixed(seed: number): number {
  let word = Math.imul(seed ^ (seed >>> 16), 0x7feb352d);
  word = Math.imul(word ^ (word >>> 15), 0x846ca68b);
  return word ^ (word >>> 16);
}

/**
 * True if some values of the inputs and registers let a change pass every gate of the path. It tries
 * random values, so true is a proof and false is not.
 */
export function isSensitizable(scene: SceneDesign, path: TimingPath): boolean {
  const { netlist, timing } = scene;
  const points = path.points();
  const trial = (round: number): boolean => {
    const random = (id: number): number => mixed(mixed(round + 1) + id);
    const values = new Values(scene, {
      forced: () => undefined,
      free(pin) {
        // An unknown gate may tie its output to the other inputs in ways that random values would ignore.
        if (!isPort(netlist, pin) && timing.fanin(pin).some(({ arc }) => arc?.role === "combinational"))
          throw new Undecidable();
        return random(2 * pin);
      },
      stored: (instance) => random(2 * instance + 1),
    });
    let passes = ALL;
    points.forEach(({ pin, arc }, index) => {
      if (arc?.role !== "combinational") return;
      const [instance, logic] = [netlist.pinInstance[pin], netlist.portOf(pin).function];
      if (!logic) throw new Undecidable();
      passes &= values.of(instance, logic) ^ values.of(instance, logic, points[index - 1].pin);
    });
    return passes !== 0;
  };
  return orUndecided(() => Array.from({ length: TRIAL_WORDS }, (_, round) => round).some(trial)) ?? false;
}

/** Whether the output follows just one of two inputs for some values of the rest, and just the other for others. */
export function selectsBetween(
  { netlist }: SceneDesign,
  output: number,
  first: number,
  second: number,
): boolean | undefined {
  const logic = netlist.portOf(output).function;
  const ports = netlist.cellOf(netlist.pinInstance[output]).ports.length;
  if (!logic || ports > 12) return undefined;
  const [a, b] = [portIndex(netlist, first), portIndex(netlist, second)];
  const tables = new Set<number>();
  for (let rest = 0; rest < 1 << ports; rest++) {
    const column = (port: number): number => (port === a ? 0b1010 : port === b ? 0b1100 : -((rest >> port) & 1));
    tables.add(evaluate(logic, column, () => 0) & 0b1111);
  }
  return (tables.has(0b1010) || tables.has(0b0101)) && (tables.has(0b1100) || tables.has(0b0011));
}
