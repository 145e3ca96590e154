import type { Origin, PortDelay } from "../../../constraints/model.ts";
import { NONE } from "../../../design/netlist/netlist.ts";
import { checkName, EARLY, EDGES, LATE, SIDES, type Side } from "../../../support/edges.ts";
import { groupBy } from "../../../support/multimap.ts";
import { listed, plural } from "../../../support/wording.ts";
import type { TimingPath } from "../../../timing/types.ts";
import { isLiveLogic, walk } from "../../reports/cones.ts";
import { pathDelayOf } from "../../reports/path-facts.ts";
import { isPort, portIndex } from "../../reports/registers.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { portsWithoutDelay } from "../../reports/setup-check.ts";
import { censusOf, isTimed } from "../census.ts";
import { haveUnrelatedRoots, isHarmonic, isVirtual } from "../clock-relations.ts";
import { relationshipOf, TIME_EPSILON } from "../explain/edges.ts";
import { exemptPorts, isDealtWithByException, openPorts, type Way } from "../open-ports.ts";
import { shortQuery } from "../suggestions.ts";
import { cite, clockQuery, ns, timeWord, word } from "../wording.ts";
import {
  describePath,
  droppedCommands,
  evidence,
  isAboutPortClock,
  type Observation,
  pinNames,
  type Rule,
} from "./rule.ts";

export const WAYS = ["input", "output"] as const;

export function portsQuery(names: readonly string[]): string {
  return shortQuery("get_ports", names);
}

export function portPhrase(way: Way, names: readonly string[]): string {
  return `The ${way}${names.length === 1 ? "" : "s"} ${listed(names)} ${names.length === 1 ? "has" : "have"}`;
}

const noIoDelay: Rule = {
  name: "no-io-delay",
  summary: "A data port, or one direction of an inout, has no delay and no exception.",
  *check(scene) {
    for (const way of WAYS) {
      const ports = openPorts(scene, portsWithoutDelay(scene, way), way, LATE).filter(
        ({ pin }) => way === "input" || scene.timing.fanin(pin).length > 0,
      );
      const path = ports.find((port) => port.path)?.path;
      const clock = (way === "input" ? path?.capture : path?.launch)?.clock.name;
      if (ports.length === 0) continue;
      yield {
        severity: "warning",
        message: (names) =>
          `${portPhrase(way, names)} no ${way} delay, so ${names.length === 1 ? "its" : "their"} paths are not timed.`,
        objects: pinNames(
          scene,
          ports.map(({ pin }) => pin),
        ),
        witness: path && describePath(scene, path),
        command: (names) =>
          `set_${way}_delay -clock ${clock ? clockQuery(clock) : "<clock>"} <delay> ${portsQuery(names)}`,
      };
    }
  },
};

interface DelayedPort {
  readonly pin: number;
  readonly delay: PortDelay;
}

/** One observation for each command behind the port delays that `originOf` picks out. */
function* byCommand(
  scene: SceneDesign,
  originOf: (port: DelayedPort, way: Way) => Origin | undefined,
  observe: (way: Way, first: DelayedPort) => Omit<Observation, "objects" | "origin">,
): Iterable<Observation> {
  for (const way of WAYS) {
    const ports = [...scene.constraints[`${way}Delays`].entries()].flatMap(([pin, delays]) =>
      delays.map((delay) => ({ pin, delay })),
    );
    const found = ports.flatMap((port) => {
      const origin = originOf(port, way);
      return origin && !origin.implied ? { port, origin } : [];
    });
    for (const group of groupBy(found, ({ origin }) => JSON.stringify(origin)).values()) {
      const objects = pinNames(scene, new Set(group.map(({ port }) => port.pin)));
      yield { ...observe(way, group[0].port), origin: group[0].origin, objects };
    }
  }
}

function anyOrigin({ delays }: PortDelay): Origin | undefined {
  return delays.find(Boolean)?.origin;
}

function clockOption({ clock, clockEdge }: PortDelay): string {
  return clock === undefined ? "" : `-clock ${clockQuery(clock)}${clockEdge ? " -clock_fall" : ""} `;
}

