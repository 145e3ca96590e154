import { NONE } from "../../../design/netlist/netlist.ts";
import { appendTo } from "../../../support/multimap.ts";
import { plural } from "../../../support/wording.ts";
import type { Clock } from "../../../timing/types.ts";
import { isLaunchArc, isLiveLogic, walk } from "../../reports/cones.ts";
import { clockingOf, isRegisterClockPin } from "../../reports/registers.ts";
import { cachedByRevision, type SceneDesign } from "../../reports/scene.ts";
import { unclockedPins } from "../../reports/setup-check.ts";
import { clockNetwork, clocksOn, liveInputs } from "../clock-relations.ts";
import { simulateClock } from "../clock-simulation.ts";
import { selectsBetween } from "../simulation.ts";
import { ratioOptions } from "../suggestions.ts";
import { type MissingClock, whyNoClock } from "../untimed.ts";
import { ns, pinQuery, word } from "../wording.ts";
import { type Observation, pinNames, type Rule, type Severity } from "./rule.ts";

/** A clock pin that nothing drives, on a cell with another clock or no output in use, is an unused port of a macro. */
function isUnused({ netlist, timing }: SceneDesign, pin: number): boolean {
  if (timing.fanin(pin).length > 0) return false;
  const launched = timing.fanout(pin).filter(isLaunchArc);
  const clockPorts = clockingOf(netlist.cellOf(netlist.pinInstance[pin])).activeEdges.filter(Boolean).length;
  return (clockPorts > 1 && netlist.pinNet[pin] === NONE) || launched.every(({ to }) => timing.fanout(to).length === 0);
}

const missingClocks = cachedByRevision((scene): { cause: MissingClock; pins: number[] }[] => {
  const { netlist, timing } = scene;
  const byNet = new Map<number, MissingClock>();
  const byCause = new Map<number, MissingClock>();
  const pinsByCause = new Map<number, number[]>();
  for (const pin of unclockedPins(scene)) {
    if (isUnused(scene, pin)) continue;
    const net =
      netlist.pinNet[pin] === NONE || timing.constantAt(pin) ? -1 - pin : netlist.netRoot[netlist.pinNet[pin]];
    const cause = byNet.get(net) ?? whyNoClock(scene, pin);
    byNet.set(net, cause);
    if (!byCause.has(cause.pin)) byCause.set(cause.pin, cause);
    appendTo(pinsByCause, cause.pin, pin);
  }
  return [...byCause].map(([pin, cause]) => ({ cause, pins: pinsByCause.get(pin) ?? [] }));
});

/** The registers that a pin clocks. */
function registersBehind({ netlist, timing }: SceneDesign, pin: number): number[] {
  return [...walk(timing, [pin], "fanout", isLiveLogic).filter((each) => isRegisterClockPin(netlist, each))];
}

/** The inputs of clock muxes that can be selected but carry no clock. Their registers seem clocked, by the other input. */
const emptyMuxInputs = cachedByRevision((scene): { cause: MissingClock; input: number; pins: number[] }[] => {
  const { timing } = scene;
  const isClocked = (pin: number): boolean => timing.clocksAt(pin).length > 0;
  return [...clockNetwork(scene)].flatMap((output) => {
    const inputs = liveInputs(scene, output);
    const clocked = inputs.find(isClocked);
    if (clocked === undefined) return [];
    return inputs
      .filter((input) => !isClocked(input) && selectsBetween(scene, output, clocked, input))
      .map((input) => ({ cause: whyNoClock(scene, input), input, pins: registersBehind(scene, output) }));
  });
});

/** Where a dialect has put its default clock, for want of one from the user. */
function assumedClocks(scene: SceneDesign): { clock: Clock; pin: number; isDivided: boolean }[] {
  const { timing } = scene;
  return timing
    .clocks()
    .filter(({ definition }) => definition.origin.implied === "default")
    .flatMap((clock) =>
      clock.definition.pins.map((pin) => ({ clock, pin, isDivided: timing.fanin(pin).some(isLaunchArc) })),
    );
}

function lackClock(objects: readonly string[]): string {
  return `${plural(objects.length, "register has", "registers have")} no clock, so ${objects.length === 1 ? "its" : "their"} paths are not timed`;
}

