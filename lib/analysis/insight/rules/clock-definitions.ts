import { derivationOf } from "../../../constraints/clocks.ts";
import type { ClockDefinition } from "../../../constraints/model.ts";
import { isPort } from "../../reports/registers.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { feedersOf, passesClock, upstreamClock } from "../clock-relations.ts";
import { pinQuery, word } from "../wording.ts";
import { droppedCommands, isAboutClock, type Observation, pinNames, type Rule } from "./rule.ts";

export function writtenClocks({ constraints }: SceneDesign): ClockDefinition[] {
  return [...constraints.clocks.values()].filter(({ origin }) => !origin.implied);
}

/** What the timer itself found wrong with a clock. */
export function* timerFindings(scene: SceneDesign, kind: string): Iterable<Observation> {
  for (const { message, fix, clocks = [] } of scene.timing.findings().filter((finding) => finding.kind === kind)) {
    yield {
      severity: "error",
      message: `${message} ${fix ?? ""}`.trim(),
      objects: clocks,
      origin: scene.constraints.clocks.get(clocks[0])?.origin,
    };
  }
}

function faultOfSource(scene: SceneDesign, pin: number, isGenerated: boolean): string | undefined {
  const { netlist, timing } = scene;
  if (netlist.isHierarchicalPin(pin)) return feedersOf(scene, pin).length === 0 ? "nothing drives it" : undefined;
  const constant = timing.constantAt(pin);
  if (constant) return constant.origin ? undefined : `it is tied to ${constant.value}`;
  const { direction } = netlist.portOf(pin);
  const isLoad = direction === (isPort(netlist, pin) ? "output" : "input");
  if (isLoad) return timing.fanin(pin).length === 0 ? "nothing drives it" : undefined;
  return isGenerated || timing.fanout(pin).length > 0 ? undefined : "it drives nothing";
}

const badClock: Rule = {
  name: "bad-clock",
  summary: "A clock's waveform is impossible, or its source is undriven, tied off or drives nothing.",
  *check(scene) {
    yield* timerFindings(scene, "bad_waveform");
    yield* droppedCommands(scene, isAboutClock, "error");
    for (const definition of writtenClocks(scene)) {
      const { name, pins, origin } = definition;
      for (const pin of pins) {
        const fault = faultOfSource(scene, pin, derivationOf(definition) !== undefined);
        if (!fault) continue;
        const source = scene.netlist.pinName(pin);
        const message = `Clock ${name} is defined on ${source}, but ${fault}.`;
        yield {
          severity: "warning",
          message,
          origin,
          objects: [name, source],
          witness: source,
          command: `create_clock -name ${word(name)} -period <period> <the pin that carries it>`,
        };
      }
    }
  },
};

const derivedAsPrimary: Rule = {
  name: "derived-as-primary",
  summary: "create_clock is used downstream of another clock.",
  *check(scene) {
    const { netlist } = scene;
    for (const definition of writtenClocks(scene)) {
      const { name, pins, origin, shape } = definition;
      const upstream = "period" in shape && upstreamClock(scene, definition, passesClock);
      if (!upstream) continue;
      const { clock, pin } = upstream;
      const ratio = shape.period / clock.period;
      const isWhole = Math.abs(ratio - Math.round(ratio)) < 1e-6 && ratio >= 1;
      yield {
        severity: "warning",
        message: `${name} is defined as a primary clock, but ${clock.name} drives its source. The delay from ${clock.name} is lost, and so is their relation.`,
        origin,
        objects: [name, ...pinNames(scene, pins)],
        witness: pinNames(scene, [pin, pins[0]]).join(" → "),
        command: `create_generated_clock -name ${word(name)} -source ${pinQuery(netlist, [pin])} -divide_by ${isWhole ? Math.round(ratio) : "<ratio>"} ${pinQuery(netlist, pins)}`,
      };
    }
  },
};

export const clockDefinitionRules = [badClock, derivedAsPrimary];
