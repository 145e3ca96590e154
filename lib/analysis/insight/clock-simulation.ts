import type { Clock } from "../../timing/types.ts";
import { isPort } from "../reports/registers.ts";
import type { SceneDesign } from "../reports/scene.ts";
import { mixed, orUndecided, type Stimulus, Undecidable, Values } from "./simulation.ts";

const MOST_REGISTERS = 24;
const MOST_HALF_CYCLES = 2100;
const TRIALS = 32;
/** As the values of five inputs, these words hold every combination. */
const COUNTING_WORDS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000].map((word) => word | 0);

/** A steady waveform, in the master's edges: 0 is a rise of the master, 1 the fall after it. */
export interface SimulatedWaveform {
  readonly period: number;
  readonly rise: number;
  readonly fall: number;
}

export interface SimulatedClock {
  /** One for each setting of the inputs that makes another; the fastest first. Never empty. */
  readonly waveforms: readonly SimulatedWaveform[];
  /** Whether ports, such as an enable or a synchronous reset, had to be held steady. */
  readonly hasInputs: boolean;
  /** Whether every setting of them was tried. */
  readonly isExhaustive: boolean;
}

function steadyWaveform(trace: readonly number[]): SimulatedWaveform | undefined {
  const start = 2 * Math.floor(trace.length / 4);
  const changes = trace.flatMap((level, at) => (at >= start && level !== trace[at - 1] ? at : []));
  const [rise, fall, next] = changes.slice(trace[changes[0]] ? 0 : 1);
  if (next === undefined) return undefined;
  const period = next - rise;
  const repeats = trace.every((level, at) => at < start + period || level === trace[at - period]);
  return repeats ? { period, rise: rise % 2, fall: (rise % 2) + fall - rise } : undefined;
}

/** The logic in front of a pin, run by its master clock. Each bit of a word has its own setting of the inputs. */
class Divider implements Stimulus {
  readonly states = new Map<number, number>();
  readonly inputs = new Map<number, number>();
  private readonly scene: SceneDesign;
  private readonly sources: readonly number[];
  private readonly target: number;
  private level = 0;
  private before: ReturnType<Divider["sample"]>;

  constructor(scene: SceneDesign, master: Clock, target: number) {
    this.scene = scene;
    this.sources = master.definition.pins;
    this.target = target;
    this.before = this.sample();
  }

  forced(pin: number): number | undefined {
    return this.sources.includes(pin) ? this.level : undefined;
  }

  free(pin: number): number {
    if (!isPort(this.scene.netlist, pin)) throw new Undecidable();
    const word = this.inputs.get(pin) ?? COUNTING_WORDS[this.inputs.size] ?? mixed(pin);
    this.inputs.set(pin, word);
    return word;
  }

  stored(instance: number): number {
    if (!this.states.has(instance) && this.states.set(instance, 0).size > MOST_REGISTERS) throw new Undecidable();
    return this.states.get(instance) ?? 0;
  }

  /** The target's value after the master's next edge, once that has rippled through. */
  step(): number {
    const { netlist } = this.scene;
    this.level = ~this.level;
    for (let ripple = 0, isMoving = true; isMoving; ripple++) {
      if (ripple > 2 * MOST_REGISTERS) throw new Undecidable();
      const now = this.sample();
      isMoving = false;
      for (const [instance, [clock, data]] of now.registers) {
        const [earlierClock = clock, earlierData = data] = this.before.registers.get(instance) ?? [];
        const isLatch = netlist.cellOf(instance).storage[0].kind === "latch";
        const [takes, value] = isLatch ? [clock, data] : [clock & ~earlierClock, earlierData];
        const changes = takes & (value ^ this.stored(instance));
        this.states.set(instance, this.stored(instance) ^ changes);
        isMoving ||= changes !== 0;
      }
      this.before = now;
    }
    return this.before.output;
  }

  /** Looking at a register's inputs may bring more registers into `states`, and the loop then reaches them too. */
  private sample(): { output: number; registers: Map<number, readonly number[]> } {
    const values = new Values(this.scene, this);
    const output = values.at(this.target);
    const registers = new Map<number, readonly number[]>();
    for (const instance of this.states.keys()) {
      const [{ clock, data }] = this.scene.netlist.cellOf(instance).storage;
      if (!clock || !data) throw new Undecidable();
      registers.set(instance, [values.of(instance, clock), values.of(instance, data)]);
    }
    return { output, registers };
  }
}

/**
 * What the logic makes of the master at `target`, from all-zero registers with their asynchronous resets idle and the
 * ports steady. Undefined if it depends on a cell with no function, or never settles into one pulse.
 */
export function simulateClock(scene: SceneDesign, master: Clock, target: number): SimulatedClock | undefined {
  return orUndecided(() => {
    const divider = new Divider(scene, master, target);
    const length = Math.min(MOST_HALF_CYCLES, 16 << divider.states.size);
    const words = Array.from({ length }, () => divider.step());
    const found = Array.from({ length: TRIALS }, (_, trial) =>
      steadyWaveform(words.map((word) => (word >> trial) & 1)),
    );
    const distinct = new Map(found.flatMap((each) => (each ? [[JSON.stringify(each), each] as const] : [])));
    if (distinct.size === 0) return undefined;
    return {
      waveforms: [...distinct.values()].sort((a, b) => a.period - b.period),
      hasInputs: divider.inputs.size > 0,
      isExhaustive: divider.inputs.size <= COUNTING_WORDS.length,
    };
  });
}
