import type { Origin } from "../../constraints/model.ts";
import { FALL, LATE, type Side } from "../../support/edges.ts";
import type { Blockage, Connection, TimingPath } from "../../timing/types.ts";
import { isLaunchArc, walk } from "../reports/cones.ts";
import { isPort, isRegisterClockPin, referencePins } from "../reports/registers.ts";
import type { SceneDesign } from "../reports/scene.ts";
import { cite, citeException, clockQuery, pinQuery } from "./wording.ts";

/** One sentence of an explanation. */
export interface Statement {
  readonly text: string;
  /** The constraint that it is about. */
  readonly origin?: Origin;
  /** Tcl that would act on it. Words in angle brackets are for the user to fill in. */
  readonly command?: string;
}

/** The pin whose case analysis, or whose tie, makes `pin` constant. */
export function constantSource({ timing }: Pick<SceneDesign, "timing">, pin: number): { pin: number; origin?: Origin } {
  const isSet = (at: number): boolean => timing.constantAt(at)?.origin !== undefined;
  const cone = walk(timing, [pin], "fanin", ({ from, to }) => !isSet(to) && timing.constantAt(from) !== undefined);
  const source = cone.find(isSet) ?? cone[cone.length - 1];
  return { pin: source, origin: timing.constantAt(source)?.origin };
}

export function describeConstant(scene: SceneDesign, pin: number): Statement {
  const { netlist, timing } = scene;
  const source = constantSource(scene, pin);
  const name = netlist.pinName(source.pin);
  const tie = source.pin === pin ? "it is tied off" : `${name} is tied off`;
  const cause = source.origin ? `${cite(source.origin)} holds ${source.pin === pin ? "it" : name}` : tie;
  return {
    text: `${netlist.pinName(pin)} is constant ${timing.constantAt(pin)?.value}, because ${cause}.`,
    origin: source.origin,
  };
}

export function describeBlockage(scene: SceneDesign, { from, to }: Connection, blockage: Blockage): Statement {
  const { netlist, timing } = scene;
  const arc = `${netlist.pinName(from)} → ${netlist.pinName(to)}`;
  if (blockage.kind === "disabled")
    return { text: `${arc} is disabled by ${cite(blockage.origin)}.`, origin: blockage.origin };
  if (blockage.kind === "loop") return { text: `${arc} was cut to break a combinational loop.` };
  if (blockage.kind === "preset_clear") {
    return {
      text: `${arc} is an asynchronous set or clear, which is not timed through.`,
      command: "set sta_preset_clear_arcs_enabled 1",
    };
  }
  const pins = netlist.pinsOf(netlist.pinInstance[to]);
  const constant = blockage.kind === "constant" ? blockage.pin : pins.find((pin) => timing.constantAt(pin));
  if (constant === undefined || !timing.constantAt(constant))
    return { text: `${arc} is switched off by its condition.` };
  const cause = describeConstant(scene, constant);
  return { ...cause, text: `${arc} is blocked: ${cause.text}` };
}

export interface MissingClock {
  /** Where the clock would have to come from, or where it stops. */
  readonly pin: number;
  readonly kind: "port" | "register" | "constant" | "stopped" | "undriven";
  readonly statement: Statement;
}

