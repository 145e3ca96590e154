import { TOP } from "../../design/netlist/netlist.ts";
import { EARLY, LATE } from "../../support/edges.ts";
import { registerClockPins } from "./registers.ts";
import type { SceneDesign } from "./scene.ts";

export const SETUP_CHECKS = [
  "no_input_delay",
  "no_output_delay",
  "no_clock",
  "multiple_clock",
  "unconstrained_endpoints",
  "loops",
  "generated_clocks",
] as const;
export type SetupCheck = (typeof SETUP_CHECKS)[number];

export function clockSourcePins({ constraints }: SceneDesign): Set<number> {
  return new Set([...constraints.clocks.values()].flatMap(({ pins }) => pins));
}

/** Ports that carry data in this direction and have no delay for it. Clocks and constants need none. */
export function portsWithoutDelay(scene: SceneDesign, direction: "input" | "output"): number[] {
  const { netlist, constraints, timing } = scene;
  const sources = clockSourcePins(scene);
  return netlist.pinsOf(TOP).filter((pin) => {
    const kind = netlist.portOf(pin).direction;
    if (kind !== direction && kind !== "inout") return false;
    return !constraints[`${direction}Delays`].has(pin) && !sources.has(pin) && !timing.constantAt(pin);
  });
}

export function unclockedPins(scene: SceneDesign): number[] {
  return [...registerClockPins(scene)].filter((pin) => scene.timing.clocksAt(pin).length === 0);
}

/** Endpoints at which no path has a slack, and none was cut on purpose. */
function unconstrainedEndpoints({ timing }: SceneDesign): number[] {
  const early = timing.endpoints(EARLY);
  const isHeld = new Set(early.pin.subarray(0, early.count).filter((_, row) => early.slack[row] < Infinity));
  const { pin, slack, count } = timing.endpoints(LATE);
  const isCut = (endpoint: number): boolean =>
    timing.pathClasses(endpoint, LATE).some(({ untimed }) => untimed && !untimed.kind.startsWith("no_"));
  return [
    ...pin
      .subarray(0, count)
      .filter((endpoint, row) => slack[row] === Infinity && !isHeld.has(endpoint) && !isCut(endpoint)),
  ];
}

/** The names of what one of `check_setup`'s checks finds; a loop is its pins, joined by arrows. */
export function runSetupCheck(scene: SceneDesign, check: SetupCheck): string[] {
  const { netlist, timing, constraints } = scene;
  const names = (pins: readonly number[]): string[] => pins.map((pin) => netlist.pinName(pin));
  const sorted = (pins: readonly number[]): string[] => names(pins).sort();
  switch (check) {
    case "no_input_delay":
      return sorted(portsWithoutDelay(scene, "input"));
    case "no_output_delay":
      return sorted(portsWithoutDelay(scene, "output"));
    case "no_clock":
      return sorted(unclockedPins(scene));
    case "multiple_clock":
      return sorted(
        [...registerClockPins(scene)].filter((pin) => new Set(timing.clocksAt(pin).map(({ clock }) => clock)).size > 1),
      );
    case "unconstrained_endpoints":
      return sorted(unconstrainedEndpoints(scene));
    case "loops":
      return timing.loops().map((loop) => names(loop).join(" -> "));
    case "generated_clocks": {
      const working = new Set(timing.clocks().map(({ name }) => name));
      return [...constraints.clocks.values()].map(({ name }) => name).filter((name) => !working.has(name));
    }
  }
}
