import { scopeKey } from "../../../constraints/model.ts";
import { TOP } from "../../../design/netlist/netlist.ts";
import { checkName, EARLY, LATE, SIDES } from "../../../support/edges.ts";
import { listed } from "../../../support/wording.ts";
import type { Clock } from "../../../timing/types.ts";
import { isLiveLogic, walk } from "../../reports/cones.ts";
import { registerClockPins } from "../../reports/registers.ts";
import { cachedByRevision, type SceneDesign } from "../../reports/scene.ts";
import { censusOf } from "../census.ts";
import { clockNetwork, clocksOn, isVirtual, liveInputs, separatingGroups } from "../clock-relations.ts";
import { selectsBetween } from "../simulation.ts";
import { clockQuery, ns, pinQuery, timeWord, word } from "../wording.ts";
import { type CheckContext, type DesignStage, describePath, pinNames, type Rule } from "./rule.ts";

/** A gate of a clock network with its inputs that carry clocks. */
interface ClockGate {
  readonly output: number;
  readonly inputs: readonly number[];
}

/** Without the gates at whose output the user has defined a clock, and so said what comes out. */
const clockGates = cachedByRevision((scene): ClockGate[] => {
  const defined = new Set([...scene.constraints.clocks.values()].flatMap(({ pins }) => pins));
  return [...clockNetwork(scene)].flatMap((output) => {
    const inputs = liveInputs(scene, output).filter((pin) => scene.timing.clocksAt(pin).length > 0);
    return inputs.length > 0 && !defined.has(output) ? { output, inputs } : [];
  });
});

/** A mux, or the gate that joins the separately gated branches of a glitch-free one. */
function isSelecting(scene: SceneDesign, { output, inputs }: ClockGate): boolean {
  const { timing } = scene;
  const isGatedBranch = (pin: number): boolean =>
    walk(timing, [pin], "fanin", (each) => isLiveLogic(each) && timing.clocksAt(each.from).length > 0).some(
      (each) =>
        scene.netlist.portOf(each).gatingRole === "output" ||
        liveInputs(scene, each).some((input) => timing.clocksAt(input).length === 0),
    );
  const hasSelect = liveInputs(scene, output).length > inputs.length;
  const selects = selectsBetween(scene, output, inputs[0], inputs[1]);
  return (
    (selects ?? (hasSelect || scene.netlist.pinsOf(scene.netlist.pinInstance[output]).length > inputs.length + 1)) ||
    inputs.every(isGatedBranch)
  );
}

const clockReconverges: Rule = {
  name: "clock-reconverges",
  summary: "Two branches of one clock join in a gate.",
  *check(scene) {
    const { netlist } = scene;
    for (const gate of clockGates(scene).filter(({ inputs }) => inputs.length > 1)) {
      const { output, inputs } = gate;
      const clock = clocksOn(scene, output).find(
        (each) => inputs.filter((pin) => clocksOn(scene, pin).includes(each)).length > 1,
      );
      if (!clock) continue;
      const name = netlist.pinName(output);
      const isMux = isSelecting(scene, gate);
      yield {
        severity: isMux ? "info" : "warning",
        message: `Branches of ${clock.name} join at ${name}. ${isMux ? "Each check takes the worse of the two." : "The gate can make pulses that the clock's waveform does not describe."}`,
        origin: clock.definition.origin,
        objects: [name, clock.name],
        witness: `${listed(pinNames(scene, inputs))} → ${name}`,
        command: `create_generated_clock -name ${word(`${clock.name}_joined`)} -combinational -source ${pinQuery(netlist, [inputs[0]])} ${pinQuery(netlist, [output])}`,
      };
    }
  },
};

const gateTwoClocks: Rule = {
  name: "gate-two-clocks",
  summary: "A gate that is no mux mixes different clocks.",
  *check(scene) {
    for (const gate of clockGates(scene).filter(({ inputs }) => inputs.length > 1)) {
      const { output, inputs } = gate;
      const [first, ...others] = inputs.map((pin) => clocksOn(scene, pin));
      const other = others.flat().find((clock) => !first.includes(clock));
      if (!other || isSelecting(scene, gate) || clocksOn(scene, output).length < 2) continue;
      if (separatingGroups(scene, first[0], other)?.kind.endsWith("exclusive")) continue;
      const name = scene.netlist.pinName(output);
      yield {
        severity: "warning",
        message: `The gate at ${name} mixes ${first[0].name} and ${other.name}. Its output can glitch, and is neither of them.`,
        origin: other.definition.origin,
        objects: [name, first[0].name, other.name],
        witness: `${listed(pinNames(scene, inputs))} → ${name}`,
        command: `set_sense -stop_propagation -clocks ${clockQuery(other.name)} ${pinQuery(scene.netlist, [output])}`,
      };
    }
  },
};

