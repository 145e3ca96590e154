import type { PathSpecification } from "../../constraints/model.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import type { Call } from "../framework/index.ts";

/**
 * Warns of the usual slip, a register's output in -from or -to, from the cell's arcs alone: no timing is
 * needed. Whether other pins start or end a path depends on later constraints, and is for `check_constraints`.
 */
export function warnOfUselessEnds({ from, to }: PathSpecification, call: Call): void {
  const { netlist, constraints } = call;
  const launchingPort = (pin: number): string | undefined => {
    const instance = netlist.pinInstance[pin];
    if (instance === TOP || netlist.portOf(pin).direction !== "output") return undefined;
    const { arcs, ports } = netlist.cellOf(instance);
    const port = pin - netlist.instanceFirstPin[instance];
    const arc = arcs.find(({ role, to }) => to === port && (role === "register" || role === "latch_enable"));
    return arc && ports[arc.from].name;
  };
  const isClockSource = (pin: number): boolean =>
    [...constraints.clocks.values()].some(({ pins }) => pins.includes(pin));
  for (const pin of from?.pins ?? []) {
    const clockPort = launchingPort(pin);
    if (clockPort === undefined || constraints.inputDelays.has(pin) || isClockSource(pin)) continue;
    call.warn(
      `no path starts at "${netlist.pinName(pin)}"`,
      `Name the register or its pin ${clockPort}, or use -through.`,
    );
  }
  for (const pin of to?.pins ?? []) {
    if (launchingPort(pin) === undefined || constraints.outputDelays.has(pin)) continue;
    call.warn(`no path ends at "${netlist.pinName(pin)}"`, "Name the register or its data pin, or use -through.");
  }
}