/** A reset is checked on its release alone, so a delay for that edge is all that it needs. */
function isTimedReset({ netlist, timing }: SceneDesign, pin: number, side: Side): boolean {
  if (timing.pinSlacks(side)[pin] === Infinity) return false;
  const ends = walk(timing, [pin], "fanout", isLiveLogic).filter((each) => timing.isEndpoint(each));
  const isReleased = (end: number): boolean =>
    netlist
      .cellOf(netlist.pinInstance[end])
      .checks.some(({ role, data }) => role === "recovery" && data === portIndex(netlist, end));
  return ends.every(isReleased);
}

const ioPartial: Rule = {
  name: "io-partial",
  summary: "A port delay lacks its min, its max or an edge, or its min equals its max.",
  *check(scene) {
    const exempt = SIDES.map((side) => exemptPorts(scene, side));
    const missingSide = ({ pin, delay }: DelayedPort): Side | undefined =>
      SIDES.find(
        (side) =>
          EDGES.some((edge) => !delay.delays[side * 2 + edge]) &&
          !exempt[side].has(pin) &&
          !isTimedReset(scene, pin, side),
      );
    yield* byCommand(
      scene,
      (port) => (missingSide(port) === undefined ? undefined : anyOrigin(port.delay)),
      (way, port) => {
        const side = missingSide(port) ?? EARLY;
        const edges = EDGES.filter((edge) => !port.delay.delays[side * 2 + edge]);
        const options = `${side === LATE ? "-max" : "-min"}${edges.length === 1 ? ` ${["-rise", "-fall"][edges[0]]}` : ""}`;
        return {
          severity: "warning",
          message: (names) =>
            `${portPhrase(way, names)} no ${options} delay, so that ${checkName(side)} check is not made.`,
          command: (names) =>
            `set_${way}_delay ${options} -add_delay ${clockOption(port.delay)}<delay> ${portsQuery(names)}`,
        };
      },
    );
    const isSingle = ({ pin, delay: { delays } }: DelayedPort): boolean =>
      !exempt[EARLY].has(pin) &&
      EDGES.every((edge) => (delays[edge]?.value ?? 0) > 0 && delays[edge]?.value === delays[2 + edge]?.value);
    yield* byCommand(
      scene,
      (port) => (isSingle(port) ? anyOrigin(port.delay) : undefined),
      (way, { delay }) => ({
        severity: "info",
        message: (names) =>
          `${portPhrase(way, names)} the same delay for min and max. The real min is smaller, so a hold failure may be hidden.`,
        command: (names) => `set_${way}_delay -min ${clockOption(delay)}<delay> ${portsQuery(names)}`,
      }),
    );
  },
};

function portOf(
  { netlist }: SceneDesign,
  { startpoint, startKind, endpoint }: TimingPath,
  way: Way,
): number | undefined {
  if (way === "input") return startKind === "input" && !isPort(netlist, endpoint) ? startpoint : undefined;
  return isPort(netlist, endpoint) && startKind !== "input" ? endpoint : undefined;
}

function isMismatched(scene: SceneDesign, path: TimingPath): boolean {
  const [a, b] = [path.launch?.clock, path.capture?.clock];
  if (!a || !b || path.exception) return false;
  return haveUnrelatedRoots(scene, a, b) || ((isVirtual(a) || isVirtual(b)) && !isHarmonic(a, b));
}

function realClocksOf({ constraints, timing }: SceneDesign, pin: number, way: Way): string[] {
  const names = constraints[`${way}Delays`].get(pin)?.map(({ clock }) => clock) ?? [];
  return timing.clocks().flatMap((clock) => (names.includes(clock.name) && !isVirtual(clock) ? clock.name : []));
}

/** Ports whose delay is against a clock that the groups cut from every register on their paths. */
function* portsCutByGroups(scene: SceneDesign, way: Way): Iterable<Observation> {
  const cut = censusOf(scene).crossings.flatMap((path) => {
    const { untimed, launch, capture } = path;
    const pin = portOf(scene, path, way);
    if (pin === undefined || untimed?.kind !== "clock_groups" || !launch || !capture) return [];
    const [outside, inside] = way === "input" ? [launch.clock, capture.clock] : [capture.clock, launch.clock];
    // A virtual clock of another speed, in a group of its own, is how an asynchronous port is declared.
    const isMeant = (isVirtual(outside) && outside.period !== inside.period) || isDealtWithByException(path);
    if (isMeant || scene.timing.pinSlacks(LATE)[pin] < Infinity) return [];
    return { pin, path, outside, inside, origin: untimed.groups.origin };
  });
  for (const group of groupBy(cut, ({ outside, inside }) => `${outside.index} ${inside.index}`).values()) {
    const [{ path, outside, inside, origin }] = group;
    yield {
      severity: "warning",
      message: (names) =>
        `${portPhrase(way, names)} a delay against ${outside.name}, which ${cite(origin)} cuts from ${inside.name}, the clock of the registers there: no path is timed.`,
      origin,
      objects: pinNames(scene, new Set(group.map(({ pin }) => pin))),
      witness: describePath(scene, path),
      command: (names) => `set_${way}_delay -clock ${clockQuery(inside.name)} <delay> ${portsQuery(names)}`,
    };
  }
}

