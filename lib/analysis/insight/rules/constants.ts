import type { Origin } from "../../../constraints/model.ts";
import { groupBy } from "../../../support/multimap.ts";
import { listed, plural } from "../../../support/wording.ts";
import { isLaunchArc, walk } from "../../reports/cones.ts";
import { clockingOf, isPort } from "../../reports/registers.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { feedersOf } from "../clock-relations.ts";
import { isCheckOff } from "../enables.ts";
import { constantSource, describeConstant } from "../untimed.ts";
import { cite, pinQuery, query, word } from "../wording.ts";
import { pinNames, type Rule } from "./rule.ts";

const combLoop: Rule = {
  name: "comb-loop",
  summary: "A combinational loop is not broken by any constraint.",
  *check(scene) {
    const { netlist, timing } = scene;
    for (const loop of timing.loops()) {
      const names = pinNames(scene, loop);
      const arcs = loop.flatMap((pin, at) =>
        timing.fanin(pin).filter(({ arc, from }) => arc && from === loop.at(at - 1)),
      );
      const { from, to } = arcs.find(({ blockage }) => blockage) ?? arcs[0] ?? { from: loop[0], to: loop[0] };
      const instance = query("get_cells", [netlist.instanceName(netlist.pinInstance[to])]);
      yield {
        severity: "warning",
        message: `A combinational loop runs through ${listed(names)}. The timer cut it between ${names.at(-1)} and ${names[0]}, and paths across that cut are not timed.`,
        objects: names,
        witness: [...names.slice(0, 12), names.length > 12 ? "…" : names[0]].join(" → "),
        command: `set_disable_timing -from ${word(netlist.portOf(from).name)} -to ${word(netlist.portOf(to).name)} ${instance}`,
      };
    }
  },
};

const caseConflict: Rule = {
  name: "case-conflict",
  summary: "A case analysis sets a pin to the opposite of what the logic in front of it gives.",
  *check(scene) {
    const { netlist, timing, constraints } = scene;
    for (const [pin, { value, origin }] of constraints.caseValues.entries()) {
      if (typeof value !== "number") continue;
      const tie = constraints.logicValues.get(pin);
      const isInner = netlist.isHierarchicalPin(pin);
      const feeders = isInner ? feedersOf(scene, pin) : timing.fanin(pin).map(({ from }) => from);
      const cause = feeders.find((each) => timing.constantAt(each));
      const isContradicted = isInner
        ? cause !== undefined && timing.constantAt(cause)?.value !== value
        : timing.constantAt(pin)?.isContradicted;
      if (!isContradicted && tie?.value !== 1 - value) continue;
      yield {
        severity: "warning",
        message: `${netlist.pinName(pin)} is set to ${value}, but ${tie ? cite(tie.origin) : "the logic in front of it"} gives ${1 - value}: the design can never be in this mode.`,
        origin,
        objects: [netlist.pinName(pin)],
        witness: cause === undefined ? undefined : describeConstant(scene, cause).text,
        command: `unset_case_analysis ${pinQuery(netlist, [pin])}`,
      };
    }
  },
};

const caseLocation: Rule = {
  name: "case-location",
  summary: "A case analysis is on a pin that is neither a port nor a register's output.",
  *check(scene) {
    const { netlist, timing, constraints } = scene;
    const isLasting = (pin: number): boolean =>
      isPort(netlist, pin) ||
      netlist.isHierarchicalPin(pin) ||
      timing.fanin(pin).some(isLaunchArc) ||
      (netlist.portOf(pin).direction !== "input" && timing.fanin(pin).length === 0);
    const fragile = [...constraints.caseValues.entries()].filter(
      ([pin, { origin }]) => !origin.implied && !isLasting(pin),
    );
    for (const group of groupBy(fragile, ([, { origin }]) => origin).values()) {
      const [[pin, { value, origin }]] = group;
      const [source, another] = walk(timing, [pin], "fanin", ({ to }) => !isLasting(to)).filter(isLasting);
      yield {
        severity: "info",
        message: (names) =>
          `The case analysis on ${listed(names)} is on a gate, which synthesis may rename or remove. Ports and the outputs of registers last.`,
        origin,
        objects: pinNames(
          scene,
          group.map(([each]) => each),
        ),
        witness: source === undefined ? undefined : pinNames(scene, [source, pin]).join(" → "),
        command: `set_case_analysis ${timing.fanin(pin)[0]?.from === source ? value : "<value>"} ${source !== undefined && another === undefined ? pinQuery(netlist, [source]) : "<port or register output>"}`,
      };
    }
  },
};

/** The pins that still switch, but whose way on a case analysis blocks: each with the constraint that does it. */
function switchedOffPins(scene: SceneDesign): Map<number, Origin> {
  const { netlist, timing, constraints } = scene;
  const off = new Map<number, Origin>();
  const seeds = [...constraints.caseValues.entries()].flatMap(([pin]) =>
    netlist.isHierarchicalPin(pin) ? netlist.pinsAcross(pin).inside : pin,
  );
  const constants = walk(timing, seeds, "fanout", ({ to }) => timing.constantAt(to) !== undefined);
  for (const constant of constants.filter(
    (pin) => !isPort(netlist, pin) && netlist.portOf(pin).direction === "input",
  )) {
    const instance = netlist.pinInstance[constant];
    const cell = netlist.cellOf(instance);
    const first = netlist.instanceFirstPin[instance];
    const isOff = (pin: number): boolean => {
      if (timing.constantAt(pin) || netlist.portOf(pin).direction !== "input" || timing.fanin(pin).length === 0)
        return false;
      if (clockingOf(cell).data.includes(pin - first)) return isCheckOff(scene, pin);
      const arcs = timing.fanout(pin);
      return (
        arcs.length > 0 && arcs.every(({ blockage }) => blockage?.kind === "constant" || blockage?.kind === "condition")
      );
    };
    const pins = netlist.pinsOf(instance).filter(isOff);
    const origin = pins.length > 0 ? constantSource(scene, constant).origin : undefined;
    if (origin) for (const pin of pins) off.set(pin, origin);
  }
  return off;
}

const neverTimed: Rule = {
  name: "never-timed",
  summary: "Case analysis switches a path off in every mode.",
  *check(context) {
    const { modes, timing } = context;
    const byMode = modes.map(switchedOffPins);
    const own = byMode[modes.findIndex((mode) => mode.timing === timing)] ?? [];
    const isOffIn = (pin: number, index: number): boolean =>
      byMode[index].has(pin) || modes[index].timing.constantAt(pin) !== undefined;
    // The first mode in which a pin switches reports it.
    const isOwn = (pin: number): boolean => byMode.find((off) => off.has(pin)) === own;
    const never = [...own].filter(([pin]) => isOwn(pin) && modes.every((_, index) => isOffIn(pin, index)));
    for (const [origin, group] of groupBy(never, ([, cause]) => cause)) {
      const [[first]] = group;
      yield {
        severity: modes.length > 1 ? "warning" : "info",
        message: (names) =>
          `This case analysis blocks the paths through ${plural(names.length, "pin")}, and no ${modes.length > 1 ? "" : "other "}mode times them.`,
        origin,
        objects: pinNames(
          context,
          group.map(([pin]) => pin),
        ),
        witness: pinNames(context, [timing.fanin(first)[0].from, first]).join(" → "),
        command: "set_mode <a mode with the other value>",
      };
    }
  },
};

export const constantRules = [combLoop, caseConflict, caseLocation, neverTimed];
