import { derivationOf } from "../../../constraints/clocks.ts";
import { NONE } from "../../../design/netlist/netlist.ts";
import { RISE } from "../../../support/edges.ts";
import { listed } from "../../../support/wording.ts";
import type { Clock } from "../../../timing/types.ts";
import { isLiveLogic, walk } from "../../reports/cones.ts";
import { isPort } from "../../reports/registers.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { clocksOn, feedersOf, upstreamClock } from "../clock-relations.ts";
import { type SimulatedClock, type SimulatedWaveform, simulateClock } from "../clock-simulation.ts";
import { ratioOptions } from "../suggestions.ts";
import { ns, pinQuery, word } from "../wording.ts";
import { timerFindings, writtenClocks } from "./clock-definitions.ts";
import { type Observation, pinNames, type Rule } from "./rule.ts";

/** Whether a way leads from the master to a generated clock's pins; true if a cell with no arcs hides it, as a PLL does. */
function isReachedByMaster(scene: SceneDesign, { master, definition }: Clock): boolean {
  const { netlist, timing } = scene;
  const hasMaster = (pin: number): boolean => clocksOn(scene, pin).some((clock) => clock === master);
  const seeds = definition.pins.flatMap((pin) => feedersOf(scene, pin));
  const cone = walk(timing, seeds, "fanin", (each) => !each.blockage && !hasMaster(each.to));
  const isOpaque = (pin: number): boolean =>
    !isPort(netlist, pin) &&
    netlist.portOf(pin).direction !== "input" &&
    !timing.constantAt(pin) &&
    timing.fanin(pin).every(({ arc }) => !arc);
  return (
    definition.pins.includes(derivationOf(definition)?.sourcePin ?? NONE) ||
    cone.some((pin) => hasMaster(pin) || isOpaque(pin))
  );
}

function generatedClocks({ timing }: SceneDesign): (Clock & { readonly master: Clock })[] {
  return timing
    .clocks()
    .filter(
      (clock): clock is Clock & { master: Clock } => clock.master !== undefined && !clock.definition.origin.implied,
    );
}

const genUnreachable: Rule = {
  name: "gen-unreachable",
  summary: "No clock reaches a generated clock's -source, or no path leads from there to its pin.",
  *check(scene) {
    yield* timerFindings(scene, "no_master");
    for (const clock of generatedClocks(scene).filter((each) => !isReachedByMaster(scene, each))) {
      const { name, master, definition } = clock;
      const upstream = upstreamClock(scene, definition, ({ blockage }) => !blockage);
      // A case analysis that selects another input leaves this clock idle, as its author meant.
      const isDeselected = walk(
        scene.timing,
        definition.pins,
        "fanin",
        ({ to }) => !clocksOn(scene, to).includes(master),
      ).some((pin) => clocksOn(scene, pin).includes(master));
      const targets = pinNames(scene, definition.pins);
      yield {
        severity: isDeselected ? "info" : "error",
        message: `${name} is generated from ${master.name}, but no ${isDeselected ? "enabled " : ""}path leads from that clock to ${listed(targets)}.${upstream ? ` ${upstream.clock.name} drives it.` : ""}`,
        origin: definition.origin,
        objects: [name, ...targets],
        witness: upstream && `${scene.netlist.pinName(upstream.pin)} → ${targets[0]}`,
        command: `create_generated_clock -name ${word(name)} -source ${upstream ? pinQuery(scene.netlist, [upstream.pin]) : "<pin>"} <ratio> ${pinQuery(scene.netlist, definition.pins)}`,
      };
    }
  },
};

const genMaster: Rule = {
  name: "gen-master",
  summary: "Several clocks reach a generated clock's source, and one of them has no generated clock.",
  *check(scene) {
    const definitions = writtenClocks(scene).filter(derivationOf);
    const masters = new Map(scene.timing.clocks().map(({ name, master }) => [name, master]));
    for (const definition of definitions) {
      const { name, pins, origin } = definition;
      const { sourcePin = NONE, master: named } = derivationOf(definition) ?? {};
      const siblings = definitions.filter((other) => other.pins.some((pin) => pins.includes(pin)));
      const candidates = clocksOn(scene, sourcePin).filter((clock) => !siblings.includes(clock.definition));
      const unused = candidates.filter((clock) => !siblings.some((sibling) => masters.get(sibling.name) === clock));
      if (candidates.length < 2 || (named !== undefined && (unused.length === 0 || siblings[0] !== definition)))
        continue;
      const names = (clocks: readonly Clock[]): string => listed(clocks.map((clock) => clock.name));
      const source = scene.netlist.pinName(sourcePin);
      const add = (master: Clock): string =>
        `create_generated_clock -name ${word(`${name}_${master.name}`)} -add -master_clock ${word(master.name)} -source ${pinQuery(scene.netlist, [sourcePin])} <ratio> ${pinQuery(scene.netlist, pins)}`;
      yield {
        severity: "warning",
        message: `${names(candidates)} reach ${source}, the source of ${name}, ${named === undefined ? "and -master_clock does not say which is meant" : `but no clock is generated from ${names(unused)}, whose paths behind it are not timed`}.`,
        origin,
        objects: [name, ...candidates.map((clock) => clock.name)],
        witness: source,
        command: (named === undefined ? candidates : unused).map(add).join("\n"),
      };
    }
  },
};