const ioClock: Rule = {
  name: "io-clock",
  summary: "A port delay has no clock, or one that is unrelated to the registers on its paths.",
  *check(scene) {
    const exempt = exemptPorts(scene, LATE);
    const hasClock = ({ clock, referencePin }: PortDelay): boolean =>
      clock === undefined ? referencePin !== undefined : scene.timing.clocks().some(({ name }) => name === clock);
    yield* byCommand(
      scene,
      ({ pin, delay }, way) =>
        hasClock(delay) || exempt.has(pin) || openPorts(scene, [pin], way, LATE).length === 0
          ? undefined
          : anyOrigin(delay),
      (way, { delay }) => ({
        severity: "warning",
        message: (names) =>
          `${portPhrase(way, names)} a delay ${delay.clock ? `against ${delay.clock}, which is no working clock` : "with no clock"}, so there is no edge to count it from.`,
        command: (names) => `set_${way}_delay -clock <the clock of the register outside> <delay> ${portsQuery(names)}`,
      }),
    );
    yield* droppedCommands(scene, isAboutPortClock, "warning");
    for (const way of WAYS) {
      yield* portsCutByGroups(scene, way);
      const paths = censusOf(scene).portPaths.filter((path) => {
        const pin = portOf(scene, path, way);
        return pin !== undefined && isMismatched(scene, path) && realClocksOf(scene, pin, way).length < 2;
      });
      for (const group of groupBy(
        paths,
        ({ launch, capture }) => `${launch?.clock.index} ${capture?.clock.index}`,
      ).values()) {
        const [{ launch, capture, inputDelay, marginOrigin }] = group;
        const [outside, inside] = (way === "input" ? [launch, capture] : [capture, launch]).map(
          (event) => event?.clock.name ?? "",
        );
        yield {
          severity: "warning",
          message: (names) =>
            `${portPhrase(way, names)} a delay against ${outside}, but registers on ${inside}, an unrelated clock, ${way === "input" ? "capture" : "launch"} the data.`,
          origin: way === "input" ? inputDelay?.origin : marginOrigin,
          objects: pinNames(scene, new Set(group.map((path) => portOf(scene, path, way) ?? NONE))),
          witness: evidence(scene, group).witness,
          command: (names) => `set_${way}_delay -clock ${clockQuery(inside)} <delay> ${portsQuery(names)}`,
        };
      }
    }
  },
};

const ioNegativeMax: Rule = {
  name: "io-negative-max",
  summary: "A port's max delay is negative.",
  check(scene) {
    const negative = ({ delays }: PortDelay): PortDelay["delays"][number] =>
      delays.slice(2).find((setting) => setting && setting.value < 0);
    return byCommand(
      scene,
      ({ delay }) => negative(delay)?.origin,
      (way, { delay }) => ({
        severity: "warning",
        message: (names) =>
          `${portPhrase(way, names)} a max delay of ${ns(negative(delay)?.value ?? 0)}, which gives the design more than a cycle. Only a min delay is often negative.`,
        command: (names) =>
          `set_${way}_delay -max ${clockOption(delay)}${timeWord(scene, -(negative(delay)?.value ?? 0))} ${portsQuery(names)}`,
      }),
    );
  },
};