const clockNonUnate: Rule = {
  name: "clock-non-unate",
  summary: "A clock passes a gate such as an XOR, and is timed both inverted and not.",
  *check(scene) {
    const inBothSenses = (pin: number): Clock[] => {
      const arrivals = scene.timing.clocksAt(pin);
      return arrivals
        .filter((a) => a.edge === a.pinEdge && arrivals.some((b) => b.clock === a.clock && b.edge !== b.pinEdge))
        .map(({ clock }) => clock);
    };
    for (const { output, inputs } of clockGates(scene)) {
      const clock = inBothSenses(output).find((each) => !inputs.some((pin) => inBothSenses(pin).includes(each)));
      if (!clock) continue;
      const name = scene.netlist.pinName(output);
      yield {
        severity: "warning",
        message: `${clock.name} leaves ${name} both inverted and not, so the registers behind it are timed on both of its edges.`,
        origin: clock.definition.origin,
        objects: [name, clock.name],
        witness: `${listed(pinNames(scene, inputs))} → ${name}`,
        command: `set_sense -positive -clocks ${clockQuery(clock.name)} ${pinQuery(scene.netlist, [output])}`,
      };
    }
  },
};

/** The clocks that reach a register, and for each whether it is ideal at any. */
const usedClocks = cachedByRevision((scene): Map<Clock, boolean> => {
  const { timing, constraints } = scene;
  const clocks = new Map<Clock, boolean>();
  const hasPropagatedPins = [...constraints.propagated.values()].some(({ scope }) => scope.pin !== undefined);
  for (const pin of registerClockPins(scene)) {
    for (const { clock, event } of timing.clocksAt(pin)) {
      if (!clocks.get(clock))
        clocks.set(clock, !clock.isPropagated && !(hasPropagatedPins && event(LATE).isPropagated));
    }
  }
  return clocks;
});

function hasRoutedDelays({ corner }: SceneDesign): boolean {
  return (
    corner.annotations !== undefined || corner.parasitics.some((each) => each && !/estimat/i.test(each.description))
  );
}

/** Unless the user says, a design with extracted delays or a propagated clock has its clock trees. */
function stageOf(context: CheckContext): DesignStage {
  return (
    context.stage ??
    (hasRoutedDelays(context) || [...usedClocks(context).values()].includes(false) ? "post_cts" : "pre_cts")
  );
}

const idealAfterCts: Rule = {
  name: "ideal-after-cts",
  summary: "After clock tree synthesis a clock is still ideal, or estimates from before it remain.",
  *check(context) {
    if (stageOf(context) !== "post_cts") return;
    const { constraints, corner } = context;
    const ideal = [...usedClocks(context)].flatMap(([clock, isIdeal]) => (isIdeal ? clock : []));
    const why = context.stage
      ? ""
      : hasRoutedDelays(context)
        ? ", although the delays are those of a routed design"
        : ", although others are propagated";
    if (ideal.length > 0) {
      yield {
        severity: "warning",
        message: (names) =>
          `${listed(names)} ${names.length === 1 ? "is" : "are"} still ideal${why}: the real latency and skew are left out.`,
        origin: ideal[0].definition.origin,
        objects: ideal.map(({ name }) => name),
        command: (names) => `set_propagated_clock ${clockQuery(...names)}`,
      };
    }
    for (const { name } of [...usedClocks(context).keys()].filter((clock) => !ideal.includes(clock))) {
      const latencies = [...constraints.clockLatencies.values()]
        .filter(({ clock }) => clock === name)
        .flatMap(({ network }) => network);
      const stale = [...latencies, ...(constraints.clockSlews.get(name) ?? [])].find(Boolean);
      if (stale)
        yield {
          severity: "info",
          message: `${name} is propagated, so its estimated latency and slew have no effect.`,
          origin: stale.origin,
          objects: [name],
        };
    }
    const wireLoad = constraints.wireLoads.get(TOP)?.find(Boolean);
    if (wireLoad && !corner.parasitics.some(Boolean)) {
      const message = `The wires are still estimated with the wire load model ${wireLoad.value.name}.`;
      yield {
        severity: context.stage ? "warning" : "info",
        message,
        origin: wireLoad.origin,
        objects: [wireLoad.value.name],
        command: "read_spef <file>",
      };
    }
  },
};