function differenceFromLogic(
  clock: Clock & { readonly master: Clock },
  found: SimulatedWaveform,
): Pick<Observation, "severity" | "message"> | undefined {
  const { master, name, period, waveform } = clock;
  const timeOf = (edge: number): number => Math.floor(edge / 2) * master.period + master.waveform[edge % 2];
  const isOff = (time: number): boolean => Math.abs(time / master.period - Math.round(time / master.period)) > 1e-6;
  const actual = (found.period / 2) * master.period;
  if (Math.abs(actual - period) > 1e-6) {
    return {
      severity: "error",
      message: `${name} is declared with period ${ns(period)}, but its logic ${found.period === 2 ? `passes ${master.name} undivided, at` : `divides ${master.name} by ${found.period / 2}, to`} ${ns(actual)}.`,
    };
  }
  if (isOff(waveform[RISE] - timeOf(found.rise))) {
    return {
      severity: "error",
      message: `${name} is declared to rise at ${ns(waveform[RISE])}, but its logic makes it rise on ${found.rise === RISE ? "rising" : "falling"} edges of ${master.name}.`,
    };
  }
  const [declared, high] = [waveform[1] - waveform[0], timeOf(found.fall) - timeOf(found.rise)];
  if (Math.abs(declared - high) < 1e-6) return undefined;
  return {
    severity: "info",
    message: `${name} is declared high for ${ns(declared)}, but its logic keeps it high for ${ns(high)}. This matters to whatever uses its falling edge.`,
  };
}

/** The fault that holds under every setting of the inputs, with the waveform that the logic makes. */
function faultOfWaveform(
  scene: SceneDesign,
  clock: Clock & { readonly master: Clock },
  target: number,
  { waveforms, hasInputs, isExhaustive }: SimulatedClock,
): (Pick<Observation, "severity" | "message"> & { readonly found: SimulatedWaveform }) | undefined {
  const { master, period } = clock;
  const faults = waveforms.flatMap((found) => {
    const difference = differenceFromLogic(clock, found);
    return difference ? { ...difference, found } : [];
  });
  if (faults.length < waveforms.length) return undefined;
  const fault = faults.find(({ severity }) => severity === "info") ?? faults[0];
  if (period < (fault.found.period / 2) * master.period - 1e-6) {
    // A gate may pass every pulse, and a setting that was not tried may divide by less.
    const passesMaster = walk(scene.timing, [target], "fanin", isLiveLogic).some((pin) =>
      clocksOn(scene, pin).includes(master),
    );
    if (!isExhaustive || (passesMaster && Math.abs(period - master.period) < 1e-6)) return undefined;
  }
  if (!hasInputs || fault.severity === "info") return fault;
  return { ...fault, severity: "warning", message: `${fault.message} That is with the design's inputs held steady.` };
}

const genWaveform: Rule = {
  name: "gen-waveform",
  summary: "A generated clock's ratio, edge or polarity is not what its logic makes, as a simulation shows.",
  *check(scene) {
    const { netlist } = scene;
    for (const clock of generatedClocks(scene)) {
      const { name, master, definition } = clock;
      const derivation = derivationOf(definition);
      const isShifted = derivation?.edgeShifts?.some(Boolean) || derivation?.phase || derivation?.offset;
      if (isShifted || master.waveform.length !== 2 || clock.waveform.length !== 2) continue;
      const [target] = feedersOf(scene, definition.pins[0]);
      const simulated = target === undefined ? undefined : simulateClock(scene, master, target);
      const fault = simulated && faultOfWaveform(scene, clock, target, simulated);
      if (!fault) continue;
      const { severity, message, found } = fault;
      const source = pinQuery(netlist, master.definition.pins.slice(0, 1));
      const adding = definition.isAdded ? ` -add -master_clock ${word(master.name)}` : "";
      yield {
        severity,
        message,
        origin: definition.origin,
        objects: [name, ...pinNames(scene, definition.pins)],
        witness: pinNames(scene, [master.definition.pins[0], definition.pins[0]]).join(" → "),
        command: `create_generated_clock -name ${word(name)} -source ${source}${adding} ${ratioOptions(found)} ${pinQuery(netlist, definition.pins)}`,
      };
    }
  },
};

export const generatedClockRules = [genUnreachable, genMaster, genWaveform];