const ioMuxed: Rule = {
  name: "io-muxed",
  summary: "A port has delays against several real clocks, and each is timed against the others' registers.",
  *check(scene) {
    for (const way of WAYS) {
      const crossed = censusOf(scene).portPaths.flatMap((path) => {
        const pin = portOf(scene, path, way);
        const clocks = pin === undefined ? [] : realClocksOf(scene, pin, way);
        const isCrossed =
          path.launch?.clock !== path.capture?.clock &&
          [path.launch, path.capture].every((event) => clocks.includes(event?.clock.name ?? ""));
        return pin !== undefined && isCrossed && isTimed(path) && !path.exception ? { pin, clocks, path } : [];
      });
      for (const group of groupBy(crossed, ({ clocks }) => clocks.join(" ")).values()) {
        const [{ clocks, path }] = group;
        const virtual = (name: string): string =>
          `create_clock -name ${word(`${name}_io`)} -period ${timeWord(scene, scene.timing.clocks().find((clock) => clock.name === name)?.period ?? 0)}`;
        yield {
          severity: "warning",
          message: (names) =>
            `${portPhrase(way, names)} delays against ${listed(clocks)}, so data of one is timed against registers of another. Use a virtual clock for each, and cut the pairs that cannot occur.`,
          origin: way === "input" ? path.inputDelay?.origin : path.marginOrigin,
          objects: pinNames(scene, new Set(group.map(({ pin }) => pin))),
          witness: describePath(scene, path),
          command: clocks.map(virtual).join("\n"),
        };
      }
    }
  },
};

const budgetSum: Rule = {
  name: "budget-sum",
  summary: "The port delays on a path take all the time between its clock edges, or more.",
  *check(scene) {
    const outside = (path: TimingPath): number =>
      (path.inputDelay?.value ?? 0) + (path.kind === "output" ? path.margin : 0);
    const spent = censusOf(scene).portPaths.filter(
      (path) =>
        path.slack < 0 &&
        !pathDelayOf(path) &&
        !isMismatched(scene, path) &&
        outside(path) > 0 &&
        outside(path) >= relationshipOf(path) - TIME_EPSILON,
    );
    for (const paths of groupBy(spent, (path) =>
      JSON.stringify([path.inputDelay?.origin, path.marginOrigin]),
    ).values()) {
      const [path] = paths;
      const way = path.inputDelay ? "input" : "output";
      yield {
        severity: "warning",
        message: (names) =>
          `The port delays take ${ns(outside(path))} of the ${ns(relationshipOf(path))} between the clock edges, which leaves nothing for the logic to ${plural(names.length, "endpoint")}.`,
        origin: path.inputDelay?.origin ?? path.marginOrigin,
        ...evidence(scene, paths),
        command: `set_${way}_delay -max -clock ${clockQuery((way === "input" ? path.launch : path.capture)?.clock.name ?? "")} <a smaller share> ${portsQuery(pinNames(scene, [way === "input" ? path.startpoint : path.endpoint]))}`,
      };
    }
  },
};

const unportable: Rule = {
  name: "unportable",
  summary: "A constraint uses an option that tools treat differently.",
  *check(scene) {
    const optionOf = (delay: PortDelay): string | false | undefined =>
      (delay.levelSensitive && "-level_sensitive") ||
      (delay.sourceLatencyIncluded && "-source_latency_included") ||
      (delay.networkLatencyIncluded && "-network_latency_included");
    yield* byCommand(
      scene,
      ({ delay }) => (optionOf(delay) ? anyOrigin(delay) : undefined),
      (way, { delay }) => ({
        severity: "info",
        message: `Tools differ on ${optionOf(delay)}. A virtual clock says the same in a way that all understand.`,
        command: (names) => `set_${way}_delay -clock <virtual clock> <delay> ${portsQuery(names)}`,
      }),
    );
    const { uncertainties, interClockUncertainties } = scene.constraints;
    const given = [
      ...[...uncertainties.values()].map(({ scope, value }) => ({
        clocks: [scope.clock ?? []].flat(),
        settings: value,
      })),
      ...[...interClockUncertainties.values()].map(({ from, to, values }) => ({
        clocks: [from, to],
        settings: values.flat(),
      })),
    ];
    for (const { clocks, settings } of given) {
      const origin = settings.find((setting) => setting && /\s-(rise|fall)\s/.test(`${setting.origin.text} `))?.origin;
      if (!origin) continue;
      const [from = "<clock>", to = from] = clocks.map((name) => clockQuery(name));
      yield {
        severity: "info",
        message: "-rise and -fall on an uncertainty are obsolete, and tools differ on them.",
        origin,
        objects: clocks,
        command: `set_clock_uncertainty <time> -from ${from} -rise_to ${to}`,
      };
    }
  },
};

export const portRules = [noIoDelay, ioPartial, ioClock, ioNegativeMax, ioMuxed, budgetSum, unportable];
