/** A slow timer for the generated circuits: it lists every path and applies the rules to each. It shares no code with the engine. */

import { type Circuit, GATES, type Instance, model } from "../support/circuits.ts";
import { defined } from "../support/defined.ts";
import type { Points, RandomConstraints, RandomException } from "../support/random-sdc.ts";

export type Check = "max" | "min";
interface Hop {
  pin: string;
  edge: number;
}
export interface Path {
  endpoint: string;
  slack: number;
  hops: Hop[];
  isClockless: boolean;
}
/** A clock's way to a register: for each net, its edge there and its early and late arrival. */
type ClockPath = { clock: number; edge: number; nets: { net: string; times: number[] }[] };

export function enumeratePaths(circuit: Circuit, constraints: RandomConstraints, check: Check): Path[] {
  const late = check === "max" ? 1 : 0;
  const all = [...circuit.clockGates, ...circuit.registers, ...circuit.gates];
  const driverOf = (net: string) => all.find(({ name }) => `${name}_z` === net);
  const readersOf = (net: string) =>
    all.flatMap((instance) =>
      Object.keys(instance.inputs)
        .filter((pin) => instance.inputs[pin] === net)
        .map((pin) => ({ instance, pin })),
    );
  const portOf = (net: string) => Object.keys(circuit.outputs).find((port) => circuit.outputs[port] === net);
  const load = (net: string, edge: number) =>
    readersOf(net).reduce(
      (sum, { instance }) => sum + model.capacitance(GATES[instance.type]?.strength ?? 1, edge),
      portOf(net) ? constraints.outputLoad : 0,
    );
  const edgesAfter = (sense: string, edge: number) =>
    sense === "non" ? [0, 1] : [sense === "positive" ? edge : 1 - edge];

  const slews = new Map<string, number>();
  const clockSlew = (register: Instance, side: number) =>
    constraints.isPropagated ? slew(register.inputs.CK, 0, side) : 0;
  function slew(net: string, edge: number, side: number): number {
    const driver = driverOf(net);
    const key = `${net} ${edge} ${side}`;
    if (!driver || slews.has(key)) return slews.get(key) ?? 0;
    const gate = GATES[driver.type];
    const candidates = gate
      ? Object.entries(gate.inputs).flatMap(([pin, sense], at) =>
          edgesAfter(sense, edge).map((from) =>
            model.slew(gate.strength, at, edge, slew(driver.inputs[pin], from, side), load(net, edge)),
          ),
        )
      : [model.slew(1, 0, edge, clockSlew(driver, side), load(net, edge))];
    slews.set(key, side ? Math.max(...candidates) : Math.min(...candidates));
    return slew(net, edge, side);
  }
  const gateDelay = (instance: Instance, pin: string, from: number, to: number, side: number) => {
    const { base, strength, inputs } = GATES[instance.type];
    return (
      constraints.derates[side] *
      model.delay(
        base,
        strength,
        Object.keys(inputs).indexOf(pin),
        to,
        slew(instance.inputs[pin], from, side),
        load(`${instance.name}_z`, to),
      )
    );
  };
  function clockPath(net: string, edge: number): ClockPath {
    const driver = driverOf(net);
    if (!driver) return { clock: Number(net[2]), edge, nets: [{ net, times: [0, 0] }] };
    const [from] = edgesAfter(GATES[driver.type].inputs.A, edge);
    const before = clockPath(driver.inputs.A, from);
    const times = defined(before.nets.at(-1)).times.map((time, side) =>
      constraints.isPropagated ? time + gateDelay(driver, "A", from, edge, side) : 0,
    );
    return { ...before, nets: [...before.nets, { net, times }] };
  }
  const portClock = (port: string): ClockPath => ({
    clock: constraints.portDelays[port].clock,
    edge: 0,
    nets: [{ net: port, times: [0, 0] }],
  });

  const paths: Path[] = [];
  function finish(launch: ClockPath, capture: ClockPath, hops: Hop[], arrival: number, margin: number): void {
    const matching = constraints.exceptions.filter((exception) => matches(exception, launch, capture, hops));
    const allowance = allowanceOf(constraints, matching, launch, capture, check);
    if (allowance === undefined) return;
    const shared = launch.nets.findLastIndex(({ net }, at) => capture.nets[at]?.net === net);
    const credit =
      shared < 0 ? 0 : Math.min(...[launch, capture].map(({ nets }) => nets[shared].times[1] - nets[shared].times[0]));
    const edge = allowance + defined(capture.nets.at(-1)).times[1 - late];
    // A max or min delay to a port drops the port's clock, and is a path group of its own.
    const isClockless =
      defined(hops.at(-1)).pin in circuit.outputs && matching.some(({ command }) => command === `set_${check}_delay`);
    const slack =
      (late ? edge - arrival : arrival - edge) -
      margin -
      (isClockless ? 0 : constraints.clocks[capture.clock].uncertainty) +
      credit;
    paths.push({ endpoint: defined(hops.at(-1)).pin, slack, hops, isClockless });
  }
  function walk(launch: ClockPath, net: string, edge: number, hops: Hop[], arrival: number): void {
    const port = portOf(net);
    if (port)
      finish(
        launch,
        portClock(port),
        [...hops, { pin: port, edge }],
        arrival,
        constraints.portDelays[port].delay * (late ? 1 : -1),
      );
    for (const { instance, pin } of readersOf(net)) {
      const here = [...hops, { pin: `${instance.name}/${pin}`, edge }];
      if (instance.type === "DFF") {
        const margin = model[late ? "setup" : "hold"](edge, clockSlew(instance, 1 - late), slew(net, edge, late));
        finish(launch, clockPath(instance.inputs.CK, 0), here, arrival, margin);
        continue;
      }
      for (const to of edgesAfter(GATES[instance.type].inputs[pin], edge)) {
        walk(
          launch,
          `${instance.name}_z`,
          to,
          [...here, { pin: `${instance.name}/Z`, edge: to }],
          arrival + gateDelay(instance, pin, edge, to, late),
        );
      }
    }
  }
  for (const edge of [0, 1]) {
    for (const port of circuit.inputs)
      walk(portClock(port), port, edge, [{ pin: port, edge }], constraints.portDelays[port].delay);
    for (const register of circuit.registers) {
      const [launch, net] = [clockPath(register.inputs.CK, 0), `${register.name}_z`];
      const delay =
        constraints.derates[late] *
        model.delay(model.registerBase, 1, 0, edge, clockSlew(register, late), load(net, edge));
      walk(
        launch,
        net,
        edge,
        [
          { pin: `${register.name}/CK`, edge: 0 },
          { pin: `${register.name}/Q`, edge },
        ],
        defined(launch.nets.at(-1)).times[late] + delay,
      );
    }
  }
  return paths.sort((a, b) => a.slack - b.slack);
}

