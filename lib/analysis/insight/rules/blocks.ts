import { TOP } from "../../../design/netlist/netlist.ts";
import { EDGES, LATE, RISE } from "../../../support/edges.ts";
import { groupBy } from "../../../support/multimap.ts";
import { listed } from "../../../support/wording.ts";
import { isLiveLogic, sourcesOf } from "../../reports/cones.ts";
import { isPort } from "../../reports/registers.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { feedersOf, haveOneWaveform, upstreamClock } from "../clock-relations.ts";
import { shortQuery } from "../suggestions.ts";
import { describeConstant } from "../untimed.ts";
import { ns, pinQuery, word } from "../wording.ts";
import { writtenClocks } from "./clock-definitions.ts";
import { type Observation, pinNames, type Rule } from "./rule.ts";

function* clocksUnlikeTheTop(scene: SceneDesign): Iterable<Observation> {
  const { netlist, timing } = scene;
  for (const definition of writtenClocks(scene)) {
    const { name, pins, origin, shape } = definition;
    if (!("period" in shape) || !pins.some((pin) => netlist.isHierarchicalPin(pin))) continue;
    const upstream = upstreamClock(scene, definition, isLiveLogic);
    if (!upstream) continue;
    const { clock, pin } = upstream;
    const rises = timing.clocksAt(pin).filter((each) => each.clock === clock && each.pinEdge === RISE);
    if (rises.some(({ edge }) => haveOneWaveform(shape, clock, edge !== RISE))) continue;
    const isOnePeriod = Math.abs(clock.period - shape.period) < 1e-6;
    yield {
      severity: "error",
      message: isOnePeriod
        ? `The block is timed with ${name}, whose edges are at ${listed(shape.waveform.map(ns))}, but the top level gives it ${clock.name} with other edges.`
        : `The block is timed with ${name} at ${ns(shape.period)}, but the top level gives it ${clock.name} at ${ns(clock.period)}.`,
      origin,
      objects: [name, ...pinNames(scene, pins)],
      witness: pinNames(scene, [pin, pins[0]]).join(" → "),
      command: `delete_clock ${word(name)}`,
    };
  }
}

function* delaysLeftInside(scene: SceneDesign): Iterable<Observation> {
  const { netlist, constraints } = scene;
  for (const way of ["input", "output"] as const) {
    const inner = [...constraints[`${way}Delays`].entries()].flatMap(([pin, [{ delays }]]) => {
      const setting = EDGES.map((edge) => delays[LATE * 2 + edge]).find(Boolean) ?? delays.find(Boolean);
      // A delay on a block's pin is kept at the cell pins just inside it.
      const isJoined =
        !isPort(netlist, pin) &&
        netlist.instanceParent[netlist.pinInstance[pin]] !== TOP &&
        (way === "input" ? sourcesOf(scene, [pin]) : scene.timing.fanout(pin)).length > 0;
      return setting && isJoined ? { pin, ...setting } : [];
    });
    for (const [origin, group] of groupBy(inner, (each) => each.origin)) {
      yield {
        severity: "warning",
        message: (names) =>
          `The block's ${way} delay of ${ns(group[0].value)} is still on ${listed(names)}, where the top level's own logic now ${way === "input" ? "sends" : "takes"} the data. Those paths are timed by the budget, and not only by what is there.`,
        origin,
        objects: pinNames(
          scene,
          group.map(({ pin }) => pin),
        ),
        command: (names) => `unset_${way}_delay ${shortQuery("get_pins", names)}`,
      };
    }
  }
}

function* constantsUnlikeTheTop(scene: SceneDesign): Iterable<Observation> {
  const { netlist, timing, constraints } = scene;
  for (const [pin, { value, origin }] of constraints.caseValues.entries()) {
    if (!netlist.isHierarchicalPin(pin) || netlist.portOf(pin).direction !== "input") continue;
    const [driver] = feedersOf(scene, pin);
    const given = driver === undefined ? undefined : timing.constantAt(driver)?.value;
    if (typeof value !== "number" || given === undefined || given === value) continue;
    yield {
      severity: "error",
      message: `The block is timed with ${netlist.pinName(pin)} at ${value}, but the top level gives it ${given}.`,
      origin,
      objects: [netlist.pinName(pin)],
      witness: describeConstant(scene, driver).text,
      command: `unset_case_analysis ${pinQuery(netlist, [pin])}`,
    };
  }
}

const blockMismatch: Rule = {
  name: "block-mismatch",
  summary: "A clock, a port delay or a constant on the pin of a block differs from what the top level gives there.",
  *check(scene) {
    yield* clocksUnlikeTheTop(scene);
    yield* delaysLeftInside(scene);
    yield* constantsUnlikeTheTop(scene);
  },
};

export const blockRules = [blockMismatch];
