import { derivationOf } from "../../../constraints/clocks.ts";
import type { ClockDefinition } from "../../../constraints/model.ts";
import { NONE } from "../../../design/netlist/netlist.ts";
import { RISE } from "../../../support/edges.ts";
import { appendTo } from "../../../support/multimap.ts";
import type { Clock, Connection } from "../../../timing/types.ts";
import { isLaunchArc, isLiveLogic, walk } from "../../reports/cones.ts";
import { clockingOf, isPort } from "../../reports/registers.ts";
import { cachedByRevision, type SceneDesign } from "../../reports/scene.ts";
import { unclockedPins } from "../../reports/setup-check.ts";
import { clocksOn } from "../clock-relations.ts";
import { type SimulatedWaveform, simulateClock } from "../simulation.ts";
import { type MissingClock, whyNoClock } from "../untimed.ts";
import { counted, listed, ns, pinQuery, word } from "../wording.ts";
import { droppedCommands, type Observation, pinNames, type Rule } from "./rule.ts";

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

function lackClock(objects: readonly string[]): string {
  return `${counted(objects.length, "register has", "registers have")} no clock, so ${objects.length === 1 ? "its" : "their"} paths are not timed`;
}

const noClock: Rule = {
  name: "no-clock",
  summary: "No clock reaches a register.",
  *check(scene) {
    const causes = missingClocks(scene);
    for (const { cause, pins } of causes) {
      const { kind, statement } = cause;
      if (kind === "register" || (kind === "constant" && !statement.origin)) continue;
      yield {
        severity: statement.origin ? "info" : "error",
        message: (objects) =>
          `${lackClock(objects)}. ${statement.text.replace(/^It is/, objects.length === 1 ? "It is" : "They are")}`,
        origin: statement.origin,
        objects: pinNames(scene, pins),
        witness: `${scene.netlist.pinName(cause.pin)} → ${scene.netlist.pinName(pins[0])}`,
        command: statement.command,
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

function edgeList({ rise, fall, period }: SimulatedWaveform): string {
  return rise === 0 && period % 4 === 0 && fall === period / 2
    ? `-divide_by ${period / 2}`
    : `-edges {${rise + 1} ${fall + 1} ${rise + period + 1}}`;
}

/** The clock that a divider makes, with the ratio that its logic gives if that can be worked out. */
function generatingCommand(scene: SceneDesign, { pin, statement }: MissingClock): string | undefined {
  const { netlist, timing } = scene;
  const clockPin = timing.fanin(pin).find(isLaunchArc)?.from ?? NONE;
  const [master, another] = clocksOn(scene, clockPin);
  const waveform =
    master && !another && master.definition.pins.length === 1 ? simulateClock(scene, master, pin) : undefined;
  const name = word(netlist.instanceName(netlist.pinInstance[pin]).replace(/\W+/g, "_"));
  if (!waveform) return statement.command?.replace("<name>", name);
  return `create_generated_clock -name ${name} -source ${pinQuery(netlist, master.definition.pins)} ${edgeList(waveform)} ${pinQuery(netlist, [pin])}`;
}

const genMissing: Rule = {
  name: "gen-missing",
  summary: "The output of a register clocks other registers, and no clock is generated there.",
  *check(scene) {
    for (const { cause, pins } of missingClocks(scene).filter((each) => each.cause.kind === "register")) {
      const source = scene.netlist.pinName(cause.pin);
      yield {
        severity: "error",
        message: `${source} clocks ${counted(pins.length, "register")}, but no clock is generated there.`,
        objects: [source, ...pinNames(scene, pins)],
        witness: `${source} → ${scene.netlist.pinName(pins[0])}`,
        command: generatingCommand(scene, cause),
      };
    }
  },
};

function written({ constraints }: SceneDesign): ClockDefinition[] {
  return [...constraints.clocks.values()].filter(({ origin }) => !origin.implied);
}

/** What the timer itself found wrong with a clock. */
function* timerFindings(scene: SceneDesign, kind: string): Iterable<Observation> {
  for (const { message, fix, clocks = [] } of scene.timing.findings().filter((finding) => finding.kind === kind)) {
    yield {
      severity: "error",
      message: `${message} ${fix ?? ""}`.trim(),
      objects: clocks,
      origin: scene.constraints.clocks.get(clocks[0])?.origin,
    };
  }
}

/** The pins that drive a clock's source pin from outside its definition. */
function feedersOf({ netlist }: SceneDesign, pin: number): number[] {
  if (!netlist.isHierarchicalPin(pin)) return [pin];
  const { inside, outside } = netlist.pinsAcross(pin);
  return [...inside, ...outside].filter(
    (each) => netlist.portOf(each).direction !== (isPort(netlist, each) ? "output" : "input"),
  );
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
    yield* droppedCommands(scene, /^create_(generated_)?clock$/, "error");
    for (const definition of written(scene)) {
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

/** The nearest pin in front of a clock's source that carries another clock. */
function upstreamClock(
  scene: SceneDesign,
  { name, pins }: ClockDefinition,
  follow: (connection: Connection) => boolean,
): { pin: number; clock: Clock } | undefined {
  const otherAt = (pin: number): Clock | undefined =>
    clocksOn(scene, pin).find(
      (clock) => clock.name !== name && !clock.definition.pins.some((each) => pins.includes(each)),
    );
  const seeds = pins
    .filter((pin) => !isPort(scene.netlist, pin) || scene.netlist.portOf(pin).direction === "output")
    .flatMap((pin) => feedersOf(scene, pin));
  const cone = walk(scene.timing, seeds, "fanin", (connection) => follow(connection) && !otherAt(connection.to));
  const pin = cone.find((each) => otherAt(each) !== undefined);
  const clock = pin === undefined ? undefined : otherAt(pin);
  return pin !== undefined && clock ? { pin, clock } : undefined;
}

const derivedAsPrimary: Rule = {
  name: "derived-as-primary",
  summary: "create_clock is used downstream of another clock.",
  *check(scene) {
    const { netlist } = scene;
    for (const definition of written(scene)) {
      const { name, pins, origin, shape } = definition;
      const upstream =
        "period" in shape &&
        upstreamClock(scene, definition, (each) => isLiveLogic(each) || (isLaunchArc(each) && !each.blockage));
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

const blockMismatch: Rule = {
  name: "block-mismatch",
  summary: "A clock on the pin of a block differs from the clock that the top level delivers there.",
  *check(scene) {
    for (const definition of written(scene)) {
      const { name, pins, origin, shape } = definition;
      const upstream =
        "period" in shape &&
        pins.some((pin) => scene.netlist.isHierarchicalPin(pin)) &&
        upstreamClock(scene, definition, isLiveLogic);
      if (!upstream || Math.abs(upstream.clock.period - shape.period) < 1e-6) continue;
      const { clock, pin } = upstream;
      yield {
        severity: "error",
        message: `The block is timed with ${name} at ${ns(shape.period)}, but the top level gives it ${clock.name} at ${ns(clock.period)}.`,
        origin,
        objects: [name, ...pinNames(scene, pins)],
        witness: pinNames(scene, [pin, pins[0]]).join(" → "),
        command: `delete_clock ${word(name)}`,
      };
    }
  },
};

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
    const definitions = written(scene).filter(derivationOf);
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
      message: `${name} is declared with period ${ns(period)}, but its logic divides ${master.name} by ${found.period / 2}, to ${ns(actual)}.`,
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
      const found = target === undefined ? undefined : simulateClock(scene, master, target);
      const difference = found && differenceFromLogic(clock, found);
      if (!found || !difference) continue;
      yield {
        ...difference,
        origin: definition.origin,
        objects: [name, ...pinNames(scene, definition.pins)],
        witness: pinNames(scene, [master.definition.pins[0], definition.pins[0]]).join(" → "),
        command: `create_generated_clock -name ${word(name)} -source ${pinQuery(netlist, master.definition.pins.slice(0, 1))} ${edgeList(found)} ${pinQuery(netlist, definition.pins)}`,
      };
    }
  },
};

export const clockDefinitionRules = [
  noClock,
  badClock,
  derivedAsPrimary,
  genMissing,
  genUnreachable,
  genMaster,
  genWaveform,
  blockMismatch,
];
