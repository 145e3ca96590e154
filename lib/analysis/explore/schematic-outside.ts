/** Draws what port delays stand for: a register beyond the design's border, and the time between it and the port. */
import type { Constraints, PortDelay } from "../../constraints/model.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { EARLY, FALL, LATE, type Side } from "../../support/edges.ts";
import type { Part, PartPin, Schematic, SchematicNet } from "./schematic.ts";

const pinNamed = (name: string): PartPin => ({ name, isClock: false, isLit: false });

function describeDelay({ delays }: PortDelay): string {
  const [least, most] = ([EARLY, LATE] as const).map((side: Side) => {
    const values = delays.slice(2 * side, 2 * side + 2).flatMap((setting) => setting?.value ?? []);
    return Number((side === EARLY ? Math.min(...values) : Math.max(...values)).toFixed(3));
  });
  if (!Number.isFinite(least)) return `max ${most} ns`;
  if (!Number.isFinite(most)) return `min ${least} ns`;
  return least === most ? `${most} ns` : `${least} to ${most} ns`;
}

function outsideParts(delay: PortDelay, isInput: boolean): Record<"register" | "time", Part> {
  const ghost = { symbol: "box", isOutside: true, isInverting: false, isOnPath: false, isLit: false } as const;
  const clock = { ...pinNamed("CK"), isClock: true, isActiveLow: delay.clockEdge === FALL };
  return {
    register: {
      ...ghost,
      name: isInput ? "sender" : "receiver",
      cell: `on ${delay.clock ?? "no clock"}`,
      isRegister: true,
      inputs: [pinNamed("D"), clock],
      outputs: [pinNamed("Q")],
    },
    time: {
      ...ghost,
      name: isInput ? "input delay" : "output delay",
      cell: describeDelay(delay),
      isRegister: false,
      inputs: [pinNamed("")],
      outputs: [pinNamed("")],
    },
  };
}

export function withOutside(schematic: Schematic, netlist: Netlist, constraints: Constraints): Schematic {
  const [parts, nets]: [Part[], SchematicNet[]] = [[...schematic.parts], [...schematic.nets]];
  const join = (from: number, to: number, toPin: number, isOnPath: boolean): void => {
    const loads = [{ part: to, pin: toPin, isOnPath }];
    nets.push({ driver: { part: from, pin: 0 }, loads, isClock: false, isLit: false });
  };
  for (const [at, port] of schematic.parts.entries()) {
    if (port.symbol !== "input" && port.symbol !== "output") continue;
    const isInput = port.symbol === "input";
    const delays = (isInput ? constraints.inputDelays : constraints.outputDelays).get(netlist.findPort(port.name));
    if (!delays?.length) continue;
    const { isOnPath } = port;
    const times = delays.map((delay, index) => {
      const { register, time } = outsideParts(delay, isInput);
      const [registerAt, timeAt] = [parts.push(register) - 1, parts.push(time) - 1];
      if (isInput) {
        join(registerAt, timeAt, 0, isOnPath);
        join(timeAt, at, index, isOnPath);
      } else join(timeAt, registerAt, 0, isOnPath);
      return { part: timeAt, pin: 0, isOnPath };
    });
    if (!isInput) nets.push({ driver: { part: at, pin: 0 }, loads: times, isClock: false, isLit: false });
    parts[at] = isInput ? { ...port, inputs: delays.map(() => pinNamed("")) } : { ...port, outputs: [pinNamed("")] };
  }
  return { parts, nets };
}