const noClock: Rule = {
  name: "no-clock",
  summary: "No clock reaches a register.",
  *check(scene) {
    const causes = missingClocks(scene);
    for (const { cause, pins } of causes) {
      const { kind, statement } = cause;
      if (kind === "register") continue;
      yield {
        severity: statement.origin || kind === "constant" ? "info" : "error",
        message: (objects) =>
          `${lackClock(objects)}. ${statement.text.replace(/^It is/, objects.length === 1 ? "It is" : "They are")}`,
        origin: statement.origin,
        objects: pinNames(scene, pins),
        witness: `${scene.netlist.pinName(cause.pin)} → ${scene.netlist.pinName(pins[0])}`,
        command: statement.command,
      };
    }
    for (const { cause, input, pins } of emptyMuxInputs(scene)) {
      if (cause.kind !== "port") continue;
      const [source, name] = pinNames(scene, [cause.pin, input]);
      yield {
        severity: "warning",
        message: `The clock mux input ${name} comes from the port ${source}, which has no clock: ${plural(pins.length, "register is", "registers are")} timed as if it were never selected. Define that clock, or fix the select with set_case_analysis.`,
        objects: [source, ...pinNames(scene, pins)],
        witness: `${source} → ${name}`,
        command: cause.statement.command,
      };
    }
    for (const { clock, pin } of assumedClocks(scene).filter(({ isDivided }) => !isDivided)) {
      const source = scene.netlist.pinName(pin);
      yield {
        severity: "warning",
        message: `No clock is defined on ${source}, so its registers are timed at the default period of ${ns(clock.period)}.`,
        objects: [source],
        command: `create_clock -name ${word(clock.name)} -period <period> ${pinQuery(scene.netlist, [pin])}`,
      };
    }
    const divided = causes.filter(({ cause }) => cause.kind === "register");
    if (divided.length === 0) return;
    yield {
      severity: "error",
      message: (objects) =>
        `${lackClock(objects)}. The outputs of other registers clock ${objects.length === 1 ? "it" : "them"}: gen-missing gives the command for each.`,
      objects: pinNames(
        scene,
        divided.flatMap(({ pins }) => pins),
      ),
      witness: pinNames(scene, [divided[0].cause.pin, divided[0].pins[0]]).join(" → "),
    };
  },
};

/** The clock that a divider makes, with the ratio that its logic gives if that can be worked out. */
function generatingCommand(scene: SceneDesign, pin: number): string {
  const { netlist, timing } = scene;
  const clockPin = timing.fanin(pin).find(isLaunchArc)?.from ?? NONE;
  const [master, another] = clocksOn(scene, clockPin);
  const isPlain = master && !another && master.definition.pins.length === 1;
  const waveform = isPlain ? simulateClock(scene, master, pin)?.waveforms[0] : undefined;
  const name = word(netlist.instanceName(netlist.pinInstance[pin]).replace(/\W+/g, "_"));
  const [source, ratio] = waveform
    ? [master.definition.pins, ratioOptions(waveform)]
    : [[clockPin], "-divide_by <ratio>"];
  return `create_generated_clock -name ${name} -source ${pinQuery(netlist, source)} ${ratio} ${pinQuery(netlist, [pin])}`;
}

const genMissing: Rule = {
  name: "gen-missing",
  summary: "The output of a register clocks other registers, and no clock is generated there.",
  *check(scene) {
    const observe = (pin: number, pins: readonly number[], severity: Severity, effect = ""): Observation => {
      const [source, ...registers] = pinNames(scene, [pin, ...pins]);
      return {
        severity,
        message: `${source} clocks ${plural(pins.length, "register")}, but no clock is generated there.${effect}`,
        objects: [source, ...registers],
        witness: [source, ...registers.slice(0, 1)].join(" → "),
        command: generatingCommand(scene, pin),
      };
    };
    const isDivided = ({ cause }: { cause: MissingClock }): boolean => cause.kind === "register";
    const unclocked = missingClocks(scene).filter(isDivided);
    for (const { cause, pins } of unclocked) yield observe(cause.pin, pins, "error");
    for (const { cause, input, pins } of emptyMuxInputs(scene).filter(isDivided)) {
      if (unclocked.some((each) => each.cause.pin === cause.pin)) continue;
      const effect = ` Timing goes as if the mux never selected ${scene.netlist.pinName(input)}.`;
      yield observe(cause.pin, pins, "warning", effect);
    }
    for (const { clock, pin } of assumedClocks(scene).filter((each) => each.isDivided)) {
      const effect = ` A default clock of ${ns(clock.period)} stands in for it, with no relation to the clock that it is divided from.`;
      yield observe(pin, registersBehind(scene, pin), "warning", effect);
    }
  },
};

export const missingClockRules = [noClock, genMissing];