function matches({ from, throughs, to }: RandomException, launch: ClockPath, capture: ClockPath, hops: Hop[]): boolean {
  const holds = ({ names, edge }: Points, hop: Hop) => names.includes(hop.pin) && (edge ?? hop.edge) === hop.edge;
  const atEnd = (points: Points | undefined, clock: ClockPath, hop: Hop) =>
    !points || holds(points, points.kind === "clocks" ? { pin: `C${clock.clock}`, edge: clock.edge } : hop);
  let passed = 0;
  for (const hop of hops) if (passed < throughs.length && holds(throughs[passed], hop)) passed++;
  return passed === throughs.length && atEnd(from, launch, hops[0]) && atEnd(to, capture, defined(hops.at(-1)));
}

/** Undefined if the path is false. */
function allowanceOf(
  { clocks }: RandomConstraints,
  matching: RandomException[],
  launch: ClockPath,
  capture: ClockPath,
  check: Check,
): number | undefined {
  const side = check === "max" ? "setup" : "hold";
  const weight = ({ from, throughs, to }: RandomException) =>
    (from ? (from.kind === "clocks" ? 2 : 16) : 0) +
    (to ? (to.kind === "clocks" ? 1 : 8) : 0) +
    (throughs.length ? 4 : 0);
  const strongest = (command: string, ofSide: string | undefined, tighter: number) =>
    matching
      .filter((exception) => exception.command === command && (exception.side ?? ofSide) === ofSide)
      .sort((a, b) => weight(b) - weight(a) || tighter * (defined(a.value) - defined(b.value)))[0];
  if (strongest("set_false_path", side, 0)) return undefined;
  const delay = strongest(`set_${check}_delay`, undefined, check === "max" ? 1 : -1);
  if (delay) return delay.value;

  const [from, to] = [clocks[launch.clock], clocks[capture.clock]];
  const times = (clock: typeof from, edge: number) =>
    Array.from({ length: 40 }, (_, cycle) => (edge ? clock.fall : clock.rise) + cycle * clock.period);
  const gaps = times(from, launch.edge).flatMap((start) => times(to, capture.edge).map((end) => end - start));
  const period = ({ countedOn }: RandomException, byDefault: string) =>
    (countedOn ?? byDefault) === "start" ? from.period : to.period;
  const setup = strongest("set_multicycle_path", "setup", 1);
  const moved = setup ? (defined(setup.value) - 1) * period(setup, "end") : 0;
  if (check === "max") return Math.min(...gaps.filter((gap) => gap > 0)) + moved;
  const hold = strongest("set_multicycle_path", "hold", 1);
  return Math.max(...gaps.filter((gap) => gap <= 0)) + moved - (hold ? defined(hold.value) * period(hold, "start") : 0);
}