const noClockEstimate: Rule = {
  name: "no-clock-estimate",
  summary: "Before clock tree synthesis a clock has no estimate of latency, slew or uncertainty.",
  *check(context) {
    if (stageOf(context) !== "pre_cts") return;
    const { clockLatencies, clockSlews, uncertainties, rules } = context.constraints;
    if (rules.uncertaintyWithinClock.some(Boolean)) return;
    const hasLatency = (name: string): boolean =>
      [...clockLatencies.values()].some(({ clock }) => (clock ?? name) === name);
    const bare = [...usedClocks(context)].flatMap(([clock, isIdeal]) => {
      const { name } = clock;
      return isIdeal && !hasLatency(name) && !clockSlews.has(name) && !uncertainties.has(scopeKey({ clock: name }))
        ? clock
        : [];
    });
    if (bare.length === 0) return;
    yield {
      severity: context.stage ? "warning" : "info",
      message: (names) =>
        `${listed(names)} ${names.length === 1 ? "has" : "have"} no latency, slew or uncertainty: a clock tree will be less kind.`,
      origin: bare[0].definition.origin,
      objects: bare.map(({ name }) => name),
      command: (names) =>
        ["uncertainty -setup", "transition", "latency"]
          .map((what) => `set_clock_${what} <time> ${clockQuery(...names)}`)
          .join("\n"),
    };
  },
};

const uncertaintyOneWay: Rule = {
  name: "uncertainty-one-way",
  summary: "An uncertainty is set from one clock to another, but not for the timed paths back.",
  *check(scene) {
    const given = [...scene.constraints.interClockUncertainties.values()];
    for (const { from, to, values } of given) {
      const reverse = given.find((other) => other.from === to && other.to === from);
      const lacking = SIDES.filter(
        (side) => values.some((pair) => pair[side]) && !reverse?.values.some((pair) => pair[side]),
      );
      const setting = values.map((pair) => pair[lacking[0]]).find(Boolean);
      if (!setting) continue;
      const check = lacking.length === 1 ? checkName(lacking[0]) : undefined;
      const back = censusOf(scene).pairs.find(
        ({ launch, capture }) => launch.name === to && capture.name === from,
      )?.worst;
      if (!back) continue;
      yield {
        severity: "warning",
        message: `Paths from ${from} to ${to} have their own ${check ? `${check} ` : ""}uncertainty, but those from ${to} to ${from} do not: it holds one way only.`,
        origin: setting.origin,
        objects: [from, to],
        witness: describePath(scene, back),
        command: `set_clock_uncertainty ${check ? `-${check} ` : ""}${timeWord(scene, setting.value)} -from ${clockQuery(to)} -to ${clockQuery(from)}`,
      };
    }
  },
};

const holdJitter: Rule = {
  name: "hold-jitter",
  summary: "A clock's hold uncertainty is as large as its setup uncertainty.",
  *check(scene) {
    for (const clock of scene.timing.clocks().filter((each) => !isVirtual(each))) {
      const { name } = clock;
      const { uncertainties, interClockUncertainties } = scene.constraints;
      const toItself = [...interClockUncertainties.values()].find(({ from, to }) => from === name && to === name);
      const [hold, setup] = [EARLY, LATE].map(
        (side) => toItself?.values[0]?.[side] ?? uncertainties.get(scopeKey({ clock: name }))?.value[side],
      );
      if (!hold || hold.value <= 0 || hold.value < (setup?.value ?? 0)) continue;
      yield {
        severity: "info",
        message: `${name} has ${ns(hold.value)} of uncertainty for hold and ${ns(setup?.value ?? 0)} for setup. A hold check compares an edge with itself, so jitter does not belong in it.`,
        origin: hold.origin,
        objects: [name],
        command: `set_clock_uncertainty -hold <skew only> ${clockQuery(name)}`,
      };
    }
  },
};

export const clockNetworkRules = [
  clockReconverges,
  gateTwoClocks,
  clockNonUnate,
  idealAfterCts,
  noClockEstimate,
  uncertaintyOneWay,
  holdJitter,
];