/** Follows a clock pin's fanin back to the reason that no clock reaches it. */
export function whyNoClock(scene: SceneDesign, clockPin: number): MissingClock {
  const { netlist, timing, constraints } = scene;
  const found = (pin: number, kind: MissingClock["kind"], statement: Statement): MissingClock => ({
    pin,
    kind,
    statement,
  });
  if (timing.constantAt(clockPin))
    return found(constantSource(scene, clockPin).pin, "constant", describeConstant(scene, clockPin));
  let stop: Connection | undefined;
  let launch: Connection | undefined;
  const cone = walk(timing, [clockPin], "fanin", (connection) => {
    if (isLaunchArc(connection)) launch ??= connection;
    else if (timing.clocksAt(connection.from).length > 0) stop ??= connection;
    else return !connection.blockage && connection.arc?.role !== "latch_data";
    return false;
  });
  if (stop) {
    const { from, to, blockage } = stop;
    const sense = [...constraints.clockSenses.values()].find(({ pin }) => pin === from || pin === to);
    const text = `The clock stops at ${netlist.pinName(from)}${sense ? `, as ${cite(sense.origin)} says` : ""}.`;
    return found(from, "stopped", blockage ? describeBlockage(scene, stop, blockage) : { text, origin: sense?.origin });
  }
  if (launch) {
    const { from, to, arc } = launch;
    // -divide_by would put the new edges on the master's rises.
    const shape = arc?.fromEdge === FALL ? "-edges {<rise> <fall> <rise>}" : "-divide_by <ratio>";
    return found(to, "register", {
      text: `It is driven by the register output ${netlist.pinName(to)}, and clocks do not pass through registers.`,
      command: `create_generated_clock -name <name> -source ${pinQuery(netlist, [from])} ${shape} ${pinQuery(netlist, [to])}`,
    });
  }
  const port = cone.find((pin) => isPort(netlist, pin));
  const source = port ?? cone[cone.length - 1];
  const name = netlist.pinName(source);
  const command = `create_clock -period <period> ${pinQuery(netlist, [source])}`;
  if (port !== undefined)
    return found(port, "port", { text: `It is driven by the port ${name}, which has no clock.`, command });
  if (netlist.portOf(source).direction === "input")
    return found(source, "undriven", { text: `Nothing drives ${name}.` });
  return found(source, "undriven", { text: `It is driven by ${name}, to which no timing arc leads.`, command });
}

export function noClockAt(scene: SceneDesign, pin: number): Statement {
  const { statement } = whyNoClock(scene, pin);
  return { ...statement, text: `No clock reaches ${scene.netlist.pinName(pin)}. ${statement.text}` };
}

function missingPortDelay(
  scene: SceneDesign,
  port: number,
  kind: "input" | "output",
  side: Side,
  clock?: string,
): Statement {
  const { netlist, constraints } = scene;
  const isPartial = constraints[`${kind}Delays`].has(port);
  const bound = side === LATE ? "-max" : "-min";
  return {
    text: `The ${kind} ${netlist.pinName(port)} has no ${isPartial ? `clocked ${bound} ` : ""}${kind} delay${isPartial ? " for this edge" : ""}.`,
    command: `set_${kind}_delay ${isPartial ? `${bound} ` : ""}-clock ${clock ? clockQuery(clock) : "<clock>"} <delay> ${pinQuery(netlist, [port])}`,
  };
}

function whyNoCapture(scene: SceneDesign, endpoint: number, side: Side, launchClock?: string): Statement[] {
  const { netlist, timing } = scene;
  if (isPort(netlist, endpoint)) return [missingPortDelay(scene, endpoint, "output", side, launchClock)];
  const references = referencePins(netlist, endpoint);
  const unclocked = references.filter((pin) => timing.clocksAt(pin).length === 0);
  if (unclocked.length > 0) return unclocked.map((pin) => noClockAt(scene, pin));
  const what = references.length > 0 ? "has no check for this edge that is switched on" : "has no timing check";
  return [{ text: `${netlist.pinName(endpoint)} ${what}.` }];
}

/** Why a path that exists has no slack. */
export function whyUntimed(scene: SceneDesign, path: TimingPath): Statement[] {
  const { netlist } = scene;
  const { untimed, launch, capture, startpoint, endpoint, side } = path;
  const clocks = `${launch?.clock.name} and ${capture?.clock.name}`;
  switch (untimed?.kind) {
    case "false_path": {
      const { effect, origin } = untimed.exception;
      const does = effect.kind === "path_delay" ? "bounds only the data path, which leaves no hold check" : "cuts it";
      return [{ text: `${citeException(untimed.exception)} ${does}.`, origin }];
    }
    case "clock_groups": {
      const { kind, origin } = untimed.groups;
      return [{ text: `${cite(origin, "set_clock_groups")} declares ${clocks} ${kind.replace("_", " ")}.`, origin }];
    }
    case "unrelated_clocks":
      return [{ text: `${clocks} have no common master, and this dialect does not time paths between such clocks.` }];
    case "no_launch_clock":
      if (isPort(netlist, startpoint)) return [missingPortDelay(scene, startpoint, "input", side, capture?.clock.name)];
      if (isRegisterClockPin(netlist, startpoint)) return [noClockAt(scene, startpoint)];
      return [{ text: `It starts at ${netlist.pinName(startpoint)}, where no clock launches it.` }];
    default:
      return whyNoCapture(scene, endpoint, side, launch?.clock.name);
  }
}
