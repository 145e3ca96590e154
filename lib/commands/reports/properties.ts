import { pinSlack, worstSlew } from "../../analysis/reports/pin-timing.ts";
import { reportedScene, type SceneDesign } from "../../analysis/reports/scene.ts";
import { boundName, EARLY, EDGES, type Edge, edgeName, LATE, SIDES, type Side } from "../../support/edges.ts";
import type { Value } from "../../tcl/index.ts";
import type { Clock } from "../../timing/types.ts";
import { type Call, defineProperty, ObjectList, type Property } from "../framework/index.ts";
import { quantityValue } from "./path-objects.ts";

const KINDS = ["pin", "port"] as const;

function allScenes({ session }: Call): SceneDesign[] {
  return session.scenes.map((scene) => reportedScene(session, scene));
}

/** The slack and the slew for one side, and for one edge or the worse of both; over all scenes. */
function figuresFor(side: Side, edge?: Edge): Property[] {
  const bound = boundName(side);
  const suffix = edge === undefined ? bound : `${bound}_${edgeName(edge)}`;
  const slewNames = [
    `slew_${suffix}`,
    edge === undefined ? `actual_transition_${bound}` : `actual_${edgeName(edge)}_transition_${bound}`,
  ];
  return [
    defineProperty(KINDS, [`slack_${suffix}`, `${suffix}_slack`], (pin, call) =>
      quantityValue(Math.min(...allScenes(call).map((scene) => pinSlack(scene, pin, side, edge))), call.units.time),
    ),
    defineProperty(KINDS, slewNames, (pin, call) => {
      if (call.netlist.isHierarchicalPin(pin)) return undefined;
      const slews = (edge === undefined ? EDGES : [edge]).map((each) => worstSlew(allScenes(call), pin, each, side));
      return quantityValue(side === EARLY ? Math.min(...slews) : Math.max(...slews), call.units.time);
    }),
  ];
}

function clockList(clocks: readonly (Clock | undefined)[], { netlist }: Call): Value {
  return new ObjectList("clock", [...new Set(clocks.flatMap((clock) => clock?.name ?? []))], netlist);
}

/** A module's pin has the signals of the pins inside it on the same wire. */
function timedPinsAt(pin: number, { netlist }: Call): readonly number[] {
  return netlist.isHierarchicalPin(pin) ? netlist.pinsAcross(pin).inside : [pin];
}

function clocksAt(pin: number, call: Call): Clock[] {
  return timedPinsAt(pin, call).flatMap((each) =>
    call.session
      .timing()
      .clocksAt(each)
      .map(({ clock }) => clock),
  );
}

export const timingProperties: Property[] = [
  ...SIDES.flatMap((side) => [undefined, ...EDGES].flatMap((edge) => figuresFor(side, edge))),
  defineProperty(KINDS, "clocks", (pin, call) => clockList(clocksAt(pin, call), call)),
  defineProperty(KINDS, "is_clock", (pin, call) => clocksAt(pin, call).length > 0),
  defineProperty(KINDS, "clock_domains", (pin, call) => {
    const arrivals = timedPinsAt(pin, call).flatMap((each) => call.session.timing().arrivals(each, LATE));
    return clockList([...clocksAt(pin, call), ...arrivals.map(({ clock }) => clock)], call);
  }),
  defineProperty(KINDS, "constant_value", (pin, call) => {
    const [timed] = timedPinsAt(pin, call);
    return timed === undefined ? undefined : call.session.timing().constantAt(timed)?.value;
  }),
];
